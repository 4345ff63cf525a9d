import errno
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from geomgen import GeomgenError
from geomgen.pipeline.folder import OutputFolder, write_new_file

FIRST = {"a.txt": b"first", "parts/b.txt": b"first"}
SECOND = {"a.txt": b"second", "c.txt": b"second"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".geomgen" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def output(tmp_path):
    output = OutputFolder(tmp_path / "out")
    output.write(FIRST)
    return output


def test_a_rebuild_removes_its_own_stale_files_and_no_others(output):
    (output.path / "notes.txt").write_bytes(b"mine")
    OutputFolder(output.path, "sweep").write({"sweep.csv": b"rows"})
    assert output.write(SECOND) == []
    assert contents(output.path) == SECOND | {"notes.txt": b"mine", "sweep.csv": b"rows"}
    assert not (output.path / "parts").exists()


def test_an_edited_output_is_never_lost(output):
    for name in FIRST:
        (output.path / name).write_bytes(b"edited")
    (note,) = output.write(SECOND)
    assert "a.edited-1.txt" in note
    assert contents(output.path) == SECOND | {"a.edited-1.txt": b"edited", "parts/b.txt": b"edited"}


def test_a_users_file_in_the_way_stops_the_write(output):
    (output.path / "c.txt").write_bytes(b"mine")
    with pytest.raises(GeomgenError, match=r"c\.txt is in the way"):
        output.write(SECOND)
    assert contents(output.path) == FIRST | {"c.txt": b"mine"}


def test_a_record_that_points_outside_the_folder_is_ignored(output, tmp_path):
    (tmp_path / "precious.txt").write_bytes(b"first")
    record = output.path / ".geomgen" / "build.json"
    record.write_text(json.dumps({"../precious.txt": json.loads(record.read_text())["a.txt"]}))
    output.write({"c.txt": b"second"})
    assert (tmp_path / "precious.txt").exists()


def test_a_full_disk_within_a_file_leaves_the_previous_outputs_whole(output):
    def pieces():
        yield b"begun"
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.raises(GeomgenError, match="No space left"):
        output.write({**SECOND, "last.stl": pieces()})
    assert contents(output.path) == FIRST
    assert not output.is_users("a.txt")


@pytest.mark.parametrize("after", range(5))
def test_a_full_disk_at_any_move_leaves_the_previous_outputs_whole(output, monkeypatch, after):
    real, calls = Path.replace, iter(range(100))

    def failing(*arguments):
        if next(calls) == after:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(*arguments)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(GeomgenError, match="No space left"):
        output.write(SECOND)
    assert contents(output.path) == FIRST
    assert not output.is_users("a.txt")


def test_an_interrupt_waits_until_the_files_are_all_in_place(output, monkeypatch):
    real = Path.replace

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        output.write(SECOND)
    assert contents(output.path) == SECOND


def test_writers_into_one_folder_never_mix(tmp_path):
    sets = [{f"{name}.txt": bytes([number]) * 1000 for name in ("a", "b", number)} for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(OutputFolder(tmp_path).write, sets))
    assert contents(tmp_path) in sets


def test_a_folder_that_cannot_be_written_is_refused_before_the_work(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(GeomgenError, match="is a file"):
        OutputFolder(tmp_path / "file" / "out").check_writable()
    # Permissions do not bind root, who may be running this.
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(GeomgenError, match="read-only"):
        OutputFolder(tmp_path / "out").check_writable()


def test_a_new_file_never_replaces_one(tmp_path):
    write_new_file(tmp_path / "a.toml", "mine")
    with pytest.raises(GeomgenError, match="exists already"):
        write_new_file(tmp_path / "a.toml", "other")
    assert (tmp_path / "a.toml").read_text() == "mine"
