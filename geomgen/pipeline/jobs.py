"""The jobs that write no files: load, calculate, assemble and check."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geomgen.core.design import Design, reading_warnings
from geomgen.core.errors import DesignError
from geomgen.core.findings import Findings
from geomgen.core.kernel import needs_kernel
from geomgen.core.keys import Keyed, key
from geomgen.core.progress import Progress, silent
from geomgen.core.sheet import Sheet
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.mechanisms.registry import KINDS
from geomgen.reading.wrong_files import has_design_name

if TYPE_CHECKING:
    from cadquery import Assembly

    from geomgen.core.model import Model

FilePath = str | PathLike[str]


class Options(Keyed):
    """What `check` and `build` take besides a design. They are read like design keys."""

    at: float | None = key("Angle of the input shaft", "°", default=None, at_least=-1e7, at_most=1e7)
    clearance: float | None = key("Least gap between parts", "mm", default=None, at_least=0)
    tolerance: float = key(
        "Tolerance of the check", "mm", default=CHECK_TOLERANCE, at_least=0.001, at_most=10
    )


def load(path: FilePath, /, **overrides: Any) -> Design:
    """Read a design file, or the design inside a `results.json`. Keyword arguments override its keys."""
    from geomgen.mechanisms.loading import read_design

    return read_design(Path(path), overrides)


def calculate(design: Design | FilePath) -> Sheet:
    """The calculation sheet. It never loads the CAD kernel."""
    design = as_design(design)
    sheet, doubts = KINDS[design.kind].calculate(design), reading_warnings(design)
    return replace(sheet, warnings=(*doubts, *sheet.warnings)) if doubts else sheet


def assemble(design: Design | FilePath, *, at: float = 0.0) -> "Assembly":
    """The machine as a CadQuery assembly, with its input shaft at `at` degrees."""
    angle = Options(at=at).at or 0.0
    with needs_kernel():
        model = model_of(calculate(design))
        from geomgen.export.assembly import cadquery_assembly

        return cadquery_assembly(model, angle)


def check(
    *sources: Design | FilePath,
    clearance: float | None = None,
    tolerance: float = CHECK_TOLERANCE,
    at: float | None = None,
) -> Findings:
    """Interference through the whole cycle, or at one angle: of a design, or of design and CAD files together."""
    return findings_of(design_to_check(sources), Options(at=at, clearance=clearance, tolerance=tolerance))


def as_design(source: Design | FilePath) -> Design:
    if isinstance(source, Design):
        return source
    if not isinstance(source, str | PathLike):
        raise DesignError(
            f"A {type(source).__name__} is not a design. Give a design or a design file's path."
        )
    return load(source)


def is_design_file(path: FilePath) -> bool:
    return has_design_name(Path(path))


def design_to_check(sources: tuple[Design | FilePath, ...]) -> Design:
    """One design, or a layout that leaves each file where its own coordinates put it."""
    paths = [Path(source) for source in sources if isinstance(source, str | PathLike)]
    if len(sources) == 1 and (not paths or is_design_file(paths[0])):
        return as_design(sources[0])
    if not sources or len(paths) < len(sources):
        raise DesignError("Give one design, or the paths of design files and CAD files.")
    from geomgen.reading.cad_paths import check_cad_path

    for path in paths:
        if not is_design_file(path):
            check_cad_path(path)
    keys: dict[str, Any] = {
        "name": ", ".join(path.name for path in paths),
        "place": [{"design" if is_design_file(path) else "file": str(path)} for path in paths],
    }
    return KINDS["layout"].design_class(**keys)


def model_of(sheet: Sheet) -> "Model":
    return KINDS[sheet.design.kind].build_model(sheet)


def refuse_endless(design: Design) -> None:
    """Raise, before any solid is made, if the motion of a design or of one that it places is too long to check."""
    from geomgen.mechanisms.layout.design import Layout

    if not isinstance(design, Layout):
        return KINDS[design.kind].refuse_endless(design)
    for name, (_, place, _) in zip(design._item_names(), design._leaves(), strict=True):
        try:
            if place.design:
                refuse_endless(place.design)
        except DesignError as error:
            raise DesignError(f"{name}: {error}") from None


@needs_kernel()
def findings_of(design: Design, options: Options, progress: Progress = silent) -> Findings:
    sheet = calculate(design)
    if options.at is None:
        refuse_endless(design)
    progress("Making the solids", 0.0)
    model = model_of(sheet)
    from geomgen.interference import check_model

    clearance = design._clearance() if options.clearance is None else options.clearance
    return check_model(
        model, tolerance=options.tolerance, clearance=clearance, at=options.at, progress=progress
    )
