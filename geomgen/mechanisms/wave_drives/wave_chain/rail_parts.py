"""A propulsor's rail with the chain's anchors, and the wheels that guide the carriage on it."""

from dataclasses import replace

from geomgen.core.digits import round_up
from geomgen.core.model import FRAME, Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import (
    Profile,
    arc_about,
    circle,
    contour,
    line,
    rectangle,
    rounded_rectangle,
)
from geomgen.core.transforms import about_x, pose, xy
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.chain.link_parts import Links
from geomgen.elements.features import bore, working_surface
from geomgen.elements.frame.parts import PlacedFrame
from geomgen.elements.member.parts import plate_part
from geomgen.elements.shaft.parts import shaft_part
from geomgen.elements.take_up import RESERVE, TakeUp
from geomgen.elements.take_up.parts import add_rod, rod_hole, rod_socket
from geomgen.elements.welds import lug_note, lug_welds
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import END_PLAY
from geomgen.mechanisms.wave_drives.wave_chain.machine import WaveChainMachine
from geomgen.mechanisms.wave_drives.wave_chain.motion import CARRIAGE, TAKE_UP, carriage_state
from geomgen.mechanisms.wave_drives.wave_chain.rail import Rail
from geomgen.mechanisms.wave_drives.wave_chain.tensioner import Tensioner
from geomgen.solids import colours
from geomgen.solids.shapes import box, cut, extrude, fuse
from geomgen.solids.stacks import Layer, stack
from geomgen.standards.chains import PIN_PLAY, SIDE_PLAY
from geomgen.standards.fasteners import thread_up_to


def add_rail(builder: ModelBuilder, machine: WaveChainMachine, links: Links) -> Instance:
    """The rail with both anchors. The upper one is pinned to it, and the lower one's pin slides in a slot."""
    rail, take_up, held = machine.rail, machine.take_up, machine.tensioner
    assert held is not None
    top = -rail.track.drawn(0.0)
    bar = builder.add(_bar(rail, top, held, take_up))
    builder.ground(bar)
    anchor, pin, pins = _anchor(rail, take_up), shaft_part(rail.pin), []
    for body, place, link in ((FRAME, pose(y=top), links.all[0]), (TAKE_UP, about_x(180), links.all[-1])):
        block = builder.add(anchor, body, place)
        pins.append(builder.add(pin, body, place @ pose(rail.middle, _anchor_heights(rail)[1])))
        builder.mate(block, "pin holes", pins[-1], "seat")
        builder.mate(block, "lug holes", link, "pins")
        builder.abut(block, link, play=SIDE_PLAY)
    builder.abut(bar, anchor, play=2 * END_PLAY)
    builder.mate(bar, "anchor hole", pins[0], "seat")
    if take_up:
        track, worn = rail.track, -held.origin.imag
        # The rod is placed on the anchor's body, and the spring on the rail.
        start = -take_up.guide - RESERVE
        at = pose(track.chain_line, start - _anchor_heights(rail)[2], turn=-90)
        add_rod(
            builder,
            take_up,
            at,
            bar,
            block,
            (start - take_up.socket, take_up.top),
            lambda angle: worn - carriage_state(track, angle).slack,
            pose(y=top - worn) @ at,
        )
    return bar


def add_guides(builder: ModelBuilder, rail: Rail, bar: Instance, plates: PlacedFrame) -> None:
    """Four flanged wheels, which turn on axles between the side plates."""
    wheel, axle = _guide_wheel(rail), shaft_part(rail.guide_axle)
    for centre in rail.wheel_centres:
        for part in (wheel, axle):
            builder.add(part, CARRIAGE, pose(*xy(centre)))
    builder.mate([plates.back, plates.front], "guide axle seat", axle, "journal")
    builder.mate(axle, "journal", wheel, "bore")
    builder.abut([plates.back, plates.front], [axle, wheel], play=2 * END_PLAY)
    builder.abut(bar, wheel, play=2 * END_PLAY)
    builder.engage(wheel, bar, play=END_PLAY)


def _bar(rail: Rail, top: float, held: Tensioner, take_up: TakeUp | None) -> Part:
    worn, (_, height, length) = top + held.origin.imag, _anchor_heights(rail)
    pin, half = rail.pin.segments[0].diameter, rail.thickness / 2
    thread = thread_up_to(max(rail.width / 4, 4))
    # The ends of the slot are the take-up's stops.
    (low, high), slot = (worn + stop - height for stop in held.stops), pin / 2 + 0.5
    beyond = length + 3 * thread.diameter
    lug = RESERVE + take_up.guide if take_up else 0.0
    start, end = -round_up(beyond + lug - low - height), round_up(top + beyond)
    rows = (start + 1.5 * thread.diameter, end - 1.5 * thread.diameter)
    bolts = Pattern(tuple(complex(rail.middle + side * rail.width / 4, y) for y in rows for side in (-1, 1)))
    outline = Profile(
        rectangle(rail.near_edge, start, rail.far_edge, end),
        (
            circle(pin, rail.middle, top + height),
            rounded_rectangle(rail.middle - slot, low - slot, rail.middle + slot, high + slot, slot),
            *bolts.contours(thread.clearance_hole),
        ),
    )
    hole = bore("anchor hole", pin, "H7", -half, half, [pose(rail.middle, top + height)])
    mounting = bore("mounting holes", thread.clearance_hole, "", -half, half, bolts.frames())
    material, note = rail.materials["rail"], "Bright bar. Bolt both ends to the structure."
    part = plate_part("rail", outline, (-half, half), material, colours.FRAME, hole, mounting, note=note)
    if not take_up:
        return part
    x, foot, side = (
        rail.track.chain_line,
        worn - length - lug,
        max(round_up(take_up.spring.outside / 2), half + 1),
    )
    cutter, guide = rod_hole(take_up, -take_up.guide, 0, pose(x, foot, turn=-90))
    block = cut(box((x - side, rail.near_edge), (foot, foot + take_up.guide), (-side, side)), cutter)
    lug_weld = lug_note("the spring's lug", material, rail.thickness)
    note += f" {lug_weld} Both anchors slide on from the top."
    welds = lug_welds(material, rail.thickness, pose(rail.near_edge, foot + take_up.guide / 2))
    return replace(part, shape=fuse(part.shape, block), features=(*part.features, guide, *welds), note=note)


def _guide_wheel(rail: Rail) -> Part:
    size, material = rail.wheel_bore.bore, rail.materials["guide_wheel"]
    hub, flange, tread = (
        [Profile(circle(each), (circle(size),))] for each in (0.55 * rail.wheel, rail.flange, rail.wheel)
    )
    groove, end = rail.thickness / 2 + END_PLAY, rail.wall_face - END_PLAY
    rim = groove + round_up(0.1 * rail.wheel)
    layers = [
        Layer(hub, -rim),
        Layer(flange, -groove),
        Layer(tread, groove),
        Layer(flange, rim),
        Layer(hub, end),
    ]
    features = (
        bore("bore", size, "E8", -end, end),
        working_surface("tread", "track", material, -groove, groove, 1.6),
    )
    return Part(
        "guide_wheel",
        stack(-end, layers),
        material,
        colours.BUSH,
        note="Grease it at assembly.",
        features=features,
    )


def _anchor_heights(rail: Rail) -> tuple[float, float, float]:
    """The distances from the chain's pin to the near face of an anchor's block, to its own pin and to its far face."""
    near, length = round_up(0.75 * rail.chain.plate_depth), round_up(rail.width)
    return near, near + length / 2, near + length


def _anchor(rail: Rail, take_up: TakeUp | None) -> Part:
    """The upper anchor, with the chain's pin on y = 0: a block round the rail, with a lug for each strand."""
    chain, x, side, pin = rail.chain, rail.track.chain_line, rail.anchor_side, rail.pin.segments[0].diameter
    near, height, far = _anchor_heights(rail)
    eye, half, hole = chain.plate_depth / 2, chain.inner_link_width / 2, chain.pin_diameter + 2 * PIN_PLAY
    left, right = rail.anchor_edges
    face = rectangle(left, near, right, far)
    block = extrude(Profile(face, (circle(pin, rail.middle, height),)), -side, side)
    across = rail.thickness / 2 + END_PLAY
    channel = box((rail.near_edge - END_PLAY, rail.far_edge + END_PLAY), (near, far), (-across, across))
    outline = contour([arc_about((x, 0), eye, 180, 360), line((x + eye, near), (x - eye, near))])
    lugs = (extrude(Profile(outline, (circle(hole, x),)), z - half, z + half) for z in chain.strand_heights)
    at = pose(rail.middle, height)
    sockets = [rod_socket(take_up, far - take_up.socket, pose(x, turn=90))] if take_up else []
    return Part(
        "anchor",
        fuse(cut(block, channel, *(cutter for cutter, _ in sockets)), *lugs),
        rail.materials["anchor"],
        colours.FIXED,
        note="Ream the lug holes in line, for a connecting link.",
        features=(
            bore("pin holes", pin, "S7", across, side, [at, at @ about_x(180)]),
            bore("lug holes", hole, "", -half, half, [pose(x, z=z) for z in chain.strand_heights]),
            *(feature for _, feature in sockets),
        ),
    )
