"""The edges of a solid, divided into chords. Each is divided once, so the faces on its two sides share its points.

The kernel is asked only for numbers, edge by edge. All arithmetic is done for the whole solid at once.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Vertex
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array
from geomgen.solids.triangulation import ranks

# The widest angle of one facet, in radians. It matters only on radii of a few tolerances.
FACET_ANGLE = 0.7

_LINE, _CIRCLE = GeomAbs_CurveType.GeomAbs_Line.value, GeomAbs_CurveType.GeomAbs_Circle.value
_REVERSED = TopAbs_REVERSED.value

_MOST_HALVINGS = 12

# The sides of a loop, in their order. A side is twice the number of its edge, and one more if it runs backwards.
Loop = list[int]


class NotRuledError(Exception):
    """The solid needs the kernel's mesher."""


class Outlines(NamedTuple):
    """The points along some sides, each side without its last. `starts` has one more entry than there are sides."""

    indices: Indices
    parameters: Array
    starts: Indices


class _Division(NamedTuple):
    """The number of points on each of some edges, and those points, edge after edge."""

    counts: Indices
    parameters: Array
    points: Array


class Boundary:
    """It numbers the edges and corners of the faces whose loops are asked for. Side i leaves corner `starts[i]`."""

    def __init__(self) -> None:
        self._edge_numbers, self._corner_numbers = TopTools_IndexedMapOfShape(), TopTools_IndexedMapOfShape()
        self._walk, self._ends = TopExp_Explorer(), (TopoDS_Vertex(), TopoDS_Vertex())
        self.edges: list[Any] = []
        self.starts: list[int] = []

    def loops(self, face: Any) -> list[Loop]:
        self._walk.Init(face, TopAbs_EDGE)
        loops = self._chained(self._sides(self._walk))
        if len(loops) != face.NbChildren():
            # The kernel finds the way by the face's own coordinates, which is slow.
            wires, loops = TopExp_Explorer(face, TopAbs_WIRE), []
            while wires.More():
                loops.append(self._sides(BRepTools_WireExplorer(TopoDS.Wire(wires.Current()), face)))
                wires.Next()
        if not loops or not all(loops):
            raise NotRuledError
        return loops

    def _sides(self, walk: Any) -> list[int]:
        sides = []
        while walk.More():
            number = self._edge_numbers.Add(edge := walk.Current()) - 1
            if number == len(self.edges):
                self.edges.append(edge := TopoDS.Edge(edge))
                TopExp.Vertices_s(edge, *self._ends)
                for end in self._ends:
                    if end.IsNull():
                        raise NotRuledError
                    self.starts.append(self._corner_numbers.Add(end) - 1)
            sides.append(2 * number + (edge.Orientation().value == _REVERSED))
            walk.Next()
        return sides

    def _chained(self, sides: list[int]) -> list[Loop]:
        """The loops, if only one side leaves each corner. Two do at the end of a seam."""
        leaving, loops = {self.starts[side]: side for side in sides}, list[Loop]()
        if len(leaving) < len(sides):
            return []
        for side in sides:
            if (corner := self.starts[side]) in leaving:
                loops.append(loop := [])
                while corner in leaving:
                    loop.append(leaving.pop(corner))
                    corner = self.starts[loop[-1] ^ 1]
        return loops


class Chords:
    """All edges of a boundary, each divided to its own tolerance. `vertices` begins with the corners."""

    def __init__(self, boundary: Boundary, tolerances: Array) -> None:
        lines, circles, others, poles = (dict[int, Any]() for _ in range(4))
        curve = BRepAdaptor_Curve()
        for number, edge in enumerate(boundary.edges):
            if BRep_Tool.Degenerated_s(edge):
                poles[number] = _line_at_pole(edge)
                continue
            curve.Initialize(edge)
            if (kind := curve.GetType().value) == _LINE:
                lines[number] = _line(curve)
            elif kind == _CIRCLE:
                circles[number] = _circle(curve)
            else:
                others[number] = edge
        # A triangle on the edge at a pole has no area.
        self.has_poles = bool(poles)
        # The exact curves come last, so that they place the corners.
        kinds = (poles, _on_lines), (others, _on_curves), (circles, _on_circles), (lines, _on_lines)
        divisions = [divide(list(own.values()), tolerances[list(own)]) for own, divide in kinds if own]
        counts, self._parameters, points = map(np.concatenate, zip(*divisions, strict=True))
        edges, lasts = [*poles, *others, *circles, *lines], np.cumsum(counts) - 1
        firsts, ends = lasts + 1 - counts, np.reshape(boundary.starts, (-1, 2))[edges]
        inner = np.ones(len(points), bool)
        inner[firsts] = inner[lasts] = False
        self._indices = np.cumsum(inner) + ends.max()
        self._indices[firsts], self._indices[lasts] = ends.T
        rows = np.empty(self._indices.max() + 1, np.int64)
        rows[self._indices] = np.arange(len(points))
        self.vertices = points.take(rows, axis=0)
        order, self._edges = np.argsort(edges), boundary.edges
        self._firsts, self._chords = firsts[order], counts[order] - 1

    def along(self, sides: Sequence[int]) -> Outlines:
        edges, backwards = np.divmod(sides, 2)
        chords = self._chords[edges]
        rows = np.repeat(self._firsts[edges] + backwards * chords, chords)
        rows += np.repeat(1 - 2 * backwards, chords) * ranks(chords)
        return Outlines(self._indices[rows], self._parameters[rows], np.append(0, np.cumsum(chords)))

    def on_surfaces(self, faces: Sequence[Any], sides: Sequence[int], outlines: Outlines) -> Array:
        """The points along the sides as (u, v), in the coordinates of each side's face."""
        lines, curved, curve = [], {}, BRepAdaptor_Curve2d()
        for number, (face, side) in enumerate(zip(faces, sides, strict=True)):
            # A seam has one place on its face for each direction.
            edge = self._edges[side // 2]
            edge.Orientation(TopAbs_REVERSED if side % 2 else TopAbs_FORWARD)
            curve.Initialize(edge, face)
            if curve.GetType().value == _LINE:
                line = curve.Line()
                lines += line.Location().Coord() + line.Direction().Coord()
            else:
                lines += (0.0, 0.0, 0.0, 0.0)
                curved[number], curve = curve, BRepAdaptor_Curve2d()
        counts = np.diff(outlines.starts)
        each = np.repeat(np.reshape(lines, (-1, 4)), counts, axis=0)
        places: Array = each[:, :2] + outlines.parameters[:, None] * each[:, 2:]
        if curved:
            own = counts[list(curved)]
            rows = np.repeat(outlines.starts[list(curved)], own) + ranks(own)
            which = np.repeat(np.arange(len(own)), own)
            places[rows] = _values(list(curved.values()), which, outlines.parameters[rows], 2)
        return places


def chords_round(radii: ArrayLike, sweeps: ArrayLike, tolerances: ArrayLike) -> Indices:
    """How many chords each arc needs."""
    widest = np.minimum(2 * np.arccos(np.maximum(1 - np.divide(tolerances, radii), 0.0)), FACET_ANGLE)
    counts: Indices = np.maximum(np.ceil(sweeps / widest - 1e-6), 1).astype(np.int64)
    # A whole circle gets points at its quarters, so the ends of a wall match whichever way each runs.
    return np.where(np.greater(sweeps, math.tau - 1e-6), counts + -counts % 4, counts)


def _rows(rows: Iterable[Sequence[float]], width: int) -> Array:
    return np.fromiter(chain.from_iterable(rows), float).reshape(-1, width)


def _values(curves: Sequence[Any], which: Indices, parameters: Array, width: int = 3) -> Array:
    pairs = zip(which.tolist(), parameters.tolist(), strict=True)
    return _rows([curves[number].Value(parameter).Coord() for number, parameter in pairs], width)


def _line(curve: Any) -> Sequence[float]:
    first, last = curve.FirstParameter(), curve.LastParameter()
    return first, *curve.Value(first).Coord(), last, *curve.Value(last).Coord()


def _line_at_pole(edge: Any) -> Sequence[float]:
    """The tip of a cone and the pole of a sphere are edges that have no length."""
    (first, last), point = BRep_Tool.Range_s(edge), BRep_Tool.Pnt_s(TopExp.FirstVertex_s(edge)).Coord()
    return first, *point, last, *point


def _on_lines(lines: Sequence[Sequence[float]], _: Array) -> _Division:
    ends = _rows(lines, 4)
    return _Division(np.full(len(lines), 2), ends[:, 0], ends[:, 1:])


def _circle(curve: Any) -> Sequence[float]:
    frame = (circle := curve.Circle()).Position()
    axes = frame.Location().Coord() + frame.XDirection().Coord() + frame.YDirection().Coord()
    return curve.FirstParameter(), curve.LastParameter(), circle.Radius(), *axes


def _on_circles(circles: Sequence[Sequence[float]], tolerances: Array) -> _Division:
    (firsts, lasts, radii), centres, x, y = _rows(circles, 12).T.reshape(4, 3, -1)
    counts = chords_round(radii, lasts - firsts, tolerances) + 1
    angles = np.repeat(firsts, counts) + ranks(counts) * np.repeat((lasts - firsts) / (counts - 1), counts)
    centres, x, y = (np.repeat(each, counts, axis=1) for each in (centres, radii * x, radii * y))
    return _Division(counts, angles, (np.cos(angles) * x + np.sin(angles) * y + centres).T)


def _on_curves(edges: Sequence[Any], tolerances: Array) -> _Division:
    """The two ends of a prism's wall are one edge in two places, so a spline is divided once for both."""
    numbers, nowhere, places = TopTools_IndexedMapOfShape(), TopLoc_Location(), list[float]()
    which = np.array([numbers.Add(edge.Located(nowhere)) - 1 for edge in edges])
    curves = [BRepAdaptor_Curve(TopoDS.Edge(numbers.FindKey(i + 1))) for i in range(numbers.Extent())]
    np.minimum.at(finest := np.full(len(curves), np.inf), which, tolerances)
    unplaced = _within_tolerance(curves, finest)
    counts = unplaced.counts[which]
    rows = np.repeat((np.cumsum(unplaced.counts) - unplaced.counts)[which], counts) + ranks(counts)
    for edge in edges:
        places += _placement(edge.Location())
    matrices = np.repeat(np.reshape(places, (-1, 3, 4)), counts, axis=0)
    points = np.einsum("nij,nj->ni", matrices[..., :3], unplaced.points[rows]) + matrices[..., 3]
    return _Division(counts, unplaced.parameters[rows], points)


def _placement(location: Any) -> Sequence[float]:
    """The top three rows of its matrix."""
    if location.IsIdentity():
        return 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0
    value = location.Transformation().Value
    return [value(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]


def _within_tolerance(curves: Sequence[Any], tolerances: Array) -> _Division:
    """The kernel's points, with more wherever a chord still strays at a third or two thirds of its length."""
    found = []
    for curve, tolerance in zip(curves, tolerances.tolist(), strict=True):
        kernels = GCPnts_QuasiUniformDeflection(curve, 0.9 * tolerance)
        if not kernels.IsDone() or kernels.NbPoints() < 2:
            raise NotRuledError
        found.append(list(map(kernels.Parameter, range(1, kernels.NbPoints() + 1))))
    which, parameters = np.repeat(np.arange(len(found)), list(map(len, found))), _rows(found, 1).ravel()
    points, untried = _values(curves, which, parameters), np.flatnonzero(which[1:] == which[:-1])
    for _ in range(_MOST_HALVINGS):
        own, first, last = which[untried], parameters[untried], parameters[untried + 1]
        starts, chords = points[untried], points[untried + 1] - points[untried]
        thirds = np.array([_values(curves, own, first + (last - first) * n / 3) for n in (1, 2)])
        strays = np.sqrt((np.cross(thirds - starts, chords) ** 2).sum(axis=2).max(axis=0))
        # An arc's middle strays an eighth more than its thirds.
        coarse = 1.125 * strays >= tolerances[own] * np.sqrt((chords * chords).sum(axis=1))
        if not coarse.any():
            return _Division(np.bincount(which), parameters, points)
        own, middles, after = own[coarse], ((first + last) / 2)[coarse], untried[coarse] + 1
        which, parameters = np.insert(which, after, own), np.insert(parameters, after, middles)
        points = np.insert(points, after, _values(curves, own, middles), axis=0)
        untried = ((after + np.arange(len(after)))[:, None] + (-1, 0)).ravel()
    raise NotRuledError
