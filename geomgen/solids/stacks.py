"""Solids that are stacks of prisms along Z, put together face by face. That is many times quicker than booleans.

Where two layers meet, their contours must be either identical or clear of each other: one may lie inside
another, but none may cross or touch.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from cadquery import Face, Shape, Solid, Vertex, Wire
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_VERTEX, TopAbs_WIRE
from OCP.TopoDS import TopoDS, TopoDS_Shell, TopoDS_Solid

from geomgen.core.profile import Contour, Profile, circle, sampled
from geomgen.core.tolerances import SAME_POINT
from geomgen.solids.reuse import reused
from geomgen.solids.shapes import cut, faces_of, fuse, pieces_of, wire

# The rim of a core stays this far from all contours and tools, in mm. Contours are sampled far more finely.
_CORE_MARGIN, _SAMPLING = 0.04, 0.002

# A contour's points, and whether it is a hole.
_Name = tuple[bytes, bool]


class Walls(NamedTuple):
    """Faces that look outwards, between two anticlockwise wires made of their own edges."""

    faces: Sequence[Face]
    bottom: Wire
    top: Wire


class Layer(NamedTuple):
    """Regions that rise from the layer below to `top`. `walls` stand in for those of the first outer contour."""

    regions: Sequence[Profile]
    top: float
    walls: Walls | None = None


class _Rim(NamedTuple):
    """Where a wall ends, with the side of that height on which the material just inside it lies."""

    outline: np.ndarray
    wire: Wire
    material_below: bool


@reused
def stack(bottom: float, layers: Sequence[Layer]) -> Shape:
    """One solid from layers in rising order. Each must share some area with the next."""
    return _solid(_faces(bottom, layers, _outlines(layers), {}))


@reused
def cut_stack(
    bottom: float, layers: Sequence[Layer], tools: Sequence[Shape], reach: float, fused: Sequence[Shape] = ()
) -> Shape:
    """A `stack` with some solids `fused` on, less some tools. Beside the stack, all stay within `reach` of the Z axis.

    A boolean takes as long as the solid has faces. So a round core is cut by itself, and then set into the rest.
    """
    outlines = _outlines(layers)
    radii = {name: _radii(outline) for name, outline in outlines.items()}
    radius = reach + _CORE_MARGIN
    for least, most in sorted(radii.values()):
        if least < radius + _CORE_MARGIN:
            radius = max(radius, most + _CORE_MARGIN)
    far = {name: outline for name, outline in outlines.items() if radii[name][0] > radius}
    if not far:
        return cut(fuse(_solid(_faces(bottom, layers, outlines, {})), *fused), *tools)
    rim = circle(2 * radius)
    core = cut(fuse(stack(bottom, [_core_of(layer, far, rim) for layer in layers]), *fused), *tools)
    heights = np.array([bottom, *(layer.top for layer in layers)])
    kept, holes = [], dict[int, list[Wire]]()
    for face in faces_of(core.wrapped):
        wires = [Wire(each) for each in pieces_of(face.wrapped.Oriented(TopAbs_FORWARD), TopAbs_WIRE)]
        inner = [each for each in wires if not _is_rim(each, radius)]
        if len(inner) == len(wires):
            kept.append(face)
        elif face.geomType() == "PLANE":
            # A face that was merged with one of a fused solid may have that one's plane, which may look down.
            if face._geomAdaptor().Pln().Coefficients()[2] < 0:
                inner = [Wire(each.wrapped.Reversed()) for each in inner]
            holes[int(np.abs(heights - _corner(wires[0]).Z).argmin())] = inner
    return _solid([*_faces(bottom, layers, far, holes), *kept])


def _core_of(layer: Layer, far: Mapping[_Name, np.ndarray], rim: Contour) -> Layer:
    """What a layer has within a rim, outside which the `far` contours lie."""
    regions = []
    for region in layer.regions:
        names = _name(region.outer, False), *(_name(hole, True) for hole in region.holes)
        if names[0] not in far:
            regions.append(region)
        elif sum(_encloses(far[name], np.zeros(2)) for name in names if name in far) == 1:
            near = (hole for hole, name in zip(region.holes, names[1:], strict=True) if name not in far)
            regions.append(Profile(rim, tuple(near)))
    return Layer(regions, layer.top, layer.walls if regions and regions[0] is layer.regions[0] else None)


def _corner(loop: Wire) -> Vertex:
    return Vertex(pieces_of(loop.wrapped, TopAbs_VERTEX)[0])


def _is_rim(loop: Wire, radius: float) -> bool:
    x, y, _ = _corner(loop).toTuple()
    return bool(abs(np.hypot(x, y) - radius) < SAME_POINT)


def _radii(outline: np.ndarray) -> tuple[float, float]:
    """The least and the greatest distance of a polygon's sides from the axis."""
    least = shapely.distance(shapely.LinearRing(outline), shapely.Point(0, 0))
    return float(least), float(np.hypot(*outline.T).max())


def _outlines(layers: Sequence[Layer]) -> dict[_Name, np.ndarray]:
    contours = {name: contour for layer in layers for name, (contour, _) in _contours(layer).items()}
    return {name: sampled(contour, _SAMPLING) for name, contour in contours.items()}


def _faces(
    bottom: float,
    layers: Sequence[Layer],
    outlines: Mapping[_Name, np.ndarray],
    core_holes: Mapping[int, Sequence[Wire]],
) -> list[Face]:
    """Of the contours that have `outlines`. `core_holes` go in the flat faces on the axis, by their levels."""
    heights = [bottom, *(layer.top for layer in layers)]
    contours = [_contours(layer) for layer in layers]
    rims: list[list[_Rim]] = [[] for _ in heights]
    faces = []
    for name, (contour, is_hole) in {
        name: found for layer in contours for name, found in layer.items()
    }.items():
        if (outline := outlines.get(name)) is None:
            continue
        for present, run in groupby(
            range(len(layers)), key=[name in layer for layer in contours].__getitem__
        ):
            if not present:
                continue
            indices = list(run)
            first, last = indices[0], indices[-1] + 1
            own = layers[first].walls if contour is layers[first].regions[0].outer else None
            walls = own or prism_walls(contour, heights[first], heights[last])
            faces += [Face(face.wrapped.Reversed()) if is_hole else face for face in walls.faces]
            rims[first].append(_Rim(outline, walls.bottom, is_hole))
            rims[last].append(_Rim(outline, walls.top, not is_hole))
    for level, height in enumerate(heights):
        faces += _flat_faces(rims[level], height, core_holes.get(level, ()))
    return faces


def _solid(faces: Iterable[Face]) -> Solid:
    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face.wrapped)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return Solid(solid)


def prism_walls(contour: Contour, bottom: float, top: float) -> Walls:
    prism = BRepPrimAPI_MakePrism(wire(contour, bottom).wrapped, gp_Vec(0, 0, top - bottom))
    # Swept from a wire, the faces of an anticlockwise contour look inwards.
    return Walls(faces_of(prism.Shape().Reversed()), Wire(prism.FirstShape()), Wire(prism.LastShape()))


def _contours(layer: Layer) -> Mapping[_Name, tuple[Contour, bool]]:
    """Each contour and whether it is a hole, under a name that identical ones share."""
    found = [
        (contour, i > 0)
        for region in layer.regions
        for i, contour in enumerate((region.outer, *region.holes))
    ]
    return {_name(contour, hole): (contour, hole) for contour, hole in found}


def _name(contour: Contour, is_hole: bool) -> _Name:
    return b"".join(edge.points.tobytes() for edge in contour), is_hole


def _flat_faces(rims: Sequence[_Rim], height: float, core_holes: Sequence[Wire]) -> list[Face]:
    """A rim inside an even number of others bounds a face, and the rims directly inside it are its holes."""
    outlines = [rim.outline for rim in rims]
    boxes = np.array([[*outline.min(axis=0), *outline.max(axis=0)] for outline in outlines]).reshape(-1, 4)
    starts = np.array([outline[0] for outline in outlines]).reshape(-1, 1, 2)
    inside: np.ndarray = np.all((boxes[:, :2] <= starts) & (starts <= boxes[:, 2:]), axis=-1)
    for a, b in np.argwhere(inside).tolist():
        inside[a, b] = a != b and _encloses(outlines[b], outlines[a][0])
    depths = inside.sum(axis=-1)
    plane = gp_Pln(gp_Pnt(0, 0, height), gp_Dir(0, 0, 1))
    round_core = [i for i, outline in enumerate(outlines) if core_holes and _encloses(outline, np.zeros(2))]
    innermost = max(round_core, key=depths.__getitem__, default=None)
    faces = []
    for i, rim in enumerate(rims):
        if depths[i] % 2 == 0:
            maker = BRepBuilderAPI_MakeFace(plane, rim.wire.wrapped, False)
            for j in np.flatnonzero(inside[:, i] & (depths == depths[i] + 1)).tolist():
                maker.Add(TopoDS.Wire(rims[j].wire.wrapped.Reversed()))
            for hole in core_holes if i == innermost else ():
                maker.Add(hole.wrapped)
            faces.append(Face(maker.Face() if rim.material_below else maker.Face().Reversed()))
    return faces


def _encloses(polygon: np.ndarray, point: np.ndarray) -> bool:
    return bool(shapely.contains_xy(shapely.polygons(polygon), *point))
