"""What a report says, and in what order."""

from collections.abc import Iterator, Sequence

from geomgen.core.figures import Table
from geomgen.core.findings import Findings
from geomgen.core.model import Model
from geomgen.core.sheet import Sheet, working_of
from geomgen.report.document import (
    Block,
    Column,
    Document,
    Grid,
    Heading,
    Image,
    ImageRow,
    Paragraph,
    Run,
    Statements,
    TableRow,
    Text,
    quantity,
)
from geomgen.report.figures import Arranged, DrawnFigures
from geomgen.report.inputs import inputs_grid
from geomgen.report.interference import interference_blocks
from geomgen.report.parts import parts_grid
from geomgen.report.prose import Prose
from geomgen.report.references import references
from geomgen.report.rounding import rounded
from geomgen.report.step_numbers import StepNumbers
from geomgen.report.steps import checks_grid, steps_grid
from geomgen.report.summary import summary_of
from geomgen.report.tolerances import tolerance_blocks

_NOTATION = (
    "Angles are in degrees, and each number goes into a formula in the unit of the step that defines it. Nothing is "
    "rounded in the calculation; the numbers shown have enough digits to give the result shown. A source is "
    "published (a paper or a textbook), a standard or catalogue, derived (from geometry or statics), or assumed. "
    "Defaults and assumed figures are for the engineer to confirm. A section on a machine element has symbols of "
    "its own."
)
_UTILISATION = "Utilisation is the value divided by its upper limit, or the lower limit divided by the value."


def document_of(
    sheet: Sheet,
    figures: DrawnFigures | None = None,
    model: Model | None = None,
    findings: Findings | None = None,
) -> Document:
    """All but the picture and the drawing. Without `figures` it has the steps and no more."""
    working, writer = working_of(sheet), _Writer(sheet)
    writer.heading("Inputs")
    writer.blocks.append(inputs_grid(sheet, writer.prose))
    if any(section.steps for section in working.sections):
        writer.blocks.append(Paragraph([Text(_NOTATION, "quiet")]))
    if figures and figures.sketches:
        writer.heading("Symbols")
        writer.figures(figures.sketches)
    numbers = StepNumbers(working, writer.section + 1)
    for index, section in enumerate(working.sections):
        writer.heading(section.title)
        if section.text:
            writer.blocks.append(Paragraph(writer.prose(section.text)))
        if section.steps:
            writer.blocks.append(steps_grid(writer.section, section.steps, numbers, writer.prose))
        if figures:
            writer.figures(figures.sections[index])
    if sheet.checks:
        writer.heading("Checks")
        writer.blocks += [Paragraph([Text(_UTILISATION)]), checks_grid(sheet.checks, numbers, writer.prose)]
    if working.assumptions:
        writer.heading("Assumptions and limits")
        writer.blocks.append(Statements([writer.prose(text) for text in working.assumptions]))
    if model:
        if findings:
            writer.heading("Interference", view=True)
            writer.blocks += interference_blocks(sheet.design, model, findings)
        if findings and findings.plays:
            writer.heading("Tolerances")
            writer.blocks += tolerance_blocks(findings)
        writer.heading("Parts list", view=not findings)
        writer.blocks.append(parts_grid(model))
    if papers := references(working):
        writer.heading("References")
        writer.blocks.append(Statements([[Text(paper)] for paper in papers]))
    return Document(summary_of(sheet, model, findings, numbers, writer.prose), writer.blocks)


class _Writer:
    """Numbers the sections, figures and tables as they are added."""

    def __init__(self, sheet: Sheet) -> None:
        self.prose = Prose.of(sheet.design)
        self.blocks: list[Block] = []
        self.section = self._figure = self._table = 0

    def heading(self, title: str, view: bool = False) -> None:
        self.section += 1
        self.blocks.append(Heading(str(self.section), self.prose(title), view))

    def figures(self, arranged: Arranged) -> None:
        for row in arranged:
            if isinstance(row, Table):
                self._table += 1
                self.blocks.append(_grid(row, self._caption(f"Table {self._table}", row.title), self.prose))
                continue
            images = []
            for title, drawn in row:
                self._figure += 1
                images.append(Image(drawn.svg, drawn.width, self._caption(f"Figure {self._figure}", title)))
            self.blocks.append(ImageRow(images))

    def _caption(self, number: str, title: str) -> list[Run]:
        return [Text(f"{number}. ", "strong"), *self.prose(title)]


def _grid(table: Table, caption: Sequence[Run], prose: Prose) -> Grid:
    rows = [
        TableRow([prose(cell) if isinstance(cell, str) else [Text(quantity(rounded(cell)))] for cell in row])
        for row in table.rows
    ]
    return Grid("figures", list(_columns(table, prose)), rows, caption)


def _columns(table: Table, prose: Prose) -> Iterator[Column]:
    for index, heading in enumerate(table.columns):
        cells = [row[index] for row in table.rows]
        texts = [cell for cell in cells if isinstance(cell, str)]
        letters = max(8, min(len(heading), 18), *(min(len(text), 48) for text in texts))
        yield Column(prose(heading), letters + 3, "left" if len(texts) == len(cells) else "right")
