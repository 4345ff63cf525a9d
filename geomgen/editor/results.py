"""A calculation as the page shows it: numbers, checks, fixes and figures."""

import re
from collections.abc import Callable
from typing import Any

from geomgen.core.figures import Plot, Sketch, Table
from geomgen.core.names import label_for
from geomgen.core.sheet import Check, Sheet, bound_of, working_of
from geomgen.editor.fields import label_of
from geomgen.editor.key_tree import Keys, differences
from geomgen.fixing.bearing import keys_bearing_on
from geomgen.fixing.result import Change, value_text
from geomgen.fixing.search import find_fixes
from geomgen.fixing.writing import fixed_keys
from geomgen.report.document import Maths, Text, quantity
from geomgen.report.figures import draw_sketches
from geomgen.report.maths_markup import lettering
from geomgen.report.plots import draw_plot
from geomgen.report.prose import Prose
from geomgen.report.rounding import check_texts, result_text, rounded
from geomgen.report.sketches import draw_sketch
from geomgen.report.steps import percentage

# In mm. Lettering is 3 mm high, so these sizes keep it legible in a laptop's window.
_PLOT_SIZE, _SKETCH_SIZE = (150.0, 50.0), (130.0, 62.0)
_MOST_KEYS = 6
_TIE = "\N{NO-BREAK SPACE}"


def numbers_of(sheet: Sheet) -> dict[str, Any]:
    working, prose = working_of(sheet), Prose.of(sheet.design)
    return {
        "ok": sheet.ok,
        "headlines": [
            {
                "id": step.id,
                "title": _words(step.title, prose),
                "value": quantity(result_text(step), step.unit),
            }
            for step in map(working.results.__getitem__, working.headlines)
        ],
        "checks": [_check(sheet, check, prose) for check in sheet.checks],
        "warnings": list(sheet.warnings),
    }


def bought_parts(sheet: Sheet) -> dict[str, str]:
    """The designation of each bearing, by its name in the parts list."""
    return dict(section.bought for section in working_of(sheet).sections if section.bought)


def _check(sheet: Sheet, check: Check, prose: Prose) -> dict[str, Any]:
    value, limit = (quantity(text, check.unit) for text in check_texts(check))
    return {
        "id": check.id,
        "title": _words(check.title, prose),
        "ok": bool(check.ok),
        "value": value,
        "limit": f"{bound_of(check)} {limit}",
        "used": check.utilisation,
        "percentage": percentage(check),
        "advice": _words(check.advice, prose),
        "keys": [] if check.ok else keys_bearing_on(sheet, check)[:_MOST_KEYS],
    }


def _words(text: str, prose: Prose) -> str:
    """Without its markup, and with each key named as the form names it."""

    def plain(run: Text | Maths) -> str:
        if isinstance(run, Maths):
            return "".join(letters.text for letters in lettering(run.node))
        return label_for(run.text) if run.style == "key" else run.text

    return "".join(map(plain, prose(text)))


def sketches_of(sheet: Sheet) -> list[dict[str, Any]]:
    prose = Prose.of(sheet.design)
    return [
        {"title": _words(title, prose), "svg": drawn.svg}
        for title, drawn in draw_sketches(sheet, *_SKETCH_SIZE)
    ]


def fixes_of(sheet: Sheet, keys: Keys, go_on: Callable[[], None]) -> dict[str, Any]:
    """Each fix has its changes to the keys as they are typed. `go_on` raises if they are no longer wanted."""
    found = find_fixes(sheet.design, go_on)
    fixes = [
        {
            "texts": [_change_text(change) for change in fix.changes],
            "cost": _unbroken(fix.cost),
            "changes": [
                {"path": path, "value": value} for path, value in differences(keys, fixed_keys(keys, fix))
            ],
        }
        for fix in found.fixes
    ]
    return {"fixes": fixes, "reasons": found.reasons}


def _change_text(change: Change) -> str:
    name = label_of((change.label or change.name).replace(".", ", "))
    new = change.becomes if change.value is None else change.value
    texts = [value_text(each, change.unit) for each in (change.before, new) if each is not None]
    if change.value is None:
        texts.append(f"{texts.pop()} (default)" if new is not None else "default")
    return f"{name}: " + " → ".join(texts).replace(" ", _TIE)


def _unbroken(text: str) -> str:
    """A number stays on one line with its unit."""
    return re.sub(r"(?<=\d) (?!→)", _TIE, text)


def plots_of(sheet: Sheet, go_on: Callable[[], None]) -> list[dict[str, Any]]:
    """`go_on` is called before each figure, and raises if they are no longer wanted."""
    prose, figures = Prose.of(sheet.design), []
    for section in working_of(sheet).sections:
        for make in section.figures:
            go_on()
            figures.append(_figure(make(), prose))
    return figures


def _figure(figure: Plot | Sketch | Table, prose: Prose) -> dict[str, Any]:
    title = _words(figure.title, prose)
    if isinstance(figure, Table):
        rows = [
            [_words(cell, prose) if isinstance(cell, str) else quantity(rounded(cell)) for cell in row]
            for row in (figure.columns, *figure.rows)
        ]
        return {"title": title, "rows": rows}
    drawn = draw_plot(figure, *_PLOT_SIZE) if isinstance(figure, Plot) else draw_sketch(figure, *_SKETCH_SIZE)
    return {"title": title, "svg": drawn.svg}
