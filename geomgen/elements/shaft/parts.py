"""Shafts and axles in the model, with their keys, spacers, bearings and rings, and the mates that hold them."""

from collections.abc import Sequence
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from geomgen.core.flat_faces import flats
from geomgen.core.material import Material
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.pairing import solid_of
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.core.transforms import IDENTITY, Matrix, inverse, pose
from geomgen.elements.bearing.parts import add_bearing, add_ring
from geomgen.elements.features import bore
from geomgen.elements.key.parts import add_keys
from geomgen.elements.member.parts import spacer_note, tube_part
from geomgen.elements.shaft.on_bearings import OnBearings
from geomgen.elements.shaft.solid_parts import shaft_part
from geomgen.elements.shaft.supported import SupportedShaft
from geomgen.elements.shaft.wheel_axle import WheelAxle
from geomgen.solids import colours

__all__ = [
    "PlacedShaft",
    "add_supported_shaft",
    "add_wheel_axle",
    "hold_axle",
    "hold_bearings",
    "hold_journals",
    "shaft_part",
]

# An instance, and the name of its bore that receives a bearing or an axle.
Housing = tuple[Instance, str]


class PlacedShaft(NamedTuple):
    """Each list rises along the shaft. All of these are on the shaft's body."""

    shaft: Instance
    bearings: list[Instance]
    spacers: list[Instance]
    rings: list[Instance]
    keys: list[Instance]
    stack: list[Instance]  # what lies face to face, with the shaft in the place of its collar
    end_play: float


def add_supported_shaft(
    builder: ModelBuilder,
    supported: SupportedShaft,
    body: str,
    hubs: Sequence[Instance] = (),
    placement: Matrix = IDENTITY,
    *,
    part: Part | None = None,
    prefix: str = "",
    hub_ring: str = "",
    spacer: str = "",
    like: SupportedShaft | None = None,
) -> PlacedShaft:
    """Place the shaft and its fittings, and mate them with the `hubs`. Then call `hold_bearings`.

    `hubs` fill its seats in their order, and then perhaps its end. Each has the feature "bore", and "keyway" if
    it is keyed. `part` is a `shaft_part` of `supported.shaft` with more on it. `prefix` starts the names of its
    bearings, spacers and rings, in place of its own name. `hub_ring` names a ring that is not of the bearings' size,
    and `spacer` the spacers. With the prefix of another shaft, it must be `like` that one, whose spacers it shares.
    """
    prefix, count = prefix or supported.name, len(supported.seats)
    assert count <= len(hubs) <= count + bool(supported.end), f"the {supported.label} shaft has {count} seats"
    shaft = builder.add(part or shaft_part(supported.shaft), body, placement)
    keys, on_seats = [], {}
    for seat, name, hub in zip(supported.seats, supported.seat_names, hubs, strict=False):
        on_seats[f"{name} seat"] = hub
        builder.mate(shaft, f"{name} seat", hub, "bore")
        if seat.material:
            keys += add_keys(builder, supported.joints[seat], shaft, f"{name} keyway", hub)
    if end := supported.end:
        on_end = hubs[count] if len(hubs) > count else None
        keys += add_keys(builder, supported.end_joint, shaft, "end keyway", on_end)
        if on_end:
            builder.mate(shaft, "end", on_end, "bore")
        if end.mount:
            builder.mount(
                end.mount, "shaft", shaft, supported.end_joint.diameter, supported.end_span, end.turn
            )
    placed = _add_stack(builder, supported, shaft, on_seats, prefix, spacer, like)._replace(keys=keys)
    for groove in supported.grooves:
        holds = placed.stack[-1 if groove.away > 0 else 0]
        name = (
            f"{prefix}_retaining_ring"
            if groove.ring.size.seat == supported.diameter
            else hub_ring or f"{prefix}_hub_ring"
        )
        placed.rings.append(add_ring(builder, groove.ring, shaft, groove.name, holds, groove.away, name=name))
    return placed


def hold_bearings(
    builder: ModelBuilder, placed: PlacedShaft, lower: Housing, upper: Housing, washer: Instance | None = None
) -> None:
    """Mate each bearing with its seat, and with a shoulder of the same part at `housing_shoulders`.

    A `washer` in the upper seat takes the place of that shoulder.
    """
    for bearing, (housing, seat), stop in zip(placed.bearings, (lower, upper), (None, washer), strict=True):
        builder.mate(housing, seat, bearing, "outside")
        builder.abut(stop or housing, bearing, play=placed.end_play)
        if stop:
            builder.mate(housing, seat, stop, "outside")
            builder.abut(housing, stop)


def hold_journals(
    builder: ModelBuilder, placed: PlacedShaft, supported: SupportedShaft, *mounts: str
) -> None:
    """For a shaft in the user's bearings, which hold it and what lies beside them. Its two journals become `mounts`."""
    builder.ground(placed.shaft)
    for (lower, first), (upper, second) in pairwise(zip(supported.pieces, placed.stack, strict=True)):
        if "bearing" in (lower.kind, upper.kind):
            builder.ground([first, second])
    back, front = supported.bearing_spans
    for name, heights in zip(mounts, (back[::-1], front), strict=True):
        builder.mount(name, "shaft", placed.shaft, supported.diameter, heights, None)


def add_wheel_axle(
    builder: ModelBuilder,
    axle: WheelAxle,
    body: str,
    wheels: Sequence[Instance],
    placement: Matrix = IDENTITY,
    *,
    prefix: str = "",
    like: WheelAxle | None = None,
) -> PlacedShaft:
    """Place the axle, its bearings and its spacers, and mate them with the `wheels`. Then call `hold_axle`.

    Each wheel has the feature `axle.wheel_seats()`. `prefix` starts the parts' names, in place of the axle's own.
    An axle that is `like` another, but for the number of its wheels, is the same part, as are its like spacers.
    """
    prefix = prefix or axle.name
    shaft = builder.add(shaft_part((like or axle).shaft, name=f"{prefix}_axle"), body, placement)
    placed = _add_stack(builder, axle, shaft, {}, prefix, like=like)
    builder.mate(wheels, "bearing seats", placed.bearings, "outside")
    builder.abut(wheels, placed.bearings, play=axle.end_play)
    return placed


def hold_axle(
    builder: ModelBuilder, axle: WheelAxle, placed: PlacedShaft, lower: Housing, upper: Housing
) -> None:
    """Mate the axle and its stack with the two supports, and add its rings if it passes through them."""
    for (support, hole), outermost in zip((lower, upper), (placed.stack[0], placed.stack[-1]), strict=True):
        builder.mate(support, hole, placed.shaft, "seat")
        builder.abut(support, outermost, play=placed.end_play)
        if not (axle.through or axle.pressed):
            builder.abut(support, placed.shaft, play=placed.end_play)
    name = placed.shaft.part.name.removesuffix("_axle") + "_retaining_ring"
    for groove, (support, _) in zip(axle.grooves, (lower, upper), strict=False):
        placed.rings.append(
            add_ring(builder, groove.ring, placed.shaft, groove.name, support, groove.away, name=name)
        )


def _add_stack(
    builder: ModelBuilder,
    sized: OnBearings,
    shaft: Instance,
    hubs: dict[str, Instance],
    prefix: str,
    spacer_name: str = "",
    like: OnBearings | None = None,
) -> PlacedShaft:
    placed = PlacedShaft(shaft, [], [], [], [], [], sized.end_play)
    # A spacer that the other has too keeps its name.
    known = _spacer_sizes(like or sized)
    sizes = known + [size for size in _spacer_sizes(sized) if size not in known]
    for kind, bottom, top, diameter, seat in sized.pieces:
        instance = hubs[seat] if kind == "hub" else shaft
        if kind == "bearing" and sized.has_bearings:
            place, name = shaft.placement @ pose(z=(bottom + top) / 2), f"{prefix}_bearing"
            instance = add_bearing(builder, sized.rolling, place, shaft.body, shaft=(shaft, seat), name=name)
            placed.bearings.append(instance)
        elif kind == "spacer":
            length = round(top - bottom, 4)
            index = sizes.index((length, diameter))
            letter = f"_{ascii_lowercase[index]}" if index or len(known) > 1 else ""
            name = (spacer_name or f"{prefix}_spacer") + letter
            outside = diameter + sized.bearing.shoulder - sized.diameter
            spacer = _spacer(name, outside, diameter, length, sized.spacer_material)
            instance = builder.add(spacer, shaft.body, shaft.placement @ pose(z=bottom))
            builder.mate(shaft, seat, instance, "bore")
            placed.spacers.append(instance)
        placed.stack.append(instance)
    for (lower, first), (upper, second) in pairwise(zip(sized.pieces, placed.stack, strict=True)):
        absent = not sized.has_bearings and "bearing" in (lower.kind, upper.kind)
        if first is not second and upper.bottom - lower.top < sized.end_play and not absent:
            builder.abut(first, second)
            for bearing, other in ((lower, second), (upper, first)):
                if bearing.kind == "bearing" and other not in (*placed.spacers, *placed.bearings):
                    reach = _face_diameter(other, shaft, lower.top)
                    assert reach <= sized.bearing.housing_shoulder, (
                        f"{other.name} would rub on the outer ring of its bearing. Leave a gap between the two."
                    )
    return placed


def _spacer_sizes(sized: OnBearings) -> list[tuple[float, float]]:
    """The length and the bore of each different one."""
    spacers = (each for each in sized.pieces if each.kind == "spacer")
    return sorted({(round(each.top - each.bottom, 4), each.diameter) for each in spacers})


def _face_diameter(instance: Instance, shaft: Instance, height: float) -> float:
    """Of its flat face at a height on the shaft. The model's check allows that face to touch all of a bearing."""
    relative = inverse(shaft.placement) @ instance.placement
    return max(
        (
            2 * flat.feature.radial[1]
            for flat in flats(solid_of(instance))
            if abs((relative @ flat.frame @ pose(z=flat.height))[2, 3] - height) < CHECK_TOLERANCE
            and abs((relative @ flat.frame)[2, 2]) > 0.99
        ),
        default=0.0,
    )


@same_part
def _spacer(name: str, outside: float, inside: float, length: float, material: Material) -> Part:
    note = spacer_note(material)
    return tube_part(name, outside, bore("bore", inside, "E9", 0, length), material, colours.SHAFT, note=note)
