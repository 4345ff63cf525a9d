"""The parts of a wave gear itself: its cup, its flexible bearings and its cam."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.mesh import Mesh
from geomgen.core.model import Flex, Part
from geomgen.core.profile import Contour, Profile, arc_about, contour, line
from geomgen.elements.bolted_joint.ring import ScrewRing
from geomgen.elements.features import bore
from geomgen.elements.hub.parts import hub_cutters
from geomgen.mechanisms.reducers.common.wave.bent_meshes import BentMesh
from geomgen.mechanisms.reducers.common.wave.bent_solids import bent_solid, cam_solid
from geomgen.mechanisms.reducers.common.wave.casing import Casing
from geomgen.mechanisms.reducers.common.wave.gear import BALLS, Cup, WaveGear
from geomgen.mechanisms.reducers.common.wave.line import outline
from geomgen.mechanisms.reducers.common.wave.motion import lead
from geomgen.mechanisms.reducers.common.wave.sections import Band, Station, cam_section, ring_section, stepped
from geomgen.solids import colours
from geomgen.solids.own_meshes import meshed_by
from geomgen.solids.shapes import cut, revolve
from geomgen.standards.materials import BEARING_STEEL


def bending_wall(
    gear: WaveGear,
    cup: Cup,
    stations: Sequence[Station],
    screws: ScrewRing,
    band: Band | None = None,
    upright: Sequence[Station] = (),
) -> tuple[Shape, Flex]:
    """A cup or a tube: round as it is made, and bent as it runs. A printed one has its holes opened.

    Where the section tapers along the band, the interference check takes `upright`, which does not.
    """
    joint, dowels = screws.joint, screws.dowels
    holes: list[Contour] = [*joint.pattern.contours(joint.thread.clearance_hole + gear.allowance)]
    holes += dowels.pattern.contours(dowels.diameter + gear.allowance) if dowels else ()
    mesh = cache(lambda tolerance: BentMesh(gear.wave, cup.neutral, stations, tolerance, holes, band))
    steps = (
        (stepped(gear, upright or stations), band and band.stepped(gear))
        if gear.cones
        else (upright or stations, band)
    )
    checked = cache(lambda tolerance: BentMesh(gear.wave, cup.neutral, steps[0], tolerance, holes, steps[1]))
    flex = Flex(
        lambda angle, tolerance: mesh(tolerance).at(lead(gear, angle)),
        lru_cache(1)(lambda angle: bent_solid(gear.wave, stations, holes, band, lead(gear, angle))),
        lambda angle, tolerance: checked(tolerance).at(lead(gear, angle)),
        abuts_unbent=True,
    )
    return _as_made(gear, stations, holes, band), flex


def _as_made(
    gear: WaveGear, stations: Sequence[Station], holes: Sequence[Contour] = (), band: Band | None = None
) -> Shape:
    """The round solid of a part that bends."""
    wave = gear.wave.resting
    return meshed_by(
        bent_solid(wave, stations, holes, band),
        lambda tolerance: BentMesh(wave, wave.radius, stations, tolerance, holes, band).resting,
    )


def cup_features(casing: Casing, cup: Cup, allowance: float) -> list[Feature]:
    """At their nominal sizes, to which the model adds the `allowance` of a printed cup."""
    gear = casing.gear
    return [
        bore("bore", round(2 * cup.bore - allowance, 6), "H6", cup.oval_end, cup.front),
        bore("centring bore", gear.boss_bore, "H7", *cup.boss),
        *casing.boss_joint.holes(*cup.boss),
    ]


def wheel_colours(gear: WaveGear) -> tuple[str, str]:
    """The colours of the cup and the rigid ring."""
    return (colours.OUTPUT, colours.FIXED) if gear.output == "flexspline" else (colours.FIXED, colours.OUTPUT)


def bearing_ring(gear: WaveGear, outer: bool) -> Part:
    which = "outer" if outer else "inner"
    solid, designation = _as_made(gear, ring_section(gear, outer)), f"{_bearing_name(gear)}: {which} ring"
    return Part(f"flexible_bearing_{which}_ring", solid, BEARING_STEEL, colours.BEARING, designation)


def ring_flex(gear: WaveGear, outer: bool, middle: float) -> Flex:
    """Its shape stands still on the cam, though the steel of the outer ring flows through it."""
    stations = ring_section(gear, outer, middle)
    steps = stepped(gear, stations, middle) if outer and gear.cones else stations
    solid = cache(lambda: bent_solid(gear.wave, stations))

    def meshed(section: Sequence[Station]) -> Callable[[float, float], Mesh]:
        mesh = cache(lambda tolerance: BentMesh(gear.wave, gear.wave.radius, section, tolerance).at(0.0))
        return lambda _, tolerance: mesh(tolerance)

    return Flex(meshed(stations), lambda _: solid(), meshed(steps))


def ball(gear: WaveGear) -> Part:
    """In two halves. At many sizes the kernel meshes a sphere of one face with slivers, past its tolerance."""
    radius = gear.bearing.ball / 2
    halves = [arc_about((0, 0), radius, start, start + 90) for start in (-90, 0)]
    solid = revolve(contour([*halves, line((0, radius), (0, -radius))]))
    designation = f"{_bearing_name(gear)}: ball ⌀{gear.bearing.ball:g}, {BALLS} in a cage"
    return Part("flexible_bearing_ball", solid, BEARING_STEEL, colours.ROLLER, designation)


def cam(casing: Casing, allowance: float) -> Part:
    """The seat of a printed one is smaller by the `allowance`."""
    gear, hub = casing.gear, casing.cam_hub
    seat, hole = (gear.bearing.bore - allowance) / 2, hub.joint.bore_outline()
    solid = cut(
        cam_solid(gear.wave, cam_section(gear, hub.diameter, seat), hole), *hub_cutters(hub, *gear.cam_span)
    )
    radii = f"{seat + gear.wave.crest:.3f} and {seat - gear.wave.trough:.3f}"
    span, data = (gear.rib[1], gear.cam_span[1]), (("profile", "as in the DXF file"), ("radii", radii))
    features = (
        Feature("bearing seat", "track", span=span, finish=0.8, data=data),
        *hub.features(*gear.cam_span),
    )
    note = "Finish the seat for a light press fit in the flexible bearing, and bond it as well."
    if gear.flexsplines == 2:
        second = gear.wave_at(gear.cups[1].middle)
        radii = f"{seat + second.crest:.3f} and {seat - second.trough:.3f}"
        note += f" The rear seat has the radii {radii}, since the cup cones: take it from the STEP file."
    profile = Profile(outline(gear.wave.arcs(seat)), (hole,))
    return Part("cam", solid, hub.material, colours.INPUT, note=note, profile=profile, features=features)


def _bearing_name(gear: WaveGear) -> str:
    bearing = gear.bearing
    return f"Flexible ball bearing {bearing.bore:g}×{bearing.diameter:g}×{bearing.width:g}, made to order"
