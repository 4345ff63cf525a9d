"""The pairs that a check reports, and the regions in which they overlap."""

from collections.abc import Iterable, Sequence

import numpy as np

from geomgen.core.findings import Pair
from geomgen.core.mesh import Mesh
from geomgen.core.model import Instance, Model, Part
from geomgen.interference.gauge import Decided, pose_key
from geomgen.interference.spatial.gaps import shared_region
from geomgen.interference.survey import Worst, located
from geomgen.interference.tracks import poses_at

# Of the clear pairs, the closest of each two parts is listed, up to this many in all.
# The closest between each two members of a layout is listed besides.
MOST_CLEAR = 40


def listed_pairs(
    found: Iterable[Worst], members: Sequence[Model], clearance: float
) -> dict[Pair, Mesh | None]:
    """Each pair once, worst first, with the region in which it overlaps. The members' order settles ties."""
    owners = {instance: number for number, member in enumerate(members) for instance in member.instances}
    order = {instance: number for number, instance in enumerate(owners)}
    worst_of: dict[tuple[int, ...], tuple[Worst, list[Instance], list[float]]] = {}
    unproved = set()
    for worst in found:
        if worst.listed and (worst.gap < np.inf or not worst.proved):
            sides = worst.movers()
            instances = [course.instances[index] for course, index, _ in sides]
            key = tuple(sorted(order[instance] for instance in instances))
            unproved |= set() if worst.proved else {key}
            if worst.gap < (worst_of[key][0].gap - 1e-6 if key in worst_of else np.inf):
                worst_of[key] = worst, instances, [angle for *_, angle in sides]
    pairs: dict[Pair, Mesh | None] = {}
    clear_parts: set[frozenset[Part]] = set()
    clear_members: set[frozenset[int]] = set()
    places: dict[object, tuple[float, tuple[float, ...], Mesh | None, float]] = {}
    shared: dict[object, Mesh] = {}
    for key, (worst, (a, b), angles) in sorted(
        worst_of.items(), key=lambda item: (round(item[1][0].gap, 4), item[0])
    ):
        rule, parts = worst.rule, frozenset((a.part, b.part))
        excused = rule.is_play(worst.gap) or (rule.allowed and worst.gap < clearance)
        if rule.status(worst.gap) == "clear" and not excused:
            between = frozenset((owners[a], owners[b]))
            closest = len(between) > 1 and between not in clear_members and not rule.intended
            if not closest and (parts in clear_parts or len(clear_parts) >= MOST_CLEAR):
                continue
            clear_parts.add(parts)
            clear_members |= {between} if closest else set()
        pose = worst.track, worst.angle
        if pose not in places:
            gap, point = located(worst)
            place = worst.track[0].place(worst.angle)
            region = region_of(worst, shared).placed(place) if gap < -rule.tolerance else None
            places[pose] = gap, tuple(point.tolist()), region, region.volume if region else 0.0
        gap, (x, y, z), region, volume = places[pose]
        first, second = (mover.course for mover in worst.track)
        independent = first is not second and first.moves and second.moves
        if order[a] > order[b]:
            a, b, angles, first = b, a, angles[::-1], second
        proved = key not in unproved or gap < rule.deepest
        at, at_b = angles[not first.moves], angles[1] if independent else None
        status, ok = rule.status(gap), rule.allows(gap)
        paths, allowed = (a.path or a.name, b.path or b.name), rule.allowed and ok
        pair = Pair(a.name, b.name, status, gap, volume, at, (x, y, z), ok, proved, at_b, *paths, allowed)
        pairs[pair] = None if ok else region
    return {pair: pairs[pair] for pair in sorted(pairs, key=lambda pair: (pair.ok, round(pair.gap, 4)))}


def region_of(worst: Worst, known: dict[object, Mesh]) -> Mesh:
    """Where a pair overlaps, in its first side's coordinates. Like pairs that lie alike share one boolean."""
    if isinstance(worst.gauge, Decided) and worst.gauge.region:
        return worst.gauge.region
    relative, *angles = poses_at([worst.track], [worst.angle]).rows(0)
    first, second = (mover.piece.surface_at(float(at)) for mover, at in zip(worst.track, angles, strict=True))
    key = first, second, pose_key(relative, worst.track[1].piece)
    if key not in known:
        known[key] = shared_region(first, second, relative)
    return known[key]
