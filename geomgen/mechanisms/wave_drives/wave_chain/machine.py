"""The wave chain drive with its chain laid exactly, its drive train sized, and a frame round both."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from geomgen.core.design import draft_machine, trial_machine
from geomgen.core.digits import round_down, round_up
from geomgen.core.errors import fault, first_faults
from geomgen.core.units import GRAVITY
from geomgen.elements.bolted_joint import BoltedJoint, Pattern, softest
from geomgen.elements.chain import rated_pull
from geomgen.elements.dowel import Dowels, choose_dowels
from geomgen.elements.element import Element, first_passing, load_capacity
from geomgen.elements.frame import Frame, Holes, Place, choose_frame, seats_of
from geomgen.elements.shaft import SupportedShaft
from geomgen.mechanisms.wave_drives.common.machine import DEFAULT_LOAD, USUAL_SPEED
from geomgen.mechanisms.wave_drives.wave_chain import clearances, faults
from geomgen.mechanisms.wave_drives.wave_chain.chain_run import ChainRun
from geomgen.mechanisms.wave_drives.wave_chain.design import WaveChain
from geomgen.mechanisms.wave_drives.wave_chain.drive_train import GREASE_HOLE
from geomgen.mechanisms.wave_drives.wave_chain.extremes import extremes
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import Flange, running_gap, sprocket_face
from geomgen.mechanisms.wave_drives.wave_chain.jockey import Jockey
from geomgen.mechanisms.wave_drives.wave_chain.loads import WEARING_PULL, load_pull
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop
from geomgen.mechanisms.wave_drives.wave_chain.rail import Rail
from geomgen.mechanisms.wave_drives.wave_chain.roots import last_true
from geomgen.planar.chain_path import NoPathError
from geomgen.planar.hull import Disc

# A drive whose shafts are higher than this is bolted by its plates if feet will not hold it, in mm.
_HIGH_SHAFT = 750.0
_BOLT_PITCH = 400.0  # the greatest, mm


class _Limits(NamedTuple):
    """The greatest pulls that a machine can be sized for, at the speed of `design`."""

    design: WaveChain
    peak: float  # of `F_0`
    wearing: float  # of `F_e`
    with_slack: float  # `F` over `F_0`


class WaveChainMachine(ChainRun, of=WaveChain):
    @property
    def turn_length(self) -> float | None:
        """The chain that one turn of a drive's output passes."""
        return self.wheel_teeth * self.chain.pitch if self.is_drive else None

    @property
    def wheel_centres(self) -> list[complex]:
        layout = self.layout
        return [
            each.centre for each in ((layout.span.driven,) if isinstance(layout, Loop) else layout.idlers)
        ]

    def default_distance(self) -> float:
        return clearances.default_distance(self.generator, self.wheel_teeth, self.is_drive, self.is_sprung)

    def default_travel(self) -> float | None:
        links = max(4 * self.design.generator_rollers * self.design.wave_links, 8)
        return None if self.is_drive else round_down(links * self.chain.pitch, 10)

    def rated_pull(self) -> float:
        return self._rated(self.design.speed)

    def calm_speed(self) -> float:
        """The load stops the output in time, and a spring need not throw the take-up harder than gravity would."""
        jolt = self.travel.acceleration(USUAL_SPEED) if self.is_sprung else 0.0
        calm = USUAL_SPEED / math.sqrt(max(jolt / GRAVITY, 1))
        # The shocks of a large driven sprocket, or of a lifted mass, must leave strength for a load.
        most = self._fully_loaded(calm)
        pull = 0.4 * min(most.peak, most.wearing / most.with_slack)
        duty = {"torque": pull * self.output_arm / 1000, "load_inertia": 0.0}
        calm = last_true(lambda speed: self._bears(most, most.design, speed=speed, **duty), 1, calm, 6)
        return min(
            calm, 0.9 * self.overrun_speed(DEFAULT_LOAD * self._rated(calm) / self.design.service_factor)
        )

    def overrun_speed(self, pull: float) -> float:
        """The input speed above which a load of this pull no longer keeps the chain tight."""
        braking, belt = pull / (pull / GRAVITY + self.idler_mass), self.wave.belt
        if self.is_drive:
            braking = pull * (self.wheel.pitch_diameter / 2000) ** 2 / self.own_inertia
        reach = belt.carrier_radius * math.sin(math.radians(belt.half_angle)) / 1000
        return 30 / math.pi * math.sqrt(braking / reach)

    @cached_property
    def strong_inertia(self) -> float:
        """The greatest load_inertia that the machine is strong enough for, once it is sized for it, in kg·m²."""
        most = self._fully_loaded(self.design.speed)

        def bears(root: float) -> bool:
            return self._bears(most, self.design, load_inertia=root**2)

        return (
            last_true(bears, 0.0, self.output_arm / 1000 * math.sqrt(most.peak / self.pull["a_c"]), 12) ** 2
        )

    @cached_property
    def _rated(self) -> Callable[[float], float]:
        return cache(self._rating)

    def _rating(self, speed: float) -> float:
        """The greatest pull of the load. Where inertia alone is too much, a tenth of what the chain bears."""
        limits = self._fully_loaded(speed)
        design, most = limits.design, limits.peak

        def bears(pull: float) -> bool:
            return self._bears(limits, design, torque=pull * self.output_arm / 1000)

        if not bears(most / 20):
            return 100 * design.torque / self.output_arm
        pull = last_true(bears, most / 20, most, 10)
        # A lighter duty may get shorter hubs, and the slack tension need not fall in proportion.
        for _ in range(3):
            if (spare := self._trial(speed, DEFAULT_LOAD * pull).capacity()) >= 1:
                break
            pull *= 0.9 * spare
        return pull

    @cached_property
    def _capacities(self) -> dict[float, _Limits]:
        return {}

    def _fully_loaded(self, speed: float) -> _Limits:
        """The limits are found on a design at this speed with no service factor."""
        if speed not in self._capacities:
            pull = rated_pull(self.chain, math.pi * speed * self.input_arm / 30_000)
            full = self._trial(speed, pull)
            (peak, wearing), loads = full._capacity_factors(), full.loads
            pulls = 0.98 * peak * loads["F_0"], 0.98 * wearing * loads["F_e"]
            self._capacities[speed] = _Limits(full.design, *pulls, loads["F"] / loads["F_0"])
        return self._capacities[speed]

    def _trial(self, speed: float, pull: float) -> "WaveChainMachine":
        duty = {"speed": speed, "torque": pull * self.output_arm / 1000, "service_factor": 1}
        machine: WaveChainMachine = trial_machine(self.design, **duty, chain_elongation=0.0)
        return machine

    def _bears(self, most: _Limits, design: WaveChain, **changes: float) -> bool:
        pull = load_pull(design.model_copy(update=changes), self.load_sizes)
        wearing = WEARING_PULL(F=most.with_slack * pull["F_0"], F_d=pull["F_d"])
        return pull["F_0"] <= most.peak and wearing <= most.wearing

    def capacity(self) -> float:
        """An estimate of the factor by which the pull could rise before the weakest element fails."""
        return min(self._capacity_factors())

    def _capacity_factors(self) -> tuple[float, float]:
        """Two capacity factors: of the elements checked at the peak pull, and of those checked at the pull for wear."""
        elements: list[Element] = [
            self.roller_chain,
            self.pulsed_chain,
            self.fixed_sprocket,
            self.wheel_sprocket,
        ]
        elements += [self.roller_axle, self.cheek, self.cheek_hub]
        elements += [self.chosen_input_shaft, self._chosen_joint, self.chosen_wheel_shaft]
        elements += [self.wheel_hub if self.is_drive else self.rail]
        return min(map(load_capacity, elements)), min(map(load_capacity, (self.roller_contact, self.bush)))

    def faults(self) -> Iterator[str]:
        design, teeth = self.design, self.wheel_teeth
        yield from first_faults(
            lambda: faults.generator_faults(design, self.wave),
            lambda: faults.size_faults(design, self.generator, teeth),
            lambda: faults.distance_faults(design, self.generator, teeth, self._runs),
            self._bearing_faults,
            self.duty_faults,
        )

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.is_sprung and not self.tensioner:
            yield (
                f"At a center_distance of {self.design.center_distance:g} mm a jockey has no room to bend the slack "
                f"strand well, so the drive has no take-up. {self.jockey_advice}"
            )

    def _runs(self, distance: float) -> bool:
        """Whether the chain stays on every sprocket through the cycle, at this centre distance."""
        own = distance == self.design.center_distance
        machine = self if own else draft_machine(self.design, center_distance=distance)
        try:
            return extremes(machine.layout).fixed_mesh > 0
        except NoPathError:
            return False

    def _bearing_faults(self) -> Iterator[str]:
        rooms = (self.sizes.takes, "fixed_teeth"), (self.wheel_takes, f"{self._wheel_name}_teeth")
        for part, (takes, teeth) in zip(self.bearing_parts(), rooms, strict=True):
            if (chosen := self.chosen_bearing(part)) and not takes(chosen):
                remedy = f"Name a smaller bearing, or use more {teeth}"
                yield fault(
                    f"bearings.{part}", chosen.designation, "there is no room for it and its shaft", remedy
                )

    @cached_property
    def flange(self) -> Flange:
        flange = self.sizes.flange(self.input_bearing)
        assert flange is not None
        return flange

    @cached_property
    def _chosen_joint(self) -> BoltedJoint:
        """The joint with the fewest screws that hold through the thinnest plate. A dowel fits between any two."""
        circle, thread, loads = self.flange.screw_circle, self.flange.thread, self.loads
        counts = [
            n for n in (8, 12, 16) if circle * math.sin(math.pi / (2 * n)) >= max(1.2 * thread.diameter, 7.5)
        ]
        plates = self.material("front_plate"), self.material("rear_plate")
        return first_passing(
            BoltedJoint(
                name="sprocket_screw",
                advice=self._advice("The check also depends on fixed_teeth and chain."),
                thread=thread,
                pattern=Pattern.circle(circle, count, 180 / count),
                grip=0.75 * thread.diameter,
                clamped=softest(*plates),
                tapped=self.material("fixed_sprocket"),
                depth=self.wall_face - sprocket_face(self.chain) - 0.5,
                shear=loads["F_s"],
                torque=loads["T_s"],
                moment=loads["F_s"] * (self.wall_face - self.chain.transverse_pitch) / 1000,
                grip_as="shear",
            )
            for count in counts or [4]
        )

    @cached_property
    def sprocket_joint(self) -> BoltedJoint:
        """The bolted joint of one fixed sprocket to its plate."""
        return replace(
            self._chosen_joint, grip=self.frame.grip("front", self._chosen_joint.pattern.points[0])
        )

    @cached_property
    def sprocket_dowels(self) -> Dowels:
        """They centre each fixed sprocket, and line its teeth up with the other's."""
        joint = self._chosen_joint
        return choose_dowels(
            0.6 * joint.thread.diameter,
            0.8 * joint.thread.diameter,
            name="sprocket_dowel",
            pattern=Pattern.circle(self.flange.screw_circle, 2, 90),
            tight=self.material("fixed_sprocket"),
            sliding=joint.clamped,
            tight_depth=joint.depth,
            sliding_depth=joint.grip,
        )

    @cached_property
    def rail(self) -> Rail:
        return self.rail_for(self.loads["F"], self.wall_face)

    @cached_property
    def frame(self) -> Frame:
        joint, shaft = self._chosen_joint, self.chosen_wheel_shaft
        seats = [*seats_of(self.chosen_input_shaft, 0j)]
        seats += [seat for centre in self.wheel_centres for seat in seats_of(shaft, centre)]
        holes = [
            Holes.for_joint("sprocket screw holes", joint),
            Holes.for_dowels("dowel holes", self.sprocket_dowels),
        ]
        if self.bush.fed:
            holes.append(
                Holes("grease hole", Pattern((complex(self.generator.carrier_radius),)), GREASE_HOLE, "front")
            )
        least = joint.grip
        if jockey := self.chosen_jockey:
            holes += jockey.holes()
            least = max(least, 0.75 * jockey.bar.thread.diameter)
        chosen = partial(
            choose_frame,
            least_thickness=least,
            least_thread=self._least_thread,
            name="frame",
            advice="Lower the load. The machine's size and weight depend on chain and fixed_teeth.",
            floor=-self.wall_face,
            ceiling=self.wall_face,
            seats=(*seats, *(() if self.is_drive else self.rail.axle_seats)),
            holes=tuple(holes),
            covers=(Disc(0j, self.flange.diameter / 2 + 1),),
            **self.frame_materials("rear_plate", "front_plate", pillar="pillar"),
            mass=self._carried_mass,
        )
        if not self.is_drive:
            return chosen(**self._carriage())
        frame = chosen(**self._mounted(on_feet=True))
        if frame.ok or -frame.foot_points[0].imag < _HIGH_SHAFT:
            return frame
        return min(frame, chosen(**self._mounted(on_feet=False)), key=lambda each: each.usage)

    @property
    def _least_thread(self) -> float:
        """The smallest thread of the frame's screws, in proportion to its seats."""
        return max(4.0, min(self.chosen_wheel_shaft.bearing.diameter / 12, self.wall_face / 3))

    def _mounted(self, on_feet: bool) -> dict[str, Any]:
        """A pillar behind each sprocket, and feet or bolts below the slack strand, which sags further as it wears."""
        gap, distance = 2 * running_gap(self.chain), self.design.center_distance
        sweep, reach = (
            self.generator.sweep_radius + gap,
            self.wheel.swept_radius + gap,
        )
        tangent = math.acos((sweep - reach) / distance)
        left, right = cmath.rect(1, (tangent + math.pi) / 2), cmath.rect(1, tangent / 2)
        bottom = min(extremes(self.layout).lowest - self.chain.pitch, -sweep, -reach)
        ends = -sweep / 2, distance + reach / 2
        if jockey := self.chosen_jockey:
            # The plates are higher, and so are kept narrow below. An upright rod may reach down between the feet.
            (bar, rod), foot = jockey.lowest, 3 * self._least_thread
            between = on_feet and abs(jockey.turn - 90) < 5 and distance > 12 * foot
            bottom, ends = min(bottom, bar, rod + between * (foot - 3)), (0.0, distance)
        fields = {
            "pillars": (Place(sweep * left, left), Place(distance + reach * right, right)),
            "torque": self.loads["T_2"],
        }
        first, last = (complex(x, bottom) for x in ends)
        if on_feet:
            return fields | {"feet": (Place(first), Place(last)), "foot_material": self.material("foot")}
        # A row of bolts below the chain, and one along its upper strand.
        up, count = cmath.rect(1, tangent), math.ceil(abs(last - first) / _BOLT_PITCH)
        rows = (first, last, -1j), (sweep * up, distance + reach * up, up)
        holes = (Place(a + (b - a) * i / count, away) for a, b, away in rows for i in range(count + 1))
        return fields | {"mounting_holes": tuple(holes)}

    def _carriage(self) -> dict[str, Any]:
        """Two pillars behind the generator, and one beyond the rail."""
        gap = 2 * running_gap(self.chain)
        behind = [cmath.rect(1, side * 0.75 * math.pi) for side in (1, -1)]
        pillars = [Place((self.generator.sweep_radius + gap) * away, away) for away in behind]
        return {
            "pillars": (*pillars, Place(complex(self.rail.far_edge + gap), 1)),
            "torque": self.loads["T_1"],
        }

    @property
    def _carried_mass(self) -> float:
        """An estimate of the mass.

        It takes the sprockets as full steel discs, with one more for the generator, and the chain round them.
        """
        squares = self.sizes.fixed.pitch_diameter**2 + len(self.wheel_centres) * self.wheel.pitch_diameter**2
        discs = 3 * math.pi / 4 * squares * self.wheel.tooth_width * 7.85e-6
        take_up = self.tensioner.mass if self.tensioner else 0.0
        return round_up(discs + take_up + self.chain.mass * self.layout.links * self.chain.pitch / 1000)

    @cached_property
    def jockey(self) -> Jockey | None:
        return self.chosen_jockey and replace(self.chosen_jockey, plate=self.frame.thickness)

    @cached_property
    def input_shaft(self) -> SupportedShaft:
        """The input shaft. Its free end starts beyond the plate's boss and the heads of the fixed sprocket's screws."""
        joint = self.sprocket_joint
        heads = self.frame.outer_face("back", joint.pattern.points[0]) - joint.head_room[1]
        return self.chosen_input_shaft.with_end_at(min(heads, self.frame.outer_face("back", 0j)))

    @cached_property
    def wheel_shaft(self) -> SupportedShaft:
        return self.chosen_wheel_shaft.with_end_at(self.frame.outer_face("front", self.wheel_centres[0]))
