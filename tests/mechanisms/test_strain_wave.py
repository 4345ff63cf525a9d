"""The strain-wave gear's wave, teeth, keys and sheet, without the kernel."""

import math
import random

import numpy as np
import pytest
import shapely

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.sheet import working_of
from geomgen.core.transforms import coordinates
from geomgen.mechanisms.reducers.common.wave.line import ARC_ERROR, Wave, along_arcs
from geomgen.mechanisms.reducers.common.wave.motion import lead, motion, wheel_bodies
from geomgen.mechanisms.reducers.strain_wave.loads import share_load
from geomgen.mechanisms.reducers.strain_wave.motion import tooth_repeat
from geomgen.mechanisms.reducers.strain_wave.stiffness import stiffness_of
from tests.random_designs.strain_wave import random_keys
from tests.support import failed, starter

SHARES = np.arange(16) / 16


def design(teeth=200, difference=2, module=0.4, **keys):
    return geomgen.StrainWave(
        flexspline_teeth=teeth, circular_teeth=teeth + difference, module=module, **keys
    )


def outlines(gear, angle, index=0, nudge=0.0, level=1):
    """The flexspline's teeth and the circular spline's gaps, as the motion places them. Level 1 is mid-band."""
    poses, ahead = {"frame": np.eye(4), **motion(gear).poses(angle)}, lead(gear, angle)
    meshing, (z, tooth, _) = gear.meshings[index], gear.slices(index)[level]
    cup, spline = (complex(*poses[body][:2, 0]) for body in wheel_bodies(gear))
    teeth = tooth.ring(gear.wave_at(z), gear.cups[index].neutral, ahead) * np.exp(1j * (ahead + nudge)) * cup
    return [
        shapely.Polygon(coordinates(along_arcs(arcs, SHARES).ravel()))
        for arcs in (teeth, meshing.gap.ring() * spline)
    ]


def least_gap(gear, angle, index=0, level=1):
    teeth, gaps = outlines(gear, angle, index, level=level)
    assert teeth.is_valid and gaps.is_valid
    corners = shapely.get_coordinates(gaps)
    tree = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
    points = shapely.points(shapely.get_coordinates(teeth))
    (found, _), distances = tree.query_nearest(points, 0.4 * gear.module, return_distance=True)
    return distances.min(), points[found[distances.argmin()]], teeth.difference(gaps).area


@pytest.mark.parametrize("waves", [2, 3])
def test_neutral_line_keeps_its_length_and_agrees_with_thin_ring_theory(waves):
    wave, angles = Wave.deflected(40, waves, 0.4), np.linspace(0, math.tau, 20001)
    points = wave.point(angles, 40)
    assert np.abs(np.diff(points)) == pytest.approx(40 * angles[1], rel=1e-7)
    assert wave.crest == pytest.approx(0.4, abs=1e-9)
    moved = points * np.exp(-1j * angles) - 40
    second_order = (waves * 0.4) ** 2 / (2 * 40)
    assert moved.real == pytest.approx(0.4 * np.cos(waves * angles), abs=second_order)
    assert moved.imag == pytest.approx(-0.4 / waves * np.sin(waves * angles), abs=second_order)
    outer = wave.point(wave.under(angles, 42), 42)
    assert np.abs(np.diff(outer)) == pytest.approx(42 * angles[1], rel=1e-7)


@pytest.mark.parametrize(
    "wave", [Wave.deflected(40, 2, 0.4), Wave.deflected(300, 3, 10), Wave.deflected(9, 2, 0.9)]
)
def test_arcs_follow_the_wave(wave):
    points = along_arcs(wave.arcs(0.75 * wave.radius), SHARES).ravel()
    angles = wave.angles_of(points)
    strays = ((points - wave.point(angles, 0.75 * wave.radius)) / wave.normal(angles)).real
    assert 0 < np.abs(strays).max() <= ARC_ERROR


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"teeth": 60, "module": 1, "output": "circular", "flexsplines": 2},
        {"teeth": 201, "difference": 3, "waves": 3},
        {"teeth": 210, "difference": 6, "waves": 3, "module": 1},
        {"teeth": 150, "difference": 10, "module": 0.5},
    ],
    ids=str,
)
def test_teeth_come_within_half_the_backlash_and_no_nearer(keys):
    gear = machine_of(design(**keys)).gear
    for index in range(gear.flexsplines):
        for angle in (0, 0.61 * tooth_repeat(gear), 1234.5):
            gap, _, outside = least_gap(gear, angle, index)
            assert outside == 0
            assert 0.3 * gear.backlash < gap < 0.5 * gear.backlash + 0.004 * gear.module


@pytest.mark.parametrize(
    "keys",
    [
        {"cup_length": 42},
        {"teeth": 60, "module": 1, "flexsplines": 2},
        {"teeth": 150, "difference": 10, "module": 0.5},
    ],
    ids=str,
)
def test_the_relieved_ends_of_a_coned_band_keep_the_backlash_and_unrelieved_ones_would_not(keys):
    gear = machine_of(design(**keys)).gear
    for index in range(gear.flexsplines):
        for level in (0, 2):
            gap, _, outside = least_gap(gear, 0.37 * tooth_repeat(gear), index, level)
            assert outside == 0 and gap > 0.3 * gear.backlash
    whole = gear.meshings[0].tooth.ring(gear.wave_at(gear.cups[0].front), gear.cups[0].neutral, 0.0)
    assert not outlines(gear, 0)[1].contains(shapely.Polygon(coordinates(along_arcs(whole, SHARES).ravel())))


@pytest.mark.parametrize(
    ("keys", "level"),
    [
        # Round roots, at the open end.
        ({"teeth": 500, "difference": 10, "module": 0.3, "wall_thickness": 0.9}, 2),
        # Tips that are too narrow to be thinned, at the other end.
        (
            {
                "teeth": 59,
                "module": 0.765,
                "flexsplines": 2,
                "face_width": 11,
                "cup_length": 48,
                "backlash": 0.07,
            },
            0,
        ),
    ],
    ids=str,
)
def test_an_end_that_needs_much_relief_is_clear_at_every_angle(keys, level):
    gear = machine_of(chosen := design(**keys)).gear
    assert not {"coning_deflection", "tip_gap"} & failed(geomgen.calculate(chosen))
    for angle in np.arange(6) / 6 * tooth_repeat(gear):
        gap, _, outside = least_gap(gear, angle, gear.flexsplines - 1, level)
        assert outside == 0 and gap > 0.15 * gear.backlash


def test_round_roots_may_cone_less_than_flat_ones():
    thick, thin = (design(500, 10, 0.3, wall_thickness=wall, cup_length=200) for wall in (0.9, 0.4))
    assert "coning_deflection" in failed(geomgen.calculate(thick)) - failed(geomgen.calculate(thin))
    assert outlines(machine_of(thin).gear, 0, level=2)[0].within(outlines(machine_of(thin).gear, 0)[1])
    assert least_gap(machine_of(thick).gear, 0, level=2)[2] > 0


def test_a_shorter_cup_cones_more_and_is_stressed_more():
    long, short = (
        geomgen.calculate(design(torque=60, wall_thickness=0.9, face_width=14, cup_length=length))
        for length in (77, 42)
    )
    assert (long["coning"], short["coning"]) == pytest.approx((1.1, 1.2))
    assert short["cup_bending_stress"] / long["cup_bending_stress"] == pytest.approx(1.2 / 1.1)
    assert short["cup_fatigue_safety"] < long["cup_fatigue_safety"]


def test_a_band_that_cones_into_the_circular_spline_fails_until_the_cup_is_longer():
    short = design(150, 8, 0.5, cup_length=45, torque=1)
    assert "coning_deflection" in failed(geomgen.calculate(short))
    assert "coning_deflection" not in failed(geomgen.calculate(short.replace(cup_length=80)))


def test_a_large_gear_defaults_to_the_torque_that_it_can_cool():
    made = design(module=1.3)
    sheet = geomgen.calculate(made)
    assert sheet.ok and 85 < sheet["temperature"] <= 90 and made.torque < 0.8 * sheet["rated_torque"]
    assert failed(geomgen.calculate(made.replace(torque=1.2 * made.torque))) == {"temperature"}
    assert design(module=1.3, ambient_temperature=50).torque < 0.6 * made.torque


def test_size_takes_a_larger_gear_where_the_air_is_hot():
    duty = {"ratio": 100, "torque": 300, "speed": 1480}
    cool, hot = (
        geomgen.size("strain-wave", **duty, ambient_temperature=air).candidates[0].sheet for air in (20, 50)
    )
    assert hot["temperature"] <= 90 and hot["outside_diameter"] > cool["outside_diameter"]


def test_a_second_flexspline_adds_stiffness_and_no_part_is_softer_than_the_whole():
    one, two = (design(torque=60, flexsplines=count) for count in (1, 2))
    single, double = geomgen.calculate(one), geomgen.calculate(two)
    assert 1.5 < double["torsional_stiffness"] / single["torsional_stiffness"] < 2.1
    cup = machine_of(one).gear.cups[0]
    tube = (
        80_800
        * math.pi
        / 2
        * ((cup.bore + cup.tube) ** 4 - cup.bore**4)
        / (cup.oval_end - cup.diaphragm)
        / 1000
    )
    assert 0.2 * tube < single["torsional_stiffness"] < tube
    assert single["shaft_end_stiffness"] < single["torsional_stiffness"]


def test_the_stiffness_of_the_teeth_is_the_slope_of_their_closure():
    sized = machine_of(design(torque=60))
    steps = stiffness_of(sized.loaded, sized.casing.output)
    low, high = (sized.loaded.shared(factor * steps["F"]).closure for factor in (0.95, 1.05))
    assert steps["C_z"] == pytest.approx(6 / ((high - low) / (steps["d"] / 2)), rel=0.03)


def test_lost_motion_is_the_free_play_and_a_little_wind_up():
    tight, loose = (geomgen.calculate(design(torque=60, backlash=play)) for play in (0, 0.1))
    assert tight["lost_motion"] > math.degrees(0.08 * 60 / tight["torsional_stiffness"])
    assert tight["lost_motion"] < 1 / 60
    assert loose["lost_motion"] - tight["lost_motion"] == pytest.approx(math.degrees(0.1 / 40.4), rel=0.02)


def test_a_gear_for_a_stepper_motor_has_an_input_of_5_mm():
    made = design(80, module=0.7, backlash=0.15, input_shaft_diameter=5, torque=8, speed=500)
    assert geomgen.calculate(made).ok and machine_of(made).casing.input.end_joint.diameter == 5
    assert "input_shaft_stress" in failed(geomgen.calculate(made.replace(module=2, torque=400)))


def test_a_printed_gear_has_play_for_the_printer_and_fails_where_it_is_too_fine():
    made = design(
        100, module=0.8, speed=300, input_shaft_diameter=5, materials={"*": "PETG", "*_shaft": "C45"}
    )
    gear = machine_of(made).gear
    assert geomgen.calculate(made).ok and made.backlash == pytest.approx(0.216)
    assert gear.bore - gear.bearing.diameter == pytest.approx(0.2) and gear.tube >= 0.4
    fine = made.replace(flexspline_teeth=200, circular_teeth=202, module=0.3, wall_thickness=0.4)
    assert {"printed_backlash", "printed_wall"} <= failed(geomgen.calculate(fine))
    assert geomgen.calculate(fine.replace(print_allowance=0.1)).ok


def test_contact_is_near_the_major_axis_and_the_teeth_pass_on_the_minor_one():
    gear = machine_of(design(backlash=0)).gear
    gap, point, _ = least_gap(gear, 0)
    assert gap < 1e-4
    assert abs(math.degrees(math.atan(point.y / point.x))) < 25
    teeth, gaps = outlines(gear, 0)
    minor = shapely.box(-2, 0, 2, 100)
    assert teeth.exterior.intersection(minor).distance(gaps.exterior) == pytest.approx(
        geomgen.calculate(design())["tip_gap"], abs=0.01
    )


@pytest.mark.parametrize("backlash", [0.008, 0.05, 0.15])
def test_backlash_is_the_free_play(backlash):
    made = design(backlash=backlash)
    half = math.radians(geomgen.calculate(made)["backlash_angle"]) / 2
    for sense in (1, -1):
        free, bound = (
            outlines(machine_of(made).gear, 17.3, nudge=sense * (half + more)) for more in (-2e-5, 2e-5)
        )
        assert free[1].contains(free[0])
        assert not bound[1].contains(bound[0])


def test_tooth_forces_carry_the_torque_and_spread_with_it():
    gear = machine_of(design()).gear
    light, heavy = (share_load(gear.meshings[0], 40, force, 30_000, 0) for force in (100, 3000))
    assert heavy.teeth.mean() * gear.teeth == pytest.approx(3000)
    assert light.meshing_fraction < heavy.meshing_fraction
    # On a cycloid, a tooth at φ slides 2·w·sin 2φ radially for each radian of the cam.
    radial = 2 * gear.deflection * np.abs(np.sin(2 * heavy.angles))
    assert heavy.sliding == pytest.approx(heavy.teeth @ radial / heavy.teeth.sum(), rel=0.2)


def test_rated_torque_is_where_the_first_check_fails():
    rated = geomgen.calculate(design())["rated_torque"]
    assert geomgen.calculate(design(torque=0.999 * rated)).ok
    assert not geomgen.calculate(design(torque=1.002 * rated)).ok


@pytest.mark.parametrize("flexsplines", [1, 2])
def test_losses_add_up_and_grow_with_speed(flexsplines):
    slow, fast = (
        geomgen.calculate(design(torque=50, speed=speed, flexsplines=flexsplines)) for speed in (500, 3000)
    )
    losses = [value for name, value in fast.values.items() if name.endswith("_loss") and name != "power_loss"]
    assert len(losses) == 4 + flexsplines
    assert fast["efficiency"] == pytest.approx(0.5 / (0.5 + sum(losses)))
    assert fast["power_loss"] > 5 * slow["power_loss"] and fast["temperature"] > slow["temperature"]
    # The faster one is warmer, which thins its oil. With the same oil it is the less efficient.
    fast, slow = (machine_of(sheet.design).casing.losses_at(100)["eta"] for sheet in (fast, slow))
    assert fast < slow < 1


def test_a_thick_input_end_does_not_hide_the_stress_at_the_cam():
    made = design(torque=60, input_shaft_diameter=40)
    sheet, seat = geomgen.calculate(made), machine_of(made).gear.cam_seat
    at_seat = math.sqrt(3) * 16_000 * sheet["input_torque"] / (math.pi * seat**3)
    assert seat < 40
    # The cam's unbalanced force adds a little bending.
    assert at_seat <= sheet["input_shaft_stress"] < 1.05 * at_seat


def test_the_output_shaft_is_checked_for_the_moment_at_its_bearing():
    """A bearing's seat is hardly thicker than an end of 24 mm, and the side load's arm is much longer there."""
    made = design(torque=0.001, output_shaft_diameter=24, radial_load=3000)
    shaft = machine_of(made).casing.output
    overhang = shaft.supports[0] - sum(shaft.end_span) / 2
    at_bearing = 32 * 3000 * overhang / (math.pi * shaft.diameter**3)
    assert 0.999 * at_bearing < geomgen.calculate(made)["output_shaft_stress"] < 1.2 * at_bearing
    assert geomgen.calculate(design(torque=60, radial_load=3000)).ok


def test_every_check_of_the_gear_and_its_casing_can_fail():
    cases = [
        {"torque": 20_000, "output_shaft_diameter": 10, "input_shaft_diameter": 6, "output": "circular"},
        {"speed": 9000, "radial_load": 1e6},
        {"teeth": 40, "difference": 4, "module": 1},
        {"backlash": 0.2, "deflection": 0.35},
        {"backlash": 0.003},
        {
            "flexsplines": 2,
            "cup_length": 55,
            "materials": {"*": "PLA"},
            "print_allowance": 0.6,
        },
        {"teeth": 150, "difference": 8, "cup_length": 35},
        {"torque": 20_000, "input_shaft_diameter": 6, "output": "circular", "materials": {"*": "PLA"}},
    ]
    sheets = [geomgen.calculate(design(**keys)) for keys in cases]
    # These guard sizes and speeds that the construction meets. The elements' own tests make them fail.
    met = ("_engagement", "_depth", "_wall", "_settling", "_bearing_speed", "_ring_load", "_ring_speed")
    checks = {check.id for sheet in sheets for check in sheet.checks if not check.id.endswith(met)}
    assert sorted(checks.difference(*map(failed, sheets))) == []


def endurance_of_the_cup(made):
    return machine_of(made).loaded.calculation["sigma_e"]


def test_the_cup_is_as_strong_as_its_material_in_the_size_of_its_blank():
    # 42CrMo4 has 1000 MPa up to 40 mm, and 750 MPa from 160 to 250 mm. Its endurance limit is half of that.
    small, large = (design(module=module, materials={"flexspline": "42CrMo4"}) for module in (0.15, 1.1))
    assert (endurance_of_the_cup(small), endurance_of_the_cup(large)) == (500, 375)
    assert endurance_of_the_cup(design(module=2)) < 0.8 * endurance_of_the_cup(design(module=0.15))


def test_the_boss_has_the_strength_of_the_bar_that_the_cup_is_turned_from():
    # 42CrMo4 yields at 900 MPa up to 16 mm, and at 650 MPa from 40 to 100 mm.
    boss = machine_of(design(module=0.225, torque=40, materials={"flexspline": "42CrMo4"})).casing.boss_joint
    assert boss.dowels.calculation["R_e2"] == 650


def test_a_long_thin_cup_buckles_before_it_tires():
    made = design(torque=100, speed=10, wall_thickness=0.24, face_width=24, cup_length=200)
    sheet, steps = geomgen.calculate(made), machine_of(made).loaded.calculation
    assert failed(sheet) == {"cup_buckling_safety"}
    # Timoshenko's endless tube is a lower bound, and one with held ends of this length bears a few times as much.
    endless = 0.236 * 210_000 / 0.91**0.75 * (steps["t"] / steps["R"]) ** 1.5
    assert 4 < steps["tau_cr"] / endless < 7
    assert geomgen.calculate(made.replace(wall_thickness=0.4, cup_length=100)).ok


@pytest.mark.parametrize("plastic", ["PLA", "POM"])
def test_a_plastic_gear_fails_the_duty_of_steel_and_defaults_to_a_torque_that_it_carries(plastic):
    weak = {"tooth_pressure", "cup_fatigue_safety", "boss_joint_safety"}
    assert weak <= failed(geomgen.calculate(starter("strain-wave", materials={"*": plastic})))
    made = design(materials={"*": plastic})
    assert geomgen.calculate(made).ok
    assert 0.5 < made.torque < 0.1 * design().torque


@pytest.mark.parametrize("keys", [{}, {"output": "circular", "flexsplines": 2}], ids=str)
def test_no_part_can_be_of_plastic_unnoticed(keys):
    steel = design(**keys)
    for part in machine_of(steel).made_parts():
        assert not geomgen.calculate(design(**keys, torque=steel.torque, materials={part: "PLA"})).ok, part


def test_a_small_boss_takes_dowels_when_its_screws_would_slip():
    light, rated = (machine_of(design(module=0.175, torque=torque)).casing.boss_joint for torque in (3, None))
    assert light.ok and not light.dowels
    assert rated.ok and rated.dowels


def test_the_service_factor_raises_every_peak_load_and_leaves_lives_and_losses():
    fixed = {"output_shaft_diameter": 24, "output": "circular"}
    rated, factored, doubled = (
        geomgen.calculate(design(torque=torque, service_factor=factor, radial_load=5 * torque, **fixed))
        for torque, factor in ((40, 1), (40, 2), (80, 1))
    )
    peaks = ("tooth_pressure", "cup_fatigue_safety", "diaphragm_fatigue_safety", "ball_contact_stress")
    for name in (
        *peaks,
        "output_shaft_stress",
        "output_key_pressure",
        "output_bearing_safety",
        "boss_joint_safety",
    ):
        assert factored[name] == pytest.approx(doubled[name]), name
    for name in ("cover_joint_safety", "spline_joint_safety", "hub_joint_safety", "mounting_joint_safety"):
        assert factored[name] == pytest.approx(doubled[name], rel=0.01), name
    assert factored["cam_key_pressure"] == pytest.approx(2 * rated["cam_key_pressure"])
    for name in ("efficiency", "flexible_bearing_life", "output_bearing_life"):
        assert factored[name] == pytest.approx(rated[name]), name
    assert factored["rated_torque"] < rated["rated_torque"]


def test_bearings_their_life_and_the_key_standard_are_obeyed():
    casing = machine_of(
        design(torque=30, bearings={"input_bearing": "6201", "output_bearing": "6306"})
    ).casing
    assert (casing.input.bearing.number, casing.output.bearing.number) == ("6201", "6306")
    assert casing.input.end_joint.diameter <= 12
    assert design(bearing_life=80_000).torque < 0.6 * design().torque
    casing = machine_of(design(torque=30, output_shaft_diameter="1 in")).casing
    assert (casing.input.end_joint.standard, casing.output.end_joint.key.width) == (
        "din",
        pytest.approx(6.35),
    )
    assert machine_of(design(key_standard="ansi")).casing.input.end_joint.standard == "ansi"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"difference": 3}, "circular_teeth = 203: assembly needs .* Use 202, 204"),
        ({"waves": 3}, "circular_teeth = 202: assembly needs .* Use 203"),
        ({"difference": -2}, "needs more teeth"),
        ({"teeth": 60, "difference": 8}, "too far. Use 62, 64 or 66"),
        ({"teeth": 60, "difference": 3, "waves": 3}, "flexspline_teeth = 60: .* at least 80"),
        ({"teeth": 998, "waves": 3}, "at most 997"),
        ({"teeth": 60, "module": 0.2}, "module = 0.2: .* Use 0.3334 to 10 mm"),
        ({"backlash": 0.3}, "backlash = 0.3: .* Use 0 to 0.2 mm"),
        ({"deflection": 1}, "deflection = 1: "),
        ({"wall_thickness": 5}, "wall_thickness = 5: "),
        ({"bearing_diameter": 60}, "bearing_diameter = 60: "),
        ({"face_width": 2}, "face_width = 2: "),
        ({"cup_length": 20}, "cup_length = 20: "),
        ({"output_shaft_diameter": 100}, "output_shaft_diameter = 100: "),
        ({"output_shaft_diameter": 24, "bearings": {"output_bearing": "6004"}}, "a bore of 24 to 75 mm"),
        ({"materials": {"flexspline": "6082-T6"}}, "must bend to and fro"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(geomgen.DesignError, match=words):
        design(**keys)


@pytest.mark.parametrize("output", ["flexspline", "circular"])
@pytest.mark.parametrize(("teeth", "waves"), [(40, 2), (68, 2), (998, 2), (150, 3), (600, 3)])
def test_defaults_pass_from_the_smallest_gear_to_the_largest(teeth, waves, output):
    for size in (32, 590 if teeth > 40 else 240):
        made = design(
            teeth, waves, max(size / teeth, 0.1), waves=waves, output=output, flexsplines=1 + (size > 99)
        )
        assert not failed(geomgen.calculate(made))


def test_a_huge_blank_is_too_weak_to_bend_at_the_lowest_ratio():
    assert "cup_fatigue_safety" in failed(geomgen.calculate(design(40, module=590 / 40, wall_thickness=1.8)))
    assert geomgen.calculate(design(40, module=32 / 40, wall_thickness=0.096)).ok


def test_random_designs_calculate_or_are_refused_and_rebuild():
    built = 0
    for seed in range(25):
        try:
            made = geomgen.StrainWave(**random_keys(random.Random(seed)))
        except geomgen.DesignError:
            continue
        built += 1
        assert (
            geomgen.calculate(geomgen.StrainWave(**filled_keys(made))).values
            == geomgen.calculate(made).values
        )
    assert built > 18


def test_figures_are_made_for_the_other_layout_too():
    working = working_of(geomgen.calculate(starter("strain-wave", output="circular", flexsplines=2)))
    figures = [make() for section in working.sections for make in section.figures]
    assert all(make().marks for make in working.sketches)
    by_torque = next(figure for figure in figures if figure.title.startswith("Efficiency against torque"))
    assert [curve.label for curve in by_torque.curves] == ["One flexspline", "Two flexsplines"]
    assert all(np.all(np.diff(curve.y) > 0) for curve in by_torque.curves)
