"""A cycloidal reducer with everything sized: the elements that carry its loads."""

from dataclasses import replace
from functools import cached_property

from geomgen.core.digits import round_up
from geomgen.elements.bearing import BearingDuty, RollingBearing
from geomgen.elements.contact import LineContact
from geomgen.elements.element import Element
from geomgen.elements.hub import Hub
from geomgen.elements.shaft import (
    Collar,
    End,
    Load,
    PressFit,
    Seat,
    Segment,
    Shaft,
    SupportedShaft,
)
from geomgen.mechanisms.reducers.common.housing import (
    HousingWalls,
    MountingFlange,
    Nose,
    holding_the_housing,
    shaft_in_nose,
)
from geomgen.mechanisms.reducers.cycloidal import loads
from geomgen.mechanisms.reducers.cycloidal.design import FEWEST_OUTPUT_PINS, Cycloidal
from geomgen.mechanisms.reducers.cycloidal.disc_space import (
    eccentric_wall,
    estimate,
    strongest_dimensions,
)
from geomgen.mechanisms.reducers.cycloidal.grooves import Grooves, PinHoles
from geomgen.mechanisms.reducers.cycloidal.housing import Housing
from geomgen.mechanisms.reducers.cycloidal.loaded import HOUSING_PARTS, LoadedGearing
from geomgen.mechanisms.reducers.cycloidal.webs import Webs

_LARGER = "Use a larger pin_circle or a lower torque."


class CycloidalMachine(LoadedGearing, of=Cycloidal):
    """Each element is sized when it is first read."""

    def _advice(self, usual: str, *keys: str) -> str:
        """A size that the user fixed does not grow with the pin circle, so it is named first."""
        fixed = [name for name in keys if name in self.design.model_fields_set]
        return f"Use a larger {' or '.join(fixed)}. {usual}" if fixed else usual

    @cached_property
    def lobe_contact(self) -> LineContact:
        return LineContact(
            name="ring_pin_contact",
            title="Contact stress on the lobes",
            advice=self._advice(
                "Use a larger pin_circle, less clearance or a lower torque. The check also depends on pin_diameter.",
                "disc_width",
            ),
            materials=(self.pins.disc, self.pins.on_lobes),
            force=self.loads["F_H"],
            width=self.loads["B"],
            radius=self.loads["rho_H"],
        )

    @cached_property
    def hole_contact(self) -> LineContact:
        return LineContact(
            name="output_hole_contact",
            title="Contact stress in the holes",
            advice=self._advice(_LARGER, "disc_width", "output_pin_diameter"),
            materials=(self.pins.disc, self.pins.output_roller),
            force=self.loads["Q_p"],
            width=self.loads["B"],
            radius=self.loads["rho_w"],
        )

    @cached_property
    def webs(self) -> Webs:
        steps, given = self.loads, self.design.model_fields_set
        fixed = [name for name in ("output_pin_circle", "output_pin_diameter", "bearings") if name in given]
        thicker = f" The webs may be thicker with {' and '.join(fixed)} left out."
        return Webs(
            name="disc_web",
            advice="Use a larger disc_width or a lower torque." + thicker * bool(fixed),
            sizes=self.sizes,
            material=self.pins.disc,
            ring_pin_force=steps["F_p"],
            output_pin_force=steps["Q_p"],
            bearing_force=self.design.service_factor * steps["F_e"],
        )

    @cached_property
    def ring_pin_seats(self) -> tuple[Element, ...]:
        sizes, force = self.sizes, self.loads["F_p"]
        if not self.design.ring_rollers:
            material, width, advice = (
                self.pins.ring_housing,
                self.loads["B"],
                self._advice(_LARGER, "disc_width"),
            )
            return (
                Grooves(
                    name="groove",
                    advice=advice,
                    gearing=self.gearing,
                    material=material,
                    force=force,
                    width=width,
                ),
            )
        advice = self._advice(_LARGER, "pin_diameter")
        part = min(
            HOUSING_PARTS[::2], key=lambda name: self.material(name).strength_at(sizes.wall).yield_strength
        )
        holes = PinHoles(
            name="ring_pin_hole",
            advice=advice,
            diameter=sizes.ring_pin_diameter,
            depth=sizes.ring_pin_depth,
            material=self.material(part),
            part=part,
            force=force * (0.5 + sizes.disc_levels[0] / (2 * sizes.half_stack)),
        )
        return self.pins.ring_axle(force, advice), holes

    @cached_property
    def eccentric_bearing(self) -> RollingBearing:
        design, load, speed = self.design, self.loads["F_e"], self.loads["n_e"]
        # The load swings as the pins pass, so both rings are tight.
        duty = BearingDuty(
            load, speed, design.bearing_life, 0, design.service_factor, "both", lubricated=True
        )
        advice = "Use a larger pin_circle, more discs, or a lower torque or speed."
        return RollingBearing(
            name="eccentric_bearing", advice=advice, size=self.sizes.eccentric_bearing, duty=duty
        )

    @cached_property
    def input(self) -> SupportedShaft:
        """Its seats are those of the eccentrics, in the order of the discs, and then those of their spacers."""
        sizes, steps, half = self.sizes, self.loads, self.sizes.eccentric_bearing.width / 2
        eccentrics = [
            Seat(
                "eccentric", z - half, z + half, self.material("eccentric"), steps["T_e"], phase, one_key=True
            )
            for z, phase in zip(sizes.disc_levels, sizes.disc_phases, strict=True)
        ]
        thickness, levels = sizes.eccentric_spacers
        spacers = [Seat("eccentric_spacer", z - thickness / 2, z + thickness / 2, None) for z in levels]
        advice = "Use a larger pin_circle, or a lower torque or speed."
        if steps["F_c"] > 0.3 * steps["F_t"]:
            advice = "Lower the speed. Much of its load is the discs' centrifugal force, which depends on pin_circle."
        return SupportedShaft(
            **self.shaft_fields("input", spacer="bearing_spacer"),
            advice=self._advice(advice, "input_shaft_diameter"),
            bearing=self._input_bearing,
            faces=(sizes.carrier_face, -sizes.carrier_face),
            seats=(*eccentrics, *spacers),
            end=End("input", sizes.cover_top, diameter=sizes.input_shaft_diameter),
            loads=loads.eccentric_loads(sizes, steps["F_e"]),
            torque=steps["T_in"],
            speed=steps["n_e"],  # that of the bearing in the carrier, which turns the other way
            service_factor=self.design.service_factor,
        )

    @cached_property
    def eccentric(self) -> Hub:
        """The eccentric, checked as a round hub with the same wall over its keyway."""
        joint = self.input.joint("eccentric")
        wall = eccentric_wall(
            self.sizes.eccentric_bearing, joint.diameter, self.gearing.eccentricity, joint.standard
        )
        return Hub(
            name="eccentric", advice=_LARGER, joint=joint, diameter=2 * (joint.key.corner_radius + wall)
        )

    @cached_property
    def carrier_back(self) -> float:
        """The carrier has a floor under the input shaft's end, and is thick enough to grip the output pins."""
        sizes = self.sizes
        under_pocket = self.input.shaft.bottom - sizes.gap - sizes.wall
        return min(under_pocket, sizes.carrier_face - round_up(1.5 * sizes.output_pin_diameter))

    @cached_property
    def output_pin(self) -> Shaft:
        sizes = self.sizes
        pin = Shaft(
            name="output_pin",
            advice=self._advice(_LARGER, "output_pin_diameter"),
            material=self.pins.output_pin,
            segments=(
                Segment(sizes.output_pin_diameter, self.carrier_back, sizes.roller_top, "shank", "h6"),
            ),
            supports=(sizes.carrier_face,),
            loads=(
                Load(
                    "Peak force of the furthest disc", self.loads["Q_p"], sizes.disc_levels[0], 0, "pulsating"
                ),
            ),
            notches=(PressFit("press fit", self.carrier_back, sizes.carrier_face),),
        )
        if not pin.ok and not self._keys.parts.output_pin_diameter and (count := self._stronger_pin_count()):
            return replace(pin, advice=f"Use {count} output_pins, which can then be thicker. {_LARGER}")
        return pin

    def _stronger_pin_count(self) -> int | None:
        """More pins must be thinner, and so are weaker in bending. Fewer help where the holes crowd each other."""

        def capacity(count: int) -> float:
            parts = self._keys.parts._replace(output_pins=count)
            sizes = strongest_dimensions(self.gearing, parts)
            return estimate(sizes, parts).output_pins if sizes else 0.0

        now = self.design.output_pins
        best = max(
            (count for count in (12, 8, 6, FEWEST_OUTPUT_PINS + 1) if count < now), key=capacity, default=now
        )
        return best if capacity(best) > 1.5 * capacity(now) else None

    @cached_property
    def housing(self) -> Housing:
        peak = self.design.service_factor
        return Housing(
            sizes=self.sizes,
            floor=self.carrier_back - self.sizes.gap,
            torque=self.loads["T_hp"],
            side_load=peak * self.design.radial_load,
            moment=peak * self.loads["M_w"],
            **{name: self.material(name) for name in HOUSING_PARTS},
        )

    @cached_property
    def output(self) -> SupportedShaft:
        """The carrier, which overhangs its two bearings. Its loads are added as if all acted the same way."""
        design, sizes, steps = self.design, self.sizes, self.loads
        bearing, held = self._output_bearing, design.output == "ring"
        shaft = shaft_in_nose(
            bearing,
            face=self.housing.floor,
            outward=-1,
            least_length=self.housing.floor - self.housing.back + sizes.gap,
            end=End(None, 0) if held else End("output", 0, radial_load=design.radial_load),
            **self.shaft_fields("output", part="carrier"),
            part="carrier",
            advice="Use a larger pin_circle, or a lower torque or radial_load.",
            bar=max(bearing.bore, sizes.carrier_face - self.carrier_back),  # it is heat-treated as a forging
            collars=(Collar(self.carrier_back, sizes.carrier_face, sizes.carrier_diameter, "flange"),),
            loads=(
                Load("Output pins", steps["F_w"], sizes.carrier_face, couple=steps["M_w"]),
                Load("Input bearing", steps["F_i"], -sizes.input_span / 2),
            ),
            torque=steps["T_c"],
            speed=steps["n_out"],
            service_factor=design.service_factor,
        )
        return holding_the_housing(shaft, design.radial_load, self.housing.mounting_face) if held else shaft

    @cached_property
    def flange(self) -> MountingFlange:
        return self.housing.flange(Nose(self.output))

    @cached_property
    def walls(self) -> HousingWalls:
        return self.housing.walls(Nose(self.output))

    @property
    def elements(self) -> tuple[Element, ...]:
        """All elements that carry load, in the order in which the report prints them."""
        return (
            *(self.lobe_contact, self.hole_contact, self.webs, *self.ring_pin_seats),
            *(self.output_pin, self.eccentric_bearing),
            self.input,
            self.eccentric,
            self.output,
            self.housing.screws,
            self.walls,
            self.flange.screws,
            self.heat,
        )
