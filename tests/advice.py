"""Follows the written advice of seeded failing and refused designs, as a user would.

    python -m tests.advice [KIND ...] [--seeds 100] [--first 0] [--repeats 6]

Advice is wrong if its check gets worse, if a value that it gives is refused, or if it names what is not there.
Advice to change a key is followed both ways, and is wrong if both make the check worse. A key that a check
is said to depend on must move it.
"""

import argparse
import math
import re
import sys
from collections import Counter

import geomgen
from geomgen.core.design import machine_of
from geomgen.core.keys import keys_of
from geomgen.fixing.advice import hints_in, hints_in_refusal
from geomgen.fixing.bearing import scope_of
from geomgen.fixing.changes import changed, given_data, value_at
from geomgen.fixing.levers import distance, values_beyond
from geomgen.fixing.parts import parts_advised, stronger_materials
from geomgen.fixing.trials import slots_of
from geomgen.mechanisms.registry import KINDS
from geomgen.standards.chain_keys import chain_of, like_chains
from tests.sturdiness import random_keys

MECHANISMS = [name for name, kind in KINDS.items() if kind.family]
LOADS = ("power", "belt_pull", "chain_pull", "force", "torque")
# Parts come in steps, so a check that is worse at the first of these may still be mended by the next.
FACTORS = (1.1, 1.25, 1.6)
WORSE = math.log(1.01)


def attempt(kind, keys):
    """Its sheet, or the error that refuses it."""
    try:
        return geomgen.calculate(KINDS[kind].design_class(**{k: v for k, v in keys.items() if k != "kind"}))
    except geomgen.DesignError as error:
        return error


def troubled(kind, seed):
    """The keys of a seeded design and what becomes of them. One that passes is given three times its load."""
    keys = random_keys(kind, seed)
    outcome = attempt(kind, keys)
    if isinstance(outcome, geomgen.Sheet):
        # A duty that is left to its defaults would move with each change, so it is written down.
        design, keys = outcome.design, given_data(outcome.design)
        loads = [name for name in LOADS if name in keys] or [
            name for name in LOADS if getattr(design, name, None)
        ]
        keys = {name: value for name, value in keys.items() if name not in LOADS}
        keys |= {loads[0]: getattr(design, loads[0]) * (3 if outcome.ok else 1), "speed": design.speed}
        outcome = attempt(kind, keys)
    return keys, outcome


def moved(slot, factor):
    """A standard value where the key has them."""
    if slot.name == "chain" and isinstance(slot.value, str):
        pitch, load = chain_of(slot.value).pitch, chain_of(slot.value).breaking_load
        heavier = [
            each for each in like_chains(slot.value) if chain_of(each).pitch >= (factor - 0.05) * pitch
        ]
        heavier = [each for each in heavier if chain_of(each).breaking_load > load]
        if factor > 1 and not chain_of(slot.value).long_link:
            return next(iter(heavier), None)
    if beyond := values_beyond(slot, factor > 1):
        return next(
            (each for each in beyond if distance(slot, each) >= abs(math.log(factor)) - 0.03), beyond[-1]
        )
    if isinstance(slot.value, float) and slot.value:
        return slot.value * factor
    return slot.value + (1 if factor > 1 else -1) if type(slot.value) is int else None


def steps_of(sheet, scope, hint):
    """The changes that a hint asks for: alternatives if it gives values, and else ever larger ones."""
    slots = slots_of(sheet.design, KINDS[sheet.design.kind].module("fixing").FIXING)
    given = sheet.design.model_fields_set
    names = [
        next((each for each in LOADS if each in given), name) if name in LOADS else name for name in hint.keys
    ]
    named = [slots[(*scope, name)] for name in names]
    if hint.way == "out":
        return [{slot.path: None for slot in named}]
    if hint.values:
        return [{named[0].path: value} | along(scope, hint) for value in advised(hint)]
    factors = [factor if hint.way == "up" else 1 / factor for factor in FACTORS]
    steps = [{slot.path: value for slot in named if (value := moved(slot, factor))} for factor in factors]
    if hint.keys == ("flexible_diameter", "rigid_diameter"):
        steps = [{slot.path: slot.value * factor for slot in named} for factor in factors]
    return [step for step in steps if step]


def along(scope, hint):
    return {(*scope, name): value for name, value in hint.along}


def advised(hint):
    if not hint.way.endswith("than"):
        return hint.values
    bound, sign = float(hint.values[0]), 1 if hint.way == "more than" else -1
    return [bound + sign * (1 if bound.is_integer() else 0.01 * abs(bound))]


def ways_to_follow(sheet, check):
    """Each as what it is, whether it gives values, and its changes: one list, or two if either way may be right."""
    scope, holder = scope_of(sheet.design, check)
    for hint in hints_in(check.advice, keys_of(type(holder))):
        ways = ("up", "down") if hint.way in ("any", "related") else (hint.way,)
        paths = [steps_of(sheet, scope, hint._replace(way=way)) for way in ways]
        if hint.keys == ("speed",) and "change power with it" in check.advice:
            power = sheet.design.power / sheet.design.speed
            paths = [
                [step | {("power",): power * float(step["speed",])} for step in steps] for steps in paths
            ]
        yield f"{' '.join(hint.keys)} {hint.way}", bool(hint.values), paths
    machine = machine_of(sheet.design)
    if "materials" in check.advice:
        parts = parts_advised(machine, check)
        if example := re.search(r"(?:such as|materials, try) (\w+)", check.advice):
            chosen = {part: [example[1]] for part in parts}
        else:
            chosen = {part: stronger_materials(machine, part, check) for part in parts}
        step = {("materials", part): ladder[-1] for part, ladder in chosen.items() if ladder}
        yield "materials", False, [[step] * bool(step)]
    if named := re.search(r"name ([A-Z\d][^,]*?) in bearings", check.advice):
        part = check.id.removesuffix("_speed")
        yield "bearings set", True, [[{("bearings", part): named[1]}]]


def worsening(before, after):
    """As the logarithm of a factor on the utilisation; or on the shortfall, where there is no utilisation."""
    if after.ok:
        return -math.inf
    if before.utilisation and after.utilisation:
        return math.log(after.utilisation / before.utilisation)
    return math.log(abs(after.value - after.limit) / abs(before.value - before.limit))


def check_faults(kind, keys, sheet, followed, repeats=math.inf):
    """`followed` counts what has been tried, and the same advice of the same check is tried `repeats` times."""
    known = {}

    def after(step):
        if (label := repr(step)) not in known:
            known[label] = attempt(kind, changed(keys, step))
        return known[label]

    for check in (check for check in sheet.checks if not check.ok):
        named = re.search(r"material for (\w+) in materials", check.advice)
        if named and not any(part.rstrip("_*") == named[1] for part in machine_of(sheet.design).made_parts()):
            yield f"{check.id}: names {named[1]}, which is no part"
        for what, has_values, paths in ways_to_follow(sheet, check):
            if not any(paths) or followed[check.id, what] >= repeats:
                continue
            followed[check.id, what] += 1
            if what.endswith(" related"):
                faults = [no_effect(check, [step for steps in paths for step in steps], after)]
            else:
                faults = [fault_along(check, steps, has_values, after) for steps in paths if steps]
            if all(faults):
                yield f"{check.id}: {what}: {', and '.join(faults)}"


def no_effect(check, steps, after):
    """A fault if the check is the same after each of these changes, though none is refused."""
    for step in steps:
        if isinstance(outcome := after(step), Exception):
            return None
        now = next((each for each in outcome.checks if each.id == check.id), None)
        if not now or (now.value, now.limit) != (check.value, check.limit):
            return None
    return "no change of it has any effect"


def fault_along(check, steps, has_values, after):
    """What is wrong with these changes, if anything. `after` gives the outcome of one."""
    worse = []
    for step in steps:
        if isinstance(outcome := after(step), Exception):
            if has_values:
                return f"{step} is refused: {outcome}"
            continue
        now = next((each for each in outcome.checks if each.id == check.id), None)
        if now and worsening(check, now) > WORSE:
            worse.append(
                f"{step} takes {check.value:.4g}/{check.limit:.4g} to {now.value:.4g}/{now.limit:.4g}"
            )
        elif not has_values and not (worse and now and worsening(check, now) >= 0):
            return None
    return next(iter(worse), None)


def refusal_faults(kind, keys, error, followed):
    names = keys_of(KINDS[kind].design_class)
    for refusal in error.faults:
        scope, known = (), names
        if stage := re.match(r"stages\.([^:]+): (.*)", refusal):
            scope, refusal, known = ("stages", stage[1]), stage[2], value_at(keys, ("stages", stage[1]))
        blamed = refusal.partition(" ")[0]
        for hint in hints_in_refusal(refusal, known):
            for value in [None] if hint.way == "out" else advised(hint):
                followed[blamed, f"{hint.keys[0]} {hint.way}"] += 1
                step = {(*scope, hint.keys[0]): value} | along(scope, hint)
                outcome = attempt(kind, changed(keys, step))
                start = f"stages.{scope[1]}: " if scope else ""
                again = [
                    text
                    for text in getattr(outcome, "faults", ())
                    if text.startswith((f"{start}{blamed} ", f"{start}{hint.keys[0]} "))
                ]
                if again:
                    yield f"refusal of {blamed}: {hint.keys[0]} {hint.way}: '{refusal}' leads to '{again[0]}'"


def faults_of(kind, seed, followed, repeats=math.inf):
    keys, outcome = troubled(kind, seed)
    if isinstance(outcome, Exception):
        return list(refusal_faults(kind, keys, outcome, followed))
    return list(check_faults(kind, keys, outcome, followed, repeats))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kinds", nargs="*", default=MECHANISMS)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--repeats", type=int, default=6, help="how often one check's advice is followed")
    options = parser.parse_args()
    count = 0
    for kind in options.kinds:
        followed = Counter()
        for seed in range(options.first, options.first + options.seeds):
            for fault in faults_of(kind, seed, followed, options.repeats):
                count += 1
                print(kind, seed, fault, flush=True)
        print(f"{kind}: {len(followed)} pieces of advice, followed {followed.total()} times", flush=True)
    sys.exit(bool(count))


if __name__ == "__main__":
    main()
