"""Names that tell like things apart."""

import re
from collections import Counter
from collections.abc import Sequence


def numbered(names: Sequence[str]) -> list[str]:
    """The names, with a number on each that stands more than once."""
    totals, taken = Counter(names), set(names)
    counts: Counter[str] = Counter()
    result = []
    for name in names:
        unique = name
        while totals[name] > 1 and unique in taken:
            counts[name] += 1
            unique = f"{name}_{counts[name]}"
        taken.add(unique)
        result.append(unique)
    return result


def label_for(name: str) -> str:
    """The name of a part or a key as it is written within a sentence."""
    return re.sub(r"\btake up\b", "take-up", name.replace("_", " "))


def in_words(names: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
