"""Whether a running contact that carries load stays closed.

Most such contacts lie in a plane, so a section is tried first. Where it shows none, the meshes decide.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geomgen.core.mates import Engagement
from geomgen.core.transforms import Array, Matrix, apply, box_corners, inverses
from geomgen.interference.mates.assembly import Assembly
from geomgen.interference.mates.outline import Outline
from geomgen.interference.spatial.gaps import Gap, signed_gap

# Poses in one turn of the input, and again in the whole cycle. What bends must be meshed anew for each.
_POSES, _BENDING_POSES = 24, 4

# The gap of an open contact is measured to so many of the nearest instances.
_MEASURED = 8


class Opening(NamedTuple):
    """Wheels that have lost their partners, and how."""

    wheels: list[str]
    fault: str


class Running:
    def __init__(self, assembly: Assembly, engagement: Engagement) -> None:
        self._assembly, self._engagement = assembly, engagement
        self._reach = engagement.play + assembly.tolerance
        bends = any(assembly.instances[name].flex for name in engagement.first | engagement.second)
        self._angles = assembly.angles(_BENDING_POSES if bends else _POSES)
        self._boxes: dict[tuple[object, ...], Array] = {}
        self._heights: dict[object, list[float]] = {}
        self._sections: dict[tuple[object, ...], Outline] = {}
        self._known: dict[tuple[object, ...], bool] = {}
        self._interlocks: dict[object, bool] = {}

    def outcome(self) -> tuple[list[Opening], list[tuple[str, str]]]:
        """What is open, and each other wheel with each instance that is closed on it at angle 0."""
        engagement = self._engagement

        def judge() -> tuple[list[Opening], list[tuple[str, str]]]:
            openings = list(self._openings())
            closed = sorted(engagement.first.difference(*(each.wheels for each in openings)))
            return openings, [(wheel, other) for wheel in closed for other in self._pairs_at_rest(wheel)]

        return self._assembly.judged(judge, engagement.first | engagement.second, self._angles, engagement)

    def _openings(self) -> Iterator[Opening]:
        """At every pose, each wheel must be closed on some partner; of wheels that work in turn, any one."""
        wheels = sorted(self._engagement.first)
        for group in [wheels] if self._engagement.in_turn else [[wheel] for wheel in wheels]:
            if group and (fault := self._fault(group)):
                yield Opening(group, fault)

    def _fault(self, wheels: list[str]) -> str:
        for angle, *partners in zip(
            self._angles, *(self._partners(w, self._angles) for w in wheels), strict=True
        ):
            near, far = (
                [(wheel, other) for wheel, own in zip(wheels, partners, strict=True) for other in own[side]]
                for side in (0, 1)
            )
            # The meshes are slow, so every section is tried before them.
            if not any(self._closed(*pair, angle, thorough) for thorough in (False, True) for pair in near):
                gap = np.inf
                for pair in near + far:
                    gap = min(gap, self._gap(*pair, angle, gap).size)
                return f"they are {gap:.2f} mm apart at {angle:.1f}°, where {self._engagement.play:.3g} mm is allowed"
        if any(self._interlocks.get(self._assembly.owner(wheel)) is False for wheel in wheels):
            return "they touch, but no teeth reach in between each other"
        return ""

    def _pairs_at_rest(self, wheel: str) -> list[str]:
        """The instances that are closed on a wheel at angle 0. If a section shows some, no others are sought."""
        near, _ = next(self._partners(wheel, [0.0]))
        seen = [other for other in near if self._closed(wheel, other, 0.0, False)]
        return seen or [other for other in near if self._closed(wheel, other, 0.0, True)]

    def _partners(self, wheel: str, angles: list[float]) -> Iterator[tuple[list[str], list[str]]]:
        """For each pose, those that may be within reach, the likeliest first, and the nearest of the others."""
        assembly, others = self._assembly, sorted(self._engagement.second - {wheel})
        relative = inverses(assembly.places([wheel], angles)) @ assembly.places(others, angles)
        corners = np.array([self._corners(name, angles) for name in others])
        placed = corners[:, None] @ relative[..., :3, :3].swapaxes(2, 3) + relative[..., None, :3, 3]
        low, high = self._corners(wheel, angles)[[0, -1]]
        apart = np.linalg.norm(
            np.maximum(placed.min(axis=2) - high, low - placed.max(axis=2)).clip(0), axis=2
        )
        centres = np.linalg.norm(placed.mean(axis=2) - (low + high) / 2, axis=2)
        orders, counts = np.lexsort((centres.T, apart.T)), (apart <= self._reach).sum(axis=0).tolist()
        for order, count in zip(np.array(others, dtype=object)[orders].tolist(), counts, strict=True):
            yield order[:count], order[count:_MEASURED]

    def _corners(self, name: str, angles: list[float]) -> Array:
        """Of the box that holds an instance at all of the angles, from the least to the greatest."""
        if (key := (self._assembly.owner(name), *angles)) not in self._boxes:
            shapes = angles if self._assembly.instances[name].flex else [0.0]
            boxes = np.array([self._assembly.surface(name, angle).bounds for angle in shapes])
            self._boxes[key] = box_corners(np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)]))
        return self._boxes[key]

    def _closed(self, wheel: str, other: str, angle: float, thorough: bool) -> bool:
        relative = self._relative(wheel, other, angle)
        key = (
            self._shape(wheel, angle),
            self._shape(other, angle),
            (relative.round(4) + 0.0).tobytes(),
            thorough,
        )
        if key not in self._known:
            self._known[key] = self._closed_anew(wheel, other, angle, relative, thorough)
        return self._known[key]

    def _closed_anew(self, wheel: str, other: str, angle: float, relative: Matrix, thorough: bool) -> bool:
        assembly = self._assembly
        if (pair := (assembly.owner(wheel), assembly.owner(other))) not in self._heights:
            ours, theirs = assembly.surface(wheel).bounds, apply(relative, assembly.surface(other).bounds)
            middle = (max(ours[0, 2], theirs[:, 2].min()) + min(ours[1, 2], theirs[:, 2].max())) / 2
            self._heights[pair] = [float(middle)]
        heights = self._heights[pair]
        if not thorough:
            return any(self._closed_in_section(wheel, other, angle, relative, height) for height in heights)
        gap = self._gap(wheel, other, angle, self._reach)
        if gap.point is None or gap.size > self._reach:
            return False
        if self._closed_in_section(wheel, other, angle, relative, float(gap.point[2])):
            heights.insert(0, float(gap.point[2]))
        return True

    def _closed_in_section(
        self, wheel: str, other: str, angle: float, relative: Matrix, height: float
    ) -> bool:
        ours = self._section(wheel, angle, np.array([0.0, 0.0, 1.0, -height]))
        theirs = self._section(other, angle, relative[2] - (0, 0, 0, height))
        if not ours.is_reached_by(theirs, relative):
            return False
        instance = self._assembly.instances[wheel]
        # A flexspline also bears on another one with its smooth wall, away from its teeth.
        toothed = any(
            each.kind == "teeth" and (not instance.flex or each.span[0] <= height <= each.span[1])
            for each in instance.part.features
        )
        if toothed and not self._interlocks.get(owner := self._assembly.owner(wheel)):
            self._interlocks[owner] = ours.depth_of_mesh(theirs, relative) > 2 * self._assembly.tolerance
        return True

    def _section(self, name: str, angle: float, plane: Array) -> Outline:
        key = self._shape(name, angle), *plane.round(5).tolist()
        if key not in self._sections:
            self._sections[key] = Outline(self._assembly.surface(name, angle).mesh, plane, self._reach)
        return self._sections[key]

    def _gap(self, wheel: str, other: str, angle: float, limit: float) -> Gap:
        first, second = (self._assembly.surface_to_search(name, angle) for name in (wheel, other))
        limit = min(limit + self._assembly.tolerance, 1e6)
        return signed_gap(first, second, self._relative(wheel, other, angle), limit, limit, apart=True)

    def _relative(self, wheel: str, other: str, angle: float) -> Matrix:
        return self._assembly.relative(wheel, other, angle)

    def _shape(self, name: str, angle: float) -> tuple[object, float]:
        return self._assembly.owner(name), angle if self._assembly.instances[name].flex else 0.0
