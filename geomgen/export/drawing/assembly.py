"""The assembly drawing: a front view and an axial section, with dimensions and item numbers."""

import numpy as np
import shapely

from geomgen.core.digits import significant
from geomgen.core.model import Model
from geomgen.core.transforms import Array
from geomgen.export.drawing.arrangement import MARK_ROOM, Arrangement, arrange
from geomgen.export.drawing.balloons import Targets, draw_balloons, visible_targets
from geomgen.export.drawing.canvas import (
    HEAVY,
    HIDDEN,
    PHANTOM,
    SOLID,
    THICK,
    THIN,
    Canvas,
    Label,
    arrowhead,
    grown,
)
from geomgen.export.drawing.centre_lines import axes_of, draw_front_centres, draw_section_centres
from geomgen.export.drawing.dimensions import overall_sizes
from geomgen.export.drawing.item_list import ItemList, item_list
from geomgen.export.drawing.note_column import NoteColumns, draw_note_columns, note_columns
from geomgen.export.drawing.paper import LARGE, USUAL, Form, Scale, scales
from geomgen.export.drawing.section import draw_section, surface_tag
from geomgen.export.drawing.sheet import draw_sheet, free_area, list_width
from geomgen.export.drawing.views import Sight, View, whole_outline
from geomgen.export.fitting_notes import Notes, fitting_notes
from geomgen.export.parts_list import PartRow, item_numbers, parts_list
from geomgen.export.scene import Placed, bounds_of, scene

# Past this many parts that neither view shows, their dashed outlines would bury the views.
_MOST_DASHED = 24


def drawing_svg(model: Model, at: float = 0.0) -> str:
    """One landscape sheet. A model with dimensions is drawn at input angle 0, where they hold, whatever `at` is."""
    angle = 0.0 if model.dimensions else at
    items, rows, canvas = scene(model, angle), parts_list(model), Canvas()
    notes = ["Dimensions in mm."]
    if model.motion:
        exported = f"; the solids are exported at {significant(at)}°" if at != angle else ""
        notes.append(f"Input shaft at {significant(angle)}°{exported}.")
    form, listed, columns = _form(rows, fitting_notes(model, items))
    allowed = scales(form, min(listed.size, columns.size))
    scale = Scale(1, form.papers[0], form)
    if items:
        dimensions = [*model.dimensions, *overall_sizes(items, model.dimensions)]
        area = draw_note_columns(canvas, columns, free_area(form, listed))
        arrangement = arrange(bounds_of(items), dimensions, area, allowed)
        notes += _draw_views(canvas, model, items, arrangement, area)
        scale = arrangement.scale
    draw_sheet(canvas, model.name, rows, listed, scale, notes)
    return canvas.svg(model.name, scale.size, (form.width, form.height))


def _form(rows: list[PartRow], notes: Notes) -> tuple[Form, ItemList, NoteColumns]:
    """The large sheet is taken where the list or the notes would crowd out the views."""
    for form in (USUAL, LARGE):
        listed = item_list(rows, list_width(form))
        columns = note_columns(notes, free_area(form, listed))
        if listed.whole and len(columns.columns) < 2:
            break
    return form, listed, columns


def _draw_views(
    canvas: Canvas, model: Model, items: list[Placed], arrangement: Arrangement, area: Array
) -> list[str]:
    """Returns the notes that the views need."""
    panels, numbers = (arrangement.front, arrangement.section), item_numbers(model)
    plane = _cutting_plane(model, items)
    front = _draw_front(canvas, model, items, arrangement.front.view)
    section = draw_section(canvas, items, arrangement.section.view, plane)
    axes = axes_of(model, items)
    draw_front_centres(canvas, model, axes, front)
    draw_section_centres(canvas, axes, section.view, plane)

    boxes = [panel.box for panel in panels]
    labels = _draw_section_marks(canvas, arrangement, plane)
    for panel, least_y in zip(panels, (-np.inf, plane - 0.01), strict=True):
        annotations = panel.annotations()
        annotations.reach(panel.view, items, least_y)
        annotations.draw(canvas)
        labels += annotations.labels

    items_by_tag = np.repeat([0, *(numbers[item.part] for item in items)], 2)
    targets: dict[int, list[Targets]] = {}
    for view, sight in enumerate((front, section)):
        for number, seen in visible_targets(sight, view, items_by_tag).items():
            targets.setdefault(number, []).append(seen)
    unseen = [part for part in dict.fromkeys(item.part for item in items) if numbers[part] not in targets]
    for part in [*{numbers[part]: part for part in unseen}.values()][:_MOST_DASHED]:
        instances = [item for item in items if item.part is part]
        targets[numbers[part]] = [_draw_unseen(canvas, instances, (front, section), plane)]
    texts = [grown(label.box, 0.4) for label in labels]
    sheets = {row.item: row.sheet for row in parts_list(model) if row.sheet}
    crowded = draw_balloons(canvas, targets, boxes, area, texts, sheets)

    covers = [number for part, number in numbers.items() if part.name in model.front_hides]
    opened = sorted(
        {numbers[item.part] for item in items if item.instance.name in model.front_hides} - {*covers}
    )
    unnumbered = sorted({number for number in numbers.values() if number in crowded or number not in targets})
    return [
        *(["A split balloon gives item over sheet."] if sheets else []),
        *([f"Front view without {_listed(covers)}."] if covers else []),
        *([f"The nearer of {_listed(opened)} is left out too."] if opened else []),
        *([f"A–A is at y = {significant(plane)}."] if plane else []),
        *([f"No balloon for {_listed(unnumbered)}."] if unnumbered else []),
    ]


def _cutting_plane(model: Model, items: list[Placed]) -> float:
    """Through the main axis; in a layout that lies wholly to one side of that, through its largest part."""
    if any(item.bounds[0, 1] < 0 < item.bounds[1, 1] for item in items) or model.dimensions:
        return 0.0
    largest = max(items, key=lambda item: np.linalg.norm(item.bounds[1] - item.bounds[0]))
    return float(largest.bounds[:, 1].mean())


def _draw_front(canvas: Canvas, model: Model, items: list[Placed], view: View) -> Sight:
    sight = Sight(view)
    shown = [item for item in items if not model.front_hides & {item.part.name, item.instance.name}]
    for index, item in enumerate(items):
        if not model.front_hides & {item.part.name, item.instance.name}:
            sight.add(item, surface_tag(index))
    canvas.lines(sight.outlines(), THICK, "front")

    # A cover that is left out still counts in the overall sizes, so its outline is shown where it sets them.
    room = grown(bounds_of(shown)[:, :2], 0.5 / view.scale)
    for item in items:
        if np.any(item.bounds[0, :2] < room[0]) or np.any(item.bounds[1, :2] > room[1]):
            hull = shapely.convex_hull(shapely.linestrings(view.project(item.points.T)))
            canvas.lines([shapely.get_coordinates(hull)], PHANTOM, "cover")
    return sight


def _draw_unseen(
    canvas: Canvas, instances: list[Placed], sights: tuple[Sight, Sight], plane: float
) -> Targets:
    """A part that neither view shows is dashed in where it is least mixed up with other outlines."""
    behind = [item for item in instances if item.bounds[1, 1] > plane]
    options = []
    for view, item in enumerate([instances[0], *behind[:1]]):
        outline = whole_outline(item, sights[view].view) or [sights[view].view.project(item.bounds)]
        points = shapely.get_coordinates(shapely.segmentize(shapely.MultiLineString(outline), 0.5))
        clear = sights[view].in_the_clear(points)
        options.append((clear.mean(), view, outline, points[clear] if clear.any() else points))
    _, view, outline, points = max(options, key=lambda option: option[0])
    canvas.lines(outline, HIDDEN, "hidden")
    points = points[:: max(len(points) // 16, 1)]
    return Targets(view, points, np.zeros(len(points)))


def _draw_section_marks(canvas: Canvas, arrangement: Arrangement, plane: float) -> list[Label]:
    """The ends of the cutting plane, with arrows for the direction of sight, and the section's heading."""
    view = arrangement.front.view
    y = view.project((0, plane, 0))[1]
    labels = []
    for edge, outwards in zip(view.box[:, 0], (-1, 1), strict=True):
        x = edge + outwards * (MARK_ROOM - 2.0)
        canvas.lines([[(edge + outwards * 2.2, y), (x + outwards * 1.2, y)]], HEAVY, "cutting-plane")
        canvas.lines([[(x, y + 6), (x, y + 1)]], THIN)
        canvas.lines([arrowhead(np.array([x, y + 0.3]), np.array([0.0, -1.0]), 3.2)], SOLID)
        labels.append(Label("A", np.array([x, y + 8.5]), size=4.0))
    labels.append(Label("A–A, turned 90°" if arrangement.turned else "A–A", arrangement.heading, size=4.0))
    for label in labels:
        canvas.label(label)
    return labels


def _listed(numbers: list[int]) -> str:
    """Such as "items 2, 5–8"."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) != 1) + 1)
    words = [f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return f"item{'s' * (len(numbers) > 1)} {', '.join(words)}"
