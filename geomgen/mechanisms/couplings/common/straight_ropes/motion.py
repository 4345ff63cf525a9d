"""Where the halves, the spacer and the hinged clamps are at an input angle.

The angle is the lower half's, which stays on the main axis. The upper half's axis is offset along +X
and leans that way, and an axial displacement brings it nearer.
"""

import math
from functools import lru_cache

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.transforms import Array, Matrix, about_y, apply, polar, pose
from geomgen.mechanisms.couplings.common.straight_ropes.coupling import Coupling
from geomgen.mechanisms.couplings.common.straight_ropes.equilibrium import solve


def flange_bodies(coupling: Coupling, rope_set: int) -> tuple[str, str]:
    """The bodies that carry the lower and the upper clamps of a set."""
    bodies = ("lower", "upper") if coupling.sets == 1 else ("lower", "spacer", "upper")
    return bodies[rope_set], bodies[rope_set + 1]


def pin_angle(coupling: Coupling, rope_set: int, side: int, rope: float) -> float:
    """Where a pin is drawn. On a spacer, the second set's pins stand midway between the first set's."""
    return coupling.hand * (rope_set * _stagger(coupling) + side * coupling.angle + rope * coupling.pitch)


def pin_placement(coupling: Coupling, rope_set: int, side: int, rope: int) -> Matrix:
    """The point where a pin's axis meets its set's first rope plane, with X pointing outward."""
    radius = (coupling.lower, coupling.upper)[side].pin_circle / 2
    angle = pin_angle(coupling, rope_set, side, rope)
    return pose(*polar(radius, angle), rope_set * coupling.spacer_length, angle)


def clamp_body(coupling: Coupling, rope_set: int, side: int, rope: int) -> str:
    if _clamps_swing(coupling):
        return _hinge(rope_set, side, rope)
    return flange_bodies(coupling, rope_set)[side]


def running(coupling: Coupling) -> Motion:
    pins = [
        np.array(
            [[pin_placement(coupling, i, side, rope) for rope in range(coupling.ropes)] for side in (0, 1)]
        )
        for i in range(coupling.sets * _clamps_swing(coupling))
    ]

    @lru_cache(maxsize=64)
    def poses(angle: float) -> dict[str, Matrix]:
        bodies = _flange_poses(coupling, angle)
        for rope_set, placements in enumerate(pins):
            flanges = np.array([bodies[name] for name in flange_bodies(coupling, rope_set)])
            for side, swung in enumerate(_swung_clamps(placements, flanges)):
                bodies |= {_hinge(rope_set, side, rope): each for rope, each in enumerate(swung)}
        return bodies

    return Motion(poses, repeat=coupling.pitch, step=min(2.0, coupling.pitch / 8))


def freewheeling(coupling: Coupling, upper_drives: bool) -> Motion:
    """After a release: the driving half turns, and the driven one stands."""

    def poses(angle: float) -> dict[str, Matrix]:
        upper, lower = (angle, 0.0) if upper_drives else (0.0, angle)
        return {"lower": pose(turn=lower), "upper": _across_a_set(coupling) @ pose(turn=upper)}

    return Motion(poses)


def _hinge(rope_set: int, side: int, rope: int) -> str:
    return f"clamp {rope_set} {side} {rope}"


def _stagger(coupling: Coupling) -> float:
    return coupling.angle + coupling.pitch / 2


def _clamps_swing(coupling: Coupling) -> bool:
    return coupling.lower.clamp.hinged and bool(coupling.misalignment or coupling.angular)


def _twist(coupling: Coupling, phase: float) -> float:
    if not (coupling.misalignment or coupling.angular):
        return _twist_of_axial(coupling)
    loading = solve(coupling, coupling.misalignment, coupling.torque, [coupling.hand * phase])
    return coupling.hand * float(loading.twist[0])


def _twist_of_axial(coupling: Coupling) -> float:
    """An axial displacement inclines the ropes, so they span a smaller angle and the leading half falls back."""
    span = abs(coupling.span(coupling.angle))
    free = span - (0 if coupling.lower.clamp.hinged else 2 * coupling.held_length(coupling.angle, 0.0))
    lost = math.hypot(free, coupling.set_axial) - free
    return -coupling.hand * math.degrees(lost / coupling.arm(coupling.angle))


def _across_a_set(coupling: Coupling) -> Matrix:
    """From the lower half to the flange on the other side of its ropes, before either turns."""
    offset, tilt = coupling.offset_and_tilt(coupling.misalignment)
    return pose(offset, z=-coupling.set_axial) @ about_y(math.degrees(tilt))


def _flange_poses(coupling: Coupling, angle: float) -> dict[str, Matrix]:
    first, turn = _across_a_set(coupling), angle + _twist(coupling, angle)
    if coupling.sets == 1:
        return {"lower": pose(turn=angle), "upper": first @ pose(turn=turn)}
    last_turn = turn + _twist(coupling, turn + coupling.hand * _stagger(coupling))
    x, _, z = apply(first, np.array([0.0, 0.0, coupling.spacer_length]))
    second = pose(x + first[0, 3], z=z - coupling.set_axial) @ about_y(coupling.angular)
    return {
        "lower": pose(turn=angle),
        "spacer": first @ pose(turn=turn),
        "upper": second @ pose(z=-coupling.spacer_length, turn=last_turn),
    }


def _swung_clamps(pins: Array, flanges: Array) -> Array:
    """Each of a rope's two clamps, turned about its pin to point at the other.

    `pins` and the result are of shape (2, ropes, 4, 4), and `flanges` of shape (2, 4, 4).
    """
    placed, to_pins = flanges[:, None] @ pins, np.linalg.inv(pins)
    drawn = (to_pins @ pins[::-1])[..., :2, 3] @ (1, 1j)
    now = (np.linalg.inv(placed) @ placed[::-1])[..., :2, 3] @ (1, 1j)
    swing = np.angle(now / drawn)
    turns = np.broadcast_to(np.eye(4), pins.shape).copy()
    turns[..., 0, 0] = turns[..., 1, 1] = np.cos(swing)
    turns[..., 1, 0], turns[..., 0, 1] = np.sin(swing), -np.sin(swing)
    swung: Array = placed @ turns @ to_pins
    return swung
