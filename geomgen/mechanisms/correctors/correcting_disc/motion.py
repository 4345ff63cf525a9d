"""Where the pinion, the disc and the chain are at an angle of the pinion."""

import math

from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, pose
from geomgen.mechanisms.correctors.common.loop import Loop
from geomgen.mechanisms.correctors.correcting_disc.gearing import Gearing
from geomgen.mechanisms.correctors.correcting_disc.machine import CorrectingDiscMachine

PINION = "pinion"

# The pinion's largest radius, which is on its own +X, faces the disc at input angle 0.
PINION_TURN = 180.0

_STEPS_PER_TOOTH = 6


def motion_of(machine: CorrectingDiscMachine) -> Motion:
    return motion(machine.gears, machine.loop)


def motion(gears: Gearing, loop: Loop) -> Motion:
    def poses(angle: float) -> dict[str, Matrix]:
        travel = math.degrees(gears.law.turned(math.radians(angle)))
        return {PINION: pose(gears.center_distance, turn=angle), **loop.poses(travel)}

    return loop.motion(poses, 360.0, 360 / (_STEPS_PER_TOOTH * gears.pinion_teeth))
