"""The made parts of a planetary reducer, each at the heights where it is used."""

from dataclasses import replace

from geomgen.core.model import Part
from geomgen.core.profile import Profile, circle, contour, moved
from geomgen.core.transforms import about_y, pose
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.gear.parts import gear_teeth
from geomgen.elements.member.parts import plate_part, tube_part
from geomgen.elements.shaft.parts import shaft_part
from geomgen.mechanisms.reducers.common.housing import Nose
from geomgen.mechanisms.reducers.common.parts import drilled, turned_part
from geomgen.mechanisms.reducers.planetary.loads import PIN_POSITION
from geomgen.mechanisms.reducers.planetary.machine import PlanetaryMachine
from geomgen.mechanisms.reducers.planetary.sections import cover_corners, housing_corners
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder, extrude
from geomgen.solids.stacks import Layer, stack


def pin_pattern(machine: PlanetaryMachine) -> Pattern:
    return Pattern.circle(2 * machine.gears.distance, machine.design.planets)


def input_shaft(machine: PlanetaryMachine) -> Part:
    sun, span = machine.gears.sun, machine.sizes.sun_span
    teeth = contour(moved(sun.teeth.outline(), turn=360 * float(machine.counts.sun_turn)))
    part = shaft_part(
        machine.input.shaft, colours.INPUT, teeth=(teeth, *span), features=[gear_teeth(sun, *span)]
    )
    note = "Put it into the cover from the inside, with its bearings, before the cover goes on."
    return replace(part, profile=Profile(teeth), note=f"{part.note} {note}".strip())


def planet(machine: PlanetaryMachine) -> Part:
    """A shoulder stands between two ball bearings. Two needle bearings are pressed into one bore."""
    sizes, gears, size = machine.sizes, machine.gears, machine.sizes.bearing
    length, start = sizes.length, sizes.sun_span[0]
    # Each outline and each hole, with the height at which it ends.
    outlines, holes = [(length, gears.first.teeth.outline())], [(length, circle(size.diameter))]
    features, note = [gear_teeth(gears.first, start, length)], ""
    if size.type == "ball":
        holes[:0] = (size.width, holes[0][1]), (length - size.width, circle(size.housing_shoulder))
    if gears.two_crowns:
        neck = circle(gears.planet_root - 0.2 * machine.design.module)
        outlines[:0] = (sizes.face_width, gears.second.teeth.outline()), (start, neck)
        features.append(replace(gear_teeth(gears.second, 0, sizes.face_width), name="second teeth"))
        note = (
            "The marked tooth has the same centre line as a tooth of the other crown, within 0.01 mm at the "
            "pitch circle. Cut all planets with the same set-up."
        )
    layers = [
        Layer(
            [Profile(next(c for z, c in outlines if z >= top), (next(c for z, c in holes if z >= top),))], top
        )
        for top in sorted({z for z, _ in (*outlines, *holes)})
    ]
    solid = stack(0, layers)
    if gears.two_crowns:
        module = machine.design.module
        solid = cut(
            solid,
            cylinder(0.8 * module, length - module / 2, length + 1, gears.first.pitch_radius - 0.6 * module),
        )
    mouths = pose(), pose(z=length) @ about_y(180)
    features.append(machine.planet_bearing.housing_seat("bearing seats", 0, size.width, mouths))
    profile = None if gears.two_crowns else Profile(outlines[0][1], (holes[len(holes) // 2][1],))
    return Part(
        "planet",
        solid,
        gears.first.material,
        colours.ROLLER,
        note=note,
        profile=profile,
        features=tuple(features),
    )


def planet_pin(machine: PlanetaryMachine) -> Part:
    part = shaft_part(machine.planet_pin, note="Press it in flush with the back of the carrier.")
    seat = machine.planet_bearing.shaft_seat("journal", *part.feature("journal").span)
    return replace(part, features=tuple(seat if each.name == "journal" else each for each in part.features))


def planet_washer(machine: PlanetaryMachine) -> Part:
    """It rises from z = 0."""
    diameter, thickness = machine.sizes.washer
    hole = bore("bore", machine.sizes.bearing.bore, "E9", 0, thickness)
    return tube_part("planet_washer", diameter, hole, machine.material("planet_washer"), colours.BUSH)


def carrier(machine: PlanetaryMachine) -> Part:
    pins, diameter = pin_pattern(machine), machine.sizes.bearing.bore
    span = machine.sizes.carrier_back, machine.sizes.carrier_face
    holes = replace(bore("pin holes", diameter, "H7", *span, pins.frames()), position_tolerance=PIN_POSITION)
    cutters = [extrude(hole, *span) for hole in pins.contours(diameter)]
    return shaft_part(machine.output.shaft, colours.OUTPUT, cutters=cutters, features=[holes])


def ring_gear(machine: PlanetaryMachine) -> Part:
    gear, diameter, span = machine.gears.ring, machine.sizes.ring_diameter, (0.0, machine.sizes.face_width)
    profile = Profile(circle(diameter), (gear.teeth.outline(), *machine.screws.contours()))
    features = (
        gear_teeth(gear, *span),
        shaft_surface("outside", diameter, "h6", *span),
        *machine.screws.holes(*span),
    )
    return plate_part("ring_gear", profile, span, gear.material, colours.FIXED, *features)


def input_cover(machine: PlanetaryMachine) -> Part:
    sizes, nose, face = machine.sizes, Nose(machine.input), machine.sizes.face_width
    heads, lip, corners = face + sizes.plate, face - sizes.lip, cover_corners(machine)
    features = [*nose.seats, bore("ring seat", sizes.ring_diameter, "H7", lip, face)]
    holes = drilled(machine.screws, face, heads)
    return turned_part(
        "input_cover", corners, machine.material("input_cover"), colours.FRAME, features, holes
    )


def output_housing(machine: PlanetaryMachine) -> Part:
    sizes, nose, flange = machine.sizes, Nose(machine.output), machine.flange
    face, back, corners = machine.mounting_face, machine.back, housing_corners(machine)
    features = [
        *nose.seats,
        bore("ring seat", sizes.ring_diameter, "H7", 0, sizes.lip),
        shaft_surface("spigot", sizes.spigot, "h8", back, face),
    ]
    holes = drilled(machine.screws, face, 0, tapped=True), drilled(flange.screws, face, 0)
    return turned_part("output_housing", corners, machine.walls.material, colours.FRAME, features, *holes)
