"""The solids of a keyed joint. Asking twice for one key gives the same object."""

from cadquery import Shape

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import rounded_rectangle
from geomgen.core.transforms import about_y, pose
from geomgen.elements.key.joint import KEY_STEEL, KeyedJoint
from geomgen.solids import colours
from geomgen.solids.shapes import extrude, placed
from geomgen.standards.fits import toleranced
from geomgen.standards.parallel_keys import INCH, ParallelKey


def keyway_cutters(joint: KeyedJoint, z: float, turn: float = 0.0) -> list[Shape]:
    """What to cut from the shaft for the keyway that `joint.shaft_keyway` describes."""
    return [placed(_solid(joint.key, joint.length), frame) for frame in joint.frames(z, turn)]


def key_part(joint: KeyedJoint, name: str = "") -> Part:
    """On the +X side of a shaft along Z, centred on z = 0, with the feature "key"."""
    return _part(name or joint.name, joint.key, joint.length)


def add_keys(
    builder: ModelBuilder,
    joint: KeyedJoint,
    shaft: Instance,
    keyway: str,
    hub: Instance | None = None,
    *,
    hub_keyway: str = "keyway",
    name: str = "",
) -> list[Instance]:
    """Lay the keys in this keyway of the shaft, and mate them with it and with the hub, where there is one."""
    seat, part = shaft.part.feature(keyway), key_part(joint, name)
    middle = pose(z=sum(seat.span) / 2)
    keys = [builder.add(part, shaft.body, shaft.placement @ frame @ middle) for frame in seat.frames]
    builder.mate(shaft, keyway, keys, "key")
    if hub:
        builder.mate(hub, hub_keyway, keys, "key")
    return keys


@same_part
def _part(name: str, key: ParallelKey, length: float) -> Part:
    floor = key.shaft / 2 - key.shaft_depth
    width = (
        toleranced(key.width, "h9") if key.standard == "din" else Toleranced(key.width, 0.0, -0.002 * INCH)
    )
    feature = Feature("key", "key", width, (-length / 2, length / 2), radial=(floor, floor + key.height))
    return Part(
        name, _solid(key, length), KEY_STEEL, colours.FASTENER, key.designation(length), features=(feature,)
    )


def _solid(key: ParallelKey, length: float) -> Shape:
    floor, side = key.shaft / 2 - key.shaft_depth, key.width / 2
    slot = rounded_rectangle(-length / 2, -side, length / 2, side, min(side, 0.49 * length))
    return placed(extrude(slot, floor, floor + key.height), about_y(90))
