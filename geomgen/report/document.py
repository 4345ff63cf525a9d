"""A report as plain blocks. The HTML and the PDF are two renderings of the same blocks.

Text is held as data throughout. Only `Prose`, which is for geomgen's own wording, looks for markup in it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from geomgen.report.maths import Node
from geomgen.report.maths_markup import mathml

TEXT_WIDTH = 180.0  # mm, on an A4 page
LONGEST_PART_NAME = 120

Style = Literal["plain", "strong", "key", "quiet", "note", "pass", "fail", "caution"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Text:
    """A "note" is small, and a table cell starts a new line for its first."""

    text: str
    style: Style = "plain"

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", _UNPRINTABLE.sub(" ", self.text))


@dataclass(frozen=True)
class Maths:
    """A formula that is never broken. Its `role` is empty within a sentence."""

    node: Node
    role: Literal["", "symbol", "formula", "numbers", "result"] = ""
    unit: str = ""

    @cached_property
    def html(self) -> str:
        return mathml(self.node, display=bool(self.role))


@dataclass(frozen=True)
class Gauge:
    """A bar for the share of a limit that is used."""

    share: float
    ok: bool


Run = Text | Maths | Gauge
Runs = Sequence[Run]


@dataclass(frozen=True)
class Column:
    """`width` is a share of the table's. A "working" column holds a formula, which hangs from its symbol."""

    heading: Runs
    width: float
    align: Literal["left", "right", "working"] = "left"


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[Runs]
    finding: int | None = None  # the pair that a click shows in the 3D view


@dataclass(frozen=True)
class Grid:
    """A table. `role` names it for style sheets and for scripts that read the page."""

    role: str
    columns: Sequence[Column]
    rows: Sequence[TableRow]
    caption: Runs = ()

    @property
    def widths(self) -> list[float]:
        total = sum(column.width for column in self.columns)
        return [column.width / total for column in self.columns]


@dataclass(frozen=True)
class Heading:
    number: str
    title: Runs
    view: bool = False  # the 3D view goes under it


@dataclass(frozen=True)
class Paragraph:
    runs: Runs


@dataclass(frozen=True)
class Statements:
    """A numbered list."""

    items: Sequence[Runs]


@dataclass(frozen=True)
class Image:
    svg: str
    width: float  # mm
    caption: Runs


@dataclass(frozen=True)
class ImageRow:
    images: Sequence[Image]


Block = Heading | Paragraph | Statements | Grid | ImageRow


@dataclass(frozen=True)
class Summary:
    """What page one says."""

    name: Text
    subject: Text
    verdict: Text
    reasons: Text
    failures: Grid
    warnings: Sequence[Runs]
    headlines: Grid
    fixes: Grid = Grid("fixes", (), ())


@dataclass(frozen=True)
class Document:
    summary: Summary
    blocks: Sequence[Block]
    picture: bytes | None = None  # PNG
    picture_caption: str = ""
    drawing: str | None = None  # SVG

    @property
    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]

    @property
    def drawing_number(self) -> str:
        return str(len(self.headings) + 1)


def parted(runs: Runs) -> tuple[Runs, Runs]:
    """What comes before a cell's note, and the note."""
    notes = (i for i, run in enumerate(runs) if isinstance(run, Text) and run.style == "note")
    start = next(notes, len(runs))
    return runs[:start], runs[start:]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def quantity(digits: str, unit: str = "") -> str:
    """A number's text with a true minus sign and power of ten, tied to its unit."""
    mantissa, _, exponent = digits.partition("e")
    if exponent:
        mantissa += "·10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return mantissa.replace("-", "−") + unit_suffix(unit)


def unit_suffix(unit: str) -> str:
    """A long unit may go on the next line."""
    return unit if unit in ("", "°") else (" " if len(unit) > 4 else "\N{NO-BREAK SPACE}") + unit


def sentence(text: str) -> str:
    """The text with a capital first letter, unless it starts with a symbol or a key."""
    return text[0].upper() + text[1:] if re.match(r"(a|[a-z]{2,})\b", text) else text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
