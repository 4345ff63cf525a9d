"""The check of a whole model: which instances meet which, and what is reported of them."""

from collections.abc import Callable, Iterator
from itertools import combinations, product

import numpy as np

from geomgen.core.findings import Findings, Pair
from geomgen.core.mesh import Mesh
from geomgen.core.model import Model
from geomgen.core.progress import Progress, silent
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.core.transforms import Array
from geomgen.interference.course import Course, Mover
from geomgen.interference.independent import Crossing
from geomgen.interference.listing import listed_pairs
from geomgen.interference.near_pairs import near_pairs, spanned
from geomgen.interference.pieces import Pieces
from geomgen.interference.survey import Survey, Worst
from geomgen.interference.verdicts import MechanismRules, Rule, between_strangers

# Gaps are measured out to the clearance and this share of the machine's size beyond it, within these lengths.
_REACH_SHARE, _LEAST_REACH, _MOST_REACH = 0.015, 1.0, 5.0

# With few enough pairs of instances to go through, the search widens until it finds the closest.
_FEW_PAIRS = 20_000
_MOST_FAR_OFF = 4

# Through a motion it stops this many mm beyond the clearance: from afar, very many triangles are about as near.
_FARTHEST = 100.0

_Pairs = list[tuple[int, int]]

_STAGE = "Checking for interference"


def check_model(
    model: Model,
    *,
    tolerance: float = CHECK_TOLERANCE,
    clearance: float = 0.0,
    at: float | None = None,
    progress: Progress = silent,
    overlaps: dict[Pair, Mesh] | None = None,
) -> Findings:
    """Every pair of instances, through the whole cycle or `at` one angle.

    In a layout, `clearance` applies between members and among the user's parts. A lone mechanism takes it itself.
    `overlaps` is filled with the region of each overlap, in world coordinates at its pair's pose.
    """
    progress(_STAGE, 0.0)
    pieces, survey, members = Pieces(tolerance), Survey(tolerance), model.members or (model,)
    strangers = between_strangers(tolerance, clearance)
    courses, found = [], list[Worst]()
    mechanisms = [member for member in members if not member.foreign]
    for number, member in enumerate(mechanisms):
        courses.append(course := Course(member.instances, member.motion, pieces, at))
        rules = MechanismRules(member.contacts, tolerance, 0.0 if model.members else clearance)

        def report(share: float, number: int = number) -> None:
            progress(_STAGE, (number + 0.2 + 0.8 * share) / (len(mechanisms) + bool(model.members)))

        found += _driven_together(survey, course, course, rules, _reach(course, rules("", "")), report)
    if users := [instance for member in members if member.foreign for instance in member.instances]:
        courses.append(Course(users, None, pieces, at))
        found += _closest(survey, courses[-1], courses[-1], strangers, widen=True)
    wholes = np.array([[_whole(course.boxes)] for course in courses])
    few = len(courses) < 6
    for i, j in (
        combinations(range(len(courses)), 2) if few else near_pairs(wholes, wholes, clearance + _MOST_REACH)
    ):
        found += _closest(survey, courses[i], courses[j], strangers, widen=few)

    progress(_STAGE, 0.98)
    order = {
        instance: number
        for number, instance in enumerate(each for member in members for each in member.instances)
    }
    unsound = [
        f"{names} could not be checked against each other: a mesh is not closed." for names in survey.unsound
    ]
    pairs = listed_pairs(found, order)
    if overlaps is not None:
        overlaps |= {pair: region for pair, region in pairs.items() if region}
    return Findings(
        tuple(pairs),
        tolerance,
        clearance,
        max(len(survey.posed), 1),
        all(worst.proved for worst in found) and not unsound and not model.undecided,
        (*model.undecided, *unsound),
        model.repaired,
    )


def _driven_together(
    survey: Survey,
    first: Course,
    second: Course,
    rules: Callable[[str, str], Rule],
    reach: float,
    report: Callable[[float], None] = lambda _: None,
    pairs: _Pairs | None = None,
) -> list[Worst]:
    pairs = pairs or near_pairs(first.boxes, second.boxes, reach)
    tracks = [(Mover(first, i), Mover(second, j)) for i, j in pairs]
    ruled = [rules(a.instance.name, b.instance.name) for a, b in tracks]
    return list(survey.worst(tracks, ruled, second if second.moves else first, reach, report))


def _closest(survey: Survey, first: Course, second: Course, rule: Rule, widen: bool) -> list[Worst]:
    """Between strangers, whose closest pair is wanted even when it is far apart."""
    reach = max(_reach(first, rule), _reach(second, rule))
    found = _strangers(survey, first, second, rule, reach)
    if widen and len(first.instances) * len(second.instances) <= _FEW_PAIRS and not _measured(found):
        # Their status is settled, so what is found farther out needs no proof.
        found += [each._replace(proved=True) for each in _far_off(survey, first, second, rule, reach)]
    return found


def _far_off(survey: Survey, first: Course, second: Course, rule: Rule, reach: float) -> list[Worst]:
    rule, wholes = rule._replace(brief=True), np.array([_whole(first.boxes), _whole(second.boxes)])
    apart, extent = (
        _box_gaps(wholes[:1], wholes[1:]).item(),
        np.linalg.norm(np.ptp(wholes.reshape(-1, 3), axis=0)),
    )
    farthest = rule.clearance + _FARTHEST if first.moves or second.moves else float(extent)
    if apart > farthest:
        return []
    if apart > reach:
        # From afar all pairs are about as near, so only those with the nearest boxes are tried.
        gaps = _box_gaps(spanned(first.boxes)[:, 0], spanned(second.boxes)[:, 0])
        nearest = np.argsort(gaps, axis=None, kind="stable")[:_MOST_FAR_OFF].tolist()
        pairs = [divmod(index, gaps.shape[1]) for index in nearest]
        return _measured(_strangers(survey, first, second, rule, farthest, pairs))
    # One is in or round the other, where boxes tell nothing.
    while reach < farthest:
        reach = min(2 * reach, farthest)
        if found := _measured(_strangers(survey, first, second, rule, reach)):
            return found
    return []


def _measured(found: list[Worst]) -> list[Worst]:
    return [worst for worst in found if worst.gap < np.inf]


def _strangers(
    survey: Survey, first: Course, second: Course, rule: Rule, reach: float, pairs: _Pairs | None = None
) -> list[Worst]:
    """`pairs` are the instances to try: by default, all that come within reach."""
    if first.moves and second.moves:
        pairs = pairs or near_pairs(spanned(first.boxes), spanned(second.boxes), reach)
        return list(_independent(survey, first, second, rule, reach, pairs))
    return _driven_together(survey, first, second, lambda a, b: rule, reach, pairs=pairs)


def _independent(
    survey: Survey, first: Course, second: Course, rule: Rule, reach: float, pairs: _Pairs
) -> Iterator[Worst]:
    crossing = Crossing(survey, rule, reach)
    found = filter(None, [crossing.worst(Mover(first, i), Mover(second, j)) for i, j in pairs])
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


def _box_gaps(first: Array, second: Array) -> Array:
    """Between each of the boxes (n, 2, 3) and each of (m, 2, 3)."""
    apart = np.maximum(first[:, None, 0] - second[:, 1], second[:, 0] - first[:, None, 1])
    return np.asarray(np.linalg.norm(np.maximum(apart, 0.0), axis=2))


def _whole(boxes: Array) -> Array:
    return np.array([boxes[:, :, 0].min(axis=(0, 1)), boxes[:, :, 1].max(axis=(0, 1))])


def _reach(course: Course, rule: Rule) -> float:
    size = float(np.linalg.norm(np.ptp(_whole(course.boxes), axis=0)))
    beyond = min(max(_REACH_SHARE * size, _LEAST_REACH), _MOST_REACH)
    return round(rule.clearance + max(beyond, 3 * rule.tolerance), 3)
