"""An order of assembly, found by taking the machine apart along free straight lines, and reversing that.

What is taken off never hinders what is left, so the search need not go back on a choice.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from geomgen.core.model import Model, Part, Vector
from geomgen.export.assembly_pieces import FASTENINGS, UP, Piece, Pieces, both_ways, sorted_pieces
from geomgen.export.scene import Placed, scene

# The room in mm that a nut needs in front of it, up to another half of a coupling.
_SPANNER = 40.0

_SIDEWAYS: list[Vector] = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0)]


class Move(NamedTuple):
    """Pieces that go in as one, from the side that `way` points to. A base, a key or a strand has no way."""

    pieces: frozenset[Piece]
    way: Vector | None
    travel: float = math.inf  # a nut under an overhang comes from the side, and only this far along the way


class Step(NamedTuple):
    """Like moves. If each is of several pieces, `units` are the sub-assemblies that the last is made of."""

    moves: list[Move]
    units: tuple["Unit", ...] = ()


class Unit(NamedTuple):
    """The whole machine or a sub-assembly. If no way was found to part some pieces, they are its first step."""

    steps: list[Step]

    def with_inner(self) -> Iterator["Unit"]:
        """Each comes after those that go into it."""
        for step in self.steps:
            for unit in step.units:
                yield from unit.with_inner()
        yield self

    @property
    def locked(self) -> list[Piece]:
        base = self.steps[0].moves[0].pieces
        return sorted_pieces(base) if len(base) > 1 else []


class _Rules(NamedTuple):
    keep_pressed: bool
    keep_located: bool  # nothing is left that only lies against a face
    sideways: bool
    loose_ends: bool = False  # a rope that stays in one half may be drawn out of another


# From what a fitter likes best to what he does only if he must.
_CHOICES = (
    _Rules(True, True, False),
    _Rules(False, True, False),
    _Rules(True, True, True),
    _Rules(True, False, False),
    _Rules(False, False, False),
    _Rules(False, False, True),
)
_HALVES = _Rules(True, True, False, loose_ends=True)


class _Parting(NamedTuple):
    move: Move
    undone: set[Piece]  # the fastenings that must come off first


class _Release(NamedTuple):
    move: Move
    after: set[Piece]


_ORDERS: WeakKeyDictionary[Model, Unit] = WeakKeyDictionary()


def assembly_order(model: Model, items: list[Placed] | None = None) -> Unit:
    """`items` is the model's scene, if that is at hand. The drawing and the report share one search."""
    if model not in _ORDERS:
        pieces = Pieces(model, items or scene(model, 0.0))
        mounted = {pieces.named[each.instance] for each in model.mounts if each.type == "bore"}
        ground = set() if mounted else {pieces.named[name] for name in model.ground}
        there = set(pieces.all)
        _ORDERS[model] = _unit(pieces, there, _main_part(there, ground), mounted)
    return _ORDERS[model]


def _unit(pieces: Pieces, there: set[Piece], base: Piece, mounted: set[Piece]) -> Unit:
    steps: list[Step] = []
    while len(there) > 1:
        stage = _Stage(pieces, there, base, mounted)
        undone, partings = stage.idle(), list[_Parting]()
        if not undone:
            if not (partings := stage.best()):
                break
            undone = set().union(*(each.undone for each in partings))
        steps += stage.undoing(undone)
        moves = [Move(each.move.pieces - undone, each.move.way) for each in partings]
        if moves and steps and _parts(steps[-1].moves[0]) == _parts(moves[0]):
            steps[-1].moves.extend(moves)
        elif moves:
            groups = _groups(set(moves[0].pieces), lambda each: each.partners)
            inner = [_unit(pieces, each, _main_part(each, set()), set()) for each in groups if len(each) > 1]
            steps.append(Step(moves, tuple(inner)))
        there = there.difference(undone, *(each.pieces for each in moves))
    return Unit(
        [
            Step([Move(frozenset(there), None)]),
            *(each._replace(moves=each.moves[::-1]) for each in steps[::-1]),
        ]
    )


def _parts(move: Move) -> Counter[Part]:
    return Counter(each.part for each in move.pieces)


def _main_part(there: set[Piece], ground: set[Piece]) -> Piece:
    """What the rest is built on: a heavy part that many others touch. A housing or a shaft is preferred."""
    solids = sorted_pieces(each for each in there if each.role == "solid") or sorted_pieces(there)

    def weight(piece: Piece) -> float:
        shaft = piece.part.name.endswith(("shaft", "crank", "carrier", "fork")) and not ground
        kinds = {each.part for each in piece.partners & there}
        return math.sqrt(piece.part.mass or 0.0) * len(kinds) * (6 if shaft else 3 if piece in ground else 1)

    weights = {
        each: weight(each) for each in [each for each in solids if not each.part.designation] or solids
    }
    greatest = max(weights.values())
    return min((each for each in weights if weights[each] >= 0.85 * greatest), key=lambda each: each.level)


def _reached(starts: Iterable[Piece], within: set[Piece], links: Callable[[Piece], set[Piece]]) -> set[Piece]:
    found, edge = set[Piece](), within.intersection(starts)
    while edge:
        found |= edge
        edge = (set[Piece]().union(*map(links, edge)) & within) - found
    return found


def _groups(within: set[Piece], links: Callable[[Piece], set[Piece]]) -> list[set[Piece]]:
    groups: list[set[Piece]] = []
    grouped = set[Piece]()
    for piece in sorted_pieces(within):
        if piece not in grouped:
            groups.append(_reached([piece], within, links))
            grouped |= groups[-1]
    return groups


def _threaded(one: Piece, other: Piece) -> bool:
    return (one.role == "strand" and other in one.guides) or (other.role == "strand" and one in other.guides)


class _Stage:
    """A machine that is partly taken apart."""

    def __init__(self, pieces: Pieces, there: set[Piece], base: Piece, mounted: set[Piece]) -> None:
        self._pieces, self._there, self._base = pieces, there, base
        self._roots = {base} | (mounted & there)
        self._ropes = [each for each in there if each.part.name.endswith("rope")]
        self._loose: dict[Piece, _Release] = {}
        self._located: dict[Piece, set[Piece]] = {}
        waiting = sorted_pieces(each for each in there - {base} if each.role in FASTENINGS)
        while freed := {each: found for each in waiting if (found := self._release(each))}:
            self._loose |= freed
            waiting = [each for each in waiting if each not in freed]
        self._firm = there.difference(self._loose)
        self._held = [
            (links, _reached(self._roots, there, links) & self._firm)
            for links in (attrgetter("partners"), attrgetter("locators"))
        ]
        # A screw and its washer, or a nut and its lock nut, stay or go together.
        small = {each for each in self._loose if each.role != "strand"}
        sets = [*_groups(small, lambda each: each.partners), *({each} for each in self._loose.keys() - small)]
        self._sets = [(own, set().union(*(each.partners for each in own)) & self._firm) for own in sets]

    def _release(self, piece: Piece) -> _Release | None:
        """How a fastening comes off, once those that are already known to be loose are gone."""
        there, lifted = self._there, Move(frozenset([piece]), None)
        if piece.role == "strand":
            after = set().union(*(self._clamps(each) for each in piece.guides & there))
            return _Release(lifted, after) if after <= self._loose.keys() else None
        if piece.role == "key" or piece.part.name.endswith("set_screw"):
            return None if (piece.partners - piece.owner) & there else _Release(lifted, set())
        for way in both_ways(axis for _, axis in piece.axes) or both_ways([UP]):
            travel = self._travel(piece, way)
            own = self._located_with(piece) if travel < math.inf else there
            # A ring springs out of its groove, and leaves on the side away from what it held.
            others = {each for each in self._pieces.near(piece, way) if each in there}
            if piece.role == "ring":
                others = (others | piece.partners) - piece.owner
            after = set()
            for other in sorted(others, key=lambda each: (each not in piece.partners, each.rows)):
                room = travel if other in own else travel + _SPANNER * (piece.role == "nut")
                if piece in other.owner or self._pieces.stops(other, piece, way, room):
                    if other not in self._loose:
                        break
                    after.add(other)
            else:
                return _Release(Move(lifted.pieces, way, travel), after)
        return None

    def _located_with(self, piece: Piece) -> set[Piece]:
        """The pieces that locate each other, directly or through others, with this one among them."""
        if piece not in self._located:
            group = _reached([piece], self._there, attrgetter("locators"))
            self._located |= dict.fromkeys(group, group)
        return self._located[piece]

    def _clamps(self, guide: Piece) -> set[Piece]:
        """What must be undone before a strand can be drawn out of this guide."""
        return {
            each
            for each in (guide, *guide.locators)
            if each in self._there and each.role in ("nut", "washer")
        }

    def _travel(self, piece: Piece, way: Vector) -> float:
        """The clamps of ropes and belts lie in the open, so they need only the room to leave their places."""
        across = piece.role in ("screw", "washer") and abs(way[2]) < 0.5
        overhung = piece.role in ("nut", "washer") and any(
            piece in self._clamps(guide) for strand in self._ropes for guide in strand.guides & piece.locators
        )
        return self._pieces.travel_off(piece, way) if across or overhung else math.inf

    def idle(self) -> set[Piece]:
        """The fastenings that hold nothing, such as a key whose hub is gone."""
        return self._with_earlier({each for own, hosts in self._sets if len(hosts) < 2 for each in own})

    def undoing(self, undone: set[Piece]) -> Iterator[Step]:
        """Like fastenings make one step, as far as their order allows."""
        left, last = [each for each in self._loose if each in undone], set[Piece]()
        while left:
            free = [each for each in left if self._loose[each].after.isdisjoint(left)]
            # A chain or a rope goes on as late as it can, and a washer goes with its screw.
            first = min(free, key=lambda each: (each.role != "strand", last.isdisjoint(each.partners)))
            batch = [each for each in free if each.part is first.part]
            yield Step([self._loose[each].move for each in batch])
            left, last = [each for each in left if each not in batch], set(batch)

    def best(self) -> list[_Parting]:
        """What comes off next, and all like it that can come off too."""
        # The halves of a coupling, and its shoes, are built apart, each with all that it carries.
        apart = [
            parting
            for group in _groups(
                self._firm, lambda own: {each for each in own.partners if not self._slips(own, each)}
            )
            for way in (() if self._base in group else both_ways([UP]))
            if (parting := self._parting(group, way, _HALVES)) and parting.move.pieces & self._firm == group
        ]
        if apart:
            return self._with_like(apart[0], apart, _HALVES)
        alike: dict[object, list[Piece]] = {}
        for piece in sorted_pieces(self._firm - {self._base}):
            alike.setdefault((piece.part, piece.level), []).append(piece)
        for rules in _CHOICES:
            options = [
                (parting, seeds)
                for seeds in alike.values()
                for seed in {frozenset(each.part for each in own.partners): own for own in seeds}.values()
                for parting in self._partings(seed, rules)
            ]
            if options:
                first, seeds = min(options, key=lambda option: self._rank(option[0], rules))
                return self._with_like(
                    first, (each for seed in seeds for each in self._partings(seed, rules)), rules
                )
        return []

    def _with_like(self, first: _Parting, others: Iterable[_Parting], rules: _Rules) -> list[_Parting]:
        found, gone = [first], first.undone | first.move.pieces
        for parting in others:
            own = parting.move.pieces
            if (
                own.isdisjoint(gone)
                and _parts(parting.move) == _parts(first.move)
                and not self._hanging(self._there - gone - own - parting.undone, rules)
            ):
                found.append(parting)
                gone |= own | parting.undone
        return found

    def _rank(self, parting: _Parting, rules: _Rules) -> tuple[object, ...]:
        """A belt comes off first, and what is fixed to the base last. Else the least does, from the outside in."""
        own, way = parting.move.pieces & self._firm, parting.move.way or UP
        screwed = any(each.role == "screw" and self._base in each.partners for each in parting.undone)
        return (
            any(each.role != "loop" for each in own),
            screwed or (len(own) == 1 and self._is_casing(*own)),
            len(_groups(set(parting.move.pieces), lambda each: each.partners)),
            len(own),
            not (rules.keep_pressed or all(each.part.name.endswith("bearing") for each in own)),
            -max(abs(each.level - self._base.level) for each in own),
            -way[2],
        )

    def _is_casing(self, piece: Piece) -> bool:
        """Whether it is a made part that lies on a housing, as a ring gear does."""
        return (
            self._base.part.name.endswith("housing")
            and self._base in piece.partners
            and not piece.part.designation
        )

    def _hanging(self, rest: set[Piece], rules: _Rules) -> set[Piece]:
        """Those that are held, and would not be among the rest."""
        found = set[Piece]()
        for links, held in self._held[: 1 + rules.keep_located]:
            found |= (held & rest) - _reached(self._roots, rest, links)
        return found

    def _partings(self, seed: Piece, rules: _Rules) -> Iterator[_Parting]:
        ways = [axis for each, axis in seed.axes if each in self._firm]
        ways += [UP] * all(abs(each[2]) < 0.99 for each in ways)
        if rules.sideways or seed.role == "spring":
            ways += [axis for each in sorted_pieces(seed.partners) for _, axis in each.axes]
        ways += _SIDEWAYS * rules.sideways
        for way in both_ways(ways):
            if parting := self._parting({seed}, way, rules):
                yield parting

    def _parting(self, seeds: set[Piece], way: Vector, rules: _Rules) -> _Parting | None:
        """The seed, with all that is in its way and all that it would leave hanging."""
        moving, added = set[Piece](), seeds
        while added:
            if not self._push(moving, added, way, rules):
                return None
            carried = {each for own, hosts in self._sets if hosts <= moving for each in own}
            undone = {
                each
                for own, hosts in self._sets
                if hosts & moving and (not hosts <= moving or any(each.role == "strand" for each in own))
                for each in own
            }
            rest = self._there - moving - carried - undone
            added = self._hanging(rest, rules)
        # A rod can be screwed out with its nuts on it, but a greater group cannot be turned.
        bodies = [each for each in moving if each.role != "nut"]
        if len(bodies) > 1 and any((each.tied & self._firm) - moving for each in moving):
            return None
        for mover in moving | (carried - undone):
            for other in self._pieces.near(mover, way):
                if other in rest and {mover, other} - self._firm and self._pieces.stops(other, mover, way):
                    undone |= {mover} - self._firm or {other}
        for strand in (each for each in self._firm if each.role == "strand"):
            for guide in strand.guides & (rest if strand in moving else moving):
                undone |= self._clamps(guide)
        undone = self._with_earlier(undone)
        return _Parting(Move(frozenset((moving | carried) - undone), way), undone)

    def _push(self, moving: set[Piece], added: set[Piece], way: Vector, rules: _Rules) -> bool:
        """Add these to the moving pieces, with all that they take along. False if that is the base."""
        waiting = sorted_pieces(added)
        moving |= added
        # A threaded part that moves alone is screwed out.
        turned = len(moving) == 1 and waiting[0].role in ("solid", "screw") and not rules.keep_pressed
        for mover in waiting:
            for other in self._pieces.near(mover, way):
                if (
                    other in self._firm
                    and other not in moving
                    and (
                        (other in mover.tied and not (turned and other.role in ("solid", "screw")))
                        or (rules.keep_pressed and other in mover.pressed)
                        or (_threaded(mover, other) and not (rules.loose_ends and self._slips(mover, other)))
                        or self._pieces.stops(other, mover, way)
                    )
                ):
                    if other is self._base:
                        return False
                    moving.add(other)
                    waiting.append(other)
        return True

    def _slips(self, one: Piece, other: Piece) -> bool:
        """Whether one is a strand, and the other a guide whose nuts can be undone."""
        guide = one if other.role == "strand" else other
        return _threaded(one, other) and self._clamps(guide) <= self._loose.keys()

    def _with_earlier(self, undone: set[Piece]) -> set[Piece]:
        sets = {each: own for own, _ in self._sets for each in own}
        return _reached(undone, set(self._loose), lambda each: self._loose[each].after | sets[each])
