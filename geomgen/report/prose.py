"""The markup of geomgen's own wording: "$formulas$", and the names of keys, bare or in backticks."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from pathlib import PurePath
from typing import Any, Self

from geomgen.core.design import Design, filled_keys
from geomgen.core.keys import keys_of
from geomgen.report.document import Maths, Style, Text
from geomgen.report.maths import typeset

_MARKUP = r"\$(?P<formula>[^$]+)\$|`(?P<quoted>\w+)`|\b(?P<word>[a-z]+(?:_[a-z]+)+)\b"
_MINUS = re.compile(r"(?<= )-(?=[\d.]+ (?:to|mm)\b)")
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|(?:mm|N|MPa|rpm|kg|kW)\b)")


class Prose:
    """Reads wording into runs. Any of `literals` that it quotes, such as a user's name for a part, stays text."""

    def __init__(self, keys: Collection[str] = (), literals: Collection[str] = ()) -> None:
        self._keys = keys
        kept = [re.escape(text) for text in sorted(literals, key=len, reverse=True)]
        self._markup = re.compile("|".join([*kept, _MARKUP]))

    @classmethod
    def of(cls, design: Design) -> Self:
        texts = {part for text in _texts(filled_keys(design)) for part in (text, PurePath(text).name)}
        return cls(keys_of(type(design)), {text for text in texts if "$" in text or "`" in text})

    def __call__(self, text: str, style: Style = "plain") -> list[Text | Maths]:
        runs: list[Text | Maths] = []
        start = 0
        for match in self._markup.finditer(text):
            if run := self._marked(match):
                runs += [*_plain(text[start : match.start()], style), run]
                start = match.end()
        if style == "note" and runs and getattr(runs[0], "style", "") != style:
            runs.insert(0, Text("", style))  # a cell's note starts at its first run of that style
        return [*runs, *_plain(text[start:], style)]

    def _marked(self, match: re.Match[str]) -> Text | Maths | None:
        if match["formula"]:
            try:
                return Maths(typeset(match["formula"]))
            except ValueError:
                return None
        if (match["quoted"] and self._keys) or match["word"] in self._keys:
            return Text(match["quoted"] or match["word"], "key")
        return None


@lru_cache(maxsize=4096)
def _plain(text: str, style: Style) -> tuple[Text, ...]:
    text = _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", _MINUS.sub("−", text))
    return (Text(text, style),) if text else ()


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _texts([*value, *value.values()])
    elif isinstance(value, list):
        for member in value:
            yield from _texts(member)
