"""A short key for the whole content of a value. Equal keys mean equal content.

The reverse need not hold: a key that differs needlessly only costs time. So whatever a value holds is counted,
and a value that cannot be read whole has no key. A function counts as its code and all that it has captured.
"""

import functools
import hashlib
import sys
import types
from collections.abc import Callable, Iterable
from enum import Enum
from pathlib import PurePath
from typing import Any

import numpy as np

from geomgen.core.keys import Keyed

# Values that hold more objects than this take longer to read than their reuse would save.
_MOST_OBJECTS = 400_000

_PLAIN = frozenset({type(None), bool, int, float, complex, str, bytes, range, slice, type(...)})

# For types of other libraries: the bytes that hold all of a value's content.
_READERS: dict[type, Callable[[Any], bytes]] = {}

# Code, classes and modules are known by their ids. They are held, so that an id cannot pass to another.
_NUMBERED: dict[int, object] = {}


class _UnreadableError(Exception):
    """A value holds something whose content cannot be seen."""


def fingerprint(*values: object) -> bytes | None:
    """None if any of the values cannot be read whole. It holds within one process and its forks."""
    try:
        return hashlib.sha256(_Reader().read(values)).digest()
    except (_UnreadableError, RecursionError):
        return None


def read_with(kind: type, reader: Callable[[Any], bytes]) -> None:
    """Say how to read a type and its subclasses."""
    _READERS[kind] = reader
    _way_to_read.cache_clear()


def _number(thing: object) -> int:
    _NUMBERED[id(thing)] = thing
    return id(thing)


class _Reader:
    def __init__(self) -> None:
        # Each object is held, so that its id cannot pass to another.
        self._known: dict[int, tuple[object, bytes]] = {}

    def read(self, value: Any) -> bytes:
        """Bytes that cannot be confused with those of another value, even when several are joined."""
        kind: Any = type(value)
        if kind in _PLAIN:
            text = ascii(value)
            return f"{len(text)}:{text}".encode()
        if known := self._known.get(id(value)):
            return known[1]
        if (count := len(self._known)) > _MOST_OBJECTS:
            raise _UnreadableError
        # What refers back to an object that is still being read gets its number.
        self._known[id(value)] = value, b"@%d;" % count
        label, content = _way_to_read(kind)
        found = b"#" + hashlib.sha256(label + content(self, value)).digest()
        self._known[id(value)] = value, found
        return found

    def joined(self, values: Iterable[object]) -> bytes:
        return b"".join(map(self.read, values))


_Content = Callable[[_Reader, Any], bytes]


@functools.cache
def _way_to_read(kind: Any) -> tuple[bytes, _Content]:
    """What names a class, and what gives all else that the behaviour of its objects depends on."""
    return b"%d;" % _number(kind), _content_of(kind)


def _content_of(kind: Any) -> _Content:
    if issubclass(kind, np.ndarray | np.generic):
        return _array
    if issubclass(kind, tuple | list):
        return _sequence
    if issubclass(kind, set | frozenset):
        return lambda reader, value: b"".join(sorted(map(reader.read, value)))
    for other, own in _READERS.items():
        if issubclass(kind, other):
            return lambda _, value: own(value)
    for kinds, held in _HELD:
        if issubclass(kind, kinds):
            return lambda reader, value: reader.joined(held(value))
    derived = _derived_names(kind)

    def attributes(reader: _Reader, value: object) -> bytes:
        own = {name: held for name, held in vars(value).items() if name not in derived}
        return ascii(list(own)).encode() + reader.joined(own.values())

    return attributes


def _array(reader: _Reader, value: Any) -> bytes:
    if value.dtype.hasobject:
        return reader.joined((value.shape, *value.ravel().tolist()))
    return f"{value.dtype.str}{value.shape}".encode() + bytes(value.tobytes())


def _sequence(reader: _Reader, value: Any) -> bytes:
    own = getattr(value, "__dict__", None)
    if not own and _PLAIN.issuperset(map(type, value)):
        return ascii(list(value)).encode()
    return reader.joined((*value, own))


def _function(value: types.FunctionType) -> tuple[object, ...]:
    cells = [_cell_content(cell) for cell in value.__closure__ or ()]
    return (
        _number(value.__code__),
        _number(value.__globals__),
        cells,
        value.__defaults__,
        value.__kwdefaults__,
    )


def _dictionary(value: Any) -> tuple[object, ...]:
    items = (each for item in value.items() for each in item)
    return *items, getattr(value, "__dict__", None), getattr(value, "default_factory", None)


# What is held by the objects that are more than their attributes.
_HELD: tuple[tuple[Any, Callable[[Any], tuple[object, ...]]], ...] = (
    (dict, _dictionary),
    (types.FunctionType, _function),
    (types.MethodType, lambda value: (value.__func__, value.__self__)),
    (functools.partial, lambda value: (value.func, value.args, value.keywords)),
    (functools._lru_cache_wrapper, lambda value: (value.__wrapped__,)),
    (type | types.ModuleType | np.ufunc | Enum, lambda value: (_number(value),)),
    (types.BuiltinFunctionType, lambda value: (value.__qualname__, value.__self__)),
    (PurePath, lambda value: (str(value),)),
    (float, lambda value: (float(value), getattr(value, "__dict__", None))),
    (Keyed, lambda value: (value.__getstate__(),)),
)


def _cell_content(cell: types.CellType) -> tuple[object, ...]:
    try:
        return (cell.cell_contents,)
    except ValueError:  # Its variable was never set.
        return ()


def _derived_names(kind: Any) -> frozenset[str]:
    """The attributes that follow from the others: the cached properties of a frozen dataclass."""
    bases = [base for base in kind.__mro__ if base is not object]
    # Any other class may keep state that its attributes do not show.
    in_python = all(base.__basicsize__ <= _Reader.__basicsize__ and _is_python(base) for base in bases)
    if not bases or not in_python or any(vars(base).get("__slots__") for base in bases):
        raise _UnreadableError
    if not getattr(vars(kind).get("__dataclass_params__"), "frozen", False):
        return frozenset()
    return frozenset(
        name for name in dir(kind) if isinstance(getattr(kind, name, None), functools.cached_property)
    )


def _is_python(kind: type) -> bool:
    return str(getattr(sys.modules.get(kind.__module__), "__file__", "")).endswith(".py")
