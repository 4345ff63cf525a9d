"""A correcting disc with everything sized.

The teeth are centred on z = 0. The pinion's hub stands out to the front, and the disc's to the back. The pinion's
shaft ends in a bridge behind the gears, so it never crosses the chain's plane.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from geomgen.core.calculation import Calculation, Formula
from geomgen.core.design import draft_machine
from geomgen.core.digits import round_down, round_up
from geomgen.core.errors import first_faults
from geomgen.core.sheet import CONSTRUCTION
from geomgen.elements.bolted_joint.ring import ScrewRing
from geomgen.elements.choices import MadePart, frame_parts, shaft_parts
from geomgen.elements.element import Element
from geomgen.elements.frame import Frame, Place, choose_frame, seat_reach, seats_of
from geomgen.elements.gear import Gear, SpurMesh
from geomgen.elements.hub import Hub
from geomgen.elements.material import STRUCTURE, WORKING_SURFACE
from geomgen.elements.shaft import Collar, End, Load, Seat, SupportedShaft, gear_limit
from geomgen.mechanisms.correctors.common.backlash import CENTRE_TOLERANCE, centre_tolerance, least_backlash
from geomgen.mechanisms.correctors.common.loads import write_mass
from geomgen.mechanisms.correctors.common.loop import Loop
from geomgen.mechanisms.correctors.common.machine import ConveyorMachine, Framed, hub_on, running_gap
from geomgen.mechanisms.correctors.common.polygon import ChainRun
from geomgen.mechanisms.correctors.common.resonance import vibration_of
from geomgen.mechanisms.correctors.common.shafts import THINNEST_SHAFT
from geomgen.mechanisms.correctors.common.vibration import MARGIN
from geomgen.mechanisms.correctors.correcting_disc.design import USUAL_HARMONICS, CorrectingDisc
from geomgen.mechanisms.correctors.correcting_disc.faults import small_gears_fault, tooth_faults
from geomgen.mechanisms.correctors.correcting_disc.flange import Flange, flange_for
from geomgen.mechanisms.correctors.correcting_disc.gearing import Gearing, gearing
from geomgen.mechanisms.correctors.correcting_disc.law import ANGLES, Law, eccentric_law, shaped_law
from geomgen.mechanisms.correctors.correcting_disc.loads import ToothLoads, tooth_loads, write_tooth_loads
from geomgen.planar.gear_teeth import UNDERCUT_TEETH
from geomgen.standards.bearings import Bearing
from geomgen.standards.materials import ALLOY_STEEL, C45
from geomgen.standards.parallel_keys import key_for

_WIDEST_PLAY = 0.15  # modules: the most that the default backlash takes from the teeth

SEARCHED = f"over one turn of the pinion, in {len(ANGLES) - 1} steps"

# In modules: the solid material under the disc's teeth, and the least between the pinion's keyway and its roots.
DISC_RIM, _PINION_RIM = 4.0, 2.0

# The fraction of the teeth's strength that the disc's inertia may take at the default speed.
_INERTIA_FRACTION = 0.05

_PITCH_SPEED = Formula("Mean speed along the pitch curves", "v_t = pi * m * z_1 * n / 60000", "m/s")


class CorrectingDiscMachine(ConveyorMachine[CorrectingDisc], of=CorrectingDisc):
    tail_sprocket = "tail_sprocket"
    lent_give: float | None = None  # for a draft that does not size its own shaft

    def made_parts(self) -> dict[str, MadePart]:
        return {
            **dict.fromkeys(("disc", "pinion"), MadePart(ALLOY_STEEL, WORKING_SURFACE)),
            **({"disc_hub": MadePart(C45, STRUCTURE)} if self.design.timing_flange else {}),
            **shaft_parts("input"),
            **(frame_parts("bridge", pillar="bridge_pillar") if self.has_frame else {}),
            **super().made_parts(),
        }

    @cached_property
    def gears(self) -> Gearing:
        design, ratio = self.design, self.design.eccentricity_ratio
        if ratio is None:
            return self._gearing(self.shaped(design.harmonics))
        return self._gearing(eccentric_law(design.sprocket_teeth, ratio, design.free_links))

    def shaped(self, harmonics: int | None) -> Law:
        return shaped_law(self.design.sprocket_teeth, harmonics, self.design.free_links)

    @property
    def centre_tolerance(self) -> float:
        design = self.design
        return (
            CENTRE_TOLERANCE
            if self.has_frame
            else centre_tolerance(design.backlash, design.eccentricity_error)
        )

    @property
    def run(self) -> ChainRun:
        return self.gears.law.run

    def describe_run(self) -> tuple[str, str]:
        return (
            f"the chain's greatest and least speed {SEARCHED}",
            "The sprocket turns with the disc, so the chain runs $z * u(alpha)$ times as fast as it would uncorrected.",
        )

    @cached_property
    def gap(self) -> float:
        return max(super().gap, running_gap(self.gears.center_distance))

    @cached_property
    def loop(self) -> Loop:
        """The tail shaft passes the disc."""
        room = self.head.bearing.diameter / 2 + self.gap
        return self.loop_past(self.gears.disc.outer_radius + room, clockwise=True)

    @cached_property
    def disc_mass(self) -> Calculation:
        """Defines m_c."""
        steps = Calculation(self.design)
        steps.inputs(b="face_width")
        steps.given("Maximum pitch radius of the disc", "r_d", self.gears.disc_radius, "mm", CONSTRUCTION)
        shape = "solid, to its greatest pitch radius"
        write_mass(steps, "the disc", "c", self.material("disc"), "pi * r_d**2 * b", shape)
        return steps

    @cached_property
    def tooth_loads(self) -> ToothLoads:
        return tooth_loads(self.gears, self.disc_mass["m_c"], self.design.speed, self.loads["T_s0"])

    @cached_property
    def drive_loads(self) -> Calculation:
        steps = self.loads.scope()
        steps.inputs(m="module", z_1="pinion_teeth")
        steps.section(
            "Strength of the teeth",
            "The teeth carry the pull, and the torque $T_J$ that speeds the disc up and slows it down. $mu$ is "
            "the angle between the line of centres and the normal to the pitch curves. Each check is made at "
            "its own worst angle.",
        )
        steps.extend(self.disc_mass)
        write_tooth_loads(steps, self.tooth_loads)
        steps.apply(_PITCH_SPEED)
        return steps

    @cached_property
    def mesh(self) -> SpurMesh:
        return self._loaded_mesh(self._pinion_rim(self.sized_input.bearing))

    @property
    def solid_mesh(self) -> SpurMesh:
        """Like `mesh`, but with no keyway in the pinion. It is at least as strong, and needs no shaft."""
        return self._loaded_mesh(None)

    @cached_property
    def sized_input(self) -> SupportedShaft:
        """The pinion's shaft, before its end is moved clear of the frame."""
        return self.sized_shaft("input", self._input_layout, self._input_fits, self.drive_loads["T_i"])

    @cached_property
    def input(self) -> SupportedShaft:
        return self.end_beyond_frame(self.sized_input, self.gears.center_distance)

    @cached_property
    def pinion_hub(self) -> Hub:
        return hub_on(self.sized_input, "pinion", self._pinion_hub_room)

    @cached_property
    def disc_hub(self) -> Hub:
        return self._disc_hub_on(self.head)

    def _disc_hub_on(self, head: SupportedShaft) -> Hub:
        return hub_on(head, "disc", self._disc_hub_room(head.bearing, self.sized_input.bearing))

    def flange(self, head: Bearing) -> Flange | None:
        return flange_for(head.bore, self.design.face_width) if self.design.timing_flange else None

    @cached_property
    def timing_screws(self) -> ScrewRing | None:
        return self._screws_on(self.head)

    @property
    def head_passes(self) -> bool:
        return self.head.ok and (not self.timing_screws or self.timing_screws.ok)

    def sized_head(self) -> SupportedShaft:
        """In the user's frame, a default shaft grows until the screws of its flange hold."""
        first = super().sized_head()
        if self.has_frame or self._head_is_given:
            return first
        diameters = (each for each in self.head_diameters if first.diameter < each <= 2 * first.diameter)
        heads = chain([first], (self.head_layout(self.lightest(each)) for each in diameters))
        return next((each for each in heads if not (screws := self._screws_on(each)) or screws.ok), first)

    def _screws_on(self, head: SupportedShaft) -> ScrewRing | None:
        flange, width = self.flange(head.bearing), self.design.face_width
        if not flange:
            return None
        materials = self.material("disc_hub"), self.material("disc")
        return flange.screws(self._disc_hub_on(head).diameter, width, materials, self.loads["T_s"])

    @cached_property
    def bridge(self) -> Frame:
        """The bridge that carries the pinion's rear bearing.

        Its pillars stand beside the pinion and beyond it, away from the disc.
        """
        shaft, gears, centre = self.sized_input, self.gears, complex(self.gears.center_distance)
        clear = round_up(max(gears.pinion_radius + gears.module, shaft.bearing.diameter / 2) + self.gap)
        return choose_frame(
            name="bridge",
            advice="Lower chain_pull. The check also depends on pinion_teeth and module.",
            bridge=True,
            held="front",
            floor=shaft.faces[0],
            ceiling=shaft.faces[1],
            seats=seats_of(shaft, centre)[:1],
            pillars=tuple(Place(centre + side * clear * 1j, 1 + side * 1j) for side in (-1, 1)),
            **self.frame_materials("bridge", pillar="bridge_pillar"),
            allowed_shift=self._allowed_shift,
        )

    @property
    def framed(self) -> Framed:
        shaft, bridge, gears = self.sized_input, self.bridge, self.gears
        pinion = gears.center_distance + gears.pinion.outer_radius
        return Framed(
            max(pinion, *(centre.real + radius for centre, radius in bridge.plates["back"].corners)),
            seats_of(shaft, complex(gears.center_distance))[1:],
            bridge.holes_in_host("front"),
            least_thickness=bridge.thickness,
            allowed_shift=self._allowed_shift,
        )

    def head_layout(self, bearing: Bearing) -> SupportedShaft:
        half, pinions = self.design.face_width / 2, self.sized_input
        part, flange = "disc_hub" if self.design.timing_flange else "disc", self.flange(bearing)
        length = self.hub_length("sprocket", bearing, part, self.loads["T_s"])
        seat = Seat(
            "disc", min(half - length, -half - (flange.depth if flange else 0)), half, self.material(part)
        )
        load = Load("Force of the disc", self.drive_loads["F_d"], 0.0)
        behind = self.bridge.reach("back") if self.has_frame else pinions.bearing_spans[0][0]
        # The user's bearings need not stand in one plane, so the head's is as near to the disc as it can be.
        room = min(seat.bottom, behind), pinions.faces[1] - self.gap if self.has_frame else half
        limits = (gear_limit("the disc's teeth", 0.0, self.design.module),)
        return replace(self.head_with(bearing, seat, load, room), limits=limits)

    def has_room_for(self, bearing: Bearing) -> bool:
        return self._have_room(bearing, self.least_bearing("input"))

    def head_fits(self, bearing: Bearing) -> bool:
        return self._have_room(bearing, self.sized_input.bearing)

    def drive_strength(self) -> Iterator[Element]:
        yield self.solid_mesh
        yield from (self.sized_input, self.mesh, self.pinion_hub)
        if self.has_frame:
            yield self.bridge
        yield from filter(None, (self.disc_hub, self.timing_screws))

    def default_speed(self) -> float:
        """A large disc turns more slowly, or its own inertia would use up the teeth."""
        at_one_rpm = tooth_loads(self.gears, self.disc_mass["m_c"], 1.0, 0.0).forces
        used = (at_one_rpm / np.min(self._mesh(0.0, None).capacities, axis=0)).max()
        limit = math.sqrt(_INERTIA_FRACTION / max(used, 1e-12))
        return min(super().default_speed(), float(f"{limit:.2g}"))

    def default_backlash(self) -> float:
        module, error = self.design.module, self.design.eccentricity_error
        needed = min(round_up(least_backlash(error), 0.01), _WIDEST_PLAY * module)
        return round(max(0.05, module / 20, needed), 3)

    def default_harmonics(self) -> int | None:
        if self.design.pinion != "shaped":
            return None
        counts = (count for count in range(USUAL_HARMONICS, 1, -1) if self.can_cut(count))
        most = next(counts, 1)
        return self.calmest_harmonics(range(1, most + 1)) if self.design.conveyor_length else most

    def can_cut(self, harmonics: int) -> bool:
        """Whether the teeth can be cut without undercut."""
        return min(self._gearing(self.shaped(harmonics)).equivalent_teeth) >= UNDERCUT_TEETH

    def calmest_harmonics(self, counts: Sequence[int]) -> int:
        """Return the number of harmonics with the lowest dynamic pull. Numbers that avoid resonance are preferred."""
        draft = draft_machine(self.design, harmonics=counts[-1])
        if (give := self.lent_give) is None:
            give = 0.0 if any(draft.faults()) else draft.give
        steps = draft.polygon_effect.scope(self.strand(draft.design.conveyor_mass, give))

        def shaking(count: int) -> tuple[bool, float]:
            shaken = vibration_of(steps, self.shaped(count).run)
            return shaken.nearest_resonance(draft.design.chain_pull).margin < MARGIN, shaken.pull

        return min(counts, key=shaking)

    def faults(self) -> Iterator[str]:
        yield from first_faults(
            self.sprocket_faults,
            lambda: tooth_faults(self.design, self.gears),
            self._pinion_faults,
            self.head_faults,
            self._length_faults,
        )

    def _gearing(self, law: Law) -> Gearing:
        return gearing(law, self.design.pinion_teeth, self.design.module, self.design.backlash)

    def _mesh(self, speed: float, pinion_rim: float | None) -> SpurMesh:
        gears, module, backlash = self.gears, self.design.module, self.design.backlash
        pinion, disc = (
            Gear(
                name=name,
                material=self.material(name),
                module=module,
                backlash=backlash,
                curvature=curve.curvatures,
                cut=cut,
                rim=rim,
            )
            for name, curve, cut, rim in (
                ("pinion", gears.pinion_curve, lambda: gears.pinion, pinion_rim),
                ("disc", gears.disc_curve, lambda: gears.disc, None),
            )
        )
        advice = "Raise module, face_width or pinion_teeth, or lower chain_pull or speed."
        return SpurMesh(
            name="tooth", advice=advice, gears=(pinion, disc), face_width=self.design.face_width, speed=speed
        )

    def _loaded_mesh(self, pinion_rim: float | None) -> SpurMesh:
        forces = self.design.service_factor * self.tooth_loads.forces
        mesh = replace(
            self._mesh(self.drive_loads["v_t"], pinion_rim), force=forces, angles=np.degrees(ANGLES)
        )
        if self.drive_loads["T_Jmax"] > 0.25 * self.loads["T_s0"]:
            cause = "Much of the force on the teeth is from the disc's inertia, which grows with its size."
            return replace(
                mesh, advice=f"{cause} Lower speed. The check also depends on module and pinion_teeth."
            )
        return mesh

    def _input_layout(self, bearing: Bearing) -> SupportedShaft:
        half, loads = self.design.face_width / 2, self.drive_loads
        length = self.hub_length("input", bearing, "pinion", loads["T_i"])
        seat = Seat("pinion", -half, max(length - half, half), self.material("pinion"))
        floor, ceiling = seat.bottom - self.gap, seat.top + self.gap
        # A shaft that is left to its default is the best that has room already.
        advice = "Raise input_shaft_diameter. " * ("input_shaft_diameter" in self.design.model_fields_set)
        advice += "Lower chain_pull or speed. The shaft's room depends on module and pinion_teeth."
        return replace(
            self.shaft("input", bearing, (floor, ceiling), advice),
            seats=(seat,),
            collars=(Collar(floor, seat.bottom),),
            end=End("input", ceiling + 2 * bearing.width),
            loads=(Load("Force between the teeth", loads["F_n0"], 0.0),),
            torque=loads["T_i0"],
            limits=(gear_limit("the pinion's teeth", 0.0, self.design.module),),
        )

    @property
    def _allowed_shift(self) -> float:
        return max(0.1, self.design.module / 20)

    @property
    def _pinion_hub_room(self) -> float:
        return round_down(2 * self.gears.pinion_root - 0.5, 0.5)

    def _pinion_rim(self, bearing: Bearing) -> float:
        return self.gears.pinion_root - key_for(bearing.bore, self.key_standard("input_shaft")).corner_radius

    def _disc_hub_room(self, head: Bearing, input_bearing: Bearing) -> float:
        """The hub, with any flange, lies within the disc's rim and passes the bridge."""
        gears, flange = self.gears, self.flange(head)
        past_bridge = gears.center_distance - seat_reach(input_bearing.diameter) - 1
        radius = min(gears.disc_root - DISC_RIM * gears.module, past_bridge)
        return round_down(2 * (radius - (flange.width if flange else 0)), 0.5)

    def _have_room(self, head: Bearing, input: Bearing) -> bool:
        """Whether there is room for the disc's hub, the collar behind it, and a wall between the two bearings."""
        return (
            max(self.thinnest_hub("sprocket", head), head.shoulder) <= self._disc_hub_room(head, input)
            and 1.1 * (head.diameter + input.diameter) / 2 <= self.gears.center_distance
        )

    def _pinion_takes(self, bearing: Bearing) -> bool:
        return (
            self.thinnest_hub("input", bearing) <= self._pinion_hub_room
            and self._pinion_rim(bearing) >= _PINION_RIM * self.design.module
            and self._have_room(self.lightest(THINNEST_SHAFT), bearing)
        )

    def _input_fits(self, bearing: Bearing) -> bool:
        return self._pinion_takes(bearing) and self._have_room(self.least_bearing("sprocket"), bearing)

    def _pinion_faults(self) -> Iterator[str]:
        if self._pinion_takes(self.lightest(THINNEST_SHAFT)):
            yield from self.room_faults("input", self._pinion_takes, "the gears have no room for it")
        else:
            yield small_gears_fault(self.design)

    def _length_faults(self) -> Iterator[str]:
        width = self.gears.center_distance + self.gears.pinion.outer_radius
        return self.loop_faults(width, "Lower module or pinion_teeth, or the chain's pitch")
