"""A bolted joint: its sizes, its calculation and its holes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from geomgen.core.calculation import Calculation, Formula
from geomgen.core.digits import round_up
from geomgen.core.features import Feature, Toleranced
from geomgen.core.material import Material
from geomgen.core.profile import Contour
from geomgen.core.sheet import CONSTRUCTION, assumed, derived, standard
from geomgen.core.transforms import IDENTITY, Matrix
from geomgen.elements.bolted_joint import preload
from geomgen.elements.bolted_joint.pattern import Pattern
from geomgen.elements.bolted_joint.preload import VDI
from geomgen.elements.element import Element, first_passing
from geomgen.elements.features import bore
from geomgen.elements.material import state_yield
from geomgen.standards.fasteners import (
    PropertyClass,
    Thread,
    screw_length,
    screw_length_up_to,
    screw_steel,
    screw_threads,
)

JOINT_FRICTION = 0.15
SLIP_SAFETY = 1.3

_EMBEDDING = 0.008  # mm: 3 µm in the thread, 3 under the head and 2 between the parts
_KEPT_IN_PLASTIC = 0.4
_ONE = Pattern()
_LONGEST_ENGAGEMENT = 2.5  # diameters; further turns carry next to nothing

_LASTING = assumed("the tensile strength of a metal, or the long-term strength of a plastic")
_STRIPPING = Formula(
    "Force that strips the tapped thread",
    "F_T = 0.42 * R_T * pi * d * max(m - 2 * P, 0)",
    "N",
    assumed("shear at 0.6 of the strength on 70 % of the thread's cylinder; two turns carry no load"),
)


@dataclass(frozen=True, kw_only=True)
class BoltedJoint(Element):
    """Like screws, or studs with nuts, under the peak loads at the centre of their pattern."""

    recurs = True

    thread: Thread
    pattern: Pattern = _ONE
    grip: float  # the thickness that is clamped, without washers
    clamped: Material  # under the head or the nut
    tapped: Material | None = None  # None for a nut
    depth: float = math.inf  # how far a screw may enter the tapped part
    property_class: PropertyClass = "8.8"
    stud: Material | None = None  # for the threaded end of a made part, in place of a screw
    washer: bool | None = None  # None puts one under a nut, and under a head on aluminium or plastic
    face: tuple[float, float] | None = None  # the outside and inside diameters of a pillar's shoulder

    torque: float = 0.0  # in the joint's face
    shear: float = 0.0
    axial: float = 0.0  # pulling the joint open
    moment: float = 0.0  # tipping it

    friction: float = JOINT_FRICTION
    interfaces: int = 1  # the faces that would have to slip
    slip_safety: float = SLIP_SAFETY
    preload_limit: float = math.inf  # what a soft part between the faces bears from each screw
    resilience: float = (
        0.0  # mm/N at each screw, of a part that bends under the preload, as a clamp's jaw does
    )
    # What the result and the check of its grip are, and how their id ends: the safety against slip, the
    # greatest shear at a screw, or the preload that a screw needs.
    grip_as: Literal["safety", "shear", "load"] = "safety"

    @property
    def steel(self) -> Material:
        return self.stud or screw_steel(self.property_class)

    @property
    def has_washer(self) -> bool:
        return (needs_washer(self.clamped) or self.tapped is None) if self.washer is None else self.washer

    @property
    def head_room(self) -> tuple[float, float]:
        """The diameter and the height of a screw's head with its washer."""
        thread = self.thread
        if self.has_washer:
            return thread.washer_diameter, thread.diameter + thread.washer_thickness
        return thread.head_diameter, thread.diameter

    @property
    def clamped_length(self) -> float:
        washers = 1 if self.tapped or self.stud else 2
        return self.grip + self.has_washer * washers * self.thread.washer_thickness

    @cached_property
    def length(self) -> float:
        """The length of a screw. If the tapped part is deep enough, the screw breaks before the thread strips."""
        thread, d = self.thread, self.thread.diameter
        if self.tapped is None:
            return screw_length(self.clamped_length + thread.nut_height + 2 * thread.pitch)
        breaking = self.steel.strength_at(d).tensile_strength * thread.stress_area
        per_length = _STRIPPING(R_T=_lasting_strength(self.tapped, 2 * d), d=d, m=1, P=0)
        wanted = min(max(breaking / per_length + 2 * thread.pitch, d), _LONGEST_ENGAGEMENT * d)
        length = screw_length(self.clamped_length + wanted)
        longest = self.clamped_length + self.depth
        return length if length <= longest else screw_length_up_to(longest)

    @property
    def engagement(self) -> float:
        """How far a screw enters the tapped part."""
        return max(self.length - self.clamped_length, 0.0)

    @property
    def tapped_depth(self) -> float:
        """The tapped depth of a blind hole, which has two turns to spare."""
        return round_up(self.engagement + 2 * self.thread.pitch, 0.5)

    @property
    def tapped_wall(self) -> float:
        """The least thickness from which the drill of that blind hole does not break out."""
        return self.tapped_depth + self.thread.drill_room

    @property
    def tightening_torque(self) -> float:
        return self.calculation["M_A"]

    @property
    def least_preload(self) -> float:
        """The minimum preload of one screw in service."""
        return self.calculation["F_V"]

    def clearance_contours(self) -> tuple[Contour, ...]:
        return self.pattern.contours(self.thread.clearance_hole)

    def tapped_contours(self) -> tuple[Contour, ...]:
        """A thread is modelled as a cylinder of its nominal diameter."""
        return self.pattern.contours(self.thread.diameter)

    def clearance_holes(self, name: str, bottom: float, top: float, place: Matrix = IDENTITY) -> Feature:
        """Between two heights of `place`, which is the pattern's frame in the part."""
        return bore(name, self.thread.clearance_hole, "", bottom, top, self.pattern.frames(place))

    def tapped_holes(self, name: str, bottom: float, top: float, place: Matrix = IDENTITY) -> Feature:
        return thread_feature(name, "tapped hole", self.thread, bottom, top, self.pattern.frames(place))

    def write(self, steps: Calculation) -> None:
        kind = (
            f"studs {self.thread.name}" if self.stud else f"{self.thread.name}, class {self.property_class}"
        )
        steps.section(
            f"Bolted joint: {self.label}",
            f"{len(self.pattern)} × {kind}. The joint must hold at the minimum preload, and the parts must "
            "withstand the maximum preload.",
        )
        self._write_preload(steps)
        self._write_losses(steps)
        self._write_grip(steps)
        self._write_strength(steps)
        steps.assume(
            "Screws and nuts are lightly oiled and tightened with a torque wrench. The faces of a bolted joint "
            "are machined, clean and dry, and its parts are stiff enough to share the load among the screws."
        )

    def _write_preload(self, steps: Calculation) -> None:
        thread, nut, iso = self.thread, self.tapped is None, standard("ISO 724 and ISO 898-1")
        steps.given("Thread diameter", "d", thread.diameter, "mm", CONSTRUCTION, id=f"{self.name}_diameter")
        steps.given("Pitch", "P", thread.pitch, "mm", iso)
        steps.given("Pitch diameter", "d_2", thread.pitch_diameter, "mm", iso)
        steps.given("Stress area", "A_s", thread.stress_area, "mm²", iso)
        state_yield(steps, self.steel, 2 * thread.diameter if self.stud else thread.diameter, "R_p")
        oiled = assumed("lightly oiled steel")
        steps.given(
            "Minimum friction in the thread and under the head", "mu_G", preload.THREAD_FRICTION[0], "", oiled
        )
        steps.apply(preload.GREATEST_PRELOAD)

        face, hole = preload.bearing_face(thread, nut), thread.clearance_hole
        if self.has_washer:
            # A washer spreads the load by 1.6 times its thickness on metal, and over its whole face on plastic.
            spread = math.inf if self.clamped.group == "plastic" else 1.6 * thread.washer_thickness
            face = min(face + spread, thread.washer_diameter)
        steps.given("Bearing diameter on the clamped part", "d_w", face, "mm", CONSTRUCTION)
        steps.given("Clearance hole", "d_h", hole, "mm", standard("ISO 273, medium"))
        bears = _lasting_strength(self.clamped, self.grip)
        steps.given(f"Allowable surface pressure of {self.clamped.name}", "p_G", bears, "MPa", _LASTING)
        steps.step("Area under the head", "A_p = pi * (d_w**2 - d_h**2) / 4", "mm²")
        limits = "F_Mp, 0.9 * p_G * A_p"
        if self.tapped:
            write_stripping(steps, thread, self.engagement, self.tapped)
            limits += ", 0.7 * F_T"
        if self.preload_limit < math.inf:
            steps.take("Allowable force on the clamped part", "F_L", self.preload_limit, "N")
            limits += ", F_L"
        weakest = derived("the capacity of the weakest part, with a reserve for the working load")
        steps.step("Maximum preload", f"F_M = min({limits})", "N", weakest)
        rubbing = preload.friction_diameter(thread, nut)
        steps.given("Friction diameter under the head", "D_Km", rubbing, "mm", CONSTRUCTION)
        steps.apply(preload.TIGHTENING_TORQUE, id=f"{self.name}_torque")

    def _write_losses(self, steps: Calculation) -> None:
        steps.given("Clamped length", "l_K", self.clamped_length, "mm", CONSTRUCTION)
        bar = derived("a bar of the stress area; the head and the engaged thread add 1.2 diameters")
        steps.step(
            "Resilience of a screw",
            f"delta_S = (l_K + 1.2 * d) / ({self.steel.modulus:g} * A_s)",
            "mm/N",
            bar,
        )
        cones = "ln((d_w + d_h) * (d_w + l_K / 2 - d_h) / ((d_w - d_h) * (d_w + l_K / 2 + d_h)))"
        parts = f"delta_P = 4 * {cones} / ({self.clamped.modulus:g} * pi * d_h)"
        steps.step("Resilience of the clamped parts", parts, "mm/N", derived("two cones of slope 1 in 2"))
        halfway = assumed("the load enters halfway through the clamped parts")
        steps.step(
            "Load factor: the screw's fraction of the tensile load",
            "Phi = 0.5 * delta_P / (delta_S + delta_P)",
            "",
            halfway,
        )
        embedding = assumed("8 µm for smooth faces, after VDI 2230-1")
        springs = "delta_S + delta_P"
        if self.tapped and self.tapped.group == "plastic":
            turns = f"delta_M = 0.33 * d / ({self.tapped.modulus:g} * pi * d**2 / 4)"
            steps.step("Resilience of the tapped thread", turns, "mm/N", assumed("after VDI 2230-1"))
            springs += " + delta_M"
        if self.resilience:
            steps.given("Resilience of the part that bends", "delta_B", self.resilience, "mm/N", CONSTRUCTION)
            springs += " + delta_B"
        steps.step("Loss of preload by embedding", f"F_Z = {_EMBEDDING} / ({springs})", "N", embedding)
        wrench = assumed("a torque wrench, and friction from {:g} to {:g}".format(*preload.THREAD_FRICTION))
        steps.given("Tightening factor", "alpha_A", preload.TIGHTENING_FACTOR, "", wrench)
        least = "max(F_M / alpha_A - F_Z, 0)"
        if "plastic" in (self.clamped.group, self.tapped and self.tapped.group):
            creep = assumed("plastic creeps under a lasting load")
            steps.given("Fraction of the preload that remains", "k_c", _KEPT_IN_PLASTIC, "", creep)
            least = f"k_c * {least}"
        steps.step("Minimum preload in service", f"F_V = {least}", "N", VDI, id=f"{self.name}_preload")

    def _write_grip(self, steps: Calculation) -> None:
        name, hole = self.name, self.thread.clearance_hole
        outside, inside = self.face or (steps["d_w"] + self.grip / 2, hole)
        steps.given("Number of screws", "z", len(self.pattern), "", CONSTRUCTION)
        pulls, shears = [], []
        if self.axial:
            steps.take("Tensile force on the joint", "F_ax", self.axial, "N")
            pulls.append("abs(F_ax) / z" if self.axial < 0 else "F_ax / z")
        relief = f"(1 - Phi) * {pulls[0]}" if pulls else ""
        if self.moment:
            steps.take("Tilting moment", "M_B", _size(self.moment), "N·m")
            edge = derived(
                "the moment divided by the preload that keeps every face closed, about the worst axis"
            )
            steps.given(
                "Lever arm for the tilting moment",
                "l_B",
                self.pattern.tipping_lever(outside, inside),
                "mm",
                edge,
            )
            pulls.append("1000 * M_B / l_B")
        if self.shear:
            steps.take("Shear force on the joint", "F_Q", _size(self.shear), "N")
            shears.append("F_Q / z")
        if self.torque:
            steps.take("Torque in the joint", "T", _size(self.torque), "N·m")
            lever = self.pattern.torque_lever or (outside + inside) / 4
            steps.given(
                "Lever arm for the torque", "l_T", lever, "mm", derived("Σr² divided by the largest radius")
            )
            shears.append("1000 * T / l_T")

        needs = []
        if pulls:
            steps.step("Maximum tensile load per screw", f"F_A = {' + '.join(pulls)}", "N")
            needs.append("F_A")
        if shears:
            id = f"{name}_shear" if self.grip_as == "shear" else ""
            steps.step("Maximum shear load per screw", f"F_q = {' + '.join(shears)}", "N", id=id)
            faces = "" if self.interfaces == 1 else f", summed over its {self.interfaces} faces"
            friction = self.friction * self.interfaces
            steps.given(f"Friction in the joint{faces}", "mu_T", friction, "", assumed("clean, dry faces"))
            needs.append(f"{self.slip_safety:g} * F_q / mu_T" + (f" + {relief}" if relief else ""))
        advice, title = self._advice(), f"Slip of the bolted joint ({self.label})"
        if not needs:
            # Dowels may carry the whole load, but screws that have settled loose hold nothing together.
            steps.step(
                "Allowable loss of preload",
                "F_Za = 0.9 * F_M / alpha_A",
                "N",
                assumed("a tenth of the preload must remain"),
            )
            settling = self._advice("Use larger or longer screws. A larger machine has them.")
            steps.check(f"{name}_settling", f"Settling of the screws ({self.label})", "F_Z <= F_Za", settling)
        if self.grip_as == "load":
            needed = f"max({', '.join(needs)})" if len(needs) > 1 else "".join(needs) or "0"
            steps.step("Required preload per screw", f"F_K = {needed}", "N", id=f"{name}_load")
            steps.check(f"{name}_load", title, "F_K <= F_V", advice)
            return
        clamping = f"max(F_V - {relief}, 0)" if relief else "F_V"
        if shears and self.grip_as == "shear":
            steps.step(
                "Allowable shear force for friction", f"F_R = mu_T * {clamping} / {self.slip_safety:g}", "N"
            )
            steps.check(f"{name}_shear", title, "F_q <= F_R", advice)
        elif shears:
            steps.step("Safety against slip", f"S_G = mu_T * {clamping} / F_q", "", id=f"{name}_safety")
            steps.check(f"{name}_safety", title, f"S_G >= {self.slip_safety:g}", advice)
        if pulls:
            steps.check(
                f"{name}_opening", f"Opening of the bolted joint ({self.label})", "F_A <= F_V", advice
            )

    def _write_strength(self, steps: Calculation) -> None:
        """Without a pull, the preload is all that the parts carry, and it was chosen to suit them."""
        name, label, advice = self.name, self.label, self._advice()
        if self.tapped:
            steps.check(
                f"{name}_engagement", f"Engaged thread of the screws ({label})", "m >= 0.75 * d", advice
            )
        if "F_A" not in steps:
            return
        opened = derived("once the joint opens, the screw carries the whole tensile load")
        steps.step("Maximum force in a screw", "F_S = max(F_M + Phi * F_A, F_A)", "N", opened)
        twist = "tau_S = F_M * (0.16 * P + 0.58 * mu_G * d_2) * sqrt(4 * pi / A_s**3)"
        steps.step("Torsion from tightening", twist, "MPa")
        steps.step("Stress in service", "sigma_S = sqrt((F_S / A_s)**2 + 3 * (tau_S / 2)**2)", "MPa", VDI)
        steps.check(f"{name}_strength", f"Stress in the screws ({label})", "sigma_S <= R_p", advice)
        reversing = assumed("the tensile load reverses fully, as it does under a rotating moment")
        steps.step("Stress amplitude", "sigma_a = max(Phi * F_A, F_A - F_V) / A_s", "MPa", reversing)
        endurance = "0.85 * (150 / d + 45)"
        if self.stud:
            cut = assumed(
                "a cut thread has 70 % of the endurance limit of a rolled one, "
                "and less in a material weaker than class 8.8"
            )
            steps.step(
                "Endurance limit of the thread",
                f"sigma_A = 0.7 * min(R_p / 640, 1) * {endurance}",
                "MPa",
                cut,
            )
        else:
            steps.step("Endurance limit of the thread", f"sigma_A = {endurance}", "MPa", VDI)
        steps.check(f"{name}_fatigue", f"Fatigue of the screws ({label})", "sigma_a <= sigma_A / 1.2", advice)
        steps.step("Pressure under the head", "p = F_S / A_p", "MPa")
        steps.check(f"{name}_pressure", f"Pressure under the heads ({label})", "p <= p_G", advice)
        if self.tapped:
            steps.check(f"{name}_thread", f"Force on the tapped thread ({label})", "F_S <= 0.8 * F_T", advice)

    def _advice(self, own: str = "") -> str:
        soft = [each for each in (self.clamped, self.tapped) if each and not each.is_steel]
        stronger = f" The preload is limited by {soft[0].name}: choose steel in materials." if soft else ""
        return (own or self.advice or "Lower the load.") + stronger


def choose_joint(threads: Iterable[Thread] | None = None, **fields: Any) -> BoltedJoint:
    """The joint with the smallest of `threads` that passes, by default from M3. If none does, the closest."""
    if threads is None:
        threads = (thread for thread in screw_threads() if thread.diameter >= 3)
    return first_passing(BoltedJoint(thread=thread, **fields) for thread in threads)


def needs_washer(clamped: Material) -> bool:
    """Whether a screw's head would sink into this material."""
    return clamped.group in ("aluminium", "plastic")


def thread_feature(
    name: str,
    kind: Literal["thread", "tapped hole"],
    thread: Thread,
    bottom: float,
    top: float,
    frames: Iterable[Matrix] = (IDENTITY,),
) -> Feature:
    span = min(bottom, top), max(bottom, top)
    return Feature(name, kind, Toleranced(thread.diameter), span, tuple(frames), designation=thread.name)


def softest(*materials: Material, size: float = 16.0) -> Material:
    """The material that limits a joint's preload, among the parts that it clamps or is tapped into."""
    return min(materials, key=lambda each: _lasting_strength(each, size))


def write_stripping(steps: Calculation, thread: Thread, engagement: float, tapped: Material) -> None:
    """Define `F_T`, the force that strips a tapped thread. The steps must have its diameter `d` and its pitch `P`."""
    engaged = min(engagement, _LONGEST_ENGAGEMENT * thread.diameter)
    steps.given("Effective length of thread", "m", engaged, "mm", CONSTRUCTION)
    strength = _lasting_strength(tapped, 2 * thread.diameter)
    steps.given(f"Strength of the tapped {tapped.name}", "R_T", strength, "MPa", _LASTING)
    steps.apply(_STRIPPING)


def _lasting_strength(material: Material, size: float) -> float:
    strength = material.strength_at(size)
    return strength.yield_strength if material.group == "plastic" else strength.tensile_strength


def _size(load: float) -> float:
    """Without its sign. A positive load keeps the name of the step that gave it."""
    return load if load > 0 else -load
