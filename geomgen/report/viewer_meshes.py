"""The meshes for the 3D view: each stored once, and a flexing one as a few shapes to be mixed."""

import math
from typing import Any

import numpy as np

from geomgen.core.mesh import Mesh, without_slivers
from geomgen.core.model import Flex
from geomgen.core.transforms import Array
from geomgen.export.scene import Placed, Surface
from geomgen.report.viewer_block import Block
from geomgen.report.viewer_motion import Timeline

# These bound the size of the page and the time that it takes to make.
MOST_FACES = 400_000
_MOST_FLEX_SAMPLES = 1_200_000  # vertices times sampled frames
_MOST_FLEX_MESHINGS = 900
_MOST_FLEX_STORED = 400_000  # vertices times stored shapes
_FEWEST_FLEX_FRAMES = 24
_FIRST_FLEX_STRIDE = 32

# Flexing parts are meshed to this share of the machine's size: under a pixel, until one zooms in.
_FLEX_TOLERANCE = 1 / 5000
_GRID = 65535


def packed_meshes(
    items: list[Placed], times: Timeline, size: float, block: Block
) -> tuple[list[dict[str, Any]], list[int]]:
    """The meshes, and the number of each item's mesh."""
    tolerance = max(size * _FLEX_TOLERANCE, 0.02)
    # In a layout, one Flex may serve two mechanisms that a finding shows at different angles.
    keys = [
        (item.instance.flex, tuple(still.angle_of(item.instance.name) for still in times.stills))
        if item.instance.flex and len(times.angles) > 1
        else item.mesh
        for item in items
    ]
    distinct = dict(zip(keys, items, strict=True))
    rigid = {key: item for key, item in distinct.items() if isinstance(key, Mesh)}
    share = min(MOST_FACES / max(sum(len(mesh.faces) for mesh in rigid), 1), 1.0)
    packed: dict[object, dict[str, Any]] = {}
    for mesh, item in rigid.items():
        surface = item.surface if share == 1 else Surface(_coarsened(mesh, int(share * len(mesh.faces))))
        packed[mesh] = _packed(surface, surface.vertices, block)

    flexing = {key: key[0].mesh_at(times.angles[0], tolerance) for key in distinct if isinstance(key, tuple)}
    vertices = max(sum(len(mesh.vertices) for mesh in flexing.values()), 1)
    frames = min(_MOST_FLEX_SAMPLES // vertices, _MOST_FLEX_MESHINGS // max(len(flexing), 1))
    for key, first in flexing.items():
        shapes, weights = _sampled(key[0], times.angles, key[1], max(frames, _FEWEST_FLEX_FRAMES), tolerance)
        mean, modes, amounts = _principal_shapes(shapes, tolerance, max(_MOST_FLEX_STORED // vertices, 2))
        packed[key] = _packed(Surface(first), mean, block) | {
            "modes": [_packed_points(mode, tolerance / 20, block) for mode in modes],
            "amounts": block.floats(weights @ amounts),
        }
    numbers = {key: number for number, key in enumerate(packed)}
    return list(packed.values()), [numbers[key] for key in keys]


def _packed(surface: Surface, points: Array, block: Block) -> dict[str, Any]:
    """A point on a crease is used by several corners, each with its own normal, which the page works out."""
    _, corners = surface.smooth_normals
    sources = np.zeros(corners.max(initial=-1) + 1, dtype=np.int64)
    sources[corners] = surface.faces
    corner_of = np.zeros(len(points), dtype=np.int64)
    corner_of[surface.faces] = corners
    return {
        "points": _packed_points(points, float(np.ptp(points, axis=0).max()) / _GRID, block),
        "sources": block.integers(sources),
        "faces": block.integers(corners),
        "edges": block.integers(corner_of[surface.edges[surface.creased]]),
        "closed": surface.closed,
    }


def _packed_points(points: Array, step: float, block: Block) -> dict[str, Any]:
    low, step = points.min(axis=0), max(step, 1e-9)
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
