"""The pairs of instances whose boxes come within reach of each other."""

import numpy as np
import shapely
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array

Pairs = list[tuple[int, int]]

_CHUNK = 50_000
_BLOCK = 32


def near_pairs(first: Array, second: Array, reach: float) -> Pairs:
    """For boxes (instances, steps, 2, 3) at the same steps; a side with one step stands for all of them."""
    if not len(first) or not len(second):
        return []
    wholes = [spanned(each)[:, 0] for each in (first, second)]
    # The tree is flat, so it gets the two directions in which the boxes are most spread out.
    spread = np.ptp(wholes[1].mean(axis=1), axis=0) / (
        (wholes[1][:, 1] - wholes[1][:, 0]).mean(axis=0) + reach
    )
    axes = np.argsort(spread)[1:]
    asked, held = (
        shapely.box(*(boxes[:, 0, axes] - margin).T, *(boxes[:, 1, axes] + margin).T)
        for boxes, margin in zip(wholes, (reach, 0.0), strict=True)
    )
    pairs = shapely.STRtree(held).query(asked).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]] if first is second else pairs
    if max(first.shape[1], second.shape[1]) > 4 * _BLOCK:
        # Most pairs are settled by a few of the steps, or by boxes round blocks of steps.
        sampled = _meet(first[:, ::_BLOCK], second[:, ::_BLOCK], pairs, reach)
        near, pairs = pairs[sampled], pairs[~sampled]
        pairs = pairs[_meet(blocks(first, _BLOCK), blocks(second, _BLOCK), pairs, reach)]
    else:
        near = pairs[:0]
    return sorted((i, j) for i, j in np.vstack([near, pairs[_meet(first, second, pairs, reach)]]).tolist())


def spanned(boxes: Array) -> Array:
    """One box round each instance through all of its steps: (instances, 1, 2, 3)."""
    return blocks(boxes, boxes.shape[1])


def whole(boxes: Array) -> Array:
    """One box round all instances through all steps: (2, 3)."""
    each = spanned(boxes)[:, 0]
    return np.array([each[:, 0].min(axis=0), each[:, 1].max(axis=0)])


def box_gaps(first: Array, second: Array) -> Array:
    """Between each of the boxes (n, 2, 3) and each of (m, 2, 3)."""
    apart = np.maximum(first[:, None, 0] - second[:, 1], second[:, 0] - first[:, None, 1])
    return np.asarray(np.linalg.norm(np.maximum(apart, 0.0), axis=2))


def _meet(first: Array, second: Array, pairs: Indices, reach: float) -> NDArray[np.bool_]:
    found = []
    for chunk in np.array_split(pairs, 1 + len(pairs) * max(first.shape[1], second.shape[1]) // _CHUNK):
        a, b = first[chunk[:, 0]], second[chunk[:, 1]]
        near = np.maximum(a[:, :, 0] - b[:, :, 1], b[:, :, 0] - a[:, :, 1]) < reach
        found.append((near[..., 0] & near[..., 1] & near[..., 2]).any(axis=1))
    return np.concatenate(found)


def blocks(boxes: Array, steps: int) -> Array:
    """A box round each instance through each block of this many steps."""
    starts = np.arange(0, boxes.shape[1], steps)
    least, most = (
        np.minimum.reduceat(boxes[:, :, 0], starts, 1),
        np.maximum.reduceat(boxes[:, :, 1], starts, 1),
    )
    return np.stack([least, most], axis=2)
