"""The duty of a wave drive's machine: its load from a torque, a power or a pull, and its default load and speed."""

from collections.abc import Iterator
from typing import ClassVar, Generic, TypeVar

from geomgen.core.design import power_faults, torque_of_power
from geomgen.core.digits import round_down, two_digits
from geomgen.core.errors import fault
from geomgen.elements.choices import SolidMachine
from geomgen.mechanisms.wave_drives.common.keys import WaveDriveDesign

USUAL_SPEED = 60.0  # rpm

# The default torque or force is at most this fraction of what the machine can carry.
DEFAULT_LOAD = 0.8

SHORTER_TRAVEL = "Use a shorter travel, of at most {percent} % of this one."

_PULL_MISMATCH = 0.02

D = TypeVar("D", bound=WaveDriveDesign)


class WaveDriveMachine(SolidMachine[D], Generic[D]):
    """A kind gives `pull_key`, the first four members below, and `duty_faults()` among its faults."""

    pull_key: ClassVar[str]  # the design key for the pull

    @property
    def ratio(self) -> float:
        """Input speed over output speed. In a propulsor the fixed wheel counts as the output."""
        raise NotImplementedError

    @property
    def output_arm(self) -> float:
        """The output torque for each newton of pull, in mm."""
        raise NotImplementedError

    def rated_pull(self) -> float:
        """The peak pull that the machine can carry at the design's speed, in N. It must not read the torque."""
        raise NotImplementedError

    def calm_speed(self) -> float:
        """The input speed up to which the inertia of the machine's own parts is no trouble, in rpm."""
        raise NotImplementedError

    def default_speed(self) -> float:
        return min(USUAL_SPEED, max(round_down(self.calm_speed()), 1.0))

    def default_torque(self) -> float:
        design = self.design
        if design.power is not None:
            return torque_of_power(design.power, design.speed, self.ratio)
        pull: float | None = getattr(design, self.pull_key)
        if pull is not None:
            return pull * self.output_arm / 1000
        pull = DEFAULT_LOAD * self.rated_pull() / design.service_factor
        return two_digits(pull * self.output_arm / 1000, round_down)

    def duty_faults(self) -> Iterator[str]:
        """A torque, a power and a pull that disagree. Ask only when the geometry is known to be sound."""
        yield from power_faults(self.design, self.ratio)
        if (pull := getattr(self.design, self.pull_key)) is not None:
            implied = 1000 * self.design.torque / self.output_arm
            if abs(implied - pull) > _PULL_MISMATCH * implied:
                problem = f"the torque or power gives a pull of {implied:.0f} N"
                remedy = f"Give only one of torque, power and {self.pull_key}"
                yield fault(self.pull_key, pull, problem, remedy)
