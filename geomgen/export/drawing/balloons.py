"""Item numbers in balloons, in rows around the views.

Balloons are matched to places so that the leaders are shortest in sum and keep clear of the lettering.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geomgen.core.transforms import Array
from geomgen.export.drawing.assignment import cheapest_assignment
from geomgen.export.drawing.canvas import SOLID, THIN, Canvas, Label, grown
from geomgen.export.drawing.views import Sight

RADIUS = 3.0
# The room that a row of balloons needs beside a view.
ROW = 2 * RADIUS + 2.5

_PITCH = 2 * RADIUS + 1.6
_MOST_TARGETS = 24
_MAP_STEP = 2
# A dot this many steps of the map inside a part's outline plainly belongs to it.
_WELL_INSIDE = 7
# What counts against a leader, as millimetres of extra length.
_NEAR_OUTLINE, _NOT_CUT, _ALONG_AXIS, _CROWDED, _THROUGH_TEXT = 5.0, 12.0, 6.0, 10.0, 500.0
_DOT_ROOM = 1.8
_CROSSING = 200.0
_ATTEMPTS, _ROUNDS, _PLACES_TRIED = 16, 3, 40


@dataclass(frozen=True, eq=False)
class Targets:
    """Points (n, 2) on the paper where a leader may end, and what counts against each."""

    view: int
    points: Array
    costs: Array


def visible_targets(sight: Sight, view: int, items_by_tag: NDArray[np.int64]) -> dict[int, Targets]:
    """For each item that is seen, points well inside it. Odd tags are cut faces, which are preferred."""
    tags, origin, spacing = sight.tag_map(_MAP_STEP)
    inside = tags > 0
    inside[1:-1, 1:-1] &= (tags[:-2, 1:-1] == tags[2:, 1:-1]) & (tags[1:-1, :-2] == tags[1:-1, 2:])
    inside[1:-1, 1:-1] &= (tags[1:-1, 1:-1] == tags[2:, 1:-1]) & (tags[1:-1, 1:-1] == tags[1:-1, 2:])
    depths = (tags > 0).astype(np.int8)
    for _ in range(_WELL_INSIDE - 1):
        depths += inside
        inside[1:-1, 1:-1] &= inside[:-2, 1:-1] & inside[2:, 1:-1] & inside[1:-1, :-2] & inside[1:-1, 2:]

    # Only a cut face is trusted when it is a hair's width: any other may be a glimpse through a gap.
    places = np.flatnonzero((depths > 1) | (tags & 1 == 1))
    seen = tags.take(places)
    items = items_by_tag.take(seen)
    costs = _NEAR_OUTLINE * (_WELL_INSIDE - depths.take(places)) + _NOT_CUT * (1 - (seen & 1))
    least = np.full(items_by_tag.max() + 1, math.inf)
    np.minimum.at(least, items, costs)
    best = costs == least.take(items)
    places, items = places[best], items[best]
    targets = {}
    for item in np.flatnonzero(least < math.inf).tolist():
        points = origin + spacing * _spread(places[items == item], tags.shape[1])
        targets[item] = Targets(view, points, np.full(len(points), least[item]))
    return targets


def _spread(places: NDArray[np.int64], width: int) -> Array:
    """The column and the row of a few of these places on a map, which are far from each other."""
    rows, columns = np.divmod(
        places[np.linspace(0, len(places) - 1, min(len(places), 600)).astype(int)], width
    )
    points = columns + 1j * rows
    distances, chosen = np.abs(points - points[0]), [0]
    while len(chosen) < _MOST_TARGETS and distances[farthest := int(distances.argmax())]:
        chosen.append(farthest)
        np.minimum(distances, np.abs(points - points[farthest]), out=distances)
    return np.column_stack([columns[chosen], rows[chosen]])


def draw_balloons(
    canvas: Canvas,
    targets: dict[int, list[Targets]],
    boxes: list[Array],
    area: Array,
    texts: list[Array],
    sheets: dict[int, int],
) -> list[int]:
    """Number the items around the `boxes` of the views, clear of `texts`. Returns those that found no room.

    An item that has one of the `sheets` gets a split balloon, with the sheet's number below its own.
    """
    places, views = _places(boxes, area, texts)
    items = sorted(targets)[: len(places)]
    options = [_leader_costs(targets[item], places, views, texts) for item in items]
    for item, (centre, tip) in zip(items, _matched(options, places), strict=True):
        rim = centre + RADIUS * (tip - centre) / np.linalg.norm(tip - centre)
        canvas.lines([[rim, tip]], THIN, "leader")
        canvas.circle(tip, 0.45, SOLID)
        canvas.circle(centre, RADIUS, THIN + ' fill="#fff"')
        if item in sheets:
            across, down = np.array([RADIUS, 0.0]), np.array([0.0, 1.35])
            canvas.lines([[centre - across, centre + across]], THIN)
            canvas.label(Label(str(item), centre - down, size=2.5 if item < 100 else 2.0), "item")
            canvas.label(Label(str(sheets[item]), centre + down, size=2.1), "sheet")
        else:
            canvas.label(Label(str(item), centre, size=3.3 if item < 100 else 2.6), "item")
    return sorted(targets)[len(items) :]


def _matched(options: list[tuple[Array, Array]], places: Array) -> Array:
    """Each item's balloon and dot, shape (n, 2, 2). A dot whose leader meets another is tried elsewhere."""
    best, fewest = np.empty((0, 2, 2)), math.inf
    cheapest = np.array([costs.min(axis=1) for _, costs in options])
    for attempt in range(_ATTEMPTS if options else 0):
        chosen = cheapest_assignment(cheapest)
        dots = [costs[place].argmin() for (_, costs), place in zip(options, chosen, strict=True)]
        tips = np.array([points[dot] for (points, _), dot in zip(options, dots, strict=True)])
        costs = np.array([costs[:, dot] for (_, costs), dot in zip(options, dots, strict=True)])
        leaders = np.stack([places[_uncrossed(chosen, places, tips, costs)], tips], axis=1)
        near = _meeting(*(leaders @ (1, 1j)).T)
        if near.sum() < fewest:
            best, fewest = leaders, near.sum()
        if not fewest:
            break
        for pair in np.argwhere(near):
            item = pair[attempt % 2]
            options[item][1][:, dots[item]] += _CROWDED
            cheapest[item] = options[item][1].min(axis=1)
    return _untangled(best, options, places) if fewest else best


def _meeting(starts: NDArray[np.inexact], ends: NDArray[np.inexact]) -> NDArray[np.bool_]:
    """For each two leaders, whether they cross, or the dot of the first lies on the second."""
    near = _crossing(starts, ends) | (_distances(ends[:, None], starts, ends) < _DOT_ROOM)
    np.fill_diagonal(near, False)
    return near


def _distances(points: NDArray[np.inexact], starts: NDArray[np.inexact], ends: NDArray[np.inexact]) -> Array:
    # As each leader sees a point, when it runs from 0 to 1 along the real axis.
    seen = (points - starts) * (1 / (ends - starts))
    beyond = seen.real - np.minimum(np.maximum(seen.real, 0), 1)
    distances: Array = np.sqrt(beyond**2 + seen.imag**2) * np.abs(ends - starts)
    return distances


def _untangled(leaders: Array, options: list[tuple[Array, Array]], places: Array) -> Array:
    """Each leader that still meets another takes the free place and the dot at which it meets the fewest."""
    spots = places @ (1, 1j)
    for _ in range(_ROUNDS if len(leaders) else 0):
        meeting = _meeting(*(leaders @ (1, 1j)).T)
        for item in np.flatnonzero(meeting.any(axis=0) | meeting.any(axis=1)):
            (points, costs), (starts, ends) = options[item], (np.delete(leaders, item, axis=0) @ (1, 1j)).T
            free = np.flatnonzero(np.abs(spots[:, None] - starts).min(axis=1) > RADIUS)
            free = free[np.argsort(costs[free].min(axis=1))[:_PLACES_TRIED]]
            start, end = spots[free, None, None], (points @ (1, 1j))[:, None]
            crosses = _straddles(start, end, starts, ends) & _straddles(starts, ends, start, end)
            touches = np.minimum(_distances(end, starts, ends), _distances(ends, start, end)) < _DOT_ROOM
            cuts = _distances(starts, start, end) < RADIUS
            total = costs[free] + (_CROSSING * (crosses | cuts) + 2 * _CROWDED * touches).sum(axis=2)
            place, dot = np.unravel_index(total.argmin(), total.shape)
            leaders[item] = places[free[place]], points[dot]
    return leaders


def _straddles(
    one: NDArray[np.inexact],
    other: NDArray[np.inexact],
    starts: NDArray[np.inexact],
    ends: NDArray[np.inexact],
) -> NDArray[np.bool_]:
    """Whether two points lie on either side of a leader's line."""
    sides = [((points - starts) * (1 / (ends - starts))).imag for points in (one, other)]
    straddles: NDArray[np.bool_] = sides[0] * sides[1] < -1e-12
    return straddles


def _crossing(starts: NDArray[np.inexact], ends: NDArray[np.inexact]) -> NDArray[np.bool_]:
    """For each two leaders, whose ends are complex numbers, whether they cross."""
    straddles = _straddles(starts[:, None], ends[:, None], starts, ends)
    return straddles & straddles.T


def _uncrossed(chosen: NDArray[np.int64], places: Array, tips: Array, costs: Array) -> NDArray[np.int64]:
    """Leaders that cross swap their balloons, which always shortens them, unless one would then cross text."""
    for _ in range(len(chosen) ** 2):
        allowed = costs[:, chosen] < costs[range(len(chosen)), chosen][:, None] + _THROUGH_TEXT / 2
        crossing = np.argwhere(_crossing(places[chosen] @ (1, 1j), tips @ (1, 1j)) & allowed & allowed.T)
        if not len(crossing):
            break
        chosen[crossing[0]] = chosen[crossing[0, ::-1]]
    return chosen


def _places(boxes: list[Array], area: Array, texts: list[Array]) -> tuple[Array, NDArray[np.int64]]:
    """Where balloons may stand, and the view that each belongs to."""
    places: list[tuple[float, float]] = []
    views = []
    low, high = np.array([*boxes, *texts]).transpose(1, 0, 2)
    for view, box in enumerate(boxes):
        ring = grown(box, ROW - RADIUS)
        xs, ys = (np.linspace(a, b, max(int((b - a) / _PITCH), 1) + 1) for a, b in ring.T)
        spots = np.array([(x, y) for x in xs for y in ring[:, 1]] + [(x, y) for x in ring[:, 0] for y in ys])
        covered = ((spots[:, None] - RADIUS < high) & (low < spots[:, None] + RADIUS)).all(axis=2).any(axis=1)
        inside = ((spots - RADIUS >= area[0] - 1e-6) & (spots + RADIUS <= area[1] + 1e-6)).all(axis=1)
        for place in spots[inside & ~covered].tolist():
            if all(math.dist(place, other) > _PITCH - 0.5 for other in places):
                places.append(place)
                views.append(view)
    return np.array(places).reshape(-1, 2), np.array(views)


def _leader_costs(
    options: list[Targets], places: Array, views: NDArray[np.int64], texts: list[Array]
) -> tuple[Array, Array]:
    """The points (k, 2) where a leader may end, and its cost (places, k) from a balloon at each place."""
    tips = np.vstack([option.points for option in options])
    runs = np.array([tips[:, axis] - places[:, axis, None] for axis in (0, 1)])
    lengths = np.sqrt(runs[0] ** 2 + runs[1] ** 2)
    costs = 1 + lengths + np.concatenate([option.costs for option in options])
    costs += _ALONG_AXIS * (np.abs(runs).min(axis=0) < 0.15 * lengths)
    own_views = np.concatenate([np.full(len(option.points), option.view) for option in options])
    costs += 2 * _THROUGH_TEXT * (own_views != views[:, None])

    # Only a text in the box round a place's leaders can be in their way.
    corners = np.reshape(texts, (-1, 2, 1, 2)) - places
    near = (corners[:, 0] <= np.maximum(runs.max(axis=2).T, 0)) & (
        corners[:, 1] >= np.minimum(runs.min(axis=2).T, 0)
    )
    text, place = np.nonzero(near[..., 0] & near[..., 1])
    per_run = (1 / np.where(np.abs(runs) < 1e-9, 1e-9, runs)).take(place, 1)
    one, other = (corners[text, side, place].T[..., None] * per_run for side in (0, 1))
    enter, leave = np.minimum(one, other).max(axis=0), np.maximum(one, other).min(axis=0)
    pair, tip = np.nonzero(np.maximum(enter, 0) < np.minimum(leave, 1))
    np.add.at(costs, (place[pair], tip), _THROUGH_TEXT)
    return tips, costs
