"""The assembly of a polygon corrector: the drive chain in front at z = 0, the conveyor's chain behind."""

import math

from geomgen.core.model import Dimension, Model, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import pose
from geomgen.elements.chain.link_parts import add_links, engage_chain
from geomgen.elements.chain.sprocket_parts import sprocket_part
from geomgen.elements.features import working_surface
from geomgen.elements.hub.parts import stack_on_hub
from geomgen.elements.key.timing import KEYWAY_TIMING, with_timed_keyways
from geomgen.elements.shaft.parts import add_supported_shaft
from geomgen.mechanisms.correctors.common.loop import HEAD
from geomgen.mechanisms.correctors.common.parts import add_conveyor, dimensions, hold_input
from geomgen.mechanisms.correctors.polygon_corrector.machine import PolygonCorrectorMachine
from geomgen.mechanisms.correctors.polygon_corrector.motion import (
    DRIVE_LINKS,
    PINION,
    drive_repeat,
    motion_of,
)
from geomgen.planar.sprocket import tooth_width
from geomgen.solids import colours
from geomgen.solids.stacks import Layer


def build_model(machine: PolygonCorrectorMachine) -> Model:
    drive, seat, builder = machine.drive, machine.input.seats[0], ModelBuilder(machine.design.name)
    disc_turn, pinion_turn = math.degrees(drive.timing.disc_start), math.degrees(drive.timing.pinion_start)

    disc = builder.add(_disc(machine, machine.loop.key_turn - disc_turn), HEAD, pose(turn=disc_turn))
    part = sprocket_part(machine.pinion, machine.pinion_hub, (seat.bottom, seat.top), colour=colours.INPUT)
    pinion = builder.add(part, PINION, pose(turn=pinion_turn))
    conveyor = add_conveyor(builder, machine, [disc])
    links = add_links(builder, drive.chain, drive.loop.links, prefix=DRIVE_LINKS)
    engage_chain(builder, drive.chain, links, disc, pinion, repeat=drive_repeat(drive))
    keyed = pose(turn=pinion_turn + 180 / drive.pinion.teeth)
    shaft = add_supported_shaft(builder, machine.input, PINION, [pinion], keyed)
    hold_input(builder, shaft, machine.input, conveyor.frame)

    builder.dimension(shaft.shaft, "end", at="top")
    x, radius = drive.span.distance, drive.span.pinion_radius
    own = [
        Dimension(
            "front",
            (0, 0),
            (x, 0),
            suffix="+0/−0.1" if machine.has_frame else f"± {machine.drive.distance_tolerance:g}",
        ),
        Dimension("front", (x, -radius), (x, radius), "⌀", "pitch circle"),
    ]
    hidden = [*conveyor.covers, *shaft.bearings[1:]]
    return builder.finish(motion_of(machine), own + dimensions(machine), hidden)


def _disc(machine: PolygonCorrectorMachine, keyway: float) -> Part:
    """Centred on z = 0, with a corner's gap on +X and a row of teeth for each strand."""
    drive, hub, seat = machine.drive, machine.disc_hub, machine.head.seats[-1]
    chain, bore, half = drive.chain, hub.joint.bore_outline(keyway), tooth_width(drive.chain) / 2
    plate, boss = Profile(drive.disc_outline, (bore,)), Profile(circle(hub.diameter), (bore,))
    rows = [
        Layer([row], z + side) for z in chain.strand_heights for row, side in ((boss, -half), (plate, half))
    ]
    solid = stack_on_hub(hub, seat.bottom, [*rows, Layer([boss], seat.top)], seat.bottom, seat.top, keyway)
    teeth = working_surface(
        "teeth",
        "teeth",
        hub.material,
        chain.strand_heights[0] - half,
        chain.strand_heights[-1] + half,
        3.2,
        teeth=f"{drive.span.sides} sides of {drive.span.side_links}",
        chain=chain.name,
        tooth_form="to the outline",
    )
    slope = math.degrees(drive.timing.strand_slope)
    note = (
        f"Chamfer the sides of the teeth. The keyway is {abs(slope):.1f}° ± {KEYWAY_TIMING:g}° "
        f"{'anticlockwise' if slope >= 0 else 'clockwise'} of the middle of a side, seen from the input: "
        "mark that face."
    )
    features = teeth, *hub.features(seat.bottom, seat.top, keyway)
    return with_timed_keyways(
        Part("disc", solid, hub.material, colours.FIXED, note=note, profile=plate, features=features)
    )
