"""The worst pose of each pair that is driven by one angle: within a mechanism, or against what stands still."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from geomgen.core.tolerances import SAME_POINT, SLACK_SHARE
from geomgen.core.transforms import Array
from geomgen.interference.course import Course, Mover
from geomgen.interference.gauge import AtRest, Gauge, Indices, Mask
from geomgen.interference.least_gaps import closest_of_interest
from geomgen.interference.near_pairs import Pairs
from geomgen.interference.pieces import Direction, Piece, Stack
from geomgen.interference.planar.layers import LEVEL
from geomgen.interference.planar_gauge import PlanarGauge
from geomgen.interference.spatial.surface import NotSolidError
from geomgen.interference.stretches import MOST_STEPS, SweepInStretches
from geomgen.interference.sweep import Outcome, Sweep
from geomgen.interference.tracks import Track, named_pair, origin_distances, poses_at, relative_paths
from geomgen.interference.verdicts import Rule

# Two parts at rest are seen as stacks only if this share of each one's surface is flat or upright.
_PRISMATIC = 0.4

# A user's solid with more triangles than this is not cut into prisms for one pose: the triangles are quicker.
_MOST_STACKED = 3000

# A part that bends is followed through at most this many spans of a slower part of its own mechanism.
_MOST_BENDING_SPANS = 24

# So many long spans are followed in stretches sooner than a floor is found that holds for them all.
_FEW_SPANS = 4

# Tracks are swept in batches of about this many poses, which bounds the memory.
_BATCH = 60_000


class Worst(NamedTuple):
    """A pair at its worst. With `spans_on`, it is the pair that lies so once each side is that many spans on."""

    track: Track
    rule: Rule
    gauge: Gauge
    gap: float
    angle: float
    proved: bool
    spans_on: tuple[int, int] = (0, 0)
    listed: bool = True  # False where only its proof counts

    def movers(self) -> list[tuple[Course, int, float]]:
        """For each side: the course, the instance that it is, and its input angle."""
        return [
            (
                mover.course,
                mover.course.earlier(mover.number, spans),
                mover.angle(self.angle) + spans * mover.course.span,
            )
            for mover, spans in zip(self.track, self.spans_on, strict=True)
        ]


class _Scope(NamedTuple):
    """What like pairs are judged by, whose angle drives them, and how far their gaps are measured."""

    rule: Rule
    course: Course
    reach: float


class Survey:
    """Keeps each gauge, and with it each gap that has been measured."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.posed: set[float] = set()
        self.unsound: dict[str, None] = {}  # the names of two parts, of which a mesh is not closed
        self._gauges: dict[object, Gauge] = {}

    def pairs(
        self,
        first: Course,
        second: Course,
        pairs: Pairs,
        rules: Callable[[str, str], Rule],
        reach: float,
    ) -> list[Worst]:
        """Of pairs of instances within one course, or of two courses of which at most one moves."""
        tracks = [(Mover(first, i), Mover(second, j)) for i, j in pairs]
        ruled = [rules(a.instance.name, b.instance.name) for a, b in tracks]
        return list(self.worst(tracks, ruled, second if second.moves else first, reach))

    def worst(
        self,
        tracks: Sequence[Track],
        rules: Sequence[Rule],
        course: Course,
        reach: float,
    ) -> Iterator[Worst]:
        """Of each track through the cycle of `course`. A pair may be given more than once."""
        alike: dict[tuple[Piece, Piece, Rule, bool], list[Track]] = defaultdict(list)
        for (a, b), rule in zip(tracks, rules, strict=True):
            alike[a.piece, b.piece, rule, a.periodic and b.periodic].append((a, b))
        for (_, _, rule, periodic), group in alike.items():
            try:
                yield from self._through_cycle(group, _Scope(rule, course, reach), periodic)
            except NotSolidError:
                self.unsound[" and ".join(mover.instance.part.name for mover in group[0])] = None

    def _through_cycle(self, tracks: list[Track], scope: _Scope, periodic: bool) -> list[Worst]:
        rule, course, _ = scope
        first = tracks[0][0]
        short = bool(course.moves and rule.repeat and rule.repeat < course.span)
        bending = [mover for mover in tracks[0] if mover.piece.flexes]
        long = not periodic and first.course is tracks[0][1].course and course.spans > _MOST_BENDING_SPANS
        drifting_flex = any(long or not mover.periodic for mover in bending)
        # These are taken to repeat as the mechanism says, if later poses bear it out. That is no proof.
        trusted = short or drifting_flex or (not periodic and rule.intended)
        in_stretches = not (periodic or trusted or bending) and len(course.grid()) > MOST_STEPS + 1
        if in_stretches and _spans_to_return(tracks) <= _FEW_SPANS:
            return self._followed(tracks, scope, course.spans)
        later = course.later if short or not periodic else []
        shared = course.orbit(first.number) if first.course is course and not short else 1
        grid = course.grid(rule.repeat if short else None)
        found = self._swept(
            tracks, scope, grid, later, shared, not trusted, every_span=not (short or periodic)
        )
        if not later:
            return list(_in_turn(worst for worst, _ in found))
        least = min((worst.gap for worst, _ in found), default=np.inf)
        closest = np.inf if rule.allowed else closest_of_interest(rule, least)
        settled, rest = list[Worst](), list[Worst]()
        for worst, floor in found:
            (settled if self._holds_anywhere(worst, floor, scope.reach, closest) else rest).append(worst)
        if rest and trusted and self._repeats(rest, scope):
            rest = [worst._replace(proved=worst.gap < rule.deepest) for worst in rest]
            return settled + (rest if short else list(_in_turn(rest)))
        return settled + self._followed(
            [worst.track for worst in rest], scope, 1 if periodic else course.spans
        )

    def _followed(self, tracks: list[Track], scope: _Scope, spans: int) -> list[Worst]:
        """Through so many spans. Once a shaft is back in its place, its pairs meet as they did before."""
        distinct = min(_spans_to_return(tracks), spans)
        followed = [_later(track, n) for n in range(distinct) for track in tracks]
        whole = [worst for worst, _ in self._swept(followed, scope, scope.course.grid(), shared=spans)]
        return [
            worst._replace(track=named_pair(_later(worst.track, more)))
            for more in range(0, spans, distinct)
            for worst in whole
            if more + max(mover.spans_on for mover in worst.track) < spans
        ]

    def _holds_anywhere(self, worst: Worst, floor: float, reach: float, closest: float) -> bool:
        slack = SLACK_SHARE * self.tolerance
        touching = abs(worst.gap) <= self.tolerance
        if floor + slack >= (-self.tolerance if touching else min(worst.gap, reach, closest)):
            return True
        # The status is proved. Following every span would only find a gap a little nearer to the floor.
        close = floor >= 0.8 * min(worst.gap, reach) or any(mover.piece.flexes for mover in worst.track)
        return close and floor + slack >= worst.rule.least_clear

    def _repeats(self, found: list[Worst], scope: _Scope) -> bool:
        """Whether later poses are no worse than the worst of the range that is said to repeat."""
        least = min(min(worst.gap for worst in found), scope.reach)
        if least < scope.rule.deepest:
            return True
        # The least of the range was itself sampled, so a later pose may be a little closer.
        bound = max(0.9 * least - self.tolerance, float(scope.rule.next_worse(np.array(least))))
        tracks, angles = (
            [worst.track for worst in found],
            scope.course.later[: 3 if found[0].gauge.slow else None],
        )
        return not any(
            worst.gap < bound
            for angle in angles
            for worst, _ in self._swept(tracks, scope, np.array([angle]), within=max(bound, self.tolerance))
        )

    def _swept(
        self,
        tracks: Sequence[Track],
        scope: _Scope,
        grid: Array,
        later: Sequence[float] = (),
        shared: int = 1,
        provable: bool = True,
        within: float | None = None,
        every_span: bool = False,
    ) -> list[tuple[Worst, float]]:
        """Each track's worst in the grid's range, with a floor that holds at the `later` angles too.

        With `every_span`, the grid is a whole span, and the floor holds through all of them.
        """
        found, least = [], np.inf
        size, reach = max(_BATCH // len(grid), 1), within or scope.reach
        for start in range(0, len(tracks), size):
            batch = tracks[start : start + size]
            relative = relative_paths(batch, grid, later)
            for (gauge, still), rows in self._by_gauge(batch, relative, scope.course, scope.reach).items():
                chosen, steps = [batch[row] for row in rows], 1 if still else None
                outcomes = [Outcome(np.inf, 0.0, True, np.inf)] * len(rows)
                if gauge.channels:
                    # Stretches give no floor for the later angles, and would have a part that bends meshed anew.
                    whole = (
                        still
                        or later
                        or len(grid) <= MOST_STEPS + 1
                        or gauge.first.flexes
                        or gauge.second.flexes
                    )
                    paths = _chosen(relative, rows, steps)
                    given = gauge, scope.rule, chosen, grid[:steps], paths, reach, shared, least
                    distances = origin_distances(chosen, grid) if every_span else None
                    sweep = Sweep(*given, distances=distances) if whole else SweepInStretches(*given)
                    outcomes = sweep.outcomes(provable)
                    self.posed |= sweep.posed
                    least = min(least, *(outcome.gap for outcome in outcomes))
                found += [
                    (Worst(track, scope.rule, gauge, gap, angle, proved), max(floor, gap) if still else floor)
                    for track, (gap, angle, proved, floor) in zip(chosen, outcomes, strict=True)
                ]
        self.posed.update(grid.round(9).tolist())
        return found

    def _by_gauge(
        self, tracks: Sequence[Track], relative: Array, course: Course, reach: float
    ) -> dict[tuple[Gauge, bool], list[int]]:
        """The rows that share a gauge, and that are all at rest or all in motion."""
        a, b = tracks[0]
        still = _are_still(relative[:, :: 1 + relative.shape[1] // 4], b.piece)
        still[still] = _are_still(relative[still], b.piece)
        rigid = relative.shape[1] == 1 or not (a.piece.flexes or b.piece.flexes)
        hints = None
        if course.axis is not None:
            places = {first: first.place(0.0) for first in {first for first, _ in tracks}}
            hints = course.axis @ np.array([places[first][:3, :3] for first, _ in tracks])
        gauges: dict[int, Gauge] = {}
        for rows, steps in ((np.flatnonzero(still), 1), (np.flatnonzero(~still), None)):
            if len(rows):
                own = None if hints is None else hints[rows]
                found = self._gauges_for(a.piece, b.piece, _chosen(relative, rows, steps), own, reach)
                gauges.update(zip(rows.tolist(), found, strict=True))
        groups: dict[tuple[Gauge, bool], list[int]] = defaultdict(list)
        for row, at_rest in enumerate(still.tolist()):
            groups[gauges[row], at_rest and rigid].append(row)
        if rigid or len(groups) < 2:
            return groups
        # The nearest come first, since their gap may spare the others the meshes of a part that bends.
        bounds = {key: key[0].rough(relative[rows, 0]).min(initial=np.inf) for key, rows in groups.items()}
        return {key: groups[key] for key in sorted(groups, key=lambda key: max(bounds[key], 0.0))}

    def gauge(self, first: Piece, second: Piece, path: Array, hint: Array | None, reach: float) -> Gauge:
        """A planar one wherever the path keeps an axis, which may be the `hint`, in the first's coordinates."""
        return self._gauges_for(first, second, path[None], None if hint is None else hint[None], reach)[0]

    def _gauges_for(
        self, first: Piece, second: Piece, relative: Array, hints: Array | None, reach: float
    ) -> list[Gauge]:
        """As `gauge`, for each of the paths (paths, poses, 4, 4)."""
        size = float(np.abs(second.bounds).max())
        at_rest = relative.shape[1] == 1 and not (first.flexes or second.flexes)
        found: dict[int, Gauge] = {}
        for axes in (
            () if at_rest and _slow_to_stack(first, second) else _axes(first, second, relative, hints)
        ):
            # The axis in the second's coordinates, and the height of its origin: (paths, 4, poses).
            weights = (np.eye(4)[:, None] * axes[:, None, :, None]).reshape(-1, 4, 12)
            seen = weights @ relative.reshape(len(relative), -1, 16)[..., :12].swapaxes(1, 2)
            kept = ((seen.max(axis=2) - seen.min(axis=2)) * (size, size, size, 1)).max(axis=1) <= LEVEL
            rounded = np.hstack([axes.round(9), seen[:, :3, 0].round(9), seen[:, 3:, 0].round(6)]) + 0.0
            for row, facts in zip(np.flatnonzero(kept).tolist(), rounded[kept].tolist(), strict=True):
                both = tuple(facts[:3]), tuple(facts[3:6])
                if row not in found and (
                    gauge := self._planar(first, second, both, facts[6], reach, at_rest)
                ):
                    found[row] = gauge
            if len(found) == len(relative):
                return [found[row] for row in range(len(relative))]
        kind = AtRest if at_rest and (first.outside or second.outside) else Gauge
        if (first, second, kind) not in self._gauges:
            self._gauges[first, second, kind] = kind(first, second)
        return [found.get(row, self._gauges[first, second, kind]) for row in range(len(relative))]

    def _planar(
        self,
        first: Piece,
        second: Piece,
        axes: tuple[Direction, Direction],
        height: float,
        reach: float,
        at_rest: bool,
    ) -> Gauge | None:
        if at_rest and min(first.prismatic_share(axes[0]), second.prismatic_share(axes[1])) < _PRISMATIC:
            return None
        key = first, second, axes, height, reach
        if key not in self._gauges and (stacks := _stacks(first, second, axes)):
            self._gauges[key] = PlanarGauge(first, second, stacks, height, reach)
        return self._gauges.get(key)


def _spans_to_return(tracks: list[Track]) -> int:
    drifting = {mover for track in tracks for mover in track if not mover.periodic}
    return math.lcm(*(mover.course.spans_to_return(mover.number) for mover in drifting))


def _later(track: Track, spans: int) -> Track:
    """A side that repeats stays in its first span."""
    a, b = (each if each.periodic else each._replace(spans_on=each.spans_on + spans) for each in track)
    return a, b


def located(worst: Worst, rough: bool = False) -> tuple[float, Array]:
    """The gap, measured on the meshes if it is an overlap, and its point in the world."""
    gap = worst.gauge.locate(poses_at([worst.track], [worst.angle]).rows(0), worst.gap, rough)
    place = worst.track[0].place(worst.angle)
    point = worst.gauge.first.bounds.mean(axis=0) if gap.point is None else gap.point
    return gap.size if worst.gap < -worst.rule.tolerance else worst.gap, place[:3, :3] @ point + place[:3, 3]


def _chosen(relative: Array, rows: Sequence[int] | Indices, steps: int | None) -> Array:
    """Some of the paths, in their order, up to a step. All of them are not copied."""
    return relative[:, :steps] if len(rows) == len(relative) else relative[rows, :steps]


def _are_still(relative: Array, second: Piece) -> Mask:
    change = np.abs(relative - relative[:, :1]).max(axis=1)
    size = float(np.abs(second.bounds).max())
    return np.asarray(size * change[:, :3, :3].max(axis=(1, 2)) + change[:, :3, 3].max(axis=1) < SAME_POINT)


def _axes(first: Piece, second: Piece, relative: Array, hints: Array | None) -> Iterator[Array]:
    """The axes to try in turn, each with a row for each path."""
    if hints is not None:
        yield hints
    yield np.tile(first.own_axis, (len(relative), 1))
    yield relative[:, 0, :3, :3] @ np.array(second.own_axis)


def _slow_to_stack(*pieces: Piece) -> bool:
    return any(piece.outside and len(piece.surface.mesh.faces) > _MOST_STACKED for piece in pieces)


def _stacks(first: Piece, second: Piece, axes: tuple[Direction, Direction]) -> tuple[Stack, Stack] | None:
    # A part that bends is the likelier to have none.
    if second.flexes and not second.stack(axes[1]):
        return None
    if (one := first.stack(axes[0])) and (other := second.stack(axes[1])):
        return one, other
    return None


def _in_turn(found: Iterable[Worst]) -> Iterator[Worst]:
    """Pairs that take each other's places in later spans have one finding between them. Here it is for each."""
    worsts: dict[object, Worst] = {}
    for worst in found:
        (a, i), (b, j) = (mover.orbit for mover in worst.track)
        sides = (mover._replace(number=orbit[0]) for mover, orbit in zip(worst.track, (a, b), strict=True))
        key = *sides, (i - j) % math.gcd(len(a), len(b))
        known = worsts.setdefault(key, worst)
        worse = worst if worst.gap < known.gap - 1e-6 else known
        worsts[key] = worse._replace(proved=worst.proved and known.proved)
    for worst in worsts.values():
        moving = [mover.held is None for mover in worst.track]
        for spans in range(
            math.lcm(*(len(mover.orbit[0]) for mover in worst.track)) if worst.gap < np.inf else 1
        ):
            yield worst._replace(spans_on=(spans * moving[0], spans * moving[1]))
