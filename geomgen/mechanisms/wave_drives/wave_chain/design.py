"""The keys of the wave chain drive."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from geomgen.core.design import sized
from geomgen.core.errors import fault
from geomgen.core.keys import key
from geomgen.core.limits import MAX_TEETH
from geomgen.mechanisms.wave_drives.common.keys import WaveDriveDesign, load_inertia_key
from geomgen.mechanisms.wave_drives.wave_chain.generator_sizes import cheek_thickness
from geomgen.standards.chain_keys import ChainKey, chain_key, chain_of, stated_strands, strands_available

LEAST_WHEEL_TEETH = 9


class WaveChain(WaveDriveDesign):
    """A pulsing reducer: rollers sweep waves of a triple-strand chain round a sprocket that never turns."""

    kind: ClassVar[str] = "wave-chain"

    chain_pull: float | None = key(
        "Pull in the tight strand. You may give it instead of torque", "N", default=None
    )

    layout: Literal["drive", "propulsor"] = key(
        "A closed chain to a driven sprocket, or a carriage that climbs an anchored chain", default="drive"
    )
    chain: ChainKey = chain_key("The triple-strand chain")
    fixed_teeth: int = key("Teeth on the fixed sprocket", at_least=12, at_most=MAX_TEETH)
    driven_teeth: int | None = key(
        "Teeth on the driven sprocket. A drive needs this key, and a propulsor ignores it",
        default=None,
        at_least=LEAST_WHEEL_TEETH,
        at_most=MAX_TEETH,
    )
    generator_roller_diameter: float = key("Diameter of a generator roller", "mm")
    generator_rollers: int = key("Number of generator rollers", default=2, at_most=4)
    wave_links: int = key("Spare links in each wave", default=1, at_most=12)
    center_distance: float = key(
        "Distance from the generator's axis to the driven sprocket's, or to the line of a propulsor's idlers",
        "mm",
        derive=sized(lambda machine: machine.default_distance()),
        default_text="the shortest that leaves enough room and fits an even number of links",
    )
    running_allowance: float = key(
        "Amount by which the carrier radius is smaller than the maximum at which the chain is never stretched",
        "mm",
        default=0.02,
        at_least=0,
        at_most=0.2,
    )
    idler_teeth: int | None = key(
        "Teeth on each idler of a propulsor",
        derive=lambda design: 17 if design.layout == "propulsor" else None,
        default_text="17",
        at_least=LEAST_WHEEL_TEETH,
        at_most=MAX_TEETH,
    )
    travel: float | None = key(
        "Travel of a propulsor's carriage",
        "mm",
        derive=sized(lambda machine: machine.default_travel()),
        default_text="about four turns of the input",
    )
    take_up: Literal["sprung", "none"] = key(
        "Whether the slack strand is tensioned by a spring, or only by its own weight", default="sprung"
    )
    load_inertia: float = load_inertia_key()
    friction: float = key(
        "Coefficient of friction in the chain's joints, on the teeth and in the bushes",
        default=0.08,
        at_least=0,
        at_most=0.3,
    )
    chain_elongation: float = key(
        "Wear of the chain: the fraction by which its pitch has grown", default=0.0, at_least=0, at_most=0.05
    )
    service_interval: float | None = key(
        "Running time that the chain must last before it is replaced", "h", default=None, at_most=1e6
    )

    def _faults(self) -> Iterator[str]:
        named = self.chain if isinstance(self.chain, str) else "your dimensions"
        why = "the outer two run on the fixed sprocket and the middle one on the generator"
        if strands_available(self.chain) < 3:
            yield fault(
                "chain", named, f"not made with three strands; {why}", 'Use a short-pitch chain such as "16B"'
            )
        elif stated_strands(self.chain) not in (None, 3):
            yield fault(
                "chain", named, f"a wave drive needs three strands; {why}", "Ask for three, or leave them out"
            )
        elif cheek_thickness(chain := chain_of(self.chain, 3)) < 0.08 * chain.pitch:
            problem = (
                "its strands are too close for the generator's cheeks to fit between the fixed sprockets"
            )
            yield fault(
                "chain",
                named,
                problem,
                f"Use a transverse_pitch of {chain.inner_width + 0.4 * chain.pitch:.4g} mm or more",
            )
        if self.layout == "drive" and self.driven_teeth is None:
            yield 'driven_teeth is missing. Give the teeth on the driven sprocket, or set layout = "propulsor".'
        if self.layout == "drive":
            yield from self._propulsor_only("idler_teeth", "travel")
