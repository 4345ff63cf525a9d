"""The ways in which a design can be changed, and which of them are the most likely to mend its failures."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from geomgen.core.errors import DesignError
from geomgen.core.fixing import Free, Held, two_digit_numbers
from geomgen.core.keys import keys_of, read_keys, typed_in_inches, value_type
from geomgen.core.sheet import Check
from geomgen.core.units import InchLength
from geomgen.fixing.advice import Hint, hints_in, hints_in_refusal
from geomgen.fixing.bearing import FormulaGraph, scope_of
from geomgen.fixing.changes import Changes, Path, value_at
from geomgen.fixing.parts import bearing_steps, material_steps
from geomgen.fixing.trials import Slot, Trial, Trials, slots_of
from geomgen.standards.chain_keys import chain_of

# No size is changed by more than this factor, and no load or limit by more than the second.
_REACH, _HELD_REACH = 4.0, 100.0
# How far apart two neighbours count that are no numbers, such as two materials.
_ONE_STEP = 0.2

# How likely a lever is to help a check, beside 1 for the first that its advice names.
_GROWING, _IN_FORMULA, _LEFT_OUT, _ANY = 0.55, 0.25, 0.3, 0.04

# In 64ths of an inch: steps of 3 to 12 %.
_INCHES = tuple(
    InchLength(round(count * 2**doubling * 25.4 / 64, 9)) for doubling in range(13) for count in range(8, 16)
)


class Lever(NamedTuple):
    """Changes that go ever further one way. Each has its distance, which is the logarithm of a factor."""

    label: tuple[Any, ...]
    steps: Sequence[Changes]
    distances: Sequence[float]


def standard_values(slot: Slot) -> Sequence[Any]:
    """Rising. A length that was typed in inches takes fractions of an inch, unless it is of a bought part."""
    if not isinstance(role := slot.role, Free):
        if value_type(type(slot.holder), slot.name) is int:
            return range(1, 4 * (slot.value or 0))
        is_number = isinstance(slot.value, float) and slot.value > 0
        return two_digit_numbers(slot.value / _HELD_REACH, slot.value * _HELD_REACH) if is_number else ()
    if slot.value is None:
        return ()
    values = role.values(slot.value) if callable(role.values) else role.values
    return _INCHES if len(values) > 150 and slot.name in typed_in_inches(slot.holder) else values


def _magnitude(slot: Slot, value: Any) -> float | None:
    if slot.name.endswith("chain"):
        return chain_of(value).pitch
    return value if isinstance(value, int | float) and not isinstance(value, bool) and value > 0 else None


def distance(slot: Slot, value: Any) -> float:
    """From the slot's own value."""
    old, new = (None if each is None else _magnitude(slot, each) for each in (slot.value, value))
    return abs(math.log(new / old)) if old and new else _ONE_STEP


def values_beyond(slot: Slot, up: bool) -> list[Any]:
    """Its standard values above or below the present one, the nearest first."""
    values, role = standard_values(slot), slot.role
    if not values or (isinstance(role, Free) and (not role.ordered or (role.only_up and not up))):
        return []
    if isinstance(slot.value, int | float):
        beyond = [value for value in values if (value - slot.value) * (1 if up else -1) > 1e-9]
    else:
        at = values.index(slot.value)
        beyond = list(values[at + 1 :] if up else values[:at])
    reach = math.log(_REACH if isinstance(role, Free) else _HELD_REACH) + 1e-9
    return [value for value in (beyond if up else beyond[::-1]) if distance(slot, value) <= reach]


class Levers:
    """Those of one trial. With `conceding`, they are the keys that no fix may change."""

    def __init__(self, trials: Trials, trial: Trial, conceding: bool = False) -> None:
        assert trial.sheet
        self._trials, self._trial, self._sheet, self._conceding = trials, trial, trial.sheet, conceding
        self._slots = slots_of(trial.sheet.design, trials.fixing)
        self._groups = [[(name,) for name in group.split()] for group in trials.fixing.together]
        self._levers: dict[tuple[Any, ...], Lever] = {}

    def ranked(self) -> list[tuple[float, Lever]]:
        """Each with its promise, from 0 to 1: the share of the failures that it may well mend."""
        graph, promise = FormulaGraph(self._sheet), defaultdict[tuple[Any, ...], float](float)
        weights = {check.id: 1 / rank for rank, check in enumerate(self._trial.failed, 1)}
        for check in self._trial.failed:
            best: dict[tuple[Any, ...], float] = {}
            scope, holder = scope_of(self._sheet.design, check)
            hints = hints_in(check.advice, keys_of(type(holder)))
            for chance, lever in self._candidates(scope, hints, [] if scope else graph.keys_behind(check)):
                if lever.steps:
                    self._levers[lever.label] = lever
                    best[lever.label] = max(chance, best.get(lever.label, 0.0))
            for label, chance in best.items():
                promise[label] += chance * weights[check.id] / sum(weights.values())
        ranked = [(chance, self._levers[label]) for label, chance in promise.items()]
        if not self._conceding:
            ranked += [(0.8, lever) for lever in self._for_weakest_parts() if lever.steps]
            for table, steps_of in (("materials", material_steps), ("bearings", bearing_steps)):
                mended, steps = steps_of(self._sheet, self._trial.failed)
                share = sum(weights[check.id] for check in mended) / sum(weights.values())
                ranked += [(0.75 * share, _by_steps((table,), steps))] * bool(steps)
        return sorted(ranked, key=lambda each: -each[0])

    def _for_weakest_parts(self) -> Iterator[Lever]:
        """A check whose advice names no free key may be on a rating, which the most used of the other checks set."""
        worst, keys = self._trial.failed[0], keys_of(type(self._sheet.design))

        def free_keys(check: Check, *ways: str) -> list[Path]:
            hints = (hint for hint in hints_in(check.advice, keys) if not ways or hint.way in ways)
            slots = ([self._slots[name,] for name in hint.keys] for hint in hints)
            return next(
                ([slot.path for slot in each] for each in slots if all(map(self._may_change, each))), []
            )

        if not free_keys(worst):
            overloads = self._trial.overloads
            # Where the rating must cover a harder duty, each check that would fail at that one sets it.
            harder = self._trials.fixing.harder(self._sheet).items()
            spare = max(
                [overloads[worst.id], *(distance(self._slots[name,], value) for name, value in harder)]
            )
            weakest = (check for check in self._sheet.checks if overloads[check.id] > -spare)
            paths = dict.fromkeys(path for check in weakest for path in free_keys(check, "up"))
            if sizes := [path for path in paths if isinstance(self._slots[path].value, int | float)]:
                yield self._scaling(sizes, up=True, every=True)

    def _candidates(
        self, scope: Path, hints: Sequence[Hint], in_formula: Sequence[str]
    ) -> Iterator[tuple[float, Lever]]:
        slots = [slot for slot in self._slots.values() if slot.path[:-1] == scope and self._may_change(slot)]
        chance = 1.0
        for hint in hints:
            if named := [slot for slot in slots if slot.name in hint.keys]:
                yield from ((chance, lever) for lever in self._hinted(hint, named))
                chance *= 0.92
        for rank, group in enumerate(() if self._conceding or scope else self._groups):
            yield _GROWING / (1 + 0.3 * rank), self._scaling(group, up=True)
        advised = {name for hint in hints for name in hint.keys}
        for slot in slots:
            chance = _IN_FORMULA if slot.name in in_formula else _ANY
            if self._conceding:
                yield chance, self._scaling([slot.path], up=slot.name.endswith(("bore", "diameter")))
                continue
            if slot.can_leave_out:
                bears = slot.name in advised or slot.name in in_formula
                yield 0.95 if bears else _LEFT_OUT, _by_steps((slot.path, "out"), [{slot.path: None}])
            if slot.name not in advised:
                yield from ((chance, lever) for lever in self._either_way(slot))
        given = [slot.path for slot in slots if slot.can_leave_out and len(slot.path) == 1]
        if len(given := [path for path in given if path != ("materials",)]) > 1 and not self._conceding:
            yield 0.5, _by_steps(("all", "out"), [dict.fromkeys(given)])

    def _may_change(self, slot: Slot) -> bool:
        if not self._conceding:
            return isinstance(slot.role, Free)
        if slot.name in ("torque", "power", "chain_pull", "belt_pull"):
            # These stand in for each other, and only the one that is given can be changed.
            loads = self._trials.given.keys() & {"torque", "power", "chain_pull", "belt_pull"}
            return slot.name in loads or not loads
        return slot.role in (Held.DUTY, Held.OWN, Held.LIMIT)

    def _hinted(self, hint: Hint, slots: list[Slot]) -> Iterator[Lever]:
        first = slots[0]
        if hint.way in ("up", "down"):
            yield self._scaling([slot.path for slot in slots], hint.way == "up", every=True)
            for group in () if self._conceding else self._groups:
                if len(group) > 1 and first.path in group:
                    yield self._scaling(group, hint.way == "up")
        elif hint.way in ("any", "related"):
            yield from self._either_way(first)
        elif hint.way == "out":
            yield from (
                _by_steps((slot.path, "out"), [{slot.path: None}]) for slot in slots if slot.can_leave_out
            )
        else:
            for value in advised_values(first, hint):
                yield _by_steps((first.path, value), [{first.path: value} | self._along(first, hint)])

    def _along(self, first: Slot, hint: Hint) -> dict[Path, Any]:
        others = ((self._slots[(*first.path[:-1], name)], text) for name, text in hint.along)
        return {
            slot.path: text and read_keys(type(slot.holder), {slot.name: text})[slot.name]
            for slot, text in others
            if isinstance(slot.role, Free)
        }

    def _either_way(self, slot: Slot) -> Iterator[Lever]:
        if isinstance(slot.role, Free) and not slot.role.ordered:
            for value in standard_values(slot):
                yield _by_steps((slot.path, value), [{slot.path: value}] * (value != slot.value))
        else:
            yield from (self._scaling([slot.path], up) for up in (True, False))

    def _scaling(self, paths: Sequence[Path], up: bool, every: bool = False) -> Lever:
        """The first key takes its standard values. The others follow it if they are given, or if `every` is to."""
        lead, *others = (self._slots[path] for path in paths)
        followers = [
            slot
            for slot in others
            if _magnitude(slot, slot.value) and (every or slot.name in slot.holder.model_fields_set)
        ]
        label = (*(slot.path for slot in (lead, *followers)), up)
        if label in self._levers:
            return self._levers[label]
        values, first = values_beyond(lead, up), self._trials.slots[lead.path]
        if isinstance(lead.role, Free):
            values = [value for value in values if distance(first, value) <= math.log(_REACH) + 1e-9]
        if not _magnitude(lead, lead.value or 0):
            return _by_steps(label, [{lead.path: value} for value in values])
        distances = [distance(lead, value) for value in values]
        ladders = [(slot, standard_values(slot)) for slot in followers]
        steps = [
            {lead.path: value}
            | {slot.path: _following(slot, ladder, math.exp(far if up else -far)) for slot, ladder in ladders}
            for value, far in zip(values, distances, strict=True)
        ]
        return Lever(label, steps, distances)


def _by_steps(label: tuple[Any, ...], steps: Sequence[Changes]) -> Lever:
    return Lever(label, steps, [_ONE_STEP * number for number in range(1, len(steps) + 1)])


def _following(slot: Slot, ladder: Sequence[Any], factor: float) -> Any:
    wanted = slot.value * factor
    if isinstance(slot.role, Free) and slot.role.step:
        return round(round(wanted / slot.role.step) * slot.role.step, 6)
    if isinstance(ladder, range):
        return round(wanted)
    return min(ladder, key=lambda value: abs(value - wanted), default=slot.value)


def advised_values(slot: Slot, hint: Hint) -> list[Any]:
    """The values that a hint gives, nearest first; for a bound, the nearest standard value that keeps it."""
    if hint.way == "set":
        try:
            values = [read_keys(type(slot.holder), {slot.name: text})[slot.name] for text in hint.values]
        except DesignError:
            return []
        return sorted(
            (value for value in values if value != slot.value), key=lambda each: distance(slot, each)
        )
    if not hint.values:
        return []
    bound, sign = float(hint.values[0]), 1 if hint.way in ("at least", "more than") else -1
    least = 1e-9 if hint.way.endswith("than") else -1e-9
    numbers = (value for value in standard_values(slot) if isinstance(value, int | float))
    return sorted(
        (value for value in numbers if sign * (value - bound) > least), key=lambda each: sign * each
    )[:1]


def remedies(trials: Trials, refused: Trial, untouched: Sequence[Path]) -> Iterator[Changes]:
    """What the first refusal asks of free keys, such as a thicker sleeve round a thicker rope."""
    slots = {slot.name: slot for slot in trials.slots.values() if len(slot.path) == 1}
    free = {
        name: slot
        for name, slot in slots.items()
        if isinstance(slot.role, Free) and slot.path not in untouched
    }
    text = refused.refusals[0]
    for hint in hints_in_refusal(text, slots):
        if slot := free.get(hint.keys[0]):
            yield from ({slot.path: value} for value in advised_values(slot, hint)[:1])
    blamed = free.get(text.partition(" ")[0])
    if blamed and keys_of(type(trials.design))[blamed.name].derive:
        yield from [{blamed.path: None}] * (value_at(trials.given, blamed.path) is not None)
