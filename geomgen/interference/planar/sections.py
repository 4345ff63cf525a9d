"""Level sections of a closed mesh, and the polygons that their loops enclose.

A loop is an array of points (n, 2). It runs anticlockwise round what is filled, and clockwise round a hole.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from manifold3d import CrossSection

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Points

# A loop that encloses less than this, in mm², is left out.
_LEAST_AREA = 1e-8

# Points nearer together than this, in mm, are one corner.
_SAME_CORNER = 1e-7

# A point at which a loop turns by less than this, in radians, is no corner.
_STRAIGHT = 1e-7


class Slicer:
    """Cuts the closed mesh that has these `points` (3, n) and `faces` (3, m)."""

    def __init__(self, points: Array, faces: Indices) -> None:
        self._plan, self._heights, self._faces = np.ascontiguousarray(points[:2].T), points[2], faces
        corners = self._heights[faces]
        self.lows, self.highs = corners.min(axis=0), corners.max(axis=0)

    def loops(self, height: float, end: float | None = None) -> list[Array]:
        """With an `end` close to the height, the walls that are cut are followed on to there."""
        faces = self._faces.take(np.flatnonzero((self.lows <= height) & (self.highs > height)), axis=1)
        above, count, each = self._heights[faces] > height, len(self._heights), np.arange(faces.shape[1])
        # The section enters a face by the side that falls through the height, and leaves by the one that rises.
        following = above[[1, 2, 0]]
        falling, rising = (side[1] + 2 * side[2] for side in (above > following, above < following))
        top, foot = faces[falling, each], faces[falling - 2, each]
        entries, exits = foot * count + top, faces[rising, each] * count + faces[rising - 2, each]
        rises = (height if end is None else end) - self._heights[foot]
        fractions = (rises / (self._heights[top] - self._heights[foot])).clip(0, 1)
        starts = self._plan.take(foot, axis=0)
        points = starts + fractions[:, None] * (self._plan.take(top, axis=0) - starts)
        return _chained(points, entries, exits)


def polygons_in(loops: Sequence[Array]) -> list[shapely.Polygon]:
    """Of the loops of one section. They cross each other only if the mesh passes through itself."""
    polygons, complete = _nested(loops)
    return polygons if complete and shapely.MultiPolygon(polygons).is_valid else united(loops)


def outline_of(plans: Array) -> list[Array]:
    """Loops that go round each point as often as the small loops (n, corners, 2) do, without their shared sides."""
    corners = np.ascontiguousarray(plans).view(np.complex128)[..., 0]
    points, starts = np.unique(corners.ravel(), return_inverse=True)
    ends = np.roll(starts.reshape(corners.shape), -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * len(points) + np.maximum(starts, ends)
    sides, numbers = np.unique(keys, return_inverse=True)
    surplus = np.bincount(numbers, np.sign(ends - starts)).astype(int)
    lesser, greater = np.divmod(sides.repeat(np.abs(surplus)), len(points))
    starts, ends = np.where(surplus.repeat(np.abs(surplus)) > 0, (lesser, greater), (greater, lesser))
    return _chained(points[starts, None].view(np.float64), starts, ends)


def united(loops: Sequence[Array], crack: float = 0.0) -> list[shapely.Polygon]:
    """All that more of the loops go round anticlockwise than clockwise. Holes thinner than a `crack` are filled."""
    return polygons_of(CrossSection(list(loops)), crack)


def polygons_of(section: CrossSection, crack: float = 0.0) -> list[shapely.Polygon]:
    polygons = np.array(_nested(section.to_polygons(), crack)[0], dtype=object)
    # A loop may touch itself.
    invalid = ~shapely.is_valid(polygons)
    polygons[invalid] = shapely.buffer(polygons[invalid], 0)
    return [each for each in shapely.get_parts(polygons) if not each.is_empty]


def _nested(loops: Sequence[Array], crack: float = 0.0) -> tuple[list[shapely.Polygon], bool]:
    """Each outer loop with its holes, and whether every hole lies in one."""
    points, owners = _corners(loops)
    if not len(points):
        return [], True
    rings = shapely.linearrings(points[:, None].view(np.float64), indices=owners)
    fills = shapely.polygons(rings)
    areas = shapely.area(fills)
    order = np.argsort(areas, kind="stable")
    order = order[areas[order] > _LEAST_AREA]
    rings, fills, areas = rings[order], fills[order], areas[order]
    outer = shapely.is_ccw(rings)
    shells, holes = (
        np.flatnonzero(outer),
        np.flatnonzero(~outer & (2 * areas > crack * shapely.length(rings))),
    )
    polygons = fills[shells]
    if len(holes) and len(shells) == 1:
        polygons[0], holes = shapely.polygons(rings[shells[0]], rings[holes]), holes[:0]
    elif len(holes):
        marks = np.array([shapely.get_coordinates(ring)[:2].mean(axis=0) for ring in rings[holes]])
        # A hole belongs to the smallest loop round it.
        for number, shell in enumerate(shells.tolist()):
            own = areas[holes] < areas[shell]
            own[own] = shapely.intersects_xy(fills[shell], marks[own])
            if own.any():
                polygons[number] = shapely.polygons(rings[shell], rings[holes[own]])
                holes, marks = holes[~own], marks[~own]
    return list(shapely.normalize(polygons)), not len(holes)


def _corners(loops: Sequence[Array]) -> tuple[Points, Indices]:
    """The points at which the loops turn, and the loop of each. Loops with too few are left out.

    A section has a point on each diagonal of a wall, which differs from one height to the next.
    """
    points = np.concatenate([np.empty((0, 2)), *loops]).view(np.complex128)[:, 0]
    owners = np.repeat(np.arange(len(loops)), [len(loop) for loop in loops])
    kept = np.abs(points - points[_preceding(owners)]) > _SAME_CORNER
    points, owners = points[kept], owners[kept]
    before = _preceding(owners)
    sides = points - points[before]
    turns, kept = sides * sides[before].conj(), np.empty(len(points), dtype=bool)
    kept[before] = np.abs(turns.imag) >= _STRAIGHT * turns.real
    enough = np.bincount(owners, kept, len(loops)) > 2
    kept &= enough[owners]
    return points[kept], enough.cumsum()[owners[kept]] - 1


def _preceding(owners: Indices) -> Indices:
    """The point before each in its loop."""
    before = np.arange(-1, len(owners) - 1)
    if len(owners):
        breaks = np.flatnonzero(owners[1:] != owners[:-1]).tolist()
        before[[0, *(each + 1 for each in breaks)]] = [*breaks, len(owners) - 1]
    return before


def _chained(points: Array, starts: Indices, ends: Indices) -> list[Array]:
    """The loops of sides that begin at these points. Each goes on with a side that starts where it ends."""
    successors = np.empty_like(starts)
    successors[ends.argsort()] = starts.argsort()
    return [points.take(cycle, axis=0) for cycle in cycles(successors.tolist())]


def cycles(successors: list[int]) -> list[list[int]]:
    """Of a permutation."""
    found, seen = [], bytearray(len(successors))
    while (index := seen.find(0)) >= 0:
        cycle = []
        while not seen[index]:
            seen[index] = 1
            cycle.append(index)
            index = successors[index]
        found.append(cycle)
    return found
