"""Where every body is at an input angle."""

import math

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, pose
from geomgen.mechanisms.correctors.cam_corrector.linkages import Linkage, Planetary, exact_lead, sun_teeth
from geomgen.mechanisms.correctors.cam_corrector.machine import CamCorrectorMachine
from geomgen.mechanisms.correctors.cam_corrector.planetary_layout import PLANETS
from geomgen.mechanisms.correctors.common.loop import Loop

INPUT = "input"
LEVER = "lever"
CARRIER = "carrier"
LINK = "link"


def planet_body(index: int) -> str:
    return f"planet_{index + 1}"


def planet_place(linkage: Planetary, index: int) -> Matrix:
    """The place of a planet on the carrier, whose arm for the link lies along +X."""
    return pose(turn=90 + 360 * index / PLANETS) @ pose(x=linkage.planet_radius)


def linkage_poses(linkage: Linkage, angle: float, lead: float) -> dict[str, Matrix]:
    """`lead` is in radians. The lever is modelled about its pivot, with its roller on +X."""
    follower = linkage.follower
    heading = math.degrees(np.angle(follower.arm) + linkage.swing(lead))
    lever = pose(follower.pivot.real, follower.pivot.imag, turn=heading)
    if not isinstance(linkage, Planetary):
        return {INPUT: pose(turn=angle), LEVER: pose(turn=angle) @ lever}
    rock = math.degrees(linkage.carrier_turn(lead))
    start, end = map(complex, linkage.link_ends(lead))
    poses = {
        INPUT: pose(turn=angle),
        LEVER: lever,
        CARRIER: pose(turn=rock),
        LINK: pose(start.real, start.imag, turn=math.degrees(np.angle(end - start))),
    }
    # At input angle 0 a tooth of the sun and one of the ring face each planet, whose teeth are even in number.
    spin = pose(turn=(180 - (angle - rock) * sun_teeth(linkage.teeth)) / linkage.planet_teeth)
    return poses | {planet_body(i): poses[CARRIER] @ planet_place(linkage, i) @ spin for i in range(PLANETS)}


def per_tooth(linkage: Linkage) -> float:
    """The input's angle for one tooth of the sprocket."""
    return 360 * linkage.ratio / linkage.teeth


def motion_of(machine: CamCorrectorMachine) -> Motion:
    return motion(machine.layout.linkage, machine.loop)


def motion(linkage: Linkage, loop: Loop) -> Motion:
    def poses(angle: float) -> dict[str, Matrix]:
        even = angle / linkage.ratio
        lead = float(exact_lead(linkage.teeth, math.radians(even), linkage.free_links))
        return linkage_poses(linkage, angle, lead) | loop.poses(even + math.degrees(lead))

    return loop.motion(poses, per_tooth(linkage), per_tooth(linkage) / 30)
