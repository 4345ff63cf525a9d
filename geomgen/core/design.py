"""The validated inputs of one mechanism."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Self

from geomgen.core.errors import DesignError, fault
from geomgen.core.keys import Keyed, canonical, key, keys_of

# Rated powers and torques are both rounded figures, so the two may differ by this share.
_POWER_MISMATCH = 0.02


class Design(Keyed):
    """A mechanism's keys, in mm, degrees, N, N·m, rpm, kW, MPa and kg, with every default filled in."""

    kind: ClassVar[str]

    name: str = key(
        "Free text that titles the report and the assembly",
        derive=lambda design: design.kind.replace("-", " ").capitalize(),
        default_text="the kind",
    )

    def replace(self, **changes: Any) -> Self:
        """A copy with other values. Keys that were left to their defaults are derived afresh."""
        return type(self)(**overridden(given_keys(self), changes))

    def _clearance(self) -> float:
        """The gap that the design itself asks the interference check for, in mm."""
        return 0.0


class PoweredDesign(Design):
    """A design whose duty is a speed, and a torque or the power that stands in for it."""

    torque: float = key(
        "Torque on the output shaft",
        "N·m",
        derive=lambda design: design._default_torque() if design.power is None else design._power_torque(),
        default_text="from power",
    )
    speed: float = key("Speed of the input shaft", "rpm", default=1480.0, at_most=100_000)
    power: float | None = key(
        "Power, which stands in for torque, with no losses taken off", "kW", default=None
    )

    def _ratio(self) -> float:
        """Input speed over output speed."""
        return 1.0

    def _default_torque(self) -> float:
        """The torque when neither torque nor power is given."""
        raise DesignError("torque is missing. Give it in N·m, or give power and speed.")

    def _power_torque(self) -> float:
        return torque_of_power(self.power or 0.0, self.speed, self._ratio())

    def _faults(self) -> Iterator[str]:
        if self.power is not None and "torque" in self.model_fields_set:
            implied = self._power_torque()
            if abs(implied - self.torque) > _POWER_MISMATCH * self.torque:
                problem = (
                    f"at {self.speed:g} rpm that is {implied:.4g} N·m, but torque is {self.torque:g} N·m"
                )
                yield fault("power", self.power, problem, "Give only one of torque and power")


def torque_of_power(power: float, speed: float, ratio: float) -> float:
    """On the output shaft in N·m, from kW and the input's rpm, with no losses taken off."""
    return power * 30_000 / math.pi * abs(ratio) / speed


def given_keys(design: Keyed) -> dict[str, Any]:
    """The keys that the user gave."""
    return {name: getattr(design, name) for name in keys_of(type(design)) if name in design.model_fields_set}


def filled_keys(design: Keyed) -> dict[str, Any]:
    """Every key that has a value, as plain data that builds the same machine again."""
    values = {name: _plain(getattr(design, name)) for name in keys_of(type(design))}
    return {name: value for name, value in values.items() if value is not None}


def overridden(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`keys` with `changes` applied. A new torque or power replaces both; a new speed keeps the torque."""
    replaced = {canonical(name) for name in changes}
    present = {canonical(name) for name in keys}
    if replaced & {"torque", "power"}:
        replaced |= {"torque", "power"}
    elif {"torque", "power"} <= present and "speed" in replaced:
        replaced.add("power")
    return {name: value for name, value in keys.items() if canonical(name) not in replaced} | dict(changes)


def _plain(value: Any) -> Any:
    if isinstance(value, Design):
        return {"kind": value.kind, **filled_keys(value)}
    if isinstance(value, Keyed):
        return filled_keys(value)
    if isinstance(value, Mapping):
        return {name: _plain(member) for name, member in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(member) for member in value]
    return value
