"""The exact lines in which the plane z = 0 of a view cuts a solid.

The kernel takes a millisecond to cut a plain face, and thirty for the flank of a tooth. But nearly all faces are
cut along lines or arcs of their own, which join the points at which their edges pass through the plane.
"""

import cmath
import math
from itertools import pairwise

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType

from geomgen.core.transforms import Matrix, apply, inverse
from geomgen.export.part_sheets.curves import Curves, Stroke, edge_curves, flat_curves, straight
from geomgen.export.part_sheets.survey import SAME, Face, Survey, chords_of

# A point this near to the plane, in mm, lies on it, and counts as being in front of it.
_ON = 1e-5
_PARALLEL = 1e-9
_HALVINGS = 30


def section_curves(survey: Survey, view: Matrix, half: int = 0) -> Curves:
    """With a `half`, faces that lie wholly in the other one are passed over."""
    plane, strokes, left = _Plane(survey, view), [], []
    for face in plane.faces_reached(half):
        if (own := plane.cut(face)) is None:
            left.append(face)
        strokes += own or []
    curves = flat_curves(strokes)
    if plane.holds.any():
        edges = edge_curves(survey, view)
        curves += edges[plane.holds[edges.edges]]
    if left:
        curves += edge_curves(survey.section(inverse(view)[:3, 3], view[2, :3], left), view)
    return curves


class _Plane:
    """It `holds` the edges that lie wholly in it."""

    def __init__(self, survey: Survey, view: Matrix) -> None:
        self._survey, self._view, self._points = survey, view, apply(view, survey.points)
        self._arcs, self._known = survey.arcs_in(view), dict[int, list[complex]]()
        self._bounds = survey.edge_bounds_in(view)
        low, high = self._bounds[..., 2].T
        self.holds = (low > -_ON) & (high < _ON)
        # The chords of a spline stray from it.
        self._above, self._below = high > -SAME, low < SAME

    def faces_reached(self, half: int) -> list[Face]:
        survey = self._survey
        reached = survey.on_any_edge(self._above) & survey.on_any_edge(self._below)
        reached &= survey.on_any_edge(half * self._bounds[:, int(half > 0), 1] > -SAME)
        return [survey.faces[i] for i in np.flatnonzero(reached)]

    def cut(self, face: Face) -> list[Stroke] | None:
        """None if the kernel must do it."""
        axis = face.axis if face.kind != "other" else self._extrusion(face)
        x, y, z = (self._view[:3, :3] @ axis).tolist()
        *centre, depth = apply(self._view, face.origin).tolist()
        way, origin = complex(x, y) * (1j if face.kind == "plane" else 1), complex(*centre)
        if face.kind == "plane" and abs(way) < _PARALLEL:
            return []
        along_axis = abs(z) < _PARALLEL and (face.kind in ("cylinder", "other") or abs(depth) < _ON)
        if not way or not (face.kind == "plane" or along_axis):
            return None
        way /= abs(way)
        # The real part of these runs along the axis, or along the cut of a flat face.
        points = [(each - origin) / way for i in face.edges for each in self._crossings(i)]
        runs = self._sides(face, points, origin, way) if face.kind in ("cone", "torus") else _rulings(points)
        if any(len(run) % 2 for run in runs) or (face.kind == "torus" and not _is_fillet(face, runs)):
            return None
        strokes = []
        for run in runs:
            run.sort(key=lambda each: each.real)
            for a, b in zip(run[::2], run[1::2], strict=True):
                start, end = origin + a * way, origin + b * way
                if abs(a - b) > _ON and face.kind == "torus":
                    strokes.append(
                        short_arc(origin + math.copysign(face.ring, a.imag) * 1j * way, start, end)
                    )
                elif abs(a - b) > _ON:
                    strokes.append(straight(start, end))
        return strokes

    def _extrusion(self, face: Face) -> Matrix:
        """The direction in which a free outline is drawn out, or zero for any other surface."""
        surface = BRepAdaptor_Surface(face.shape, False)
        if surface.GetType() != GeomAbs_SurfaceType.GeomAbs_SurfaceOfExtrusion:
            return np.zeros(3)
        return np.asarray(self._survey.frame[:3, :3] @ surface.Direction().Coord())

    def _sides(self, face: Face, points: list[complex], origin: complex, way: complex) -> list[list[complex]]:
        """The points on each side of the axis. Both cuts of a drill's point end at its tip."""
        sides = [[each for each in points if sign * each.imag > _ON] for sign in (1, -1)]
        if face.kind == "cone" and any(len(side) % 2 for side in sides):
            corners = apply(self._view, self._survey.boundary(face))
            local = (corners @ (1, 1j, 0) - origin) / way
            tips = local[np.hypot(local.imag, corners[:, 2]) < _ON].tolist()
            return [side + tips[: len(side) % 2] for side in sides]
        return sides

    def _crossings(self, index: int) -> list[complex]:
        """Where an edge goes behind the plane or comes back."""
        if not (self._above[index] and self._below[index]) or self.holds[index]:
            return []
        if index not in self._known:
            edge = self._survey.edges[index]
            self._known[index] = self._of_arc(index) if edge.arc else self._of_chords(index)
        return self._known[index]

    def _of_arc(self, index: int) -> list[complex]:
        """Its height is `middle + size cos(t - phase)`, which only rises or only falls between two extremes."""
        (centre, middle), (u, a), (v, b) = ((complex(x, y), z) for x, y, z in self._arcs[index].tolist())
        (size, phase), sweep = cmath.polar(complex(a, b)), self._survey.edges[index].sweep
        extremes = [t for k in range(-1, 4) if 0 < (t := phase + k * math.pi) < sweep]
        heights = [(t, middle + size * math.cos(t - phase)) for t in (0.0, *extremes, sweep)]
        found = []
        for (t0, z0), (t1, z1) in pairwise(heights):
            if (z0 > -_ON) != (z1 > -_ON):
                t, z = (t0, z0) if z0 > z1 else (t1, z1)
                if z > _ON:
                    top = phase + math.tau * round(((t0 + t1) / 2 - phase) / math.tau)
                    t = top + math.copysign(math.acos(-middle / size), z0 - z1)
                found.append(centre + u * math.cos(t) + v * math.sin(t))
        return found

    def _of_chords(self, index: int) -> list[complex]:
        edge, found = self._survey.edges[index], []
        points = self._points[edge.rows]
        near = points[:, 2] > -_ON
        for i in np.flatnonzero(near[1:] != near[:-1]).tolist():
            front, back = (i, i + 1) if near[i] else (i + 1, i)
            x, y, z = points[front].tolist()
            found.append(complex(x, y) if z < _ON else self._between(index, front, back))
        return found

    def _between(self, index: int, front: int, back: int) -> complex:
        """The crossing of the true curve, between two of an edge's points."""
        edge = self._survey.edges[index]
        if edge.is_line:
            a, b = self._points[edge.rows][[front, back]]
            return complex(*(a + (b - a) * a[2] / (a[2] - b[2]))[:2])
        curve, whole = BRepAdaptor_Curve(edge.shape), self._view @ self._survey.frame
        chords, (nx, ny, nz, height) = chords_of(curve), whole[2].tolist()
        ends = [chords.Parameter(front + 1), chords.Parameter(back + 1)]
        for _ in range(_HALVINGS):
            x, y, z = point = curve.Value(t := sum(ends) / 2).Coord()
            ends[nx * x + ny * y + nz * z + height < 0] = t
        return complex(*apply(whole, point)[:2])


def short_arc(centre: complex, start: complex, end: complex) -> Stroke:
    sweep = cmath.phase((end - centre) / (start - centre))
    return centre, 0j, start - centre, math.copysign(1, sweep) * 1j * (start - centre), abs(sweep)


def _rulings(points: list[complex]) -> list[list[complex]]:
    """Those that lie on one line along the real axis belong together."""
    runs: list[list[complex]] = []
    for point in sorted(points, key=lambda each: each.imag):
        if not runs or point.imag - runs[-1][-1].imag > SAME:
            runs.append([])
        runs[-1].append(point)
    return runs


def _is_fillet(face: Face, sides: list[list[complex]]) -> bool:
    """Whether each cut of a torus is one arc of less than half a turn, and so is known by its ends."""
    surface = BRepAdaptor_Surface(face.shape)
    is_short = surface.LastVParameter() - surface.FirstVParameter() < 3
    return is_short and face.ring > face.radius and all(len(side) <= 2 for side in sides)
