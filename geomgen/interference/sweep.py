"""The least gap of like pairs through a range of angles, and the proof that nothing worse lies between poses.

A gap changes by no more than the parts travel. So between two poses it stays above half of (the two gaps less
the travel), and a step is halved until that floor settles the status, or a worse pose is found.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geomgen.core.progress import may_stop
from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array, inverse, inverses
from geomgen.interference.course import Mover, paths
from geomgen.interference.gauge import Gauge, Mask, Poses
from geomgen.interference.verdicts import PLAY, Rule

Indices = NDArray[np.intp]
Track = tuple[Mover, Mover]

# A shadow and a section of one curved wall differ by its facets, so bounds this close together are one gap.
_AGREED_SHARE = 0.3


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


class _Columns(NamedTuple):
    """Some channels of some tracks, each through all of its poses."""

    tracks: Indices
    channels: Indices

    @property
    def poses(self) -> tuple[Indices, slice, Indices]:
        return self.tracks, slice(None), self.channels


class Outcome(NamedTuple):
    """`gap` is infinite for a pair that never comes within reach. `floor` holds for any angle, sampled or not."""

    gap: float
    angle: float
    proved: bool
    floor: float


def relative_paths(tracks: Sequence[Track], angles: Array) -> Array:
    """The second of each track in the first's coordinates: (tracks, angles, 4, 4)."""
    firsts, seconds = (paths([track[side] for track in tracks], angles) for side in (0, 1))
    return inverses(firsts) @ seconds


def poses_at(tracks: Sequence[Track], angles: Sequence[float]) -> Poses:
    """Each track at its own angle."""
    rows = []
    for (a, b), angle in zip(tracks, angles, strict=True):
        at_a, at_b = a.angle(angle), b.angle(angle)
        rows.append((inverse(a.course.place(a.number, at_a)) @ b.course.place(b.number, at_b), at_a, at_b))
    return Poses(*map(np.array, zip(*rows, strict=True)))


def named_pair(track: Track) -> Track:
    """A side that repeats is followed in its first span, so its instance is named for the span of the other."""
    spans = max(mover.spans_on for mover in track)
    a, b = (
        m._replace(number=m.course.earlier(m.number, spans * (m.held is None)), spans_on=spans) for m in track
    )
    return a, b


def closest_of_interest(rule: Rule, least: float) -> float:
    """The gap beyond which a pair is not reported, when a like pair comes as close as `least`."""
    play = PLAY if rule.intended and not rule.running else 0.0
    return max(least, rule.least_clear + 2 * SLACK_SHARE * rule.tolerance, play)


class Sweep:
    """`relative` is at the `grid`'s angles, then at any others for which the floors must hold too.

    `shared` is the number of tracks over which one pair's cycle is spread: they share its effort.
    `least` is the closest that a like pair is already known to come.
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
    ) -> None:
        self._gauge, self._rule, self._tracks, self._grid = gauge, rule, tracks, grid
        self._reach, self._shared, self._slack = reach, shared, SLACK_SHARE * rule.tolerance
        angles = (np.array([track[side].angles(grid) for track in tracks]) for side in (0, 1))
        self._poses = Poses(relative[:, : len(grid)], *angles)
        self._relative = relative
        self._gaps, self._angles = np.full(len(tracks), np.inf), np.full(len(tracks), grid[0])
        self._least = least
        pairs: dict[tuple[int, ...], int] = {}
        self._pair_of = np.array(
            [pairs.setdefault(tuple(m.number for m in named_pair(track)), len(pairs)) for track in tracks]
        )
        self._pair_gaps = np.full(len(pairs), np.inf)
        self._spent = np.zeros(len(tracks), dtype=int)
        self.posed: set[float] = set()

    def outcomes(self, provable: bool = True) -> list[Outcome]:
        """`provable` is False where a proof through this range would not hold for the whole cycle."""
        count = len(self._tracks)
        if len(self._grid) == 1:
            poses, lows = self._poses.rows((slice(None), 0)), self._gauge.rough(self._relative[:, 0])
            lows = self._measure(
                np.arange(count), np.full(count, self._grid[0]), poses, lows, lows < self._reach, 0.0
            )
            floors, proved = lows.min(axis=1), np.ones(count, dtype=bool)
        else:
            self._floors = self._gauge.floors(self._relative, len(self._grid))
            travel = self._gauge.travel(self._poses)
            lows, sampled = self._sample(travel, provable)
            self._refine(sampled, lows, travel)
            proved = self._subdivide(lows, travel, provable)
            floors = self._floors.min(axis=1)
        return list(
            map(Outcome, self._gaps.tolist(), self._angles.tolist(), proved.tolist(), floors.tolist())
        )

    @property
    def _effort(self) -> _Effort:
        return _SLOW if self._gauge.slow else _QUICK

    @property
    def _worsts(self) -> Array:
        """For each track, the least gap of its pair in any track. Only a worse one would be reported."""
        return self._pair_gaps.take(self._pair_of)

    def _allowance(self, provable: bool) -> Array:
        earnest = (
            provable & (self._worsts > self._rule.tolerance) & (not (self._rule.intended or self._rule.brief))
        )
        contact = self._effort.contact // (self._shared if self._gauge.slow else 1)
        if not provable and not self._rule.running:
            contact = min(contact, _QUICK.search)
        return np.where(earnest, self._effort.proof, max(contact, 5))

    def _goals(self) -> Array:
        """What the floor of each track must reach for its status to stand."""
        return self._rule.next_worse(self._worsts) - self._slack

    def _interests(self, tracks: Indices | slice = slice(None)) -> Array:
        """The gap below which a pose would be news. Any contact is as good as another.

        Of like pairs that are clear only the closest is reported, so the others need not find their own least.
        """
        rule, gaps = self._rule, self._pair_gaps.take(self._pair_of[tracks])
        closest = min(closest_of_interest(rule, self._least), self._reach)
        interests = np.where(
            np.abs(gaps) <= rule.tolerance, -rule.tolerance, np.minimum(gaps, closest) - self._slack
        )
        return np.where(gaps < rule.deepest, -np.inf, interests) if rule.brief else interests

    def _sample(self, travel: Array, provable: bool) -> tuple[Array, Mask]:
        """Measure the grid at ever shorter strides, wherever the bounds leave a doubt."""
        lows = np.maximum(self._gauge.rough(self._poses.relative), self._floors[:, None])
        run = np.concatenate([np.zeros_like(travel[:, :1]), np.cumsum(travel, axis=1)], axis=1)
        done, steps = np.zeros(lows.shape, dtype=bool), len(self._grid) - 1
        still = np.abs(self._relative - self._relative[:, :1]).max(axis=(1, 2, 3)) < 1e-9
        still &= (self._poses.first_angles[:, 0] == 0) & (self._poses.second_angles[:, 0] == 0)
        doubts, shadowed = None, False
        if not self._gauge.has_sections:
            self._try_likeliest(lows, done)
        # Doubts only ever end, so a channel of a track that has none is left alone from then on.
        live = _Columns(*np.nonzero(np.ones_like(done[:, 0])))
        for stride in 1 << np.arange(steps.bit_length(), -1, -1):
            if doubts is None:
                doubts, live = self._doubts(lows, travel, done, live)
            for_proof, for_search = (each[:, ::stride].copy() for each in doubts)
            search = self._effort.contact if self._rule.running else self._effort.search
            for wanted, most in (
                (for_proof, self._allowance(provable)),
                (for_search, max(search // self._shared, 3)),
            ):
                wanted[self._spent + wanted.any(axis=2).sum(axis=1) > most] = False
            wanted = for_proof | for_search
            tracks, at = np.nonzero(wanted.any(axis=2))
            if not len(tracks):
                continue
            wanted, at, doubts = wanted[tracks, at], at * stride, None
            far = float(run[tracks, -1].max()) * min(stride / steps, 0.1)
            lows[tracks, at] = self._measure(
                tracks,
                self._grid[at],
                self._poses.rows((tracks, at)),
                lows[tracks, at],
                wanted,
                far,
            )
            done[tracks, at] |= wanted
            self._floors[still] = np.maximum(self._floors[still], lows[still, 0] - self._gauge.sways)
            if self._gauge.needs_meshes and not shadowed:
                # A shadow costs as much as a few poses on the meshes, so only pairs that need those get one.
                sliding, shadowed = self._gauge.sliding_floors(self._relative), True
                self._floors = np.maximum(self._floors, sliding[:, None])
            own, gone = lows[live.poses], run[live.poses]
            onward = np.maximum.accumulate(own + gone, axis=1) - gone
            back = np.maximum.accumulate((own - gone)[:, ::-1], axis=1)[:, ::-1] + gone
            lows[live.poses] = np.maximum(np.maximum(onward, back), self._floors[live][:, None])
        return lows, np.asarray(done.any(axis=2))

    def _try_likeliest(self, lows: Array, done: Mask) -> None:
        """Measure the pose with the least bound first. Where the bounds are close, its gap rules out the others."""
        tracks, at, _ = np.unravel_index([lows.argmin()], lows.shape)
        if 0 < lows.min() < self._interests(tracks)[0]:
            done[tracks, at] = True
            lows[tracks, at] = self._measure(
                tracks,
                self._grid[at],
                self._poses.rows((tracks, at)),
                lows[tracks, at],
                done[tracks, at],
                0.0,
            )

    def _doubts(
        self, lows: Array, travel: Array, done: Mask, live: _Columns
    ) -> tuple[tuple[Mask, Mask], _Columns]:
        """Where a measure could help the proof, and where it could find a worse gap; and the columns with either."""
        own, waiting = lows[live.poses], ~done[live.poses]
        between = np.maximum((own[:, :-1] + own[:, 1:] - travel[live.poses]) / 2, self._floors[live][:, None])
        steps = between < self._goals()[live.tracks, None]
        ends = np.zeros(own.shape, dtype=bool)
        ends[:, 1:] = steps
        ends[:, :-1] |= steps
        news = own < self._interests()[live.tracks, None]
        for_proof, for_search = np.zeros_like(done), np.zeros_like(done)
        for_proof[live.poses], for_search[live.poses] = ends & waiting, news & waiting
        doubtful = (ends | news).any(axis=1)
        return (for_proof, for_search), _Columns(live.tracks[doubtful], live.channels[doubtful])

    def _between(self, lows: Array, travel: Array) -> Array:
        return np.maximum((lows[:, :-1] + lows[:, 1:] - travel) / 2, self._floors[:, None])

    def _measure(
        self, tracks: Indices, angles: Array, poses: Poses, lows: Array, wanted: Mask, far: float
    ) -> Array:
        """Raise the bounds of these poses, and note any that is its track's worst."""
        may_stop()
        found, gaps = self._gauge.measure(poses, wanted, self._interests(tracks))
        lows, gaps = np.maximum(lows, found), gaps.min(axis=1)
        self._note(tracks, angles, gaps)
        # The meshes are asked wherever a shadow leaves room for a worse gap than any that is known.
        agreed = _AGREED_SHARE * self._rule.tolerance
        unsure = (
            np.where(wanted, lows, np.inf).min(axis=1)
            if self._gauge.has_sections
            else np.full(len(gaps), -np.inf)
        )
        rows = np.flatnonzero((unsure + agreed < gaps) & (unsure < self._interests(tracks)))
        self._gauge.expect(poses.rows(rows))
        for row in rows.tolist():
            track = tracks[row : row + 1]
            interest = float(self._interests(track)[0])
            if unsure[row] < interest - agreed * (interest > 0):
                may_stop()
                beyond = 0.0 if self._rule.intended and interest < 0 else far
                apart = bool(lows[row].min() > self._rule.tolerance)
                gap = self._gauge.on_meshes(poses.rows(row), interest + self._slack, beyond, apart=apart)
                lows[row] = np.maximum(lows[row], gap.size)
                if gap.point is not None:
                    self._note(track, angles[row : row + 1], np.array([gap.size]))
        self._spent += np.bincount(tracks, minlength=len(self._spent))
        self.posed.update(angles.tolist())
        return lows

    def _note(self, tracks: Indices, angles: Array, gaps: Array) -> None:
        # Among gaps that differ by rounding alone the first stands, so that a result is the same on any machine.
        for row in np.flatnonzero(gaps < np.minimum(self._gaps[tracks] - 1e-6, self._reach)).tolist():
            if gaps[row] < self._gaps[tracks[row]] - 1e-6:
                self._gaps[tracks[row]], self._angles[tracks[row]] = gaps[row], angles[row]
                self._least, pair = min(self._least, gaps[row]), self._pair_of[tracks[row]]
                self._pair_gaps[pair] = min(self._pair_gaps[pair], gaps[row])

    def _bounded(self, tracks: Indices, angles: Array, lows: Array) -> tuple[Poses, Array]:
        """The poses of tracks between the grid's, and their bounds."""
        poses = poses_at([self._tracks[track] for track in tracks.tolist()], angles.tolist())
        return poses, np.maximum(lows, self._gauge.rough(poses.relative))

    def _refine(self, sampled: Mask, lows: Array, travel: Array) -> None:
        """Close in on the worst pose, by halving the reach to either side of it."""
        unsettled = (
            np.isfinite(self._gaps)
            & (self._floors.min(axis=1) < self._interests())
            & (travel.max(axis=(1, 2)) > 1e-6)
        )
        if self._rule.brief:
            unsettled &= [self._rule.allows(gap) for gap in self._worsts]
        ranked = [track for track in np.argsort(self._gaps, kind="stable").tolist() if unsettled[track]]
        rivals: dict[int, list[int]] = defaultdict(list)
        for track in ranked:
            if not self._rule.allows(self._gaps[track]):
                rivals[self._pair_of[track]].append(track)
        failing = [track for each in rivals.values() for track in each[:_MOST_RIVALS]]
        tracks = np.array(sorted({*ranked[: self._effort.refined], *failing}), dtype=np.intp)
        step = self._grid[1] - self._grid[0]
        spacings = np.array(
            [np.diff(np.flatnonzero(np.r_[True, sampled[track, 1:-1], True])).max() for track in tracks]
        )
        reaches = step * 2.0 ** np.ceil(np.log2(spacings))
        speeds = travel[tracks].max(axis=(1, 2)) / step
        while True:
            # Near its least a gap is far flatter than the travel, so the halving can stop early; sooner if it passes.
            finest = (
                np.maximum(5 * self._rule.tolerance, -(0.3 if self._gauge.slow else 0.1) * self._gaps[tracks])
                / speeds
            )
            passing = np.array([self._rule.allows(gap) for gap in self._gaps[tracks]])
            finest = np.maximum(finest, passing * step / (8 if self._gauge.slow else 32))
            if not (going := reaches > np.minimum(finest, step / 4)).any():
                return
            tracks, reaches, speeds = tracks[going], reaches[going] / 2, speeds[going]
            both, middles = np.tile(tracks, 2), self._angles[tracks]
            angles = np.concatenate([middles - reaches, middles + reaches])
            inside = (angles >= self._grid[0]) & (angles <= self._grid[-1])
            both, angles = both[inside], angles[inside]
            at = np.minimum(((angles - self._grid[0]) // step).astype(int), len(self._grid) - 2)
            share = ((angles - self._grid[at]) / step)[:, None]
            known = np.maximum(
                lows[both, at] - share * travel[both, at], lows[both, at + 1] - (1 - share) * travel[both, at]
            )
            known = np.maximum(known, self._floors[both])
            if not (rows := (known < self._gaps[both, None] - self._slack).any(axis=1)).any():
                continue
            both, angles = both[rows], angles[rows]
            poses, known = self._bounded(both, angles, known[rows])
            wanted = known < self._gaps[both, None] - self._slack
            if (rows := wanted.any(axis=1)).any():
                self._measure(both[rows], angles[rows], poses.rows(rows), known[rows], wanted[rows], 0.0)

    def _subdivide(self, lows: Array, travel: Array, provable: bool) -> Mask:
        """Halve each step that is still in doubt. Returns which tracks are left with none."""
        tracks, at = np.nonzero((self._between(lows, travel) < self._goals()[:, None, None]).any(axis=2))
        starts, width = self._grid[at], self._grid[1] - self._grid[0]
        before, after, moves = lows[tracks, at], lows[tracks, at + 1], travel[tracks, at]
        proved, first_worst = np.ones(len(self._tracks), dtype=bool), self._gaps.copy()
        for _ in range(0 if self._rule.running else _MOST_HALVINGS):
            doubtful = (
                np.maximum((before + after - moves) / 2, self._floors[tracks]) < self._goals()[tracks, None]
            )
            spare = np.maximum(before + after - 2 * self._goals()[tracks, None], self._slack)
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
        if (self._gaps < first_worst - self._slack).any():
            self._refine(np.ones(lows.shape[:2], dtype=bool), lows, travel)
        # A depth is found by a search, so only the floors can prove that an allowed overlap gets no deeper.
        proved &= (self._gaps >= -self._rule.tolerance) | (self._floors.min(axis=1) >= self._rule.deepest)
        return proved | (self._worsts < self._rule.deepest)
