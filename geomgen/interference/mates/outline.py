"""A flat section of a mesh, and quick tests on two of them."""

from functools import cached_property

import numpy as np
import shapely

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import Array, Matrix, Points

# For the depth of a mesh of teeth, segments are cut to at most this length in mm, so that their ends stand for them.
_LONGEST = 1.0

# So many segments, spread along an outline, are tried before the rest. They find any contact that has some length.
_SAMPLE = 24


class Outline:
    """The segments in which a mesh meets the plane where `plane` · (x, y, z, 1) is 0.

    `reach` is how near another outline must come to count as closed on this one.
    """

    def __init__(self, mesh: Mesh, plane: Array, reach: float) -> None:
        heights = mesh.vertices @ plane[:3] + plane[3]
        above = (heights > 0).take(mesh.faces)
        rows = np.flatnonzero((above[:, 0] != above[:, 1]) | (above[:, 1] != above[:, 2]))
        crossing, above = mesh.faces.take(rows, axis=0), above.take(rows, axis=0)
        cut = above != above[:, [1, 2, 0]]
        starts, ends = crossing[cut], crossing[:, [1, 2, 0]][cut]
        fractions = (heights[starts] / (heights[starts] - heights[ends]))[:, None]
        begins = mesh.vertices.take(starts, axis=0)
        self._ends, self._reach = begins + fractions * (mesh.vertices.take(ends, axis=0) - begins), reach

    def is_reached_by(self, other: "Outline", relative: Matrix) -> bool:
        """Whether the other, placed in this one's coordinates, is seen to come within reach. It may miss a contact."""
        if not len(self._ends) or not len(other._ends):
            return False
        theirs, (left, bottom, right, top) = other._segments(relative), self._bounds
        (x, next_x), (y, next_y) = theirs.real.T, theirs.imag.T
        across = (np.maximum(x, next_x) >= left) & (np.minimum(x, next_x) <= right)
        theirs = theirs[across & (np.maximum(y, next_y) >= bottom) & (np.minimum(y, next_y) <= top)]
        stride = len(theirs) // _SAMPLE
        return (stride > 1 and self._reaches(theirs[::stride])) or self._reaches(theirs)

    def depth_of_mesh(self, other: "Outline", relative: Matrix) -> float:
        """The most by which a segment rises from the Z axis, within the radii that the other outline fills.

        A chain also lies close on a plain disc, but there this is nothing.
        """
        ours, theirs = np.abs(_cut_short(self._own)), np.abs(_cut_short(other._segments(relative)))
        return float(np.ptp(ours.clip(theirs.min(), theirs.max()), axis=1).max())

    def _reaches(self, segments: Points) -> bool:
        lines = shapely.linestrings(np.ascontiguousarray(segments)[..., None].view(np.float64))
        rows, own_rows = self._tree.query(lines)
        ours, theirs = self._own[own_rows], segments[rows]
        return any((_distances(a, b) <= self._reach).any() for a, b in ((ours, theirs), (theirs, ours)))

    def _segments(self, placement: Matrix) -> Points:
        """Shape (n, 2), seen along Z."""
        plan = self._ends @ placement[:2, :3].T + placement[:2, 3]
        return np.asarray(plan.view(np.complex128).reshape(-1, 2))

    @cached_property
    def _own(self) -> Points:
        return self._segments(np.eye(4))

    @cached_property
    def _boxes(self) -> Array:
        """Round each segment and its reach: the rows are left, bottom, right and top."""
        starts, ends = self._ends[::2, :2].T, self._ends[1::2, :2].T
        return np.vstack([np.minimum(starts, ends) - self._reach, np.maximum(starts, ends) + self._reach])

    @cached_property
    def _bounds(self) -> list[float]:
        return [*self._boxes[:2].min(axis=1), *self._boxes[2:].max(axis=1)]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        # A box's diagonal stands for it, and is quicker to make.
        return shapely.STRtree(shapely.linestrings(self._boxes.T.reshape(-1, 2, 2)))


def _cut_short(segments: Points) -> Points:
    chords = segments[:, 1] - segments[:, 0]
    counts = np.ceil(np.abs(chords) / _LONGEST).astype(int)
    owners = np.repeat(np.arange(len(counts)), counts)
    steps = chords[owners] / counts[owners]
    begins = segments[owners, 0] + steps * (np.arange(len(owners)) - (counts.cumsum() - counts)[owners])
    return np.column_stack([begins, begins + steps])


def _distances(ends: Points, segments: Points) -> Array:
    """From both ends in each row to the segment in that row."""
    chords, away = segments[:, 1:] - segments[:, :1], ends - segments[:, :1]
    along = ((away * chords.conj()).real / (np.abs(chords) ** 2 + 1e-30)).clip(0, 1)
    return np.asarray(np.abs(away - along * chords))
