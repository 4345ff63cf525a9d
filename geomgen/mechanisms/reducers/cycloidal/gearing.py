"""The disc's profile and its contact with the ring pins.

Points are complex numbers in the disc's own frame, which has a valley on +X. A pin's `phase` is its angle
round the ring from the direction of the eccentric, in radians: it sits in a valley at 0 and on a tip at π.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geomgen.core.calculation import Formula
from geomgen.core.digits import round_up
from geomgen.core.splines import spline_through
from geomgen.core.transforms import Array, Points

# The finished spline keeps within this many mm of the true profile.
PROFILE_TOLERANCE = 0.001

# Widths of zones of tolerance, in mm: the position of a pin's hole or groove, and that of the eccentric's seat.
PIN_POSITION, ECCENTRIC_POSITION = 0.02, 0.01


def disc_tolerance(clearance: float) -> float:
    """The zone of a disc's profile, and of its output holes. It is halved where the clearance needs that."""
    return PIN_POSITION if clearance >= PIN_POSITION + ECCENTRIC_POSITION / 2 - 1e-9 else PIN_POSITION / 2


GROOVE_ANGLE = Formula(
    "Angle by which a groove encloses its pin, from the radial line",
    "gamma = acos((D_h**2 - D**2 - d_p**2) / (2 * D * d_p))",
    "°",
)
FORCE_ANGLE = Formula("Maximum angle of a pin's force from the radial line", "gamma_F = asin(K)", "°")

_SPLINE_POINTS = (25, 33, 49, 65, 97, 129)

# Pins may take this fraction of their pitch, which leaves a land between the housing's grooves.
_PITCH_FRACTION = 0.9

# An offset this near the path's radius of curvature leaves the lobe a corner that can still be ground.
_CURVATURE_FRACTION = 0.98


@dataclass(frozen=True)
class Gearing:
    """The numbers that fix the profile, in mm."""

    lobes: int
    radius: float
    pin_radius: float
    eccentricity: float
    clearance: float

    @property
    def pins(self) -> int:
        return self.lobes + 1

    @property
    def shortening(self) -> float:
        """The ring's pitch radius over the pin circle's. At 1 the pins' path has cusps."""
        return self.eccentricity * self.pins / self.radius

    @property
    def offset(self) -> float:
        return self.pin_radius + self.clearance

    @property
    def root_radius(self) -> float:
        return self.radius - self.eccentricity - self.offset

    @property
    def least_path_radius(self) -> float:
        """The least radius of curvature where the pins' path is convex."""
        k, n = self.shortening, self.lobes
        if self.sharpest_at_tip:
            return self.radius * (1 + k) ** 2 / (1 + self.pins * k)
        return self.radius * math.sqrt(27 * (1 - k**2) * n / (n + 2) ** 3)

    @property
    def sharpest_at_tip(self) -> bool:
        return self.shortening <= (self.lobes - 1) / (2 * self.lobes + 1)

    @property
    def undercut_pin(self) -> float:
        """The largest pin's diameter that leaves the lobes whole."""
        return 2 * (_CURVATURE_FRACTION * self.least_path_radius - self.clearance)

    @property
    def crowded_pin(self) -> float:
        """The largest pin's diameter that leaves room for its neighbours."""
        return 2 * _PITCH_FRACTION * self.radius * math.sin(math.pi / self.pins)

    @property
    def housing_bore(self) -> float:
        """The diameter between the grooves: the pin circle, unless the lobes swing out beyond that."""
        gap = max(0.05, min(0.008 * self.radius, self.eccentricity / 4))
        reach = self.root_radius + 3 * self.eccentricity + gap
        return 2 * self.radius if reach <= self.radius else round_up(2 * reach, 0.1)

    @property
    def groove_angle(self) -> float:
        """In degrees. It is 0 where the housing's bore passes outside the pins."""
        circle, pin, bore = 2 * self.radius, 2 * self.pin_radius, self.housing_bore
        return GROOVE_ANGLE(D_h=bore, D=circle, d_p=pin) if bore < circle + pin else 0.0

    def path(self, phase: Array) -> Points:
        """Where a pin's centre is."""
        points: Points = np.exp(1j * phase / self.lobes) * (
            self.radius - self.eccentricity * np.exp(1j * phase)
        )
        return points

    def normal(self, phase: Array) -> Points:
        """The path's outward unit normal."""
        outward = np.exp(1j * phase / self.lobes) * (1 - self.shortening * np.exp(1j * phase))
        unit: Points = outward / np.abs(outward)
        return unit

    def profile(self, phase: Array) -> Points:
        return self.path(phase) - self.offset * self.normal(phase)

    def pitch_distance(self, phase: Array) -> Array:
        """From a pin's centre to the pitch point, through which its force passes."""
        distance: Array = self.radius * np.abs(1 - self.shortening * np.exp(1j * phase))
        return distance

    def lever(self, phase: Array) -> Array:
        """The arm of a pin's force about the disc's centre. It is negative on the idle side."""
        arm: Array = self.eccentricity * self.lobes * self.radius * np.sin(phase) / self.pitch_distance(phase)
        return arm

    def curvature(self, phase: Array) -> Array:
        """The curvature of the profile. It is positive where the profile is convex."""
        k = self.shortening
        bend = 1 + self.pins * k**2 - (self.pins + 1) * k * np.cos(phase)
        of_path = bend * self.radius**2 / self.pitch_distance(phase) ** 3
        of_profile: Array = of_path / (1 - self.offset * of_path)
        return of_profile

    def contact_radius(self, phase: Array) -> Array:
        """The relative radius of a pin and the profile."""
        return 1 / (1 / self.pin_radius + self.curvature(phase))


class Lobe(NamedTuple):
    """The points of the spline from one tip to the next, and the gaps that the spline leaves to the pins."""

    points: Points
    least_gap: float
    greatest_gap: float


@lru_cache(maxsize=256)
def finished_lobe(gearing: Gearing) -> Lobe:
    """The spline with the fewest points that holds the clearance to half of the profile's tolerance."""
    dense = np.linspace(-np.pi, np.pi, 2001)
    lengths = np.abs(np.diff(gearing.profile(dense)))
    turns = np.abs(np.diff(np.unwrap(np.angle(gearing.normal(dense)))))
    effort = np.append(0, np.cumsum(lengths / lengths.sum() + turns / turns.sum()))
    for count in _SPLINE_POINTS:
        points = gearing.profile(np.interp(np.linspace(0, effort[-1], count), effort, dense))
        curve = spline_through(points)
        gaps = gaps_to_pins(gearing, curve.at(curve.divided(4)))
        if np.abs(gaps - gearing.clearance).max() <= PROFILE_TOLERANCE / 2:
            break
    return Lobe(points, float(gaps.min()), float(gaps.max()))


def gaps_to_pins(gearing: Gearing, points: Points) -> Array:
    """How near any pin ever comes to each of these points of the lobe at +X."""
    nearest, reach = np.zeros(len(points)), 1.25 * np.pi
    for samples in (161, 17, 17, 17):
        phases = nearest[:, None] + np.linspace(-reach, reach, samples)
        distances = np.abs(gearing.path(phases if nearest.any() else phases[:1]) - points[:, None])
        nearest = phases[np.arange(len(points)), distances.argmin(axis=1)]
        reach *= 2 / (samples - 1)
    gaps: Array = distances.min(axis=1) - gearing.pin_radius
    return gaps
