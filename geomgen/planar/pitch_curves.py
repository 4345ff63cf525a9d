"""Pitch curves of gears, round or not. Points are complex numbers, and angles are in radians."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geomgen.core.transforms import Array, Points


@dataclass(frozen=True, eq=False)
class PitchCurve:
    """A closed curve of `lobes` equal lobes, as a fine table over the first, which starts on +X.

    It runs anticlockwise about the gear's axis at the origin. `curvatures` is positive where it is convex.
    """

    lobes: int
    lengths: Array  # along the curve, from 0 to one lobe's length
    points: Points
    headings: Array
    curvatures: Array

    @property
    def lobe_length(self) -> float:
        return float(self.lengths[-1])

    @property
    def radii(self) -> Array:
        return np.abs(self.points)

    def at(self, length: ArrayLike) -> tuple[Points, Points, Array]:
        """The point, unit tangent and curvature at any lengths along the curve."""
        lobe, within = np.divmod(length, self.lobe_length)
        turn = lobe * math.tau / self.lobes
        point = np.interp(within, self.lengths, self.points) * np.exp(1j * turn)
        tangent = np.exp(1j * (np.interp(within, self.lengths, self.headings) + turn))
        return point, tangent, np.interp(within, self.lengths, self.curvatures)

    def height_of(self, points: Points, near: Array) -> Array:
        """How far points lie outside the curve, given lengths along it that are near their feet."""
        for _ in range(4):
            foot, tangent, curvature = self.at(near)
            local = (points - foot) / tangent
            near = near + local.real / np.maximum(1 - curvature * local.imag, 0.5)
        return -local.imag

    def scaled(self, factor: float) -> "PitchCurve":
        return PitchCurve(
            self.lobes, self.lengths * factor, self.points * factor, self.headings, self.curvatures / factor
        )


def pitch_circle(radius: float, teeth: int) -> PitchCurve:
    """A round gear's pitch curve, with a lobe for each tooth."""
    angles = np.linspace(0, math.tau / teeth, 513)
    points = radius * np.exp(1j * angles)
    return PitchCurve(teeth, radius * angles, points, angles + math.pi / 2, np.full(angles.shape, 1 / radius))


def rolling_pair(
    angles: Array, turned: Array, ratios: tuple[Array, Array, Array], lobes: int
) -> tuple[PitchCurve, PitchCurve]:
    """A pinion and a wheel of `lobes` lobes that roll on each other with their axes one unit apart.

    At each of the pinion's `angles`, over one turn, the wheel has `turned` so far. `ratios` is the wheel's
    speed over the pinion's, with its first and second derivatives by the pinion's angle. Equal lengths along
    the two curves meet. External gears turn opposite ways, so mirror one unless it is symmetric.
    """
    ratio, slope, bend = ratios
    radius = ratio / (1 + ratio)
    rise = slope / (1 + ratio) ** 2
    rise_rate = bend / (1 + ratio) ** 2 - 2 * slope**2 / (1 + ratio) ** 3
    pace = np.hypot(radius, rise)
    lengths = np.append(0, np.cumsum((pace[1:] + pace[:-1]) / 2 * np.diff(angles)))
    # The angle between a radius and the normal, which is the same on both curves but for its sign.
    lean = np.arctan2(rise, radius)
    lean_rate = (rise_rate * radius - rise**2) / pace**2
    return (
        PitchCurve(
            1, lengths, radius * np.exp(1j * angles), angles + math.pi / 2 - lean, (1 - lean_rate) / pace
        ),
        PitchCurve(
            lobes,
            lengths,
            (1 - radius) * np.exp(1j * turned),
            turned + math.pi / 2 + lean,
            (ratio + lean_rate) / pace,
        ),
    )
