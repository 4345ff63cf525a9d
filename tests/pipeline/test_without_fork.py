"""The command line as it runs on Windows and macOS, where a second process must be spawned."""

import json
import subprocess
import sys

import pytest

from tests.support import starter_path

# A spawned process does not run this again. So only the first one is kept from checking and from writing STEP.
WITHOUT_FORK = """
import os, sys
from geomgen.cli import main
from geomgen.core import background, workers
from geomgen.pipeline import schedules

background.HAS_FORK, background.cores, workers.BUILD_MEMORY = False, lambda: 2, 1
del os.fork
if sys.argv.pop(1) == "dies":
    workers._Worker.receive = lambda _: None
else:
    schedules._checked = schedules._step_files = None
main()
"""


def built(folder, *start):
    build = "build", starter_path("centrifugal-coupling"), "--only", "step", "-o", folder
    done = subprocess.run([sys.executable, *start, *build], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    faces = {path.name: path.read_text().count("ADVANCED_FACE") for path in folder.rglob("*.step")}
    return json.loads((folder / "results.json").read_text("utf-8")), faces


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return built(tmp_path_factory.mktemp("usual"), "-m", "geomgen")


@pytest.mark.parametrize("second_process", ["lives", "dies"])
def test_a_build_without_fork_gives_the_same_results(usual, tmp_path, second_process):
    results, faces = built(tmp_path, "-c", WITHOUT_FORK, second_process)
    assert results["interference"]["pairs"] and faces["assembly.step"] > 50
    assert (results, faces) == usual
