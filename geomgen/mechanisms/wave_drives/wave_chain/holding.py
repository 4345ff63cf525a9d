"""Whether the forces keep the chain on its teeth, and how far it may wear.

A seated roller passes a part of its tension on to the next link, and the slack strand must hold what is left at the
last one. If it cannot, the chain climbs. The rules judge it where it has climbed to the ends of the flanks, since
beyond them a tooth holds less and less.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from geomgen.core.calculation import Calculation, Formula
from geomgen.core.sheet import assumed, derived
from geomgen.core.units import GRAVITY
from geomgen.mechanisms.wave_drives.wave_chain.extremes import extremes
from geomgen.mechanisms.wave_drives.wave_chain.generator import Generator
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop
from geomgen.mechanisms.wave_drives.wave_chain.roots import last_true
from geomgen.mechanisms.wave_drives.wave_chain.tensioner import Travel
from geomgen.planar.sprocket import Sprocket, sprocket

_OUTLINE = derived("the tooth's outline")

_RIDE = 0.5  # of the way up its flank, that a worn chain's roller may ride
_FIT = Formula(
    "Elongation at which the pitch no longer fits the wave",
    "e_f = k_r * u_f / (2 * R_0 * rad(alpha_r) + Delta_z * p + R_0 * u_f / h_f1)",
    "",
    derived(
        "a worn wave is longer, and a worn chain lies on a larger circle; both push the roller beside the wave "
        "up its flank"
    ),
)
_RAISED = Formula(
    "Half of a wave's angle, once the chain has climbed",
    "alpha_h = acos(min((R_0 + h_t - r) / R, 1))",
    "°",
)
_SEATED = Formula(
    "Teeth of the fixed sprocket that hold the chain, at the worst angle",
    "m_1 = z_1 / 360 * (floor(W * n / 360) * (360 / n - 2 * alpha_h)"
    " + max(W - floor(W * n / 360) * 360 / n - 2 * alpha_h, 0))",
    "",
    derived("the wrap, minus the largest part of it that the waves cover"),
)
_LEFT = Formula(
    "Fraction of the pull that remains after those teeth",
    "kappa = (sin(gamma + atan(f_r)) / sin(gamma + atan(f_r) + 360 / z))**m_z",
    "",
    derived("the equilibrium of each roller; friction keeps one that has climbed from sliding back"),
)
_NEEDED = Formula(
    "Tension that the slack strand needs",
    "S_req = F_0 * kappa_max / max(1 - kappa_max, 0.01) + q * (g * R_0 / 1000 + (pi * n_1 * R_0 / 30000)**2)",
    "N",
    derived("with the weight of the chain under the sprocket, and its centrifugal force"),
)
_CAPTIVE = 0.7  # of the slack that lets the chain over the tips

_NEW_CHAIN = 0.0015
_SHORTER_WAVE = (
    "Even a new chain may not fit so long a wave or so large a sprocket. Use fewer wave_links, a smaller "
    "generator_roller_diameter, or fewer teeth on the larger sprocket."
)


def fitting_wear(generator: Generator, wheel: Sprocket) -> float:
    """The elongation at which the pitch no longer fits the wave, or the other sprocket."""
    return min(_FIT(**_wave_symbols(generator)), _RIDE * 2 * wheel.flank_end.height / wheel.pitch_diameter)


def slack_fraction(generator: Generator, wrap: float, friction: float) -> float:
    """The fraction of the pull that the fixed sprocket leaves for the slack strand, with a wrap in degrees."""
    symbols, wave = _wave_symbols(generator), generator.wave
    seated = _SEATED(W=wrap, alpha_h=_RAISED(**symbols), **symbols)
    return _LEFT(**_tooth_symbols(sprocket(wave.chain, wave.teeth), friction), m_z=seated)


def _wave_symbols(generator: Generator) -> dict[str, float]:
    wave, belt = generator.wave, generator.belt
    fixed = sprocket(wave.chain, wave.teeth)
    return {
        "R_0": belt.fixed_radius,
        "R": belt.carrier_radius,
        "r": belt.roller_radius,
        "alpha_r": belt.half_angle,
        "p": wave.chain.pitch,
        "n": generator.rollers,
        "z_1": wave.teeth,
        "Delta_z": wave.links,
        "u_f": fixed.flank_end.offset,
        "h_f1": fixed.flank_end.height,
        "h_t": fixed.jump_height,
        "k_r": _RIDE,
    }


def _tooth_symbols(wheel: Sprocket, friction: float) -> dict[str, float]:
    return {"z": wheel.teeth, "gamma": wheel.flank_end.angle, "f_r": friction * wheel.chain.rolling}


@dataclass(frozen=True)
class Holding:
    """How one machine holds its chain, at any elongation. Forces are in N, and lengths in mm."""

    travel: Travel
    wheel: Sprocket  # the driven sprocket, or an idler
    pull: float  # the peak, without the slack strand's tension
    friction: float
    speed: float

    @cached_property
    def fixed(self) -> Sprocket:
        return sprocket(self.wheel.chain, self.travel.layout.generator.wave.teeth)

    @property
    def sags(self) -> bool:
        return isinstance(self.travel.layout, Loop) and not self.travel.layout.jockey

    def wrap(self, elongation: float) -> float:
        """The minimum wrap on the fixed sprocket, in degrees.

        A jockey adds to it, and a strand that sags leaves early.
        """
        layout = self.travel.layout
        wrap = math.tau - 2 * layout.tangent
        if isinstance(layout, Loop) and (path := layout.jockey):
            wrap += path.room.bends(path.depth - self.travel.pressed(elongation)[1])[0]
        elif isinstance(layout, Loop):
            slack = self.slack(elongation)
            wrap -= math.sqrt(6 * slack / (layout.span.length + slack))
        return math.degrees(max(wrap, 0.0))

    def slack(self, elongation: float) -> float:
        """The maximum slack in a strand that sags, with the stretch of the half of the chain that is pulled."""
        stretch = elongation + self.pull / (2 * self.wheel.chain.stiffness)
        return extremes(self.travel.layout).most_slack + stretch * self.travel.length

    @cached_property
    def jumping_slack(self) -> float:
        """The slack at which the chain can jump.

        It lifts all the seated rollers of a sprocket over its tips, or lets one spare link run through them.
        """
        found = extremes(self.travel.layout)
        meshes = (self.fixed, found.fixed_mesh), (self.wheel, found.wheel_mesh)
        return min(
            self.wheel.chain.pitch,
            *(each.jump_height * math.tau * count / each.teeth for each, count in meshes),
        )

    def needed_tension(self, elongation: float) -> float:
        """The minimum tension in the slack strand that holds the chain on both sprockets."""
        generator = self.travel.layout.generator
        left = slack_fraction(generator, self.wrap(elongation), self.friction)
        if isinstance(self.travel.layout, Loop):
            left = max(left, _LEFT(**_tooth_symbols(self.wheel, self.friction), m_z=self._wheel_teeth))
        sizes = {"q": self.wheel.chain.mass, "R_0": generator.belt.fixed_radius, "g": GRAVITY}
        return _NEEDED(F_0=self.pull, kappa_max=left, n_1=self.speed, **sizes)

    def holds(self, elongation: float, tension: float) -> bool:
        captive = self.sags and self.slack(elongation) <= _CAPTIVE * self.jumping_slack
        return captive or tension >= self.needed_tension(elongation)

    def wear_limit(self, tension: Callable[[float], float]) -> float:
        """`tension` is the least in the slack strand at an elongation."""
        most = min(fitting_wear(self.travel.layout.generator, self.wheel), self.travel.covered_wear)
        return last_true(lambda wear: self.holds(wear, tension(wear)), 0.0, most, 12)

    @property
    def _wheel_teeth(self) -> int:
        """The rollers at both ends of a wrap count as half, since the chain bends less there."""
        return max(extremes(self.travel.layout).wheel_mesh - 1, 0)

    def write(
        self, sheet: Calculation, loads: Calculation, tension: Callable[[float], float], advice: str
    ) -> Calculation:
        """Returns the steps of the wear, from which the chain's life follows."""
        for write in (self._write_jump, self._write_wear):
            steps = loads.scope()
            write(steps, tension, advice)
            sheet.include(steps)
        return steps

    def _write_jump(self, steps: Calculation, tension: Callable[[float], float], advice: str) -> None:
        wear, chain, title = steps["e_c"], self.wheel.chain, "The chain stays on its teeth"
        steps.section(
            "Holding the chain on its teeth",
            "Each seated roller passes a part of its tension on to the next link, and the slack strand must "
            "hold what is left. The check assumes that the chain has already climbed to the top of the flanks.",
        )
        rolling = derived("the friction on its bush, at its rim")
        steps.given("Friction of a roller on a tooth", "f_r", self.friction * chain.rolling, "", rolling)
        steps.given("Rise of a roller that passes over a tip", "h_t", self.fixed.jump_height, "mm", _OUTLINE)
        wrap = derived("between the strands, with the jockey or the sag, at this wear")
        steps.given("Minimum wrap on the fixed sprocket", "W", self.wrap(wear), "°", wrap)
        steps.apply(_RAISED)
        left = _write_left(steps, "fixed", self.fixed, steps.apply(_SEATED))
        if isinstance(self.travel.layout, Loop):
            seated = derived("the minimum number in mesh; each of the two end teeth counts as a half")
            count = steps.given(
                "Teeth of the driven sprocket that hold the chain", "m_2", self._wheel_teeth, "", seated
            )
            left = max(left, _write_left(steps, "driven", self.wheel, count))
        steps.given(
            "Remaining fraction of the pull on the worse sprocket",
            "kappa_max",
            left,
            "",
            derived("the larger fraction"),
        )
        steps.apply(_NEEDED)
        source = derived(
            "its weight and its sag"
            if self.sags
            else "the force of the take-up, minus its friction and inertia"
        )
        steps.given(
            "Minimum tension in the slack strand", "S", tension(wear), "N", source, id="slack_tension"
        )
        if not self.sags:
            steps.check("chain_jump", title, "S >= S_req", advice)
            return
        stretched = derived("at this wear, and stretched by the pull")
        steps.given("Maximum slack", "s_e", self.slack(wear), "mm", stretched)
        lifting = derived(
            "the slack that lifts all the seated rollers of a sprocket, or the length of one spare link"
        )
        steps.given("Slack that lets the chain over the tips", "s_j", self.jumping_slack, "mm", lifting)
        steps.given(
            "Allowable fraction of that slack",
            "k_c",
            _CAPTIVE,
            "",
            assumed("chosen by comparison with the simulation"),
        )
        steps.step(
            "Utilisation against jumping",
            "u_j = min(S_req / S, s_e / (k_c * s_j))",
            "",
            derived(
                "either the weight of the strand holds the chain, or the chain runs out of slack as it climbs"
            ),
        )
        steps.check("chain_jump", title, "u_j <= 1", advice)

    def _write_wear(self, steps: Calculation, tension: Callable[[float], float], advice: str) -> None:
        steps.section("Wear of the chain")
        end, limit = self.fixed.flank_end, self.wear_limit(tension)
        steps.given(
            "Shift of a roller along the chain, to the end of its flank", "u_f", end.offset, "mm", _OUTLINE
        )
        steps.given("Rise of a roller to the end of its flank", "h_f1", end.height, "mm", _OUTLINE)
        steps.given(
            "Allowable fraction of that shift",
            "k_r",
            _RIDE,
            "",
            assumed("the roller then lands well below the tip"),
        )
        steps.apply(_FIT)
        steps.solved(
            "Elongation at which the chain must be replaced",
            "e_lim",
            limit,
            "",
            equation="e_lim <= e_f",
            method="the largest elongation at which the pitch fits both sprockets, a take-up has stroke left, and "
            "the chain stays on its teeth",
            id="wear_limit",
        )
        steps.given(
            "Elongation that a new chain may have", "e_0", _NEW_CHAIN, "", assumed("the usual tolerance")
        )
        steps.step("Elongation to allow for", "e_w = max(e_c, e_0)", "")
        remedy = "Replace the chain: lower chain_elongation." if limit >= _NEW_CHAIN else advice
        # A take-up's stroke is planned for the wear that fits, so a short one has the same cause.
        if limit < _NEW_CHAIN and fitting_wear(self.travel.layout.generator, self.wheel) < 1.2 * _NEW_CHAIN:
            remedy = _SHORTER_WAVE
        title = "Wear of the chain" if steps["e_c"] > _NEW_CHAIN else "Elongation of a new chain"
        steps.check("wear_limit", title, "e_w <= e_lim", remedy)


def _write_left(steps: Calculation, name: str, wheel: Sprocket, seated: float) -> float:
    inner = steps.scope()
    inner.take(f"Teeth of the {name} sprocket", "z", steps["z_1" if name == "fixed" else "z_2"], "")
    inner.take("Teeth that hold the chain", "m_z", seated, "")
    inner.given("Pressure angle at the end of a flank", "gamma", wheel.flank_end.angle, "°", _OUTLINE)
    left = inner.apply(_LEFT)
    steps.include(inner)
    return left
