"""Where the pinion, the disc and both chains are at an input angle.

At angle 0 a side of the disc lies along the drive chain's tight strand, and a link along the conveyor's. The
machine works clockwise, so towards negative angles.
"""

import math
from dataclasses import replace
from functools import lru_cache

from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, coordinates, pose
from geomgen.mechanisms.correctors.common.loop import Loop
from geomgen.mechanisms.correctors.polygon_corrector.drive import Drive
from geomgen.mechanisms.correctors.polygon_corrector.machine import PolygonCorrectorMachine
from geomgen.planar.chain_links import link_poses

PINION = "pinion"
DRIVE_LINKS = "drive_"

_STEPS_PER_TOOTH = 4


def motion_of(machine: PolygonCorrectorMachine) -> Motion:
    return motion(machine.drive, machine.loop)


def motion(drive: Drive, conveyor: Loop) -> Motion:
    span, timing = drive.span, drive.timing

    @lru_cache(maxsize=128)
    def poses(angle: float) -> dict[str, Matrix]:
        state = drive.loop.state(timing.pinion_start + math.radians(angle))
        joints = coordinates(state.joints)
        return {
            PINION: pose(span.distance, turn=angle),
            **link_poses(joints, prefix=f"{DRIVE_LINKS}link"),
            **conveyor.poses(math.degrees(timing.disc_start - state.disc_angle)),
        }

    tooth = math.degrees(span.tooth_angle)
    shared = conveyor.motion(poses, tooth * span.side_links, tooth / _STEPS_PER_TOOTH)
    # Every link of the drive chain must go all the way round too.
    sides = max(conveyor.links, math.ceil(drive.loop.links / span.side_links))
    cycle = (sides + sides % 2) * span.side_links * tooth
    # A conveyor chain with a cranked link repeats once it has gone round, which may be long before the drive chain has.
    rounds = shared.cycle * (1 + span.side_links % 2)
    return replace(shared, cycle=cycle, repeat=shared.repeat or (rounds if cycle > 2 * rounds else None))


def drive_repeat(drive: Drive) -> float:
    """The input angle after which the drive chain's inner links are again where inner links were on the disc."""
    return math.degrees(drive.span.period) * (1 + drive.span.side_links % 2)
