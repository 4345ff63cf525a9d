"""The steps from a finished build to report.html and report.pdf."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from geomgen.core.digits import significant
from geomgen.core.findings import Findings
from geomgen.core.model import Model
from geomgen.core.sheet import Sheet
from geomgen.fixing.result import Fix
from geomgen.report.contents import document_of
from geomgen.report.document import Document, shortened
from geomgen.report.figures import DrawnFigures
from geomgen.report.page import report_html
from geomgen.report.summary import fixes_grid

_CAPTION_LETTERS = 160


class Views(NamedTuple):
    """The still views of a model. They need no findings, so they can be made while the check runs."""

    picture: bytes
    caption: str
    drawing: str


def views_of(model: Model, at: float, drawing: str) -> Views:
    """`drawing` is the text of drawing.svg."""
    from geomgen.export.picture import picture_png

    return Views(picture_png(model, at), _picture_caption(model, at), drawing)


def report_document(
    sheet: Sheet,
    figures: DrawnFigures,
    model: Model | None,
    findings: Findings | None,
    views: Views | None,
    fixes: Sequence[Fix] = (),
) -> Document:
    """What both files show. The same design gives the same document, and the same bytes."""
    document = document_of(sheet, figures, model, findings)
    document = replace(document, summary=replace(document.summary, fixes=fixes_grid(fixes)))
    if views is None:
        return document
    return replace(document, picture=views.picture, picture_caption=views.caption, drawing=views.drawing)


def html_bytes(document: Document, model: Model | None, findings: Findings | None, at: float) -> bytes:
    viewer = None
    if model:
        from geomgen.report.viewer import viewer_html

        viewer = viewer_html(model, findings, at)
    return report_html(document, viewer).encode(errors="replace")


def _picture_caption(model: Model, at: float) -> str:
    pose = [f"Input angle {significant(at)}°."] if model.motion else []
    names = [shortened(name, _CAPTION_LETTERS) for name in sorted(model.front_hides)]
    # The list ends with a whole name.
    count = max(sum(end <= _CAPTION_LETTERS for end in accumulate(len(name) + 2 for name in names)), 1)
    more = f" and {len(names) - count} more" * (len(names) > count)
    return " ".join(pose + [f"Not shown: {', '.join(names[:count])}{more}."] * bool(names))
