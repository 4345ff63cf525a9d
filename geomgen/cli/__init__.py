"""The command line."""

import atexit
import io
import os
import sys
from contextlib import suppress

from geomgen.cli.statuses import INTERRUPTED, UNUSABLE
from geomgen.core.kernel import load_sooner


def main() -> None:
    # The arrays are small, so BLAS threads only cost time, and the cores go to worker processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would search every installed package for plugins, and geomgen wants none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows is in a legacy code page, which lacks ⌀ and most alphabets.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")

    load_sooner()
    statuses: list[int] = []
    atexit.register(_leave_quickly, statuses)

    try:
        _run()
    except SystemExit as leaving:
        statuses += [leaving.code] if isinstance(leaving.code, int) else []
        raise


def _run() -> None:
    try:
        from geomgen.cli.app import app

        app(prog_name="geomgen")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        # The commands explain their own files, so this is standard output, redirected to a full disk.
        print(f"error: Cannot print the results: {error.strerror}.", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(UNUSABLE)


def _leave_quickly(statuses: list[int]) -> None:
    """Taking the kernel apart costs most of a second. This runs after every other exit handler."""
    if statuses and "OCP" in sys.modules:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(statuses[0])
