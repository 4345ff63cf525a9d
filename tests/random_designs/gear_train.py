"""Random gear trains: stages in a row, some of them closed into differentials."""

import random

MEMBERS = {
    "strain-wave": ["generator", "flexspline", "circular"],
    "planetary": ["sun", "ring", "carrier"],
    "compound": ["first", "second", "carrier"],
}


def random_stage(rng: random.Random) -> dict:
    kind = rng.choice(list(MEMBERS))
    if kind == "strain-wave":
        teeth, waves = rng.randint(60, 600), rng.choice([2, 2, 3])
        keys = {
            "flexspline_teeth": teeth,
            "circular_teeth": teeth + waves * rng.randint(1, 2),
            "waves": waves,
        }
        return {"type": kind, **keys}
    if kind == "planetary":
        sun, planet = rng.randint(12, 60), rng.randint(12, 60)
        keys = {"sun_teeth": sun, "planet_teeth": planet, "ring_teeth": sun + 2 * planet}
        return {"type": kind, **keys}
    keys = {}
    for wheel in ("first", "second"):
        internal = rng.random() < 0.5
        keys[f"{wheel}_internal"] = internal
        keys[f"{wheel}_planet_teeth"] = rng.randint(12, 50)
        keys[f"{wheel}_teeth"] = rng.randint(60, 150) if internal else rng.randint(12, 80)
    return {"type": kind, **keys}


def random_train(rng: random.Random, most_stages: int = 6) -> dict:
    """One with a single input, whose stages can all be assembled."""
    stages, fixed, joined, turning = {}, [], [], []
    for name in (f"s{number}" for number in range(rng.randint(1, most_stages))):
        stages[name] = random_stage(rng)
        members = MEMBERS[stages[name]["type"]]
        inlet, outlet, third = (f"{name}.{member}" for member in rng.sample(members, 3))
        if turning:
            joined.append([turning[-1], inlet])
        else:
            turning.append(inlet)
        if len(turning) > 1 and rng.random() < 0.4:
            joined.append([rng.choice(turning[:-1]), third])
        else:
            fixed.append(third)
        turning.append(outlet)
    duty = {"speed": rng.choice([10, 960, 2900.5]), "torque": round(10 ** rng.uniform(0, 4), 1)}
    return {
        "input": turning[0],
        "output": turning[-1],
        "fixed": fixed,
        "joined": joined,
        "stages": stages,
        **duty,
    }


def random_options(rng: random.Random, stage: dict) -> dict:
    """Keys that may spoil a stage."""
    teeth = rng.choice([name for name in stage if name.endswith("teeth")])
    options = {teeth: rng.choice([stage[teeth] + 1, stage[teeth] - 2, rng.randint(3, 1000)])}
    if stage["type"] == "strain-wave":
        options["waves"] = rng.randint(1, 4)
    else:
        options |= {"planets": rng.randint(1, rng.choice([4, 50])), "profile_shift": True}
    if stage["type"] == "compound":
        options["module_ratio"] = round(rng.uniform(0.5, 2), 2)
    return {name: value for name, value in options.items() if rng.random() < 0.3}


def random_keys(rng: random.Random) -> dict:
    keys = random_train(rng, rng.choice([3, 6, 6, 29]))
    stages = keys["stages"]
    for stage in stages.values():
        if rng.random() < 0.3:
            stage |= random_options(rng, stage)
    if rng.random() < 0.2:
        stages["twin"] = stages["s0"]
        keys["joined"] += [[f"s0.{member}", f"twin.{member}"] for member in MEMBERS[stages["s0"]["type"]]]
    if rng.random() < 0.25:
        keys["driven"] = {keys["fixed"].pop(): round(rng.uniform(-500, 500), 1)}
    if rng.random() < 0.2:
        keys["power"] = round(keys.pop("torque") / 100, 3)
    return keys
