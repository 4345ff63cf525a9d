"""The kernel's test of a solid, without the work that it would do many times over."""

from cadquery import Shape
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepCheck import (
    BRepCheck_Analyzer,
    BRepCheck_Face,
    BRepCheck_NoError,
    BRepCheck_Shell,
    BRepCheck_Wire,
)
from OCP.BRepLib import BRepLib
from OCP.Geom import Geom_Plane
from OCP.gp import gp_Trsf
from OCP.ShapeAnalysis import ShapeAnalysis_Shell
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_FORWARD, TopAbs_SOLID, TopAbs_WIRE
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Edge, TopoDS_Face, TopoDS_Iterator, TopoDS_Shape

from geomgen.solids.shapes import pieces_of

# With fewer wires in a flat face, a copy of the solid costs more than it saves.
_MANY_WIRES = 5

# A flat face is toothed if one of its wires has more edges than this.
_MANY_EDGES = 200


def is_valid(solid: Shape) -> bool:
    """As `Shape.isValid`, which projects each edge onto its flat face anew for each pair of that face's wires.

    Here a copy of the solid keeps those same projections.
    """
    shape, flats = solid.wrapped, _flat_faces(solid.wrapped)
    if any(face.NbChildren() >= _MANY_WIRES for face in flats):
        flats = _flat_faces(shape := BRepBuilderAPI_Copy(shape, False).Shape())
        for face in (face for face in flats if face.NbChildren() >= _MANY_WIRES):
            for edge in pieces_of(face, TopAbs_EDGE):
                BRepLib.BuildPCurveForEdgeOnPlane_s(TopoDS.Edge(edge), face)
    toothed = [
        face
        for face in flats
        if any(wire.NbChildren() > _MANY_EDGES for wire in pieces_of(face, TopAbs_WIRE))
    ]
    # A solid that fails the quick way may only have wider tolerances, so the analyser has the last word.
    return bool(toothed and _is_valid_in_steps(shape, toothed)) or bool(BRepCheck_Analyzer(shape).IsValid())


def _is_valid_in_steps(solid: TopoDS_Shape, toothed: list[TopoDS_Face]) -> bool:
    """The kernel's tests one by one. Its analyser searches a whole face for each of that face's edges and vertices."""
    if solid.ShapeType() != TopAbs_SOLID or solid.NbChildren() != 1:
        return False
    shell = TopoDS_Iterator(solid).Value()
    builder, others = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(others)
    for face in pieces_of(shell, TopAbs_FACE):
        if not any(map(face.IsSame, toothed)):
            builder.Add(others, face)
    return (
        # The edges and vertices of the toothed faces are tested with the others.
        len(pieces_of(others, TopAbs_EDGE)) == len(pieces_of(shell, TopAbs_EDGE))
        and BRepCheck_Shell(TopoDS.Shell(shell)).Closed() == BRepCheck_NoError
        and not ShapeAnalysis_Shell().CheckOrientedShells(shell)
        and BRepCheck_Analyzer(others).IsValid()
        and all(map(_is_sound_flat, toothed))
    )


def _is_sound_flat(face: TopoDS_Face) -> bool:
    """Whether its edges lie in its plane, and its wires are closed, cross nothing and are rightly nested."""
    face = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
    to_plane, box = gp_Trsf(), Bnd_Box()
    to_plane.SetTransformation(BRepAdaptor_Surface(face, False).Plane().Position())
    wires = [TopoDS.Wire(wire) for wire in pieces_of(face, TopAbs_WIRE)]
    for wire in wires:
        BRepBndLib.AddOptimal_s(wire.Moved(TopLoc_Location(to_plane)), box, False, False)
    # The box is itself wider by the least tolerance.
    if max(-box.CornerMin().Z(), box.CornerMax().Z()) > 2 * BRep_Tool.Tolerance_s(face):
        return False
    return BRepCheck_Face(face).OrientationOfWires() == BRepCheck_NoError and all(
        test.Closed() == test.Orientation(face) == test.Closed2d(face) == BRepCheck_NoError
        and test.SelfIntersect(face, TopoDS_Edge(), TopoDS_Edge()) == BRepCheck_NoError
        for test in map(BRepCheck_Wire, wires)
    )


def _flat_faces(shape: TopoDS_Shape) -> list[TopoDS_Face]:
    faces = map(TopoDS.Face, pieces_of(shape, TopAbs_FACE))
    return [face for face in faces if isinstance(BRep_Tool.Surface_s(face), Geom_Plane)]
