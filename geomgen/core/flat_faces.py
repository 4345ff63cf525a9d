"""The flat faces of a solid, and the area over which two of them face each other."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from geomgen.core.features import Feature
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.core.transforms import Array, Matrix, inverse

if TYPE_CHECKING:
    from cadquery import Face, Shape

Spot = tuple[float, float]

# The kernel's numbers for an orientation and for two types of curve. Asking for their names is slow.
_REVERSED, _LINE, _CIRCLE = 1, 0, 1


@dataclass(frozen=True, eq=False)
class Flat:
    """The faces of a solid that lie in one plane, at `height` in a `frame` whose Z axis points out of the solid."""

    normal: tuple[float, float, float]
    height: float
    faces: list["Face"]
    # Where others bear on it, by their relative placement. A kept solid meets the same ones at each change.
    spots: "WeakKeyDictionary[Flat, dict[bytes, Spot | None]]" = field(default_factory=WeakKeyDictionary)

    @cached_property
    def frame(self) -> Matrix:
        x, y, z = self.normal
        u, v, w = (1 - x * x, -x * y, -x * z) if abs(x) < 0.9 else (-y * x, 1 - y * y, -y * z)
        size = math.hypot(u, v, w)
        u, v, w = u / size, v / size, w / size
        return np.array(
            [[u, y * w - z * v, x, 0], [v, z * u - x * w, y, 0], [w, x * v - y * u, z, 0], [0, 0, 0, 1]]
        )

    @cached_property
    def region(self) -> Any:
        """As a shapely geometry in the frame's XY plane."""
        axes, polygons = self.frame[:3, :2], []
        for face in self.faces:
            rings = [shapely.linearrings(_points_round(wire) @ axes) for wire in face]
            # The outer ring is the one with the largest box.
            outer = rings.pop(int(shapely.area(shapely.envelope(rings)).argmax()) if rings[1:] else 0)
            polygon = shapely.polygons(outer, rings or None)
            polygons.append(polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure"))
        return shapely.union_all(polygons) if polygons[1:] else polygons[0]

    @cached_property
    def feature(self) -> Feature:
        radii = np.hypot(*shapely.get_coordinates(self.region).T)
        radial = self.region.distance(shapely.Point(0, 0)), float(radii.max())
        return Feature("flat face", "face", None, (self.height, self.height), (self.frame,), radial)


def flats(shape: "Shape") -> list[Flat]:
    found: dict[tuple[float, ...], Flat] = {}
    for face in _faces(shape):
        if type(surface := face._geomAdaptor()).__name__ == "Geom_RectangularTrimmedSurface":
            surface = surface.BasisSurface()
        if type(surface).__name__ == "Geom_Plane":
            sign = -1.0 if _is_reversed(face) else 1.0
            x, y, z, offset = (sign * factor for factor in surface.Pln().Coefficients())
            plane = round(x, 6), round(y, 6), round(z, 6), round(offset, 4)
            if plane not in found:
                found[plane] = Flat((x, y, z), -offset, [])
            found[plane].faces.append(face)
    return list(found.values())


def _faces(shape: Any) -> list[Any]:
    """This is quicker than `Faces`, which ends in a C++ exception."""
    if shape.ShapeType() == "Shell":
        return list(shape)
    return [shape] if shape.ShapeType() == "Face" else [face for piece in shape for face in _faces(piece)]


def facing(first: list[Flat], second: list[Flat], relative: Matrix) -> list[tuple[float, Flat, Flat]]:
    """The pairs of planes that look at each other, with their gaps, the nearest first.

    `relative` places the second solid in the first one's coordinates.
    """
    if not first or not second:
        return []
    ours, theirs = (np.array([flat.normal for flat in side]) for side in (first, second))
    shifts = (ours @ relative[:3, 3]).tolist()
    found = [
        (shifts[i] - first[i].height - second[j].height, first[i], second[j])
        for i, j in np.argwhere(ours @ relative[:3, :3] @ theirs.T < -1 + 1e-9).tolist()
    ]
    return sorted((each for each in found if each[0] >= -CHECK_TOLERANCE), key=lambda each: each[0])


def bearing_spot(first: Flat, second: Flat, relative: Matrix) -> Spot | None:
    """A point of the area that they share, seen along their normals. A sliver between two like edges is no area."""
    known, key = first.spots.setdefault(second, {}), relative.tobytes()
    if key not in known:
        known[key] = _spot(first, second, relative)
    return known[key]


def _spot(first: Flat, second: Flat, relative: Matrix) -> Spot | None:
    matrix = inverse(first.frame) @ relative @ second.frame
    moved = shapely.transform(second.region, lambda points: points @ matrix[:2, :2].T + matrix[:2, 3])
    shared = max(shapely.get_parts(shapely.intersection(first.region, moved)), key=shapely.area, default=None)
    if shared is None or shared.area <= CHECK_TOLERANCE * shared.length:
        return None
    # A point that is well inside lies on both meshes too.
    inner = shared.buffer(-shared.area / shared.length / 2, quad_segs=1)
    point = (shared if inner.is_empty else inner).representative_point()
    return point.x, point.y


def _points_round(wire: Any) -> Array:
    """Edge by edge, which is many times quicker than sampling the wire as one curve."""
    # The next edge gives each corner. A rounding error between two of it would make the ring cross itself.
    return np.concatenate(
        [_points_along(edge)[slice(None, 0, -1) if _is_reversed(edge) else slice(-1)] for edge in wire]
    )


def _is_reversed(shape: Any) -> bool:
    return int(shape.wrapped.Orientation()) == _REVERSED


def _points_along(edge: Any) -> Array:
    """A curve has a point between its ends, since a sliver between two edges must still be a polygon."""
    curve = edge._geomAdaptor()
    first, last, kind = curve.FirstParameter(), curve.LastParameter(), int(curve.GetType())
    if kind == _CIRCLE:
        circle = curve.Circle()
        widest = 2 * math.acos(max(1 - CHECK_TOLERANCE / circle.Radius(), 0.5))
        return on_circle(circle, first, last, max(math.ceil((last - first) / widest), 2))[1]
    along = [first, last]
    if kind != _LINE:
        along = edge.sample(CHECK_TOLERANCE)[1]
        along = along if len(along) > 2 else [first, (first + last) / 2, last]
        along += [last] * (along[-1] < last - 1e-9)  # A closed curve is sampled without its end.
    return np.array([curve.Value(each).Coord() for each in along])


def on_circle(circle: Any, first: float, last: float, chords: int) -> tuple[Array, Array]:
    """The angles and the points that divide an arc of one of the kernel's circles evenly."""
    frame = circle.Position()
    angles = first + np.arange(chords + 1) * ((last - first) / chords)
    axes = np.array([frame.XDirection().Coord(), frame.YDirection().Coord()]) * circle.Radius()
    return angles, np.array([np.cos(angles), np.sin(angles)]).T @ axes + frame.Location().Coord()
