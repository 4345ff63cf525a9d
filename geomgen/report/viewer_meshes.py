"""The meshes for the 3D view: each stored once, and a flexing one as a few shapes to be mixed."""

import hashlib
import json
import math
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from geomgen.core.mesh import Mesh, without_slivers
from geomgen.core.model import Flex, Instance
from geomgen.core.transforms import Array
from geomgen.export.scene import Placed, Surface
from geomgen.report.viewer_block import Block
from geomgen.report.viewer_motion import Still, Timeline

# These bound the size of the page and the time that it takes to make.
MOST_FACES = 400_000
_MOST_FLEX_SAMPLES = 1_200_000  # vertices times sampled frames
_MOST_FLEX_MESHINGS = 900
_MOST_FLEX_STORED = 400_000  # vertices times stored shapes
_FEWEST_FLEX_FRAMES = 24
_FIRST_FLEX_STRIDE = 32

# Flexing parts are meshed to this share of the machine's size: under a pixel, until one zooms in.
_FLEX_TOLERANCE = 1 / 5000
# In mm. Points are stored on a grid of round figures, so that a length of 25 mm measures 25 mm.
_GRID = 0.001
_COARSENED_GRID_STEPS = 65535

Packed = dict[str, Any]

# The editor makes a scene for each change, and most of its parts are those of the scene before.
_RIGID: WeakKeyDictionary[Mesh, Packed] = WeakKeyDictionary()
_FLEXING: WeakKeyDictionary[Flex, tuple[object, Packed]] = WeakKeyDictionary()


def packed_meshes(items: list[Placed], times: Timeline, size: float) -> tuple[list[Packed], list[int]]:
    """The meshes, and the number of each item's mesh."""
    keys = [(len(times.angles) > 1 and item.instance.flex) or item.mesh for item in items]
    distinct = dict(zip(keys, items, strict=True))
    rigid = {key: item for key, item in distinct.items() if isinstance(key, Mesh)}
    share = min(MOST_FACES / max(sum(len(mesh.faces) for mesh in rigid), 1), 1.0)
    packed: dict[object, Packed] = {mesh: _packed_rigid(item, share) for mesh, item in rigid.items()}

    tolerance = _flex_tolerance(size)
    flexing = {key: key.mesh_at(times.angles[0], tolerance) for key in distinct if isinstance(key, Flex)}
    vertices = max(sum(len(mesh.vertices) for mesh in flexing.values()), 1)
    frames = min(_MOST_FLEX_SAMPLES // vertices, _MOST_FLEX_MESHINGS // max(len(flexing), 1))
    stills = tuple(still.angle for still in times.stills)
    request = (times, tolerance, frames, vertices)
    for flex, first in flexing.items():
        if flex not in _FLEXING or _FLEXING[flex][0] != request:
            shapes, weights = _sampled(
                flex, times.angles, stills, max(frames, _FEWEST_FLEX_FRAMES), tolerance
            )
            _FLEXING[flex] = request, _packed_flexing(first, shapes, weights, tolerance, vertices)
        packed[flex] = _FLEXING[flex][1]
    numbers = {key: number for number, key in enumerate(packed)}
    return list(packed.values()), [numbers[key] for key in keys]


def packed_stills(
    instances: list[Instance], stills: list[Still], size: float
) -> tuple[list[Packed], list[int]]:
    """The meshes of flexing instances in the poses of the findings, and the number of each instance's mesh."""
    tolerance = _flex_tolerance(size)
    # In a layout, one Flex may serve two mechanisms that a finding shows at different angles.
    keys = [
        (each.flex, tuple(still.angle_of(each.name) for still in stills)) for each in instances if each.flex
    ]
    meshes = {key: [key[0].mesh_at(angle, tolerance) for angle in key[1]] for key in dict.fromkeys(keys)}
    vertices = sum(len(each[0].vertices) for each in meshes.values())
    packed = [
        _packed_flexing(each[0], np.array([m.vertices for m in each]), np.eye(len(each)), tolerance, vertices)
        for each in meshes.values()
    ]
    numbers = {key: number for number, key in enumerate(meshes)}
    return packed, [numbers[key] for key in keys]


def _flex_tolerance(size: float) -> float:
    """It goes in steps, so that a small change of the machine keeps the meshes of its flexing parts."""
    return 0.02 * 1.25 ** math.floor(math.log(max(size * _FLEX_TOLERANCE / 0.02, 1), 1.25))


def _packed_rigid(item: Placed, share: float) -> Packed:
    if share < 1 and (coarse := _coarsened(item.mesh, int(share * len(item.mesh.faces)))) is not item.mesh:
        step = float(np.ptp(coarse.vertices, axis=0).max()) / _COARSENED_GRID_STEPS
        return _packed(Surface(coarse), coarse.vertices, step, Block(), rough=True)
    if item.mesh not in _RIGID:
        _RIGID[item.mesh] = _packed(item.surface, item.mesh.vertices, _GRID, Block())
    return _RIGID[item.mesh]


def _packed_flexing(
    first: Mesh, shapes: Array, weights: Array, tolerance: float, all_vertices: int
) -> Packed:
    mean, modes, amounts = _principal_shapes(shapes, tolerance, max(_MOST_FLEX_STORED // all_vertices, 2))
    block, step = Block(), tolerance / 20
    stored = [_packed_points(mode, step, block) for mode in modes]
    return _packed(
        Surface(first), mean, step, block, modes=stored, amounts=block.floats(weights @ amounts), rough=True
    )


def _packed(surface: Surface, points: Array, step: float, block: Block, **more: object) -> Packed:
    """A point on a crease is used by several corners, each with its own normal, which the page works out.

    The points of a `rough` mesh may lie off its part's surface. The page keeps a mesh whose `id` it has seen.
    """
    _, corners = surface.smooth_normals
    sources = np.zeros(corners.max(initial=-1) + 1, dtype=np.int64)
    sources[corners] = surface.faces
    corner_of = np.zeros(len(points), dtype=np.int64)
    corner_of[surface.faces] = corners
    packed = {
        "points": _packed_points(points, step, block),
        "sources": block.integers(sources),
        "faces": block.integers(corners),
        "edges": block.integers(corner_of[surface.edges.compress(surface.creased, 1).T]),
        "closed": surface.closed,
        **more,
        "block": block.text(),
    }
    return packed | {"id": hashlib.sha256(json.dumps(packed).encode()).hexdigest()[:20]}


def _packed_points(points: Array, step: float, block: Block) -> dict[str, Any]:
    # The steps from one point to the next must fit into 31 bits.
    step = max(step, float(np.ptp(points, axis=0).max()) / 2**30, 1e-9)
    low = np.round(points.min(axis=0) / step) * step
    return {"low": low.tolist(), "step": step, "grid": block.integers(np.round((points - low) / step).T)}


def _sampled(
    flex: Flex, angles: list[float], stills: tuple[float, ...], most: int, tolerance: float
) -> tuple[Array, Array]:
    """Shapes (k, n, 3), and the weights (frames, k) that blend each frame from them."""
    shapes: dict[int, Array] = {}
    last = len(angles) - 1
    every = min(_FIRST_FLEX_STRIDE, 1 << max(last.bit_length() - 3, 0))
    # The stride is halved until the new shapes are nearly the blends of their neighbours.
    while every and (not shapes or last / every <= most):
        stray = 0.0 if shapes else math.inf
        for frame in sorted({*range(0, last, every), last} - set(shapes)):
            shapes[frame] = flex.mesh_at(angles[frame], tolerance).vertices
            if stray < math.inf:
                before, after = frame - every, min(frame + every, last)
                blend = shapes[before] + (shapes[after] - shapes[before]) * every / (after - before)
                stray = max(stray, float(np.abs(shapes[frame] - blend).max()))
        # Halving the stride has quartered the error.
        every = 0 if stray < 4 * tolerance else every // 2

    frames = sorted(shapes)
    weights = np.eye(len(angles) + len(stills), len(frames) + len(stills), len(frames) - len(angles))
    weights[: len(angles)] = 0
    for column, ones in enumerate(np.eye(len(frames))):
        weights[: len(angles), column] = np.interp(range(len(angles)), frames, ones)
    exact = [flex.mesh_at(angle, tolerance).vertices for angle in stills]
    return np.array([*(shapes[frame] for frame in frames), *exact]), weights


def _principal_shapes(shapes: Array, tolerance: float, most: int) -> tuple[Array, Array, Array]:
    """The mean shape, the few modes (m, n, 3) that give all the others, and each shape's amounts (k, m)."""
    mean = shapes.mean(axis=0)
    changes = (shapes - mean).reshape(len(shapes), -1).astype(np.float32)
    amounts = np.linalg.eigh((changes @ changes.T).astype(float))[1][:, ::-1]
    modes = amounts.T.astype(np.float32) @ changes
    # What the modes left out could move a point by, added as independent errors.
    reach = np.abs(amounts).max(axis=0)
    left_out = np.sqrt(np.cumsum(((reach * np.abs(modes).max(axis=1)) ** 2)[::-1]))[::-1]
    count = min(int(np.sum(left_out > tolerance / 2)), most)
    scaled = modes[:count] * reach[:count, None]
    return mean, scaled.reshape(count, *mean.shape), amounts[:, :count] / reach[:count]


def _coarsened(mesh: Mesh, most: int) -> Mesh:
    """Points in one cell of a grid become one. This works on any mesh, and leaves a closed one closed."""
    most = max(most, 200)
    low, size = mesh.bounds[0], float(np.ptp(mesh.vertices, axis=0).max())
    cell, coarse = size / 4096, mesh
    while len(coarse.faces) > most:
        cells = ((coarse.vertices - low) / cell).astype(np.int64) @ (1, 1 << 16, 1 << 32)
        _, merged, counts = np.unique(cells, return_inverse=True, return_counts=True)
        points = np.column_stack([np.bincount(merged, axis) / counts for axis in coarse.vertices.T])
        faces = without_slivers(merged[coarse.faces])
        if not len(faces):
            break
        coarse = Mesh(points, faces)
        cell *= min(max(math.sqrt(len(faces) / most), 1.3), 3.0)
    return coarse
