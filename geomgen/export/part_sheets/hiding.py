"""Which points of a view lie under the mesh of the solid."""

import math

import numpy as np
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import Array
from geomgen.export.part_sheets.survey import ranges

# A point is hidden only if it lies this far under a facet, since the mesh strays from the solid.
_UNDER = 3 * EXPORT_MESH_TOLERANCE
_PAIRS_AT_ONCE = 50_000


class Cover:
    """The facets that face the viewer. If the solid is `cut`, only what is behind z = 0 hides anything.

    With a `half`, only points on that side of y = 0 may be asked about.
    """

    def __init__(self, vertices: Array, faces: Indices, cut: bool, half: int) -> None:
        # Each of these has a row for each corner, and a column for each facet.
        corners, (x, y, z) = np.ascontiguousarray(faces.T), np.ascontiguousarray(vertices.T)
        if cut:
            corners = corners.compress((z < 0)[corners].any(axis=0), axis=1)
        if half:
            corners = corners.compress((half * y >= 0)[corners].any(axis=0), axis=1)
        x, y, z = x[corners], y[corners], z[corners]
        (ux, vx), (uy, vy), (uz, vz) = (each[1:] - each[0] for each in (x, y, z))
        normals = np.array([uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx])
        sizes = np.sqrt(np.einsum("ij,ij->j", normals, normals))
        facing = np.flatnonzero(normals[2] > 1e-6 * sizes)
        self._x, self._y, self._z = (each.take(facing, axis=1) for each in (x, y, z))
        self._normals = normals.take(facing, axis=1) / sizes[facing]
        self._low = self._x.min(axis=0), self._y.min(axis=0)
        self._high = self._x.max(axis=0), self._y.max(axis=0)
        self._lie_level = (self._high[0] - self._low[0]).sum() > (self._high[1] - self._low[1]).sum()
        self._reach, self._cut = self._z.max(axis=0) - _UNDER, cut

    def hides(self, points: Array) -> NDArray[np.bool_]:
        found = np.zeros(len(points), dtype=bool)
        tried = np.flatnonzero(points[:, 2] < self._reach.max(initial=-math.inf))
        if not len(tried):
            return found
        order, facets, firsts, counts = self._candidates(*points[tried, :2].T)
        tried, ends = tried[order], np.cumsum(counts)
        x, y, z = np.ascontiguousarray(points[tried].T)
        breaks = np.searchsorted(ends, np.arange(_PAIRS_AT_ONCE, counts.sum(), _PAIRS_AT_ONCE))
        for low, high in zip([0, *breaks], [*breaks, len(counts)], strict=True):
            run, point = ranges(firsts[low:high], counts[low:high])
            found[tried[self._hidden(x, y, z, point, facets[low:high][run])]] = True
        return found

    def _candidates(self, x: Array, y: Array) -> tuple[Indices, Indices, Indices, Indices]:
        """The points are sorted into strips that lie as the facets do. A facet's box then holds a run of each.

        Returns that order, and the facet, the first point and the length of each run.
        """
        order = slice(None, None, -1 if self._lie_level else 1)
        (x, y), (x0, y0), (x1, y1) = (x, y)[order], self._low[order], self._high[order]
        strips, left, bottom = math.isqrt(len(x)) // 2 + 1, x.min(), y.min() - 1
        width, height = (x.max() - left + 1e-6) / strips, y.max() + 1 - bottom
        keys = np.floor((x - left) / width) * height + (y - bottom)
        rank = keys.argsort()
        first = np.maximum(np.floor((x0 - left) / width), 0).astype(np.int64)
        last = np.minimum(np.floor((x1 - left) / width), strips - 1).astype(np.int64)
        facets, strip = ranges(first, np.maximum(last + 1 - first, 0))
        low, high = (np.clip(each - bottom, 0, height)[facets] + strip * height for each in (y0, y1))
        firsts = np.searchsorted(keys[rank], low)
        counts = np.searchsorted(keys[rank], high, "right") - firsts
        return rank, facets, firsts, counts

    def _hidden(self, x: Array, y: Array, z: Array, point: Indices, facet: Indices) -> Indices:
        """Each test leaves fewer pairs of a point and a facet for the next."""
        kept = np.flatnonzero(self._reach[facet] > z[point])
        for i, j in ((0, 1), (1, 2), (2, 0)):
            point, facet = point[kept], facet[kept]
            px, py = x[point], y[point]
            ax, ay = self._x[i][facet] - px, self._y[i][facet] - py
            kept = np.flatnonzero(ax * (self._y[j][facet] - py) - ay * (self._x[j][facet] - px) >= -1e-9)
        point, facet = point[kept], facet[kept]
        normals = self._normals[:, facet]
        offsets = self._x[0][facet] - x[point], self._y[0][facet] - y[point], self._z[0][facet] - z[point]
        under = (np.array(offsets) * normals).sum(axis=0)
        behind = (z[point] + under / normals[2] < 0) | (not self._cut)
        # A point on a face that is seen on edge may lie a rounding error outside the facet's box.
        for along, low, high in zip((x[point], y[point]), self._low, self._high, strict=True):
            behind &= (low[facet] <= along) & (along <= high[facet])
        hidden: Indices = point[(under > _UNDER) & behind]
        return hidden
