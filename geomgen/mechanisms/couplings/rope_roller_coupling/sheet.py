"""The calculation sheet of the rope-roller coupling."""

from geomgen.core.sheet import Sheet, assumed, derived, published
from geomgen.core.sheet_writer import SheetWriter
from geomgen.mechanisms.couplings.common.clamp_sketch import clamp_sketch
from geomgen.mechanisms.couplings.common.data_sheet import DATA_SHEET
from geomgen.mechanisms.couplings.common.hub_sketch import hub_sketch
from geomgen.mechanisms.couplings.common.rope import PAPER
from geomgen.mechanisms.couplings.common.steps import write_halves, write_least_gap
from geomgen.mechanisms.couplings.rope_roller_coupling import figures, ratings
from geomgen.mechanisms.couplings.rope_roller_coupling.geometry import (
    TURN,
    RollerCoupling,
    Running,
    radial_forces,
)
from geomgen.mechanisms.couplings.rope_roller_coupling.machine import RopeRollerMachine


def calculate(machine: RopeRollerMachine) -> Sheet:
    design, coupling, state = machine.design, machine.coupling, machine.state
    sheet = SheetWriter(design)
    sheet.extend(machine.nominal_loads)
    sheet.inputs(
        R_m="rope_grade",
        Q="clamping_force",
        d_a="axle_diameter",
        e="seat_depth",
        delta_L="rope_length_tolerance",
    )
    sheet.sketch(lambda: figures.plan_sketch(coupling, machine.design.axle_diameter))
    sheet.sketch(lambda: clamp_sketch(coupling.clamp))
    sheet.sketch(lambda: hub_sketch(machine))
    sheet.figure(lambda: figures.tension_plot(coupling, design.torque, sheet["xi_F"]))
    ratings.write_stiffness(sheet, machine)
    _write_gaps(sheet, machine)
    sheet.extend(machine.loads)
    _write_misalignment(sheet, coupling, state)
    leaning = machine.leaning.calculation
    for steps in (machine.wires, machine.running_rope.calculation, leaning):
        sheet.include(steps)
    advice = 'Lower radial_misalignment, or use larger circles or roller_bearing = "rolling".'
    machine.shaft_ends.write(sheet, sheet["F_rad"], leaning["M_c"], advice)
    sheet.include(machine.loaded_roller.calculation)
    # The name bush_pressure belongs to the roller's bush.
    sheet.include(
        machine.loaded_clamp.calculation,
        {"bush_pressure": "anchor_bush_pressure", "bush_pv": "anchor_bush_pv"},
    )
    ratings.write_allowables(sheet, machine)
    write_halves(sheet, machine, coupling.outside_diameter)
    ratings.write_ratings_and_dynamics(sheet, machine)
    sheet.assume(
        "The shafts are rigid. The angle between them lies in the plane of the offset.",
        "The rope is a wear part. Keep it greased, and inspect it where it runs on and off the rollers.",
        "The rope's own centrifugal force only bows its spans, since the torque sets its tension.",
        "The model does not spin the rollers, which are solids of revolution.",
    )
    life = ["rope_fatigue_life"] * bool(machine.running_rope.stroke)
    return sheet.finish(*DATA_SHEET, *life, "rope_tension", "rope_length", "efficiency", "nut_torque")


def _write_gaps(sheet: SheetWriter, machine: RopeRollerMachine) -> None:
    sheet.section(
        "Clearances between the parts",
        "True distances between surfaces, at the worst position in a revolution and the worst length of the "
        "rope.",
    )
    write_least_gap(sheet)
    passing = "g_R = D_i - d_R - d_r"
    sheet.step("Gap between the rollers", passing, "mm", id="roller_gap")
    sheet.check(
        "roller_gap",
        "Gap between the rollers",
        "g_R >= g_min",
        "Raise roller_circle, or lower roller_diameter.",
    )
    to_roller, to_rope, to_sleeve = machine.gaps
    advice = (
        "The gap depends on mounting_angle, and the report plots the range that works. "
        "If there is none, raise outer_pin_circle."
    )
    for id, title, symbol, gap in (
        ("anchor_gap", "Gap between an anchor and a roller", "g_a", to_roller),
        ("rope_gap", "Gap between a rope and the other sleeves and rollers", "g_r", to_rope),
        ("sleeve_gap", "Gap between anchors", "g_s", to_sleeve),
    ):
        method = "The minimum distance c between centre lines, minus the radii, at every 2.5° of a revolution"
        equation = f"{symbol} == min(c_j - r_1 - r_2)"
        sheet.solved(title, symbol, gap, "mm", equation=equation, method=method, id=id)
        sheet.check(id, title, f"{symbol} >= g_min", advice)
    sheet.figure(lambda: figures.gaps_plot(machine.coupling))


def _write_misalignment(sheet: SheetWriter, coupling: RollerCoupling, state: Running) -> None:
    sheet.section(
        "Radial force",
        "If the halves could not twist, an offset would lengthen the rope's path. The paper takes the force of "
        "that stretch as the radial force. A free coupling twists back a little instead, and its radial force "
        "is far smaller.",
    )
    stretch = max(0.0, float((coupling.path(state.offset).length - coupling.path().length).max()))
    sheet.solved(
        "Maximum stretch if the halves cannot twist",
        "Delta_L",
        stretch,
        "mm",
        equation="Delta_L == max(L_p(phi, Delta_r) - L)",
        method="The length of the path of tangents and arcs, at every 2.5° of a revolution",
        id="rope_stretch",
    )
    locked = published(f"{PAPER}, eq. (28)")
    sheet.step(
        "The paper's radial force, if the halves cannot twist",
        "F_lock = A * E * Delta_L / L",
        "N",
        locked,
        id="locked_radial_force",
    )
    forces = radial_forces(state, sheet["eta"] if coupling.misalignment else 1.0)
    for title, symbol, force, id, method in (
        (
            "Radial force without friction",
            "F_el",
            radial_forces(state, 1.0),
            "frictionless_radial_force",
            "equal",
        ),
        ("Radial force on the shafts", "F_rad", forces, "radial_force", "η and 2 − η times the mean"),
    ):
        equation = f"{symbol} == max(abs(sum(F_j * u_j)))"
        how = f"The vector sum of the pulls on the anchors at the same positions, with the two tensions {method}"
        sheet.solved(title, symbol, round(float(force.max()), 9), "N", equation=equation, method=how, id=id)
    if coupling.misalignment:
        sheet.step("Radial stiffness", "C_r = F_rad / Delta_r", "N/mm", id="radial_stiffness")
        stiffness = "C_lock = F_lock / Delta_r"
        sheet.step(
            "The paper's radial stiffness",
            stiffness,
            "N/mm",
            published(f"{PAPER}, eq. (29)"),
            id="locked_radial_stiffness",
        )
        sheet.solved(
            "Tension of the rope, or the sum of both, as a mean over one revolution",
            "F_t",
            state.tension[:, :-1].sum(axis=0).mean(),
            "N",
            equation="F_t == mean(sum(F_j))",
            method="At the same positions",
        )
        heat = "P_loss = 8 * F_t * (1 - eta) * Delta_r * n / (60 * 10**6)"
        sheet.step(
            "Power loss",
            heat,
            "kW",
            derived("the rope moves by four times the offset in each revolution"),
            id="power_loss",
        )
        sheet.given("Friction of the rope on a seized roller", "mu_z", 0.15, "", assumed("greased steel"))
        why = derived("the rope slides round both rollers")
        sheet.step("Efficiency with seized rollers", "eta_z = 2 / (exp(2 * mu_z * rad(beta)) + 1)", "", why)
        sheet.solved(
            "Radial force with seized rollers",
            "F_z",
            radial_forces(state, sheet["eta_z"]).max(),
            "N",
            equation="F_z == max(abs(sum(F_j * u_j)))",
            method="As the radial force, with that efficiency",
            id="seized_radial_force",
        )
        sheet.figure(lambda: figures.turn_plot(TURN, forces, radial_forces(state, 1.0)))
        sheet.figure(lambda: figures.stretch_plot(coupling))
