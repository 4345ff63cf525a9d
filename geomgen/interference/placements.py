"""The placements of many instances at many angles, in little memory."""

from collections.abc import Callable

import numpy as np

from geomgen.core.transforms import Array

# So many placements are kept whole, and a table with more is made in blocks of this many.
_MOST_WHOLE = 100_000


class _Packed:
    """Keeps only those entries of the matrices that change, which are 6 of 16 for a motion in a plane."""

    def __init__(self, at: Callable[[float], Array], angles: Array, steps: int) -> None:
        self._first, self._count = at(float(angles[0])).reshape(-1, 16), len(angles)
        self._changing: dict[int, Array] = {}
        for start in range(0, len(angles), steps):
            span = slice(start, start + steps)
            block = _whole(at, angles[span]).reshape(len(self._first), -1, 16)
            for entry in np.flatnonzero((block != self._first[:, None]).any(axis=(0, 1))).tolist():
                if entry not in self._changing:
                    self._changing[entry] = self._first[:, entry, None].repeat(len(angles), axis=1)
                self._changing[entry][:, span] = block[..., entry]

    def __getitem__(self, index: int) -> Array:
        entries = np.empty((self._count, 16))
        entries[:] = self._first[index]
        for entry, values in self._changing.items():
            entries[:, entry] = values[index]
        return entries.reshape(-1, 4, 4)


Table = Array | _Packed


def placements_table(at: Callable[[float], Array], count: int, angles: Array) -> Table:
    """For each of the `count` instances, its path (angles, 4, 4). `at` gives all their placements at one angle."""
    steps = max(_MOST_WHOLE // max(count, 1), 1)
    return _whole(at, angles) if len(angles) <= steps else _Packed(at, angles, steps)


def _whole(at: Callable[[float], Array], angles: Array) -> Array:
    return np.stack([at(angle) for angle in angles.tolist()], axis=1)
