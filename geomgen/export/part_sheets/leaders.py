"""Leaders and the marks of cutting planes. Each takes the nearest of many places that is free."""

import math
from itertools import pairwise

import numpy as np
import shapely

from geomgen.export.part_sheets.board import Board, boxes_of
from geomgen.export.part_sheets.ink import ARROW, Ink, Measure, width_of
from geomgen.export.part_sheets.linework import Arc
from geomgen.export.part_sheets.requests import Callout, Cutting

_LENGTHS = np.array([8, 12, 17, 23, 30, 38, 47, 57, 70, 85, 105, 130, 165, 210, 280.0])
_TAG_LENGTHS = np.array([1.2, 3, 5, 8, 12, 17, 23, 30, 40, 55, 75, 110.0])
_SLANTS = np.exp(1j * np.radians([90 * quarter + each for quarter in range(4) for each in (20, 45, 60, 75)]))
# What counts against a leader, as millimetres of extra length.
_CROSSING, _GROWTH = 9.0, 0.35
# The cheapest places are tried first, and then ever more at once.
_BATCHES = (0, 48, 200, 600, None)
_LETTER = 4.0


def draw_callout(board: Board, callout: Callout) -> bool:
    """Returns False if every way out is blocked."""
    return _draw(board, callout, bool(callout.radius)) or (
        bool(callout.radius) and _draw(board, callout, False)
    )


def _draw(board: Board, callout: Callout, radial: bool) -> bool:
    label, is_tag = callout.label, callout.kind == "tag"
    points, normals = np.array(callout.tips).T
    if radial:
        which, ways = np.arange(len(points)), normals
    else:
        which, slant = np.nonzero((_SLANTS / normals[:, None]).real > 0.15)
        ways = _SLANTS[slant]
    steps = _TAG_LENGTHS if is_tag else _LENGTHS
    lengths = np.tile(steps, len(ways))
    which, ways = np.repeat(which, len(steps)), np.repeat(ways, len(steps))
    tips = points[which] * board.scale
    knees = tips + ways * lengths
    places = knees - label.width * (ways.real < 0)
    box = label.box
    if is_tag:
        # A number beside its hole needs no line under it.
        box = label.words.box
        places = knees - box[(ways.real < 0) * 1, 0] - 1j * box[(ways.imag < 0) * 1, 1]
    boxes = boxes_of(box, places)
    costs = lengths + _GROWTH * board.growth(boxes) + 25 * (np.minimum(abs(ways.real), abs(ways.imag)) < 0.2)
    order, best, least = costs.argsort(kind="stable"), -1, math.inf
    for start, stop in pairwise(_BATCHES):
        tried = order[start:stop]
        tried = tried[costs[tried] < least]
        if not len(tried):
            break
        tried = tried[board.is_clear(tips[tried], knees[tried])]
        tried = tried[board.is_free(boxes[tried], is_tag)]
        if len(tried):
            total = costs[tried] + _CROSSING * board.crossings(tips[tried], knees[tried]) / (1 + 3 * is_tag)
            if total.min() < least:
                best, least = tried[total.argmin()], total.min()
    if best < 0:
        return False
    tip, knee, at, normal = (
        complex(each) for each in (tips[best], knees[best], places[best], normals[which[best]])
    )
    if is_tag:
        board.draw("NOTES", Ink([[tip, knee]] if lengths[best] > 2 else []) + label.words.moved(at))
        board.take(boxes[best])
        return True
    ink = Ink([[tip, knee], [at, at + label.width]])
    ink.arrow(tip, tip - knee)
    if callout.kind == "diameter" or callout.kind == "radius":
        other = tip - normal * callout.radius * board.scale * (2 if callout.kind == "diameter" else 1)
        measure = Measure(callout.kind, (tip, other), "\n".join(label.rows), label.decimals)
    else:
        measure = Measure("leader", (tip, knee, at + label.width * (knee == at)), "\n".join(label.shown))
    board.write("DIMENSIONS", ink, measure, label, at)
    if label.all_round:
        board.draw("TOLERANCES", Ink([(Arc(knee, 1.5).points(0.02) @ (1, 1j)).tolist()]))
    return True


def draw_cutting(board: Board, cutting: Cutting) -> None:
    """A thick stroke outside the part, an arrow in the direction of sight, and the letter of the section."""
    letter, start, way, sight = cutting
    far = start + way * 4 * np.ptp(board.drawn.box)
    ray = shapely.LineString([(start.real, start.imag), (far.real, far.imag)])
    inside = shapely.get_coordinates(shapely.intersection(ray, board.drawn.hull)) @ (1, 1j)
    edge = max(inside.tolist(), key=lambda each: abs(each - start), default=start) * board.scale
    half = np.array([width_of(letter, _LETTER) / 2, 0.8 * _LETTER])
    tips = np.repeat(edge + way * np.arange(5.5, 2 * np.ptp(board.extent) + 30, 1.5), 3)
    middles = tips + np.tile([-10.0 * sight, 4.2 * way - 3.5 * sight, 3.2 * sight], len(tips) // 3)
    boxes = boxes_of(np.array([-half, half]), middles)
    for first in range(0, len(tips), 45):
        some = slice(first, first + 45)
        # The stroke, and both sides of the arrow.
        starts = tips[some, None] + [-3 * way, -0.5 * way, 0.5 * way]
        ends = starts + np.array([4 * way, -6.5 * sight, -6.5 * sight])
        clear = board.is_clear(starts.ravel(), ends.ravel()).reshape(-1, 3)
        free = board.is_free(boxes[some]) & clear.all(axis=1)
        if free.any():
            break
    best = first + int(free.argmax())
    tip = complex(tips[best])
    board.draw("VISIBLE", Ink([[tip - 3 * way, tip + way]]))
    ink = Ink([[tip - 6.5 * sight, tip - ARROW * sight]])
    ink.arrow(tip, sight)
    ink.centred(letter, complex(middles[best]), _LETTER)
    board.draw("SECTIONS", ink)
    board.take(boxes[best])


def draw_title(board: Board, title: str) -> None:
    """Above the view, as near to it as there is room."""
    half = np.array([width_of(title, _LETTER) / 2 + 1, _LETTER])
    heights = np.arange(board.box[1, 1] + 8, board.extent[1, 1] + 16, 2.0)
    middles = board.box[:, 0].mean() + 1j * heights
    boxes = boxes_of(np.array([-half, (half[0], 1e4)]), middles)
    ink = Ink()
    ink.centred(title, complex(middles[board.is_free(boxes).argmax()]), _LETTER)
    board.draw("SECTIONS", ink)
