"""The kinds of mechanism. Nothing of a kind is imported until it is asked for.

A kind is a folder in its family's folder, named like the kind with underscores, that holds:

- `design.py`, with its Design class;
- `machine.py`, with its Machine class, which the folder's `__init__.py` imports;
- `sheet.py`, with `calculate(machine) -> Sheet`;
- `motion.py`, and `model.py` with `build_model(machine) -> Model`, unless the kind has no solids;
- in `motion.py`, `motion_of(machine) -> Motion`, if it is listed here as having a `long_motion`;
- `mass.py`, with `estimate_mass(machine) -> float` in kg, if the kind has solids and its sheet has no `mass`;
- `fixing.py`, which says what `geomgen fix` may change;
- `sizing.py`, if `geomgen size` can search it;
- `simulation.py`, with `simulate(machine, turns, progress) -> (Sheet, Film)`, if `geomgen simulate` can run it.

Its starter design is `templates/starters/KIND.toml`.
"""

import difflib
import re
import unicodedata
from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from geomgen.core.errors import DesignError, shown
from geomgen.core.resources import TEMPLATES

if TYPE_CHECKING:
    from geomgen.core.design import Design
    from geomgen.core.model import Model
    from geomgen.core.sheet import Sheet
    from geomgen.core.sizing import Column


# A sweep asks at every point, and even a module that is loaded takes a lock to import.
_imported = cache(import_module)


class Kind(NamedTuple):
    name: str
    family: str  # its folder; a layout belongs to none
    summary: str
    long_motion: bool = False  # whether some of its designs have a motion that is too long to check

    @property
    def class_name(self) -> str:
        return self.name.title().replace("-", "")

    @property
    def design_class(self) -> "type[Design]":
        found: type[Design] = getattr(self.module("design"), self.class_name)
        return found

    @property
    def starter(self) -> str:
        return (TEMPLATES / "starters" / f"{self.name}.toml").read_text(encoding="utf-8")

    def calculate(self, design: "Design") -> "Sheet":
        from geomgen.core.design import machine_of

        sheet: Sheet = self.module("sheet").calculate(machine_of(design))
        return sheet

    def build_model(self, sheet: "Sheet") -> "Model":
        if not self.has("model"):
            raise DesignError(
                f"A {self.name} has no solids. Use calc for its numbers, or build for its report."
            )
        from geomgen.core.design import machine_of
        from geomgen.elements.limits.allotting import with_tolerances

        model: Model = self.module("model").build_model(machine_of(sheet.design))
        return with_tolerances(model if sheet.design._rotation() > 0 else replace(model, rotation=-1))

    def refuse_endless(self, design: "Design") -> None:
        """Raise if the motion is too long to check. It needs no solids."""
        from geomgen.core.design import machine_of

        if self.long_motion:
            self.module("motion").motion_of(machine_of(design)).refuse_endless()

    @property
    def mass_columns(self) -> "tuple[Column, ...]":
        """The estimate of its mass, which needs no kernel. There is none if it has no `mass.py`."""
        from geomgen.core.design import machine_of
        from geomgen.core.sizing import Column

        def estimate(sheet: "Sheet") -> float:
            return float(f"{self.module('mass').estimate_mass(machine_of(sheet.design)):.3g}")

        return (Column("estimated_mass", read=estimate, unit="kg"),) if self.has("mass") else ()

    def has(self, role: str) -> bool:
        return find_spec(self._path(role)) is not None

    def module(self, role: str) -> ModuleType:
        return _imported(self._path(role))

    def _path(self, role: str) -> str:
        return ".".join(filter(None, (__package__, self.family, self.name.replace("-", "_"), role)))


KINDS = {
    kind.name: kind
    for kind in (
        Kind("rope-coupling", "couplings", "Shaft coupling with short steel ropes between two pin circles"),
        Kind("chordal-coupling", "couplings", "Rope coupling with all pins on one circle"),
        Kind(
            "rope-roller-coupling", "couplings", "Rope coupling whose rope runs on rollers, for large offsets"
        ),
        Kind(
            "centrifugal-coupling", "couplings", "Safety coupling with rope-towed shoes or rollers in a drum"
        ),
        Kind(
            "wave-chain",
            "wave_drives",
            "Pulsing reducer: rollers sweep waves of chain round a fixed sprocket",
            long_motion=True,
        ),
        Kind(
            "wave-belt",
            "wave_drives",
            "Pulsing reducer: rollers sweep waves of flat belt round a fixed pulley",
            long_motion=True,
        ),
        Kind("reciprocating-belt", "wave_drives", "Crank and two belts that drive a slider to and fro"),
        Kind(
            "correcting-disc",
            "correctors",
            "Non-circular gear pair that steadies a conveyor chain's speed",
            long_motion=True,
        ),
        Kind(
            "polygon-corrector",
            "correctors",
            "Short-link chain on a many-sided disc that steadies a conveyor chain",
            long_motion=True,
        ),
        Kind(
            "cam-corrector",
            "correctors",
            "Cam and linkage that steady a conveyor chain",
            long_motion=True,
        ),
        Kind("strain-wave", "reducers", "Strain-wave gear with a cup flexspline, or a sealed tube"),
        Kind("friction-wave", "reducers", "Wave gear with smooth wheels, for light torques without backlash"),
        Kind("cycloidal", "reducers", "Cycloidal reducer with ring pins and output pins"),
        Kind("planetary", "reducers", "Planetary reducer with plain or stepped planets"),
        Kind("gear-train", "reducers", "Speeds and torques of strain-wave and planetary stages; no solids"),
        Kind("layout", "", "Designs and your own CAD files, placed in one space"),
    )
}

# Other names that the trade has for the kinds. The first pattern that matches gives the suggestion.
_TRADE_NAMES = {
    "harmonic|flexspline|strain|wave-gear": "strain-wave",
    "cyclo": "cycloidal",
    "planet|epicyclic": "planetary",
    "centrifugal|clutch|limiter|safety": "centrifugal-coupling",
    "chordal": "chordal-coupling",
    "roller-coupling": "rope-roller-coupling",
    "coupl|rope": "rope-coupling chordal-coupling rope-roller-coupling centrifugal-coupling",
    "train": "gear-train",
    "friction": "friction-wave",
    "non-?circular|elliptic|correcting": "correcting-disc",
    "corrector|conveyor|polygon|equali[sz]er": "correcting-disc polygon-corrector cam-corrector",
    "reducer|gear": "cycloidal strain-wave planetary",
    "belt": "wave-belt reciprocating-belt",
    "chain": "wave-chain",
    "assembly": "layout",
}


def find_kind(typed: object) -> Kind:
    """The kind that the user means, in any letter case and with spaces or underscores for hyphens."""
    name = "-".join(re.sub("[-_–‐]", " ", unicodedata.normalize("NFKC", str(typed)).casefold()).split())
    if name in KINDS:
        return KINDS[name]
    raise DesignError(f"kind = {shown(typed)}: unknown kind. {_suggestion(name)}")


def _suggestion(name: str) -> str:
    nearest = difflib.get_close_matches(name, KINDS, n=1, cutoff=0.85)
    by_trade_name = next(
        (kinds.split() for words, kinds in _TRADE_NAMES.items() if re.search(words, name)), []
    )
    if meant := nearest or by_trade_name or difflib.get_close_matches(name, KINDS, n=1):
        return f"Did you mean {' or '.join(meant)}?" + " 'geomgen list' describes them." * (len(meant) > 1)
    return f"Use one of: {', '.join(KINDS)}."
