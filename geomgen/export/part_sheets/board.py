"""The room round one view. Nothing is drawn until it is known to keep text clear of all other text and lines."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, coordinates
from geomgen.export.drawing.canvas import box_around
from geomgen.export.drawing.section import rings_of
from geomgen.export.part_sheets.ink import Ink, Layer, Mark, Measure
from geomgen.export.part_sheets.labels import Label
from geomgen.export.part_sheets.linework import Style
from geomgen.export.part_sheets.requests import View

# Lettering keeps this far from lines and other lettering, in mm.
_CLEAR = 0.6
# Two labels keep this much further apart, so that they are not read as one.
_APART = 1.2
_OVERSHOOT = 2.0
# How the left, bottom, right and top of a box move as it grows.
_OUTWARDS = np.array([-1.0, -1.0, 1.0, 1.0])
_STYLES: tuple[Style, ...] = ("VISIBLE", "HIDDEN", "THIN", "CENTRE")

Points = NDArray[Any]  # complex


class Drawn:
    """A view's own lines at full size, which are the same at every scale."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.lines = {style: view.work.lines(style) for style in _STYLES}
        self.arcs = {style: view.work.arcs(style) for style in _STYLES}
        size = max((arc.radius for arcs in self.arcs.values() for arc in arcs), default=1.0)
        paths = [
            [*self.lines[each], *(arc.points(size / 2000) for arc in self.arcs[each])] for each in _STYLES
        ]
        solid = np.concatenate(paths[0])
        self.box, self.hull = box_around(solid), shapely.convex_hull(shapely.linestrings(solid))
        every = [path for some in paths for path in some]
        owners = np.repeat(np.arange(len(every)), [len(path) for path in every])
        self.all = shapely.multilinestrings(shapely.linestrings(np.concatenate(every), indices=owners))
        shapely.prepare([self.all, self.hull, view.work.cut])

    def marks(self, scale: float) -> list[Mark]:
        marks = []
        for style in _STYLES:
            lines = [(line @ (scale, scale * 1j)).tolist() for line in self.lines[style]]
            arcs = [
                arc._replace(centre=arc.centre * scale, radius=arc.radius * scale) for arc in self.arcs[style]
            ]
            marks.append(Mark(style, Ink(lines, arcs=arcs)))
        return [Mark("HATCH", Ink([(ring @ (scale, scale * 1j)).tolist() for ring in self._rings])), *marks]

    @cached_property
    def centre_lines(self) -> list[tuple[complex, complex]]:
        ends = np.array([each for each in self.view.centre_lines if each[0] != each[1]], dtype=complex)
        return sorted({(start, end) for start, end in ends.round(3).tolist()}, key=str)

    @cached_property
    def _rings(self) -> list[Array]:
        pieces = [each for each in shapely.get_parts(self.view.work.cut) if each.area > 1e-3]
        return rings_of(shapely.simplify(shapely.MultiPolygon(pieces), 0.01)) if pieces else []


class Board:
    """A `reserved` line is not drawn yet, but lettering keeps off it. `box` is that of the part alone."""

    def __init__(self, drawn: Drawn, scale: float) -> None:
        self.drawn, self.scale, self.box = drawn, scale, drawn.box * scale
        self.marks: list[Mark] = []
        self.reserved: list[tuple[complex, complex]] = []
        self.extent = box_around(shapely.bounds(drawn.all) * scale)
        self._reach = self.extent.ravel() + _CLEAR * _OUTWARDS  # a box beyond this cannot meet the part
        self._segments = np.empty((0, 2), dtype=complex)
        self._labels = np.empty((0, 4))
        ink = Ink()
        for start, end in drawn.centre_lines:
            beyond = _OVERSHOOT * (end - start) / abs(end - start)
            ink.lines.append([start * scale - beyond, end * scale + beyond])
        self.draw("CENTRE", ink)

    def draw(self, layer: Layer, ink: Ink, measure: Measure | None = None) -> None:
        if ink.lines or ink.texts or ink.fills:
            self.marks.append(Mark(layer, ink, measure))
            if added := [each for line in (*ink.lines, *ink.fills) for each in pairwise(line)]:
                self._segments = np.concatenate([self._segments, added])
            low, high = ink.box
            self.extent = np.array([np.minimum(self.extent[0], low), np.maximum(self.extent[1], high)])

    def write(
        self, layer: Layer, ink: Ink, measure: Measure | None, label: Label, at: complex, way: complex = 1
    ) -> None:
        """Draw the lines of a dimension or a leader, with its label."""
        self.draw(layer, ink + label.words.moved(at, way), measure)
        self.draw("TOLERANCES", label.symbols.moved(at, way))
        self.take(boxes_of(label.box, np.array([at]), way)[0])

    def take(self, box: Array) -> None:
        self._labels = np.concatenate([self._labels, box.reshape(1, 4)])

    def is_free(self, boxes: Array, on_part: bool = False) -> NDArray[np.bool_]:
        """Whether lettering may stand in each of some boxes (n, 2, 2)."""
        sides = boxes.reshape(-1, 4) + _CLEAR * _OUTWARDS
        labels = self._label_boxes(0 if on_part else _APART)
        free = np.asarray(~_overlaps(labels.T[..., None], sides.T.copy()).any(axis=0))
        left = np.flatnonzero(free)
        free[left[_crossing(self._lines(), sides[left])[1]]] = False
        left = np.flatnonzero(free & _overlaps(self._reach, sides.T))
        if len(left):
            free[left] = ~self._meets_part(shapely.box(*sides[left].T / self.scale), on_part)
        return free

    def is_clear(self, starts: Points, ends: Points) -> NDArray[np.bool_]:
        """Whether each of some lines misses all lettering."""
        clear = np.ones(len(starts), dtype=bool)
        clear[_crossing(np.array([starts, ends]), self._label_boxes(_CLEAR / 2))[0]] = False
        return clear

    def _lines(self) -> Points:
        """The starts and the ends of all that is drawn or reserved."""
        return (np.concatenate([self._segments, self.reserved]) if self.reserved else self._segments).T

    def _label_boxes(self, margin: float) -> Array:
        return np.asarray(self._labels + margin * _OUTWARDS)

    def _meets_part(self, shapes: NDArray[np.object_], on_part: bool) -> NDArray[np.bool_]:
        area = self.drawn.view.work.cut if on_part else self.drawn.hull
        meets: NDArray[np.bool_] = shapely.intersects(area, shapes)
        meets[~meets] = shapely.intersects(self.drawn.all, shapes[~meets])
        return meets

    def crossings(self, starts: Points, ends: Points) -> NDArray[np.int64]:
        """How many lines of other dimensions each of some lines would cross."""
        a, b = self._lines()
        p, run = starts[:, None], (ends - starts)[:, None]
        one = ((a - p) * run.conj()).imag * ((b - p) * run.conj()).imag < 0
        other = ((p - a) * (b - a).conj()).imag * ((p + run - a) * (b - a).conj()).imag < 0
        return np.asarray((one & other).sum(axis=1))

    def growth(self, boxes: Array) -> Array:
        """By how much each box would reach beyond all that is drawn."""
        room = self.extent
        return np.asarray(
            (np.maximum(room[0] - boxes[:, 0], 0) + np.maximum(boxes[:, 1] - room[1], 0)).sum(axis=1)
        )


def boxes_of(box: Array, places: Points, way: complex = 1) -> Array:
    """A label's box at each of some places: shape (n, 2, 2)."""
    first, second = (way * complex(*corner) for corner in box.tolist())
    xs, ys = sorted((first.real, second.real)), sorted((first.imag, second.imag))
    return coordinates(places[:, None] + [complex(xs[0], ys[0]), complex(xs[1], ys[1])])


def _overlaps(first: Array, second: Array) -> NDArray[np.bool_]:
    """Each holds the left, bottom, right and top of some boxes, along its first axis."""
    return np.asarray(
        (first[0] < second[2]) & (first[1] < second[3]) & (first[2] > second[0]) & (first[3] > second[1])
    )


def _crossing(lines: Points, boxes: Array) -> tuple[Indices, Indices]:
    """The pairs of a line (2, n) and a box (m, 4) that meet. Only those whose boxes overlap are tried."""
    xs, ys, (left, bottom, right, top) = lines.real.copy(), lines.imag.copy(), boxes.T[..., None]
    near = (np.minimum(*xs) <= right) & (np.maximum(*xs) >= left)
    near &= (np.minimum(*ys) <= top) & (np.maximum(*ys) >= bottom)
    box, line = np.divmod(np.flatnonzero(near), near.shape[1] or 1)
    if not len(line):
        return line, box
    (start, end), (low, high) = lines[:, line], boxes[box].view(complex).T
    run, size = end - start, high - low
    aside = np.abs(((low + high - 2 * start) * run.conj()).imag)
    meets = aside <= size.real * np.abs(run.imag) + size.imag * np.abs(run.real)
    return line[meets], box[meets]
