"""Where the bodies and the belt of a wave belt drive are at an input angle in degrees."""

import math
from functools import lru_cache

from geomgen.core.digits import round_up
from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, pose
from geomgen.mechanisms.wave_drives.common.belts.wheels import CLEARANCE
from geomgen.mechanisms.wave_drives.common.machine import SHORTER_TRAVEL
from geomgen.mechanisms.wave_drives.wave_belt.machine import WaveBeltMachine
from geomgen.mechanisms.wave_drives.wave_belt.paths import Loop, State, Track
from geomgen.planar.belt_path import BeltPath

GENERATOR = "generator"
DRIVEN = "driven"
CARRIAGE = "carriage"
TAKE_UP = "take_up"


class Running:
    """What the two layouts share."""

    def __init__(self, machine: WaveBeltMachine) -> None:
        self.machine, self.generator = machine, machine.geometry.generator
        self._states = lru_cache(maxsize=1024)(lambda turned: machine.layout.state(math.radians(turned)))
        self.pulse = 360 / self.generator.rollers
        self.step = min(4.0, self.generator.wave.half_angle / 6)

    def turned(self, angle: float) -> float:
        return angle

    def state(self, angle: float) -> State:
        return self._states(self.turned(angle))

    def drawn(self, angle: float) -> float:
        return self.state(angle).contact.drawn - self.state(0.0).contact.drawn

    def pressed(self, angle: float) -> float:
        """How much shorter the take-up's spring is than at its longest."""
        return self.state(angle).pressed - self.machine.cycle.released

    def path(self, angle: float) -> BeltPath:
        return self.state(angle).path


class Drive(Running):
    def __init__(self, machine: WaveBeltMachine, loop: Loop) -> None:
        super().__init__(machine)
        self.loop = loop

    def poses(self, angle: float) -> dict[str, Matrix]:
        return {
            GENERATOR: pose(turn=angle),
            DRIVEN: pose(self.loop.distance, turn=math.degrees(self.drawn(angle) / self.loop.driven_radius)),
            TAKE_UP: pose(y=-self.pressed(angle)),
        }

    @property
    def motion(self) -> Motion:
        turns = (
            math.tau * self.loop.driven_radius / (self.generator.rollers * self.generator.wave.spare_length)
        )
        return Motion(self.poses, 360.0 * math.ceil(turns), self.pulse, self.step)


class Propulsor(Running):
    """The carriage starts half way up. The rail is finite, so past either end of the travel the input reverses."""

    def __init__(self, machine: WaveBeltMachine, track: Track) -> None:
        super().__init__(machine)
        self.track, geometry = track, machine.geometry
        self.limits = [self._angle_at(side * machine.travel / 2) for side in (-1, 1)]
        self.half_height = round_up(
            max(
                geometry.sweep,
                track.idler_height + geometry.idler.reach,
                geometry.guide_height + geometry.guide.reach,
            )
            + geometry.thread.diameter
        )
        # The y of the belt's upper end. Its lower end is as far below, when the take-up's spring is at its shortest.
        self.anchor = round_up(self.half_height + machine.travel / 2 + 2 * CLEARANCE + machine.clamp.length)
        self.lower_end = -self.anchor - round_up(machine.cycle.stroke)

    def turned(self, angle: float) -> float:
        low, high = self.limits
        if low <= angle <= high:
            return angle
        return high - abs((angle - low) % (2 * (high - low)) - (high - low))

    def path(self, angle: float) -> BeltPath:
        """Seen from the carriage."""
        height, turned = self.drawn(angle), math.radians(self.turned(angle))
        return self.track.path(turned, self.anchor - height, self.lower_end + self.pressed(angle) - height)[0]

    def poses(self, angle: float) -> dict[str, Matrix]:
        height = self.drawn(angle)
        return {
            CARRIAGE: pose(y=height),
            GENERATOR: pose(y=height, turn=self.turned(angle)),
            TAKE_UP: pose(y=self.pressed(angle)),
        }

    @property
    def motion(self) -> Motion:
        return Motion(
            self.poses, 2 * (self.limits[1] - self.limits[0]), step=self.step, to_shorten=SHORTER_TRAVEL
        )

    def _angle_at(self, height: float) -> float:
        """Find the input angle by bisection, since the carriage never falls while the input advances."""
        pulses, datum = height / self.generator.wave.spare_length, self._states(0.0).contact.drawn
        low, high = self.pulse * (math.floor(pulses) - 1), self.pulse * (math.ceil(pulses) + 1)
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._states(middle).contact.drawn - datum < height else (low, middle)
            )
        return low


def running_of(machine: WaveBeltMachine) -> Drive | Propulsor:
    layout = machine.layout
    return Drive(machine, layout) if isinstance(layout, Loop) else Propulsor(machine, layout)


def motion_of(machine: WaveBeltMachine) -> Motion:
    return running_of(machine).motion
