"""A closed chain on two equal sprockets a whole number of pitches apart.

The tail sprocket is then the head sprocket moved along the strand: both turn alike, both strands stay exactly
parallel to X, and the loop's length never changes. The head is at the origin and the tail lies on −X.
"""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.transforms import Array, Matrix, Points, coordinates, pose
from geomgen.planar.chain_links import link_bodies, link_poses
from geomgen.planar.sprocket import Sprocket

HEAD = "head"
TAIL = "tail"

_FEWEST_PITCHES = 4
_KEPT_LINKS = 50_000


@dataclass(frozen=True)
class Loop:
    """A chain loop.

    Its `travel` is the sprocket's angle in degrees, counted forwards from a link lying along the strand.
    """

    wheel: Sprocket
    pitches: int  # between the two shafts
    clockwise: bool

    @property
    def links(self) -> int:
        return self.wheel.teeth + 2 * self.pitches

    @property
    def length(self) -> float:
        """The distance between the two shafts."""
        return self.pitches * self.wheel.chain.pitch

    @property
    def key_turn(self) -> float:
        """Where the sprockets' keyways point at no travel: through a tooth, square to the tight strand."""
        return 90.0 if self.clockwise else -90.0

    def joints(self, travel: float) -> Array:
        """Every joint, shape (links, 2), in the order in which the chain runs."""
        passed, _, seats, lowest = self._seats(travel)
        strand = self.wheel.chain.pitch * np.arange(1, self.pitches + 1)
        tail = seats - self.length
        points = np.concatenate(
            [seats[: lowest + 1], seats[lowest] - strand, tail[lowest + 1 :], tail[-1] + strand[:-1]]
        )
        points = np.roll(points, -passed)
        return coordinates(points if self.clockwise else points.conj())

    def _seats(self, travel: float) -> tuple[int, float, Points, int]:
        """The teeth that have passed, the fraction of the next, the head's seats, and the last that holds a joint."""
        teeth = self.wheel.teeth
        tooth = math.tau / teeth
        passed, within = divmod(math.radians(travel), tooth)
        top = (math.pi + tooth) / 2 - within
        seats = self.wheel.pitch_diameter / 2 * np.exp(1j * (top - tooth * np.arange(teeth + 1)))
        return int(passed), within / tooth, seats.astype(complex), round((top + math.pi / 2) / tooth)

    def poses(self, travel: float) -> dict[str, Matrix]:
        """The poses of the bodies `HEAD` and `TAIL`, both modelled about the origin, and of every link."""
        turn = -travel if self.clockwise else travel
        # One tooth later, each link lies where the next one lay.
        passed, within = divmod(travel, 360 / self.wheel.teeth)
        links, first = self._links_at(round(within, 11)), int(passed) % self.links
        moved_on = zip(link_bodies(self.links), links[first:] + links[:first], strict=True)
        return {HEAD: pose(turn=turn), TAIL: pose(-self.length, turn=turn), **dict(moved_on)}

    @cached_property
    def _links_at(self) -> Callable[[float], list[Matrix]]:
        return lru_cache(_KEPT_LINKS // self.links)(lambda at: list(link_poses(self.joints(at)).values()))

    def motion(self, poses: Callable[[float], Mapping[str, Matrix]], per_tooth: float, step: float) -> Motion:
        """The motion of a machine whose input turns `per_tooth` degrees for each tooth of the sprocket."""
        # Inner and outer links take turns. A cranked link has no like, so it must go all the way round.
        if self.links % 2:
            advice = "Use an even number of sprocket teeth, which needs no cranked link."
            return Motion(poses, per_tooth * self.links, step=step, to_shorten=advice)
        return Motion(poses, per_tooth * self.links, 2 * per_tooth, step)


def shortest_loop(wheel: Sprocket, least_length: float, clockwise: bool) -> Loop:
    """The shortest loop. Its shafts are at least `least_length` apart, with a few straight links between them."""
    pitch = wheel.chain.pitch
    pitches = math.ceil(max(least_length, 2 * wheel.swept_radius + pitch / 2) / pitch)
    return Loop(wheel, max(pitches, _FEWEST_PITCHES), clockwise)


@dataclass(frozen=True)
class ShortRun(Loop):
    """A short loop with no tail sprocket.

    The tight strand runs as the conveyor's does, and a loose bend closes the chain.
    """

    free_links: int | None = None

    @property
    def links(self) -> int:
        return super().links + self.wheel.teeth % 2

    def joints(self, travel: float) -> Array:
        teeth, pitch, radius = self.wheel.teeth, self.wheel.chain.pitch, self.wheel.pitch_diameter / 2
        passed, within, seats, lowest = self._seats(travel)
        # The free joints are counted backwards, from the pulling one to the last that is seated.
        counts, free = np.arange(self.links - lowest + 1), self.free_links or 0
        lift = seats[0].imag - radius * math.cos(math.pi / teeth) if free else 0.0
        slope = cmath.rect(pitch, math.asin(lift / (free * pitch))) if free else pitch
        tight = seats[0] - np.minimum(counts, free) * slope - np.maximum(counts - free, 0) * pitch
        slack = seats[lowest] - counts[::-1] * pitch

        # In pitches from the middle of the bend, which is first laid on a half circle.
        along = counts + 0.5 - within - (self.links - teeth / 2) / 2
        bent = np.clip(along, -teeth / 4, teeth / 4)
        bend = pitch * (np.abs(along - bent) - (self.links - teeth) / 2)
        bend = bend - teeth * pitch / math.tau * np.exp(1j * math.tau * bent / teeth)
        looseness = np.clip(teeth / 4 + 1 - np.abs(along), 0, 1)
        guess = (1 - looseness) * np.where(along < 0, tight, slack) + looseness * bend
        points = np.concatenate([seats[: lowest + 1], _linked(guess, looseness, pitch)[-2:0:-1]])
        points = np.roll(points, -passed)
        return coordinates(points if self.clockwise else points.conj())

    def poses(self, travel: float) -> dict[str, Matrix]:
        return {body: place for body, place in super().poses(travel).items() if body != TAIL}


def _linked(points: Points, looseness: Array, pitch: float) -> Points:
    """The loose points moved as little as will put each a pitch from the next, by Newton's method."""
    for _ in range(20):
        links = np.diff(points)
        errors = np.abs(links) - pitch
        if np.abs(errors).max() < 1e-10 * pitch:
            break
        slopes = (links / np.abs(links))[:, None] * np.diff(np.eye(len(points)), axis=0)
        moves = looseness[:, None] * slopes.T
        points = points - moves @ np.linalg.solve(
            (slopes.conj() @ moves).real + 1e-12 * np.eye(len(links)), errors
        )
    return points


def short_run(wheel: Sprocket, clockwise: bool, free_links: int | None) -> ShortRun:
    """A loop that is long enough to show the chain on its rail."""
    pitches = shortest_loop(wheel, ((free_links or 0) + 3) * wheel.chain.pitch, clockwise).pitches
    return ShortRun(wheel, pitches, clockwise, free_links)
