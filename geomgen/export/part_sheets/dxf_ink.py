"""The lines, arcs, arrowheads and lettering of a sheet, as DXF entities."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from geomgen.export.dxf import Entity, add_entities
from geomgen.export.part_sheets.ink import Ink, Layer, Text
from geomgen.export.part_sheets.linework import Arc

TEXT_STYLE = "ISO"
# More lines and arcs than this are teeth, and are joined into polylines.
_MOST_SEPARATE = 150
_SIGNS = str.maketrans({"⌀": "%%c", "−": "-", "–": "-", **dict.fromkeys(map(chr, range(32)), " ")})

# Points, each with the bulge of the arc that follows it.
_Run = list[tuple[complex, float]]


def add_ink(space: Any, layer: Layer, ink: Ink, size: float) -> None:
    """To the model space or to a block. A millimetre on the paper is `size` in the file."""
    joined = layer == "VISIBLE" and len(ink.lines) + len(ink.arcs) > _MOST_SEPARATE
    add_entities(space, layer, _entities(ink, joined, size))


def encoded(text: str) -> str:
    """DXF gives a meaning to two per cent signs, a caret and "\\U+"."""
    plain = text.replace("%%", "%%%%%%").replace("^", "^ ").replace("\\", "/")
    return plain.translate(_SIGNS).encode(errors="replace").decode()


def _entities(ink: Ink, joined: bool, size: float) -> Iterator[Entity]:
    if joined:
        yield from (_polyline(run, size) for run in _runs(ink))
        ink = Ink(arcs=[each for each in ink.arcs if each.sweep > math.pi])
    for line in ink.lines:
        if len(line) == 2:
            yield "LINE", f"AcDbLine\n{point_codes(0, line[0] * size)}{point_codes(1, line[1] * size)}"
        else:
            yield _polyline([(point, 0.0) for point in line], size)
    yield from (_arc(arc, size) for arc in ink.arcs)
    for fill in ink.fills:
        # A triangle gives its last corner twice.
        corners = (point_codes(i, corner * size) for i, corner in enumerate([*fill, fill[-1]][:4]))
        yield "SOLID", f"AcDbTrace\n{''.join(corners)}"
    yield from (_text(text, size) for text in ink.texts)


def point_codes(number: int, at: complex) -> str:
    """An entity's first point has the codes 10, 20 and 30, and so on."""
    return f" 1{number}\n{at.real:.6f}\n 2{number}\n{at.imag:.6f}\n 3{number}\n0.0\n"


def _polyline(run: _Run, size: float) -> Entity:
    corners = [
        f" 10\n{at.real * size:.6f}\n 20\n{at.imag * size:.6f}\n" + (f" 42\n{bulge}\n" if bulge else "")
        for at, bulge in run
    ]
    return "LWPOLYLINE", f"AcDbPolyline\n 90\n{len(run)}\n 70\n0\n{''.join(corners)}"


def _arc(arc: Arc, size: float) -> Entity:
    circle = f"AcDbCircle\n{point_codes(0, arc.centre * size)} 40\n{arc.radius * size:.6f}\n"
    if arc.sweep > math.tau - 1e-4:
        return "CIRCLE", circle
    start, end = math.degrees(arc.start), math.degrees(arc.start + arc.sweep)
    return "ARC", f"{circle}100\nAcDbArc\n 50\n{start}\n 51\n{end}\n"


def _text(text: Text, size: float) -> Entity:
    words = f"{point_codes(0, text.at * size)} 40\n{text.height * size}\n  1\n{encoded(text.text)}\n"
    turn = f" 50\n{90 * text.way.imag}\n" if text.way.imag else ""
    return "TEXT", f"AcDbText\n{words}{turn}  7\n{TEXT_STYLE}\n100\nAcDbText\n"


def _runs(ink: Ink) -> Iterator[_Run]:
    """Its lines and its arcs of up to half a turn, joined end to end, as points with the bulge that follows each."""
    pieces = [[(point, 0.0) for point in line] for line in ink.lines]
    for centre, radius, start, sweep in (each for each in ink.arcs if each.sweep <= math.pi):
        ends = [centre + cmath.rect(radius, angle) for angle in (start, start + sweep)]
        pieces.append([(ends[0], math.tan(sweep / 4)), (ends[1], 0.0)])

    def node(point: complex) -> tuple[int, int]:
        return round(point.real * 200), round(point.imag * 200)

    meeting, left = defaultdict(list), dict(enumerate(pieces))
    for i, piece in left.items():
        for end in (0, -1):
            meeting[node(piece[end][0])].append((i, end))
    while left:
        run = left.popitem()[1]
        for _ in range(2):
            while following := next((each for each in meeting[node(run[-1][0])] if each[0] in left), None):
                piece = left.pop(following[0])
                run[-1:] = _reversed(piece) if following[1] else piece
            run = _reversed(run)
        yield run


def _reversed(run: _Run) -> _Run:
    return [(run[i][0], -run[i - 1][1] if i else 0.0) for i in range(len(run) - 1, -1, -1)]
