"""The section: cut faces, their hatching, and the parts that are left whole."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import triangulate

from geomgen.core.mesh import Indices
from geomgen.core.model import Part
from geomgen.core.transforms import Array
from geomgen.export.drawing.canvas import SOLID, THICK, THIN, Canvas
from geomgen.export.drawing.views import Sight, View, polylines
from geomgen.export.scene import Placed, is_left_whole

# Meshes have many vertices right on the plane, so the cut is made this far behind it, in mm.
_OFFSET = 1e-4
# A cut face thinner than this on the paper is filled in, as hatching would not show.
_THINNEST_HATCHED = 0.45
# Angle in degrees, and spacing relative to the one that suits the face's thickness.
_HATCHES = ((45, 1.0), (135, 1.0), (45, 0.6), (135, 0.6), (60, 0.8), (120, 0.8), (30, 0.8), (150, 0.8))


@dataclass(frozen=True, eq=False)
class Cut:
    """Where the plane passes through an instance, in the view's frame."""

    segments: Array
    region: shapely.Geometry


def cut_tag(index: int) -> int:
    """The tag of what lies in the plane of an instance, by its place in the scene."""
    return 2 * index + 3


def surface_tag(index: int) -> int:
    return 2 * index + 2


def draw_section(canvas: Canvas, items: list[Placed], view: View, y: float) -> Sight:
    """Everything on the +Y side of the plane at `y`."""
    depth = -(y + _OFFSET)
    crossing = [i for i, item in enumerate(items) if item.bounds[0, 1] < -depth < item.bounds[1, 1]]
    cuts = {i: cut_through(items[i].seen(view.matrix).T, items[i].mesh.faces, depth) for i in crossing}
    others = [cut.region for i, cut in cuts.items() if not is_left_whole(items[i].part)]
    inside = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(others))) if others else None
    whole = {i for i in crossing if _lies_along(items[i], y) and not _covers(items[i], view, inside)}
    cuts = {i: cut for i, cut in cuts.items() if i not in whole}

    sight = Sight(view)
    for i, item in enumerate(items):
        if item.bounds[1, 1] > -depth:
            sight.add(item, cut_tag(i) if i in whole else surface_tag(i), depth if i in cuts else None)
    for i, cut in cuts.items():
        sight.add_edges(_at_depth(cut.segments, depth), cut_tag(i))
        if rings := rings_of(cut.region):
            contours = [ring[:-1] for ring in rings]
            faces = np.array(triangulate(contours), dtype=np.int64)
            sight.add_face(_at_depth(np.vstack(contours), depth), faces, cut_tag(i))

    regions: dict[Part, list[shapely.Geometry]] = {}
    for i, cut in cuts.items():
        regions.setdefault(items[i].part, []).extend(shapely.get_parts(cut.region))
    _hatch(canvas, sight, [shapely.MultiPolygon(pieces) for pieces in regions.values() if pieces], depth)
    canvas.lines(sight.outlines(), THICK, "section")
    return sight


def cut_through(points: Array, faces: Indices, depth: float) -> Cut:
    """A closed mesh, cut by the plane z = `depth`."""
    near = (points[:, 2] > depth).take(faces)
    face, side = np.divmod(np.flatnonzero(near != near.take([1, 2, 0], 1)), 3)
    # Both faces of an edge take its ends in one order, and so find exactly the same point on it.
    ends = np.sort([faces[face, side], faces[face, (side + 1) % 3]], axis=0)
    a, b = points[ends]
    segments = (a[:, :2] + (b - a)[:, :2] * (depth - a[:, 2:]) / (b - a)[:, 2:]).reshape(-1, 2, 2)
    if not len(segments):
        return Cut(segments, shapely.MultiPolygon())
    loops = shapely.line_merge(shapely.multilinestrings(segments))
    area = shapely.make_valid(shapely.build_area(loops), method="structure", keep_collapsed=False)
    pieces = [piece for piece in shapely.get_parts(shapely.simplify(area, 10 * _OFFSET)) if piece.area > 0]
    return Cut(segments, shapely.MultiPolygon(pieces))


def _lies_along(item: Placed, y: float) -> bool:
    """Whether this is a shaft or a fastener with its axis in the plane."""
    low, high = item.bounds[:, 1]
    central = abs((low + high) / 2 - y) < 0.2 * (high - low)
    return is_left_whole(item.part) and not item.instance.flex and central and abs(item.matrix[1, 2]) < 0.1


def _covers(item: Placed, view: View, points: Array | None) -> bool:
    """Whether the instance, left whole, would hide the cut faces at these points: a shaft with a bearing in it."""
    if points is None:
        return False
    seen = item.seen(view.matrix).T[:, :2]
    triangles = seen[item.mesh.faces]
    for point in points[((points > seen.min(axis=0)) & (points < seen.max(axis=0))).all(axis=1)]:
        x, y = (triangles - point).T
        if (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0) > 0).all(axis=0).any():
            return True
    return False


def _hatch(canvas: Canvas, sight: Sight, regions: list[shapely.MultiPolygon], depth: float) -> None:
    """Each part has one hatching wherever it is cut, and another than its neighbours have."""
    view = sight.view
    regions = sorted(regions, key=lambda region: -region.area)
    chosen: list[tuple[shapely.Geometry, int]] = []
    lines = [np.empty((0, 2, 2))]
    for region in regions:
        thickness = 2 * region.area / region.length * view.scale
        if thickness < _THINNEST_HATCHED:
            canvas.lines(map(view.on_paper, rings_of(region)), SOLID, "hatching")
            continue
        taken = [style for other, style in chosen if shapely.dwithin(region, other, 0.5 / view.scale)]
        style = min(range(len(_HATCHES)), key=taken.count)
        chosen.append((region, style))
        angle, factor = _HATCHES[style]
        spacing = factor * min(max(0.9 * math.sqrt(thickness), 0.9), 2.6) / view.scale
        lines.append(hatch_lines(rings_of(region), angle, spacing))
    segments = _at_depth(np.concatenate(lines), depth)
    canvas.lines(sight.visible(segments, np.zeros(len(segments), dtype=np.int64)), THIN, "hatching")


def hatch_lines(rings: list[Array], angle: float, spacing: float) -> Array:
    """Along each line of the hatching, the crossings with the outline pair off into the stretches inside it."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    axes = np.array([[cos, sin], [-sin, cos]])
    a, b = (np.vstack([ring[end] for ring in rings]) @ axes.T / spacing for end in (np.s_[:-1], np.s_[1:]))
    first = np.ceil(np.minimum(a[:, 1], b[:, 1]))
    counts = (np.ceil(np.maximum(a[:, 1], b[:, 1])) - first).astype(np.int64)
    level = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    a, b = np.repeat(a, counts, axis=0), np.repeat(b, counts, axis=0)
    along = a[:, 0] + (b - a)[:, 0] * (level - a[:, 1]) / (b - a)[:, 1]
    crossings = np.column_stack([along, level])[np.lexsort((along, level))]
    lines: Array = (crossings @ axes * spacing).reshape(-1, 2, 2)
    return lines


def rings_of(region: shapely.Geometry) -> list[Array]:
    """Outlines anticlockwise and holes clockwise, each with its first point repeated."""
    return polylines(shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))))


def _at_depth(points: Array, depth: float) -> Array:
    return np.concatenate([points, np.full((*points.shape[:-1], 1), depth)], axis=-1)
