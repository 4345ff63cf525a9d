"""A profile to cut, as DXF in millimetres.

Each contour is one entity: a circle, or a closed polyline of lines and true arcs. Many cutting machines take
no splines, so a spline becomes a run of arcs.
"""

import io
import math
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any

import numpy as np

from geomgen.core.profile import Contour, Edge, Profile, arc_geometry, sampled, spline_curve
from geomgen.core.transforms import Array

# The arcs stay within this many mm of the spline that they replace. A micron would add a tenth to the ripple that
# a correcting disc of module 2 leaves.
SPLINE_TOLERANCE = 0.00025

_OUTER_LAYER, _INNER_LAYER = "OUTER", "INNER"
_MOST_HALVINGS = 16

# The type of an entity, and its group codes from the name of its own subclass on.
Entity = tuple[str, str]


class _Written:
    """Finished entities, which ezdxf writes in their turn among its own."""

    is_alive = True

    def __init__(self, text: str) -> None:
        self._text = text

    def export_dxf(self, writer: Any) -> None:
        writer.write_str(self._text)


def dxf_bytes(profile: Profile) -> bytes:
    """In the part's own coordinates, with the outline and the holes on a layer each."""
    return dxf_document(lambda document: _add_profile(document, profile))


def dxf_document(fill: Callable[[Any], None]) -> bytes:
    """A file in millimetres, with what `fill` adds to its ezdxf document."""
    import ezdxf

    # Without this option the file carries the time and a random id, and no two builds are alike.
    was_fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        document, text = ezdxf.new("R2010", units=ezdxf.units.MM), io.StringIO()
        fill(document)
        # ezdxf would add these classes in the order of a set, which changes from one run to the next.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.write(text)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = was_fixed
    return text.getvalue().encode()


def add_entities(space: Any, layer: str, entities: Iterable[Entity]) -> None:
    """Add entities, to which nothing refers, to the model space or a block of an ezdxf document.

    They are most of a file. Made by ezdxf they take ten times as long, since it looks up every attribute that each
    of them might have.
    """
    common = f"330\n{space.block_record_handle}\n100\nAcDbEntity\n  8\n{layer}\n"
    handle = space.doc.entitydb.next_handle
    text = "".join(f"  0\n{kind}\n  5\n{handle()}\n{common}100\n{own}" for kind, own in entities)
    space.entity_space.entities.append(_Written(text))


def _add_profile(document: Any, profile: Profile) -> None:
    document.layers.add(_OUTER_LAYER, color=7)
    document.layers.add(_INNER_LAYER, color=5)
    space = document.modelspace()
    fitted: dict[bytes, Array] = {}
    for contour in (profile.outer, *profile.holes):
        layer = _OUTER_LAYER if contour is profile.outer else _INNER_LAYER
        if contour[0].shape == "circle":
            centre, radius, _, _ = arc_geometry(contour[0])
            space.add_circle(centre.tolist(), radius, dxfattribs={"layer": layer})
        else:
            rows = _polyline(contour, fitted).tolist()
            corners = "".join(
                f" 10\n{x}\n 20\n{y}\n" + (f" 42\n{bulge}\n" if bulge else "") for x, y, bulge in rows
            )
            add_entities(space, layer, [("LWPOLYLINE", f"AcDbPolyline\n 90\n{len(rows)}\n 70\n1\n{corners}")])
    low, high = _extents(profile.outer)
    space.reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(1.1 * max(high - low), center=tuple((low + high) / 2))


def _extents(contour: Contour) -> tuple[Array, Array]:
    points = rough_points(contour)
    return points.min(axis=0), points.max(axis=0)


def rough_points(contour: Contour) -> Array:
    """Points (n, 2) round a closed contour. Arcs are followed within 0.01 mm, and a spline gives its own points."""
    runs = groupby(contour, key=lambda edge: edge.shape == "spline")
    return np.vstack(
        [
            each
            for own, edges in runs
            for each in ([e.points for e in edges] if own else [sampled([*edges], 0.01)])
        ]
    )


def _polyline(contour: Contour, fitted: dict[bytes, Array]) -> Array:
    """Rows of x, y and bulge: the tangent of a quarter of the sweep of the arc that starts there."""
    rows = []
    for edge in contour:
        if edge.shape == "spline":
            rows.append(_spline_rows(edge, fitted))
        else:
            bulge = math.tan(arc_geometry(edge)[3] / 4) if edge.shape == "arc" else 0.0
            rows.append(np.array([[*edge.points[0], bulge]]))
    return np.vstack(rows)


def _spline_rows(edge: Edge, fitted: dict[bytes, Array]) -> Array:
    """A wheel repeats one flank, so each shape is fitted once, in a frame of its own."""
    start = edge.points[0]
    x, y = (edge.points[1] - start) / math.dist(start, edge.points[1])
    frame = np.array([[x, -y], [y, x]])
    local = (edge.points - start) @ frame
    key = (local.round(6) + 0.0).tobytes()
    if key not in fitted:
        fitted[key] = _fitted_arcs(Edge("spline", local))
    return np.column_stack([fitted[key][:, :2] @ frame.T + start, fitted[key][:, 2]])


def _fitted_arcs(edge: Edge) -> Array:
    """Halve the spline until the arc through the ends and the middle of each piece stays close to it."""
    curve = spline_curve(edge)
    # Sixteen points of a piece are tested, so a piece starts with too few knots to hide a wave between them.
    breaks = np.append(curve.knots[:-1:4], curve.knots[-1])
    for _ in range(_MOST_HALVINGS):
        points = curve.at(np.linspace(breaks[:-1], breaks[1:], 17))
        start, middle, end = points[0], points[8], points[-1]
        half_sweep = np.angle((end - middle) / (middle - start))
        # With the start at 0 and the tangent there along the real axis, the arc is k·|p|² = 2·Im p.
        local = (points - start) * np.exp(1j * (half_sweep - np.angle(end - start)))
        curvature = 2 * np.sin(half_sweep) / np.abs(end - start)
        stray = np.abs(curvature * np.abs(local) ** 2 / 2 - local.imag).max(axis=0)
        loose = stray > 0.9 * SPLINE_TOLERANCE
        if not loose.any():
            break
        breaks = np.sort(np.append(breaks, (breaks[:-1] + np.diff(breaks) / 2)[loose]))
    return np.column_stack([start.real, start.imag, np.tan(half_sweep / 2)])
