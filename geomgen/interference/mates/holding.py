"""Which instances could be pushed out of the machine, and which way.

An instance is held in a direction if a closed mate stops it against another that is held in that direction, or
against the ground. So a set of parts that can slide out together is found too. Turning is not considered.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from geomgen.core.mates import Mate
from geomgen.core.transforms import Array
from geomgen.interference.mates.assembly import Assembly
from geomgen.interference.mates.probes import filled
from geomgen.interference.spatial.gaps import cores_meet

Direction = tuple[float, ...]

_SLANT = 1e-3

# A part is pushed by this many times the play of a running contact, and this many tolerances, to see if that stops it.
_PLAYS, _TOLERANCES = 3, 20


class Stop(NamedTuple):
    """`holder` stops `held` in all directions, in those across a vector, or in those with some part along it."""

    held: str
    holder: str
    way: Literal["all", "across", "along"] = "all"
    vector: Direction = (0.0, 0.0, 1.0)


class Pressing(NamedTuple):
    """Two instances in a closed running contact. Each stops the other from moving into it."""

    first: str
    second: str
    play: float


def stops_of(assembly: Assembly, mate: Mate) -> Iterator[Stop]:
    first, second = mate.first.instance, mate.second.instance
    frame = assembly.place(first) @ mate.first.frame
    axis = frame[:3, 2]
    if mate.kind == "key" and not mate.secured:
        yield from _key_stops(assembly, mate, frame)
    elif mate.secured or mate.kind in ("thread", "groove") or mate.is_pressed:
        yield from (Stop(first, second), Stop(second, first))
    elif mate.kind == "face":
        yield from (Stop(first, second, "along", _key(axis)), Stop(second, first, "along", _key(-axis)))
    else:
        yield Stop(first, second, "across", _key(axis))
        yield Stop(second, first, "all" if _is_driven_pin(assembly, mate) else "across", _key(axis))


def _is_driven_pin(assembly: Assembly, mate: Mate) -> bool:
    """A plain pin stays in a transition fit that is tight on average, as m6 is in H7. It holds nothing else by it."""
    features = assembly.instances[mate.second.instance].part.features
    plain = all(feature is mate.second.feature or feature.kind == "chamfer" for feature in features)
    return plain and mate.clearances[0] < 0 and sum(mate.clearances) <= 0


def _key_stops(assembly: Assembly, mate: Mate, frame: Array) -> Iterator[Stop]:
    """A keyway holds its key by a tight fit, or else by its flanks, its floor and any closed end.

    A key holds neither the shaft nor the hub.
    """
    way, key, keyway = mate.first.instance, mate.second.instance, mate.first.feature
    if mate.clearances[0] <= 0:
        yield Stop(key, way)
        return
    (inner, outer), (bottom, top), step = keyway.radial, keyway.span, 2 * assembly.tolerance
    x, z = (inner + outer) / 2, (bottom + top) / 2
    beyond = [(inner - step, 0, z), (outer + step, 0, z), (x, 0, bottom - step), (x, 0, top + step)]
    walls = filled(assembly.surface(way), mate.first.frame, beyond)
    sides = np.array([(-1, 0, 0), (1, 0, 0), (0, 0, -1), (0, 0, 1)])[walls]
    for side in (*sides, (0, 1, 0), (0, -1, 0)):
        yield Stop(key, way, "along", _key(frame[:3, :3] @ side))


def free_directions(
    assembly: Assembly, ground: Iterable[str], stops: Sequence[Stop], pressings: Sequence[Pressing]
) -> dict[str, list[Direction]]:
    """For each instance that is not held, the directions in which it can move, of those that could be free."""
    vectors = np.array([stop.vector for stop in stops]).reshape(-1, 3)
    ways = np.array([stop.way for stop in stops], dtype=str)
    free: dict[str, list[Direction]] = defaultdict(list)
    by_stops: dict[bytes, tuple[dict[str, list[str]], set[str]]] = {}
    for direction in _directions(vectors[ways != "all"]):
        along = vectors @ direction
        acting = (ways == "all") | np.where(
            ways == "along", along > _SLANT, np.abs(along) < 1 - _SLANT**2 * 10
        )
        if (key := acting.tobytes()) not in by_stops:
            holds: dict[str, list[str]] = defaultdict(list)
            for index in np.flatnonzero(acting).tolist():
                holds[stops[index].holder].append(stops[index].held)
            by_stops[key] = holds, _reached(holds, set(), ground)
        holds, held = by_stops[key]
        untried = [(a, b, play) for one, other, play in pressings for a, b in ((one, other), (other, one))]
        while ready := next((each for each in untried if each[0] not in held and each[1] in held), None):
            untried.remove(ready)
            if _runs_into(assembly, *ready, direction):
                held = _reached(holds, held, ready[:1])
        for name in assembly.instances.keys() - held:
            free[name].append(direction)
    return free


def _reached(holds: dict[str, list[str]], held: set[str], more: Iterable[str]) -> set[str]:
    held, waiting = set(held), list(more)
    while waiting:
        if (name := waiting.pop()) not in held:
            held.add(name)
            waiting += holds.get(name, ())
    return held


def _runs_into(assembly: Assembly, moved: str, fixed: str, play: float, direction: Direction) -> bool:
    def judge() -> bool:
        relative, distance = assembly.relative(fixed, moved), _PLAYS * play + _TOLERANCES * assembly.tolerance
        relative[:3, 3] += direction @ assembly.place(fixed)[:3, :3] * distance
        return cores_meet(assembly.surface(fixed), assembly.surface(moved), relative)

    return assembly.judged(judge, (moved, fixed), [0.0], moved, play, direction)


def _directions(vectors: Array) -> list[Direction]:
    """If anything can move, it can along an axis or a normal, across one, or in the line where two planes meet."""
    lines = np.array([*dict.fromkeys(_key(each) for each in (*np.eye(3)[::-1], *np.unique(vectors, axis=0)))])
    crossed = (np.cross(a, b) for a, b in combinations(lines, 2))
    found = [*lines, *(each / size for each in crossed if (size := np.linalg.norm(each)) > _SLANT)]
    return list(dict.fromkeys(_key(sign * each) for each in found for sign in (1, -1)))


def _key(vector: Array) -> Direction:
    return tuple((vector.round(6) + 0.0).tolist())
