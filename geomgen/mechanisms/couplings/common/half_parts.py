"""A coupling's half: a flange on its hub, with the seats of its clamps.

The lower half's hub points down from its flange's face, and the upper half's points up.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Contour, Profile, circle, polygon
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import about_x, about_y, pose
from geomgen.elements.bolted_joint import tightening_note
from geomgen.elements.bolted_joint.parts import screw, washer
from geomgen.elements.bush import HOUSING_FIT
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.hub.parts import add_set_screw, flange_on_hub, set_screw_part
from geomgen.mechanisms.couplings.common.clamp import Clamp
from geomgen.mechanisms.couplings.common.design import UPPER
from geomgen.mechanisms.couplings.common.flywheel import FlywheelHalf
from geomgen.mechanisms.couplings.common.machine import RopeMachine
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder, extrude, placed
from geomgen.solids.stacks import Layer, stack

_ENGRAVED = 0.4  # mm, the least depth of the arrow
_SPIGOT = 4.0  # mm, by which a half enters the recess of its flywheel


class Seats(NamedTuple):
    """What a flange has for the parts that it carries."""

    holes: Sequence[Contour] = ()  # right through it
    pockets: Sequence[Shape] = ()  # to cut from it
    features: Sequence[Feature] = ()


def clamp_seats(
    clamp: Clamp, centres: Iterable[tuple[float, float]], face: float, away: int, name: str = "clamp seats"
) -> Seats:
    """`away` is the sign of the direction from the flange's face into the flange."""
    places, (diameter, depth) = list(centres), clamp.pocket
    floor, frames = face + away * depth, [pose(x, y) for x, y in places]
    holes, seats = (
        [circle(clamp.through_hole, x, y) for x, y in places],
        bore(name, diameter, HOUSING_FIT, face, floor, frames),
    )
    drills = []
    if any(math.dist(*pair) < clamp.through_hole + SAME_POINT for pair in combinations(places, 2)):
        # No profile can have holes that run into each other. Such a design fails its gaps, but is still shown.
        ends = face - away, face + away * (clamp.flange + 1)
        holes, drills = [], [cylinder(clamp.through_hole, *ends, x, y) for x, y in places]
    if clamp.hinged:
        return Seats(holes, drills, [seats])
    through = bore(
        f"holes under the {name}", clamp.through_hole, "", floor, face + away * clamp.flange, frames
    )
    pockets = [cylinder(diameter, face - away, floor, x, y) for x, y in places]
    return Seats(holes, [*drills, *pockets], [seats, through])


def half_part(
    machine: RopeMachine[Any], side: int, diameter: float, face: float, keyway: float, seats: Seats
) -> Part:
    """A round flange with its face at this height, and its keyway `keyway` degrees from +X."""
    name, tools = machine.half_name(side), list(seats.pockets)
    if side == UPPER and (half := machine.flywheel):
        diameter, (solid, profile, features, note) = half.recess.diameter, _dish(half, face, seats.holes)
    else:
        solid, profile, features, note = _on_hub(machine, side, diameter, face, keyway, seats.holes)
    if side == UPPER and not machine.reversible:
        arrow, floor = _arrow(machine, diameter, face, keyway)
        tools, features = [*tools, arrow], [*features, floor]
        note += " The arrow on its rim shows the only direction in which it drives."
    return Part(
        name,
        cut(solid, *tools),
        machine.material(name),
        colours.INPUT if side == machine.driving_side else colours.OUTPUT,
        note=note,
        profile=profile,
        features=(*features, *seats.features),
    )


def upper_fasteners(machine: RopeMachine[Any]) -> list[Part]:
    """What a view leaves out with the upper half."""
    if half := machine.flywheel:
        return _flywheel_screws(half)
    return list(filter(None, [set_screw_part(machine.hubs[UPPER])]))


def add_half(
    builder: ModelBuilder, machine: RopeMachine[Any], side: int, part: Part, body: str, keyway: float
) -> Instance:
    """Place a `half_part`, with its set screw or its screws, its mount and its dimensions."""
    if side == UPPER and machine.flywheel:
        return _add_dish(builder, machine.flywheel, part, body, machine.driving_side == UPPER)
    hub, half, (bottom, top) = machine.hubs[side], builder.add(part, body), part.feature("bore").span
    add_set_screw(builder, hub, half)
    heights = (bottom, top) if side == UPPER else (top, bottom)
    builder.mount(
        "input" if side == machine.driving_side else "output", "bore", half, hub.bore, heights, keyway
    )
    for name in ("bore", "hub"):
        if any(feature.name == name for feature in part.features):
            builder.dimension(half, name, at="top" if side == UPPER else "bottom")
    builder.dimension(half, "bore", "length")
    return half


_Blank = tuple[Shape, Profile, list[Feature], str]


def _on_hub(
    machine: RopeMachine[Any],
    side: int,
    diameter: float,
    face: float,
    keyway: float,
    holes: Sequence[Contour],
) -> _Blank:
    hub, away = machine.hubs[side], 1 if side == UPPER else -1
    end, back = face + away * hub.length, face + away * hub.flange
    key = hub.joint.designation.removeprefix("Key ")
    keys = f"Its shaft must be supplied with {'one key' if hub.joint.count == 1 else 'two keys'}, {key}."
    note = "It has no keyway: its set screw carries the torque." if machine.is_keyless(side) else keys
    boss = [shaft_surface("hub", hub.diameter, "", back, end)] if hub.length > hub.flange else []
    solid, profile = flange_on_hub(hub, circle(diameter), holes, face, end, keyway)
    return solid, profile, [*hub.features(face, end, keyway), *boss], note


def _dish(half: FlywheelHalf, face: float, holes: Sequence[Contour]) -> _Blank:
    recess, back, end = half.recess, face + half.flange, face + half.length
    outline, screws = circle(recess.diameter), half.joint.clearance_contours()
    plate, rim = (
        Profile(outline, (circle(half.bore), *holes, *screws)),
        Profile(outline, (circle(recess.room), *screws)),
    )
    features = [
        bore("bore", half.bore, "", face, back),
        bore("room for the nuts", recess.room, "", back, end),
        shaft_surface("spigot", recess.diameter, "h8", end - _SPIGOT, end),
        half.joint.clearance_holes("screw holes", face, end),
    ]
    note = (
        f"It fits a flywheel SAE J620 size {recess.size}. Its holes may need {recess.inch_thread} UNC screws."
        if recess.size
        else "Drill and tap the flywheel to suit."
    )
    return stack(face, [Layer([plate], back), Layer([rim], end)]), plate, features, note


def _flywheel_screws(half: FlywheelHalf) -> list[Part]:
    """The parts, in the order of assembly."""
    joint = half.joint
    sizes, note = (joint.thread, joint.length, joint.property_class), tightening_note(joint.tightening_torque)
    under = [washer("flywheel_washer", joint.thread, joint.property_class)] * joint.has_washer
    return [*under, screw("flywheel_screw", *sizes, note)]


def _add_dish(builder: ModelBuilder, half: FlywheelHalf, part: Part, body: str, drives: bool) -> Instance:
    dish, holes, (*washers, bolt) = (
        builder.add(part, body),
        part.feature("screw holes"),
        _flywheel_screws(half),
    )
    for frame in holes.frames:
        seat, under = frame @ pose(z=holes.span[0]) @ about_x(180), dish
        for each in washers:
            under = builder.add(each, body, seat)
            builder.abut(dish, under)
            seat = seat @ pose(z=half.joint.thread.washer_thickness)
        fitted = builder.add(bolt, body, seat)
        builder.mate(dish, "screw holes", fitted, "thread", secured="the flywheel's thread")
        builder.abut(under, fitted)
        if washers:
            builder.mate(fitted, "thread", under, "bore")
    builder.ground(dish)
    builder.mount(
        "input" if drives else "output", "shaft", dish, half.recess.diameter, part.feature("spigot").span
    )
    builder.dimension(dish, "spigot", at="top")
    builder.dimension(dish, "screw holes")
    return dish


def _arrow(machine: RopeMachine[Any], diameter: float, face: float, turn: float) -> tuple[Shape, Feature]:
    """What to cut from the upper flange's rim, `turn` degrees from +X, and its flat floor."""
    thickness, rotation = machine.flange_thickness(UPPER), machine.design.rotation
    width = min(0.7 * thickness, math.sqrt(diameter / 2))
    length = min(3 * width, math.sqrt(3 * diameter)) * (1 if rotation == "anticlockwise" else -1)
    floor = math.sqrt(diameter**2 - length**2) / 2 - _ENGRAVED
    # Z points out of the rim, and Y along it anticlockwise.
    frame = pose(z=face + thickness / 2, turn=turn) @ pose(floor) @ about_y(90)
    side = [(width / 6, -length / 2), (width / 6, length / 8), (width / 2, length / 8)]
    outline = polygon([*side, (0.0, length / 2), *((-x, y) for x, y in reversed(side))])
    data = (
        ("points", f"{rotation}, seen from the back of this half"),
        ("depth", f"{diameter / 2 - floor:.1f}"),
    )
    feature = Feature("direction arrow", "face", frames=(frame,), radial=(0.0, abs(length) / 2), data=data)
    return placed(extrude(outline, 0, 2), frame), feature
