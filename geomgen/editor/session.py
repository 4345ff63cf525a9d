"""One editor's state, and the work that follows each change.

Every change of the keys gets a new revision, and every result names the revision that it was made for.
The methods run on the server's event loop. Calculations run in threads, and the kernel in the worker.
"""

import asyncio
import logging
import os
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from geomgen.core.design import Design
from geomgen.core.errors import DesignError, GeomgenError
from geomgen.core.sheet import Sheet
from geomgen.editor.bounds import Bounds
from geomgen.editor.building import Builder
from geomgen.editor.draft import Draft
from geomgen.editor.feed import Feed, browser_safe
from geomgen.editor.fields import text_of
from geomgen.editor.form import Form, place_faults
from geomgen.editor.key_tree import Keys, same
from geomgen.editor.placed_files import Stamps, placed_files, stamps_of
from geomgen.editor.results import bought_parts, fixes_of, numbers_of, plots_of, sketches_of
from geomgen.editor.threads import in_thread, on_this_loop
from geomgen.editor.worker import Event, Worker
from geomgen.fixing.changes import dotted, value_at
from geomgen.mechanisms.loading import design_from_keys, kind_in
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline.jobs import calculate
from geomgen.reading.cad_paths import FORMATS

_WATCH_PERIOD = 0.25  # s
_LOG = logging.getLogger(__name__)


class _Stale(Exception):
    """Ends work on keys that have changed since."""


class Session:
    def __init__(self, root: Path, worker: Worker) -> None:
        self.bounds, self.feed = Bounds(root), Feed()
        self.builder = Builder(worker, self.bounds, self.feed)
        self.revision = 0
        self.sheet: Sheet | None = None  # of this revision, once it is calculated
        self.finds_mounts = False  # of a layout's items, from the first time that the user picks one
        self._worker = worker
        self._draft: Draft | None = None
        self._opened = 0  # counts the designs, so that a page can tell another design from a changed one
        self._last_valid: Design | None = None
        self._placed: Stamps = {}  # the files that a layout places, as they were when it was calculated
        self._scene_key: str | None = None
        self._early: list[Event] = []  # of this revision, that came before its numbers
        self._tasks: set[asyncio.Task[None]] = set()
        self._calculation: asyncio.Task[None] | None = None
        # A new calculation runs beside one that is no longer wanted, and does not wait for it.
        self._calculating = asyncio.Semaphore(2)
        self._tell_design()

    @property
    def is_open(self) -> bool:
        return self._draft is not None

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            raise GeomgenError("No design is open. Choose one first.")
        return self._draft

    def open(self, draft: Draft) -> None:
        self._draft, self._last_valid, self.finds_mounts = draft, None, False
        self._opened += 1
        self._allow_saved_files()
        self.builder.forget()
        self.recalculate()

    @contextmanager
    def changing(self, opened: int | None = None) -> Iterator[Draft]:
        """Around anything that may change the draft. `opened` says which design the page means."""
        if opened not in (None, self._opened):
            raise GeomgenError("Another design has been opened meanwhile, so that was not done.")
        before, saved = self.draft.keys, self.draft.saved_keys
        try:
            yield self.draft
        finally:
            if self.draft.saved_keys is not saved:
                self._allow_saved_files()
            if same(before, self.draft.keys):
                self._tell_design()
            else:
                self.recalculate()

    def recalculate(self) -> None:
        self.revision += 1
        self.sheet, self._placed, self._early = None, {}, []
        self._worker.cancel()
        self._tell_design()
        self._calculation = self._start(self._calculate(self.revision))

    async def build(self) -> None:
        while self._calculation and not self._calculation.done():
            await asyncio.wait([self._calculation])
        if self.sheet is None:
            raise GeomgenError("The design cannot be built until its inputs are mended.")
        self.builder.start(self.sheet.design, self.draft, self._stem(), self.revision)

    async def watch_files(self) -> None:
        """Follow the design's file and the files that it places. A change counts once the writing has stopped."""
        read: Stamps = {}
        last: Stamps = {}
        while True:
            await asyncio.sleep(_WATCH_PERIOD)
            own = [self._draft.path] if self._draft and self._draft.path else []
            earlier, last = last, stamps_of([*own, *self._placed])
            if last != earlier:
                continue
            if any(last[path] != read.get(path, ()) for path in own):
                read = last
                with self.changing() as draft:
                    draft.read_disk()
            if any(last[path] != stamp for path, stamp in self._placed.items()):
                self.recalculate()

    def _allow_saved_files(self) -> None:
        if self.draft.path:
            self.bounds.allow_named(self.draft.saved_keys, self.draft.folder)

    def _stem(self) -> str:
        if self.draft.path:
            return self.draft.path.stem.strip(". ") or "design"
        # A new design must not take the name of another, nor its folder of outputs.
        kind = _kind_name(self.draft.keys) or "design"
        stems = (f"{kind}-{number}" if number > 1 else kind for number in count(1))
        folder = self.draft.folder
        return next(
            stem for stem in stems if not any((folder / (stem + end)).exists() for end in (".toml", ".json"))
        )

    def _tell_design(self) -> None:
        data: dict[str, Any] = {"revision": self.revision, "opened": self._opened}
        if draft := self._draft:
            kind = _kind_name(draft.keys)
            data |= {
                "kind": kind,
                "solids": kind is not None and KINDS[kind].has("model"),
                "keys": browser_safe(draft.keys),
                "file": draft.path and draft.path.name,
                "stem": self._stem(),
                "folder": str(draft.folder),
                "edited": draft.edited,
                "missing": draft.path is not None and not os.path.lexists(draft.path),
                "canUndo": draft.can_undo,
                "canRedo": draft.can_redo,
                "diskChanges": draft.disk_changes,
                "diskFault": draft.disk_fault,
                "conflicts": [
                    {"path": path, "key": dotted(path)}
                    | {
                        side: None if (value := value_at(keys, path)) is None else text_of(value)
                        for side, keys in (("mine", draft.keys), ("theirs", draft.saved_keys))
                    }
                    for path in draft.conflicts
                ],
            }
        self.feed.publish("design", data)

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)
        return task

    def _go_on(self, revision: int) -> None:
        if revision != self.revision:
            raise _Stale

    async def _calculate(self, revision: int) -> None:
        go_on = partial(self._go_on, revision)
        update = on_this_loop(partial(self._update, revision))
        with suppress(_Stale):
            async with self._calculating:
                go_on()
                work = partial(self._numbers, self.draft.keys, self.draft.folder, go_on, update)
                sheet, placed, numbers = await in_thread(work)
            go_on()
            self.sheet, self._placed = sheet, placed
            self.feed.publish("numbers", {"revision": revision, **numbers})
            if sheet is None:
                return self._worker.cancel()
            self._last_valid = sheet.design
            for event in self._early:
                self._hear(event)
            self._start(self._figures(sheet, revision))
            if not sheet.ok:
                self._start(self._stage("fixes", revision, partial(fixes_of, sheet, self.draft.keys)))

    def _update(self, revision: int, design: Design) -> None:
        if revision == self.revision and KINDS[design.kind].has("model"):
            self._worker.update(design, on_this_loop(self._hear), revision, mounts=self.finds_mounts)

    def _numbers(
        self, keys: Keys, folder: Path, go_on: Callable[[], None], update: Callable[[Design], None]
    ) -> tuple[Sheet | None, Stamps, dict[str, Any]]:
        """The design is given to `update` as soon as it is read, so that the worker need not wait for the sheet."""
        sheet, numbers = None, {}
        faults = list(self.bounds.path_faults(keys, folder))
        if _kind_name(keys) == "layout" and not value_at(keys, ("place",)):
            faults.append("This layout is empty. Add an item: a design, or a CAD file of yours.")
        stamps = {} if faults else stamps_of(placed_files(keys, folder))
        try:
            if not faults:
                design = design_from_keys(keys, folder)
                go_on()
                update(design)
                numbers = numbers_of(sheet := calculate(design))
        except GeomgenError as error:
            faults = list(error.args)
        except _Stale:
            raise
        except Exception as error:  # A fault of geomgen's own must not cost the user's edits.
            sheet, faults = None, [_unexpected(error)]
        go_on()
        files = {"file": FORMATS, "design": (".toml", ".json")} if _kind_name(keys) == "layout" else {}
        listed = {
            name: [
                each.relative_to(folder).as_posix()
                for each in self.bounds.files(ends)
                if folder in each.parents
            ]
            for name, ends in files.items()
        }
        design_read = sheet.design if sheet else None
        bought = bought_parts(sheet) if sheet else {}
        sections = Form(keys, design_read, design_read or self._last_valid, listed, bought).sections()
        placed = place_faults(sections, faults)
        return sheet, stamps, browser_safe({**numbers, "faults": placed, "form": sections})

    async def _figures(self, sheet: Sheet, revision: int) -> None:
        await self._stage("sketches", revision, lambda _: {"figures": sketches_of(sheet)})
        await self._stage("plots", revision, lambda go_on: {"figures": plots_of(sheet, go_on)})

    async def _stage(self, topic: str, revision: int, make: Callable[[Callable[[], None]], Any]) -> None:
        go_on = partial(self._go_on, revision)
        try:
            go_on()
            data = await in_thread(partial(make, go_on))
        except _Stale:
            return
        except Exception as error:
            data = {"failure": str(error) if isinstance(error, GeomgenError) else _unexpected(error)}
        if revision == self.revision:
            self.feed.publish(topic, {"revision": revision, **data})

    def _hear(self, event: Event) -> None:
        if event.revision != self.revision or event.topic == "cancelled":
            return
        if self.sheet is None:
            return self._early.append(event)
        data = {"revision": event.revision, **event.data}
        if event.topic == "model":
            scene = data.pop("scene")
            # A scene is large, so it is sent again only if it has changed.
            if data["key"] != self._scene_key:
                self._scene_key = data["key"]
                self.feed.publish("scene", {"key": data["key"], "scene": scene})
        self.feed.publish(event.topic, data)


def _kind_name(keys: Keys) -> str | None:
    try:
        return kind_in(keys).name
    except DesignError:
        return None


def _unexpected(error: Exception) -> str:
    _LOG.error("A calculation failed.", exc_info=error)
    return f"geomgen failed on these inputs ({type(error).__name__}: {error}). Change a value, or undo."
