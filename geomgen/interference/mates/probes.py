"""Whether a solid has a feature's surface: there must be material just behind it, and none just before it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geomgen.core.features import Feature
from geomgen.core.transforms import Array, Matrix, apply
from geomgen.interference.spatial.surface import Surface

Range = tuple[float, float]

_AROUND = np.exp(2j * np.pi * (np.arange(18) + 0.37) / 18)
_ALONG = np.array([0.1, 0.3, 0.52, 0.7, 0.9])

# A keyway, a slit or a cross-hole may interrupt a cylinder, for less than this many of the 18 probes in a row.
_WIDEST_BREAK = 6
_RUNS = np.arange(len(_AROUND))[:, None] - np.arange(_WIDEST_BREAK)


def filled(surface: Surface, frame: Matrix, points: ArrayLike) -> NDArray[np.bool_]:
    """Which of the points (..., 3), given in a frame, lie in the solid."""
    placed = apply(frame, points)
    windings = surface.solid.winding_number(np.ascontiguousarray(placed.reshape(-1, 3)))
    return np.array(windings, dtype=bool).reshape(placed.shape[:-1])


def has_cylinder(surface: Surface, feature: Feature, frame: Matrix, span: Range, hollow: bool) -> bool:
    """Whether it is there all round, for most of a span of heights."""
    heights = span[0] + _ALONG * (span[1] - span[0])
    inner, outer = filled(surface, frame, [_rings(half, heights) for half in _halves(surface, feature)])
    missing = ~(outer & ~inner if hollow else inner & ~outer)
    whole = ~missing[:, _RUNS].all(axis=2).any(axis=1) & (2 * missing.sum(axis=1) <= len(_AROUND))
    return bool(2 * whole.sum() > len(_ALONG))


def has_flanks(surface: Surface, feature: Feature, frame: Matrix, span: Range, radial: Range) -> bool:
    """Whether a key or a keyway has both of them, over at least a third of the area between its round ends."""
    assert feature.size
    end = min(feature.size.nominal / 2, 0.45 * (span[1] - span[0]))
    span = span[0] + end, span[1] - end
    x, side, z = np.meshgrid(
        radial[0] + _ALONG * (radial[1] - radial[0]), (-1, 1), span[0] + _ALONG * (span[1] - span[0])
    )
    inner, outer = (
        filled(surface, frame, np.stack([x, side * half, z], axis=-1)) for half in _halves(surface, feature)
    )
    present = outer & ~inner if feature.kind == "keyway" else inner & ~outer
    return bool(present.mean(axis=(1, 2)).min() >= 1 / 3)


def has_walls(surface: Surface, groove: Feature, frame: Matrix, hollow: bool) -> bool:
    """Whether a groove has one at each end. It is `hollow` when it is cut in a bore."""
    inner, outer = _halves(surface, groove)
    radius = inner - surface.tolerance if hollow else outer + surface.tolerance
    beyond = np.array(groove.span) + np.array([-2, 2]) * surface.tolerance
    return bool(filled(surface, frame, _rings(radius, beyond)).mean(axis=1).min() > 0.5)


def measured_diameter(
    surface: Surface, feature: Feature, frame: Matrix, span: Range, hollow: bool
) -> float | None:
    """The median diameter of the like surface that is nearest to the feature, if there is one on most sides."""
    assert feature.size
    radius, middle, found = feature.size.nominal / 2, np.array([sum(span) / 2]), []
    centre = apply(frame, (0, 0, middle[0]))
    for end in apply(frame, _rings(3 * radius, middle)[0]):
        hits = surface.solid.ray_cast(tuple(centre), tuple(end))
        like = [hit.position for hit in hits if (np.dot(hit.normal, end - centre) < 0) == hollow]
        radii = [float(np.linalg.norm(position - centre)) for position in like]
        found += sorted(radii, key=lambda each: abs(each - radius))[:1]
    return 2 * float(np.median(found)) if len(found) > len(_AROUND) / 2 else None


def _halves(surface: Surface, feature: Feature) -> Range:
    """Just under and just over half of the size. A solid may be drawn at its nominal size, or within its limits."""
    size = feature.size
    assert size, f"the {feature.name} has no size"
    sizes = size.nominal, size.least, size.greatest
    return min(sizes) / 2 - surface.tolerance, max(sizes) / 2 + surface.tolerance


def _rings(radius: float, heights: Array) -> Array:
    """Shape (heights, probes, 3)."""
    rings = np.empty((len(heights), len(_AROUND), 3))
    rings[..., 0], rings[..., 1], rings[..., 2] = (
        radius * _AROUND.real,
        radius * _AROUND.imag,
        heights[:, None],
    )
    return rings
