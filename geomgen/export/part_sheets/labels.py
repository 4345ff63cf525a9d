"""The lettering of a dimension or a leader, with the symbols for finish, geometric tolerances and datums."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from geomgen.core.features import Feature, Toleranced
from geomgen.core.transforms import Array
from geomgen.export.part_sheets.ink import LETTERING, Ink, Text, width_of
from geomgen.export.part_sheets.linework import Arc
from geomgen.export.tolerancing import GeometricTolerance, Tolerancing

ROW = 4.4
# Ra in µm, where no feature asks for another.
GENERAL_FINISH = 3.2
_FRAME = 5.0
_LIFT = 1.2
_INSET = 1.2


def number(value: float, decimals: int = 2) -> str:
    text = f"{round(value + math.copysign(1e-9, value), decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
    return text.replace("-", "−")


def limits(size: Toleranced | None) -> str:
    """What follows a size, such as " k6 (+0.018/+0.002)"."""
    if not size or not size.is_toleranced:
        return ""
    if size.fit:
        return f" {size.fit} ({size.deviations_text})"
    return f" {size.deviations_text}" if size.upper == -size.lower else f" ({size.deviations_text})"


@dataclass(frozen=True)
class Label:
    """It stands on a line that starts at the origin: words and finish above it, frames and datums below.

    `<>` in the first of its `rows` stands for `value`. A size that is `boxed` is theoretically exact.
    """

    rows: tuple[str, ...] = ()
    value: float = 0.0
    decimals: int = 2
    boxed: bool = False
    finish: float | None = None
    frames: tuple[GeometricTolerance, ...] = ()
    datums: tuple[str, ...] = ()
    weld: float = 0.0  # the depth of a double-bevel weld from each face
    all_round: bool = False

    def of(self, features: Sequence[Feature], tolerancing: Tolerancing) -> "Label":
        """With all that these features of one surface need. Of two demands, the stricter holds."""
        frames = sorted(
            (each for each in tolerancing.tolerances if each.feature in features), key=lambda f: -f.value
        )
        finish = min((each.finish for each in features if each.finish), default=None)
        return replace(
            self,
            finish=None if finish == GENERAL_FINISH else finish,
            frames=tuple({each.characteristic: each for each in frames}.values()),
            datums=tuple(each.letter for each in tolerancing.datums if each.feature in features),
        )

    @property
    def is_plain(self) -> bool:
        return len(self.rows) == 1 and not (self.finish or self.frames or self.datums)

    @property
    def shown(self) -> list[str]:
        return [row.replace("<>", number(self.value, self.decimals)) for row in self.rows]

    @property
    def in_words(self) -> str:
        """For a note, where no leader finds room."""
        frames = [
            f"{each.characteristic} {'⌀' * each.is_diameter}{each.value:g}"
            + f" to {', '.join(each.datums)}" * bool(each.datums)
            for each in self.frames
        ]
        finish = [f"Ra {self.finish:g}"] if self.finish else []
        weld = [f"double-bevel weld{' all round' * self.all_round}, {self.weld:g} deep"] * bool(self.weld)
        return ", ".join([*self.shown, *weld, *finish, *frames, *(f"datum {each}" for each in self.datums)])

    @cached_property
    def words(self) -> Ink:
        ink, lift = Ink(), _LIFT + 0.7 * self.boxed
        for i, row in enumerate(self.shown):
            ink.texts.append(Text(row, complex(_INSET, lift + ROW * (len(self.rows) - 1 - i))))
        if self.boxed:
            first = ink.texts[0]
            ink.rectangle(first.at - 0.8 - 1j, first.at + complex(width_of(first.text) + 0.8, LETTERING + 1))
        return ink

    @cached_property
    def symbols(self) -> Ink:
        ink, right = _double_bevel(self.weld) if self.weld else Ink(), _INSET
        if self.finish:
            start = max((width_of(row) + 2 for row in self.shown), default=0.0)
            ink += finish_symbol(self.finish).moved(_INSET + start + 2)
        for i, tolerance in enumerate(self.frames):
            frame = _frame(tolerance).moved(complex(_INSET, -1 - _FRAME * (i + 1)))
            ink, right = ink + frame, max(right, frame.box[1, 0] + 1.5)
        for i, letter in enumerate(self.datums):
            ink += _datum(letter).moved(right + 2.5 + 6.5 * i)
        return ink

    @cached_property
    def box(self) -> Array:
        """It reaches from x = 0 to the end of its line."""
        box = (self.words + self.symbols + Ink([[0j]])).box
        box[1, 0] += _INSET
        return box

    @cached_property
    def width(self) -> float:
        return float(self.box[1, 0])


def finish_symbol(roughness: float) -> Ink:
    """To ISO 1302, for a surface from which material is removed. Its point is at the origin."""
    text = f"Ra {roughness:g}"
    left, right, top = -1.85 + 3.2j, 1.85 + 3.2j, 3.8 + 6.6j
    return Ink([[right, left, 0j, top, top + width_of(text) + 0.8]], texts=[Text(text, 4.2 + 3.1j)])


def _double_bevel(depth: float) -> Ink:
    """To ISO 2553: a K across the reference line, with the depth before it and a stroke for each flush face."""
    text = number(depth)
    left = 3 + width_of(text) + 1.2
    ink = Ink([[left + 0j, left + 7]], texts=[Text(text, complex(3, y)) for y in (_LIFT, -_LIFT - LETTERING)])
    for up in (1j, -1j):
        ink.lines += [
            [left + 3.5 * up, left + 0j, left + 3.5 + 3.5 * up],
            [left + 4.4 * up, left + 3.5 + 4.4 * up],
        ]
    return ink


def _frame(tolerance: GeometricTolerance) -> Ink:
    ink, left = _characteristic(tolerance.characteristic).moved(3 + 0.5j * _FRAME), 6.0
    for text in (f"{'⌀' * tolerance.is_diameter}{tolerance.value:g}", *tolerance.datums):
        width = width_of(text) + 2.4
        ink.lines.append([complex(left), complex(left, _FRAME)])
        ink.centred(text, complex(left + width / 2, _FRAME / 2))
        left += width
    ink.rectangle(0j, complex(left, _FRAME))
    return ink


def _characteristic(name: str) -> Ink:
    """The symbols of ISO 1101, about the origin."""
    match name:
        case "run-out":
            return Ink([[-1.3 - 1.7j, 0.4 + 0.5j]], [[1.3 + 1.7j, -0.3 + 0.5j, 0.55 - 0.15j]])
        case "position":
            return Ink([[-1.9 + 0j, 1.9 + 0j], [-1.9j, 1.9j]], arcs=[Arc(0j, 1.15)])
        case "perpendicularity":
            return Ink([[-1.8 - 1.5j, 1.8 - 1.5j], [-1.5j, 1.7j]])
        case "flatness":
            return Ink([[-2.2 - 1.2j, 1 - 1.2j, 2.2 + 1.2j, -1 + 1.2j, -2.2 - 1.2j]])
        case "symmetry":
            return Ink([[-half + y, half + y] for half, y in ((1.1, 1j), (2.0, 0j), (1.1, -1j))])
    dome = (Arc(-0.9j, 1.9, 0, math.pi).points(0.02) @ (1, 1j)).tolist()
    return Ink([[*dome, dome[0]]])


def _datum(letter: str) -> Ink:
    """It hangs from the origin."""
    ink = Ink([[-2j, -3.2j]], [[-1.3 + 0j, 1.3 + 0j, -2.2j]])
    ink.rectangle(-2.5 - 8.2j, 2.5 - 3.2j)
    ink.centred(letter, -5.7j)
    return ink
