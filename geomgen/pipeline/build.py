"""The main job: calculate, model, check through the motion and write the files."""

from collections.abc import Iterable
from pathlib import Path

from geomgen.core.design import Design
from geomgen.core.errors import DesignError, fault
from geomgen.core.keys import canonical
from geomgen.core.progress import Progress, silent
from geomgen.pipeline.folder import OutputFolder
from geomgen.pipeline.jobs import FilePath, Options, as_design, calculate, refuse_endless
from geomgen.pipeline.outputs import made_files
from geomgen.pipeline.results import BuildResult, results_json

GROUPS = ("step", "mesh", "drawings", "report")
# What a user may ask for in place of the group that holds it.
_GROUP_WORDS = {
    "step": "stp steps cad solids 3d",
    "mesh": "stl glb gltf meshes",
    "drawings": "pdf dxf dwg svg drawing 2d",
    "report": "pdf html bom csv reports calculation",
}
PROTOCOLS = ("ap214", "ap242")


def build(
    design: Design | FilePath,
    folder: FilePath,
    *,
    at: float = 0.0,
    only: str | Iterable[str] | None = None,
    step: str = "ap214",
) -> BuildResult:
    """Write a design's files into `folder`, posed at `at` degrees. The whole cycle is checked.

    `only` chooses among "step", "mesh", "drawings" and "report". A design that fails a check is still written.
    With `step="ap242"`, the STEP file of each made part has its tolerances.
    """
    source = None if isinstance(design, Design) else design
    return build_files(as_design(design), Path(folder), at, only, source, step=step)


def build_files(
    design: Design,
    folder: Path,
    at: float,
    only: str | Iterable[str] | None,
    source: FilePath | None = None,
    progress: Progress = silent,
    step: str = "ap214",
    may_spawn: bool = False,
) -> BuildResult:
    """`build`, for a caller that knows which file the design came from and can show progress.

    A spawned process runs the main script again, so only a caller whose script bears that says `may_spawn`.
    """
    from geomgen.export.design_file import design_toml

    groups, at = chosen_groups(only), Options(at=at).at or 0.0
    if (protocol := str(step).strip().lower()) not in PROTOCOLS:
        raise DesignError(fault("step", step, "unknown", f"Choose from {', '.join(PROTOCOLS)}"))
    sheet = calculate(design)
    refuse_endless(design)
    output = OutputFolder(folder)
    filled = design_toml(design).encode()
    output.check_writable(keep=("design.toml",) if _holds_users_design(output, source, filled) else ())
    files, findings, fixes = made_files(sheet, groups, at, progress, protocol, may_spawn)

    spared = _holds_users_design(output, source, filled)
    files["design.built.toml" if spared else "design.toml"] = filled
    names = tuple(sorted([*files, "results.json"]))
    files["results.json"] = results_json(design, sheet, findings, names, fixes).encode()
    progress("Writing the files", 0.98)
    notes = output.write(files, keep=("design.toml",) if spared else ())
    if spared:
        notes.append("design.toml is yours and is left as it is. The filled-in design is design.built.toml.")
    return BuildResult(sheet, findings, folder, names, tuple(notes), fixes)


def chosen_groups(only: str | Iterable[str] | None) -> set[str]:
    if only is None:
        return set(GROUPS)
    groups = {canonical(group) for group in (only.split(",") if isinstance(only, str) else only)} - {""}
    if unknown := sorted(groups - set(GROUPS)):
        raise DesignError(*(fault("only", group, "unknown group", _groups_for(group)) for group in unknown))
    return groups


def _groups_for(word: str) -> str:
    choices = f"Choose from {', '.join(GROUPS)}"
    meant = [group for group, words in _GROUP_WORDS.items() if word.lstrip(".") in words.split()]
    return f"For those files, use --only {','.join(meant)}. {choices}" if meant else choices


def _holds_users_design(output: OutputFolder, source: FilePath | None, filled: bytes) -> bool:
    there = output.path / "design.toml"
    if output.is_users(there.name):
        return True
    return source is not None and there.exists() and there.samefile(source) and there.read_bytes() != filled
