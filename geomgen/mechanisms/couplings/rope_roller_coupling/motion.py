"""Where the halves and the anchors are at an angle of the inner half, and the rope's path there."""

import math
from functools import lru_cache

import numpy as np

from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, about_y, polar, pose
from geomgen.mechanisms.couplings.rope_roller_coupling.geometry import RollerCoupling, Running, running


@lru_cache(maxsize=256)
def state_at(coupling: RollerCoupling, angle: float) -> Running:
    return running(coupling, [coupling.hand * angle])


def mirror_of(coupling: RollerCoupling, plane: int) -> int:
    """1 where the model has a rope as the maths does, and −1 where it has its mirror image."""
    return coupling.hand * (-1 if plane else 1)


def outer_pose(coupling: RollerCoupling, angle: float) -> Matrix:
    """Its axis is offset along +X and leans that way, and an axial displacement brings it nearer."""
    twist = coupling.hand * float(state_at(coupling, angle).twist[0])
    return (
        pose(coupling.misalignment, z=-coupling.axial) @ about_y(coupling.angular) @ pose(turn=angle + twist)
    )


def anchor_pose(coupling: RollerCoupling, angle: float, plane: int, end: int) -> Matrix:
    """Where its axis meets its rope, with Y along the rope."""
    state, mirror = state_at(coupling, angle), mirror_of(coupling, plane)
    place = polar(coupling.pin_circle / 2, mirror * coupling.angle + 180 * end)
    heading = mirror * math.degrees(np.angle(state.paths[plane].pull[0, end])) - coupling.hand * float(
        state.twist[0]
    )
    return outer_pose(coupling, angle) @ pose(*place, plane * coupling.roller.plane_spacing, heading - 90)


def anchor_body(plane: int, end: int) -> str:
    return f"anchor {plane} {end}"


def coupling_motion(coupling: RollerCoupling) -> Motion:
    def poses(angle: float) -> dict[str, Matrix]:
        anchors = {
            anchor_body(plane, end): anchor_pose(coupling, angle, plane, end)
            for plane in range(coupling.roller.planes)
            for end in (0, 1)
        }
        return {"inner": pose(turn=angle), "outer": outer_pose(coupling, angle), **anchors}

    return Motion(poses, repeat=180.0, step=5.0)
