"""The elements that both linkages have, under their loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from geomgen.core.calculation import Calculation
from geomgen.core.material import Material
from geomgen.core.sheet import assumed
from geomgen.core.transforms import polar
from geomgen.elements.bearing import BearingDuty, RetainingRing, RollingBearing
from geomgen.elements.bolted_joint import BoltedJoint, Pattern
from geomgen.elements.bolted_joint.ring import ScrewRing
from geomgen.elements.bush import PlainBush
from geomgen.elements.contact import LineContact
from geomgen.elements.dowel import dowelled
from geomgen.elements.element import Element
from geomgen.elements.frame import Frame, Holes, Seat, seats_of
from geomgen.elements.gear import Gear, SpurMesh, round_gear
from geomgen.elements.member import Member
from geomgen.elements.shaft import End, Groove, Load, SupportedShaft
from geomgen.mechanisms.correctors.cam_corrector.layout import BUSH_PLAY, DOWEL_GAP, Layout, Span
from geomgen.mechanisms.correctors.cam_corrector.linkages import loaded_side
from geomgen.mechanisms.correctors.cam_corrector.loads import OVER_A_LOBE
from geomgen.standards.cam_followers import cam_followers
from geomgen.standards.materials import BEARING_STEEL
from geomgen.standards.retaining_rings import ring_sizes

LARGER = "Use a larger module, or lower chain_pull."
WIDER = "Use a larger module or face_width, or lower chain_pull."
_LARGER_FOLLOWER = "Use a larger follower_diameter or swing_ratio, or lower chain_pull or speed."
_NO_LARGER_FOLLOWER = (
    "No larger follower is listed. Lower chain_pull or speed, or use a shorter pitch. "
    "A correcting-disc or a polygon-corrector carries more."
)

# The two rings between which the groove runs, by their side of it.
CAM_RINGS = {-1: "inner_cam", 1: "outer_cam"}

_CHAMFERS = 1.0  # mm of the roller's width

L = TypeVar("L", bound=Layout)


def dowel_pattern(circle: float) -> Pattern:
    """The two are not opposite each other, so the ring fits one way round only."""
    return Pattern(tuple(complex(*polar(circle / 2, angle)) for angle in (30, 180 + DOWEL_GAP)))


def ring_fixing(name: str, joint: BoltedJoint, circle: float) -> ScrewRing:
    """Six screws and two dowels that hold a ring on a plate. `joint` lacks its pattern, which lies on this circle."""
    screws = replace(joint, pattern=Pattern.circle(circle, 6))
    largest = joint.thread.diameter
    screws, dowels = dowelled(screws, dowel_pattern(circle), name=name, depth=joint.depth, largest=largest)
    return ScrewRing(name=joint.name, joint=screws, circle=circle, dowels=dowels)


@dataclass(frozen=True, eq=False, kw_only=True)
class Corrector(Element, Generic[L]):
    """All that lies between the input and the hub on the sprocket's shaft."""

    output: ClassVar[str]  # the part that is keyed to the sprocket's shaft
    cam_plate: ClassVar[str]  # the part that carries the cam's rings

    layout: L
    loads: Calculation  # with the symbols of `write_loads`
    material: Callable[[str], Material]
    life: float
    service_factor: float
    cover: Frame | None = None  # once it is sized; it sets the lengths of the input shaft and of some screws

    @property
    def input_shaft(self) -> SupportedShaft:
        raise NotImplementedError

    @property
    def meshes(self) -> tuple[SpurMesh, ...]:
        raise NotImplementedError

    @property
    def cover_seats(self) -> tuple[Seat, ...]:
        return seats_of(self.input_shaft, 0j)[1:]

    @property
    def cover_holes(self) -> tuple[Holes, ...]:
        return ()

    @property
    def reaction(self) -> float:
        """The peak torque that the cover passes to the frame."""
        raise NotImplementedError

    @property
    def mass(self) -> float:
        """An upper estimate of the mass, in kg.

        It takes the gears, the hubs and the cam as solid discs, and the levers as a bar.
        """
        layout, (radius, depth) = self.layout, self.layout.output_disc
        discs = (
            (radius, depth),
            (layout.hub_diameter / 2, layout.cover_bottom - layout.lowest),
            (layout.cam_outside / 2, layout.cover_bottom - layout.cam_bottom),
        )
        bar = 4 * layout.pivot_boss * layout.lever.length * abs(layout.linkage.follower.pivot)
        return (bar + sum(math.pi * r**2 * height for r, height in discs)) * self.loads["rho_o"] * 1e-9

    def rated(self, symbol: str) -> float:
        """A load without the service factor, for the shafts and bearings, which apply it themselves."""
        return self.loads[symbol] if self.service_factor == 1 else self.loads[symbol] / self.service_factor

    def write(self, steps: Calculation) -> None:
        steps.include(self.follower_steps)
        steps.include(self.cam_fixing(loaded_side(self.layout.linkage)).calculation)
        steps.include(self.input_shaft.calculation)
        self._write_linkage(steps)

    def _write_linkage(self, steps: Calculation) -> None:
        raise NotImplementedError

    @cached_property
    def follower(self) -> RollingBearing:
        duty = BearingDuty(self.rated("F_c"), self.loads["n_r"], self.life, 0.0, self.service_factor)
        return RollingBearing(
            name="follower", size=self.layout.follower, duty=duty, advice=self._follower_advice
        )

    @property
    def _follower_advice(self) -> str:
        return (
            _LARGER_FOLLOWER if self.layout.follower.diameter < max(cam_followers()) else _NO_LARGER_FOLLOWER
        )

    @cached_property
    def follower_steps(self) -> Calculation:
        """The checks that decide the follower's size."""
        steps, side = Calculation(), loaded_side(self.layout.linkage)
        steps.include(self.follower.calculation)
        steps.section(
            "Walls of the groove",
            f"The pull keeps the roller on the {'outer' if side > 0 else 'inner'} wall. The other wall is checked "
            "for the inertia of the linkage, which it takes when the chain is slack.",
        )
        steps.include(self._wall("cam_contact", "the cam", side, "F_c"))
        steps.include(self._wall("idle_wall_contact", "the unloaded wall", -side, "F_j"))
        return steps

    def _wall(self, name: str, label: str, side: int, force: str) -> Calculation:
        steps, follower = Calculation(), self.layout.follower
        steps.take("Diameter of the roller", "D_r", follower.diameter, "mm")
        steps.solved(
            f"Maximum curvature of the path away from {label}",
            "kappa_w",
            (-side * self.layout.cam.curvatures).max(),
            "1/mm",
            equation="kappa_w == max(kappa)",
            method=f"{OVER_A_LOBE}; negative where the wall is concave all round",
        )
        steps.take("Peak force on the follower", "F", self.loads[force], "N")
        steps.given("Load factor of the cam", "K_c", 1.5, "", assumed("the tilt of the stud"))
        contact = LineContact(
            name=name,
            title=f"Contact stress on {label}",
            advice=self._follower_advice,
            materials=(self.material(CAM_RINGS[side]), BEARING_STEEL),
            force=steps.step("Force including the load factor", "F_w = K_c * F", "N"),
            width=follower.width - _CHAMFERS,
            radius=steps.step(
                "Equivalent radius of the roller on the wall",
                "rho_c = D_r / 2 * (1 - kappa_w * D_r / 2)",
                "mm",
            ),
        )
        steps.include(contact.calculation)
        return steps

    def cam_fixing(self, side: int) -> ScrewRing:
        """The idle ring has the same screws and dowels as the loaded one."""
        loaded = self._loaded_fixing
        circle, ring = self.layout.cam_screw_circle(side), self.material(CAM_RINGS[side])
        joint = replace(loaded.joint, pattern=Pattern.circle(circle, 6), tapped=ring)
        if self.cover and self.cam_plate == "cover":
            joint = replace(joint, grip=self.cover.grip("front", joint.pattern.points[0]))
        dowels = loaded.dowels and replace(loaded.dowels, pattern=dowel_pattern(circle))
        return replace(loaded, joint=joint, circle=circle, dowels=dowels)

    @cached_property
    def _loaded_fixing(self) -> ScrewRing:
        layout, side, force = self.layout, loaded_side(self.layout.linkage), self.loads["F_c"]
        cam = layout.cam
        arm = float(np.abs((cam.path.conj() * cam.normals).imag).max())
        joint = BoltedJoint(
            name="cam_joint",
            advice="Use a larger follower_diameter, whose cam takes larger screws, or lower chain_pull.",
            thread=layout.cam_thread,
            grip=layout.cam_plate_thickness,
            clamped=self.material(self.cam_plate),
            tapped=self.material(CAM_RINGS[side]),
            depth=layout.cam_top - layout.cam_bottom,
            shear=force,
            torque=force * arm / 1000,
        )
        return ring_fixing("cam_dowel", joint, layout.cam_screw_circle(side))

    @property
    def pivot_bush(self) -> PlainBush:
        """The more heavily loaded of the pivot's two bushes."""
        raise NotImplementedError

    def _rocking_bush(self, name: str, pin: float, length: float, force: float) -> PlainBush:
        swings = self.loads["n_s"] * self.layout.teeth
        bush = self._bush(name, pin, length, force, swings)
        return replace(bush, swing=math.degrees(np.ptp(self.layout.cam.swings)))

    def _bush(self, name: str, pin: float, length: float, force: float, speed: float) -> PlainBush:
        return PlainBush(
            name=name,
            advice="Lower chain_pull or speed. The check also depends on module.",
            material=self.material(name),
            bore=pin,
            length=length,
            force=force,
            speed=speed,
            flange=self.layout.gap - BUSH_PLAY,
        )

    def _gear(self, name: str, part: str, teeth: int, **options: bool) -> Gear:
        layout = self.layout
        return round_gear(name, self.material(part), teeth, layout.module, layout.backlash, **options)

    def _mesh(self, name: str, first: Gear, second: Gear, *checked: Gear) -> SpurMesh:
        return SpurMesh(
            name=name,
            advice=WIDER,
            gears=(first, second),
            face_width=self.layout.face_width,
            speed=self.loads["v_t"],
            force=self.loads["F_n"],
            checked_elsewhere=checked,
        )

    def _bare_input_shaft(self) -> SupportedShaft:
        """The input shaft without the parts on it. Its free end is clear of the heads of the cover's screws."""
        layout, bearing = self.layout, self.layout.bearing
        face = self.cover.outer_face("front", 0j) if self.cover else layout.cover_bottom + bearing.width
        return SupportedShaft(
            name="input",
            advice=LARGER,
            material=self.material("input_shaft"),
            spacer_material=self.material("input_spacer*"),
            bearing=bearing,
            speed=self.loads["n"],
            life=self.life,
            service_factor=self.service_factor,
            key_standard=layout.key_standard,
            faces=(layout.pilot_level + bearing.width / 2, layout.cover_bottom),
            end=End("input", math.ceil(face + max(6 * layout.module, 1.25 * layout.cam_thread.diameter))),
            torque=self.rated("T_i"),
        )

    def _groove(self, name: str, part: str, diameter: float, face: float) -> Groove:
        """The groove for a retaining ring that lies above this height."""
        size, material = ring_sizes()[diameter], self.material(part)
        return Groove(
            "ring groove", RetainingRing(name=f"{name}_retaining_ring", size=size, material=material), face, 1
        )

    def _flat_arm(self, part: str, depth: float, span: Span, hole: float, **loads: Any) -> Calculation:
        """A flat arm that is loaded in its own plane, across a hole."""
        sizes: dict[str, Any] = {"width": span.length, "stock": span.length, "thickness": depth, "hole": hole}
        return Member(name=part, advice=LARGER, material=self.material(part), **sizes, **loads).calculation


def overhung(title: str, force: float, level: float, hub: Span) -> Load:
    """A force that acts at a height beside its hub, and keeps its direction to the shaft."""
    return Load(title, force, hub.middle, None, "pulsating", force * (level - hub.middle) / 1000)
