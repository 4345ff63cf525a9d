"""A gear's solid and its teeth as a feature, and the contact of two gears."""

import math
from collections.abc import Sequence

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.model import Part
from geomgen.core.model_builder import ModelBuilder, Selection
from geomgen.core.profile import Contour, Profile, circle
from geomgen.elements.features import working_surface
from geomgen.elements.gear.gears import Gear
from geomgen.elements.hub import Hub
from geomgen.elements.hub.parts import stack_on_hub
from geomgen.planar.gear_teeth import PRESSURE_ANGLE
from geomgen.solids import colours
from geomgen.solids.stacks import Layer, stack


def gear_part(
    gear: Gear,
    face_width: float,
    hub: Hub | None = None,
    span: tuple[float, float] | None = None,
    *,
    key_turn: float = 0.0,
    holes: Sequence[Contour] = (),
    outside: Contour | None = None,
    pocket: tuple[Contour, float] | None = None,
    features: Sequence[Feature] = (),
    colour: str = colours.INPUT,
    note: str = "",
) -> Part:
    """A gear with its teeth centred on z = 0, with "teeth", the hub's features and any other `features`.

    `span` gives the heights of the hub's face and end, where it is longer than the teeth are wide. `holes` go
    through the gear, such as the bore for a planet's bush. A ring has no hub, and needs its `outside`.
    A `pocket` in its upper face has an outline, which is clear of all the others, and a depth.
    """
    half = face_width / 2
    face, end = span or (-half, half)
    bottom, top = min(face, end), max(face, end)
    assert bottom <= -half + 1e-6 and top >= half - 1e-6, "the hub must reach across the teeth"
    assert gear.internal == (outside is not None), "a ring, and only a ring, has an outside"
    bores = (hub.joint.bore_outline(key_turn),) if hub else ()
    teeth = gear.teeth.outline()
    profile = Profile(outside, (teeth, *holes)) if outside else Profile(teeth, (*bores, *holes))
    layers, own = [Layer([profile], half)], [gear_teeth(gear, -half, half)]
    if pocket:
        layers = [Layer([profile], half - pocket[1]), Layer([profile.with_holes(pocket[0])], half)]
    if hub:
        boss = [Profile(circle(hub.diameter), bores)]
        layers = (
            [Layer(boss, -half)] * (bottom < -half - 1e-6) + layers + [Layer(boss, top)] * (top > half + 1e-6)
        )
        own += hub.features(face, end, key_turn)
    solid = stack_on_hub(hub, bottom, layers, face, end, key_turn) if hub else stack(bottom, layers)
    return Part(
        gear.name, solid, gear.material, colour, note=note, profile=profile, features=(*own, *features)
    )


def gear_teeth(gear: Gear, bottom: float, top: float, count: int | None = None) -> Feature:
    """The feature "teeth", for a part that has more than a gear on it. A segment has only `count` of them."""
    total = gear.teeth.count
    data = {
        "teeth": f"{count} of {total}" if count else f"{total}{', internal' if gear.internal else ''}",
        "module": f"{gear.module:g}",
        "basic_rack": f"ISO 53 A, {PRESSURE_ANGLE:g}°",
    }
    if np.ndim(gear.curvature):
        data["flanks"] = "not round (wire-cut or milled to the outline, which includes the backlash)"
    else:
        shifted = 2 * gear.shift * math.tan(math.radians(PRESSURE_ANGLE))
        data |= {
            "pitch_diameter": f"{gear.module * total:g}",
            "profile_shift": f"{gear.shift:g}",
            "tooth_thickness": f"{gear.module * (math.pi / 2 + shifted) - gear.backlash / 2:.3f}",
        }
    data["backlash"] = f"{gear.backlash:g}"
    return working_surface("teeth", "teeth", gear.material, bottom, top, 1.6, **data)


def engage_gears(
    builder: ModelBuilder,
    gear: Gear,
    first: Selection,
    second: Selection,
    repeat: float | None = None,
    centre_tolerance: float = 0.0,
) -> None:
    """The teeth must stay within the backlash of `gear`, which is either of the two, at every pose."""
    builder.engage(first, second, play=gear.backlash, repeat=repeat, centre_tolerance=centre_tolerance)
