"""The part of the wave chain drive that the chain decides: its exact path, its take-up and its slack tension."""

from functools import cached_property

from geomgen.core.digits import round_down, round_up, two_digits
from geomgen.core.units import GRAVITY
from geomgen.elements.bolted_joint import softest
from geomgen.elements.take_up import RESERVE, TakeUp
from geomgen.mechanisms.wave_drives.wave_chain import clearances
from geomgen.mechanisms.wave_drives.wave_chain.drive_train import DriveTrain
from geomgen.mechanisms.wave_drives.wave_chain.extremes import Layout, extremes, pulse
from geomgen.mechanisms.wave_drives.wave_chain.generator import Generator
from geomgen.mechanisms.wave_drives.wave_chain.holding import Holding, fitting_wear
from geomgen.mechanisms.wave_drives.wave_chain.jockey import (
    OVERTRAVEL,
    Jockey,
    JockeySizes,
    spring_room,
    stop_margin,
)
from geomgen.mechanisms.wave_drives.wave_chain.jockey_path import JockeyPath
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop, Span
from geomgen.mechanisms.wave_drives.wave_chain.rail import Rail
from geomgen.mechanisms.wave_drives.wave_chain.tensioner import (
    Tensioner,
    Travel,
    sag_tensions,
    tension_formulas,
)
from geomgen.mechanisms.wave_drives.wave_chain.track import Track
from geomgen.mechanisms.wave_drives.wave_chain.wave import Wave

# The spring gives this much more than the tension that is needed, but never more than this fraction of the pull.
SPRING_MARGIN, MOST_TENSION = 1.02, 0.5


class ChainRun(DriveTrain):
    """Lengths are in mm and forces in N. The machine adds the frame, and the defaults."""

    @cached_property
    def wave(self) -> Wave:
        design = self.design
        return Wave(self.chain, design.fixed_teeth, design.generator_roller_diameter, design.wave_links)

    @cached_property
    def generator(self) -> Generator:
        return clearances.generator_for(
            self.wave, self.design.generator_rollers, self.design.running_allowance
        )

    @cached_property
    def layout(self) -> Layout:
        wheels = self.generator, self.wheel_teeth, self.design.center_distance
        if self.design.travel is not None:
            return Track(*wheels, self.design.travel)
        return clearances.laid_loop(Span(*wheels), self.is_sprung)

    @cached_property
    def input_arm(self) -> float:
        return float(pulse(self.layout).speed.max())

    @cached_property
    def links(self) -> int:
        return self.layout.links

    @cached_property
    def strand(self) -> float:
        if isinstance(self.layout, Loop):
            return self.layout.span.length
        return self.design.center_distance + self.wheel.pitch_diameter

    @property
    def is_sprung(self) -> bool:
        return self.design.take_up == "sprung"

    @property
    def sags(self) -> bool:
        return self.is_drive and not self.jockey_path

    @property
    def jockey_path(self) -> JockeyPath | None:
        return self.layout.jockey if isinstance(self.layout, Loop) else None

    @cached_property
    def travel(self) -> Travel:
        return Travel(
            self.layout, max(1.1 * fitting_wear(self.generator, self.wheel), 0.01 * (not self.is_sprung))
        )

    @property
    def stroke_wear(self) -> float:
        """The elongation that the take-up's stroke covers."""
        return self.travel.covered_wear

    @property
    def distance_tolerance(self) -> float:
        """The ± tolerance of a drive's centre distance. The slack changes by twice the error of that distance."""
        spare = extremes(self.layout).least_slack
        if self.jockey_path:
            spare = min(spare / 2, stop_margin(self.chain.pitch) * self.travel.levers(0.0)[1])
        return min(max(round_down(spare / 4, 0.01), 0.01), 0.5)

    @cached_property
    def holding(self) -> Holding:
        return Holding(self.travel, self.wheel, self.pull["F_0"], self.design.friction, self.design.speed)

    @cached_property
    def take_up(self) -> TakeUp | None:
        """The weakest spring that holds the worn chain down. Its own mass adds to what it must move."""
        if not (self.jockey_path if self.is_drive else self.is_sprung):
            return None
        design, travel, pull = self.design, self.travel, self.pull["F_0"]
        needs = {wear: SPRING_MARGIN * self.holding.needed_tension(wear) for wear in (0.0, self.stroke_wear)}
        push = max(min(each, MOST_TENSION * pull) * travel.levers(wear)[0] for wear, each in needs.items())
        push += min(self.idler_mass * self.pull["a_c"], pull)
        needed = needs[self.stroke_wear]
        # A jockey's weight works against its spring, and an anchor's with it.
        lift = GRAVITY * self._direction.imag + travel.acceleration(design.speed)
        wall = self.sizes.least_wall_face
        room = spring_room(self.jockey_path, wall) if self.jockey_path else self._light_rail.spring_room
        force, found = push, None
        for _ in range(4):
            found = TakeUp(
                name="take_up",
                advice=f"Lower the speed or the load. {self.more_teeth}",
                force=two_digits(max(force, 0.01 * pull, 5.0), round_up),
                stroke=round_up(travel.stroke, 0.1),
                speed=design.generator_rollers * design.speed,
                room=room,
                harmonics=6,
                # A stiffer spring is shorter, but adds more to the pull.
                growth=0.8 if needed < 0.06 * pull else 0.3,
                rod_material=self.material("take_up_rod"),
                seat_material=self.material("spring_seat"),
            )
            force = (push + min(lift * self._sliding_mass(found), pull)) / (1 - design.friction)
            if found.force >= force:
                break
        return found

    @cached_property
    def tensioner(self) -> Tensioner | None:
        """None if the slack strand only sags."""
        take_up, path = self.take_up, self.jockey_path
        spring = (take_up.force, take_up.spring.rate) if take_up else (0.0, 0.0)
        stops = -OVERTRAVEL, self.travel.stroke + stop_margin(self.chain.pitch)
        if take_up and path:
            roller = JockeySizes(path, take_up).roller
            moved = self._sliding_mass(take_up), roller.diameter, roller.axle
            return Tensioner(path.wheel(0).centre, self._direction, *spring, stops, *moved)
        if self.is_drive:
            return None
        drop = extremes(self.layout).most_slack + self.travel.pressed(0.0)[0]
        return Tensioner(-1j * drop, self._direction, *spring, stops, self._sliding_mass(take_up))

    def slack_tension(self, elongation: float) -> tuple[float, float]:
        """The minimum and the maximum tension in the slack strand through a pulse."""
        if not (held := self.tensioner):
            assert isinstance(self.layout, Loop)
            return sag_tensions(self.layout, elongation)
        symbols = {"F_u": held.force, "c_u": held.rate, "F_g": held.weight, "m_u": held.mass}
        symbols |= {"a_u": self.travel.acceleration(self.design.speed), "f": self.design.friction}
        (x_1, x_2), (k_1, k_2) = self.travel.pressed(elongation), self.travel.levers(elongation)
        symbols |= {
            "x_1": x_1,
            "x_2": x_2,
            "k_1": k_1,
            "k_2": k_2,
            "m_i": self.idler_mass,
            "a_c": self.pull["a_c"],
        }
        least, most = (formula(**symbols) for formula in tension_formulas(self.is_drive))
        hanging = 0.0 if self.is_drive else GRAVITY * self.chain.mass * (self.design.travel or 0.0) / 1000
        return least, most + hanging

    @cached_property
    def greatest_tension(self) -> float:
        """The maximum slack tension with a new chain, so that no part is sized smaller for a worn one."""
        most, holding = self.slack_tension(0.0)[1], self.holding
        # A chain that climbs draws a sagging strand taut, until that holds it.
        return max(most, min(holding.needed_tension(0.0), holding.pull)) if holding.sags else most

    @cached_property
    def chosen_jockey(self) -> Jockey | None:
        """The jockey, as it is chosen before the thickness of the plates is known."""
        if not (self.take_up and (path := self.jockey_path)):
            return None
        materials = {name: self.material(name) for name in self.made_parts()}
        return Jockey(
            name="jockey",
            advice=self.take_up.advice,
            sizes=JockeySizes(path, self.take_up),
            tension=self.greatest_tension,
            force=max(self.greatest_tension * self.travel.levers(0.0)[1], self.take_up.spring.greatest_force),
            speed=self.design.speed * self.input_arm / path.room.radius,
            wall=self.wall_face,
            materials=materials | {"plates": softest(materials["front_plate"], materials["rear_plate"])},
        )

    def rail_for(self, pull: float, wall_face: float) -> Rail:
        assert isinstance(self.layout, Track), "only a propulsor has a rail"
        return Rail(
            name="rail",
            advice="Lower the load. The check also depends on chain.",
            track=self.layout,
            pull=pull,
            speed=self.design.speed,
            wall_face=wall_face,
            materials={name: self.material(name) for name in self.made_parts()},
        )

    @property
    def more_teeth(self) -> str:
        """How to need less tension in the slack strand."""
        advice = "Seat more teeth: use fewer wave_links. Their number also depends on fixed_teeth"
        if self.is_drive and self._has_own_distance:
            return f"{advice}, generator_rollers and center_distance."
        return f"{advice} and generator_rollers."

    @property
    def jockey_advice(self) -> str:
        if not self.is_sprung:
            return 'Use take_up = "sprung".'
        usual = clearances.default_distance(self.generator, self.wheel_teeth, self.is_drive, True)
        if self._has_own_distance and usual != self.design.center_distance:
            return f"Use a center_distance of {usual:g} mm, or leave it out."
        return "Use fewer wave_links, an even number of generator_rollers, or more teeth on both sprockets."

    @property
    def _has_own_distance(self) -> bool:
        return "center_distance" in self.design.model_fields_set

    @property
    def _direction(self) -> complex:
        return self.jockey_path.room.direction if self.jockey_path else -1j

    @cached_property
    def _light_rail(self) -> Rail:
        """The rail, sized without the slack tension, which depends on its anchor's mass. The real one is no lighter."""
        return self.rail_for(self.pull["F_0"], self.sizes.least_wall_face)

    def _sliding_mass(self, take_up: TakeUp | None) -> float:
        if take_up and self.jockey_path:
            return JockeySizes(self.jockey_path, take_up).mass(self.sizes.least_wall_face)
        return self._light_rail.anchor_mass + (take_up.mass(take_up.stroke + RESERVE) if take_up else 0.0)
