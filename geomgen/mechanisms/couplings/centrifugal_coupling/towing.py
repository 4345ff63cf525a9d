"""What misalignment does. The weights stay true to the drum, and their ropes take up the hub's error."""

import math
from dataclasses import dataclass

from geomgen.core.calculation import Calculation
from geomgen.core.sheet import CONSTRUCTION, assumed, derived
from geomgen.elements.element import Element
from geomgen.mechanisms.couplings.centrifugal_coupling.geometry import SIDE_GAP, Centrifugal
from geomgen.mechanisms.couplings.common.bent_rope import BentRope
from geomgen.mechanisms.couplings.common.rope import MODULUS

_LEAST_SIDE_GAP = 0.5


@dataclass(frozen=True, kw_only=True)
class Towing(Element):
    """Checks rope_bending and axial_gap. Its calculation defines F_rad and the couple M_c."""

    coupling: Centrifugal
    tension: float  # the peak, at which a weight slips
    sag: float  # by how much gravity raises and lowers it
    torque: float
    offset: float
    angular: float
    axial: float

    @property
    def rope(self) -> BentRope:
        coupling = self.coupling
        lean = abs(coupling.hub_point) * math.sin(math.radians(self.angular))
        # A weight creeps along the drum to keep its rope's length, which swings the rope further than the offset does.
        return BentRope(
            name="rope",
            advice="Lower the misalignment. The check also depends on drum_diameter and rope_diameter.",
            rope=coupling.rope,
            free=max(coupling.free_length, 0.1),
            tension=self.tension,
            tension_range=min(self.tension, 2 * (self.sag + self._rate * self.offset)),
            swing=math.hypot(self.offset / math.cos(math.radians(coupling.rope_angle)), lean),
            shift=self.axial,
            short_advice="Use a thinner rope, a larger drum_diameter or fewer shoes, or change rope_angle.",
        )

    def write(self, steps: Calculation) -> None:
        coupling, rope = self.coupling, self.rope.calculation
        steps.include(rope)
        steps.section(
            "Misalignment",
            "An offset stretches each rope once per revolution, until its weight creeps along the drum. In the "
            "worst case, half of the ropes have the tension at which they slip, and the others are slack.",
        )
        steps.take("Offset", "Delta_r", self.offset, "mm")
        steps.take("Angle between the shafts", "alpha_w", self.angular, "°")
        steps.take("Axial displacement", "Delta_a", self.axial, "mm")
        steps.take("Weights", "z", coupling.count, "")
        steps.take("Peak rope tension", "F", self.tension, "N")
        steps.given("Stiffness of one rope", "k_r", self._rate, "N/mm", derived("E·A/L"))
        steps.take("Lateral stiffness of a rope", "k_x", rope["k_x"], "N/mm")
        pulls = "min(z * k_r * Delta_r / min(2, z - 1), F * sin(180 * floor(z / 2) / z) / sin(180 / z))"
        steps.step(
            "Radial force on the shafts", f"F_rad = {pulls} + z * k_x * Delta_r / 2", "N", id="radial_force"
        )
        steps.take("Maximum slip torque", "T_2", self.torque, "N·m")
        steps.given("Radius of the hub's clamps", "r_h", abs(coupling.hub_point), "mm", CONSTRUCTION)
        why = derived("the ropes resist the tilt, and a part of the torque bends a tilted shaft")
        steps.step(
            "Bending moment on the shafts", "M_c = rad(alpha_w) * (z * k_x * r_h**2 / 2000 + T_2)", "N·m", why
        )
        steps.given("Gap beside the weights", "g_0", SIDE_GAP, "mm", CONSTRUCTION)
        steps.given("Radius of the hub's flange", "r_a", coupling.flange_diameter / 2, "mm", CONSTRUCTION)
        steps.step("Reduction of that gap by the misalignment", "g_m = r_a * sin(alpha_w) + Delta_a", "mm")
        steps.given(
            "Minimum axial gap",
            "g_1",
            _LEAST_SIDE_GAP,
            "mm",
            assumed("the distance from the open end of the drum to the flange"),
        )
        advice = "Lower angular_misalignment or axial_displacement."
        steps.check("axial_gap", "Axial gap beside the weights", "g_m <= g_0 - g_1", advice)
        if self._rate * self.offset > self.tension / 2:
            steps.warn(
                "The offset makes the weights creep on the drum in every revolution, which wears them. Align "
                "the shafts."
            )

    @property
    def _rate(self) -> float:
        coupling = self.coupling
        return MODULUS * coupling.rope.metal_area / abs(coupling.hub_point - coupling.tow_point)
