"""Wheels on their axles."""

from collections.abc import Iterable

from geomgen.core.features import Feature
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import polygon
from geomgen.core.transforms import Matrix, pose
from geomgen.elements.shaft.parts import Housing, PlacedShaft, add_wheel_axle, hold_axle
from geomgen.mechanisms.wave_drives.common.belts.wheels import Wheel
from geomgen.solids import colours
from geomgen.solids.shapes import revolve
from geomgen.standards.fits import toleranced


def add_wheels(
    builder: ModelBuilder,
    wheel: Wheel,
    body: str,
    at: Matrix,
    supports: Iterable[Housing] = (),
    like: Wheel | None = None,
) -> tuple[list[Instance], PlacedShaft]:
    """The wheels and their axle, held by the lower and the upper support. A wheel is shown without its spin."""
    wheels = [builder.add(_wheel(like or wheel), body, at @ pose(z=plane)) for plane in wheel.planes]
    axle = add_wheel_axle(builder, wheel, body, wheels, at, like=like)
    if supports:
        hold_axle(builder, wheel, axle, *supports)
    return wheels, axle


def belt_track(diameter: float, bottom: float, top: float, fit: str = "h9") -> Feature:
    return Feature("face", "track", toleranced(diameter, fit), (bottom, top), finish=1.6)


@same_part
def _wheel(wheel: Wheel) -> Part:
    rim, bearing = wheel.rim, wheel.bearing
    side, seat = rim.half_width, rim.half_width - bearing.width
    half = [(bearing.housing_shoulder / 2, seat), (bearing.diameter / 2, seat), (bearing.diameter / 2, side)]
    half.append((rim.reach, side))
    if rim.flange_height:
        half += [(rim.reach, rim.width / 2), (rim.diameter / 2, rim.width / 2)]
    solid = revolve(polygon(half + [(radius, -z) for radius, z in reversed(half)]))
    features = (wheel.wheel_seats(), belt_track(rim.diameter, -rim.width / 2, rim.width / 2))
    note = "Round the edges of the face to about R0.5."
    return Part(wheel.name, solid, wheel.rim_material, colours.ROLLER, note=note, features=features)
