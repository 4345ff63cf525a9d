"""What the benchmarks share: timing a process, and weighing its memory. They need Linux."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

GEOMGEN = (sys.executable, "-m", "geomgen")

# pip compiles a package as it installs it. A checkout under PYTHONDONTWRITEBYTECODE would be compiled at each start.
compileall.compile_dir(Path(find_spec("geomgen").origin).parent, quiet=1)


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float  # the peak of its largest process
    files: dict[str, int]  # the size of each file that it wrote, by its path from the working folder


def run(*command: object, statuses: tuple[int, ...] = (0,)) -> Run:
    """Run a command in an empty folder. If it ends with another status, stop with what it said."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            log.seek(0)
            sys.exit(f"{command} ended with status {process.returncode}:\n{log.read().decode()[-2000:]}")
        paths = [path for path in Path(folder).rglob("*") if path.is_file() and ".geomgen" not in path.parts]
        files = {str(path.relative_to(folder)): path.stat().st_size for path in paths}
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, files)


def _children(process: int) -> list[int]:
    threads = Path(f"/proc/{process}/task").glob("*/children")
    return [int(child) for thread in threads for child in thread.read_text().split()]


def processor_seconds(process: int) -> float:
    """Of a process and all its children so far, those that have ended among them."""
    try:
        ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:15]
        children = _children(process)
    except OSError:
        return 0.0
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + sum(map(processor_seconds, children))


def megabytes(process: int) -> float:
    """Of a process and all its children now, with their files in memory. Shared pages count once."""
    files: dict[int, int] = {}
    return _mapped_megabytes(process, files) + sum(files.values()) / 2**20


def _mapped_megabytes(process: int, files: dict[int, int]) -> float:
    """`files` collects the sizes of the files in memory."""
    try:
        links = list(Path(f"/proc/{process}/fd").iterdir())
        lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()
        children = _children(process)
    except OSError:
        return 0.0
    for link in links:
        with suppress(OSError):
            if link.readlink().name.startswith("memfd:"):
                files[link.stat().st_ino] = link.stat().st_size
    own = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024
    return own + sum(_mapped_megabytes(child, files) for child in children)


def peak_megabytes(*command: object) -> float:
    """Of all a command's processes together. This takes a run of its own, since watching costs time."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=subprocess.DEVNULL)
        peak = 0.0
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.1)
        return peak
