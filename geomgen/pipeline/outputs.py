"""A build's solids, check, drawings and reports, made side by side in memory."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from geomgen.core.background import Background
from geomgen.core.errors import DesignError
from geomgen.core.findings import Findings
from geomgen.core.kernel import needs_kernel
from geomgen.core.progress import Progress
from geomgen.core.sheet import Sheet
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline.folder import Content, needs_scratch_room
from geomgen.pipeline.jobs import model_of
from geomgen.pipeline.schedules import Files, Job, planned
from geomgen.pipeline.typesetter import Typesetter

if TYPE_CHECKING:
    from geomgen.core.model import Model
    from geomgen.fixing.result import Fix
    from geomgen.report.files import Views


@needs_kernel()
@needs_scratch_room()
def made_files(
    sheet: Sheet, groups: set[str], at: float, progress: Progress, protocol: str, may_spawn: bool = False
) -> tuple[dict[str, Content], Findings | None, "tuple[Fix, ...]"]:
    files: dict[str, Content] = {}
    model = schedule = findings = views = None
    with ExitStack() as running:
        # The fixes and most of the report need no kernel, so they are made while it loads.
        fixing = None if sheet.ok else running.enter_context(Background(lambda _: _fixes(sheet)))
        report = running.enter_context(Typesetter(sheet)) if "report" in groups else None
        if KINDS[sheet.design.kind].has("model"):
            job = Job(sheet.design, at, protocol if "step" in groups else None)
            schedule_for = planned(job, running, may_spawn)
            progress("Making the solids", 0.05)
            schedule = schedule_for(model := _solids(sheet))
            schedule.begin(progress)
            progress("Meshing and drawing", 0.3)
            if "drawings" in groups:
                _prepare_drawings(model, at)
                schedule.begin_part_sheets()
            if "mesh" in groups:
                files |= _mesh_files(model, at)
            drawings, views = _drawn_files(model, groups, at)
            schedule.before_waiting(fixing, report, progress)
            findings, overlaps = schedule.checked(lambda stage, part: progress(stage, 0.45 + 0.4 * part))
            files |= drawings | overlaps
            if groups & {"drawings", "report"}:
                findings = _with_assembly_warnings(findings, model)
        if fixing:
            progress("Searching for fixes", 0.85)
        fixes = fixing.result() if fixing else ()
        if report:
            progress("Writing the report", 0.85)
            files |= _report_files(sheet, report, model, findings, views, at, fixes)
        if model and schedule and "drawings" in groups:
            progress("Drawing the parts", 0.92)
            files |= _bound(model.name, drawings["drawing.svg"], *schedule.part_sheets())
        if schedule and "step" in groups:
            progress("Writing STEP", 0.95)
            files |= schedule.step_files()
    return files, findings, fixes


def _solids(sheet: Sheet) -> "Model":
    # Even for a layout of meshes, since each worker would otherwise load it for itself.
    import_module("cadquery")
    model = model_of(sheet)
    if not model.instances:
        raise DesignError(*model.undecided, "Nothing is left to build. Mend the files, or check them alone.")
    return model


def _fixes(sheet: Sheet) -> "tuple[Fix, ...]":
    from geomgen.fixing.search import find_fixes

    return find_fixes(sheet.design, with_reasons=False).fixes


def _with_assembly_warnings(findings: Findings, model: "Model") -> Findings:
    from geomgen.export.fitting_notes import assembly_warnings

    return replace(findings, warnings=(*findings.warnings, *assembly_warnings(model)))


def _prepare_drawings(model: "Model", at: float) -> None:
    """The assembly drawing and the part sheets both need the meshes and the masses. These are kept once made."""
    from geomgen.export.parts_list import parts_list
    from geomgen.export.scene import scene

    import_module("ezdxf")
    scene(model, at)
    parts_list(model)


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
