"""A report's figures and its PDF, begun before its solids exist.

Typst remembers what it has laid out. The tables of a calculation are most of its work, and need no kernel. So a
worker typesets them while the kernel loads, and then needs little time for the whole report. The PDF is the same.
"""

import sys
import tempfile
from contextlib import ExitStack, suppress
from functools import cached_property
from multiprocessing import Pipe
from typing import TYPE_CHECKING, Any, Self

from geomgen.core.background import Background
from geomgen.core.sheet import Sheet

if TYPE_CHECKING:
    from geomgen.report.document import Document
    from geomgen.report.figures import DrawnFigures


class Typesetter:
    """A context in which a worker prepares one report of the sheet. Leaving it ends the worker.

    What the worker does not deliver, the caller makes, and so meets any error itself.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._pipe: Any = None
        # Typst hangs in the fork of a process that has used it.
        self._worker_typesets = "typst" not in sys.modules

    def __enter__(self) -> Self:
        with ExitStack() as starting:
            # The caller owns the folder, so that a worker that is ended early leaves no files.
            folder = starting.enter_context(
                tempfile.TemporaryDirectory(prefix="geomgen-", ignore_cleanup_errors=True)
            )
            near_end, far_end = Pipe()
            starting.enter_context(near_end)
            with far_end:
                worker = Background(lambda _: self._serve(far_end, folder), urgent=False)
                self._pipe = near_end if starting.enter_context(worker).forked else None
            self._running = starting.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    @cached_property
    def figures(self) -> "DrawnFigures":
        from geomgen.report.figures import draw_figures

        return self._delivered() or draw_figures(self._sheet)

    def dismiss(self) -> None:
        """End the worker for the sake of its memory. Its figures are kept."""
        _ = self.figures
        self._pipe = None
        self._running.close()

    def rehearse(self) -> None:
        """Typeset the calculation alone, so that this process is quick with the whole report."""
        from geomgen.export.typesetting import lay_out
        from geomgen.report.contents import document_of
        from geomgen.report.pdf import typst_sources

        lay_out(typst_sources(document_of(self._sheet, self.figures)))

    def pdf(self, document: "Document") -> bytes:
        """`document` has been made with `figures`."""
        from geomgen.export.typesetting import typeset
        from geomgen.report.pdf import typst_sources

        sources = typst_sources(document)
        with suppress(OSError):
            # A pipe that can be read has ended. Writing to it would kill a process that does not ignore SIGPIPE.
            if self._pipe and self._worker_typesets and not self._pipe.poll():
                self._pipe.send(sources)
        return self._delivered() or typeset(sources)

    def _delivered(self) -> Any:
        """The worker's next result, or None if there is no worker, or it has ended."""
        with suppress(EOFError, OSError):
            return self._pipe and self._pipe.recv()
        return None

    def _serve(self, pipe: Any, folder: str) -> None:
        from geomgen.export.typesetting import typeset

        tempfile.tempdir = folder
        with pipe, suppress(Exception):
            if self._worker_typesets:
                self.rehearse()
            pipe.send(self.figures)
            if self._worker_typesets:
                pipe.send(typeset(pipe.recv()))
