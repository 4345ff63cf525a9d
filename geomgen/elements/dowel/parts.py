"""Parallel pins, and their places between two parts."""

from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.transforms import Matrix, pose
from geomgen.elements.dowel.dowels import PIN_FIT, Dowels
from geomgen.elements.features import shaft_surface
from geomgen.solids import colours
from geomgen.solids.shapes import cylinder
from geomgen.standards.materials import BEARING_STEEL


@same_part
def parallel_pin(name: str, diameter: float, length: float) -> Part:
    """A parallel pin with the feature "pin". It rises from z = 0."""
    return Part(
        name,
        cylinder(diameter, 0, length),
        BEARING_STEEL,
        colours.FASTENER,
        f"Parallel pin ISO 8734-{diameter:g}×{length:g}-A-St",
        features=(shaft_surface("pin", diameter, PIN_FIT, 0, length),),
    )


def add_dowels(
    builder: ModelBuilder,
    dowels: Dowels,
    place: Matrix,
    tight: tuple[Instance, str],
    sliding: tuple[Instance, str],
) -> Part:
    """Place and mate the pins. Each of the two parts is given with the name of its holes.

    `place` is the pattern's frame in the face between them, with Z pointing into the sliding part.
    """
    part = parallel_pin(dowels.name, dowels.diameter, dowels.length)
    sunk = pose(z=-dowels.depths[0])
    pins = [builder.add(part, tight[0].body, frame @ sunk) for frame in dowels.pattern.frames(place)]
    builder.mate(*tight, pins, "pin")
    builder.mate(*sliding, pins, "pin")
    return part
