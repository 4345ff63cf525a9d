"""The geometric conditions: whether the parts have room."""

from typing import Any

from geomgen.core.sheet import CONSTRUCTION, DERIVED, derived, published, standard
from geomgen.core.sheet_writer import SheetWriter
from geomgen.mechanisms.couplings.common.clamp import AXIAL_GAP
from geomgen.mechanisms.couplings.common.design import LOWER
from geomgen.mechanisms.couplings.common.rope import PAPER
from geomgen.mechanisms.couplings.common.steps import write_least_gap
from geomgen.mechanisms.couplings.common.straight_ropes.coupling import Coupling
from geomgen.mechanisms.couplings.common.straight_ropes.equilibrium import Loading
from geomgen.mechanisms.couplings.common.straight_ropes.gaps import drawn_gaps, running_gaps
from geomgen.mechanisms.couplings.common.straight_ropes.machine import RopeSetMachine
from geomgen.mechanisms.couplings.common.straight_ropes.plots import gaps_plot

_IN_THE_PAPER = ("sleeve_gap", "rope_gap")


def write(sheet: SheetWriter, machine: RopeSetMachine[Any]) -> None:
    coupling = machine.coupling
    sheet.section(
        "Clearances between the parts",
        "These are the paper's geometric conditions. Each gap is the true distance between two surfaces, at the "
        "worst position in a revolution.",
    )
    circle, thread = machine.circle_keys[LOWER], coupling.lower.clamp.thread
    tangential = "D_i" in sheet
    write_least_gap(sheet)
    pitch = f"t = {'D_i' if tangential else 'D'} * sin(180 / z)"
    sheet.step(
        f"Pitch of the {coupling.lower.role} pins",
        pitch,
        "mm",
        published(f"{PAPER}, eq. (7)"),
        id="pin_pitch",
    )
    sheet.given(
        f"Room that a spanner needs on {thread.name}", "A_w", thread.wrench_room, "mm", standard("GOST 13682")
    )
    advice = f"Use fewer ropes, a larger {circle} or a smaller pin_diameter."
    sheet.check("wrench_room", "Room for the spanner", "t >= A_w", advice)
    title = "Gap between neighbouring sleeves of one half"
    sheet.step(title, "g_n = t - d_s", "mm", published(f"{PAPER}, eq. (8)"), id="neighbour_gap")
    sheet.check(
        "neighbour_gap",
        title,
        "g_n >= g_min",
        f"Use fewer ropes, a larger {circle} or a smaller sleeve_diameter.",
    )
    if latch := coupling.lower.clamp.latch:
        sheet.given("Diameter of a spring's cap", "d_cap", latch.cap_diameter, "mm", CONSTRUCTION)
        sheet.step("Gap between neighbouring springs", "g_sp = t - d_cap", "mm", id="spring_gap")
        sheet.check("spring_gap", "Gap between neighbouring springs", "g_sp >= g_min", advice)
    if tangential:
        title = "Radial room for the halves to turn relative to each other"
        sheet.step(
            title, "g_t = (D_o - D_i - d_s) / 2", "mm", published(f"{PAPER}, eq. (9)"), id="rotation_gap"
        )
        advice = "Raise outer_pin_circle, or lower inner_pin_circle or sleeve_diameter."
        sheet.check("rotation_gap", title, "g_t >= 0", advice)
    _write_distances(sheet, coupling, machine.loadings, machine.angle_key)


def _write_distances(sheet: SheetWriter, coupling: Coupling, loads: list[Loading], angle_key: str) -> None:
    offset, tilt = coupling.offset_and_tilt(coupling.misalignment)
    *gaps, between_ropes = drawn_gaps(coupling)
    if offset:
        running = [running_gaps(coupling, load) for load in loads]
        gaps = [min(float(found[i].min()) for found in running) for i in range(3)]
    _write_axial_gap(sheet, coupling)
    lean = 0.0
    if tilt:
        tip = coupling.upper.clamp.tip
        sheet.given("Reach of a sleeve past the first rope", "l_s", tip, "mm", CONSTRUCTION)
        circle = "D_o" if "D_o" in sheet else "D"
        why = derived("the tilt leans the sleeves and moves the pins inward")
        lean = sheet.step(
            "Maximum reduction of a gap by the tilt",
            f"g_l = rad(chi) * l_s + rad(chi)**2 * {circle}",
            "mm",
            why,
        )
    share = {"none": " - 3 * Delta_r", "disc": " - 3 * Delta_r / 2", "shaft": ""}[coupling.spacer]
    sleeve, rope, tail = (gap - lean for gap in gaps)
    ropes = between_ropes - 3 * offset - lean
    turn = ", through one revolution" if coupling.misalignment else ""
    advice = (
        f"The gap depends on {angle_key}, and the report plots the range that works. "
        "If there is none, use fewer ropes or thinner sleeves."
    )

    def least(
        id: str, title: str, symbol: str, value: float, equation: str, method: str, remedy: str
    ) -> None:
        source = derived(f"condition of {PAPER}, as a true distance") if id in _IN_THE_PAPER else DERIVED
        if tilt:
            equation += " - g_l"
        sheet.solved(
            title, symbol, value, "mm", equation=equation, method=method + turn, source=source, id=id
        )
        sheet.check(id, title, f"{symbol} >= g_min", remedy)

    least(
        "sleeve_gap", "Gap between the sleeves of the two halves", "g_s", sleeve, "g_s == min(c_j) - d_s",
        "The minimum distance between the centre of a sleeve and those of the other half", advice,
    )  # fmt: skip
    least(
        "rope_gap", "Gap between a rope and the other sleeves", "g_r", rope, "g_r == min(r_j) - (d_s + d_r) / 2",
        "The minimum distance from the rope's axis, between its pins, to the centre of any other sleeve", advice,
    )  # fmt: skip
    least(
        "tail_gap", "Gap between a rope's ends and the other sleeves", "g_e", tail, "g_e == min(s_j) - d_s / 2",
        "The minimum distance from the square-cut rope, beyond its pins, to the centre of any other sleeve",
        f"Shorten tail_length, or use fewer ropes. The gap also depends on {angle_key}.",
    )  # fmt: skip
    least(
        "rope_to_rope_gap", "Gap between ropes", "g_rr", ropes, f"g_rr == min(a_j) - d_r{share}",
        "The minimum distance between the axes of two ropes, tails included, minus the maximum reduction by the "
        "offset of one rope set",
        f"Lower {angle_key}, shorten tail_length, or use fewer ropes.",
    )  # fmt: skip
    sheet.figure(lambda: gaps_plot(coupling, angle_key))


def _write_axial_gap(sheet: SheetWriter, coupling: Coupling) -> None:
    """Defines the tilt chi of a rope set, and c_a, by which the misalignment closes an axial gap."""
    sheet.take("Sets of ropes in series", "z_s", coupling.sets, "")
    tilt, closing, advice = (
        "chi = alpha_w / z_s",
        "rad(chi)",
        "Lower angular_misalignment or axial_displacement",
    )
    if coupling.spacer == "shaft":
        sheet.inputs(l_sp="spacer_length")
        tilt, advice = f"{tilt} + asin(Delta_r / l_sp)", f"{advice}, or raise spacer_length"
    elif coupling.spacer == "disc":
        sheet.given("Distance between the two sets", "l_sp", coupling.spacer_length, "mm", CONSTRUCTION)
        closing, advice = "(rad(chi) + Delta_r / l_sp)", f"{advice} or radial_misalignment"
    sheet.step("Tilt of a set of ropes", tilt, "°")
    sheet.given("Axial gap between a clamp and the other flange", "g_a0", AXIAL_GAP, "mm", CONSTRUCTION)
    sheet.given("Diameter of the larger flange", "D_f", coupling.upper.flange_diameter, "mm", CONSTRUCTION)
    sheet.step(
        "Maximum reduction of that gap by the misalignment",
        f"c_a = D_f / 2 * {closing} + Delta_a / z_s",
        "mm",
    )
    title = "Axial gap between the halves"
    sheet.step(title, "g_a = g_a0 - c_a", "mm", id="axial_gap")
    sheet.check("axial_gap", title, "g_a >= g_min", f"{advice}.")
