"""Triangle meshes as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geomgen.core.transforms import Array, Matrix, apply

Indices = NDArray[np.int64]

# One triangle of a binary STL file.
STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])

# A direction that no face of a machine is likely to be square to. It is just under 1 long.
_ASKEW = np.array([0.4142135623, 0.7320508075, 0.5403023058])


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
    """The number of the group of each of `count` things, where `first[i]` is linked with `second[i]`.

    The groups are numbered in the order of their first members. SciPy takes longer to import than this to run.
    """
    leaders, one, other = np.arange(count), np.asarray(first, np.int64), np.asarray(second, np.int64)
    while (apart := one != other).any():
        one, other = one[apart], other[apart]
        np.minimum.at(leaders, np.maximum(one, other), np.minimum(one, other))
        while ((further := leaders[leaders]) != leaders).any():
            leaders = further
        one, other = leaders[one], leaders[other]
    numbers: Indices = np.cumsum(leaders == np.arange(count)) - 1
    return numbers[leaders]


def near_points(points: Array, distance: float) -> Indices:
    """The pairs of points, shape (2, n), that are within a distance which is far less than most are apart."""
    heights = points @ _ASKEW
    order = np.argsort(heights)
    heights, rows, step = np.append(heights[order], np.inf), np.arange(len(points)), 1
    found = [np.empty((2, 0), np.int64)]
    while len(rows := rows[heights[rows + step] - heights[rows] <= distance]):
        pairs = order[[rows, rows + step]]
        found.append(pairs[:, ((points[pairs[0]] - points[pairs[1]]) ** 2).sum(axis=1) <= distance**2])
        step += 1
    return np.concatenate(found, axis=1)


@lru_cache(maxsize=16)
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
