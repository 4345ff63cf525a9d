"""Solids of the parts that bend, sewn from their faces, since booleans on hundreds of teeth are slow.

Each is built with a crest of the wave on +X. Only what cones is a spline: the other faces are planes, cylinders
and tori, on which a CAD system's booleans are many times quicker.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from cadquery import Edge, Face, Shape, Solid, Vector, Wire
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepFill import BRepFill
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.gce import gce_MakeCirc
from OCP.gp import gp_Ax1, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Solid, TopoDS_Wire
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.core.profile import Contour, arc, arc_geometry, circle, moved
from geomgen.core.transforms import Points, coordinates, pose
from geomgen.mechanisms.reducers.common.wave.line import Wave, straight
from geomgen.mechanisms.reducers.common.wave.sections import Band, Station
from geomgen.solids.reuse import reused
from geomgen.solids.shapes import placed, wire

_SEWING = 1e-5


@reused
def bent_solid(
    wave: Wave,
    stations: Sequence[Station],
    holes: Sequence[Contour] = (),
    band: Band | None = None,
    lead: float = 0.0,
) -> Shape:
    """A section swept round the wave, in the part's own frame, with the crest `lead` radians ahead of its +X."""
    holes = [moved(hole, turn=-math.degrees(lead)) for hole in holes]
    pieces = [face for start, end in pairwise(stations) for face in _swept(wave, start, end, holes)]
    if heights := [station.z for station in stations if station.drilled]:
        pieces += [_wall(wire(hole, min(heights)), max(heights) - min(heights)) for hole in holes]
    if band:
        arcs = band.arcs(wave, lead).reshape(len(band.heights), -1, 3)
        outlines = [_arc_wire(each, z) for each, z in zip(arcs, band.heights, strict=True)]
        if np.allclose(arcs[0], arcs[-1], rtol=0, atol=1e-9):
            prism = BRepPrimAPI_MakePrism(
                outlines[0].wrapped, gp_Vec(0, 0, band.heights[-1] - band.heights[0])
            )
            flanks, outlines[-1] = [Shape.cast(prism.Shape())], Wire(prism.LastShape())
        else:
            flanks = [_ruled(*pair) for pair in pairwise(outlines)]
        # The flanks and the band's two ends share their edges already, which leaves only the smooth rims to be sewn.
        ends = (outlines[0], stations[-1]), (outlines[-1], stations[0])
        pieces += [*flanks, *(_flat(outline, end.z, [_fibre(wave, end)]) for outline, end in ends)]
    return placed(_sewn(pieces), pose(turn=math.degrees(lead))) if lead else _sewn(pieces)


@reused
def cam_solid(wave: Wave, stations: Sequence[Station], bore: Contour) -> Shape:
    """The outside of a section from its bottom to its top, round a bore of any outline."""
    pieces = [face for start, end in pairwise(stations) for face in _swept(wave, start, end)]
    ends = stations[0], stations[-1]
    pieces += [_flat(_fibre(wave, end), end.z, [wire(bore, end.z)]) for end in ends]
    return _sewn([*pieces, _wall(wire(bore, ends[0].z), ends[1].z - ends[0].z)])


@reused
def toothed_ring(diameter: float, arcs: Points, holes: Sequence[Contour], bottom: float, top: float) -> Shape:
    """A rigid ring round a chain of arcs."""
    inside = [_arc_wire(arcs, bottom), *(wire(hole, bottom) for hole in holes)]
    base = _flat(wire(circle(diameter), bottom), bottom, inside)
    return Shape.cast(BRepPrimAPI_MakePrism(base.wrapped, gp_Vec(0, 0, top - bottom)).Shape())


def _arc_wire(arcs: Points, z: float) -> Wire:
    """A closed anticlockwise chain of arcs (n, 3). Its edges share their vertices, so none has to be searched for."""
    builder, chain = BRep_Builder(), TopoDS_Wire()
    builder.MakeWire(chain)
    starts = [gp_Pnt(point.real, point.imag, z) for point in arcs[:, 0].tolist()]
    corners = [BRepBuilderAPI_MakeVertex(point).Vertex() for point in starts]
    for i, (via, flat) in enumerate(zip(arcs[:, 1].tolist(), straight(arcs), strict=True)):
        following = (i + 1) % len(arcs)
        if flat:
            edge = BRepBuilderAPI_MakeEdge(corners[i], corners[following])
        else:
            round_ = gce_MakeCirc(starts[i], gp_Pnt(via.real, via.imag, z), starts[following]).Value()
            edge = BRepBuilderAPI_MakeEdge(round_, corners[i], corners[following])
        builder.Add(chain, edge.Edge())
    chain.Closed(True)
    return Wire(chain)


def _swept(wave: Wave, start: Station, end: Station, holes: Sequence[Contour] = ()) -> list[Shape]:
    """The faces that one edge of a section sweeps."""
    if not start.radius and not end.radius:
        return []
    if start.z == end.z and end.via is None:
        inner, outer = sorted((start, end), key=lambda station: station.radius)
        inside = [_fibre(wave, inner)] if inner.radius else []
        inside += [wire(hole, end.z) for hole in holes if end.drilled]
        return [_flat(_fibre(wave, outer), end.z, inside)]
    if wave.swing == 0 or start.bend == end.bend == 0:
        return [_turned(start, end, 0j, 1, start.radius, math.tau)]
    if end.via is None and (start.bend, start.radius) != (end.bend, end.radius):
        return [
            _ruled(*(_arc_wire(wave.scaled(each.bend).arcs(each.radius), each.z) for each in (start, end)))
        ]
    if end.via is None:
        return [_wall(_fibre(wave, start), end.z - start.z)]
    faces = []
    for points in coordinates(wave.scaled(start.bend).arcs(start.radius)):
        centre, radius, first, sweep = arc_geometry(arc(*points))
        faces.append(_turned(start, end, complex(*centre), cmath.rect(1, first), radius, sweep))
    return faces


def _turned(
    start: Station, end: Station, centre: complex, outward: complex, radius: float, sweep: float
) -> Shape:
    """An edge of a section, turned about an upright axis that is `radius` behind its start."""

    def at(point: complex) -> Vector:
        place = centre + outward * (radius + point.real - start.radius)
        return Vector(place.real, place.imag, point.imag)

    first, last = at(complex(start.radius, start.z)), at(complex(end.radius, end.z))
    edge = Edge.makeLine(first, last) if end.via is None else Edge.makeThreePointArc(first, at(end.via), last)
    axis = gp_Ax1(gp_Pnt(centre.real, centre.imag, 0), gp_Dir(0, 0, 1))
    return Shape.cast(BRepPrimAPI_MakeRevol(edge.wrapped, axis, sweep).Shape())


def _fibre(wave: Wave, station: Station) -> Wire:
    if wave.swing == 0 or not station.bend:
        return wire(circle(2 * station.radius), station.z)
    return _arc_wire(wave.scaled(station.bend).arcs(station.radius), station.z)


def _ruled(first: Wire, second: Wire) -> Shape:
    return Shape.cast(BRepFill.Shell_s(first.wrapped, second.wrapped))


def _wall(base: Wire, height: float) -> Shape:
    return Shape.cast(BRepPrimAPI_MakePrism(base.wrapped, gp_Vec(0, 0, height)).Shape())


def _flat(outer: Wire, z: float, holes: Sequence[Wire]) -> Face:
    maker = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, z), gp_Dir(0, 0, 1)), outer.wrapped, False)
    for hole in holes:
        maker.Add(TopoDS.Wire(hole.wrapped.Reversed()))
    return Face(maker.Face())


def _sewn(pieces: Sequence[Shape]) -> Shape:
    sewing = BRepBuilderAPI_Sewing(_SEWING)
    for piece in pieces:
        sewing.Add(piece.wrapped)
    sewing.Perform()
    shell = TopExp_Explorer(sewing.SewedShape(), TopAbs_SHELL).Current()
    # Sewing turns all faces the same way, but that may be inward. Each of these parts has a flat top, which shows it.
    flats = [piece for piece in pieces if isinstance(piece, Face) and piece.geomType() == "PLANE"]
    top = max(flats, key=lambda flat: flat.positionAt(0.0, 0.0).z)
    TopExp.MapShapes_s(shell, TopAbs_FACE, faces := TopTools_IndexedMapOfShape())
    sewn_top = Face(faces.FindKey(faces.FindIndex(sewing.Modified(top.wrapped))))
    builder, solid = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(solid)
    builder.Add(solid, shell if sewn_top.normalAt(0.0, 0.0)[0].z > 0 else shell.Reversed())
    return Solid(solid)
