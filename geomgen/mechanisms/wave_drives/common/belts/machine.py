"""What the machines with flat belts do alike: they choose wheels, a take-up and a frame, and find their capacity."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

from geomgen.core.calculation import Calculation, Named
from geomgen.core.digits import round_down, round_up, two_digits
from geomgen.core.errors import shown
from geomgen.core.limits import MAX_LENGTH
from geomgen.core.material import Material
from geomgen.elements.bolted_joint import softest
from geomgen.elements.choices import BearingDesign, SolidMachine, frame_parts
from geomgen.elements.element import Element, shared
from geomgen.elements.frame import Frame, choose_frame
from geomgen.elements.shaft import SupportedShaft, choose_shaft
from geomgen.elements.shaft.on_bearings import OnBearings
from geomgen.elements.take_up import ROD_PLAY, TakeUp
from geomgen.mechanisms.wave_drives.common.belts.belt import Belt, Clamp
from geomgen.mechanisms.wave_drives.common.belts.cross_bar import CrossBar, choose_bar
from geomgen.mechanisms.wave_drives.common.belts.head import Head
from geomgen.mechanisms.wave_drives.common.belts.wheels import (
    Rim,
    Wheel,
    axle_depth,
    lightest_bearings,
    stout_bore,
)
from geomgen.standards.bearings import Bearing

FRAME_PARTS = frame_parts("rear_plate", "front_plate", pillar="pillar")

# The take-up follows a change of centre distance, so the belt tolerates this much, in mm.
_ALLOWED_SHIFT = 1.0
LEAST_PLATE = 6.0  # it holds an axle's end without a boss

D = TypeVar("D", bound=BearingDesign)
S = TypeVar("S", bound=SupportedShaft)
B = TypeVar("B", bound=OnBearings)

# What limits a bearing's size, and the design key that gives it more room.
Room = tuple[Callable[[Bearing], bool], str]


class BeltMachine(SolidMachine[D], Generic[D]):
    """A machine with flat belts.

    Its elements get the peak loads, which include the service factor. Bearing lives assume that these loads act all
    the time.
    """

    # Values that stand in for the design's keys while a default is sought.
    tried: Mapping[str, float] = {}

    @property
    def smallest_wheel(self) -> float:
        raise NotImplementedError

    @property
    def wall(self) -> float:
        """The height of a side plate's inner face."""
        raise NotImplementedError

    @property
    def take_up(self) -> TakeUp:
        raise NotImplementedError

    @property
    def clamp(self) -> Clamp:
        raise NotImplementedError

    @property
    def loads(self) -> Calculation:
        """The take-up, the tensions with the belt's checks, and the loads on every other part."""
        raise NotImplementedError

    def bearing_rooms(self) -> Mapping[str, Room]:
        """The room for each bearing, by its name."""
        raise NotImplementedError

    def needed_spring_force(self) -> float:
        """The spring force that is needed with the take-up's present mass."""
        raise NotImplementedError

    def calculations(self) -> Iterator[Calculation]:
        """The calculations of all its elements, in the order of the sheet. Each is sized only when it is reached."""
        raise NotImplementedError

    @cached_property
    def belt(self) -> Belt:
        keys = ("belt_width", "belt_thickness", "belt_allowable_stress", "belt_bending_modulus")
        width, thickness, stress, modulus = map(self.value, keys)
        return Belt(width, thickness, stress, modulus, self.smallest_wheel)

    def value(self, key: str) -> float:
        return self.tried[key] if key in self.tried else float(getattr(self.design, key))

    def trying(self, **values: float) -> Self:
        machine = type(self)(self.design)
        machine.tried = {**self.tried, **values}
        return machine

    def start_loads(self, **keys_by_symbol: str) -> Calculation:
        """A calculation that knows these keys and the belt's."""
        steps = Calculation(self.design)
        keys_by_symbol |= {"b": "belt_width", "t": "belt_thickness", "sigma_a": "belt_allowable_stress"}
        for symbol, key in (keys_by_symbol | {"E_b": "belt_bending_modulus", "F_s": "take_up_force"}).items():
            if key in self.tried:
                steps.take(key, symbol, self.tried[key], "")
            else:
                steps.inputs(**{symbol: key})
        return steps

    def default_belt_thickness(self) -> float:
        fraction = min(
            self.value("belt_allowable_stress") / (2.4 * self.value("belt_bending_modulus")), 1 / 20
        )
        return min(max(round_down(fraction * self.smallest_wheel, 0.1), 0.1), 12.0)

    def default_take_up_force(self) -> float:
        return self.sprung().value("take_up_force")

    def sprung(self) -> Self:
        """A copy with a rounded take_up_force that is high enough.

        That takes several steps, since a stronger spring is heavier.
        """
        machine = self.trying(take_up_force=10.0)
        for _ in range(8):
            if (needed := machine.needed_spring_force()) <= machine.value("take_up_force"):
                break
            machine = self.trying(take_up_force=two_digits(needed, round_up))
        return machine

    def greatest_load(self, key: str, start: float) -> float:
        """The first value of a key, in a falling series, at which every check passes.

        When there is none, the load is not what is wrong, and the checks will say what is.
        """
        for load in (start * 0.85**i for i in range(30)):
            machine = self.trying(**{key: load}).sprung()
            if machine.loads.ok and all(each.ok for each in machine.calculations()):
                return load
        return start / 10

    def bearing_parts(self) -> tuple[str, ...]:
        return tuple(self.bearing_rooms())

    def fitting_bearings(self, part: str) -> list[Bearing]:
        return list(filter(self.bearing_rooms()[part][0], lightest_bearings()))

    def bearing_faults(self) -> Iterator[str]:
        for part, (fits, key) in self.bearing_rooms().items():
            if (chosen := self.chosen_bearing(part)) and not fits(chosen):
                fitting = self.fitting_bearings(part)
                yield (
                    f"bearings.{part} = {shown(chosen.designation)}: it does not fit this machine. "
                    f"Use a size from {fitting[0].number} to {fitting[-1].number}, or change {key}."
                )

    def length_faults(self, length: float, remedy: str) -> Iterator[str]:
        if length > 0.98 * MAX_LENGTH:
            size = f"{length / 1000:.1f} m long, and the limit is {MAX_LENGTH / 1000:g} m"
            yield f"With its take-up the machine would be over {size}. {remedy}"

    def on_bearings(self, name: str, layout: Callable[[Bearing], B], wanted_bore: float) -> B:
        """The lightest layout that passes and has room, unless the user chose its bearing."""
        part = f"{name}_bearing"
        fits = self.bearing_rooms()[part][0]
        return choose_shaft(
            layout,
            chosen=self.chosen_bearing(part),
            least_diameter=stout_bore(self.fitting_bearings(part), wanted_bore),
            fits=lambda each: fits(each.bearing),
        )

    def wheel_fields(self, name: str, rim: Rim) -> dict[str, Any]:
        return {
            "name": name,
            "rim": rim,
            "wheel_width": 2 * rim.half_width,
            "rim_material": self.material(name),
            "material": self.material(f"{name}_axle"),
            "spacer_material": self.material(f"{name}_spacer*"),
            "life": self.design.bearing_life,
        }

    def wheel(self, name: str, rim: Rim, **fields: Any) -> Wheel:
        """Size a wheel. Its axle lies in the side plates, unless `faces` and `depth` are given."""
        fields = {**self.wheel_fields(name, rim), "faces": (-self.wall, self.wall), **fields}
        return self.on_bearings(
            name,
            lambda size: Wheel(bearing=size, **{"depth": axle_depth(size), **fields}),
            0.1 * rim.diameter,
        )

    @property
    def plate_material(self) -> Material:
        return softest(self.material("rear_plate"), self.material("front_plate"))

    def bar_fields(self, name: str, advice: str) -> dict[str, Any]:
        materials = {"material": self.material(name), "plates": self.plate_material}
        return {"name": name, "advice": advice, "wall": self.wall, **materials}

    def sized_take_up(
        self, stroke: float, speed: float, harmonics: float, room: float, room_key: str
    ) -> TakeUp:
        """`room_key` is the design key that gives its spring more room."""
        take_up = TakeUp(
            name="take_up",
            advice=f"Lower take_up_force or the speed. The room for the spring depends on {room_key}.",
            force=Named.of("F_s", self.value("take_up_force")),
            stroke=stroke,
            speed=speed,
            harmonics=harmonics,
            room=room,
            rod_material=self.material("take_up_rod"),
            seat_material=self.material("spring_seat"),
        )
        return shared(take_up)

    @cached_property
    def head(self) -> Head:
        return Head(self.take_up, self.clamp, self.material("take_up_head"))

    @cached_property
    def take_up_bar(self) -> CrossBar:
        take_up = self.take_up
        return choose_bar(
            **self.bar_fields("take_up_bar", "Lower take_up_force, or use a greater belt_width."),
            force=take_up.spring.greatest_force,
            between=take_up.thread.diameter + ROD_PLAY,
            least_width=take_up.spring.outside,
            least_thickness=take_up.guide,
        )

    def side_plates(self, screws: Iterable[float], **fields: Any) -> Frame:
        """`screws` are the diameters of the machine's own screws in the plates."""
        largest = max(screws)
        if fields.get("feet"):
            fields["foot_material"] = self.material("foot")
        return choose_frame(
            max(LEAST_PLATE, 0.75 * largest),
            max(4.0, 0.75 * largest),
            name="frame",
            advice="Lower the load. The check also depends on belt_width.",
            floor=-self.wall,
            ceiling=self.wall,
            **self.frame_materials("rear_plate", "front_plate", pillar="pillar"),
            allowed_shift=_ALLOWED_SHIFT,
            **fields,
        )


def reaching_out(shaft: S, frame: Frame, centre: complex) -> S:
    """The shaft with its free end beginning outside the plate, whose thickness was not known when it was chosen."""
    assert shaft.end
    return shaft.with_end_at(frame.outer_face("front" if shaft.end.start > 0 else "back", centre))


def renamed(element: Element, *prefixes: tuple[str, str]) -> Calculation:
    """An element's calculation, with another start to the ids of its checks and of their values."""
    steps, ids = Calculation(), [check.id for check in element.calculation.checks]
    names = {id: new + id.removeprefix(old) for old, new in prefixes for id in ids if id.startswith(old)}
    steps.include(element.calculation, names)
    return steps


def grouped(title: str, *elements: Element) -> Calculation:
    """One section, for elements that have none of their own."""
    steps = Calculation()
    steps.section(title)
    for element in elements:
        steps.include(element.calculation)
    return steps
