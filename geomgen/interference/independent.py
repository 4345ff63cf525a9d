"""Two mechanisms that turn independently: a pair is clear only if it is clear at every two angles."""

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array, apply, box_corners, inverses
from geomgen.interference.course import Mover
from geomgen.interference.gauge import Poses, step_bounds
from geomgen.interference.pieces import Piece, direction
from geomgen.interference.planar.layers import LEVEL
from geomgen.interference.survey import Survey, Worst, located
from geomgen.interference.swept_rings import SweptRings
from geomgen.interference.verdicts import Rule

# The most pairs of angles that go to the proof of one pair of instances: in the plane, and on the meshes.
_MOST_CELLS = 200_000
_MOST_MESH_TESTS, _BRIEF_MESH_TESTS = 1_000, 40

# Two mechanisms that run through each other have hundreds of pairs that fail. After this many, the search is brief,
# and it does not measure pairs that are proved clear.
_MOST_DEEPENED = 6

# It ends after this many, or once this many pairs have used up their poses since the first failure.
_MOST_FAILURES, _MOST_UNPROVED = 100, 5


class _StandIn(NamedTuple):
    """What stands still in an instance's place. Two with one `identity` fill the same space."""

    mover: Mover
    identity: Hashable


class _Bound(NamedTuple):
    """The least gap of stand-ins, and where it is: nowhere if they are out of reach."""

    gap: float
    proved: bool
    point: Array | None


class Crossing:
    """Finds the worst two angles of a pair. What a turning part sweeps out stands in for it, while that is enough."""

    def __init__(self, survey: Survey, rule: Rule, reach: float) -> None:
        self._survey, self._rule, self._reach = survey, rule, reach
        self._swept: dict[object, Piece | None] = {}
        self._routes: dict[Mover, _Route] = {}
        self._stand_ins: dict[Mover, _StandIn | None] = {}
        self._bounds: dict[Hashable, _Bound] = {}
        self._failures = self._unproved = 0

    @property
    def has_failed_enough(self) -> bool:
        """Whether more pairs would only lengthen the list of a check that has failed."""
        return self._failures >= _MOST_FAILURES or self._unproved >= _MOST_UNPROVED

    def worst(self, a: Mover, b: Mover) -> Worst | None:
        worst = self._worst(a, b)
        self._failures += bool(worst and not self._rule.allows(worst.gap))
        self._unproved += bool(self._failures and worst and not worst.proved)
        if self._failures >= _MOST_DEEPENED or self._unproved:
            self._rule = self._rule._replace(brief=True)
        return worst

    def _worst(self, a: Mover, b: Mover) -> Worst | None:
        for mover in (a, b):
            if mover not in self._routes:
                self._routes[mover] = _Route(mover)
                self._stand_ins[mover] = self._stand_in(mover)
        bound, start = self._bound(a, b), None
        status = self._rule.status(bound.gap) if bound and bound.proved else None
        if bound and status == "clear" and (bound.point is None or (self._failures and self._rule.brief)):
            return None
        if bound and bound.point is not None:
            start = self._settled(a, b, self._routes[b].nearest_angle(bound.point))
            if start and self._rule.status(start.gap) == status and not self._deeper(bound.gap, start.gap):
                return start._replace(proved=True)
        return self._searched(a, b, start)

    def _deeper(self, bound: float, gap: float) -> bool:
        """Whether the bound leaves room for a failure, where the gap that was found is allowed."""
        return bound < self._rule.deepest <= gap

    def _bound(self, a: Mover, b: Mover) -> _Bound | None:
        """From the stand-ins, if either has one. Like parts that sweep the same rings share it."""
        first, second = self._stand_ins[a], self._stand_ins[b]
        if not (first or second):
            return None
        key = first.identity if first else a, second.identity if second else b
        if key not in self._bounds:
            worst = self._along(first.mover if first else a, second.mover if second else b, b if first else a)
            point = located(worst, rough=True)[1] if worst and worst.gap < np.inf else None
            self._bounds[key] = (
                _Bound(worst.gap, worst.proved, point) if worst else _Bound(np.inf, True, None)
            )
        return self._bounds[key]

    def _along(self, a: Mover, b: Mover, moving: Mover) -> Worst | None:
        found = list(self._survey.worst([(a, b)], [self._rule], moving.course, self._reach))
        worst = min(found, key=lambda each: each.gap, default=None)
        return worst and worst._replace(proved=all(each.proved for each in found))

    def _settled(self, a: Mover, b: Mover, b_angle: float) -> Worst | None:
        """Hold one while the other turns, by turns."""
        worst = self._along(a, b._replace(held=b_angle), a)
        if worst and worst.gap < np.inf and not (self._rule.brief and worst.gap < self._rule.deepest):
            held = worst.track[0]._replace(held=worst.track[0].angle(worst.angle), spans_on=0)
            worst = min(worst, self._along(held, b, b) or worst, key=lambda each: each.gap)
        return worst

    def _stand_in(self, mover: Mover) -> _StandIn | None:
        """The rings that an instance sweeps, if it turns about a fixed axis."""
        route, axis = self._routes[mover], mover.course.axis
        if mover.piece.flexes:
            return None
        if np.ptp(route.places, axis=0).max() < 1e-9:
            return _StandIn(mover._replace(held=0.0), mover)
        if axis is None:
            return None
        own_axis = axis @ route.places[0, :3, :3]
        changes = (route.places - route.places[0])[:, :3].reshape(-1, 4)
        pivot = np.linalg.lstsq(changes[:, :3], -changes[:, 3], rcond=1e-9)[0]
        if np.abs(changes @ np.array([[*pivot, 1], [*(pivot + own_axis), 1]]).T).max() > LEVEL:
            return None
        key = mover.piece, direction(own_axis), tuple(pivot.round(5))
        if key not in self._swept:
            stack = mover.piece.stack(direction(own_axis))
            self._swept[key] = SweptRings(stack, pivot, mover.piece.tolerance) if stack else None
        if (rings := self._swept[key]) is None:
            return None
        place = tuple(apply(route.places[0], pivot).round(5))
        return _StandIn(mover._replace(held=0.0, stand_in=rings), (rings, place))

    def _searched(self, a: Mover, b: Mover, start: Worst | None) -> Worst | None:
        """Split the square of the two angles into cells, until each is proved or holds a worse pose."""
        first, second, rule = self._routes[a], self._routes[b], self._rule
        some = [
            route.places[np.linspace(0, len(route.places) - 1, 7).astype(int)] for route in (first, second)
        ]
        hint = None if a.course.axis is None else a.course.axis @ some[0][0, :3, :3]
        path = (inverses(some[0])[:, None] @ some[1]).reshape(-1, 4, 4)
        gauge = self._survey.gauge(a.piece, b.piece, path, hint, self._reach)
        best, angles = start.gap if start else np.inf, None
        cells = np.array([[0.0, first.angles[-1], 0.0, second.angles[-1]]])[: gauge.channels]
        spent, mesh_tests, most_tests = 0, 0, _BRIEF_MESH_TESTS if rule.brief else _MOST_MESH_TESTS
        while len(cells) and spent < _MOST_CELLS and mesh_tests < most_tests and best >= rule.deepest:
            middles = first.middles(cells[:, :2]), second.middles(cells[:, 2:])
            travels = np.array(
                [first.travel(cells[:, :2], middles[0]), second.travel(cells[:, 2:], middles[1])]
            )
            poses = Poses(inverses(first.at(middles[0])) @ second.at(middles[1]), *middles)
            needs = (
                float(rule.next_worse(np.array(best))) - SLACK_SHARE * rule.tolerance + travels.sum(axis=0)
            )
            lows = gauge.rough(poses.relative)
            interests = np.maximum(needs, min(best, self._reach))
            found, gaps = gauge.measure(poses, lows < interests[:, None], interests)
            lows = np.maximum(lows, found).min(axis=1)
            # The meshes are asked only once a cell is small, since boxes dismiss most large ones for nothing.
            small = travels.sum(axis=0) < 0.2 * min(first.size, second.size)
            for row in np.flatnonzero(small & (lows < needs) & (lows < gaps - rule.tolerance))[:most_tests]:
                gap, mesh_tests = (
                    gauge.on_meshes(poses.rows(row), interests[row]),
                    mesh_tests + 1,
                )
                lows[row], gaps[row] = gap.size, np.inf if gap.point is None else gap.size
                if gap.size < rule.deepest:
                    break
            if gaps.min() < min(best, self._reach):
                best, angles = float(gaps.min()), [float(each[gaps.argmin()]) for each in middles]
            if self._failures and not rule.allows(best):
                # One more pair that fails is not worth a long proof of how it fails.
                most_tests = _BRIEF_MESH_TESTS
            spent += len(cells)
            cells = _halved(cells, np.array(middles), travels)[np.tile(lows < needs, 2)]
        proved = (not len(cells) and best >= -rule.tolerance) or best < rule.deepest
        if angles:
            start = Worst(
                (a._replace(held=angles[0]), b._replace(held=angles[1])), rule, gauge, best, 0.0, proved
            )
            start = min(start, self._settled(a, b, angles[1]) or start, key=lambda each: each.gap)
        return (start or Worst((a, b), rule, gauge, np.inf, 0.0, proved))._replace(proved=proved)


class _Route:
    """One instance through all the spans that it needs, with the distance that its points have gone."""

    def __init__(self, mover: Mover) -> None:
        course, self._mover = mover.course, mover
        grid, spans = course.grid(course.span), range(1 if mover.periodic else course.spans)
        self.angles = np.concatenate([grid[n > 0 :] + n * course.span for n in spans])
        self.places = np.concatenate([course.path(mover.number, grid, n)[n > 0 :] for n in spans])
        self.size = float(np.linalg.norm(mover.piece.bounds[1] - mover.piece.bounds[0]))

    @cached_property
    def _gone(self) -> Array:
        piece, course = self._mover.piece, self._mover.course
        points = (self.places[:, :3, :3] @ box_corners(piece.bounds).T + self.places[:, :3, 3:])[None]
        steps = step_bounds(
            *(np.linalg.norm(np.diff(points, n, axis=1), axis=2).max(axis=2) for n in (1, 2))
        )[0]
        return np.append(0, np.cumsum(steps + np.resize(piece.bends(course.grid(course.span)), len(steps))))

    def middles(self, ranges: Array) -> Array:
        """On the grid where a range is longer than a step, since those placements are known."""
        step, middles = self.angles[1], ranges.mean(axis=1)
        long = ranges[:, 1] - ranges[:, 0] > 1.5 * step
        return np.asarray(np.where(long, np.round(middles / step) * step, middles))

    def at(self, angles: Array) -> Array:
        nearest = np.round(angles / self.angles[1]).astype(int)
        places: Array = self.places[nearest]
        for row in np.flatnonzero(np.abs(self.angles[nearest] - angles) > 1e-9):
            places[row] = self._mover.course.place(self._mover.number, float(angles[row]))
        return places

    def travel(self, ranges: Array, middles: Array) -> Array:
        """From the middle of each range to its farther end."""
        ends, middle = np.interp(ranges, self.angles, self._gone), np.interp(middles, self.angles, self._gone)
        return np.asarray(np.abs(ends - middle[:, None]).max(axis=1))

    def nearest_angle(self, point: Array) -> float:
        """Where a search for the worst pose starts, so the coarse surface will do."""
        surface, stray = self._mover.piece.coarse
        stride = max(len(self.angles) // 720, 1)
        own = np.array([apply(back, point) for back in inverses(self.places[::stride])]).T
        away = np.linalg.norm(surface.tree.nearest_points(own, stray) - own, axis=0)
        outside = np.array(surface.solid.winding_number(np.ascontiguousarray(own.T))) == 0
        return float(self.angles[::stride][np.where(outside, away, -away).round(3).argmin()])


def _halved(cells: Array, middles: Array, travels: Array) -> Array:
    """Each cell cut across the angle that moves its part farther: all first halves, then all second halves."""
    side, rows = travels.argmax(axis=0), np.arange(len(cells))
    lower, upper = cells.copy(), cells.copy()
    lower[rows, 2 * side + 1] = upper[rows, 2 * side] = middles[side, rows]
    return np.vstack([lower, upper])
