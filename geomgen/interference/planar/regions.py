"""Signed gaps between two flat regions, for many placements at once. Points are complex numbers.

A placement is a `turn` of modulus 1 and a `shift`: it takes the point p to turn·p + shift.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geomgen.core.transforms import Array, Points

# A polygon that stays within this share of the tolerance of a circle is that circle.
_ROUND_SHARE = 0.3

# The depth of an overlap with more corners than this is taken at a part of them.
_MOST_CORNERS = 48

# An outline with no more corners than this is searched quicker without an index.
_FEW_CORNERS = 200

# Up to this many pairs of sides, two outlines are compared side by side.
_FEW_SIDE_PAIRS = 30_000

# Neither an index nor a hull pays for this many points, unless a region with many corners is asked again and again.
_FEW_POINTS, _MANY_CORNERS = 4, 2000

# An area gets an index once it has been asked about so many points.
_INDEXED_AFTER = 20


class Ring(NamedTuple):
    """A disc, with a central hole unless `bore` is nought."""

    centre: complex
    radius: float
    bore: float


class Region:
    """One connected polygon, with what the tests need of it. It is `passing` if it is the shape at one pose alone."""

    def __init__(self, polygon: shapely.Polygon, tolerance: float, passing: bool = False) -> None:
        self.polygon, self.tolerance = polygon, tolerance
        self.loops = _loops(polygon)
        left, bottom, right, top = polygon.bounds
        slack = _ROUND_SHARE * tolerance
        self.ring = _ring(self.loops, slack) if abs(right - left - top + bottom) <= 2 * slack else None
        self.centre = self.ring.centre if self.ring else complex(left + right, bottom + top) / 2
        self.radius = float(np.abs(self.loops[0] - self.centre).max())
        self.size = sum(map(len, self.loops))
        self._few_points = _FEW_POINTS if passing or self.size < _MANY_CORNERS else 0
        self._radii: dict[bytes, Array] = {}

    @cached_property
    def shape(self) -> "_Shape":
        return _Shape(self.polygon, self.loops, self.loops[0][:1])

    @cached_property
    def core(self) -> "_Shape | None":
        """All that lies deeper than the tolerance, if anything does."""
        area = self.polygon.buffer(-self.tolerance, join_style="mitre", mitre_limit=1.2)
        if area.is_empty:
            return None
        parts = [_loops(part) for part in shapely.get_parts(area)]
        marks = np.array([loops[0][0] for loops in parts])
        return _Shape(area, [loop for loops in parts for loop in loops], marks)

    @cached_property
    def inner_point(self) -> complex:
        if ring := self.ring:
            return ring.centre + ((ring.radius + ring.bore) / 2 if ring.bore else 0.0)
        return complex(*shapely.get_coordinates(self.polygon.point_on_surface())[0])

    @cached_property
    def _hull(self) -> Points:
        hull: Points = shapely.get_coordinates(self.polygon.convex_hull) @ (1, 1j)
        return hull

    def holds(self, point: complex) -> bool:
        if ring := self.ring:
            return ring.bore <= abs(point - ring.centre) <= ring.radius
        return bool(shapely.contains_xy(self.shape.area, point.real, point.imag))

    def foot(self, point: complex) -> complex:
        """The nearest point of the outline."""
        if ring := self.ring:
            inner = ring.bore and abs(point - ring.centre) < (ring.bore + ring.radius) / 2
            return _towards(ring.centre, point, ring.bore if inner else ring.radius)
        line = shapely.shortest_line(self.shape.outline, shapely.points(point.real, point.imag))
        return complex(*shapely.get_coordinates(line)[0])

    def farthest_point(self, point: complex) -> complex:
        if ring := self.ring:
            return _towards(ring.centre, point, -ring.radius)
        return complex(self.loops[0][np.abs(self.loops[0] - point).argmax()])

    def radii(self, points: Points) -> Array:
        """The `nearest` and the `farthest` of pivots, which many pairs have in common: (2, points)."""
        if (key := points.tobytes()) not in self._radii:
            self._radii[key] = np.array([self.nearest(points), self.farthest(points)])
        return self._radii[key]

    def nearest(self, points: Points) -> Array:
        """The distance of each point from the outline, negative inside."""
        if ring := self.ring:
            away: Array = np.abs(points - ring.centre)
            return np.asarray(np.maximum(away - ring.radius, ring.bore - away if ring.bore else -np.inf))
        outline, asked = self.shape.outline, shapely.points(points.real, points.imag)
        # Only the shortest line uses the index of a prepared outline.
        indexed = self.size > _FEW_CORNERS and len(points) > self._few_points
        distances = (
            shapely.length(shapely.shortest_line(outline, asked))
            if indexed
            else shapely.distance(outline, asked)
        )
        return np.asarray(np.where(self.shape.holds(points), -distances, distances))

    def farthest(self, points: Points) -> Array:
        if self.ring:
            return np.asarray(np.abs(points - self.ring.centre) + self.ring.radius)
        corners = self._hull if len(points) > self._few_points else self.loops[0]
        distances: Array = np.abs(points[:, None] - corners).max(axis=1)
        return distances


class _Shape:
    """An area that may be in several parts. Each part has one of the `marks` on its outer loop."""

    def __init__(self, area: Any, loops: list[Points], marks: Points) -> None:
        self.area, self._loops, self._marks, self._asked = area, loops, marks, 0

    @cached_property
    def outline(self) -> Any:
        shapely.prepare(outline := self.area.boundary)
        return outline

    def holds(self, points: Points) -> NDArray[np.bool_]:
        self._asked += points.size
        if self._asked > _INDEXED_AFTER:
            shapely.prepare(self.area)
        inside: NDArray[np.bool_] = shapely.contains_xy(self.area, points.real, points.imag)
        return inside

    def placed(self, turns: Points | complex, shifts: Points | complex) -> Any:
        """The area at one placement, or at each."""
        points = shapely.get_coordinates(self.area) @ (1, 1j)
        moved = np.multiply.outer(turns, points) + np.expand_dims(shifts, -1)
        return shapely.set_coordinates(np.full(np.shape(turns), self.area), _pairs(moved.ravel()))[()]

    def outlines(self, turns: Points, shifts: Points) -> Any:
        """The outline at each placement."""
        lines = [shapely.linestrings(_pairs(turns[:, None] * loop + shifts[:, None])) for loop in self._loops]
        return lines[0] if len(lines) == 1 else shapely.multilinestrings(np.column_stack(lines))

    def gaps(self, other: "_Shape", turns: Points, shifts: Points) -> Array:
        """To the other at each placement, and nought where they meet."""
        # Where no outlines cross, two areas meet only if one holds an outer loop of the other.
        within = self.holds(turns[:, None] * other._marks + shifts[:, None]).any(axis=1)
        around = other.holds((self._marks - shifts[:, None]) / turns[:, None]).any(axis=1)
        gaps = np.zeros(len(turns))
        if len(rows := np.flatnonzero(~(within | around))):
            outlines = other.outlines(turns[rows], shifts[rows])
            apart = ~shapely.intersects(self.outline, outlines)
            gaps[rows[apart]] = shapely.length(shapely.shortest_line(self.outline, outlines[apart]))
        return gaps


def signed_gaps(first: Region, second: Region, turns: Points, shifts: Points, depths: bool = True) -> Array:
    """With the second region placed in the first's plane.

    Past the tolerance, a depth is the greatest at some points of the overlap, so it may be a little short. It is
    NaN where both regions are too thin to tell. Without `depths`, an overlap may be given as 0, which is far quicker.
    """
    if not second.ring and (first.ring or second.size > first.size):
        return signed_gaps(second, first, turns.conj(), -turns.conj() * shifts, depths)
    if ring := second.ring:
        centres = turns * ring.centre + shifts
        gaps = first.nearest(centres) - ring.radius
        if ring.bore:
            # From anywhere, a region's farthest point is at least half of its radius away.
            within = np.flatnonzero(gaps < ring.bore - first.radius / 2)
            gaps[within] = np.maximum(gaps[within], ring.bore - first.farthest(centres[within]))
        return gaps
    gaps = first.shape.gaps(second.shape, turns, shifts)
    if depths and (meeting := gaps == 0).any():
        gaps[meeting] = -_depths(first, second, turns[meeting], shifts[meeting])
    return gaps


def bent_gaps(firsts: Sequence[Region], second: Region, turns: Points, shifts: Points, depths: bool) -> Array:
    """As `signed_gaps`, with another first region at each placement. No index pays for a region that is used once."""
    areas, tolerance = np.array([each.polygon for each in firsts]), second.tolerance
    gaps = np.full(len(firsts), -np.inf)
    if ring := second.ring:
        centres = _pairs(turns * ring.centre + shifts)
        gaps = shapely.distance(areas, shapely.points(centres)) - ring.radius
        gaps[gaps == -ring.radius] = -np.inf
    elif firsts[0].size * second.size <= _FEW_SIDE_PAIRS:
        gaps = shapely.distance(areas, placed := second.shape.placed(turns, shifts))
        if depths and len(rows := np.flatnonzero(gaps == 0)):
            gaps[rows] = -np.inf
            if second.core and all(cores := [firsts[row].core for row in rows.tolist()]):
                spare = np.minimum(
                    shapely.distance([core and core.area for core in cores], placed[rows]),
                    shapely.distance(areas[rows], second.core.placed(turns[rows], shifts[rows])),
                )
                gaps[rows] = np.where(spare > 0, np.minimum(spare - tolerance, 0.0), -np.inf)
    for row in np.flatnonzero(gaps < -tolerance).tolist():
        gaps[row] = signed_gaps(firsts[row], second, turns[row : row + 1], shifts[row : row + 1], depths)[0]
    return gaps


def nearest_point(first: Region, second: Region, turn: complex, shift: complex) -> complex:
    """Midway between the regions, or a point of both."""
    if not second.ring and (first.ring or second.size > first.size):
        return turn * nearest_point(second, first, 1 / turn, -shift / turn) + shift
    if first.holds(point := turn * second.inner_point + shift):
        return point
    if second.holds((first.inner_point - shift) / turn):
        return first.inner_point
    if ring := second.ring:
        centre = turn * ring.centre + shift
        if abs((far := first.farthest_point(centre)) - centre) <= ring.bore + first.tolerance:
            return (far + _towards(centre, far, ring.bore)) / 2
        near = first.foot(centre)
        if abs(near - centre) >= ring.radius - first.tolerance and not first.holds(centre):
            return (near + _towards(centre, near, ring.radius)) / 2
        if ring.bore <= abs(near - centre) <= ring.radius:
            return near
    placed = second.shape.placed(turn, shift)
    if first.shape.area.intersects(placed) and not first.shape.outline.intersects(placed.boundary):
        return complex(*shapely.get_coordinates(first.polygon.intersection(placed).point_on_surface())[0])
    return complex(
        *shapely.get_coordinates(shapely.shortest_line(first.shape.outline, placed.boundary)).mean(axis=0)
    )


def sunk_point(first: Region, second: Region, turn: complex, shift: complex) -> tuple[float, complex] | None:
    """How deep a ring has sunk into the other region from outside, and where. None for any other overlap.

    No point of the overlap is deeper than the one of the other's outline that is nearest to the ring's centre.
    """
    if first.ring and not second.ring:
        found = sunk_point(second, first, 1 / turn, -shift / turn)
        return found and (found[0], turn * found[1] + shift)
    if not (ring := second.ring) or first.holds(centre := turn * ring.centre + shift):
        return None
    near = first.foot(centre)
    return (
        (ring.radius - abs(near - centre), near) if 2 * abs(near - centre) > ring.radius + ring.bore else None
    )


def _towards(centre: complex, point: complex, distance: float) -> complex:
    away = point - centre or 1.0
    return centre + distance * away / abs(away)


def _pairs(points: Points) -> Array:
    return points[..., None].view(np.float64)


def _loops(polygon: shapely.Polygon) -> list[Points]:
    """The outer one first."""
    points = shapely.get_coordinates(polygon).view(np.complex128)[:, 0]
    if not shapely.get_num_interior_rings(polygon):
        return [points]
    return np.split(points, shapely.get_num_points(shapely.get_rings(polygon)).cumsum()[:-1])


def _depths(first: Region, second: Region, turns: Points, shifts: Points) -> Array:
    if not (first.core or second.core):
        return np.full(len(turns), np.nan)
    tolerance, spare = first.tolerance, np.full(len(turns), np.inf)
    for one, other in ((first.core, second.shape), (first.shape, second.core)):
        if one and other and len(rows := np.flatnonzero(spare)):
            spare[rows] = np.minimum(spare[rows], one.gaps(other, turns[rows], shifts[rows]))
    depths: Array = np.maximum(tolerance - spare, 0.0)
    for row in np.flatnonzero(depths == tolerance):
        depths[row] = max(_deepest(first, second, turns[row], shifts[row]), tolerance + 1e-6)
    return depths


def _deepest(first: Region, second: Region, turn: complex, shift: complex) -> float:
    """The greatest sum of a point's distances to the two outlines, among the telling points of their overlap."""
    pieces = shapely.get_parts(first.polygon.intersection(second.shape.placed(turn, shift)))
    corners, owners = shapely.get_coordinates(pieces, return_index=True)
    middles = ((corners[1:] + corners[:-1]) / 2)[owners[1:] == owners[:-1]]
    rim = np.vstack([corners, middles])[:: 1 + len(corners) // _MOST_CORNERS]
    points = np.vstack([rim, shapely.get_coordinates(shapely.point_on_surface(pieces))]) @ (1, 1j)
    gaps = np.array([first.nearest(points), second.nearest((points - shift) / turn)])
    return float(np.max(-gaps.sum(axis=0), where=gaps.max(axis=0) < 1e-9, initial=0.0))


def _ring(loops: list[Points], slack: float) -> Ring | None:
    if len(loops) > 2 or len(loops[0]) < 9:
        return None
    middle = loops[0].mean()
    points = loops[0] - middle
    terms = np.column_stack([points.real, points.imag, np.ones(len(points))])
    x, y, _ = np.linalg.solve(terms.T @ terms, terms.T @ np.abs(points) ** 2) / 2
    centre, radii = middle + complex(x, y), []
    for loop in loops:
        away = np.abs(np.concatenate([loop, (loop[1:] + loop[:-1]) / 2]) - centre)
        if away.max() - away.min() > slack:
            return None
        radii.append(float(away.max()))
    return Ring(complex(centre), radii[0], radii[1] if len(radii) > 1 else 0.0)
