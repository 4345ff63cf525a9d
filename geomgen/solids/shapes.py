"""Solids from outlines, with true planes, cylinders and cones."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from cadquery import Face, Location, Shape, Solid, Wire
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeVertex
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.Geom import Geom_BSplineCurve, Geom_Circle
from OCP.gp import gp, gp_Ax2, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TColgp import TColgp_Array1OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopAbs import TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Shape, TopoDS_Vertex, TopoDS_Wire
from OCP.TopTools import TopTools_IndexedMapOfShape, TopTools_ListOfShape

from geomgen.core import profile as flat
from geomgen.core.transforms import Matrix, about_x
from geomgen.solids.reuse import reused


@reused
def extrude(outline: flat.Profile | flat.Contour, bottom: float, top: float) -> Shape:
    """A prism between two heights, in either order. Holes in the outline cost far less than cuts."""
    bottom, top = sorted((bottom, top))
    return Solid(
        BRepPrimAPI_MakePrism(face(outline, bottom).wrapped, gp_Vec(0, 0, top - bottom), True).Shape()
    )


def cylinder(diameter: float, bottom: float, top: float, x: float = 0.0, y: float = 0.0) -> Shape:
    return extrude(flat.circle(diameter, x, y), bottom, top)


def tube(diameter: float, bore: float, bottom: float, top: float) -> Shape:
    return extrude(flat.Profile(flat.circle(diameter), (flat.circle(bore),)), bottom, top)


def box(x: tuple[float, float], y: tuple[float, float], z: tuple[float, float]) -> Shape:
    return extrude(flat.rectangle(x[0], y[0], x[1], y[1]), *z)


@reused
def revolve(section: flat.Contour, angle: float = 360.0) -> Shape:
    """A turn about Z, anticlockwise from +X, of a contour whose points are (radius, z)."""
    upright = face(section).wrapped.Moved(location(about_x(90)).wrapped)
    return Solid(BRepPrimAPI_MakeRevol(upright, gp.OZ_s(), math.radians(angle), True).Shape())


def turned(start: float, *steps: tuple[float, float]) -> Shape:
    """A stepped shaft from z = `start`; each step is (diameter, z of its far end)."""
    corners = [(0.0, start)]
    for diameter, end in steps:
        if corners[-1][0] == diameter / 2:
            corners[-1] = (diameter / 2, end)
        else:
            corners += [(diameter / 2, corners[-1][1]), (diameter / 2, end)]
    return revolve(flat.polygon([*corners, (0.0, corners[-1][1])]))


@reused
def cut(solid: Shape, *tools: Shape) -> Shape:
    """What is left of `solid`."""
    return _unwrapped(_boolean(BRepAlgoAPI_Cut(), solid, tools)) if tools else solid


@reused
def fuse(first: Shape, *others: Shape) -> Shape:
    """One solid, without the seams between faces that lie in one surface."""
    return _unwrapped(_boolean(BRepAlgoAPI_Fuse(), first, others).clean()) if others else first


@reused
def common(first: Shape, second: Shape) -> Shape:
    return _unwrapped(_boolean(BRepAlgoAPI_Common(), first, [second]))


@reused
def placed(shape: Shape, matrix: Matrix) -> Shape:
    return type(shape)(shape.wrapped.Moved(location(matrix).wrapped))


def location(matrix: Matrix) -> Location:
    transform = gp_Trsf()
    transform.SetValues(*matrix[:3].ravel().tolist())
    # SetValues finds a scale a rounding error away from 1, and the kernel refuses scaled locations.
    transform.SetScaleFactor(1.0)
    return Location(transform)


def face(outline: flat.Profile | flat.Contour, z: float = 0.0) -> Face:
    profile = outline if isinstance(outline, flat.Profile) else flat.Profile(outline)
    plane = gp_Pln(gp_Pnt(0, 0, z), gp_Dir(0, 0, 1))
    maker = BRepBuilderAPI_MakeFace(plane, wire(profile.outer, z).wrapped, False)
    for hole in profile.holes:
        maker.Add(TopoDS.Wire(wire(hole, z).wrapped.Reversed()))
    return Face(maker.Face())


def wire(contour: Sequence[flat.Edge], z: float = 0.0) -> Wire:
    """A closed contour at a height, running anticlockwise."""
    if _runs_clockwise(contour):
        contour = [flat.Edge(edge.shape, edge.points[::-1]) for edge in reversed(contour)]
    starts = (_start(edge) for edge in contour)
    corners = [BRepBuilderAPI_MakeVertex(gp_Pnt(x, y, z)).Vertex() for x, y in starts]
    # The kernel's own maker of wires would search all the corners for each edge's ends.
    builder, made = BRep_Builder(), TopoDS_Wire()
    builder.MakeWire(made)
    for edge, start, end in zip(contour, corners, corners[1:] + corners[:1], strict=True):
        builder.Add(made, _edge(edge, z, start, end))
    made.Closed(True)
    return Wire(made)


def faces_of(shape: TopoDS_Shape) -> list[Face]:
    return [Face(each) for each in pieces_of(shape, TopAbs_FACE)]


def pieces_of(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> list[TopoDS_Shape]:
    """As CadQuery's `Faces` and the like, each call of which ends in a slow C++ exception."""
    found = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(shape, kind, found)
    return [found.FindKey(number) for number in range(1, found.Extent() + 1)]


def _runs_clockwise(contour: Sequence[flat.Edge]) -> bool:
    if contour[0].shape == "circle":
        return False
    corners = [edge.points[:-1] if edge.shape == "spline" else edge.points[:1] for edge in contour]
    x, y = np.concatenate([*corners, contour[-1].points[-1:]]).T
    twice_area = x[:-1] @ y[1:] - y[:-1] @ x[1:]
    for edge in contour:
        if edge.shape == "arc":
            _, radius, _, sweep = flat.arc_geometry(edge)
            twice_area += radius**2 * (sweep - math.sin(sweep))
    return bool(twice_area < 0)


def _start(edge: flat.Edge) -> tuple[float, float]:
    """A circle starts towards +X, however its outline has been turned."""
    x, y = edge.points[0].tolist()
    return (x + math.dist(*edge.points) if edge.shape == "circle" else x), y


def _edge(edge: flat.Edge, z: float, start: TopoDS_Vertex, end: TopoDS_Vertex) -> TopoDS_Edge:
    if edge.shape == "line":
        return BRepBuilderAPI_MakeEdge(start, end).Edge()
    curve, length = _spline(edge, z) if edge.shape == "spline" else _arc(edge, z)
    return BRepBuilderAPI_MakeEdge(curve, start, end, 0.0, length).Edge()


def _arc(edge: flat.Edge, z: float) -> tuple[Geom_Circle, float]:
    """One about the axis lies exactly on it. Otherwise the kernel draws the edge of a chamfer on it as a spline."""
    centre, radius, first, sweep = flat.arc_geometry(edge)
    x, y = centre.tolist() if math.hypot(*centre) > 1e-9 else (0.0, 0.0)
    frame = gp_Ax2(gp_Pnt(x, y, z), gp_Dir(0, 0, sweep), gp_Dir(math.cos(first), math.sin(first), 0))
    return Geom_Circle(frame, radius), abs(sweep)


def _spline(edge: flat.Edge, z: float) -> tuple[Geom_BSplineCurve, float]:
    curve = flat.spline_curve(edge)
    controls, distinct = curve.controls, curve.knots.tolist()
    poles = TColgp_Array1OfPnt(1, len(controls))
    for i, point in enumerate(controls, 1):
        poles.SetValue(i, gp_Pnt(point.real, point.imag, z))
    knots, repeats = TColStd_Array1OfReal(1, len(distinct)), TColStd_Array1OfInteger(1, len(distinct))
    for i, knot in enumerate(distinct, 1):
        knots.SetValue(i, knot)
    repeats.Init(1)
    for i in (1, len(distinct)):
        repeats.SetValue(i, curve.degree + 1)
    return Geom_BSplineCurve(poles, knots, repeats, curve.degree), distinct[-1]


def _boolean(operation: Any, shape: Shape, tools: Sequence[Shape]) -> Shape:
    first, second = TopTools_ListOfShape(), TopTools_ListOfShape()
    first.Append(shape.wrapped)
    for tool in tools:
        second.Append(tool.wrapped)
    operation.SetArguments(first)
    operation.SetTools(second)
    operation.SetRunParallel(True)
    # The shapes may be used again, so they must stay as they are.
    operation.SetNonDestructive(True)
    # These take a quarter of the time. No solid here is inside out, and nothing asks where a face came from.
    operation.SetCheckInverted(False)
    operation.SetToFillHistory(False)
    operation.Build()
    return Shape.cast(operation.Shape())


def _unwrapped(shape: Shape) -> Shape:
    solids = pieces_of(shape.wrapped, TopAbs_SOLID)
    return Solid(solids[0]) if len(solids) == 1 else shape
