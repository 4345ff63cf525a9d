"""What every machine element has in common."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar, TypeVar, cast

from geomgen.core.calculation import Calculation, Named, usage_of
from geomgen.core.names import label_for


@dataclass(frozen=True, kw_only=True)
class Element:
    """A sized element under its loads. Its one calculation both chooses its size and is printed in the sheet.

    Lengths are in mm, forces in N, moments in N·m, stresses in MPa and speeds in rpm.
    """

    # True for an element that sizing meets many times over, and whose loads are fields of its own.
    recurs: ClassVar[bool] = False

    name: str  # such as "input_bearing": it starts the ids of its values and checks
    advice: str = ""  # the design keys to change when it fails, as a whole sentence

    @property
    def label(self) -> str:
        """The element's name as it is written within a sentence."""
        return label_for(self.name)

    def write(self, steps: Calculation) -> None:
        """Write the element's steps and checks, in a section and with symbols of its own."""
        raise NotImplementedError

    @cached_property
    def calculation(self) -> Calculation:
        """The element's finished calculation, for a sheet to include."""
        if self.recurs and (first := shared(self)) is not self:
            return first.calculation
        steps = Calculation()
        self.write(steps)
        return steps

    @property
    def ok(self) -> bool:
        return self.calculation.ok

    @property
    def usage(self) -> float:
        """The largest fraction of its limit that any of its checks uses."""
        return self.calculation.usage


def load_capacity(element: Element | Calculation) -> float:
    """About the factor by which its loads could rise before a check fails. Checks that no load affects do not count."""
    powers = {"_life": 1 / 3, "_contact_stress": 2}
    used = (
        usage_of(check) ** next((power for end, power in powers.items() if check.id.endswith(end)), 1)
        for check in (element.calculation if isinstance(element, Element) else element).checks
        if not check.id.endswith(("_speed", "_wall", "_depth", "_engagement"))
    )
    return float(1 / max([1e-9, *used]))


E = TypeVar("E", bound=Element)


def shared(element: E) -> E:
    """An equal element that was met lately, with its calculation done. A sweep meets the same ones again and again."""
    origins = tuple([(name, value.symbol) for name, value in vars(element).items() if type(value) is Named])
    return cast(E, _first_met(element, origins))


@lru_cache(maxsize=1024)
def _first_met(element: Element, origins: tuple[tuple[str, str], ...]) -> Element:
    return element


def first_passing(candidates: Iterable[E], part: Callable[[E], Element] = lambda whole: whole) -> E:
    """The first candidate that passes. If none does, the one that comes closest, so that the sheet can say why.

    `part` gives an element within a candidate that is quicker to calculate, and often fails.
    """
    failing = []
    for candidate in candidates:
        if part(candidate).ok and candidate.ok:
            return candidate
        failing.append(candidate)
    (_, first), *others = sorted((part(each).usage, index) for index, each in enumerate(failing))
    closest = failing[first].usage, first
    for at_least, index in others:
        if at_least <= closest[0]:
            closest = min(closest, (failing[index].usage, index))
    return failing[closest[1]]
