"""Watertight meshes of solids, at an absolute tolerance."""

import math
from functools import partial
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np
from cadquery import Face, Shape
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Pnt
from OCP.Poly import Poly_Triangle
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideAngle
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location

from geomgen.core.errors import GeomgenError
from geomgen.core.mesh import Mesh, joined, linked_groups, near_points, without_slivers
from geomgen.core.model import Instance, Part, Vector
from geomgen.core.progress import may_stop
from geomgen.core.reuse import Key, kept, key_of
from geomgen.core.tolerances import SAME_POINT
from geomgen.solids.boundary import FACET_ANGLE
from geomgen.solids.own_meshes import own_mesh
from geomgen.solids.refining import refined
from geomgen.solids.ruled_meshing import ruled_mesh

# The memory for each triangle of a mesh, with the normals and edges that a picture of it keeps.
_FACE_BYTES = 250

_MESHES: WeakKeyDictionary[Part, dict[float, Mesh]] = WeakKeyDictionary()


class UnmeshableFace(GeomgenError):
    """A face that has no mesh within the tolerance.

    `point` is on it, in the part's own coordinates. `rest` is all that could be meshed, which is good for showing.
    """

    def __init__(self, name: str, tolerance: float, point: Vector, rest: Mesh | None = None) -> None:
        super().__init__(f"The CAD kernel could not mesh a face of {name} to within {tolerance:g} mm.")
        self.name, self.tolerance, self.point, self.rest = name, tolerance, point, rest or joined([])

    def __reduce__(self) -> tuple[type, tuple[str, float, Vector, Mesh]]:
        return type(self), (self.name, self.tolerance, self.point, self.rest)


def part_mesh(part: Part, tolerance: float) -> Mesh:
    """A part's mesh in its own coordinates, made once for each tolerance."""
    if isinstance(part.shape, Mesh):
        return part.shape
    made = _MESHES.setdefault(part, {})
    if tolerance not in made:
        make = partial(mesh_solid, part.shape, tolerance, part.name)
        made[tolerance] = kept(mesh_key(part.shape, tolerance), make, mesh_bytes)
    return made[tolerance]


def mesh_key(shape: Shape, tolerance: float) -> Key | None:
    return key_of("mesh", shape, tolerance)


def mesh_bytes(mesh: Mesh) -> int:
    return _FACE_BYTES * len(mesh.faces)


def shown_mesh(part: Part, tolerance: float) -> Mesh:
    """A part's mesh for a picture or an exported file. A user's part may lack a face, which the check reports."""
    try:
        return part_mesh(part, tolerance)
    except UnmeshableFace as error:
        if part.material is not None:
            raise
        return error.rest


def instance_mesh(instance: Instance, angle: float, tolerance: float) -> Mesh:
    """An instance's mesh to show, before it is placed, in its shape at an input angle."""
    return instance.flex.mesh_at(angle, tolerance) if instance.flex else shown_mesh(instance.part, tolerance)


def best_mesh(shape: Shape, tolerance: float) -> Mesh:
    """The mesh of a shape, without any face that will not mesh."""
    try:
        return mesh_solid(shape, tolerance)
    except UnmeshableFace as error:
        return error.rest


def mesh_solid(shape: Shape, tolerance: float, name: str = "a solid") -> Mesh:
    """Triangles that stay within `tolerance` mm of the surface."""
    may_stop()
    if mesh := own_mesh(shape, tolerance) or ruled_mesh(shape, tolerance, domes=True):
        return mesh
    mesh, failed = _kernel_mesh(shape, tolerance)
    if failed is None:
        return mesh
    for remedy in (halved, _healed):
        try:
            other, still_failed = _kernel_mesh(remedy(shape.copy(mesh=False)), tolerance)
        except Exception:  # The kernel's errors have no common class.
            continue
        # A remedy that drops the face would hide it from the check.
        if still_failed is None and (other.is_closed or not shape.Solids()):
            return other
    on_it = failed.Vertices()[0] if failed.Vertices() else failed
    raise UnmeshableFace(name, tolerance, on_it.Center().toTuple(), mesh)


def halved(shape: Shape, widest: float = math.pi) -> Shape:
    """The mesher fails on some faces that go all the way round, such as countersinks from Fusion."""
    divider = ShapeUpgrade_ShapeDivideAngle(widest, shape.wrapped)
    divider.Perform()
    return Shape.cast(divider.Result())


def _healed(shape: Shape) -> Shape:
    return halved(shape.fix(), math.pi / 3).fix()


def _kernel_mesh(shape: Shape, tolerance: float) -> tuple[Mesh, Face | None]:
    """The best that the kernel can do, and the first face that is missing or not within the tolerance."""
    # The mesher stores its triangles on the shape and reuses finer ones, so it gets a copy.
    shape = shape.copy(mesh=False)
    # Shape.tessellate is no use here: its tolerance is relative to each edge's size.
    BRepMesh_IncrementalMesh(shape.wrapped, tolerance, False, FACET_ANGLE, False)
    meshes, failed = [], None
    for face in shape.Faces():
        rough = stored_mesh(face)
        fine = rough and refined(rough, BRepAdaptor_Surface(face.wrapped), tolerance)
        if fine is None and failed is None:
            failed = face
        if mesh := fine or rough:
            meshes.append(mesh)
    return welded(joined(meshes)) if meshes else joined([]), failed


def stored_mesh(face: Face) -> Mesh | None:
    """The triangles that the kernel keeps on a face, if it has any."""
    place = TopLoc_Location()
    facets = BRep_Tool.Triangulation_s(face.wrapped, place)
    if facets is None or not facets.NbTriangles():
        return None
    triangles = map(Poly_Triangle.Get, map(facets.Triangle, range(1, facets.NbTriangles() + 1)))
    corners = np.fromiter(chain.from_iterable(triangles), np.int64).reshape(-1, 3) - 1
    nodes = map(facets.Node, range(1, facets.NbNodes() + 1))
    if not place.IsIdentity():
        transform = place.Transformation()
        nodes = (node.Transformed(transform) for node in nodes)  # type: ignore[assignment]
    inside_out = face.wrapped.Orientation() == TopAbs_REVERSED
    points = np.fromiter(chain.from_iterable(map(gp_Pnt.Coord, nodes)), float).reshape(-1, 3)
    return Mesh(points, corners[:, ::-1] if inside_out else corners)


def welded(mesh: Mesh) -> Mesh:
    """Each face comes with its own copy of the points on its edges."""
    groups = linked_groups(len(mesh.vertices), *near_points(mesh.vertices, SAME_POINT))
    _, first = np.unique(groups, return_index=True)
    return Mesh(mesh.vertices[first], without_slivers(groups[mesh.faces]))
