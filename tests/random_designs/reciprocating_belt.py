import math


def _spread(rng, least, most):
    return math.exp(rng.uniform(math.log(least), math.log(most)))


def random_keys(rng):
    pulley = round(_spread(rng, 26, 1000))
    radius = round(min(pulley * _spread(rng, 0.25, 5), 2000), 1)
    keys = {
        "pulley_diameter": pulley,
        "crank_radius": radius,
        "crank_offset": round(min(radius * _spread(rng, 1.01, 5), 5000), 1),
        "guide_spacing": round(min((radius + pulley) * _spread(rng, 1, 8), 10_000)),
    }
    options = {
        "belt_width": round(min(max(pulley * _spread(rng, 0.2, 1.6), 10), 1000)),
        "belt_thickness": round(min(max(pulley * _spread(rng, 0.005, 0.05), 0.1), 20), 1),
        "belt_allowable_stress": rng.choice((5, 25, 60)),
        "force": round(pulley**2 * _spread(rng, 0.001, 0.1), 1),
        "speed": rng.choice((2, 30, 120, 600)),
        "service_factor": 1.5,
        "belt_bending_modulus": round(_spread(rng, 20, 2000)),
        "take_up_force": round(max(pulley**2 * _spread(rng, 0.005, 0.1), 5)),
    }
    return keys | {name: value for name, value in options.items() if rng.random() < 0.2}
