"""What the search for fixes gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from geomgen.core.design import Design
from geomgen.core.digits import significant, with_unit
from geomgen.core.errors import DesignError
from geomgen.core.names import label_for
from geomgen.core.units import InchLength
from geomgen.fixing.changes import Path, dotted


def value_text(value: Any, unit: str = "") -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, InchLength):
        return f"{value / 25.4:.9g} in"
    if isinstance(value, int | float):
        return significant(value, 6) + with_unit(1, unit)[1:]
    return value if isinstance(value, str) else getattr(value, "name", "your table")


class Change(NamedTuple):
    """One key of a fix. Its `value` is None if it is to be left out, and `becomes` is then its default."""

    path: Path
    before: Any
    value: Any
    becomes: Any = None
    unit: str = ""
    label: str = ""  # of the placed design, in a layout

    @property
    def name(self) -> str:
        return dotted(self.path)

    @property
    def text(self) -> str:
        name = self.label or self.name
        before = "" if self.before is None else value_text(self.before, self.unit)
        if self.value is not None:
            return f"{name} = {value_text(self.value, self.unit)}" + f" (was {before})" * bool(before)
        if self.becomes is None:
            return f"leave out {name}" + f" (was {before})" * (not isinstance(self.before, Mapping))
        return f"leave out {name} (was {before}, becomes {value_text(self.becomes, self.unit)})"


class Figure(NamedTuple):
    before: float
    after: float
    unit: str


@dataclass(frozen=True)
class Fix:
    """A changed design that was calculated and passes every check.

    `keys` are the changed ones, as `load` takes them. `figures` are its size and mass where those are known, and
    whatever else of the duty moves with it, each before and after.
    """

    design: Design
    keys: Mapping[str, Any]
    changes: tuple[Change, ...]
    figures: Mapping[str, Figure]

    @property
    def cost(self) -> str:
        """The figures in words."""
        return "; ".join(figure_text(name, figure) for name, figure in self.figures.items())


def figure_text(name: str, figure: Figure) -> str:
    before, after, unit = figure
    digits = 3 if unit == "kg" else 4
    label, old, new = label_for(name), significant(before, digits), significant(after, digits)
    suffix = with_unit(1, unit)[1:]
    if old == new:
        return f"{label} stays {new}{suffix}"
    percent = round(100 * (after / before - 1)) if before else 0
    return f"{label} {old} → {new}{suffix}" + f" ({percent:+d} %)" * bool(percent)


@dataclass(frozen=True)
class FixResult:
    """The result of `fix`: a short list with the least change first, or else what stands in the way."""

    passes: bool  # as it is, so that it needs no fix
    fixes: tuple[Fix, ...] = ()
    reasons: tuple[str, ...] = ()
    tried: int = 0
    _design: Design | None = None

    @property
    def ok(self) -> bool:
        """Whether the design passes as it is, or has a fix."""
        return self.passes or bool(self.fixes)

    @property
    def design(self) -> Design:
        """With the first fix, if it needs one. Raises DesignError, with the reasons, when there is none."""
        if self._design is None:
            raise DesignError("No fix was found.", *self.reasons)
        return self._design
