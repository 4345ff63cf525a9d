"""Dimensions, laid out so that no figure covers another.

Those along an axis of the paper stand in lanes around the view, the shortest innermost. Radii and oblique ones
are drawn where they are.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np

from geomgen.core.model import Dimension
from geomgen.core.transforms import Array
from geomgen.export.drawing.canvas import (
    ARROW,
    LETTERING,
    SOLID,
    THIN,
    Canvas,
    Label,
    arrowhead,
    box_around,
    grown,
    overlap,
    text_width,
)
from geomgen.export.drawing.views import View
from geomgen.export.scene import Placed, bounds_of

_LANE = 5.2
_OVERSHOOT = 1.2
_IN_LINE = 0.05
_LIFT = 0.62 * LETTERING
# Meshes give overall sizes to about this, in mm.
_SAME_SIZE = 0.06


@dataclass
class Annotations:
    """The dimensions of one view, on the paper."""

    lines: list[Array] = field(default_factory=list)
    extensions: list[Array] = field(default_factory=list)  # each runs from the machine outwards
    arrows: list[Array] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def box(self, view_box: Array) -> Array:
        return box_around(
            np.vstack([view_box, *self.lines, *self.extensions, *(label.corners for label in self.labels)])
        )

    def reach(self, view: View, items: list[Placed], least_y: float = -math.inf) -> None:
        """An extension line that stops short of its feature goes on to the first vertex in its way.

        The vertices before `least_y` are cut away.
        """
        boxes = np.sort(
            view.project(np.array([item.bounds for item in items]).reshape(-1, 3)).reshape(-1, 2, 2), 1
        )

        @cache
        def corners(index: int) -> Array:
            points = items[index].points
            return view.project_rows(points.compress(points[1] > least_y, 1))

        for line in self.extensions:
            run = line[1] - line[0]
            across = int(np.abs(run).argmax())
            low, high = line[0, 1 - across] - _IN_LINE, line[0, 1 - across] + _IN_LINE
            ahead = [np.empty(0)]
            for index in np.flatnonzero((boxes[:, 0, 1 - across] < high) & (boxes[:, 1, 1 - across] > low)):
                beside = corners(index)[1 - across]
                ahead.append(corners(index)[across][(beside > low) & (beside < high)])
            shares = (np.concatenate(ahead) - line[0, across]) / run[across]
            if len(shares) and shares.max() < 0:
                line[0] += shares.max() * run

    def draw(self, canvas: Canvas) -> None:
        canvas.lines([*self.extensions, *self.lines], THIN, "dimensions")
        canvas.lines(self.arrows, SOLID)
        for label in self.labels:
            canvas.label(label, "dimension", backed=True)


def figure(dimension: Dimension) -> str:
    length = math.dist(dimension.start, dimension.end)
    number = f"{length:.{3 if length < 10 else 2}f}".rstrip("0").rstrip(".")
    # "⌀120 30 pins" would read as one number.
    separator = ", " if dimension.suffix[:1].isdigit() else " "
    return f"{dimension.prefix}{number}{separator}{dimension.suffix}".rstrip()


def ends_on_paper(dimension: Dimension, view: View) -> Array:
    points = (dimension.start, dimension.end)
    return view.project([(a, b, 0) if dimension.view == "front" else (a, 0, b) for a, b in points])


def overall_sizes(items: list[Placed], given: tuple[Dimension, ...]) -> list[Dimension]:
    """The sizes of the whole machine, to a tenth of a millimetre, where `given` lacks them."""
    low, high = bounds_of(items)
    middle, size = (low + high) / 2, high - low
    wide = [item for item in items if np.hypot(*np.abs(item.bounds - middle).max(axis=0)[:2]) > size[0] / 2]
    radius = max((np.hypot(*(item.points[:2] - middle[:2, None])).max() for item in wide), default=0.0)
    is_round = bool(np.all(np.abs(2 * radius - size[:2]) < _SAME_SIZE))

    def overall(view: Literal["front", "section"], axis: int, across: int, prefix: str = "") -> Dimension:
        # Both points lie on one line, for the figure is the distance between them.
        level = max(_extreme(items, axis, across, limit) for limit in (low[axis], high[axis]))
        start, end = low[axis], low[axis] + round(size[axis], 1)
        if axis == 0:
            return Dimension(view, (start, level), (end, level), prefix)
        return Dimension(view, (level, start), (level, end), prefix)

    def is_given(axis: int) -> bool:
        runs = [(np.abs(np.subtract(d.end, d.start)), d) for d in given]
        if is_round and axis < 2:
            return any(d.prefix == "⌀" and abs(np.hypot(*run) - size[axis]) < _SAME_SIZE for run, d in runs)
        views = (("front", "section"), ("front",), ("section",))[axis]
        wanted = (size[0], 0) if axis == 0 else (0, size[axis])
        return any(d.view in views and np.allclose(run, wanted, 0, _SAME_SIZE) for run, d in runs)

    sizes = {1: overall("front", 1, 0, "⌀" if is_round else ""), 2: overall("section", 2, 0)}
    if not is_round:
        sizes[0] = overall("front", 0, 1)
    return [dimension for axis, dimension in sizes.items() if size[axis] >= 0.05 and not is_given(axis)]


def _extreme(items: list[Placed], axis: int, across: int, limit: float) -> float:
    """Where, along `across`, the machine reaches `limit` on `axis`."""
    item = items[np.abs(np.array([item.bounds for item in items])[..., axis] - limit).min(axis=1).argmin()]
    points = item.points
    there = points[across, np.abs(points[axis] - limit) < 0.005]
    return float(there.min() + there.max()) / 2


def lay_out(dimensions: list[Dimension], view: View, keep_clear: Array) -> Annotations:
    """The lanes begin outside the box `keep_clear`."""
    notes = Annotations()
    # What each side of the view holds so far: a lane, and the stretch of it that is taken.
    taken: dict[tuple[int, int], list[tuple[int, float, float]]] = defaultdict(list)
    in_place = []
    for dimension in sorted(dimensions, key=lambda dimension: math.dist(dimension.start, dimension.end)):
        text, options = figure(dimension), []
        for along, ends in _along_axes(dimension, view):
            (start, end), text_at = _span(ends[:, along], text, keep_clear[:, along])
            for side in (0, 1):
                lane = 1 + max((i for i, a, b in taken[along, side] if a < end and start < b), default=-1)
                reach = abs(keep_clear[side, 1 - along] - ends[0, 1 - along])
                options.append((reach + 2 * _LANE * lane, along, side, (lane, start, end), ends, text_at))
        if options:
            _, along, side, stretch, ends, text_at = min(options, key=lambda option: round(option[0], 3))
            taken[along, side].append(stretch)
            # A figure stands above its line, so lanes below and to the right start further out.
            offset = _LANE * stretch[0] + (6.0 if side else 3.5)
            level = keep_clear[side, 1 - along] + (offset if side else -offset)
            _add_linear(notes, ends, along, level, text, text_at)
        elif dimension.start != dimension.end:
            in_place.append((ends_on_paper(dimension, view), text, dimension.prefix == "R"))
    for ends, text, is_radius in in_place:
        _add_in_place(notes, ends, text, is_radius, keep_clear)
    return notes


def is_circle(dimension: Dimension) -> bool:
    return dimension.view == "front" and dimension.prefix == "⌀"


def _along_axes(dimension: Dimension, view: View) -> list[tuple[int, Array]]:
    """Each axis of the paper along which the dimension can be drawn, with its ends in order."""
    ends = ends_on_paper(dimension, view)
    run = np.abs(ends[1] - ends[0])
    if dimension.prefix == "R" or not run.any():
        return []
    if run.min() < 1e-4 * run.max():
        return [(int(run.argmax()), ends[ends[:, run.argmax()].argsort()])]
    if not is_circle(dimension):
        return []
    centre = np.array([ends.mean(axis=0)] * 2)
    return [(along, grown(centre, math.dist(*ends) / 2 * np.eye(2)[along])) for along in (0, 1)]


def _size_between(text: str, length: float) -> float | None:
    """The size at which a figure fits between its extension lines, if it still reads well at that."""
    size = min((length - 0.8) / text_width(text, 1), LETTERING)
    return size if size >= 0.8 * LETTERING else None


def _span(ends: Array, text: str, limits: Array) -> tuple[tuple[float, float], float]:
    """How much of a lane a dimension takes, and where its figure is."""
    start, end = ends
    width, tail = text_width(text), 0.0 if end - start > 2.5 * ARROW else ARROW + 1
    if _size_between(text, end - start):
        return (start - tail + 0.01, end + tail - 0.01), (start + end) / 2
    if start + end > limits.sum():
        return (start - tail - width - 2, end + tail), start - tail - width / 2 - 1
    return (start - tail, end + tail + width + 2), end + tail + width / 2 + 1


def _add_linear(notes: Annotations, ends: Array, along: int, level: float, text: str, text_at: float) -> None:
    def point(position: float, offset: float) -> Array:
        return np.array([position, offset] if along == 0 else [offset, position])

    start, end = ends[:, along]
    beyond = level + math.copysign(_OVERSHOOT, level - ends[0, 1 - along])
    notes.extensions += [np.array([foot, point(foot[along], beyond)]) for foot in ends]
    _add_arrows(notes, np.array([point(start, level), point(end, level)]))
    size = _size_between(text, end - start) or LETTERING
    half = text_width(text, size) / 2
    notes.lines.append(
        np.array([point(min(start, text_at - half), level), point(max(end, text_at + half), level)])
    )
    notes.labels.append(Label(text, point(text_at, level - _LIFT), -90.0 * along, size))


def _add_arrows(notes: Annotations, ends: Array) -> None:
    """Arrows point outwards from between the ends, or inwards where there is no room."""
    length = math.dist(*ends)
    direction = (ends[1] - ends[0]) / length
    if length <= 2.5 * ARROW:
        notes.lines.append(grown(ends, (ARROW + 1) * direction))
        direction = -direction
    notes.arrows += [arrowhead(ends[0], -direction), arrowhead(ends[1], direction)]


def _add_in_place(notes: Annotations, ends: Array, text: str, is_radius: bool, view_box: Array) -> None:
    """The figure goes on the line if there is room, and otherwise on the line's extension out of the view."""
    if is_radius:
        notes.arrows.append(arrowhead(ends[1], (ends[1] - ends[0]) / math.dist(*ends)))
    else:
        _add_arrows(notes, ends)
        ends = ends[np.linalg.norm(ends - view_box.mean(axis=0), axis=1).round(3).argsort(kind="stable")]
    length, half = math.dist(*ends), text_width(text) / 2
    direction = (ends[1] - ends[0]) / length
    angle = (math.degrees(math.atan2(direction[1], direction[0])) + 90) % 180 - 90
    up = np.array([math.sin(math.radians(angle)), -math.cos(math.radians(angle))])
    between = [length * share for share in (0.6, 0.72, 0.4, 0.28)]
    places = [at for at in between if half + ARROW < at < length - half - ARROW]
    for at in [*places, *(length + ARROW + 1 + half + np.arange(0, 300, 2))]:
        label = Label(text, ends[0] + at * direction + _LIFT * up, angle)
        if not any(overlap(grown(label.box, 0.5), other.box) for other in notes.labels):
            break
    notes.lines.append(np.array([ends[0], ends[0] + max(length, at + half) * direction]))
    notes.labels.append(label)
