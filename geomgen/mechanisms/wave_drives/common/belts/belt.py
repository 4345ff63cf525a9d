"""A flat belt, and the clamp that holds its end. Lengths are in mm."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from geomgen.core.calculation import Calculation, Formula
from geomgen.core.digits import round_up
from geomgen.core.material import Material
from geomgen.core.sheet import CONSTRUCTION, assumed, derived
from geomgen.elements.bolted_joint import BoltedJoint, Pattern
from geomgen.elements.member import Member
from geomgen.standards.fasteners import Thread

BELT_DENSITY = 1200.0  # kg/m³

_PRESSURE = 1.5  # MPa
_FRICTION = 0.3
_SAFETY = 1.5
_KEPT = 0.47  # about this fraction of a clamp screw's greatest preload is sure to act in service

_BENDING = Formula("Stress from bending on the smallest wheel", "sigma_b = E_b * t / D_min", "MPa")
_OWN_MASS = Formula("Stress from the belt's own mass", "sigma_c = rho * v_c**2 / 10**6", "MPa")

WIDER_BELT = "Lower the load. The check also depends on belt_width."


class Belt(NamedTuple):
    width: float
    thickness: float
    allowable_stress: float
    bending_modulus: float
    smallest_wheel: float

    def tension_allowed(self, width: float, speed: float = 0.0) -> float:
        """The allowable tension in N, where this much of the width carries it, at a speed in m/s."""
        bending = _BENDING(E_b=self.bending_modulus, t=self.thickness, D_min=self.smallest_wheel)
        spare = self.allowable_stress - bending - _OWN_MASS(rho=BELT_DENSITY, v_c=speed)
        return max(spare, 0.0) * width * self.thickness

    def write_stress(self, steps: Calculation, width: str, speed: str, advice: str) -> None:
        """Write the stress from the tension `F_1`. `width` and `speed` are expressions, in mm and m/s."""
        steps.step("Stress from tension", f"sigma_t = F_1 / ({width} * t)", "MPa")
        steps.given("Pitch diameter of the smallest wheel", "D_min", self.smallest_wheel, "mm", CONSTRUCTION)
        steps.apply(_BENDING)
        steps.given("Density of the belt", "rho", BELT_DENSITY, "kg/m³", assumed("rubber and polyamide"))
        steps.step("Maximum speed of the belt round a wheel", f"v_c = {speed}", "m/s")
        steps.apply(_OWN_MASS)
        total = "sigma = sigma_t + sigma_b + sigma_c"
        steps.step("Maximum stress in the belt", total, "MPa", id="belt_stress")
        steps.check("belt_stress", "Stress in the belt", "sigma <= sigma_a", advice)


@dataclass(frozen=True)
class Clamp:
    """A jaw across the belt, with a screw beside each edge. It is sized for a `rated` tension, in N."""

    belt: Belt
    thread: Thread
    rated: float
    material: Material
    tapped: Material  # the weakest that a jaw is screwed to
    kept: float = _KEPT

    @cached_property
    def length(self) -> float:
        """The length of the jaw along the belt."""
        needed = _SAFETY * self.rated / (2 * _FRICTION * self.kept * _PRESSURE * self.belt.width)
        return round_up(max(min(needed, 2.5 * self.belt.width), 2.5 * self.thread.diameter))

    @property
    def screw_height(self) -> float:
        return self.belt.width / 2 + self.thread.diameter

    @property
    def half_width(self) -> float:
        return self.screw_height + self.thread.diameter

    @property
    def base(self) -> float:
        """The thickness that takes the screws."""
        return round_up(max(self.jaw.thickness, 1.5 * self.thread.diameter, self.thread.diameter + 5))

    @property
    def hole_depth(self) -> float:
        """The depth of a blind screw hole."""
        return self.base + 2

    @property
    def reach(self) -> float:
        """The distance from the pitch line to the top of a screw's head."""
        return self.belt.thickness / 2 + self.jaw.thickness + self.thread.diameter

    @property
    def mass(self) -> float:
        """The mass of the jaw, in kg."""
        return self.material.density * 1e-9 * 2 * self.half_width * self.length * self.jaw.thickness

    @property
    def jaw(self) -> Member:
        """The section of the jaw that is bent across the belt."""
        return self._sections[0]

    @cached_property
    def _sections(self) -> tuple[Member, Member]:
        """Bent across the belt and along it. Both have the thickness that the worse one needs."""
        across = Member(
            name="clamp_jaw",
            advice="Use a smaller belt_width.",
            material=self.material,
            width=self.length,
            thickness=2,
            moment=self._screw_force * self._lever / 1000,
            basis="a beam between its two screws",
            steady=True,
        ).thickened(self.belt.width)
        along = replace(
            across,
            name="clamp_jaw_overhang",
            part="clamp_jaw",
            width=2 * (self.half_width - self.thread.clearance_hole),
            moment=self._screw_force * self.length / 4000,
            basis="each half of the jaw is a cantilever along the belt, from the line of the screws",
        ).thickened(self.belt.width)
        return replace(across, thickness=along.thickness), along

    @cached_property
    def joint(self) -> BoltedJoint:
        stiffness = self.material.modulus * self.jaw.thickness**3 / 12  # for each mm of a section's width
        across = self._lever * self.screw_height**2 / (3 * self.length)
        along = (self.length / 2) ** 3 / (
            20 * 2 * self.half_width
        )  # the mean over an evenly loaded cantilever
        return BoltedJoint(
            name="clamp_screw",
            advice=WIDER_BELT,
            thread=self.thread,
            pattern=Pattern((1j * self.screw_height, -1j * self.screw_height)),
            grip=self.jaw.thickness + self.belt.thickness,
            clamped=self.material,
            tapped=self.tapped,
            depth=self.base,
            washer=False,
            preload_limit=self._screw_force,
            resilience=(across + along) / stiffness,
        )

    def calculation(self, tension: float) -> Calculation:
        steps = Calculation()
        steps.section("Belt clamps", "A jaw presses the belt on its base, and both of its faces grip.")
        steps.take("Maximum tension at a clamp", "F", tension, "N")
        steps.given("Length of a jaw", "l_j", self.length, "mm", CONSTRUCTION)
        why = assumed("the belt creeps at a higher pressure, so this limits the preload")
        steps.given("Allowable pressure under the jaw", "p_j", _PRESSURE, "MPa", why)
        steps.given("Friction in a clamp", "mu_j", _FRICTION, "", assumed("belt on rough steel"))
        steps.take("Minimum preload of each of the two clamp screws", "F_j", self.joint.least_preload, "N")
        both = derived("friction on both faces")
        steps.step(
            "Safety factor of a clamp against slipping",
            "s_j = 4 * mu_j * F_j / F",
            "",
            both,
            id="clamp_safety",
        )
        steps.check("clamp_safety", "Grip of a belt clamp", f"s_j >= {_SAFETY}", WIDER_BELT)
        for section in self._sections:
            steps.include(section.calculation)
        steps.include(self.joint.calculation)
        return steps

    @property
    def _screw_force(self) -> float:
        return _PRESSURE * self.length * self.belt.width / 2

    @property
    def _lever(self) -> float:
        return self.screw_height - self.belt.width / 4


@lru_cache(maxsize=32)
def shortest_clamp(belt: Belt, thread: Thread, rated: float, material: Material, tapped: Material) -> Clamp:
    """Return the shortest clamp that its own screws allow.

    Large ones keep more of their preload, and a clamp's mass must be moved.
    """
    clamp = Clamp(belt, thread, rated, material, tapped)
    kept = 0.98 * clamp.joint.least_preload / clamp._screw_force
    return replace(clamp, kept=kept) if kept > clamp.kept else clamp
