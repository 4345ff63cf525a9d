"""A flat belt as it lies, and the clamps at its ends."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.material import Material
from geomgen.core.mesh import Mesh, strip_faces
from geomgen.core.model import Flex, Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import Profile, rectangle
from geomgen.core.transforms import Matrix, about_x, pose
from geomgen.elements.bolted_joint import thread_feature
from geomgen.elements.bolted_joint.parts import add_screws
from geomgen.elements.member.parts import plate_part
from geomgen.mechanisms.wave_drives.common.belts.belt import BELT_DENSITY, Belt, Clamp
from geomgen.planar.belt_path import BeltPath
from geomgen.solids import colours
from geomgen.solids.shapes import box, cylinder, extrude, placed


class Stretch(NamedTuple):
    """A length of belt at its longest, and the least radius in it. It is straight by default."""

    length: float = 0.0
    radius: float = math.inf


def belt_part(name: str, belt: Belt, path: BeltPath) -> Part:
    """An endless belt is shown as it lies, and an open one as it is cut."""
    stress, half = belt.allowable_stress, belt.width / 2
    material = Material("Flat belting", BELT_DENSITY, belt.bending_modulus)
    if path.closed:
        solid = extrude(path.section(belt.thickness), -half, half)
    else:
        solid = box((0, path.length), (-belt.thickness / 2, belt.thickness / 2), (-half, half))
    designation = f"Flat belt {belt.width:g}×{belt.thickness:g}×{path.length:.1f}{', endless' * path.closed}"
    note = (
        f"The length is at the pitch line, under tension. The belt must be rated for {stress:g} MPa, and must "
        "bend both ways."
    )
    return Part(name, solid, material, colours.FLEXIBLE, designation, note)


def laid_belt(
    belt: Belt,
    path_at: Callable[[float], BeltPath],
    stretches: Sequence[Stretch],
    limits: Callable[[BeltPath], Sequence[float]],
) -> Flex:
    """`limits` are the distances along a path that bound the stretches. Each stretch is cut into equal facets."""
    half = belt.width / 2

    def mesh_at(angle: float, tolerance: float) -> Mesh:
        path = path_at(angle)
        pieces = [
            np.linspace(start, end, _facets(stretch, belt.thickness, tolerance), endpoint=False)
            for stretch, (start, end) in zip(stretches, pairwise(limits(path)), strict=True)
        ]
        points, left = path.sample(np.concatenate([*pieces, [] if path.closed else [path.length]]))
        corners = points[:, None] + belt.thickness / 2 * left[:, None] * np.array([-1, 1, 1, -1])
        heights = np.broadcast_to([-half, -half, half, half], corners.shape)
        vertices = np.stack([corners.real, corners.imag, heights], axis=-1).reshape(-1, 3)
        return Mesh(vertices, strip_faces(len(points), path.closed))

    def solid_at(angle: float) -> Shape:
        return extrude(path_at(angle).section(belt.thickness), -half, half)

    return Flex(mesh_at, solid_at)


@lru_cache(maxsize=1024)
def _facets(stretch: Stretch, thickness: float, tolerance: float) -> int:
    if stretch.radius == math.inf:
        return 1
    widest = math.sqrt(8 * tolerance / (stretch.radius + thickness / 2))
    return max(math.ceil(stretch.length / stretch.radius / widest), 2)


def add_jaw(builder: ModelBuilder, clamp: Clamp, base: Instance, belt: Instance, at: Matrix) -> None:
    """In the frame `at`, the belt comes along X and lies from 0 to the clamp's length. `base` is on its +Y side."""
    place = at @ _jaw_face(clamp)
    jaw = builder.add(_jaw(clamp), base.body, place)
    holes = (jaw, "screw holes"), (base, "clamp holes")
    add_screws(builder, clamp.joint, "clamp_screw", place, *holes, abut=False)
    builder.abut(belt, [jaw, base], secured="clamped")


def clamp_holes(clamp: Clamp, thickness: float, *places: Matrix) -> tuple[list[Shape], Feature]:
    """What to cut from the base of `add_jaw` for a clamp at each place, and its feature.

    The holes go through a base whose `thickness` leaves no room for the tap drill.
    """
    frames = [frame for at in places for frame in clamp.joint.pattern.frames(at @ _jaw_face(clamp))]
    top, depth = -clamp.joint.grip, clamp.hole_depth
    bottom = top - (depth if depth + clamp.thread.drill_room <= thickness else thickness)
    hole = cylinder(clamp.thread.diameter, bottom, top)
    feature = thread_feature("clamp holes", "tapped hole", clamp.thread, bottom, top, frames)
    return [placed(hole, frame) for frame in frames], feature


def _jaw_face(clamp: Clamp) -> Matrix:
    """The middle of the face under the screws' heads, with Z pointing out of it."""
    return pose(clamp.length / 2, -clamp.belt.thickness / 2 - clamp.jaw.thickness) @ about_x(90)


@same_part
def _jaw(clamp: Clamp) -> Part:
    x, y, thickness = clamp.length / 2, clamp.half_width, clamp.jaw.thickness
    outline = Profile(rectangle(-x, -y, x, y), clamp.joint.clearance_contours())
    note = "Leave the gripping face rough, and round its edges."
    holes = clamp.joint.clearance_holes("screw holes", -thickness, 0)
    return plate_part("clamp_jaw", outline, holes.span, clamp.material, colours.SHAFT, holes, note=note)
