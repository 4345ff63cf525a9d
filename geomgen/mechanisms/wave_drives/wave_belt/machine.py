"""The sized wave belt drive, in both layouts. Lengths are in mm, and heights are from the middle of the belt."""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from geomgen.core.calculation import Calculation
from geomgen.core.design import trial_machine
from geomgen.core.digits import round_down, round_up
from geomgen.elements.bolted_joint import BoltedJoint, Pattern, choose_joint
from geomgen.elements.choices import MadePart, shaft_parts
from geomgen.elements.dowel import Dowels, choose_dowels
from geomgen.elements.element import first_passing
from geomgen.elements.frame import Frame, Holes, Place, seats_of
from geomgen.elements.hub import Hub
from geomgen.elements.material import STRUCTURE
from geomgen.elements.member import Member
from geomgen.elements.shaft import Collar, End, Load, Seat, SupportedShaft
from geomgen.elements.take_up import RESERVE, TAKE_UP_PARTS
from geomgen.mechanisms.wave_drives.common.belts.belt import WIDER_BELT
from geomgen.mechanisms.wave_drives.common.belts.head import END_CLAMP_PARTS
from geomgen.mechanisms.wave_drives.common.belts.machine import (
    FRAME_PARTS,
    LEAST_PLATE,
    grouped,
    reaching_out,
    renamed,
)
from geomgen.mechanisms.wave_drives.common.belts.wheels import (
    CLEARANCE,
    GAP,
    Wheel,
    wheel_parts,
)
from geomgen.mechanisms.wave_drives.common.cheek import cheek_section
from geomgen.mechanisms.wave_drives.wave_belt.belt_run import LARGER_IDLER, BeltRun
from geomgen.mechanisms.wave_drives.wave_belt.design import WaveBelt
from geomgen.mechanisms.wave_drives.wave_belt.geometry import GUIDE_PLAY, SIDE_PLAY
from geomgen.mechanisms.wave_drives.wave_belt.loads import write_carriage_weight
from geomgen.standards.bearings import Bearing
from geomgen.standards.fasteners import screw_threads
from geomgen.standards.materials import ALUMINIUM, C45, S355


class WaveBeltMachine(BeltRun, of=WaveBelt):
    def made_parts(self) -> Mapping[str, MadePart]:
        steel, plain = MadePart(C45, STRUCTURE), MadePart(S355, STRUCTURE)
        parts = {"fixed_pulley": steel, "cheek": steel} | shaft_parts("input")
        parts |= wheel_parts("generator_roller", C45) | TAKE_UP_PARTS | FRAME_PARTS
        if self.is_drive:
            parts |= {"driven_pulley": steel, "jockey_fork": plain} | shaft_parts("output")
            return parts | wheel_parts("jockey", ALUMINIUM) | {"foot": plain, "take_up_bar": plain}
        parts |= wheel_parts("idler", ALUMINIUM) | wheel_parts("guide_roller", C45)
        return parts | {"rail": plain} | END_CLAMP_PARTS

    def keyed_seats(self) -> Mapping[str, str | None]:
        return dict.fromkeys(("input_shaft", "output_shaft")[: 1 + self.is_drive])

    @cached_property
    def roller(self) -> Wheel:
        geometry, face = self.geometry, self.geometry.cheek_face
        advice = (
            "Lower the load or the speed. The check also depends on generator_roller_diameter and belt_width."
        )
        held = {"faces": (-face, face), "depth": geometry.cheek, "pressed": True, "advice": advice}
        return self.wheel(
            "generator_roller", geometry.roller, load=self.loads["N_r"], speed=self.loads["n_r"], **held
        )

    @cached_property
    def idler(self) -> Wheel:
        duty: dict[str, Any] = {
            "load": self.loads["N_j"],
            "speed": self.loads["n_j"],
            "advice": LARGER_IDLER,
        }
        return (
            replace(self.jockey.wheel, **duty)
            if self.is_drive
            else self.wheel("idler", self.geometry.idler, **duty)
        )

    @cached_property
    def guide(self) -> Wheel:
        duty = {"load": self.loads["N_g"], "speed": self.loads["n_g"], "advice": LARGER_IDLER}
        return self.wheel("guide_roller", self.geometry.guide, **duty)

    @property
    def key_turn(self) -> float:
        """The input's keys lie between two rollers. Turned over about that line, a cheek has the same holes."""
        return 180 / self.generator.rollers

    @cached_property
    def _shafts(self) -> dict[complex, SupportedShaft]:
        """The shafts by their centres, before the thickness of the plates is known."""
        geometry, loads, wall, face = self.geometry, self.loads, self.wall, self.geometry.cheek_face
        cheek = self.material("cheek"), loads["T_1"] / 2, self.key_turn
        middle = face + geometry.cheek / 2
        shafts = {
            0j: self._shaft(
                End("input", -1, self.key_turn),
                geometry.fixed_face,
                advice="Lower the load or the speed. Its room depends on generator_roller_diameter.",
                speed=self.design.speed,
                collars=(Collar(-face, face),),
                seats=(Seat("cheek", GAP - wall, -face, *cheek), Seat("cheek", face, wall - GAP, *cheek)),
                loads=tuple(Load("Load on a cheek", loads["N_c"], z, 0.0) for z in (-middle, middle)),
                torque=loads["T_1"],
            )
        }
        if self.is_drive:
            side = geometry.driven.half_width
            shafts[complex(self.layout.distance)] = self._shaft(
                End("output", 1),
                geometry.driven.diameter,
                advice="Lower the load, or use a greater driven_diameter.",
                speed=loads["n_2"],
                collars=(Collar(-wall, -side),),
                seats=(Seat("driven", -side, side, self.material("driven_pulley")),),
                loads=(Load("Pull of the belt", loads["N_2"], 0.0),),
                torque=loads["T_2"],
            )
        return shafts

    def _shaft(self, end: End, wheel: float, **fields: Any) -> SupportedShaft:
        """The `end` gives only the side on which the shaft leaves the frame."""
        name = str(end.mount)

        def layout(size: Bearing) -> SupportedShaft:
            return SupportedShaft(
                **self.shaft_fields(name),
                bearing=size,
                faces=(-self.wall, self.wall),
                end=end._replace(start=end.start * (self.wall + 1.2 * size.width + 2)),
                **fields,
            )

        return self.on_bearings(name, layout, 0.075 * wheel)

    @cached_property
    def shafts(self) -> list[SupportedShaft]:
        """The input, and a drive's output."""
        return [reaching_out(shaft, self.frame, centre) for centre, shaft in self._shafts.items()]

    @cached_property
    def hubs(self) -> list[Hub]:
        """The hubs of a cheek and of a drive's driven pulley."""
        rooms = self.geometry.hub_room, self.geometry.driven.diameter
        return [
            shaft.hub(name, room)
            for name, shaft, room in zip(("cheek", "driven"), self._shafts.values(), rooms, strict=False)
        ]

    @property
    def cheek_boss(self) -> float:
        """The radius of a cheek round a roller's axle."""
        return min(self.roller.diameter, 0.43 * self.geometry.roller.diameter)

    @cached_property
    def fixed_joint(self) -> BoltedJoint:
        """The bolted joint of one half of the fixed pulley, with the least grip that a plate can give."""
        geometry, largest = self.geometry, self.geometry.thread.diameter
        force = self.loads["N_2"] / 2 + self.loads["N_c"]
        return choose_joint(
            (each for each in screw_threads() if max(4, largest / 2) <= each.diameter <= largest),
            name="fixed_pulley_joint",
            advice=WIDER_BELT,
            pattern=Pattern.circle(geometry.screw_circle, 6),
            grip=LEAST_PLATE,
            clamped=self.plate_material,
            tapped=self.material("fixed_pulley"),
            depth=self.wall - geometry.slot / 2,
            torque=self.loads["T_0"],
            shear=force,
            moment=force * (self.wall - (geometry.slot + self.belt.width) / 4) / 1000,
            grip_as="shear",
        )

    @cached_property
    def dowels(self) -> Dowels:
        """They centre each half of the fixed pulley on the generator."""
        return choose_dowels(
            min(0.75 * self.fixed_joint.thread.diameter, LEAST_PLATE),
            self.geometry.thread.diameter,
            name="fixed_pulley_dowel",
            pattern=Pattern.circle(self.geometry.screw_circle, 2, 90),
            tight=self.material("fixed_pulley"),
            sliding=self.plate_material,
            tight_depth=self.wall - self.geometry.slot / 2,
            sliding_depth=LEAST_PLATE,
        )

    @property
    def rail_face(self) -> float:
        """The x of the rail's nearer face. It leaves room for a guide roller, and for the take-up."""
        roller = self.layout.distance + self.geometry.idler.reach + CLEARANCE + self.geometry.guide.diameter
        take_up = max(self.head.back, self.take_up.spring.outside / 2)
        return round_up(max(roller, self.loads["x_b"] + take_up + CLEARANCE))

    @cached_property
    def rail(self) -> Member:
        """The rail, which is at most a square bar."""
        loads, width = self.loads, 2 * (self.wall - SIDE_PLAY)
        slender = (self.travel + 2 * self.geometry.guide_height) / 60
        least = round_up(min(max(slender, 2 * self.geometry.thread.diameter), width), 2)
        return first_passing(
            Member(
                name="rail",
                advice=WIDER_BELT,
                material=self.material("rail"),
                width=width,
                thickness=thickness,
                force=loads["F_1"],
                moment=(
                    loads["F_1"] * (self.rail_face + thickness / 2 - loads["x_b"]) + loads["F"] * loads["x_b"]
                )
                / 1000,
                basis="the anchor's force and moment, and the guides' couple",
            )
            for thickness in range(int(least), int(max(least, width)) + 1, 2)
        )

    def wheel_centres(self) -> list[tuple[Wheel, complex]]:
        """A propulsor's idlers and guide rollers."""
        geometry, reach = self.geometry, self.geometry.guide.reach + GUIDE_PLAY
        height = self.generator.wave.fixed_radius + geometry.idler_diameter / 2
        places = [(self.idler, self.layout.distance, height)] + [
            (self.guide, x, geometry.guide_height)
            for x in (self.rail_face - reach, self.rail_face + self.rail.thickness + reach)
        ]
        return [(wheel, complex(x, side * y)) for wheel, x, y in places for side in (1, -1)]

    @cached_property
    def frame(self) -> Frame:
        geometry, loads, outside = self.geometry, self.loads, self.geometry.sweep + CLEARANCE
        seats = [seat for centre, shaft in self._shafts.items() for seat in seats_of(shaft, centre)]
        holes = [
            Holes.for_joint("fixed pulley screw holes", self.fixed_joint),
            Holes.for_dowels("dowel holes", self.dowels),
        ]
        screws = [self.fixed_joint.thread.diameter]
        ring = (
            math.pi
            / 2e9
            * (geometry.fixed_face**2 - geometry.fixed_bore**2)
            * (self.wall - geometry.slot / 2)
        )
        mass = ring * self.material("fixed_pulley").density + 2 * self.generator.rollers * self.roller.mass
        if self.is_drive:
            bar, jockey, reach = self.take_up_bar, self.jockey, geometry.driven.reach + CLEARANCE
            place, distance = jockey.bar_place(bar.thickness), self.layout.distance
            holes += [jockey.slots(loads["N_j"] / 2), bar.holes(place)]
            screws.append(bar.thread.diameter)
            ground = place.centre.imag - bar.thickness / 2 - RESERVE - self.cycle.stroke
            fields: dict[str, Any] = {
                "pillars": (Place(-outside, -1), Place(distance + reach, 1)),
                "feet": (
                    Place(complex(-outside / 2, ground)),
                    Place(complex(distance + reach / 2, ground), 1),
                ),
                "torque": loads["T_1"] + loads["T_2"],
                # The driven pulley weighs about as much as two rings of its inertia and its radius.
                "mass": mass + jockey.mass + bar.mass + 2e6 * self.driven_inertia / self.output_arm**2,
            }
        else:
            seats += [seat for each in self.wheel_centres() for seat in seats_of(*each)]
            behind = Place(self.rail_face + self.rail.thickness + CLEARANCE, 1)
            ways = (cmath.rect(1, side * 0.75 * math.pi) for side in (1, -1))
            fields = {
                "pillars": (*(Place(outside * way, way) for way in ways), behind),
                "mass": mass + sum(wheel.mass for wheel, _ in self.wheel_centres()),
            }
        return self.side_plates(screws, seats=tuple(seats), holes=tuple(holes), **fields)

    @cached_property
    def lifting(self) -> Calculation:
        """A propulsor's pull against its own weight. It is apart from the other checks, since more load mends it."""
        steps = self.loads.scope()
        write_carriage_weight(steps, self.frame.mass + self.frame.own_mass)
        return steps

    def default_speed(self) -> float:
        """A propulsor with no load given slows down, if only then it can lift its carriage."""
        usual = super().default_speed()
        if not self._chooses_lift:
            return usual
        speeds = (max(round_down(usual / part), 1.0) for part in (1, 2, 3, 6, 20))
        return next((each for each in speeds if trial_machine(self.design, speed=each)._least_lift()), usual)

    def default_torque(self) -> float:
        """A propulsor lifts at least its carriage. If it cannot, the load stays what the belt can carry."""
        usual = super().default_torque()
        if not self._chooses_lift or self._under(usual).lifting.ok:
            return usual
        return self._least_lift() or usual

    @property
    def _chooses_lift(self) -> bool:
        design = self.design
        loaded = "torque" in design.model_fields_set or design.power or design.belt_pull
        return not (self.is_drive or loaded)

    def _under(self, torque: float) -> Self:
        machine = self.trying(torque=torque)
        if "take_up_force" in self.design.model_fields_set:
            return machine
        return machine.sprung()

    def _least_lift(self) -> float | None:
        """The torque that just lifts the carriage, if all checks then pass. The carriage grows with the pull."""
        per_newton = self.output_arm / 1000
        torque = per_newton
        while (machine := self._under(torque)).loads.ok:
            if machine.lifting.ok:
                return torque if all(each.ok for each in machine.calculations()) else None
            torque = round_up(max(machine.lifting["W_c"] * per_newton, torque + 0.01), 0.01)
        return None

    def calculations(self) -> Iterator[Calculation]:
        geometry, loads = self.geometry, self.loads
        yield renamed(
            self.roller,
            ("generator_roller_axle", "roller_axle"),
            ("generator_roller_bearing", "roller_bearing"),
        )
        yield renamed(self.idler, ("jockey_axle", "idler_axle"), ("jockey_bearing", "idler_bearing"))
        moved = self.jockey.fork if self.is_drive else self.head.under(loads["F_2max"])
        socket = self.take_up.socket_in(moved.name, moved.material)
        yield grouped("The part that the take-up moves", moved, socket)
        if not self.is_drive:
            yield renamed(
                self.guide, ("guide_roller_axle", "guide_axle"), ("guide_roller_bearing", "guide_bearing")
            )
            yield grouped("Rail", self.rail)
            yield self.clamp.calculation(loads["F_1"])
        for shaft, hub in zip(self.shafts, self.hubs, strict=True):
            yield shaft.calculation
            yield hub.calculation
        cheek = cheek_section(
            self.hubs[0],
            plate=geometry.cheek,
            boss=2 * self.cheek_boss,
            axle=self.roller.diameter,
            force=loads["N_r"] / 2,
            torque=loads["T_1"] / 2,
            advice=self.roller.advice,
        )
        yield grouped("Cheeks", cheek)
        yield renamed(
            replace(self.fixed_joint, grip=self.frame.thickness), ("fixed_pulley_joint_shear", "screw_shear")
        )
        yield self.dowels.calculation
        if self.is_drive:
            yield self.take_up_bar.on_plates(self.frame.thickness).calculation
        yield self.frame.calculation
