"""Triangle meshes as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geomgen.core.transforms import Array, Matrix, apply

Indices = NDArray[np.int64]

# One triangle of a binary STL file.
STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed surface: vertices (n, 3) in mm, and faces (m, 3) that run anticlockwise seen from outside."""

    vertices: Array
    faces: Indices

    @property
    def volume(self) -> float:
        if not len(self.faces):
            return 0.0
        a, b, c = (self.vertices - self.vertices.mean(axis=0))[self.faces].transpose(1, 0, 2)
        return float(np.einsum("ij,ij->", a, np.cross(b, c)) / 6)

    @property
    def bounds(self) -> Array:
        """The least and the greatest corner, shape (2, 3)."""
        return np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])

    @property
    def is_closed(self) -> bool:
        """Whether each side of a face is matched by one that runs the other way."""
        count = len(self.vertices)
        # Short numbers sort twice as quickly.
        starts: NDArray[np.integer] = self.faces.T.astype(
            np.uint32 if count <= 2**16 else np.int64, order="C"
        )
        ends = starts[[1, 2, 0]]
        return bool((np.sort(starts * count + ends, None) == np.sort(ends * count + starts, None)).all())

    def placed(self, matrix: Matrix) -> "Mesh":
        return Mesh(apply(matrix, self.vertices), self.faces)


def joined(meshes: Sequence[Mesh]) -> Mesh:
    """Several meshes as one, with nothing merged."""
    meshes = [Mesh(np.empty((0, 3)), np.empty((0, 3), np.int64)), *meshes]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    faces = np.vstack([mesh.faces + start for mesh, start in zip(meshes, starts, strict=True)])
    return Mesh(np.vstack([mesh.vertices for mesh in meshes]), faces)


def without_slivers(faces: Indices) -> Indices:
    """The faces that still have three corners, after points were merged."""
    a, b, c = faces.T
    return faces.compress((a != b) & (b != c) & (c != a), axis=0)


def linked_groups(count: int, first: ArrayLike, second: ArrayLike) -> Indices:
    """The number of the group of each of `count` things, where `first[i]` is linked with `second[i]`."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    graph = coo_matrix((np.ones(np.size(first), dtype=bool), (first, second)), (count, count))
    groups: Indices = connected_components(graph, directed=False)[1].astype(np.int64)
    return groups


def strip_faces(sections: int, closed: bool) -> NDArray[np.int64]:
    """The faces of a bar through four-cornered sections, whose corners run anticlockwise about its direction."""
    here = np.arange(4 * (sections if closed else sections - 1))
    beside = here - here % 4 + (here + 1) % 4
    ahead, across = (here + 4) % (4 * sections), (beside + 4) % (4 * sections)
    faces = [np.column_stack([here, beside, across]), np.column_stack([here, across, ahead])]
    if not closed:
        cap = np.array([[0, 1, 2], [0, 2, 3]])
        faces += [cap[:, ::-1], cap + 4 * (sections - 1)]
    return np.vstack(faces)
