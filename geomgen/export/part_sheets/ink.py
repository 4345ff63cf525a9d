"""What is drawn on a sheet, in mm on the paper. Points are complex numbers, with the imaginary part upwards."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from geomgen.core.transforms import Array
from geomgen.export.drawing.canvas import LETTER_WIDTH, arrowhead
from geomgen.export.part_sheets.linework import Arc

# The height of capitals, and its ratio to the size of the font.
LETTERING, CAPITALS = 2.5, 0.729
ARROW = 3.0
_ARROWHEAD = (arrowhead(np.zeros(2), np.array([1.0, 0.0]), ARROW) @ (1, 1j)).tolist()

Layer = Literal[
    "VISIBLE",
    "HIDDEN",
    "THIN",
    "CENTRE",
    "HATCH",
    "DIMENSIONS",
    "ZONES",  # dimensions to where a fit or a thread ends, which is no edge of the solid
    "TOLERANCES",
    "SECTIONS",
    "NOTES",
    "TABLES",
    "FRAME",
]


class Text(NamedTuple):
    """`at` is the start of its baseline. It runs along `way`, which is 1 or 1j."""

    text: str
    at: complex
    height: float = LETTERING
    way: complex = 1

    @property
    def corners(self) -> list[complex]:
        ends = complex(0, -0.3 * self.height), complex(width_of(self.text, self.height), 1.1 * self.height)
        return [self.at + self.way * each for each in ends]


def width_of(text: str, height: float = LETTERING) -> float:
    return len(text) * LETTER_WIDTH * height / CAPITALS


@dataclass
class Ink:
    lines: list[list[complex]] = field(default_factory=list)
    fills: list[list[complex]] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)

    def __add__(self, other: "Ink") -> "Ink":
        return Ink(
            self.lines + other.lines,
            self.fills + other.fills,
            self.texts + other.texts,
            self.arcs + other.arcs,
        )

    def moved(self, by: complex, way: complex = 1) -> "Ink":
        """Turned to run along `way`, and then moved. Only whole circles may be turned."""
        return Ink(
            [[by + way * point for point in line] for line in self.lines],
            [[by + way * point for point in fill] for fill in self.fills],
            [Text(text, by + way * at, height, way * own) for text, at, height, own in self.texts],
            [Arc(by + way * centre, *rest) for centre, *rest in self.arcs],
        )

    def arrow(self, tip: complex, way: complex) -> None:
        self.fills.append([complex(tip + way / abs(way) * each) for each in _ARROWHEAD])

    def rectangle(self, low: complex, high: complex) -> None:
        self.lines.append([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])

    def centred(self, text: str, middle: complex, height: float = LETTERING) -> None:
        self.texts.append(Text(text, middle - complex(width_of(text, height), height) / 2, height))

    @property
    def box(self) -> Array:
        """The least and the greatest corner (2, 2) of all but its arcs."""
        points = [each for line in (*self.lines, *self.fills) for each in line]
        points += [each for text in self.texts for each in text.corners]
        xs, ys = [each.real for each in points], [each.imag for each in points]
        return np.array([(min(xs), min(ys)), (max(xs), max(ys))])


class Measure(NamedTuple):
    """What makes a mark a real dimension. `<>` in `text` stands for its figure.

    The `points` of a length are the feet of its extension lines and a point on its line. Those of a diameter are
    the tip of its arrow and the opposite point; those of a radius the tip and the centre. A leader has its path.
    """

    kind: Literal["level", "upright", "diameter", "radius", "leader"]
    points: tuple[complex, ...]
    text: str = ""
    decimals: int = 2
    boxed: bool = False

    def moved(self, by: complex) -> "Measure":
        return self._replace(points=tuple(by + each for each in self.points))


class Mark(NamedTuple):
    """On the layer HATCH, the lines of the ink are the outlines of what is hatched."""

    layer: Layer
    ink: Ink
    measure: Measure | None = None

    def moved(self, by: complex) -> "Mark":
        return Mark(self.layer, self.ink.moved(by), self.measure and self.measure.moved(by))
