"""Whether one part is in the way of another that is drawn off in a straight line.

It is in the way if a patch of its surface that faces the moving part lies ahead of a patch of that part which faces
forwards, and the shadows of the two patches overlap. Shadows are made only for the patches whose boxes meet.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection, JoinType

from geomgen.core.mesh import Indices, Mesh, linked_groups
from geomgen.core.model import Vector
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import Array
from geomgen.export.scene import Placed, Surface

# Each shadow is drawn in by this much, so that the facets of a shaft do not catch on those of its bore.
_INSET = 2.5 * EXPORT_MESH_TOLERANCE
# At a sharp notch it is drawn in further, but never by this much.
_DEEPEST_INSET = 2.5 * _INSET
_FLAT, _UPRIGHT = 1 - 1e-6, 0.01


def way_of(vector: Array) -> Vector:
    """A direction, rounded so that it can be a key."""
    x, y, z = (round(each, 5) + 0.0 for each in vector.tolist())
    return x, y, z


def opposite(way: Vector) -> Vector:
    return 0.0 - way[0], 0.0 - way[1], 0.0 - way[2]


@lru_cache(maxsize=256)
def _frame(way: Vector) -> Array:
    """Its rows are two directions across the way, and the way itself."""
    along = np.array(way) / np.linalg.norm(way)
    across = np.cross((0, 1, 0) if abs(along[2]) > 0.9 else (0, 0, 1), along)
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(along, across), along])


class _Patch:
    """Facets that face along a way, in its frame. Points across the way are complex numbers."""

    def __init__(self, points: Array, faces: Indices) -> None:
        self._points, self._faces = points, faces
        self._sides = _outer_sides(faces)
        places = points[:, :2].view(complex)[:, 0]
        self._starts, ends = places.take(self._sides)
        self._end_levels = ends.imag
        self._runs = np.where(ends == self._starts, 1e-12, ends - self._starts)
        a, b, c = places.take(faces.T)
        self.inner_point = complex((a + b + c)[((b - a).conj() * (c - a)).imag.argmax()] / 3)
        x, y = self._starts.real, self._starts.imag
        # A circle round the patch.
        self.centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
        self.radius = float(np.abs(self._starts - self.centre).max())

    def depths(self, points: list[complex]) -> list[float]:
        """How far each point lies within the patch, as seen along the way. It is negative outside."""
        # As each side sees a point, when it runs from 0 to 1 along the real axis.
        offsets = np.array(points)[:, None] - self._starts
        seen = offsets / self._runs
        distances = np.abs(offsets - np.minimum(np.maximum(seen.real, 0), 1) * self._runs).min(axis=1)
        # The sides that cross a ray from the point along +X: upwards ones count 1, and downwards ones -1.
        from_below, to_below = offsets.imag >= 0, np.array(points).imag[:, None] >= self._end_levels
        winding = ((from_below > to_below) & (seen.imag > 0)).sum(axis=1)
        winding -= ((from_below < to_below) & (seen.imag < 0)).sum(axis=1)
        depths: list[float] = np.where(winding > 0, distances, -distances).tolist()
        return depths

    @cached_property
    def inner_depth(self) -> float:
        return self.depths([self.inner_point])[0]

    @cached_property
    def shadow(self) -> shapely.Geometry:
        region = CrossSection([self._points[loop, :2] for loop in _loops(*self._sides)])
        return _polygons(region.simplify(_INSET / 5).offset(-_INSET, JoinType.Miter).to_polygons())

    def height(self, point: Array) -> float:
        """Of the facet over a point of the shadow."""
        corners = self._points[self._faces]
        x, y = (corners[..., :2] - point).T
        weights = (x[[1, 2, 0]] * y[[2, 0, 1]] - y[[1, 2, 0]] * x[[2, 0, 1]]).T
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
        facet = np.abs(np.abs(weights).sum(axis=1) - 1).argmin()
        return float(weights[facet] @ corners[facet, :, 2])


class _Patches:
    """The facets of a mesh that face along a way. A patch is all flat ones at a height, or joined slanted ones."""

    def __init__(self, surface: Surface, way: Vector) -> None:
        self.frame = _frame(way)
        self._points = surface.vertices @ self.frame.T
        slopes = surface.normals @ self.frame[2]
        flat, slanted = slopes > _FLAT, (slopes > _UPRIGHT) & (slopes <= _FLAT)
        labels = np.zeros(len(slopes), dtype=np.int64)
        if slanted.any():
            joined = slanted.take(surface.edge_faces).all(axis=0)
            labels = linked_groups(len(slopes), *surface.edge_faces.compress(joined, 1))
        levels = np.rint(1000 * self._points[:, 2].take(surface.faces[:, 0][flat]))
        labels[flat] = levels.min(initial=0) - 1 - levels
        chosen = np.flatnonzero(flat | slanted)
        chosen = chosen.take(np.argsort(labels.take(chosen), kind="stable"))
        labels, self._faces = labels.take(chosen), surface.faces.take(chosen, 0)
        starts = np.flatnonzero(np.diff(labels, prepend=labels[:1] - 1))
        self._starts = [*starts.tolist(), len(chosen)]
        corners = self._points.T.take(self._faces.ravel(), 1)
        low, high = (each.reduceat(corners, 3 * starts, axis=1).T for each in (np.minimum, np.maximum))
        self.middles, self.halves = (low + high) / 2, (high - low) / 2
        self._made: dict[int, _Patch] = {}

    def __getitem__(self, patch: int) -> _Patch:
        if patch not in self._made:
            self._made[patch] = _Patch(self._points, self._faces[slice(*self._starts[patch : patch + 2])])
        return self._made[patch]


def _polygons(rings: list[Array]) -> shapely.Geometry:
    lines = np.array([shapely.linearrings(each) for each in rings], dtype=object)
    outer = shapely.is_ccw(lines)
    if outer.sum() == 1:
        return shapely.Polygon(lines[outer][0], lines[~outer].tolist())
    return shapely.build_area(shapely.GeometryCollection(lines.tolist()))


def _outer_sides(faces: Indices) -> Indices:
    """The sides round the edge of some facets: the vertices at their starts and ends, shape (2, n)."""
    starts, ends = faces.ravel(), faces.take([1, 2, 0], 1).ravel()
    # Sorting brings a side beside its twin, which runs the other way.
    keys = np.sort(np.minimum(starts, ends) << 32 | np.maximum(starts, ends) << 1 | (starts > ends))
    first = np.flatnonzero(np.diff(keys >> 1, prepend=-1))
    last = np.append(first[1:], len(keys)) - 1
    keys = keys[np.repeat(keys.take(first) == keys.take(last), last - first + 1)]
    sides = np.array([keys >> 32, keys >> 1 & (1 << 31) - 1])
    return np.where(keys & 1, sides[::-1], sides)


def _loops(starts: Indices, ends: Indices) -> list[Indices]:
    """The vertices of sides that form loops, in their order."""
    following = dict(zip(np.argsort(ends).tolist(), np.argsort(starts).tolist(), strict=True))
    loops = []
    for side in range(len(starts)):
        loop = []
        while side in following:
            loop.append(side)
            side = following.pop(side)
        if loop:
            loops.append(starts[loop])
    return loops


class _Side:
    """The patches of an instance that face along a way or against it, in the frame of that way."""

    def __init__(self, patches: _Patches, item: Placed, frame: Array) -> None:
        self.patches = patches
        self._turn = frame @ item.matrix[:3, :3] @ patches.frame.T
        self._shift = frame @ item.matrix[:3, 3]
        middles = patches.middles @ self._turn.T + self._shift
        halves = patches.halves @ np.abs(self._turn.T) - (_INSET, _INSET, 0)
        self.boxes: list[list[float]] = np.concatenate([middles - halves, middles + halves], 1).tolist()
        self._shadows: dict[int, shapely.Geometry] = {}
        self._x, self._y, self._origin = (complex(*each) for each in (*self._turn.T[:2, :2], self._shift[:2]))

    def marks(self, patch: int) -> list[complex]:
        """The patch's centre, and a point within it."""
        own = self.patches[patch]
        return [
            self._origin + each.real * self._x + each.imag * self._y for each in (own.centre, own.inner_point)
        ]

    def depths(self, patch: int, points: list[complex]) -> list[float]:
        offsets = [each - self._origin for each in points]
        return self.patches[patch].depths(
            [complex((each / self._x).real, (each / self._y).real) for each in offsets]
        )

    def shadow(self, patch: int) -> shapely.Geometry:
        if patch not in self._shadows:
            self._shadows[patch] = shapely.transform(
                self.patches[patch].shadow, lambda points: points @ self._turn[:2, :2].T + self._shift[:2]
            )
            shapely.prepare(self._shadows[patch])
        return self._shadows[patch]

    def height(self, patch: int, point: Array) -> float:
        own = self.patches[patch].height((point - self._shift[:2]) @ self._turn[:2, :2])
        return float(self._turn[2, 2] * own + self._shift[2])

    def meeting(self, box: list[float]) -> list[int]:
        return [
            i
            for i, own in enumerate(self.boxes)
            if own[0] < box[3] and box[0] < own[3] and own[1] < box[4] and box[1] < own[4]
        ]


def _overlap(*patches: tuple[_Side, int]) -> bool:
    """Whether the shadows of two patches overlap. Mostly the smaller is plainly on the other or in one of its holes."""
    (small, i), (large, j) = sorted(patches, key=lambda each: each[0].patches[each[1]].radius)
    own = small.patches[i]
    at_centre, at_inner_point = large.depths(j, small.marks(i))
    if -at_centre > own.radius - _INSET:
        return False
    if at_inner_point > _DEEPEST_INSET and own.inner_depth > _DEEPEST_INSET:
        return True
    return bool(shapely.intersects(small.shadow(i), large.shadow(j)))


class _Sight(NamedTuple):
    frame: Array
    low: Array
    high: Array


class Obstacles:
    """Instances are given by their places in `items`."""

    def __init__(self, items: list[Placed]) -> None:
        self._items = items
        self._patches: dict[tuple[Mesh, Vector], _Patches] = {}
        self._sides: dict[tuple[int, Vector, int], _Side] = {}
        self._sights: dict[Vector, _Sight] = {}
        self._verdicts: dict[tuple[int, int, Vector, float], bool] = {}

    def near(self, mover: int, way: Vector) -> list[int]:
        """Those whose boxes the mover's box would pass through."""
        _, low, high = self._sight(way)
        meet = (low[mover, :, None] < high.T).all(axis=0) & (low.T[:2] < high[mover, :2, None]).all(axis=0)
        return [each for each in np.flatnonzero(meet).tolist() if each != mover]

    def blocks(self, other: int, mover: int, way: Vector, travel: float) -> bool:
        if way < opposite(way):
            other, mover, way = mover, other, opposite(way)
        if (key := (other, mover, way, travel)) not in self._verdicts:
            self._verdicts[key] = self._blocks(*key)
        return self._verdicts[key]

    def span(self, index: int, way: Vector) -> tuple[float, float]:
        """Of an instance's box, along a way."""
        _, low, high = self._sight(way)
        return float(low[index, 2]), float(high[index, 2])

    def _blocks(self, other: int, mover: int, way: Vector, travel: float) -> bool:
        fronts, backs = self._side(mover, way, 1), self._side(other, way, -1)
        _, low, high = self._sight(way)
        for i in fronts.meeting([*low[other].tolist(), *high[other].tolist()]):
            front = fronts.boxes[i]
            for j in backs.meeting(front):
                back = backs.boxes[j]
                if back[5] < front[2] - _INSET or back[2] > front[5] + travel:
                    continue
                if not _overlap((fronts, i), (backs, j)):
                    continue
                if back[2] > front[5] - _INSET:
                    return True
                # The two patches do not cross, so one point tells for each piece of their common shadow.
                pieces = shapely.get_parts(shapely.intersection(fronts.shadow(i), backs.shadow(j)))
                points = shapely.get_coordinates(shapely.point_on_surface(pieces))
                if any(backs.height(j, each) > fronts.height(i, each) - 4 * _INSET for each in points):
                    return True
        return False

    @cached_property
    def _boxes(self) -> Array:
        return np.array([item.bounds for item in self._items])

    def _sight(self, way: Vector) -> _Sight:
        if way not in self._sights:
            frame = _frame(way)
            middles = self._boxes.mean(axis=1) @ frame.T
            halves = np.ptp(self._boxes, axis=1) / 2 @ np.abs(frame.T) - _INSET
            self._sights[way] = _Sight(
                frame, np.asfortranarray(middles - halves), np.asfortranarray(middles + halves)
            )
        return self._sights[way]

    def _side(self, index: int, way: Vector, sign: int) -> _Side:
        if (key := (index, way, sign)) not in self._sides:
            item, frame = self._items[index], self._sight(way).frame
            own = item.mesh, way_of(sign * frame[2] @ item.matrix[:3, :3])
            if own not in self._patches:
                self._patches[own] = _Patches(item.surface, own[1])
            self._sides[key] = _Side(self._patches[own], item, frame)
        return self._sides[key]
