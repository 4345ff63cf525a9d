"""Measures the gap between two pieces, and bounds how it can change.

A gauge has channels, and the gap is the least of theirs. Seen along a common axis there is a channel for each
two prisms that are near in height. Otherwise there is one channel, which only the meshes can measure.

`relative` placements are those of the second piece in the first's coordinates.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from shapely.affinity import affine_transform

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import Array, Matrix, box_corners, inverse, inverses
from geomgen.interference.pieces import Piece, direction
from geomgen.interference.planar.layers import LEVEL
from geomgen.interference.spatial.cylinders import cylinder_gaps
from geomgen.interference.spatial.gaps import Gap, ball_gaps, signed_gap
from geomgen.interference.spatial.surface import Surface
from geomgen.interference.spatial.turned import TurnedPair

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# For the number of a path: how far apart the origins of the two pieces are through the whole cycle, (spans, poses).
Distances = Callable[[int], Array]

# A shadow and a section of one curved wall differ by its facets, so bounds this close together are one gap.
AGREED_SHARE = 0.3

# An overlap of coarse meshes that is this many times their stray is good enough to rank poses by.
_PLAIN_OVERLAP = 2

# After coarse meshes have settled nothing so many times in a row, parts that are apart are measured on fine ones.
_MOST_IN_VAIN = 4

# So many poses of a pair are measured on its fine meshes before coarse ones are made.
_FEW_POSES = 2


class Poses(NamedTuple):
    """Relative placements (..., 4, 4), with each piece's own input angle (...)."""

    relative: Array
    first_angles: Array
    second_angles: Array

    def rows(self, chosen: Any) -> "Poses":
        return Poses(*(each[chosen] for each in self))


class Columns(NamedTuple):
    """Some channels of some tracks, each through all of its poses."""

    tracks: Indices
    channels: Indices


class Gauge:
    """For pieces in any relative motion."""

    channels = 1
    has_sections = False

    def __init__(self, first: Piece, second: Piece) -> None:
        self.first, self.second, self.tolerance = first, second, first.tolerance
        self._on_meshes: dict[bytes, tuple[Gap, bool]] = {}
        self._in_vain = 0
        self._turned = TurnedPair(turns=(not first.flexes, not second.flexes))

    @property
    def slow(self) -> bool:
        return True

    @property
    def needs_meshes(self) -> bool:
        return not self.has_sections or bool(self._on_meshes)

    @property
    def exact(self) -> Mask:
        """The channels whose gaps need no meshes."""
        return np.zeros(self.channels, dtype=bool)

    @property
    def sways(self) -> Array:
        """How far bending can change each channel's gap from what it is at angle 0."""
        return np.array([self.first.sway + self.second.sway])

    def floors(self, relative: Array, steps: int, distances: Distances | None = None) -> Array:
        """What no channel's gap falls below anywhere on paths (paths, poses, 4, 4): (paths, channels).

        The first `steps` poses follow each other, and any others are from later in the cycle. Those few show how
        the pieces move, but only the `distances` show how near they come.
        """
        return np.full((len(relative), self.channels), -np.inf)

    def sliding_floors(self, relative: Array) -> Array:
        """One floor for each path. Pieces that slide along a line stay as far apart as their shadows along it."""
        floors = np.full(len(relative), -np.inf)
        if not (self.first.keeps_plan and self.second.keeps_plan):
            return floors
        size = float(np.abs([self.first.bounds, self.second.bounds]).max())
        for row, path in enumerate(relative):
            # A spring that is pressed along its own axis slides along it, point by point.
            stretches = [(0, 0, size * self.first.flexes), path[0, :3, 2] * size * self.second.flexes]
            slides = np.vstack([path[:, :3, 3] - path[0, :3, 3], stretches])
            lengths = np.linalg.norm(slides, axis=1)
            if lengths.max() < LEVEL or size * np.ptp(path[:, :3, :3], axis=0).max() > LEVEL:
                continue
            axis = slides[lengths.argmax()] / lengths.max()
            if np.abs(np.cross(slides, axis)).max() > LEVEL:
                continue
            frame, ours = self.first.shadow(direction(axis))
            other_frame, theirs = self.second.shadow(direction(axis @ path[0, :3, :3]))
            turn, shift = frame[:2] @ path[0, :3, :3] @ other_frame[:2].T, frame[:2] @ path[0, :3, 3]
            if (gap := ours.distance(affine_transform(theirs, [*turn.ravel(), *shift]))) > 0:
                floors[row] = gap
        return floors

    def rough(self, relative: Array) -> Array:
        """A quick lower bound of each channel's gap: (..., channels)."""
        views = (self.first, self.second, relative), (self.second, self.first, inverses(relative))
        gaps = np.maximum(*(_box_gaps(a.bounds, b.bounds, matrices) for a, b, matrices in views))
        # A user's solid has a box before it has a mesh.
        for a, b, matrices in () if self.first.outside or self.second.outside else views:
            gaps = np.maximum(gaps, cylinder_gaps(a.cylinders, b.cylinders, matrices))
        return np.where(gaps > 0, gaps, -np.inf)[..., None]

    def along(self, poses: Poses, columns: Columns) -> tuple[Array, Array]:
        """For each column: `rough` at each pose of its path, and the most by which its gap can change in each step."""
        poses, ways = poses.rows(columns.tracks), []
        for piece, matrices in ((self.second, poses.relative), (self.first, inverses(poses.relative))):
            corners = piece.sphere[0][None] if piece.sphere else box_corners(piece.bounds)
            points = matrices[..., :3, :3] @ corners.T + matrices[..., :3, 3:]
            ways.append(
                step_bounds(*(np.linalg.norm(np.diff(points, n, axis=1), axis=2).max(axis=2) for n in (1, 2)))
            )
        travel = np.minimum(*ways)
        for piece, angles in ((self.first, poses.first_angles), (self.second, poses.second_angles)):
            if piece.flexes:
                travel = travel + np.array([piece.bends(row) for row in angles])
        return self.rough(poses.relative)[..., 0], travel

    def measure(self, poses: Poses, wanted: Mask, interests: Array) -> tuple[Array, Array]:
        """A lower bound for the wanted channels of each pose, and a gap for each pose that the solids do not exceed.

        The second is infinite where it is unknown, and may be where the first is past that pose's interest.
        """
        return np.full(wanted.shape, -np.inf), np.full(len(wanted), np.inf)

    def expect(self, poses: Poses) -> None:
        """Poses that `on_meshes` may be asked for. A ball's gaps cost far less if they are found together."""
        if not (ball := self.second.sphere or self.first.sphere):
            return
        by_angle: dict[float, dict[bytes, Matrix]] = defaultdict(dict)
        for pose in map(Poses._make, zip(*poses, strict=True)):
            if (key := self._key(pose)) not in self._on_meshes:
                by_angle[sum(self._angles(pose))][key] = pose.relative
        for angle, placements in by_angle.items():
            relative, centre = np.array([*placements.values()]), np.append(ball[0], 1.0)
            if self.second.sphere:
                sizes, points = ball_gaps(self.first.surface_at(angle), relative[:, :3] @ centre, ball[1])
            else:
                centres = inverses(relative)[:, :3] @ centre
                sizes, points = ball_gaps(self.second.surface_at(angle), centres, ball[1])
                points = np.einsum("nij,nj->ni", relative[:, :3, :3], points) + relative[:, :3, 3]
            for key, size, point in zip(placements, sizes.tolist(), points, strict=True):
                self._on_meshes[key] = Gap(size, point), False

    def on_meshes(
        self, pose: Poses, interest: float, far: float = 0.0, rough: bool = True, apart: bool = False
    ) -> Gap:
        """The gap at one pose if it is under `interest`, or else a lower bound, which may reach `far` past it."""
        if (key := self._key(pose)) not in self._on_meshes:
            self.expect(Poses(*(np.asarray(each)[None] for each in pose)))
        known, was_rough = self._on_meshes.get(key, (Gap(-np.inf, None), True))
        if (known.point is None and known.size < max(interest, 0.0) - 1e-9) or (
            known.size < -self.tolerance and was_rough > rough
        ):
            angles, reach = self._angles(pose), max(interest, 0.0) + far + 2 * self.tolerance
            one = self.first.surface_near(angles[0], self.second, pose.relative, reach)
            other = self.second.surface_near(angles[1], self.first, inverse(pose.relative), reach)
            first, second = (
                one or self.first.surface_at(angles[0]),
                other or self.second.surface_at(angles[1]),
            )
            known = self._coarse_first(first, second, pose.relative, interest, far, rough, apart)
            if (one or other) and known.size > reach:  # what was left out may be nearer
                known = Gap(reach, None)
            self._on_meshes[key] = known, rough
        return known

    def _angles(self, pose: Poses) -> tuple[float, float]:
        """Those that decide the pieces' shapes."""
        return float(pose.first_angles) * self.first.flexes, float(pose.second_angles) * self.second.flexes

    def _key(self, pose: Poses) -> bytes:
        return pose_key(pose.relative, self.second, *self._angles(pose))

    def _coarse_first(
        self,
        first: Surface,
        second: Surface,
        relative: Matrix,
        interest: float,
        far: float,
        rough: bool,
        apart: bool,
    ) -> Gap:
        limit = max(interest, 0.0) + far
        if self._turned.keeps_gap(first, second, relative, interest):
            return Gap(interest, None)
        # Parts that are only asked not to overlap are most likely touching, which no coarse mesh can settle.
        useful = rough and limit > 0 and not (self.first.flexes or self.second.flexes)
        useful = useful and len(self._on_meshes) >= _FEW_POSES
        # They cannot tell apart poses that are all about as near, as those of a coupling are.
        useful = useful and not (apart and self._in_vain >= _MOST_IN_VAIN)
        if useful and (stray := self.first.coarse[1] + self.second.coarse[1]):
            near = max(interest, 0.0) + stray
            surfaces = self.first.coarse[0], self.second.coarse[0]
            gap = signed_gap(*surfaces, relative, near, limit + stray, rough=True)
            settled = gap.point is None and gap.size >= near
            self._in_vain = 0 if settled or not apart else self._in_vain + 1
            if settled:
                return Gap(gap.size - stray, None)
            if gap.size < -_PLAIN_OVERLAP * stray:
                return gap
            if gap.point is not None and gap.size > stray:
                limit, apart = min(limit, gap.size + stray + self.tolerance), True
        # An envelope pays for itself over many poses, and for a shaft in its hub, which sections have left in doubt.
        if not apart and (self.has_sections or self._on_meshes or self.first.flexes or self.second.flexes):
            apart = self._turned.only_touches(first, second, relative)
        gap = signed_gap(first, second, relative, interest, limit, rough, apart)
        self._turned.note(gap.size, interest)
        return gap

    def locate(self, pose: Poses, gap: float, rough: bool = False) -> Gap:
        """A gap that was found at a pose, with its point. The meshes have the last word on an overlap."""
        return self.on_meshes(pose, max(gap, 0.0) + 2 * self.tolerance, rough=rough)


class AtRest(Gauge):
    """For pieces with one pose. There is no worse pose to look for, so a rough measure first would only cost time."""

    def on_meshes(
        self, pose: Poses, interest: float, far: float = 0.0, rough: bool = True, apart: bool = False
    ) -> Gap:
        return super().on_meshes(pose, interest, far, False, apart)


class Decided(Gauge):
    """For a pair at one pose, which has been measured for good. `region` is what the two share."""

    def __init__(self, first: Piece, second: Piece, gap: Gap, region: Mesh | None = None) -> None:
        super().__init__(first, second)
        self._gap, self.region = gap, region

    def locate(self, pose: Poses, gap: float, rough: bool = False) -> Gap:
        return self._gap


def pose_key(relative: Matrix, piece: Piece, *angles: float) -> bytes:
    """The same for two placements of a piece that are alike, far inside any tolerance."""
    scale = np.array([*[np.abs(piece.bounds).max()] * 3, 1.0])
    return bytes(np.append(relative[:3] * scale, angles).round(5) + 0.0)


def step_bounds(steps: Array, changes: Array) -> Array:
    """How far a point would go in each step at its greatest speed in it, from its first and second differences.

    Steps run along axis 1. The change of step at either end covers a point that speeds up, turns or comes back.
    """
    if not changes.shape[1]:
        return steps
    padded = np.concatenate([changes[:, :1], changes, changes[:, -1:]], axis=1)
    return np.asarray(steps + np.maximum(padded[:, :-1], padded[:, 1:]))


def _box_gaps(bounds: Array, other: Array, relative: Matrix) -> Array:
    middles = relative[..., :3, :3] @ other.mean(axis=0) + relative[..., :3, 3]
    halves = np.abs(relative[..., :3, :3]) @ ((other[1] - other[0]) / 2)
    apart = np.maximum(np.abs(middles - bounds.mean(axis=0)) - halves - (bounds[1] - bounds[0]) / 2, 0.0)
    return np.asarray(np.linalg.norm(apart, axis=-1))
