"""Settings of the test run."""

import gc
import signal
from contextlib import nullcontext

import pytest

from geomgen.mechanisms.registry import KINDS
from tests.shared_work import sharing_work

# With Python's own thresholds the collector takes a tenth of the time of a calculation, and more beside the kernel.
gc.set_threshold(20_000, 10, 10)

# These test designs. The other tests are of the code that makes, checks and writes them, so they share nothing.
SHARING = (
    "tests/test_starters.py",
    "tests/mechanisms/",
    "tests/validation/",
    "tests/studies/test_size",
    "tests/export/test_assembly_order.py",
    "tests/drawings/test_random_sheets.py",
    "tests/test_choosing_a_corrector.py",
    "tests/test_sturdiness.py",
    "tests/test_docs.py",
)
# The starters come first, since later tests use their work. The quickest files come last, so the workers end together.
ORDER = (*SHARING, "tests/editor/", "tests/report/", "tests/test_", "tests/pipeline/", "tests/fixing/", "")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """For `--dist loadgroup`. One worker takes all that share the work on a kind, and any other file as a whole."""
    if not hasattr(config, "workerinput"):
        return
    items.sort(key=lambda item: next(i for i, start in enumerate(ORDER) if item.nodeid.startswith(start)))
    for item in items:
        about = f"{item.path.stem} {item.name.partition('[')[2]}".replace("_", "-")
        kinds = (kind for kind in KINDS if kind in about and item.nodeid.startswith(SHARING))
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(next(kinds, item.nodeid.partition("::")[0])))


@pytest.fixture(scope="session", autouse=True)
def one_thread_for_the_kernel(request):
    """Its threads only cost time while the other cores have tests of their own."""
    if hasattr(request.config, "workerinput"):
        from cadquery.occ_impl.shapes import setThreads

        setThreads(1)


@pytest.fixture(autouse=True)
def shared_work(request):
    """The store cannot see that code has been patched, so a test that may patch shares nothing."""
    shares = request.node.nodeid.startswith(SHARING) and "monkeypatch" not in request.fixturenames
    with sharing_work() if shares else nullcontext():
        yield


@pytest.fixture(autouse=True)
def broken_pipes_raise_an_error():
    """gmsh undoes this setting of Python's, and a later test that ends a worker would then be killed."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
