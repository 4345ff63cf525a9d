"""What a written piece of advice asks for: which keys, which way, and to what value.

The search tries these first, and a test follows each of them. So advice keeps to a few forms: "raise a or b",
"use a smaller a and b", "a = true", "set a to 12", "leave a out" and, in a refusal, "use at least 12".
Where a key has a best value, which the design may be at already, the advice only says "it depends on a".
"""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

Way = Literal["up", "down", "any", "related", "set", "out", "at least", "at most", "more than", "less than"]

_UP = "raise|widen|lengthen|larger|greater|more|higher|longer|heavier|thicker"
_DOWN = "lower|shorten|smaller|fewer|less|shorter|thinner"
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_VALUE = rf'{_NUMBER}|"[^"]+"|[a-z]+'
_BOUND = "at least|at most|more than|less than"
_ARTICLE = r"(?:(?:the|a|an) )?"

# Phrases that stand for keys. All of those that a design has are meant together; "|" gives the first that it has.
_PHRASES = {
    "load": "chain_pull|belt_pull|force|torque",
    "misalignment": "radial_misalignment angular_misalignment",
    "pin circles": "outer_pin_circle inner_pin_circle pin_circle",
    "circles and rollers": "outer_pin_circle roller_circle roller_diameter",
    "circles": "outer_pin_circle roller_circle",
    "diameters": "flexible_diameter rigid_diameter",
    "sleeves": "sleeve_diameter",
}
_REWORDED = (
    (r"\b(thinner|thicker) ropes and sleeves", r"\1 rope_diameter and sleeve_diameter"),
    (r"\b(thinner|thicker) ropes?\b", r"\1 rope_diameter"),
    (r"\bmore or thicker rope_diameter", "more ropes or thicker rope_diameter"),
    (r"\blonger ropes\b", "another length"),  # which key does that depends on the layout
    (r"\bmake both (\w+) larger", r"raise \1"),
    (r"\ba (\w+) of (\S+?)(?: ?(?:mm|°))? or more", r"\1 at least \2"),
    (rf"\ba (\w+) of ({_BOUND})", r"\1 \2"),
    (rf"\braise (\w+) to ({_NUMBER})(?: \w+)? or more", r"\1 at least \2"),
    (rf"\b({_BOUND}) ({_NUMBER}) (\w+_\w+)", r"\3 \1 \2"),
    (r"\buse (\d+) (\w+_\w+)", r"\2 = \1"),
    (rf"\ba (\w+_\w+) of ({_NUMBER})(?: mm|°)?", r"\1 = \2"),
)


class Hint(NamedTuple):
    """One thing to try. Several keys are to be changed together; several values are alternatives."""

    keys: tuple[str, ...]
    way: Way
    values: tuple[str, ...] = ()
    along: tuple[tuple[str, str | None], ...] = ()  # other keys to set with it, or to leave out


def hints_in(advice: str, keys: Collection[str]) -> tuple[Hint, ...]:
    """In the order in which the advice gives them, for a design with these keys."""
    return _hints(advice, frozenset(keys))


def hints_in_refusal(refusal: str, keys: Collection[str]) -> tuple[Hint, ...]:
    """Of a message like "a = 3: too thin. Use at least 4 mm, or a smaller b." """
    found = re.match(r"(\w+) = .*?: .*?\. ([A-Z].*)", refusal)
    if not found or found[1] not in keys:
        return hints_in(refusal.partition(". ")[2], keys)
    name, remedy = found.groups()
    remedy = re.sub(rf"^Use ({_BOUND}) (?={_NUMBER}(?! \w+_))", rf"Use {name} \1 ", remedy)
    remedy = re.sub(rf"^Use ({_NUMBER}) to ({_NUMBER})", rf"Set {name} to \1 or \2", remedy)
    remedy = re.sub(rf"^Use (?={_NUMBER}(?! \w+_))", f"Set {name} to ", remedy)
    return hints_in(re.sub(r"\b([Ll]eave) it out", rf"\1 {name} out", remedy), keys)


@lru_cache(maxsize=4096)
def _hints(advice: str, keys: frozenset[str]) -> tuple[Hint, ...]:
    text = re.sub(r"(^|[.:] )([A-Z])", lambda found: found[0].lower(), advice)
    for pattern, replacement in _REWORDED:
        text = re.sub(pattern, replacement, text)
    found = sorted(_placed_hints(text, keys), key=lambda each: each[0])
    return tuple(dict.fromkeys(hint for _, hint in found if hint.keys))


def _placed_hints(text: str, keys: frozenset[str]) -> Iterator[tuple[int, Hint]]:
    name = rf"(?:{'|'.join(sorted({*keys, *_PHRASES}, key=lambda each: (-len(each), each)))})\b"
    names = rf"{_ARTICLE}{name}(?:(?:,|,? or| and) {_ARTICLE}{name}(?! =| {_BOUND}))*"

    def meant(listed: str) -> tuple[str, ...]:
        spelled = " ".join(_PHRASES.get(each, each) for each in re.findall(rf"\b{name}", listed))
        firsts = (next((key for key in word.split("|") if key in keys), "") for word in spelled.split())
        return tuple(filter(None, firsts))

    for each in re.finditer(rf"\b({_UP}|{_DOWN}|change) ({names})(?: to ({_NUMBER}))?", text):
        way: Way = "any" if each[1] == "change" else "up" if re.fullmatch(_UP, each[1]) else "down"
        for listed in re.split(r",? or |, ", each[2]):
            yield (
                each.start(),
                Hint(meant(listed), "set", (each[3],)) if each[3] else Hint(meant(listed), way),
            )
        if re.match(r",? or leave (it|that) out", text[each.end() :]):
            yield each.end(), Hint(meant(each[2]), "out")
    for each in re.finditer(rf"\bdepends? on ({names})", text):
        yield from ((each.start(), Hint((key,), "related")) for key in meant(each[1]))
    setting = (
        rf"(?:\bset ({name}) to (?:one of )?|\b({name}) = )((?:{_VALUE})(?:(?:,| or) {_NUMBER}\b(?! \w+_))*)"
    )
    further = rf"(?: with ({name}) = ({_VALUE}))?(?:,? without ({name}(?: and {name})*))?"
    for each in re.finditer(setting + further, text):
        values = tuple(value.strip('"') for value in re.split(", | or ", each[3]))
        along = [(each[4], each[5])] * bool(each[4]) + [(key, None) for key in meant(each[6] or "")]
        yield each.start(), Hint(meant(each[1] or each[2]), "set", values, tuple(along))
        if re.match(r",? or leave it out", text[each.end() :]):
            yield each.end(), Hint(meant(each[1] or each[2]), "out")
    for each in re.finditer(rf"\b({name}) ({_BOUND}) ({_NUMBER})", text):
        yield each.start(), Hint(meant(each[1]), each[2], (each[3],))  # type: ignore[arg-type]
    for each in re.finditer(rf"\bleave ({name}) out|\bleave out ({name})|\bwith ({name}) left out", text):
        yield each.start(), Hint(meant(each[1] or each[2] or each[3]), "out")
