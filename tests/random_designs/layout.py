from tests.random_designs import centrifugal_coupling, chordal_coupling, rope_coupling

KINDS = {
    "centrifugal-coupling": centrifugal_coupling,
    "chordal-coupling": chordal_coupling,
    "rope-coupling": rope_coupling,
}


def random_place(rng, spread):
    kind = rng.choice(list(KINDS))
    return {
        "design": {"kind": kind, **KINDS[kind].random_keys(rng)},
        "position": [round(rng.uniform(-spread, spread), 1) for _ in "xyz"],
        "rotation": [rng.choice((0, 0, 90, round(rng.uniform(-180, 180), 1))) for _ in "xyz"],
    }


def random_keys(rng):
    spread = rng.choice((100, 300, 1000))
    places = [random_place(rng, spread) for _ in range(rng.choice((1, 2, 2)))]
    if rng.random() < 0.3:
        places = [{"design": {"kind": "layout", "place": places}, "rotation": [rng.uniform(0, 90), 0, 0]}]
    return {"place": places, "clearance": rng.choice((0, 0, 2, 10))}
