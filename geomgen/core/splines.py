"""The cubic through given points. It is made here because importing scipy costs more than all of a gear's flanks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.core.transforms import Array, Points


@dataclass(frozen=True, eq=False)
class Spline:
    """Not-a-knot interpolation by chord length. Three points give a parabola, and two a line."""

    stations: Array  # the parameter at each of the points
    terms: Points  # of each span, shape (4, spans): the factors of the powers of the distance from its start

    def at(self, parameters: Array, derivative: int = 0) -> Points:
        """Its points, or their first or second derivatives."""
        spans = self.stations[1:-1].searchsorted(parameters, side="right")
        along, (a, b, c, d) = parameters - self.stations[spans], self.terms.take(spans, axis=1)
        if derivative == 2:
            return np.asarray(2 * c + 6 * d * along)
        if derivative == 1:
            return np.asarray(b + along * (2 * c + 3 * d * along))
        return np.asarray(a + along * (b + along * (c + d * along)))

    def divided(self, pieces: int) -> Array:
        """The parameters that divide each span evenly."""
        count = len(self.stations)
        return np.interp(np.arange((count - 1) * pieces + 1) / pieces, np.arange(count), self.stations)

    @property
    def degree(self) -> int:
        return min(3, len(self.stations) - 1)

    @cached_property
    def knots(self) -> Array:
        """Those of its B-spline, each once. The second point and the last but one are none."""
        return np.concatenate([self.stations[:1], self.stations[2:-2], self.stations[-1:]])

    @property
    def controls(self) -> list[complex]:
        """The control points of its B-spline: each is the curve's blossom at the knots next to it."""
        knots, terms = self.knots.tolist(), self.terms.T.tolist()
        (first, slope, _, _), (a, b, c, d) = terms[0], terms[-1]
        along = float(self.stations[-1] - self.stations[-2])
        last = a + along * (b + along * (c + d * along))
        if self.degree < 3:
            return [first, *[first + slope * knots[1] / 2] * (self.degree - 1), last]
        inner = [
            a + b * (before + after - 2 * knot) / 3 + c * (before - knot) * (after - knot) / 3
            for before, knot, after, (a, b, c, _) in zip(knots, knots[1:], knots[2:], terms[2:], strict=False)
        ]
        leaving = (b + along * (2 * c + 3 * d * along)) * (knots[-1] - knots[-2])
        return [first, first + slope * knots[1] / 3, *inner, last - leaving / 3, last]


def spline_through(points: Points) -> Spline:
    steps = points[1:] - points[:-1]
    lengths = np.abs(steps)
    chords = steps / lengths
    slopes = np.array(_slopes(lengths.tolist(), chords.tolist()))
    excess = (slopes[:-1] + slopes[1:] - 2 * chords) / lengths
    terms = [points[:-1], slopes[:-1], (chords - slopes[:-1]) / lengths - excess, excess / lengths]
    return Spline(np.concatenate([[0.0], lengths.cumsum()]), np.array(terms))


def _slopes(lengths: list[float], chords: list[complex]) -> list[complex]:
    """The derivative at each point, from the length and the direction of each chord."""
    if len(chords) < 3:
        bend = (chords[-1] - chords[0]) / sum(lengths)
        ends = [chord + bend * length for chord, length in zip(chords, lengths, strict=True)]
        return [chords[0] - bend * lengths[0], *ends]

    def end(last: int, inner: int) -> complex:
        a, b = lengths[last], lengths[inner]
        return ((3 * a + 2 * b) * b * chords[last] + a * a * chords[inner]) / (a + b)

    # A row has the factors of the slopes before, at and after a point, and then their sum.
    spans = zip(lengths, lengths[1:], chords, chords[1:], strict=False)
    rows = [
        (0.0, lengths[1], lengths[0] + lengths[1], end(0, 1)),
        *((b, 2 * (a + b), a, 3 * (b * first + a * second)) for a, b, first, second in spans),
        (lengths[-1] + lengths[-2], lengths[-2], 0.0, end(-1, -2)),
    ]
    reduced = [(0.0, 0j)]
    for before, own, after, total in rows:
        pivot = own - before * reduced[-1][0]
        reduced.append((after / pivot, (total - before * reduced[-1][1]) / pivot))
    slopes = [0j]
    for after, total in reduced[:0:-1]:
        slopes.append(total - after * slopes[-1])
    return slopes[:0:-1]
