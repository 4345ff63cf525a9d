"""A depth buffer in numpy, for parallel projection.

Each pixel is one integer: depth in the top bits, then a tag, then a shade. So one interpolation along a row
carries all three, and one `maximum` keeps the nearest.
"""

import numpy as np
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Matrix

_SHADE_BITS, _TAG_BITS, _DEPTH_BITS = 18, 18, 26
TAGS = 1 << _TAG_BITS

# Work is cut into pieces that stay in the processor's cache.
_PIXELS_AT_ONCE = 1 << 16
_FACES_AT_ONCE = 1 << 13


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

    @property
    def depths(self) -> NDArray[np.int32]:
        """Greater is nearer, and 0 is the background."""
        return self._field(_SHADE_BITS + _TAG_BITS, _DEPTH_BITS)

    @property
    def tags(self) -> NDArray[np.int32]:
        return self._field(_SHADE_BITS, _TAG_BITS)

    @property
    def shades(self) -> NDArray[np.int32]:
        """From 0 to 255."""
        return self._field(_SHADE_BITS - 8, 8)

    def at(self, x: Array, y: Array) -> tuple[Indices, Indices]:
        """Depths and tags at points given in pixels."""
        rows = np.clip(y, 0, self.height - 1).astype(np.int64)
        pixels = self._pixels[rows * self.width + np.clip(x, 0, self.width - 1).astype(np.int64)]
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
        for start in range(0, len(faces), _FACES_AT_ONCE):
            some = slice(start, start + _FACES_AT_ONCE)
            self._draw(points, faces[some], tags[some], None if shades is None else shades[some], nearest)

    def _draw(
        self, points: Array, faces: Indices, tags: Indices, shades: Array | None, nearest: float | None
    ) -> None:
        corners = np.ascontiguousarray(faces.T)
        x, y = (points[axis].take(corners) - 0.5 for axis in (0, 1))
        top = np.maximum(np.ceil(y.min(axis=0)), 0)
        heights = np.minimum(np.ceil(y.max(axis=0)), self.height) - top
        area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
        kept = np.flatnonzero((heights > 0) & (np.abs(area) > 1e-6))
        if not len(kept):
            return
        x, y, area, counts = x.take(kept, 1), y.take(kept, 1), area[kept], heights[kept].astype(np.int64)
        face = np.repeat(np.arange(len(kept), dtype=np.int32), counts)
        offsets = (top[kept] - (np.cumsum(counts) - counts)).astype(np.int32)
        row = (np.arange(len(face), dtype=np.int32) + np.repeat(offsets, counts)).astype(np.float32)
        start, end = _row_ends(x, y, counts, row)
        start = np.maximum(np.ceil(start), 0)
        widths = np.minimum(np.ceil(end), self.width) - start
        filled = np.flatnonzero(widths > 0)
        if not len(filled):
            return
        face, row = face[filled], row[filled].astype(np.int64)
        left, lengths = start[filled].astype(np.int64), widths[filled].astype(np.int64)
        across, down = left - x[0][face], row - y[0][face]

        def along_rows(values: Array) -> tuple[Indices, Indices]:
            one, two = values[1] - values[0], values[2] - values[0]
            by_x = ((one * (y[2] - y[0]) - two * (y[1] - y[0])) / area)[face]
            by_y = ((two * (x[1] - x[0]) - one * (x[2] - x[0])) / area)[face]
            return (values[0][face] + by_x * across + by_y * down).astype(np.int64), by_x.astype(np.int64)

        depth, step = along_rows(points[2][faces[kept].T])
        first = (depth << (_SHADE_BITS + _TAG_BITS)) + (tags[kept][face] << _SHADE_BITS)
        step <<= _SHADE_BITS + _TAG_BITS
        if shades is not None:
            shade, shade_step = along_rows((0.005 + 0.99 * shades[kept].T) * (1 << _SHADE_BITS))
            first += shade
            step += shade_step
        self._fill(row * self.width + left, lengths, first, step, nearest)

    def _fill(
        self, starts: Indices, lengths: Indices, first: Indices, step: Indices, nearest: float | None
    ) -> None:
        ends = np.cumsum(lengths)
        before = ends - lengths
        # These products may wrap around; the sums below wrap back.
        first, starts = first - before * step, starts - before
        cuts = np.unique(np.searchsorted(ends, np.arange(0, ends[-1], _PIXELS_AT_ONCE), side="right"))
        for a, b in zip(cuts, [*cuts[1:], len(ends)], strict=True):
            count = np.arange(before[a], ends[b - 1])
            values = np.repeat(step[a:b], lengths[a:b])
            values *= count
            values += np.repeat(first[a:b], lengths[a:b])
            if nearest is not None:
                values[values > int(nearest) << (_SHADE_BITS + _TAG_BITS)] = 0
            count += np.repeat(starts[a:b], lengths[a:b])
            np.maximum.at(self._pixels, count, values)

    def _field(self, shift: int, bits: int) -> NDArray[np.int32]:
        field = np.empty(len(self._pixels), dtype=np.int32)
        np.right_shift(self._pixels, shift, out=field, casting="unsafe")
        field &= (1 << bits) - 1
        return field.reshape(self.height, self.width)


def _row_ends(x: Array, y: Array, counts: Indices, row: NDArray[np.float32]) -> tuple[Array, Array]:
    """Where each row enters and leaves its triangle. Most of the time goes here, so it is in single precision."""
    order = np.argsort(y, axis=0)
    x, y = np.take_along_axis(x, order, 0), np.take_along_axis(y, order, 0)
    a, b = [0, 0, 1], [2, 1, 2]
    slopes = (x[b] - x[a]) / np.maximum(y[b] - y[a], 1e-9)
    numbers = np.vstack([x[:2], y[:2], slopes], dtype=np.float32)
    top_x, middle_x, top_y, middle_y, long, upper, lower = (np.repeat(each, counts) for each in numbers)
    from_top, from_middle = row - top_y, row - middle_y
    one = top_x + from_top * long
    other = np.where(from_middle < 0, top_x + from_top * upper, middle_x + from_middle * lower)
    return np.minimum(one, other), np.maximum(one, other)
