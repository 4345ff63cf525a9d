"""Watertight meshes of solids, at an absolute tolerance."""

from weakref import WeakKeyDictionary

import numpy as np
from cadquery import Shape
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from scipy.spatial import cKDTree

from geomgen.core.errors import GeomgenError
from geomgen.core.mesh import Mesh, linked_groups, without_slivers
from geomgen.core.model import Instance, Part
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import Array
from geomgen.solids.ruled_meshing import FACET_ANGLE, ruled_mesh

_Point = tuple[float, float, float]

_MOST_TRIES = 4

_MESHES: WeakKeyDictionary[Part, dict[float, Mesh]] = WeakKeyDictionary()


def part_mesh(part: Part, tolerance: float) -> Mesh:
    """A part's mesh in its own coordinates, made once for each tolerance."""
    if isinstance(part.shape, Mesh):
        return part.shape
    made = _MESHES.setdefault(part, {})
    if tolerance not in made:
        made[tolerance] = mesh_solid(part.shape, tolerance, part.name)
    return made[tolerance]


def instance_mesh(instance: Instance, angle: float, tolerance: float) -> Mesh:
    """An instance's mesh before it is placed, in its shape at an input angle."""
    return instance.flex.mesh_at(angle, tolerance) if instance.flex else part_mesh(instance.part, tolerance)


def mesh_solid(shape: Shape, tolerance: float, name: str = "a solid") -> Mesh:
    """Triangles that stay within `tolerance` mm of the surface."""
    if ruled := ruled_mesh(shape, tolerance):
        return ruled
    asked = tolerance
    for _ in range(_MOST_TRIES):
        mesh, stray = _kernel_mesh(shape, asked, name)
        if stray <= tolerance:
            return mesh
        asked *= 0.95 * tolerance / stray
    raise GeomgenError(f"The CAD kernel could not mesh {name} to within {tolerance:g} mm.")


def _kernel_mesh(shape: Shape, tolerance: float, name: str) -> tuple[Mesh, float]:
    """With how far it strays from its spheres and tori: on those the kernel may be off by twice what it is asked."""
    # The mesher stores its triangles on the shape and reuses finer ones, so it gets a copy.
    shape = shape.copy(mesh=False)
    # Shape.tessellate is no use here: its tolerance is relative to each edge's size.
    BRepMesh_IncrementalMesh(shape.wrapped, tolerance, False, FACET_ANGLE, False)
    points: list[_Point] = []
    triangles, stray = [], 0.0
    for face in shape.Faces():
        place = TopLoc_Location()
        facets = BRep_Tool.Triangulation_s(face.wrapped, place)
        if facets is None:
            raise GeomgenError(f"The CAD kernel could not mesh a face of {name}.")
        corners = np.array([facets.Triangle(i).Get() for i in range(1, facets.NbTriangles() + 1)])
        if face.wrapped.Orientation() == TopAbs_REVERSED:
            corners = corners[:, ::-1]
        triangles.append(corners + (len(points) - 1))
        nodes = map(facets.Node, range(1, facets.NbNodes() + 1))
        if not place.IsIdentity():
            transform = place.Transformation()
            nodes = (node.Transformed(transform) for node in nodes)  # type: ignore[assignment]
        own = [node.Coord() for node in nodes]
        stray = max(stray, _stray(BRepAdaptor_Surface(face.wrapped), own, corners - 1))
        points += own
    return _welded(Mesh(np.array(points), np.vstack(triangles))), stray


def _stray(surface: BRepAdaptor_Surface, points: list[_Point], corners: NDArray[np.int64]) -> float:
    """Of a face's triangles from a sphere or a torus, at their middles and those of their sides."""
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Sphere:
        frame, ring, radius = surface.Sphere().Position(), 0.0, surface.Sphere().Radius()
    elif surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Torus:
        torus = surface.Torus()
        frame, ring, radius = torus.Position(), torus.MajorRadius(), torus.MinorRadius()
    else:
        return 0.0

    def farthest(places: Array) -> float:
        places = places - frame.Location().Coord()
        along = places @ frame.Direction().Coord()
        across = np.linalg.norm(places - np.outer(along, frame.Direction().Coord()), axis=1)
        # A torus that is fatter than its ring has an inner side too, beyond its axis.
        return float(
            np.min([np.abs(np.hypot(across + sign * ring, along) - radius) for sign in (-1, 1)], 0).max()
        )

    nodes = np.array(points)
    triangles = nodes[corners]
    sides = (triangles + np.roll(triangles, 1, axis=1)).reshape(-1, 3) / 2
    # In a user's file an edge may lie off its face, and no finer mesh would mend that.
    return farthest(np.vstack([sides, triangles.mean(axis=1)])) - farthest(nodes)


def _welded(mesh: Mesh) -> Mesh:
    """Each face comes with its own copy of the points on its edges."""
    twins = cKDTree(mesh.vertices).query_pairs(SAME_POINT, output_type="ndarray")
    groups = linked_groups(len(mesh.vertices), *twins.T)
    _, first = np.unique(groups, return_index=True)
    return Mesh(mesh.vertices[first], without_slivers(groups[mesh.faces]))
