"""A drive's jockey: a plain roller in a fork, which a spring pushes against the slack strand. Lengths are in mm."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from geomgen.core.calculation import Calculation
from geomgen.core.digits import round_down, round_up
from geomgen.core.material import Material
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.bush import GREASE_DRILLING, NIPPLE, PIN_FIT, PlainBush
from geomgen.elements.chain import ROLLER_STEEL
from geomgen.elements.contact import LineContact
from geomgen.elements.element import Element
from geomgen.elements.frame import Holes
from geomgen.elements.member import Member
from geomgen.elements.shaft import CrossHole, Load, Segment, Shaft
from geomgen.elements.take_up import RESERVE, TakeUp
from geomgen.mechanisms.wave_drives.common.belts.cross_bar import BarPlace, CrossBar, choose_bar
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import (
    END_PLAY,
    RollerSizes,
    bush_length,
    running_gap,
)
from geomgen.mechanisms.wave_drives.wave_chain.jockey_path import JockeyPath
from geomgen.planar.sprocket import tooth_width

SLOT_PLAY = 0.2  # on the axle's diameter
OVERTRAVEL = 0.5  # beyond the worn end of the stroke


def stop_margin(pitch: float) -> float:
    """How far the jockey can give way beyond a new chain's pulse before it meets its stop."""
    return min(round_up(0.1 * pitch, 0.5), RESERVE)


@dataclass(frozen=True)
class JockeySizes:
    """What follows from the chain and the spring alone. The axle passes through the fork into a slot in each plate."""

    path: JockeyPath
    take_up: TakeUp

    @cached_property
    def roller(self) -> RollerSizes:
        return RollerSizes(self.path.room.driven.chain, self.path.room.diameter)

    @property
    def fork_faces(self) -> tuple[float, float]:
        """The heights of a leg's two faces."""
        inner = bush_length(self.roller.chain) / 2 + END_PLAY
        return inner, inner + round_up(0.3 * self.roller.chain.pitch)

    @property
    def fork_width(self) -> float:
        """The width of the fork's base. The legs are as wide as the roller's boss."""
        return max(self.roller.boss, round_up(1.8 * self.take_up.thread.diameter))

    @property
    def fork_base(self) -> float:
        """The thickness between its legs."""
        return self.take_up.socket + 3

    @property
    def socket_depth(self) -> float:
        """The depth of the rod's thread in the base. It goes through, unless its drill would then cut into the legs."""
        thread = self.take_up.thread
        return self.fork_base - thread.drill_room * (thread.diameter >= 2 * self.fork_faces[0])

    @property
    def fork_depth(self) -> float:
        """The distance from the axle to the fork's underside."""
        return round_up(self.roller.diameter / 2 + running_gap(self.roller.chain)) + self.fork_base

    @property
    def spring_depth(self) -> float:
        """The distance from the axle to the foot of the spring, which is clear of both sprockets."""
        return round_up(max(self.fork_depth + self.take_up.top, self.path.depth - self.path.room.outside))

    def mass(self, wall: float) -> float:
        """The mass of all that slides, in kg. It is taken as steel."""
        roller, (inner, outer) = self.roller, self.fork_faces
        discs = roller.diameter**2 * tooth_width(roller.chain) + 2 * roller.axle**2 * (wall + 8 - inner)
        legs = (outer - inner) * (self.fork_depth + roller.boss / 2) * roller.boss
        volume = math.pi / 4 * discs + 2 * (legs + inner * self.fork_base * self.fork_width)
        return 7.85e-6 * volume + self.take_up.mass(self.spring_depth - self.fork_depth - self.take_up.top)


@dataclass(frozen=True, kw_only=True)
class Jockey(Element):
    sizes: JockeySizes
    tension: float  # the greatest in the slack strand
    force: float  # the greatest of the chain on the roller
    speed: float  # of the roller
    wall: float  # the inner face of a side plate
    plate: float = 0.0  # its thickness, once that is known
    materials: Mapping[str, Material]  # by the names of the parts, and "plates"

    @property
    def stops(self) -> tuple[float, float]:
        return -OVERTRAVEL, self.sizes.take_up.stroke + stop_margin(self.sizes.roller.chain.pitch)

    @property
    def turn(self) -> float:
        """The angle from +X to the line on which the jockey is pushed, in degrees."""
        return math.degrees(cmath.phase(self.sizes.path.room.direction))

    def point(self, behind: float) -> complex:
        """The point on the jockey's line that is this far behind the roller's centre at the worn end of the stroke."""
        return self.sizes.path.wheel(behind).centre

    @cached_property
    def bush(self) -> PlainBush:
        roller, material = self.sizes.roller, self.materials["jockey_bush"]
        return PlainBush(
            name="jockey_bush",
            advice=self.advice,
            material=material,
            bore=roller.axle,
            length=bush_length(roller.chain),
            force=self.force,
            speed=self.speed,
            fed=material.group != "plastic" and roller.axle >= 2 * NIPPLE,
        )

    @cached_property
    def axle(self) -> Shaft:
        """The axle is rated as a beam between the plates, as when the chain presses it against its stops."""
        end, half = self.wall + self.plate, self.bush.length / 2
        return Shaft(
            name="jockey_axle",
            advice=self.advice,
            material=self.materials["jockey_axle"],
            segments=(Segment(self.bush.bore, -end, end, "journal", PIN_FIT),),
            supports=(-self.wall, self.wall),
            loads=(Load("Load of the roller", self.force, (-half, half), cycle="pulsating"),),
            notches=(CrossHole("grease hole", GREASE_DRILLING, 0.0, 90),) * self.bush.fed,
        )

    @cached_property
    def bar(self) -> CrossBar:
        take_up = self.sizes.take_up
        return choose_bar(
            name="take_up_bar",
            advice=self.advice,
            material=self.materials["take_up_bar"],
            plates=self.materials["plates"],
            wall=self.wall,
            force=take_up.spring.greatest_force,
            between=take_up.thread.diameter + 1,
            least_width=take_up.spring.outside,
            least_thickness=0.8 * take_up.thread.diameter,  # the slots guide it too
        )

    @property
    def bar_place(self) -> BarPlace:
        return BarPlace(self.point(self.sizes.spring_depth + self.bar.thickness / 2), self.turn)

    @property
    def lowest(self) -> tuple[float, float]:
        """The y that its bar never passes, and that of its rod."""
        under, across = self.sizes.spring_depth + self.bar.thickness, abs(self.sizes.path.room.direction.real)
        rod = self.point(under + RESERVE + self.stops[1]).imag - across * self.sizes.take_up.thread.diameter
        return self.point(under).imag - across * self.bar.width / 2, rod

    def holes(self) -> list[Holes]:
        """What it needs in each side plate. The ends of the slot are its stops."""
        first, last = map(self.point, self.stops)
        middle, width = Pattern(((first + last) / 2,)), self.bush.bore + SLOT_PLAY
        slots = Holes("jockey slots", middle, width, slot=last - first, force=self.force / 2)
        return [slots, self.bar.holes(self.bar_place)]

    def write(self, steps: Calculation) -> None:
        sizes, chain, radius = self.sizes, self.sizes.roller.chain, self.sizes.path.room.radius
        steps.section("Jockey", "A plain roller on a bush bears on the rollers of the middle strand.")
        contact = LineContact(
            name="jockey_contact",
            title="Contact stress on the jockey",
            advice=self.advice,
            materials=(self.materials["jockey_roller"], ROLLER_STEEL),
            force=min(self.force, self.tension * chain.pitch / radius),
            width=tooth_width(chain),
            radius=1 / (2 / chain.roller_diameter + 2 / sizes.roller.diameter),
        )
        fork = Member(
            name="jockey_fork",
            advice=self.advice,
            material=self.materials["jockey_fork"],
            width=sizes.fork_width - sizes.take_up.thread.diameter,
            thickness=sizes.fork_base,
            moment=sizes.take_up.spring.greatest_force * sum(sizes.fork_faces) / 4000,
            basis="a beam between its legs, with the spring in its middle",
        )
        socket = sizes.take_up.socket_in("jockey_fork", fork.material, sizes.socket_depth)
        for element in (contact, self.bush, self.axle):
            steps.include(element.calculation)
        steps.section("Jockey fork")
        for part in (fork, socket, self.bar.on_plates(self.plate)):
            steps.include(part.calculation)


def spring_room(path: JockeyPath, wall: float) -> float:
    """The greatest diameter of the spring: between the plates, and between the sprockets."""
    room = path.room
    return round_down(min(room.width(path.depth - room.diameter / 2), 2 * wall - 2))
