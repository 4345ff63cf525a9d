"""The shape into which the generator bends a ring. Points are complex numbers and angles are in radians."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from geomgen.core.profile import Contour, arc, contour, line
from geomgen.core.transforms import Array, Points, coordinates

# Orders of the Bessel series. For any swing that a steel ring survives, the next is below 1e-12.
ORDERS = np.arange(-7, 8)

# The solids follow the wave in true arcs, which stray from it by at most this, in mm.
ARC_ERROR = 2e-4


@dataclass(frozen=True)
class Wave:
    """A neutral line that keeps its length, with a crest on +X.

    The point that lay at `angle` on the round line has its normal at angle + swing · sin(waves · angle).
    Every other fibre of a ring runs parallel to this line, and is named by its radius when round.
    """

    radius: float
    waves: int
    swing: float
    pieces: int = 0  # pairs of arcs that stand for it in a solid; 0 for as many as it needs

    @classmethod
    def deflected(cls, radius: float, waves: int, deflection: float) -> "Wave":
        """The wave whose crests stand `deflection` outside the round line."""
        slope = (waves**2 - 1) / (waves * radius)
        wave = cls(radius, waves, slope * deflection)
        for _ in range(8):
            wave = cls(radius, waves, wave.swing + slope * (deflection - wave.crest))
        return wave

    @property
    def resting(self) -> "Wave":
        """The same ring, round."""
        return Wave(self.radius, self.waves, 0.0)

    def scaled(self, bend: float) -> "Wave":
        """The same ring, bent this many times as far. Its arcs correspond one by one to those of this wave."""
        return self if bend == 1 else _known(self.radius, self.waves, bend * self.swing, self._pieces)

    @property
    def crest(self) -> float:
        """How far the major axis moves out."""
        return float(abs(self.point(0.0, self.radius))) - self.radius

    @property
    def trough(self) -> float:
        """How far the minor axis moves in."""
        return self.radius - float(abs(self.point(math.pi / self.waves, self.radius)))

    def normal(self, angle: ArrayLike) -> Points:
        angle = np.asarray(angle, dtype=float)
        normals: Points = np.exp(1j * (angle + self.swing * np.sin(self.waves * angle)))
        return normals

    def point(self, angle: ArrayLike, radius: ArrayLike) -> Points:
        """On the fibre of a radius, along the normal at an angle of the neutral line."""
        harmonics = 1 + self.waves * ORDERS
        line = np.exp(1j * np.multiply.outer(np.asarray(angle, dtype=float), harmonics)) @ self._terms
        points: Points = line + (np.asarray(radius) - self.radius) * self.normal(angle)
        return points

    def under(self, angle: ArrayLike, neutral: float) -> Array:
        """The angle of this line that lies under a point of a parallel ring, which keeps its own length."""
        found = angle = np.asarray(angle, dtype=float)
        lag = (1 - self.radius / neutral) * self.swing
        for _ in range(5 if lag else 0):
            found = angle - lag * np.sin(self.waves * found)
        return found

    def carried(self, points: ArrayLike, angle: ArrayLike, neutral: float) -> Points:
        """A rigid figure, given on +X, as it rides at each angle of a ring: shape (angles, points)."""
        base = self.under(angle, neutral)[..., None]
        moved: Points = self.point(base, neutral) + (np.asarray(points) - neutral) * self.normal(base)
        return moved

    def angles_of(self, points: Points) -> Array:
        """Where points of a fibre lay when it was round."""
        angles: Array = np.angle(points)
        for _ in range(4):
            angles = angles + (
                (points - self.point(angles, self.radius)) / self.normal(angles)
            ).imag / np.abs(points)
        return angles

    def arcs(self, radius: float) -> Points:
        """A fibre as a smooth chain of arcs (n, 3) from +X. Those of all fibres have the same centres."""
        points, normals = self._joints
        ends, end_normals = np.roll(points, -1), np.roll(normals, -1)
        between = (normals + end_normals) / np.abs(normals + end_normals)
        middles = points + np.abs(ends - points) / np.abs(end_normals - normals) * (between - normals)
        offsets = (radius - self.radius) * np.column_stack([normals, between, end_normals])
        arcs: Points = np.column_stack([points, middles, ends]) + offsets
        return arcs

    @property
    def _pieces(self) -> int:
        # A pair of arcs strays by the rate of change of curvature, times the piece's length cubed, over 324.
        least = math.tau * math.cbrt(self.radius * self.waves**2 * self.swing / (324 * ARC_ERROR))
        return self.pieces or 2 * self.waves * max(math.ceil(least / (2 * self.waves)), 2)

    @cached_property
    def _joints(self) -> tuple[Points, Points]:
        """Two arcs span each piece of the line, and meet where their tangent is parallel to its chord."""
        angles = np.arange(self._pieces) * math.tau / self._pieces
        points, normals = self.point(angles, self.radius), self.normal(angles)
        chords = np.roll(points, -1) - points
        across = -1j * chords / np.abs(chords)
        first, second = np.angle(across / normals) / 2, np.angle(np.roll(normals, -1) / across) / 2
        joints = points + chords * np.exp(-1j * first) * np.sin(second) / np.sin(first + second)
        return np.column_stack([points, joints]).ravel(), np.column_stack([normals, across]).ravel()

    @cached_property
    def _terms(self) -> Array:
        """The tangent is exp(i·swing·sin(waves·angle)) times the round one. Its series integrates term by term."""
        turn = np.linspace(0, math.tau, 32, endpoint=False)
        bessel = np.cos(self.swing * np.sin(turn) - np.outer(ORDERS, turn)).mean(axis=1)
        terms: Array = self.radius * bessel / (1 + self.waves * ORDERS)
        return terms


_known = lru_cache(maxsize=256)(Wave)


def along_arcs(corners: Points, shares: Array) -> Points:
    """Points at shares of the way along arcs that are given as (..., 3): start, a point between, end."""
    start, via, end = corners[..., :1], corners[..., 1:2], corners[..., 2:]
    # The turn from one half's chord to the other's is half the sweep. A straight arc is the limit.
    half = np.angle((end - via) / (via - start))
    chord = shares * np.sinc(shares * half / math.pi) / np.sinc(half / math.pi)
    points: Points = start + (end - start) * chord * np.exp(1j * half * (shares - 1))
    return points


def straight(arcs: Points) -> list[bool]:
    return [abs(cmath.phase((end - via) / (via - start))) < 1e-7 for start, via, end in arcs.tolist()]


def outline(arcs: Points) -> Contour:
    """A closed chain of arcs (n, 3), as an outline to cut."""
    rows = zip(coordinates(arcs), straight(arcs), strict=True)
    return contour(line(*row[::2]) if flat else arc(*row) for row, flat in rows)
