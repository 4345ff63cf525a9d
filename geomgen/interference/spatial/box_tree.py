"""A tree of boxes round triangles, searched a level at a time so that numpy does the work."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geomgen.core.transforms import Array, Matrix
from geomgen.interference.spatial.triangles import (
    dot,
    nearest_between,
    nearest_to_points,
    normals,
    separation,
)

Indices = NDArray[np.intp]

_BRANCHES = 4

# The first dive keeps this many pairs of boxes at each level, to find a distance to prune with.
_BEAM = 48

# A search goes on depth first once it holds more pairs than this, which bounds its memory.
_WIDEST = 4096

# A search that holds a pair for every so many triangles is worth one pass over all of them.
_WIDE_SHARE = 16

# A distance past the interest serves only as a bound, and may be short by this share of the excess.
_LOOSENESS = 0.3


def tree_order(triangles: Array) -> Indices:
    """An order in which neighbours are alike in place and size: halved again and again at the median."""
    count = triangles.shape[2]
    size = 1 << max(count - 1, 1).bit_length()
    corners = np.vstack([triangles.min(axis=1), triangles.max(axis=1)]).astype(np.float32)
    order = np.arange(size) * count // size
    while size > _BRANCHES:
        groups = order.reshape(-1, size)
        probes = corners[:, groups[:, :: max(size // 16, 1)].T]
        axes = (probes.max(axis=1) - probes.min(axis=1)).argmax(axis=0)
        halves = np.argpartition(corners[axes[:, None], groups], size // 2, axis=1)
        order = np.take_along_axis(groups, halves, axis=1).ravel()
        size //= 2
    return np.asarray(order[np.sort(np.unique(order, return_index=True)[1])])


class BoxTree:
    """`levels[0]` holds each triangle's box as (low, −high), shape (6, n); each next level joins four."""

    def __init__(self, ordered: Array) -> None:
        self.triangles = ordered
        self.levels = _joined(np.vstack([ordered.min(axis=1), -ordered.max(axis=1)]))

    @cached_property
    def normals(self) -> Array:
        return normals(self.triangles)

    def nearest_points(self, points: Array, slack: float = 0.0) -> Array:
        """The nearest point of the surface to each of (3, n) points, to within `slack`."""
        return self.feet(points, slack)[0]

    def feet(self, points: Array, slack: float, within: Array | None = None) -> tuple[Array, Indices]:
        """As `nearest_points`, with the triangle of each.

        It is found sooner with distances that the surface is known to be `within`.
        """
        count = points.shape[1]
        boxes = np.vstack([-points, points])
        owners, nodes = np.divmod(np.arange(count * self.levels[-1].shape[1]), self.levels[-1].shape[1])
        reach = np.full(count, np.inf) if within is None else within**2
        for level in range(len(self.levels) - 1, -1, -1):
            floors = _squared_gaps(self.levels[level].take(nodes, axis=1) + boxes.take(owners, axis=1))
            near = np.flatnonzero(floors <= reach[owners] + 1e-12)
            owners, nodes, floors = owners[near], nodes[near], floors[near]
            if level and within is not None:
                nodes, parents = self.children(nodes, level)
                owners = owners[parents]
            elif level:
                corners = self.triangles[:, 0].take(nodes * _BRANCHES**level, axis=1) - points.take(
                    owners, axis=1
                )
                np.minimum.at(reach, owners, dot(corners, corners))
                near = np.flatnonzero(floors <= reach[owners] + 1e-12)
                nodes, parents = self.children(nodes[near], level)
                owners = owners[near[parents]]
        first = _least_of_each(owners, floors)
        feet = nearest_to_points(points, self.triangles.take(nodes[first], axis=2))
        rivals = np.sqrt(floors) < np.sqrt(dot(feet - points, feet - points))[owners] - slack
        rivals[first] = True
        owners, own = owners[rivals], points.take(owners[rivals], axis=1)
        feet = nearest_to_points(own, self.triangles.take(nodes[rivals], axis=2))
        least = _least_of_each(owners, dot(feet - own, feet - own))
        return feet[:, least], nodes[rivals][least]

    def children(self, nodes: Indices, level: int) -> tuple[Indices, Indices]:
        """The nodes one level down, and for each the position of its parent in `nodes`."""
        below = (nodes[:, None] * _BRANCHES + np.arange(_BRANCHES)).ravel()
        if not len(below) or below.max() < self.levels[level - 1].shape[1]:
            return below, np.arange(len(nodes)).repeat(_BRANCHES)
        real = np.flatnonzero(below < self.levels[level - 1].shape[1])
        return below[real], real // _BRANCHES


class Nearest:
    """The least distance between two surfaces, the second placed by `matrix`, if it is under `limit`.

    It is found to within `slack`, or more loosely where it proves to be past `interest`. The search ends at the
    first distance of `enough` or less. `floor` is what the distance is known not to be under.
    """

    def __init__(
        self,
        first: BoxTree,
        second: BoxTree,
        matrix: Matrix,
        limit: float,
        interest: float,
        slack: float,
        enough: float,
    ) -> None:
        self._first, self._second, self._turn, self._move = first, second, matrix[:3, :3], matrix[:3, 3:]
        self._interest, self._least_slack, self._enough = interest, slack, enough
        self.distance = limit
        self.ends: tuple[Array, Array] | None = None
        # The least distance that was measured, even past the limit, and its direction.
        self._closest, self._direction = np.inf, np.zeros((3, 1))
        self._extents: list[list[Array]] = []
        self._wide = _BEAM + (first.triangles.shape[2] + second.triangles.shape[2]) // _WIDE_SHARE
        self._boxing, self._shift = _boxing(matrix)
        tops = len(first.levels) - 1, len(second.levels) - 1
        width = second.levels[-1].shape[1]
        a, b = np.divmod(np.arange(first.levels[-1].shape[1] * width), width)
        if self._descend(a, b, *tops, _BEAM):
            self._descend(a, b, *tops, None)
        self.floor = self._cut if self.distance > interest else self.distance

    @property
    def _cut(self) -> float:
        """Whatever is farther apart than this is passed over. It only ever falls."""
        return self.distance - max(self._least_slack, _LOOSENESS * (self.distance - self._interest))

    def _descend(self, a: Indices, b: Indices, level_a: int, level_b: int, beam: int | None) -> bool:
        """Returns whether the beam left anything out."""
        narrowed = False
        while len(a) and self.distance > self._enough:
            boxes_a = self._first.levels[level_a].take(a, axis=1)
            boxes_b = self._boxing @ self._second.levels[level_b].take(b, axis=1) + self._shift
            floors = _squared_gaps(boxes_a + boxes_b)
            near = np.flatnonzero(floors < max(self._cut, 0) ** 2)
            if beam and len(near) > beam:
                # Among boxes that meet, those that are most alike are the likeliest to hold the nearest points.
                unlike = np.abs(boxes_a[:, near] - boxes_b[:, near][[3, 4, 5, 0, 1, 2]]).sum(axis=0)
                near = near[np.argpartition(np.sqrt(floors[near]) + 0.05 * unlike, beam)[:beam]]
                narrowed = True
            if not beam and self._closest < np.inf and len(near) > self._wide:
                near = near[self._apart(a[near], b[near], level_a, level_b) < self._cut]
            a, b = a[near], b[near]
            if len(a) > _WIDEST:
                for half in np.array_split(np.argsort(floors[near]), math.ceil(len(a) / _WIDEST)):
                    self._descend(a[half], b[half], level_a, level_b, None)
                break
            if level_a == level_b == 0:
                self._measure(a, b, np.sqrt(floors[near]))
                break
            # A narrow front goes down both trees at once, since each step has a cost of its own.
            deeper_a, both = level_a >= level_b, len(a) <= _BEAM and min(level_a, level_b) > 0
            if deeper_a or both:
                a, parents = self._first.children(a, level_a)
                b, level_a = b[parents], level_a - 1
            if not deeper_a or both:
                b, parents = self._second.children(b, level_b)
                a, level_b = a[parents], level_b - 1
        return narrowed

    def _apart(self, a: Indices, b: Indices, level_a: int, level_b: int) -> Array:
        """How far the nodes lie apart along the direction. It tells far more than boxes do of long, slanting faces."""
        if not self._extents:
            way = self._direction[:, 0]
            ours = np.tensordot(way, self._first.triangles, 1)
            theirs = np.tensordot(way @ self._turn, self._second.triangles, 1) + way @ self._move
            self._extents = [_joined(-ours.max(axis=0)), _joined(theirs.min(axis=0))]
        return np.asarray(self._extents[0][level_a][a] + self._extents[1][level_b][b])

    def _measure(self, a: Indices, b: Indices, floors: Array) -> None:
        first, own = self._first.triangles.take(a, axis=2), self._second.triangles.take(b, axis=2)
        second = (self._turn @ own.reshape(3, -1) + self._move).reshape(own.shape)
        if len(a) > _BEAM:
            for direction in (self._first.normals[:, a], self._turn @ self._second.normals[:, b]):
                floors = np.maximum(floors, separation(first, second, direction))
        waiting, batch = np.argsort(floors), _BEAM
        while self.distance > self._enough:
            waiting = waiting[floors[waiting] < self._cut]
            if self._closest < np.inf and len(waiting):
                waiting = waiting[
                    separation(first[:, :, waiting], second[:, :, waiting], self._direction) < self._cut
                ]
            if not len(waiting):
                return
            chosen, waiting, batch = waiting[:batch], waiting[batch:], 4 * batch
            distance, here, there = nearest_between(first[:, :, chosen], second[:, :, chosen])
            if 0 < distance < self._closest:
                self._closest, self._direction = distance, (there - here)[:, None] / distance
                self._extents = []
            if distance < self.distance:
                self.distance, self.ends = distance, (here, there)


def near_triangles(first: BoxTree, second: BoxTree, matrix: Matrix, margin: float) -> tuple[Indices, Indices]:
    """Each tree's triangles that may come within a margin of the other's, the second placed by `matrix`."""
    boxing, shift = _boxing(matrix)
    marks = [np.zeros(tree.triangles.shape[2], dtype=bool) for tree in (first, second)]
    width = second.levels[-1].shape[1]
    tops = np.divmod(np.arange(first.levels[-1].shape[1] * width), width)
    waiting = [(*tops, len(first.levels) - 1, len(second.levels) - 1)]
    while waiting:
        a, b, level_a, level_b = waiting.pop()
        sums = first.levels[level_a].take(a, axis=1) + boxing @ second.levels[level_b].take(b, axis=1) + shift
        near = _squared_gaps(sums) <= margin**2
        if level_a == level_b == 0:
            near &= ~(marks[0][a] & marks[1][b])
        a, b = a[near], b[near]
        if not len(a):
            continue
        if level_a == level_b == 0:
            one, own = first.triangles.take(a, axis=2), second.triangles.take(b, axis=2)
            other = (matrix[:3, :3] @ own.reshape(3, -1) + matrix[:3, 3:]).reshape(own.shape)
            ways = first.normals[:, a], matrix[:3, :3] @ second.normals[:, b]
            near = np.maximum(*(separation(one, other, way) for way in ways)) <= margin
            marks[0][a[near]] = marks[1][b[near]] = True
            continue
        if level_a >= level_b:
            a, parents = first.children(a, level_a)
            b, level_a = b[parents], level_a - 1
        else:
            b, parents = second.children(b, level_b)
            a, level_b = a[parents], level_b - 1
        waiting += [
            (a[n : n + _WIDEST], b[n : n + _WIDEST], level_a, level_b) for n in range(0, len(a), _WIDEST)
        ]
    return np.flatnonzero(marks[0]), np.flatnonzero(marks[1])


def _joined(leaves: Array) -> list[Array]:
    """The triangles' values (..., n), and at each further level the least of each node's children."""
    levels = [leaves]
    while (count := levels[-1].shape[-1]) > _BRANCHES:
        levels.append(np.minimum.reduceat(levels[-1], np.arange(0, count, _BRANCHES), axis=-1))
    return levels


def _boxing(matrix: Matrix) -> tuple[Array, Array]:
    """A factor and a shift that take a box's (low, −high) to a (−high, low) that holds it once it is placed."""
    factor = np.empty((6, 6))
    factor[:3, 3:] = factor[3:, :3] = np.maximum(matrix[:3, :3], 0)
    factor[:3, :3] = factor[3:, 3:] = np.maximum(-matrix[:3, :3], 0)
    return factor, np.vstack([-matrix[:3, 3:], matrix[:3, 3:]])


def _squared_gaps(sums: Array) -> Array:
    """Between boxes, from one's (low, −high) plus the other's (−high, low)."""
    gaps = np.maximum(np.maximum(sums[:3], sums[3:]), 0.0)
    return dot(gaps, gaps)


def _least_of_each(owners: Indices, values: Array) -> Indices:
    """The position of the least value of each owner, for owners that rise from 0 with none left out."""
    starts = np.searchsorted(owners, np.arange(owners[-1] + 1))
    least = np.flatnonzero(values == np.minimum.reduceat(values, starts)[owners])
    return least[np.searchsorted(least, starts)]
