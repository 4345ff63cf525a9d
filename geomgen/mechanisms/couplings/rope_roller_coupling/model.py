"""The assembly of the rope-roller coupling."""

import math
from dataclasses import replace

from geomgen.core.features import Feature
from geomgen.core.model import Dimension, Instance, Model, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import arc, circle, contour, line
from geomgen.core.transforms import polar, pose
from geomgen.elements.bearing import RollingBearing
from geomgen.elements.bearing.parts import bearing_part
from geomgen.elements.bolted_joint import thread_feature, tightening_note
from geomgen.elements.bolted_joint.parts import add_nut, nut, washer
from geomgen.elements.bush import HOUSING_FIT, PIN_FIT
from geomgen.elements.bush.parts import bush_part, mate_bush
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.member.parts import tube_part
from geomgen.elements.shaft.parts import shaft_part
from geomgen.mechanisms.couplings.common.clamp_parts import (
    UPSIDE_DOWN,
    ClampParts,
    add_clamp,
    clamp_parts,
    hold_rope,
)
from geomgen.mechanisms.couplings.common.design import LOWER, UPPER
from geomgen.mechanisms.couplings.common.half_parts import (
    Seats,
    add_half,
    clamp_seats,
    half_part,
    upper_fasteners,
)
from geomgen.mechanisms.couplings.common.rope_parts import rope_part
from geomgen.mechanisms.couplings.rope_roller_coupling.geometry import TAIL
from geomgen.mechanisms.couplings.rope_roller_coupling.machine import RopeRollerMachine
from geomgen.mechanisms.couplings.rope_roller_coupling.motion import anchor_body, coupling_motion, mirror_of
from geomgen.mechanisms.couplings.rope_roller_coupling.roller import SIDE_PLAY, LoadedRoller
from geomgen.mechanisms.couplings.rope_roller_coupling.rope_parts import laid_rope
from geomgen.solids import colours
from geomgen.solids.shapes import cylinder, revolve

_GROOVE_RADIUS = 0.53  # in rope diameters
_FLARE = math.radians(22.5)  # of each flank
_KEYWAY = 90.0


def build_model(machine: RopeRollerMachine) -> Model:
    coupling, builder = machine.coupling, ModelBuilder(machine.design.name)
    clamp, planes = coupling.clamp, range(coupling.roller.planes)
    turns = {
        (plane, end): mirror_of(coupling, plane) * coupling.angle + 180 * end
        for plane in planes
        for end in (0, 1)
    }
    centres = {place: polar(coupling.pin_circle / 2, turn) for place, turn in turns.items()}
    seats = clamp_seats(clamp, centres.values(), clamp.stand, 1)
    part = half_part(machine, UPPER, clamp.flange_diameter(coupling.pin_circle), clamp.stand, _KEYWAY, seats)
    outer = add_half(builder, machine, UPPER, part, "outer", _KEYWAY)
    inner = add_half(builder, machine, LOWER, _inner_half(machine), "inner", _KEYWAY)
    rollers = _add_rollers(builder, machine, inner)

    rope = rope_part("rope", coupling.rope, machine.loads["L"] + clamp.sleeve + 2 * TAIL)
    for plane, parts in enumerate(_anchor_parts(machine)):
        holders = []
        for end in (0, 1):
            seat = (
                pose(*centres[plane, end], plane * coupling.roller.plane_spacing, turns[plane, end])
                @ UPSIDE_DOWN
            )
            holders += add_clamp(builder, parts, outer, anchor_body(plane, end), UPSIDE_DOWN, seat)
        laid = builder.add(rope, "inner", flex=laid_rope(coupling, plane))
        hold_rope(builder, holders, laid)
        builder.engage(rollers[plane], laid, play=0.0)
    builder.dimension(outer, "clamp seats")
    builder.dimension(inner, "axle seats")
    rim = coupling.inner_flange_diameter / 2
    between = Dimension("section", (rim, -coupling.roller.stand), (rim, clamp.stand), suffix="between shafts")
    hidden = [outer.part, *upper_fasteners(machine)]
    return builder.finish(coupling_motion(coupling), [between], hidden)


def _anchor_parts(machine: RopeRollerMachine) -> list[ClampParts]:
    """The reverse rope lies nearer to the outer flange, so its anchors are shorter. All turn in like bushes."""
    clamp, torque = machine.coupling.clamp, machine.loaded_clamp.nut_torque
    driving = clamp_parts(machine, clamp, torque)
    if not machine.design.reversible:
        return [driving]
    short = replace(clamp, stand=clamp.stand - machine.roller.plane_spacing)
    return [driving, replace(clamp_parts(machine, short, torque, prefix="reverse_"), others=driving.others)]


def _inner_half(machine: RopeRollerMachine) -> Part:
    roller, face = machine.roller, -machine.roller.stand
    places = [side * machine.design.roller_circle / 2 for side in (1, -1)]
    floor, frames = face - roller.seat, [pose(x) for x in places]
    seats = Seats(
        [circle(roller.through_hole, x) for x in places],
        [cylinder(roller.bearing.bore, face + 1, floor, x) for x in places],
        [
            bore("axle seats", roller.bearing.bore, HOUSING_FIT, face, floor, frames),
            bore("holes under the axle seats", roller.through_hole, "", floor, face - roller.flange, frames),
        ],
    )
    return half_part(machine, LOWER, machine.coupling.inner_flange_diameter, face, _KEYWAY, seats)


def _add_rollers(builder: ModelBuilder, machine: RopeRollerMachine, inner: Instance) -> list[list[Instance]]:
    """Returns the rollers of each plane."""
    loaded, roller, size = machine.loaded_roller, machine.roller, machine.roller.bearing
    (stud, stem, head), element = loaded.axle.segments, loaded.bearing
    ends, sides = (-roller.stand, -roller.width / 2), (-roller.width / 2, roller.width / 2)
    if isinstance(element, RollingBearing):
        bearing, lift = bearing_part(element.name, size), 0.0
        journal, seat = (
            element.shaft_seat("journal", stem.bottom, stem.top),
            element.housing_seat("bore", *sides),
        )
    else:
        bearing, lift = bush_part(element), -size.width / 2
        journal = shaft_surface("journal", size.bore, PIN_FIT, stem.bottom, stem.top)
        seat = bore("bore", size.diameter, HOUSING_FIT, *sides)
    thread = thread_feature("thread", "thread", roller.thread, stud.bottom, -roller.stand - roller.flange + 1)
    axle_part, wheel_part = shaft_part(loaded.axle, features=(journal, thread)), _roller_part(loaded, seat)
    hole = bore("bore", size.bore, "H9", *ends)
    ring_part = tube_part("thrust_ring", head.diameter, hole, machine.material("thrust_ring"), colours.BUSH)
    lock_nut = nut("axle_nut", roller.thread, note=tightening_note(loaded.nut_torque), locking=True)

    planes: list[list[Instance]] = [[] for _ in range(roller.planes)]
    for turn in (0, 180):
        place = pose(turn=turn) @ pose(machine.design.roller_circle / 2)
        axle, below = builder.add(axle_part, "inner", place), builder.add(ring_part, "inner", place)
        back = place @ pose(z=-roller.stand - roller.flange) @ UPSIDE_DOWN
        under_nut = add_nut(builder, lock_nut, washer("axle_washer", roller.thread), axle, back)
        builder.mate(inner, "axle seats", axle, "journal")
        builder.mate(axle, "journal", below, "bore")
        builder.abut(inner, [axle, below, under_nut])
        stack = [below]
        for plane, rollers in enumerate(planes):
            level = place @ pose(z=plane * roller.plane_spacing)
            wheel = builder.add(wheel_part, "inner", level)
            within = builder.add(bearing, "inner", level @ pose(z=lift))
            mate_bush(builder, within, wheel, "bore", axle, "journal")
            builder.abut(stack[0], wheel)
            builder.touch([wheel, within], stack)
            stack = [wheel, within]
            rollers.append(wheel)
        builder.abut(axle, stack[0], play=SIDE_PLAY)
    return planes


def _roller_part(loaded: LoadedRoller, seat: Feature) -> Part:
    roller = loaded.sizes
    inside, outside, side = roller.bearing.diameter / 2, roller.outside / 2, roller.width / 2
    groove, root = _GROOVE_RADIUS * roller.rope, (roller.diameter - roller.rope) / 2
    # The flanks open, so that a rope which runs on at an angle does not rub them.
    flank, floor = groove * math.cos(_FLARE), root + groove * (1 - math.sin(_FLARE))
    mouth = min(flank + (outside - floor) * math.tan(_FLARE), side - 0.2)
    section = [
        line((inside, side), (inside, -side)),
        line((outside, -side), (outside, -mouth)),
        arc((floor, -flank), (root, 0), (floor, flank)),
        line((outside, mouth), (outside, side)),
    ]
    sizes = ("radius", f"{groove:.2f}"), ("root diameter", f"{2 * root:g}"), ("opening", "45°")
    track = Feature("groove", "track", span=(-groove, groove), finish=1.6, data=sizes)
    return Part("roller", revolve(contour(section)), loaded.material, colours.ROLLER, features=(seat, track))
