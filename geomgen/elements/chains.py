"""Sheet steps for a roller chain and its sprockets."""

from geomgen.core.formula import evaluate
from geomgen.core.sheet import Source, assumed, derived, standard
from geomgen.core.sheet_writer import SheetWriter
from geomgen.planar.sprocket import Sprocket
from geomgen.standards.chains import Chain

CHAIN_SAFETY = 7.0

_JOINT_PRESSURE = "32 / (1 + 0.27 * {speed}**0.72)"


def allowable_joint_pressure(speed: float) -> float:
    """In MPa, at a chain speed in m/s."""
    return evaluate(_JOINT_PRESSURE.format(speed="v"), {"v": speed})


def rated_pull(chain: Chain, speed: float) -> float:
    """The greatest tension in N that passes `check_chain` at a chain speed in m/s."""
    return min(chain.breaking_load / CHAIN_SAFETY, allowable_joint_pressure(speed) * chain.bearing_area)


def chain_source(chain: Chain) -> Source:
    if not chain.standard:
        return assumed("the dimensions given for the chain, and estimates from them")
    return standard(f"{chain.name}, {chain.standard}, from makers' catalogues")


def write_chain(sheet: SheetWriter, chain: Chain, tag: str = "") -> None:
    """Define the pitch `p` and the roller diameter `d_r`; with a tag, `p_TAG` and `d_rTAG`."""
    sheet.given("Pitch of the chain", _pitch(tag), chain.pitch, "mm", chain_source(chain))
    sheet.given(
        "Diameter of the chain's rollers", f"d_r{tag}", chain.roller_diameter, "mm", chain_source(chain)
    )


def write_sprocket(
    sheet: SheetWriter, id: str, where: str, tag: str, teeth: str, wheel: Sprocket, chain_tag: str = ""
) -> None:
    """Define `d_TAG` and `d_aTAG`, the results `ID_pitch_diameter` and `ID_tip_diameter`. `teeth` is a symbol."""
    iso = standard("ISO 606")
    pitch = f"d_{tag} = {_pitch(chain_tag)} / sin(180 / {teeth})"
    sheet.step(f"Pitch diameter of {where}", pitch, "mm", iso, id=f"{id}_pitch_diameter")
    root = f"d_f{tag} = d_{tag} - d_r{chain_tag}"
    sheet.step(f"Root diameter of {where}", root, "mm", iso, id=f"{id}_root_diameter")
    source = (
        standard("ISO 606, the least tip diameter, rounded up")
        if wheel.standard
        else derived("a low tooth whose flanks clear the swing of a roller")
    )
    sheet.given(
        f"Tip diameter of {where}", f"d_a{tag}", wheel.tip_diameter, "mm", source, id=f"{id}_tip_diameter"
    )


def check_chain(
    sheet: SheetWriter, chain: Chain, tension: str, speed: str, advice: str, id: str = "chain", tag: str = ""
) -> None:
    """The checks `ID_safety` and `ID_joint_pressure`, for the symbols of a tension in N and a speed in m/s."""
    source = chain_source(chain)
    sheet.given("Least breaking load of the chain", f"F_B{tag}", chain.breaking_load, "N", source)
    sheet.given("Bearing area of its joints", f"A_j{tag}", chain.bearing_area, "mm²", source)
    if "S_c" not in sheet:
        sheet.given("Safety asked of a chain", "S_c", CHAIN_SAFETY, "", assumed("usual for drive chains"))
    sheet.step("Safety against breaking", f"S_B{tag} = F_B{tag} / {tension}", "", id=f"{id}_safety")
    sheet.step("Pressure in a joint", f"p_j{tag} = {tension} / A_j{tag}", "MPa", id=f"{id}_joint_pressure")
    sheet.step(
        "Allowable pressure in a joint",
        f"p_ja{tag} = {_JOINT_PRESSURE.format(speed=speed)}",
        "MPa",
        assumed("a curve through the usual guide values for a well-oiled chain"),
    )
    sheet.check(f"{id}_safety", f"Safety of the {id.replace('_', ' ')}", f"S_B{tag} >= S_c", advice)
    title = f"Pressure in the joints of the {id.replace('_', ' ')}"
    sheet.check(f"{id}_joint_pressure", title, f"p_j{tag} <= p_ja{tag}", advice)


def _pitch(tag: str) -> str:
    return f"p_{tag}" if tag else "p"
