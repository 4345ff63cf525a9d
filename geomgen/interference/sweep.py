"""The least gap of like pairs through a range of angles, and the proof that nothing worse lies between poses.

A gap changes by no more than the parts travel. So between two poses it stays above half of (the two gaps less
the travel), and a step is halved until that floor settles the status, or a worse pose is found.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geomgen.core.progress import may_stop
from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array
from geomgen.interference.bounds import Bounds
from geomgen.interference.gauge import AGREED_SHARE, Columns, Distances, Gauge, Indices, Mask, Poses
from geomgen.interference.least_gaps import LeastGaps
from geomgen.interference.tracks import Track, poses_at
from geomgen.interference.verdicts import Rule


class _Effort(NamedTuple):
    """The most poses of one pair that go to each purpose. They are counts, so a result never depends on the clock."""

    search: int  # for the closest pose of a pair that is proved clear
    contact: int  # for a pair that touches, or is meant to
    proof: int  # for a pair that seems to stay apart
    refined: int  # the number of like pairs whose worst pose is refined, besides those that fail


_QUICK = _Effort(search=48, contact=800, proof=40_000, refined=4)
_SLOW = _Effort(search=8, contact=40, proof=1_500, refined=1)
_MOST_HALVINGS = 24

# Where the cycle of a pair that fails is spread over many tracks, the worst pose is refined in this many.
_MOST_RIVALS = 3


class Outcome(NamedTuple):
    """`gap` is infinite for a pair that never comes within reach. `floor` holds for any angle, sampled or not."""

    gap: float
    angle: float
    proved: bool
    floor: float


def _poses_of(columns: Columns, chosen: Mask) -> tuple[Indices, Indices, Indices, Indices]:
    """The track and the number of each pose that a column has chosen; then each choice's pose, and its channel."""
    numbers, at = np.nonzero(chosen)
    cells = columns.tracks[numbers], at
    posed = np.zeros((columns.tracks[-1] + 1, chosen.shape[1]), dtype=int)
    posed[cells] = 1
    tracks, at = np.nonzero(posed)
    posed[tracks, at] = np.arange(len(tracks))
    return tracks, at, posed[cells], columns.channels[numbers]


class Sweep:
    """`relative` is at the `grid`'s angles, then at any others for which the floors must hold too.

    `shared` is the number of tracks over which one pair's cycle is spread: they share its effort.
    `least` is the closest that a like pair is already known to come.
    With `distances`, the floors hold for every span of a pair that does not repeat.
    With `delays`, each track of rigid pieces is that many degrees further on than the grid says.
    """

    def __init__(
        self,
        gauge: Gauge,
        rule: Rule,
        tracks: Sequence[Track],
        grid: Array,
        relative: Array,
        reach: float,
        shared: int = 1,
        least: float = np.inf,
        delays: Array | None = None,
        distances: Distances | None = None,
    ) -> None:
        self._gauge, self._rule, self._tracks, self._grid = gauge, rule, tracks, grid
        self._reach, self._shared, self._slack = reach, shared, SLACK_SHARE * rule.tolerance
        angles = (np.array([track[side].angles(grid) for track in tracks]) for side in (0, 1))
        self._poses = Poses(relative[:, : len(grid)], *angles)
        self._relative, self._distances = relative, distances
        self._found = LeastGaps(rule, tracks, grid[0], reach, least)
        self._delays = np.zeros(len(tracks)) if delays is None else delays
        self._spent = np.zeros(len(tracks), dtype=int)
        self._slid = False
        self._mesh_tests = 0
        self._past_contacts = False
        self.posed: set[float] = set()

    def outcomes(self, provable: bool = True) -> list[Outcome]:
        """`provable` is False where a proof through this range would not hold for the whole cycle."""
        proved = np.ones(len(self._tracks), dtype=bool)
        if len(self._grid) == 1:
            self._floors = np.full((len(self._tracks), self._gauge.channels), -np.inf)
            floors = self._first_pose()[0].min(axis=1)
        else:
            self._floors = self._gauge.floors(self._relative, len(self._grid), self._distances)
            if bounds := self._bounds():
                self._sample(bounds, provable)
                self._refine(bounds)
                proved = self._subdivide(bounds, provable)
            floors = self._floors.min(axis=1)
            if bounds and not self._rule.running:
                self._look_past_contacts(bounds, ~proved, provable)
            # A depth is found by a search, so only the floors can prove that an allowed overlap gets no deeper.
            proved &= (self._found.gaps >= -self._rule.tolerance) | (floors >= self._rule.deepest)
            proved |= self._found.worsts < self._rule.deepest
        columns = self._found.gaps, self._found.angles + self._delays, proved, floors
        return list(map(Outcome, *(each.tolist() for each in columns)))

    @property
    def _effort(self) -> _Effort:
        slow = self._mesh_tests > _SLOW.search if self._past_contacts else self._gauge.slow
        return _SLOW if slow else _QUICK

    def _allowance(self, provable: bool) -> Array:
        earnest = (
            provable
            & (self._found.worsts > self._rule.tolerance)
            & (not (self._rule.intended or self._rule.brief))
        )
        contact = self._effort.contact // (self._shared if self._effort is _SLOW else 1)
        if not provable and not self._rule.running:
            contact = min(contact, _QUICK.search)
        return np.where(earnest, self._effort.proof, max(contact, 5))

    def _look_past_contacts(self, bounds: Bounds, unproved: Mask, provable: bool) -> None:
        """Sweep the rest of two parts whose contact has used up their poses. A lug may strike at one angle alone."""
        tolerance, shadows = self._rule.tolerance, ~self._gauge.exact
        # Shadows go first, since without them a contact of two sections has far more poses.
        for channels in (shadows, ~shadows):
            tracks = unproved & (np.abs(self._found.worsts) <= tolerance)
            if bounds.take_as_touching(tracks[:, None] & channels, tolerance):
                self._past_contacts, self._mesh_tests, self._spent[:] = True, 0, 0
                self._sample(bounds, provable)
                if (self._found.gaps[tracks] < -tolerance).any():
                    self._refine(bounds)
                self._subdivide(bounds, provable)

    def _first_pose(self) -> tuple[Array, Mask]:
        """The bounds of each track at the start, and which of them were measured."""
        poses = self._poses.rows((slice(None), 0))
        lows = np.maximum(self._gauge.rough(poses.relative), self._floors)
        wanted = lows < self._reach
        if len(tracks := np.flatnonzero(wanted.any(axis=1))):
            angles = np.full(len(tracks), self._grid[0])
            lows[tracks] = self._measure(
                tracks, angles, poses.rows(tracks), lows[tracks], wanted[tracks], 0.0
            )
        return lows, wanted

    def _bounds(self) -> Bounds | None:
        """Of the channels that the floors leave in doubt, if any. In the plane, one pose often settles them all."""
        tracks = np.arange(len(self._tracks))
        if first := self._gauge.has_sections and self._first_pose():
            self._raise_floors(tracks, first[0])
        unsettled = self._floors < np.maximum(self._found.goals(), self._found.interests())[:, None]
        if not unsettled.any():
            return None
        bounds = Bounds(self._gauge, self._poses, self._floors, unsettled)
        if first:
            bounds.note(tracks, np.zeros_like(tracks), *first)
            bounds.spread()
            return bounds
        # Where the bounds are close, the gap at the pose with the least of them rules out the others.
        tracks, at = bounds.least()
        if 0 < bounds.lows(tracks, at).min() < self._found.interests(tracks)[0]:
            self._measure_grid(bounds, tracks, at, np.ones((1, 1), dtype=bool), 0.0)
        return bounds

    def _raise_floors(self, tracks: Indices, first_lows: Array) -> None:
        """From the bounds of these tracks at their first pose, and from the shadows of parts that slide."""
        gauge = self._gauge
        if gauge.first.flexes or gauge.second.flexes:
            still = self._only_bend[tracks]
            self._floors[tracks[still]] = np.maximum(
                self._floors[tracks[still]], first_lows[still] - gauge.sways
            )
        if gauge.needs_meshes and not self._slid:
            # A shadow costs as much as a few poses on the meshes, so only pairs that need those get one.
            np.maximum(self._floors, gauge.sliding_floors(self._relative)[:, None], out=self._floors)
            self._slid = True

    @cached_property
    def _only_bend(self) -> Mask:
        """The tracks that start from their shapes at angle 0, and do not move otherwise."""
        still = np.abs(self._relative - self._relative[:, :1]).max(axis=(1, 2, 3)) < 1e-9
        return np.asarray(
            still & (self._poses.first_angles[:, 0] == 0) & (self._poses.second_angles[:, 0] == 0)
        )

    def _sample(self, bounds: Bounds, provable: bool) -> None:
        """Measure the grid at ever shorter strides, wherever the bounds leave a doubt."""
        steps, count = len(self._grid) - 1, len(self._tracks)
        doubts = bounds.doubts(self._found.goals(), self._found.interests())
        for stride in (1 << n for n in range(steps.bit_length(), -1, -1)):
            live, (for_proof, for_search) = bounds.live, (each[:, ::stride] for each in doubts)
            if not (for_proof.any() or for_search.any()):
                continue
            search = max(
                (self._effort.contact if self._rule.running else self._effort.search) // self._shared, 3
            )
            asked = np.zeros(for_proof.shape, dtype=bool)
            for doubt, most in ((for_proof, self._allowance(provable)), (for_search, search)):
                needs = np.bincount(_poses_of(live, doubt)[0], minlength=count)
                asked |= doubt & (self._spent + needs <= most)[live.tracks, None]
            tracks, at, rows, channels = _poses_of(live, asked)
            if not len(tracks):
                continue
            wanted = np.zeros((len(tracks), self._gauge.channels), dtype=bool)
            wanted[rows, channels] = True
            far = float(bounds.whole_travels[tracks].max()) * min(stride / steps, 0.1)
            self._measure_grid(bounds, tracks, at * stride, wanted, far)
            self._raise_floors(tracks, bounds.lows(tracks, np.zeros_like(tracks)))
            bounds.spread()
            doubts = bounds.doubts(self._found.goals(), self._found.interests())

    def _measure_grid(self, bounds: Bounds, tracks: Indices, at: Indices, wanted: Mask, far: float) -> None:
        poses, lows = self._poses.rows((tracks, at)), bounds.lows(tracks, at)
        bounds.note(tracks, at, self._measure(tracks, self._grid[at], poses, lows, wanted, far), wanted)

    def _measure(
        self, tracks: Indices, angles: Array, poses: Poses, lows: Array, wanted: Mask, far: float
    ) -> Array:
        """Raise the bounds of these poses, and note any that is its track's worst."""
        may_stop()
        found, gaps = self._gauge.measure(poses, wanted, self._found.interests(tracks))
        lows = np.maximum(lows, found)
        self._found.note(tracks, angles, gaps)
        self._spent += np.bincount(tracks, minlength=len(self._spent))
        self.posed.update((angles + self._delays[tracks]).round(9).tolist())
        # The meshes are asked wherever a shadow leaves room for a worse gap than any that is known.
        agreed = AGREED_SHARE * self._rule.tolerance
        unsure = (
            np.where(wanted, lows, np.inf).min(axis=1)
            if self._gauge.has_sections
            else np.full(len(gaps), -np.inf)
        )
        if not len(
            rows := np.flatnonzero((unsure + agreed < gaps) & (unsure < self._found.interests(tracks)))
        ):
            return lows
        self._gauge.expect(poses.rows(rows))
        for row in rows.tolist():
            track = tracks[row : row + 1]
            interest = float(self._found.interests(track)[0])
            if unsure[row] < interest - agreed * (interest > 0):
                may_stop()
                beyond = 0.0 if self._rule.intended and interest < 0 else far
                apart = bool(lows[row].min() > self._rule.tolerance)
                gap = self._gauge.on_meshes(poses.rows(row), interest + self._slack, beyond, apart=apart)
                lows[row] = np.maximum(lows[row], gap.size)
                self._mesh_tests += 1
                if gap.point is not None:
                    self._found.note(track, angles[row : row + 1], np.array([gap.size]))
        return lows

    def _bounded(self, tracks: Indices, angles: Array, lows: Array) -> tuple[Poses, Array]:
        """The poses of tracks between the grid's, and their bounds."""
        angles = angles + self._delays[tracks]
        poses = poses_at([self._tracks[track] for track in tracks.tolist()], angles.tolist())
        return poses, np.maximum(lows, self._gauge.rough(poses.relative))

    def _refine(self, bounds: Bounds, nearby: bool = False) -> None:
        """Close in on the worst pose, by halving the reach to either side of it. `nearby` starts from one step."""
        unsettled = (
            np.isfinite(self._found.gaps)
            & (self._floors.min(axis=1) < self._found.interests())
            & (bounds.longest_steps > 1e-6)
        )
        if not unsettled.any():
            return
        if self._rule.brief:
            unsettled &= [self._rule.allows(gap) for gap in self._found.worsts]
        ranked = [track for track in np.argsort(self._found.gaps, kind="stable").tolist() if unsettled[track]]
        rivals: dict[int, list[int]] = defaultdict(list)
        for track in ranked:
            if not self._rule.allows(self._found.gaps[track]):
                rivals[self._found.pair_of[track]].append(track)
        failing = [track for each in rivals.values() for track in each[:_MOST_RIVALS]]
        tracks = np.array(sorted({*ranked[: self._effort.refined], *failing}), dtype=np.intp)
        step = self._grid[1] - self._grid[0]
        sampled = (
            np.flatnonzero(np.r_[True, bounds.sampled(track)[1:-1] | nearby, True]) for track in tracks
        )
        reaches = step * 2.0 ** np.ceil(np.log2([np.diff(each).max() for each in sampled]))
        speeds = bounds.longest_steps[tracks] / step
        while True:
            # Near its least a gap is far flatter than the travel, so the halving can stop early; sooner if it passes.
            finest = (
                np.maximum(
                    5 * self._rule.tolerance, -(0.3 if self._gauge.slow else 0.1) * self._found.gaps[tracks]
                )
                / speeds
            )
            passing = np.array([self._rule.allows(gap) for gap in self._found.gaps[tracks]])
            finest = np.maximum(finest, passing * step / (8 if self._gauge.slow else 32))
            if not (going := reaches > np.minimum(finest, step / 4)).any():
                return
            tracks, reaches, speeds = tracks[going], reaches[going] / 2, speeds[going]
            both, middles = np.tile(tracks, 2), self._found.angles[tracks]
            angles = np.concatenate([middles - reaches, middles + reaches])
            inside = (angles >= self._grid[0]) & (angles <= self._grid[-1])
            both, angles = both[inside], angles[inside]
            at = np.minimum(((angles - self._grid[0]) // step).astype(int), len(self._grid) - 2)
            share = ((angles - self._grid[at]) / step)[:, None]
            travel = bounds.travel(both, at)
            known = np.maximum(
                bounds.lows(both, at) - share * travel, bounds.lows(both, at + 1) - (1 - share) * travel
            )
            known = np.maximum(known, self._floors[both])
            if not (rows := (known < self._found.gaps[both, None] - self._slack).any(axis=1)).any():
                continue
            both, angles = both[rows], angles[rows]
            poses, known = self._bounded(both, angles, known[rows])
            wanted = known < self._found.gaps[both, None] - self._slack
            if (rows := wanted.any(axis=1)).any():
                self._measure(both[rows], angles[rows], poses.rows(rows), known[rows], wanted[rows], 0.0)

    def _subdivide(self, bounds: Bounds, provable: bool) -> Mask:
        """Halve each step that is still in doubt. Returns which tracks are left with none."""
        proved, first_worst = np.ones(len(self._tracks), dtype=bool), self._found.gaps.copy()
        tracks, at = bounds.unproved(self._found.goals())
        if self._rule.running or not len(tracks):
            proved[tracks] = False
            return proved
        starts, width = self._grid[at], self._grid[1] - self._grid[0]
        before, after, moves = bounds.lows(tracks, at), bounds.lows(tracks, at + 1), bounds.travel(tracks, at)
        for _ in range(_MOST_HALVINGS):
            doubtful = (
                np.maximum((before + after - moves) / 2, self._floors[tracks])
                < self._found.goals()[tracks, None]
            )
            spare = np.maximum(before + after - 2 * self._found.goals()[tracks, None], self._slack)
            # An intended contact that would need more poses than it may have is not begun.
            needs = np.where(doubtful, moves / spare if self._rule.intended else 1, 0).max(axis=1)
            needs = np.bincount(tracks, needs, len(proved))
            proved &= (needs == 0) | (self._spent + needs <= self._allowance(provable))
            going = doubtful.any(axis=1) & proved[tracks]
            tracks = tracks[going]
            starts, before, after, moves = (each[going] for each in (starts, before, after, moves))
            if not len(tracks):
                break
            width, moves = width / 2, moves / 2
            known = np.maximum(np.maximum(before, after) - moves, self._floors[tracks])
            poses, known = self._bounded(tracks, starts + width, known)
            middle = self._measure(tracks, starts + width, poses, known, doubtful[going], float(moves.max()))
            tracks, starts, moves = (
                np.tile(tracks, 2),
                np.append(starts, starts + width),
                np.tile(moves, (2, 1)),
            )
            before, after = np.vstack([before, middle]), np.vstack([middle, after])
        proved[tracks] = False
        if (self._found.gaps < first_worst - self._slack).any():
            self._refine(bounds, nearby=True)
        return proved
