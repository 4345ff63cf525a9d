"""The three allowable misalignments. Each is the most that passes while the other two keep their stated values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from geomgen.core.calculation import Calculation
from geomgen.core.digits import round_down

GREATEST_ANGLE = 5.0

_STEP = 0.001  # mm or degrees
_NEAR = 0.004  # of a limit
_MOST_TRIALS = 40

# From a misalignment, the fraction of its limit that each check then uses.
Usages = Callable[[float], Sequence[float]]


@dataclass(frozen=True)
class Allowables:
    """Finds the allowable misalignments, and writes them into a section of their own."""

    sheet: Calculation
    design: Any

    def __post_init__(self) -> None:
        self.sheet.section(
            "Allowable misalignments",
            "Each is the largest value at which the checks of the tension, the bending of the ropes, the shafts "
            "and the gaps all pass, while the other two keep their specified values. All three cannot be used "
            "at once.",
        )

    def radial(self, usages: Usages, probe: float, ceiling: float) -> float:
        found = largest(usages, self.design.radial_misalignment, probe, ceiling)
        return float(self._write("radial misalignment", "Delta_max", found, "mm", "allowable_misalignment"))

    def angular(self, usages: Usages, ceiling: float = GREATEST_ANGLE) -> None:
        found = largest(usages, self.design.angular_misalignment, 0.1, ceiling)
        self._write("angular misalignment", "alpha_max", found, "°", "allowable_angular_misalignment")

    def axial(self, usages: Usages, ceiling: float) -> None:
        found = largest(usages, self.design.axial_displacement, math.inf, ceiling)
        self._write("axial displacement", "Delta_amax", found, "mm", "allowable_axial_displacement")

    def force(self, force: float) -> None:
        self.sheet.solved(
            "Radial force at the allowable offset",
            "F_rmax",
            force,
            "N",
            equation="F_rmax == F_rad(Delta_max)",
            method="By the same method as at the specified offset",
            id="allowable_offset_force",
        )

    def _write(self, what: str, symbol: str, value: float, unit: str, id: str) -> float:
        equation, method = (
            f"max(u_j({symbol})) <= 1",
            "The secant method, applied to the utilisation u of each check",
        )
        if value == 0:
            self.sheet.warn(
                "An allowable misalignment of 0 means that a check fails even without that misalignment."
            )
        return self.sheet.solved(
            f"Allowable {what}", symbol, value, unit, equation=equation, method=method, id=id
        )


def largest(usages: Usages, stated: float, probe: float, ceiling: float) -> float:
    """The greatest value up to `ceiling` at which no usage is above 1. `probe` is the first step from `stated`."""

    def passes(found: Sequence[float]) -> bool:
        return max(found) <= 1 + 1e-9

    safe, unsafe = min(stated, max(round_down(ceiling, _STEP), 0.0)) if ceiling < stated else stated, math.inf
    before = usages(safe)
    if not passes(before):
        safe, unsafe, before = 0.0, safe, usages(0.0)
        if not passes(before):
            return 0.0
    last, guess = safe, min(safe + probe, ceiling, unsafe)
    for _ in range(_MOST_TRIALS):
        if (guess := round_down(guess, _STEP)) <= safe:
            break
        found = usages(guess)
        safe, unsafe = (guess, unsafe) if passes(found) else (safe, guess)
        slopes = [
            (now - then) / (guess - last) if guess != last else 0
            for now, then in zip(found, before, strict=True)
        ]
        rising = [(now, slope) for now, slope in zip(found, slopes, strict=True) if slope > 0]
        ahead = min(((1 - _NEAR / 2 - now) / slope for now, slope in rising), default=math.inf)
        if unsafe - safe < 1.5 * _STEP or (guess == safe and ahead < _NEAR * guess):
            break
        last, before, guess = guess, found, min(guess + ahead, ceiling)
        if not safe < guess < unsafe:
            guess = (safe + min(unsafe, ceiling)) / 2
        if guess < safe + _STEP <= ceiling:
            guess = safe + _STEP
    return safe
