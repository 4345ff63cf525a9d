"""Pairs of strangers: between two members of a layout, and among a user's parts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice, product
from typing import NamedTuple

import numpy as np

from geomgen.core.model import Model
from geomgen.core.transforms import Array
from geomgen.interference.course import Course, Mover
from geomgen.interference.independent import Crossing
from geomgen.interference.joint_motion import JointMotion
from geomgen.interference.near_pairs import Pairs, box_gaps, near_pairs, spanned, whole
from geomgen.interference.open_surfaces import Hull, are_compared
from geomgen.interference.pieces import Pieces
from geomgen.interference.refiner import Refiner, stray_of
from geomgen.interference.survey import Survey, Worst
from geomgen.interference.verdicts import LayoutRules, Rule

# Gaps are measured out to the clearance and this share of the machine's size beyond it, within these lengths.
_REACH_SHARE, _LEAST_REACH, MOST_REACH = 0.015, 1.0, 5.0

# With few enough pairs of instances to go through, the search widens until it finds the closest.
_FEW_PAIRS = 20_000
_MOST_FAR_OFF = 4

# Of the far pairs that coarse meshes cannot tell apart, this many are measured exactly.
_MOST_RIVALS = 12

# Through a motion it stops this many mm beyond the clearance: from afar, very many triangles are about as near.
_FARTHEST = 100.0


class Item(NamedTuple):
    """A member of a layout, with the courses that hold its instances."""

    member: Model
    courses: list[Course]

    @property
    def boxes(self) -> Array:
        return np.concatenate([spanned(course.boxes) for course in self.courses])


class _Sides(NamedTuple):
    """Two courses, and the `names` of their members. They are `joined` if one angle drives both."""

    first: Course
    second: Course
    names: str
    joined: bool


def reach_of(course: Course, rule: Rule) -> float:
    """How far gaps are measured."""
    size = float(np.linalg.norm(np.ptp(whole(course.boxes), axis=0)))
    beyond = min(max(_REACH_SHARE * size, _LEAST_REACH), MOST_REACH)
    return round(rule.clearance + max(beyond, 3 * rule.tolerance), 3)


class Neighbours:
    """Finds the worst of each near pair. To `widen` is to measure the closest pair even when it is far apart."""

    def __init__(self, survey: Survey, pieces: Pieces, rules: LayoutRules) -> None:
        self._survey, self._pieces, self._rules, self._refiner = survey, pieces, rules, Refiner(survey)
        self.warnings: dict[str, None] = {}

    def within(self, item: Item, widen: bool) -> list[Worst]:
        name = f"The parts of {item.member.name}"
        return self._closest(
            [_Sides(*two, name, True) for two in combinations_with_replacement(item.courses, 2)], widen
        )

    def between(self, first: Item, second: Item, widen: bool) -> list[Worst]:
        a, b = first.member, second.member
        names, joined = f"{a.name} and {b.name}", bool(a.drive) and a.drive == b.drive
        return self._closest(
            [_Sides(*two, names, joined) for two in product(first.courses, second.courses)], widen
        )

    def _closest(self, all_sides: Sequence[_Sides], widen: bool) -> list[Worst]:
        found, plain = list[Worst](), self._rules.plain
        reach = max(reach_of(course, plain) for sides in all_sides for course in sides[:2])
        beyond = reach - plain.clearance
        for sides in all_sides:
            ruled: dict[Rule, Pairs] = defaultdict(list)
            for pair in _near(sides, self._rules.widest + beyond):
                if rule := self._rule(sides, pair):
                    ruled[rule].append(pair)
            for rule, pairs in sorted(ruled.items(), key=lambda item: item[0].of_hull):
                pairs = _still_open(sides, pairs, found) if rule.of_hull else pairs
                # A pair that passes only by an allowance is listed, so it is measured out to the usual clearance.
                clearance = max(rule.clearance, plain.clearance * rule.allowed)
                found += self._worst(sides, pairs, rule, round(clearance + beyond, 3))
        if widen and not any(worst.rule == plain for worst in _measured(found)):
            rough = [worst for sides in all_sides for worst in self._far_off(sides, reach)]
            least = min((worst.gap + stray_of(worst.track) for worst in rough), default=0.0)
            rivals = [worst for worst in rough if worst.gap - stray_of(worst.track) <= least]
            for worst in sorted(rivals, key=lambda each: each.gap)[:_MOST_RIVALS]:
                # Their status is settled, so what is found farther out needs no proof.
                found += [each._replace(proved=True) for each in self._refiner.at_its_pose(worst)]
        return found

    def _rule(self, sides: _Sides, pair: tuple[int, int]) -> Rule | None:
        a, b = sides.first.instances[pair[0]], sides.second.instances[pair[1]]
        rule = self._rules(a.name, b.name)
        if not (isinstance(a.part, Hull) or isinstance(b.part, Hull)):
            return rule
        outside_it = Rule(rule.tolerance, may_touch=True, depth=rule.depth, of_hull=True)
        return outside_it if are_compared(a, b) else None

    def _far_off(self, sides: _Sides, reach: float) -> list[Worst]:
        """The closest of the pairs that have no rule of their own, on the meshes that there are."""
        first, second, *_ = sides
        plain = self._rules.plain
        if len(first.instances) * len(second.instances) > _FEW_PAIRS:
            return []
        rule, wholes = plain._replace(brief=True), np.array([whole(first.boxes), whole(second.boxes)])
        moves, apart = first.moves or second.moves, box_gaps(wholes[:1], wholes[1:]).item()
        farthest = float(np.linalg.norm(np.ptp(wholes.reshape(-1, 3), axis=0)))
        farthest = rule.clearance + _FARTHEST if moves else farthest
        if apart > farthest:
            return []
        gaps = box_gaps(spanned(first.boxes)[:, 0], spanned(second.boxes)[:, 0])
        if moves and apart <= reach:
            # One may be in or round the other, where the nearest boxes need not hold the nearest parts.
            while reach < farthest:
                reach = min(2 * reach, farthest)
                pairs = [pair for pair in _near(sides, reach) if self._rule(sides, pair) == plain]
                if found := self._nearest(sides, pairs, gaps, rule, reach):
                    return found
            return []
        ranked = (divmod(n, gaps.shape[1]) for n in np.argsort(gaps, axis=None, kind="stable").tolist())
        tried = (
            (i, j) for i, j in ranked if (first is not second or i < j) and self._rule(sides, (i, j)) == plain
        )
        if moves:
            # From afar all pairs are about as near, so only those with the nearest boxes are tried.
            return _measured(self._worst(sides, list(islice(tried, _MOST_FAR_OFF)), rule, farthest))
        found = []
        for pair in tried:
            if gaps[pair] >= farthest - plain.tolerance:
                break
            for worst in _measured(self._worst(sides, [pair], rule, farthest)):
                found.append(worst)
                farthest = min(farthest, worst.gap + 2 * stray_of(worst.track))
        return found

    def _nearest(self, sides: _Sides, pairs: Pairs, gaps: Array, rule: Rule, reach: float) -> list[Worst]:
        """Pairs are tried in order of their boxes' `gaps`, until no box is nearer than what has been found."""
        found, waiting, count = list[Worst](), sorted(pairs, key=gaps.__getitem__), _MOST_FAR_OFF
        while waiting := [pair for pair in waiting if gaps[pair] < reach]:
            found += _measured(self._worst(sides, waiting[:count], rule, reach))
            reach = min([reach, *(worst.gap + 2 * stray_of(worst.track) + rule.tolerance for worst in found)])
            waiting, count = waiting[count:], 4 * count
        return found

    def _worst(self, sides: _Sides, pairs: Pairs, rule: Rule, reach: float) -> list[Worst]:
        first, second, names, joined = sides
        # A part that is cut at its seat is two instances with one path.
        paths = [(first.instances[i].path, second.instances[j].path) for i, j in pairs]
        pairs = [pair for pair, (a, b) in zip(pairs, paths, strict=True) if not a or a != b]
        if not (first.moves and second.moves):
            measure = self._refiner.roughly if rule.brief else self._refiner.worst
            return measure(first, second, pairs, rule, reach)
        if first is second:
            return self._survey.pairs(first, second, pairs, lambda a, b: rule, reach)
        found = []
        if joined:
            together, pairs = JointMotion(first, second, self._pieces).courses(pairs, rule.intended)
            for course, own_pairs, whole_cycle in together:
                near = set(near_pairs(course.boxes, course.boxes, reach))
                own_pairs = [pair for pair in own_pairs if pair in near]
                worsts = self._survey.pairs(course, course, own_pairs, lambda a, b: rule, reach)
                found += [each._replace(proved=each.proved and whole_cycle) for each in worsts]
            if pairs and not rule.brief:
                self.warnings[
                    f"{names} turn together, but their joint cycle is too long to follow. Away from their seat "
                    "they were checked as if they turned independently. This misses no collision, but it may find a "
                    "collision at two angles that never come together."
                ] = None
        return found + list(self._independent(sides, pairs, rule, reach))

    def _independent(self, sides: _Sides, pairs: Pairs, rule: Rule, reach: float) -> Iterator[Worst]:
        first, second, names, _ = sides
        crossing, found = Crossing(self._survey, rule, reach), list[Worst]()
        for i, j in _deepest_first(first, second, pairs):
            if crossing.has_failed_enough:
                self.warnings[
                    f"{names} collide in many places, and only some of those are listed. Move them apart, and check "
                    "again."
                ] = None
                yield found[-1]._replace(gap=np.inf, proved=False, listed=False)
                break
            found += filter(None, [crossing.worst(Mover(first, i), Mover(second, j))])
        named = set()
        for worst in sorted(found, key=lambda each: each.gap):
            yield worst
            if rule.status(worst.gap) != "clear":
                # Each side's like parts take its place in turn, whatever the other side does.
                a, b = (range(mover.course.orbit(mover.number)) for mover in worst.track)
                for later in (worst._replace(spans_on=spans) for spans in product(a, b)):
                    numbers = tuple(number for _, number, _ in later.movers())
                    if numbers in named:
                        break
                    named.add(numbers)
                    yield later


def _deepest_first(first: Course, second: Course, pairs: Pairs) -> Pairs:
    """In the order of how far the boxes that they sweep reach into each other."""
    a, b = (spanned(course.boxes)[:, 0] for course in (first, second))
    return sorted(
        pairs, key=lambda two: np.maximum(a[two[0], 0] - b[two[1], 1], b[two[1], 0] - a[two[0], 1]).max()
    )


def _still_open(sides: _Sides, pairs: Pairs, found: list[Worst]) -> Pairs:
    """Without the hulls of open surfaces that lie in another part, and so are undecided already."""
    lost = {
        mover.instance.name
        for worst in found
        if worst.gap < worst.rule.deepest and not worst.rule.of_hull
        for mover in worst.track
        if not mover.instance.part.closed
    }
    both = (((i, j), (sides.first.instances[i], sides.second.instances[j])) for i, j in pairs)
    return [pair for pair, two in both if any(isinstance(e.part, Hull) and e.name not in lost for e in two)]


def _near(sides: _Sides, reach: float) -> Pairs:
    first, second, *_ = sides
    if first is not second and first.moves and second.moves:
        return near_pairs(spanned(first.boxes), spanned(second.boxes), reach)
    return near_pairs(first.boxes, second.boxes, reach)


def _measured(found: list[Worst]) -> list[Worst]:
    return [worst for worst in found if worst.gap < np.inf]
