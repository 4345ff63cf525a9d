"""What the report says of the fits, the end plays and the backlash at the limits of their tolerances."""

import re
from collections.abc import Iterator

from geomgen.core.findings import Findings, Play
from geomgen.report.document import (
    LONGEST_PART_NAME,
    Block,
    Column,
    Grid,
    Paragraph,
    TableRow,
    Text,
    counted,
    quantity,
    shortened,
)
from geomgen.report.steps import outcome

_MOST_ROWS, _MOST_FAILED = 200, 4

_METHOD = (
    " Lengths are in mm, with every dimension at its worst limit at once, at 20\N{NO-BREAK SPACE}°C. "
    "A negative clearance is an interference. A size with no tolerance of its own has that of ISO 2768-m. "
    "These limits are assumed: a shaft's end play is at most 0.6 mm more than is drawn, or 0.25 mm more than its "
    "bearings and rings can add; any other end play is at most 1 mm more; and a backlash is at most half of a "
    "tooth's thickness."
)
_CLOSABLE = (
    "The tolerances could close the gaps of these clear pairs. This is an estimate from the general tolerances and "
    "the end plays, and it does not fail the design. Check the gaps on assembly."
)
_HEADINGS = {
    "end play": "End play, and its chain of dimensions",
    "backlash": "Backlash",
    "fit": "Clearance of the fit",
}


def tolerance_verdict(findings: Findings) -> str:
    if failed := sum(not play.ok for play in findings.plays):
        return f"{counted(failed, 'clearance')} can bind or fall loose within the tolerances."
    return "Nothing binds or falls loose within the tolerances." * bool(findings.plays)


def failed_plays(findings: Findings) -> Iterator[TableRow]:
    for play in [each for each in findings.plays if not each.ok][:_MOST_FAILED]:
        found = Text(f"{_mm(play.least)} to {_mm(play.greatest)} mm", "fail")
        yield TableRow([[Text(f"{play.kind.capitalize()}: {_name(play)}")], [found], [Text(play.fault)]])


def tolerance_blocks(findings: Findings) -> list[Block]:
    ok = all(play.ok for play in findings.plays)
    blocks: list[Block] = [
        Paragraph([Text(tolerance_verdict(findings), "pass" if ok else "fail"), Text(_METHOD)])
    ]
    for kind, heading in _HEADINGS.items():
        plays = sorted((each for each in findings.plays if each.kind == kind), key=lambda each: each.ok)
        if rows := [_row(play) for play in plays[:_MOST_ROWS]]:
            blocks.append(Grid("tolerances", _columns(heading, "Drawn", "Least", "Greatest", "Result"), rows))
        if len(plays) > _MOST_ROWS:
            blocks.append(Paragraph([Text(f"And {len(plays) - _MOST_ROWS} more in results.json.")]))
    if findings.closable:
        rows = [
            TableRow([[Text(text)] for text in (f"{each.a} and {each.b}", _mm(each.gap), _mm(each.take))])
            for each in findings.closable
        ]
        blocks += [
            Paragraph([Text(_CLOSABLE)]),
            Grid("tolerances", _columns("Clear pair", "Gap", "Could lose"), rows),
        ]
    return blocks


def _columns(first: str, *others: str) -> list[Column]:
    return [
        Column([Text(first)], 180 - 17 * len(others)),
        *(Column([Text(each)], 17, "right") for each in others),
    ]


def _row(play: Play) -> TableRow:
    sizes = Text(f": {play.sizes}") if play.kind == "fit" else Text(play.sizes, "note")
    about = [
        Text(re.sub("^between ", "Between ", _name(play))),
        sizes,
        *([Text(f" {play.fault}", "note")] if play.fault else []),
    ]
    figures = ([Text(_mm(each))] for each in (play.nominal, play.least, play.greatest))
    return TableRow([about, *figures, [outcome(play.ok)]])


def _name(play: Play) -> str:
    return shortened(play.name, 2 * LONGEST_PART_NAME)


def _mm(length: float) -> str:
    return quantity(f"{length:.3f}")
