"""Writing into a user's folder so that nothing is lost.

A hidden `.geomgen` folder records a digest of each file that geomgen wrote. Only a file that still has that
digest is ever replaced or removed. New files are written in full before any old one is touched.
A file that is read-only, or open in another program, stops the job before it starts.
"""

import hashlib
import json
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from geomgen.core.errors import GeomgenError
from geomgen.pipeline.file_access import explained, patiently, refuse_bad_name, refuse_held

_RECORDS = ".geomgen"
_ELSEWHERE = "choose another folder"

# The bytes of a file, whole or in pieces, or another file that holds them.
Content = bytes | Iterator[bytes] | Path


class OutputFolder:
    """The files of one `job`, such as "build" or "sweep", in a folder that may hold anything else too."""

    def __init__(self, path: Path, job: str = "build") -> None:
        self.path = path
        self._manifest = path / _RECORDS / f"{job}.json"
        self._staging = path / _RECORDS / "staging"

    def check_writable(self, keep: tuple[str, ...] = ()) -> None:
        """Fail now, not after a long build. The files in `keep` will be left alone."""
        refuse_bad_name(self.path)
        with explained(self.path):
            existing = next(path for path in (self.path, *self.path.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise GeomgenError(f"Cannot write into {self.path}: {existing} is a file. Choose a folder.")
        with explained(self.path):
            earlier = [self.path / name for name in self._recorded() if name not in keep]
            for folder in sorted({existing, *(path.parent for path in earlier)}):
                if folder.is_dir() and not _takes_files(folder):
                    raise GeomgenError(f"Cannot write into {folder}: it is read-only. Choose another folder.")
            refuse_held(earlier, _ELSEWHERE)

    def is_users(self, name: str) -> bool:
        """Whether a file is there that geomgen did not write, or that was edited since."""
        with explained(self.path):
            return os.path.lexists(self.path / name) and not self._untouched(name, self._recorded())

    def write(self, files: Mapping[str, Content], keep: tuple[str, ...] = ()) -> list[str]:
        """Make `files` the job's outputs, all or none, and remove its stale ones except those in `keep`.

        Returns a note for each edited file that was set aside.
        """
        from filelock import FileLock

        with explained(self.path):
            self._manifest.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._manifest.parent / "lock"):
                shutil.rmtree(self._staging, ignore_errors=True)
                try:
                    return self._replace(files, keep)
                finally:
                    shutil.rmtree(self._staging, ignore_errors=True)

    def _replace(self, files: Mapping[str, Content], keep: tuple[str, ...]) -> list[str]:
        recorded = self._respelled(self._recorded(), files)
        # This comes before the digests, since a file that Excel has open cannot even be read.
        refuse_held((self.path / name for name in recorded if name not in keep), _ELSEWHERE)
        ours = [name for name in recorded if name not in keep and self._untouched(name, recorded)]
        moves = [(self.path / name, self._staging / f"old-{i}") for i, name in enumerate(ours)]
        notes = []
        for name in files:
            target = self.path / name
            if name in ours or not os.path.lexists(target):
                continue
            if name not in recorded or target.is_dir():
                raise GeomgenError(
                    f"{target} is in the way, and is not geomgen's. Move it, or use another folder."
                )
            moves.append((target, _spare_name(target)))
            notes.append(f"{name} was edited after geomgen wrote it, so it is kept as {moves[-1][1].name}.")

        self._staging.mkdir()
        digests = {name: recorded[name] for name in keep if name in recorded}
        for i, (name, content) in enumerate(files.items()):
            staged = self._staging / f"new-{i}"
            if isinstance(content, Path):
                shutil.copyfile(content, staged)
            else:
                with staged.open("wb") as file:
                    file.writelines([content] if isinstance(content, bytes) else content)
            digests[name] = _digest(staged)
            moves.append((staged, self.path / name))
        (self._staging / "manifest").write_text(json.dumps(digests, indent=0), encoding="utf-8")
        _move_all([*moves, (self._staging / "manifest", self._manifest)])

        for folder in {(self.path / name).parent for name in ours} - {self.path}:
            with suppress(OSError):
                folder.rmdir()
        return notes

    def _recorded(self) -> dict[str, str]:
        try:
            digests = dict(json.loads(self._manifest.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return {}
        inside = self.path.resolve()
        return {
            name: digest for name, digest in digests.items() if inside in (inside / name).resolve().parents
        }

    def _respelled(self, recorded: dict[str, str], names: Iterable[str]) -> dict[str, str]:
        """On Windows and macOS, a new name that differs only in letter case means the recorded file."""
        spellings = {name.casefold(): name for name in names}

        def spelling(old: str) -> str:
            new = spellings.get(old.casefold(), old)
            with suppress(OSError):
                if new != old and (self.path / new).samefile(self.path / old):
                    return new
            return old

        return {spelling(name): digest for name, digest in recorded.items()}

    def _untouched(self, name: str, recorded: Mapping[str, str]) -> bool:
        return (
            name in recorded and (self.path / name).is_file() and _digest(self.path / name) == recorded[name]
        )


def refuse_existing(path: Path) -> None:
    refuse_bad_name(path)
    if os.path.lexists(path):
        raise GeomgenError(f"{path} exists already, and is left as it is. Choose another name.")


def write_new_file(path: Path, text: str | bytes) -> None:
    """Write a design file, but never over another."""
    refuse_existing(path)
    with explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("xb")
        try:
            with file:
                file.write(text.encode() if isinstance(text, str) else text)
        except BaseException:
            path.unlink()
            raise


@contextmanager
def needs_scratch_room() -> Iterator[None]:
    """Around work that goes through temporary files, as the writer of PDF does."""
    try:
        yield
    except OSError as error:
        raise GeomgenError(
            f"The files could not be made: {error.strerror or error}. Nothing was changed. "
            "See that the folder for temporary files has room, or name another in TMPDIR."
        ) from error


def _takes_files(folder: Path) -> bool:
    if not os.access(folder, os.W_OK | os.X_OK):
        return False
    # Windows says that of every folder, whatever its permissions are.
    probe = folder / f"{_RECORDS}-{secrets.token_hex(4)}"
    try:
        probe.touch(exist_ok=False)
    except PermissionError:
        return False
    patiently(probe.unlink)
    return True


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    with _uninterrupted():
        try:
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                patiently(source.replace, target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                patiently(target.replace, source)
            raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.edited-{i}{path.suffix}") for i in count(1))
    return next(name for name in names if not os.path.lexists(name))
