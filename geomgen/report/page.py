"""A document as HTML."""

import base64
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from geomgen.core.resources import TEMPLATES
from geomgen.core.version import __version__
from geomgen.report.document import TEXT_WIDTH, Column, Document, Gauge, Run, Runs, TableRow, Text, parted


def report_html(document: Document, viewer: str | None) -> str:
    """One file that needs nothing from outside. `viewer` is the HTML of the 3D view."""
    picture = base64.b64encode(document.picture).decode() if document.picture else None
    return _rendered("report.html", document=document, viewer=viewer, picture=picture)


def simulation_html(document: Document) -> str:
    """The same page for a simulation, whose picture is an animated GIF."""
    picture = base64.b64encode(document.picture or b"").decode()
    return _rendered("simulation.html", document=document, viewer=None, picture=picture)


def fragment_html(document: Document) -> str:
    """HTML to embed in another page, such as a notebook. Its styles affect nothing outside it."""
    return _rendered("fragment.html", document=document)


def _rendered(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda value: type(value).__name__, "inline": _inline, "cells": _cells}
    environment.globals |= {"version": __version__, "text_width": TEXT_WIDTH}
    return environment


def _cells(row: TableRow, columns: Sequence[Column], labels: Sequence[str]) -> Markup:
    """A report has thousands of cells, for which a macro of the template would be slow."""
    cells = []
    for runs, column, label in zip_longest(row.cells, columns, labels):
        main, note = parted(runs)
        if column.align == "working":
            body = f'<div class="equation">{_html(main[:1])}<div>{_html(main[1:])}</div></div>'
        else:
            body = _html(main)
        if note:
            body += f'<div class="note">{_html(note)}</div>'
        labelled = f' data-label="{escape(label)}"' if label else ""
        cells.append(f'<td class="{column.align}"{labelled}>{body}</td>')
    return Markup("".join(cells))


def _inline(runs: Runs) -> Markup:
    return Markup(_html(runs))


def _html(runs: Runs) -> str:
    return "".join(map(_run_html, runs))


def _run_html(run: Run) -> str:
    if isinstance(run, Text):
        text = escape(run.text)
        return text if run.style in ("plain", "note") else f'<span class="{run.style}">{text}</span>'
    if isinstance(run, Gauge):
        bar = f'<span style="width:{round(100 * run.share, 1)}%"></span>'
        return f'<span class="gauge{"" if run.ok else " over"}">{bar}</span>'
    return f'<span class="{run.role}">{run.html}{escape(run.unit)}</span>' if run.role else run.html
