"""The solids of a hub: its bore's chamfers, a flange on it, and its set screw."""

import math
from collections.abc import Sequence

from cadquery import Shape

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import Contour, Profile, circle, polygon
from geomgen.core.transforms import pose
from geomgen.elements.hub.hub import Hub, SetScrew
from geomgen.elements.hub.keyless import KeylessHub
from geomgen.planar.outlines import hexagon
from geomgen.solids import colours
from geomgen.solids.shapes import cut, cylinder, extrude, fuse, placed, revolve
from geomgen.solids.stacks import Layer, cut_stack
from geomgen.standards.materials import FASTENER_STEEL

_BREAK_OUT = 1.0  # mm, by which the drill for a set screw passes the hub


def hub_cutters(hub: Hub, face: float, end: float, turn: float = 0.0) -> list[Shape]:
    """The chamfers and the set screw's hole, to cut from a part that has the keyed bore already."""
    radius, side = hub.bore / 2, hub.chamfer
    cutters = []
    for mouth, inwards in ((min(face, end), 1), (max(face, end), -1)):
        # The cone runs on into the empty bore, so that no edge of it lies on the bore's surface.
        inner, depth = radius / 2, inwards * (side + radius / 2)
        cone = revolve(polygon([(inner, mouth), (radius + side, mouth), (inner, mouth + depth)]))
        cutters.append(placed(cone, pose(turn=turn)))
    if screw := hub.screw:
        hole = cylinder(screw.diameter, radius / 2, hub.diameter / 2 + _BREAK_OUT)
        cutters.append(placed(hole, hub.screw_frame(face, end, turn)))
    return cutters


def stack_on_hub(
    hub: Hub, bottom: float, layers: Sequence[Layer], face: float, end: float, turn: float = 0.0
) -> Shape:
    """A stack that has the keyed bore, with the hub's chamfers and its set screw's hole."""
    reach = hub.bore / 2 + hub.chamfer
    if hub.screw:
        reach = max(reach, math.hypot(hub.diameter / 2 + _BREAK_OUT, hub.screw.diameter / 2))
    return cut_stack(bottom, layers, hub_cutters(hub, face, end, turn), reach)


def flange_on_hub(
    hub: Hub, outline: Contour, holes: Sequence[Contour], face: float, end: float, turn: float = 0.0
) -> tuple[Shape, Profile]:
    """A flange that is `hub.flange` thick from the hub's face, with the hub on its back, and the flange's profile."""
    bore, back = hub.bore_outline(turn), face + math.copysign(hub.flange, end - face)
    profile = Profile(outline, (bore, *holes))
    solid = extrude(profile, face, back)
    if abs(end - face) > hub.flange + 1e-6:
        solid = fuse(solid, extrude(Profile(circle(hub.diameter), (bore,)), back, end))
    return cut(solid, *hub_cutters(hub, face, end, turn)), profile


def add_set_screw(builder: ModelBuilder, hub: Hub, on: Instance) -> Instance | None:
    """Put the set screw, if the hub has one, in the instance that has the hub's features.

    It is shown with its point at the roof of the keyway, clear of the user's key, or at the bore if there is none.
    """
    if not (part := set_screw_part(hub)):
        return None
    hole = on.part.feature("set screw hole")
    placement = on.placement @ hole.frames[0] @ pose(z=hole.span[0])
    instance = builder.add(part, on.body, placement)
    builder.mate(on, "set screw hole", instance, "thread")
    return instance


def set_screw_part(hub: Hub) -> Part | None:
    if not hub.screw:
        return None
    note = "Tighten it on the key."
    if isinstance(hub, KeylessHub):
        note = f"Tighten it to {hub.tightening_torque:.2g} N·m, on the shaft's flat if it has one, with thread locker."
    return _set_screw(f"{hub.name}_set_screw", hub.screw, note)


@same_part
def _set_screw(name: str, screw: SetScrew, note: str) -> Part:
    size, length = screw
    solid = cut(cylinder(size, 0, length), extrude(hexagon(size / 2), length - 0.4 * size, length))
    thread = Feature("thread", "thread", Toleranced(size), (0.0, length), designation=f"M{size:g}")
    designation = f"Set screw ISO 4029 M{size:g}×{length:g}-45H"
    return Part(
        name,
        solid,
        FASTENER_STEEL,
        colours.FASTENER,
        designation,
        note,
        features=(thread,),
    )
