"""A model at one pose as placed meshes with normals and creases: what the picture and the drawing look at."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from geomgen.core.mesh import Indices, Mesh, linked_groups
from geomgen.core.model import Instance, Model, Part
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import IDENTITY, Array, Matrix
from geomgen.export.raster import Flats

# Facets that meet at more than this many degrees make an edge; flatter ones are one curved surface.
CREASE_ANGLE = 28.0
# The cosine between the normals of faces that lie in one plane.
_COPLANAR = 1 - 1e-10

_LEFT_WHOLE = re.compile(
    r"(?:^|[_.])(?:shaft|axle|pin|stud|bolt|screw|nut|washer|key|rivet|dowel|ball|rope)$"
)


class Surface:
    """A mesh with what is needed to shade it and to outline it. The mesh need not be closed."""

    def __init__(self, mesh: Mesh) -> None:
        self.vertices, self.faces = mesh.vertices, mesh.faces
        # Each coordinate is in a row of its own, which numpy works through far quicker.
        corners = np.ascontiguousarray(mesh.vertices.T).take(mesh.faces.T, axis=1)
        (ax, ay, az), (bx, by, bz) = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        self._areas: Array = np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
        normals = _unit(self._areas)
        self.normals = normals.T

        # Side s runs from corner s to the next corner of face s // 3. Sorting pairs the sides of an edge.
        starts, ends = mesh.faces.ravel(), mesh.faces.take([1, 2, 0], axis=1).ravel()
        keys = np.minimum(starts, ends) * len(mesh.vertices) + np.maximum(starts, ends)
        order = np.argsort(keys)
        keys = keys.take(order)
        first = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
        last = np.append(first[1:], len(keys))[: len(first)] - 1
        self._sides: Indices = order.take([first, last])
        self._ends: Indices = np.array([starts, ends])
        # These two are of shape (2, k).
        self.edges: Indices = self._ends.take(self._sides[0], 1)
        self.edge_faces: Indices = self._sides // 3
        self.closed = bool(np.all((last - first) & 1))
        left, right = self.edge_faces
        bent = _dots(normals.take(left, 1), normals.take(right, 1)) < math.cos(math.radians(CREASE_ANGLE))
        proper = normals.any(axis=0)
        self.creased: NDArray[np.bool_] = (bent & proper.take(left) & proper.take(right)) | (first == last)

    @cached_property
    def patches(self) -> Indices:
        """For each face, the number of the smooth region that it lies in."""
        return linked_groups(len(self.faces), *self.edge_faces.compress(~self.creased, 1))

    @cached_property
    def smooth_normals(self) -> tuple[Array, Indices]:
        """Normals (k, 3), and which of them each corner (m, 3) has."""
        sides = self._sides.compress(~self.creased, 1)
        following = np.arange(self.faces.size).reshape(-1, 3).take([1, 2, 0], axis=1).ravel()
        fans = linked_groups(self.faces.size, sides.ravel(), following.take(sides[::-1]).ravel())
        sums = [np.bincount(fans, np.repeat(component, 3)) for component in self._areas]
        return _unit(np.array(sums)).T, fans.reshape(-1, 3)

    @cached_property
    def flats(self) -> tuple[Flats, Indices, Indices]:
        """The smooth regions that are flat, the largest face of each, and the faces of all other regions."""
        patches, sizes, normals = self.patches, _dots(self._areas, self._areas), self.normals.T
        greatest = np.zeros(patches.max(initial=-1) + 1)
        np.maximum.at(greatest, patches, sizes)
        largest = np.zeros(len(greatest), dtype=np.int64)
        candidates = np.flatnonzero(sizes == greatest.take(patches))
        largest[patches.take(candidates)] = candidates
        flat = np.ones(len(largest), dtype=bool)
        flat[patches[_dots(normals, normals.take(largest.take(patches), 1)) < _COPLANAR]] = False
        # Faces that cover each other would cancel. Their common edge runs the same way in both.
        inner = self._sides.compress(~self.creased, 1)
        one, other = self._ends[0].take(inner)
        flat[patches[inner[0, one == other] // 3]] = False
        in_flat = flat.take(patches)
        outer = np.repeat(in_flat, 3)
        outer[inner] = False
        sides = np.flatnonzero(outer)
        owners = (np.cumsum(flat) - 1).take(patches.take(sides // 3))
        flats = Flats(self.faces[largest[flat]].T, self._ends.take(sides, 1), owners)
        return flats, largest[flat], np.flatnonzero(~in_flat)


@dataclass(frozen=True, eq=False)
class Placed:
    """An instance in its shape and its place at one input angle."""

    instance: Instance
    mesh: Mesh
    matrix: Matrix

    @property
    def part(self) -> Part:
        return self.instance.part

    @property
    def surface(self) -> Surface:
        if self.mesh not in _SURFACES:
            _SURFACES[self.mesh] = Surface(self.mesh)
        return _SURFACES[self.mesh]

    def seen(self, view: Matrix) -> Array:
        """The vertices in a view's coordinates, shape (3, n)."""
        matrix = view @ self.matrix
        points: Array = matrix[:3, :3] @ self.mesh.vertices.T
        points += matrix[:3, 3:]
        return points

    @property
    def points(self) -> Array:
        """The vertices in the model's coordinates, shape (3, n). A large machine has too many to keep."""
        return self.seen(IDENTITY)

    def bounds_in(self, view: Matrix) -> Array:
        """The least and the greatest corner in a view's coordinates, shape (2, 3)."""
        matrix = view @ self.matrix
        turned = matrix[:3, :3] @ self.mesh.vertices.T
        bounds: Array = np.array([turned.min(axis=1), turned.max(axis=1)]) + matrix[:3, 3]
        return bounds

    @cached_property
    def bounds(self) -> Array:
        return self.bounds_in(IDENTITY)


_SURFACES: WeakKeyDictionary[Mesh, Surface] = WeakKeyDictionary()


def scene(model: Model, at: float, tolerance: float = EXPORT_MESH_TOLERANCE) -> list[Placed]:
    """Every instance that has a surface, by default on the meshes that the STL export makes too."""
    from geomgen.solids.meshing import instance_mesh

    placed = [
        Placed(instance, instance_mesh(instance, at, tolerance), matrix)
        for instance, matrix in zip(model.instances, model.placements(at), strict=True)
    ]
    return [item for item in placed if len(item.mesh.faces)]


def bounds_of(items: list[Placed]) -> Array:
    """The least and the greatest corner, shape (2, 3)."""
    corners = np.vstack([item.bounds for item in items] or [np.zeros(3)])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def is_left_whole(part: Part) -> bool:
    """Whether drawing practice leaves the part uncut in a section along it: a shaft or a fastener."""
    return part.material is not None and bool(_LEFT_WHOLE.search(part.name))


def _dots(one: Array, other: Array) -> Array:
    """Of vectors of shape (3, n)."""
    dots: Array = np.einsum("ij,ij->j", one, other)
    return dots


def _unit(vectors: Array) -> Array:
    lengths = np.sqrt(_dots(vectors, vectors))
    return vectors / np.where(lengths > 1e-12, lengths, np.inf)
