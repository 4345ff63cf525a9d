"""Meshes of solids whose faces are all flat or ruled: planes, cylinders, cones and extruded curves.

Such faces need no points but those on their edges. That is many times quicker than the kernel's mesher, and
the walls of a prism come out exactly upright, which the interference check makes use of. Turned fillets,
grooves and balls are meshed here too, as stacks of cones.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np
from cadquery import Shape
from numpy.typing import NDArray
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.TopAbs import TopAbs_FACE, TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.core.mesh import Indices, Mesh, without_slivers
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import Array
from geomgen.solids.boundary import Boundary, Chords, Loop, NotRuledError, chords_round
from geomgen.solids.triangulation import band, filled, ranks, round_windows, strips

_PLANE, _CYLINDER, _CONE, _EXTRUDED, _TORUS, _SPHERE = (
    getattr(GeomAbs_SurfaceType, f"GeomAbs_{name}").value
    for name in ("Plane", "Cylinder", "Cone", "SurfaceOfExtrusion", "Torus", "Sphere")
)

# Chords are cut to this share of the tolerance. A facet between two unlike edges strays a little more than either.
_CHORD_SHARE = 0.9

# Points whose coordinates on a surface differ by less than this lie on one circle of it.
_SAME_ANGLE = 1e-7

# The triangles of several faces, how many each face has, and for which faces they are right.
_Tried = tuple[Indices, Indices, NDArray[np.bool_]]


class _Face(NamedTuple):
    """`own` faces the way that its surface does. `is_domed` says that it curves to one side in both directions."""

    own: Any
    surface: Any
    kind: int
    inside_out: bool
    is_domed: bool
    loops: list[Loop]


class _Rims(NamedTuple):
    """The loops of several faces. A face has those from its entry in `faces` to the next, and so for `loops`."""

    indices: Indices
    places: Array
    loops: list[int]
    faces: list[int]

    def of(self, number: int) -> tuple[Indices, list[Array]]:
        starts = self.loops[self.faces[number] : self.faces[number + 1] + 1]
        return self.indices[starts[0] : starts[-1]], [self.places[a:b] for a, b in pairwise(starts)]


def ruled_mesh(shape: Shape, tolerance: float, domes: bool = False) -> Mesh | None:
    """None if a face needs the kernel's mesher, as a free-form one does, or a cone with a window in it.

    Domes take many triangles, so a solid with a ball, a groove or a rounded rim is meshed only with `domes`.
    """
    try:
        mesh = _mesh(list(_faces(shape, domes)), _CHORD_SHARE * tolerance)
    except NotRuledError:
        return None
    return mesh if mesh.is_closed else None


def _faces(shape: Shape, domes: bool) -> Iterator[_Face]:
    # The kernel's own faces are far quicker to list than CadQuery's.
    TopExp.MapShapes_s(shape.wrapped, TopAbs_FACE, found := TopTools_IndexedMapOfShape())
    if not found.Extent():
        raise NotRuledError
    for face in map(found.FindKey, range(1, found.Extent() + 1)):
        own = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
        kind = (surface := BRepAdaptor_Surface(own, False)).GetType().value
        is_domed = kind == _SPHERE or (kind == _TORUS and not _is_saddle(own))
        if kind not in (_PLANE, _CYLINDER) and (
            kind not in (_CONE, _EXTRUDED, _TORUS, _SPHERE)
            or own.NbChildren() != 1
            or (is_domed and not domes)
        ):
            raise NotRuledError
        yield _Face(own, surface, kind, face.Orientation().value == TopAbs_REVERSED.value, is_domed, [])


def _is_saddle(torus: Any) -> bool:
    """Whether the face lies on the side of the axis, as the fillet of a shoulder does."""
    surface = BRepAdaptor_Surface(torus)
    first, last = surface.FirstVParameter(), surface.LastVParameter()
    faces_axis = all(math.cos(v) < 1e-6 for v in (first, (first + last) / 2, last)) and last - first < 3.2
    return bool(faces_axis and surface.Torus().MajorRadius() > surface.Torus().MinorRadius())


def _mesh(faces: Sequence[_Face], tolerance: float) -> Mesh:
    boundary = Boundary()
    for face in faces:
        face.loops.extend(boundary.loops(face.own))
    tolerances = np.full(len(boundary.edges), tolerance)
    # On a dome, the errors of the chords in its two directions add up. On a saddle they never do.
    tolerances[[side // 2 for face in faces if face.is_domed for side in face.loops[0]]] /= 2
    chords = Chords(boundary, tolerances)
    triangles = [
        *_flats([face for face in faces if face.kind == _PLANE], chords),
        *_walls([face for face in faces if face.kind in (_CYLINDER, _CONE, _EXTRUDED)], chords, tolerance),
    ]
    vertices = [chords.vertices]
    for face in faces:
        if face.kind in (_TORUS, _SPHERE):
            own, first = tolerance / 2 if face.is_domed else tolerance, sum(map(len, vertices))
            points, corners = _turned(face, *_rims([face], chords).of(0), own, first)
            vertices.append(points)
            triangles.append(_facing(face, corners))
    every = np.concatenate(triangles)
    return Mesh(np.concatenate(vertices), without_slivers(every) if chords.has_poles else every)


def _facing(face: _Face, triangles: Indices) -> Indices:
    return triangles[:, ::-1] if face.inside_out else triangles


def _rims(faces: Sequence[_Face], chords: Chords) -> _Rims:
    """The places are points in space for flat faces, and (u, v) for others."""
    loops = [loop for face in faces for loop in face.loops]
    sides = [side for loop in loops for side in loop]
    outlines = chords.along(sides)
    if faces[0].kind == _PLANE:
        places = chords.vertices.take(outlines.indices, axis=0)
    else:
        owners = [face.own for face in faces for loop in face.loops for _ in loop]
        places = chords.on_surfaces(owners, sides, outlines)
    return _Rims(
        outlines.indices,
        places,
        outlines.starts[np.cumsum([0, *map(len, loops)])].tolist(),
        np.cumsum([0, *(len(face.loops) for face in faces)]).tolist(),
    )


def _flats(faces: Sequence[_Face], chords: Chords) -> Iterator[Indices]:
    if not faces:
        return
    rims, known = _rims(faces, chords), dict[bytes, Indices]()
    for number, face in enumerate(faces):
        indices, loops = rims.of(number)
        frame = face.surface.Plane().Position()
        axes = np.array([frame.XDirection().Coord(), frame.YDirection().Coord()]).T
        if (corners := filled([loop @ axes for loop in loops], known)) is None:
            raise NotRuledError
        yield _facing(face, indices[corners])


def _walls(faces: Sequence[_Face], chords: Chords, tolerance: float) -> Iterator[Indices]:
    """Each way takes the faces that it can, and leaves the others to the next, which is slower."""
    for way, suits in ((_prism_walls, _has_four_sides), (_strips, _has_one_loop)):
        if tried := [face for face in faces if suits(face)]:
            corners, counts, are_right = way(tried, chords)
            inside_out = np.repeat([face.inside_out for face in tried], counts)
            corners[inside_out, ::2] = corners[inside_out, ::-2]
            yield corners if are_right.all() else corners[np.repeat(are_right, counts)]
            faces = [*(face for face in faces if not suits(face)), *compress(tried, ~are_right)]
    for face in faces:
        indices, outlines = (rims := _rims([face], chords)).of(0)
        if face.kind == _EXTRUDED or (found := round_windows(outlines)) is None:
            raise NotRuledError
        widest = np.ptp(rims.places[found.T, 0], axis=0).max()
        if _greatest_radius(face, rims.places[:, 1]) * (1 - math.cos(widest / 2)) > tolerance / _CHORD_SHARE:
            raise NotRuledError
        yield _facing(face, indices[found])


def _greatest_radius(face: _Face, rises: Array) -> float:
    """Of a cylinder or a cone, at these places along its rulings."""
    if face.kind == _CYLINDER:
        return float(face.surface.Cylinder().Radius())
    cone = face.surface.Cone()
    return float(np.abs(cone.RefRadius() + rises * math.sin(cone.SemiAngle())).max())


def _has_one_loop(face: _Face) -> bool:
    return len(face.loops) == 1


def _has_four_sides(face: _Face) -> bool:
    return len(face.loops) == 1 and len(face.loops[0]) == 4


def _prism_walls(faces: Sequence[_Face], chords: Chords) -> _Tried:
    """The commonest face, and the quickest: two like edges, one straight above the other."""
    indices, _, starts = chords.along([side for face in faces for side in face.loops[0]])
    sides = np.diff(starts).reshape(-1, 4).T
    skip = sides[0] == 1
    count, across, opposite, back = np.where(skip, sides[[1, 2, 3, 0]], sides)
    are_alike = (count == opposite) & (across == 1) & (back == 1)
    count = np.where(are_alike, count, 0)
    step, first, start = ranks(count), np.repeat(starts[:-1:4] + skip, count), np.repeat(starts[:-1:4], count)
    last = 2 * np.repeat(count, count) + first
    above = np.where((step == 0) & (first > start), start, last + 1 - step)
    a, b, c, d = (indices[rows] for rows in (first + step, first + step + 1, last - step, above))
    rises = chords.vertices.take(c, axis=0) - chords.vertices.take(b, axis=0)
    firsts = (np.cumsum(count) - count)[are_alike]
    rises -= np.repeat(chords.vertices[d[firsts]] - chords.vertices[a[firsts]], count[are_alike], axis=0)
    are_alike[are_alike] = np.maximum.reduceat(np.abs(rises).ravel(), 3 * firsts) <= SAME_POINT
    return np.column_stack([a, b, c, a, c, d]).reshape(-1, 3), 2 * count, are_alike


def _strips(faces: Sequence[_Face], chords: Chords) -> _Tried:
    rims = _rims(faces, chords)
    if (counts := np.diff(rims.loops)).min() < 3:
        raise NotRuledError
    corners, are_right = strips(rims.places, counts)
    return rims.indices[corners], counts - 2, are_right


def _turned(
    face: _Face, indices: Indices, outlines: list[Array], tolerance: float, first: int
) -> tuple[Array, Indices]:
    """The points inside a face of a torus or a sphere, numbered from `first`, and its triangles.

    It must lie between two circles about the axis and two meridians, which are one seam if it goes all round.
    """
    u, v = outlines[0].T
    bottom, top, left, right = (
        (rows := np.flatnonzero(np.abs(level - end) < _SAME_ANGLE))[np.argsort(along[rows])]
        for level, along in ((v, u), (u, v))
        for end in (level.min(), level.max())
    )
    is_rectangle = len(bottom) + len(top) + len(left) + len(right) == len(u) + 4 and len(left) == len(right)
    if not is_rectangle or np.abs(v[left] - v[right]).max() > _SAME_ANGLE:
        raise NotRuledError
    if face.kind == _TORUS:
        major, minor = (shape := face.surface.Torus()).MajorRadius(), shape.MinorRadius()
    else:
        major, minor = 0.0, (shape := face.surface.Sphere()).Radius()
    frame = shape.Position()
    axes = np.array([each.Coord() for each in (frame.XDirection(), frame.YDirection(), frame.Direction())])
    radii, heights = major + minor * np.cos(v[left]), minor * np.sin(v[left])
    # The rings of a torus are divided alike. All over a sphere, chords of one length stray by the same amount.
    curved = np.full(len(radii), np.abs(radii).max()) if face.kind == _TORUS else radii**2 / minor
    counts = chords_round(np.maximum(curved[1:-1], tolerance), np.ptp(u), tolerance)
    ring, step = np.repeat(np.arange(1, len(radii) - 1), counts + 1), ranks(counts + 1)
    angles, ends = u.min() + np.ptp(u) * step / counts[ring - 1], np.cumsum(counts + 1)
    inside = (step > 0) & (step < counts[ring - 1])
    numbers = first + np.cumsum(inside) - 1
    numbers[ends - 1 - counts], numbers[ends - 1] = indices[left[1:-1]], indices[right[1:-1]]
    own = np.column_stack([radii[ring] * np.cos(angles), radii[ring] * np.sin(angles), heights[ring]])
    between = [(numbers[start:end], angles[start:end]) for start, end in pairwise([0, *ends])]
    rings = [(indices[bottom], u[bottom]), *between, (indices[top], u[top])]
    corners = np.concatenate([band(*lower, *upper) for lower, upper in pairwise(rings)])
    return own[inside] @ axes + frame.Location().Coord(), corners
