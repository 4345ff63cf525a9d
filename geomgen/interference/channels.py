"""The channels of two stacks of prisms along one axis, and the bounds on their gaps that need no outlines."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from geomgen.core.transforms import Array, Points
from geomgen.interference.gauge import Columns, Distances, Gauge, Indices, Mask, Poses, step_bounds
from geomgen.interference.pieces import Piece, Stack
from geomgen.interference.planar.layers import LEVEL

Spans = Sequence[tuple[float, float]]


class Channel(NamedTuple):
    first: int
    second: int
    rise: float  # the gap in height; negative where the two share heights
    height: float  # where they are nearest
    exact: bool


class ChannelGauge(Gauge):
    """For pieces that keep one axis in common, with the second's origin at `height` along it."""

    def __init__(
        self, first: Piece, second: Piece, stacks: tuple[Stack, Stack], height: float, reach: float
    ) -> None:
        super().__init__(first, second)
        self._stacks, self._height = stacks, height
        self._channels = []
        for i, one in enumerate(stacks[0].prisms):
            for j, other in enumerate(stacks[1].prisms):
                rise, middle = least_rise(one.spans, other.spans, height)
                if rise < reach:
                    self._channels.append(Channel(i, j, rise, middle, one.exact and other.exact))
        # Sections come before shadows, and each in order of its rise, so that a gap rules out later channels.
        self._channels.sort(key=lambda channel: (not channel.exact, channel.rise))
        self.channels = len(self._channels)
        self._rises = np.array([channel.rise for channel in self._channels])
        self._sides = [np.array([channel[side] for channel in self._channels], dtype=int) for side in (0, 1)]

    @property
    def exact(self) -> Mask:
        return np.array([channel.exact for channel in self._channels], dtype=bool)

    @cached_property
    def sways(self) -> Array:
        return np.asarray(self._stacks[0].sways[self._sides[0]] + self._stacks[1].sways[self._sides[1]])

    def floors(self, relative: Array, steps: int, distances: Distances | None = None) -> Array:
        """Prisms that turn about a common pivot stay in rings round it."""
        turns, shifts = self._in_plane(relative)
        flat = np.full((len(relative), self.channels), -np.inf)
        spins, slides = turns - turns[:, :1], shifts - shifts[:, :1]
        pivots = -(spins.conj() * slides).sum(axis=1) / ((np.abs(spins) ** 2).sum(axis=1) + 1e-30)
        strays = np.abs(spins * pivots[:, None] + slides).max(axis=1)
        if (hinged := np.flatnonzero((strays < LEVEL) & (np.abs(spins).max(axis=1) > 1e-6))).size:
            rings = []
            for stack, side, points in zip(
                self._stacks,
                self._sides,
                ((turns[:, 0] * pivots + shifts[:, 0])[hinged], pivots[hinged]),
                strict=True,
            ):
                distinct, back = np.unique(points.round(6) + 0.0, return_inverse=True)
                radii = {i: stack.prisms[i].region.radii(distinct) for i in set(side.tolist())}
                rings.append(np.stack([radii[i] for i in side.tolist()], axis=2)[:, back])
            flat[hinged] = np.maximum(rings[0][0] - rings[1][1], rings[1][0] - rings[0][1]) - self.sways
        radial = self._radial_floors(apart := np.abs(shifts), steps)
        if distances:
            varying = np.ptp(apart, axis=1) > LEVEL
            # The rings round a pivot hold for a whole turn, so the axes of such a pair need not be followed.
            radial[hinged[varying[hinged]]], varying[hinged] = -np.inf, False
            for row in np.flatnonzero(varying).tolist():
                spans = np.sqrt(np.maximum(distances(row) ** 2 - self._height**2, 0.0))
                radial[row] = np.minimum(radial[row], self._radial_floors(spans, steps).min(axis=0))
        return with_rise(np.maximum(flat, radial), self._rises, self.tolerance)

    def _radial_floors(self, apart: Array, steps: int) -> Array:
        """Each prism stays in a ring round its own axis, and the two axes stay so far `apart`."""
        margin = np.abs(np.diff(apart[:, :steps])).max(axis=1, keepdims=True, initial=0.0)
        least, most = apart.min(axis=1, keepdims=True) - margin, apart.max(axis=1, keepdims=True) + margin
        one, other = (stack.radii[:, side] for stack, side in zip(self._stacks, self._sides, strict=True))
        inside = np.maximum(one[0] - other[1], other[0] - one[1]) - most
        return np.asarray(np.maximum(inside, least - one[1] - other[1]))

    def rough(self, relative: Array) -> Array:
        turns, shifts = self._in_plane(relative)
        return self._rough(turns[..., None], shifts[..., None], slice(None))

    def plan_gaps(self, side: int, centres: Array, radius: float, reach: float) -> Array:
        """Lower bounds for the channels, if the other piece is in a ball at each of the centres (3, n).

        These are in the coordinates of the piece on this `side`. A bound that is under `reach` is minus infinity.
        """
        stack, gaps = self._stacks[side], np.full(centres.shape[1], np.inf)
        points = (stack.frame[0] + 1j * stack.frame[1]) @ centres
        regions = [stack.prisms[i].region for i in np.unique(self._sides[side])]
        for region in sorted(regions, key=lambda each: -each.radius):
            if len(far := np.flatnonzero(gaps >= reach)):
                gaps[far] = np.minimum(gaps[far], region.nearest(points[far]) - radius)
        return np.where(gaps < reach, -np.inf, gaps)

    def _rough(self, turns: Points, shifts: Points, channels: Indices | slice) -> Array:
        (centres, radii, _), (others, other_radii, _) = self._circles
        flat = np.abs(turns * others[channels] + shifts - centres[channels]) - (radii + other_radii)[channels]
        rises = np.maximum(self._rises[channels], 0.0)
        return np.where(flat > 0, np.sqrt(flat * flat + rises * rises), self._height_floors[channels])

    def along(self, poses: Poses, columns: Columns) -> tuple[Array, Array]:
        turns, shifts = self._in_plane(poses.relative)
        ways, bends = [], []
        for number, piece in enumerate((self.first, self.second)):
            # Many channels share each prism.
            prisms, (centres, _, arms) = self._sides[number][columns.channels], self._circles[number]
            stack = self._stacks[number]
            keys = columns.tracks * len(stack.prisms) + prisms
            _, first, back = np.unique(keys, return_index=True, return_inverse=True)
            tracks, channels = columns.tracks[first], columns.channels[first, None]
            turn, shift = turns[tracks], shifts[tracks]
            points = turn * centres[channels] + shift if number else turn.conj() * (centres[channels] - shift)
            steps, spins = np.diff(points), np.diff(turn)
            lengths = np.abs(steps) + arms[channels] * np.abs(spins)
            changes = np.abs(np.diff(steps)) + arms[channels] * np.abs(np.diff(spins))
            ways.append(step_bounds(lengths, changes)[back])
            if piece.flexes:
                own = {track: stack.bends(poses[1 + number][track]) for track in set(tracks.tolist())}
                bends.append(
                    np.array([own[t][:, p] for t, p in zip(tracks, prisms[first], strict=True)])[back]
                )
        lows = self._rough(turns[columns.tracks], shifts[columns.tracks], columns.channels[:, None])
        return lows, sum(bends, np.minimum(*ways))

    def _turned_gaps(self, channel: Channel, turns: Points, shifts: Points) -> Array:
        """From the envelope of a turned piece to the other's prism. Unlike a shadow, it follows a chamfer."""
        gaps = np.zeros(len(turns))
        if self.first.flexes or self.second.flexes:
            return gaps
        views = (self.first, -turns.conj() * shifts, -self._height), (self.second, shifts, self._height)
        for side, (piece, axes, origin) in enumerate(views):
            own, other = (
                self._stacks[side],
                self._stacks[1 - side].prisms[(channel.second, channel.first)[side]],
            )
            exact, sense = own.prisms[(channel.first, channel.second)[side]].exact, own.frame[2, 2]
            if exact or abs(sense) < 1 - 1e-12 or not (envelope := piece.surface.envelope):
                continue
            heights = origin + sense * envelope.heights
            outline = shapely.Polygon(
                [(-1, heights[0]), *zip(envelope.radii, heights, strict=True), (-1, heights[-1])]
            )
            # The prism lies beyond its nearest point to the axis.
            nearest, (bottoms, tops) = other.region.nearest(axes)[:, None].clip(0), np.transpose(other.spans)
            boxes = shapely.box(nearest, bottoms, nearest + envelope.radii.max(), tops)
            gaps = np.maximum(gaps, shapely.distance(outline, boxes).min(axis=1))
        return gaps

    @cached_property
    def _height_floors(self) -> Array:
        """The least gap that each channel's heights allow."""
        return with_rise(np.full(self.channels, -np.inf), self._rises, self.tolerance)

    @cached_property
    def _circles(self) -> list[tuple[Points, Array, Array]]:
        """For each side and channel: a circle round the prism, and the arm by which a turn moves its outline."""
        circles = []
        for stack, side in zip(self._stacks, self._sides, strict=True):
            radii = np.array([prism.region.radius for prism in stack.prisms]) + stack.sways
            turned = np.array([bool(prism.exact and prism.region.ring) for prism in stack.prisms]) & (
                stack.sways == 0
            )
            centres = np.array([prism.region.centre for prism in stack.prisms])
            circles.append((centres[side], radii[side], np.where(turned, 0.0, radii)[side]))
        return circles

    def _in_plane(self, relative: Array) -> tuple[Points, Points]:
        both = (relative.reshape(*relative.shape[:-2], 16) @ self._to_plane).view(np.complex128)
        return both[..., 0], both[..., 1]

    @cached_property
    def _to_plane(self) -> Array:
        """It takes the 16 entries of a placement to the real and imaginary parts of its turn and its shift."""
        plane = self._stacks[0].frame[0] + 1j * self._stacks[0].frame[1]
        weights = np.zeros((4, 4, 2), dtype=complex)
        weights[:3, :3, 0], weights[:3, 3, 1] = np.outer(plane, self._stacks[1].frame[0]), plane
        return weights.reshape(16, 2).view(np.float64)


def least_rise(spans: Spans, others: Spans, height: float) -> tuple[float, float]:
    """The least gap between two sets of heights, the second raised by `height`, and where it is."""
    ends = [(max(a, c + height), min(b, d + height)) for a, b in spans for c, d in others]
    return min((start - end, (start + end) / 2) for start, end in ends)


def with_rise(flat: Array, rise: Array | float, tolerance: float) -> Array:
    """The gap between two prisms, from the gaps in the plane and in height."""
    if isinstance(rise, float) and rise < -LEVEL:
        return np.maximum(flat, rise) if rise < -tolerance else flat
    apart: Array = np.sqrt(np.maximum(flat, 0.0) ** 2 + np.maximum(rise, 0.0) ** 2)
    if isinstance(rise, float):
        return apart
    return np.where(rise >= -LEVEL, apart, np.maximum(flat, np.where(rise < -tolerance, rise, -np.inf)))
