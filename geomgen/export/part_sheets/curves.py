"""The lines and arcs of a solid in the coordinates of a view, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Matrix, apply
from geomgen.export.part_sheets.survey import Survey, ranges

NO_EDGE = -1

# A line or an arc in the plane of a view: its base, run, u and v, and its sweep.
Stroke = tuple[complex, complex, complex, complex, float]


@dataclass(frozen=True)
class Curves:
    """Each is `base + run t + u cos(sweep t) + v sin(sweep t)` for t from 0 to 1. `terms` has shape (n, 4, 3)."""

    terms: Array
    sweeps: Array
    edges: Indices

    def __add__(self, other: "Curves") -> "Curves":
        return Curves(
            np.concatenate([self.terms, other.terms]),
            np.concatenate([self.sweeps, other.sweeps]),
            np.concatenate([self.edges, other.edges]),
        )

    def __getitem__(self, which: NDArray[Any]) -> "Curves":
        return Curves(self.terms[which], self.sweeps[which], self.edges[which])

    def at(self, which: Indices, t: Array) -> Array:
        angles = self.sweeps[which] * t
        weights = np.stack([np.ones_like(t), t, np.cos(angles), np.sin(angles)], axis=1)
        points: Array = np.einsum("nk,nkd->nd", weights, self.terms[which])
        return points


def straight(start: complex, end: complex) -> Stroke:
    return start, end - start, 0j, 0j, 0.0


def flat_curves(strokes: Iterable[Stroke], depths: Iterable[float] | None = None) -> Curves:
    """They are no edges of the solid. Each lies at its own z, or else all at z = 0."""
    rows = np.array([*strokes], dtype=complex).reshape(-1, 5)
    terms = np.zeros((len(rows), 4, 3))
    terms[..., 0], terms[..., 1] = rows[:, :4].real, rows[:, :4].imag
    terms[:, 0, 2] = 0.0 if depths is None else [*depths]
    return Curves(terms, rows[:, 4].real, np.full(len(rows), NO_EDGE))


def edge_curves(survey: Survey, view: Matrix) -> Curves:
    """An arc is one curve, and any other edge is one for each chord that is not seen from its end."""
    points, (starts, stops), is_arc = apply(view, survey.points), survey.rows.T, survey.sweeps > 0
    edges, first = ranges(starts, np.where(is_arc, 1, stops - starts - 1))
    terms, on_arc = np.zeros((len(edges), 4, 3)), is_arc[edges]
    terms[:, 0], terms[:, 1] = points[first], points[first + 1] - points[first]
    arcs = survey.arcs_in(view)[is_arc]
    terms[on_arc, 0], terms[on_arc, 1], terms[on_arc, 2:] = arcs[:, 0], 0.0, arcs[:, 1:]
    seen = on_arc | (np.abs(terms[:, 1, 0]) + np.abs(terms[:, 1, 1]) > 1e-6)
    return Curves(terms, survey.sweeps[edges], edges)[seen]
