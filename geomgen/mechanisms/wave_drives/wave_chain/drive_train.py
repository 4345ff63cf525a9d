"""The elements that carry the chain's pull, from the chain to the bearings. None needs the chain's exact path."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial

from geomgen.core.calculation import Calculation
from geomgen.core.digits import round_up
from geomgen.elements.bush import GREASE_DRILLING, NIPPLE, PIN_FIT, PlainBush
from geomgen.elements.chain import ROLLER_STEEL, ChainSprocket, PulsedChain, RollerChain
from geomgen.elements.choices import MadePart, frame_parts, shaft_parts
from geomgen.elements.contact import LineContact
from geomgen.elements.frame import boss_round
from geomgen.elements.hub import Hub
from geomgen.elements.material import PLAIN_BEARING, SHAFT, STRUCTURE, WORKING_SURFACE
from geomgen.elements.member import Member
from geomgen.elements.shaft import (
    Collar,
    CrossHole,
    End,
    Load,
    PressFit,
    Seat,
    Segment,
    Shaft,
    SupportedShaft,
    choose_shaft,
    diameter_for,
)
from geomgen.elements.shaft.on_bearings import shaft_diameters, usual_bearings
from geomgen.elements.take_up import TAKE_UP_PARTS
from geomgen.mechanisms.wave_drives.common.cheek import cheek_section
from geomgen.mechanisms.wave_drives.common.machine import WaveDriveMachine
from geomgen.mechanisms.wave_drives.wave_chain.design import WaveChain
from geomgen.mechanisms.wave_drives.wave_chain.generator import Generator
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import (
    SMALLEST_BEARING,
    SPACER,
    GeneratorSizes,
    bush_length,
    cheek_thickness,
    collar_diameter,
    takes_shaft,
)
from geomgen.mechanisms.wave_drives.wave_chain.loads import (
    LEAST_LEVER,
    MEAN_LEVER,
    OWN_INERTIA,
    Sizes,
    chain_loads,
    load_pull,
)
from geomgen.planar.sprocket import Sprocket, sprocket
from geomgen.standards.bearings import Bearing
from geomgen.standards.chain_keys import chain_of
from geomgen.standards.chains import Chain
from geomgen.standards.materials import ALLOY_STEEL, BRONZE, C45, CASE_HARDENED_STEEL, DUCTILE_IRON, S355

# Through the front plate and the fixed sprocket, for the nozzle of a grease gun.
GREASE_HOLE = 8.0

_PARTS = {
    "fixed_sprocket": MadePart(C45, WORKING_SURFACE),
    "generator_roller": MadePart(CASE_HARDENED_STEEL, WORKING_SURFACE),
    "roller_bush": MadePart(BRONZE, PLAIN_BEARING),
    "roller_axle": MadePart(CASE_HARDENED_STEEL, SHAFT),
    "cheek": MadePart(C45, STRUCTURE),
    **shaft_parts("input", "spacer"),
    **frame_parts("rear_plate", "front_plate", pillar="pillar"),
}
_DRIVE_PARTS = _PARTS | {
    "driven_sprocket": MadePart(C45, WORKING_SURFACE),
    **shaft_parts("output", "spacer"),
    "foot": MadePart(S355, STRUCTURE),
}
_PROPULSOR_PARTS = _PARTS | {
    "idler_sprocket": MadePart(C45, WORKING_SURFACE),
    **shaft_parts("idler", "spacer"),
    "rail": MadePart(S355, STRUCTURE),
    "anchor": MadePart(C45, STRUCTURE),
    "anchor_pin": MadePart(ALLOY_STEEL, SHAFT),
    "guide_wheel": MadePart(DUCTILE_IRON, PLAIN_BEARING),
    "guide_axle": MadePart(C45, SHAFT),
}
_JOCKEY_PARTS = TAKE_UP_PARTS | {
    "jockey_roller": _PARTS["generator_roller"],
    "jockey_bush": _PARTS["roller_bush"],
    "jockey_axle": _PARTS["roller_axle"],
    "jockey_fork": MadePart(S355, STRUCTURE),
    "take_up_bar": MadePart(S355, STRUCTURE),
}


class _Sprocket(ChainSprocket):
    """A sprocket whose results are named as in `fixed_pitch_diameter`."""

    @property
    def label(self) -> str:
        return f"{self.name} sprocket"


class DriveTrain(WaveDriveMachine[WaveChain]):
    """The machine gives it the first five members below exactly, and the search of `size` gives it estimates.

    The "wheel" is the driven sprocket, or a propulsor's idler.
    """

    pull_key = "chain_pull"

    def __init__(self, design: WaveChain) -> None:
        super().__init__(design)
        self.is_drive = design.layout == "drive"
        self._shaft_name = "output" if self.is_drive else "idler"
        self._wheel_name = "driven" if self.is_drive else "idler"

    @cached_property
    def generator(self) -> Generator:
        raise NotImplementedError

    @cached_property
    def input_arm(self) -> float:
        """The most chain drawn for a radian of input, in mm. It is the input torque's lever too."""
        raise NotImplementedError

    @cached_property
    def links(self) -> int:
        raise NotImplementedError

    @cached_property
    def strand(self) -> float:
        """The shortest free length of the tight strand, in mm."""
        raise NotImplementedError

    @cached_property
    def greatest_tension(self) -> float:
        """The maximum tension in the slack strand, in N."""
        raise NotImplementedError

    def made_parts(self) -> Mapping[str, MadePart]:
        parts, sprung = (_DRIVE_PARTS, _JOCKEY_PARTS) if self.is_drive else (_PROPULSOR_PARTS, TAKE_UP_PARTS)
        return parts | sprung if self.design.take_up == "sprung" else parts

    def bearing_parts(self) -> tuple[str, ...]:
        return "input_bearing", f"{self._shaft_name}_bearing"

    def keyed_seats(self) -> Mapping[str, str | None]:
        return {"input_shaft": None, f"{self._shaft_name}_shaft": None}

    @cached_property
    def chain(self) -> Chain:
        return chain_of(self.design.chain, 3)

    @property
    def wheel_teeth(self) -> int:
        return (self.design.driven_teeth if self.is_drive else self.design.idler_teeth) or 0

    @property
    def wheel(self) -> Sprocket:
        return sprocket(self.chain, self.wheel_teeth)

    @cached_property
    def sizes(self) -> GeneratorSizes:
        return GeneratorSizes(self.generator)

    @property
    def ratio(self) -> float:
        teeth = self.wheel_teeth if self.is_drive else self.design.fixed_teeth
        return teeth / (self.design.generator_rollers * self.design.wave_links)

    @property
    def output_arm(self) -> float:
        lever = LEAST_LEVER if self.is_drive else MEAN_LEVER
        return lever(p=self.chain.pitch, z_1=self.design.fixed_teeth, z_2=self.wheel_teeth)

    @cached_property
    def own_inertia(self) -> float:
        """The inertia of a drive's driven sprocket and its chain, in kg·m²."""
        return self._wheel_inertia(self.links) if self.is_drive else 0.0

    @cached_property
    def idler_mass(self) -> float:
        """The inertia of one of a propulsor's idlers, as a mass on the chain, in kg."""
        return 0.0 if self.is_drive else self._wheel_inertia(0) / (self.wheel.pitch_diameter / 2000) ** 2

    def _wheel_inertia(self, links: int) -> float:
        wheel, chain, density = self.wheel, self.chain, self.material(f"{self._wheel_name}_sprocket").density
        sizes = {"b_t": wheel.tooth_width, "d_2": wheel.pitch_diameter, "X": links, "p": chain.pitch}
        return OWN_INERTIA(rho=density, q=chain.mass, **sizes)

    @cached_property
    def load_sizes(self) -> Sizes:
        wheels = self.sizes.axle, self.wheel.pitch_diameter
        inertias = self.own_inertia, self.idler_mass
        return Sizes(self.generator, self.input_arm, *wheels, self.links, self.strand, *inertias, self.sags)

    @property
    def sags(self) -> bool:
        """Whether the slack strand hangs free."""
        return self.is_drive and self.design.take_up == "none"

    @cached_property
    def pull(self) -> Calculation:
        return load_pull(self.design, self.load_sizes)

    @cached_property
    def loads(self) -> Calculation:
        return chain_loads(self.pull, self.is_drive, self.greatest_tension)

    @property
    def _load_governs(self) -> bool:
        """Whether most of the peak pull is the load's. The rest is inertia, which grows with the machine."""
        return self.loads["K_f"] * self.loads["K_s"] * self.loads["F_t"] > 0.6 * self.loads["F"]

    def _advice(self, besides: str) -> str:
        """How to lower the pull. The sentence `besides` is left out where a larger machine pulls harder."""
        if not self._load_governs:
            return "Much of the pull comes from the pulses, so lower speed or load_inertia."
        # More teeth on the driven sprocket lower the pull for a torque.
        by_torque = self.is_drive and self.design.chain_pull is None and self.design.power is None
        return f"Lower the load{', or use more driven_teeth for a higher ratio' * by_torque}. {besides}"

    @cached_property
    def pulsed_chain(self) -> PulsedChain:
        return PulsedChain(
            name="chain",
            advice=self.roller_chain.advice,
            chain=self.chain,
            tension=self.loads["F"],
            radius=self.generator.belt.roller_radius,
            speed=self.loads["n_r"],
        )

    @cached_property
    def roller_chain(self) -> RollerChain:
        # At a given power a larger chain runs faster, which lowers the pressure that its joints may have.
        advice = self._advice(
            "Or use a larger chain." if self.design.power is None else "The check also depends on chain."
        )
        return RollerChain(
            name="chain", advice=advice, chain=self.chain, tension=self.loads["F"], speed=self.loads["v"]
        )

    @cached_property
    def fixed_sprocket(self) -> ChainSprocket:
        return self._sprocket("fixed", self.sizes.fixed, 2)

    @cached_property
    def wheel_sprocket(self) -> ChainSprocket:
        return self._sprocket(self._wheel_name, self.wheel, 3)

    def _sprocket(self, name: str, wheel: Sprocket, rows: int) -> ChainSprocket:
        material, advice = self.material(f"{name}_sprocket"), self.roller_chain.advice
        return _Sprocket(
            name=name, advice=advice, wheel=wheel, material=material, pull=self.loads["F"], rows=rows
        )

    @cached_property
    def roller_contact(self) -> LineContact:
        return LineContact(
            name="roller_contact",
            title="Contact stress on a generator roller",
            advice=self._advice(
                "Or use a larger generator_roller_diameter. The check also depends on chain."
            ),
            materials=(self.material("generator_roller"), ROLLER_STEEL),
            force=self.loads["N_c"],
            width=self.sizes.fixed.tooth_width,
            radius=1 / (2 / self.chain.roller_diameter + 2 / self.generator.wave.roller_diameter),
        )

    @cached_property
    def bush(self) -> PlainBush:
        """The roller's bush.

        It can be regreased if a nipple fits its axle, and a grease gun can pass beside the input bearing.
        """
        beside = 2 * self.generator.carrier_radius - boss_round(self.input_bearing.diameter)
        metal = self.material("roller_bush").group != "plastic"
        return self.roller_bush(fed=metal and self.sizes.axle >= 2 * NIPPLE and beside >= GREASE_HOLE + 3)

    def roller_bush(self, fed: bool) -> PlainBush:
        return PlainBush(
            name="bush",
            advice=self.roller_contact.advice + " A lower speed heats it less." * self._load_governs,
            material=self.material("roller_bush"),
            bore=self.sizes.axle,
            length=bush_length(self.chain),
            force=self.loads["N_e"],
            mean_force=self.loads["N_m"],
            speed=self.loads["n_r"],
            fed=fed,
        )

    @cached_property
    def roller_axle(self) -> Shaft:
        """A plain pin that is pressed into both cheeks. Its grease hole lies in the plane that is least stressed."""
        inner, outer, half = self.sizes.collar_face, self.sizes.cheek_face, self.bush.length / 2
        seats = PressFit("rear cheek", -outer, -inner), PressFit("front cheek", inner, outer)
        return Shaft(
            name="roller_axle",
            advice=self.roller_contact.advice,
            material=self.material("roller_axle"),
            segments=(Segment(self.sizes.axle, -outer, outer, "journal", PIN_FIT),),
            supports=(-(inner + outer) / 2, (inner + outer) / 2),
            loads=(Load("Load of the roller", self.loads["N_r"], (-half, half), cycle="pulsating"),),
            notches=(*seats, CrossHole("grease hole", GREASE_DRILLING, 0.0, 90)) if self.bush.fed else seats,
        )

    @cached_property
    def wall_face(self) -> float:
        """The inner face of a side plate. It stands further out where the driven sprocket needs a long hub."""
        shaft = self.chosen_wheel_shaft
        return shaft.faces[1] + self.sizes.wheel_inset(self.wheel, shaft.bearing)

    @property
    def input_bearing(self) -> Bearing:
        return self.chosen_input_shaft.bearing

    def input_shaft_in(self, bearing: Bearing, wall_face: float) -> SupportedShaft:
        """The keys lie between two rollers, where a cheek has room for the keyway. The input is at the rear."""
        sizes, loads, turn = self.sizes, self.loads, 180 / self.generator.rollers
        face, inner = wall_face - sizes.input_inset(bearing), sizes.collar_face
        cheek = Seat("cheek", inner, face - SPACER, self.material("cheek"), loads["T_c"], turn)
        middle = (inner + sizes.cheek_face) / 2
        return SupportedShaft(
            **self.shaft_fields("input"),
            advice=self._advice("The shaft's room depends on fixed_teeth and generator_roller_diameter."),
            bearing=bearing,
            speed=self.design.speed,
            faces=(-face, face),
            seats=(cheek._replace(bottom=-cheek.top, top=-inner), cheek),
            collars=(Collar(-inner, inner, collar_diameter(bearing.bore)),),
            end=End("input", -face - bearing.width, turn),
            loads=tuple(Load("Load from a cheek", loads["F_1"], z, 0.0) for z in (-middle, middle)),
            torque=loads["T_1"],
        )

    def wheel_shaft_in(self, bearing: Bearing) -> SupportedShaft:
        """The hub spans the rows of teeth. If its keys need more, it grows, and may move the bearings out."""
        name, loads = self._shaft_name, self.loads
        rows = self.chain.transverse_pitch + self.wheel.tooth_width / 2
        least_face = self.sizes.least_wall_face - self.sizes.wheel_inset(self.wheel, bearing)

        def with_hub(end: float) -> SupportedShaft:
            face = max(least_face, end + SPACER)
            return SupportedShaft(
                **self.shaft_fields(name),
                advice=f"Lower the load. The shaft's room depends on {self._wheel_name}_teeth."
                if self._load_governs
                else self.roller_chain.advice,
                bearing=bearing,
                speed=loads["n_2"],
                faces=(-face, face),
                seats=(Seat(self._wheel_name, -end, end, self.material(f"{self._wheel_name}_sprocket")),),
                collars=(Collar(-face, -end),),
                end=End("output", face + bearing.width) if self.is_drive else None,
                loads=(Load("Pull of the chain", loads["F_2"], (-rows, rows)),),
                torque=loads["T_2"] if self.is_drive else 0.0,
            )

        shaft = with_hub(round_up(rows + 0.5))
        if (joint := shaft.joint(self._wheel_name)).ok:
            return shaft
        return with_hub(round_up(joint.grown(max(1.4 * bearing.bore, joint.hub_length)).hub_length / 2))

    def wheel_takes(self, bearing: Bearing) -> bool:
        reach = self.wheel.swept_radius
        small = bearing.bore <= SMALLEST_BEARING.bore and bearing.diameter <= SMALLEST_BEARING.diameter
        return takes_shaft(self.wheel, bearing) and (small or boss_round(bearing.diameter) <= 2 * reach)

    @cached_property
    def chosen_input_shaft(self) -> SupportedShaft:
        layout = partial(self.input_shaft_in, wall_face=self.wall_face)
        return self._thinnest_shaft("input", layout, self.sizes.takes, self.loads["T_1"])

    @cached_property
    def chosen_wheel_shaft(self) -> SupportedShaft:
        torque = self.loads["T_2"] if self.is_drive else 0.0
        return self._thinnest_shaft(self._shaft_name, self.wheel_shaft_in, self.wheel_takes, torque)

    def _thinnest_shaft(
        self,
        name: str,
        layout: Callable[[Bearing], SupportedShaft],
        takes: Callable[[Bearing], bool],
        torque: float,
    ) -> SupportedShaft:
        """The search starts a little below what the torque alone needs, if there is room for that."""
        needed = 0.9 * diameter_for(torque, 0.0, self.material(f"{name}_shaft"))
        thinner = (bore for bore in reversed(shaft_diameters()) if SMALLEST_BEARING.bore < bore <= needed)
        start = next(
            (bore for bore in thinner if all(map(takes, usual_bearings(bore)))), SMALLEST_BEARING.bore
        )
        chosen = self.chosen_bearing(f"{name}_bearing")
        return choose_shaft(
            layout, chosen=chosen, least_diameter=start, fits=lambda shaft: takes(shaft.bearing)
        )

    @cached_property
    def cheek_hub(self) -> Hub:
        return self.chosen_input_shaft.hub("cheek", self.sizes.hub_room(self.input_bearing))

    @cached_property
    def cheek(self) -> Member:
        return cheek_section(
            self.cheek_hub,
            plate=cheek_thickness(self.chain),
            boss=self.sizes.roller.boss,
            axle=self.sizes.axle,
            force=self.loads["F_1"],
            torque=self.loads["T_c"],
            advice=self.roller_contact.advice,
        )

    @cached_property
    def wheel_hub(self) -> Hub:
        return self.chosen_wheel_shaft.hub(self._wheel_name, self.wheel.largest_hub)
