"""The plates, pillars and feet of a frame, placed and mated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import FRAME, Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Contour, Profile, circle, polygon
from geomgen.core.transforms import about_x, pose, xy
from geomgen.elements.bolted_joint import BoltedJoint, Pattern, thread_feature, tightening_note
from geomgen.elements.bolted_joint.parts import add_screws
from geomgen.elements.element import Element
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.frame.frame import Frame
from geomgen.elements.frame.openings import Seat, Side, seat_name
from geomgen.elements.frame.plate import Plate, boss_diameter
from geomgen.elements.welds import boss_weld, butt_weld, is_weldable
from geomgen.planar.hull import Disc, hull_contour
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder, placed
from geomgen.solids.stacks import Layer, stack
from geomgen.standards.fits import geometric_tolerance

# A spigot is shorter than its recess, so that the pillar's shoulder bears on the plate.
_SPIGOT_RELIEF = 0.3
# Bosses that add no more than this to a plate's thickness are too low to weld, in mm.
_MOST_MILLED_OFF = 5.0
# The finest position tolerances of a bearing's seat and of another fitted hole, in mm.
_SEAT_POSITION, _HOLE_POSITION = 0.05, 0.02


class PlacedFrame(NamedTuple):
    """`covers` is what hides the mechanism from +Z. For a bridge, one of the plates is its host."""

    back: Instance
    front: Instance
    pillars: list[Instance]
    feet: list[Instance]
    covers: list[Part]

    def seat(self, name: str, side: Side) -> tuple[Instance, str]:
        """A plate and its feature, as the functions that place bearings and screws take them."""
        return self.front if side == "front" else self.back, name

    def seats(self, shaft: Element, name: str = "") -> tuple[tuple[Instance, str], tuple[Instance, str]]:
        """The two that `seats_of` made, as `hold_bearings` and `hold_axle` take them."""
        return (self.back, name or seat_name(shaft)), (self.front, name or seat_name(shaft))


class _Cut(NamedTuple):
    """A hole or a slot, between two depths from the inner face."""

    ends: tuple[Disc, ...]
    start: float
    end: float


def add_frame(
    builder: ModelBuilder,
    frame: Frame,
    body: str = FRAME,
    host: tuple[Frame, Side, Instance] | None = None,
    *,
    pillar_name: str = "",
    back: str = "back",
) -> PlacedFrame:
    """Place the parts back_plate, front_plate, pillar and foot, and their screws. `back` renames that side.

    A bridge needs its `host`: the other frame, and the side and the instance of the plate that it stands on.
    Its parts are named NAME and NAME_pillar. With no host, its pillars stand on the user's structure.
    """
    assert frame.bridge or not host, "only a bridge stands on a host"
    prefix = f"{frame.name}_" if frame.bridge else ""
    named = {"back": back, "front": "front"}
    plates = {
        side: builder.add(
            plate_part(frame, side, frame.name if frame.bridge else f"{named[side]}_plate"), body
        )
        for side in frame.plates
    }
    pillar = _pillar(frame, pillar_name or f"{prefix}pillar")
    pillars = [builder.add(pillar, body, place) for place in frame.pillar_pattern.frames()]
    foot = _foot(frame) if frame.feet else None
    feet = [builder.add(foot, body, pose(*xy(point))) for point in frame.foot_points if foot]
    covers: list[Part] = [plates["front"].part] if "front" in plates else []

    sides: tuple[Side, Side] = "back", "front"
    for side in sides:
        face, own = frame.floor if side == "back" else frame.ceiling, side in frame.plates
        if host and not own:
            plates[side] = host[2]
        elif not own:
            builder.ground(pillars)
            plates[side] = pillars[0]
            continue
        plate, holes = plates[side], "" if own else f"{frame.label} "
        builder.mate(plate, f"{holes}pillar recesses", pillars, f"{side} spigot")
        builder.abut(plate, [*pillars, *feet])
        fixed = [
            (
                f"{prefix}pillar",
                frame.pillar_joint,
                each,
                point,
                f"{holes}pillar screw holes",
                frame.spigot[1],
            )
            for each, point in zip(pillars, frame.pillar_pattern.points, strict=True)
        ]
        for each, point in zip(feet, frame.foot_points, strict=True):
            fixed += [
                ("foot", frame.foot_joint, each, point + screw, "foot screw holes", 0.0)
                for screw in frame.foot_screws.points
            ]
        for name, joint, bar, point, feature, recess in fixed:
            grip = frame.grip(side, point) if own or not host else host[0].grip(host[1], point)
            thicker = "" if grip == frame.thickness else f"_{grip:g}".replace(".", "_")
            place = (
                pose(*xy(point), face + grip)
                if side == "front"
                else pose(*xy(point), face - grip) @ about_x(180)
            )
            one = replace(joint, pattern=Pattern(), grip=grip - recess)
            heads = add_screws(
                builder,
                one,
                f"{named[side]}_{name}_screw{thicker}",
                place,
                (plate, feature),
                (bar, f"{side} thread"),
                abut=False,
            )
            covers += [part for part in heads if side == "front" and part not in covers]
    if feet or frame.mounting_holes:
        builder.ground(feet or [plate for side, plate in plates.items() if frame.held in (side, "both")])
    return PlacedFrame(plates["back"], plates["front"], pillars, feet, covers)


def plate_part(frame: Frame, side: Side, name: str) -> Part:
    plate = frame.plates[side]
    outline, cuts = hull_contour(plate.corners), _cuts(plate)
    top = max([plate.thickness, *(boss.height for boss in plate.bosses)])
    levels = {0.0, plate.thickness, *(boss.height for boss in plate.bosses)}
    inward = {seat: near for seat in plate.seats if (near := plate.depths(seat)[0]) < 0}
    levels |= set(inward.values())
    depths = sorted(levels | {depth for each in cuts for depth in (each.start, each.end) if depth < top})
    bosses = [(boss.height, hull_contour(boss.discs)) for boss in plate.bosses]
    contours = {each: hull_contour(each.ends) for each in cuts}
    heights = {each: abs(plate.outer_face(each.ends[0].centre) - plate.face) for each in cuts}
    lost_in = {a: {b for b in cuts if _within(a, b)} for a in cuts}

    def holes(present: list[_Cut]) -> tuple[Contour, ...]:
        return tuple(contours[a] for a in present if lost_in[a].isdisjoint(present))

    for a, b in combinations(cuts, 2):
        meet = max(a.start, b.start) <= min(a.end, b.end) and not (b in lost_in[a] or a in lost_in[b])
        assert not (meet and _cross(a, b)), f"in the {name}, two holes cross: {a.ends} and {b.ends}"

    layers = []
    for near, far in pairwise(depths):
        present = [each for each in cuts if each.start <= near < min(each.end, heights[each] - 1e-9)]
        if far <= 0:
            regions = [_ring(seat) for seat, start in inward.items() if start <= near]
        elif far <= plate.thickness:
            regions = [Profile(outline, holes(present))]
        else:
            # `stack` sorts out for itself which hole lies in which boss.
            outers = [contour for height, contour in bosses if height >= far]
            regions = [Profile(outers[0], holes(present)), *map(Profile, outers[1:])]
        layers.append((regions, plate.height(near), plate.height(far)))
    if side == "front":
        solid = stack(plate.height(depths[0]), [Layer(regions, far) for regions, _, far in layers])
    else:
        solid = stack(plate.height(top), [Layer(regions, near) for regions, near, _ in reversed(layers)])

    through = [each for each in cuts if each.start == 0 and each.end == math.inf]
    notes, features = [f"Plate {plate.thickness:g} thick."], _features(plate)
    if raised := top - depths[0] - plate.thickness:
        if raised > _MOST_MILLED_OFF and is_weldable(frame.material_of(side)):
            weld = butt_weld(plate.thickness)
            notes.append(f"Set the bosses through it with {weld}. Stress-relieve it.")
            features += _welds(plate)
        else:
            notes = [
                f"Mill it with its bosses from one plate, at least {math.ceil(top - depths[0] + 1)} thick."
            ]
    notes.append("Bore it in line with what it stands on." if frame.bridge else "Bore both plates as a pair.")
    if frame.mounting_holes and frame.held in (side, "both"):
        notes.append(_mounting_note(frame.mounting_joint))
    return Part(
        name,
        solid,
        frame.material_of(side),
        colours.FRAME,
        note=" ".join(notes),
        profile=Profile(outline, holes(through)),
        features=features,
    )


def _welds(plate: Plate) -> tuple[Feature, ...]:
    """A boss that stands out on both faces is one piece."""
    outlines = [boss.discs for boss in plate.bosses]
    outlines += [
        (Disc(seat.centre, boss_diameter(seat) / 2),)
        for seat in plate.seats
        if plate.depths(seat)[0] < 0
        and all(abs(disc.centre - seat.centre) > disc.radius for boss in plate.bosses for disc in boss.discs)
    ]
    bottom, top = sorted(map(plate.height, (0.0, plate.thickness)))
    return tuple(boss_weld(f"boss {i}", discs, bottom, top) for i, discs in enumerate(outlines, 1))


def _ring(seat: Seat) -> Profile:
    centre = xy(seat.centre)
    return Profile(circle(boss_diameter(seat), *centre), (circle(seat.diameter, *centre),))


def _cuts(plate: Plate) -> list[_Cut]:
    cuts = []
    for seat in plate.seats:
        cuts.append(_Cut((Disc(seat.centre, seat.diameter / 2),), 0.0, plate.depths(seat)[1]))
        if seat.shoulder:
            cuts.append(_Cut((Disc(seat.centre, seat.shoulder / 2),), 0.0, math.inf))
    for holes in plate.holes:
        ends = (-holes.slot / 2, holes.slot / 2) if holes.slot else (0j,)
        start, end = (plate.thickness - holes.depth, math.inf) if holes.from_outside else (0.0, holes.depth)
        for point in holes.pattern.points:
            cuts.append(_Cut(tuple(Disc(point + each, holes.diameter / 2) for each in ends), start, end))
    return list(dict.fromkeys(cuts))


def _within(inner: _Cut, outer: _Cut) -> bool:
    """Whether one cut is lost in another, at a depth that both reach."""
    if inner.ends == outer.ends:
        return (inner.end, -inner.start) < (outer.end, -outer.start)
    return all(_distance(centre, outer) + radius < outer.ends[0].radius for centre, radius in inner.ends)


def _cross(first: _Cut, second: _Cut) -> bool:
    pairs = (first, second), (second, first)
    return any(
        _distance(centre, b) <= radius + b.ends[0].radius for a, b in pairs for centre, radius in a.ends
    )


def _distance(point: complex, to: _Cut) -> float:
    """The distance to its centre, or to the centre line of a slot."""
    start, end = to.ends[0].centre, to.ends[-1].centre
    along = min(max(((point - start) / (end - start)).real, 0), 1) if end != start else 0
    return abs(point - start - along * (end - start))


def _features(plate: Plate) -> tuple[Feature, ...]:
    features: dict[str, Feature] = {}
    position = max(_SEAT_POSITION, _holdable([seat.centre for seat in plate.seats]))
    for seat in plate.seats:
        bottom, top = map(plate.height, plate.depths(seat))
        feature = bore(seat.name, seat.diameter, seat.fit, bottom, top, [pose(*xy(seat.centre))])
        # Like seats of one name, as those of two idlers, are one pattern.
        earlier = features[seat.name].frames if seat.name in features else ()
        features[seat.name] = replace(feature, frames=earlier + feature.frames, position_tolerance=position)
    for holes in plate.holes:
        if holes.slot:
            continue
        outer = min(abs(plate.outer_face(point) - plate.face) for point in holes.pattern.points)
        depths = (outer - holes.depth, outer) if holes.from_outside else (0.0, min(holes.depth, outer))
        bottom, top = map(plate.height, depths)
        if holes.thread:
            feature = thread_feature(
                holes.name, "tapped hole", holes.thread, bottom, top, holes.pattern.frames()
            )
        else:
            feature = bore(holes.name, holes.diameter, holes.fit, bottom, top, holes.pattern.frames())
        # A pillar's recess need only match its twin, with which it is bored. A dowel must enter another part.
        position = _holdable(holes.pattern.points) if holes.name.endswith("recesses") else _HOLE_POSITION
        features[holes.name] = replace(feature, position_tolerance=position) if holes.fit else feature
    return tuple(features.values())


def _holdable(centres: Sequence[complex]) -> float:
    """The position tolerance that a mill holds over the distance between these holes."""
    distance = max((abs(a - b) for a, b in combinations(centres, 2)), default=0.0)
    return max(_HOLE_POSITION, geometric_tolerance(max(distance, 1.0), 7))


def _bar(
    frame: Frame, joint: BoltedJoint, section: Contour, screws: Pattern, beyond: float
) -> tuple[list[Layer], list[Feature]]:
    """The layers between the plates, and the tapped holes that start `beyond` each end."""
    # A screw of the next standard length may serve where the plate has a boss.
    depth = joint.tapped_depth + 5 - beyond
    # Where the two tap drills would meet, the bar is tapped through.
    through = depth + frame.thread.drill_room > frame.gap / 2
    depth = frame.gap / 2 if through else depth
    tapped = [Profile(section, screws.contours(frame.thread.diameter))]
    low, high = frame.floor + depth, frame.ceiling - depth
    features = [
        thread_feature(f"{side} thread", "tapped hole", frame.thread, *span, frames=screws.frames())
        for side, span in (("back", (frame.floor - beyond, low)), ("front", (high, frame.ceiling + beyond)))
    ]
    web = [] if through else [Layer(tapped, low), Layer([Profile(section)], high)]
    return [*web, Layer(tapped, frame.ceiling)], features


def _pillar(frame: Frame, name: str) -> Part:
    diameter, length = frame.spigot[0], frame.spigot[1] - _SPIGOT_RELIEF
    bottom, top = frame.floor - length, frame.ceiling + length
    layers, features = _bar(frame, frame.pillar_joint, circle(frame.pillar_diameter), Pattern(), length)
    spigot = [Profile(circle(diameter), (circle(frame.thread.diameter),))]
    return Part(
        name,
        stack(bottom, [Layer(spigot, frame.floor), *layers, Layer(spigot, top)]),
        frame.pillar_material,
        colours.SHAFT,
        note=f"All are {frame.gap:g} between the shoulders, and alike within 0.05.",
        features=(
            shaft_surface("back spigot", diameter, "h6", bottom, frame.floor),
            shaft_surface("front spigot", diameter, "h6", frame.ceiling, top),
            # Left to the whole length and its general tolerance, a spigot could be longer than its recess.
            Feature("back spigot length", "face", Toleranced(round(length, 4)), (bottom, frame.floor)),
            Feature("front spigot length", "face", Toleranced(round(length, 4)), (frame.ceiling, top)),
            *features,
        ),
    )


def _foot(frame: Frame) -> Part:
    """Its underside lies on y = 0."""
    size, d = frame.pillar_diameter, frame.thread.diameter
    section = polygon([(-size, 0), (size, 0), (size, size), (-size, size)])
    layers, features = _bar(frame, frame.foot_joint, section, frame.foot_screws, 0.0)
    middle = (frame.floor + frame.ceiling) / 2
    places = [pose(z=middle + side * frame.foot_bolt_pitch) @ about_x(-90) for side in (-0.5, 0.5)]
    hole = cylinder(d, 0, size)
    return Part(
        "foot",
        cut(stack(frame.floor, layers), *(placed(hole, place) for place in places)),
        frame.foot_material,
        colours.FRAME,
        note=f"As long as the pillars within 0.05. {_mounting_note(frame.mounting_joint)} "
        f"The bolts go in by {2 * d:g} to {size:g}.",
        features=(
            *features,
            thread_feature("mounting holes", "tapped hole", frame.thread, 0, size, places),
        ),
    )


def _mounting_note(joint: BoltedJoint) -> str:
    bolts = f"Mount with bolts {joint.thread.name} of class {joint.property_class}."
    return f"{bolts} {tightening_note(joint.tightening_torque)}"
