"""The solids of the wave belt drive, in both layouts."""

from geomgen.core.digits import round_up
from geomgen.core.model import FRAME, Dimension, Instance, Model, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, arc_about, circle, contour, line, polygon
from geomgen.core.transforms import pose, xy
from geomgen.elements.features import bore
from geomgen.elements.hub.parts import hub_cutters
from geomgen.elements.shaft.parts import add_supported_shaft, hold_bearings
from geomgen.elements.take_up import RESERVE
from geomgen.elements.take_up.parts import ALONG_X, add_rod, rod_hole, rod_socket
from geomgen.elements.welds import lug_note, lug_welds
from geomgen.mechanisms.wave_drives.common.belts.belt_parts import (
    Stretch,
    add_jaw,
    belt_part,
    clamp_holes,
    laid_belt,
)
from geomgen.mechanisms.wave_drives.common.belts.frame_parts import SidePlates
from geomgen.mechanisms.wave_drives.common.belts.head_parts import add_head, add_spring_bar
from geomgen.mechanisms.wave_drives.common.belts.wheel_parts import add_wheels, belt_track
from geomgen.mechanisms.wave_drives.wave_belt.generator_parts import add_generator
from geomgen.mechanisms.wave_drives.wave_belt.geometry import GUIDE_PLAY, SIDE_PLAY
from geomgen.mechanisms.wave_drives.wave_belt.machine import WaveBeltMachine
from geomgen.mechanisms.wave_drives.wave_belt.motion import (
    CARRIAGE,
    DRIVEN,
    TAKE_UP,
    Drive,
    Propulsor,
    Running,
    running_of,
)
from geomgen.planar.belt_path import BeltPath
from geomgen.solids import colours
from geomgen.solids.shapes import box, cut, cylinder, extrude, placed
from geomgen.solids.stacks import Layer, stack


def build_model(machine: WaveBeltMachine) -> Model:
    builder, running, wave = ModelBuilder(machine.design.name), running_of(machine), machine.generator.wave
    plates = SidePlates(builder, machine.frame, FRAME if machine.is_drive else CARRIAGE)
    belt = _add_belt(builder, running, plates.body)
    add_generator(plates, machine, belt)
    left = machine.frame.pillar_pattern.points[0].real
    dimensions = [
        Dimension("front", (0, -wave.fixed_radius), (0, wave.fixed_radius), "⌀", "pitch"),
        Dimension("section", (0, 0), (wave.carrier_radius, 0), suffix="carrier"),
        Dimension("section", (left, -machine.wall), (left, machine.wall)),
        *(
            _add_drive(plates, running, belt)
            if isinstance(running, Drive)
            else _add_track(plates, running, belt)
        ),
    ]
    return builder.finish(running.motion, dimensions, plates.covers)


def _add_drive(plates: SidePlates, running: Drive, belt: Instance) -> list[Dimension]:
    builder, machine = plates.builder, running.machine
    pulley, shaft = builder.add(_driven_pulley(machine), DRIVEN), machine.shafts[1]
    output = add_supported_shaft(builder, shaft, DRIVEN, [pulley])
    hold_bearings(builder, output, *plates.placed.seats(shaft))
    builder.dimension(output.shaft, "end")
    builder.engage([pulley, _add_jockey(plates, running)], belt, play=0.0, repeat=running.pulse, guides=True)
    distance, radius, (left, right) = (
        running.loop.distance,
        running.loop.driven_radius,
        machine.frame.foot_points,
    )
    return [
        Dimension("front", (0, 0), (distance, 0)),
        Dimension("front", (distance, -radius), (distance, radius), "⌀", "pitch"),
        Dimension("front", xy(left), xy(right), suffix="mounting holes"),
    ]


def _driven_pulley(machine: WaveBeltMachine) -> Part:
    """A rim, a web and a hub; or solid, when it is too small for those."""
    rim, hub, inside = machine.geometry.driven, machine.hubs[1], machine.geometry.driven_inside
    web, edge, side, keyed = (
        machine.geometry.driven_web / 2,
        rim.width / 2,
        rim.half_width,
        hub.joint.bore_outline(),
    )

    def regions(diameter: float, hollow: bool) -> list[Profile]:
        if hollow and inside > hub.diameter + 10:
            return [Profile(circle(diameter), (circle(inside),)), Profile(circle(hub.diameter), (keyed,))]
        return [Profile(circle(diameter), (keyed,))]

    flange, face, middle = (
        regions(2 * rim.reach, True),
        regions(rim.diameter, True),
        regions(rim.diameter, False),
    )
    layers = map(Layer, (flange, face, middle, face, flange), (-edge, -web, web, edge, side))
    solid = cut(stack(-side, list(layers)), *hub_cutters(hub, -side, side))
    features = (*hub.features(-side, side), belt_track(rim.diameter, -edge, edge))
    return Part("driven_pulley", solid, hub.material, colours.OUTPUT, features=features)


def _add_jockey(plates: SidePlates, running: Drive) -> Instance:
    """Its axle slides in a slot in each plate, and the spring pushes it up through a fork."""
    builder, machine = plates.builder, running.machine
    jockey, wheel, take_up, bar = machine.jockey, machine.idler, machine.take_up, machine.take_up_bar
    inner, outer, at = wheel.faces[1], machine.wall - SIDE_PLAY, pose(*xy(jockey.centre))
    side, base = jockey.fork_width / 2, -jockey.fork_depth
    leg = contour([line((-side, base), (side, base)), arc_about((0, 0), side, 0, 180)])
    gap = box((-2 * side, 2 * side), (base + jockey.fork_base, 2 * side), (-inner, inner))
    cutter, socket = rod_socket(take_up, base, pose(turn=90), jockey.fork_base)
    solid = cut(extrude(Profile(leg, (circle(wheel.diameter),)), -outer, outer), gap, cutter)
    holes = wheel.support_hole("back hole", -outer, -inner), wheel.support_hole("front hole", inner, outer)
    note = "Grease the faces that slide on the side plates."
    part = Part(
        "jockey_fork", solid, jockey.fork.material, colours.FIXED, note=note, features=(socket, *holes)
    )
    fork = builder.add(part, TAKE_UP, at)
    wheels, axle = add_wheels(builder, wheel, TAKE_UP, at)
    for hole in holes:
        builder.mate(fork, hole.name, axle.shaft, "seat")
    builder.abut(fork, [axle.stack[0], axle.stack[-1]])
    builder.abut(plates.both, fork, play=SIDE_PLAY)
    builder.abut(plates.both, axle.shaft, play=wheel.end_play)

    guide = add_spring_bar(plates, take_up, bar, jockey.bar_place(bar.thickness), 0.0)
    ends = jockey.spring_depth + base + take_up.socket, -bar.thickness - RESERVE
    add_rod(builder, take_up, at @ pose(y=-jockey.spring_depth, turn=90), guide, fork, ends, running.pressed)
    return wheels[0]


def _add_track(plates: SidePlates, running: Propulsor, belt: Instance) -> list[Dimension]:
    """The rail with both ends of the belt, and the wheels by which the carriage runs on them."""
    builder, machine, track = plates.builder, running.machine, running.track
    take_up, clamp = machine.take_up, machine.clamp
    foot = running.lower_end - machine.head.belt_end(take_up.guide)
    at = pose(track.belt_line, foot, turn=-90)
    rail = builder.add(_rail(running, foot))
    builder.ground(rail)
    add_jaw(builder, clamp, rail, belt, pose(track.belt_line, running.anchor, turn=-90))
    head, ends = add_head(builder, machine.head, at, TAKE_UP, take_up.guide, belt)
    add_rod(builder, take_up, at, rail, head, ends, running.pressed)
    wheels = [
        add_wheels(builder, wheel, CARRIAGE, pose(*xy(centre)), plates.placed.seats(wheel))[0][0]
        for wheel, centre in machine.wheel_centres()
    ]
    builder.engage(wheels[:2], belt, play=0.0, repeat=running.pulse)
    builder.engage(wheels[2:], rail, play=GUIDE_PLAY)
    builder.abut(rail, plates.both, play=SIDE_PLAY)
    x, y = track.distance, track.idler_height
    return [
        Dimension("front", (x, -y), (x, y), suffix="idlers"),
        Dimension("section", (0, 0), (machine.rail_face, 0), suffix="to the rail"),
    ]


def _rail(running: Propulsor, foot: float) -> Part:
    """A flat bar with two lugs: the base of the upper clamp, and at y = `foot` the one that the spring stands on."""
    machine, line_x, top = running.machine, running.track.belt_line, running.anchor
    take_up, clamp, size = machine.take_up, machine.clamp, machine.geometry.thread.clearance_hole
    near, far, half = machine.rail_face, machine.rail_face + machine.rail.thickness, machine.rail.width / 2
    under, face, lug = top - clamp.length, line_x + clamp.belt.thickness / 2, foot + take_up.guide
    tip = line_x - round_up(max(take_up.spring.outside / 2, take_up.thread.diameter))
    low, high = foot - take_up.top - 4 * size, top + 4 * size
    corners = [(far, low), (far, high), (near, high), (near, top), (face, top), (face, under), (near, under)]
    corners += [(near, lug), (tip, lug), (tip, foot), (near, foot), (near, low)]
    bolts = [
        pose(y=y, z=z) @ ALONG_X for y in (low + 2 * size, high - 2 * size) for z in (half / 2, -half / 2)
    ]
    cutters, tapped = clamp_holes(clamp, far - face, pose(line_x, top, turn=-90))
    cutter, hole = rod_hole(take_up, -take_up.guide, 0, pose(line_x, foot, turn=-90))
    cutters += [cutter, *(placed(cylinder(size, near, far), at) for at in bolts)]
    joints = pose(near, top, turn=135), pose(near, foot, turn=225)
    welds = lug_welds(machine.rail.material, take_up.guide, *joints)
    return Part(
        "rail",
        cut(extrude(polygon(corners), -half, half), *cutters),
        machine.rail.material,
        colours.FRAME,
        note=f"A flat bar. {lug_note('both lugs', machine.rail.material, take_up.guide)} "
        "Mount it by its ends, on packers.",
        features=(tapped, hole, bore("mounting holes", size, "", near, far, bolts), *welds),
    )


def _add_belt(builder: ModelBuilder, running: Running, body: str) -> Instance:
    """Its facets are fine on the wheels and wherever a wave passes, and the rest of each strand is one facet."""
    geometry, paths = running.machine.geometry, [state.path for state in running.machine.cycle.states]
    closed, radius = paths[0].closed, geometry.generator.wave.roller_radius
    # The last wheel before the generator is bend 1. The first after it is bend 0 of a loop.
    after = -1 if closed else -3
    tight, slack = (0.9 * min(path.strands[i] for path in paths) for i in (1, after))

    def limits(path: BeltPath) -> list[float]:
        waves = [path.marks[3] + tight, path.marks[-1 if closed else -5] - slack]
        return (
            [*path.marks[:4], *waves, path.marks[-1]]
            if closed
            else [*path.marks[1:4], *waves, *path.marks[-5:-2]]
        )

    idler = geometry.idler_diameter / 2
    last = abs(paths[0].bends[1].radius)
    radii = [idler, 0, last, 0, radius, 0] if closed else [0, last, 0, radius, 0, idler, 0]
    bounds = [limits(path) for path in paths]
    stretches = [
        Stretch(1.02 * max(each[i + 1] - each[i] for each in bounds), least) if least else Stretch()
        for i, least in enumerate(radii)
    ]
    flex = laid_belt(geometry.belt, running.path, stretches, limits)
    return builder.add(belt_part("belt", geometry.belt, running.path(0.0)), body, flex=flex)
