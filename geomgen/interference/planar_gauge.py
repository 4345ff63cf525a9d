"""The gauge for two stacks of prisms along one axis."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array, Points
from geomgen.interference.channels import Channel, ChannelGauge, least_rise, with_rise
from geomgen.interference.gauge import AGREED_SHARE, Indices, Mask, Poses
from geomgen.interference.pieces import Piece, Stack
from geomgen.interference.planar.layers import LEVEL, Held
from geomgen.interference.planar.regions import Region, bent_gaps, nearest_point, signed_gaps, sunk_point
from geomgen.interference.spatial.gaps import Gap

# A gauge that has needed the meshes this often, and for this share of its poses, is sampled more sparingly.
_MANY_MESH_TESTS, _MESH_SHARE = 8, 0.2

# The most pairs of held regions that are tried before the meshes are.
_MOST_HELD = 8


# Gaps in the plane, by turn and shift: without the depths of overlaps, and with them.
_Gaps = dict[tuple[complex, complex], float]
_Known = tuple[_Gaps, _Gaps]

# A pose as a key: the turn, the shift and the two input angles.
_Place = bytes


class _Filled(NamedTuple):
    """A region that each solid fills, with the gap between them in height, and where that is."""

    regions: tuple[Region, Region]
    rise: float
    height: float


class _Witness(NamedTuple):
    """What showed the least gap at a pose: a channel, and which pair of its held regions."""

    gap: float
    channel: int
    held: int


class _Batch:
    """Poses that are measured together, with the least true gap that has been found at each."""

    def __init__(self, turns: Points, shifts: Points, shapes: Points, interests: Array) -> None:
        self.turns, self.shifts, self.shapes, self.interests = turns, shifts, shapes, interests
        self.gaps, self.witnesses = np.full(len(turns), np.inf), np.zeros((len(turns), 2), dtype=int)
        self.for_meshes = np.zeros(len(turns), dtype=bool)

    def note(self, rows: Indices, gaps: Array, channel: int, held: int) -> None:
        closer = gaps < self.gaps[rows]
        self.gaps[rows[closer]], self.witnesses[rows[closer]] = gaps[closer], (channel, held)


class PlanarGauge(ChannelGauge):
    """Measures the channels on their outlines, and remembers what showed the least gap at each pose."""

    has_sections = True

    def __init__(
        self, first: Piece, second: Piece, stacks: tuple[Stack, Stack], height: float, reach: float
    ) -> None:
        super().__init__(first, second, stacks, height, reach)
        # Held weakly, since a part that bends has new regions at each angle.
        self._flat: WeakKeyDictionary[Region, WeakKeyDictionary[Region, _Known]] = WeakKeyDictionary()
        self._measured = 0
        self._witnesses: dict[_Place, _Witness] = {}
        self._points: dict[_Place, Array] = {}

    @property
    def slow(self) -> bool:
        return len(self._on_meshes) > max(_MANY_MESH_TESTS, _MESH_SHARE * self._measured) and not (
            self.first.sphere or self.second.sphere
        )

    @cached_property
    def _follows(self) -> list[tuple[bool, bool]]:
        """Whether each region of each channel changes with the angle."""
        return [(self._stacks[0].follows(i), self._stacks[1].follows(j)) for i, j, *_ in self._channels]

    @cached_property
    def _unfollowed_sways(self) -> list[float]:
        one, other = (
            [0.0 if stack.follows(index) else sway for index, sway in enumerate(stack.sways.tolist())]
            for stack in self._stacks
        )
        return [one[i] + other[j] for i, j, *_ in self._channels]

    def measure(self, poses: Poses, wanted: Mask, interests: Array) -> tuple[Array, Array]:
        kept = min(stack.shapes_kept for stack in self._stacks)
        if len(wanted) <= kept:
            return self._measure_together(poses, wanted, interests)
        # Each channel asks for the bent regions of all its poses, so no more are taken at once than are kept.
        groups = (np.unique(self._shapes(poses), return_inverse=True)[1] // int(kept)).ravel()
        lows, gaps = np.empty(wanted.shape), np.empty(len(wanted))
        for rows in (np.flatnonzero(groups == group) for group in range(groups.max() + 1)):
            lows[rows], gaps[rows] = self._measure_together(poses.rows(rows), wanted[rows], interests[rows])
        return lows, gaps

    def _measure_together(self, poses: Poses, wanted: Mask, interests: Array) -> tuple[Array, Array]:
        self._measured += len(wanted)
        batch = _Batch(*self._in_plane(poses.relative), self._shapes(poses), interests)
        lows = np.where(wanted, self._height_floors, -np.inf)
        for number in np.flatnonzero(wanted.any(axis=0)).tolist():
            closer = batch.gaps > self._height_floors[number] + LEVEL
            if not len(rows := np.flatnonzero(wanted[:, number] & closer & ~batch.for_meshes)):
                continue
            if not any(self._follows[number]):
                lows[rows, number] = self._measure_channel(batch, rows, number, 0j)
            elif self._channels[number].exact and not all(self._follows[number]):
                lows[rows, number] = self._measure_bent(batch, rows, number)
            else:
                for shape in np.unique(batch.shapes[rows]).tolist():
                    alike = rows[batch.shapes[rows] == shape]
                    lows[alike, number] = self._measure_channel(batch, alike, number, shape)
        self._remember(batch, np.flatnonzero(batch.gaps < interests + self.tolerance))
        return lows, batch.gaps

    def _remember(self, batch: _Batch, rows: Indices) -> None:
        if not len(rows):
            return
        places = self._places(batch.turns[rows], batch.shifts[rows], batch.shapes[rows])
        for place, gap, witness in zip(
            places, batch.gaps[rows].tolist(), batch.witnesses[rows].tolist(), strict=True
        ):
            if place not in self._witnesses or gap < self._witnesses[place].gap:
                self._witnesses[place] = _Witness(gap, *witness)

    def _measure_bent(self, batch: _Batch, rows: Indices, number: int) -> Array:
        """As `_measure_channel`, for two sections of which one changes from pose to pose."""
        channel, bent = self._channels[number], int(self._follows[number][1])
        sides = list(
            zip(*(self._regions(channel, shape) for shape in batch.shapes[rows].tolist()), strict=True)
        )
        turns, shifts = batch.turns[rows], batch.shifts[rows]
        if bent:
            turns, shifts = turns.conj(), -turns.conj() * shifts
        flat = bent_gaps(sides[bent], sides[1 - bent][0], turns, shifts, channel.rise < -LEVEL)
        batch.note(rows, self._true_gaps(flat, channel.rise), number, 0)
        return with_rise(np.fmax(flat, -np.inf), channel.rise, self.tolerance)

    def _measure_channel(self, batch: _Batch, rows: Indices, number: int, shape: complex) -> Array:
        """Returns the lower bounds, and notes the true gaps in the batch."""
        channel = self._channels[number]
        flat = self._flat_gaps(
            self._regions(channel, shape), batch.turns[rows], batch.shifts[rows], channel.rise
        )
        floors = np.fmax(flat - self._unfollowed_sways[number], -np.inf)
        if self._unfollowed_sways[number]:
            floors = np.maximum(floors, self._ring_gaps(channel, batch.shapes[rows], batch.shifts[rows]))
        lows = with_rise(floors, channel.rise, self.tolerance)
        if channel.exact:
            batch.note(rows, self._true_gaps(flat, channel.rise), number, 0)
            return lows
        # A shadow that overlaps a part which is known to touch is mostly a fillet's in a chamfer. No section tells.
        touching = (np.abs(batch.gaps[rows]) <= self.tolerance) & (batch.interests[rows] > 0)
        batch.for_meshes[rows] = touching & (lows < -self.tolerance)
        pairs = enumerate(self._held(channel, shape))
        while len(unsure := rows[(lows < self._news(batch, rows)) & ~batch.for_meshes[rows]]):
            if not (pair := next(pairs, None)):
                break
            held, (regions, rise, _) = pair
            if len(closer := unsure[batch.gaps[unsure] > rise + LEVEL]):
                flat = self._flat_gaps(regions, batch.turns[closer], batch.shifts[closer], rise)
                batch.note(closer, self._true_gaps(flat, rise), number, held)
        if (left := np.isin(rows, unsure)).any():
            turned = self._turned_gaps(channel, batch.turns[unsure], batch.shifts[unsure])
            lows[left] = np.maximum(lows[left], np.where(turned > 0, turned, -np.inf))
        return lows

    def locate(self, pose: Poses, gap: float, rough: bool = False) -> Gap:
        if gap < -self.tolerance:
            return self._sunk(pose) or super().locate(pose, gap, rough)
        shape = complex(self._shapes(pose))
        turns, shifts = self._in_plane(pose.relative[None])
        (place,) = self._places(turns, shifts, np.array([shape]))
        if place not in self._witnesses:
            near = self.rough(pose.relative[None]) <= gap + LEVEL
            self.measure(Poses(*(np.asarray(each)[None] for each in pose)), near, np.array([gap + 2 * LEVEL]))
        witness = self._witnesses.get(place)
        if witness is None or witness.gap > max(gap + SLACK_SHARE * self.tolerance, self.tolerance):
            return super().locate(pose, gap, rough)
        if place not in self._points:
            pairs = self._held(self._channels[witness.channel], shape)
            regions, _, height = next(islice(pairs, witness.held, None))
            point = nearest_point(*regions, complex(turns[0]), complex(shifts[0]))
            self._points[place] = np.array([point.real, point.imag, height]) @ self._stacks[0].frame
        return Gap(gap, self._points[place])

    def _ring_gaps(self, channel: Channel, shapes: Points, shifts: Points) -> Array:
        """Between the rings that hold two prisms at each pose. It tells most of a bending wall in a round bore."""
        one, other = (stack.radii[:, i] for stack, i in zip(self._stacks, channel[:2], strict=True))
        if max(one[0] - other[1], other[0] - one[1]) <= np.abs(shifts).max():
            return np.full(len(shifts), -np.inf)
        one, other = (
            np.array([stack.radii_at(i, angle) for angle in angles.tolist()]).T
            for stack, i, angles in zip(self._stacks, channel[:2], (shapes.real, shapes.imag), strict=True)
        )
        return np.asarray(np.maximum(one[0] - other[1], other[0] - one[1]) - np.abs(shifts))

    def _sunk(self, pose: Poses) -> Gap | None:
        """The depth of an overlap that only pins and rollers make, from the side. The sections give it exactly."""
        if self.first.flexes or self.second.flexes:
            return None
        turns, shifts = self._in_plane(pose.relative[None])
        deepest, bound = Gap(0.0, None), 0.0
        for number in np.flatnonzero(self.rough(pose.relative) < 0).tolist():
            channel = self._channels[number]
            regions = self._regions(channel, 0j)
            if self._flat_gaps(regions, turns, shifts, channel.rise)[0] >= -self.tolerance:
                continue
            if not (found := sunk_point(*regions, complex(turns[0]), complex(shifts[0]))):
                return None
            depth, point = found
            bound = max(bound, depth)
            # Far enough from the ends of the prisms, the nearest surfaces are their walls.
            if channel.exact and -deepest.size < depth < -channel.rise / 2:
                deepest = Gap(
                    -depth, np.array([point.real, point.imag, channel.height]) @ self._stacks[0].frame
                )
        return deepest if self.tolerance < bound < SLACK_SHARE * self.tolerance - deepest.size else None

    def _news(self, batch: _Batch, rows: Indices) -> Array:
        """What a shadow's gap must be under, to leave room for a worse gap. Facets blur that of a contact."""
        shares = np.where(np.abs(batch.gaps[rows]) <= self.tolerance, AGREED_SHARE, SLACK_SHARE)
        return np.asarray(np.minimum(batch.gaps[rows] - shares * self.tolerance, batch.interests[rows]))

    @cached_property
    def _size(self) -> float:
        return float(np.abs(self.second.bounds).max())

    def _shapes(self, poses: Poses) -> Points:
        """The input angles of the pieces that bend, as the real and the imaginary part."""
        first, second = poses.first_angles * self.first.flexes, poses.second_angles * self.second.flexes
        return np.asarray(first + 1j * second, dtype=complex)

    def _places(self, turns: Points, shifts: Points, shapes: Points) -> list[_Place]:
        terms = np.column_stack([turns * self._size, shifts, shapes]).view(np.float64)
        return [row.tobytes() for row in terms.round(5) + 0.0]

    def _true_gaps(self, flat: Array, rise: float) -> Array:
        """Infinite where the plane cannot tell: a deep overlap in it says little if the heights barely overlap."""
        known = ~np.isnan(flat) & ((flat >= -self.tolerance) | (not -self.tolerance <= rise < -LEVEL))
        return np.where(known, with_rise(flat, rise, self.tolerance), np.inf)

    def _held(self, channel: Channel, shape: complex) -> Iterator[_Filled]:
        """Pairs of regions that the two solids fill, the likeliest first. The later ones cost more to find."""
        if channel.exact:
            yield _Filled(self._regions(channel, shape), channel.rise, channel.height)
            return
        one, other = self._stacks
        heights = channel.height, channel.height - self._height
        yield from self._paired(
            one.held_near(channel.first, heights[0]), other.held_near(channel.second, heights[1])
        )
        yield from self._paired(one.held(channel.first, shape.real), other.held(channel.second, shape.imag))

    def _paired(self, firsts: list[Held], seconds: list[Held]) -> list[_Filled]:
        pairs = [
            _Filled((one.region, other.region), *least_rise([one[1:]], [other[1:]], self._height))
            for one in firsts
            for other in seconds
        ]
        return sorted(pairs, key=lambda pair: pair.rise)[:_MOST_HELD]

    def _regions(self, channel: Channel, shape: complex) -> tuple[Region, Region]:
        """`shape` holds the two pieces' input angles."""
        return self._stacks[0].region(channel.first, shape.real), self._stacks[1].region(
            channel.second, shape.imag
        )

    def _flat_gaps(self, regions: tuple[Region, Region], turns: Points, shifts: Points, rise: float) -> Array:
        """Of prisms that share no heights, it does not matter how deep one lies over the other."""
        if regions[0].ring or regions[1].ring:
            return signed_gaps(*regions, turns, shifts)
        depths = bool(rise < -LEVEL)
        known = self._flat.setdefault(regions[0], WeakKeyDictionary()).setdefault(regions[1], ({}, {}))[
            depths
        ]
        keys = list(
            zip(
                (turns * regions[1].radius).round(5).tolist(),
                (turns * regions[1].centre + shifts).round(5).tolist(),
                strict=True,
            )
        )
        if new := {key: row for row, key in enumerate(keys) if key not in known}:
            rows = list(new.values())
            known.update(
                zip(new, signed_gaps(*regions, turns[rows], shifts[rows], depths).tolist(), strict=True)
            )
        return np.array([known[key] for key in keys])
