"""The mates of a whole model, and what is said of those that fail."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from geomgen.core.mates import Site
from geomgen.core.model import Model
from geomgen.core.names import in_words
from geomgen.interference.mates.assembly import Assembly
from geomgen.interference.mates.closing import Closing
from geomgen.interference.mates.holding import Direction, Pressing, Stop, free_directions, stops_of
from geomgen.interference.mates.running import Running
from geomgen.interference.pieces import Pieces
from geomgen.interference.spatial.surface import NotSolidError

_MOST_NAMES = 6


def judged_mates(model: Model, pieces: Pieces, at: float | None = None) -> tuple[tuple[str, ...], int]:
    """What is loose, and the number of mates. In a layout, a design that is placed several times is judged once."""
    placed: dict[Model, list[str]] = defaultdict(list)
    for member in model.members or (model,):
        # Every mechanism stands on the ground or on a user's shaft. Parts that are merely placed have neither.
        if not member.foreign and ((design := member.original or member).ground or design.mounts):
            placed[design].append(member.name)
    loose, count = [], 0
    for design, names in placed.items():
        where = f"In {_listed(names)}: " if model.members else ""
        loose += [where + text for text in loose_parts(design, pieces, at)]
        count += len(names) * (len(design.mates) + sum(len(each.first) for each in design.engagements))
    return tuple(loose), count


def loose_parts(model: Model, pieces: Pieces, at: float | None = None) -> list[str]:
    """A sentence for each kind of mate that does not close, and for each set of parts that is not held."""
    assembly = Assembly(model, pieces, at)
    stops: list[Stop] = []
    pressings: list[Pressing] = []
    ground = {*model.ground, *(mount.instance for mount in model.mounts if mount.type == "bore")}
    try:
        texts = [*_open_mates(assembly, stops), *_open_engagements(assembly, stops, pressings)]
        return [*texts, *_unheld(assembly, free_directions(assembly, ground, stops, pressings))]
    except NotSolidError:
        return ["The mates could not be checked, because the mesh of a part is not closed."]


def _open_mates(assembly: Assembly, stops: list[Stop]) -> Iterator[str]:
    """Those that close add to the `stops`."""
    faults, failed = Closing(assembly).faults(assembly.model.mates), defaultdict(list)
    for mate, fault in zip(assembly.model.mates, faults, strict=True):
        if fault:
            sites = mate.first, mate.second
            alike = tuple((assembly.instances[site.instance].part, site.feature) for site in sites)
            failed[alike].append(f"{_named(mate.second)} does not close on {_named(mate.first)}: {fault}.")
        else:
            stops += stops_of(assembly, mate)
    for first, *others in failed.values():
        yield first[0].upper() + first[1:] + f" Similar mates that fail too: {len(others)}." * bool(others)


def _open_engagements(assembly: Assembly, stops: list[Stop], pressings: list[Pressing]) -> Iterator[str]:
    """Those that stay closed add to the `stops` if they guide, and otherwise to the `pressings`."""
    for engagement in assembly.model.engagements:
        openings, closed = Running(assembly, engagement).outcome()
        for wheels, fault in openings:
            partners = _parts(assembly, engagement.second)
            yield f"The contact of {_parts(assembly, wheels)} with {partners} is open: {fault}."
        for wheel, other in closed:
            pressings.append(Pressing(wheel, other, engagement.play))
            stops += [Stop(other, wheel)] * engagement.guides


def _unheld(assembly: Assembly, free: dict[str, list[Direction]]) -> Iterator[str]:
    alike = defaultdict(list)
    for name, directions in free.items():
        alike[_ways(directions)].append(name)
    for ways, names in sorted(alike.items()):
        yield f"Nothing holds {_parts(assembly, names)} against moving {ways}."


def _ways(directions: list[Direction]) -> str:
    square = [
        "−+"[sum(each) > 0] + "XYZ"[[*map(abs, each)].index(1.0)]
        for each in directions
        if 1.0 in map(abs, each)
    ]
    if len(square) == 6:
        return "in any direction"
    slanted = "(" + ", ".join(f"{part:.2f}" for part in directions[0]) + ")"
    return f"towards {_listed(square or [slanted], 'or')}"


def _named(site: Site) -> str:
    return f"the {'face' if site.feature.kind == 'face' else site.feature.name} of {site.instance}"


def _parts(assembly: Assembly, names: Iterable[str]) -> str:
    """An instance by its name, and several of one part by their number."""
    chosen, by_part = set(names), defaultdict(list)
    for name, instance in assembly.instances.items():
        if name in chosen:
            by_part[instance.part.name].append(name)
    return _listed([each[0] if len(each) == 1 else f"{len(each)} × {part}" for part, each in by_part.items()])


def _listed(names: list[str], last: str = "and") -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return in_words(names, last)
