"""How a part lies on its sheet. Z stays its axis; it is turned about that, perhaps turned over, and given an origin."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely

from geomgen.core.model import Part
from geomgen.core.profile import Contour
from geomgen.core.transforms import Matrix, about_y, pose
from geomgen.export.dxf import rough_points
from geomgen.export.part_sheets.rounds import Round, rounds_of
from geomgen.export.part_sheets.survey import SAME, Face, Survey, main_direction
from geomgen.export.tolerancing import Tolerancing

# An outline of more edges than this is cut from its file, and not from dimensions: with teeth, and without.
_MOST_WITH_TEETH, _MOST_EDGES = 12, 60


class Posed(NamedTuple):
    """A part that `is_round` is centred on Z. The faces of its `outline` are given by its cut file."""

    survey: Survey
    is_round: bool
    outline: frozenset[int]


def posed(part: Part, survey: Survey, tolerancing: Tolerancing) -> Posed:
    outline = _outline_faces(part, survey)
    rounds = rounds_of(survey, part.features, outline)
    central = [each for each in rounds if each.full and each.line.is_central]
    low, high = survey.bounds()[:, :2]
    size = high - low
    is_round = bool((central or outline) and np.abs(low + high).max() < 0.25 * size.max() < size.min() / 3.2)
    blind = [each.closed for each in rounds if each.line.direction == 2 and not each.line.is_central]
    if is_round and not any(each.hollow for each in central):
        # A hexagon socket is a blind hole too.
        levels = [each for each in survey.faces if each.kind == "plane" and main_direction(each.axis) == 2]
        blind += [(bool(each.axis[2] > 0), bool(each.axis[2] < 0)) for each in levels if len(each.edges) == 6]
    # A cut file shows the part from +Z, so the view must too.
    over = not outline and sum(top - bottom for bottom, top in blind) > 0
    frame = about_y(180) if over else np.eye(4)
    frame = pose(turn=_turn(part, survey, rounds, frame, is_round, outline)) @ frame
    survey = survey.moved(frame)
    if not is_round:
        size = np.ptp(survey.bounds(), axis=0)
        # A crank stands up, so that its shaft lies level beside it. Anything else lies along the sheet.
        is_crank = len(central) > 1 and not any(each.hollow for each in central)
        turned = size[0] > 1.2 * size[1] if is_crank else size[1] > max(1.2 * size[0], size[2])
        survey = survey.moved(pose(turn=-90 * bool(turned)))
        x, y = _origin(survey, tolerancing, bool(central or outline))
        survey = survey.moved(pose(-x, -y))
    return Posed(survey.moved(pose(z=-survey.bounds()[0, 2])), is_round, outline)


def _turn(
    part: Part, survey: Survey, rounds: list[Round], frame: Matrix, is_round: bool, outline: frozenset[int]
) -> float:
    """In degrees. A keyway or a cross hole lies in the plane of a section, or else faces the viewer."""

    def angle(vector: Matrix) -> float:
        return math.degrees(cmath.phase(complex(*frame[:2, :3] @ vector)))

    keyways = [each.frames[0][:3, 0] for each in part.features if each.kind == "keyway"]
    across = [each for each in rounds if each.full and abs(each.line.axis[2]) < 1e-6]
    ways = [angle(each) for each in keyways]
    ways += [angle(each.line.axis * math.copysign(1, each.low + each.high + SAME)) for each in across]
    holes = [each for each in rounds if each.hollow and each.full and each.line.direction == 2]
    if is_round and ways:
        return (90 if holes else 180) - ways[0]
    if is_round and not outline and (others := [each for each in holes if not each.line.is_central]):
        return 90 - angle(max(others, key=lambda each: each.radius).line.foot)
    if part.profile and not ways:
        return 0.0
    sides = [face for face in survey.faces if face.kind == "plane" and abs(face.axis[2]) < 1e-6]
    ways = 3 * ways + [angle(face.axis) for face in sides if face.index not in outline]
    turns = [(45 - each) % 90 - 45 for each in ways]
    return max([0.0, *turns], key=lambda turn: sum(abs(turn - each) < 1e-6 for each in turns))


def _origin(survey: Survey, tolerancing: Tolerancing, on_axis: bool) -> tuple[float, float]:
    """A datum hole, the part's own axis, the corner that a bar is clamped against, or else its first hole."""
    for datum in tolerancing.datums:
        if datum.feature.kind != "face":
            x, y = (survey.frame @ datum.feature.frames[datum.member])[:2, 3].tolist()
            return x, y
    if on_axis:
        return 0.0, 0.0
    low, against = survey.bounds()[0], set()
    for face in survey.faces:
        axis = main_direction(face.axis)
        if face.kind == "plane" and axis is not None and axis < 2 and face.origin[axis] < low[axis] + SAME:
            against.add(axis)
    holes = [
        face
        for face in survey.faces
        if face.kind == "cylinder" and face.hollow and main_direction(face.axis) == 2
    ]
    if len(against) < 2 and holes:
        x, y = min(face.origin[:2].tolist() for face in holes)
        return x, y
    return float(low[0]) * (0 in against), float(low[1]) * (1 in against)


def _outline_faces(part: Part, survey: Survey) -> frozenset[int]:
    """The walls of teeth and cams, with the chamfers on them: those whose corners all lie on a free outline."""
    if not part.profile:
        return frozenset()
    shaped = any(each.kind == "teeth" or (each.kind == "track" and not each.size) for each in part.features)
    shaped |= any(each.kind == "track" and len(each.frames) > _MOST_WITH_TEETH for each in part.features)

    def is_free(contour: Contour) -> bool:
        many = len(contour) > (_MOST_WITH_TEETH if shaped else _MOST_EDGES)
        return many or any(edge.shape == "spline" for edge in contour)

    free = [each for each in (part.profile.outer, *part.profile.holes) if is_free(each)]
    if not free:
        return frozenset()
    # A spline's own points do for it, since faces meet only at its ends.
    rings = [rough_points(each) for each in free]
    chords = shapely.linestrings(
        np.concatenate([np.stack([each, np.roll(each, 1, axis=0)], axis=1) for each in rings])
    )
    ends = survey.points[survey.rows - (0, 1), :2]
    on = np.zeros(2 * len(ends), dtype=bool)
    on[shapely.STRtree(chords).query(shapely.points(ends).ravel(), "dwithin", 0.03)[0]] = True
    walls = np.flatnonzero(~survey.on_any_edge(~(on[::2] & on[1::2]))).tolist()
    return frozenset(index for index in walls if _is_wall(survey, survey.faces[index]))


def _is_wall(survey: Survey, face: Face) -> bool:
    """Neither a side of the part nor a whole cylinder."""
    if face.kind != "cylinder":
        return face.kind != "plane" or main_direction(face.axis) != 2
    # Lines and arcs go round a cylinder no further than the arcs' own sweep.
    edges = [survey.edges[i] for i in face.edges]
    is_short = all(each.is_line or each.arc for each in edges) and sum(each.sweep for each in edges) < 6
    return is_short or face.sweep <= 6
