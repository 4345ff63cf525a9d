"""One row of the form, made from what a class declares about a key."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from geomgen.core.digits import significant
from geomgen.core.keys import Keyed, canonical, choices_of, keys_of, value_type
from geomgen.core.names import label_for
from geomgen.editor.key_tree import KeyPath, written
from geomgen.report.rounding import stated

# "members" ticks some of the choices, "vector" is three numbers, and "patterns" is a list typed with commas.
Control = Literal["number", "text", "select", "members", "vector", "patterns", "none"]


@dataclass
class Choice:
    label: str
    value: Any


@dataclass
class Addition:
    """A button that adds `value` to a list, or to a table under a name that the user types."""

    label: str
    value: Any
    name_hint: str = ""


@dataclass
class Field:
    path: KeyPath
    label: str
    control: Control = "none"
    value: Any = None  # as the control shows it; None if the key is left out
    about: str = ""
    unit: str = ""
    required: bool = False
    default: Any = ""  # what it is when it is left out, with the other keys as they are
    derived: bool = False  # that default follows from other keys
    whole: bool = False
    rule: str = ""  # how that default is found
    meaning: str = ""  # of a value that was typed in another unit
    choices: list[Choice] = field(default_factory=list)  # for a text, they are suggestions
    fields: list["Field"] = field(default_factory=list)
    additions: list[Addition] = field(default_factory=list)
    removable: bool = False
    folded: bool = False  # its rows are hidden until the user opens it
    faults: list[str] = field(default_factory=list)


def label_of(name: str) -> str:
    return name[:1].upper() + label_for(name)[1:]


def text_of(value: Any) -> str:
    """A value as a user would type it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, list | tuple) and all(isinstance(each, str | int | float) for each in value):
        return ", ".join(map(text_of, value))
    return written(value) if isinstance(value, Mapping | list) else str(value)


def choices(values: Iterable[Any]) -> list[Choice]:
    return [Choice(text_of(value), value) for value in values]


def plain_field(cls: type[Keyed], name: str, path: KeyPath, typed: Any, read: Keyed | None) -> Field:
    """For a number, a text, a switch or a choice. `read` holds the keys as they were read, if they are valid."""
    about, declared, wanted = keys_of(cls)[name], cls.model_fields[name], value_type(cls, name)
    row = Field(
        path,
        label_of(name),
        "number" if wanted in (int, float) else "text",
        None if typed is None else text_of(typed),
        "" if about.description == label_of(name) else about.description,
        about.unit,
        declared.is_required(),
        derived=about.derive is not None,
        whole=wanted is int,
        rule=about.default_text,
    )
    present = getattr(read, name, None)
    if not about.derive and not row.required:
        row.default = _default_text(declared.default)
    elif typed is None:
        row.default = _default_text(present)
    if (
        row.control == "number"
        and isinstance(typed, str)
        and present is not None
        and typed != text_of(present)
    ):
        row.meaning = f"{significant(present, 6)} {about.unit}".strip()
    if options := (True, False) if wanted is bool else choices_of(cls, name):
        as_select(row, choices(options), typed if present is None or typed is None else present)
    return row


def as_select(row: Field, options: list[Choice], typed: Any) -> Field:
    """Its `value` becomes the label of the choice. What is no choice is listed too, so that it can be seen."""
    row.control, row.choices = "select", options
    if typed is not None:
        text = text_of(typed)
        row.value = next((each.label for each in options if canonical(each.label) == canonical(text)), text)
        if all(each.label != row.value for each in options):
            row.choices = [*options, Choice(text, typed)]
    return row


def _default_text(value: Any) -> str:
    if value is None or isinstance(value, Keyed):
        return ""
    if isinstance(value, Mapping):
        return ", ".join(f"{name}: {member}" for name, member in value.items())
    return stated(value) if isinstance(value, float) else text_of(value)
