"""Disc cams with a swinging roller follower. Points are complex numbers, and angles are in radians.

The cam's axis is the origin. The follower's pivot stands still in these coordinates, and the cam turns.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geomgen.core.profile import Contour, contour, moved, spline
from geomgen.core.splines import spline_through
from geomgen.core.transforms import Array, Points, coordinates

# A wall's spline passes through every this-many-th point of the cam's table.
_SPLINE_STRIDE = 6
TABLE_POINTS = 96 * _SPLINE_STRIDE + 1


@dataclass(frozen=True)
class Follower:
    pivot: complex
    arm: complex  # from the pivot to the roller's centre, at no swing

    def centre(self, swing: ArrayLike) -> Points:
        return np.asarray(self.pivot + self.arm * np.exp(1j * np.asarray(swing)))

    def swing_to(self, point: Points | complex, distance: Array | float) -> Array:
        """The swing that puts the arm's end this far from a point, on the side where it is at no swing."""
        towards, length = np.asarray(point) - self.pivot, abs(self.arm)
        reach, at_rest = np.abs(towards), np.angle(self.arm / towards)
        cosine = (reach**2 + length**2 - distance**2) / (2 * reach * length)
        swing: Array = np.copysign(np.arccos(np.clip(cosine, -1, 1)), at_rest) - at_rest
        return swing


@dataclass(frozen=True, eq=False)
class Cam:
    """The cam that gives these `swings` at these `turns`: a table over one lobe, in even steps.

    The swing must be smooth within the lobe; its second derivative may jump from one lobe to the next.
    The walls need a table of TABLE_POINTS.
    """

    follower: Follower
    turns: Array
    swings: Array

    @property
    def lobes(self) -> int:
        return round(math.tau / abs(float(self.turns[-1] - self.turns[0])))

    @cached_property
    def path(self) -> Points:
        """Of the roller's centre, in the cam's own coordinates."""
        return np.asarray(self.follower.centre(self.swings) * np.exp(-1j * self.turns))

    @cached_property
    def normals(self) -> Points:
        """Of the path, outwards."""
        return np.asarray(-1j * self._velocity / np.abs(self._velocity))

    @cached_property
    def curvatures(self) -> Array:
        """Of the path: positive where it is convex."""
        bends = np.diff(self.swings, 2) / (self.turns[1] - self.turns[0]) ** 2
        bends = np.concatenate([[2 * bends[0] - bends[1]], bends, [2 * bends[-1] - bends[-2]]])
        acceleration = 1j * self._velocity + (1j * bends - self._rates * (self._rates - 1)) * self._arms
        return np.asarray((acceleration / self._velocity).imag / np.abs(self._velocity))

    @cached_property
    def least_radius(self) -> float:
        """The path's least radius of curvature, either way. A roller as large as this undercuts a wall."""
        return float(1 / np.abs(self.curvatures).max())

    @cached_property
    def moment_arms(self) -> Array:
        """The anticlockwise moment about the follower's pivot of a unit force along the outward normal."""
        return np.asarray((self._arms.conj() * self.normals).imag)

    @cached_property
    def pressure_angles(self) -> Array:
        """Between the normal and the way in which the roller's centre moves."""
        return np.asarray(np.arccos(np.minimum(np.abs(self.moment_arms) / abs(self.follower.arm), 1)))

    def wall(self, offset: float) -> Contour:
        """The whole outline that lies `offset` outside the path, or inside it when that is negative."""
        lobe = [spline(coordinates(points)) for points in self._wall_pieces(offset)]
        step = math.degrees(self.turns[0] - self.turns[-1])
        return contour(edge for i in range(self.lobes) for edge in moved(lobe, turn=i * step))

    def followed(self, offset: float) -> tuple[Array, Array]:
        """Turns and swings over one lobe, of a roller of radius |offset| that touches the finished `wall`.

        They come from the wall's splines alone, so they hold what the splines miss of the law.
        """
        pieces = []
        for points in self._wall_pieces(offset):
            wall = spline_through(points)
            on_wall, tangents = (wall.at(wall.divided(4), derivative) for derivative in (0, 1))
            outward = -1j * tangents / np.abs(tangents) * np.sign(self.turns[0] - self.turns[-1])
            pieces.append(on_wall - offset * outward)
        centres = np.concatenate([piece[:-1] for piece in pieces] + [pieces[-1][-1:]])
        swings = self.follower.swing_to(0, np.abs(centres))
        return np.unwrap(np.angle(self.follower.centre(swings) / centres)), swings

    @cached_property
    def _rates(self) -> Array:
        return np.asarray(np.gradient(self.swings, self.turns, edge_order=2))

    @cached_property
    def _arms(self) -> Points:
        """From the pivot to the roller's centre, in the cam's own coordinates."""
        return np.asarray(self.follower.arm * np.exp(1j * (self.swings - self.turns)))

    @cached_property
    def _velocity(self) -> Points:
        """Along the path, anticlockwise."""
        return np.asarray(1j * (self.path - self._rates * self._arms))

    def _wall_pieces(self, offset: float) -> list[Points]:
        points = self.path + offset * self.normals
        # A lobe ends exactly where the next begins. A gap of rounding would become an edge too short for the kernel.
        points[-1] = points[0] * np.exp(1j * (self.turns[0] - self.turns[-1]))
        if self.lobes > 1:
            return [points[::_SPLINE_STRIDE]]
        # One edge cannot close on itself, and a whole turn needs more points.
        middle, stride = len(points) // 2, _SPLINE_STRIDE // 3
        return [points[: middle + 1 : stride], points[middle::stride]]
