"""One mechanism as the check of its mates sees it: where its instances are, and their meshes."""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np

from geomgen.core.mesh import Mesh
from geomgen.core.model import Model
from geomgen.core.reuse import Key, current_store, kept, key_of
from geomgen.core.tolerances import MESH_SHARE
from geomgen.core.transforms import Array, inverses
from geomgen.interference.pieces import Pieces
from geomgen.interference.spatial.surface import Surface

Found = TypeVar("Found")

# The memory that is reckoned for what is found about each instance.
_FINDING_BYTES = 200

_MANY_FACES = 150_000

_GOLDEN = (math.sqrt(5) - 1) / 2


class Assembly:
    """With a `held` angle, that is its only pose beside angle 0, at which the mates were paired."""

    def __init__(self, model: Model, pieces: Pieces, held: float | None = None) -> None:
        self.model, self.tolerance, self._pieces, self._held = model, pieces.tolerance, pieces, held
        self.instances = {instance.name: instance for instance in model.instances}
        self._rows = {name: row for row, name in enumerate(self.instances)}
        self._placements = cache(lambda angle: np.array(model.placements(angle)))
        self._inverses = cache(lambda angle: inverses(self._placements(angle)))
        self._paths = cache(lambda *angles: np.stack([*map(self._placements, angles)], axis=1))
        self._keys: dict[object, Key | None] = {}
        self._bent = lru_cache(32)(self._bend)

    def angles(self, count: int) -> list[float]:
        """Angle 0, and so many more through one turn of the input and again through a longer cycle.

        Each lies somewhere else within its step, so that they do not keep time with any teeth.
        """
        if not (motion := self.model.motion):
            return [0.0]
        if self._held is not None:
            return [0.0, self._held]
        fractions = [(step + (step + 1) * _GOLDEN % 1) / count for step in range(count)]
        spans = sorted({min(360.0, motion.cycle), motion.cycle})
        return [0.0, *(span * fraction for span in spans for fraction in fractions)]

    def places(self, names: list[str], angles: list[float]) -> Array:
        """Shape (names, angles, 4, 4)."""
        paths: Array = self._paths(*angles)[[self._rows[name] for name in names]]
        return paths

    def place(self, name: str, angle: float = 0.0) -> Array:
        matrix: Array = self._placements(angle)[self._rows[name]]
        return matrix

    def relative(self, first: str, second: str, angle: float = 0.0) -> Array:
        """The second in the first's coordinates."""
        matrix: Array = self._inverses(angle)[self._rows[first]] @ self.place(second, angle)
        return matrix

    def surface(self, name: str, angle: float = 0.0) -> Surface:
        instance = self.instances[name]
        return self._bent(name, angle) if instance.flex else self._pieces.of(instance.part).surface

    def surface_to_search(self, name: str, angle: float) -> Surface:
        """As `surface`, but the tree of a large part that bends is not kept, since it serves one angle alone."""
        surface = self.surface(name, angle)
        large = self.instances[name].flex and len(surface.mesh.faces) > _MANY_FACES
        return Surface(surface.mesh, surface.tolerance) if large else surface

    def owner(self, name: str) -> object:
        """What like instances have in common: their part, unless they bend."""
        instance = self.instances[name]
        return instance if instance.flex else instance.part

    def judged(
        self, judge: Callable[[], Found], names: Iterable[str], angles: list[float], *about: object
    ) -> Found:
        """What `judge` finds, or has found before for the same parts in the same places.

        It may read only these instances at these angles, and what it is `about`.
        """
        if current_store() is None:
            return judge()
        names = sorted(set(names))
        parts = [self._key_of_part(name) for name in names]
        sources = self.tolerance, names, parts, angles, self.places(names, angles), about
        key = key_of("mates", *sources) if all(parts) else None
        return kept(key, judge, lambda _: _FINDING_BYTES * len(names))

    def _key_of_part(self, name: str) -> Key | None:
        if (owner := self.owner(name)) not in self._keys:
            part, flex = self.instances[name].part, self.instances[name].flex
            shape = (flex.mesh_at, flex.stepped_at) if flex else part.shape
            self._keys[owner] = key_of("part", shape, part.name, part.features, part.designation)
        return self._keys[owner]

    def _bend(self, name: str, angle: float) -> Surface:
        flex = self.instances[name].flex
        assert flex
        mesh: Mesh = flex.checked_at(angle, MESH_SHARE * self.tolerance)
        return Surface(mesh, self.tolerance, self._bent(name, 0.0) if angle else None)
