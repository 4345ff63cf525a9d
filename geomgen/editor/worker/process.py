"""The life of a worker process. It has one thread, so that it may fork."""

import gc
import multiprocessing
import os
import signal
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any

from geomgen.core.background import end_with_parent
from geomgen.core.errors import GeomgenError
from geomgen.core.kernel import load_sooner, needs_kernel
from geomgen.core.progress import Progress, stoppable
from geomgen.editor.worker.messages import Build, Tell, Update

_PAUSE = 0.3  # s
# The page is painted again at each word of progress, which takes time from the check.
_NEWS_PERIOD = 0.3  # s
_MOST_UNCOLLECTED = 10


class Cancelled(BaseException):
    """Ends a job that is no longer wanted. It is no Exception, so no remedy for the kernel's errors catches it."""


def serve(pipe: Any, cancelled: Any, warm: bool) -> None:
    """Do each job that comes through the `pipe`, until the server has gone. The server sets `cancelled.value`."""
    # Ctrl+C reaches every process of the terminal, and the server ends this one itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
    load_sooner()
    update = _Updater()
    if warm:
        with suppress(GeomgenError):  # The first job meets the same error, and reports it.
            update.load()
    with suppress(EOFError, OSError):
        for number in count(1):
            _do(pipe.recv(), update, lambda *news: pipe.send(news), lambda: bool(cancelled.value))
            # What an update leaves behind is freed in a pause, and not during the next one.
            if number % _MOST_UNCOLLECTED == 0 or not pipe.poll(_PAUSE):
                gc.collect()
    # Taking the kernel apart would cost most of a second.
    os._exit(0)


class _Updater:
    """Loads the kernel when it is first needed."""

    def __init__(self) -> None:
        self._update: Callable[[Update, Tell, Progress], None] | None = None

    @needs_kernel()
    def load(self) -> Callable[[Update, Tell, Progress], None]:
        if self._update is None:
            from geomgen.editor.worker.updates import Updates

            self._update = Updates().update
            gc.freeze()
        return self._update


def _do(request: Update | Build, updater: _Updater, tell: Tell, is_cancelled: Callable[[], bool]) -> None:
    said, said_at = "", 0.0
    server = multiprocessing.parent_process()

    def stop() -> None:
        if is_cancelled():
            raise Cancelled

    def progress(stage: str, share: float) -> None:
        nonlocal said, said_at
        stop()
        if stage != said or time.monotonic() > said_at + _NEWS_PERIOD:
            if server and not server.is_alive():
                raise Cancelled
            said, said_at = stage, time.monotonic()
            tell("progress", {"stage": stage, "share": round(float(share), 2)})

    try:
        with stoppable(stop):
            if isinstance(request, Build):
                _build(request, tell, progress)
            else:
                updater.load()(request, tell, progress)
    except Cancelled:
        tell("cancelled", {})
    except GeomgenError as error:
        tell("failure", {"message": str(error)})
    except Exception as error:
        traceback.print_exc()
        problem = f"{type(error).__name__}: {error}"
        tell("failure", {"message": f"geomgen has a fault of its own ({problem}). Please report it."})


def _build(request: Build, tell: Tell, progress: Progress) -> None:
    from geomgen.pipeline.build import build_files

    built = build_files(request.design, request.folder, 0.0, None, request.source, progress)
    files, notes = list(built.files), list(built.notes)
    tell("built", {"ok": built.ok, "folder": str(built.folder), "files": files, "notes": notes})
