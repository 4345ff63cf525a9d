"""Dimensions in lanes round a view, the shorter inside the longer.

A figure keeps off the extension lines of all that come after it, so there is always room further out. An upright
dimension with much to say runs on upwards to a level shelf, and that way is kept free for it.
"""

import math
from dataclasses import dataclass

import numpy as np

from geomgen.export.drawing.canvas import grown
from geomgen.export.part_sheets.board import Board, boxes_of
from geomgen.export.part_sheets.ink import ARROW, Ink, Measure
from geomgen.export.part_sheets.labels import Label
from geomgen.export.part_sheets.requests import Length, Span

_FIRST_LANE, _BETWEEN_LANES, _OVERSHOOT = 6.0, 2.6, 1.5
_LONGEST_UPRIGHT = 16.0
_FAR = 1e4


@dataclass(frozen=True, eq=False)
class Riser:
    """An upright dimension that waits for its shelf, which starts above `top`."""

    length: Length
    ink: Ink
    measure: Measure
    top: complex


def draw_lengths(board: Board, lengths: list[Length]) -> list[Riser]:
    sides: dict[tuple[int, int], list[Length]] = {(along, side): [] for along in (1, 0) for side in (0, 1)}
    for each in sorted(lengths, key=lambda each: len(each.sides)):
        if each.sides:
            side = min(each.sides, key=lambda side: _cost(board, each, side, sides[each.along, side]))
            sides[each.along, side].append(each)
    risers: list[Riser] = []
    for each in sorted((each for each in lengths if not each.sides), key=lambda each: np.ptp(each.feet[0])):
        risers.append(_across_part(board, each, risers))
    for (along, side), some in sides.items():
        _Lanes(board, along, side, risers).fill(some)
    return risers


def draw_shelves(board: Board, risers: list[Riser]) -> None:
    """The outermost first, each pointing outwards, so that none stands in the way of the next."""
    middle = board.box[:, 0].mean()
    for riser in sorted(risers, key=lambda each: -abs(each.top.real - middle)):
        board.reserved.remove((riser.top, riser.top + _FAR * 1j))
        label, start = riser.length.label, riser.top.imag + 2
        shift = -label.width if riser.top.real < middle else 0.0
        heights = np.arange(start, max(board.extent[1, 1], start) + 8 - label.box[0, 1], 1.5)
        places = riser.top.real + shift + 1j * heights
        # Its own line ends at the edge of its box, so the box is tried without that edge.
        box = grown(label.box, (-0.7, 0.5))
        at = complex(places[board.is_free(boxes_of(box, places)).argmax()])
        riser.ink.lines += [[riser.top, complex(riser.top.real, at.imag)], [at, at + label.width]]
        board.write("DIMENSIONS", riser.ink, riser.measure, label, at)


def _cost(board: Board, length: Length, side: int, others: list[Length]) -> float:
    reach = sum(abs(board.box[side, 1 - length.along] - foot[side] * board.scale) for foot in length.feet)
    crowd = sum(other.ends[0] < length.ends[1] and length.ends[0] < other.ends[1] for other in others)
    marks = any(
        abs((each.way / 1j**length.along).imag - (2 * side - 1)) < 0.1 for each in board.drawn.view.cuttings
    )
    return float(reach) + 12 * crowd + 5 * marks + 0.01 * side


def _point(along: int, position: float, level: float) -> complex:
    return complex(level, position) if along else complex(position, level)


def _is_short(ends: Span) -> bool:
    return ends[1] - ends[0] < 2 * ARROW + 1


def _dimension_line(along: int, ends: Span, level: float, reach: Span | None = None) -> Ink:
    """Its arrows point inwards where there is no room between its ends."""
    tail, way = (ARROW + 1.5) * _is_short(ends), 1j**along * (-1 if _is_short(ends) else 1)
    low, high = min(ends[0] - tail, (reach or ends)[0]), max(ends[1] + tail, (reach or ends)[1])
    ink = Ink([[_point(along, low, level), _point(along, high, level)]])
    ink.arrow(_point(along, ends[0], level), -way)
    ink.arrow(_point(along, ends[1], level), way)
    return ink


def _measure(length: Length, feet: list[complex], on_line: complex) -> Measure:
    label = length.label
    return Measure(
        "upright" if length.along else "level",
        (*feet, on_line),
        "\n".join(label.rows),
        label.decimals,
        label.boxed,
    )


def _riser(board: Board, length: Length, ink: Ink, measure: Measure) -> Riser:
    top = ink.lines[0][1]
    board.reserved += [(top, top + _FAR * 1j), *((line[0], line[1]) for line in ink.lines)]
    return Riser(length, ink, measure, top)


def _across_part(board: Board, length: Length, risers: list[Riser]) -> Riser:
    """Where on its surface it is furthest from others, and from the keyways and holes there."""
    scale, view = board.scale, board.drawn.view
    low, high = (each * scale for each in length.feet[0])
    ends = length.ends[0] * scale, length.ends[1] * scale
    xs = low + (high - low) * np.linspace(0.1, 0.9, 17)
    taken = [each.top.real for each in risers] + [low, high]
    taken += [each.start.real * scale + by for each in view.cuttings for by in (0, -5 * each.sight.real)]
    taken += [arc.centre.real * scale for arc in board.drawn.arcs["VISIBLE"]]
    taken += [a.real * scale for a, b in view.centre_lines if abs(a.real - b.real) < 1e-6]
    x = float(xs[np.abs(xs[:, None] - np.array(taken)).min(axis=1).argmax()])
    feet = [complex(x, each) for each in ends]
    return _riser(board, length, _dimension_line(1, ends, x), _measure(length, feet, feet[1]))


class _Lanes:
    """Those of one side. `_taken` holds each stretch along it, with how far out it is filled."""

    def __init__(self, board: Board, along: int, side: int, risers: list[Riser]) -> None:
        self._board, self._along, self._side, self._risers = board, along, side, risers
        self._taken: list[tuple[float, float, float]] = []
        way = 1j ** (1 - along) * (2 * side - 1)
        marked = any(abs(each.way - way) < 0.5 for each in board.drawn.view.cuttings)
        self._first = _FIRST_LANE + 5 * marked

    def fill(self, lengths: list[Length]) -> None:
        scale = self._board.scale
        waiting = sorted(lengths, key=lambda each: each.ends[1] - each.ends[0])
        while waiting:
            lines = [end * scale for each in waiting for end in each.ends]
            if not self._along:
                lines += [
                    r.top.real for r in self._risers if self._side or not _within(r.top.real, self._board)
                ]
            # One whose figure would stand far from it waits until the lines in its way have ended.
            ready = (each for each in waiting if self._along or _stands_near(each, scale, lines))
            waiting.remove(chosen := next(ready, waiting[0]))
            self._add(chosen, lines)

    def _add(self, length: Length, lines: list[float]) -> None:
        board, along, label = self._board, self._along, length.label
        ends = length.ends[0] * board.scale, length.ends[1] * board.scale
        start = _label_start(label, ends, lines)
        inside = ends[0] <= start <= ends[1] - label.width
        rises = along and not (label.is_plain and (inside or label.width < _LONGEST_UPRIGHT))
        reach = ends if rises else (start, start + label.width)
        line = _dimension_line(along, ends, 0.0, reach).lines[0]
        low, high = ((each / 1j**along).real for each in line)
        high = math.inf if rises else high
        # A label stands above its line, which for an upright one is to the left.
        below, above = (0.0, 1.0) if rises else (-label.box[0, 1], label.box[1, 1])
        inner, outer = (below, above) if self._side != along else (above, below)
        filled = [out + _BETWEEN_LANES for a, b, out in self._taken if a < high - 0.01 and low < b - 0.01]
        out, outwards = max([self._first, *filled]) + inner, 2 * self._side - 1
        while True:
            level = float(board.box[self._side, 1 - along] + outwards * out)
            ink, at = _dimension_line(along, ends, level, reach), _point(along, start, level)
            free = rises or board.is_free(boxes_of(grown(label.box, (-0.8, 0)), np.array([at]), 1j**along))[0]
            if (free and board.is_clear(*np.array(ink.lines).T)[0]) or out > 400:
                break
            out += 2
        self._taken.append((low, high, out + max(outer, 1.0)))
        feet = [_point(along, ends[i], length.feet[i][self._side] * board.scale) for i in (0, 1)]
        ink.lines += [[feet[i], _point(along, ends[i], level + outwards * _OVERSHOOT)] for i in (0, 1)]
        measure = _measure(length, feet, _point(along, ends[1], level))
        if rises:
            self._risers.append(_riser(board, length, ink, measure))
        else:
            board.write("ZONES" if length.zone else "DIMENSIONS", ink, measure, label, at, 1j**along)


def _stands_near(length: Length, scale: float, lines: list[float]) -> bool:
    ends = length.ends[0] * scale, length.ends[1] * scale
    start = _label_start(length.label, ends, lines)
    return max(start - ends[1], ends[0] - start - length.label.width) < 2 * ARROW + 2


def _within(x: float, board: Board) -> bool:
    return bool(board.box[0, 0] <= x <= board.box[1, 0])


def _label_start(label: Label, ends: Span, lines: list[float]) -> float:
    """As near to the middle as it can be without standing on one of the `lines`."""
    width, middle = label.width, (ends[0] + ends[1] - label.width) / 2
    tail = 1.0 + ARROW * _is_short(ends)
    starts = [middle, ends[1] + tail, ends[0] - tail - width]
    starts += [each + by for each in lines for by in (1.0, -1.0 - width)]
    kept = [(each - 0.1, each + 0.1) for each in lines]
    kept += [(ends[0] - tail + 0.1, ends[1] + tail - 0.1)] * _is_short(ends)
    starts.sort(key=lambda each: abs(each - middle))
    return next(each for each in starts if not any(a < each + width and each < b for a, b in kept))
