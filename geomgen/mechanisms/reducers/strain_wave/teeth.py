"""The flexspline's tooth, and the gap that its motion cuts in the circular spline.

A tooth and a gap are each given by the flank on their anticlockwise side, with their middle on +X. A flank is
a chain of arcs, an array (n, 3) of start, middle and end, that runs outward.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geomgen.core.transforms import Array, Points
from geomgen.mechanisms.reducers.common.wave.line import Wave, along_arcs

# In modules. The teeth are short so that they pass each other at the minor axis.
ADDENDUM = 0.65
DEDENDUM = 1.05
CIRCULAR_ADDENDUM = 0.6
TIP_CLEARANCE = 0.25
# The circular spline's tips are eased, so that a tooth under load enters without striking a corner.
TIP_RELIEF = 0.05
RELIEF_DEPTH = 0.4

# A round root would gather the bending of a wall thinner than this in one place. Such a wall gets slender teeth,
# with this much less on each flank, and roots that are flat between two fillets.
THIN_WALL = 1.5
_SLENDER = 0.2
_ROOT_FILLET = 0.45
# The most by which the band's end may stand out past its middle. Its roots then still clear the circular spline.
# The sides of a round root meet its tips sooner.
MOST_CONING, _MOST_CONING_OF_ROUND_ROOTS = 0.4, 0.25

_LEAST_TIP = 0.05  # half of a relieved tooth's tip
_RELIEVED_WITHIN = 0.0005  # mm
_RELIEF_STEPS = 12
_TIP_ANGLES = math.radians(15), math.radians(43)
_POSES = 361
_LEVELS = 81
_CORNER = 4


class Relief(NamedTuple):
    """What is taken off a tooth at one end of the band, in mm."""

    lower: float = 0.0  # off its tip
    thinner: float = 0.0  # off each flank


_WHOLE = Relief()


@dataclass(frozen=True, eq=False)
class Tooth:
    """One of `count` rigid teeth on a ring. The root is one arc, through `root` on the middle of the space."""

    count: int
    flank: Points
    root: float

    @property
    def tip(self) -> float:
        return float(abs(self.flank[-1, -1]))

    @property
    def corners(self) -> Points:
        """The arcs of the whole tooth, anticlockwise from one root to the next."""
        tip = self.flank[-1, -1]
        return np.vstack([self.flank.conj(), [[tip.conjugate(), tip.real, tip]], self.flank[::-1, ::-1]])

    def ring(self, wave: Wave, neutral: float, lead: float) -> Points:
        """The arcs (count, n, 3) of all teeth, each with its root, when the crest is `lead` ahead of tooth 0."""
        angles = np.arange(self.count) * math.tau / self.count - lead
        teeth = wave.carried(self.corners.ravel(), angles, neutral).reshape(self.count, -1, 3)
        bottoms = wave.carried([self.root], angles + math.pi / self.count, neutral)[:, 0]
        roots = np.column_stack([teeth[:, -1, -1], bottoms, np.roll(teeth[:, 0, 0], -1)])
        return np.concatenate([teeth, roots[:, None]], axis=1)


def flank_angles(module: float, waves: int, deflection: float) -> tuple[float, float]:
    """The flank's slope at the pitch circle and at the tip, where it is that of the path on which a tooth enters."""
    phase = math.acos(1 - (ADDENDUM + CIRCULAR_ADDENDUM) * module / deflection)
    tip = min(max(math.atan(math.tan(phase / 2) / waves), _TIP_ANGLES[0]), _TIP_ANGLES[1])
    return tip / 3, tip


def arc_tooth(
    count: int,
    module: float,
    root: float,
    angles: tuple[float, float],
    fillet: float | None = None,
    relief: Relief = _WHOLE,
) -> Tooth:
    """A convex arc above the pitch circle, and a straight flank below it.

    The root is fully round, or else flat between two fillets of the radius `fillet`.
    """
    low, high = angles
    pitch = root + DEDENDUM * module
    pitch_point = cmath.rect(pitch, math.pi / (2 * count) - relief.thinner / pitch)
    rise = pitch + ADDENDUM * module - pitch_point.real
    radius = rise / (math.sin(high) - math.sin(low))
    high = math.asin(math.sin(high) - relief.lower / radius)
    outward = [1j * cmath.rect(1, -angle) for angle in (low, (low + high) / 2, high)]
    addendum = [pitch_point + radius * (normal - outward[0]) for normal in outward]

    def height(point: complex) -> float:
        return ((point - pitch_point) * outward[0].conjugate()).real

    if fillet is None:
        space = cmath.rect(1, math.pi / count)
        round_ = height(root * space) / (1 - (space * outward[0].conjugate()).real)
        foot, below = (root + round_) * space - round_ * outward[0], []
    else:
        down = -cmath.rect(1, math.asin((fillet - height(0)) / (root + fillet)) - low)
        centre, between = -(root + fillet) * down, down - outward[0]
        foot = centre - fillet * outward[0]
        below = [[centre + fillet * down, centre + fillet * between / abs(between), foot]]
    return Tooth(count, np.array([*below, [foot, (foot + pitch_point) / 2, pitch_point], addendum]), root)


@dataclass(frozen=True, eq=False)
class Travel:
    """A tooth's flank as the circular spline sees it, from one minor axis through the crest to the next."""

    tooth: Tooth
    wave: Wave
    neutral: float
    circular_teeth: int

    @cached_property
    def angles(self) -> Array:
        """The angles of the tooth from the crest, along its ring."""
        return np.linspace(-1, 1, _POSES) * math.pi / self.wave.waves

    def seen(self, points: Points, angles: Array) -> Points:
        """Points of the tooth at each angle, with the gap that it enters on +X."""
        behind = np.exp(-1j * angles * self.tooth.count / self.circular_teeth)
        return self.wave.carried(points, angles, self.neutral) * behind[:, None]

    @cached_property
    def flank(self) -> Points:
        """With the side of the root, which the tips of the circular spline pass closely."""
        if len(self.tooth.flank) > 2:
            return _chain(self.tooth.flank, 40)[6:]
        foot, space = self.tooth.flank[0, 0], cmath.rect(1, math.pi / self.tooth.count)
        root = np.array([foot, self.tooth.root * space, foot.conjugate() * space**2])
        return np.append(
            along_arcs(root, np.linspace(0.45, 0, 30, endpoint=False)), _chain(self.tooth.flank, 40)
        )

    @cached_property
    def flanks(self) -> Points:
        return self.seen(self.flank, self.angles)

    def reach(self, radii: Array) -> Array:
        """The polar angle of the flank at each pose and radius, or -inf where it does not reach."""
        poses = zip(np.abs(self.flanks), np.angle(self.flanks), strict=True)
        return np.array([np.interp(radii, radius, angle, right=-np.inf) for radius, angle in poses])


@dataclass(frozen=True, eq=False)
class Gap:
    """One of `count` gaps of a circular spline. Its bottom is one arc, through `bottom` on +X."""

    count: int
    flank: Points
    bottom: float

    @property
    def tip(self) -> float:
        return float(abs(self.flank[0, 0]))

    @property
    def tip_thickness(self) -> float:
        """The tip thickness of the tooth between two gaps."""
        return 2 * self.tip * (math.pi / self.count - cmath.phase(self.flank[0, 0]))

    @property
    def corners(self) -> Points:
        """The arcs of the gap and of the tip that follows it, anticlockwise."""
        entry, end = self.flank[0, 0], self.flank[-1, -1]
        half_pitch = cmath.rect(1, math.pi / self.count)
        bottom = [end.conjugate(), self.bottom, end]
        tip = [entry, self.tip * half_pitch, entry.conjugate() * half_pitch**2]
        return np.vstack([self.flank.conj(), [bottom], self.flank[::-1, ::-1], [tip]])

    def ring(self) -> Points:
        """The arcs (n, 3) of all gaps."""
        turns = np.exp(1j * math.tau * np.arange(self.count) / self.count)
        return np.multiply.outer(turns, self.corners).reshape(-1, 3)

    def turned(self, angle: float) -> "Gap":
        """Wider by this angle on each side."""
        return Gap(self.count, self.flank * cmath.rect(1, angle), self.bottom)


@dataclass(frozen=True, eq=False)
class Approach:
    """At each angle of a travel: the turn that would bring the flanks together, and where they would touch."""

    play: Array  # radians; infinite where the tooth is out of its gap
    point: Points  # on the tooth
    slope: Array  # of the flanks there, from the radius


def approach(travel: Travel, gap: Gap) -> Approach:
    """Measured between the finished flanks, from points of each to the other."""
    wall = _chain(gap.flank, 60)
    radii = np.abs(travel.flanks)
    play = np.interp(radii, np.abs(wall), np.angle(wall), left=np.inf) - np.angle(travel.flanks)
    nearest, poses = play.argmin(axis=1), np.arange(len(play))
    corner = np.angle(wall[0]) - travel.reach(np.abs(wall[:1]))[:, 0]
    along = np.gradient(travel.flanks, axis=1)[poses, nearest] / travel.flanks[poses, nearest]
    return Approach(np.minimum(play[poses, nearest], corner), travel.flank[nearest], np.abs(np.angle(along)))


def generated_gap(travel: Travel, module: float, backlash: float) -> Gap:
    """Three arcs that follow the envelope of the travel, opened until the nearest pose leaves half the backlash."""
    pitch = travel.tooth.root + DEDENDUM * module + travel.wave.crest
    tip, top = pitch - CIRCULAR_ADDENDUM * module, float(np.abs(travel.flanks).max())
    radii = np.linspace(tip, top - 1e-9 * top, _LEVELS)
    relief = TIP_RELIEF * module * np.clip(1 - (radii - tip) / (RELIEF_DEPTH * module), 0, 1) ** 2
    envelope = travel.reach(radii).max(axis=0)
    # The tip's corner rounds off the top of the envelope. The flank runs straight on instead.
    envelope[-_CORNER:] = envelope[-_CORNER - 1] + np.arange(1, _CORNER + 1) * np.diff(envelope)[-_CORNER - 1]
    flank = _fitted_arcs(radii, envelope + relief / radii)
    gap = Gap(travel.circular_teeth, flank, top + TIP_CLEARANCE * module)
    return gap.turned(backlash / (2 * pitch) - float(approach(travel, gap).play.min()))


@dataclass(frozen=True, eq=False)
class Meshing:
    """A flexspline's teeth with those of its circular spline."""

    travel: Travel
    gap: Gap

    @property
    def tooth(self) -> Tooth:
        return self.travel.tooth

    @cached_property
    def approach(self) -> Approach:
        return approach(self.travel, self.gap)

    @cached_property
    def sliding(self) -> Array:
        """How far the touching point slides, in mm for each radian that the wave moves along the flexspline."""
        step, angles = 1e-5, self.travel.angles
        ahead, behind = (
            self.travel.seen(self.approach.point[:, None], angles + shift) for shift in (step, -step)
        )
        speeds: Array = np.abs(ahead - behind)[:, 0] / (2 * step)
        return speeds


def conjugate(
    count: int, circular_teeth: int, module: float, wave: Wave, bore: float, wall: float, backlash: float
) -> Meshing:
    """For a ring whose inner radius is `bore`."""
    travel = Travel(_tooth_on(count, module, wave, bore, wall), wave, bore + wall / 2, circular_teeth)
    return Meshing(travel, generated_gap(travel, module, backlash))


def relieved(meshing: Meshing, wave: Wave, module: float) -> tuple[Tooth, Relief]:
    """The tooth at an end of the band, where the cup bends to `wave`. It comes no nearer to its gap than the middle."""
    travel, tooth = meshing.travel, meshing.tooth
    wall = 2 * (tooth.root - travel.neutral)
    relief = Relief(lower=min(max(wave.crest - travel.wave.crest, 0.0), MOST_CONING * module))

    def shaped(relief: Relief) -> Tooth:
        return _tooth_on(tooth.count, module, travel.wave, tooth.root - wall, wall, relief)

    end = shaped(relief)
    # Relief moves the nearest point, to where the root is wider or the flank slopes more. So it takes several steps.
    for _ in range(_RELIEF_STEPS):
        play = approach(replace(travel, tooth=end, wave=wave), meshing.gap).play.min()
        if (lacking := float(meshing.approach.play.min() - play) * meshing.gap.tip) < _RELIEVED_WITHIN:
            break
        spare = max(float(end.flank[-1, -1].imag) - _LEAST_TIP * module, 0.0)
        # A tip that is too narrow to be thinned is lowered.
        lower = min(relief.lower + max(lacking - spare, 0.0), MOST_CONING * module)
        relief = Relief(lower, relief.thinner + min(lacking, spare))
        end = shaped(relief)
    return end, relief


def _tooth_on(
    count: int, module: float, wave: Wave, bore: float, wall: float, relief: Relief = _WHOLE
) -> Tooth:
    angles = flank_angles(module, wave.waves, wave.crest)
    if not has_flat_roots(wall, module):
        return arc_tooth(count, module, bore + wall, angles, relief=relief)
    # The root is equally wide whatever the slope of the flank.
    slender = (_SLENDER + (DEDENDUM - _ROOT_FILLET / 2) * (angles[0] - _TIP_ANGLES[0] / 3)) * module
    relief = relief._replace(thinner=relief.thinner + slender)
    return arc_tooth(count, module, bore + wall, angles, _ROOT_FILLET * module, relief)


def has_flat_roots(wall: float, module: float) -> bool:
    return wall < (THIN_WALL - 1e-6) * module


def most_coning(wall: float, module: float) -> float:
    """In modules."""
    return MOST_CONING if has_flat_roots(wall, module) else _MOST_CONING_OF_ROUND_ROOTS


def _chain(flank: Points, pieces: int) -> Points:
    return np.append(along_arcs(flank, np.arange(pieces) / pieces).ravel(), flank[-1, -1])


def _fitted_arcs(radii: Array, angles: Array) -> Points:
    """The chain of three arcs through these points that strays least from the rest of them."""
    points = radii * np.exp(1j * angles)
    last = len(points) - 1
    joints = range(0, last + 1, 4)

    def through(spans: Sequence[tuple[int, int]]) -> Points:
        return np.take(points, [(first, (first + end) // 2, end) for first, end in spans])

    spans = [(first, end) for first in joints for end in joints if end - first >= 8]
    curves = along_arcs(through(spans), np.linspace(0, 1, 25))
    strays = {
        (first, end): np.abs(np.interp(radii, radius, angle) - angles)[first : end + 1].max()
        for (first, end), radius, angle in zip(spans, np.abs(curves), np.angle(curves), strict=True)
    }
    splits = [((0, a), (a, b), (b, last)) for a, b in strays if (0, a) in strays and (b, last) in strays]
    best = min(splits, key=lambda spans: sum(strays[span] for span in spans))
    return through(best)
