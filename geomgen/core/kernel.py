"""Living with the CAD kernel: a useful message when it will not load, and forking beside it."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from geomgen.core.errors import GeomgenError

# Library: its package on Debian or Ubuntu, and on Fedora.
_PACKAGES = {
    "libGL.so": ("libgl1", "mesa-libGL"),
    "libX11.so": ("libx11-6", "libX11"),
    "libXrender.so": ("libxrender1", "libXrender"),
    "libexpat.so": ("libexpat1", "expat"),
}


@contextmanager
def needs_kernel() -> Iterator[None]:
    """Around a job that imports the kernel as it goes. It also serves as a decorator."""
    try:
        yield
    except ImportError as error:
        for library, (debian, fedora) in _PACKAGES.items():
            if library in str(error):
                raise GeomgenError(
                    f"The CAD kernel needs the system library {library}. Install it with "
                    f"'sudo apt-get install {debian}' (Debian, Ubuntu) or 'sudo dnf install {fedora}' (Fedora)."
                ) from error
        raise GeomgenError(f"A library did not load: {error}. Install geomgen again.") from error


@contextmanager
def forking() -> Iterator[None]:
    """Within this, a process may fork. A child would wait for ever on the kernel's threads, so they are ended."""
    pool = import_module("OCP.OSD").OSD_ThreadPool.DefaultPool_s() if "OCP" in sys.modules else None
    threads = pool.NbThreads() if pool else 0
    if pool:
        pool.Init(1)
    try:
        with warnings.catch_warnings():
            # The idle threads of the numerical libraries prompt a warning; they are made anew after a fork.
            warnings.simplefilter("ignore", DeprecationWarning)
            yield
    finally:
        if pool:
            pool.Init(threads)
