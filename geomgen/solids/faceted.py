"""A solid from a mesh, for the STEP file of a layout that holds a user's mesh."""

import numpy as np
from cadquery import Shape
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeShapeOnMesh
from OCP.gp import gp_Pnt
from OCP.Poly import Poly_Triangle, Poly_Triangulation
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from geomgen.core.mesh import Mesh, linked_groups


def faceted_solid(mesh: Mesh) -> Shape:
    """A flat face for each triangle, and a shell for the outside and for each cavity."""
    shells = linked_groups(len(mesh.vertices), mesh.faces.ravel(), np.roll(mesh.faces, 1, axis=1).ravel())
    builder, solid = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(solid)
    for shell in np.unique(shells[mesh.faces[:, 0]]):
        builder.Add(solid, _shell(Mesh(mesh.vertices, mesh.faces[shells[mesh.faces[:, 0]] == shell])))
    return Shape.cast(solid)


def _shell(mesh: Mesh) -> TopoDS_Shell:
    facets = Poly_Triangulation(len(mesh.vertices), len(mesh.faces), False)
    for i, point in enumerate(mesh.vertices.tolist(), 1):
        facets.SetNode(i, gp_Pnt(*point))
    for i, corners in enumerate((mesh.faces + 1).tolist(), 1):
        facets.SetTriangle(i, Poly_Triangle(*corners))
    maker = BRepBuilderAPI_MakeShapeOnMesh(facets)
    maker.Build()
    builder, shell = BRep_Builder(), TopoDS_Shell()
    builder.MakeShell(shell)
    for face in Shape.cast(maker.Shape()).Faces():
        builder.Add(shell, face.wrapped)
    shell.Closed(True)
    return shell
