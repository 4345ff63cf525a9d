"""How many hours the chain runs before it has worn to its limit."""

from geomgen.core.calculation import Calculation
from geomgen.core.sheet import assumed, derived
from geomgen.elements.chain import chain_source
from geomgen.mechanisms.wave_drives.wave_chain.design import WaveChain
from geomgen.standards.chains import Chain

_WEAR_RATE = 8e-7  # mm³ for each N and m of sliding
_SHORT_LIFE = 2000.0  # h, which is about a year of one shift


def write_chain_life(steps: Calculation, design: WaveChain, chain: Chain) -> None:
    """`steps` must hold the loads, the wear limit e_lim and the elongation e_w at which the life starts."""
    rating = assumed("a well-oiled chain at its allowable joint pressure wears 3 % in 15 000 h")
    steps.given("Wear rate of a joint", "k_w", _WEAR_RATE, "mm³/(N·m)", rating)
    steps.given("Bearing area of a joint", "A_j", chain.bearing_area, "mm²", chain_source(chain))
    steps.step(
        "Tension times sliding distance in all the joints, in one pulse",
        "W_j = d_p * (theta_j * (F_t + 2 * S_max) / 2"
        " + (R_0 / r + 1) * (0.25 * F_t + S_max * rad(180 - 2 * alpha_r))) / 1000",
        "N·m",
        derived("the joints' part of the work lost in a pulse, divided by the coefficient of friction"),
    )
    links = "X"
    if design.layout == "propulsor":
        links = "X_w"
        steps.inputs(s_w="travel")
        steps.step(
            "Links that share the wear",
            "X_w = max(s_w / p, 2 * R_0 * rad(alpha_r) / p + Delta_z)",
            "",
            derived("only the links within the travel wear, or those of one wave if that is longer"),
        )
        steps.assume("The life of the chain is for a carriage that always runs its whole travel.")
    life = steps.step(
        "Hours until the chain must be replaced",
        f"L_w = max(e_lim - e_w, 0) * {links} * p * A_j / (60 * k_w * W_j * n * n_1)",
        "h",
        derived("Archard's law: the worn volume is proportional to the load and the sliding distance"),
        id="chain_life",
    )
    steps.assume(
        "The life of the chain is an estimate for clean, well-oiled joints. A dry or dirty chain wears many times "
        "faster, so measure its elongation in service."
    )
    if design.service_interval is not None:
        steps.inputs(L_s="service_interval")
        steps.check("chain_life", "Life of the chain", "L_w >= L_s", "Lower the load or the speed.")
    elif 0 < life < _SHORT_LIFE:
        steps.warn(
            f"The chain must be replaced after about {float(f'{life:.2g}'):g} running hours. "
            "To check it against the life that you need, give service_interval."
        )
