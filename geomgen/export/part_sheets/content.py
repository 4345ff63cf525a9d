"""All that a part's sheet says, whatever its scale."""

from dataclasses import dataclass

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.mesh import Mesh
from geomgen.core.model import Part
from geomgen.core.names import in_words
from geomgen.export.heat_treatment import material_notes, treatment_of
from geomgen.export.part_notes import described
from geomgen.export.part_sheets.anatomy import Anatomy
from geomgen.export.part_sheets.blocks import data_table, hole_tables
from geomgen.export.part_sheets.callouts import add_edges, add_groups, add_outline, tooth_chamfer
from geomgen.export.part_sheets.details import add_details
from geomgen.export.part_sheets.ink import Ink
from geomgen.export.part_sheets.labels import GENERAL_FINISH
from geomgen.export.part_sheets.lengths import Lengths
from geomgen.export.part_sheets.other_forms import add_engravings, add_slanted_faces, add_welds
from geomgen.export.part_sheets.survey import SAME
from geomgen.export.part_sheets.tapping import add_central_tap_drills
from geomgen.export.part_sheets.views import Views


@dataclass(frozen=True, eq=False)
class Content:
    """The views cannot be read at less than `least_scale`."""

    body: Anatomy
    views: Views
    notes: list[str]
    tables: list[Ink]
    least_scale: float


def content_of(part: Part, mesh: Mesh, stem: str) -> Content:
    """`stem` is the name of the part's other files."""
    body = Anatomy(part)
    views = Views(body, mesh)
    lengths = Lengths(body, views)
    shaped = add_outline(body, views, f"parts/{stem}.dxf")
    table = add_groups(body, mesh, views, lengths)
    add_central_tap_drills(body, mesh, views.axial)
    add_slanted_faces(body, views, lengths)
    add_welds(body, views)
    add_engravings(body, views, f"parts/{stem}.step")
    edge_notes = add_edges(body, views, lengths)
    shown = [*shaped, *lengths.add_face_callouts(), *(each.feature for each in body.keyways)]
    shown += [member.feature for each in body.rounds for member in each.members]
    lengths.finish()
    add_details(body, views)

    tables = hole_tables(table)
    for feature in part.features:
        data = [*feature.data, *(tooth_chamfer(body) if feature in shaped[:1] else ())]
        if feature in shaped and feature.size:
            data.insert(0, ("size", described(feature)))
        # The views give the sizes of a groove and of a socket.
        if data and feature.kind != "groove" and not (body.hexagons and feature.name == "hexagon socket"):
            tables.append(
                data_table("Tooth data" if feature.kind == "teeth" else _capital(feature.name), data)
            )
    return Content(
        body, views, _notes(body, views, shown, stem, edge_notes), tables, _least_scale(body, views)
    )


def _notes(body: Anatomy, views: Views, shown: list[Feature], stem: str, edge_notes: list[str]) -> list[str]:
    part, treated = body.part, dict[str, list[str]]()
    for feature in part.features:
        if feature.treatment:
            treated.setdefault(treatment_of(part, feature), []).append(feature.name)
    notes = material_notes(part, _blank_thickness(body))
    notes += [f"{_capital(in_words(names))}: {text[0].lower()}{text[1:]}." for text, names in treated.items()]
    own = part.note.replace(f"Other turned surfaces Ra {GENERAL_FINISH:g}.", "").strip()
    notes += [own] * bool(own)
    notes += [
        f"{_capital(each.name)}: {text}."
        for each in part.features
        if each not in shown and each.kind not in ("fillet", "chamfer", "face") and (text := described(each))
    ]
    if any(" " in dict(each.data).get("root diameter", "") for each in part.features):
        notes.append("At the roots, the limits in the tooth data hold in place of the profile tolerance.")
    if body.has_table:
        exact = any(each.is_diameter for each in body.tolerancing.tolerances)
        notes.append(
            f"X runs to the right and Y upwards. The origin is {_origin_name(body)}."
            + " They are theoretically exact where a hole has a tolerance frame." * exact
        )
    said = [row for view in views.main.values() for each in view.callouts for row in each.label.rows]
    if any(row.startswith(("at ", "equally", "square to")) for row in said):
        notes.append("Angles run anticlockwise from the right, in the view along the axis.")
    holes = [each.first for each in body.groups if each.first.full and each.first.hollow]
    framed = [each.feature for each in body.tolerancing.tolerances]
    if any(each.feature not in framed and each.line.direction == 2 for each in holes):
        notes.append("A hole that has no tolerance frame lies within 0.2 of its place.")
    if any(row.startswith("square to") for row in said):
        notes.append(f"The origin is {_origin_name(body)}, at the far end.")
    if body.tangents:
        notes.append("Straight edges are tangent to the arcs that they join.")
    if body.free_form:
        notes.append(f"Curved faces that have no dimension: to parts/{stem}.step, within ±0.1.")
    kinds = {each.kind for each in part.features}
    blind = any(
        each.closed != (False, False) and each.feature and each.feature.kind == "tapped hole"
        for each in body.rounds
    )
    if kinds & {"thread", "tapped hole"}:
        notes.append(
            "Threads are 6H or 6g." + " Depths are of full thread, and of a drill without its point." * blind
        )
    return [*notes, *edge_notes, "Sizes in mm, after any treatment. Break sharp edges 0.1 to 0.3."]


def _blank_thickness(body: Anatomy) -> float:
    """A plain ring, such as a spacer, is parted off from a bar. Anything else may be treated at its own thickness."""
    size, kinds = np.ptp(body.bounds, axis=0), {each.kind for each in body.part.features}
    is_ring = body.is_round and not body.groups and kinds <= {"bore", "face"}
    return float(size[0] if is_ring else size.min())


def _origin_name(body: Anatomy) -> str:
    if body.central or body.is_round:
        return "on the axis"
    if any(
        abs(centre) < SAME
        for group in body.groups
        if group.first.line.direction == 2
        for centre in group.centres
    ):
        return (
            "the centre that the table gives as 0, 0"
            if body.has_table
            else "the centre that sizes start from"
        )
    return "the lower left corner, or the centre line where there is one"


def _least_scale(body: Anatomy, views: Views) -> float:
    """The more a part has to show, the larger it must be on the paper."""
    size = np.ptp(body.bounds, axis=0)
    count = sum(len(view.lengths) + len(view.callouts) for view in views.main.values())
    on_paper = min(14 + 4.5 * count, 85)
    reduced = min((200 if body.has_table else 100) / size.max(), 1.0)
    return float(max(on_paper / size.max(), reduced, 4 / np.median(size)))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
