"""What `geomgen fix` may change in a wave chain drive."""

from geomgen.core.fixing import Fixing, Free, Held, choice, count, free
from geomgen.core.limits import MAX_TEETH
from geomgen.mechanisms.wave_drives.common.fixing import GENERATOR_KEYS
from geomgen.standards.chain_keys import like_chains

FIXING = Fixing(
    {
        **GENERATOR_KEYS,
        "chain_pull": Held.DUTY,
        "chain_elongation": Held.LIMIT,
        "service_interval": Held.LIMIT,
        "running_allowance": Held.LIMIT,
        "chain": Free(lambda chain: like_chains(chain, strands=3)),
        **free(count(9, MAX_TEETH), "fixed_teeth driven_teeth idler_teeth"),
        "wave_links": count(1, 6),
        "take_up": choice("sprung"),
    },
    together=(
        "chain generator_roller_diameter center_distance",
        "fixed_teeth generator_roller_diameter center_distance",
        "wave_links driven_teeth",
    ),
    kept=("ratio", "travel_speed"),
    effort=6,
)
