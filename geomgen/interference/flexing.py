"""An instance that bends, and how far its points move as it does."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from geomgen.core.mesh import Mesh
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import Array, Points, apply, box_corners
from geomgen.interference.pieces import Piece, Stack
from geomgen.interference.planar.layers import LEVEL, Held, Prism, prisms, slopes
from geomgen.interference.planar.regions import Region
from geomgen.interference.spatial.cylinders import Cylinders
from geomgen.interference.spatial.surface import Surface

Indices = NDArray[np.intp]

# A piece's stores of bent meshes, surfaces and regions take about this many bytes at most.
_MESH_STORE, _SURFACE_STORE, _REGION_STORE = 40e6, 150e6, 200e6

# For each face of a mesh, and of a surface with its tree and its solids; and for each corner of a region.
_MESH_BYTES, _SURFACE_BYTES, _REGION_BYTES = 40, 800, 300


class FlexingPiece(Piece):
    """One instance that bends. Its `surface` is its shape at angle 0, from which it strays by `sway` at most."""

    flexes = True

    def __init__(
        self,
        mesh_at: Callable[[float], Mesh],
        tolerance: float,
        grid: Array,
        later: Sequence[float],
        near: Callable[[Mesh, Array], Mesh] | None = None,
    ) -> None:
        super().__init__(mesh_at(0.0), tolerance)
        faces, self._near = len(self.surface.mesh.faces), near
        self.mesh_at = lru_cache(_kept(48, _MESH_BYTES * faces, _MESH_STORE))(mesh_at)
        self._surfaces = lru_cache(_kept(48, _SURFACE_BYTES * faces, _SURFACE_STORE))(
            lambda at: Surface(self.mesh_at(at), tolerance, self.surface)
        )
        # Points at one height share their figures, so a zone that hardly bends is known as such.
        self.heights, self.level_of = np.unique(self.surface.points[2].round(5), return_inverse=True)
        by_level = np.argsort(self.level_of, kind="stable")
        self._level_starts = np.flatnonzero(np.diff(self.level_of[by_level], prepend=-1))
        self._by_level = 3 * by_level + np.arange(3)[:, None]
        self._bends: dict[bytes, Array] = {}

        # These poses settle its figures, so that no pair's result depends on which was checked before it.
        extremes = _Extremes(self._points(0.0))
        poses = (extremes.noted(angle, self._points(angle)) for angle in grid.tolist())
        steps = self._bends[grid.tobytes()] = self._steps(poses)
        for angle in later:
            extremes.noted(angle, self._points(angle))
        self.trial_angles = [extremes.most_bent, *later[:1]]
        self.keeps_heights, self.keeps_plan = extremes.keeps_heights, extremes.keeps_plan
        self.nearest, self.farthest = np.sqrt(extremes.radii[:, np.argsort(by_level)])  # from the Z axis
        self.level_margins = steps.max(axis=0) / 2
        self.level_sways = np.sqrt(self._per_level(extremes.strays)) + self.level_margins
        self.sway = float(self.level_sways.max())
        margin = steps.max() / 2 * np.array([1, 1, not self.keeps_heights])
        self.bounds = np.array([extremes.least - margin, extremes.most + margin])
        radius = (self.farthest + self.level_margins[self.level_of]).max(keepdims=True)
        self.cylinders = Cylinders(np.zeros(2), self.bounds[0, 2:], self.bounds[1, 2:], radius)

    def surface_at(self, angle: float) -> Surface:
        return self._surfaces(angle)

    def forget_surfaces(self) -> None:
        self._surfaces.cache_clear()

    def surface_near(self, angle: float, other: Piece, placement: Array, reach: float) -> Surface | None:
        if not self._near:
            return None
        corners = apply(placement, box_corners(other.bounds))
        box = np.array([corners.min(axis=0) - reach, corners.max(axis=0) + reach])
        piece = self._near(self.mesh_at(angle), box)
        return Surface(piece, self.tolerance) if len(piece.faces) else None

    def bends(self, angles: Array) -> Array:
        greatest: Array = self.level_bends(angles).max(axis=1)
        return greatest

    def level_bends(self, angles: Array) -> Array:
        """As `bends`, for the points at each height: (intervals, heights)."""
        if angles.tobytes() not in self._bends:
            self._bends[angles.tobytes()] = self._steps(map(self._points, angles.tolist()))
        return self._bends[angles.tobytes()]

    def _steps(self, poses: Iterable[Array]) -> Array:
        steps, changes, last = [], [np.zeros(len(self.heights))], None
        for points, following in pairwise(poses):
            step = following - points
            steps.append(self._per_level(_squares(step)))
            if last is not None:
                last -= step
                changes.append(self._per_level(_squares(last)))
            last = step
        change = np.sqrt([*changes, changes[0]])
        return np.asarray(np.sqrt(steps) + np.maximum(change[:-1], change[1:]))

    def _points(self, angle: float) -> Array:
        """Shape (3, n), in the order of their levels."""
        return self.mesh_at(angle).vertices.take(self._by_level)

    def _per_level(self, values: Array) -> Array:
        greatest: Array = np.maximum.reduceat(values, self._level_starts)
        return greatest

    def _stack(self, frame: Array) -> Stack | None:
        found = prisms(self.surface, frame) if self.keeps_heights and abs(frame[2, 2]) > 1 - 1e-9 else None
        return None if found is None else _FlexingStack(frame, found, self)


class _Extremes:
    """How far points (3, n) go from their places at rest. `strays` and `radii` are squared."""

    def __init__(self, rest: Array) -> None:
        self._rest, self.least, self.most = rest, rest.min(axis=1), rest.max(axis=1)
        self.strays, self.radii = np.zeros(rest.shape[1]), np.tile(_squares(rest[:2]), (2, 1))
        self.keeps_heights = self.keeps_plan = True
        self.most_bent = self._greatest = 0.0

    def noted(self, angle: float, points: Array) -> Array:
        self.least = np.minimum(self.least, points.min(axis=1))
        self.most = np.maximum(self.most, points.max(axis=1))
        moved = points - self._rest
        self.keeps_heights = self.keeps_heights and bool(np.abs(moved[2]).max() <= SAME_POINT)
        self.keeps_plan = self.keeps_plan and bool(np.abs(moved[:2]).max() <= SAME_POINT)
        strays, radii = _squares(moved), _squares(points[:2])
        if (greatest := strays.max()) > self._greatest:
            self.most_bent, self._greatest = angle, greatest
        np.maximum(self.strays, strays, out=self.strays)
        np.minimum(self.radii[0], radii, out=self.radii[0])
        np.maximum(self.radii[1], radii, out=self.radii[1])
        return points


class _FlexingStack(Stack):
    """A prism's corners are points of the mesh, so they can be followed as it bends."""

    def __init__(self, frame: Array, found: list[Prism], piece: FlexingPiece) -> None:
        super().__init__(frame, found)
        self._piece = piece
        faces, points = piece.surface.mesh.faces, frame @ piece.surface.points
        self._plan, self._heights = points[0] + 1j * points[1], points[2]
        heights = points[2].take(faces.T)
        lowest, highest = heights.min(axis=0), heights.max(axis=0)
        self._levels: list[Indices] = []
        self._corners: list[Indices] = []
        self._sides: list[float] = []  # the longest, seen along the axis
        self._loops: list[list[Indices]] = []
        for index, prism in enumerate(found):
            within = np.zeros(len(faces), dtype=bool)
            for bottom, top in prism.spans:
                within |= (lowest < top - LEVEL) & (highest > bottom + LEVEL)
            walls = faces[within]
            if any(other is not prism and _share_heights(other, prism) for other in found):
                own = shapely.intersects_xy(prism.region.polygon.buffer(piece.tolerance), *points[:2])
                walls = walls[own[walls].any(axis=1)]
            self._corners.append(corners := np.flatnonzero(np.bincount(walls.ravel())))
            self._sides.append(float(np.abs(self._plan[walls] - self._plan[np.roll(walls, 1, axis=1)]).max()))
            self._levels.append(np.flatnonzero(np.bincount(piece.level_of[corners])))
            self.radii[:, index] = self._swept_radii(index)
            bends = piece.level_sways[self._levels[-1]].max() > SAME_POINT
            self._loops.append(self._followed(prism, walls, corners) if bends else [])
            prism.exact = prism.exact and (bool(self._loops[-1]) or not bends)
        sways = np.array([piece.level_sways[levels].max() for levels in self._levels])
        self.sways = np.where(sways > SAME_POINT, sways, 0.0)
        size = max(prism.region.size for prism in found)
        self._radii_at = lru_cache(4096)(self._posed_radii)
        kept = _kept(1024, _REGION_BYTES * size, _REGION_STORE)
        self.shapes_kept = max(kept // max(sum(map(bool, self._loops)), 1), 1)
        self._regions = lru_cache(kept)(lambda index, angle: self._region(self._loops[index], angle))

    def radii_at(self, index: int, angle: float) -> tuple[float, float]:
        return self._radii_at(index, angle) if self.sways[index] else super().radii_at(index, angle)

    def follows(self, index: int) -> bool:
        return bool(self._loops[index])

    def region(self, index: int, angle: float) -> Region:
        return self._regions(index, angle) if self._loops[index] else self.prisms[index].region

    def held(self, index: int, angle: float) -> list[Held]:
        prism = self.prisms[index]
        if not self.follows(index):
            return [] if self.sways[index] else prism.held
        if prism.exact:
            return [Held(self.region(index, angle), *span) for span in prism.spans]
        # A shadow is a section too if its corners lie at one height, as a rope's do.
        height = float(np.median(self._heights[np.concatenate(self._loops[index])]))
        loops = [loop[np.abs(self._heights[loop] - height) < LEVEL] for loop in self._loops[index]]
        if min(map(len, loops)) < 3:
            return []
        waist = self._region(loops, angle)
        same = abs(waist.polygon.area - self.region(index, angle).polygon.area) < LEVEL * waist.polygon.length
        return [Held(waist, height, height)] if same else []

    def bends(self, angles: Array) -> Array:
        steps = self._piece.level_bends(angles)
        return np.column_stack([steps[:, levels].max(axis=1) for levels in self._levels])

    def _swept_radii(self, index: int) -> tuple[float, float]:
        piece, corners = self._piece, self._corners[index]
        margin = piece.level_margins[self._levels[index]].max()
        return self._ring(
            index, piece.nearest[corners].min() - margin, piece.farthest[corners].max() + margin
        )

    def _posed_radii(self, index: int, angle: float) -> tuple[float, float]:
        radii = _squares(self._piece.mesh_at(angle).vertices.take(self._corners[index], axis=0).T[:2])
        return self._ring(index, math.sqrt(radii.min()), math.sqrt(radii.max()))

    def _ring(self, index: int, nearest: float, farthest: float) -> tuple[float, float]:
        """The radii of a prism whose corners lie between these two."""
        # A side between two corners passes nearer to the axis than they do, the more so the longer it is.
        side = self._sides[index] + 2 * self._piece.level_sways[self._levels[index]].max()
        inside = math.sqrt(max(max(nearest, 0.0) ** 2 - side**2 / 3, 0.0))
        return inside if self.radii[0, index] > 0 else 0.0, float(farthest)

    def _region(self, loops: list[Indices], angle: float) -> Region:
        vertices = self._piece.mesh_at(angle).vertices
        outer, *holes = (
            shapely.linearrings(vertices.take(loop, axis=0) @ self.frame[:2].T) for loop in loops
        )
        return Region(shapely.polygons(outer, holes or None), self._piece.tolerance, passing=True)

    def _followed(self, prism: Prism, walls: NDArray[np.int64], corners: Indices) -> list[Indices]:
        """The mesh's points along each loop, or nothing if they do not still outline the walls once bent."""
        if len(prism.spans) > 1:
            return []
        loops = [corners[each] for each in _along(prism.region.loops, self._plan[corners])]
        if min(map(len, loops)) < 3:
            return []
        for angle in self._piece.trial_angles:
            bent = self._piece.mesh_at(angle).vertices @ self.frame.T
            outline = self._region(loops, angle).polygon
            if prism.exact and slopes(bent[walls].transpose(2, 1, 0))[1].any():
                return []
            if not shapely.intersects_xy(outline.buffer(2 * LEVEL), *bent[corners, :2].T).all():
                return []
        return loops


def _squares(vectors: Array) -> Array:
    squares: Array = np.einsum("ij,ij->j", vectors, vectors)
    return squares


def _kept(most: int, size: int, store: float) -> int:
    """How many shapes of this many bytes to keep."""
    return min(max(int(store / size), 1), most)


def _along(loops: list[Points], points: Points) -> Iterator[Indices]:
    """Those of the points that lie on each loop, in its order. A loop itself lacks any that lie in line."""
    tree = shapely.STRtree(shapely.points(points.real, points.imag))
    for loop in loops:
        runs, ends = np.diff(loop), np.array([loop[:-1], loop[1:]])
        lengths, plan = np.append(0, np.cumsum(np.abs(runs))), np.array([ends.real, ends.imag])
        side, on = tree.query(shapely.box(*(plan.min(axis=1) - LEVEL), *(plan.max(axis=1) + LEVEL)))
        # A point lies on a side if that side meets a small square round it.
        across = ((points[on] - loop[side]) * runs[side].conj()).imag
        meets = np.abs(across) <= LEVEL * (np.abs(runs.real) + np.abs(runs.imag))[side]
        side, on = side[meets], on[meets]
        ordered = on[np.argsort(lengths[side] + np.abs(points[on] - loop[side]), kind="stable")]
        yield ordered[np.abs(points[ordered] - points[np.roll(ordered, 1)]) > 2 * LEVEL]


def _share_heights(first: Prism, second: Prism) -> bool:
    return any(max(a, c) < min(b, d) for a, b in first.spans for c, d in second.spans)
