"""The tap drill of a blind thread, which goes deeper than the solid shows."""

import numpy as np
import shapely

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import apply
from geomgen.export.part_sheets.anatomy import Anatomy
from geomgen.export.part_sheets.labels import Label, number
from geomgen.export.part_sheets.requests import Callout, View
from geomgen.export.part_sheets.rounds import Round
from geomgen.export.part_sheets.survey import SAME
from geomgen.standards.fasteners import thread_nearest


def tap_drill_rows(body: Anatomy, mesh: Mesh, stations: list[list[Round]]) -> list[str]:
    """For like holes, each given by the rounds on its axis."""
    rows = []
    for steps in zip(*stations, strict=False):
        if _is_blind_thread(steps[0]):
            thread = thread_nearest(2 * steps[0].radius)
            floor, mouth = body.floor_and_mouth(steps[0], stations[0])
            rows.append(
                f"tap drill ⌀{thread.tap_drill:g}, {number(abs(mouth - floor) + thread.tap_lead)} deep"
            )
            if any(_breaks_out(body, mesh, each) for each in steps):
                rows.append("the drill may break through")
    return list(dict.fromkeys(rows))


def add_central_tap_drills(body: Anatomy, mesh: Mesh, view: View) -> None:
    """Holes on the axis have dimensions in place of a leader, so the drill gets its own."""
    for hole in filter(_is_blind_thread, body.central):
        station = [hole, *(each for each in body.central if each.hollow and not _is_blind_thread(each))]
        first, *rest = tap_drill_rows(body, mesh, [station])
        floor = view.point(hole.line.at(hole.low if hole.closed[0] else hole.high))
        across = 1j * view.way(hole.line.axis)
        tips = [(floor + side * 0.6 * hole.radius * across, side * across) for side in (1, -1)]
        view.callouts.append(Callout(tips, Label((first.replace("tap", "Tap"), *rest))))


def _is_blind_thread(hole: Round) -> bool:
    return sum(hole.closed) == 1 and any(each.feature.kind == "tapped hole" for each in hole.members)


def _breaks_out(body: Anatomy, mesh: Mesh, hole: Round) -> bool:
    """Whether the drill comes near to any other surface, or to the drill of a hole that faces it."""
    thread, way = thread_nearest(2 * hole.radius), -1 if hole.closed[0] else 1
    floor, axis = hole.low if hole.closed[0] else hole.high, way * hole.line.axis
    for other in filter(_is_blind_thread, body.rounds):
        web = way * ((other.low if way > 0 else other.high) - floor)
        room = thread.drill_room + thread_nearest(2 * other.radius).drill_room
        if other.closed != hole.closed and other.line.key == hole.line.key and 0 < web < room - 1:
            return True
    side = np.cross(axis, np.eye(3)[np.abs(axis).argmin()])
    side /= np.linalg.norm(side)
    points = apply(body.survey.frame, mesh.vertices) - hole.line.at(floor)
    points, radius = points @ np.column_stack([side, np.cross(axis, side), axis]), thread.tap_drill / 2
    # A bit for each side of the drill's box that a point lies beyond. A facet misses it if its corners share one.
    beyond = np.hstack(
        [points >= (radius, radius, thread.drill_room - 0.1), points <= (-radius, -radius, SAME)]
    )
    first, second, third = (beyond @ (1 << np.arange(6)))[mesh.faces.T]
    shadows = shapely.convex_hull(shapely.multipoints(points[mesh.faces[first & second & third == 0], :2]))
    return bool(shapely.dwithin(shadows, shapely.Point(0, 0), radius).any())
