"""Which process makes a build's check, its STEP files and its part sheets, and when.

A build calls the methods of a schedule in their order here, and makes its other files in between.
"""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from geomgen.core.background import Background, return_free_memory
from geomgen.core.design import Design
from geomgen.core.findings import Findings, Pair
from geomgen.core.mesh import Mesh
from geomgen.core.progress import Progress, silent
from geomgen.core.workers import can_spawn_builder, spawned
from geomgen.pipeline.jobs import calculate, model_of
from geomgen.pipeline.typesetter import Typesetter

if TYPE_CHECKING:
    from geomgen.core.model import Model

Files = dict[str, bytes]

# The DXF of each part's sheet, and the name and the SVG of each.
PartSheets = tuple[Files, list[tuple[str, str]]]

# The bytes that the solids of a large machine take, by estimate.
_LARGE_SOLIDS = 35e6

# With more than this, writing STEP takes about as long as the check.
_SLOW_STEP = 20e6

# With more, the check is so long that the report's worker does not wait for it.
_HUGE_SOLIDS = 70e6


class Job(NamedTuple):
    """Without a `protocol`, no STEP is wanted."""

    design: Design
    at: float
    protocol: str | None


class _Share(NamedTuple):
    """What a spawned process makes of a build."""

    checked: tuple[Findings, Files]
    step: Files


class Schedule:
    """Each piece of work has a forked worker. Where there is no fork, it is done when its result is asked for."""

    _makes_files_itself = False

    def __init__(self, model: "Model", job: Job, running: ExitStack) -> None:
        self._model, self._job, self._running = model, job, running
        self._step: Background[Files] | None = None
        self._sheets: Background[PartSheets] | None = None

    def begin(self, progress: Progress) -> None:
        model, (design, at, protocol), enter = self._model, self._job, self._running.enter_context
        clearance = design._clearance()
        self._checking = enter(Background(lambda report: _checked(model, clearance, report)))
        if protocol:
            # Nothing waits for STEP, so it takes what time the others leave, unless it would then end last.
            urgent, alone = _solid_bytes(model) > _SLOW_STEP, self._makes_files_itself
            self._step = enter(Background(lambda _: _step_files(model, at, protocol), urgent, alone))

    def begin_part_sheets(self) -> None:
        work = Background(lambda _: _part_sheets(self._model), alone=self._makes_files_itself)
        self._sheets = self._running.enter_context(work)

    def before_waiting(
        self, fixing: Background[Any] | None, report: Typesetter | None, progress: Progress
    ) -> None:
        """The work that this process does sooner than stand idle while another checks. Here it has none left."""

    def checked(self, progress: Progress) -> tuple[Findings, Files]:
        return self._checking.result(progress)

    def part_sheets(self) -> PartSheets:
        assert self._sheets
        return self._sheets.result()

    def step_files(self) -> Files:
        assert self._step
        return self._step.result()


class _CheckAside(Schedule):
    """Another process checks, while this one makes the files."""

    _makes_files_itself = True

    def before_waiting(
        self, fixing: Background[Any] | None, report: Typesetter | None, progress: Progress
    ) -> None:
        progress("Checking and drawing", 0.45)
        for own_work in (self._sheets, fixing):
            if own_work:
                own_work.result()
        return_free_memory()


class _Large(_CheckAside):
    """Each process takes memory, so a large machine gets no worker for its files."""

    def begin(self, progress: Progress) -> None:
        super().begin(progress)
        if self._step and self._checking.forked:
            progress("Writing STEP", 0.2)
            self._step.result()
            return_free_memory()

    def before_waiting(
        self, fixing: Background[Any] | None, report: Typesetter | None, progress: Progress
    ) -> None:
        super().before_waiting(fixing, report, progress)
        if report and _solid_bytes(self._model) > _HUGE_SOLIDS:
            report.dismiss()


class _Spawned(_CheckAside):
    """A spawned process checks and writes STEP. If it delivers nothing, this process does that too."""

    def __init__(
        self, model: "Model", job: Job, running: ExitStack, share: Callable[[], _Share | None]
    ) -> None:
        super().__init__(model, job, running)
        self._share = share

    def before_waiting(
        self, fixing: Background[Any] | None, report: Typesetter | None, progress: Progress
    ) -> None:
        super().before_waiting(fixing, report, progress)
        if report:
            report.rehearse()

    def checked(self, progress: Progress) -> tuple[Findings, Files]:
        return share.checked if (share := self._share()) else super().checked(progress)

    def step_files(self) -> Files:
        return share.step if (share := self._share()) else super().step_files()


def planned(job: Job, running: ExitStack, may_spawn: bool) -> "Callable[[Model], Schedule]":
    """What gives the schedule once the solids are made. A spawned process must start sooner, so it starts here.

    All workers end with `running`.
    """
    if may_spawn and can_spawn_builder():
        share = running.enter_context(spawned(_share, job))
        return lambda model: _Spawned(model, job, running, share)
    return lambda model: (_Large if _solid_bytes(model) > _LARGE_SOLIDS else Schedule)(model, job, running)


def _solid_bytes(model: "Model") -> int:
    from geomgen.solids.reuse import shape_bytes

    shapes = (part.shape for part in model.parts if not isinstance(part.shape, Mesh))
    return sum(map(shape_bytes, shapes))


def _share(job: Job) -> _Share | None:
    """Solids cannot be sent to a spawned process, so it makes its own, while the caller loads the kernel too."""
    design, at, protocol = job
    # The caller then does the work itself, and meets the same error.
    with suppress(Exception):
        model = model_of(calculate(design))
        checked = _checked(model, design._clearance(), silent)
        return _Share(checked, _step_files(model, at, protocol) if protocol else {})
    return None


def _checked(model: "Model", clearance: float, progress: Progress) -> tuple[Findings, Files]:
    from geomgen.export.groups import overlap_files
    from geomgen.interference import check_model

    regions: dict[Pair, Mesh] = {}
    findings = check_model(model, clearance=clearance, progress=progress, overlaps=regions)
    return findings, overlap_files({f"{pair.a} in {pair.b}": mesh for pair, mesh in regions.items()})


def _step_files(model: "Model", at: float, protocol: str) -> Files:
    from geomgen.export.groups import step_files

    return step_files(model, at, protocol)


def _part_sheets(model: "Model") -> PartSheets:
    from geomgen.export.groups import part_sheets

    return part_sheets(model)
