import subprocess
import sys

SCRIPT = """
import os, signal
from geomgen import DesignError, GeomgenError
from geomgen.core.background import Background

def work(progress):
    progress("half", 0.5)
    return 7

def refuse(progress):
    raise DesignError("one", "two")

parent = os.getpid()

def crash(progress):
    if os.getpid() == parent:
        raise GeomgenError("A worker process died")
    os.kill(os.getpid(), signal.SIGKILL)

with Background(work) as first, Background(refuse) as second, Background(crash) as third:
    print(first.result(print))
    for failing in (second, third):
        try:
            failing.result()
        except GeomgenError as error:
            print(type(error).__name__, [text[:21] for text in error.args])
"""


def test_results_progress_errors_and_crashes_reach_the_caller():
    # In a process of its own, since the test runner's threads would rule out a fork.
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == [
        "half 0.5",
        "7",
        "DesignError ['one', 'two']",
        "GeomgenError ['A worker process died']",
    ]


def test_a_worker_can_use_the_kernel_after_its_threads_have_started():
    script = """
from geomgen.core.background import Background
from geomgen.solids.shapes import cut, cylinder

def drilled(_=None):
    return cut(cylinder(90, 0, 5), *(cylinder(4, -1, 6, 7 * i - 35) for i in range(11))).Volume()

here = drilled()
with Background(drilled) as work:
    assert work.result() == here == drilled()
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


def test_a_worker_ends_when_its_parent_is_killed():
    script = """
import os, signal, time
from geomgen.core.background import Background

def work(progress):
    progress("begun", 0)
    time.sleep(600)

with Background(work) as sleeper:
    sleeper.result(lambda *_: os.kill(os.getpid(), signal.SIGKILL))
"""
    # The output's pipe stays open for as long as the worker lives.
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60).returncode == -9


def test_a_large_result_comes_back_where_python_has_no_files_in_memory():
    script = """
import os
from geomgen.core.background import Background
vars(os).pop("memfd_create", None)
with Background(lambda _: bytes(1_000_000)) as work:
    assert work.result() == bytes(1_000_000)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
