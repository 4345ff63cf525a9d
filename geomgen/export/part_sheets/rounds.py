"""The cylinders of a solid, joined into the holes, bosses and arcs that a drawing speaks of."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.transforms import Array, Matrix
from geomgen.export.part_sheets.survey import SAME, Face, Survey, about_axis, main_direction, merged

# A cylinder that goes at least this far round has a diameter, and any other a radius.
_FULL = 1.4 * math.pi
_NARROW = 0.2  # radians
_NEARLY_CENTRAL = 0.003  # mm
_KINDS = {True: ("bore", "tapped hole", "groove", "track"), False: ("shaft", "thread", "groove", "track")}


@dataclass(frozen=True, eq=False)
class Line:
    """An axis. `foot` is its point that is nearest to the origin."""

    axis: Array
    foot: Array

    @cached_property
    def direction(self) -> int | None:
        return main_direction(self.axis)

    @cached_property
    def is_central(self) -> bool:
        return self.direction == 2 and math.hypot(*self.foot) < SAME

    @cached_property
    def key(self) -> tuple[float, ...]:
        return (*(self.axis + 1e-7).round(4).tolist(), *(self.foot + 1e-4 / 3).round(3).tolist())

    def at(self, along: float) -> Array:
        point: Array = self.foot + along * self.axis
        return point


def line_through(point: Array, axis: Array) -> Line:
    if next(each for each in axis.tolist()[::-1] if abs(each) > 1e-6) < 0:
        axis = -axis
    return Line(axis, point - (point @ axis) * axis)


@dataclass(frozen=True, eq=False)
class Member:
    """One of a feature's pattern, between two places along a round's axis."""

    feature: Feature
    number: int
    low: float
    high: float


@dataclass(eq=False)
class Round:
    """One unbroken length of cylinder. A hole is `closed` at an end where it has a floor."""

    line: Line
    radius: float
    hollow: bool
    low: float
    high: float
    faces: list[Face]
    full: bool
    closed: tuple[bool, bool] = (False, False)
    members: list[Member] = field(default_factory=list)

    @property
    def feature(self) -> Feature | None:
        """The one that covers most of it."""
        longest = max(self.members, key=lambda each: each.high - each.low, default=None)
        return longest.feature if longest else None


def rounds_of(survey: Survey, features: Iterable[Feature], skipped: Collection[int]) -> list[Round]:
    alike: dict[tuple[float, ...], list[tuple[Line, float, Face]]] = defaultdict(list)
    for face in survey.faces:
        if face.kind == "cylinder" and face.index not in skipped:
            line, radius = line_through(face.origin, face.axis), face.radius
            # The narrow tip of a tooth is an arc through three points, which fix its centre only roughly.
            if face.sweep < _NARROW and line.direction == 2 and math.hypot(*line.foot) < _NEARLY_CENTRAL:
                line = Line(line.axis, np.zeros(3))
                radius = round(math.hypot(*survey.boundary(face)[0, :2]), 3)
            alike[*line.key, round(radius, 4), face.hollow].append((line, radius, face))
    placed = _placed_features(features, survey.frame)
    rounds = []
    for group in alike.values():
        (line, radius, first), spans = group[0], {}
        for *_, face in group:
            along = survey.boundary(face) @ line.axis
            spans[face] = float(along.min()), float(along.max())
        for low, high in merged(spans.values()):
            faces = [face for face, span in spans.items() if low <= span[0] <= high]
            sweep = sum(face.sweep * (spans[face][1] - spans[face][0]) for face in faces) / (high - low)
            each = Round(line, radius, first.hollow, low, high, faces, sweep > _FULL)
            each.members = [*_members(each, placed[line.key])]
            each.full |= bool(each.members) and sweep > 1.05 * math.pi
            each.closed = _closed_ends(survey, each)
            rounds.append(each)
    return rounds


def floors_of(survey: Survey, hole: Round) -> list[Face]:
    """The flat faces and drill points that end a hole and lie wholly in it."""

    def lie_within(points: Array) -> bool:
        return bool(about_axis(points, hole.line.foot, hole.line.axis)[1].max() < hole.radius + SAME)

    return [
        other
        for face in hole.faces
        for other in survey.neighbours(face)
        if other.kind in ("plane", "cone")
        and abs(other.axis @ hole.line.axis) > 1 - 1e-9
        # One edge is enough to rule out the side of a wheel, which has thousands.
        and lie_within(survey.points[survey.edges[other.edges[0]].rows])
        and lie_within(survey.boundary(other))
    ]


def _placed_features(features: Iterable[Feature], frame: Matrix) -> dict[tuple[float, ...], list[Member]]:
    placed = defaultdict(list)
    for feature in features:
        if feature.size and feature.kind in (*_KINDS[True], *_KINDS[False]):
            for number, own in enumerate(frame @ np.array(feature.frames)):
                line = line_through(own[:3, 3], own[:3, 2])
                low, high = sorted(float((own[:3, 3] + z * own[:3, 2]) @ line.axis) for z in feature.span)
                placed[line.key].append(Member(feature, number, low, high))
    return placed


def _members(on: Round, coaxial: list[Member]) -> Iterable[Member]:
    for each in coaxial:
        low, high, size = max(each.low, on.low), min(each.high, on.high), each.feature.size
        fits = size and abs(size.nominal - 2 * on.radius) < SAME and each.feature.kind in _KINDS[on.hollow]
        if fits and high - low > SAME:
            yield Member(each.feature, each.number, low, high)


def _closed_ends(survey: Survey, hole: Round) -> tuple[bool, bool]:
    closed = [False, False]
    for other in (each for face in hole.faces for each in survey.neighbours(face)) if hole.hollow else ():
        facing = float(other.axis @ hole.line.axis)
        if other.kind == "plane" and abs(facing) > 1 - 1e-9:
            end = int(facing < 0)
            closed[end] |= bool(abs(other.origin @ hole.line.axis - (hole.low, hole.high)[end]) < SAME)
        elif other.kind == "cone" and abs(facing) > 1 - 1e-9:
            along, radii = about_axis(survey.boundary(other), hole.line.foot, hole.line.axis)
            if radii.max() < hole.radius + SAME:
                closed[int(along.mean() > (hole.low + hole.high) / 2)] = True
    return closed[0], closed[1]
