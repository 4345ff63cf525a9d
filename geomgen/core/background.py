"""Work on another core.

A forked process starts with the solids already in its memory, so nothing needs to be sent to it. Where a
fork is not available or not safe, the work is done when its result is asked for.
"""

import ctypes
import os
import pickle
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from typing import BinaryIO, Generic, NoReturn, Self, TypeVar

from geomgen.core.errors import GeomgenError
from geomgen.core.kernel import forking
from geomgen.core.progress import Progress, silent

Result = TypeVar("Result")

# The niceness of work that is not urgent: it gets a third of the time of other work on a busy core.
_YIELDING = 5

# Linux's request for a signal when the parent dies, so that a build that is killed leaves no worker running.
_PR_SET_PDEATHSIG = 1

# Windows has no fork, and on macOS it is not safe.
HAS_FORK = sys.platform == "linux"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_fork() -> bool:
    """Whether a fork is safe, and has a core to run on."""
    return HAS_FORK and threading.active_count() == 1 and cores() > 1


def end_with_parent() -> None:
    """Have this process killed when the thread that started it ends, where the system can do that."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _nameless_file() -> BinaryIO:
    """It is in memory, unless Python was built for an old Linux, as some of conda's are."""
    if hasattr(os, "memfd_create"):
        return os.fdopen(os.memfd_create("result"), "w+b")
    return tempfile.TemporaryFile()


def return_free_memory() -> None:
    """The GNU C library keeps what a large job has freed, where no other process can use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class Background(Generic[Result]):
    """A context in which `work(progress)` runs alongside the caller. Leaving it ends the work.

    With `alone`, the caller does the work when it asks for the result.
    """

    def __init__(self, work: Callable[[Progress], Result], urgent: bool = True, alone: bool = False) -> None:
        self._work, self._urgent, self._alone = work, urgent, alone
        self._child: tuple[int, BinaryIO, BinaryIO] | None = None
        self._done: list[Result] = []

    def __enter__(self) -> Self:
        if not self._alone and can_fork():
            reading, writing = os.pipe()
            # A result would fill the pipe, and its worker would keep all of its memory until the caller asked.
            store = _nameless_file()
            try:
                with forking():
                    process = os.fork()
            except OSError:  # The system has no room for another process.
                os.close(reading)
                os.close(writing)
                store.close()
                return self
            if process == 0:
                os.close(reading)
                end_with_parent()
                os.nice(0 if self._urgent else _YIELDING)
                self._serve(os.fdopen(writing, "wb"), store)
            os.close(writing)
            self._child = process, os.fdopen(reading, "rb"), store
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            process, pipe, store = self._child
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)
            pipe.close()
            store.close()

    @property
    def forked(self) -> bool:
        """Whether the work runs in another process."""
        return self._child is not None

    def result(self, progress: Progress = silent) -> Result:
        """Wait for the work, passing on its progress and raising its error."""
        if not self._done:
            self._done.append(
                self._awaited(*self._child[1:], progress) if self._child else self._work(progress)
            )
        return self._done[0]

    def _awaited(self, pipe: BinaryIO, store: BinaryIO, progress: Progress) -> Result:
        while True:
            try:
                topic, content = pickle.load(pipe)
            except (EOFError, pickle.UnpicklingError):
                raise GeomgenError(
                    "A worker process died: out of memory, or a crash in the CAD kernel."
                ) from None
            if topic == "error":
                raise content
            if topic == "result":
                store.seek(0)
                result: Result = pickle.load(store)
                return result
            progress(*content)

    def _serve(self, pipe: BinaryIO, store: BinaryIO) -> NoReturn:
        said: set[tuple[str, float]] = set()

        def send(topic: str, content: object) -> None:
            pipe.write(pickle.dumps((topic, content)))
            pipe.flush()

        def progress(stage: str, share: float) -> None:
            # Few enough messages that the pipe never fills while the caller is busy.
            news = (stage, round(float(share), 2))
            if news not in said and len(said) < 400:
                said.add(news)
                send("progress", news)

        try:
            pickle.dump(self._work(progress), store)
            store.flush()
            send("result", None)
        except Exception as error:
            error.add_note(traceback.format_exc())
            send("error", error)
        finally:
            os._exit(0)
