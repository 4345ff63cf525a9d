"""What the system can do to a command, done for real. Ctrl-C is among the commands' own tests."""

import json
import os
import resource
import subprocess
import sys

import pytest

from tests.support import starter_path

GEOMGEN = [sys.executable, "-m", "geomgen"]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command", [["build"], ["sweep", "--vary", "torque=1:100:60"]], ids=lambda command: command[0]
)
def test_a_write_that_the_system_refuses_changes_nothing(tmp_path, command):
    command = [*GEOMGEN, *command, starter_path("gear-train"), "-o", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    before = contents(tmp_path)
    done = subprocess.run(
        [*command, "--set", "speed=77"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Nothing was changed" in done.stderr) == (2, True), done.stderr
    assert contents(tmp_path) == before


def test_results_printed_to_a_full_disk_end_in_a_message():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [*GEOMGEN, "calc", starter_path("gear-train"), "--json"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (
        2,
        "error: Cannot print the results: No space left on device.\n",
    )


def test_two_builds_into_one_folder_with_a_cyrillic_name_give_the_same_results(tmp_path):
    design, folder = tmp_path / "мої проєкти" / "муфта 1.toml", tmp_path / "вихід а"
    subprocess.run([*GEOMGEN, "new", "chordal-coupling", design], check=True, capture_output=True)
    builds = [
        subprocess.Popen(
            [*GEOMGEN, "build", design, "-o", folder, "--only", "step", "--json"],
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in "12"
    ]
    first, second = (build.communicate()[0] for build in builds)
    assert [build.returncode for build in builds] == [0, 0]
    assert first == second == (folder / "results.json").read_bytes()
    written = {path.as_posix() for path in contents(folder) if ".geomgen" not in path.parts}
    assert written == set(json.loads(first)["files"])
