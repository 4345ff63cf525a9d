"""The solid that a part sweeps when it turns about its Z axis, and whether another part stays out of it.

The envelope of a shaft, a roller or a bearing is almost the part itself. The test needs only heights and radii, so it
is quick just where booleans and trees are slow: where two dense meshes lie close together all the way round.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from geomgen.core.transforms import Array
from geomgen.interference.spatial.box_tree import Indices

# The most places at which sides of triangles cross the levels of an envelope. With more, other tests are quicker.
_MOST_CROSSINGS = 400_000

# A corner of a grown envelope is rounded with this many chords for each right angle.
_CHORDS = 64

# Heights are rounded to this many decimals of a millimetre, so that the corners of one circle share a level.
_DECIMALS = 6

# With more heights than this, an envelope follows only those that have so many points.
_FEW_HEIGHTS, _CIRCLE_POINTS = 100, 12

# A corner loses more than a skin's thickness: 1.41 times as much if it is square. This is the most that it may lose.
_CORNER = 1.6

# So many triangles are tested at once, which bounds the memory and keeps the arrays in the cache.
_BATCH = 4096

_NEXT = [1, 2, 0]


class Envelope(NamedTuple):
    """The radius runs straight from each height to the next. The heights rise, and one that repeats is a shoulder."""

    heights: Array
    radii: Array

    def grown(self, distance: float) -> "Envelope | None":
        """With all that lies within a distance of it, or less a skin. None if a fin is too thin to lose that skin."""
        inside = -1 - 4 * abs(distance)
        outline = shapely.Polygon(
            np.column_stack([np.r_[self.heights, self.heights[[-1, 0]]], np.r_[self.radii, inside, inside]])
        )
        if distance > 0:
            # The chords then touch the true arcs from outside.
            grown = outline.buffer(distance / math.cos(math.pi / 4 / _CHORDS * 1.5), quad_segs=_CHORDS)
        else:
            grown = outline.buffer(distance)
            if not grown.buffer(-_CORNER * distance).covers(outline):
                return None
        if not isinstance(grown, shapely.Polygon):
            return None
        points = shapely.get_coordinates(shapely.orient_polygons(grown, exterior_cw=True).exterior)[:-1]
        points = np.roll(points, -int(points[:, 1].argmin()), axis=0)
        points = points[points[:, 1] > inside / 2]
        return Envelope(np.maximum.accumulate(points[:, 0]), np.maximum(points[:, 1], 0.0))

    def is_clear_of(self, points: Array, faces: Indices) -> bool:
        """Whether the solid with triangles (3, m) between points (3, n) surely stays outside it."""
        # A corner that is level with a shoulder must clear its wider side.
        limits = np.maximum(
            *(
                np.interp(points[2] + nudge, self.heights, self.radii, -np.inf, -np.inf)
                for nudge in (-1e-9, 1e-9)
            )
        )
        if (np.sqrt(points[0] ** 2 + points[1] ** 2) <= limits).any():
            return False
        widest, sides = self.radii.max(), np.zeros(points.shape[1], dtype=np.uint8)
        beyond = points[2] < self.heights[0], points[2] > self.heights[-1], *(points[:2] > widest)
        for bit, is_beyond in enumerate((*beyond, *(points[:2] < -widest))):
            sides |= is_beyond.view(np.uint8) << bit
        if np.bitwise_or.reduce(sides) == 0b111111:  # It may lie wholly inside the other solid.
            return False
        faces = faces.compress(np.bitwise_and.reduce(sides.take(faces)) == 0, axis=1)
        levels = np.searchsorted(self.heights, points[2])
        for start in range(0, faces.shape[1], _BATCH):
            doubtful = faces[:, start : start + _BATCH]
            for side in range(3):
                x, y, z = points.take(doubtful, axis=1)
                radii = _least_radii(x, y, side)
                # Between its corners, a triangle comes nearest where a side passes a level.
                if not (met := _crossings(self.heights, levels.take(doubtful), z, radii)):
                    return False
                within = (radii <= limits.take(doubtful)).any(axis=0)
                within[met.sides[met.radii <= self.radii[met.levels]] % len(within)] = True
                if not (doubtful := doubtful.compress(within, axis=1)).size:
                    break
            else:
                return False
        return True


def envelope_of(points: Array, faces: Indices) -> Envelope | None:
    """Of triangles (3, m) between points (3, n). None if they end at too many different heights."""
    heights, levels, counts = np.unique(points[2].round(_DECIMALS), return_inverse=True, return_counts=True)
    corners, radii = levels.take(faces), np.hypot(*points[:2]).take(faces)
    if len(heights) > _FEW_HEIGHTS:
        # The rim of a keyway ends at hundreds of heights. Only those of circles are kept, and a triangle with a corner
        # between two of them counts as a cylinder of its greatest radius, which reaches to the next at each end.
        kept = counts >= _CIRCLE_POINTS
        kept[[0, -1]] = True
        below, between = (kept.cumsum() - 1).take(corners), ~kept.take(corners)
        lowest, highest, loose = below.min(axis=0), (below + between).max(axis=0), between.any(axis=0)
        corners = np.where(loose, [lowest, highest, highest], below)
        heights, radii = heights[kept], np.where(loose, radii.max(axis=0), radii)
    rising = np.flatnonzero(corners.min(axis=0) < corners.max(axis=0))
    corners, radii = corners[:, rising], radii[:, rising]
    # The radius along a side never exceeds the straight line between those of its ends.
    if not len(rising) or not (crossings := _crossings(heights, corners, heights[corners], radii)):
        return None
    bottoms, tops = np.zeros((2, len(heights) - 1))
    np.maximum.at(bottoms, crossings.levels, crossings.radii)
    np.maximum.at(
        tops, crossings.levels, crossings.radii + crossings.slopes * np.diff(heights)[crossings.levels]
    )
    return Envelope(heights.repeat(2)[1:-1], np.column_stack([bottoms, tops]).ravel())


def _least_radii(x: Array, y: Array, side: int) -> Array:
    """For the corners (3, m) of triangles: values such that the radius is nowhere below the plane through them.

    A point's radius is at least its distance along any one direction. This takes that of one side's nearest point.
    """
    run_x, run_y = x[side - 1] - x[side], y[side - 1] - y[side]
    shares = (-(x[side] * run_x + y[side] * run_y) / (run_x**2 + run_y**2 + 1e-30)).clip(0, 1)
    way_x, way_y = x[side] + shares * run_x, y[side] + shares * run_y
    return np.asarray((x * way_x + y * way_y) / np.sqrt(way_x**2 + way_y**2 + 1e-30))


class _Crossings(NamedTuple):
    sides: Indices  # as positions in the flattened corners
    levels: Indices
    radii: Array
    slopes: Array  # of the radius against the height


def _crossings(heights: Array, levels: Indices, z: Array, radii: Array) -> _Crossings | None:
    """Where the sides of triangles meet each of the heights. `levels` (3, m) is the first at or above each corner."""
    counts = np.abs(levels[_NEXT] - levels).ravel()
    if counts.sum() > _MOST_CROSSINGS:
        return None
    starts = np.arange(len(counts)).repeat(counts)
    ends = (starts + levels.shape[1]) % max(len(counts), 1)
    met = np.minimum(levels, levels[_NEXT]).ravel() - counts.cumsum() + counts
    met = met[starts] + np.arange(len(starts))
    height, radius = z.take(starts), radii.take(starts)
    slopes = (radii.take(ends) - radius) / (z.take(ends) - height)
    return _Crossings(starts, met, radius + slopes * (heights[met] - height), slopes)
