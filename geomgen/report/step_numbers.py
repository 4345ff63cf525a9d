"""The numbers by which a report refers to its steps.

A step is known by its symbol and value. Like elements, and the members of a layout, can have both in common.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from geomgen.core.sheet import Check, Step, Working


class Place(NamedTuple):
    section: int
    row: int

    def __str__(self) -> str:
        return f"{self.section}.{self.row}"


class StepNumbers:
    """A number is empty where there is no such step."""

    def __init__(self, working: Working, first_section: int) -> None:
        self._steps: dict[tuple[str, float], dict[Place, Step]] = defaultdict(dict)
        for section, each in enumerate(working.sections, first_section):
            for row, step in enumerate(each.steps, 1):
                self._steps[step.symbol, step.value][Place(section, row)] = step

    def of_result(self, result: Step) -> str:
        alike = self._steps[result.symbol, result.value]
        return str(min(alike, key=lambda place: alike[place].id != result.id, default=""))

    def of_origin(self, step: Step, own: Place) -> str:
        """The step that this one takes its value from: one with its title, or else the last that worked it out."""
        alike = self._steps[step.taken_from, step.value]
        if own == next(iter(alike), own):
            return ""
        given = [place for place in alike if place < own and not alike[place].taken_from]
        return str(max(given, key=lambda at: (alike[at].title == step.title, at), default=next(iter(alike))))

    def of_checks(self, checks: Sequence[Check]) -> Iterator[str]:
        """Checks are in the order of the sections, and none is made twice on one step."""
        section, made = 0, set[tuple[Place, str]]()
        for check in checks:
            alike = [*self._steps[check.condition.partition(" ")[0], check.value]]
            unchecked = [place for place in alike if (place, check.condition) not in made] or alike
            ahead = [place for place in unchecked if place.section >= section]
            if place := ahead[0] if ahead else max(unchecked, default=None):
                section = max(section, place.section)
                made.add((place, check.condition))
            yield str(place or "")
