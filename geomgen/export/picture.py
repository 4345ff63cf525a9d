"""A shaded picture of a model, made without a display or a graphics card."""

import io
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageFilter

from geomgen.core.mesh import Mesh
from geomgen.core.model import Model
from geomgen.core.transforms import IDENTITY, Array, Matrix, about_x, about_y
from geomgen.export.raster import TAGS, Raster
from geomgen.export.scene import Placed, bounds_of, is_left_whole, scene

_OVERSAMPLING = 2
_MARGIN = 0.03
# So many rows are coloured at a time, which stay in the processor's cache.
_BAND = 16 * _OVERSAMPLING
# The key light, the fill light, and the direction of the highlight.
_LIGHTS = np.array([[-0.48, 0.58, 0.66], [0.80, -0.10, 0.59], [-0.21, 0.36, 0.91]])
# The shade at which a part has its own colour; brighter shades run towards white.
_TRUE_SHADE = 0.64


def picture_png(
    model: Model,
    at: float = 0.0,
    *,
    azimuth: float = 35.0,
    elevation: float = 24.0,
    hide: frozenset[str] | None = None,
    cutaway: bool = False,
    size: tuple[int, int] = (1200, 800),
) -> bytes:
    """The machine at an input angle, on white, with Y up.

    At azimuth and elevation 0 it is seen from +Z; azimuth 90 is from +X, and elevation 90 from +Y. `hide` names
    parts or instances to leave out, by default the model's covers. `cutaway` removes the quarter about the
    main axis that faces the viewer.
    """
    hidden = model.front_hides if hide is None else hide
    items = [item for item in scene(model, at) if not hidden & {item.part.name, item.instance.name}]
    view = about_x(elevation) @ about_y(-azimuth)
    if cutaway:
        items = _cut_away(items, view[2, :2])
    file = io.BytesIO()
    image = _rendered(items, view, size) if items else Image.new("RGB", size, "white")
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()


def _rendered(items: list[Placed], view: Matrix, size: tuple[int, int]) -> Image.Image:
    corners = np.array([item.bounds_in(view) for item in items])
    bounds = np.array([corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)])
    # Only the part of the picture that the machine covers is worked on.
    extent = np.maximum(bounds[1, :2] - bounds[0, :2], 1e-6)
    width, height = np.maximum(np.round(extent * min(size / extent)), 8).astype(int).tolist()
    raster = Raster(view, bounds, (width * _OVERSAMPLING, height * _OVERSAMPLING), _MARGIN)

    colours = list(dict.fromkeys(item.part.colour for item in items))
    # A tag tells a smooth region from its neighbours, and its remainder is the number of its colour.
    stride, regions = len(colours) + 1, 0
    for item in items:
        surface = item.surface
        towards = (view @ item.matrix)[:3, :3]
        facing = (surface.normals @ towards[2] > 0) | (not surface.closed)
        flats, largest, curved = surface.flats
        curved = curved[facing.take(curved)]
        tags = (regions + surface.patches.take(np.append(largest, curved))) % (TAGS // stride) * stride
        tags += colours.index(item.part.colour) + 1
        normals, corner_normals = surface.smooth_normals
        shades = _lit(towards @ normals.T, both_sides=not surface.closed)
        points, count = item.seen(raster.from_world), len(largest)
        raster.draw_flats(
            points, flats.only(facing[largest]), tags[:count], shades[corner_normals[largest, 0]]
        )
        raster.draw(
            points, surface.faces.take(curved, 0), tags[count:], shades.take(corner_normals.take(curved, 0))
        )
        regions += int(surface.patches.max()) + 1

    image = Image.new("RGB", size, "white")
    image.paste(_developed(raster, colours), ((size[0] - width) // 2, (size[1] - height) // 2))
    return image


def _lit(normals: Array, both_sides: bool) -> Array:
    """For normals of shape (3, n)."""
    if both_sides:
        normals = normals * np.where(normals[2] < 0, -1, 1)
    key, fill, shine = np.maximum(_LIGHTS @ normals, 0)
    fifth = np.square(np.square(shine)) * shine
    shades: Array = 0.30 + 0.04 * normals[1] + 0.44 * key + 0.15 * fill + 0.16 * np.square(np.square(fifth))
    return np.clip(shades, 0, 1)


def _developed(raster: Raster, colours: list[str]) -> Image.Image:
    palette = np.vstack([np.full((256, 4), 255, dtype=np.uint8), *map(_ramp, colours)])
    palette[:1] = (40, 46, 54, 255)
    ramps = np.arange(TAGS, dtype=np.int32) % (len(colours) + 1) * 256
    image = Image.new("RGBX", (raster.width // _OVERSAMPLING, raster.height // _OVERSAMPLING))
    for top in range(0, raster.height, _BAND):
        # An edge depends on the rows above and below.
        rows, own = slice(max(top - 1, 0), top + _BAND + 1), slice(min(top, 1), min(top, 1) + _BAND)
        tags, shades = raster.tags(rows), raster.shades(rows)
        edges = _edges(tags, shades, raster.depths(rows), raster.depth_scale / raster.scale)
        shades[edges] = shades[edges] * 5 // 16
        shades[(tags == 0) & ~edges] = 255
        fine = palette.view(np.uint32).ravel().take(shades[own] + ramps.take(tags[own]))
        band = Image.frombuffer("RGBX", fine.shape[::-1], fine.tobytes())
        image.paste(band.reduce(_OVERSAMPLING), (0, top // _OVERSAMPLING))
    shadows = _shadows(raster.depths(np.s_[::_OVERSAMPLING, ::_OVERSAMPLING]))
    return Image.composite(Image.new("RGB", image.size, "#10161e"), image.convert("RGB"), shadows)


def _edges(
    tags: NDArray[np.int32], shades: NDArray[np.int32], depths: NDArray[np.int32], pixel: float
) -> NDArray[np.bool_]:
    """Where one smooth region meets another, or passes in front of itself."""
    edges = np.zeros(tags.shape, dtype=bool)
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        step = np.abs(depths[here] - depths[there]) > int(14 * pixel)
        found = (tags[here] != tags[there]) | step | (np.abs(shades[here] - shades[there]) > 36)
        edges[here] |= found
        edges[there] |= found & step
    return edges


def _ramp(colour: str) -> NDArray[np.uint8]:
    shade = np.linspace(0, 1, 256)[:, None] / _TRUE_SHADE
    own = np.array([*ImageColor.getrgb(colour)[:3], 255])
    ramp = np.where(shade < 1, own * shade**0.85, own + (255 - own) * (shade - 1) * 1.1)
    return np.asarray(ramp, dtype=np.uint8)


def _shadows(depths: NDArray[np.int32]) -> Image.Image:
    """A surface is darker where it lies behind its surroundings, which shows what stands out of what."""
    solid = depths > 0
    far, near = (depths[solid].min(), depths.max()) if solid.any() else (0, 1)
    levels = np.clip((depths - far).astype(np.float32) * (255 / max(near - far, 1)), 0, 255).astype(np.uint8)
    around = Image.fromarray(levels).filter(ImageFilter.GaussianBlur(max(depths.shape) / 90))
    behind = np.asarray(around).astype(np.int16) - levels
    return Image.fromarray((np.clip(behind * 4 - 4, 0, 70) * solid).astype(np.uint8))


def _cut_away(items: list[Placed], towards: Array) -> list[Placed]:
    from manifold3d import Manifold, ManifoldError, Mesh64

    signs = np.where(towards < -1e-9, -1.0, 1.0)
    reach = float(np.abs(bounds_of(items)).max()) + 1
    corner = [*np.minimum(signs, 0) * reach, -reach]
    quarter = Manifold.cube((reach, reach, 2 * reach)).translate(corner)
    kept = []
    for item in items:
        span = item.bounds[:, :2] * signs
        low, high = span.min(axis=0), span.max(axis=0)
        if low.min() >= 0:
            continue
        if high.min() <= 0 or (is_left_whole(item.part) and not item.instance.flex):
            kept.append(item)
            continue
        mesh = item.mesh.placed(item.matrix)
        try:
            cut = (
                Manifold(Mesh64(np.array(mesh.vertices), mesh.faces.astype(np.uint64))) - quarter
            ).to_mesh64()
            rest = Mesh(np.array(cut.vert_properties[:, :3]), np.array(cut.tri_verts, dtype=np.int64))
        except ManifoldError:
            # An open mesh has no inside to show, so it only loses its facets.
            outside = (mesh.vertices[mesh.faces].mean(axis=1)[:, :2] * signs).min(axis=1) < 0
            rest = Mesh(mesh.vertices, mesh.faces[outside])
        if len(rest.faces):
            kept.append(replace(item, mesh=rest, matrix=IDENTITY))
    return kept
