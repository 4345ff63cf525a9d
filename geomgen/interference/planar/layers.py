"""A mesh seen along an axis: flat regions, each with the heights that it fills.

Between two flat faces, where every wall is upright, a section is the solid exactly. Where a wall slopes, the
shadow of that slab stands in for it. A shadow holds the solid, so a gap to it is never too large.
Regions that the solid holds give a gap that is never too small, and where the two agree no mesh is needed.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from geomgen.core.transforms import Array
from geomgen.interference.planar.regions import Region
from geomgen.interference.planar.sections import Slicer, outline_of, polygons_in, polygons_of, united
from geomgen.interference.spatial.surface import NotSolidError, Surface

# Heights that differ by less than this are one height, and a wall that leans less is upright. In mm.
LEVEL = 1e-4

# A part with more layers than this is quicker to test as a mesh.
_MOST_LAYERS = 120

# Sizes are mostly round numbers. With this added, they do not lie where they could be rounded either way.
_OFF_ROUND = 1.37e-4

# Past this many sloping triangles, finding what they leave untouched costs more than it saves.
_MOST_SLOPING = 3000


class Held(NamedTuple):
    """A region that the solid fills from `bottom` to `top`, which may be one height."""

    region: Region
    bottom: float
    top: float


@dataclass(eq=False)
class Prism:
    """A region, and the (bottom, top) of each layer in which it appears. A shadow has the slabs that cast it."""

    region: Region
    exact: bool
    spans: list[tuple[float, float]] = field(default_factory=list)
    slabs: list["_Slab"] = field(default_factory=list)

    def fill(self, bottom: float, top: float) -> None:
        """Add a layer above the others."""
        joined = self.spans and self.spans[-1][1] == bottom
        self.spans.append((self.spans.pop()[0] if joined else bottom, top))

    @cached_property
    def held(self) -> list[Held]:
        if self.exact:
            return [Held(self.region, *span) for span in self.spans]
        return [each for slab in self.slabs for each in slab.held]

    def held_near(self, height: float) -> list[Held]:
        """One section, at a height that the prism fills or else at about the nearest. It is quicker than `held`."""
        if self.exact:
            return self.held
        slab = min(self.slabs, key=lambda each: max(each.bottom - height, height - each.top))
        return slab.held_at(height) if slab.bottom + LEVEL < height < slab.top - LEVEL else slab.waist


class _Sections:
    """Of one mesh. Equal polygons get one region, so that what is measured on one of them serves the others.

    Once they are `settled`, a new region serves no later one. What a pair finds must not depend on earlier pairs.
    """

    def __init__(self, slicer: Slicer, tolerance: float) -> None:
        self.slicer, self.tolerance, self.settled = slicer, tolerance, False
        self._regions: dict[tuple[float, ...], list[Region]] = {}

    def at(self, height: float, end: float | None = None) -> list[Region]:
        return self.regions(polygons_in(self.slicer.loops(height, end)))

    def regions(self, polygons: list[shapely.Polygon]) -> list[Region]:
        found = []
        sizes = np.column_stack([shapely.bounds(polygons), shapely.length(polygons)]) + _OFF_ROUND
        for polygon, size in zip(polygons, sizes.round(3).tolist(), strict=True):
            alike = self._regions.get(key := tuple(size), [])
            region = next((each for each in alike if each.polygon.equals_exact(polygon, LEVEL)), None)
            if region is None:
                region = Region(polygon, self.tolerance)
                if not self.settled:
                    self._regions[key] = [*alike, region]
            found.append(region)
        return found


class _Slab:
    """A layer with sloping walls."""

    def __init__(self, sections: _Sections, sloping: Array, bottom: float, top: float) -> None:
        self._sections, self.bottom, self.top = sections, bottom, top
        self._sloping, (x, y, _) = sloping, sloping
        self._facing_up = facing_up = (x[1] - x[0]) * (y[2] - y[0]) > (x[2] - x[0]) * (y[1] - y[0])
        inset = min(LEVEL / 2, (top - bottom) / 4)
        self._ends = (bottom + inset, top - inset)[:: 1 if facing_up.all() else -1]
        # A slab that only narrows, as a chamfer does, has its wider end for a shadow.
        self._narrows = bool(facing_up.all() or not facing_up.any())
        self._held_at: dict[float, list[Held]] = {}

    @cached_property
    def shadow(self) -> list[Region]:
        if self._narrows:
            return self._sections.at(self._ends[0], self.bottom if self._facing_up.all() else self.top)
        # A line that rises through the solid reaches the top of the slab, or leaves by a wall that faces up.
        bottom, top = sorted(self._ends)
        walls = _between_heights(self._sloping[:, :, self._facing_up], bottom, top)
        return self._sections.regions(
            united([*self._sections.slicer.loops(top), *outline_of(walls)], crack=LEVEL)
        )

    def held_at(self, height: float) -> list[Held]:
        if (height := round(height, 6)) not in self._held_at:
            self._held_at[height] = self._as_held(self._sections.at(height), height, height)
        return self._held_at[height]

    @cached_property
    def waist(self) -> list[Held]:
        """The section that is likeliest to be as near to another part as the shadow is."""
        if self._narrows:
            return self._as_held(self.shadow, self._ends[0], self._ends[0])
        return self.held_at((self.bottom + self.top) / 2)

    @cached_property
    def held(self) -> list[Held]:
        if self._narrows:
            throughout = self._sections.at(self._ends[1])
        elif len(self._facing_up) <= _MOST_SLOPING:
            clockwise = np.where(self._facing_up, self._sloping[:2, ::-1], self._sloping[:2])
            loops = self._sections.slicer.loops((self.bottom + self.top) / 2)
            throughout = self._sections.regions(united([*loops, *outline_of(clockwise.T)]))
        else:
            throughout = []
        return self.waist + self._as_held(throughout, self.bottom, self.top)

    def _as_held(self, regions: list[Region], bottom: float, top: float) -> list[Held]:
        thick = (each for each in regions if each.polygon.area > each.tolerance * each.polygon.length)
        return [Held(region, bottom, top) for region in thick]


def slopes(corners: Array) -> tuple[np.ndarray, np.ndarray]:
    """Which of the triangles (3, 3, n), seen along Z, are flat, and which slope."""
    x, y, z = corners
    across, along = x[[1, 2, 0]] - x, y[[1, 2, 0]] - y
    longest = np.sqrt((across * across + along * along).max(axis=0))
    upright = np.abs(across[0] * along[1] - across[1] * along[0]) <= LEVEL * longest
    level = z.max(axis=0) - z.min(axis=0) <= LEVEL
    return level, ~level & ~upright


def prisms(surface: Surface, frame: Array) -> list[Prism] | None:
    """`frame` turns the axis onto Z. None when there are too many layers."""
    points, faces = frame @ surface.points, np.ascontiguousarray(surface.mesh.faces.T)
    corners, slicer = points.take(faces, axis=1), Slicer(points, faces)
    flat, sloping = slopes(corners)
    lows, highs = slicer.lows, slicer.highs
    runs = merged(lows[sloping], highs[sloping])
    levels = np.unique(np.concatenate([corners[2, 0, flat], runs.ravel(), [lows.min(), highs.max()]]))
    levels = levels[np.diff(levels, prepend=-np.inf) > LEVEL]
    if not 1 < len(levels) <= _MOST_LAYERS:
        return None
    if not surface.mesh.is_closed:
        raise NotSolidError
    sections, found = _Sections(slicer, surface.tolerance), dict[tuple[Region, bool], Prism]()
    for bottom, top in pairwise(levels.tolist()):
        middle = (bottom + top) / 2
        slab = None
        if ((runs[:, 0] < middle) & (middle < runs[:, 1])).any():
            inside = np.flatnonzero(sloping & (lows < top - LEVEL) & (highs > bottom + LEVEL))
            slab = _Slab(sections, corners.take(inside, axis=2), bottom, top)
        for region in slab.shadow if slab else sections.at(middle):
            prism = found.setdefault((region, not slab), Prism(region, not slab))
            prism.slabs += [slab] if slab else []
            prism.fill(bottom, top)
    sections.settled = True
    return list(found.values())


def shadow(surface: Surface, frame: Array) -> shapely.MultiPolygon:
    """All that a solid covers, seen along the axis that `frame` turns onto Z."""
    turned = surface.solid.transform(np.column_stack([frame, np.zeros(3)]))
    return shapely.MultiPolygon(polygons_of(turned.project()))


def _between_heights(corners: Array, bottom: float, top: float) -> Array:
    """The plans (n, 6, 2) of what lies between two heights, of triangles (3, 3, n) that all reach in there."""
    ends = np.stack([corners, corners[:, [1, 2, 0]]])
    # Each side is cut from its lower end, so that the two triangles which share it get the very same points.
    falls = ends[0, 2] > ends[1, 2]
    low, high = np.where(falls, ends[::-1], ends)
    rise = np.maximum(high[2] - low[2], 1e-30)
    cuts = np.stack(
        [
            np.where(low[2] < bottom, low + (high - low) * ((bottom - low[2]) / rise), low),
            np.where(high[2] > top, low + (high - low) * ((top - low[2]) / rise), high),
        ]
    )
    cuts = np.where(falls, cuts[::-1], cuts)
    outside = (high[2] < bottom) | (low[2] > top)
    cuts = np.where(outside, cuts[:1, :, [1, 2, 0]], cuts)
    return np.ascontiguousarray(cuts[:, :2].transpose(3, 2, 0, 1).reshape(-1, 6, 2))


def merged(bottoms: Array, tops: Array) -> Array:
    """The union of intervals, shape (n, 2)."""
    if not len(bottoms):
        return np.empty((0, 2))
    order = np.argsort(bottoms)
    bottoms, tops = bottoms[order], np.maximum.accumulate(tops[order])
    breaks = np.flatnonzero(bottoms[1:] > tops[:-1] + LEVEL)
    return np.column_stack([bottoms[np.append(0, breaks + 1)], tops[np.append(breaks, -1)]])
