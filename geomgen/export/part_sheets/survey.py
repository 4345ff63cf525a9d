"""A solid's exact faces and edges as plain numbers, so that the rest of a sheet needs little of the kernel."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Builder, TopoDS_Compound
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.core.mesh import Indices
from geomgen.core.transforms import IDENTITY, Array, Matrix, apply, inverse

# Lengths nearer than this are the same, in mm.
SAME = 2e-3
# The chords that stand for a spline stay this near to it, in mm.
_CHORD = 0.005
_ARC_STEP = math.pi / 8

Kind = Literal["plane", "cylinder", "cone", "torus", "other"]
_KINDS: dict[Any, Kind] = {
    GeomAbs_SurfaceType.GeomAbs_Plane: "plane",
    GeomAbs_SurfaceType.GeomAbs_Cylinder: "cylinder",
    GeomAbs_SurfaceType.GeomAbs_Cone: "cone",
    GeomAbs_SurfaceType.GeomAbs_Torus: "torus",
}
_LINE, _CIRCLE = int(GeomAbs_CurveType.GeomAbs_Line), int(GeomAbs_CurveType.GeomAbs_Circle)

Point = tuple[float, float, float]
_ZERO = (0.0, 0.0, 0.0)


@dataclass(eq=False, slots=True)
class Edge:
    """A line, an arc or the chords of a spline. An arc is `centre + u cos t + v sin t`, for t up to `sweep`."""

    shape: Any
    rows: slice  # of the survey's points
    arc: tuple[Point, Point, Point] | None = None  # centre, u and v, in the part's own coordinates
    sweep: float = 0.0
    is_line: bool = False
    faces: list[int] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Face:
    """`axis` is a plane's outward normal, or the axis of a round face, which passes through `origin`."""

    index: int
    shape: Any
    kind: Kind
    origin: Array
    axis: Array
    edges: list[int]
    radius: float = 0.0  # for a torus, that of its tube
    ring: float = 0.0  # the radius of the centre line of a torus
    hollow: bool = False  # the material lies outside it

    @property
    def sweep(self) -> float:
        """Of a round face about its axis, in radians."""
        if self.kind in ("plane", "other"):
            return 0.0
        surface = BRepAdaptor_Surface(self.shape)
        return float(surface.LastUParameter() - surface.FirstUParameter())


@dataclass(frozen=True, eq=False)
class Survey:
    """`frame` takes the part's own coordinates to those of `points` and `faces`.

    `rows`, `arcs` and `sweeps` hold the numbers of all edges as arrays. An edge that is no arc has zeros.
    """

    points: Array
    edges: list[Edge]
    faces: list[Face]
    rows: Indices
    arcs: Array
    sweeps: Array
    frame: Matrix
    _boundaries: dict[Face, Array] = field(default_factory=dict, init=False)

    def moved(self, matrix: Matrix) -> "Survey":
        if (matrix == IDENTITY).all():
            return self
        origins = apply(matrix, [face.origin for face in self.faces])
        axes = np.array([face.axis for face in self.faces]) @ matrix[:3, :3].T
        faces = [
            Face(
                face.index,
                face.shape,
                face.kind,
                origin,
                axis,
                face.edges,
                face.radius,
                face.ring,
                face.hollow,
            )
            for face, origin, axis in zip(self.faces, origins, axes, strict=True)
        ]
        return replace(self, points=apply(matrix, self.points), faces=faces, frame=matrix @ self.frame)

    def boundary(self, *faces: Face) -> Array:
        """Points (n, 3) along their edges."""
        return np.concatenate([self._boundary(face) for face in faces])

    def _boundary(self, face: Face) -> Array:
        if face not in self._boundaries:
            self._boundaries[face] = np.concatenate([self.points[self.edges[i].rows] for i in face.edges])
        return self._boundaries[face]

    def bounds(self, faces: Iterable[Face] | None = None) -> Array:
        """The least and the greatest corner (2, 3) of the edges of some faces, or of all."""
        own = self._edge_bounds if faces is None else self._edge_bounds[[i for f in faces for i in f.edges]]
        return np.array([own[:, 0].min(axis=0), own[:, 1].max(axis=0)])

    @cached_property
    def _edge_bounds(self) -> Array:
        return self.edge_bounds_in(IDENTITY)

    def edge_bounds_in(self, view: Matrix) -> Array:
        """Shape (edges, 2, 3)."""
        points, arcs = apply(view, self.points), np.flatnonzero(self.sweeps)
        bounds = np.stack(
            [each.reduceat(points, self.rows[:, 0]) for each in (np.minimum, np.maximum)], axis=1
        )
        centre, u, v = self.arcs_in(view)[arcs].swapaxes(0, 1)
        for end, sign in enumerate((-1, 1)):
            reached = np.arctan2(sign * v, sign * u) % math.tau <= self.sweeps[arcs, None]
            bounds[arcs, end] = np.where(reached, centre + sign * np.hypot(u, v), bounds[arcs, end])
        return bounds

    def arcs_in(self, view: Matrix) -> Array:
        """The centre, u and v of each edge: shape (edges, 3, 3)."""
        whole = view @ self.frame
        arcs: Array = (self.arcs.reshape(-1, 3) @ whole[:3, :3].T).reshape(-1, 3, 3)
        arcs[:, 0] += whole[:3, 3]
        return arcs

    @cached_property
    def sides(self) -> tuple[Indices, Indices]:
        """Each meeting of a face with an edge: the faces, and the edges."""
        edges = np.array([i for face in self.faces for i in face.edges], dtype=np.int64)
        return np.repeat(np.arange(len(self.faces)), [len(face.edges) for face in self.faces]), edges

    def on_any_edge(self, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each face, whether something holds for any of its edges."""
        faces, edges = self.sides
        return np.bincount(faces[holds[edges]], minlength=len(self.faces)) > 0

    def on_any_face(self, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each edge, whether something holds for any of its faces."""
        faces, edges = self.sides
        return np.bincount(edges[holds[faces]], minlength=len(self.edges)) > 0

    def neighbours(self, face: Face) -> list[Face]:
        others = {other for i in face.edges for other in self.edges[i].faces} - {face.index}
        return [self.faces[other] for other in sorted(others)]

    def are_seen_as_lines(self, edges: Indices, towards: Array) -> NDArray[np.bool_]:
        """Where two faces blend there is no line, unless the surface turns away from the viewer just there."""
        first, last = (self._normals(edges, side) for side in (0, -1))
        turns_away = (np.abs(first @ towards) < 1e-6) & (self.sweeps[edges] == 0)
        return np.asarray(((first * last).sum(axis=1) < 0.9998) | turns_away)

    def _normals(self, edges: Indices, side: int) -> Array:
        """Of the first or the last face of some edges, at their middles."""
        chosen = [self.edges[i] for i in edges.tolist()]
        faces = [self.faces[edge.faces[side]] for edge in chosen]
        normals = np.array([face.axis for face in faces]).reshape(-1, 3)
        plain, other = list[int](), list[int]()
        for i, (edge, face) in enumerate(zip(chosen, faces, strict=True)):
            if face.kind != "plane":
                (plain if face.kind == "cylinder" and (edge.is_line or edge.arc) else other).append(i)
        if plain:
            # A line or an arc on a cylinder is one of its rulings or of its circles.
            own, axes = edges[plain], normals[plain]
            _, u, v = (self.arcs[own] @ self.frame[:3, :3].T).swapaxes(0, 1)
            half, starts = self.sweeps[own, None] / 2, self.points[self.rows[own, 0]]
            out = starts - u + u * np.cos(half) + v * np.sin(half) - [faces[i].origin for i in plain]
            out -= axes * (out * axes).sum(axis=1, keepdims=True)
            signs = np.array([[-1.0 if faces[i].hollow else 1.0] for i in plain])
            normals[plain] = out * signs / np.linalg.norm(out, axis=1, keepdims=True)
        if other:
            normals[other] = [_normal(chosen[i].shape, faces[i].shape) for i in other] @ self.frame[:3, :3].T
        return normals

    def section(self, point: Array, normal: Array, faces: Iterable[Face]) -> "Survey":
        """The edges in which a plane cuts some faces, as the kernel finds them."""
        builder, crossed = TopoDS_Builder(), TopoDS_Compound()
        builder.MakeCompound(crossed)
        for face in faces:
            builder.Add(crossed, face.shape)
        back = inverse(self.frame)
        plane = gp_Pln(gp_Pnt(*apply(back, point)), gp_Dir(*back[:3, :3] @ normal))
        cutter = BRepAlgoAPI_Section(crossed, plane, False)
        cutter.SetNonDestructive(True)
        cutter.Build()
        points: list[Point] = []
        edges = [_edge(TopoDS.Edge(each), points) for each in _within(cutter.Shape(), TopAbs_EDGE)]
        return _survey(points, edges, [], self.frame)


def survey_of(solid: Any) -> Survey:
    """Of a CadQuery shape."""
    known, points = TopTools_IndexedMapOfShape(), list[Point]()
    edges: list[Edge] = []
    faces: list[Face] = []
    # The kernel counts from 1, and counts the edges too that are only a point.
    numbers: list[int | None] = [None]
    for each in _within(solid.wrapped, TopAbs_FACE):
        own = []
        for side in _within(each, TopAbs_EDGE):
            if (index := known.Add(side)) == len(numbers):
                edge = TopoDS.Edge(side)
                numbers.append(None if BRep_Tool.Degenerated_s(edge) else len(edges))
                if numbers[-1] is not None:
                    edges.append(_edge(edge, points))
            if (number := numbers[index]) is not None:
                own.append(number)
                edges[number].faces.append(len(faces))
        faces.append(_face(len(faces), TopoDS.Face(each), own))
    return _survey(points, edges, faces, IDENTITY)


def chords_of(curve: Any) -> Any:
    """The points that stand for a spline, with their parameters."""
    return GCPnts_QuasiUniformDeflection(curve, _CHORD)


def about_axis(points: Array, origin: Array, axis: Array) -> tuple[Array, Array]:
    """How far along an axis some points are, and how far from it."""
    offsets = points - origin
    along = offsets @ axis
    return along, np.linalg.norm(offsets - along[:, None] * axis, axis=1)


def main_direction(axis: Array) -> int | None:
    """0, 1 or 2 for a direction along X, Y or Z."""
    return next((i for i, each in enumerate(axis.tolist()) if abs(each) > 1 - 1e-9), None)


def ranges(firsts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """For the numbers of several ranges in a row: the range that each belongs to, and the number."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (firsts - (np.cumsum(counts) - counts))[owners]


def merged(spans: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """Stretches that touch or overlap become one."""
    joined: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if joined and low < joined[-1][1] + SAME:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def _survey(points: list[Point], edges: list[Edge], faces: list[Face], frame: Matrix) -> Survey:
    rows = np.array([(edge.rows.start, edge.rows.stop) for edge in edges], dtype=np.int64).reshape(-1, 2)
    sweeps, arcs = np.array([edge.sweep for edge in edges]), np.zeros((len(edges), 3, 3))
    arcs[sweeps > 0] = _array(each for edge in edges for each in edge.arc or ()).reshape(-1, 3, 3)
    return Survey(apply(frame, _array(points)), edges, faces, rows, arcs, sweeps, frame)


def _array(points: Iterable[Point]) -> Array:
    return np.fromiter(chain.from_iterable(points), float).reshape(-1, 3)


def _within(shape: Any, kind: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _edge(shape: Any, points: list[Point]) -> Edge:
    curve, start = BRepAdaptor_Curve(shape), len(points)
    first, last, kind = curve.FirstParameter(), curve.LastParameter(), int(curve.GetType())
    if kind == _CIRCLE:
        count = math.ceil((last - first) / _ARC_STEP - 1e-6) or 1
        points += [curve.Value(first + (last - first) * i / count).Coord() for i in range(count + 1)]
        x, y, z = centre = curve.Circle().Location().Coord()
        a, b = points[start], curve.Value(first + math.pi / 2).Coord()
        arc = centre, (a[0] - x, a[1] - y, a[2] - z), (b[0] - x, b[1] - y, b[2] - z)
        return Edge(shape, slice(start, len(points)), arc, last - first)
    if kind == _LINE:
        points += [curve.Value(first).Coord(), curve.Value(last).Coord()]
        return Edge(shape, slice(start, len(points)), is_line=True)
    chords = chords_of(curve)
    points += [chords.Value(i + 1).Coord() for i in range(chords.NbPoints())]
    return Edge(shape, slice(start, len(points)))


def _face(index: int, shape: Any, edges: list[int]) -> Face:
    surface = BRepAdaptor_Surface(shape, False)
    kind = _KINDS.get(surface.GetType(), "other")
    if kind == "other":
        return Face(index, shape, kind, np.array(_ZERO), np.array(_ZERO), edges)
    form = getattr(surface, kind.capitalize())()
    place = form.Position()
    origin, axis = np.array(place.Location().Coord()), np.array(place.Direction().Coord())
    turned_in = (shape.Orientation() == TopAbs_REVERSED) == place.Direct()
    if kind == "plane":
        return Face(index, shape, kind, origin, -axis if turned_in else axis, edges)
    radius = form.Radius() if kind == "cylinder" else form.MinorRadius() if kind == "torus" else 0.0
    ring = form.MajorRadius() if kind == "torus" else 0.0
    return Face(index, shape, kind, origin, axis, edges, radius, ring, turned_in)


def _normal(edge: Any, face: Any) -> Point:
    """At the middle of one of its edges."""
    curve, along_u, along_v = BRepAdaptor_Curve2d(edge, face), gp_Vec(), gp_Vec()
    place = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
    BRepAdaptor_Surface(face, False).D1(place.X(), place.Y(), gp_Pnt(), along_u, along_v)
    normal = along_v.Crossed(along_u) if face.Orientation() == TopAbs_REVERSED else along_u.Crossed(along_v)
    unit: Point = normal.Normalized().Coord() if normal.Magnitude() > 1e-12 else _ZERO
    return unit
