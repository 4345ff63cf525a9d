"""Which instances a declared mate joins, pair by pair, at input angle 0.

An instance that lies in nothing is paired with what is nearest, so that the check can say how far away that is.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.flat_faces import Spot, bearing_spot, facing, flats
from geomgen.core.mates import FITTING, Mate, Site
from geomgen.core.mesh import Mesh
from geomgen.core.model import Instance, Part
from geomgen.core.reuse import kept, key_of
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.core.transforms import Array, Matrix, apply, box_corners, inverse

if TYPE_CHECKING:
    from cadquery import Shape

# Stands for the face of an abutment whose solids have none that look at each other.
NO_FACE = Feature("no face", "face")

# The memory that a plane of faces takes, with its outline.
_FLAT_BYTES = 30_000

_FEW = 2

# About so many pairs of members are compared at once, which bounds the memory.
_MOST_PAIRS = 20_000

_Faces = tuple[Feature, Feature, Spot]


class Placed(NamedTuple):
    instance: Instance
    matrix: Matrix


def fitted(
    first: Sequence[Placed],
    first_name: str,
    second: Sequence[Placed],
    second_name: str,
    play: float,
    secured: str,
) -> Iterator[Mate]:
    """Each member of the feature of each of `second`, with every member in `first` that it lies in."""
    sites, centres, axes, halves, widths = _members(first, first_name)
    owners = np.array([site.instance for site in sites])
    count = max(_MOST_PAIRS // len(sites), 1)
    for batch in (second[start : start + count] for start in range(0, len(second), count)):
        own, own_centres, own_axes, own_halves, own_widths = _members(batch, second_name)
        offsets = own_centres[:, None] - centres
        along = np.einsum("ijk,jk->ij", offsets, axes)
        across = np.linalg.norm(offsets - along[..., None] * axes, axis=-1)
        apart = np.abs(along) - own_halves[:, None] - halves
        across[np.array([[site.instance] for site in own]) == owners] = np.inf
        inside = (across < np.maximum(own_widths[:, None], widths) / 2) & (apart < -CHECK_TOLERANCE)
        inside &= np.abs(own_axes @ axes.T) > 0.9
        starts = [row for row, site in enumerate(own) if site.member == 0]
        for start, end in pairwise([*starts, len(own)]):
            pairs = np.flatnonzero(inside[start:end]).tolist()
            for pair in pairs or [int(np.hypot(across[start:end], apart[start:end].clip(0)).argmin())]:
                a, b = sites[pair % len(sites)], own[start + pair // len(sites)]
                yield Mate(
                    *((a, b) if (a.feature.kind, b.feature.kind) in FITTING else (b, a)), play, secured
                )


def _members(selection: Sequence[Placed], name: str) -> tuple[list[Site], Array, Array, Array, Array]:
    """Each with its centre, its axis, half its length and its width."""
    sites, tables = [], []
    for part, group in groupby(selection, lambda placed: placed.instance.part):
        feature, alike = part.feature(name), list(group)
        assert feature.size, f"the {name} of {part.name} has no size"
        flanks = feature.radial if feature.kind in ("key", "keyway") else (0.0, 0.0)
        centre = sum(flanks) / 2, 0.0, sum(feature.span) / 2, 1.0
        half, width = (
            (feature.span[1] - feature.span[0]) / 2,
            max(feature.size.nominal, abs(flanks[1] - flanks[0])),
        )
        sites += [Site(each.instance.name, feature, i) for each in alike for i in range(len(feature.frames))]
        frames = (np.array([[each.matrix] for each in alike]) @ np.array(feature.frames)).reshape(-1, 4, 4)[
            :, :3
        ]
        tables.append(np.hstack([frames @ centre, frames[..., 2], np.full((len(frames), 2), (half, width))]))
    table = np.concatenate(tables)
    return sites, table[:, :3], table[:, 3:6], table[:, 6], table[:, 7]


class _Solid:
    """Its flat faces, and the corners of its box."""

    def __init__(self, shape: "Shape") -> None:
        self._shape, self.flats = shape, flats(shape)

    @cached_property
    def corners(self) -> Array:
        box = self._shape.BoundingBox()
        return box_corners(np.array([[box.xmin, box.ymin, box.zmin], [box.xmax, box.ymax, box.zmax]]))


class Abutments:
    """Finds the flat faces that bear on each other. It reads each solid once, and compares like pairs once."""

    def __init__(self) -> None:
        self._solids: dict[Part | Instance, _Solid] = {}
        self._closed: dict[tuple[object, ...], list[_Faces]] = {}

    def mates(
        self, first: Sequence[Placed], second: Sequence[Placed], play: float, secured: str
    ) -> Iterator[Mate]:
        boxes = cache(lambda: np.array([self._box(placed) for placed in first]))
        numbers = {placed.instance: [number] for number, placed in enumerate(first)}

        def near(b: Placed) -> list[Placed]:
            """Those whose boxes are within the play, or else the nearest."""
            low, high = self._box(b)
            gaps = np.linalg.norm(np.maximum(boxes()[:, 0] - high, low - boxes()[:, 1]).clip(0), axis=1)
            gaps[numbers.get(b.instance, [])] = np.inf
            within = np.flatnonzero(gaps <= play + CHECK_TOLERANCE).tolist()
            return [first[i] for i in within or [int(gaps.argmin())]]

        for b in second:
            # The box of a gear takes longer to find than a few instances take to try.
            tried = [a for a in (first if len(first) <= _FEW else near(b)) if a.instance is not b.instance]
            found = [(a, faces) for a in tried for faces in self._bearing(a, b, play)]
            for a, (x, y, spot) in found or [self._nearest(near(b), b)]:
                yield Mate(Site(a.instance.name, x), Site(b.instance.name, y), play, secured, spot)

    def _bearing(self, a: Placed, b: Placed, play: float) -> list[_Faces]:
        relative = inverse(a.matrix) @ b.matrix
        key = _owner(a.instance), _owner(b.instance), play, (relative.round(4) + 0.0).tobytes()
        if key not in self._closed:
            self._closed[key] = [
                (x.feature, y.feature, spot)
                for gap, x, y in facing(self._solid(a).flats, self._solid(b).flats, relative)
                if gap <= play + CHECK_TOLERANCE and (spot := bearing_spot(x, y, relative))
            ]
        return self._closed[key]

    def _nearest(self, candidates: Sequence[Placed], b: Placed) -> tuple[Placed, _Faces]:
        least, best = np.inf, (candidates[0], (NO_FACE, NO_FACE, (0.0, 0.0)))
        for a in candidates:
            relative = inverse(a.matrix) @ b.matrix
            for gap, x, y in facing(self._solid(a).flats, self._solid(b).flats, relative):
                if gap < least and (spot := bearing_spot(x, y, relative)):
                    least, best = gap, (a, (x.feature, y.feature, spot))
        return best

    def _solid(self, placed: Placed) -> _Solid:
        instance = placed.instance
        if (owner := _owner(instance)) not in self._solids:
            # The name only gives each of two parts of one shape features of its own.
            key = key_of(
                "flats", instance.flex.solid_at if instance.flex else instance.part.shape, owner.name
            )
            self._solids[owner] = kept(
                key, lambda: _Solid(solid_of(instance)), lambda solid: _FLAT_BYTES * len(solid.flats)
            )
        return self._solids[owner]

    def _box(self, placed: Placed) -> Array:
        corners = apply(placed.matrix, self._solid(placed).corners)
        return np.array([corners.min(axis=0), corners.max(axis=0)])


def solid_of(instance: Instance) -> "Shape":
    """The instance's solid, with the faces that others bear on as they are at input angle 0."""
    flex = instance.flex
    shape = flex.solid_at(0.0) if flex and not flex.abuts_unbent else instance.part.shape
    assert not isinstance(shape, Mesh), f"{instance.name} is a mesh, which has no faces to mate"
    return shape


def _owner(instance: Instance) -> Part | Instance:
    return instance if instance.flex else instance.part
