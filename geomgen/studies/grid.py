"""The keys that a sweep varies, and the values that it gives them."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from geomgen.core.design import Design
from geomgen.core.errors import DesignError, fault
from geomgen.core.keys import Keyed, canonical, did_you_mean, keys_of, value_type
from geomgen.core.limits import MAX_ROWS
from geomgen.core.numerals import leading_numeral
from geomgen.core.units import parse_quantity
from geomgen.elements.choices import CHOICE_TABLES

_NO_RANGE = "not FROM:TO:COUNT, where COUNT is the number of values"
_TWO_ENDS = re.compile(r"\s*(\d+(?:\.\d+)?)\s*(?:[-–…]|\.{2,3}|to)\s*(\d+(?:\.\d+)?)\s*")


class Axis(NamedTuple):
    key: str
    unit: str
    title: str
    values: tuple[Any, ...]

    @property
    def numeric(self) -> bool:
        return all(isinstance(value, Real) and not isinstance(value, bool) for value in self.values)


def read_axes(cls: type[Design], vary: Iterable[tuple[str, Any]], base: Callable[[], Design]) -> list[Axis]:
    """`base` makes the unvaried design, which is needed only to follow a dotted key into its tables."""
    axes = [_axis(cls, ".".join(map(canonical, name.split("."))), typed, base) for name, typed in vary]
    if not 1 <= len(axes) <= 2:
        raise DesignError(
            f"A sweep varies one or two keys, not {len(axes)}. Give each like mounting_angle=20:50:31; "
            "for more keys, use a design table."
        )
    if len(axes) == 2 and axes[0].key == axes[1].key:
        raise DesignError(f"{axes[0].key} is varied twice. Keep one of the two.")
    if len(axes) == 2 and (points := len(axes[0].values) * len(axes[1].values)) > MAX_ROWS:
        raise DesignError(f"A grid of {points:,} points is past the limit of {MAX_ROWS:,}. Use fewer values.")
    return axes


def _axis(cls: type[Design], name: str, typed: Any, base: Callable[[], Design]) -> Axis:
    unit, title, wanted = _nested_key(base(), name) if "." in name else _own_key(cls, name, name)
    try:
        if isinstance(typed, str) and ":" in typed:
            if wanted not in (int, float):
                raise ValueError("it is not a number, so it has no range. List its values, with commas")
            return Axis(name, unit, title, _range(typed, unit))
        if isinstance(typed, str) and wanted in (int, float) and (ends := _TWO_ENDS.fullmatch(typed)):
            raise ValueError(f"{_NO_RANGE}. Write it like {ends[1]}:{ends[2]}:5")
        if not isinstance(typed, Iterable):
            raise ValueError('not several values. Give a list, or a range such as "20:50:31"')
        values = _listed(typed, wanted) if isinstance(typed, str) else list(islice(typed, MAX_ROWS + 1))
        if not 1 <= len(values) <= MAX_ROWS:
            raise ValueError(f"it has {'too many' if values else 'no'} values. Give 1 to {MAX_ROWS:,}")
        return Axis(name, unit, title, tuple(_plain(value, unit, wanted) for value in values))
    except ValueError as error:
        problem, _, remedy = str(error).partition(". ")
        raise DesignError(fault(name, typed, problem, remedy)) from None


def _own_key(cls: type[Keyed], name: str, whole_name: str) -> tuple[str, str, Any]:
    known = keys_of(cls)
    if name not in known:
        raise DesignError(f"{whole_name} cannot be varied: unknown key. {did_you_mean(name, list(known))}")
    return known[name].unit, known[name].description, value_type(cls, name)


def _nested_key(design: Design, name: str) -> tuple[str, str, Any]:
    holder: Any = design
    unit, title, wanted = "", name, None
    table, _, entry = name.partition(".")
    if table in CHOICE_TABLES and table in keys_of(type(design)) and "." not in entry:
        # Such an entry need not be in the design yet. Each point is checked when it is calculated.
        return "", f"{CHOICE_TABLES[table]} of {entry}", str
    for step in name.split("."):
        if isinstance(holder, Keyed):
            unit, title, wanted = _own_key(type(holder), step, name)
            holder = getattr(holder, step)
            continue
        members = _members(holder)
        if step not in members:
            remedy = did_you_mean(step, list(members)) if members else "Vary a key that the design has."
            raise DesignError(f"{name} cannot be varied: the design has no {step} there. {remedy}")
        holder = members[step]
        wanted = type(holder)
    return unit, title, wanted


def _members(holder: Any) -> dict[str, Any]:
    if isinstance(holder, Mapping):
        return {canonical(name): member for name, member in holder.items()}
    members = holder if isinstance(holder, tuple | list) else ()
    named = {canonical(member.name): member for member in members if hasattr(member, "name")}
    return {str(place): member for place, member in enumerate(members, 1)} | named


def _range(text: str, unit: str) -> tuple[float, ...]:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) != 3:
        raise ValueError(f"{_NO_RANGE}. Write it like 20:50:31")
    first, last = (_finite(part, unit) for part in parts[:2])
    if _has_unit(parts[0]) != _has_unit(parts[1]) and first and last:
        # In 1:2 kN·m the 1 may be meant in kN·m too.
        measured, number = (parts[0], first) if _has_unit(parts[0]) else (parts[1], last)
        if (numeral := leading_numeral(measured)) and float(numeral.value()) != number:
            raise ValueError("only one end has a unit. Give the unit at both ends")
    count = parse_quantity(parts[2], "")
    if count > MAX_ROWS:
        raise ValueError(f"past the limit of {MAX_ROWS:,} points. Use fewer")
    if not count.is_integer() or count < 1 + (first != last):
        raise ValueError("COUNT is the number of values, not the step. Use a whole number from 2")
    steps = max(1, int(count) - 1)
    # Rounded, so that the value in the file is the very one that was calculated.
    return tuple(float(f"{(first * (steps - i) + last * i) / steps:.12g}") for i in range(int(count)))


def _has_unit(text: str) -> bool:
    numeral = leading_numeral(text)
    return bool(numeral and numeral.rest)


def _listed(text: str, wanted: Any) -> list[str]:
    parts = text.split(";") if ";" in text else re.split(r",\s+" if re.search(r",\s", text) else ",", text)
    unclear = wanted is float and not re.search(r";|,\s|\.", text) and re.search(r"\d,\d", text)
    if unclear and not _is_series(parts):
        raise ValueError(
            "a comma between digits may be decimal. For a list, put a space after each comma and the whole in "
            'quotes, as in "torque=4, 5", or write decimal points, as in torque=4.0,5.0'
        )
    return [part.strip() for part in parts if part.strip()]


def _is_series(parts: list[str]) -> bool:
    """Whole numbers that rise or fall, as 100,200,300 do, and that nobody would mean as decimals."""
    if not all(re.fullmatch(r"0|-?[1-9][0-9]{0,14}", part) for part in parts):
        return False
    numbers = list(map(int, parts))
    in_order = sorted(set(numbers)) in (numbers, numbers[::-1])
    return in_order and (len(numbers) > 2 or min(numbers) >= 100)


def _plain(value: Any, unit: str, wanted: Any) -> Any:
    if wanted in (int, float) and isinstance(value, str):
        return _finite(value, unit)
    return value.item() if hasattr(value, "item") else value


def _finite(text: str, unit: str) -> float:
    if abs(number := parse_quantity(text, unit)) > 1e15:
        raise ValueError("past the range of every key. Use smaller numbers")
    return number
