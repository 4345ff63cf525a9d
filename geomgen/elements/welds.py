"""What a drawing says of a weld.

Each goes through the whole thickness and is ground flush. So the part is as strong as it is calculated, and has the
shape that the interference check saw.
"""

import cmath
import math
from collections.abc import Sequence

from geomgen.core.features import Feature
from geomgen.core.material import Material
from geomgen.core.transforms import Matrix, pose, xy
from geomgen.planar.hull import Disc

# The end of the name of a weld that runs all round.
ALL_ROUND = "weld all round"


def is_weldable(material: Material) -> bool:
    return material.group == "structural steel"


def butt_weld(thickness: float) -> str:
    return f"a double-bevel weld, {thickness / 2:g} deep from each face and ground flush"


def boss_weld(name: str, discs: Sequence[Disc], bottom: float, top: float) -> Feature:
    """All round a boss whose outline wraps these discs, through a plate between two heights."""
    frames = []
    for angle in range(45, 360, 90):
        way = cmath.rect(1, math.radians(angle))
        furthest = max(discs, key=lambda disc: (disc.centre / way).real + disc.radius)
        frames.append(pose(*xy(furthest.centre + furthest.radius * way), turn=angle))
    return Feature(f"{name} {ALL_ROUND}", "weld", span=(bottom, top), frames=tuple(frames))


def lug_welds(material: Material, thickness: float, *places: Matrix) -> tuple[Feature, ...]:
    """One for each lug, or none if the bar is milled in one piece."""
    return tuple(
        Feature(f"lug weld {i}", "weld", span=(-thickness / 2, thickness / 2), frames=(place,))
        for i, place in enumerate(places if is_weldable(material) else (), 1)
    )


def lug_note(lugs: str, material: Material, thickness: float) -> str:
    """How to make a bar with `lugs`, such as "both lugs", of this thickness."""
    if is_weldable(material):
        return f"Join {lugs} to it with {butt_weld(thickness)}."
    return f"Mill it in one piece with {lugs}."
