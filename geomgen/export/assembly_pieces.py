"""A machine as the pieces that a fitter handles: what joins them, and what stops each from being drawn off."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from geomgen.core.mates import Mate, Site
from geomgen.core.mesh import linked_groups
from geomgen.core.model import Model, Part, Vector
from geomgen.export.blocking import Obstacles, opposite, way_of
from geomgen.export.scene import Placed

UP: Vector = (0.0, 0.0, 1.0)
_PARALLEL = 0.999
_FINGERS = 5.0  # mm
_SAME_LEVEL = 3.0  # mm
_MINOR_DIAMETER = 0.85  # of a nut, as a fraction of its size

# A "strand" is a rope, an open belt or a chain, which is threaded through. A "loop" is an endless belt.
Role = Literal["solid", "screw", "nut", "washer", "ring", "key", "strand", "loop", "spring"]
FASTENINGS: frozenset[Role] = frozenset(("screw", "nut", "washer", "ring", "key", "strand"))


@dataclass(eq=False)
class Piece:
    """One instance, or all that are bought as one: a chain's links, or a flexible bearing's rings and balls."""

    rows: list[int]  # in the scene
    items: list[Placed]
    role: Role = "solid"
    level: float = 0.0  # the height of its middle, which is the same for like pieces side by side
    partners: set["Piece"] = field(default_factory=set)
    locators: set["Piece"] = field(default_factory=set)  # the partners that do more than lie against it
    pressed: dict["Piece", float] = field(default_factory=dict)  # with the mean interference
    tied: set["Piece"] = field(default_factory=set)  # joined by a thread, a groove or a key's seat
    owner: set["Piece"] = field(default_factory=set)  # of those, what it is turned, sprung or lifted out of
    guides: set["Piece"] = field(default_factory=set)  # the wheels and clamps of a strand or a loop
    axes: list[tuple["Piece", Vector]] = field(default_factory=list)  # of its fits
    faces: list[tuple["Piece", Vector]] = field(default_factory=list)  # the normals of its bearing faces

    @property
    def part(self) -> Part:
        return self.items[0].part

    @property
    def bends(self) -> bool:
        return self.role == "solid" and any(item.instance.flex for item in self.items)

    @property
    def names(self) -> list[str]:
        return [item.instance.name for item in self.items]


def both_ways(ways: Iterable[Vector]) -> list[Vector]:
    axes = dict.fromkeys(max(way, opposite(way)) for way in ways)
    return [way for axis in axes for way in (axis, opposite(axis))]


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


class Pieces:
    def __init__(self, model: Model, items: list[Placed]) -> None:
        self.all = _pieces(model, items)
        self.named = {name: piece for piece in self.all for name in piece.names}
        self._by_row = {row: piece for piece in self.all for row in piece.rows}
        self._obstacles = Obstacles(items)
        self._near: dict[tuple[Piece, Vector], dict[Piece, list[tuple[int, int]]]] = {}
        self._verdicts: dict[tuple[Piece, Piece, Vector, float], bool] = {}
        places = {item.instance.name: item.matrix for item in items}
        for mate in model.mates:
            if self.named[mate.first.instance] is not self.named[mate.second.instance]:
                self._join(mate, way_of(places[mate.first.instance][:3, :3] @ mate.first.frame[:3, 2]))
        self._find_flexible(model)
        keyways = [mate for mate in model.mates if mate.kind == "key"]
        for piece in self.all:
            self._settle(piece, keyways)

    def near(self, mover: Piece, way: Vector) -> dict[Piece, list[tuple[int, int]]]:
        """Those that may stop it, each with the pairs of instances to test."""
        if (mover, way) not in self._near:
            found: dict[Piece, list[tuple[int, int]]] = {each: [] for each in sorted_pieces(mover.partners)}
            for row in mover.rows:
                for other in self._obstacles.near(row, way):
                    found.setdefault(self._by_row[other], []).append((other, row))
            found.pop(mover, None)
            self._near[mover, way] = found
        return self._near[mover, way]

    def stops(self, other: Piece, mover: Piece, way: Vector, travel: float = math.inf) -> bool:
        """A slack belt passes over the flanges of its pulleys, and a flexspline yields to its bearing."""
        if (key := (other, mover, way, travel)) not in self._verdicts:
            passes = (other.bends and mover.bends) or other in mover.guides or mover in other.guides
            self._verdicts[key] = not passes and (
                any(each is other and _dot(way, normal) > 0.01 for each, normal in mover.faces)
                or any(each is other and abs(_dot(way, axis)) < _PARALLEL for each, axis in mover.axes)
                or any(
                    self._obstacles.blocks(*pair, way, travel)
                    for pair in self.near(mover, way).get(other, ())
                )
            )
        return self._verdicts[key]

    def travel_off(self, piece: Piece, way: Vector) -> float:
        """How far a screw goes to leave its hole, or a nut or a washer its pin, with room for the fingers."""
        low, high = self._obstacles.span(piece.rows[0], way)
        pins = (each for each in piece.locators if piece.role != "screw" and each.role != "strand")
        ends = (self._obstacles.span(each.rows[0], way)[1] for each in pins)
        return round(max(ends, default=high) - low + _FINGERS, 1)

    def _join(self, mate: Mate, way: Vector) -> None:
        first, second = self.named[mate.first.instance], self.named[mate.second.instance]
        secured = bool(mate.secured) and not mate.secured.startswith("its ")
        grip = -sum(mate.clearances) / 2 * (mate.kind == "cylinder")
        for own, other, normal in ((first, second, way), (second, first, opposite(way))):
            own.partners.add(other)
            if grip > 0 or (secured and mate.secured != "clamped"):
                own.pressed[other] = math.inf if secured else grip
            if mate.kind != "face" or secured:
                own.locators.add(other)
            if mate.kind == "face":
                own.faces.append((other, normal))
            else:
                own.axes.append((other, way))
        if mate.secured == "clamped" and any(each.items[0].instance.flex for each in (first, second)):
            for each, other in ((first, second), (second, first)):
                if each.items[0].instance.flex:
                    each.role = "strand"
                    each.guides.add(other)
        elif mate.kind == "thread":
            if first.part.designation and first.part.name.endswith("nut"):
                _fasten(first, second, "nut")
                _stop_at_shank(first, second, mate.second)
            else:
                _fasten(second, first, "screw" if second.part.designation else "solid")
        elif mate.kind == "groove":
            _fasten(*((first, second) if mate.second.feature.kind == "groove" else (second, first)), "ring")

    def _settle(self, piece: Piece, keyways: list[Mate]) -> None:
        """What follows from all of a piece's mates together."""
        name, bought = piece.part.name, piece.part.designation
        if (bought and name.endswith(("washer", "disc_springs"))) or name.endswith("jaw"):
            piece.role = "washer"
        if own := [each for each in keyways if each.second.instance in piece.names]:
            seat = min(own, key=lambda each: each.first.feature.radial[1])
            _fasten(piece, self.named[seat.first.instance], "key")
        if bought and len(piece.pressed) > 1:
            # A bearing or a dowel stays with the part that grips it most.
            for other in sorted(piece.pressed, key=piece.pressed.__getitem__)[:-1]:
                del piece.pressed[other], other.pressed[piece]

    def _find_flexible(self, model: Model) -> None:
        for engagement in sorted(model.engagements, key=lambda each: not each.guides):
            wheels = {self.named[name] for name in engagement.first}
            unfitted = len(engagement.second) == 1 and not any(each.locators for each in wheels)
            for piece in {self.named[name] for name in engagement.second} - wheels:
                name = piece.part.name
                if name.endswith("spring"):
                    piece.role = "spring"
                elif name.endswith(("link", "rope", "belt")):
                    piece.role = "loop" if name.endswith("belt") and piece.role != "strand" else "strand"
                    piece.guides |= wheels
                elif (engagement.guides and not engagement.play) or unfitted:
                    # A lining is bonded to its shoe, and a ring pin lies in its groove.
                    for wheel in wheels:
                        wheel.locators.add(piece)
                        piece.locators.add(wheel)
                        if engagement.guides:
                            wheel.pressed[piece] = piece.pressed[wheel] = math.inf
                else:
                    continue
                piece.partners |= wheels
                for wheel in wheels:
                    wheel.partners.add(piece)


def _fasten(piece: Piece, owner: Piece, role: Role) -> None:
    piece.role = role
    piece.owner.add(owner)
    piece.tied.add(owner)
    owner.tied.add(piece)


def _stop_at_shank(nut: Piece, stud: Piece, site: Site) -> None:
    """A nut cannot pass a plain shank, although the meshes allow it: a thread is modelled at its major diameter."""
    thread = site.feature
    way = way_of(stud.items[0].matrix[:3, :3] @ site.frame[:3, 2])
    for shank in stud.part.features:
        if (
            shank.kind == "shaft"
            and shank.size
            and thread.size
            and shank.size.nominal > _MINOR_DIAMETER * thread.size.nominal
            and np.allclose(shank.frames[0], site.frame)
        ):
            towards = way if sum(shank.span) > sum(thread.span) else opposite(way)
            nut.faces.append((stud, towards))
            stud.faces.append((nut, opposite(towards)))


def sorted_pieces(pieces: Iterable[Piece]) -> list[Piece]:
    return sorted(pieces, key=lambda each: each.rows[0])


def _pieces(model: Model, items: list[Placed]) -> list[Piece]:
    rows = {item.instance.name: row for row, item in enumerate(items)}
    links = {name for name, row in rows.items() if items[row].part.name.endswith("link")}
    pairs = [
        (rows[mate.first.instance], rows[mate.second.instance])
        for mate in model.mates
        if {mate.first.instance, mate.second.instance} <= links
    ]
    bearing = [row for row, item in enumerate(items) if item.part.name.startswith("flexible_bearing")]
    pairs += [(bearing[0], row) for row in bearing]
    groups = defaultdict(list)
    for row, group in enumerate(linked_groups(len(items), *zip((0, 0), *pairs, strict=True)).tolist()):
        groups[group].append(row)
    pieces, levels = [Piece(own, [items[row] for row in own]) for own in groups.values()], dict[Part, float]()
    for piece in sorted(pieces, key=_middle):
        if _middle(piece) > levels.get(piece.part, -math.inf) + _SAME_LEVEL:
            levels[piece.part] = _middle(piece)
        piece.level = levels[piece.part]
    return pieces


def _middle(piece: Piece) -> float:
    return round(float(piece.items[0].bounds[:, 2].mean()), 1)
