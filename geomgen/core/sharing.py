"""A list of jobs that two processes share: the caller works from its start, and a forked helper from its end.

The caller does each job that the helper fails at, or is slow over. So it raises every error itself, and never hangs.
"""

import mmap
import pickle
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from io import BytesIO
from typing import Generic, Self, TypeVar

from geomgen.core.background import Background, can_fork
from geomgen.core.progress import may_stop

Job = TypeVar("Job")
Result = TypeVar("Result")

# The caller waits this many seconds for a job that the helper has begun.
_PATIENCE = 2.0

# The bytes that the helper's results may take. Only those that are written use memory.
_ROOM = 1 << 29

# Who has a job in hand.
_NOBODY, _CALLER, _HELPER = range(3)


class SharedJobs(Generic[Job, Result]):
    """A context in which a helper works from the end of the jobs. No job may depend on what another has changed.

    The `common` objects exist already. A result that holds one comes back with that very object, and not a copy.
    A caller that is not `busy` with something else takes the first job. With `alone`, there is no helper.
    """

    def __init__(
        self,
        work: Callable[[Job], Result],
        jobs: Sequence[Job],
        common: Iterable[object] = (),
        *,
        alone: bool = False,
        busy: bool = False,
    ) -> None:
        self._work, self._jobs, self._busy = work, jobs, busy
        self._known = {id(each): each for each in common}
        self._helped = not alone and len(jobs) > 1 and can_fork()
        self._contexts = ExitStack()

    def __enter__(self) -> Self:
        if self._helped:
            self._hands = mmap.mmap(-1, len(self._jobs))
            self._spans = memoryview(mmap.mmap(-1, 16 * len(self._jobs))).cast("q")
            # The caller may be woken late after the fork.
            self._hands[0] = _NOBODY if self._busy else _CALLER
            self._store = self._contexts.enter_context(mmap.mmap(-1, _ROOM))
            self._contexts.enter_context(Background(self._from_the_end, urgent=not self._busy))
        return self

    def __exit__(self, *_: object) -> None:
        self._contexts.close()

    def is_ready(self, number: int) -> bool:
        """Whether the helper has finished a job."""
        return self._helped and bool(self._spans[2 * number + 1])

    def result(self, number: int) -> Result:
        """The helper's result, or else the caller works it out now."""
        if self._helped:
            until = time.monotonic() + _PATIENCE
            while self._hands[number] == _HELPER and time.monotonic() < until:
                may_stop()
                time.sleep(0.002)
            self._hands[number] = _CALLER
        if not self.is_ready(number):
            return self._work(self._jobs[number])
        start, size = self._spans[2 * number : 2 * number + 2]
        known = self._known

        class Reader(pickle.Unpickler):
            def persistent_load(self, number: int) -> object:
                return known[number]

        result: Result = Reader(BytesIO(self._store[start : start + size])).load()
        return result

    def _from_the_end(self, _: object) -> None:
        known = self._known

        class Writer(pickle.Pickler):
            def persistent_id(self, thing: object) -> int | None:
                return id(thing) if id(thing) in known else None

        for number in reversed(range(len(self._jobs))):
            if self._hands[number] == _CALLER:
                continue
            self._hands[number] = _HELPER
            # The caller meets the same error when it comes to this job.
            with suppress(Exception):
                Writer(data := BytesIO()).dump(self._work(self._jobs[number]))
                self._spans[2 * number] = self._store.tell()
                self._store.write(data.getvalue())
                self._spans[2 * number + 1] = data.tell()
            self._hands[number] = _NOBODY


def shared_map(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    common: Iterable[object] = (),
    *,
    alone: bool = False,
    meanwhile: Callable[[], object] | None = None,
    begun: Callable[[int], None] = lambda number: None,
    done: Callable[[int, Result], None] = lambda number, result: None,
) -> list[Result]:
    """The result of each job, as `SharedJobs` gives it.

    The caller runs `meanwhile` before its first job, and the helper gives way to that. It calls `begun` and `done`
    for every job, whoever does it, and if it is interrupted, `done` for all that the helper had finished.
    """
    results: list[Result] = []
    with SharedJobs(work, jobs, common, alone=alone, busy=bool(meanwhile)) as shared:
        try:
            if meanwhile:
                meanwhile()
            for number in range(len(jobs)):
                begun(number)
                results.append(shared.result(number))
                done(number, results[-1])
        finally:
            for number in filter(shared.is_ready, range(len(results), len(jobs))):
                done(number, shared.result(number))
    return results
