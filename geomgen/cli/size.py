"""The `size` command."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geomgen.cli.common import command_for, finish, overrides, printable, reported_errors, write_design
from geomgen.core.digits import significant
from geomgen.core.errors import DesignError
from geomgen.reading.wrong_files import has_design_name

if TYPE_CHECKING:
    from geomgen.studies.size import SizeResult


def size(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="The kind of mechanism. 'geomgen list' shows them all.")
    ],
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A value of the duty, or a design key that must keep this value. Repeat it for more keys.",
        ),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write the smallest design to this new file."),
    ] = None,
) -> None:
    """Find the smallest design that passes for a duty.

    For example: geomgen size rope-coupling --set power=90 --set speed=1480 -o pump.toml
    """
    from geomgen.pipeline.folder import refuse_existing
    from geomgen.studies.size import size as search

    with reported_errors():
        if has_design_name(Path(kind)):
            raise DesignError(
                "size starts from a kind of mechanism and a duty, not from a file. To find the smallest change "
                f"that makes this design pass, run: {command_for('fix', Path(kind))}"
            )
        keys = overrides(settings)
        if file:
            refuse_existing(file)
        result = search(kind, **keys)
        (_show_list if result.ok else _show_reasons)(result)
        for line in (*_assumptions(result), *result.notes):
            typer.echo(printable(line))
        if result.ok and file:
            command = write_design(file, _design_text(result, keys))
            typer.echo(printable(f"Wrote design (1) to {file}. Check and build it with: {command}"))
        elif result.ok:
            typer.echo("Add -o FILE to write design (1) as a design file.")
    finish(result.ok)


def _show_list(result: "SizeResult") -> None:
    design = result.design
    typer.secho(f"{printable(design.name)} ({design.kind})", bold=True)
    for line in _table(result):
        typer.echo(printable(f"  {line}"))
    verdict = typer.style("PASS", fg="green", bold=True)
    typer.echo(f"{verdict} Checks: all pass for each one listed; {result.tried} candidates calculated")


def _show_reasons(result: "SizeResult") -> None:
    verdict = typer.style("FAIL", fg="red", bold=True)
    typer.echo(f"{verdict} Nothing fits: {result.tried} candidates tried")
    for reason in result.reasons:
        typer.echo(textwrap.fill(printable(reason), 100, initial_indent="  ", subsequent_indent="    "))


def _assumptions(result: "SizeResult") -> list[str]:
    return [f"Assumed, since not set: {', '.join(result.assumptions)}."] if result.assumptions else []


def _table(result: "SizeResult") -> list[str]:
    """A column for each candidate, since the names of keys are too long to stand side by side."""
    candidates = result.candidates
    rows = [["", *(f"({number})" for number in range(1, len(candidates) + 1))]]
    for name, unit in result.units.items():
        values = (candidate.figures[name] for candidate in candidates)
        cells = [value if isinstance(value, str) else significant(value) for value in values]
        rows.append([f"{name} [{unit}]" if unit else name, *cells])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    merits = [f"({i}) {', '.join(each.merits)}" for i, each in enumerate(candidates, 1) if each.merits]
    return [*lines, "; ".join(merits)]


def _design_text(result: "SizeResult", keys: dict[str, str]) -> str:
    from geomgen.export.design_file import design_toml

    duty = ", ".join(f"{name} = {value}" for name, value in keys.items())
    header = [
        *textwrap.wrap(f"The smallest design that 'geomgen size' found for {duty}.", 100),
        *_assumptions(result),
        "It is (1) of this short list. Keys that are left out follow from those below.",
        *(f"  {line}" for line in _table(result)),
    ]
    return design_toml(result.design, filled=False, header="\n".join(header))
