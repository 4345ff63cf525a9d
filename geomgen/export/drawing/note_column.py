"""The fitter's notes, in a column at the right of the views."""

import re
import textwrap
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from geomgen.core.transforms import Array
from geomgen.export.drawing.canvas import LETTER_WIDTH, THIN, Canvas
from geomgen.export.fitting_notes import Notes

_SIZES = (2.5, 2.3, 2.15)
_LETTERS = (46, 58)
_LINE, _MARGIN = 1.2, 2.0
_TOGETHER, _TIE = re.compile(r"(?<=\d) (?=N·m|mm|[A-Za-z]{1,2}\d)| (?=\(\d)"), "\N{NO-BREAK SPACE}"

# The lines of one paragraph or column, each with whether it is a heading.
_Lines = list[tuple[str, bool]]


class NoteColumns(NamedTuple):
    columns: list[_Lines]
    size: float
    letters: int


def note_columns(notes: Notes, area: Array) -> NoteColumns:
    """The fewest columns, in the largest letters. No paragraph is split between two."""
    options, wrapped = [], {letters: list(_wrapped(notes, letters)) for letters in _LETTERS}
    for size, letters in product(_SIZES, _LETTERS):
        rows, columns = int((area[1, 1] - area[0, 1]) / (_LINE * size)), list[_Lines]()
        for lines in wrapped[letters]:
            if not columns or len(columns[-1]) + len(lines) > rows:
                columns.append([each for each in lines if each[0]])
            else:
                columns[-1] += lines
        options.append(NoteColumns(columns, size, letters))
    return min(options, key=lambda each: (len(each.columns), len(each.columns) > 1 and each.letters))


def draw_note_columns(canvas: Canvas, notes: NoteColumns, area: Array) -> Array:
    """Returns what is left of the area."""
    if not notes.columns:
        return area
    (_, top), (right, bottom), size = *area, notes.size
    width = notes.letters * LETTER_WIDTH * size + _MARGIN
    left = right + _MARGIN - width * len(notes.columns)
    for column, lines in enumerate(notes.columns):
        for row, (text, heading) in enumerate(lines):
            x = left + column * width + (len(text) - len(text.lstrip())) * LETTER_WIDTH * size
            style = ' class="note"' + ' font-weight="bold"' * heading
            if text:
                canvas.text(text.lstrip(), x, top + size * (_LINE * row + 1), size, "start", style)
    edge = left - _MARGIN
    canvas.lines([[(edge, top - _MARGIN), (edge, bottom + _MARGIN)]], THIN)
    rest = area.copy()
    rest[1, 0] = edge - _MARGIN
    return rest


def _wrapped(notes: Notes, letters: int) -> Iterator[_Lines]:
    """A heading stays with its first paragraph, and a figure with its unit or its fit."""
    for i, (heading, paragraphs) in enumerate(notes):
        before = [("", False)] * (i > 0 and heading[:5].isupper())
        before += [(each, True) for each in textwrap.wrap(heading, letters, subsequent_indent="    ")]
        for paragraph in paragraphs:
            text = _TOGETHER.sub(_TIE, paragraph)
            lines = textwrap.wrap(text, letters, subsequent_indent="    ", break_on_hyphens=False)
            yield before + [(each.replace(_TIE, " "), False) for each in lines]
            before = []
        yield before
