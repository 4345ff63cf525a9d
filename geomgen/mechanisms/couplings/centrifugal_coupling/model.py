"""The assembly of the centrifugal coupling."""

import cmath
import math
from dataclasses import replace

from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.model import FRAME, Dimension, Flex, Model, Motion, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Edge, Profile, circle, polygon
from geomgen.core.transforms import Matrix, about_x, inverse, polar, pose
from geomgen.elements.features import bore, working_surface
from geomgen.mechanisms.couplings.centrifugal_coupling import weight_parts
from geomgen.mechanisms.couplings.centrifugal_coupling.geometry import SIDE_GAP, TAIL, Centrifugal
from geomgen.mechanisms.couplings.centrifugal_coupling.machine import CentrifugalMachine
from geomgen.mechanisms.couplings.centrifugal_coupling.motion import (
    Misalignment,
    clamp_body,
    coupling_motion,
    drum_bore,
    weight_body,
)
from geomgen.mechanisms.couplings.common.clamp_parts import add_clamp, clamp_parts, hold_rope
from geomgen.mechanisms.couplings.common.design import LOWER, UPPER
from geomgen.mechanisms.couplings.common.half_parts import (
    Seats,
    add_half,
    clamp_seats,
    half_part,
    upper_fasteners,
)
from geomgen.mechanisms.couplings.common.rope_parts import bent_rope, rope_part
from geomgen.solids.shapes import extrude, fuse, revolve, tube


def build_model(machine: CentrifugalMachine) -> Model:
    coupling, hand, clamp = machine.coupling, machine.hand, machine.loaded_clamp.sizes

    def on_rope(point: complex) -> Matrix:
        return pose(point.real, hand * point.imag, turn=hand * (90 + coupling.rope_angle) - 90)

    builder, between = ModelBuilder(machine.design.name), 180 / coupling.count
    keyway = hand * math.degrees(cmath.phase(coupling.hub_point)) + between
    drum = add_half(builder, machine, UPPER, _drum(machine, between), FRAME, between)
    hub = add_half(builder, machine, LOWER, _driving_half(machine, keyway), "hub", keyway)
    parts = clamp_parts(machine, clamp, machine.loaded_clamp.nut_torque)
    weights = weight_parts.rollers if coupling.rollers else weight_parts.shoes
    add_weight = weights(builder, machine, drum, on_rope(coupling.tow_point), parts.nuts)
    length = coupling.tow_tail + abs(coupling.hub_point - coupling.tow_point) + clamp.sleeve / 2 + TAIL
    part = rope_part("rope", coupling.rope, length)
    laid = on_rope(coupling.tow_point) @ pose(y=-coupling.tow_tail) @ about_x(-90)
    design = machine.design
    astray = Misalignment(design.radial_misalignment, design.angular_misalignment, design.axial_displacement)
    motion = coupling_motion(coupling, hand, astray)
    for index in range(coupling.count):
        body, turn = weight_body(coupling, index, astray), pose(turn=hand * index * 360 / coupling.count)
        towed = add_weight(body, turn)
        on_hub = clamp_body(coupling, index, astray)
        towing = add_clamp(builder, parts, hub, on_hub, turn @ on_rope(coupling.hub_point))
        flex = _flex(coupling, length, motion, body, on_hub, turn @ laid) if any(astray) else None
        rope = builder.add(part, body, turn @ laid, flex)
        hold_rope(builder, towed + towing, rope)
        builder.engage(rope, towed, play=0.0, guides=True)  # only its rope holds a weight
    builder.dimension(hub, "clamp seats")
    radius, side = coupling.radius, coupling.width / 2
    at = coupling.flank / 2 - side
    dimensions = [
        Dimension("section", (-radius, at), (radius, at), "⌀", "drum"),
        Dimension("section", (radius, -side), (radius, side)),
        Dimension(
            "section",
            (-radius / 2, -clamp.stand),
            (-radius / 2, coupling.web_face),
            suffix="between shafts",
        ),
    ]
    hidden = [drum.part, *upper_fasteners(machine)]
    return builder.finish(motion, dimensions, hidden)


def _centres(machine: CentrifugalMachine, first: complex) -> list[tuple[float, float]]:
    """Where a point of the first weight, or of its clamp, lies for every weight."""
    count, start = machine.coupling.count, machine.hand * math.degrees(cmath.phase(first))
    return [polar(abs(first), start + 360 * index / count) for index in range(count)]


def _flex(
    coupling: Centrifugal, length: float, motion: Motion, weight: str, clamp: str, placement: Matrix
) -> Flex:
    """The rope moves with its weight, and its other end follows the clamp on the hub."""
    mouth = length - coupling.sleeve - TAIL
    # It leaves a shoe at a slant, so one side of its hole is longer than the other.
    held = min(
        coupling.tow_tail + coupling.held_length + coupling.rope.diameter * (not coupling.rollers),
        mouth - 0.1,
    )

    def sections(at: float) -> list[Matrix]:
        poses = motion.poses(at)
        drift = inverse(poses[weight] @ placement) @ poses[clamp] @ placement
        return [pose(), pose(z=held), drift @ pose(z=mouth), drift @ pose(z=length)]

    return bent_rope(coupling.rope.diameter, sections)


def _driving_half(machine: CentrifugalMachine, keyway: float) -> Part:
    coupling, clamp = machine.coupling, machine.loaded_clamp.sizes
    seats = clamp_seats(clamp, _centres(machine, coupling.hub_point), -clamp.stand, -1)
    return half_part(machine, LOWER, coupling.flange_diameter, -clamp.stand, keyway, seats)


def _drum(machine: CentrifugalMachine, keyway: float) -> Part:
    coupling, centres = machine.coupling, _centres(machine, machine.coupling.tow_point)
    outside, face, mouth = coupling.outside_diameter, coupling.web_face, -coupling.width / 2 - SIDE_GAP / 2
    holes = bore(
        "spanner holes", coupling.pocket, "", face, face + coupling.drum_wall, [pose(*at) for at in centres]
    )
    seats = Seats([circle(coupling.pocket, *at) for at in centres], (), [holes])
    web = half_part(machine, UPPER, outside, face, keyway, seats)
    profile, track = None, Feature("friction surface", "track", span=(mouth, coupling.width / 2), finish=1.6)
    rim: Shape
    if coupling.rollers:
        pockets = tuple(Edge(edge.shape, edge.points * (1, machine.hand)) for edge in drum_bore(coupling))
        profile = Profile(circle(outside), (pockets,))
        rim, track = (
            extrude(profile, mouth, face),
            working_surface("pockets", "track", machine.material("drum"), mouth, face),
        )
    elif coupling.surface == "cone":
        # The groove is deeper than the lining's crest, so that only the flanks bear.
        foot, side = coupling.radius - coupling.cone_depth / 2, coupling.width / 2
        relief = min(coupling.cone_depth / 4, 0.5 * coupling.cone_depth / coupling.flank)
        depth = coupling.cone_depth + relief
        root = side - coupling.flank * depth / coupling.cone_depth
        groove = [(foot, side), (foot + depth, root), (foot + depth, -root), (foot, -side)]
        rim = revolve(
            polygon([(foot, mouth), (outside / 2, mouth), (outside / 2, face), (foot, face), *groove])
        )
    else:
        rim = tube(outside, 2 * coupling.radius, mouth, face)
    note = "Machine the inside true to the hub's bore, and balance the drum."
    assert isinstance(web.shape, Shape)
    return replace(
        web, shape=fuse(web.shape, rim), note=note, profile=profile, features=(*web.features, track)
    )
