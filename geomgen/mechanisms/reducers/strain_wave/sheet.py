"""The calculation sheet of a strain-wave gear."""

import math
from functools import partial

from geomgen.core.sheet import CONSTRUCTION, Sheet, derived, published
from geomgen.core.sheet_writer import SheetWriter
from geomgen.elements.printing import state_allowance
from geomgen.mechanisms.reducers.common.wave.figures import cup_sketch, wave_sketch
from geomgen.mechanisms.reducers.common.wave.strength import write_printable_wall, write_speed_limit
from geomgen.mechanisms.reducers.strain_wave import figures
from geomgen.mechanisms.reducers.strain_wave.gear import FINEST_PROFILE, Gear
from geomgen.mechanisms.reducers.strain_wave.machine import StrainWaveMachine
from geomgen.mechanisms.reducers.strain_wave.sealed import SealedGear
from geomgen.mechanisms.reducers.strain_wave.stiffness import stiffness_of
from geomgen.mechanisms.reducers.strain_wave.teeth import (
    ADDENDUM,
    CIRCULAR_ADDENDUM,
    flank_angles,
    most_coning,
)

PAPER = "BNTU paper on planetary and wave gear kinematics"


def calculate(machine: StrainWaveMachine) -> Sheet:
    gear, sheet = machine.gear, SheetWriter(machine.design)
    sheet.inputs(T="torque", n="speed", z_f="flexspline_teeth", z_c="circular_teeth", m="module", k="waves")
    sheet.inputs(N="flexsplines", D="bearing_diameter", s="wall_thickness", b="face_width", L="cup_length")
    sheet.inputs(
        w_0="deflection",
        j="backlash",
        f="friction",
        F_r="radial_load",
        K_A="service_factor",
        L_req="bearing_life",
    )
    sheet.sketch(
        lambda: wave_sketch(
            gear,
            "Flexspline, $z_f$, module $m$",
            "Circular spline, $z_c$",
            machine.design.input_shaft_diameter,
        )
    )
    if isinstance(gear, SealedGear):
        sheet.inputs(Delta_p="pressure")
        sheet.sketch(partial(figures.tube_sketch, gear))
    else:
        sheet.sketch(lambda: cup_sketch(gear, [meshing.tooth.tip for meshing in gear.meshings]))

    _write_kinematics(sheet, gear)
    _write_geometry(sheet, machine)
    sheet.extend(machine.loaded.calculation)
    sheet.figure(lambda: figures.load_plot(machine.loaded.peak))
    write_speed_limit(sheet, gear)
    _write_rating(sheet, machine.rated_torque, machine.design.sealed)
    _write_printing(sheet, machine)
    sheet.include(stiffness_of(machine.loaded, machine.casing.output))
    if not machine.design.sealed:
        sheet.figure(partial(figures.stiffness_table, machine))
    sheet.include(machine.casing.losses)
    for figure in (figures.loss_table, figures.torque_plot, figures.speed_plot):
        sheet.figure(partial(figure, machine))
    sheet.include(machine.casing.heat.calculation)
    sheet.include(machine.casing.calculation)

    sheet.assume(
        "The load on the teeth is that in the middle of the band, and is even across it.",
        "The flexspline's neutral line keeps its length and follows the cam at every load. Teeth are rigid on it.",
        "The teeth's stiffness and the allowable stresses are estimates. Test a new gear before you rely on it.",
        "Ratcheting under a shock, and the wave's axial thrust on the cam are not calculated.",
        "The flexible bearing is made to order. Its cage is not modelled.",
    )
    if machine.design.sealed:
        sheet.assume(
            "The teeth and the output's bearings run in the sealed space: choose a grease and materials that "
            "suit it. Seal the mounting flange and its screws to your own wall. These checks do not approve the "
            "gear as a pressure vessel."
        )
    if gear.flexsplines == 2:
        sheet.assume(
            "Strength and stiffness are those of the inner flexspline, which is the smaller and bends more, "
            "under the worse of the loads that the two have on their teeth and their balls. Where their "
            "materials differ, the weaker material is used for both."
        )
    return sheet.finish(
        "ratio",
        "output_speed",
        "rated_torque",
        "efficiency",
        "temperature",
        "torsional_stiffness",
        "lost_motion",
        "cup_fatigue_safety",
    )


def _write_kinematics(sheet: SheetWriter, gear: Gear) -> None:
    if gear.output == "flexspline":
        members, ratio, equation = "circular spline fixed, flexspline out", "i = -z_f / (z_c - z_f)", 5
        sense = (
            "The circular spline is fixed. The flexspline is the output, and turns in the opposite direction to "
            "the input."
        )
    else:
        members, ratio, equation = "flexspline fixed, circular spline out", "i = z_c / (z_c - z_f)", 6
        sense = (
            "The flexspline is fixed. The circular spline is the output, and turns in the same direction as the "
            "input."
        )
    sheet.section("Kinematics", f"The cam drives. {sense}")
    sheet.step(f"Ratio, {members}", ratio, "", published(f"{PAPER}, equation {equation}"), id="ratio")
    sheet.step("Speed of the output", "n_out = n / i", "rpm", id="output_speed")
    sheet.step(
        "Assembly condition: difference in teeth per wave, a whole number",
        "k_w = (z_c - z_f) / k",
        "",
        published(f"{PAPER}, equation 7"),
        id="teeth_per_wave",
    )


def _write_geometry(sheet: SheetWriter, machine: StrainWaveMachine) -> None:
    gear = machine.gear
    sheet.section(
        "Deformation and teeth",
        "The flexspline's tooth has a convex arc above the pitch circle and a straight flank below it. The circular "
        "spline's gap is three arcs on each side, laid along the envelope of that tooth's motion.",
    )
    machine.loaded.write_radii(sheet)
    sheet.solved(
        "Inward movement on the minor axis",
        "w_1",
        gear.wave.trough,
        "mm",
        equation="theta(phi) == phi + a * sin(k * phi)",
        method="the direction θ of the neutral line is integrated along it, with a chosen to give the deflection",
    )
    sheet.step(
        "Tip diameter of the flexspline",
        f"d_a = d + {2 * ADDENDUM:g} * m",
        "mm",
        id="flexspline_tip_diameter",
    )
    tips = f"d_ac = d + 2 * w_0 - {2 * CIRCULAR_ADDENDUM:g} * m"
    sheet.step("Tip diameter of the circular spline", tips, "mm", id="circular_tip_diameter")
    why = derived(
        "that of the path on which a tooth enters, and at least 15°; a third of it at the pitch circle"
    )
    tip_angle = math.degrees(flank_angles(gear.module, gear.waves, gear.deflection)[1])
    sheet.given("Flank angle at the tip", "alpha_a", tip_angle, "°", why)
    sheet.step("Room between the tips on the minor axis", "c_1 = (d_ac - d_a) / 2 + w_1", "mm", id="tip_gap")
    sheet.solved(
        "Tip thickness of the circular spline's tooth",
        "s_a",
        min(meshing.gap.tip_thickness for meshing in gear.meshings),
        "mm",
        equation="s_a == d_ac * (pi / z_c - psi_a)",
        method="what is left between two generated gaps, each of half angle ψ at the tips",
        id="circular_tip_thickness",
    )
    advice = "Use less backlash, or leave deflection out."
    sheet.check(
        "circular_tip_thickness", "Tip thickness of the circular spline's teeth", "s_a >= 0.4 * m", advice
    )
    sheet.given("Tolerance of each wheel's profile", "t_flank", gear.profile_tolerance, "mm", CONSTRUCTION)
    advice = f"Use a backlash of at least {2 * FINEST_PROFILE:g} mm, since no flank can be cut more exactly."
    sheet.check("backlash", "The teeth do not bind within their tolerances", "j >= 2 * t_flank", advice)
    sheet.step("Free play of the output", "theta_j = deg(2 * j / (d + 2 * w_0))", "°", id="backlash_angle")
    if gear.flexsplines == 2:
        step = gear.cups[1].bore - gear.cups[0].bore
        sheet.given("Land of the inner cup, on which the outer one rides", "s_l", step, "mm", CONSTRUCTION)
        sheet.step("Module of the outer flexspline", "m_2 = (d + 2 * s_l) / z_f", "mm", id="outer_module")
    if gear.cones:
        _write_relief(sheet, gear)
    sheet.figure(lambda: figures.path_sketch(gear))
    sheet.figure(lambda: figures.gap_plot(gear))


def _write_relief(sheet: SheetWriter, gear: Gear) -> None:
    """The solids have the relief that the coning needs, as long as these checks pass."""
    advice = "Use a longer cup_length or a smaller face_width."
    sheet.step(
        "Additional deflection of the open end, which is removed from its tips",
        "Delta_w = (K_c - 1) * w_0",
        "mm",
    )
    most = most_coning(gear.wall, gear.module)
    sheet.check("coning_deflection", "Coning of the band", f"Delta_w <= {most:g} * m", advice)
    cup, meshing = gear.cups[-1], gear.meshings[-1]
    sheet.solved(
        "Room between the tips where the band bends least",
        "c_2",
        meshing.gap.tip - meshing.tooth.tip + gear.wave_at(cup.band_end).trough,
        "mm",
        equation="c_2 == (d_ac - d_a) / 2 + w_1(z)",
        method="on the minor axis, at the end of the teeth that is nearest to the diaphragm",
    )
    sheet.check("tip_gap", "Room between the tips", "c_2 >= 0.05 * m", advice)


def _write_printing(sheet: SheetWriter, machine: StrainWaveMachine) -> None:
    state_allowance(sheet, machine)
    if machine.printing_play:
        sheet.section(
            "Printed wheels",
            "Printing errors use up part of the backlash, and a printer cannot make a very thin wall.",
        )
        why = derived("half of the print allowance for each printed wheel")
        sheet.given("Backlash lost to printing errors", "j_P", machine.printing_play, "mm", why)
        advice = (
            "Use more backlash and a module of twice that, or a finer printer and a smaller print_allowance."
        )
        sheet.check("printed_backlash", "Backlash of the printed teeth", "j >= j_P", advice)
        write_printable_wall(sheet, machine.gear)


def _write_rating(sheet: SheetWriter, torque: float, sealed: bool) -> None:
    sheet.section(
        "Rated torque",
        "This is the torque that the gear carries at this speed and service factor. It does not include the "
        "limits of the shafts and the cooling.",
    )
    sheet.solved(
        "Rated torque",
        "T_r",
        torque,
        "N·m",
        equation="min(p_a / p, S_b / S_req, S_c / S_req, "
        f"S_d / S_req, {'S_t / S_req, S_p' if sealed else 'S_k'} / S_req, L_h / L_req, sigma_HP / sigma_H, S_j) == 1",
        method="a search for the highest torque that passes the checks above and that the screws or dowels of the "
        "boss can hold; it is 0 if they fail with no load",
        id="rated_torque",
    )
