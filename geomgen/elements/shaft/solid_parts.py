"""The solid of a shaft, with the fillets, chamfers, keyways and grooves that its calculation presumes."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from cadquery import Shape

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Part
from geomgen.core.profile import Contour, Edge, Profile, arc_about, contour, line
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import about_y, pose
from geomgen.elements.features import bore, shaft_surface
from geomgen.elements.key.parts import keyway_cutters
from geomgen.elements.shaft.shaft import FILLET_FINISH, TURNED_FINISH, Shaft
from geomgen.elements.shaft.shape import CrossHole, Groove, Keyway, Segment, Shoulder, end_chamfer, usual_edge
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder, fuse, placed, revolve
from geomgen.solids.stacks import Layer, cut_stack

# A smaller chamfer is only a broken edge, which is not modelled.
_LEAST_CHAMFER = 0.2

# The outline of a gear that is cut on a shaft, and the heights of its two ends, the lower first.
Teeth = tuple[Contour, float, float]


def shaft_part(
    shaft: Shaft,
    colour: str = colours.SHAFT,
    *,
    name: str = "",
    note: str = "",
    teeth: Teeth | None = None,
    fused: Sequence[Shape] = (),
    cutters: Sequence[Shape] = (),
    features: Sequence[Feature] = (),
) -> Part:
    """At its own heights. Its features are its named segments and its notches, and those that are given.

    It may have `teeth`. A carrier or a flange in one piece with it is `fused` on, and then the `cutters` are
    taken away. Without those, asking twice for one shaft gives the same object.
    """
    make = _part.__wrapped__ if teeth or fused or cutters or features else _part
    return make(
        shaft,
        colour,
        name or shaft.part or shaft.name,
        note,
        teeth,
        tuple(fused),
        tuple(cutters),
        tuple(features),
    )


@lru_cache(maxsize=64)
def _part(
    shaft: Shaft,
    colour: str,
    name: str,
    note: str,
    teeth: Teeth | None,
    fused: tuple[Shape, ...],
    cutters: tuple[Shape, ...],
    features: tuple[Feature, ...],
) -> Part:
    tools = list(cutters)
    for notch in shaft.notches:
        if isinstance(notch, Keyway):
            tools += keyway_cutters(notch.joint, notch.at, notch.turn)
        elif isinstance(notch, CrossHole):
            hole = _hole(shaft, notch)
            tools.append(placed(cylinder(notch.diameter, *(2 * z for z in hole.span)), hole.frames[0]))
    solid = fuse(revolve(_outline(shaft)), *fused)
    if teeth:
        assert not fused and not cutters, "how far these reach is not known"
        outline, bottom, top = teeth
        reach = max(each.diameter for each in shaft.segments) / 2
        solid = cut_stack(bottom, [Layer([Profile(outline)], top)], tools, reach, [solid])
    else:
        solid = cut(solid, *tools)
    note = note if shaft.material.printed else f"Other turned surfaces Ra {TURNED_FINISH:g}. {note}".strip()
    return Part(name, solid, shaft.material, colour, note=note, features=(*_features(shaft), *features))


def _outline(shaft: Shaft) -> Contour:
    """Half of its section, as (radius, height). Straight lines join the pieces that are listed here."""
    first, last, inner = shaft.segments[0].diameter / 2, shaft.segments[-1].diameter / 2, shaft.bore / 2
    low, high = _end_chamfers(shaft)
    pieces: list[tuple[float, list[Edge]]] = []
    for shoulder in shaft.shoulders:
        at, diameter, outside, radius, side = shoulder
        chamfer, centre = _lead_in(shaft, shoulder), (diameter / 2 + radius, at + side * radius)
        corner = (outside / 2 - chamfer, at)
        if side > 0:
            rim = (outside / 2, at - chamfer)
            edges = [line(rim, corner if chamfer else (centre[0], at)), arc_about(centre, radius, 270, 180)]
        else:
            rim = (outside / 2, at + chamfer)
            edges = [arc_about(centre, radius, 180, 90), line(corner if chamfer else (centre[0], at), rim)]
        pieces.append((at, edges))
    for notch in shaft.notches:
        if isinstance(notch, Groove):
            (bottom, top), seat, floor = (
                notch.span,
                notch.ring.size.seat / 2,
                notch.ring.size.groove_diameter / 2,
            )
            pieces.append((bottom, [line((seat, bottom), (floor, bottom)), line((floor, top), (seat, top))]))
    return contour(
        [
            line((first - low, shaft.bottom), (first, shaft.bottom + low)),
            *(edge for _, edges in sorted(pieces, key=lambda each: each[0]) for edge in edges),
            line((last, shaft.top - high), (last - high if high else inner, shaft.top)),
            line((inner, shaft.top), (inner, shaft.bottom)),
        ]
    )


def _end_chamfers(shaft: Shaft) -> tuple[float, float]:
    low, high = (
        usual_edge(
            min(end_chamfer(each.diameter), (each.top - each.bottom) / 4, (each.diameter - shaft.bore) / 6)
        )
        for each in (shaft.segments[0], shaft.segments[-1])
    )
    # Nothing is pushed over a plain flange. A chamfer so large would also slow the interference check.
    last = shaft.segments[-1]
    return low, 0.0 if last.name == "flange" and not last.fit else high


def _lead_in(shaft: Shaft, shoulder: Shoulder) -> float:
    """The chamfer on a shoulder's rim, where something is pushed over it onto a fitted surface."""
    thick = next(
        each for each in shaft.segments if shoulder.at == (each.top if shoulder.side > 0 else each.bottom)
    )
    left = (shoulder.outside - shoulder.diameter) / 2 - shoulder.radius
    chamfer = usual_edge(min(end_chamfer(thick.diameter), left / 2, (thick.top - thick.bottom) / 4))
    return chamfer if thick.fit and chamfer >= _LEAST_CHAMFER else 0.0


def _hole(shaft: Shaft, hole: CrossHole) -> Feature:
    radius, frame = shaft.segment_at(hole.at).diameter / 2, pose(z=hole.at, turn=hole.turn) @ about_y(90)
    return bore(hole.name, hole.diameter, "", -radius, radius, (frame,))


def _surface_span(shaft: Shaft, segment: Segment) -> tuple[float, float]:
    """A groove at either end of a segment is no part of its surface."""
    grooves = [notch.span for notch in shaft.notches if isinstance(notch, Groove)]
    bottom = next((high for low, high in grooves if abs(low - segment.bottom) < SAME_POINT), segment.bottom)
    top = next((low for low, high in grooves if abs(high - segment.top) < SAME_POINT), segment.top)
    return bottom, top


def _features(shaft: Shaft) -> Iterator[Feature]:
    for segment in shaft.segments:
        if segment.name:
            yield shaft_surface(segment.name, segment.diameter, segment.fit, *_surface_span(shaft, segment))
    if shaft.bore:
        yield bore("bore", shaft.bore, "", shaft.bottom, shaft.top)
    for notch in shaft.notches:
        if isinstance(notch, Keyway):
            yield notch.joint.shaft_keyway(notch.name, notch.at, notch.turn)
        elif isinstance(notch, Groove):
            yield notch.ring.groove(notch.name, notch.face, notch.away)
        elif isinstance(notch, CrossHole):
            yield _hole(shaft, notch)
    low, high = _end_chamfers(shaft)
    chamfers = [
        (low, shaft.segments[0].diameter, shaft.bottom, -1),
        (high, shaft.segments[-1].diameter, shaft.top, 1),
    ]
    for i, shoulder in enumerate(shaft.shoulders, 1):
        at, diameter, outside, radius, side = shoulder
        span, radial = (
            (min(at, at + side * radius), max(at, at + side * radius)),
            (diameter / 2, diameter / 2 + radius),
        )
        yield Feature(f"fillet {i}", "fillet", Toleranced(radius), span, radial=radial, finish=FILLET_FINISH)
        chamfers.append((_lead_in(shaft, shoulder), outside, at, side))
    for i, (size, diameter, at, side) in enumerate((each for each in chamfers if each[0]), 1):
        span, radial = (
            (min(at, at - side * size), max(at, at - side * size)),
            (diameter / 2 - size, diameter / 2),
        )
        yield Feature(f"chamfer {i}", "chamfer", Toleranced(size), span, radial=radial)
