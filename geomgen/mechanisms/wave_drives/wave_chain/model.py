"""The solids of the wave chain drive, in both layouts."""

import math

from geomgen.core.model import FRAME, Dimension, Instance, Model
from geomgen.core.model_builder import ModelBuilder
from geomgen.elements.chain.link_parts import Links, add_links, engage_chain
from geomgen.elements.chain.sprocket_parts import sprocket_part
from geomgen.elements.shaft.parts import add_supported_shaft, hold_bearings
from geomgen.mechanisms.wave_drives.common.belts.frame_parts import SidePlates
from geomgen.mechanisms.wave_drives.wave_chain.generator_parts import add_fixed_sprockets, add_generator
from geomgen.mechanisms.wave_drives.wave_chain.jockey_parts import add_jockey
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop
from geomgen.mechanisms.wave_drives.wave_chain.machine import WaveChainMachine
from geomgen.mechanisms.wave_drives.wave_chain.motion import (
    CARRIAGE,
    DRIVEN,
    IDLERS,
    chain_repeat,
    motion_of,
)
from geomgen.mechanisms.wave_drives.wave_chain.rail_parts import add_guides, add_rail


def build_model(machine: WaveChainMachine) -> Model:
    builder, layout, shaft = ModelBuilder(machine.design.name), machine.layout, machine.wheel_shaft
    sides = SidePlates(builder, machine.frame, FRAME if machine.is_drive else CARRIAGE)
    plates = sides.placed
    sprockets, covers = add_fixed_sprockets(builder, machine, plates)
    rollers = add_generator(builder, machine, plates)
    wheel = sprocket_part(
        machine.wheel_sprocket,
        machine.wheel_hub,
        key_turn=0,
        lightened=True,
        name=f"{machine.wheel_sprocket.name}_sprocket",
    )
    for body in (DRIVEN,) if machine.is_drive else IDLERS:
        sprockets.append(builder.add(wheel, body))
        placed = add_supported_shaft(builder, shaft, body, sprockets[-1:])
        hold_bearings(builder, placed, *plates.seats(shaft))
    links = add_links(builder, machine.chain, layout.links, closed=machine.is_drive)
    engage_chain(builder, machine.chain, links, *sprockets, repeat=chain_repeat(layout))
    _engage_rollers(builder, machine, rollers, links)

    half, wall, pillar = (
        machine.sizes.fixed.pitch_diameter / 2,
        machine.wall_face,
        machine.frame.pillar_pattern.points[0].real,
    )
    centre = machine.wheel_centres[0]
    dimensions = [
        Dimension("front", (0, -half), (0, half), "⌀", "pitch"),
        Dimension("section", (0, 0), (machine.generator.carrier_radius, 0), suffix="+0/−0.02"),
        Dimension("section", (pillar, -wall), (pillar, wall)),
    ]
    if isinstance(layout, Loop):
        if machine.jockey:
            jockey = add_jockey(sides, machine.jockey, layout)
            builder.engage(jockey, links.with_rollers, play=0.02, repeat=chain_repeat(layout))
        half, fixings = machine.wheel.pitch_diameter / 2, machine.frame.foot_points
        if not fixings:
            holes = machine.frame.mounting_pattern.points
            fixings = holes[: len(holes) // 2]  # the lower row
        left, right = fixings[0], fixings[-1]
        builder.dimension(placed.shaft, "end")
        dimensions += [
            Dimension("front", (0, 0), (centre.real, 0), suffix=f"±{machine.distance_tolerance:g}"),
            Dimension("front", (centre.real, -half), (centre.real, half), "⌀", "pitch"),
            Dimension("front", (left.real, left.imag), (right.real, right.imag), suffix="mounting holes"),
        ]
        return builder.finish(motion_of(machine), dimensions, [*sides.covers, *covers])
    add_guides(builder, machine.rail, add_rail(builder, machine, links), plates)
    dimensions += [
        Dimension("front", (centre.real, -centre.imag), (centre.real, centre.imag), suffix="idlers"),
        Dimension("section", (0, 0), (machine.rail.near_edge, 0), suffix="to the rail"),
    ]
    return builder.finish(motion_of(machine), dimensions, [*plates.covers, *covers])


def _engage_rollers(
    builder: ModelBuilder, machine: WaveChainMachine, rollers: list[Instance], links: Links
) -> None:
    """One of them is always under the chain, unless they are further apart than its wrap is long."""
    generator, repeat = machine.generator, chain_repeat(machine.layout)
    if generator.spacing > 2 * (math.pi - machine.layout.tangent) + generator.half_angle / 2:
        builder.run(rollers, links.with_rollers, repeat)
    else:
        # A closed wave is loose, and is shown standing that far off its roller.
        lift = machine.wave.loosest_radius - generator.carrier_radius
        builder.engage(rollers, links.with_rollers, play=lift + 0.02, repeat=repeat, in_turn=True)
