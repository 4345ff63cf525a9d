"""The assembly of a cam corrector: the linkage in front of the frame, the conveyor's chain within it."""

from geomgen.core.errors import DesignError
from geomgen.core.model import Dimension, Model
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.transforms import polar
from geomgen.elements.frame.parts import add_frame
from geomgen.elements.shaft.parts import hold_bearings
from geomgen.mechanisms.correctors.cam_corrector.machine import CamCorrectorMachine
from geomgen.mechanisms.correctors.cam_corrector.motion import motion_of
from geomgen.mechanisms.correctors.cam_corrector.planetary import PlanetaryCorrector
from geomgen.mechanisms.correctors.cam_corrector.planetary_parts import add_planetary, ring_flange_part
from geomgen.mechanisms.correctors.cam_corrector.rocker import RockerCorrector
from geomgen.mechanisms.correctors.cam_corrector.rocker_parts import add_rocker, segment_part
from geomgen.mechanisms.correctors.common.loop import HEAD
from geomgen.mechanisms.correctors.common.parts import add_conveyor, dimensions


def build_model(machine: CamCorrectorMachine) -> Model:
    builder, corrector, seat = (
        ModelBuilder(machine.design.name),
        machine.mounted_corrector,
        machine.head.seats[-1],
    )
    keyed = machine.output_hub, seat.bottom, seat.top, machine.loop.key_turn
    assert isinstance(corrector, PlanetaryCorrector | RockerCorrector)
    if isinstance(corrector, RockerCorrector) and corrector.layout.cover_wall <= 0:
        raise DesignError(
            f"The screws of the inner cam would cut into the cover's bearing. {corrector.cover_wall.checks[0].advice}"
        )
    output = (
        segment_part(corrector, keyed)
        if isinstance(corrector, RockerCorrector)
        else ring_flange_part(corrector, keyed)
    )
    hub = builder.add(output, HEAD)
    conveyor = add_conveyor(builder, machine, [hub])
    host = (machine.frame, "front", conveyor.frame.front) if conveyor.frame else None
    cover = add_frame(builder, machine.cover, host=host, pillar_name="post")  # type: ignore[arg-type]
    if isinstance(corrector, RockerCorrector):
        shaft, fasteners = add_rocker(builder, corrector, hub, cover.front)
    else:
        shaft, fasteners = add_planetary(builder, corrector, hub, cover.front)
    hold_bearings(builder, shaft, (hub, "pilot bearing seat"), cover.seats(corrector.input_shaft)[1])

    builder.dimension(shaft.shaft, "end", at="top")
    builder.dimension(shaft.shaft, "end", "length")
    outside = machine.layout.cam_outside / 2
    cam = Dimension("front", polar(outside, 270), polar(outside, 90), "⌀", "cam")
    hidden = [*conveyor.covers, *cover.covers, *fasteners, shaft.bearings[1]]
    return builder.finish(motion_of(machine), [cam, *dimensions(machine)], hidden)
