"""The disc and the pinion, each about its own axis with its teeth centred on z = 0."""

import math
from dataclasses import replace

from geomgen.core.digits import round_down
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Contour, Profile, circle, hole_circle
from geomgen.core.transforms import about_x, pose
from geomgen.elements.bolted_joint.parts import add_screws
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.gear.parts import gear_part
from geomgen.elements.hub.parts import hub_cutters
from geomgen.elements.key.timing import KEYWAY_TIMING, with_timed_keyways
from geomgen.mechanisms.correctors.common.loop import HEAD
from geomgen.mechanisms.correctors.correcting_disc.gearing import Gearing
from geomgen.mechanisms.correctors.correcting_disc.machine import DISC_RIM, CorrectingDiscMachine
from geomgen.solids import colours
from geomgen.solids.shapes import cut
from geomgen.solids.stacks import Layer, stack

_LIGHTENING_HOLES = 6

# In modules: the diameter and the depth of the pinion's timing mark.
_MARK, _MARK_DEPTH = 0.7, 0.25


def disc(machine: CorrectingDiscMachine) -> Part:
    """The disc, with a trough on +X, and under it the timing hole."""
    gears, seat, hub, turn = machine.gears, machine.head.seats[-1], machine.disc_hub, machine.loop.key_turn
    mark = circle(gears.module, gears.disc_root - DISC_RIM / 2 * gears.module)
    waves = f"Its teeth lie in {gears.law.sprocket_teeth} waves."
    if screws := machine.timing_screws:
        half, outside = machine.design.face_width / 2, 2 * screws.circle - hub.diameter
        return gear_part(
            machine.mesh.gears[1],
            2 * half,
            holes=(
                circle(hub.diameter),
                mark,
                *screws.contours(tapped=True),
                *_lightening_holes(gears, outside),
            ),
            features=(bore("bore", hub.diameter, "H7", -half, half), *screws.holes(-half, half, tapped=True)),
            colour=colours.ROLLER,
            note=f"{waves} A tapped hole is in line with the timing hole. Mark the face from which the outline "
            "is seen, and turn it to the input.",
        )
    keyed = gear_part(
        machine.mesh.gears[1],
        machine.design.face_width,
        hub,
        (seat.top, seat.bottom),
        key_turn=turn,
        holes=(mark, *_lightening_holes(gears, hub.diameter)),
        colour=colours.ROLLER,
        note=f"{waves} The keyway is {turn:g}° ± {KEYWAY_TIMING:g}° anticlockwise "
        "from the timing hole, seen from the flat face.",
    )
    return with_timed_keyways(keyed)


def add_disc(builder: ModelBuilder, machine: CorrectingDiscMachine) -> tuple[Instance, Instance]:
    """The disc, and what is keyed to the shaft: the disc again, or its flanged hub."""
    wheel = builder.add(disc(machine), HEAD)
    screws, flange = machine.timing_screws, machine.flange(machine.head.bearing)
    if not (screws and flange):
        return wheel, wheel
    hub, seat, turn = machine.disc_hub, machine.head.seats[-1], machine.loop.key_turn
    front = -seat.top
    back, keyed = front - flange.thickness, hub.bore_outline(turn)
    boss = [Profile(circle(hub.diameter), (keyed,))]
    plate = Profile(circle(hub.diameter + 2 * flange.width), (keyed, *screws.contours()))
    solid = stack(seat.bottom, [Layer(boss, back), Layer([plate], front), Layer(boss, seat.top)])
    part = Part(
        "disc_hub",
        cut(solid, *hub_cutters(hub, seat.top, seat.bottom, turn)),
        hub.material,
        colours.OUTPUT,
        note=f"The screw holes are oversize, so that the timing can be set. The keyway is {turn:g}° ± "
        f"{KEYWAY_TIMING:g}° anticlockwise from one of them, seen from the spigot: mark that hole, and put "
        "it in line with the disc's timing hole.",
        features=(
            shaft_surface("spigot", hub.diameter, "g6", front, seat.top),
            *screws.holes(back, front),
            *hub.features(seat.top, seat.bottom, turn),
        ),
    )
    carrier = builder.add(with_timed_keyways(part), HEAD)
    builder.mate(carrier, "spigot", wheel, "bore")
    place = pose(z=back) @ about_x(180)
    add_screws(
        builder, screws.joint, "timing_screw", place, (carrier, "screw holes"), (wheel, "tapped holes")
    )
    return wheel, carrier


def pinion(machine: CorrectingDiscMachine) -> Part:
    """The pinion, with its largest radius on +X, where the keyway points and the tooth is marked."""
    gears, seat, width = machine.gears, machine.input.seats[0], machine.design.face_width
    note = (
        "Drill the timing mark on the tooth over the keyway, and mesh that tooth with the gap at the disc's "
        "timing hole."
    )
    if gears.law.sines:
        note += " It is not symmetric: the outline is seen from the face with the mark."
    gear = replace(machine.mesh.gears[0], cut=lambda: gears.as_made.pinion)
    x = float(gears.pinion_curve.radii[0]) - gears.module / 2
    mark = circle(_MARK * gears.module, x), _MARK_DEPTH * gears.module
    return gear_part(gear, width, machine.pinion_hub, (seat.bottom, seat.top), pocket=mark, note=note)


def _lightening_holes(gears: Gearing, hub: float) -> tuple[Contour, ...]:
    inner, outer = 0.65 * hub, gears.disc_root - (DISC_RIM + 2) * gears.module
    pitch_circle = round(inner + outer)
    diameter = round_down(
        min(0.8 * (outer - inner), 0.7 * pitch_circle * math.sin(math.pi / _LIGHTENING_HOLES))
    )
    if diameter < 8 * gears.module:
        return ()
    return hole_circle(diameter, pitch_circle, _LIGHTENING_HOLES, 180 / _LIGHTENING_HOLES)
