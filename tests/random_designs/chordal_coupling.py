from tests.random_designs.rope_coupling import rope_set_keys


def random_keys(rng):
    keys, circle = rope_set_keys(rng, ("driving", "driven"))
    if rng.random() < 0.5:
        share = rng.uniform(0.3, 0.6) if rng.random() < 0.7 else rng.uniform(0.02, 0.94)
        keys["span_angle"] = round(max(share * 360 / keys["ropes"], 0.5), 1)
    return keys | {"pin_circle": circle}
