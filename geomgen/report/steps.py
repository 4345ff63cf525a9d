"""The steps of a calculation and its checks, as tables."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from geomgen.core.formula import symbols_in
from geomgen.core.sheet import DERIVED, Check, Step
from geomgen.report.document import (
    Column,
    Gauge,
    Grid,
    Maths,
    Run,
    TableRow,
    Text,
    quantity,
    sentence,
    unit_suffix,
)
from geomgen.report.maths import EQUALS, Node, Row, Token, number, symbol, typeset
from geomgen.report.maths_lines import lines, width
from geomgen.report.prose import Prose
from geomgen.report.rounding import check_texts, operand_texts, result_text
from geomgen.report.step_numbers import Place, StepNumbers

_STEP_COLUMNS = (
    Column([Text("Step")], 9),
    Column([Text("Quantity")], 42),
    Column([Text("Formula, numbers and result")], 97, "working"),
    Column([Text("Source")], 32),
)
# The working column's width, in ems.
_WORKING_WIDTH = 31.0
_LONGEST_ORIGIN = 42
_FROM = Token("word", "\N{NO-BREAK SPACE}from\N{EN SPACE}")


def steps_grid(section: int, steps: Sequence[Step], numbers: StepNumbers, prose: Prose) -> Grid:
    rows = []
    for place, step in enumerate(steps, 1):
        status, reference = step.source
        source, remark = origin(status.capitalize(), reference, prose, doubtful=status == "assumed")
        if earlier := numbers.of_origin(step, Place(section, place)):
            source = [Text(f"From step {earlier}")]
        note = ". ".join(sentence(text).removesuffix(".") for text in (step.method, remark) if text)
        working = [*_working(step), *prose(note, "note")]
        rows.append(TableRow([[Text(f"{section}.{place}", "quiet")], prose(step.title), working, source]))
    return Grid("steps", _STEP_COLUMNS, rows)


def _working(step: Step) -> tuple[Maths, ...]:
    """Many steps are alike but for their titles, within a sheet and from one design to the next."""
    angles = step.angles.intersection(symbols_in(step.expression)) if step.angles else step.angles
    bare = Step(
        "", "", step.symbol, step.value, step.unit, DERIVED, step.expression, step.arguments, step.equation
    )
    return _set_working(bare, angles)


@lru_cache(maxsize=2048)
def _set_working(step: Step, angles: frozenset[str]) -> tuple[Maths, ...]:
    """Symbol = formula = numbers = result. A solved step has its equation instead."""
    name, result, angle = step.symbol, number(result_text(step)), step.unit == "°"
    defined = step.equation.removeprefix(f"{name} == ")
    implicit = any(sign in defined for sign in "=<>")
    runs = [_symbol(name)]
    if step.expression:
        formula, set_lines = _formula(name, EQUALS, step.expression, angles, angle)
        runs += set_lines if formula != result else ()
        if step.arguments and step.expression not in (texts := operand_texts(step)):
            runs += _broken(name, "numbers", EQUALS, typeset(step.expression, texts, angles, angle=angle))
    elif defined and not implicit:
        runs += _formula(name, EQUALS, defined)[1]
    runs.append(Maths(Row((EQUALS, result)), "result", unit_suffix(step.unit)))
    if implicit:
        runs += _formula(name, _FROM, step.equation)[1]
    return tuple(runs)


@lru_cache(maxsize=1024)
def _symbol(name: str) -> Maths:
    return Maths(symbol(name), "symbol")


@lru_cache(maxsize=1024)
def _formula(
    name: str, lead: Token, text: str, angles: frozenset[str] = frozenset(), angle: bool = False
) -> tuple[Node, tuple[Maths, ...]]:
    """A formula in its symbols, whole and as the lines that follow the symbol `name`."""
    node = typeset(text, None, angles, angle=angle)
    return node, _broken(name, "formula", lead, node)


def _broken(name: str, role: Literal["formula", "numbers"], lead: Token, node: Node) -> tuple[Maths, ...]:
    return tuple(Maths(line, role) for line in lines(Row((lead, node)), _WORKING_WIDTH - width(symbol(name))))


def origin(status: str, detail: str, prose: Prose, *, doubtful: bool) -> tuple[list[Run], str]:
    """The cell that says where a figure comes from, and the detail if it is too long for that narrow column."""
    cell: list[Run] = [Text(status, "caution" if doubtful else "plain")]
    if not detail or len(detail) > _LONGEST_ORIGIN:
        return cell, detail
    return [*cell, *prose(f": {detail}", "quiet")], ""


def checks_grid(checks: Sequence[Check], numbers: StepNumbers, prose: Prose) -> Grid:
    columns = (
        Column([Text("Check")], 60),
        Column([Text("Step")], 10),
        Column([Text("Condition")], 29),
        Column([Text("Value")], 21, "right"),
        Column([Text("Limit")], 21, "right"),
        Column([Text("Utilisation")], 27, "right"),
        Column([Text("Result")], 12, "right"),
    )
    rows = []
    for check, number_of_step in zip(checks, numbers.of_checks(checks), strict=True):
        value, limit = check_texts(check)
        cells: list[list[Run]] = [
            [*prose(check.title), *prose("" if check.ok else check.advice, "note")],
            [Text(number_of_step or "input", "quiet")],
            [Maths(line) for line in lines(typeset(check.condition), 8.5)],
            [Text(quantity(value, check.unit))],
            [Text(quantity(limit, check.unit))],
            _utilisation(check),
            [outcome(check.ok)],
        ]
        rows.append(TableRow(cells))
    return Grid("checks", columns, rows)


def outcome(ok: bool) -> Text:
    return Text("Pass", "pass") if ok else Text("Fail", "fail")


def percentage(check: Check) -> str:
    """Rounded up, so that a check which fails never shows 100 %."""
    share = check.utilisation
    if share is None:
        return "–"
    if share > 9.99:
        return quantity(">999", "%")
    percent = math.ceil(100 * share - 1e-7)
    return quantity(str(min(percent, 100) if check.ok else max(percent, 101)), "%")


def _utilisation(check: Check) -> list[Run]:
    if check.utilisation is None:
        return [Text(percentage(check), "quiet")]
    return [Text(percentage(check)), Gauge(min(check.utilisation, 1.0), check.ok)]
