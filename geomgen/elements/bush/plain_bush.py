"""The sizes of a plain bush, the pressure on it, and the heat of its sliding."""

from dataclasses import dataclass
from typing import NamedTuple

from geomgen.core.calculation import Calculation
from geomgen.core.digits import round_up
from geomgen.core.material import Material
from geomgen.core.sheet import CONSTRUCTION, assumed, derived
from geomgen.elements.element import Element

# The classes of the hole that a bush is pressed into, and of the pin that runs in it.
HOUSING_FIT = "H7"
PIN_FIT = "h6"

# The diameter and the length of a flush nipple in the end of a pin, and the drilling from it to the groove.
NIPPLE = 6.0
GREASE_DRILLING = 2.5


class _Limits(NamedTuple):
    pressure: float  # MPa, when it turns
    of_yield: float  # the fraction of its yield strength that the pressure never exceeds
    pv: float  # MPa·m/s; of a metal, when it is fed with grease


_LIMITS = {
    "bronze": _Limits(25.0, 0.2, 1.75),
    "cast iron": _Limits(8.0, 0.2, 0.7),
    "plastic": _Limits(7.0, 0.125, 0.1),
}
_HARD_STEEL = _Limits(25.0, 0.2, 0.35)  # a hardened roller or link that runs on its pin with no bush
_ROCKING = 0.8  # of the pressure: a small swing draws no grease under the load
_GREASED_ONCE = 0.4  # of a metal's pv
_PRINTED = 0.3  # of a plastic's pv: those that print well soften early


def bush_outside(bore: float) -> float:
    """The usual outside diameter for a bore."""
    return bore + 2 * round_up(0.06 * bore + 0.7, 0.5)


@dataclass(frozen=True, kw_only=True)
class PlainBush(Element):
    """Checks NAME_pressure; NAME_pv if it moves; NAME_thrust_pressure if its flange has a load.

    It writes into the section that is open.
    """

    material: Material  # one that `PLAIN_BEARING` accepts, or a hardened steel
    bore: float
    length: float  # in its housing, without the flange
    force: float  # the greatest across its axis
    mean_force: float | None = None  # through a cycle, where that is less
    speed: float = 0.0  # turns of the pin in the bush in a minute; or cycles, with a swing or a stroke
    swing: float | None = None  # in degrees from end to end, if it rocks
    stroke: float | None = None  # from end to end, if it slides along its pin
    flange: float = 0.0  # the thickness of its flange, if it has one
    thrust: float = 0.0  # on the flange
    fed: bool = False  # a nipple and a drilling in the pin bring grease to a groove in it
    wall: float = 0.0  # where the machine has no room for the usual one

    @property
    def outside(self) -> float:
        return self.bore + 2 * self.wall if self.wall else bush_outside(self.bore)

    @property
    def flange_diameter(self) -> float:
        return 2 * self.outside - self.bore

    @property
    def runs_dry(self) -> bool:
        return self.material.group == "plastic"

    @property
    def groove(self) -> float:
        """The width of the grease groove round the middle of its bore."""
        return (
            round(min(0.1 * self.length, 0.5 + 0.05 * self.bore), 1)
            if self.fed and not self.runs_dry
            else 0.0
        )

    @property
    def allowable_pressure(self) -> float:
        limits = self._limits
        turning = min(
            limits.pressure, limits.of_yield * self.material.strength_at(self.outside).yield_strength
        )
        return turning if self.swing is None else _ROCKING * turning

    @property
    def allowable_pv(self) -> float:
        pv = self._limits.pv
        if self.runs_dry:
            return _PRINTED * pv if self.material.printed else pv
        return pv if self.fed else _GREASED_ONCE * pv

    def write(self, steps: Calculation) -> None:
        id, where = f"{self.name}_pressure", f"the {self.label}"
        steps.take(f"Maximum force on {where}", "F", self.force, "N")
        steps.given("Bore of the bush", "d", self.bore, "mm", CONSTRUCTION)
        steps.given("Load-bearing length", "l", self.length - self.groove, "mm", CONSTRUCTION)
        steps.step(f"Pressure in {where}", "p = F / (d * l)", "MPa", id=id)
        motion = "rocks" if self.swing is not None else "slides" if self.stroke is not None else "turns"
        guide = assumed(f"a guide value for a bush that {motion} on steel, in {self.material.name}")
        steps.given("Allowable pressure", "p_a", self.allowable_pressure, "MPa", guide)
        advice = (
            self.advice
            if self.material.group == "bronze" or self.material.is_steel
            else f"{self.advice} Bronze, chosen in materials, allows a higher pressure."
        )
        steps.check(id, f"Pressure in {where}", "p <= p_a", advice.strip())
        if self.thrust:
            self._write_thrust(steps, advice.strip())
        if self.speed:
            self._write_heating(steps, advice.strip())

    def _write_thrust(self, steps: Calculation, advice: str) -> None:
        assert self.flange, "only a flange takes thrust"
        id = f"{self.name}_thrust_pressure"
        steps.take("Thrust on the flange", "F_x", self.thrust, "N")
        steps.given("Diameter of the flange", "D", self.flange_diameter, "mm", CONSTRUCTION)
        steps.step("Pressure on the flange", "p_x = 4 * F_x / (pi * (D**2 - d**2))", "MPa", id=id)
        steps.check(id, f"Pressure on the flange of the {self.label}", "p_x <= p_a", advice)

    def _write_heating(self, steps: Calculation, advice: str) -> None:
        id, path = f"{self.name}_pv", "pi * d"
        if self.swing is not None:
            steps.take("Swing angle", "phi", self.swing, "°")
            path = "rad(phi) * d"
        elif self.stroke is not None:
            steps.take("Stroke", "s", self.stroke, "mm")
            path = "2 * s"
        steps.take("Revolutions or cycles per minute", "n", abs(self.speed), "rpm")
        steps.step("Mean sliding speed", f"v = {path} * n / 60000", "m/s")
        pressure = "p"
        if self.mean_force is not None:
            steps.take("Mean force on the bush", "F_m", self.mean_force, "N")
            pressure = "F_m / (d * l)"
        if self.thrust:
            pressure = f"max({pressure}, p_x * (D + d) / (2 * d))"
        steps.step(
            "Pressure times speed",
            f"pv = {pressure} * v",
            "MPa·m/s",
            derived("a measure of the frictional heat"),
            id=id,
        )
        greasing = "dry" if self.runs_dry else "fed with grease" if self.fed else "greased at assembly"
        guide = assumed(f"a guide value for {self.material.name}, {greasing}")
        steps.given("Allowable pressure times speed", "pv_a", self.allowable_pv, "MPa·m/s", guide)
        steps.check(id, f"Heating of the {self.label}", "pv <= pv_a", advice)

    @property
    def _limits(self) -> _Limits:
        return _HARD_STEEL if self.material.is_steel else _LIMITS[self.material.group]
