"""Binary STL and GLB.

Both are written here from the arrays, since importing a mesh library costs more than the whole export.
"""

import json
import struct
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from geomgen.core.mesh import STL_FACET, Indices, Mesh
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import Array, Matrix, apply

# STL has no bodies: a reader joins equal points, which would fuse parts that touch into a surface that is not
# watertight. So each instance is moved by its own small amount, at most this many mm along each axis.
_SEPARATION = 0.0005
_EVEN_SPREAD = np.array([0.8191725134, 0.6710436067, 0.5497004779])

_FLOAT, _UNSIGNED_INT, _VERTICES, _INDICES = 5126, 5125, 34962, 34963


class Shown(NamedTuple):
    name: str
    mesh: Mesh
    placement: Matrix
    colour: str


def stl_bytes(shown: Sequence[Shown]) -> bytes:
    return b"".join(stl_pieces(shown))


def stl_pieces(shown: Sequence[Shown]) -> Iterator[bytes]:
    """The file in millimetres, an instance at a time."""
    yield f"geomgen: millimetres, mesh tolerance {EXPORT_MESH_TOLERANCE} mm".encode().ljust(80)
    yield struct.pack("<I", sum(len(item.mesh.faces) for item in shown))
    facets_of = cache(_facets)
    for i, (_, mesh, placement, _) in enumerate(shown):
        normals, rows = facets_of(mesh)
        shift = _SEPARATION * (2 * ((0.5 + i * _EVEN_SPREAD) % 1) - 1)
        vectors = np.concatenate(
            [normals @ placement[:3, :3].T, apply(placement, mesh.vertices) + shift], dtype="<f4"
        )
        facets = np.zeros((len(rows), STL_FACET.itemsize), np.uint8)
        facets[:, :48] = vectors.take(rows, axis=0).reshape(-1, 12).view(np.uint8)
        yield facets.tobytes()


def _facets(mesh: Mesh) -> tuple[Array, Indices]:
    """The normals, and for each facet the rows of its four vectors among the normals and then the vertices."""
    a, b, c = mesh.vertices.take(mesh.faces.T, axis=0)
    across = np.cross(b - a, c - a)
    across /= np.maximum(np.sqrt(np.einsum("ij,ij->i", across, across)), 1e-30)[:, None]
    return across, np.column_stack([np.arange(len(across)), len(across) + mesh.faces])


def glb_bytes(name: str, shown: Sequence[Shown]) -> bytes:
    """In metres, on the model's own axes, with each mesh stored once."""
    binary = bytearray()
    lists: dict[str, list[Any]] = {
        kind: [] for kind in ("nodes", "meshes", "materials", "accessors", "bufferViews")
    }

    def add(kind: str, **entry: Any) -> int:
        lists[kind].append(entry)
        return len(lists[kind]) - 1

    def accessor(array: Any, target: int, **entry: Any) -> int:
        view = add("bufferViews", buffer=0, byteOffset=len(binary), byteLength=array.nbytes, target=target)
        binary.extend(array.tobytes())
        return add("accessors", bufferView=view, count=len(array), **entry)

    stored: dict[tuple[Mesh, str], int] = {}
    for item in shown:
        if (item.mesh, item.colour) not in stored:
            points = (item.mesh.vertices / 1000).astype("<f4")
            extent = {"min": points.min(axis=0).tolist(), "max": points.max(axis=0).tolist()}
            corners = item.mesh.faces.astype("<u4").ravel()
            finish = {
                "baseColorFactor": [*_linear(item.colour), 1],
                "metallicFactor": 0.2,
                "roughnessFactor": 0.6,
            }
            primitive = {
                "attributes": {
                    "POSITION": accessor(points, _VERTICES, componentType=_FLOAT, type="VEC3", **extent)
                },
                "indices": accessor(corners, _INDICES, componentType=_UNSIGNED_INT, type="SCALAR"),
                "material": add("materials", pbrMetallicRoughness=finish),
            }
            stored[item.mesh, item.colour] = add("meshes", name=item.name, primitives=[primitive])
        matrix = item.placement.copy()
        matrix[:3, 3] /= 1000
        add("nodes", name=item.name, mesh=stored[item.mesh, item.colour], matrix=matrix.T.ravel().tolist())

    document = {
        "asset": {"version": "2.0", "generator": "geomgen"},
        "scene": 0,
        "scenes": [{"name": name, "nodes": list(range(len(shown)))}],
        "buffers": [{"byteLength": len(binary)}],
        **lists,
    }
    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    body = (
        struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    )
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def _linear(colour: str) -> list[float]:
    """glTF wants linear light, not sRGB."""
    channels = (byte / 255 for byte in bytes.fromhex(colour[1:7]))
    return [value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4 for value in channels]
