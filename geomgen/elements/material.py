"""What a part asks of its material, and a material's figures as steps of a calculation."""

from typing import NamedTuple, get_args

from geomgen.core.calculation import Calculation
from geomgen.core.material import Group, Material, Surface
from geomgen.core.sheet import Source, assumed, standard

_EVERY: frozenset[Group] = frozenset(get_args(Group))
_STEELS = frozenset(group for group in _EVERY if group.endswith("steel"))


class Use(NamedTuple):
    """The groups of material that make sense for a part. Whether one is strong enough is a check of the sheet."""

    groups: frozenset[Group]
    need: str  # completes "the part …"

    def refusal(self, material: Material) -> str:
        """Why this material makes no sense, or nothing when it does."""
        return "" if material.group in self.groups else f"{self.need}, which {material.group} cannot do"


STRUCTURE = Use(_EVERY - {"hardened steel"}, "must be drilled and withstand a blow without cracking")
SHAFT = Use(_EVERY - {"hardened steel"}, "must withstand notches and shocks without cracking")
WORKING_SURFACE = Use(_EVERY, "")  # teeth, cams, rollers and their tracks
PLAIN_BEARING = Use(frozenset({"bronze", "plastic", "cast iron"}), "must slide on steel without seizing")
FLEXING = Use(
    (_STEELS - {"hardened steel"}) | {"plastic"}, "must bend to and fro in every turn without cracking"
)
PRELOADED = Use(
    (_STEELS - {"hardened steel"}) | {"aluminium", "bronze"}, "must keep the preload of its own thread"
)
RUBBING = Use(_STEELS | {"cast iron", "bronze"}, "must take the heat and the wear of slipping")


def source_of(reference: str, is_assumed: bool) -> Source:
    return assumed(reference) if is_assumed else standard(reference)


def state_yield(steps: Calculation, material: Material, size: float, symbol: str = "R_e") -> float:
    """`size` is the diameter of the bar, or the thickness of the plate, that the part is made from."""
    strength = material.strength_at(size)
    title = f"Yield strength of {_in_size(material, size)}"
    return steps.given(
        title, symbol, strength.yield_strength, "MPa", source_of(strength.source, strength.assumed)
    )


def state_tensile(steps: Calculation, material: Material, size: float, symbol: str = "R_m") -> float:
    strength = material.strength_at(size)
    title = f"Tensile strength of {_in_size(material, size)}"
    source = source_of(strength.source, strength.assumed)
    return steps.given(title, symbol, strength.tensile_strength, "MPa", source)


def state_endurance(steps: Calculation, material: Material, size: float, symbol: str = "sigma_W") -> float:
    """State the endurance limit in reversed bending of a small polished bar."""
    title = f"Endurance limit of {_in_size(material, size)}"
    how = f"{material.fatigue_ratio:.3g} of the tensile strength; {material.fatigue_source}"
    source = source_of(how, material.fatigue_assumed or material.strength_at(size).assumed)
    return steps.given(title, symbol, material.endurance_at(size), "MPa", source)


def state_modulus(steps: Calculation, material: Material, symbol: str = "E") -> float:
    source = standard("the usual figure for steel") if material.is_steel else assumed("a typical figure")
    return steps.given(f"Young's modulus of {material.name}", symbol, material.modulus, "MPa", source)


def surface_source(surface: Surface) -> Source:
    return source_of(surface.source, surface.assumed)


def _in_size(material: Material, size: float) -> str:
    by_size = len(material.strengths) > 1 or size > material.strengths[0].up_to
    name = material.name.replace("Steel", "steel")  # it stands within a sentence
    return f"{name}, in a section of {size:.4g} mm" if by_size else name


def weakest(*materials: Material, size: float = 16.0) -> Material:
    """The material with the lowest yield strength at this section size, among parts that share one check."""
    return min(materials, key=lambda each: each.strength_at(size).yield_strength)
