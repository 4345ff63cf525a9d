"""What the 3D view shows, as data that is ready for JSON. `viewer.data.js` reads it.

The scene and the findings are apart, so that the editor can show a model before its check has ended.
"""

from typing import Any

import numpy as np
from PIL import ImageColor

from geomgen.core.digits import significant
from geomgen.core.findings import Findings, Pair
from geomgen.core.model import Model
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import Array
from geomgen.export.parts_list import listed_items
from geomgen.export.scene import Placed, bounds_of, scene
from geomgen.mechanisms.layout.findings import part_names
from geomgen.report.viewer_meshes import packed_meshes, packed_stills
from geomgen.report.viewer_motion import (
    Still,
    Timeline,
    body_middles,
    body_numbers,
    finding_stills,
    packed_poses,
    timeline,
)


def scene_data(
    model: Model, at: float = 0.0, *, tolerance: float = EXPORT_MESH_TOLERANCE, moving: bool = True
) -> dict[str, Any]:
    """The parts, meshed to `tolerance`, and their motion around the input angle `at`, or only that pose."""
    items = scene(model, at, tolerance)
    times = timeline(model, at) if moving else Timeline([at], [])
    meshes, mesh_numbers = packed_meshes(items, times, _size(items))
    rows = listed_items(model)
    numbers = {part: number for number, row in enumerate(rows) for part in row.parts}
    parts = [numbers[item.part] for item in items]
    bodies = body_numbers(model)
    instances = zip(items, parts, mesh_numbers, _spread(model, items, parts), strict=True)
    return {
        "bounds": bounds_of(items).tolist(),
        "angles": times.angles,
        "start": {"frame": times.frame_at(at), "at": at},
        "range": _range_note(model, times) if moving else "",
        "meshes": meshes,
        "poses": packed_poses(model, [*map(Still, times.angles), *times.stills], body_middles(model, items)),
        "parts": [
            {
                "name": row.name,
                "quantity": row.quantity,
                "colour": ImageColor.getrgb(row.parts[0].colour)[:3],
                "cover": row.name in model.front_hides,
            }
            for row in rows
        ],
        "instances": [
            {
                "name": item.instance.name,
                "path": item.instance.path or item.instance.name,
                "part": part,
                "mesh": mesh,
                "body": bodies[item.instance.body],
                "placement": item.instance.placement.T.ravel().round(7).tolist(),
                "spread": spread.round(2).tolist(),
            }
            for item, part, mesh, spread in instances
        ],
    }


def findings_data(
    model: Model, findings: Findings, at: float = 0.0, *, tolerance: float = EXPORT_MESH_TOLERANCE
) -> dict[str, Any]:
    """Each pair with the pose that it is worst in. `at` and `tolerance` are those of the scene."""
    stills, frames = finding_stills(model, findings.pairs)
    flexing = [instance for instance in model.instances if instance.flex and model.motion and stills]
    meshes, numbers = (
        packed_stills(flexing, stills, _size(scene(model, at, tolerance))) if flexing else ([], [])
    )
    # A shaft end that was cut off for the check is shown as its whole part.
    by_path = {instance.path: instance.name for instance in model.instances if instance.path}
    return {
        "poses": packed_poses(model, stills, np.zeros((len(body_numbers(model)), 3))),
        "meshes": meshes,
        "flexing": [[instance.name, number] for instance, number in zip(flexing, numbers, strict=True)],
        "findings": [
            {
                "names": [by_path.get(pair.a_path, pair.a), by_path.get(pair.b_path, pair.b)],
                "paths": [pair.a_path or pair.a, pair.b_path or pair.b],
                "status": pair.status,
                "ok": bool(pair.ok),
                "point": [float(c) for c in pair.point],
                "at": float(pair.at),
                "frame": frame,
                "text": _finding_text(pair, model),
            }
            for pair, frame in zip(findings.pairs, frames, strict=True)
        ],
    }


def _size(items: list[Placed]) -> float:
    return float(np.linalg.norm(np.ptp(bounds_of(items), axis=0)))


def _spread(model: Model, items: list[Placed], parts: list[int]) -> Array:
    """How far each instance moves in the exploded view: along the main axis, or in a layout, outwards."""
    bounds = bounds_of(items)
    if model.members or model.foreign or not items:
        return np.array([1.2 * (item.bounds.mean(axis=0) - bounds.mean(axis=0)) for item in items])
    levels = np.array([_widest_level(item) for item in items])
    layers, layer = np.unique(np.column_stack([levels.round(), parts]), axis=0, return_inverse=True)
    size = bounds[1] - bounds[0]
    along = np.linspace(-1, 1, len(layers))[layer.ravel()] * (0.9 * min(size[:2]) + 0.4 * size[2])
    return np.outer(along + levels - bounds[:, 2].mean(), (0, 0, 1))


def _widest_level(item: Placed) -> float:
    """A part comes off towards its widest place: a screw by its head, a hub by its flange."""
    x, y, z = item.points
    middle = item.bounds.mean(axis=0)
    squares = (x - middle[0]) ** 2 + (y - middle[1]) ** 2
    levels = z[squares >= 0.97**2 * squares.max()]
    return float(levels.min() + levels.max()) / 2


def _range_note(model: Model, times: Timeline) -> str:
    span = times.angles[-1] - times.angles[0]
    if not model.motion or span >= model.motion.cycle - 1e-6:
        return ""
    return f"The slider covers {significant(span)}° of a {significant(model.motion.cycle)}° cycle."


def _finding_text(pair: Pair, model: Model) -> str:
    state = {"overlap": f"overlap by {significant(-pair.gap, 3)} mm", "contact": "touch"}.get(
        pair.status, f"are {significant(pair.gap, 3)} mm apart"
    )
    angles = " and ".join(f"{significant(angle)}°" for angle in (pair.at, pair.at_b) if angle is not None)
    return f"{' and '.join(part_names(pair))} {state}" + (f" at {angles}" if model.motion else "")
