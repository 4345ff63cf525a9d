"""A quick slice of tests/advice.py, and the reading of advice that it rests on."""

from collections import Counter
from dataclasses import replace

import pytest

import geomgen
from geomgen.fixing.advice import Hint, hints_in, hints_in_refusal
from geomgen.fixing.changes import given_data
from tests.advice import MECHANISMS, check_faults, faults_of, refusal_faults, troubled
from tests.support import starter

KEYS = [
    "torque",
    "speed",
    "ropes",
    "rope",
    "rope_diameter",
    "pin_diameter",
    "sleeve_diameter",
    "hinged",
    "fixed_teeth",
]
# A wave drive takes many times as long to calculate as a coupling.
SEEDS = {"wave-chain": (2, 8), "wave-belt": (3,), "reciprocating-belt": (0, 1), "cam-corrector": (0, 1)}
SEEDS |= {"correcting-disc": (7, 9), "polygon-corrector": (0, 1, 7)}


@pytest.mark.parametrize(
    ("advice", "hints"),
    [
        ("Lower the load or the speed.", [Hint(("torque",), "down"), Hint(("speed",), "down")]),
        ("Use longer ropes, or fewer ropes.", [Hint(("ropes",), "down")]),
        ("Use a thinner rope.", [Hint(("rope_diameter",), "down")]),
        ("Use a larger pin_diameter and sleeve_diameter.", [Hint(("pin_diameter", "sleeve_diameter"), "up")]),
        (
            "Raise pin_diameter, or leave it out.",
            [Hint(("pin_diameter",), "up"), Hint(("pin_diameter",), "out")],
        ),
        ("Set speed to 90 or 1.2e+03 rpm.", [Hint(("speed",), "set", ("90", "1.2e+03"))]),
        ("Try hinged = true with ropes = 4.", [Hint(("hinged",), "set", ("true",), (("ropes", "4"),))]),
        ("Use 8 fixed_teeth.", [Hint(("fixed_teeth",), "set", ("8",))]),
        ("It also depends on rope and ropes.", [Hint(("rope",), "related"), Hint(("ropes",), "related")]),
        ("The rope is too short for its speed.", []),
    ],
)
def test_advice_is_read(advice, hints):
    assert list(hints_in(advice, KEYS)) == hints


def test_a_refusal_is_read():
    refusal = "pin_diameter = 2.5: too thin. Use at least 6 mm, or at most 12 fixed_teeth, or leave it out."
    assert hints_in_refusal(refusal, KEYS) == (
        Hint(("pin_diameter",), "at least", ("6",)),
        Hint(("fixed_teeth",), "at most", ("12",)),
        Hint(("pin_diameter",), "out"),
    )


@pytest.mark.parametrize("kind", MECHANISMS)
def test_the_advice_of_seeded_designs_works(kind):
    followed = Counter()
    assert [
        fault for seed in SEEDS.get(kind, range(5, 12)) for fault in faults_of(kind, seed, followed, 1)
    ] == []
    assert followed


@pytest.mark.parametrize(
    ("advice", "found"),
    [
        (None, ""),
        ("Use more output_pins.", "takes"),
        ("Set output_pins to 60.", "is refused"),
        ("It depends on ambient_temperature.", "has any effect"),
    ],
)
def test_more_output_pins_would_be_found_to_be_wrong_advice(advice, found):
    design = starter("cycloidal", output_pins=20, torque=300)
    sheet = geomgen.calculate(design)
    check = next(each for each in sheet.checks if each.id == "output_pin_fatigue" and not each.ok)
    sheet = replace(sheet, checks=(replace(check, advice=advice or check.advice),))
    faults = list(check_faults("cycloidal", given_data(design), sheet, Counter()))
    assert [found in fault for fault in faults] == [True] * bool(advice)


def test_advice_to_change_a_key_that_is_at_its_best_is_found_to_be_wrong():
    keys, sheet = troubled("cycloidal", 0)
    check = next(each for each in sheet.checks if each.id == "eccentric_key_pressure" and not each.ok)
    assert list(check_faults("cycloidal", keys, replace(sheet, checks=(check,)), Counter())) == []
    wrong = replace(sheet, checks=(replace(check, advice="Change pin_circle."),))
    assert len(list(check_faults("cycloidal", keys, wrong, Counter()))) == 1


@pytest.mark.parametrize(("least", "faults"), [(None, 0), (11, 1)])
def test_a_refusal_s_value_that_is_refused_too_is_found(least, faults):
    keys = given_data(starter("rope-coupling")) | {"sleeve_diameter": 10}
    with pytest.raises(geomgen.DesignError, match="at least") as refused:
        starter("rope-coupling", sleeve_diameter=10)
    wrong = geomgen.DesignError(f"sleeve_diameter = 10: too thin. Use at least {least} mm.")
    followed = Counter()
    assert (
        len(list(refusal_faults("rope-coupling", keys, wrong if least else refused.value, followed)))
        == faults
    )
    assert followed


@pytest.mark.parametrize(
    ("kind", "keys", "id"),
    [
        (
            "cycloidal",
            {"pin_circle": 850, "torque": 8000, "speed": 1480, "bearing_life": 200_000},
            "input_bearing_life",
        ),
        ("correcting-disc", {"pinion_teeth": 60, "module": 5, "speed": 700}, "tooth_contact_stress"),
    ],
)
def test_no_larger_size_is_advised_where_inertia_is_the_load(kind, keys, id):
    sheet = geomgen.calculate(starter(kind, **keys))
    check = next(each for each in sheet.checks if each.id == id and not each.ok)
    alone, given = replace(sheet, checks=(check,)), given_data(sheet.design)
    assert list(check_faults(kind, given, alone, Counter())) == []
    larger = replace(sheet, checks=(replace(check, advice=f"Raise {next(iter(keys))}."),))
    assert list(check_faults(kind, given, larger, Counter()))
