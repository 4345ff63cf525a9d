"""A mesh with what the tests need of it, each made when it is first asked for."""

from functools import cached_property

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import Array
from geomgen.interference.spatial.box_tree import BoxTree, Indices, tree_order
from geomgen.interference.spatial.envelope import Envelope, envelope_of
from geomgen.interference.spatial.triangles import cross, dot, normals

# A core lies this share of the tolerance under its surface. Two such skins are thicker than the overlap that
# facets make in a true fit, and thinner than the tolerance, even at a corner.
_SKIN_SHARE = 0.3

# About so many triangles stand for all in an estimate.
_SAMPLED = 200


class NotSolidError(Exception):
    """A mesh does not enclose a volume."""


class Surface:
    """`like` is a surface with the same faces in a shape near this one, whose tree serves again."""

    def __init__(self, mesh: Mesh, tolerance: float, like: "Surface | None" = None) -> None:
        self.mesh, self.tolerance, self._like = mesh, tolerance, like

    @cached_property
    def bounds(self) -> Array:
        return np.array([self.points.min(axis=1), self.points.max(axis=1)])

    @cached_property
    def points(self) -> Array:
        return np.ascontiguousarray(self.mesh.vertices.T)

    @cached_property
    def triangles(self) -> Array:
        return self.points.take(self.mesh.faces.T, axis=1)

    @cached_property
    def normals(self) -> Array:
        return normals(self.triangles)

    @cached_property
    def ordered_faces(self) -> Indices:
        if self._like:
            return self._like.ordered_faces
        return np.ascontiguousarray(self.mesh.faces[tree_order(self.triangles)].T)

    @cached_property
    def tree(self) -> BoxTree:
        return BoxTree(self.points.take(self.ordered_faces, axis=1))

    def swelling(self, turn: Array) -> float:
        """By how much a turn (3, 3) makes the area of a triangle's box grow, on average."""
        sample, area = self._sample
        return max(_mean_box_area((turn @ sample.reshape(3, -1)).reshape(sample.shape)) - area, 0.0)

    @cached_property
    def _sample(self) -> tuple[Array, float]:
        triangles = self.points.take(self.mesh.faces[:: len(self.mesh.faces) // _SAMPLED | 1].T, axis=1)
        return triangles, _mean_box_area(triangles)

    @cached_property
    def solid(self) -> Manifold:
        return manifold(self.mesh)

    def forget_solids(self) -> None:
        """They take more memory than all else, and are made again if they are asked for."""
        for name in ("solid", "core"):
            vars(self).pop(name, None)

    @cached_property
    def thickness(self) -> float:
        """The mean thickness: that of a plate with the same volume and area."""
        a, b, c = (self.triangles - self.bounds[0][:, None, None]).transpose(1, 0, 2)
        across = cross(b - a, c - a)
        return float(2 * dot(a, across).sum() / (3 * np.sqrt(dot(across, across)).sum()))

    @cached_property
    def core(self) -> Manifold:
        """The solid less a thin skin. Cores meet only where the solids do more than touch."""
        return manifold(Mesh(self.core_points.T, self.mesh.faces))

    @cached_property
    def core_points(self) -> Array:
        return self.points - self._skin * self._outward()

    @cached_property
    def envelope(self) -> Envelope | None:
        """Only of a part that is as wide every way from its Z axis, as a turned part is."""
        if np.ptp(self.bounds[:, :2] * [[-1], [1]]) > self.tolerance:
            return None
        return envelope_of(self.points, self.mesh.faces.T)

    @cached_property
    def core_envelope(self) -> Envelope | None:
        """Less two skins, so that it serves against another part's whole solid as the core does against its core."""
        return self.envelope and self.envelope.grown(-2 * self._skin)

    @property
    def _skin(self) -> float:
        return min(_SKIN_SHARE * self.tolerance, self.thickness / 4)

    def _outward(self) -> Array:
        """For each vertex, the move that best lifts all of its faces by one unit."""
        corners, count = self.mesh.faces.T.ravel(), len(self.mesh.vertices)
        edges = self.triangles[:, [1, 2, 0]] - self.triangles
        edges /= np.sqrt(dot(edges, edges)) + 1e-30
        angles = np.arccos(np.clip(-dot(edges, edges[:, [2, 0, 1]]), -1, 1))
        # A sliver counts for something, since it may be all that a vertex has of a face.
        weighted = (np.sqrt(angles) * self.normals[:, None]).reshape(3, -1)
        plain = np.tile(self.normals, 3)
        sums = np.array([np.bincount(corners, row, count) for row in weighted])
        squares = np.empty((3, 3, count))
        for i in range(3):
            for j in range(i + 1):
                squares[i, j] = squares[j, i] = np.bincount(corners, weighted[i] * plain[j], count)
        squares += (0.01 * np.trace(squares) + 1e-12) * np.eye(3)[:, :, None]
        inverse = np.array([cross(squares[i - 2], squares[i - 1]) for i in range(3)])
        moves = (inverse * sums).sum(axis=1) / dot(inverse[0], squares[0])
        capped: Array = moves * np.minimum(1, 1.8 / np.sqrt(dot(moves, moves) + 1e-30))
        return capped


def _mean_box_area(triangles: Array) -> float:
    x, y, z = triangles.max(axis=1) - triangles.min(axis=1)
    return float(x @ y + z @ (x + y)) / len(x)


def manifold(mesh: Mesh) -> Manifold:
    vertices = np.ascontiguousarray(mesh.vertices, dtype=np.float64)
    try:
        solid = Manifold(Mesh64(vertices, np.ascontiguousarray(mesh.faces, dtype=np.uint64)))
    except ManifoldError:
        raise NotSolidError from None
    if solid.is_empty():
        raise NotSolidError
    return solid


def mesh_of(solid: Manifold) -> Mesh:
    made = solid.to_mesh64()
    return Mesh(np.array(made.vert_properties[:, :3]), np.array(made.tri_verts, dtype=np.int64))
