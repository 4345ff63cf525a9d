"""How the shaft end or bore of a mechanism turns, measured on its motion."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from geomgen.core.model import FRAME, Flex, Instance, Model, Motion, Mount
from geomgen.core.transforms import IDENTITY, Array, Matrix, apply, inverse
from geomgen.mechanisms.layout.axes import angle_about, frame_of

_SAMPLES = 240
_LONGEST_STEP = 60.0  # degrees of input, in which no shaft makes half a turn
_SAME_ANGLE = 1e-7

# A shaft whose speed stays within this fraction of its mean is `steady`.
_RIPPLE = 0.3

# The search for an angle goes on in steps of this many degrees of the shaft, up to this count.
_STRIDE, _MOST_STRIDES = 30.0, 400


class Shaft:
    """Called with the input angle, it gives the mount's angle about its own axis, counting whole turns."""

    def __init__(self, model: Model, mount: Mount) -> None:
        self._mount, self._across = mount, frame_of(mount)[:3, 0]
        self._body = next(each.body for each in model.instances if each.name == mount.instance)
        self._motion = motion = model.motion or Motion(lambda _: {})
        self._back = inverse(self._pose(0.0))
        self._span = motion.span
        step = min(max(motion.step, self._span / _SAMPLES), _LONGEST_STEP)
        self._inputs = np.linspace(0, self._span, max(math.ceil(self._span / step), 12) + 1)
        self._turns = np.unwrap([self._wrapped(angle) for angle in self._inputs], period=360)
        speeds = np.diff(self._turns) / np.diff(self._inputs)
        rate = float(self._turns[-1] / self._span)
        exact = float(Fraction(rate).limit_denominator(100_000))
        self.rate = exact if abs(exact - rate) * self._span < _SAME_ANGLE else rate
        self.fastest = float(np.abs(speeds).max())
        self.stands = self.fastest < 1e-9
        self.linear = bool(np.abs(self._turns - self.rate * self._inputs).max() < _SAME_ANGLE)
        self.steady = bool(np.abs(speeds - self.rate).max() < _RIPPLE * abs(self.rate))
        self.travels = any(np.linalg.norm(self.travel(self._span * share)) > 1e-6 for share in (0.13, 0.37))
        self._sense = float(np.sign(self.rate or speeds[0]))

    def __call__(self, angle: float) -> float:
        if self.linear:
            return self.rate * angle
        spans, rest = divmod(angle, self._span)
        rough = spans * self._turns[-1] + np.interp(rest, self._inputs, self._turns)
        wrapped = self._wrapped(angle)
        return float(wrapped + 360 * round((rough - wrapped) / 360))

    def input_for(self, turn: float) -> float:
        """The input angle at which a `steady` shaft has turned so far."""
        angle = turn / self.rate
        for _ in range(30):
            if abs(error := turn - self(angle)) < 1e-9:
                break
            angle += error / self.rate
        return angle

    def first_input_for(self, turn: float) -> float | None:
        """The same for a shaft that may pulse, or None if it never turns so far."""
        if self.steady or self.stands:
            return self.input_for(turn) if self.steady else None
        from scipy.optimize import brentq

        stride = math.copysign(_STRIDE / self.fastest, turn) * self._sense
        for count in range(1, _MOST_STRIDES):
            if abs(self(count * stride)) >= abs(turn):
                return float(brentq(lambda angle: self(angle) - turn, 0.0, count * stride, xtol=1e-10))
        return None

    def moved_by(self, angle: float) -> Matrix:
        """The transform that moves the mount from its place at input angle 0 to its place at this angle."""
        return self._pose(angle) @ self._back

    def travel(self, angle: float) -> Array:
        """How far the mount has been carried along, as on a propulsor's carriage."""
        return apply(self.moved_by(angle), self._mount.point) - self._mount.point

    def _pose(self, angle: float) -> Matrix:
        return IDENTITY if self._body == FRAME else self._motion.poses(angle)[self._body]

    def _wrapped(self, angle: float) -> float:
        return angle_about(self._mount.axis, self._across, self.moved_by(angle)[:3, :3] @ self._across)


def at_other_angles(model: Model, own_angle: Callable[[float], float]) -> Model:
    """The same mechanism, with its poses and its bending taken at `own_angle(angle)`."""
    own_angle = lru_cache(maxsize=4096)(own_angle)

    def retimed(instance: Instance) -> Instance:
        if not (flex := instance.flex):
            return instance
        bending = Flex(
            lambda angle, tolerance: flex.mesh_at(own_angle(angle), tolerance),
            lambda angle: flex.solid_at(own_angle(angle)),
            lambda angle, tolerance: flex.checked_at(own_angle(angle), tolerance),
        )
        return replace(instance, flex=bending)

    if not (motion := model.motion):
        return model
    return replace(
        model,
        instances=tuple(map(retimed, model.instances)),
        motion=replace(motion, poses=lambda angle: motion.poses(own_angle(angle))),
    )
