"""How a coupling with straight ropes fails in service, and its data sheet."""

import math
import re
import tomllib

import numpy as np
import pytest

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.sheet import working_of
from geomgen.core.transforms import apply
from geomgen.mechanisms.couplings.common.straight_ropes.motion import running
from tests.support import PLAIN_PUMP, failed, sources_of, starter, starter_path

PLAIN = geomgen.RopeCoupling(**PLAIN_PUMP, clamp_spring=True)
SPACED = PLAIN.replace(spacer="shaft", radial_misalignment=0.3)
DRIVE = SPACED.replace(driver_inertia=1.4, load_inertia=0.3)
FAN = starter("chordal-coupling", clamp_spring=True)
THICK = geomgen.RopeCoupling(
    torque=400,
    outer_pin_circle=180,
    inner_pin_circle=124,
    mounting_angle=46,
    ropes=3,
    rope_diameter=11,
    sleeve_diameter=44,
    outer_bore=38,
    inner_bore=38,
)


def check_of(design, id):
    return next(check for check in geomgen.calculate(design).checks if check.id == id)


def test_the_starter_is_the_pump_within_the_catalogues_size_and_mass():
    design = starter("rope-coupling")
    sheet = geomgen.calculate(design)
    assert (design.power, design.service_factor, design.radial_misalignment) == (90, 1.92, 0.3)
    assert sheet.ok
    assert sheet["radial_force"] < 500
    assert sheet["outside_diameter"] <= 225
    assert sheet["mass"] <= 26


def test_thick_short_ropes_under_an_offset_overload_the_shafts_and_themselves():
    design = THICK.replace(radial_misalignment=0.35)
    sheet = geomgen.calculate(design)
    assert {"radial_force", "inner_shaft_strength", "outer_shaft_strength", "rope_bending"} <= failed(sheet)
    # One rope carries everything.
    assert sheet["radial_force"] == pytest.approx(400_000 / sheet["lever_arm"], rel=0.02)
    assert sheet["inner_shaft_moment"] > sheet["radial_force"] * design.inner_hub_length / 1000


def test_the_usual_radial_force_is_marked_assumed_and_can_be_set():
    assert check_of(PLAIN, "radial_force").limit == pytest.approx(125 * math.sqrt(580))
    for design in (PLAIN, geomgen.RopeCoupling(**filled_keys(PLAIN))):
        assert {each.status for each in sources_of(design, "Allowable radial force")} == {"assumed"}
    offset = PLAIN.replace(radial_misalignment=0.03)
    assert geomgen.calculate(offset).ok
    assert failed(geomgen.calculate(offset.replace(max_radial_force="1 kN"))) == {
        "radial_force",
        "short_rope_force",
    }


def test_the_advice_of_a_spacer_mends_the_radial_force():
    design = PLAIN.replace(radial_misalignment=0.3)
    assert 'spacer = "shaft"' in check_of(design, "radial_force").advice
    assert not check_of(design, "radial_force").ok
    assert geomgen.calculate(SPACED).ok


def test_a_stub_of_rope_fails_even_on_aligned_shafts():
    assert failed(geomgen.calculate(THICK)) == {"rope_bending", "short_rope_force"}
    assert "needs 55 mm" in check_of(THICK, "rope_bending").advice
    assert geomgen.calculate(THICK)["allowable_misalignment"] == 0
    assert check_of(THICK.replace(mounting_angle=85), "rope_bending").ok


@pytest.mark.parametrize(
    ("check", "design"),
    [
        ("rope_bending", PLAIN.replace(angular_misalignment=0.4)),
        ("rope_bending", SPACED.replace(radial_misalignment=1.5)),
        ("axial_gap", PLAIN.replace(axial_displacement=2.2)),
        ("axial_gap", SPACED.replace(axial_displacement=4.2)),
        ("whirl_speed", SPACED.replace(spacer_length=2800)),
        ("whirl_speed", SPACED.replace(ropes=2, torque=250)),
        ("whirl_speed", PLAIN.replace(spacer="disc", ropes=2, torque=250)),
        ("resonance", DRIVE.replace(driver_inertia=4, load_inertia=4, torque=150)),
        ("peak_torque", DRIVE.replace(load_inertia=12, driver_inertia=0.3, torque=700)),
    ],
)
def test_each_check_can_fail_alone(check, design):
    assert failed(geomgen.calculate(design)) == {check}


@pytest.mark.parametrize(
    "design", [PLAIN, SPACED, PLAIN.replace(spacer="disc"), PLAIN.replace(reversible=True), FAN], ids=range(5)
)
@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("radial_misalignment", "allowable_misalignment"),
        ("angular_misalignment", "allowable_angular_misalignment"),
        ("axial_displacement", "allowable_axial_displacement"),
    ],
)
def test_each_allowable_misalignment_passes_and_little_more_does(design, key, value):
    allowed = geomgen.calculate(design)[value]
    assert geomgen.calculate(design.replace(**{key: allowed})).ok
    assert not geomgen.calculate(design.replace(**{key: 1.1 * allowed + 0.002})).ok


def test_an_offset_that_only_just_passes_is_allowable():
    design = SPACED.replace(seat_depth=SPACED.seat_depth)
    full = design.replace(torque=0.9999 * geomgen.calculate(design)["rated_torque"])
    sheet = geomgen.calculate(full)
    assert sheet.ok
    assert sheet["allowable_misalignment"] >= 0.3


def test_the_force_at_the_allowable_offset_is_the_force_there():
    sheet = geomgen.calculate(PLAIN)
    there = geomgen.calculate(PLAIN.replace(radial_misalignment=sheet["allowable_misalignment"]))
    assert sheet["allowable_offset_force"] == there["radial_force"] > 1000


@pytest.mark.parametrize("design", [PLAIN.replace(radial_misalignment=0.03), SPACED, FAN], ids=range(3))
@pytest.mark.parametrize(("key", "value"), [("torque", "rated_torque"), ("speed", "max_speed")])
def test_a_coupling_passes_at_its_ratings_and_not_far_beyond(design, key, value):
    keys = filled_keys(design.replace(service_factor=1.1))
    rating = geomgen.calculate(type(design)(**keys))[value]
    assert rating > keys[key]
    assert geomgen.calculate(type(design)(**keys | {key: 0.999 * rating})).ok
    assert not geomgen.calculate(type(design)(**keys | {key: 1.3 * rating})).ok


def test_page_one_is_the_data_sheet():
    headlines = working_of(geomgen.calculate(FAN)).headlines
    ratings = {
        "rated_torque",
        "max_torque",
        "max_speed",
        "torsional_stiffness",
        "inertia",
        "mass",
        "radial_force",
    }
    assert ratings <= set(headlines)
    allowed = ("misalignment", "angular_misalignment", "axial_displacement", "offset_force")
    assert {f"allowable_{name}" for name in allowed} <= set(headlines)


def test_the_dynamics_need_both_inertias():
    assert {"natural_frequency", "dynamic_factor"} <= geomgen.calculate(DRIVE).values.keys()
    one = geomgen.calculate(SPACED.replace(driver_inertia=1.4))
    assert "natural_frequency" not in one
    assert any("Give load_inertia" in text for text in one.warnings)


def test_slack_ropes_hand_the_load_over_with_a_shock():
    keys = {"driver_inertia": 1, "load_inertia": 1, "torque": 100}
    taut, slack = (PLAIN.replace(**keys, radial_misalignment=offset) for offset in (0.005, 0.05))
    title = "Peak torque in running with slack ropes"
    assert (len(sources_of(taut, title)), len(sources_of(slack, title))) == (0, 1)
    assert geomgen.calculate(slack)["dynamic_factor"] > geomgen.calculate(taut)["dynamic_factor"]


@pytest.mark.parametrize("spacer", ["none", "disc", "shaft"])
def test_the_model_has_the_stated_misalignment(spacer):
    design = PLAIN.replace(
        spacer=spacer, radial_misalignment=0.2, angular_misalignment=0.5, axial_displacement=1.2
    )
    coupling = machine_of(design).coupling
    for angle in (0, 77):
        upper = running(coupling).poses(angle)["upper"]
        middle = apply(upper, np.array([0, 0, coupling.spacer_length / 2]))
        assert math.degrees(math.acos(upper[2, 2])) == pytest.approx(0.5)
        assert middle == pytest.approx([0.2, 0, coupling.spacer_length / 2 - 1.2], abs=0.004)


@pytest.mark.parametrize("kind", ["rope-coupling", "chordal-coupling"])
def test_each_option_in_a_starters_comments_passes(kind):
    options = re.findall(r"^# (\w+ = .*)", starter_path(kind).read_text(encoding="utf-8"), re.MULTILINE)
    assert len(options) > 5
    for option in options:
        assert not failed(geomgen.calculate(starter(kind, **tomllib.loads(option)))), option


def test_the_steel_parts_lower_the_stiffness_of_a_plain_coupling_by_a_tenth_or_so():
    """This is the range to which the assumed stiffness of the seats is fitted, so it validates nothing."""
    sheet = geomgen.calculate(geomgen.RopeCoupling(**PLAIN_PUMP))
    assert 0.10 < 1 - sheet["torsional_stiffness"] / sheet["rope_torsional_stiffness"] < 0.16


def test_ratings_of_zero_are_explained():
    def about_zero(sheet):
        return [warning for warning in sheet.warnings if re.search(r" (is|of) 0\b", warning)]

    overloaded = geomgen.calculate(starter("rope-coupling", torque=900, rope_diameter=5))
    assert overloaded["max_speed"] == overloaded["allowable_misalignment"] == 0
    assert len(about_zero(overloaded)) == 2
    assert about_zero(geomgen.calculate(starter("rope-coupling"))) == []
