"""Meshing on a second core, which begins while the model is still being put together."""

from collections.abc import Iterable
from contextlib import ExitStack, suppress
from typing import NamedTuple, Self

from cadquery import Shape

from geomgen.core.mesh import Mesh
from geomgen.core.model import Instance
from geomgen.core.reuse import Key, Store
from geomgen.core.sharing import SharedJobs
from geomgen.core.tolerances import CHECK_TOLERANCE, MESH_SHARE
from geomgen.editor.worker.views import SCENE_TOLERANCE
from geomgen.solids.meshing import UnmeshableFace, mesh_bytes, mesh_key, mesh_solid
from geomgen.solids.reuse import shape_bytes

FINE_TOLERANCE = MESH_SHARE * CHECK_TOLERANCE


class _Job(NamedTuple):
    shape: Shape
    tolerance: float
    key: Key


class MeshesAhead:
    """Puts the meshes of the scene and of the check in the store, where `part_mesh` finds them."""

    def __init__(self, store: Store) -> None:
        self._store, self._contexts = store, ExitStack()
        self._waiting: dict[int, _Job] = {}
        self._shared: SharedJobs[_Job, Mesh] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._contexts:
            # The next change is likely to need what a cancelled one has finished.
            for number in list(self._waiting):
                if self._shared and self._shared.is_ready(number):
                    self._keep(self._shared, number)

    def begin(self, instances: Iterable[Instance]) -> None:
        """Only the first call counts."""
        if self._shared:
            return
        parts = dict.fromkeys(each.part for each in instances if not each.flex)
        jobs: dict[Key, _Job] = {}
        # The helper works from the end: first for the scene, and the largest part first.
        for tolerance in (FINE_TOLERANCE, SCENE_TOLERANCE):
            # The check meshes a user's parts itself, and only where they are near something.
            shapes = (each.shape for each in parts if each.material or tolerance == SCENE_TOLERANCE)
            new = [
                _Job(shape, tolerance, key)
                for shape in shapes
                if isinstance(shape, Shape) and (key := mesh_key(shape, tolerance)) and key not in self._store
            ]
            jobs |= {job.key: job for job in sorted(new, key=lambda job: shape_bytes(job.shape))}
        self._waiting = dict(enumerate(jobs.values()))
        shared = SharedJobs(lambda job: mesh_solid(job.shape, job.tolerance), [*jobs.values()], busy=True)
        self._shared = self._contexts.enter_context(shared)

    def collect(self, tolerance: float) -> None:
        """Join in the work until the meshes of one tolerance are there."""
        for number, job in list(self._waiting.items()):
            if self._shared and job.tolerance == tolerance:
                self._keep(self._shared, number)

    def _keep(self, shared: SharedJobs[_Job, Mesh], number: int) -> None:
        key = self._waiting.pop(number).key
        # Whoever asks for a part that will not mesh meets the error again, and knows what it means there.
        with suppress(UnmeshableFace):
            self._store.put(key, mesh := shared.result(number), mesh_bytes(mesh))
