"""The check of a whole model: which instances meet which, and what is reported of them."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from geomgen.core.findings import Findings, Pair
from geomgen.core.mesh import Mesh
from geomgen.core.model import FRAME, Model
from geomgen.core.progress import Progress, silent
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.interference.course import Course
from geomgen.interference.listing import listed_pairs
from geomgen.interference.mates import judged_mates
from geomgen.interference.near_pairs import box_gaps, near_pairs, whole
from geomgen.interference.neighbours import MOST_REACH, Item, Neighbours, reach_of
from geomgen.interference.open_surfaces import with_hulls
from geomgen.interference.outside import OutsidePiece
from geomgen.interference.own_pairs import OwnPairs
from geomgen.interference.pieces import Pieces
from geomgen.interference.survey import Survey, Worst
from geomgen.interference.tolerances import with_plays
from geomgen.interference.undecided import capped, sorted_out
from geomgen.interference.verdicts import LayoutRules, Rule, Rules, between_strangers

# With up to this many members, the closest pair of each two is measured. With more, that of each and its nearest.
_FEW_MEMBERS = 12

_STAGE = "Checking for interference"


def check_model(
    model: Model,
    *,
    tolerance: float = CHECK_TOLERANCE,
    clearance: float = 0.0,
    at: float | None = None,
    progress: Progress = silent,
    overlaps: dict[Pair, Mesh] | None = None,
    shared: bool = False,
) -> Findings:
    """Every pair of instances, through the whole cycle or `at` one angle.

    In a layout, `clearance` applies between members and among the user's parts. A lone mechanism takes it itself.
    `overlaps` is filled with the region of each overlap that fails, in world coordinates at its pair's pose.
    With `shared`, a mechanism's own pairs are checked on two cores: sooner, but with more work in all.
    """
    progress(_STAGE, 0.0)
    members = [member for member in model.members or (model,) if member.instances]
    pieces, survey = Pieces(tolerance), Survey(tolerance)
    rules = _layout_rules(model, members, between_strangers(tolerance, clearance))
    neighbours = Neighbours(survey, pieces, rules)
    for part in dict.fromkeys(part for member in members if member.foreign for part in member.parts):
        if part.closed and not isinstance(part.shape, Mesh):
            pieces.use(part, OutsidePiece(part, part.shape, tolerance))

    @cache
    def mates() -> tuple[tuple[str, ...], int]:
        judged = judged_mates(model, pieces, at)
        pieces.lighten()
        return judged

    items, found = [], list[Worst]()
    for number, member in enumerate(members):

        def report(share: float, number: int = number) -> None:
            progress(_STAGE, (number + 0.2 + 0.8 * share) / (len(members) + bool(model.members)))

        items.append(item := Item(member, _courses(member, pieces, at, rules)))
        if member.one_piece:
            continue
        if member.foreign:
            found += neighbours.within(item, widen=len(members) == 1)
            continue
        (course,) = item.courses
        own = Rules(member.contacts, Rule(tolerance, 0.0 if model.members else clearance))
        own_pairs = OwnPairs(course, member.motion, pieces, reach_of(course, own.plain))
        found += own_pairs.worst(own, survey, shared, report, meanwhile=mates)
    for first, second, widen in _facing(items, rules.widest + MOST_REACH):
        if not _are_one_piece(first.member, second.member):
            found += neighbours.between(first, second, widen)

    progress(_STAGE, 0.98)
    found, undecided = sorted_out(found)
    undecided += [
        f"{names} could not be checked against each other: a mesh is not closed." for names in survey.unsound
    ]
    pairs = listed_pairs(found, members, clearance)
    if overlaps is not None:
        overlaps |= {pair: region for pair, region in pairs.items() if region}
    findings = Findings(
        tuple(pairs),
        tolerance,
        clearance,
        max(len(survey.posed), 1),
        all(worst.proved for worst in found) and not undecided and not model.undecided,
        capped([*model.undecided, *undecided]),
        model.repaired,
        len(model.instances),
        (*model.warnings, *neighbours.warnings),
        *mates(),
        notes=model.notes,
    )
    return with_plays(findings, model, pieces)


def _are_one_piece(first: Model, second: Model) -> bool:
    """A file whose shafts have different drives is several members, whose paths begin alike."""
    a, b = (member.instances[0].path.partition("/")[0] for member in (first, second))
    return first.one_piece and bool(a) and a == b


def _layout_rules(model: Model, members: Sequence[Model], plain: Rule) -> LayoutRules:
    """A mechanism's own contacts are left to its own rules."""
    inner = {contact for member in members if not member.foreign for contact in member.contacts}
    declared = dict.fromkeys(contact for each in (model, *members) for contact in each.contacts)
    return LayoutRules([contact for contact in declared if contact not in inner], model.allowances, plain)


def _courses(member: Model, pieces: Pieces, at: float | None, rules: LayoutRules) -> list[Course]:
    """One for a mechanism. A user's parts have one for each body, so that those at rest are not swept."""
    if not member.foreign:
        return [Course(member.instances, member.motion, pieces, at, rules.treatment)]
    return [
        Course(
            with_hulls((each for each in member.instances if each.body == body), pieces),
            None if body == FRAME else member.motion,
            pieces,
            at,
            rules.treatment,
        )
        for body in dict.fromkeys(each.body for each in member.instances)
    ]


def _facing(items: Sequence[Item], reach: float) -> Iterator[tuple[Item, Item, bool]]:
    """The pairs of members to check, and whether their closest pair is wanted even when it is far apart."""
    if len(items) <= _FEW_MEMBERS:
        yield from ((first, second, True) for first, second in combinations(items, 2))
        return
    boxes = np.array([[whole(item.boxes)] for item in items])
    nearest = set()
    for i, box in enumerate(boxes):
        gaps = box_gaps(box, boxes[:, 0])[0]
        gaps[i] = np.inf
        nearest.add(tuple(sorted((i, int(gaps.argmin())))))
    for i, j in sorted({*near_pairs(boxes, boxes, reach), *nearest}):
        yield items[i], items[j], (i, j) in nearest
