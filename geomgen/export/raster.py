"""A depth buffer in numpy, for parallel projection.

Each pixel is one integer: depth in the top bits, then a tag, then a shade. So one interpolation along a row
carries all three, and one `maximum` keeps the nearest.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Matrix

_SHADE_BITS, _TAG_BITS, _DEPTH_BITS = 18, 18, 26
TAGS = 1 << _TAG_BITS
_SIDE_BITS = 16  # of the number of a row or a column

# Work is cut into pieces that stay in the processor's cache.
_PIXELS_AT_ONCE, _ROWS_AT_ONCE, _FACES_AT_ONCE = 1 << 15, 1 << 14, 1 << 13

Window = slice | tuple[slice, slice]
_WHOLE = slice(None)


class Flats(NamedTuple):
    """Flat regions of a mesh. They are filled from their outlines, which cross far fewer rows than their triangles."""

    planes: Indices  # (3, m): the corners of a triangle in each
    outlines: Indices  # (2, k): the ends of their edges, in any order
    owners: Indices  # (k,): the region of each edge

    def only(self, chosen: NDArray[np.bool_]) -> "Flats":
        """The other regions keep their numbers, and lose their outlines."""
        kept = np.flatnonzero(chosen.take(self.owners))
        return Flats(self.planes, self.outlines.take(kept, 1), self.owners.take(kept))


class Raster:
    """Looks down the Z axis of `view` at the box `bounds` (2, 3), which is in that view's coordinates."""

    def __init__(self, view: Matrix, bounds: Array, size: tuple[int, int], margin: float = 0.0) -> None:
        self.width, self.height = size
        extent = np.maximum(bounds[1] - bounds[0], 1e-6)
        self.scale = float((1 - 2 * margin) * min(self.width / extent[0], self.height / extent[1]))
        # Steps of depth in a millimetre. Half the range is spare, for rounding along a row.
        self.depth_scale = float((1 << _DEPTH_BITS) / (2 * extent.max()))
        factors = np.array([self.scale, -self.scale, self.depth_scale])
        self.from_view = np.diag([*factors, 1.0])
        middle = np.array([self.width, self.height, 1 << _DEPTH_BITS]) / 2
        self.from_view[:3, 3] = middle - factors * bounds.mean(axis=0)
        self.from_world = self.from_view @ view
        self._pixels = np.zeros(self.width * self.height, dtype=np.int64)
        self._waiting: dict[tuple[float | None, int], list[tuple[Array, Indices]]] = {}
        self._faces_waiting = 0

    def depths(self, window: Window = _WHOLE) -> NDArray[np.int32]:
        """Greater is nearer, and 0 is the background."""
        return self._field(_SHADE_BITS + _TAG_BITS, _DEPTH_BITS, window)

    def tags(self, window: Window = _WHOLE) -> NDArray[np.int32]:
        return self._field(_SHADE_BITS, _TAG_BITS, window)

    def shades(self, window: Window = _WHOLE) -> NDArray[np.int32]:
        """From 0 to 255."""
        return self._field(_SHADE_BITS - 8, 8, window)

    def at(self, x: Array, y: Array) -> tuple[Indices, Indices]:
        """Depths and tags at points given in pixels. `x` and `y` may be of shapes that broadcast."""
        rows = np.clip(y, 0, self.height - 1).astype(np.int64)
        pixels = self._drawn().take(rows * self.width + np.clip(x, 0, self.width - 1).astype(np.int64))
        return pixels >> (_SHADE_BITS + _TAG_BITS), (pixels >> _SHADE_BITS) & (TAGS - 1)

    def draw(
        self,
        points: Array,
        faces: Indices,
        tags: Indices,
        shades: Array | None = None,
        nearest: float | None = None,
    ) -> None:
        """Points (3, n) as `from_world` gives them, faces (m, 3), a tag for each, and shades (m, 3) in 0 to 1.

        Whatever is nearer than the depth `nearest` is cut away.
        """
        corners = points.take(faces.T, axis=1)
        if shades is not None:
            corners = np.concatenate([corners, _shade_steps(shades.T)[None]])
        # The triangles of small parts wait for others, since each batch has a fixed cost.
        waiting = self._waiting.setdefault((nearest, len(corners)), [])
        waiting.append((corners, tags))
        self._faces_waiting += len(tags)
        if self._faces_waiting >= _FACES_AT_ONCE:
            self._drawn()

    def draw_flats(
        self,
        points: Array,
        flats: Flats,
        tags: Indices,
        shades: Array | None = None,
        nearest: float | None = None,
    ) -> None:
        """As `draw`, with one tag and one shade for each flat region.

        Along a row, the crossings with a region's outline pair off into the stretches inside it.
        """
        x, y = points[:2] - 0.5
        levels = np.clip(np.ceil(y), 0, self.height).astype(np.int64).take(flats.outlines)
        kept = np.flatnonzero(levels[0] != levels[1])
        if not len(kept):
            return
        levels, ends = levels.take(kept, 1), flats.outlines.take(kept, 1)
        (x0, x1), (y0, y1) = x.take(ends), y.take(ends)
        edge, row = _rows(levels.min(axis=0), np.abs(levels[1] - levels[0]))
        crossings = x0[edge] + (row - y0[edge]) * ((x1 - x0) / (y1 - y0))[edge]
        columns = np.clip(np.ceil(crossings), 0, self.width).astype(np.int64)
        keys = np.sort(((flats.owners[kept][edge] << _SIDE_BITS | row) << _SIDE_BITS) | columns)
        lengths = keys[1::2] - keys[::2]
        keys, lengths, mask = keys[::2][lengths > 0], lengths[lengths > 0], (1 << _SIDE_BITS) - 1
        region, row, left = keys >> 2 * _SIDE_BITS, keys >> _SIDE_BITS & mask, keys & mask
        x, y, depths = x[flats.planes], y[flats.planes], points[2][flats.planes]
        first, step = _along_rows(x, y, depths, region, left, row)
        if shades is not None:
            first += _shade_steps(shades).astype(np.int64)[region]
        self._fill(row * self.width + left, 1, lengths, first + (tags << _SHADE_BITS)[region], step, nearest)

    def _drawn(self) -> Indices:
        """The pixels, with all triangles that were waiting."""
        self._faces_waiting = 0
        while self._waiting:
            (nearest, _), waiting = self._waiting.popitem()
            corners, tags = (np.concatenate(each, axis=-1) for each in zip(*waiting, strict=True))
            corners[:2] -= 0.5
            sizes = np.array([[self.width], [self.height]])
            low = np.maximum(np.ceil(corners[:2].min(axis=1)), 0)
            spans = np.minimum(np.ceil(corners[:2].max(axis=1)), sizes) - low
            shown = spans.min(axis=0) > 0
            if nearest is not None:
                shown &= corners[2].min(axis=0) < nearest + 1
            # The work grows with the number of rows, so a tall triangle is filled by columns.
            tall = spans[1] > 2 * spans[0]
            for across, chosen in ((1, shown & ~tall), (0, shown & tall)):
                faces = np.flatnonzero(chosen)
                counts = spans[across, faces].astype(np.int64)
                for batch in _batches(np.cumsum(counts), _ROWS_AT_ONCE):
                    some = faces[batch]
                    rows = _rows(low[across, some].astype(np.int64), counts[batch])
                    self._triangles(corners.take(some, 2), tags[some], across, *rows, nearest)
        return self._pixels

    def _triangles(
        self, corners: Array, tags: Indices, across: int, face: Indices, row: Indices, nearest: float | None
    ) -> None:
        """Here x runs along the rows and y across them, whichever axis of the picture that is."""
        x, y = corners[1 - across], corners[across]
        start, end = _row_ends(x, y, face, row.astype(np.float32))
        start = np.maximum(np.ceil(start), 0)
        widths = np.minimum(np.ceil(end), self.width if across else self.height) - start
        filled = np.flatnonzero(widths > 0)
        face, row = face.take(filled), row.take(filled)
        left, lengths = start.take(filled).astype(np.int64), widths.take(filled).astype(np.int64)
        first, step = _along_rows(x, y, corners[2], face, left, row, *corners[3:])
        first += (tags << _SHADE_BITS).take(face)
        row_stride, stride = (self.width, 1) if across else (1, self.width)
        self._fill(row * row_stride + left * stride, stride, lengths, first, step, nearest)

    def _fill(
        self,
        starts: Indices,
        stride: int,
        lengths: Indices,
        first: Indices,
        step: Indices,
        nearest: float | None,
    ) -> None:
        ends = np.cumsum(lengths)
        before = ends - lengths
        # These products may wrap around; the sums below wrap back.
        first, starts = first - before * step, starts - before * stride
        for some in _batches(ends, _PIXELS_AT_ONCE):
            count = np.arange(before[some][0], ends[some][-1])
            span = np.repeat(np.arange(some.start, some.stop), lengths[some])
            values = step.take(span)
            values *= count
            values += first.take(span)
            if nearest is not None:
                values[values > int(nearest) << (_SHADE_BITS + _TAG_BITS)] = 0
            count *= stride
            count += starts.take(span)
            np.maximum.at(self._pixels, count, values)

    def _field(self, shift: int, bits: int, window: Window) -> NDArray[np.int32]:
        pixels = self._drawn().reshape(self.height, self.width)[window]
        field = np.empty(pixels.shape, dtype=np.int32)
        np.right_shift(pixels, shift, out=field, casting="unsafe")
        field &= (1 << bits) - 1
        return field


def _shade_steps(shades: Array) -> Array:
    return (0.005 + 0.99 * shades) * (1 << _SHADE_BITS)


def _batches(ends: Indices, size: int) -> list[slice]:
    """Runs of things, each of about this size in all. `ends` is the running sum of their sizes."""
    cuts = np.searchsorted(ends, np.arange(0, ends[-1] if len(ends) else 0, size), side="right").tolist()
    return [slice(a, b) for a, b in pairwise([*cuts, len(ends)]) if a < b]


def _rows(first: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """For each of `counts[i]` rows from `first[i]` on: i, and the row."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (first - np.cumsum(counts) + counts).take(owners)


def _row_ends(x: Array, y: Array, face: Indices, row: NDArray[np.float32]) -> tuple[Array, Array]:
    """Where each row enters and leaves its triangle. Most of the time goes here, so it is in single precision."""
    highest = y.argmin(axis=0)
    lowest = 2 - y[::-1].argmax(axis=0)
    order = np.array([highest, 3 - highest - lowest, lowest]) * len(highest) + np.arange(len(highest))
    x, y = x.take(order), y.take(order)
    a, b = [0, 0, 1], [2, 1, 2]
    slopes = (x[b] - x[a]) / np.maximum(y[b] - y[a], 1e-9)
    numbers = np.vstack([x[:2], y[:2], slopes], dtype=np.float32)
    top_x, middle_x, top_y, middle_y, long, upper, lower = numbers.take(face, 1)
    from_top, from_middle = row - top_y, row - middle_y
    one = top_x + from_top * long
    other = np.where(from_middle < 0, top_x + from_top * upper, middle_x + from_middle * lower)
    return np.minimum(one, other), np.maximum(one, other)


def _along_rows(
    x: Array, y: Array, depths: Array, face: Indices, left: Indices, row: Indices, shades: Array | None = None
) -> tuple[Indices, Indices]:
    """The first pixel of each stretch, without its tag, and the step to the next. Corners are of shape (3, m)."""
    (x1, x2), (y1, y2) = x[1:] - x[0], y[1:] - y[0]
    area = x1 * y2 - x2 * y1
    area[np.abs(area) < 1e-6] = np.inf
    across, down = left - x[0].take(face), row - y[0].take(face)

    def linear(values: Array, shift: int) -> tuple[Indices, Indices]:
        one, two = values[1:] - values[0]
        by_x, by_y = (one * y2 - two * y1) / area, (two * x1 - one * x2) / area
        first = values[0].take(face) + by_x.take(face) * across + by_y.take(face) * down
        return first.astype(np.int64) << shift, by_x.astype(np.int64) << shift

    first, step = linear(depths, _SHADE_BITS + _TAG_BITS)
    if shades is not None:
        shade, shade_step = linear(shades, 0)
        first += shade
        step += shade_step
    return first, step.take(face)
