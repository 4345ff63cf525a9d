"""The signed gap between two meshes.

The depth of an overlap is the greatest sum, over the points inside both parts, of a point's distances to the
two surfaces. No shorter move can part them. It is the thickness of the lens between two shafts, how far a
corner has sunk in, and half the oversize of a pin.
"""

from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from geomgen.core.mesh import Mesh, joined
from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array, Matrix, apply, inverse
from geomgen.interference.spatial.box_tree import BoxTree, Nearest
from geomgen.interference.spatial.surface import Surface, mesh_of
from geomgen.interference.spatial.triangles import cross, dot, nearest_to_points

# An overlap of this many tolerances needs no search to be known as one.
_PLAINLY_DEEP = 10

# So many balls are measured at once, which bounds the memory.
_BALLS = 64

# About so many corners of a part are tried inside another, before a boolean.
_CORNERS = 32

# Parts are measured in the second's coordinates if the boxes of its triangles would swell so many times as much.
_WORTH_SWAPPING = 2

_SEEDS = 96
# Every so many seeds are measured first, and rule out most of the others.
_SCOUT_STRIDE = 8
_STRIDES = (0.5, 0.5, 0.3, 0.2, 0.1, 0.05, 0.03, 0.015, 0.008)


class Gap(NamedTuple):
    """`point` is in the first part's coordinates. It is None when the gap is only known to be `size` or more."""

    size: float
    point: Array | None


def signed_gap(
    first: Surface,
    second: Surface,
    matrix: Matrix,
    interest: float,
    limit: float,
    rough: bool = False,
    apart: bool = False,
) -> Gap:
    """With the second part at `matrix` in the first's coordinates.

    A gap past `interest` is only bounded, and one past `limit` not looked for. A `rough` depth may be a few percent
    short. `apart` says that the parts are known not to overlap.
    """
    # Booleans and trees both prune by boxes along the axes, and the box of a long triangle swells when it is turned.
    turn = matrix[:3, :3]
    if second.swelling(turn) > _WORTH_SWAPPING * first.swelling(turn.T) + first.tolerance:
        size, point = signed_gap(second, first, inverse(matrix), interest, limit, rough, apart)
        return Gap(size, None if point is None else apply(matrix, point))
    if not apart and boxes_meet(first, second, matrix):
        core = first.core ^ second.core.transform(matrix[:3])
        if not core.is_empty():
            return _overlap(first, second, matrix, core, rough)
    if limit <= 0:
        return Gap(0.0, None)
    tolerance, interest = first.tolerance, max(interest, first.tolerance)
    nearest = Nearest(
        first.tree, second.tree, matrix, limit, interest, SLACK_SHARE * tolerance, tolerance / 2
    )
    if nearest.ends is None or nearest.distance > interest:
        return Gap(min(nearest.floor + SLACK_SHARE * tolerance, nearest.distance), None)
    return Gap(nearest.distance, (nearest.ends[0] + nearest.ends[1]) / 2)


def ball_gaps(surface: Surface, centres: Array, radius: float) -> tuple[Array, Array]:
    """The gaps to true spheres at (n, 3) centres, and their points. Each needs the distance of one point alone."""
    batches = np.split(centres, range(_BALLS, len(centres), _BALLS))
    feet = np.hstack(
        [surface.tree.nearest_points(each.T, SLACK_SHARE * surface.tolerance) for each in batches]
    ).T
    distances = np.linalg.norm(feet - centres, axis=1)
    sunk = np.array(surface.solid.winding_number(np.ascontiguousarray(centres))) > 0
    middles = (feet + centres + (feet - centres) * radius / np.maximum(distances, 1e-30)[:, None]) / 2
    return np.where(sunk, -distances, distances) - radius, np.where(sunk[:, None], centres, middles)


def cores_meet(first: Surface, second: Surface, matrix: Matrix) -> bool:
    """Whether two parts do more than touch. It is quickest if they do, since one corner in the other part shows it."""
    views = (first, second, matrix), (second, first, inverse(matrix))
    for own, other, place in sorted(views, key=lambda view: len(view[1].mesh.vertices)):
        corners = place[:3, :3] @ other.core_points + place[:3, 3:]
        near = np.flatnonzero(
            ((corners > own.bounds[0, :, None]) & (corners < own.bounds[1, :, None])).all(axis=0)
        )
        tried = corners[:, near[:: len(near) // _CORNERS | 1]]
        if len(near) and max(own.core.winding_number(np.ascontiguousarray(tried.T))) > 0:
            return True
    return not (first.core ^ second.core.transform(matrix[:3])).is_empty()


def shared_region(first: Surface, second: Surface, matrix: Matrix) -> Mesh:
    """Where two parts overlap, in the first's coordinates, without the separate films that facets make in fits."""
    pieces = (first.solid ^ second.solid.transform(matrix[:3])).decompose()
    core = first.core ^ second.core.transform(matrix[:3])
    if len(pieces) > 1 and not core.is_empty():
        # A cavity comes apart as a piece of negative volume.
        kept = [piece for piece in pieces if piece.volume() < 0 or not (piece ^ core).is_empty()]
        pieces = kept or pieces
    return joined([mesh_of(piece) for piece in pieces])


def boxes_meet(first: Surface, second: Surface, matrix: Matrix) -> bool:
    middle = apply(matrix, second.bounds.mean(axis=0))
    half = np.abs(matrix[:3, :3]) @ (second.bounds[1] - second.bounds[0]) / 2
    return bool((middle - half < first.bounds[1]).all() and (middle + half > first.bounds[0]).all())


def _overlap(first: Surface, second: Surface, matrix: Matrix, core: Manifold, rough: bool) -> Gap:
    back, slack = inverse(matrix), SLACK_SHARE * first.tolerance

    sides = _Distances(first.tree, slack), _Distances(second.tree, slack)

    def depths(points: Array, to_beat: float = -np.inf) -> Array:
        """Minus infinity for points that are surely less deep than `to_beat`."""
        owns = points.T, apply(back, points).T
        mosts = np.array([side.at_most(own) for side, own in zip(sides, owns, strict=True)])
        rivals = np.arange(len(points))
        for side, own, most in zip(sides, owns, mosts, strict=True):
            if len(rivals := rivals[mosts.sum(axis=0)[rivals] >= to_beat]):
                most[rivals] = side.measure(own[:, rivals], most[rivals])
        total = np.full(len(points), -np.inf)
        total[rivals] = mosts.sum(axis=0)[rivals]
        return total

    def inside(points: Array) -> Array:
        chosen: Array = points[np.array(core.winding_number(np.ascontiguousarray(points))) > 0]
        return chosen

    random = np.random.default_rng(0)
    rim = _rim_points(mesh_of(core), random, _SEEDS // 3 if rough else _SEEDS)
    seeds = np.vstack([rim, inside((rim + random.permutation(rim)) / 2)])
    found, scouts = np.empty(len(seeds)), np.arange(len(seeds)) % _SCOUT_STRIDE == 0
    found[scouts] = depths(seeds[scouts])
    found[~scouts] = depths(seeds[~scouts], np.sort(found[scouts])[-3])
    leaders = np.argsort(-found)[:3]
    best, deepest = seeds[leaders], found[leaders]
    for stride in () if rough and deepest[0] > _PLAINLY_DEEP * first.tolerance else _STRIDES:
        toward = rim[random.integers(len(rim), size=(len(best), 16))] - best[:, None]
        trials = inside((best[:, None] + stride * np.hstack([toward, -toward / 2])).reshape(-1, 3))
        if len(trials):
            points, found = np.vstack([best, trials]), np.concatenate([deepest, depths(trials, deepest[1])])
            leaders = np.argsort(-found, kind="stable")[:2]
            best, deepest = points[leaders], found[leaders]
    depth = float(deepest[0])
    if depth <= first.tolerance and depth > 0.9 * min(first.thickness, second.thickness):
        # A foil, thinner than the tolerance, is pierced: it must be drawn out along the overlap.
        box = np.reshape(core.bounding_box(), (2, 3))
        depth = max(depth, float(np.median(box[1] - box[0])), float((box[1] - box[0]).max()) / 2)
    return Gap(-depth, best[0])


class _Distances:
    """Of points (3, n) from a surface. The triangles that were nearest to earlier points bound those of later ones."""

    def __init__(self, tree: BoxTree, slack: float) -> None:
        self._tree, self._slack = tree, slack
        self._points, self._triangles = np.empty((3, 0)), np.empty(0, dtype=np.intp)

    def at_most(self, points: Array) -> Array:
        """What `measure` cannot exceed."""
        if not len(self._triangles):
            return np.full(points.shape[1], np.inf)
        earlier, own = self._points - points[:, :1], points - points[:, :1]
        likely = self._triangles[(dot(earlier, earlier) - 2 * own.T @ earlier).argmin(axis=1)]
        away = nearest_to_points(points, self._tree.triangles.take(likely, axis=2)) - points
        return np.asarray(np.sqrt(dot(away, away)) + self._slack)

    def measure(self, points: Array, most: Array) -> Array:
        feet, triangles = self._tree.feet(points, self._slack, most if len(self._triangles) else None)
        self._points, self._triangles = (
            np.hstack([self._points, points]),
            np.append(self._triangles, triangles),
        )
        return np.asarray(np.sqrt(dot(feet - points, feet - points)))


def _rim_points(region: Mesh, random: np.random.Generator, count: int) -> Array:
    """Points on a region's surface: corners, its extremes, and others spread by area and by face."""
    vertices, corners = region.vertices, region.vertices[region.faces]
    across = cross((corners[:, 1] - corners[:, 0]).T, (corners[:, 2] - corners[:, 0]).T)
    areas = np.sqrt(dot(across, across)) + 1e-30
    faces = np.concatenate(
        [random.choice(len(areas), count, p=areas / areas.sum()), random.permutation(len(areas))[:count]]
    )
    spread = np.einsum("ij,ijk->ik", random.dirichlet([2, 2, 2], len(faces)), corners[faces])
    extremes = np.concatenate([vertices.argmin(axis=0), vertices.argmax(axis=0)])
    return np.vstack([spread, vertices[extremes], vertices[random.permutation(len(vertices))[:count]]])
