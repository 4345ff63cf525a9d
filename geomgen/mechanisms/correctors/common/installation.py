"""The sections on the head as it is installed: its rail, its ripple with every error, and how to set its timing."""

import math
from collections.abc import Callable
from typing import Any

from geomgen.core.calculation import Calculation
from geomgen.core.sheet import CONSTRUCTION, assumed, derived
from geomgen.elements.key.timing import KEYWAY_TIMING
from geomgen.mechanisms.correctors.common.machine import ConveyorMachine

# Errors of timing, in degrees either way.
KEYWAYS = round(3 * KEYWAY_TIMING, 6)
ALIGNMENT = 0.1  # of the rail, and of the corrector's place in the user's frame
_SETTING = 0.05


def write_rail(sheet: Calculation, machine: ConveyorMachine[Any]) -> None:
    if not machine.design.free_links:
        return
    steps, chain = sheet.scope(), machine.chain
    steps.section(
        "Rail",
        "The rail is level with a link that lies flat on the sprocket. A strip above the chain holds it down "
        "as far as the rail's end, so that exactly $N_f$ links are free. Heights are from the sprocket's axis.",
    )
    steps.step("Height of the joints on the rail", "h_r = R_s * cos(180 / z)", "mm", id="rail_height")
    what = "rollers" if chain.roller_diameter > chain.plate_depth else "plates"
    steps.given(
        f"Depth of the chain, over its {what}",
        "h_c",
        max(chain.roller_diameter, chain.plate_depth),
        "mm",
        CONSTRUCTION,
    )
    steps.step(
        f"Height of the surface on which the {what} run",
        "h_s = h_r - h_c / 2",
        "mm",
        id="rail_surface_height",
    )
    steps.given(
        "Tilt of the free links that is allowed for", "f_r", ALIGNMENT, "°", assumed("careful installation")
    )
    steps.step("Tolerance of those heights, either way", "Delta_h = N_f * p * tan(f_r)", "mm")
    steps.step("Distance from the sprocket's axis to the end of the strip", "x_r = (N_f - 0.5) * p", "mm")
    lifting = derived("the slope of the free links, without subtracting their weight")
    steps.step(
        "Peak force of all chains on the strip",
        "F_r = F_max * (R_s - h_r) / (N_f * p)",
        "N",
        lifting,
        id="rail_force",
    )
    sheet.include(steps)
    if machine.has_frame:
        sheet.warn(
            "The figures are for a chain that lands on your rail. The model has no rail: its strand stays "
            "parallel, so it runs less evenly than the calculation says. With frame set to none, its chain "
            "follows the rail."
        )


def write_installed(
    sheet: Calculation,
    machine: ConveyorMachine[Any],
    errors: Calculation,
    advice: str,
    flange: Callable[[Calculation], None] | None = None,
) -> None:
    """`errors` defines the swing w_e of the sprocket's speed, and the error of timing f_a from the centres.

    `flange` writes the range of a flange on which the timing is set. Without one, a stepped key sets it.
    """
    steps, run, design = sheet.scope(errors), machine.run, machine.design
    steps.section(
        "The ripple as installed",
        "The tolerances cause an error in the timing of the sprocket, and all are assumed to act in the same "
        "direction. The sprocket also lags because its shaft twists. Errors of form add a variation of speed, "
        "which is taken at its worst phase.",
    )
    steps.include(errors)
    steps.given(
        "Error of the keyways",
        "f_k",
        KEYWAYS,
        "°",
        assumed(f"three, each within the {KEYWAY_TIMING:g}° of its drawing"),
    )
    aligned = [
        word for word, has in (("the rail", design.free_links), ("your frame", not machine.has_frame)) if has
    ]
    terms = "f_k + f_a"
    if aligned:
        why = assumed(f"{ALIGNMENT:g}°" + " for each" * (len(aligned) > 1))
        steps.given(f"Error from {' and '.join(aligned)}", "f_s", ALIGNMENT * len(aligned), "°", why)
        terms += " + f_s"
    tolerance = steps.step("Tolerance of the timing, either way", f"f_t = {terms}", "°")
    torque = steps.step("Torque of the steady pull", "T_m = F * R_s / 1000", "N·m")
    near, far = machine.twists(torque)
    twist = "theta == integral(T_m / (G * I_p), z)"
    method = "along the shaft, from the middle of the corrector's hub"
    where = "the sprocket" if design.chain_count == 1 else "the far sprocket"
    steps.solved(
        f"Twist of the shaft up to {where}",
        "theta",
        far,
        "°",
        equation=twist,
        method=method,
        id="shaft_twist",
    )

    def ripple(lead: float, tolerance: float) -> float:
        timings = map(math.radians, (lead - far - tolerance, lead - near + tolerance))
        return run.with_errors(*timings, swing=steps["w_e"])

    def write_ripple(title: str, symbol: str, value: float, id: str) -> None:
        steps.solved(
            title,
            symbol,
            value,
            "",
            equation=f"{symbol} == 2 * (v_max - v_min) / (v_max + v_min)",
            method="the chain's speed through one tooth, at both timing limits and with the speed variation $w_e$",
            id=id,
        )

    installed, timed = ripple(0.0, tolerance), ripple((near + far) / 2, _SETTING)
    write_ripple("Non-uniformity as installed", "delta_i", installed, "installed_nonuniformity")
    if far > KEYWAYS:
        advice += " A larger sprocket_shaft_diameter twists less."
    steps.check("nonuniformity", "The corrector reduces the ripple", "delta_i <= delta_0", advice)

    hub = machine.head.seats[-1].name.replace("_", " ")
    remedy = (
        f"slacken the screws of the {hub}'s flange, turn the sprocket while the input is held, and tighten them."
        if flange
        else f"replace the key of the {hub} with a stepped key, whose step is $e_t$ times the error."
    )
    if timed >= installed:
        remedy += " In this design the setting does not lower the ripple, so use it only as a check."
    steps.section(
        "Setting the timing",
        "With the chain taut, turn the input forwards to its place on the assembly drawing, where a link lies flat "
        "on the sprocket. Lay a level on the two joints of that link: the leading one must be lower than the other "
        f"by $h_t$, measured from the direction of the strand. If it is not, {remedy}",
    )
    steps.given(
        "Lead that offsets the twist",
        "theta_m",
        (near + far) / 2,
        "°",
        derived("the mean of the sprockets' twists"),
    )
    steps.step("Drop of the leading joint", "h_t = p * sin(theta_m)", "mm", id="timing_drop")
    if flange:
        flange(steps)
    else:
        steps.given("Diameter of the shaft", "d_s", machine.head.diameter, "mm", CONSTRUCTION)
        steps.step("Step of the key for each mm of error in that drop", "e_t = d_s / (2 * p)", "")
        steps.step("Largest step that can be needed", "e_max = d_s / 2 * rad(f_t + theta_m)", "mm")
    steps.given("Error of the setting, either way", "f_m", _SETTING, "°", assumed("a machinist's level"))
    write_ripple("Non-uniformity after that setting", "delta_s", timed, "timed_nonuniformity")
    sheet.include(steps)


def write_accuracy(sheet: Calculation, distance: float, tolerance: float, across: float) -> None:
    """What the user's frame must hold between two shafts. `across` is their error of parallelism in mm/m."""
    steps = sheet.scope()
    steps.section(
        "Accuracy of your frame",
        "The frame must hold these under load. The line from the sprocket's axis to the pinion's is parallel to "
        "the tight strand. Shims under the pinion's bearings turn that line, and so also trim the timing.",
    )
    steps.take("Centre distance", "a", distance, "mm")
    why = assumed("half of what the backlash or the slack of the drive allows")
    steps.given(
        "Tolerance of the centre distance, either way",
        "Delta_a",
        tolerance,
        "mm",
        why,
        id="center_distance_tolerance",
    )
    steps.given("Error of timing that is allowed for", "f_f", ALIGNMENT, "°", assumed("careful installation"))
    steps.step(
        "Tolerance of the pinion's height, either way",
        "Delta_y = a * tan(f_f)",
        "mm",
    )
    why = assumed("so that the teeth bear across their width")
    steps.given("Parallelism of the shafts, per metre", "Delta_p", across, "mm", why)
    sheet.include(steps)
