"""Splits the triangles that the kernel's mesher leaves too far from a cylinder, cone, sphere or torus.

It does not measure its own work on those faces, and on a small fillet it can be off by twenty tolerances.
"""

import math
from collections.abc import Callable

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Ax3

from geomgen.core.mesh import Indices, Mesh
from geomgen.core.transforms import Array, Points

# From points of a half plane through the axis, as radius + i·height, to their signed distances and normals.
_Meridian = Callable[[Points], tuple[Array, Points]]

# Each round leaves about a quarter of the error.
_MOST_ROUNDS = 12

_UNSPLIT = -1

# A triangle's corners, the middles of its sides and its centre, as shares of its corners.
_SPOTS = np.vstack([np.eye(3), (1 - np.eye(3)) / 2, np.full(3, 1 / 3)])


def refined(face: Mesh, surface: BRepAdaptor_Surface, tolerance: float) -> Mesh | None:
    """One face's triangles, within `tolerance` of its surface, or None if they cannot be made so.

    The face's rim is left as it is, so that it still meets its neighbours.
    """
    if (turned := _turned(surface)) is None:
        return face
    offsets = _Offsets(*turned, face.vertices)
    points, corners = face.vertices, face.faces
    for _ in range(_MOST_ROUNDS):
        # Most faces are within the tolerance everywhere, and that shows without pairing their triangles' sides.
        spots = (_SPOTS @ points.take(corners.T, axis=0).reshape(3, -1)).reshape(-1, 3)
        found = offsets.distances(spots).reshape(len(_SPOTS), -1)
        errors = np.abs(found[3:] - _SPOTS[3:] @ found[:3])
        if errors.max() <= tolerance:
            return Mesh(points, corners)
        following = np.roll(corners, -1, axis=1)
        keys = np.minimum(corners, following) * len(points) + np.maximum(corners, following)
        keys, sides, uses = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
        sides, ends = sides.reshape(-1, 3), np.column_stack(np.divmod(keys, len(points)))
        # In a user's file a rim may lie off its face. No finer mesh would mend that, so it is not counted.
        own = offsets.distances(points)
        middles = points[ends].mean(axis=1)
        distances, normals = offsets(middles)
        sags = distances - own[ends].mean(axis=1)
        sizes = np.where(uses > 1, np.abs(sags), -1.0)
        split = sizes > tolerance
        rims = np.where(uses > 1, 0.0, np.abs(sags))[sides].max(axis=1)
        bulging = sides[errors[-1] > np.maximum(rims, tolerance)]
        split[bulging[np.arange(len(bulging)), sizes[bulging].argmax(axis=1)]] = True
        if not (split := split & (uses > 1)).any():
            return Mesh(points, corners)
        numbers = np.where(split, len(points) + np.cumsum(split) - 1, _UNSPLIT)
        points = np.vstack([points, (middles - sags[:, None] * normals)[split]])
        corners = _bisected(corners, numbers[sides], np.append(np.zeros(len(own)), sizes[split]))
    return None


class _Offsets:
    """The signed distances of points (n, 3) from a surface of revolution, and its normals there."""

    def __init__(self, frame: gp_Ax3, meridian: _Meridian, on_it: Array) -> None:
        self._origin, self._axis = np.array(frame.Location().Coord()), np.array(frame.Direction().Coord())
        self._meridian = meridian
        # A cone goes on past its tip, and a fat torus past its axis. The face is on one side or the other.
        _, radii, heights = self._placed(on_it)
        self._side = min((1, -1), key=lambda side: np.abs(meridian(side * radii + 1j * heights)[0]).max())

    def distances(self, points: Array) -> Array:
        _, radii, heights = self._placed(points)
        return self._meridian(self._side * radii + 1j * heights)[0]

    def __call__(self, points: Array) -> tuple[Array, Array]:
        outward, radii, heights = self._placed(points)
        distances, normals = self._meridian(self._side * radii + 1j * heights)
        across = self._side * normals.real / np.maximum(radii, 1e-30)
        return distances, across[:, None] * outward + np.outer(normals.imag, self._axis)

    def _placed(self, points: Array) -> tuple[Array, Array, Array]:
        """The vectors from the axis to the points, their lengths, and the heights along the axis."""
        heights = (points := points - self._origin) @ self._axis
        outward = points - heights[:, None] * self._axis
        return outward, np.sqrt(np.einsum("ij,ij->i", outward, outward)), heights


def _turned(surface: BRepAdaptor_Surface) -> tuple[gp_Ax3, _Meridian] | None:
    match surface.GetType():
        case GeomAbs_SurfaceType.GeomAbs_Cylinder:
            return surface.Cylinder().Position(), _line(surface.Cylinder().Radius(), 0.0)
        case GeomAbs_SurfaceType.GeomAbs_Cone:
            return surface.Cone().Position(), _line(surface.Cone().RefRadius(), surface.Cone().SemiAngle())
        case GeomAbs_SurfaceType.GeomAbs_Sphere:
            return surface.Sphere().Position(), _circle(0.0, surface.Sphere().Radius())
        case GeomAbs_SurfaceType.GeomAbs_Torus:
            torus = surface.Torus()
            return torus.Position(), _circle(torus.MajorRadius(), torus.MinorRadius())
    return None


def _line(radius: float, slope: float) -> _Meridian:
    normal = complex(math.cos(slope), -math.sin(slope))
    return lambda points: (((points - radius) / normal).real, np.full(len(points), normal))


def _circle(centre: float, radius: float) -> _Meridian:
    return lambda points: (np.abs(points - centre) - radius, np.exp(1j * np.angle(points - centre)))


def _bisected(corners: Indices, middles: Indices, sags: Array) -> Indices:
    """`middles` is the new point on the side after each corner, and `sags` how far each point was moved."""
    whole = []
    while len(corners):
        cut = (middles != _UNSPLIT).any(axis=1)
        whole.append(corners[~cut])
        corners, middles = corners[cut], middles[cut]
        worst = np.where(middles == _UNSPLIT, -1.0, sags[middles]).argmax(axis=1)
        order = (worst[:, None] + np.arange(3)) % 3
        (a, b, c), (ab, bc, ca) = (np.take_along_axis(each, order, axis=1).T for each in (corners, middles))
        none = np.full(len(a), _UNSPLIT)
        corners = np.hstack([[a, ab, c], [ab, b, c]]).T
        middles = np.hstack([[none, none, ca], [none, bc, none]]).T
    return np.vstack(whole)
