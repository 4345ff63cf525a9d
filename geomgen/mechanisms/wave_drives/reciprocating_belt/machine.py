"""The sized reciprocating belt mechanism. Lengths are in mm, and heights are from the middle of the crank."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from geomgen.core.calculation import Calculation
from geomgen.core.units import GRAVITY
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.bush import PIN_FIT, PlainBush
from geomgen.elements.choices import MadePart
from geomgen.elements.frame import Frame, Place, seats_of
from geomgen.elements.material import PLAIN_BEARING, SHAFT, STRUCTURE, weakest
from geomgen.elements.member import Member
from geomgen.elements.shaft import Collar, End, Load, Segment, Shaft
from geomgen.elements.take_up import TAKE_UP_PARTS
from geomgen.mechanisms.wave_drives.common.belts.belt import WIDER_BELT
from geomgen.mechanisms.wave_drives.common.belts.cross_bar import BarPlace, CrossBar, choose_bar
from geomgen.mechanisms.wave_drives.common.belts.head import END_CLAMP_PARTS
from geomgen.mechanisms.wave_drives.common.belts.machine import (
    FRAME_PARTS,
    grouped,
    reaching_out,
    renamed,
)
from geomgen.mechanisms.wave_drives.common.belts.wheels import (
    CLEARANCE,
    Wheel,
    wheel_parts,
)
from geomgen.mechanisms.wave_drives.reciprocating_belt.belt_run import BACKING, BeltRun
from geomgen.mechanisms.wave_drives.reciprocating_belt.crank import CrankPin, Crankshaft
from geomgen.mechanisms.wave_drives.reciprocating_belt.design import ReciprocatingBelt
from geomgen.standards.bearings import Bearing
from geomgen.standards.materials import ALLOY_STEEL, ALUMINIUM, BRONZE, S355

# Two plates that are higher than this would sway on their feet, in mm.
_TALLEST_ON_FEET = 1500.0

_LARGER = "Lower the force or the speed. The check also depends on pulley_diameter."
_WEBS = ("input_crank", "middle_web", "front_crank")


class _LevelRod(Member):
    @property
    def label(self) -> str:
        return "take-up rod under its spring's weight"


class ReciprocatingBeltMachine(BeltRun, of=ReciprocatingBelt):
    def made_parts(self) -> Mapping[str, MadePart]:
        return {
            **dict.fromkeys((*_WEBS, "guide_rod"), MadePart(ALLOY_STEEL, SHAFT)),
            **wheel_parts("crank_pulley", ALUMINIUM),
            **wheel_parts("guide_pulley", ALUMINIUM),
            "slider": MadePart(ALUMINIUM, STRUCTURE),
            "slider_bush": MadePart(BRONZE, PLAIN_BEARING),
            **dict.fromkeys(
                ["anchor", "rod_bar", "take_up_bar"] + ["foot"] * self.stands, MadePart(S355, STRUCTURE)
            ),
            **END_CLAMP_PARTS | TAKE_UP_PARTS | FRAME_PARTS,
        }

    def keyed_seats(self) -> Mapping[str, str | None]:
        return {"input_shaft": None}

    @property
    def stands(self) -> bool:
        """Whether it has feet. A taller machine is bolted into the user's structure by both plates."""
        return self.upper_line + self.loop.crank_radius <= _TALLEST_ON_FEET

    @cached_property
    def _journals(self) -> Crankshaft:
        wall, back, loads = self.wall, self.web_face + self.web + BACKING, self.loads

        def layout(size: Bearing) -> Crankshaft:
            return Crankshaft(
                name="input",
                advice=_LARGER,
                material=weakest(self.material("input_crank"), self.material("front_crank")),
                bearing=size,
                speed=self.design.speed,
                life=self.design.bearing_life,
                faces=(-wall, wall),
                collars=(Collar(-wall, -back), Collar(-back, back, size.shoulder + 3), Collar(back, wall)),
                end=End("input", -wall - 1.2 * size.width - 2, 180.0),
                loads=tuple(Load("Load on a pin", loads["N_p"], z, 0.0) for z in (-self.plane, self.plane)),
                torque=loads["T_1"],
                key_standard=self.key_standard("input_shaft"),
            )

        return self.on_bearings("input", layout, 0.0)

    @cached_property
    def crank(self) -> Crankshaft:
        return reaching_out(self._journals, self.frame, 0j)

    @cached_property
    def pin(self) -> CrankPin:
        def layout(size: Bearing) -> CrankPin:
            return CrankPin(
                **self.wheel_fields("crank_pulley", self.rim),
                advice=_LARGER,
                bearing=size,
                speed=self.loads["n_p"],
                load=self.loads["N_p"],
                faces=(self.web / 2, self.web_face),
                depth=self.web,
                planes=(self.plane,),
                pressed=True,
                main_bearing=self._journals.supports[1],
                torque=self.loads["T_p"],
                web_material=weakest(*map(self.material, _WEBS)),
            )

        return self.on_bearings("crank_pulley", layout, 0.1 * self.rim.diameter)

    @cached_property
    def guide_pulleys(self) -> Wheel:
        """Two on one axle. They are sized for a return pulley's load, so that all six pulleys are one part."""
        duty = {"load": self.loads["N_r"], "speed": self.loads["n_g"], "advice": _LARGER}
        return self.wheel("guide_pulley", self.rim, planes=(-self.plane, self.plane), **duty)

    @cached_property
    def return_pulley(self) -> Wheel:
        """The return pulley of the front belt."""
        return replace(self.guide_pulleys, planes=(self.plane,))

    @cached_property
    def rod(self) -> Shaft:
        end, loads = self.return_x, self.loads
        return Shaft(
            name="guide_rod",
            advice=_LARGER,
            material=self.material("guide_rod"),
            segments=(Segment(self.slider.rod, -end, end, "journal", PIN_FIT),),
            supports=(-end, end),
            loads=(
                Load("Weight of the slider", loads["F_g"] / 2, 0.0, cycle="pulsating"),
                Load("Belts", 0.0, self.turn.stroke / 2, cycle="pulsating", couple=loads["M_s"]),
            ),
        )

    @cached_property
    def bush(self) -> PlainBush:
        return PlainBush(
            name="slider_bush",
            advice=_LARGER,
            material=self.slider.bush_material,
            bore=self.slider.rod,
            length=self.slider.bush_length,
            force=self.loads["N_s"],
            speed=self.design.speed,
            stroke=self.turn.stroke,
        )

    @property
    def level_rod(self) -> Member:
        """The take-up's rod stands out of its bar, and the spring lies on it."""
        take_up = self.take_up
        core = take_up.thread.stress_area**0.5
        return _LevelRod(
            name="take_up_rod",
            advice="Use a smaller crank_radius, which shortens the spring.",
            material=take_up.rod_material,
            width=core,
            thickness=core,
            force=take_up.spring.greatest_force,
            moment=GRAVITY * take_up.mass() * take_up.top / 2000,
            basis="a cantilever, as a square of the thread's stress area",
            steady=True,
        )

    @cached_property
    def anchor(self) -> CrossBar:
        clamp = self.clamp
        return choose_bar(
            **self.bar_fields("anchor", WIDER_BELT),
            force=self.loads["F_1"],
            off_face=clamp.belt.thickness / 2,
            between=clamp.thread.diameter,
            least_width=clamp.length,
            least_thickness=clamp.base,
        )

    @cached_property
    def rod_bar(self) -> CrossBar:
        return CrossBar(
            **self.bar_fields("rod_bar", _LARGER),
            thread=self.clamp.thread,
            force=self.loads["F_g"] / 2 + 1000 * self.loads["M_s"] / self.return_x,
            between=self.slider.rod,
            least_width=2 * self.slider.half_bar,
            least_thickness=1.5 * self.slider.rod,
        )

    @property
    def anchored_end(self) -> float:
        """How far out the front belt ends."""
        return self.anchor_x + (self.anchor.width + self.clamp.length) / 2

    @property
    def anchor_place(self) -> BarPlace:
        under = (self.belt.thickness + self.anchor.thickness) / 2
        return BarPlace(complex(-self.anchor_x - self.anchor.width / 2, self.lower_line - under), 90)

    @property
    def take_up_place(self) -> BarPlace:
        guide = self.take_up_bar.thickness
        return BarPlace(complex(self.sprung_end + self.head.belt_end(guide) - guide / 2, self.lower_line))

    @property
    def rod_places(self) -> list[BarPlace]:
        y = self.upper_line + self.slider.rod_height
        return [BarPlace(complex(self.return_x, y)), BarPlace(complex(-self.return_x, y), 180)]

    @cached_property
    def frame(self) -> Frame:
        bars, back = (self.anchor, self.take_up_bar, self.rod_bar), self.return_pulley
        guides = replace(self.guide_pulleys, load=self.loads["N_g"])
        wheels = [(guides, self.guide_centre(side)) for side in (1, -1)]
        wheels += [
            (back, self.return_centre(1)),
            (replace(back, planes=(-self.plane,)), self.return_centre(-1)),
        ]
        # Nothing on the line of the belts' ends reaches further above it or below it than this.
        ends = max(self.take_up_bar.width / 2, self.clamp.reach, self.head.back)
        ends = max(ends, self.belt.thickness + self.anchor.thickness) + CLEARANCE
        ground = min(-self.loop.crank_radius - self.rim.reach - CLEARANCE, self.lower_line - ends)
        pillars = [Place(complex(x * self.anchor_x, self.lower_line + ends), x + 1j) for x in (-1, 1)]
        held = {"feet": tuple(Place(complex(x * 0.7 * self.anchor_x, ground), x) for x in (-1, 1))}
        if not self.stands:
            pillars += [Place(complex(x * self.anchor_x, ground), x - 1j) for x in (-1, 1)]
            # A row below and a row above, with a bolt at least every 200 mm.
            count = max(math.ceil(1.4 * self.return_x / 200), 2)
            row = Pattern.row(1.4 * self.return_x / count, count).points
            rows = (ground, -1j), (self.upper_line + self.slider.top, 1j)
            held = {"mounting_holes": tuple(Place(x + 1j * y, away) for y, away in rows for x in row)}
        moving = self.slider.mass + self.head.moving_mass + 2 * self.pin.mass
        return self.side_plates(
            (bar.thread.diameter for bar in bars),
            seats=(*seats_of(self._journals, 0j), *(seat for each in wheels for seat in seats_of(*each))),
            holes=(
                self.anchor.holes(self.anchor_place),
                self.take_up_bar.holes(self.take_up_place),
                self.rod_bar.holes(*self.rod_places),
            ),
            pillars=tuple(pillars),
            **held,
            force=self.loads["F"],
            torque=self.loads["T_1"],
            mass=moving
            + sum(wheel.mass for wheel, _ in wheels)
            + sum(bar.mass for bar in (*bars, self.rod_bar)),
        )

    def calculations(self) -> Iterator[Calculation]:
        loads, slider = self.loads, self.slider
        yield self.clamp.calculation(loads["F_1"])
        yield renamed(self.pin, ("crank_pulley_axle", "pin"))
        yield renamed(self.guide_pulleys, ("guide_pulley", "pulley"))
        yield renamed(self.rod, ("guide_rod", "rod"))
        block = Member(
            name="slider",
            advice=_LARGER,
            material=slider.material,
            width=2 * (slider.side - slider.bore),
            thickness=slider.top,
            force=loads["F_1"],
            moment=loads["F_1"] * slider.top / 2000,
            basis="the front belt pulls on its underside",
        )
        yield grouped("Slider", block, self.bush)
        head = self.head.under(loads["F_2"])
        yield grouped("Head of the take-up", head, self.take_up.socket_in(head.name, head.material))
        yield renamed(self.level_rod, ("take_up_rod", "take_up_rod_bending"))
        yield renamed(self.crank, ("input_crank", "input_shaft"))
        for bar in (self.anchor, self.take_up_bar, self.rod_bar):
            yield bar.on_plates(self.frame.thickness).calculation
        yield self.frame.calculation
