"""A part as the check sees it: a mesh, and the views of it that the tests ask for."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
import shapely

from geomgen.core.mesh import Mesh
from geomgen.core.model import Instance, Part
from geomgen.core.reuse import kept, key_of
from geomgen.core.tolerances import COARSE_FACTOR, MESH_SHARE
from geomgen.core.transforms import Array
from geomgen.interference.planar.layers import Held, Prism, prisms, shadow
from geomgen.interference.planar.regions import Region
from geomgen.interference.spatial.cylinders import Cylinders, cylinders_round
from geomgen.interference.spatial.surface import Surface
from geomgen.interference.spatial.triangles import cross, dot

Direction = tuple[float, ...]

# A mesh with more faces than this is first tried as a coarse one, which settles most poses.
_FEW_FACES = 3000

_MANY_FACES = 60_000

# The memory for each face of a piece, with its tree, its solids and its sections.
_FACE_BYTES = 600


def direction(vector: Array) -> Direction:
    """A unit vector as a key, rounded far inside any tolerance."""
    return tuple((vector.round(9) + 0.0).tolist())


class Stack:
    """A piece's prisms along one axis. `frame` turns the piece's coordinates so that the axis is Z."""

    def __init__(self, frame: Array, found: list[Prism]) -> None:
        self.frame, self.prisms = frame, found
        self.sways = np.zeros(len(found))
        self.shapes_kept: float = np.inf  # at how many angles the regions of bent prisms are kept

    def region(self, index: int, angle: float) -> Region:
        return self.prisms[index].region

    def held(self, index: int, angle: float) -> list[Held]:
        """Regions that the solid fills, within a prism."""
        return self.prisms[index].held

    def held_near(self, index: int, height: float) -> list[Held]:
        """As `held`, in one section. A prism that bends has none."""
        return [] if self.sways[index] else self.prisms[index].held_near(height)

    @cached_property
    def radii(self) -> Array:
        """The least and greatest distance of each prism from the piece's own axis, at any angle: (2, prisms)."""
        axis, regions = np.zeros(1, dtype=complex), [prism.region for prism in self.prisms]
        return np.hstack([each.radii(axis) for each in regions])

    def radii_at(self, index: int, angle: float) -> tuple[float, float]:
        """As `radii`, for one prism at one angle."""
        return self.radii[0, index], self.radii[1, index]

    def follows(self, index: int) -> bool:
        """Whether a prism's region changes with the angle. If not, it may be off by its sway."""
        return False

    def bends(self, angles: Array) -> Array:
        """How far each prism's points can move by bending between one angle and the next: (intervals, prisms)."""
        return np.zeros((len(angles) - 1, len(self.prisms)))


class Piece:
    """A rigid part, in its own coordinates."""

    flexes = False
    keeps_plan = True  # seen along its own Z axis, it never changes its shape
    outside = False  # it is a user's solid

    def __init__(
        self, mesh: Mesh | Callable[[], Mesh], tolerance: float, remesh: Callable[[float], Mesh] | None = None
    ) -> None:
        """`mesh` may be made when it is first needed. `remesh` meshes the same solid to another tolerance."""
        self._own_mesh, self.tolerance, self._remesh = mesh, tolerance, remesh
        self.sway = 0.0
        self._stacks: dict[Direction, Stack | None] = {}
        self._shares: dict[Direction, float] = {}
        self._shadows: dict[Direction, shapely.MultiPolygon] = {}

    @cached_property
    def surface(self) -> Surface:
        return Surface(self._own_mesh() if callable(self._own_mesh) else self._own_mesh, self.tolerance)

    @cached_property
    def bounds(self) -> Array:
        return self.surface.bounds

    @cached_property
    def cylinders(self) -> Cylinders:
        """They hold the piece at any angle."""
        return cylinders_round(self.surface.triangles)

    def surface_at(self, angle: float) -> Surface:
        return self.surface

    def surface_near(self, angle: float, other: "Piece", placement: Array, reach: float) -> Surface | None:
        """Only so much of it as comes within reach of another piece, if that saves work."""
        return None

    @cached_property
    def coarse(self) -> tuple[Surface, float]:
        """A surface with far fewer triangles, if there can be one, and how far it may stray from the fine one."""
        if self._remesh is None or len(self.surface.mesh.faces) < _FEW_FACES:
            return self.surface, 0.0
        stray = COARSE_FACTOR * self.tolerance
        return Surface(self._remesh(stray), self.tolerance), stray + MESH_SHARE * self.tolerance

    def bends(self, angles: Array) -> Array:
        """How far any point can move by bending between one angle and the next."""
        return np.zeros(len(angles) - 1)

    def stack(self, axis: Direction) -> Stack | None:
        if axis not in self._stacks:
            self._stacks[axis] = self._stack(_frame(axis))
        return self._stacks[axis]

    def shadow(self, axis: Direction) -> tuple[Array, shapely.MultiPolygon]:
        """The frame that turns an axis onto Z, and all that the piece covers when it is seen along that axis."""
        if axis not in self._shadows:
            self._shadows[axis] = shadow(self.surface, _frame(axis))
        return _frame(axis), self._shadows[axis]

    def prismatic_share(self, axis: Direction) -> float:
        """The share of the surface that is flat or upright, seen along an axis."""
        if axis not in self._shares:
            along = np.abs(np.array(axis) @ self.surface.normals)
            self._shares[axis] = float(self._areas[(along < 1e-4) | (along > 1 - 1e-8)].sum())
        return self._shares[axis]

    @cached_property
    def own_axis(self) -> Direction:
        """The axis along which the piece is most nearly a stack of prisms."""
        drawn = np.searchsorted(np.cumsum(self._areas), (np.arange(8) + 0.5) / 8)
        normals = self.surface.normals[:, np.minimum(drawn, len(self._areas) - 1)]
        across = cross(normals, np.roll(normals, 3, axis=1))
        lengths = np.sqrt(dot(across, across))
        guesses = [*np.eye(3)[::-1], *normals.T, *(across[:, lengths > 0.1] / lengths[lengths > 0.1]).T]
        return max(map(direction, guesses), key=lambda axis: round(self.prismatic_share(axis), 3))

    @cached_property
    def sphere(self) -> tuple[Array, float] | None:
        """The centre and radius of a ball."""
        points = self.surface.points
        if self.flexes or np.ptp(np.diff(self.surface.bounds.T)) > self.tolerance or points.shape[1] < 50:
            return None
        middle = points.mean(axis=1, keepdims=True)
        terms = np.vstack([2 * (points - middle), np.ones(points.shape[1])]).T
        centre = middle + np.linalg.lstsq(terms, dot(points - middle, points - middle))[0][:3, None]
        radius = float(np.sqrt(dot(points - centre, points - centre).max()))
        facets = dot(self.surface.triangles[:, 0] - centre, self.surface.normals)[self._areas > 1e-9]
        return (centre[:, 0], radius) if facets.min() > radius - 2 * MESH_SHARE * self.tolerance else None

    @cached_property
    def _areas(self) -> Array:
        a, b, c = self.surface.triangles.transpose(1, 0, 2)
        across = cross(b - a, c - a)
        areas: Array = np.sqrt(dot(across, across))
        return areas / float(areas.sum())

    def _stack(self, frame: Array) -> Stack | None:
        found = prisms(self.surface, frame)
        return None if found is None else Stack(frame, found)


class Pieces:
    """Each part's piece, made once for one tolerance."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self._made: dict[Part, Piece] = {}

    def of(self, part: Part) -> Piece:
        if part not in self._made:
            # A piece that is kept must not hold on to all the others.
            remesh = None if isinstance(part.shape, Mesh) else partial(Pieces(self.tolerance).mesh, part)
            # The name only keeps apart two parts of one shape, whose pairs are listed separately.
            self._made[part] = kept(
                key_of("piece", part.shape, self.tolerance, part.name),
                lambda: Piece(self.mesh(part), self.tolerance, remesh),
                lambda piece: _FACE_BYTES * len(piece.surface.mesh.faces),
            )
        return self._made[part]

    def lighten(self) -> None:
        """Let the largest pieces give up the solids that have been made of their meshes."""
        for piece in self._made.values():
            if not piece.outside and len(piece.surface.mesh.faces) > _MANY_FACES:
                piece.surface.forget_solids()

    def use(self, part: Part, piece: Piece) -> None:
        """Give a part a piece of another kind, unless it has one already."""
        self._made.setdefault(part, piece)

    def mesh(self, part: Part, tolerance: float | None = None) -> Mesh:
        """The fine mesh, or one within another tolerance. A mesh file needs no kernel."""
        if isinstance(part.shape, Mesh):
            return part.shape
        from geomgen.solids.meshing import part_mesh

        return part_mesh(part, tolerance or MESH_SHARE * self.tolerance)

    def at(self, instance: Instance, angle: float) -> Piece:
        """An instance held in its shape at one angle."""
        if instance.flex is None:
            return self.of(instance.part)
        return Piece(instance.flex.checked_at(angle, MESH_SHARE * self.tolerance), self.tolerance)


def _frame(axis: Direction) -> Array:
    z = np.array(axis) / np.linalg.norm(axis)
    x = np.eye(3)[np.abs(z).argmin()]
    x = x - z * (x @ z)
    x /= np.linalg.norm(x)
    return np.array([x, cross(z, x), z])
