"""The rings that a piece sweeps when it turns about a fixed axis."""

from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from geomgen.core.mesh import Mesh
from geomgen.core.tolerances import MESH_SHARE
from geomgen.core.transforms import Array, coordinates
from geomgen.interference.pieces import Direction, Piece, Stack, direction
from geomgen.interference.planar.layers import Prism, merged
from geomgen.interference.planar.regions import Region
from geomgen.interference.spatial.surface import mesh_of


class SweptRings(Piece):
    """`stack` is the piece's, along the axis through the `pivot`. Seen along that axis, the rings need no mesh."""

    def __init__(self, stack: Stack, pivot: Array, tolerance: float) -> None:
        super().__init__(lambda: self._revolved(MESH_SHARE * tolerance), tolerance, self._revolved)
        self._frame, self.own_axis = stack.frame, direction(stack.frame[2])
        x, y, _ = stack.frame @ pivot
        self._centre = complex(x, y)
        radii = np.hstack([prism.region.radii(np.array([self._centre])) for prism in stack.prisms]).clip(0)
        spans = np.array(
            [
                (*span, *each)
                for prism, each in zip(stack.prisms, radii.T, strict=True)
                for span in prism.spans
            ]
        )
        # The bottom, top, inner radius and outer radius of each ring. No two of them overlap.
        self._rings = np.array(
            [
                (bottom, top, inner, outer)
                for bottom, top in pairwise(np.unique(spans[:, :2]))
                for inner, outer in merged(*spans[(spans[:, 0] < top) & (spans[:, 1] > bottom), 2:].T)
            ]
        )

    @cached_property
    def bounds(self) -> Array:
        across, axis = self._frame[:2], self._frame[2]
        middles = coordinates(self._centre) @ across + self._rings[:, :2, None] * axis
        reaches = self._rings[:, 3, None, None] * np.linalg.norm(across, axis=0)
        return np.array([(middles - reaches).min(axis=(0, 1)), (middles + reaches).max(axis=(0, 1))])

    def prismatic_share(self, axis: Direction) -> float:
        return 1.0 if self._is_along(np.array(axis)) else super().prismatic_share(axis)

    def _is_along(self, axis: Array) -> bool:
        return bool(np.abs(np.cross(axis, self._frame[2])).max() < 1e-8)

    def _stack(self, frame: Array) -> Stack | None:
        if not self._is_along(frame[2]):
            return super()._stack(frame)
        centre, sense = (
            coordinates(self._centre) @ self._frame[:2] @ frame[:2].T,
            round(frame[2] @ self._frame[2]),
        )
        found: dict[tuple[float, float], Prism] = {}
        for bottom, top, inner, outer in sorted(
            (*np.sort(sense * ring[:2]), *ring[2:]) for ring in self._rings
        ):
            if (inner, outer) not in found:
                circle = coordinates(
                    np.exp(2j * np.pi * np.arange(n := _sides(outer, MESH_SHARE * self.tolerance)) / n)
                )
                polygon = shapely.Polygon(
                    centre + outer * circle, [centre + inner * circle] if inner else None
                )
                found[inner, outer] = Prism(Region(polygon, self.tolerance), exact=True)
            found[inner, outer].fill(float(bottom), float(top))
        return Stack(frame, list(found.values()))

    def _revolved(self, stray: float) -> Mesh:
        boxes = [
            [(inner, bottom), (outer, bottom), (outer, top), (inner, top)]
            for bottom, top, inner, outer in self._rings
        ]
        solid = Manifold.revolve(CrossSection(boxes), _sides(self._rings[:, 3].max(), stray))
        return mesh_of(
            solid.transform(np.column_stack([self._frame.T, coordinates(self._centre) @ self._frame[:2]]))
        )


def _sides(radius: float, stray: float) -> int:
    return int(np.pi / np.arccos(max(1 - stray / radius, 0.9))) + 1
