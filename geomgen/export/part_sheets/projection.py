"""Views and sections. The lines are the solid's exact edges; its mesh only decides which stretches are hidden.

The kernel's own hidden lines take seconds for a toothed wheel, and return circles seen on edge as splines.
"""

import math
from collections.abc import Callable, Collection
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geomgen.core.mesh import Indices, Mesh
from geomgen.core.transforms import Array, Matrix, apply
from geomgen.export.drawing.section import cut_through
from geomgen.export.drawing.views import polylines
from geomgen.export.part_sheets.curves import NO_EDGE, Curves, Stroke, edge_curves, flat_curves, straight
from geomgen.export.part_sheets.hiding import Cover
from geomgen.export.part_sheets.linework import Arc, Linework, Style
from geomgen.export.part_sheets.section_lines import section_curves, short_arc
from geomgen.export.part_sheets.survey import SAME, Face, Survey, ranges

_SAMPLES_ACROSS = 120
_REMOVED, _HIDDEN, _VISIBLE = 0, 1, 2

States = NDArray[np.int8]


class _Stretches(NamedTuple):
    """Each is the part of a curve between two values of its parameter."""

    curves: Indices
    starts: Array
    ends: Array
    states: States


def project(
    work: Linework,
    survey: Survey,
    mesh: Mesh,
    view: Matrix,
    plain: Collection[int],
    *,
    cut: bool = False,
    half: int = 0,
    hidden: bool = False,
    window: shapely.Geometry | None = None,
) -> None:
    """Add what a viewer sees who looks down the Z axis of `view`. A `cut` removes all that is nearer than z = 0.

    `half` keeps only the upper (1) or lower (-1) half, for an aligned section. The faces that are `plain`, such as
    the flanks of teeth, get no hidden lines. A local section is cut within its `window`, and uncut outside it.
    """
    vertices = apply(view @ survey.frame, mesh.vertices)
    region = add_cut(work, survey, mesh, view, half, window) if cut else None
    cover = Cover(vertices, mesh.faces, cut, half)

    def states(points: Array) -> States:
        found = np.full(len(points), _VISIBLE, dtype=np.int8)
        found[_left_out(points, half, window, cut)] = _REMOVED
        if region is not None:
            found[(points[:, 2] > -SAME) | shapely.contains_xy(region, points[:, 0], points[:, 1])] = _REMOVED
        left = np.flatnonzero(found)
        found[left[cover.hides(points[left])]] = _HIDDEN if hidden else _REMOVED
        return found

    is_plain = np.zeros(len(survey.faces), dtype=bool)
    is_plain[list(plain)] = True
    # The last place of each array is that of NO_EDGE.
    on_plain, on_other = (np.append(survey.on_any_face(each), False) for each in (is_plain, ~is_plain))
    curves = edge_curves(survey, view)
    if cut:
        curves = curves[(on_other[:-1] | _is_near_plane(survey, view))[curves.edges]]
    curves += _contours(survey, [face for face in survey.faces if face.index not in plain], view)
    stretches = _stretches(curves, states, _extent(vertices[:, :2]))
    edges, seen = curves.edges[stretches.curves], stretches.states == _VISIBLE
    wanted = seen | ((stretches.states == _HIDDEN) & ~on_plain[edges])
    # An edge of the outline's side is always a line.
    doubtful = np.unique(edges[wanted & (edges != NO_EDGE) & ~(on_plain & on_other)[edges]])
    is_line = np.ones(len(on_plain), dtype=bool)
    is_line[doubtful] = survey.are_seen_as_lines(doubtful, view[2, :3])
    _draw(work, "VISIBLE", curves, stretches, is_line[edges] & seen)
    _draw(work, "HIDDEN", curves, stretches, is_line[edges] & wanted & ~seen)


def add_cut(
    work: Linework,
    survey: Survey,
    mesh: Mesh,
    view: Matrix,
    half: int = 0,
    window: shapely.Geometry | None = None,
) -> shapely.Geometry:
    """Add the face that the plane z = 0 of `view` cuts, and return it."""
    vertices = apply(view @ survey.frame, mesh.vertices)
    region = cut_through(vertices, mesh.faces, -1e-4).region
    if half:
        far = 2 * np.abs(vertices).max()
        region = shapely.intersection(region, shapely.box(-far, 0, far, half * far))
    if window is not None:
        for broken in polylines(shapely.get_parts(shapely.intersection(window.boundary, region))):
            for start, end in pairwise((broken @ (1, 1j)).tolist()):
                work.line("THIN", start, end)
        region = shapely.intersection(region, window)
    work.cut = shapely.union(work.cut, region)
    curves = section_curves(survey, view, half)

    def states(points: Array) -> States:
        return np.where(_left_out(points, half, window, True), _REMOVED, _VISIBLE).astype(np.int8)

    stretches = _stretches(curves, states, _extent(vertices))
    _draw(work, "VISIBLE", curves, stretches, stretches.states == _VISIBLE)
    shapely.prepare(region)
    return region


def contour_middles(survey: Survey, face: Face, view: Matrix) -> list[tuple[complex, complex]]:
    """The middle of each contour of a cone or a torus that is seen from its side, and the way out of the solid."""
    curves, found = _contours(survey, [face], view), []
    origin, axis = complex(*apply(view, face.origin)[:2]), complex(*view[:2, :3] @ face.axis)
    for i, terms in enumerate(curves.terms):
        middle = complex(*curves.at(np.array([i]), np.array([0.5]))[0, :2])
        normal = middle - complex(*terms[0, :2]) if face.kind == "torus" else 1j * complex(*terms[1, :2])
        if face.kind != "torus" and (normal / axis).imag * ((middle - origin) / axis).imag < 0:
            normal = -normal
        if abs(normal) > 1e-9:
            found.append((middle, normal / abs(normal) * (-1 if face.hollow else 1)))
    return found


def _left_out(points: Array, half: int, window: shapely.Geometry | None, cut: bool) -> NDArray[np.bool_]:
    other_half: NDArray[np.bool_] = half * points[:, 1] < 0
    if window is None:
        return other_half
    return np.asarray(other_half | (shapely.contains_xy(window, points[:, 0], points[:, 1]) != cut))


def _extent(points: Array) -> float:
    return max(float(np.ptp(each)) for each in points.T)


def _is_near_plane(survey: Survey, view: Matrix) -> NDArray[np.bool_]:
    """For each edge. A section leaves out the teeth that are further back."""
    starts = survey.points[survey.rows[:, 0]]
    return np.asarray(np.abs(apply(view, starts)[:, 2]) <= 0.6 * np.hypot(*starts[:, :2].T))


def _contours(survey: Survey, faces: list[Face], view: Matrix) -> Curves:
    """Where the round faces that are seen from their side turn away from the viewer."""
    faces = [face for face in faces if face.kind not in ("plane", "other")]
    axes = np.reshape([face.axis for face in faces], (-1, 3)) @ view[:3, :3].T
    from_side = np.flatnonzero(np.abs(axes[:, 2]) <= 1e-6)
    if not len(from_side):
        return flat_curves([])
    faces, ways = [faces[i] for i in from_side], axes[from_side] @ (1, 1j, 0)
    origins = apply(view, [face.origin for face in faces])
    first, stop = survey.rows[[i for face in faces for i in face.edges]].T
    edge, starts = ranges(first, stop - first - 1)
    owner = np.repeat(np.arange(len(faces)), [len(face.edges) for face in faces])[edge]
    # Both ends of each chord, along the axis of its face, across it, and towards the viewer.
    offsets = apply(view, survey.points[np.stack([starts, starts + 1])]) - origins[owner]
    flat = (offsets[..., 0] + 1j * offsets[..., 1]) / ways[owner]
    along, across, radii = flat.real, -flat.imag, np.hypot(flat.imag, offsets[..., 2])
    # The plane is turned a little, so that it passes through no vertex and along no seam.
    depths = offsets[..., 2] - 1e-4 * across
    crossing = np.flatnonzero((depths[0] * depths[1] < 0) & (across.sum(axis=0) != 0))
    share = depths[0, crossing] / (depths[0, crossing] - depths[1, crossing])
    t, r = (each[0, crossing] + share * (each[1, crossing] - each[0, crossing]) for each in (along, radii))
    columns = owner[crossing], -np.sign(across[:, crossing].sum(axis=0)), t, r
    places = sorted(zip(*(each.tolist() for each in columns), strict=True))
    strokes: list[Stroke] = []
    heights = []
    for (i, sign), group in groupby(places, key=lambda each: each[:2]):
        (x, y, z), way = origins[i].tolist(), complex(ways[i])
        ends = [complex(x, y) + complex(position, sign * radius) * way for *_, position, radius in group]
        centre, is_torus = complex(x, y) + sign * faces[i].ring * 1j * way, faces[i].kind == "torus"
        for start, end in zip(ends[::2], ends[1::2], strict=False):
            strokes.append(short_arc(centre, start, end) if is_torus else straight(start, end))
            heights.append(z)
    return flat_curves(strokes, heights)


def _stretches(curves: Curves, states: Callable[[Array], States], size: float) -> _Stretches:
    """Each curve is parted where its state changes."""
    lengths = np.linalg.norm(curves.terms[:, 1, :2], axis=1)
    lengths += curves.sweeps * np.linalg.norm(curves.terms[:, 2], axis=1)
    counts = np.clip(np.ceil(lengths * _SAMPLES_ACROSS / size), 1, _SAMPLES_ACROSS).astype(np.int64)
    counts = np.maximum(counts, np.ceil(curves.sweeps * 2).astype(np.int64))
    # A long curve is tried close to its ends too, where it often passes behind something.
    counts += 2 * (counts > 2)
    owner, step = ranges(np.zeros_like(counts), counts)
    count = counts[owner]
    t = np.where(
        count > 2, np.clip((step - 0.5) / np.maximum(count - 2, 1), 1e-3, 1 - 1e-3), (step + 0.5) / count
    )
    state = states(curves.at(owner, t))
    changes = np.flatnonzero((state[1:] != state[:-1]) & (step[1:] > 0))
    low, width = t[changes], t[changes + 1] - t[changes]
    for _ in range(3 if len(changes) else 0):
        width /= 8
        tried = (low[:, None] + width[:, None] * np.arange(1, 8)).ravel()
        same = states(curves.at(np.repeat(owner[changes], 7), tried)).reshape(-1, 7) == state[changes, None]
        low += width * np.cumprod(same, axis=1).sum(axis=1)
    begins = np.zeros(len(owner))
    begins[changes + 1] = low + width / 2
    firsts = np.union1d(np.flatnonzero(step == 0), changes + 1)
    ends = np.ones(len(firsts))
    ends[:-1] = np.where(step[firsts[1:]] > 0, begins[firsts[1:]], 1.0)
    return _Stretches(owner[firsts], begins[firsts], ends, state[firsts])


def _draw(
    work: Linework, style: Style, curves: Curves, stretches: _Stretches, chosen: NDArray[np.bool_]
) -> None:
    which, starts, ends = stretches.curves[chosen], stretches.starts[chosen], stretches.ends[chosen]
    terms, sweeps = curves.terms[which, :, 0] + 1j * curves.terms[which, :, 1], curves.sweeps[which]
    bent = sweeps > 0
    base, run = terms[~bent, :2].T
    work.add_lines(style, base + starts[~bent] * run, base + ends[~bent] * run)
    angles = np.column_stack([starts, ends])[bent] * sweeps[bent, None]
    for (centre, _, u, v), (first, last) in zip(terms[bent].tolist(), angles.tolist(), strict=True):
        _draw_arc(work, style, centre, u, v, first, last)


def _draw_arc(
    work: Linework, style: Style, base: complex, u: complex, v: complex, first: float, last: float
) -> None:
    turning = (u.conjugate() * v).imag
    if abs(turning) > (1 - 1e-7) * max(abs(u), abs(v)) ** 2:
        begin = math.atan2(u.imag, u.real) + (first if turning > 0 else -last)
        work.arc(style, Arc(base, abs(u), begin, last - first))
    elif abs(turning) < 1e-6:
        # Seen on edge, it is a straight line between its two extremes.
        way = max(u, v, key=abs) / max(abs(u), abs(v))
        a, b = (u / way).real, (v / way).real
        extremes = [each for k in range(-1, 4) if first < (each := math.atan2(b, a) + k * math.pi) < last]
        reach = [a * math.cos(each) + b * math.sin(each) for each in (first, last, *extremes)]
        work.line(style, base + min(reach) * way, base + max(reach) * way)
    else:
        angles = np.linspace(first, last, 2 + int(12 * (last - first)))
        points = base + u * np.cos(angles) + v * np.sin(angles)
        work.add_lines(style, points[:-1], points[1:])
