"""Each face of a part, sorted by the way in which a drawing fixes it. No face needs a feature for that."""

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Part
from geomgen.core.transforms import Matrix, apply, inverse
from geomgen.export.drawing.canvas import grown
from geomgen.export.part_sheets.orientation import posed
from geomgen.export.part_sheets.rounds import Line, Round, floors_of, line_through, rounds_of
from geomgen.export.part_sheets.survey import SAME, Face, main_direction, merged, survey_of
from geomgen.export.tolerancing import tolerancing_of

# With more holes and arcs than this that need two dimensions each, a table is clearer.
_MOST_WITHOUT_TABLE = 7
_MOST_ARCS = 24


@dataclass(frozen=True, eq=False)
class Keyway:
    """`frame` has it on its +X side, in a shaft or a bore of this `radius`. `floor` is from the axis too."""

    feature: Feature
    frame: Matrix
    in_shaft: bool
    radius: float
    floor: float
    faces: list[Face]


@dataclass(frozen=True, eq=False)
class Group:
    """Like holes, bosses or arcs. Each of the `stations` is the rounds on one axis, the main one first."""

    stations: list[list[Round]]

    @property
    def first(self) -> Round:
        return self.stations[0][0]

    @property
    def lines(self) -> list[Line]:
        return [station[0].line for station in self.stations]

    @property
    def centres(self) -> list[complex]:
        return [complex(*line.foot[:2]) for line in self.lines]


class Anatomy:
    def __init__(self, part: Part) -> None:
        self.part, self.tolerancing = part, tolerancing_of(part)
        self.survey, self.is_round, self.outline = posed(part, survey_of(part.shape), self.tolerancing)
        self.bounds = self.survey.bounds()
        self.keyways = [
            keyway
            for feature in part.features
            if feature.kind == "keyway"
            for frame in feature.frames
            if (keyway := self._keyway(feature, self.survey.frame @ frame))
        ]
        taken = {*self.outline, *(face.index for each in self.keyways for face in each.faces)}
        self.engravings = {each: faces for each in part.features if (faces := self._engraved(each))}
        taken |= {face.index for faces in self.engravings.values() for face in faces}
        self.rounds = rounds_of(self.survey, part.features, taken)
        arcs = [each for each in self.rounds if not each.full and each.line.direction == 2]
        # Arcs that follow a cam at some distance are no more use as dimensions than the cam's own.
        following = arcs if self.outline and len(arcs) > _MOST_ARCS else []
        self.rounds = [each for each in self.rounds if each not in following]
        self.free_form = [
            face for face in self.survey.faces if face.kind == "other" and face.index not in taken
        ]
        self.free_form += [face for each in following for face in each.faces]
        self.central = [each for each in self.rounds if each.full and each.line.is_central]
        self.groups = self._grouped([each for each in self.rounds if each not in self.central])
        singles = [
            each for each in self.groups if each.first.line.direction == 2 and not self.on_circle(each)
        ]
        self.has_table = sum(len(each.stations) for each in singles) > _MOST_WITHOUT_TABLE
        shaped = self.keyways or any(face.kind in ("cone", "torus") for face in self.survey.faces)
        if self.has_table and not (self.is_round or shaped):
            self.central, self.groups = [], self._grouped(self.rounds)
        for hole in self.rounds:
            if hole.hollow and hole.full and hole not in self.central:
                taken |= {face.index for face in floors_of(self.survey, hole)}
        self.hexagons = self._hexagons([each for each in self.survey.faces if each.index not in taken])
        taken |= {face.index for faces in self.hexagons.values() for face in faces}
        self._left = [each for each in self.survey.faces if each.index not in taken]

    def faces(self, kind: str) -> list[Face]:
        """Those that belong to no hole, keyway or outline."""
        return [face for face in self._left if face.kind == kind]

    def heights(self, feature: Feature) -> list[float]:
        """The two ends of a feature, the lower first. Empty unless it lies along the axis."""
        frame = self.survey.frame @ feature.frames[0]
        ends = apply(frame, [(0, 0, each) for each in feature.span])[:, 2]
        return sorted(ends.tolist()) if main_direction(frame[:3, 2]) == 2 else []

    def floor_and_mouth(self, step: Round, station: list[Round]) -> tuple[float, float]:
        """Of a blind step of a hole, along its axis."""
        spans = [(each.low, each.high) for each in station if each.hollow]
        for face in self.faces("cone"):
            if line_through(face.origin, face.axis).key == step.line.key:
                along = self.survey.boundary(face) @ step.line.axis
                spans.append((float(along.min()), float(along.max())))
        low, high = next(each for each in merged(spans) if each[0] <= step.low <= each[1])
        from_top = step.closed[0] and (not step.closed[1] or high - step.high < step.low - low)
        return (step.low, high) if from_top else (step.high, low)

    def lengths_to_floor(self, step: Round, station: list[Round]) -> list[tuple[Toleranced, bool]]:
        """The stated lengths that end on the floor of a hole, each with whether it starts at the hole's mouth."""
        if step.line.direction != 2 or not step.hollow or sum(step.closed) != 1:
            return []
        floor, mouth = self.floor_and_mouth(step, station)
        stated = [(e.size, self.heights(e)) for e in self.part.features if e.kind == "face" and e.size]
        return [
            (size, any(abs(z - mouth) < SAME for z in ends))
            for size, ends in stated
            if any(abs(z - floor) < SAME for z in ends)
        ]

    def on_circle(self, group: Group) -> bool:
        """Whether a pitch circle about the origin gives their places."""
        radii = [abs(each) for each in group.centres]
        enough = self.is_round or len(radii) > 2
        return group.first.line.direction == 2 and enough and min(radii) > max(max(radii) - SAME, SAME)

    @cached_property
    def tangents(self) -> set[int]:
        """The flat faces that are fixed by the arcs which they join."""
        found = set()
        for face in self.faces("plane"):
            touched = {
                tuple(np.round(np.cross(other.origin, face.axis) @ other.axis * np.abs(other.axis), 2))
                for other in self.survey.neighbours(face)
                if other.kind == "cylinder"
                and other.index not in self.outline
                and abs(other.axis @ face.axis) < 1e-6
                and abs(abs((other.origin - face.origin) @ face.axis) - other.radius) < SAME
            }
            if len(touched) > 1:
                found.add(face.index)
        return found

    def _hexagons(self, faces: list[Face]) -> dict[float, list[Face]]:
        """The six flats of each one on the axis, under their distance from it. That of a socket is negative."""
        flats = defaultdict(list)
        for face in faces:
            if face.kind == "plane" and abs(face.axis[2]) < 1e-6:
                flats[round(float(face.origin @ face.axis), 3)].append(face)
        return {distance: some for distance, some in flats.items() if _face_six_ways(some)}

    def _engraved(self, feature: Feature) -> list[Face]:
        """The floor and the walls of an arrow or another mark, whose floor is the feature."""
        if feature.kind != "face" or not feature.name.endswith(("arrow", "mark")):
            return []
        back, found = inverse(self.survey.frame @ feature.frames[0]), []
        for face in (each for each in self.survey.faces if each.kind == "plane"):
            points = apply(back, self.survey.boundary(face))
            if np.hypot(*points[:, :2].T).max() < 1.2 * feature.radial[1] and points[:, 2].min() > -SAME:
                found.append(face)
        return found

    def _keyway(self, feature: Feature, frame: Matrix) -> Keyway | None:
        """None if the solid has no such keyway. Its faces are then dimensioned like any others."""
        if not feature.size or main_direction(frame[:3, 2]) != 2:
            return None
        back, half, (near, far) = inverse(frame), feature.size.nominal / 2, feature.radial
        box = grown(np.array([(0, -half, feature.span[0]), (far, half, feature.span[1])]), SAME)
        faces, in_shaft = [], None
        for face in self.survey.faces:
            if face.index in self.outline or face.kind not in ("plane", "cylinder") or face.sweep > 4:
                continue
            points, axis = apply(back, self.survey.boundary(face)), back[:3, :3] @ face.axis
            if (face.kind == "plane" or abs(axis[0]) > 0.5) and ((points > box[0]) & (points < box[1])).all():
                faces.append(face)
                if face.kind == "plane" and abs(points[:, 0] - (near if axis[0] > 0 else far)).max() < SAME:
                    in_shaft = bool(axis[0] > 0)
        if in_shaft is None:
            return None
        return Keyway(feature, frame, in_shaft, *((far, near) if in_shaft else (near, far)), faces)

    def _grouped(self, rounds: list[Round]) -> list[Group]:
        stations: dict[object, list[Round]] = defaultdict(list)
        for each in rounds:
            stations[each.line.key, 0 if each.full else round(each.radius, 3)].append(each)
        alike: dict[object, list[list[Round]]] = defaultdict(list)
        for station in stations.values():
            station.sort(key=_rank)
            line, main = station[0].line, station[0]
            # Holes in a round part are alike only on one circle.
            circle = round(math.hypot(*line.foot), 2) if self.is_round and line.direction == 2 else 0
            form = tuple(map(_form, station)) if main.full else (round(main.radius, 3), main.hollow)
            alike[line.key[:3], circle, form].append(station)
        for like in alike.values():
            like.sort(key=lambda station: (cmath.phase(complex(*station[0].line.foot[:2])) + 1e-6) % math.tau)
        return sorted(
            map(Group, alike.values()), key=lambda group: (not group.first.full, _rank(group.first))
        )


def _rank(step: Round) -> tuple[float, ...]:
    """A fit comes first, then a hole before a boss, and then the smaller."""
    fitted = bool(step.feature and step.feature.size and step.feature.size.is_toleranced)
    return not fitted, not step.hollow, -step.radius if fitted else step.radius, step.low


def _form(step: Round) -> tuple[object, ...]:
    depth = (round(step.low, 2), round(step.high, 2)) if any(step.closed) else ()
    return round(step.radius, 3), step.hollow, step.closed, depth, step.feature


def _face_six_ways(flats: list[Face]) -> bool:
    """Whether their normals are those of a hexagon. The sides of three lugs in a row face only two ways."""
    normals = np.array([complex(*each.axis[:2]) for each in flats])
    sixths = normals[0] * np.exp(2j * np.pi * np.arange(6) / 6)
    return len(flats) == 6 and bool(np.abs(normals - sixths[:, None]).min(axis=1).max() < 1e-4)
