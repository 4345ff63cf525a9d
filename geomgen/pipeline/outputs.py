"""A build's solids, check, drawings and reports, made side by side in memory."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from geomgen.core.background import Background, return_free_memory
from geomgen.core.design import Design
from geomgen.core.errors import DesignError
from geomgen.core.findings import Findings, Pair
from geomgen.core.kernel import needs_kernel
from geomgen.core.mesh import Mesh
from geomgen.core.progress import Progress, silent
from geomgen.core.sheet import Sheet
from geomgen.core.workers import can_spawn_builder, spawned
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline.folder import Content, needs_scratch_room
from geomgen.pipeline.jobs import calculate, model_of
from geomgen.pipeline.typesetter import Typesetter

if TYPE_CHECKING:
    from geomgen.core.model import Model
    from geomgen.fixing.result import Fix
    from geomgen.report.files import Views

Files = dict[str, bytes]

# The bytes that the solids of a large machine take, by estimate.
_LARGE_SOLIDS = 35e6


class _Share(NamedTuple):
    """What a spawned process makes of a build."""

    checked: tuple[Findings, Files]
    step: Files


@needs_kernel()
@needs_scratch_room()
def made_files(
    sheet: Sheet, groups: set[str], at: float, progress: Progress, protocol: str, may_spawn: bool = False
) -> tuple[dict[str, Content], Findings | None, "tuple[Fix, ...]"]:
    files: dict[str, Content] = {}
    model = findings = views = shared = None
    with ExitStack() as running:
        # The fixes and most of the report need no kernel, so they are made while it loads.
        fixing = None if sheet.ok else running.enter_context(Background(lambda _: _fixes(sheet)))
        report = running.enter_context(Typesetter(sheet)) if "report" in groups else None
        step = sheets = share = None
        if KINDS[sheet.design.kind].has("model"):
            if may_spawn and can_spawn_builder():
                job = sheet.design, at, protocol if "step" in groups else None
                share = running.enter_context(spawned(_share, job))
            progress("Making the solids", 0.05)
            # Even for a layout of meshes, since each worker would otherwise load it for itself.
            import_module("cadquery")
            model = made = model_of(sheet)
            if not model.instances:
                raise DesignError(
                    *model.undecided, "Nothing is left to build. Mend the files, or check them alone."
                )
            clearance = sheet.design._clearance()
            checking = running.enter_context(Background(lambda report: _checked(made, clearance, report)))
            # Each process takes memory, so this one makes all the files of a large machine while the check runs.
            large = _is_large(model)
            if "step" in groups:
                # Nothing waits for STEP, so it takes what time the others leave.
                step = running.enter_context(
                    Background(lambda _: _step_files(made, at, protocol), urgent=False, alone=large)
                )
                if large and checking.forked:
                    progress("Writing STEP", 0.2)
                    step.result()
                    return_free_memory()
            progress("Meshing and drawing", 0.3)
            if "drawings" in groups:
                _prepare_drawings(model, at)
                sheets = running.enter_context(Background(lambda _: _part_sheets(made), alone=large))
            if "mesh" in groups:
                files |= _mesh_files(model, at)
            drawings, views = _drawn_files(model, groups, at)
            files |= drawings
            if share or large:
                progress("Checking and drawing", 0.45)
                # This process does its own part first, so that it does not stand idle.
                for own_work in (sheets, fixing):
                    if own_work:
                        own_work.result()
                return_free_memory()
                if report and share:
                    report.rehearse()
            shared = share and share()
            findings, overlaps = (
                shared.checked
                if shared
                else checking.result(lambda stage, part: progress(stage, 0.45 + 0.4 * part))
            )
            files |= overlaps
            if groups & {"drawings", "report"}:
                findings = _with_assembly_warnings(findings, model)
        if fixing:
            progress("Searching for fixes", 0.85)
        fixes = fixing.result() if fixing else ()
        if report:
            progress("Writing the report", 0.85)
            files |= _report_files(sheet, report, model, findings, views, at, fixes)
        if model and sheets:
            progress("Drawing the parts", 0.92)
            files |= _bound(model.name, drawings["drawing.svg"], *sheets.result())
        if step:
            progress("Writing STEP", 0.95)
            files |= shared.step if shared else step.result()
    return files, findings, fixes


def _is_large(model: "Model") -> bool:
    from geomgen.solids.reuse import shape_bytes

    shapes = (part.shape for part in model.parts if not isinstance(part.shape, Mesh))
    return sum(map(shape_bytes, shapes)) > _LARGE_SOLIDS


def _share(job: tuple[Design, float, str | None]) -> _Share | None:
    """Solids cannot be sent to a spawned process, so it makes its own, while the caller loads the kernel too."""
    design, at, protocol = job
    # The caller then does the work itself, and meets the same error.
    with suppress(Exception):
        model = model_of(calculate(design))
        checked = _checked(model, design._clearance(), silent)
        return _Share(checked, _step_files(model, at, protocol) if protocol else {})
    return None


def _fixes(sheet: Sheet) -> "tuple[Fix, ...]":
    from geomgen.fixing.search import find_fixes

    return find_fixes(sheet.design, with_reasons=False).fixes


def _with_assembly_warnings(findings: Findings, model: "Model") -> Findings:
    from geomgen.export.fitting_notes import assembly_warnings

    return replace(findings, warnings=(*findings.warnings, *assembly_warnings(model)))


def _step_files(model: "Model", at: float, protocol: str) -> Files:
    from geomgen.export.groups import step_files

    return step_files(model, at, protocol)


def _prepare_drawings(model: "Model", at: float) -> None:
    """The assembly drawing and the part sheets both need the meshes and the masses. These are kept once made."""
    from geomgen.export.parts_list import parts_list
    from geomgen.export.scene import scene

    import_module("ezdxf")
    scene(model, at)
    parts_list(model)


def _part_sheets(model: "Model") -> tuple[Files, list[tuple[str, str]]]:
    from geomgen.export.groups import part_sheets

    return part_sheets(model)


def _bound(title: str, assembly: bytes, files: Files, sheets: list[tuple[str, str]]) -> Files:
    """Not in a worker, since Typst hangs in the fork of a process that has used it."""
    from geomgen.export.typesetting import drawings_pdf

    return files | {"drawings.pdf": drawings_pdf(title, [("Assembly", assembly.decode()), *sheets])}


def _mesh_files(model: "Model", at: float) -> Mapping[str, Content]:
    from geomgen.export.groups import mesh_files

    return mesh_files(model, at)


def _drawn_files(model: "Model", groups: set[str], at: float) -> tuple[Files, "Views | None"]:
    """All else that is made from the export meshes and needs no findings."""
    from geomgen.export import groups as export

    drawings = (
        export.drawing_files(model, at, "drawings" in groups) if groups & {"drawings", "report"} else {}
    )
    files = drawings if "drawings" in groups else {}
    if "report" not in groups:
        return files, None
    from geomgen.report.files import views_of

    return files | export.parts_list_files(model), views_of(model, at, drawings["drawing.svg"].decode())


def _report_files(
    sheet: Sheet,
    typesetter: Typesetter,
    model: "Model | None",
    findings: Findings | None,
    views: "Views | None",
    at: float,
    fixes: "tuple[Fix, ...]",
) -> Files:
    from geomgen.report.files import html_bytes, report_document

    document = report_document(sheet, typesetter.figures, model, findings, views, fixes)
    if model is None:
        return {"report.pdf": typesetter.pdf(document), "report.html": html_bytes(document, None, None, at)}
    with Background(lambda _: html_bytes(document, model, findings, at)) as page:
        return {"report.pdf": typesetter.pdf(document), "report.html": page.result()}


def _checked(model: "Model", clearance: float, progress: Progress) -> tuple[Findings, Files]:
    from geomgen.export.groups import overlap_files
    from geomgen.interference import check_model

    regions: dict[Pair, Mesh] = {}
    findings = check_model(model, clearance=clearance, progress=progress, overlaps=regions)
    return findings, overlap_files({f"{pair.a} in {pair.b}": mesh for pair, mesh in regions.items()})
