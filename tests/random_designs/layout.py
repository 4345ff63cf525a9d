"""Starters and CAD files, anywhere and at any angle. Each kind's own range is tried by its own random designs."""

from tests.support import ROOT, starter_path

MEMBERS = (
    *({"design": str(starter_path(f"{kind}-coupling"))} for kind in ("rope", "chordal", "centrifugal")),
    {"design": str(starter_path("cycloidal"))},
    {"file": str(ROOT / "examples" / "guarded-pump" / "guard.step")},
)


def random_place(rng, spread):
    return {
        **rng.choices(MEMBERS, weights=(3, 3, 3, 1, 4))[0],
        "position": [round(rng.uniform(-spread, spread), 1) for _ in "xyz"],
        "rotation": [rng.choice((0, 0, 90, round(rng.uniform(-3600, 3600), 1))) for _ in "xyz"],
    }


def random_keys(rng):
    spread = rng.choice((150, 300, 1000, 20_000))
    places = [random_place(rng, spread) for _ in range(rng.choice((1, 2, 2, 3)))]
    for _ in range(rng.choice((0, 0, 0, 1, 1, 7, 9))):
        places = [{"design": {"kind": "layout", "place": places}, "rotation": [rng.uniform(0, 90), 0, 0]}]
    return {"place": places, "clearance": rng.choice((0, 0, 2, 10))}
