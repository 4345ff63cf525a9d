"""What the assembly drawing tells the fitter. It is read from the model's motion, mates and notes."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, product
from string import ascii_uppercase

from geomgen.core.findings import NO_ORDER
from geomgen.core.model import Model, Part
from geomgen.core.names import in_words
from geomgen.core.transforms import inverse
from geomgen.elements.limits.chains import chains_of, stated_lengths
from geomgen.elements.limits.fits import Fit, fit_of
from geomgen.elements.limits.grinding import assembled_limits, grinds_of
from geomgen.elements.limits.meshes import gear_pairs
from geomgen.export.assembly_order import Step, Unit, assembly_order
from geomgen.export.assembly_pieces import FASTENINGS, Piece, sorted_pieces
from geomgen.export.parts_list import item_numbers
from geomgen.export.scene import Placed

# The sentences of a part's note that are meant for the fitter.
_TIMING = re.compile(r"timing|(?<!Bore it )in line with|mesh that", re.IGNORECASE)
_FITTING = re.compile(
    r"tighten|on assembly|thread locker|adhesive|^Bond|^Stack|^Press (it|each)|^Grease (its|the)|^Ream the bore after",
    re.IGNORECASE,
)
_SETTING = re.compile(r"^Set it to")
_GRINDING = re.compile(r"grind it on assembly")
_CLAMPED = "hold it compressed"
_MOUNTING = "Mount with"
_USUAL_TORQUE = re.compile(r"Oil lightly, and tighten to (.*)\.")

_THREADING = {True: ". Lead it round its wheels, and close it", False: ". Thread it through"}

Notes = list[tuple[str, list[str]]]


def fitting_notes(model: Model, items: list[Placed] | None = None) -> Notes:
    """Headings, each with its paragraphs. A layout has none, since each of its machines has its own drawing."""
    if not _is_assembled(model):
        return []
    numbers = item_numbers(model)
    order = assembly_order(model, items)
    notes = [
        ("WARNING: DO NOT ORDER THE PARTS YET", assembly_warnings(model)),
        ("ROTATION", list(_rotation(model))),
        ("TIMING", list(_timing(numbers))),
        *_Instructions(model, order).notes(),
        ("CHECK AFTER ASSEMBLY, mm", list(_checks(model, numbers))),
    ]
    return [each for each in notes if each[1]]


def assembly_warnings(model: Model) -> list[str]:
    """Where the search found no way to put some parts together."""
    units = assembly_order(model).with_inner() if _is_assembled(model) else ()
    return [
        f"{NO_ORDER} for {in_words(list(dict.fromkeys(each.part.name for each in unit.locked)))}. "
        "No straight line lets them be put together. Show that they can be, before you order the parts."
        for unit in units
        if unit.locked
    ]


def _is_assembled(model: Model) -> bool:
    return bool(model.mates) and not model.members


def _rotation(model: Model) -> Iterator[str]:
    if not model.motion:
        return
    words = {True: "anticlockwise", False: "clockwise"}
    yield f"In the front view the input turns {words[model.rotation > 0]}."
    rows = {each.name: row for row, each in enumerate(model.instances)}
    for mount in (each for each in model.mounts if each.name == "output"):
        # An output may stand still or run back for a moment, so its turns are summed.
        places = [model.placements(float(angle))[rows[mount.instance]] for angle in range(0, 361, 45)]
        turns = (later @ inverse(earlier) for earlier, later in pairwise(places))
        if abs(total := sum(math.atan2(each[1, 0], each[0, 0]) for each in turns)) > 1e-6:
            yield f"The output turns {words[total * model.rotation > 0]}."


def _sentences(part: Part, about: re.Pattern[str]) -> list[str]:
    return [
        each
        for each in re.split(r"(?<=\.) (?=[A-Z])", part.note.partition(_MOUNTING)[0])
        if about.search(each)
    ]


def _timing(numbers: dict[Part, int]) -> Iterator[str]:
    if any("clockwise from" in part.note or _TIMING.search(part.note) for part in numbers):
        yield "The parts are drawn in time. Set every keyway, mark and cam as the front view shows it."
    for part, number in numbers.items():
        if sentences := _sentences(part, _TIMING):
            yield f"({number}) {' '.join(sentences)}"


class _Instructions:
    """The order of assembly in words. Each sub-assembly has a letter."""

    def __init__(self, model: Model, whole: Unit) -> None:
        self._model, self._numbers, self._units = model, item_numbers(model), list(whole.with_inner())
        self._parts = {each.name: each.part for each in model.instances}
        letters = ("".join(each) for size in (1, 2) for each in product(ascii_uppercase, repeat=size))
        self._letters: dict[int, str] = {}
        self._counts = Counter[str]()
        known: dict[tuple[str, ...], str] = {}
        self._paragraphs: dict[str, list[str]] = {}
        for unit in self._units[:-1]:
            steps = tuple(self._steps(unit))
            letter = self._letters[id(unit)] = known.get(steps) or known.setdefault(steps, next(letters))
            self._paragraphs[letter] = list(steps)
        self._count(whole, 1)

    def notes(self) -> Notes:
        general = (
            "Items are in brackets. Each goes on from the side that the front view shows, unless its step names "
            "another. Oil screws lightly, and tighten each when all that it clamps is in place."
        )
        if ground := [f"({number})" for part, number in self._numbers.items() if _GRINDING.search(part.note)]:
            general += (
                f" Before you fit {in_words(ground)}, measure the parts of each stack, and grind to leave the end play "
                "that is given below."
            )
        inner: Notes = []
        for letter, (base, *steps) in self._paragraphs.items():
            make = f" Make {self._counts[letter]}." * (self._counts[letter] > 1)
            inner.append((f"Sub-assembly {letter}. {base}.{make}", _numbered(steps, letter)))
        main = _numbered([*self._steps(self._units[-1]), *self._last_steps()], "")
        heading = "ORDER OF ASSEMBLY, FITS, TORQUES"
        return (
            [(heading, [general]), *inner, ("Main assembly", main)]
            if inner
            else [(heading, [general, *main])]
        )

    def _count(self, unit: Unit, times: int) -> None:
        for step in unit.steps:
            for inner in step.units:
                self._counts[self._letters[id(inner)]] += times * len(step.moves)
                self._count(inner, times * len(step.moves))

    def _steps(self, unit: Unit) -> Iterator[str]:
        there, washers = set[str](), ""
        for step, following in pairwise([*unit.steps, None]):
            assert step
            names = {name for move in step.moves for piece in move.pieces for name in piece.names}
            pieces = sorted_pieces(step.moves[-1].pieces)
            if not there and unit.locked:
                yield f"NO ORDER WAS FOUND for {in_words(list(dict.fromkeys(map(self._named, pieces))))}"
            elif not there:
                yield f"Begin with {self._named(pieces[0])}"
            elif following and _lies_under(step, following):
                washers = f" with washer ({self._numbers[pieces[0].part]})"
            else:
                yield self._step(step, pieces, washers, self._joints(names, there, bool(step.units)), there)
                washers = ""
            there |= names

    def _step(self, step: Step, pieces: list[Piece], washers: str, joints: str, there: set[str]) -> str:
        inner = {
            piece
            for unit in step.units
            for each in unit.steps
            for move in each.moves
            for piece in move.pieces
        }
        single = [each for each in pieces if each not in inner]
        what = [
            *(f"Sub-assembly {self._letters[id(each)]}" for each in step.units),
            *map(self._named, single),
        ]
        count = f"{len(step.moves)}× " * (len(step.moves) > 1)
        subject = f"{count}{in_words(what)}{' together' * (len(what) > 1)}{washers}"
        text = f"{subject}{':' * bool(joints and step.units)} {joints}".strip() + _side(step)
        if single and single[0].role == "strand":
            text += _THREADING[single[0].part.name.endswith("link")]
        ropes = {rope for each in pieces for rope in each.partners if rope.role == "strand"}
        if step.units and any(
            there.intersection(name for each in rope.guides for name in each.names)
            if rope in pieces
            else there.intersection(rope.names)
            for rope in ropes
        ):
            text += ". Lead the free ends of the ropes through their pins"
        # A rod that is screwed in with its nut on it has had no step of its own.
        screwed = [each for each in pieces if each in inner and each.owner.difference(pieces)]
        said = " ".join(
            each
            for piece in (*single, *screwed)
            for each in _sentences(piece.part, _FITTING)
            if not (_TIMING.search(each) or _GRINDING.search(each))
        )
        if usual := _USUAL_TORQUE.fullmatch(said):
            return f"{text}, {usual[1]}"
        return f"{text}. {said}" if said else text

    def _named(self, piece: Piece) -> str:
        items = sorted({self._numbers[each.part] for each in piece.items})
        name = piece.part.name
        if len(items) > 1:
            name = "chain" if name.endswith("link") else "flexible bearing"
        return f"{name} ({', '.join(map(str, items))})"

    def _joints(self, names: set[str], there: set[str], by_item: bool) -> str:
        """The fits, threads and grooves that a step closes. Of a sub-assembly, each says which item it is."""
        found: dict[tuple[str, str], set[int]] = {}
        for mate in self._model.mates:
            first, second = mate.first.instance, mate.second.instance
            earlier, later = (first, second) if second in names else (second, first)
            if earlier in there and later in names:
                fit = fit_of(mate, self._parts)
                how = ", ".join(filter(None, (_short(fit) if fit else "", _secured(mate.secured))))
                if how or mate.kind in ("thread", "groove"):
                    word = "to" if mate.kind == "face" else "in" if later == mate.second.instance else "on"
                    own = f"({self._numbers[self._parts[later]]}) " * by_item
                    found.setdefault((own + word, how), set()).add(self._numbers[self._parts[earlier]])
        return "; ".join(
            f"{word} ({', '.join(map(str, sorted(items)))}) {how}".strip()
            for (word, how), items in found.items()
        )

    def _last_steps(self) -> Iterator[str]:
        for part, number in self._numbers.items():
            for sentence in _sentences(part, _SETTING):
                state = "compressed in a clamp" if _CLAMPED in part.note else "slack"
                yield f"Keep {part.name} ({number}) {state} until now. {sentence}"
        for part, number in self._numbers.items():
            if _MOUNTING in part.note:
                yield f"{part.name} ({number}): {part.note[part.note.index(_MOUNTING) :]}"


def _lies_under(step: Step, following: Step) -> bool:
    """Whether these are the washers of the screws that come next."""
    washers, screws = ({piece for move in each.moves for piece in move.pieces} for each in (step, following))
    return len(washers) == len(screws) and all(
        each.role == "washer" and any(other.role == "screw" for other in each.partners & screws)
        for each in washers
    )


def _side(step: Step) -> str:
    """The drawing leaves no doubt of where a screw or a ring comes from."""
    moves = [move for move in step.moves if any(each.role not in FASTENINGS for each in move.pieces)]
    sides = {round(move.way[2]) for move in moves if move.way}
    if len(sides) > 1:
        return ", from both ends"
    return ", from the side" * (0 in sides) + ", from behind" * (-1 in sides)


def _numbered(steps: list[str], letter: str) -> list[str]:
    return [f"{letter}{i}. {text}" for i, text in enumerate(steps, 1)]


def _short(fit: Fit) -> str:
    """A bought ring has no class, so only its seat's is given."""
    classes = "/".join(size.fit for size in fit.sizes if size.fit)
    return classes and f"{'⌀' * (fit.mate.kind != 'key')}{round(fit.sizes[1].nominal, 3):g} {classes}"


def _secured(how: str) -> str:
    return "" if how.startswith("its ") else how


def _checks(model: Model, numbers: dict[Part, int]) -> Iterator[str]:
    lengths = {part: stated_lengths(part) for part in model.parts}
    grinds = grinds_of(chains := chains_of(model))
    for chain in chains:
        least, greatest = assembled_limits(chain, lengths, grinds)
        between = in_words([f"({numbers[part]})" for part in chain.between])
        shaft = f" of {chain.shaft.name} ({numbers[chain.shaft]})," if chain.shaft else ""
        ground = "".join(
            f", set by grinding ({numbers[each.link.part]})" for each in grinds if each.chain is chain
        )
        yield f"End play{shaft} between {between}: {least:.2f}–{greatest:.2f}{ground}"
    for pair in gear_pairs(model):
        between = in_words([f"({numbers[part]})" for part in pair.parts])
        yield f"Backlash of {between}: {pair.limits[0]:.2f}–{pair.limits[1]:.2f}"
