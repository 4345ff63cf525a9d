"""What is seen of a machine from one direction.

The lines are the meshes' own edges. A depth buffer only decides which stretches of them are hidden.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Matrix, apply
from geomgen.export.drawing.canvas import box_around, grown
from geomgen.export.raster import Raster
from geomgen.export.scene import Placed

# These are in mm on the paper, and all well under the width of a line.
PIXEL = 0.1
_SNAP = 0.02
_SHORTEST_LINE = 0.25

# A dot this far from an outline, in mm on the paper, is not taken to be on it.
_CLEAR = 0.4

# A facet that leans towards the viewer by less than this is seen edge on.
_EDGE_ON = 1e-4
# Touching surfaces are this near in depth, in mm, once both are meshed.
_TOUCHING = 0.03
# A point is seen if one of the four pixels round it shows it.
_BESIDE = np.array([[-0.5], [0.5]])
_SEGMENTS_AT_ONCE = 1 << 12


@dataclass(frozen=True, eq=False)
class View:
    """`matrix` turns the model so that the viewer looks down its Z axis; `bounds` (2, 3) are in that frame."""

    matrix: Matrix
    bounds: Array
    scale: float
    origin: Array

    def on_paper(self, seen: ArrayLike) -> Array:
        """Points (..., 2 or 3) of the view's frame."""
        points: Array = self.origin + np.asarray(seen, dtype=float)[..., :2] * (self.scale, -self.scale)
        return points

    def project(self, points: ArrayLike) -> Array:
        """Points (..., 3) of the model, on the paper."""
        return self.on_paper(apply(self.matrix, points))

    def project_rows(self, points: Array) -> Array:
        """The same from shape (3, n) to (2, n), which is far quicker for many points."""
        scaled = self.matrix[:2] * [[self.scale], [-self.scale]]
        rows: Array = scaled[:, :3] @ points
        rows += (scaled[:, 3] + self.origin)[:, None]
        return rows

    @cached_property
    def box(self) -> Array:
        return box_around(self.on_paper(self.bounds))


class Sight:
    """Collects surfaces and edges, each under a tag, and tells which of them the viewer sees.

    Segments are arrays (n, 2, 3) in the view's frame.
    """

    def __init__(self, view: View) -> None:
        self.view = view
        bounds = grown(view.bounds, 4 * PIXEL / view.scale)
        width, height = np.ceil((bounds[1] - bounds[0])[:2] * view.scale / PIXEL).astype(int).tolist()
        self._raster = Raster(view.matrix, bounds, (width, height))
        self._edges = [np.empty((0, 2, 3))]
        self._tags = [np.empty(0, dtype=np.int64)]

    def add(self, item: Placed, tag: int, nearest: float | None = None) -> None:
        """A solid, without whatever of it is nearer than `nearest`."""
        facing, to_pixels = _facing(item, self.view), self._raster.from_view
        drawn = facing | (not item.surface.closed)
        flats, largest, curved = item.surface.flats
        faces = item.mesh.faces.take(curved[drawn.take(curved)], 0)
        seen = item.seen(self.view.matrix)
        limit = None if nearest is None else nearest * to_pixels[2, 2] + to_pixels[2, 3]
        points = seen * np.diag(to_pixels)[:3, None] + to_pixels[:3, 3:]
        if drawn[largest].any():
            self._raster.draw_flats(
                points, flats.only(drawn[largest]), np.full(len(largest), tag), None, limit
            )
        self._raster.draw(points, faces, np.full(len(faces), tag), nearest=limit)
        # An edge whose ends snap to one point draws nothing. At a small scale, most do.
        ends = _outline(item, facing)
        x, y = (
            np.round((self.view.origin[i] + seen[i] * self.view.scale * (1, -1)[i]) / _SNAP).take(ends)
            for i in (0, 1)
        )
        edges = seen.take(ends.compress((x[0] != x[1]) | (y[0] != y[1]), 1), 1).T
        self.add_edges(edges if nearest is None else _behind(edges, nearest), tag)

    def add_face(self, points: Array, faces: Indices, tag: int) -> None:
        self._raster.draw(apply(self._raster.from_view, points).T, faces, np.full(len(faces), tag))

    def add_edges(self, segments: Array, tag: int) -> None:
        self._edges.append(segments)
        self._tags.append(np.full(len(segments), tag))

    def outlines(self) -> list[Array]:
        """The visible edges, as polylines on the paper."""
        return joined(self.visible(np.concatenate(self._edges), np.concatenate(self._tags)))

    def visible(self, segments: Array, tags: Indices) -> Array:
        """The stretches (k, 2, 2) on the paper that nothing covers."""
        batches = (slice(i, i + _SEGMENTS_AT_ONCE) for i in range(0, len(tags), _SEGMENTS_AT_ONCE))
        return np.concatenate([np.empty((0, 2, 2)), *(self._visible(segments[i], tags[i]) for i in batches)])

    def _visible(self, segments: Array, tags: Indices) -> Array:
        to_pixels = self._raster.from_view[:3, :, None]
        start, end = np.ascontiguousarray(segments.transpose(1, 2, 0)) * to_pixels[range(3), range(3)]
        start, run = start + to_pixels[:, 3], end - start
        counts = np.ceil(np.sqrt(run[0] ** 2 + run[1] ** 2) / 1.5 - 1e-6).astype(np.int64)
        owner = np.repeat(np.arange(len(counts)), counts)
        step, steps = np.arange(len(owner)) - (np.cumsum(counts) - counts).take(owner), counts.take(owner)
        x, y, depth = start.take(owner, 1) + (step + 0.5) / steps * run.take(owner, 1)

        pixel = self._raster.depth_scale / self._raster.scale
        limit = depth + (_TOUCHING * self._raster.depth_scale + 0.2 * pixel)
        front, front_tags = self._raster.at(x + _BESIDE, (y + _BESIDE)[:, None])
        # The sides of a groove rise above the edge at its bottom within one pixel.
        in_groove = (front_tags == tags.take(owner)) & (front <= (limit + 1.5 * pixel).astype(np.int64))
        shown = (in_groove | (front <= limit.astype(np.int64))).any(axis=(0, 1))

        first = np.flatnonzero(shown & ((step == 0) | ~np.roll(shown, 1)))
        last = np.flatnonzero(shown & ((step == steps - 1) | ~np.roll(shown, -1)))
        shares = np.array([step[first], step[last] + 1]) / steps[first]
        a, b = np.ascontiguousarray(self.view.on_paper(segments.take(owner[first], 0)).transpose(1, 2, 0))
        stretches: Array = (a[:, None] + shares * (b - a)[:, None]).T
        return stretches

    def tag_at(self, point: Array) -> int:
        """What is seen where a point of the model is."""
        x, y, _ = apply(self._raster.from_world, point[None]).T
        return int(self._raster.at(x, y)[1][0])

    def in_the_clear(self, points: Array) -> NDArray[np.bool_]:
        """Whether points (n, 2) on the paper are away from every part's outline."""
        seen = (points - self.view.origin) / (self.view.scale, -self.view.scale)
        x, y = (seen @ self._raster.from_view[:2, :2] + self._raster.from_view[:2, 3]).T
        reach = _CLEAR / PIXEL
        tags = np.array(
            [self._raster.at(x + dx, y + dy)[1] for dx in (-reach, reach) for dy in (-reach, reach)]
        )
        return np.asarray((tags == tags[0]).all(axis=0))

    def tag_map(self, every: int) -> tuple[NDArray[np.int32], Array, float]:
        """The tags at every so many pixels, where the first of them is on the paper, and their spacing."""
        first = apply(np.linalg.inv(self._raster.from_view), [0.5, 0.5, 0])
        spacing = every * self.view.scale / self._raster.scale
        return self._raster.tags(np.s_[::every, ::every]), self.view.on_paper(first), spacing


def whole_outline(item: Placed, view: View) -> list[Array]:
    """An instance's edges on the paper, whatever covers them."""
    return joined(view.on_paper(item.seen(view.matrix).take(_outline(item, _facing(item, view)), 1).T))


def joined(segments: Array) -> list[Array]:
    """Few, long polylines that look the same on paper as these segments (n, 2, 2)."""
    grid = np.clip(np.round(segments / _SNAP), 0, (1 << 15) - 1).astype(np.int64)
    ends = np.sort(grid[..., 0] << 15 | grid[..., 1], axis=1)
    keys = np.sort((ends[:, 0] << 30 | ends[:, 1])[ends[:, 0] != ends[:, 1]])
    if not len(keys):
        return []
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    nodes, owners = chained(np.column_stack([keys >> 30, keys & (1 << 30) - 1]))
    lines = shapely.linestrings(np.column_stack([nodes >> 15, nodes & (1 << 15) - 1]) * _SNAP, indices=owners)
    plain = shapely.simplify(_without_specks(lines), _SNAP, preserve_topology=False)
    # A loop that is smaller than the snap has shrunk to a point.
    return polylines(plain[shapely.length(plain) > 0])


def chained(links: Indices) -> tuple[Indices, Indices]:
    """Links (n, 2) between nodes, joined wherever just two meet. Gives the lines' nodes, and the line of each."""
    # End e of the links belongs to link e // 2, whose other end is e ^ 1.
    nodes = links.ravel()
    order = np.argsort(nodes, kind="stable")
    first = np.flatnonzero(np.diff(nodes.take(order), prepend=-1))
    twos = first[np.diff(first, append=len(nodes)) == 2]
    meets = np.full(len(nodes), -1)
    meets[order[twos]], meets[order[twos + 1]] = order[twos + 1], order[twos]
    onward, done = meets.tolist(), [False] * len(links)
    path: list[int] = []
    lengths = []
    # What is left after the open lines is loops.
    for end in (*np.flatnonzero(meets < 0).tolist(), *range(0, len(nodes), 2)):
        if not done[end >> 1]:
            start = len(path)
            path.append(end)
            while end >= 0 and not done[end >> 1]:
                done[end >> 1] = True
                path.append(end ^ 1)
                end = onward[end ^ 1]
            lengths.append(len(path) - start)
    return nodes.take(path), np.repeat(np.arange(len(lengths)), lengths)


def polylines(lines: Sequence[shapely.Geometry]) -> list[Array]:
    points, owners = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(np.diff(owners, prepend=-1)).tolist()
    return [points[start:end] for start, end in pairwise([*starts, len(points)])]


def _without_specks(lines: NDArray[np.object_]) -> NDArray[np.object_]:
    """A hidden edge shows for a pixel where it passes under a visible one. Such a speck has a loose end."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    first = np.flatnonzero(np.diff(owners, prepend=-1))
    ends = points[np.column_stack([first, np.append(first[1:], len(points)) - 1])] @ (1, 1j)
    _, node, meeting = np.unique(ends.ravel(), return_inverse=True, return_counts=True)
    loose = (meeting[node].reshape(-1, 2) == 1).any(axis=1)
    kept: NDArray[np.object_] = lines[~loose | (shapely.length(lines) > _SHORTEST_LINE)]
    return kept


def _facing(item: Placed, view: View) -> NDArray[np.bool_]:
    facing: NDArray[np.bool_] = item.surface.normals @ (view.matrix @ item.matrix)[2, :3] > _EDGE_ON
    return facing


def _outline(item: Placed, facing: NDArray[np.bool_]) -> Indices:
    """Creases on the viewer's side, and the edges where the surface turns away. Shape (2, k)."""
    surface = item.surface
    one, other = facing.take(surface.edge_faces)
    return surface.edges.compress((one != other) | (surface.creased & (one | (not surface.closed))), 1)


def _behind(segments: Array, nearest: float) -> Array:
    segments = segments[(segments[..., 2] < nearest).any(axis=1)]
    for end in (0, 1):
        out = segments[:, end, 2] > nearest
        near, far = segments[out, end], segments[out, 1 - end]
        segments[out, end] = far + (near - far) * (nearest - far[:, 2:]) / (near - far)[:, 2:]
    return segments
