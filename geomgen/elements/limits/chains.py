"""The chains of dimensions along Z, found from the faces that bear on each other.

Each face pushes the part above it. A gap is closed into a chain by the shortest way back to where it began, which
leads up through the stacked parts, and down through those that are screwed or joined round them.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count, pairwise
from typing import NamedTuple

from geomgen.core.features import Toleranced
from geomgen.core.mates import Mate, Site
from geomgen.core.model import Instance, Model, Part
from geomgen.core.pairing import NO_FACE
from geomgen.core.transforms import Matrix
from geomgen.standards.fits import general_tolerance

_PARALLEL = 1 - 1e-6
_CLOSED = 0.005  # mm: faces that are nearer than this touch
_SHAFTS = "shaft", "axle", "crank"
_IDLERS = "pulley", "roller", "jockey", "bush"

# By how much an end play may exceed the drawn one, in mm. A shaft's has two figures: the usual one, and what is
# added to the tolerances of its bought parts where those leave less room. All are assumed.
_MOST_ADDED, _SHAFT_WANTED, _SHAFT_MOST = 1.0, (0.35, 0.0), (0.6, 0.25)

Span = tuple[float, float]
Lengths = Mapping[Span, Toleranced]


class Link(NamedTuple):
    """A length between two faces of a part. It widens the play if its `sense` is 1, and narrows it if that is −1."""

    part: Part
    span: Span  # in the part's coordinates if it is `upright`, with its own Z axis along the chain
    sense: int
    upright: bool

    @property
    def length(self) -> float:
        return round(self.span[1] - self.span[0], 4)


@dataclass(frozen=True, eq=False)
class Chain:
    name: str  # its shaft, and the two parts between which its gap is
    between: tuple[Part, Part]
    play: float  # as drawn
    links: tuple[Link, ...]
    twins: tuple[
        tuple[Link, Link], ...
    ]  # a link, and another that lies beside it, as a pillar does beside a foot
    instances: tuple[tuple[str, ...], ...]  # for each of the like chains, the instance of each link
    shaft: Part | None = None  # the one that it leads through

    @cached_property
    def locates_shaft(self) -> bool:
        """Whether it sets how far a shaft can move along its axis, and not how far an idler or a roller can."""
        through = (link.part for link in self.links)
        return not any(part.name.endswith(_IDLERS) for part in self.between) and any(
            part.name.endswith(("shaft", "crank")) or "bearing" in part.designation.lower()
            for part in through
        )

    @cached_property
    def wanted_play(self) -> float:
        """Usual tolerances, and a spacer that is made to suit, are used to keep the play below this."""
        return self._allowed(*_SHAFT_WANTED)

    @cached_property
    def most_play(self) -> float:
        """Above this, its parts count as loose."""
        return self._allowed(*_SHAFT_MOST)

    def _allowed(self, usual: float, beyond_bought: float) -> float:
        if not self.locates_shaft:
            return round(self.play + _MOST_ADDED, 4)
        bought = sum(
            max(sense * size.upper, sense * size.lower)
            for link in self.links
            if link.part.designation
            for _, size, sense in link_sizes(link, stated_lengths(link.part))
        )
        return round(self.play + min(max(usual, bought + beyond_bought), _MOST_ADDED), 4)


class _Push(NamedTuple):
    """One instance stops another from coming down. `heights` are those of their two faces."""

    lower: str
    upper: str
    heights: Span
    mate: Mate

    @property
    def gap(self) -> float:
        gap = round(self.heights[1] - self.heights[0], 4)
        return gap if gap > _CLOSED else 0.0

    def reversed(self) -> "_Push":
        return _Push(self.upper, self.lower, (self.heights[1], self.heights[0]), self.mate)


def chains_of(model: Model) -> list[Chain]:
    """Like chains are given once. One of bought parts alone is their maker's concern.

    The widths of a roller chain's links are known only by their outer limits, so no chain leads through them.
    """
    named = {each.name: each for each in model.instances}
    places = dict(zip(named, model.placements(0.0), strict=True))
    pushes = [
        push
        for mate in model.mates
        if not (named[mate.first.instance].flex or named[mate.second.instance].flex)
        for push in _pushes(mate, places)
    ]
    joined = _joined(model, pushes)
    above = _by_lower([*pushes, *(each.reversed() for each in joined)])
    found: dict[frozenset[Link], Chain] = {}
    dead_ends = set()
    for push in pushes:
        alike = named[push.lower].part, named[push.upper].part, push.heights
        # Parts that move on each other need play, even if none is drawn.
        moves = named[push.lower].body != named[push.upper].body
        if not (push.gap or push.mate.play or moves) or push in joined or alike in dead_ends:
            continue
        if back := _shortest(above, push.upper, push.lower):
            chain = _chain([push, *back], above, named, places)
            bought = [link.part for link in chain.links if link.part.designation]
            if len(bought) < len(chain.links) and not any(part.name.endswith("link") for part in bought):
                first = found.setdefault(key := frozenset(chain.links), chain)
                if chain.links == first.links and all(
                    {*chain.instances[0]} != {*way} for way in first.instances
                ):
                    found[key] = replace(first, instances=first.instances + chain.instances)
                continue
        dead_ends.add(alike)
    return list(found.values())


def stated_lengths(part: Part) -> dict[Span, Toleranced]:
    return {
        (round(each.span[0], 4), round(each.span[1], 4)): each.size
        for each in part.features
        if each.kind == "face" and each.size
    }


def dimensions_of(link: Link, lengths: Lengths) -> list[tuple[Span, int]]:
    """Those of the stated `lengths` that make up a link, each with its sense. Empty if they do not reach."""
    return list(_way(link.span, link.sense, tuple(lengths))) if link.upright else []


@lru_cache(maxsize=4096)
def _way(whole: Span, sense: int, spans: tuple[Span, ...]) -> tuple[tuple[Span, int], ...]:
    ways: dict[float, tuple[tuple[Span, int], ...]] = {whole[0]: ()}
    for _ in spans:
        for span in spans:
            for (start, end), own in ((span, sense), (span[::-1], -sense)):
                if start in ways and end not in ways:
                    ways[end] = *ways[start], (span, own)
    return ways.get(whole[1], ())


def link_sizes(link: Link, lengths: Lengths) -> list[tuple[Span, Toleranced, int]]:
    """Each dimension with its limits and its sense. One that has none has the general tolerance."""
    sizes = [(span, general_tolerance(lengths[span]), sense) for span, sense in dimensions_of(link, lengths)]
    return sizes or [(link.span, general_tolerance(Toleranced(link.length)), link.sense)]


def sizes_of(chain: Chain, lengths: Mapping[Part, Lengths]) -> Iterator[tuple[Part, Toleranced, int]]:
    for link in chain.links:
        for _, size, sense in link_sizes(link, lengths[link.part]):
            yield link.part, size, sense


def play_limits(chain: Chain, lengths: Mapping[Part, Lengths]) -> tuple[float, float]:
    """The least and the greatest, with every dimension at its worst limit."""
    ends = [sorted((sense * size.lower, sense * size.upper)) for _, size, sense in sizes_of(chain, lengths)]
    least, greatest = (round(chain.play + sum(side), 4) for side in zip(*ends, strict=True))
    return least, greatest


def _chain(
    loop: list[_Push],
    above: Mapping[str, list[_Push]],
    named: Mapping[str, Instance],
    places: Mapping[str, Matrix],
) -> Chain:
    links, instances, twins = [], [], dict[tuple[Link, Link], None]()
    for into, out in pairwise([*loop, loop[0]]):
        ends = into.heights[1], out.heights[0]
        if abs(ends[1] - ends[0]) <= _CLOSED:
            continue
        links.append(link := _link(named[into.upper].part, places[into.upper], *ends))
        instances.append(into.upper)
        for other in (each.upper for each in above[into.lower] if each.heights == into.heights):
            beside = any(
                (each.upper, each.heights) == (out.upper, out.heights) for each in above.get(other, ())
            )
            if beside and named[other].part is not link.part:
                twins[link, _link(named[other].part, places[other], *ends)] = None
    between = named[loop[0].lower].part, named[loop[0].upper].part
    gap = [each.name for each in between]
    shafts = [each.part for each in links if each.part.name.endswith(_SHAFTS) and each.part.name not in gap]
    name = "".join(f"{each.name}, " for each in shafts[:1]) + f"between {gap[0]} and {gap[1]}"
    play = round(sum(each.gap for each in loop), 4)
    return Chain(name, between, play, tuple(links), tuple(twins), (tuple(instances),), *shafts[:1])


def _pushes(mate: Mate, places: Mapping[str, Matrix]) -> Iterator[_Push]:
    def heights(site: Site) -> list[float]:
        frame = places[site.instance] @ site.frame
        return [round(float(frame[2, 3] + frame[2, 2] * z), 5) for z in site.feature.span]

    if mate.kind not in ("face", "groove") or mate.first.feature is NO_FACE:
        return
    normal = (places[mate.first.instance] @ mate.first.frame)[2, 2]
    if abs(normal) < _PARALLEL:
        return
    if mate.kind == "face":
        lower, upper = (mate.first, mate.second) if normal > 0 else (mate.second, mate.first)
        yield _Push(lower.instance, upper.instance, (heights(lower)[0], heights(upper)[0]), mate)
        return
    # A ring lies against the part that it holds, so the wall that stops it is the one that it stands off from.
    groove, ring = sorted((mate.first, mate.second), key=lambda site: site.feature.kind != "groove")
    (floor, roof), (bottom, top) = sorted(heights(groove)), sorted(heights(ring))
    if roof - top > bottom - floor:
        yield _Push(ring.instance, groove.instance, (top, roof), mate)
    else:
        yield _Push(groove.instance, ring.instance, (floor, bottom), mate)


def _joined(model: Model, pushes: list[_Push]) -> set[_Push]:
    """The faces that cannot part: those that are secured, pressed home, or clamped by a screw."""
    closed = [each for each in pushes if not each.gap and each.mate.kind == "face"]
    fast = {
        frozenset((mate.first.instance, mate.second.instance))
        for mate in model.mates
        if mate.secured or mate.is_pressed
    }
    joined = {each for each in closed if frozenset((each.lower, each.upper)) in fast}
    above = _by_lower(closed)
    for mate in model.mates:
        if mate.kind == "thread":
            ends = mate.first.instance, mate.second.instance
            joined.update(_shortest(above, *ends), _shortest(above, *ends[::-1]))
    return joined


def _by_lower(pushes: list[_Push]) -> dict[str, list[_Push]]:
    above = defaultdict(list)
    for push in sorted(pushes, key=lambda each: each[:3]):
        above[push.lower].append(push)
    return above


def _shortest(above: Mapping[str, list[_Push]], start: str, end: str) -> list[_Push]:
    """The way with the least play, and of those the one through the fewest parts. Empty if there is none."""
    order, seen = count(), set()
    waiting: list[tuple[float, int, int, str, list[_Push]]] = [(0.0, 0, 0, start, [])]
    while waiting:
        play, steps, _, name, way = heapq.heappop(waiting)
        if name == end:
            return way
        if name not in seen:
            seen.add(name)
            for push in above.get(name, ()):
                entry = round(play + push.gap, 4), steps + 1, next(order), push.upper, [*way, push]
                heapq.heappush(waiting, entry)
    return []


def _link(part: Part, place: Matrix, start: float, end: float) -> Link:
    upright = bool(abs(place[2, 2]) > _PARALLEL)
    own = [float((z - place[2, 3]) / place[2, 2]) if upright else z for z in (start, end)]
    low, high = (round(z, 4) + 0.0 for z in sorted(own))
    return Link(part, (low, high), -1 if end > start else 1, upright)
