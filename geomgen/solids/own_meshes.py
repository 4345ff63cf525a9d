"""Solids whose maker can also mesh them, from the outlines that it made them of.

For a toothed part that is far quicker than reading thousands of faces back from the kernel.
"""

from collections.abc import Callable
from weakref import WeakKeyDictionary

from cadquery import Shape

from geomgen.core.mesh import Mesh

# A shape that has been copied, moved or cut is another key, and is meshed in the usual way.
_MESHERS: WeakKeyDictionary[Shape, Callable[[float], Mesh]] = WeakKeyDictionary()


def meshed_by(shape: Shape, mesher: Callable[[float], Mesh]) -> Shape:
    """Return the shape. `mesher(tolerance)` must give a closed mesh within that tolerance of it."""
    _MESHERS[shape] = mesher
    return shape


def own_mesh(shape: Shape, tolerance: float) -> Mesh | None:
    mesher = _MESHERS.get(shape)
    return mesher(tolerance) if mesher else None
