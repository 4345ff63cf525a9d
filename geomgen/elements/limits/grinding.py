"""Spacers and bushes that are ground on assembly, and what that does to every chain through them.

Grinding sets the play of one chain. The ground length then follows from that chain's other lengths, so another chain
through it depends only on the lengths in which the two differ, and on how closely the play was set.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from geomgen.core.digits import round_up
from geomgen.core.features import Toleranced
from geomgen.core.model import Part
from geomgen.elements.limits.chains import Chain, Lengths, Link, Span, dimensions_of, link_sizes

# Grinding sets a play to within this much, in mm.
GROUND_WITHIN = 0.2

_GROUND_PARTS = "spacer", "washer", "bush"

_Lengths = Mapping[Part, Lengths]


class Grind(NamedTuple):
    link: Link
    chain: Chain  # the one whose play it sets


class Excess(NamedTuple):
    """By how much a chain can bind, can be loose, and can have more play than is wanted."""

    binding: float
    loose: float
    unwanted: float

    @property
    def fails(self) -> bool:
        return bool(self.binding or self.loose)


class _Size(NamedTuple):
    """One dimension of one instance. Two instances of a part stray independently."""

    instance: str
    span: Span
    limits: Toleranced


# By how much a play changes with each dimension.
_Sum = dict[_Size, float]


def grinds_of(chains: list[Chain]) -> list[Grind]:
    """The lengths that are ground on assembly, in a model that has its tolerances."""
    return [
        Grind(link, chain)
        for chain in chains
        for link in dict.fromkeys(chain.links)
        if _instruction(link, chain) in link.part.note
    ]


def assembled_limits(chain: Chain, lengths: _Lengths, grinds: list[Grind]) -> tuple[float, float]:
    """The least and the greatest play, once the grinding is done."""
    return _limits(chain, lengths, _all_ground(grinds, lengths))


def _all_ground(grinds: list[Grind], lengths: _Lengths) -> dict[_Size, _Sum]:
    return {size: value for grind in grinds for size, value in _ground_sizes(grind, lengths).items()}


def _limits(chain: Chain, lengths: _Lengths, ground: Mapping[_Size, _Sum]) -> tuple[float, float]:
    least, greatest = [], []
    for way in chain.instances:
        total = _sum(chain, way, lengths)
        # No two ground lengths depend on each other both ways, so this ends.
        while size := next((each for each in total if each in ground), None):
            factor = total.pop(size)
            for other, weight in ground[size].items():
                total[other] += factor * weight
        ends = [sorted((k * size.limits.lower, k * size.limits.upper)) for size, k in total.items()]
        least.append(sum(low for low, _ in ends))
        greatest.append(sum(high for _, high in ends))
    return round(chain.play + min(least), 4) + 0.0, round(chain.play + max(greatest), 4)


def excesses(chains: list[Chain], lengths: _Lengths, grinds: list[Grind]) -> list[Excess]:
    found, ground = [], _all_ground(grinds, lengths)
    for chain in chains:
        least, greatest = _limits(chain, lengths, ground)
        amounts = -least, greatest - chain.most_play, greatest - chain.wanted_play
        found.append(Excess(*(round(max(each, 0), 4) for each in amounts)))
    return found


def in_all(found: list[Excess]) -> Excess:
    """These compare by the graver faults first."""
    return Excess(*(round(sum(each), 4) for each in zip((0, 0, 0), *found, strict=True)))


def choose_grinds(chains: list[Chain], lengths: _Lengths) -> list[Grind]:
    """In the order of grinding. Each mends as much as one can, and makes no chain fail. A long spacer is preferred."""
    grinds: list[Grind] = []
    while any(in_all(before := excesses(chains, lengths, grinds))):
        options = []
        for chain in (each for each, excess in zip(chains, before, strict=True) if any(excess)):
            for grind, order in _orders(chain, chains, lengths, grinds):
                after = excesses(chains, lengths, order)
                if in_all(after) < in_all(before) and all(
                    old.fails or not new.fails for old, new in zip(before, after, strict=True)
                ):
                    rank = in_all(after), "spacer" not in grind.link.part.name, -grind.link.length
                    options.append((rank, order))
        if not options:
            break
        grinds = min(options, key=lambda each: each[0])[1]
    return grinds


def grinding_note(grind: Grind, lengths: _Lengths, grinds: list[Grind]) -> str:
    chain = grind.chain
    earlier = grinds[: grinds.index(grind)]
    allowance = max(round_up(assembled_limits(chain, lengths, earlier)[1] - chain.play, 0.1), 0.1)
    count = len(_ground_sizes(grind, lengths))
    first = "".join(
        f", after {each.link.part.name}"
        for each in earlier
        if _pieces(chain, each.link.part) & _pieces(each.chain, each.link.part)
    )
    return f"Make {'one' if count == 1 else count} with {allowance:g} mm more {_instruction(*grind)}{first}."


def leaves_enough(grind: Grind, lengths: _Lengths, earlier: list[Grind]) -> bool:
    """Whether at least half of the drawn length remains when the most is ground off."""
    return grind.link.length > 2 * (grind.chain.play - assembled_limits(grind.chain, lengths, earlier)[0])


def _instruction(link: Link, chain: Chain) -> str:
    return (
        f"on the length of {link.length:g}, and grind it on assembly to leave {chain.play:g} to "
        f"{chain.play + GROUND_WITHIN:g} mm of end play {'of ' * bool(chain.shaft)}{chain.name}"
    )


def _has(chain: Chain, part: Part) -> bool:
    return any(link.part is part for link in chain.links)


def _pieces(chain: Chain, part: Part) -> set[str]:
    return {
        name
        for way in chain.instances
        for link, name in zip(chain.links, way, strict=True)
        if link.part is part
    }


def _orders(
    chain: Chain, chains: list[Chain], lengths: _Lengths, grinds: list[Grind]
) -> Iterator[tuple[Grind, list[Grind]]]:
    """Each further grinding that could set this chain, with the order in which all would then be done."""
    for at in range(len(grinds), -1, -1):
        earlier, later = grinds[:at], grinds[at:]
        if any(_pieces(chain, each.link.part) & _pieces(each.chain, each.link.part) for each in later):
            return
        for grind in _candidates(chain, chains, lengths, earlier):
            yield grind, [*earlier, grind, *later]


def _candidates(chain: Chain, chains: list[Chain], lengths: _Lengths, grinds: list[Grind]) -> Iterator[Grind]:
    """Grinding must not undo an earlier one, and its note must leave no doubt of the piece and the gap."""
    if any(each.chain is chain for each in grinds):
        return
    for link in dict.fromkeys(chain.links):
        part = link.part
        if (
            any(word in part.name for word in _GROUND_PARTS)
            and not part.designation
            and dimensions_of(link, lengths[part]) == [(link.span, -1)]
            and leaves_enough(Grind(link, chain), lengths, grinds)
            and not any(_pieces(chain, part) & _pieces(each.chain, part) for each in grinds)
        ):
            others = [each for each in chains if each is not chain and _has(each, part)]
            pieces = [
                {name for each, name in zip(chain.links, way, strict=True) if each.part is part}
                for way in chain.instances
            ]
            ways = [set(way) for each in others for way in each.instances]
            if all(own <= way or not own & way for own in pieces for way in ways) and all(
                _instruction(link, each) != _instruction(link, chain) for each in others
            ):
                yield Grind(link, chain)


def _sum(chain: Chain, way: tuple[str, ...], lengths: _Lengths) -> _Sum:
    total: _Sum = defaultdict(float)
    for link, instance in zip(chain.links, way, strict=True):
        for span, size, sense in link_sizes(link, lengths[link.part]):
            total[_Size(instance, span, size)] += sense
    return total


def _ground_sizes(grind: Grind, lengths: _Lengths) -> dict[_Size, _Sum]:
    """Each ground length, in terms of the others and of the play that is set. Like chains may each have their own."""
    link, chain = grind
    ((span, limits, _),) = link_sizes(link, lengths[link.part])
    found: dict[_Size, _Sum] = {}
    for way in chain.instances:
        total = _sum(chain, way, lengths)
        if not found.keys() & total.keys():
            size = _Size(way[chain.links.index(link)], span, limits)
            del total[size]
            found[size] = {**total, size._replace(limits=Toleranced(0, GROUND_WITHIN, 0)): -1}
    return found
