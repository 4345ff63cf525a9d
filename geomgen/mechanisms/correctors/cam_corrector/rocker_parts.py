"""The solids of the rocker linkage."""

import cmath
import math
from dataclasses import replace

from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, arc_about, contour, moved
from geomgen.core.transforms import pose
from geomgen.elements.bearing.parts import add_ring
from geomgen.elements.bush import HOUSING_FIT
from geomgen.elements.bush.parts import bush_part, mate_bush
from geomgen.elements.gear.parts import engage_gears, gear_teeth
from geomgen.elements.hub import Hub
from geomgen.elements.key.parts import add_keys
from geomgen.elements.key.timing import KEYWAY_TIMING, with_timed_keyways
from geomgen.elements.shaft import Groove
from geomgen.elements.shaft.parts import add_supported_shaft, shaft_part
from geomgen.mechanisms.correctors.cam_corrector import parts
from geomgen.mechanisms.correctors.cam_corrector.layout import BUSH_PLAY
from geomgen.mechanisms.correctors.cam_corrector.motion import INPUT, LEVER, per_tooth
from geomgen.mechanisms.correctors.cam_corrector.parts import PlacedLinkage, Shaped, made_part
from geomgen.mechanisms.correctors.cam_corrector.rocker import RockerCorrector
from geomgen.mechanisms.correctors.cam_corrector.shapes import Run, bar
from geomgen.solids import colours


def add_rocker(
    builder: ModelBuilder, rocker: RockerCorrector, segment: Instance, cover: Instance
) -> PlacedLinkage:
    layout, span, hub = rocker.layout, rocker.layout.pivot_span, rocker.lever_hub
    timing = f"The keyway points at the follower within {KEYWAY_TIMING:g}°."
    keyed = parts.lever_part(rocker, keyed=(hub, *layout.lever, 0.0), note=timing)
    lever = builder.add(with_timed_keyways(keyed), LEVER)
    arm, pinion = builder.add(_arm(rocker), INPUT), builder.add(_pinion_shaft(rocker), LEVER)
    builder.mate(pinion, "journal", lever, "bore")
    add_keys(builder, hub.joint, pinion, "keyway", lever)
    groove = next(each for each in rocker.pinion_shaft.notches if isinstance(each, Groove))
    add_ring(builder, groove.ring, pinion, groove.name, lever, groove.away)
    engage_gears(builder, rocker.meshes[0].gears[0], pinion, segment, per_tooth(layout.linkage))

    bush = bush_part(rocker.pivot_bush)
    lower = builder.add(bush, INPUT, pose(layout.pivot_radius, z=span.bottom))
    upper = builder.add(bush, INPUT, parts.downwards(pose(layout.pivot_radius, z=span.top)))
    mate_bush(builder, [lower, upper], arm, "bush bore", pinion, "journal")
    builder.abut(lower, pinion, play=BUSH_PLAY)
    builder.abut(upper, lever, play=BUSH_PLAY)

    shaft = add_supported_shaft(builder, rocker.input_shaft, INPUT, [arm])
    inner_cam, fasteners = parts.add_cam(builder, rocker, cover, lever)
    # A small inner ring lies partly on the outer ring of the cover's bearing.
    builder.touch(inner_cam, shaft.bearings[1])
    return PlacedLinkage(shaft, fasteners)


def segment_part(rocker: RockerCorrector, keyed: tuple[Hub, float, float, float]) -> Part:
    """The segment, with the middle gap of its teeth on +X."""
    layout, gear = rocker.layout, rocker.meshes[0].gears[1]
    count, half = layout.segment_teeth, layout.face_width / 2
    teeth = moved(gear.teeth.segment(-count // 2, count), turn=180 / layout.wheel_teeth)
    x, y = teeth[-1].points[-1]
    side = math.degrees(math.atan2(y, x) + math.acos(layout.segment_body / math.hypot(x, y)))
    outline = contour([*teeth, arc_about((0, 0), layout.segment_body, side, 360 - side)])
    plate = Shaped([Run(outline, -half, half)], (), [gear_teeth(gear, -half, half, count)])
    note = f"The keyway is square to the middle gap within {KEYWAY_TIMING:g}°."
    hub = parts.output_hub(rocker, keyed[1])
    return with_timed_keyways(
        made_part(rocker, "segment", colours.OUTPUT, plate, hub, keyed=keyed, note=note)
    )


def _arm(rocker: RockerCorrector) -> Part:
    layout, span, hub = rocker.layout, rocker.layout.pivot_span, rocker.arm_hub
    plate = Shaped([Run(bar(layout.pivot_radius, hub.diameter / 2, layout.pivot_boss), *span)])
    bore = parts.holes("bush bore", rocker.pivot_bush.outside, *span, layout.pivot_radius, fit=HOUSING_FIT)
    return made_part(rocker, "arm", colours.INPUT, plate, bore, keyed=(hub, *span, 0.0))


def _pinion_shaft(rocker: RockerCorrector) -> Part:
    """The pinion's shaft, with its keyway on +X, towards the follower. At no swing a tooth points at the segment."""
    layout, gear = rocker.layout, rocker.meshes[0].gears[0]
    heading = (180 - math.degrees(cmath.phase(layout.linkage.follower.arm))) % 360
    teeth, span = moved(gear.teeth.outline(), turn=heading), (-layout.face_width / 2, layout.pinion_top)
    note = (
        f"Seen from the shaft's end, the centre of a tooth is {heading:.2f}° ± {KEYWAY_TIMING:g}° anticlockwise "
        "from the keyway. Mark that tooth: it goes in the segment's middle gap."
    )
    part = shaft_part(
        rocker.pinion_shaft,
        colours.ROLLER,
        note=note,
        teeth=(teeth, *span),
        features=[gear_teeth(gear, *span)],
    )
    return with_timed_keyways(replace(part, profile=Profile(teeth)))
