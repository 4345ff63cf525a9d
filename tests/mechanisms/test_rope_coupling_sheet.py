import cmath
import math
import random
from functools import cache

import numpy as np
import pytest
from scipy.integrate import dblquad, solve_ivp
from scipy.optimize import brentq

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.sheet import working_of
from geomgen.mechanisms.couplings.common.straight_ropes.equilibrium import solve
from tests.random_designs.rope_coupling import random_keys
from tests.support import PAPER_COUPLING, PLAIN_PUMP, failed, starter

# With equal ropes. test_rope_clamps.py has the scatter of their length.
PAPER = geomgen.RopeCoupling(**PAPER_COUPLING, rope_length_tolerance=0)
PUMP = geomgen.RopeCoupling(**PLAIN_PUMP, rope_length_tolerance=0)
FAN = starter("chordal-coupling").replace(rope_length_tolerance=0)


def symbols(design):
    working = working_of(geomgen.calculate(design))
    return {
        step.symbol: step.value
        for steps in (working.inputs, *(s.steps for s in working.sections))
        for step in steps
    }


sheet_of = cache(geomgen.calculate)


def hinged_statics(design, phase, twist, drawn_tension=0.0):
    """Torque, tensions and radial force of straight ropes from the pins' coordinates, with no linearisation."""
    sheet = sheet_of(design)
    rate = 1e5 * 0.369 * design.rope_diameter**2 / sheet["rope_length"]
    inner = np.radians(phase + 360 / design.ropes * np.arange(design.ropes))
    outer = inner + math.radians(design.mounting_angle + twist)
    start = design.inner_pin_circle / 2 * np.array([np.cos(inner), np.sin(inner)])
    end = design.outer_pin_circle / 2 * np.array([np.cos(outer), np.sin(outer)])
    span = end + np.array([[design.radial_misalignment], [0]]) - start
    length = np.hypot(*span)
    tension = np.maximum(rate * (length - sheet["rope_length"]) + drawn_tension, 0)
    force = tension * span / length
    return (end[0] * force[1] - end[1] * force[0]).sum() / 1000, tension, np.hypot(*force.sum(axis=1))


@pytest.mark.parametrize("offset", [0.03, 0.2, 1.0])
def test_equilibrium_agrees_with_plain_statics(offset):
    design = PUMP.replace(radial_misalignment=offset, hinged=True)
    states = []
    for phase in np.arange(0, 60, 2.0):
        twist = brentq(lambda twist, phase=phase: hinged_statics(design, phase, twist)[0] - 580, -5, 5)
        states.append(hinged_statics(design, phase, twist))
    sheet = geomgen.calculate(design)
    assert sheet["peak_rope_tension"] == pytest.approx(max(state[1].max() for state in states), rel=0.003)
    assert sheet["radial_force"] == pytest.approx(max(state[2] for state in states), rel=0.003)


def test_the_ropes_stiffness_is_the_slope_of_torque_against_twist():
    slope = hinged_statics(PUMP, 0, 1e-4)[0] / math.radians(1e-4)
    assert geomgen.calculate(PUMP)["rope_torsional_stiffness"] == pytest.approx(slope, rel=1e-4)
    assert geomgen.calculate(PUMP.replace(spacer="disc"))["rope_torsional_stiffness"] == pytest.approx(
        slope / 2, rel=1e-4
    )


def test_rigid_clamps_add_stretch_to_a_rope_that_lies_across_the_offset():
    coupling = machine_of(PAPER.replace(radial_misalignment=1)).coupling
    rigid, hinged = (solve(coupling, 1, coupling.torque, hinged=hinged) for hinged in (False, True))
    assert (rigid.twist < hinged.twist).all()
    assert (rigid.stretch - hinged.stretch).max() > 0.02


def test_opposed_ropes_cannot_twist_out_of_the_way():
    one_way, both = (
        symbols(PUMP.replace(radial_misalignment=1, reversible=both))["F_max"] for both in (False, True)
    )
    assert both > 2 * one_way


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"hinged": True},
        {"reversible": True},
        {"spacer": "disc"},
        {"spacer": "shaft"},
        {"seat_depth": 6},
        {"seat_depth": 9, "speed": 3500},
        {"sleeve_diameter": 16, "pin_diameter": 12, "speed": 4000},
    ],
)
def test_the_design_bears_the_misalignment_that_it_reports_and_little_more(options):
    design = PUMP.replace(**options, clamp_spring=True)
    borne = geomgen.calculate(design)["allowable_misalignment"]
    assert geomgen.calculate(design.replace(radial_misalignment=borne)).ok
    assert not geomgen.calculate(design.replace(radial_misalignment=1.1 * borne + 0.002)).ok


def test_an_offset_that_a_hinge_passes_is_allowable():
    design = FAN.replace(hinged=True, torque=30, speed=2000, materials={"bush": "PA6"})
    assert geomgen.calculate(design)["allowable_misalignment"] < 2.1
    sheet = geomgen.calculate(design.replace(radial_misalignment=2.1))
    assert sheet.ok
    assert sheet["allowable_misalignment"] == pytest.approx(2.1)


def test_the_pins_segment_by_integration():
    found = symbols(PUMP.replace(clamp="slot"))
    radius = found["d_p"] / 2

    def integral(power):
        def width(y):
            return math.sqrt(max(radius**2 - y**2, 0))

        return 2 * dblquad(lambda x, y: y**power, found["d_h"] / 2, radius, 0, width)[0]

    area, centroid = integral(0), integral(1) / integral(0)
    expected = [area, centroid, integral(2) - area * centroid**2]
    assert [found["A_s"], found["y_s"], found["I_s"]] == pytest.approx(expected, rel=1e-6)


def test_release_time_by_integration():
    found = symbols(FAN.replace(release_torque=480))

    def clear(_, state):
        return state[0] - found["s_d"] - found["s_0"]

    def rates(_, state):
        return [state[1], 1000 * (found["Q_s"] - found["F_g"] - found["c"] * state[0]) / found["m"]]

    clear.terminal = True
    moment = solve_ivp(rates, (0, 0.1), [0, 0], events=clear, rtol=1e-9, atol=1e-9).t_events[0][0]
    assert found["t_r"] == pytest.approx(1000 * moment, rel=1e-5)


def test_critical_speed_from_the_angles_of_the_chords():
    found = symbols(FAN.replace(release_torque=480))
    leaves = 2 * math.degrees(math.asin((found["L"] + 30 + 2) / 220))
    meets = 120 - 2 * math.degrees(math.asin(30 / 220))
    assert found["n_cr"] == pytest.approx((meets - leaves) / 360 / (found["t_r"] / 60_000))


def test_sleeves_that_pass_each_other_have_no_critical_speed():
    assert "critical_speed" not in geomgen.calculate(PUMP.replace(release_torque=900))
    assert geomgen.calculate(PAPER.replace(release_torque=470))["critical_speed"] < 0


def test_ropes_with_short_lever_arms_settle_under_a_large_offset():
    keys = {
        "inner_pin_circle": 586,
        "outer_pin_circle": 721,
        "ropes": 2,
        "mounting_angle": 5,
        "rope_diameter": 28,
    }
    design = geomgen.RopeCoupling(
        **keys, sleeve_diameter=107, torque=13_000, radial_misalignment=7.325, hinged=True
    )
    load = solve(machine_of(design).coupling, design.radial_misalignment, design.torque)
    phase = load.phases[load.tension.max(axis=(1, 2)).argmax()]
    drawn = geomgen.calculate(design)["rope_tension"]
    twist = brentq(lambda twist: hinged_statics(design, phase, twist, drawn)[0] - design.torque, -20, 20)
    assert load.peak == pytest.approx(hinged_statics(design, phase, twist, drawn)[1].max(), rel=1e-6)


def test_a_clamp_loads_its_seat_with_its_own_centrifugal_force():
    slow = PUMP.replace(hinged=True, seat_depth=16, speed=100)
    fast = slow.replace(speed=4000)
    assert geomgen.calculate(slow).ok
    assert failed(geomgen.calculate(fast)) == {"bush_pressure", "seat_pressure"}
    # A steel cylinder of ⌀32 × 25 mm, on a radius of 135 mm.
    own = 7850 * math.pi * 0.016**2 * 0.025 * (4000 * math.tau / 60) ** 2 * 0.135
    inner, outer = 80, cmath.rect(135, math.radians(37))
    pull = geomgen.calculate(fast)["rope_tension"] * (outer - inner) / abs(outer - inner)
    worst = max(abs(own * 80 / 135 + pull), abs(own * outer / 135 - pull), own)
    assert symbols(fast)["F_c"] == pytest.approx(own)
    assert symbols(fast)["F_s"] == pytest.approx(worst, rel=0.1)
    assert geomgen.calculate(PUMP.replace(hinged=True, speed=4000)).ok


def test_a_steady_centrifugal_force_hardly_tires_a_sleeve():
    slow, fast = (geomgen.calculate(PUMP.replace(speed=speed)) for speed in (100, 4000))
    assert fast["sleeve_stress"] > 3 * slow["sleeve_stress"]
    assert 0.5 * slow["sleeve_fatigue"] < fast["sleeve_fatigue"] < slow["sleeve_fatigue"]


def test_a_very_deep_seat_bears_no_more():
    deep, deeper = (geomgen.calculate(PUMP.replace(seat_depth=depth)) for depth in (128, 500))
    assert deeper["seat_pressure"] == deep["seat_pressure"]


def test_a_releasing_couplings_seats_must_bear_the_release():
    shallow = PUMP.replace(torque=200, seat_depth=4, speed=740)
    assert geomgen.calculate(shallow).ok
    assert failed(geomgen.calculate(shallow.replace(release_torque=900))) == {"seat_pressure"}


def test_the_default_clamping_force_suits_the_softer_pin_of_a_releasing_clamp():
    sheet = geomgen.calculate(PUMP.replace(clamp="slot", release_torque=700, pin_diameter=12))
    pin = next(check for check in sheet.checks if check.id == "pin_stress")
    assert pin.value == pytest.approx(pin.limit, rel=0.002)


def test_the_outside_diameter_takes_in_long_tails():
    design = FAN.replace(tail_length=60)
    sheet = geomgen.calculate(design)
    tip = math.hypot(sheet["lever_arm"], sheet["rope_length"] / 2 + design.sleeve_diameter / 2 + 60)
    assert sheet["outside_diameter"] == math.ceil(2 * tip) > geomgen.calculate(FAN)["outside_diameter"]


def test_a_spacer_disc_has_a_wall_outside_its_nuts():
    found = symbols(PUMP.replace(spacer="disc", sleeve_diameter=22, pin_diameter=16))
    assert (found["D_a"] - found["D_o"] - found["d_n"]) / 2 >= 2


FAILURES = [
    ("wrench_room", PAPER, {"ropes": 10, "pin_diameter": 12, "mounting_angle": 18}),
    ("neighbour_gap", PAPER, {"ropes": 15}),
    ("rotation_gap", PAPER, {"outer_pin_circle": 130}),
    ("sleeve_gap", PAPER, {"mounting_angle": 33}),
    ("rope_gap", PAPER, {"mounting_angle": 44}),
    ("tail_gap", PAPER, {"tail_length": 20}),
    ("rope_to_rope_gap", PUMP, {"mounting_angle": 110}),
    ("clamping_force", PUMP, {"clamping_force": 4000}),
    ("pull_out", PUMP, {"radial_misalignment": 0.15}),
    ("pull_out", PUMP, {"service_factor": 2.5}),
    ("rope_safety", PUMP, {"torque": 2500}),
    ("rope_shear", PUMP, {"clamping_force": 12_000}),
    ("pin_stress", PUMP, {"pin_diameter": 10, "clamp": "slot", "clamping_force": 3500}),
    ("seat_pressure", PUMP, {"seat_depth": 3}),
    ("sleeve_stress", PUMP, {"sleeve_diameter": 14, "pin_diameter": 12, "torque": 2000}),
    ("sleeve_fatigue", PUMP, {"sleeve_diameter": 14, "pin_diameter": 12, "torque": 1000}),
    ("clamp_face_pressure", PUMP, {"materials": {"inner_half": "PA6"}, "sleeve_diameter": 20}),
    ("sleeve_pressure", PUMP, {"materials": {"sleeve": "POM"}}),
    ("bush_pressure", PUMP, {"hinged": True, "seat_depth": 8}),
    ("bush_pv", PUMP, {"hinged": True, "radial_misalignment": 1.5, "materials": {"bush": "PLA"}}),
    ("spring_cap_stress", PUMP, {"release_torque": 900, "materials": {"spring_cap": "POM"}}),
    ("latch_contact_stress", PUMP, {"release_torque": 900, "materials": {"guide": "S355"}}),
    ("latch_pin_contact_stress", PUMP, {"release_torque": 900, "materials": {"releasing_pin": "304"}}),
    ("rim_speed", PUMP, {"speed": 3800, "materials": {"outer_half": "PLA"}}),
    ("inner_key_pressure", PUMP, {"inner_bore": 25, "inner_hub_length": 40}),
    ("outer_key_pressure", PUMP, {"outer_hub_length": 42, "torque": 900}),
    ("inner_hub_stress", PAPER, {"inner_bore": 63, "inner_hub_length": 36, "torque": 1500}),
    ("rim_speed", PUMP, {"speed": 6000}),
    ("axial_gap", PUMP, {"spacer": "shaft", "radial_misalignment": 5}),
    ("spacer_wall", PAPER, {"spacer": "disc", "ropes": 12, "pin_diameter": 12, "mounting_angle": 15}),
    ("spacer_stress", PUMP, {"spacer": "shaft", "materials": {"spacer": "PLA"}, "torque": 900}),
    ("release_order", PUMP, {"release_torque": 1500}),
    ("spring_stress", PUMP, {"release_torque": 9000}),
    ("spring_gap", PAPER, {"release_torque": 700, "ropes": 12, "pin_diameter": 12, "sleeve_diameter": 25}),
    ("latch_contact_stress", PUMP, {"release_torque": 1270}),
    ("release_gap", PUMP, {"release_torque": 900, "clamp_travel": 15}),
    ("retraction", PUMP, {"release_torque": 900, "speed": 4000}),
    ("critical_speed", FAN, {"release_torque": 480, "speed": 2200}),
]


@pytest.mark.parametrize(("check", "design", "changes"), FAILURES, ids=[case[0] for case in FAILURES])
def test_each_check_can_fail(check, design, changes):
    assert geomgen.calculate(design).ok
    assert check in failed(geomgen.calculate(design.replace(**changes)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inner_pin_circle": 145}, "inner_pin_circle = 145: not inside outer_pin_circle. Use less than 145"),
        ({"inner_bore": 80}, "inner_bore = 80: too large for the hub.*at most 6. mm"),
        ({"inner_pin_circle": 30}, "inner_pin_circle = 30: no room for a hub"),
        ({"ropes": 201}, "ropes = 201: past the limit. Use at most 200"),
        ({"ropes": 60}, "ropes = 60: .*run into each other"),
        ({"sleeve_diameter": 6}, "sleeve_diameter = 6: too thin"),
        ({"pin_diameter": 11}, "pin_diameter = 11: no such thread"),
        ({"rope": "7x7"}, "rope = '7x7': not a listed rope.*6x19-IWRC"),
        ({"radial_misalignment": 20}, "radial_misalignment = 20: .*at most 6.85 mm"),
        ({"reversible": True, "mounting_angle": 50}, "mounting_angle = 50: the reverse ropes"),
        ({"reversible": True, "hinged": True}, "hinged = true"),
        ({"spacer": "disc", "release_torque": 500}, "spacer = 'disc'"),
        ({"spacer": "shaft", "spacer_length": 20}, "spacer_length = 20: no room"),
        ({"released": True}, "released = true: .*release_torque"),
        ({"power": 90, "torque": 100}, "power = 90: .*only one"),
    ],
)
def test_refusals_say_what_would_work(changes, words):
    with pytest.raises(geomgen.DesignError, match=words):
        PAPER.replace(**changes)


@pytest.mark.parametrize(
    ("part", "material", "options", "check"),
    [
        ("inner_half", "PLA", {}, "inner_key_pressure"),
        ("outer_half", "PLA", {"seat_depth": 10}, "seat_pressure"),
        ("sleeve", "PLA", {}, "sleeve_fatigue"),
        ("pin", "CuSn12", {"pin_diameter": 12, "clamping_force": 3500}, "pin_stress"),
        ("outer_pin", "CuSn12", {"reversible": True, "clamping_force": 3500}, "pin_stress"),
        ("releasing_sleeve", "PLA", {"release_torque": 900}, "sleeve_fatigue"),
        ("bush", "PLA", {"hinged": True, "seat_depth": 25}, "bush_pressure"),
        ("spacer", "PLA", {"spacer": "disc", "seat_depth": 10}, "seat_pressure"),
        ("spacer", "PLA", {"spacer": "shaft"}, "spacer_fatigue"),
    ],
)
def test_a_weak_material_fails_where_the_default_passes(part, material, options, check):
    design = PUMP.replace(**options)
    assert geomgen.calculate(design).ok
    assert check in failed(geomgen.calculate(design.replace(materials={part: material})))


def test_a_weaker_material_changes_the_defaults():
    assert PUMP.replace(materials={"*_half": "316"}).seat_depth > PUMP.seat_depth
    assert PUMP.replace(pin_diameter=12, materials={"pin": "CuSn12"}).clamping_force < PUMP.clamping_force


def test_a_plastic_pin_is_refused():
    with pytest.raises(geomgen.DesignError, match="pin must keep the preload"):
        PUMP.replace(materials={"pin": "POM"})


@pytest.mark.parametrize("design", [PUMP.replace(spacer="shaft"), FAN])
def test_the_service_factor_reaches_every_load(design):
    usual, raised = (
        geomgen.calculate(design.replace(service_factor=factor, speed=0.01)) for factor in (1, 1.2)
    )
    ends = (
        "peak_rope_tension",
        "key_pressure",
        "hub_stress",
        "seat_pressure",
        "sleeve_stress",
        "spacer_stress",
    )
    names = [name for name in usual.values if name.endswith(ends)]
    assert len(names) >= 7
    assert [raised[name] / usual[name] for name in names] == pytest.approx([1.2] * len(names))


def test_a_bore_in_inches_gets_an_inch_key_with_a_warning_and_the_choice_is_saved():
    design = PUMP.replace(inner_bore="2 1/2 in")
    assert machine_of(design).hubs[0].joint.key.width == pytest.approx(25.4 * 5 / 8)
    assert sum("inner_bore is typed in inches" in text for text in geomgen.calculate(design).warnings) == 1
    assert filled_keys(design)["key_standard"] == {"inner_bore": "ansi", "outer_bore": "din"}
    assert (
        geomgen.calculate(geomgen.RopeCoupling(**filled_keys(design))).values
        == geomgen.calculate(design).values
    )
    metric = design.replace(key_standard="din")
    assert machine_of(metric).hubs[0].joint.key.width == 18
    assert ["one way only" in text for text in geomgen.calculate(metric).warnings] == [True]


def test_no_advice_offers_a_material_for_the_users_shaft():
    for material, offered in (("S235", True), ("42CrMo4", False)):
        checks = geomgen.calculate(PUMP.replace(materials={"*_half": material})).checks
        assert ["in materials" in each.advice for each in checks if each.id == "inner_key_pressure"] == [
            offered
        ]


def test_a_short_hub_takes_a_second_key_and_says_so():
    sheet = geomgen.calculate(PUMP.replace(inner_hub_length=40))
    assert sheet.ok
    assert any("inner half needs two keys" in text for text in sheet.warnings)


def test_filled_in_defaults_give_the_same_sheet():
    rng, compared = random.Random(2), 0
    for _ in range(60):
        try:
            design = geomgen.RopeCoupling(**random_keys(rng))
        except geomgen.DesignError:
            continue
        again = geomgen.RopeCoupling(**filled_keys(design))
        assert geomgen.calculate(again).values == geomgen.calculate(design).values
        compared += 1
    assert compared > 30
