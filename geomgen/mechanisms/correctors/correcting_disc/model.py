"""The assembly of a correcting disc: gears in front, the conveyor's chain behind."""

from geomgen.core.model import Dimension, Model
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.transforms import pose
from geomgen.elements.frame.parts import add_frame
from geomgen.elements.gear.parts import engage_gears
from geomgen.elements.shaft.parts import add_supported_shaft
from geomgen.mechanisms.correctors.common.parts import add_conveyor, dimensions, hold_input
from geomgen.mechanisms.correctors.correcting_disc import parts
from geomgen.mechanisms.correctors.correcting_disc.machine import CorrectingDiscMachine
from geomgen.mechanisms.correctors.correcting_disc.motion import PINION, PINION_TURN, motion_of


def build_model(machine: CorrectingDiscMachine) -> Model:
    builder, turned = ModelBuilder(machine.design.name), pose(turn=PINION_TURN)
    disc, keyed = parts.add_disc(builder, machine)
    pinion = builder.add(parts.pinion(machine), PINION, turned)
    engage_gears(builder, machine.mesh.gears[0], disc, pinion, 360.0, machine.centre_tolerance)
    conveyor = add_conveyor(builder, machine, [keyed])
    shaft = add_supported_shaft(builder, machine.input, PINION, [pinion], turned)
    bridge = conveyor.frame and add_frame(
        builder, machine.bridge, host=(machine.frame, "front", conveyor.frame.front)
    )
    hold_input(builder, shaft, machine.input, bridge)

    builder.dimension(shaft.shaft, "end", at="top")
    centres = Dimension(
        "front", (0, 0), (machine.gears.center_distance, 0), suffix=f"± {machine.centre_tolerance:g}"
    )
    hidden = [*conveyor.covers, *(bridge.covers if bridge else ()), *shaft.bearings[1:]]
    return builder.finish(motion_of(machine), [centres, *dimensions(machine)], hidden)
