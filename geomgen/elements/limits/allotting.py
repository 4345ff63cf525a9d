"""Tolerances for the lengths and the seats that need them, and for no others."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

from geomgen.core.features import Feature, Toleranced
from geomgen.core.mates import Site
from geomgen.core.model import Model, Part
from geomgen.elements.limits.chains import (
    Chain,
    Span,
    chains_of,
    dimensions_of,
    play_limits,
    stated_lengths,
)
from geomgen.elements.limits.grinding import (
    Grind,
    assembled_limits,
    choose_grinds,
    excesses,
    grinding_note,
    in_all,
    leaves_enough,
)
from geomgen.elements.limits.meshes import SEAT_POSITION, gear_pairs
from geomgen.standards.fits import general_tolerance, standard_tolerance

# The widths of tolerance that a length may get, in mm. None is finer than IT8, or for a printed part than 0.1.
_WIDTHS = (0.4, 0.2, 0.1, 0.05, 0.04)
_FINEST_GRADE, _FINEST_PRINTED = 8, 0.1

# The fraction of a drawn play that should be left at the worst.
_KEPT = 0.25

# A finer tolerance than this, in mm, is given only where a chain would fail without it.
_FINEST_USUAL = 0.1

_Lengths = dict[Part, dict[Span, Toleranced]]

# A toleranced part has its meshes, so it lives no longer than the part that it was made from.
_TOLERANCED: WeakKeyDictionary[Part, dict[object, Part]] = WeakKeyDictionary()


def with_tolerances(model: Model) -> Model:
    """Each length in a chain of dimensions becomes a feature, so that its part's sheet gives that very length."""
    if not model.mates or model.members:
        return model
    chains, seats = chains_of(model), defaultdict(set)
    lengths = _allotted(model, chains, [])
    grinds = choose_grinds(chains, lengths)
    if grinds:
        eased = _allotted(model, chains, [each.chain for each in grinds])
        if in_all(excesses(chains, eased, grinds))[:2] <= in_all(excesses(chains, lengths, grinds))[:2]:
            lengths = eased
    _close_up(chains, lengths, grinds)
    notes = defaultdict[Part, str](str)
    for each in grinds:
        notes[each.link.part] += f" {grinding_note(each, lengths, grinds)}"
    for pair in gear_pairs(model):
        for part, feature in pair.seats:
            if not part.designation and (feature.position_tolerance or 1.0) > SEAT_POSITION:
                seats[part].add(feature)
    parts, features = {}, {}
    for part in model.parts:
        stated = stated_lengths(part)
        added = tuple(each for each in lengths[part].items() if each[0] not in stated)
        if added or seats[part] or part in notes:
            parts[part] = _toleranced(part, added, frozenset(seats[part]), notes.get(part, "").strip())
            features[part] = dict(zip(part.features, parts[part].features[len(added) :], strict=True))
    owners = {each.name: each.part for each in model.instances}

    def moved(site: Site) -> Site:
        return site._replace(feature=features.get(owners[site.instance], {}).get(site.feature, site.feature))

    return replace(
        model,
        instances=tuple(replace(each, part=parts.get(each.part, each.part)) for each in model.instances),
        mates=tuple(
            replace(mate, first=moved(mate.first), second=moved(mate.second)) for mate in model.mates
        ),
    )


def _allotted(model: Model, chains: list[Chain], ground: list[Chain]) -> _Lengths:
    """The widest tolerance of a chain is narrowed until the chain holds, or until a workshop can do no better."""
    lengths = {part: stated_lengths(part) for part in model.parts}
    senses: dict[tuple[Part, Span], set[int]] = {}
    for link in (link for chain in sorted(chains, key=lambda each: each.play) for link in chain.links):
        own = lengths[link.part]
        if link.upright and not link.part.designation and not dimensions_of(link, own):
            own[link.span] = Toleranced(link.length)
            senses[link.part, link.span] = set()
        for span, sense in dimensions_of(link, own):
            senses.get((link.part, span), set()).add(sense)
    # A chain that cannot be narrowed stays so until a length of one of its parts changes.
    settled: set[Chain] = set()
    while len(settled) < len(chains):
        for chain in (each for each in chains if each not in settled):
            settled.add(chain)
            if part := _narrow(chain, lengths, senses, chain in ground):
                settled = {each for each in settled if all(link.part is not part for link in each.links)}
    for link, twin in (pair for chain in chains for pair in chain.twins):
        size = lengths[link.part].get(link.span)
        if (
            size
            and twin.upright
            and not twin.part.designation
            and not dimensions_of(twin, lengths[twin.part])
        ):
            lengths[twin.part][twin.span] = size
    return lengths


def _narrow(
    chain: Chain, lengths: _Lengths, senses: Mapping[tuple[Part, Span], set[int]], ground: bool
) -> Part | None:
    """Narrow one length, and return its part.

    A length that acts the same way in all of its chains may stray only to the side of more play.
    """
    least, greatest = play_limits(chain, lengths)
    binds, loose = least < _KEPT * chain.play, greatest > chain.wanted_play
    floor = _FINEST_USUAL * (ground or not (binds or greatest > chain.most_play))
    options = []
    for link in chain.links if binds or loose else ():
        for span, sense in dimensions_of(link, lengths[link.part]):
            if not (ways := senses.get((link.part, span))):
                continue
            size = general_tolerance(lengths[link.part][span])
            width = round(size.upper - size.lower, 4)
            harm = max(
                side * deviation for side in [-sense] * binds + [sense] * loose for deviation in size[1:3]
            )
            finest = max(_finest(link.part, size.nominal), floor)
            if harm > 0 and (finer := next((each for each in _WIDTHS if finest <= each < width), None)):
                upper = finer / 2 if len(ways) > 1 else finer * (sense > 0)
                options.append((harm, link.part, span, Toleranced(size.nominal, upper, upper - finer)))
    if not options:
        return None
    _, part, span, size = max(options, key=lambda option: option[0])
    lengths[part][span] = size
    return part


def _close_up(chains: list[Chain], lengths: _Lengths, grinds: list[Grind]) -> None:
    """If a shaft has too much end play, shift its lengths' tolerances towards less play, as far as is safe."""
    ground = {each.link.part for each in grinds}
    for chain in (each for each in chains if each.locates_shaft):
        for part, span, sense in (
            (link.part, *each) for link in chain.links for each in dimensions_of(link, lengths[link.part])
        ):
            size, own = (
                lengths[part][span],
                [each for each in chains if any(link.part is part for link in each.links)],
            )
            if (
                part in ground
                or span in stated_lengths(part)
                or max(sense * size.upper, sense * size.lower) <= 0
                or assembled_limits(chain, lengths, grinds)[1] <= chain.wanted_play
            ):
                continue
            before = [assembled_limits(each, lengths, grinds) for each in own]
            lengths[part][span] = Toleranced(size.nominal, 0.0 - size.lower, 0.0 - size.upper)
            after = [assembled_limits(each, lengths, grinds) for each in own]
            too_thin = not all(leaves_enough(each, lengths, grinds[:n]) for n, each in enumerate(grinds))
            if too_thin or any(
                new[0] < min(old[0], _KEPT * each.play) or new[1] > old[1]
                for each, old, new in zip(own, before, after, strict=True)
            ):
                lengths[part][span] = size


def _finest(part: Part, length: float) -> float:
    printed = part.material is not None and part.material.printed
    return max(standard_tolerance(length, _FINEST_GRADE) / 1000, _FINEST_PRINTED * bool(printed))


def _toleranced(
    part: Part, lengths: tuple[tuple[Span, Toleranced], ...], seats: frozenset[Feature], note: str
) -> Part:
    """Asking twice gives the same object, so that its meshes are reused."""
    added = [
        Feature("length" + f" {i}" * (len(lengths) > 1), "face", size, span)
        for i, (span, size) in enumerate(lengths, 1)
    ]
    own = [
        replace(each, position_tolerance=SEAT_POSITION) if each in seats else each for each in part.features
    ]
    made = replace(part, features=(*added, *own), note=f"{part.note} {note}".strip())
    return _TOLERANCED.setdefault(part, {}).setdefault((lengths, seats, note), made)
