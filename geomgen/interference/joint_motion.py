"""Two members of a layout that one angle drives: the range of that angle that shows all of a pair's positions.

Neither member's own `repeat` says anything of the other, and its `cycle` need not bring every body back at once.
So each pair is followed through a period of its own two instances, which is tested on their placements. No
instance stands for another here.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import Array, Matrix, box_corners, inverses
from geomgen.interference.course import Course, Mover
from geomgen.interference.near_pairs import Pairs
from geomgen.interference.pieces import Pieces

# A joint cycle of more poses than this is too long to follow.
_MOST_POSES = 6_000

# An instance that turns steadily is followed in steps of this many degrees of its own.
_STEADY_STEP = 2.0


class _Rhythm(NamedTuple):
    """After the input angle `period`, an instance is back in its place. `step` is short enough to follow it."""

    period: float
    step: float


_AT_REST = _Rhythm(0.0, np.inf)


class Together(NamedTuple):
    """Pairs of a course that holds instances of both members, and whether it shows all of their positions."""

    course: Course
    pairs: Pairs
    whole_cycle: bool


class JointMotion:
    def __init__(self, first: Course, second: Course, pieces: Pieces) -> None:
        self._courses, self._pieces, self._rhythm = (first, second), pieces, cache(_rhythm)

    def courses(self, pairs: Pairs, seated: bool) -> tuple[list[Together], Pairs]:
        """The pairs that can be followed together, and those whose joint cycle is too long.

        A `seated` pair is never left over: at worst it is followed through one period of its quicker side.
        """
        groups: dict[tuple[_Rhythm, bool], Pairs] = defaultdict(list)
        too_long = []
        for pair in pairs:
            a, b = map(Mover, self._courses, pair)
            if joint := _AT_REST if _move_as_one(a, b) else self._joint(a, b):
                groups[joint, True].append(pair)
            elif seated:
                own = [
                    self._rhythm(mover) or _Rhythm(mover.course.span, mover.course.step) for mover in (a, b)
                ]
                step = min(each.step for each in own)
                period = min(_MOST_POSES * step, *(each.period for each in own if each.period))
                groups[_Rhythm(period, step), False].append(pair)
            else:
                too_long.append(pair)
        return [
            Together(*self._course(own, rhythm), shown) for (rhythm, shown), own in groups.items()
        ], too_long

    def _joint(self, a: Mover, b: Mover) -> _Rhythm | None:
        one, other = self._rhythm(a), self._rhythm(b)
        if one is None or other is None:
            return None
        short, long = sorted((one.period, other.period))
        period = long * (Fraction(long / short).limit_denominator(_MOST_POSES).denominator if short else 1)
        step = min(one.step, other.step)
        if period > _MOST_POSES * step or not (_comes_back(a, period) and _comes_back(b, period)):
            return None
        return _Rhythm(round(period, 9), round(step, 9))

    def _course(self, pairs: Pairs, rhythm: _Rhythm) -> tuple[Course, Pairs]:
        firsts, seconds = (sorted({pair[side] for pair in pairs}) for side in (0, 1))
        first, second = self._courses
        instances = [*(first.instances[i] for i in firsts), *(second.instances[j] for j in seconds)]

        def poses(angle: float) -> dict[str, Matrix]:
            return {**first.poses(angle), **second.poses(angle)}

        motion = Motion(poses, rhythm.period, step=rhythm.step)
        course = Course(instances, motion, self._pieces, None if rhythm.period else 0.0)
        return course, [(firsts.index(i), len(firsts) + seconds.index(j)) for i, j in pairs]


def _trial_angles(course: Course) -> Array:
    """Through a span, and spread through the cycle in step with nothing."""
    grid = course.grid(course.span)
    return np.append(grid[:: 1 + len(grid) // 200], course.later)


def _move_as_one(a: Mover, b: Mover) -> bool:
    if a.piece.flexes or b.piece.flexes:
        return False
    angles = np.append(_trial_angles(a.course), _trial_angles(b.course))
    relative = inverses(a.path(angles)) @ b.path(angles)
    return a.course.same(box_corners(b.piece.bounds), relative, relative[:1])


def _rhythm(mover: Mover) -> _Rhythm | None:
    """None for an instance that is too long in coming back."""
    course = mover.course
    if not mover.piece.flexes and (speed := _steady_speed(mover)) is not None:
        return _Rhythm(360 / speed, _STEADY_STEP / speed) if speed else _AT_REST
    period = next((period for period in _likely_periods(course) if _comes_back(mover, period)), None)
    return None if period is None else _Rhythm(period, course.step)


def _likely_periods(course: Course) -> Iterator[float]:
    for spans in range(1, int(_MOST_POSES * course.step / course.span) + 1):
        yield spans * course.span


def _steady_speed(mover: Mover) -> float | None:
    """Its degrees for each degree of input, if it stands still or turns steadily about a fixed axis."""
    course, angles = mover.course, _trial_angles(mover.course)
    corners, now = box_corners(mover.piece.bounds), mover.path(angles)
    if course.same(corners, now, now[:1]):
        return 0.0
    steps = mover.path(angles + course.step) @ inverses(now)
    turn = steps[0, :3, :3]
    spin = (turn - turn.T)[[2, 0, 1], [1, 2, 0]] / 2
    sine = float(np.linalg.norm(spin))
    if np.ptp(steps, axis=0).max() > 1e-9 or sine < 1e-12:
        return None
    speed = float(np.degrees(np.arctan2(sine, (np.trace(turn) - 1) / 2))) / course.step
    return speed if _comes_back(mover, 360 / speed) else None


def _comes_back(mover: Mover, period: float) -> bool:
    angles, piece = mover.course.later[:3], mover.piece
    now, then = (np.array([mover.place(angle + later) for angle in angles]) for later in (0.0, period))
    if not mover.course.same(box_corners(piece.bounds), now, then):
        return False
    return not piece.flexes or all(
        np.abs(piece.surface_at(angle).points - piece.surface_at(angle + period).points).max() < SAME_POINT
        for angle in angles
    )
