"""The solids of the planetary linkage."""

from collections.abc import Sequence
from dataclasses import replace

from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import Matrix, pose
from geomgen.elements.bearing.parts import add_ring, bearing_part
from geomgen.elements.bush import HOUSING_FIT, PlainBush
from geomgen.elements.bush.parts import bush_part, mate_bush
from geomgen.elements.gear.parts import engage_gears, gear_part, gear_teeth
from geomgen.elements.hub import Hub
from geomgen.elements.key.timing import KEYWAY_TIMING, with_timed_keyways
from geomgen.elements.shaft import Groove, Shaft
from geomgen.elements.shaft.parts import add_supported_shaft, shaft_part
from geomgen.mechanisms.correctors.cam_corrector import parts
from geomgen.mechanisms.correctors.cam_corrector.corrector import CAM_RINGS
from geomgen.mechanisms.correctors.cam_corrector.layout import BUSH_PLAY, BUSH_PROUD
from geomgen.mechanisms.correctors.cam_corrector.motion import (
    CARRIER,
    INPUT,
    LEVER,
    LINK,
    planet_body,
    planet_place,
)
from geomgen.mechanisms.correctors.cam_corrector.parts import (
    PlacedLinkage,
    Shaped,
    downwards,
    holes,
    made_part,
)
from geomgen.mechanisms.correctors.cam_corrector.planetary import PlanetaryCorrector
from geomgen.mechanisms.correctors.cam_corrector.planetary_layout import PLANETS
from geomgen.mechanisms.correctors.cam_corrector.shapes import Run, bar, spider
from geomgen.solids import colours


def add_planetary(
    builder: ModelBuilder, drive: PlanetaryCorrector, flange: Instance, cover: Instance
) -> PlacedLinkage:
    layout, (sun, planet) = drive.layout, drive.meshes[0].gears
    ring = builder.add(_ring_gear(drive), flange.body)
    parts.fix_ring(builder, drive.ring_fixing, "ring_screw", flange, ring, layout.flange.top, -1)
    carrier, lever = builder.add(_carrier(drive), CARRIER), builder.add(_lever(drive), LEVER)
    planets = _add_planets(builder, drive, carrier)
    _add_link(builder, drive, carrier, lever)

    span, bush, pivot = layout.pivot_span, bush_part(drive.pivot_bush), layout.linkage.follower.pivot
    bushes = [builder.add(bush, LEVER, place) for place in (downwards(pose(z=span.top)), pose(z=span.bottom))]
    place = downwards(pose(pivot.real, pivot.imag, drive.pivot_root))
    _add_pin(builder, drive.pivot_pin, (cover, "pivot hole"), place, bushes, lever)

    disc = builder.add(_cam_disc(drive), INPUT)
    _, fasteners = parts.add_cam(builder, drive, disc, lever)
    bearing = bearing_part("input_bearing", layout.bearing)
    bearings = [builder.add(bearing, INPUT, pose(z=each.middle)) for each in layout.carrier_bearings]
    builder.mate(carrier, "bearing seats", bearings, "outside")
    builder.abut(carrier, bearings, play=BUSH_PLAY)
    shaft = add_supported_shaft(
        builder, drive.input_shaft, INPUT, [*bearings, disc], part=_input_shaft(drive)
    )
    # One turn of the input passes one tooth of the sprocket, and a whole number of every gear's teeth.
    engage_gears(builder, sun, planets, shaft.shaft, 360.0)
    engage_gears(builder, planet, planets, ring, 360.0)
    return PlacedLinkage(shaft, [disc.part, *fasteners])


def _add_pin(
    builder: ModelBuilder,
    pin: Shaft,
    host: tuple[Instance, str],
    place: Matrix,
    bushes: Sequence[Instance],
    housing: Instance,
) -> None:
    """A pin in its host. Its `bushes` lie between the host and the pin's retaining ring, in that order."""
    placed = builder.add(shaft_part(pin), host[0].body, place)
    builder.mate(*host, placed, "seat")
    mate_bush(builder, list(bushes), housing, "bush bore", placed, "journal")
    builder.abut(host[0], bushes[0], play=BUSH_PLAY)
    groove = next(each for each in pin.notches if isinstance(each, Groove))
    add_ring(builder, groove.ring, placed, groove.name, bushes[-1], groove.away)


def _proud(bush: PlainBush) -> Part:
    return bush_part(replace(bush, length=bush.length + BUSH_PROUD))


def _add_planets(builder: ModelBuilder, drive: PlanetaryCorrector, carrier: Instance) -> list[Instance]:
    layout, half, bush = drive.layout, drive.layout.face_width / 2, _proud(drive.planet_bush)
    bore = holes("bush bore", drive.planet_bush.outside, -half, half, 0j, fit=HOUSING_FIT)
    gear, outline = drive.meshes[0].gears[1], bore.holes[0].outline
    part = gear_part(gear, layout.face_width, holes=[outline], features=bore.features, colour=colours.ROLLER)
    planets = [builder.add(part, planet_body(i)) for i in range(PLANETS)]
    for i, planet in enumerate(planets):
        seated = builder.add(bush, planet.body, downwards(pose(z=half)))
        place = downwards(pose(z=layout.carrier.bottom) @ planet_place(layout.linkage, i))
        _add_pin(builder, drive.planet_pin, (carrier, "planet pin holes"), place, [seated], planet)
    return planets


def _add_link(builder: ModelBuilder, drive: PlanetaryCorrector, carrier: Instance, lever: Instance) -> None:
    layout, bush = drive.layout, _proud(drive.link_bush)
    linkage, length, span, half = layout.linkage, layout.cam_radius, layout.link, layout.link_half_width
    bores = holes("bush bore", drive.link_bush.outside, *span, 0j, length, fit=HOUSING_FIT)
    link = builder.add(
        made_part(drive, "link", colours.FIXED, Shaped([Run(bar(length, half, half), *span)]), bores), LINK
    )
    for host, on_host, on_link in (
        (carrier, pose(linkage.carrier_arm, z=layout.carrier.top), pose(z=span.bottom)),
        (
            lever,
            downwards(pose(linkage.short_arm, z=layout.lever_bottom)),
            downwards(pose(length, z=span.top)),
        ),
    ):
        _add_pin(
            builder,
            drive.link_pin,
            (host, "link pin hole"),
            on_host,
            [builder.add(bush, LINK, on_link)],
            link,
        )


def _input_shaft(drive: PlanetaryCorrector) -> Part:
    sun, half = drive.meshes[0].gears[0], drive.layout.face_width / 2
    teeth, note = sun.teeth.outline(), "The keyways are on the centre line of a tooth within 0.2°."
    features = [gear_teeth(sun, -half, half)]
    part = shaft_part(
        drive.input_shaft.shaft, colours.INPUT, note=note, teeth=(teeth, -half, half), features=features
    )
    return replace(part, profile=Profile(teeth))


def _ring_gear(drive: PlanetaryCorrector) -> Part:
    layout, gear = drive.layout, drive.meshes[1].gears[1]
    teeth = gear_teeth(gear, layout.flange.top, layout.face_width / 2)
    ring = parts.ring_piece(circle(layout.ring_outside), gear.teeth.outline(), drive.ring_fixing, teeth)
    return made_part(drive, "ring_gear", colours.OUTPUT, ring, note="Drawn from the open side.")


def ring_flange_part(drive: PlanetaryCorrector, keyed: tuple[Hub, float, float, float]) -> Part:
    flange = drive.layout.flange
    plate, hub = Shaped([Run(circle(drive.layout.ring_outside), *flange)]), parts.output_hub(drive, keyed[1])
    fixing = parts.plate_holes("ring_gear", drive.ring_fixing, *flange)
    note = f"The keyway is timed to the dowel holes within {KEYWAY_TIMING:g}°."
    part = made_part(drive, "ring_flange", colours.OUTPUT, plate, hub, fixing, keyed=keyed, note=note)
    return with_timed_keyways(part)


def _carrier(drive: PlanetaryCorrector) -> Part:
    layout, plate, size = drive.layout, drive.layout.carrier, drive.layout.bearing
    orbit, arm, (lower, upper) = (
        layout.linkage.planet_radius,
        layout.linkage.carrier_arm,
        layout.carrier_bearings,
    )
    outline = spider(
        layout.hub_diameter / 2 + 1, layout.carrier_half_width, ((0, arm), (90, orbit), (270, orbit))
    )
    # The shoulder between the bearings is a little short, so that it cannot clamp them.
    floor, ceiling = lower.top + BUSH_PLAY / 2, upper.bottom - BUSH_PLAY / 2
    mouths = pose(z=lower.bottom), downwards(pose(z=upper.top))
    body = Shaped(
        [Run(outline, *plate), Run(circle(layout.hub_diameter), plate.top, upper.top)],
        [
            Run(circle(size.diameter), lower.bottom, floor),
            Run(circle(size.housing_shoulder), floor, ceiling),
            Run(circle(size.diameter), ceiling, upper.top),
        ],
        [drive.carrier_bearing.housing_seat("bearing seats", 0, floor - lower.bottom, mouths)],
    )
    planets = holes("planet pin holes", layout.planet_pin, *plate, 1j * orbit, -1j * orbit)
    part = made_part(
        drive, "carrier", colours.FIXED, body, planets, holes("link pin hole", layout.link_pin, *plate, arm)
    )
    assert part.profile
    return replace(part, profile=Profile(outline, (circle(size.housing_shoulder), *part.profile.holes[-3:])))


def _lever(drive: PlanetaryCorrector) -> Part:
    layout, span = drive.layout, drive.layout.pivot_span
    hub = Shaped([Run(circle(2 * layout.pivot_boss - 1), layout.lever.top, span.top, beside=True)])
    bore = holes("bush bore", drive.pivot_bush.outside, *span, 0j, fit=HOUSING_FIT)
    return parts.lever_part(
        drive, hub, bore, holes("link pin hole", layout.link_pin, *layout.lever, layout.linkage.short_arm)
    )


def _cam_disc(drive: PlanetaryCorrector) -> Part:
    layout, hub = drive.layout, drive.disc_hub
    body = Shaped(
        [Run(circle(layout.cam_outside), *layout.disc), Run(circle(hub.diameter), *layout.disc_hub)]
    )
    fixings = (
        parts.plate_holes(ring, drive.cam_fixing(side), *layout.disc) for side, ring in CAM_RINGS.items()
    )
    note = "The keyway is timed to the dowel holes within 0.2°."
    return made_part(
        drive, "cam_disc", colours.INPUT, body, *fixings, keyed=(hub, *layout.disc_hub, 0.0), note=note
    )
