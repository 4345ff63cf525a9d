"""A document as a PDF, through Typst. The template is fixed, and the document reaches it as JSON data.

Typst's own language is slow, so all that needs no fonts is decided here. `blocks.typ` describes the data.
"""

import json
import re
from itertools import pairwise
from typing import Any

from geomgen.core.resources import TEMPLATES
from geomgen.core.version import __version__
from geomgen.report.document import (
    TEXT_WIDTH,
    Block,
    Document,
    Grid,
    Heading,
    Maths,
    Paragraph,
    Runs,
    Statements,
    Text,
    parted,
)
from geomgen.report.maths_lines import width
from geomgen.report.maths_markup import typst_maths

# In mm: the padding of a cell, what keeps words apart from the numbers before them, a letter, and an em.
_PADDING, _GAP, _LETTER, _EM = 1.2, 2.0, 1.55, 3.1
# A formula is usually within this factor of its estimated width, and always within that one.
_USUAL_ERROR, _GREATEST_ERROR = 1.1, 2.2
_PIECE_OF_A_WORD = re.compile("[^_./]+[_./]*|[_./]+")
_SMALL_COLUMNS = {"steps": 3, "inputs": 4}


def typst_sources(document: Document) -> dict[str, bytes]:
    """The files that Typst reads, by name."""
    summary = document.summary
    data = {
        "version": __version__,
        "text_width": TEXT_WIDTH,
        "name": summary.name.text,
        "title": _words(summary.name.text, 24),
        "subject": summary.subject.text,
        "verdict": [summary.verdict.style, summary.verdict.text],
        "reasons": summary.reasons.text,
        "failures": _grid(summary.failures),
        "fixes": _grid(summary.fixes),
        "warnings": [_runs(warning, TEXT_WIDTH - 4) for warning in summary.warnings],
        "headlines": _grid(summary.headlines),
        "picture_caption": _words(document.picture_caption, 60) if document.picture else None,
        "blocks": list(map(_block, document.blocks)),
        "drawing_number": document.drawing_number,
        "drawing_size": _size_of(document.drawing) if document.drawing else None,
    }
    return {
        "main.typ": (TEMPLATES / "report" / "report.typ").read_bytes(),
        "blocks.typ": (TEMPLATES / "report" / "blocks.typ").read_bytes(),
        "document.json": json.dumps(data).encode(),
        "picture.png": document.picture or b"",
        "drawing.svg": (document.drawing or "").encode(),
    }


def _size_of(drawing: str) -> list[float]:
    """The drawing's size in mm, which its lettering was made for: A4, or A3 for a drawing that is on A2."""
    found = re.search(r'viewBox="0 0 (\S+) (\S+)"', drawing)
    return [float(each) for each in found.groups()] if found else [297, 210]


def _block(block: Block) -> dict[str, Any]:
    match block:
        case Heading():
            return {"kind": "heading", "number": block.number, "title": _runs(block.title, 0.6 * TEXT_WIDTH)}
        case Paragraph():
            return {"kind": "paragraph", "runs": _runs(block.runs, TEXT_WIDTH)}
        case Statements():
            return {"kind": "list", "items": [_runs(runs, 0.8 * TEXT_WIDTH) for runs in block.items]}
        case Grid():
            return _grid(block)
    images = [
        {"svg": image.svg, "width": image.width, "caption": _runs(image.caption, image.width)}
        for image in block.images
    ]
    return {"kind": "images", "images": images}


def _grid(grid: Grid) -> dict[str, Any]:
    aligns = [column.align for column in grid.columns]
    gaps = [_GAP * (pair == ("right", "left")) for pair in pairwise(["left", *aligns])]
    widths = [share * TEXT_WIDTH for share in grid.widths]
    rooms = [whole - 2 * _PADDING - gap for whole, gap in zip(widths, gaps, strict=True)]
    small = _SMALL_COLUMNS.get(grid.role)
    return {
        "kind": "grid",
        "caption": _runs(grid.caption, TEXT_WIDTH),
        "headings": [_runs(column.heading, TEXT_WIDTH) for column in grid.columns],
        "widths": widths,
        "aligns": aligns,
        "insets": [[_PADDING + gap, _PADDING] for gap in gaps],
        "rows": len(grid.rows),
        "cells": [
            _cell(runs, rooms[i], aligns[i] == "working", i == small)
            for row in grid.rows
            for i, runs in enumerate(row.cells)
        ],
    }


def _cell(runs: Runs, room: float, working: bool, small: bool) -> list[Any]:
    main, note = parted(runs)
    cell = [_working(main, room)] if working else _runs(main, room)
    if note:
        cell.append(["note", _runs(note, room)])
    return [["small", cell]] if small else cell


def _working(runs: Runs, room: float) -> list[Any]:
    """Most steps fit on one line. Such a step is one formula, and Typst need not measure its pieces."""
    symbol, *pieces = formulas = [run for run in runs if isinstance(run, Maths)]
    ems = sum(width(each.node) + len(each.unit) / 2 for each in formulas)
    if pieces[-1].role == "result" and _USUAL_ERROR * ems * _EM < room:
        return ["one-line", _displayed(*formulas), pieces[-1].unit]
    lines = [
        ["result", _displayed(each), each.unit]
        if each.role == "result"
        else _formula(each, room - _GREATEST_ERROR * width(symbol.node) * _EM)[:2]
        for each in pieces
    ]
    return ["lines", _displayed(symbol), lines, room]


def _displayed(*formulas: Maths) -> str:
    sources = (typst_maths(each.node, bold=each.role == "result") for each in formulas)
    return f"display({' '.join(sources)})"


def _formula(formula: Maths, room: float) -> list[Any]:
    source = _displayed(formula) if formula.role else typst_maths(formula.node)
    fits = _GREATEST_ERROR * width(formula.node) * _EM < room
    return ["formula", source] if fits else ["wide-formula", source, room]


def _runs(runs: Runs, room: float) -> list[Any]:
    """`room` is the width of their column in mm."""
    pieces: list[Any] = []
    for run in runs:
        if isinstance(run, Text):
            words = _words(run.text, max(4, int(room / _LETTER)))
            pieces += words if run.style in ("plain", "note") else [[run.style, words]]
        elif isinstance(run, Maths):
            pieces.append(_formula(run, room))
        else:
            pieces.append(["gauge", run.share, run.ok])
    return pieces


def _words(text: str, longest: int) -> list[Any]:
    """A word of more than `longest` letters is too long for its column, and may break."""
    if len(text) <= longest:
        return [text]
    parts = re.split(f"([^ ]{{{longest + 1},}})", text)
    return [
        ["long-word", _PIECE_OF_A_WORD.findall(part), longest] if i % 2 else part
        for i, part in enumerate(parts)
    ]
