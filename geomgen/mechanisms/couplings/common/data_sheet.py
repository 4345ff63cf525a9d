"""A coupling's ratings in the terms of a catalogue, after DIN 740-2. They are the table of page one."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from geomgen.core.calculation import Calculation, usage_of
from geomgen.core.sheet import derived
from geomgen.elements.element import load_capacity
from geomgen.mechanisms.couplings.common.inertia import Body
from geomgen.mechanisms.couplings.common.loaded_clamp import LoadedClamp
from geomgen.mechanisms.couplings.common.machine import RopeMachine

DATA_SHEET = (
    "rated_torque",
    "max_torque",
    "max_speed",
    "torsional_stiffness",
    "inertia",
    "mass",
    "allowable_misalignment",
    "allowable_angular_misalignment",
    "allowable_axial_displacement",
    "radial_force",
)

# Checks that the speed decides: what each is of, and the power of the speed with which it rises.
_BY_SPEED = {
    "rim_speed": ("the rim", 1),
    "whirl_speed": ("the spacer", 1),
    "critical_speed": ("a release before the sleeves meet", 1),
    "retraction": ("a full release", 2),
    "bush_pv": ("the bushes", 1),
    "anchor_bush_pv": ("the anchors' bushes", 1),
    "roller_bush_pv": ("the rollers' bushes", 1),
    "roller_bearing_life": ("the rollers' bearings", 1),
}

_SCALED = derived("the load is raised until the first check reaches its limit")


def write_ratings(
    sheet: Calculation,
    machine: RopeMachine[Any],
    bodies: Sequence[Body],
    torques: Mapping[str, float],
    speeds: Mapping[str, float],
) -> float:
    """Write the ratings, and return the maximum torque. Call `write_halves` first.

    `torques` and `speeds` are the kind's own limits, by what sets them, such as "the ropes". Those of the keys
    and the hubs, and of the sheet's checks on a speed, are added here.
    """
    design, steps = machine.design, sheet.scope()
    steps.section(
        "Ratings",
        "The ratings use the terms of DIN 740-2, and apply at the specified misalignment. The torques are for "
        "the specified speed, and the speed is for the specified torque.",
    )
    steps.inputs(K_A="service_factor")
    keyed = [hub.joint for side, hub in enumerate(machine.hubs) if not machine.is_keyless(side)]
    hubs = machine.hub_torque() * min(map(load_capacity, (*machine.hubs, *keyed)))
    limits = dict(speeds)
    for check in sheet.checks:
        if check.id in _BY_SPEED and (used := usage_of(check)):
            name, power = _BY_SPEED[check.id]
            limits[name] = design.speed / used ** (1 / power)
    least = _write_limits(steps, "Torque limit of", "T", "N·m", {**torques, "the hubs and keys": hubs})
    greatest = steps.step("Maximum torque", f"T_Kmax = {least}", "N·m", id="max_torque")
    steps.step("Rated torque, at the service factor", "T_KN = T_Kmax / K_A", "N·m", id="rated_torque")
    least = _write_limits(steps, "Speed limit for", "n", "rpm", limits)
    if steps.step("Maximum speed", f"n_max = {least}", "rpm", id="max_speed") == 0:
        steps.warn("The maximum speed is 0, because the specified torque alone overloads a part.")
    whole, why = (
        sum(bodies, Body()),
        derived("the parts are treated as rings and cylinders; the keys of the shafts are not included"),
    )
    steps.given("Mass", "m_K", whole.mass, "kg", why, id="mass")
    steps.given("Moment of inertia", "J_K", whole.inertia, "kg·m²", why, id="inertia")
    sheet.include(steps)
    return greatest


def clamp_speed(clamp: LoadedClamp) -> float:
    """The speed at which centrifugal force and the peak tension bring a seat or a sleeve to its limit."""
    load, steps = clamp.load, clamp.calculation
    used = max(steps["p_s"] / steps["p_sa"], clamp.sleeve.usage)
    borne, pull, outward = load["F_s"] / used, load["F"], load["k_o"]
    own = math.sqrt(max(borne**2 - pull**2 * (1 - outward**2), 0.0)) - outward * pull
    return clamp.spin.speed * math.sqrt(max(own, 0.0) / load["F_q"])


def _write_limits(steps: Calculation, title: str, letter: str, unit: str, limits: Mapping[str, float]) -> str:
    """Returns the expression for the least of them."""
    symbols = [f"{letter}_K{i}" for i in range(1, len(limits) + 1)]
    for symbol, (name, limit) in zip(symbols, limits.items(), strict=True):
        steps.given(f"{title} {name}", symbol, limit, unit, _SCALED)
    return f"min({', '.join(symbols)})" if symbols[1:] else symbols[0]
