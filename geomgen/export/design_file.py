"""A design as a commented TOML file."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from geomgen.core.design import Design, filled_keys
from geomgen.core.keys import keys_of
from geomgen.core.version import FORMAT

_FILLED_HEADER = "Every default is filled in, so this file builds the same machine again."


def design_toml(design: Design, *, filled: bool = True, header: str = "") -> str:
    """With every key, or with only those that were given. `header` is a comment of any number of lines."""
    document = tomlkit.document()
    for line in (header or _FILLED_HEADER * filled).splitlines():
        document.add(tomlkit.comment("".join(letter if letter.isprintable() else " " for letter in line)))
    document["format"], document["kind"] = FORMAT, design.kind
    about = keys_of(type(design))
    keys = {
        name: value
        for name, value in filled_keys(design).items()
        if filled or name in design.model_fields_set
    }
    for name, value in sorted(keys.items(), key=lambda entry: _is_table(entry[1])):
        item = tomlkit.item(_encodable(value))
        if name != "name" and not _is_table(value):
            item.comment(about[name].labelled)
            item.trivia.comment_ws = "  "
        document[name] = item
    return tomlkit.dumps(document)


def _is_table(value: Any) -> bool:
    return isinstance(value, Mapping) or (isinstance(value, list) and any(map(_is_table, value)))


def _encodable(value: Any) -> Any:
    """Whole numbers without a decimal point, and text without what UTF-8 cannot hold."""
    if isinstance(value, Mapping):
        return {name: _encodable(member) for name, member in value.items()}
    if isinstance(value, list):
        return [_encodable(member) for member in value]
    if isinstance(value, str):
        return value.encode("utf-8", "replace").decode()
    return int(value) if isinstance(value, float) and value.is_integer() else value
