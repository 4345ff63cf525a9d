"""Sheet steps for keys, shafts and bearings.

Each function reads its loads from symbols that the sheet already has, and adds `tag` to the subscripts of
its own, so one sheet can use it several times.
"""

import math

from geomgen.core.material import Material
from geomgen.core.sheet import CONSTRUCTION, assumed, derived, standard
from geomgen.core.sheet_writer import SheetWriter
from geomgen.standards.bearings import Bearing
from geomgen.standards.parallel_keys import key_for

KEY_PRESSURE = 150.0  # MPa
BEARING_LIFE = 10_000.0  # hours
STATIC_SAFETY = 1.5

# Nominal stress is kept to this share of the endurance limit, for the notch of a keyway, size and safety.
_SHAFT_STRESS_SHARE = 0.25


def key_torque(shaft: float, length: float) -> float:
    """The torque in N·m that a round-ended key of this length passes with."""
    key = key_for(shaft)
    return KEY_PRESSURE * shaft * (key.height - key.shaft_depth) * (length - key.width) / 2000


def check_key(
    sheet: SheetWriter, id: str, where: str, tag: str, torque: str, shaft: float, length: float, advice: str
) -> None:
    """The pressure of a round-ended key on its hub. `where` completes "the key of …"."""
    key = key_for(shaft)
    table = standard("DIN 6885")
    if "p_key" not in sheet:
        why = assumed("steel hub, light shocks")
        sheet.given("Allowable pressure on a key", "p_key", KEY_PRESSURE, "MPa", why)
    sheet.given(f"Shaft at the key of {where}", f"d_k{tag}", shaft, "mm", CONSTRUCTION)
    sheet.given("Width of the key", f"b_k{tag}", key.width, "mm", table)
    sheet.given("Height of the key above its seat", f"h_k{tag}", key.height - key.shaft_depth, "mm", table)
    sheet.given("Length of the key", f"l_k{tag}", length, "mm", table)
    sheet.step(
        f"Pressure on the key of {where}",
        f"p_k{tag} = 2000 * {torque} / (d_k{tag} * h_k{tag} * (l_k{tag} - b_k{tag}))",
        "MPa",
        derived("even pressure on the key's straight flank"),
        id=id,
    )
    sheet.check(id, f"Key of {where}", f"p_k{tag} <= p_key", advice)


def shaft_needed(torque: float, bending: float, material: Material) -> float:
    """The least diameter that passes `check_shaft`, for moments in N·m."""
    moment = math.hypot(bending, math.sqrt(0.75) * torque)
    return math.cbrt(32_000 * moment / (math.pi * _SHAFT_STRESS_SHARE * material.endurance))


def check_shaft(
    sheet: SheetWriter,
    id: str,
    where: str,
    tag: str,
    moments: tuple[str, str],
    diameter: float,
    material: Material,
    advice: str,
) -> None:
    """A solid shaft under `moments`: the symbols of its torque and its bending moment in N·m, or "0"."""
    torque, bending = moments
    sheet.given(f"Diameter of {where}", f"d_sh{tag}", diameter, "mm", CONSTRUCTION)
    sheet.given(
        f"Allowable nominal stress in {where}",
        f"sigma_sha{tag}",
        _SHAFT_STRESS_SHARE * material.endurance,
        "MPa",
        assumed(f"a quarter of the endurance limit of {material.name}, for notches, size and safety"),
    )
    sheet.step(
        f"Equivalent stress in {where}",
        f"sigma_sh{tag} = 32000 * sqrt({bending}**2 + 0.75 * {torque}**2) / (pi * d_sh{tag}**3)",
        "MPa",
        derived("von Mises"),
        id=id,
    )
    sheet.check(id, f"Stress in {where}", f"sigma_sh{tag} <= sigma_sha{tag}", advice)


def check_bearing(
    sheet: SheetWriter, id: str, where: str, tag: str, load: str, speed: str, bearing: Bearing, advice: str
) -> None:
    """Rating life and static safety under a radial load: the checks `ID_life` and `ID_safety`."""
    typical = assumed(f"typical for a {bearing.number}; confirm with its maker")
    if "L_req" not in sheet:
        sheet.given("Bearing life asked for", "L_req", BEARING_LIFE, "h", assumed("general machinery"))
        sheet.given("Static safety asked for", "s_req", STATIC_SAFETY, "", assumed("light shocks"))
    sheet.given(f"Dynamic rating of {where}", f"C_{tag}", bearing.dynamic_rating, "N", typical)
    sheet.given(f"Static rating of {where}", f"C_0{tag}", bearing.static_rating, "N", typical)
    life = f"L_h{tag} = 10**6 / (60 * abs({speed})) * (C_{tag} / {load})**3"
    sheet.step(f"Rating life of {where}", life, "h", standard("ISO 281"), id=f"{id}_life")
    safety = f"s_0{tag} = C_0{tag} / {load}"
    sheet.step(f"Static safety of {where}", safety, "", standard("ISO 76"), id=f"{id}_safety")
    sheet.check(f"{id}_life", f"Life of {where}", f"L_h{tag} >= L_req", advice)
    sheet.check(f"{id}_safety", f"Static safety of {where}", f"s_0{tag} >= s_req", advice)
