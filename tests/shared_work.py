"""Work that the tests of a run share: the solids, meshes and checked pairs of like parts are made once.

It is the editor's store, so each thing is kept under all that it was made from. A test that runs alone makes its own.
"""

from contextlib import contextmanager
from unittest.mock import patch

from geomgen.core import background
from geomgen.core.reuse import Store, reusing

_KEPT = Store(600e6)


class _Giving(Store):
    """Gives what is made to the other tests, and takes nothing from them."""

    def put(self, key, value, size):
        _KEPT.put(key, value, size)


@contextmanager
def sharing_work(take=True):
    """Nothing forks within it: a fork keeps what it makes to itself, and the other cores have tests of their own."""
    with reusing(_KEPT if take else _Giving(0)), patch.object(background, "cores", lambda: 1):
        yield
