"""What is said with a leader or in a table: holes, arcs, chamfers, fillets and teeth."""

import cmath
import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.mesh import Mesh
from geomgen.core.names import in_words
from geomgen.export.part_sheets.anatomy import Anatomy, Group
from geomgen.export.part_sheets.labels import Label, limits, number
from geomgen.export.part_sheets.lengths import Lengths, diameter_text
from geomgen.export.part_sheets.linework import Arc
from geomgen.export.part_sheets.projection import contour_middles
from geomgen.export.part_sheets.requests import Callout, View
from geomgen.export.part_sheets.rounds import Round, line_through
from geomgen.export.part_sheets.survey import SAME, Face, about_axis, main_direction
from geomgen.export.part_sheets.tapping import tap_drill_rows
from geomgen.export.part_sheets.views import Views

_WAYS = [cmath.rect(1, math.radians(90 * quarter + each)) for quarter in range(4) for each in (25, 45, 65)]
_MOST_TIPS = 40

# The most by which the rounding of its angle may move a hole, in mm.
_ANGLE_ERROR = 0.01


class TableEntry(NamedTuple):
    """Like holes or arcs, with the number and the centre of each."""

    places: list[tuple[int, complex]]
    label: Label


def add_groups(body: Anatomy, mesh: Mesh, views: Views, lengths: Lengths) -> list[TableEntry]:
    """Returns the table, if the part has one."""
    table: list[TableEntry] = []
    numbers: dict[tuple[float, ...], int] = {}
    circles: dict[float, bool] = {}
    for group in body.groups:
        line = group.first.line
        view = views.main.get(line.direction if line.direction is not None else -1)
        if (
            view
            and view.is_cut
            and not view.work.has_circle("VISIBLE", view.point(line.foot), group.first.radius)
        ):
            view = None
        label = _with_rows(_label(body, group, view), *tap_drill_rows(body, mesh, group.stations))
        exact = any(each.is_diameter for each in label.frames)
        if line.direction == 2 and body.has_table:
            table.append(_entry(body, group, label, views.main[2], numbers))
            continue
        if body.on_circle(group):
            radius = round(abs(group.centres[0]), 4)
            circles[radius] = circles.get(radius, False) or exact
            label = _with_rows(label, *_angles(body, group))
        else:
            for each in group.lines:
                centre = each.at((group.first.low + group.first.high) / 2)
                for axis in {0, 1, 2} - {each.direction} if each.direction is not None else (2,):
                    lengths.add(axis, np.array([centre, centre]), view, exact=exact)
        if view:
            tips = [tip for station in group.stations for tip in _tips_round(body, view, station[0])]
            view.callouts.append(
                Callout(
                    tips[:: len(tips) // _MOST_TIPS + 1],
                    label,
                    group.first.radius,
                    "diameter" if group.first.full else "radius",
                )
            )
        else:
            _add_from_side(body, views, group, label)
    for radius, exact in circles.items():
        _add_pitch_circle(views.main[2], radius, exact)
    return table


def _label(body: Anatomy, group: Group, view: View | None) -> Label:
    station, main = group.stations[0], group.first
    count = f"{len(group.stations)} × " * (len(group.stations) > 1)
    features = [member.feature for member in main.members]
    if not main.full:
        return Label((f"{count}R<>",), main.radius, 3).of(features, body.tolerancing)
    said: dict[tuple[float, str], list[str]] = defaultdict(list)
    for step in station:
        size, depth, side = diameter_text(step.feature), *_depth(body, step, station, view)
        finish = f", Ra {step.feature.finish:g}" if step.feature and step.feature.finish else ""
        is_main = step.radius == main.radius and step.hollow == main.hollow
        said[step.radius, f"{size}{depth}{'' if is_main else finish}"].append(side)
    rows: list[str] = []
    for (radius, text), sides in said.items():
        row = text + (", both sides" if len(set(sides)) > 1 else sides[0])
        rows.append(row.replace("<>", number(2 * radius, 3)) if rows else count + row)
    named = [each.name for each in features if "mark" in each.name or "timing" in each.name]
    if body.outline and not count and not features and main.radius < 4 and "timing" in body.part.note:
        named = ["timing mark"]
    others = [m.feature for step in station for m in step.members]
    frames = Label().of(others, body.tolerancing).frames
    label = Label((*rows, *named[:1]), 2 * main.radius, 3).of(features, body.tolerancing)
    return _with_rows(replace(label, frames=frames))


def _with_rows(label: Label, *more: str) -> Label:
    """Among several rows, a finish is written on the row of its surface."""
    first, *rest = *label.rows, *more
    if not rest:
        return label
    return replace(
        label, rows=(first + (f", Ra {label.finish:g}" if label.finish else ""), *rest), finish=None
    )


def _depth(body: Anatomy, step: Round, station: list[Round], view: View | None) -> tuple[str, str]:
    """How deep a step of a hole is, and from which side."""
    if not step.hollow:
        return " outside", ""
    if not any(step.closed):
        one_wall = (
            body.is_round
            and step.line.direction != 2
            and len({each.low + each.high > 0 for each in station}) < 2
        )
        return " through one wall" if one_wall and step.low * step.high > -SAME else " through", ""
    floor, mouth = body.floor_and_mouth(step, station)
    from_top, figure = mouth > floor, number(abs(mouth - floor))
    if stated := body.lengths_to_floor(step, station):
        own = [size for size, from_mouth in stated if from_mouth]
        # A floor that is dimensioned from another face has its depth only for reference.
        figure = figure + limits(own[0]) if own else f"({figure})"
    depth = f", {figure} deep"
    if all(step.closed):
        depth = f" groove, {number(step.high - step.low)} wide, ending{depth[1:]}"
    far = view is not None and (view.matrix[2, :3] @ step.line.axis > 0) != from_top
    return depth, ", far side" * bool(far)


def _angles(body: Anatomy, group: Group) -> list[str]:
    angles = [(math.degrees(cmath.phase(each)) + 1e-6) % 360 for each in group.centres]
    # On a large circle, a hundredth of a degree is more than a hole's position tolerance.
    decimals = max(math.ceil(math.log10(math.radians(abs(group.centres[0])) / 2 / _ANGLE_ERROR)), 2)
    words = [f"{number(each, decimals)}°" for each in angles]
    if len(angles) > 2 and np.allclose(np.diff(angles), 360 / len(angles), atol=1e-4):
        rows = [f"equally spaced from {words[0]}"]
    else:
        rows = [f"at {', '.join(words[i : i + 4])}" for i in range(0, len(words), 4)]
    return rows + _datum_members(body, group, [f"at {each}" for each in words])


def _datum_members(body: Anatomy, group: Group, names: list[str]) -> list[str]:
    """Which of a pattern a datum is."""
    found = [
        f"{datum.letter} is {name}"
        for datum in body.tolerancing.datums
        for name, station in zip(names, group.stations, strict=True)
        if any((m.feature, m.number) == datum[1:] for m in station[0].members) and len(names) > 1
    ]
    return [f"datum {in_words(found)}"] if found else []


def _entry(
    body: Anatomy, group: Group, label: Label, view: View, numbers: dict[tuple[float, ...], int]
) -> TableEntry:
    """An arc about the centre of a hole has that hole's number."""
    places = []
    for station, centre in zip(group.stations, group.centres, strict=True):
        key = station[0].line.key
        if key not in numbers:
            numbers[key] = len(numbers) + 1
            widest = max(station, key=lambda each: each.radius * each.hollow)
            tag = Label((str(numbers[key]),))
            view.callouts.append(Callout(_tips_round(body, view, widest), tag, widest.radius, "tag"))
        places.append((numbers[key], centre))
    if not group.first.full:
        label = replace(label, rows=(f"{label.rows[0]} {'inner' if group.first.hollow else 'outer'} arc",))
    return TableEntry(
        places, _with_rows(label, *_datum_members(body, group, [f"no. {each}" for each, _ in places]))
    )


def _tips_round(body: Anatomy, view: View, each: Round) -> list[tuple[complex, complex]]:
    centre, ways = view.point(each.line.foot), _WAYS
    if not each.full:
        edges = (body.survey.edges[i] for face in each.faces for i in face.edges)
        points = [body.survey.points[edge.rows] for edge in edges if edge.arc] or [
            body.survey.boundary(*each.faces)
        ]
        longest = max(points, key=len)
        ways = [view.point(a) + view.point(b) - 2 * centre for a, b in pairwise(longest)]
        ways = [way / abs(way) for way in ways if abs(way) > SAME]
    return [(centre + each.radius * way, way) for way in ways]


def _add_pitch_circle(view: View, radius: float, exact: bool) -> None:
    view.work.arc("CENTRE", Arc(0j, radius))
    axis = sum(each.label.rows[0] == "⌀<>" for each in view.lengths) % 2
    ends = [np.array([np.eye(3)[axis] * side] * 2) for side in (-radius, radius)]
    view.add_length(axis, ends[0], ends[1], Label(("⌀<>",), decimals=2 + exact, boxed=exact))


def _add_from_side(body: Anatomy, views: Views, group: Group, label: Label) -> None:
    """A cross hole that no view looks into is pointed at where it leaves the part."""
    main, line = group.first, group.first.line
    in_section = views.axial.is_cut and abs(views.axial.matrix[2, :3] @ line.axis) < 1e-6
    view = views.axial if in_section or 2 not in views.main else views.main[2]
    tips, rows = [], []
    for step, *_ in group.stations:
        along = max(step.low, step.high, key=abs)
        way = view.way(line.axis) * math.copysign(1, along)
        way = way / abs(way) if abs(way) > 1e-6 else 1j
        # On a round part, the sides of a hole end before its axis does.
        edge = np.array([view.point(each) for each in body.survey.boundary(*step.faces)])
        corners = (view.point(step.line.at(along)) + side * step.radius * way for side in (1j, -1j))
        tips += [(complex(edge[np.abs(edge - each).argmin()]), way) for each in corners]
    if line.direction is None:
        way = complex(*line.axis[:2]) * math.copysign(1, main.low + main.high + SAME)
        rows.append(f"at {number(math.degrees(cmath.phase(way)) % 360)}°")
        if abs(line.axis[2]) > 1e-6:
            rows.append(f"{number(math.degrees(math.acos(line.axis[2])))}° to the axis")
        offsets = [abs((complex(*each.foot[:2]) / way).imag) for each in group.lines]
        rows += [f"{in_words([number(each) for each in offsets])} off the axis"] * (max(offsets) > SAME)
    view.callouts.append(Callout(tips, _with_rows(label, *rows)))
    if view is not views.axial:
        # A section shows the far wall, and an outside view the near one.
        middles = [line.at((each.low + each.high) / 2) for each in group.stations[0]]
        depths = np.array(middles) @ views.axial.matrix[2, :3]
        centre = views.axial.point(middles[depths.argmin() if views.axial.is_cut else depths.argmax()])
        views.axial.centre_lines += [
            (centre - way * main.radius, centre + way * main.radius) for way in (1, 1j)
        ]


def add_edges(body: Anatomy, views: Views, lengths: Lengths) -> list[str]:
    """Chamfers and fillets. Where all are alike, one leader counts them. Returns a note for the commonest fillet."""
    notes = []
    for kind in ("cone", "torus"):
        alike: dict[tuple[str, bool], dict[object, Face]] = defaultdict(dict)
        for face in body.faces(kind):
            line = line_through(face.origin, face.axis)
            along, radii = about_axis(body.survey.boundary(face), line.foot, line.axis)
            length, height = float(np.ptp(along)), float(np.ptp(radii))
            text = f"{number(length)}×{number(math.degrees(math.atan2(height, length)), 1)}°"
            if kind == "torus":
                text = f"R{number(face.radius)}"
                if length > 1.05 * face.radius:
                    text += f", centre on ⌀{number(2 * face.ring)}"
                    lengths.add(int(np.abs(line.axis).argmax()), np.array([face.origin, face.origin]))
            alike[text, line.is_central][line.key, round(along.mean(), 1), round(radii.max(), 1)] = face
        finishes = [each.finish for each in body.part.features if each.kind == "fillet" and each.finish]
        finish = min(finishes, default=None) if kind == "torus" else None
        several = len(alike) > 1
        if fillets := [key for key in alike if key[0].startswith("R") and "," not in key[0]]:
            usual = max(fillets, key=lambda key: len(alike[key]))
            del alike[usual]
            notes.append(
                f"{'Other fillets' if several else 'Fillets'} {usual[0]}{f', Ra {finish:g}' if finish else ''}."
            )
        for (text, central), found in alike.items():
            faces = list(found.values())
            for some in [[face] for face in faces] if central and several else [faces]:
                count = f" ({len(some)}×)" * (len(some) > 1)
                label = Label((text + count,), finish=finish)
                view = (
                    views.axial if central else views.main.get(main_direction(some[0].axis) or 0, views.axial)
                )
                tips = [tip for face in some for tip in _tips_on(body, view, face)]
                view.callouts.append(Callout(tips[:_MOST_TIPS], label))
    return notes


def _tips_on(body: Anatomy, view: View, face: Face) -> list[tuple[complex, complex]]:
    if tips := contour_middles(body.survey, face, view.matrix):
        return tips
    centre = view.point(face.origin)
    points = [view.point(each) for each in body.survey.boundary(face)[::3]]
    return [(each, (each - centre) / abs(each - centre) if each != centre else 1j) for each in points]


def add_outline(body: Anatomy, views: Views, file: str) -> list[Feature]:
    """Points at the teeth or the cam, and names the file that gives them. Returns the features that they are."""
    if not body.outline:
        return []
    shaped = [
        each
        for each in body.part.features
        if each.kind == "teeth" or (each.kind == "track" and (not each.size or len(each.frames) > 1))
    ]
    label = Label(("Outline to", file)).of(shaped, body.tolerancing)
    if not label.frames:
        label = replace(label, rows=(*label.rows, "within ±0.1"))
    points = body.survey.boundary(*(body.survey.faces[i] for i in body.outline)) @ (1, 1j, 0)
    sectors = np.floor(np.angle(points) * 12 / math.pi)
    tips = [max(points[sectors == each].tolist(), key=abs) for each in np.unique(sectors)]
    # On a segment, the teeth are what lies furthest out.
    tips = [each for each in tips if abs(each) > 0.7 * max(map(abs, tips))]
    views.main[2].callouts.append(Callout([(each, each / abs(each)) for each in tips], label))
    for feature in shaped:
        if (pitch := dict(feature.data).get("pitch diameter", "")).replace(
            ".", ""
        ).isdigit() and body.is_round:
            views.main[2].work.arc("CENTRE", Arc(0j, float(pitch) / 2))
    return shaped


def tooth_chamfer(body: Anatomy) -> list[tuple[str, str]]:
    """A row for the tooth data, if the sides of the teeth are chamfered."""
    cones = [face for i in sorted(body.outline) if (face := body.survey.faces[i]).kind == "cone"]
    if not cones:
        return []
    sizes = [
        np.ptp(each) for each in about_axis(body.survey.boundary(cones[0]), cones[0].origin, cones[0].axis)
    ]
    return [("side chamfers", f"{number(float(sizes[0]))} wide, {number(float(sizes[1]))} high")]
