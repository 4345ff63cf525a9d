"""The solids of a conveyor's head: its shafts, its sprockets, its chain and its frame."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from geomgen.core.model import Dimension, Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.transforms import pose, xy
from geomgen.elements.chain.link_parts import add_links, engage_chain
from geomgen.elements.chain.sprocket_parts import sprocket_part, sprocket_teeth
from geomgen.elements.frame.parts import PlacedFrame, add_frame
from geomgen.elements.key.timing import KEYWAY_TIMING, with_timed_keyways
from geomgen.elements.shaft.parts import (
    PlacedShaft,
    add_supported_shaft,
    hold_bearings,
    hold_journals,
    shaft_part,
)
from geomgen.elements.shaft.supported import SupportedShaft
from geomgen.mechanisms.correctors.common.loop import HEAD, TAIL
from geomgen.mechanisms.correctors.common.machine import ConveyorMachine


class PlacedConveyor(NamedTuple):
    """`covers` is what hides the mechanism from +Z."""

    frame: PlacedFrame | None
    covers: list[Part | Instance]


def add_conveyor(
    builder: ModelBuilder, machine: ConveyorMachine[Any], drive_hubs: Sequence[Instance]
) -> PlacedConveyor:
    """The sprockets on their shafts, the chains and any frame.

    `drive_hubs` fill the head shaft's other seats, or its end. They are on the body `HEAD`, with their keyways at
    `loop.key_turn`.
    """
    loop, keyed = machine.loop, pose(turn=machine.loop.key_turn)
    note = f"The keyway is on the centre line of a tooth, within {KEYWAY_TIMING:g}°."
    part = twin = with_timed_keyways(sprocket_part(machine.sprockets[0], machine.sprocket_hub, note=note))
    for other in machine.sprockets[1:]:
        features = sprocket_teeth(other), *part.features[1:]
        twin = replace(part, name=other.name, material=other.material, note="", features=features)
    driving, idle = [], []
    for level in machine.chain_levels:
        place = pose(z=level, turn=loop.key_turn - 180 / loop.wheel.teeth)
        driving.append(builder.add(part, HEAD, place))
        idle += [builder.add(twin, TAIL, place)] if machine.has_frame else []
        links = add_links(builder, machine.chain, loop.links, z=level)
        engage_chain(builder, machine.chain, links, driving[-1], *idle[-1:])

    note = f"Its keyways are in line, each within {KEYWAY_TIMING:g}°."
    timed = with_timed_keyways(shaft_part(machine.head.shaft, note=note))
    head = add_supported_shaft(builder, machine.head, HEAD, [*driving, *drive_hubs], keyed, part=timed)
    if not machine.has_frame:
        hold_journals(builder, head, machine.head, "output", "sprocket_front")
        builder.dimension(head.shaft, "lower bearing seat")
        return PlacedConveyor(None, [])
    tail = add_supported_shaft(
        builder, machine.tail, TAIL, idle, keyed, prefix=machine.head.name, like=machine.head
    )
    plates = add_frame(builder, machine.frame, pillar_name="frame_pillar")
    hold_bearings(builder, head, *plates.seats(machine.head))
    hold_bearings(builder, tail, *plates.seats(machine.tail))
    return PlacedConveyor(plates, [*plates.covers, head.bearings[1], tail.bearings[1]])


def hold_input(
    builder: ModelBuilder, placed: PlacedShaft, shaft: SupportedShaft, frame: PlacedFrame | None
) -> None:
    """Hold the input shaft in the seats of the frame, or else in the user's bearings."""
    if frame:
        hold_bearings(builder, placed, *frame.seats(shaft))
    else:
        hold_journals(builder, placed, shaft, "input_back", "input_front")


def dimensions(machine: ConveyorMachine[Any]) -> list[Dimension]:
    """The main dimensions of the conveyor and its frame."""
    loop, levels, radius = machine.loop, machine.chain_levels, machine.wheel.pitch_diameter / 2
    spacing = [Dimension("section", (-radius, levels[-1]), (-radius, levels[0]), suffix="between the chains")]
    spacing *= len(levels) - 1
    if not machine.has_frame:
        (back, front), x = machine.head.supports, -1.2 * radius
        rail = radius * math.cos(math.pi / loop.wheel.teeth) * (1 if loop.clockwise else -1)
        return [
            Dimension("front", (0, -radius), (0, radius), "⌀", "pitch circle"),
            *[Dimension("front", (-loop.length, 0), (-loop.length, rail), suffix="joints on the rail")]
            * bool(machine.design.free_links),
            *spacing,
            Dimension("section", (x, back), (x, levels[-1]), suffix="to the chain"),
            Dimension("section", (x, back), (x, front), suffix="between your bearings"),
        ]
    frame, tail, holes = machine.frame, -loop.length, machine.frame.mounting_pattern.points
    low, high, back = xy(holes[0]), xy(holes[-1]), frame.floor - frame.thickness
    return [
        Dimension("front", (tail, 0), (0, 0), suffix=f"{loop.pitches} pitches"),
        Dimension("front", (tail, -radius), (tail, radius), "⌀", "pitch circle"),
        Dimension(
            "front", low, (high[0], low[1]), suffix=f"{len(holes)} holes ⌀{frame.thread.clearance_hole:g}"
        ),
        Dimension("front", (high[0], low[1]), high),
        Dimension("section", (tail, back), (tail, levels[-1]), suffix="to the chain"),
        *spacing,
    ]
