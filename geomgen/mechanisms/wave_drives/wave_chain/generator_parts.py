"""The generator, and the two fixed sprockets between which it turns."""

from dataclasses import replace

from geomgen.core.digits import round_down
from geomgen.core.features import Feature
from geomgen.core.material import Material
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import IDENTITY, about_x, pose
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.bolted_joint.parts import add_screws
from geomgen.elements.bush import GREASE_DRILLING, HOUSING_FIT, NIPPLE, PlainBush
from geomgen.elements.bush.parts import bush_part, grease_nipple, mate_bush
from geomgen.elements.chain.sprocket_parts import sprocket_solid, sprocket_teeth
from geomgen.elements.dowel.parts import add_dowels
from geomgen.elements.features import bore, shaft_surface, working_surface
from geomgen.elements.frame.parts import PlacedFrame
from geomgen.elements.shaft import Shaft
from geomgen.elements.shaft.parts import shaft_part
from geomgen.mechanisms.wave_drives.common.cheek_parts import add_cheeks, cheek_part
from geomgen.mechanisms.wave_drives.wave_chain.drive_train import GREASE_HOLE
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import END_PLAY, RollerSizes, sprocket_face
from geomgen.mechanisms.wave_drives.wave_chain.machine import WaveChainMachine
from geomgen.mechanisms.wave_drives.wave_chain.motion import GENERATOR
from geomgen.planar.sprocket import tooth_width
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder
from geomgen.solids.stacks import Layer, stack

_LONG_DRILL = 15  # the depth, in diameters, that a twist drill of the long series reaches (assumed)


def add_generator(builder: ModelBuilder, machine: WaveChainMachine, plates: PlacedFrame) -> list[Instance]:
    """Returns its rollers."""
    shaft, generator = machine.input_shaft, machine.generator
    axles = Pattern.circle(2 * generator.carrier_radius, generator.rollers)
    sizes, radius = machine.sizes, generator.carrier_radius
    holes = bore("axle holes", sizes.axle, "S7", sizes.collar_face, sizes.cheek_face)
    # The inner half of this zone is the radius at +0/−0.02.
    holes = replace(holes, position_tolerance=0.04)
    note = (
        "Bore the axle holes of both as a pair, keyed on their shaft. Each lies in the inner half of its "
        f"position zone, at a radius of at most {radius:g}. A larger radius stretches the chain."
    )
    cheek = cheek_part(shaft, machine.cheek_hub, axles, holes, sizes.roller.boss / 2, note)
    cheeks = add_cheeks(builder, shaft, cheek, GENERATOR, plates)

    roller = roller_part("generator_roller", sizes.roller, machine.bush, machine.material("generator_roller"))
    note = "Press it in with its grease hole across the cheek's arm."
    bush, axle = bush_part(machine.bush, "roller_bush"), axle_part(machine.roller_axle, machine.bush, note)
    rollers = [builder.add(roller, GENERATOR, place) for place in axles.frames()]
    for index, at in enumerate(axles.frames()):
        place = at @ pose(turn=360 * index / len(axles))
        builder.add(bush, GENERATOR, place @ pose(z=-machine.bush.length / 2))
        pin = builder.add(axle, GENERATOR, place)
        if machine.bush.fed:
            nipple = builder.add(grease_nipple(), GENERATOR, place @ pose(z=machine.roller_axle.top))
            builder.mate(pin, "nipple hole", nipple, "shank", secured="driven in")
    builder.mate(cheeks, "axle holes", axle, "journal")
    mate_bush(builder, bush, rollers, "bore", axle, "journal")
    builder.abut(cheeks, [bush, roller], play=2 * END_PLAY)
    builder.dimension(rollers[0], "rim")
    return rollers


def add_fixed_sprockets(
    builder: ModelBuilder, machine: WaveChainMachine, plates: PlacedFrame
) -> tuple[list[Instance], list[Part | Instance]]:
    """Returns the front one and the rear one, and what of them hides the mechanism from the front."""
    part, joint, face = _fixed_sprocket(machine), machine.sprocket_joint, machine.wall_face
    sprockets, screws = [], []
    for name, plate, side in (("front", plates.front, IDENTITY), ("rear", plates.back, about_x(180))):
        sprockets.append(fixed := builder.add(part, plate.body, side))
        holes = (plate, "sprocket screw holes"), (fixed, "tapped holes")
        screws.append(
            add_screws(builder, joint, f"{name}_sprocket_screw", side @ pose(z=face + joint.grip), *holes)
        )
        holes = (fixed, "dowel holes"), (plate, "dowel holes")
        dowel = add_dowels(builder, machine.sprocket_dowels, side @ pose(z=face), *holes)
    return sprockets, [sprockets[0], *screws[0], dowel]


def _fixed_sprocket(machine: WaveChainMachine) -> Part:
    """The front fixed sprocket in its assembled position."""
    flange, joint, dowels = machine.flange, machine.sprocket_joint, machine.sprocket_dowels
    wheel, row, span = (
        machine.sizes.fixed,
        machine.chain.transverse_pitch,
        (sprocket_face(machine.chain), machine.wall_face),
    )
    holes = (circle(flange.bore), *joint.tapped_contours(), *dowels.contours())
    note = "Cut the teeth and ream the dowel holes of both in one setting, so that their teeth line up."
    radius = machine.generator.carrier_radius
    greased = machine.bush.fed and flange.bore - GREASE_HOLE < 2 * radius < wheel.tip_diameter
    # A hole in the flat web is made with the outline. Elsewhere it is cut, which takes far longer.
    in_web = flange.diameter + 2 * GREASE_HOLE < 2 * radius < wheel.largest_hub - 2 * GREASE_HOLE
    windows = [circle(GREASE_HOLE, radius)] if greased and in_web else []
    solid = sprocket_solid(wheel, holes, (flange.diameter, *span), [row], windows)
    if greased:
        if not in_web:
            # It may break into the tooth gap on +X, where the chain never lies.
            solid = cut(solid, cylinder(GREASE_HOLE, span[0] - 1, span[1] + 1, radius))
        note += f" For a grease gun, drill ⌀{GREASE_HOLE:g} at radius {radius:g}, 90° from the dowels."
        note += " Fit the front one with its grease hole in line with that of the plate."
    return Part(
        "fixed_sprocket",
        solid,
        machine.material("fixed_sprocket"),
        colours.FIXED,
        note=note,
        profile=Profile(wheel.outline(), holes),
        features=(
            sprocket_teeth(machine.fixed_sprocket, [row]),
            joint.tapped_holes("tapped holes", *span),
            dowels.tight_holes("dowel holes", *span),
        ),
    )


def roller_part(name: str, sizes: RollerSizes, bush: PlainBush, material: Material) -> Part:
    diameter = sizes.diameter
    rim, hub, hole = tooth_width(sizes.chain) / 2, bush.length / 2, (circle(bush.outside),)
    boss, disc = ([Profile(circle(size), hole)] for size in (sizes.boss, diameter))
    layers = [Layer(boss, -rim), Layer(disc, rim), Layer(boss, hub)] if hub > rim else [Layer(disc, rim)]
    return Part(
        name,
        stack(-hub, layers),
        material,
        colours.ROLLER,
        note="Give both edges of the rim a radius of 0.3, so that it enters the links.",
        features=(
            replace(
                shaft_surface("rim", diameter, "h7", -rim, rim), treatment=material.working_surface.treatment
            ),
            bore("bore", bush.outside, HOUSING_FIT, -hub, hub),
        ),
    )


def axle_part(axle: Shaft, bush: PlainBush, fitting: str) -> Part:
    """`fitting` says which way its grease hole must face."""
    half = bush.length / 2
    features: list[Feature] = [working_surface("running surface", "track", axle.material, -half, half)]
    if not bush.fed:
        return shaft_part(axle, features=features)
    features.append(bore("nipple hole", NIPPLE, "H11", axle.top - NIPPLE, axle.top))
    # The largest drill that leaves the nipple a seat. A quarter of the diameter weakens the axle by under 0.5 %.
    passage = min(NIPPLE - 1, round_down(bush.bore / 4, 0.5))
    drilling = [cylinder(NIPPLE, axle.top - NIPPLE, axle.top), cylinder(passage, -GREASE_DRILLING, axle.top)]
    drill = " with an extra-long drill" * (axle.top > _LONG_DRILL * passage)
    note = f"Drill the ⌀{passage:g} hole first{drill}, and then the cross hole from both sides. {fitting}"
    return shaft_part(axle, note=note, cutters=drilling, features=features)
