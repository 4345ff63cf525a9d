"""Page one: the verdict, what fails and what to change, the warnings and the headline results."""

from collections.abc import Iterator, Sequence

from geomgen.core.design import Design
from geomgen.core.findings import NO_ORDER, Findings
from geomgen.core.model import Model
from geomgen.core.sheet import Sheet, bound_of, working_of
from geomgen.fixing.result import Fix
from geomgen.mechanisms.layout.findings import items_of, one_piece_offer
from geomgen.mechanisms.registry import KINDS
from geomgen.report.document import (
    Column,
    Grid,
    Maths,
    Runs,
    Summary,
    TableRow,
    Text,
    counted,
    quantity,
    shortened,
)
from geomgen.report.interference import interference_verdict, like_pairs, pair_angles, pair_names, pair_state
from geomgen.report.maths import symbol
from geomgen.report.parts import total_mass
from geomgen.report.prose import Prose
from geomgen.report.rounding import check_texts, result_text
from geomgen.report.step_numbers import StepNumbers
from geomgen.report.tolerances import failed_plays, tolerance_verdict

_LONGEST_NAME = 300
_MOST_PAIRS = 4
_PAIR_ADVICE = "Move the parts apart, or change the sizes that bring them together."

_FAILURE_COLUMNS = (
    Column([Text("What fails")], 56),
    Column([Text("Found")], 44),
    Column([Text("What to change")], 80),
)
_FIX_COLUMNS = (
    Column([Text("Fix")], 10),
    Column([Text("Every check was calculated to pass with these changes")], 100),
    Column([Text("What it costs")], 70),
)
_HEADLINE_COLUMNS = (
    Column([Text("Result")], 112),
    Column([Text("Symbol")], 20),
    Column([Text("Step")], 14),
    Column([Text("Value")], 34, "right"),
)


def summary_of(
    sheet: Sheet,
    model: Model | None,
    findings: Findings | None,
    numbers: StepNumbers,
    prose: Prose,
) -> Summary:
    working, design = working_of(sheet), sheet.design
    reasons = [_checks_verdict(sheet)]
    failures = list(_failed_checks(sheet, prose))
    headlines: list[list[Runs]] = [
        [
            prose(step.title),
            [Maths(symbol(step.symbol))],
            [Text(numbers.of_result(step), "quiet")],
            [Text(quantity(result_text(step), step.unit), "strong")],
        ]
        for step in map(working.results.__getitem__, working.headlines)
    ]
    if model:
        if "mass" not in working.headlines and (mass := total_mass(model)):
            headlines.append([[Text("Mass")], [], [], [Text(mass, "strong")]])
        if findings:
            reasons.append(interference_verdict(model, findings))
            reasons.append(tolerance_verdict(findings))
            failures += [*_failed_pairs(design, model, findings, bool(failures)), *failed_plays(findings)]
            if any(text.startswith(("Left out", "Allowed")) for text in findings.notes):
                reasons.append(
                    "The layout leaves out or allows some pairs. The Interference section lists them."
                )
    if not findings and KINDS[design.kind].has("model"):
        reasons.append("Interference is not checked here.")
    warnings = dict.fromkeys([*sheet.warnings, *(findings.warnings if findings else ())])
    if any(text.startswith(NO_ORDER) for text in warnings):
        reasons.insert(0, f"{NO_ORDER}, so do not order the parts yet.")
    ok = sheet.ok and (findings is None or findings.ok)
    return Summary(
        Text(shortened(design.name, _LONGEST_NAME)),
        Text(KINDS[design.kind].summary),
        Text("PASS", "pass") if ok else Text("FAIL", "fail"),
        Text(" ".join(filter(None, reasons))),
        Grid("failures", _FAILURE_COLUMNS, failures),
        [[Text("Warning: ", "strong"), Text(text)] for text in warnings],
        Grid("headlines", _HEADLINE_COLUMNS, [TableRow(cells) for cells in headlines]),
    )


def fixes_grid(fixes: Sequence[Fix]) -> Grid:
    rows = (
        [[Text(str(number))], [Text("; ".join(change.text for change in fix.changes))], [Text(fix.cost)]]
        for number, fix in enumerate(fixes, 1)
    )
    return Grid("fixes", _FIX_COLUMNS, [TableRow(cells) for cells in rows])


def _checks_verdict(sheet: Sheet) -> str:
    total, failed = len(sheet.checks), sum(not check.ok for check in sheet.checks)
    if failed:
        return f"{failed} of {counted(total, 'check')} {'fails' if failed == 1 else 'fail'}."
    return f"All {total} checks pass." if total > 1 else "The one check passes." * total


def _failed_checks(sheet: Sheet, prose: Prose) -> Iterator[TableRow]:
    for check in sheet.checks:
        if not check.ok:
            value, limit = (quantity(text, check.unit) for text in check_texts(check))
            bound = f"must be {bound_of(check)} {limit}"
            found = [Text(value, "fail"), Text(bound, "note")]
            yield TableRow([prose(check.title), found, prose(check.advice)])


def _failed_pairs(design: Design, model: Model, findings: Findings, checks_fail: bool) -> Iterator[TableRow]:
    advice = "Fix the failed checks first, then build again." if checks_fail else _PAIR_ADVICE
    groups = [group for group in like_pairs(model, findings) if not findings.pairs[group[0]].ok]
    for group in groups[:_MOST_PAIRS]:
        pair = findings.pairs[group[0]]
        like = [Text(f"and {counted(len(group) - 1, 'similar pair')}", "note")] if len(group) > 1 else []
        when = [Text(f"at {pair_angles(pair)}", "note")] if model.motion else []
        remedy = one_piece_offer(design, items_of(pair)) or advice
        cells = [[Text(pair_names(pair)), *like], [Text(pair_state(pair), "fail"), *when], [Text(remedy)]]
        yield TableRow(cells, group[0])
    if rest := sum(map(len, groups[_MOST_PAIRS:])):
        yield TableRow([[Text(f"And {counted(rest, 'more pair')}")], [], [Text("See Interference.")]])
    for message in findings.loose[:_MOST_PAIRS]:
        yield TableRow([[Text("Mates")], [Text("loose", "fail")], [Text(shortened(message, 400))]])
    for message in findings.undecided[:_MOST_PAIRS]:
        yield TableRow(
            [[Text("Interference check")], [Text("undecided", "fail")], [Text(shortened(message, 400))]]
        )
