"""The lines of one view, at full size. Points are complex numbers, with the imaginary part upwards."""

import cmath
import math
from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np
import shapely

from geomgen.core.transforms import Array, Points, coordinates
from geomgen.export.drawing.views import polylines
from geomgen.export.part_sheets.survey import SAME, merged

Style = Literal["VISIBLE", "HIDDEN", "THIN", "CENTRE"]
Spans = list[tuple[float, float]]


class Arc(NamedTuple):
    """Anticlockwise, in radians."""

    centre: complex
    radius: float
    start: float = 0.0
    sweep: float = math.tau

    def points(self, sag: float) -> Array:
        count = math.ceil(self.sweep / min(math.sqrt(8 * sag / self.radius), 0.4))
        if count < 2:
            ends = [self.centre + cmath.rect(self.radius, self.start + t) for t in (0, self.sweep)]
            return np.array([(each.real, each.imag) for each in ends])
        angles = self.start + np.arange(count + 1) * (self.sweep / count)
        return coordinates(self.centre + self.radius * np.exp(1j * angles))


class Linework:
    """Lines that lie on each other are kept once, and a hidden line gives way to a visible one."""

    def __init__(self) -> None:
        self._straight: dict[Style, dict[tuple[int, float], Spans]] = defaultdict(lambda: defaultdict(list))
        self._round: dict[Style, dict[tuple[float, ...], Spans]] = defaultdict(lambda: defaultdict(list))
        self._slanted: dict[Style, set[tuple[tuple[float, float], ...]]] = defaultdict(set)
        self.cut = shapely.MultiPolygon()

    def line(self, style: Style, start: complex, end: complex) -> None:
        first, second = (
            (round(each.real, 4), round(each.imag, 4)) for each in (complex(start), complex(end))
        )
        self._add_line(style, first, second)

    def add_lines(self, style: Style, starts: Points, ends: Points) -> None:
        for x0, y0, x1, y1 in np.array([starts.real, starts.imag, ends.real, ends.imag]).round(4).T.tolist():
            self._add_line(style, (x0, y0), (x1, y1))

    def _add_line(self, style: Style, first: tuple[float, float], second: tuple[float, float]) -> None:
        (x0, y0), (x1, y1) = ends = (first, second) if first < second else (second, first)
        if abs(y1 - y0) < 2e-4:
            self._straight[style][0, round(y0 + 1e-5, 3)].append((x0, x1))
        elif abs(x1 - x0) < 2e-4:
            self._straight[style][1, round(x0 + 1e-5, 3)].append((min(y0, y1), max(y0, y1)))
        else:
            self._slanted[style].add(ends)

    def arc(self, style: Style, arc: Arc) -> None:
        start = arc.start % math.tau
        spans = self._round[style][_circle_key(arc.centre, arc.radius)]
        spans.append((start, min(start + arc.sweep, math.tau)))
        if start + arc.sweep > math.tau:
            spans.append((0.0, start + arc.sweep - math.tau))

    def has_circle(self, style: Style, centre: complex, radius: float) -> bool:
        return bool(self._round[style].get(_circle_key(centre, radius)))

    def remove_circle(self, style: Style, centre: complex, radius: float) -> None:
        self._round[style].pop(_circle_key(centre, radius), None)

    def make_thin(self, start: complex, end: complex) -> None:
        """Whatever is visible along a level or upright line."""
        self.line("THIN", start, end)
        for key, spans in self._straight["THIN"].items():
            self._straight["VISIBLE"][key] = _without(self._straight["VISIBLE"][key], spans)

    def lines(self, style: Style) -> list[Array]:
        found = []
        for (along, level), spans in self._straight[style].items():
            covered = self._straight["VISIBLE"].get((along, level), []) if style == "HIDDEN" else []
            for low, high in _without(spans, covered):
                found.append(np.array([(low, level), (high, level)])[:, :: -1 if along else 1])
        slanted = self._slanted[style] - (self._slanted["VISIBLE"] if style == "HIDDEN" else set())
        if slanted:
            joined = shapely.line_merge(shapely.multilinestrings(np.array(sorted(slanted))))
            found += polylines(shapely.get_parts(joined))
        return found

    def arcs(self, style: Style) -> list[Arc]:
        found = []
        for key, spans in self._round[style].items():
            left = _without(spans, self._round["VISIBLE"].get(key, []) if style == "HIDDEN" else [])
            if len(left) > 1 and left[0][0] < SAME and left[-1][1] > math.tau - SAME:
                left = [*left[1:-1], (left[-1][0], left[0][1] + math.tau)]
            found += [Arc(complex(*key[:2]), key[2], low, high - low) for low, high in left]
        return found


def _circle_key(centre: complex, radius: float) -> tuple[float, ...]:
    return round(centre.real + 1e-7, 4), round(centre.imag + 1e-7, 4), round(radius + 1e-7, 4)


def _without(spans: Spans, taken: Spans) -> Spans:
    left = merged(spans)
    for start, end in merged(taken):
        pieces = (each for low, high in left for each in ((low, min(high, start)), (max(low, end), high)))
        left = [(low, high) for low, high in pieces if high - low > 10 * SAME]
    return [(low, high) for low, high in left if high - low > 1e-6]
