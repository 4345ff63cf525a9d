"""The kernel's test of a solid, without the work that it would do many times over."""

from cadquery import Shape
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepLib import BRepLib
from OCP.Geom import Geom_Plane
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Shape

from geomgen.solids.shapes import pieces_of

# With fewer wires in a flat face, a copy of the solid costs more than it saves.
_MANY_WIRES = 5


def is_valid(solid: Shape) -> bool:
    """As `Shape.isValid`, which projects each edge onto its flat face anew for each pair of that face's wires.

    Here a copy of the solid keeps those same projections.
    """
    shape = solid.wrapped
    if _drilled_faces(shape):
        shape = BRepBuilderAPI_Copy(shape, False).Shape()
        for face in _drilled_faces(shape):
            for edge in pieces_of(face, TopAbs_EDGE):
                BRepLib.BuildPCurveForEdgeOnPlane_s(TopoDS.Edge(edge), face)
    return bool(BRepCheck_Analyzer(shape).IsValid())


def _drilled_faces(shape: TopoDS_Shape) -> list[TopoDS_Face]:
    faces = (TopoDS.Face(each) for each in pieces_of(shape, TopAbs_FACE) if each.NbChildren() >= _MANY_WIRES)
    return [face for face in faces if isinstance(BRep_Tool.Surface_s(face), Geom_Plane)]
