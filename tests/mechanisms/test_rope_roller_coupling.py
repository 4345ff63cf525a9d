import math
import re

import numpy as np
import pytest
from manifold3d import Manifold
from scipy.optimize import brentq
from shapely import LineString, Point

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.interference import check_model
from geomgen.interference.spatial.surface import manifold
from geomgen.mechanisms.couplings.common.rope import Rope
from geomgen.mechanisms.couplings.rope_roller_coupling.rope_life import RunningRope
from geomgen.solids.meshing import mesh_solid
from geomgen.studies.size import size
from tests.elements.support import assert_sound
from tests.support import exact_overlaps, failed, model, placed_solids, sources_of, starter

STARTER = starter("rope-roller-coupling")
# The paper's proportions. Its rollers are too small for the rope to last.
SAMPLE = STARTER.replace(
    outer_pin_circle=145, roller_circle=64, roller_diameter=24, mounting_angle=45, rope_diameter=3
)
NEEDLES = {"roller_bearing": "rolling", "bearings": {"roller_bearing": "HK 1010"}}


def half_length(anchor, roller, radius):
    """From the centre, under the roller and round it to the anchor: the convex hull's way round, measured."""
    hull = Point(roller).buffer(radius, quad_segs=2000).union(LineString([(0, 0), anchor])).convex_hull
    return hull.length - math.hypot(*anchor)


def rope_length(design, offset, twist):
    ahead = design.outer_pin_circle / 2 * np.exp(1j * math.radians(design.mounting_angle + twist))
    anchors = (ahead + offset, ahead - offset)
    roller = (design.roller_circle / 2, 0)
    return sum(half_length((end.real, end.imag), roller, design.roller_diameter / 2) for end in anchors)


def test_radial_force_is_the_slope_of_the_work_done_against_the_torque():
    sheet, drawn = geomgen.calculate(SAMPLE), rope_length(SAMPLE, 0, 0)
    assert sheet["rope_length"] == pytest.approx(drawn, abs=1e-4)

    def twist(offset):
        return math.radians(brentq(lambda angle: rope_length(SAMPLE, offset, angle) - drawn, -2, 2))

    across = 1j * machine_of(SAMPLE).coupling.path().pull[0]
    force = 16_000 * (twist(2.45 * across) - twist(2.55 * across)) / 0.1
    assert sheet["frictionless_radial_force"] == pytest.approx(force, rel=0.01)


def test_opposed_ropes_are_stretched_where_one_would_only_twist_back():
    light = SAMPLE.replace(torque=1)
    one, two = (geomgen.calculate(light.replace(reversible=both)) for both in (False, True))
    assert one["peak_rope_tension"] < 0.3 * one["locked_radial_force"]
    assert two["peak_rope_tension"] > 0.7 * two["locked_radial_force"]


def test_the_power_loss_is_the_work_of_the_rope_running_over_the_rollers():
    sheet = geomgen.calculate(SAMPLE)
    path = machine_of(SAMPLE).state.paths[0]
    ends = path.span + SAMPLE.roller_diameter / 2 * path.wrap
    run = np.abs(np.diff(ends[:, 0])).sum()
    drag = 2 * sheet["rope_tension"] * (1 - sheet["efficiency"])
    assert sheet.units["power_loss"] == "kW"
    assert sheet["power_loss"] == pytest.approx(drag * run / 1000 * SAMPLE.speed / 60 / 1000, rel=0.01)


def test_the_default_axle_suits_its_own_kind_of_bearing():
    for torque in range(30, 60, 2):
        sheet = geomgen.calculate(SAMPLE.replace(torque=torque, roller_bearing="rolling", rope_diameter=2.5))
        assert not failed(sheet) & {"roller_bearing_safety", "roller_axle_stress"}


def test_the_default_clamping_force_spares_the_pin_of_a_thick_rope():
    large = {"outer_pin_circle": 900, "roller_circle": 450, "roller_diameter": 250, "rope_diameter": 20}
    design = SAMPLE.replace(**large, relieved_pin=False, speed=100, outer_bore=60, inner_bore=60)
    sheet = geomgen.calculate(design)
    assert sheet["pin_stress"] == pytest.approx(500, rel=0.001)
    assert sheet.ok
    assert design.clamping_force < 0.15 * sheet["breaking_force"]


def test_sizing_allows_for_opposed_ropes_stretching_each_other():
    duty = {"torque": 3, "speed": 740, "radial_misalignment": 5, "reversible": True}
    by_hand = geomgen.RopeRollerCoupling(
        **duty,
        rope_diameter=2,
        roller_diameter=84,
        outer_pin_circle=224,
        roller_circle=146,
        mounting_angle=78,
    )
    sheet = geomgen.calculate(by_hand)
    assert sheet.ok
    found = geomgen.calculate(size("rope-roller-coupling", **duty).design)
    assert found["outside_diameter"] <= sheet["outside_diameter"]


@pytest.mark.parametrize(
    "changes",
    [
        {"rotation": "clockwise", "angular_misalignment": 0.2, "axial_displacement": 0.5},
        {"reversible": True, "roller_bearing": "rolling"},
    ],
    ids=["leaning", "reversible"],
)
def test_clear_through_a_turn_at_two_and_a_half_millimetres(changes):
    design = STARTER.replace(**changes)
    findings = check_model(model(design))
    assert geomgen.calculate(design).ok
    assert [pair for pair in findings.pairs if not pair.ok] == []
    assert findings.ok
    assert_sound(design, findings=findings)


def test_the_laid_rope_keeps_its_length_and_changes_its_shape():
    machine = model(SAMPLE)
    rope = next(instance for instance in machine.instances if instance.name == "rope")
    solids = [rope.flex.solid_at(angle) for angle in (20, 110)]
    assert [solid.Volume() for solid in solids] == pytest.approx([rope.part.shape.Volume()] * 2, rel=1e-5)
    assert {face.geomType() for face in solids[0].Faces()} == {"PLANE", "CYLINDER", "TORUS"}
    first, second = (rope.flex.mesh_at(angle, 0.005) for angle in (20, 110))
    assert first.bounds == pytest.approx(mesh_solid(solids[0], 0.005).bounds, abs=0.01)
    assert np.abs(first.vertices - second.vertices).max() > 2
    assert exact_overlaps(placed_solids(machine, 20), lambda a, b: a == "rope") == {}


def test_the_sheets_anchor_gap_is_found_on_the_meshes():
    design = SAMPLE.replace(outer_pin_circle=108, mounting_angle=5, rope_length_tolerance=0)
    gap = geomgen.calculate(design)["anchor_gap"]
    pairs = [pair for pair in geomgen.check(design).pairs if {pair.a[:6], pair.b[:6]} == {"sleeve", "roller"}]
    assert gap < -0.5
    assert min(pair.gap for pair in pairs) == pytest.approx(gap, abs=0.02)


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        ("roller_gap", {"roller_diameter": 62}),
        ("rope_gap", {"mounting_angle": 150, "outer_pin_circle": 80}),
        ("sleeve_gap", {"reversible": True, "mounting_angle": 88}),
        ("wire_stress", {"rope": "6x7", "rope_diameter": 4}),
        ("bush_pressure", {"torque": 60, "axle_diameter": 5}),
        ("roller_bearing_safety", {"torque": 60, "axle_diameter": 6, "roller_bearing": "rolling"}),
        ("roller_axle_stress", {"torque": 60, "axle_diameter": 5}),
        ("axle_seat_pressure", {"torque": 60, "axle_diameter": 5}),
        ("pull_out", {"torque": 60}),
        ("roller_axle_fatigue", {"torque": 30, "axle_diameter": 5}),
        ("roller_bush_pv", {"speed": 6000, "axle_diameter": 6}),
        ("anchor_bush_pv", {"speed": 6000, "seat_depth": 8}),
        ("anchor_bush_pressure", {"seat_depth": 4}),
        ("span_bending", {"angular_misalignment": 1}),
        ("fleet_angle", {"axial_displacement": 1.5}),
        ("axial_gap", {"axial_displacement": 2.5}),
        ("radial_force", {"max_radial_force": 20}),
        ("inner_shaft_strength", {"inner_bore": 8}),
        ("peak_torque", {"driver_inertia": 0.01, "load_inertia": 1}),
    ],
)
def test_each_check_can_fail(check, changes):
    assert check in failed(geomgen.calculate(SAMPLE.replace(**changes)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"roller_diameter": 70}, "roller_circle = 64: the rope could not pass"),
        ({"roller_diameter": 12}, "roller_diameter = 12: too small.*at least 15"),
        ({"outer_pin_circle": 80, "mounting_angle": 0}, "an anchor would lie inside its roller"),
        ({"radial_misalignment": 20}, "radial_misalignment = 20: .*at most 8 mm"),
        ({"rope_length_tolerance": 50}, "rope_length_tolerance = 50: an anchor could run"),
        ({"axle_diameter": 7}, "no bush has that bore"),
        ({**NEEDLES, "axle_diameter": 6}, "HK 1010 in bearings has a bore of 10 mm"),
        ({**NEEDLES, "bearings": {"roller_bearing": "608"}}, "Use a drawn cup needle bearing"),
        ({**NEEDLES, "materials": {"axle": "C45"}}, "hard enough for the needles"),
    ],
)
def test_refusals_say_what_would_work(changes, words):
    with pytest.raises(geomgen.DesignError, match=words):
        SAMPLE.replace(**changes)


def test_the_starter_is_sound():
    assert_sound(STARTER)


def test_the_axles_stress_is_that_of_a_cantilever():
    sheet, roller = geomgen.calculate(SAMPLE), machine_of(SAMPLE).roller
    moment = sheet["roller_load"] * roller.stand
    assert sheet["roller_axle_stress"] == pytest.approx(32 * moment / (math.pi * SAMPLE.axle_diameter**3))


def test_the_swings_are_those_of_the_motion():
    machine = machine_of(SAMPLE)
    path = machine.state.paths[0]
    run = np.ptp(path.span[:, 0] + SAMPLE.roller_diameter / 2 * path.wrap[:, 0])
    assert machine.loads["phi_R"] == pytest.approx(math.degrees(2 * run / SAMPLE.roller_diameter), rel=0.02)
    assert machine.loads["phi_a"] == pytest.approx(np.ptp(np.angle(path.pull[:, 0], deg=True)), rel=0.05)


@pytest.mark.parametrize(
    ("part", "material", "check"),
    [
        ("roller", "PLA", "groove_pressure"),
        ("roller_bush", "PLA", "bush_pressure"),
        ("axle", "S235", "roller_axle_fatigue"),
        ("inner_half", "PLA", "axle_seat_pressure"),
        ("outer_half", "PLA", "outer_key_pressure"),
        ("bush", "PLA", "anchor_bush_pressure"),
        ("reverse_sleeve", "PLA", "sleeve_stress"),
    ],
)
def test_a_weak_material_fails(part, material, check):
    design = SAMPLE.replace(reversible="reverse" in part)
    design = design.replace(axle_diameter=design.axle_diameter, seat_depth=design.seat_depth)
    assert failed(geomgen.calculate(design)) == {"rope_bending"}
    assert check in failed(geomgen.calculate(design.replace(materials={part: material})))


def test_a_material_changes_the_mass_and_the_defaults():
    light = SAMPLE.replace(materials={"roller": "6082-T6"})
    steel, aluminium = (
        next(part for part in model(each).parts if part.name == "roller") for each in (SAMPLE, light)
    )
    assert aluminium.mass == pytest.approx(steel.mass * 2700 / 7850)
    assert SAMPLE.replace(materials={"axle": "S235"}).axle_diameter > SAMPLE.axle_diameter


def test_the_users_choices_act():
    needles = SAMPLE.replace(**NEEDLES)
    rated, peak = (geomgen.calculate(needles.replace(service_factor=factor)) for factor in (1, 1.5))
    assert needles.axle_diameter == 10
    for name in ("roller_load", "roller_axle_stress", "peak_rope_tension"):
        assert peak[name] == pytest.approx(1.5 * rated[name], rel=0.01)
    assert peak["roller_bearing_safety"] == pytest.approx(rated["roller_bearing_safety"] / 1.5, rel=0.01)
    assert peak["roller_bearing_life"] == pytest.approx(rated["roller_bearing_life"], rel=0.03)
    usual = SAMPLE.replace(roller_bearing="rolling")
    assert usual.replace(bearing_life=1e6).axle_diameter > usual.axle_diameter
    assert machine_of(SAMPLE.replace(key_standard="ansi")).hubs[0].joint.key.width == pytest.approx(
        25.4 * 3 / 16
    )


def test_the_defaults_leave_room_for_the_hubs_that_the_user_gave():
    design = SAMPLE.replace(torque=40, inner_bore=38, inner_hub_length=23, outer_hub_length=16)
    assert design.axle_diameter < design.replace(inner_bore=19).axle_diameter
    assert design.replace(materials={"bush": "POM"}).seat_depth == 16


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("torque", [1e7, 1e8])
def test_a_torque_far_beyond_the_rope_is_named_as_the_cause(torque):
    with pytest.raises(geomgen.DesignError, match=r"^torque = .* times its breaking force"):
        geomgen.calculate(starter("rope-roller-coupling", torque=torque))


def test_the_report_gives_the_axle_as_an_input():
    assert sources_of(SAMPLE, "Diameter of the axle") == {("input", "axle_diameter")}


def test_a_rope_on_small_rollers_fails_and_the_advised_roller_lasts():
    hot = STARTER.replace(speed=980, roller_diameter=80, outer_pin_circle=260, roller_circle=160)
    sheet = geomgen.calculate(hot)
    assert failed(sheet) == {"rope_bending"}
    assert sheet["rope_fatigue_life"] < 2000
    advice = next(check.advice for check in sheet.checks if not check.ok)
    assert geomgen.calculate(hot.replace(roller_diameter=float(re.search(r"towards (\d+)", advice)[1]))).ok
    assert geomgen.calculate(hot.replace(rope_life=0.99 * sheet["rope_fatigue_life"])).ok
    aligned = geomgen.calculate(hot.replace(radial_misalignment=0, roller_diameter=60))
    assert (failed(aligned), aligned["least_roller_diameter"]) == ({"rope_bending"}, 62.5)


def test_a_rope_that_hardly_moves_lasts_and_one_that_stands_still_is_warned_of():
    tiny, aligned = (geomgen.calculate(STARTER.replace(radial_misalignment=each)) for each in (1e-4, 0))
    assert tiny.ok
    assert tiny["rope_fatigue_life"] == 1e6
    assert tiny["max_speed"] == pytest.approx(aligned["max_speed"], rel=0.01)
    assert ["life is not checked" in " ".join(sheet.warnings) for sheet in (tiny, aligned)] == [False, True]


def test_the_near_lengths_of_a_rope_hold_all_of_it_that_is_in_a_box():
    flex = next(each.flex for each in model(STARTER).instances if each.flex)
    whole = flex.mesh_at(40.0, 0.05)
    for centre in whole.vertices[:: len(whole.vertices) // 7]:
        near = flex.near(whole, np.array([centre - 12, centre + 12]))
        box = Manifold.cube((24, 24, 24), True).translate(centre)
        assert len(near.faces) < len(whole.faces) / 2
        assert (manifold(near) ^ box).volume() == pytest.approx((manifold(whole) ^ box).volume())


def test_a_long_stroke_gives_feyrers_bends():
    """A 16 mm rope at 117 N/mm² on a sheave of 25 diameters. By hand, lg N = 0.584 − 2.0694 × 2.0682 + 8.712."""
    rope = RunningRope(
        name="rope",
        rope=Rope("6x36-IWRC", 16, 1770),
        roller=400,
        tension=117 * 256,
        stroke=1000,
        speed=1,
        life=1,
    )
    assert rope.calculation["N_A"] == pytest.approx(103_800, rel=0.005)


def test_a_roller_loads_its_bush_with_its_own_centrifugal_force():
    fast = STARTER.replace(speed=5200, radial_misalignment=0, axle_diameter=10)
    sheet, parts = (
        geomgen.calculate(fast),
        {part.name: part for part in model(STARTER.replace(axle_diameter=10)).parts},
    )
    spin = (parts["roller"].mass + parts["roller_bush"].mass) * (5200 * math.tau / 60) ** 2 * 0.060
    assert sheet["roller_centrifugal_force"] == pytest.approx(spin, rel=0.02)
    assert sheet["bush_pressure"] == pytest.approx(
        spin / (10 * machine_of(fast).roller.bearing.width), rel=0.02
    )
    assert "bush_pressure" in failed(sheet)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("radial_misalignment", "allowable_misalignment"),
        ("angular_misalignment", "allowable_angular_misalignment"),
        ("axial_displacement", "allowable_axial_displacement"),
        ("speed", "max_speed"),
        ("torque", "rated_torque"),
    ],
)
def test_it_bears_each_figure_of_its_data_sheet_and_little_more(key, value):
    built, figure = filled_keys(STARTER), geomgen.calculate(STARTER)[value]
    assert geomgen.calculate(geomgen.RopeRollerCoupling(**built | {key: 0.99 * figure})).ok
    assert not geomgen.calculate(geomgen.RopeRollerCoupling(**built | {key: 1.1 * figure})).ok


def test_the_data_sheet_has_the_mass_of_the_solids():
    mass = sum(instance.part.mass for instance in model(STARTER).instances)
    assert geomgen.calculate(STARTER)["mass"] == pytest.approx(mass, rel=0.02)


def test_the_tolerance_on_the_ropes_length_acts_as_a_change_of_the_angle():
    exact = SAMPLE.replace(mounting_angle=20, rope_length_tolerance=0)
    sheet, loose = geomgen.calculate(exact), geomgen.calculate(exact.replace(rope_length_tolerance=3))
    turn = brentq(lambda angle: rope_length(exact, 0, angle) - sheet["rope_length"] + 3, -10, 0)
    short = geomgen.calculate(exact.replace(mounting_angle=20 + turn))
    for name in ("anchor_gap", "peak_rope_tension"):
        assert loose[name] == pytest.approx(short[name], rel=0.01)
        assert loose[name] != pytest.approx(sheet[name], rel=0.02)


def test_the_model_leans_and_the_rope_follows_its_anchors():
    design = STARTER.replace(rotation="clockwise", angular_misalignment=0.2, axial_displacement=0.5)
    built = model(design)
    outer = built.motion.poses(40)["outer"]
    assert (math.degrees(math.acos(outer[2, 2])), outer[2, 3]) == pytest.approx((0.2, -0.5))
    solids = placed_solids(built, 40)
    assert solids["rope"].isValid() and len(solids["rope"].Solids()) == 1
    assert solids["rope"].BoundingBox().zmin < -2.5 - 0.5


def test_anchors_whose_holes_run_into_each_other_fail_and_are_still_drawn():
    design = SAMPLE.replace(reversible=True, mounting_angle=88)
    assert "sleeve_gap" in failed(geomgen.calculate(design))
    half = next(part for part in model(design).parts if part.name == "outer_half")
    assert half.shape.isValid() and mesh_solid(half.shape, 0.01).is_closed
