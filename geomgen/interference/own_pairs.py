"""The pairs within one mechanism, as jobs that do not depend on each other.

A job is the like pairs of two parts under one rule. It starts afresh and ends in plain data. So its result is the
same whether it is worked out here, in another process, or was kept from an earlier check of the same content.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from geomgen.core.background import return_free_memory
from geomgen.core.model import FRAME, Motion
from geomgen.core.reuse import Key, all_kept, current_store, key_of
from geomgen.interference.course import Course, Mover
from geomgen.interference.flexing import FlexingPiece
from geomgen.interference.gauge import Decided, Gauge
from geomgen.interference.near_pairs import Pairs, near_pairs
from geomgen.interference.pieces import Direction, Piece, Pieces, direction
from geomgen.interference.spatial.gaps import Gap
from geomgen.interference.survey import Survey, Worst
from geomgen.interference.tracks import Track, poses_at
from geomgen.interference.verdicts import Rule, Rules

# So many of the longest jobs go to the two ends of the list, so that neither process is left waiting for one.
_LONGEST = 6

_REACH_STEP = 0.5

# With more faces than this, a machine's bent surfaces are not kept from one job to the next.
_MANY_FACES = 700_000

# The memory that a finding takes, and an angle.
_FINDING_BYTES, _ANGLE_BYTES = 700, 40


class _Job(NamedTuple):
    """A job of pairs that are `fixed` to one body needs no motion: only the `axis` of it, in that body."""

    pairs: Pairs
    rule: Rule
    fixed: bool
    axis: Direction | None

    @property
    def numbers(self) -> list[int]:
        return list(dict.fromkeys(number for pair in self.pairs for number in pair))


class _Finding(NamedTuple):
    """A `Worst` as plain data. Each side is an instance's number in the job's own course, and its spans on."""

    sides: tuple[tuple[int, int], tuple[int, int]]
    gauged: tuple[int, int]  # the instances whose pieces were measured
    gap: float
    angle: float
    proved: bool
    spans_on: tuple[int, int]
    located: Gap


class _Result(NamedTuple):
    findings: list[_Finding]
    posed: set[float]
    unsound: bool


class OwnPairs:
    """Finds the worst of each near pair of a course, whose `motion` and `pieces` it was made from."""

    def __init__(self, course: Course, motion: Motion | None, pieces: Pieces, reach: float) -> None:
        self._course, self._motion, self._pieces = course, motion, pieces
        # The reach follows the machine's size. In steps, it lets a small change keep the pairs that it did not touch.
        self._reach = math.ceil(reach / _REACH_STEP) * _REACH_STEP
        self._shape_key = cache(self._key_of_shape)
        faces = sum(len(piece.surface.mesh.faces) for piece in set(course.pieces))
        self._large = faces > _MANY_FACES or course.is_long

    def worst(
        self,
        rules: Rules,
        survey: Survey,
        shared: bool,
        report: Callable[[float], None],
        meanwhile: Callable[[], object],
    ) -> list[Worst]:
        """The `survey` is told what was posed, and what is not closed. For the rest, see `all_kept`."""
        jobs = self._jobs(rules)
        if self._course.is_long:
            self._course.forget_boxes()
        order = self._balanced(jobs) if shared else list(range(len(jobs)))
        chosen = [jobs[number] for number in order]
        results = all_kept(
            self._result,
            chosen,
            self._keys(chosen),
            _bytes,
            shared=shared,
            report=report,
            meanwhile=meanwhile,
        )
        found: list[Worst] = []
        for number, result in sorted(zip(order, results, strict=True), key=lambda each: each[0]):
            found += self._worsts(jobs[number], result)
            survey.posed |= result.posed
            if result.unsound:
                names = (self._course.instances[each].part.name for each in jobs[number].pairs[0])
                survey.unsound[" and ".join(names)] = None
        if jobs:
            survey.posed.update(self._course.grid().round(9).tolist())
        return found

    def _jobs(self, rules: Rules) -> list[_Job]:
        course = self._course

        @cache
        def axis_in(body: str) -> Direction | None:
            return None if course.axis is None else direction(course.axis @ course.poses(0.0)[body][:3, :3])

        alike: dict[tuple[Piece, Piece, Rule, bool, Direction | None], Pairs] = defaultdict(list)
        for i, j in near_pairs(course.boxes, course.boxes, self._reach):
            a, b = course.instances[i], course.instances[j]
            fixed = course.moves and a.body == b.body and not (a.flex or b.flex)
            axis = axis_in(a.body) if fixed else None
            alike[course.pieces[i], course.pieces[j], rules(a.name, b.name), fixed, axis].append((i, j))
        return [_Job(pairs, *about[2:]) for about, pairs in alike.items()]

    def _balanced(self, jobs: list[_Job]) -> list[int]:
        """Otherwise they keep their order, in which neighbours share parts, so that each process has its own."""

        def length(number: int) -> int:
            job = jobs[number]
            faces = sum(len(self._course.pieces[each].surface.mesh.faces) for each in job.pairs[0])
            return faces * (1 if job.fixed else 1 + len(job.pairs))

        longest = sorted(range(len(jobs)), key=length, reverse=True)[:_LONGEST]
        return [*longest[1::2], *(n for n in range(len(jobs)) if n not in longest), *longest[::2][::-1]]

    def _keys(self, jobs: list[_Job]) -> list[Key | None]:
        """Each holds all that its job reads. Pairs that are fixed to each other read nothing of the motion."""
        if current_store() is None:
            return [None] * len(jobs)
        course, motion = self._course, key_of("motion", self._motion)
        keys = []
        for job in jobs:
            numbers = job.numbers if job.fixed else sorted(course.with_successors(job.numbers))
            shapes = [self._shape_key(number) for number in numbers]
            placements = np.array([course.instances[number].placement for number in numbers])
            read: tuple[object, ...]
            if job.fixed:
                read = [(numbers.index(i), numbers.index(j)) for i, j in job.pairs], job.axis
            else:
                read = job.pairs, numbers, motion, course.facts(numbers)
            readable = all(shapes) and (job.fixed or motion)
            sources = job.fixed, job.rule, self._reach, course.tolerance, shapes, placements, read
            keys.append(key_of("pairs", *sources) if readable else None)
        return keys

    def _key_of_shape(self, number: int) -> Key | None:
        instance = self._course.instances[number]
        if flex := instance.flex:
            return key_of("shape", flex.mesh_at, flex.stepped_at, flex.near)
        return key_of("shape", instance.part.shape)

    def _own_course(self, job: _Job) -> tuple[Course, Pairs]:
        if not job.fixed:
            return self._course, job.pairs
        numbers = job.numbers
        still = Course([replace(self._course.instances[n], body=FRAME) for n in numbers], None, self._pieces)
        still.pieces = [self._course.pieces[number] for number in numbers]
        still.axis = None if job.axis is None else np.array(job.axis)
        return still, [(numbers.index(i), numbers.index(j)) for i, j in job.pairs]

    def _result(self, job: _Job) -> _Result:
        course, pairs = self._own_course(job)
        survey = Survey(course.tolerance)
        found = survey.pairs(course, course, pairs, lambda a, b: job.rule, self._reach)
        numbers = {course.pieces[number]: number for number in pairs[0]}
        rows = _rows_that_count(found)

        @cache
        def located(gauge: Gauge, track: Track, angle: float, gap: float) -> Gap:
            return gauge.locate(poses_at([track], [angle]).rows(0), gap)

        findings = []
        for row in sorted(rows):
            (a, b), _, gauge, gap, angle, proved, spans_on, _ = found[row]
            sides = (a.number, a.spans_on), (b.number, b.spans_on)
            gauged = numbers[gauge.first], numbers[gauge.second]
            where = located(gauge, (a, b), angle, gap) if rows[row] else Gap(np.inf, None)
            findings.append(
                _Finding(sides, gauged, gap if rows[row] else np.inf, angle, proved, spans_on, where)
            )
        for piece in numbers:
            if self._large and isinstance(piece, FlexingPiece):
                piece.forget_surfaces()
        if self._large:
            return_free_memory()
        return _Result(findings, set() if job.fixed else survey.posed, bool(survey.unsound))

    def _worsts(self, job: _Job, result: _Result) -> Iterator[Worst]:
        course = self._course
        numbers = job.numbers if job.fixed else range(len(course.instances))
        for sides, (i, j), gap, angle, proved, spans_on, located in result.findings:
            a, b = (Mover(course, numbers[number], spans) for number, spans in sides)
            gauge = Decided(course.pieces[numbers[i]], course.pieces[numbers[j]], located)
            yield Worst((a, b), job.rule, gauge, gap, angle, proved, spans_on)


def _rows_that_count(found: list[Worst]) -> dict[int, bool]:
    """The findings that may be listed, as True. Those that only show a pair to be unproved are False."""
    worst_of: dict[tuple[int, ...], int] = {}
    unproved = {}
    for row, worst in enumerate(found):
        if worst.gap == np.inf and worst.proved:
            continue
        pair = tuple(sorted(number for _, number, _ in worst.movers()))
        if worst.gap < (found[worst_of[pair]].gap - 1e-6 if pair in worst_of else np.inf):
            worst_of[pair] = row
        if not worst.proved:
            unproved[pair] = row
    # Of the clear pairs, only the closest can be listed.
    clear = {
        row: (round(found[row].gap, 4), pair)
        for pair, row in worst_of.items()
        if _is_plainly_clear(found[row])
    }
    closest = min(clear, key=clear.__getitem__, default=None)
    listed = [row for row in worst_of.values() if row not in clear or row == closest]
    return dict.fromkeys(unproved.values(), False) | dict.fromkeys(listed, True)


def _is_plainly_clear(worst: Worst) -> bool:
    return worst.rule.status(worst.gap) == "clear" and not worst.rule.is_play(worst.gap)


def _bytes(result: _Result) -> int:
    return _FINDING_BYTES * len(result.findings) + _ANGLE_BYTES * len(result.posed)
