"""The coupling in overload: the hub turns, and the drum stands still.

That motion passes through every position of the weights against the drum, the normal one included. The maths
is for anticlockwise rotation, and `hand` mirrors it.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.profile import Edge, arc_about, arc_geometry, repeated
from geomgen.core.transforms import Array, Matrix, Points, about_y, pose, xy
from geomgen.mechanisms.couplings.centrifugal_coupling.geometry import Centrifugal
from geomgen.mechanisms.couplings.common.plane import unit

# A roller is towed down into a pocket only while its path and its rope make less than a right angle.
STEEPEST_TOW = 84.0

_PATH_POINTS = 1500


def pocket_edges(coupling: Centrifugal) -> list[Edge]:
    """One pocket, with its seat on +X: a gentle way in, the seat, and the lip that sets the torque."""
    lip, roller, seat = coupling.lip_radius, coupling.roller_radius, coupling.roller_centre
    outer, bottom = coupling.radius + lip, seat + roller + lip
    slope = math.radians(min(coupling.pocket_angle / 2, STEEPEST_TOW - coupling.rope_angle))
    ramp = (bottom**2 - outer**2) / (2 * (bottom - outer * math.cos(slope)))
    centre = bottom - ramp
    start = -math.degrees(math.acos((outer**2 - centre**2 - ramp**2) / (2 * centre * ramp)))
    entry = centre + ramp * complex(unit(start))
    leaving = seat + (roller + lip) * complex(unit(coupling.pocket_angle))
    return [
        arc_about(xy(entry), lip, 180 + math.degrees(cmath.phase(entry)), 180 + start),
        arc_about((centre, 0), ramp - lip, start, 0),
        arc_about((seat, 0), roller, 0, coupling.pocket_angle),
        arc_about(xy(leaving), lip, 180 + coupling.pocket_angle, 180 + math.degrees(cmath.phase(leaving))),
    ]


def pocket_span(coupling: Centrifugal) -> tuple[float, float]:
    """The angles at which a pocket starts and ends."""
    edges = pocket_edges(coupling)
    first, last = (math.degrees(math.atan2(y, x)) for x, y in (edges[0].points[0], edges[-1].points[-1]))
    return first, last


def drum_bore(coupling: Centrifugal) -> tuple[Edge, ...]:
    first, last = pocket_span(coupling)
    land = arc_about((0, 0), coupling.radius, last, first + 360 / coupling.count)
    return repeated([*pocket_edges(coupling), land], coupling.count)


@lru_cache(maxsize=8)
def swing_table(coupling: Centrifugal) -> tuple[Array, Array]:
    """Angles of the hub through one pitch, and how far each rope has swung about its clamp, in degrees."""
    pitch, roller, lip = 360 / coupling.count, coupling.roller_radius, coupling.lip_radius
    entry, ramp, _, leaving = (arc_geometry(edge) for edge in pocket_edges(coupling))
    first, last = pocket_span(coupling)

    def round_centre(centre: Array, radius: float, start: float, sweep: float) -> Points:
        return complex(*centre) + radius * unit(np.degrees(start + np.linspace(0, sweep, _PATH_POINTS)))

    # The centre's path: over the lip, along the land, over the next pocket's entry and down its ramp.
    following = complex(unit(pitch))
    path = np.concatenate(
        [
            round_centre(leaving[0], lip + roller, *leaving[2:]),
            (coupling.radius - roller) * unit(np.linspace(last, first + pitch, 3)),
            following * round_centre(entry[0], lip + roller, *entry[2:]),
            following * round_centre(ramp[0], ramp[1] - roller, *ramp[2:]),
        ]
    )
    hub, tow = coupling.hub_point, coupling.tow_point
    cosine = (np.abs(path) ** 2 + abs(hub) ** 2 - abs(hub - tow) ** 2) / (2 * np.abs(path) * abs(hub))
    in_hub = np.abs(path) * np.exp(1j * (cmath.phase(hub) - np.arccos(np.clip(cosine, -1, 1))))
    angles = np.degrees(np.unwrap(np.angle(path / in_hub)))
    return np.maximum.accumulate(angles), np.degrees(np.angle((in_hub - hub) / (tow - hub)))


def tow_points(coupling: Centrifugal) -> Points:
    """The places, in the hub's frame, through which a weight's pin moves."""
    if not coupling.rollers:
        return np.array([coupling.tow_point])
    swings = swing_table(coupling)[1]
    return coupling.hub_point + (coupling.tow_point - coupling.hub_point) * unit(
        np.linspace(swings.min(), swings.max(), 9)
    )


class Misalignment(NamedTuple):
    """The hub is offset from the drum along +X, tilts towards +X, and is closer to it by `axial`."""

    offset: float = 0.0
    angular: float = 0.0
    axial: float = 0.0


def weight_body(coupling: Centrifugal, index: int, misalignment: Misalignment) -> str:
    return f"weight {index}" if coupling.rollers or any(misalignment) else "hub"


def clamp_body(coupling: Centrifugal, index: int, misalignment: Misalignment) -> str:
    """A roller's clamp is hinged, and swings with its rope."""
    if not any(misalignment):
        return weight_body(coupling, index, misalignment)
    return f"clamp {index}" if coupling.rollers else "hub"


def coupling_motion(coupling: Centrifugal, hand: int, misalignment: Misalignment) -> Motion:
    pitch = 360 / coupling.count
    astray = pose(misalignment.offset, z=misalignment.axial) @ about_y(misalignment.angular)

    def aligned(angle: float, index: int) -> Matrix:
        """The pose of a weight with its rope, when the shafts are aligned."""
        if not coupling.rollers:
            return pose(turn=angle)
        swing = hand * float(np.interp((hand * angle) % pitch, *swing_table(coupling)))
        x, y = xy(coupling.hub_point * complex(unit(index * pitch)))
        return pose(turn=angle) @ pose(x, hand * y, turn=swing) @ pose(-x, -hand * y)

    @lru_cache(maxsize=64)
    def poses(angle: float) -> dict[str, Matrix]:
        bodies = {"hub": astray @ pose(turn=angle)}
        for index in range(coupling.count):
            # The weight keeps to the drum, and goes ahead by as much as the offset pulls its rope.
            along = (
                coupling.heading * complex(unit(hand * angle + index * pitch))
            ).real * misalignment.offset
            ahead = hand * math.degrees(along / coupling.arm)
            bodies.setdefault(weight_body(coupling, index, misalignment), aligned(angle + ahead, index))
            bodies.setdefault(clamp_body(coupling, index, misalignment), astray @ aligned(angle, index))
        return bodies

    return Motion(poses, repeat=pitch, step=1.0)
