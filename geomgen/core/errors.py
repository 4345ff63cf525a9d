"""Errors that a user can act on."""

from collections.abc import Callable, Iterable


class GeomgenError(Exception):
    """The job cannot be done, for a reason that the message names."""


class DesignError(GeomgenError, ValueError):
    """The input is unusable. `faults` holds one message for each fault."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


def fault(key: str, value: object, problem: str, remedy: str) -> str:
    """One message that names the key, its value, what is wrong and what would work."""
    return f"{key} = {shown(value)}: {problem}. {remedy}."


def first_faults(*stages: Callable[[], Iterable[str]]) -> list[str]:
    """Those of the first stage that has any, since each stage needs the ones before it to be sound."""
    return next((faults for stage in stages if (faults := list(stage()))), [])


def shown(value: object) -> str:
    """A value as a message quotes it, cut short when it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of more than 38 digits"
    text = f"{value:.6g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
