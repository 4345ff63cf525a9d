import math
import random
from dataclasses import replace

import numpy as np
import pytest

import geomgen
from geomgen import CorrectingDisc, DesignError
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.transforms import pose
from geomgen.interference import check_model
from geomgen.mechanisms.correctors.correcting_disc import sizing
from geomgen.mechanisms.correctors.correcting_disc.motion import motion
from geomgen.solids.shapes import common, cylinder
from geomgen.studies.size import size
from tests.elements.support import assert_sound
from tests.random_designs.correcting_disc import random_keys
from tests.support import exact_overlaps, failed, loose_instances, model, placed_solids, starter

DESIGN = starter("correcting-disc")
REQUIRED = {"chain": "232B", "sprocket_teeth": 6, "pinion_teeth": 24, "module": 2}


def part_named(name):
    return next(part for part in model(DESIGN).parts if part.name == name)


def test_the_whole_cycle_is_clear_and_every_part_is_held():
    findings = check_model(model(DESIGN))
    assert findings.ok
    assert not loose_instances(model(DESIGN), findings)
    mesh = next(pair for pair in findings.pairs if {pair.a, pair.b} == {"disc", "pinion"})
    assert mesh.gap == pytest.approx(0.044, abs=0.006)
    assert_sound(DESIGN, findings=findings)


def test_a_pinion_with_every_tooth_cut_off_fails_the_check():
    whole, gears = model(DESIGN), machine_of(DESIGN).gears
    pinion = part_named("pinion")
    stump = replace(pinion, shape=common(pinion.shape, cylinder(2 * gears.pinion_root, -100, 100)))
    instances = tuple(replace(each, part=stump) if each.part is pinion else each for each in whole.instances)
    assert check_model(whole, at=47.0).ok
    findings = check_model(replace(whole, instances=instances), at=47.0)
    assert not findings.ok
    assert all(pair.ok for pair in findings.pairs)
    assert any("disc" in text and "pinion" in text for text in findings.loose)


def test_a_disc_of_pom_fails_where_steel_passes_and_weighs_what_pom_should():
    plastic = DESIGN.replace(materials={"disc": "POM"})
    assert geomgen.calculate(DESIGN).ok
    assert {"disc_root_stress", "tooth_contact_stress"} <= failed(geomgen.calculate(plastic))
    assert "pinion_root_stress" not in failed(geomgen.calculate(plastic))
    disc = next(part for part in model(plastic).parts if part.name == "disc")
    assert "POM" in disc.material.name
    assert not disc.feature("teeth").treatment
    assert disc.mass == pytest.approx(1.41e-6 * disc.shape.Volume(), rel=0.01)
    assert geomgen.calculate(plastic.replace(chain_pull=None, conveyor_mass=None)).ok


@pytest.mark.parametrize(("backlashes", "clear"), [(-1.05, False), (-0.3, True), (0.3, True), (1.05, False)])
def test_turning_the_disc_past_the_backlash_overlaps(backlashes, clear):
    machine = model(DESIGN)
    disc, pinion = (each for each in machine.instances if each.name in ("disc", "pinion"))
    turned = replace(disc, placement=pose(turn=math.degrees(backlashes * DESIGN.backlash / 142)))
    findings = check_model(replace(machine, instances=(turned, pinion), mates=(), engagements=()), at=47.0)
    assert [pair.status for pair in findings.pairs] == ["clear" if clear else "overlap"]


def test_the_kernel_finds_no_overlap_on_an_odd_sprocket():
    design = CorrectingDisc(**REQUIRED | {"sprocket_teeth": 5, "pinion_teeth": 18, "pinion": "eccentric"})
    solids = placed_solids(model(design), 1234.5)
    assert "cranked_link" in solids
    assert_sound(design)
    assert all(solids[name].isValid() for name in ("disc", "pinion", "bridge", "back_plate", "input_shaft"))
    assert not exact_overlaps(solids, lambda a, b: a in ("sprocket", "pinion", "bridge"))


@pytest.mark.parametrize("pinion", ["shaped", "eccentric"])
def test_the_models_chain_moves_as_the_sheet_says(pinion):
    design = DESIGN.replace(pinion=pinion)
    sheet, poses = geomgen.calculate(design), motion(machine_of(design).gears, machine_of(design).loop).poses
    link = f"link_{int(sheet['chain_links']) - 2}"
    places = np.array([poses(angle)[link][0, 3] for angle in np.linspace(0, 360, 3601)]) / 1000
    tick = 60 / design.speed / 3600
    speeds, accelerations = np.diff(places) / tick, np.diff(places, 2) / tick**2
    assert speeds.mean() == pytest.approx(sheet["chain_speed"])
    assert 2 * np.ptp(speeds) / (speeds.max() + speeds.min()) == pytest.approx(
        sheet["nonuniformity"], abs=4e-4
    )
    assert design.conveyor_mass * np.abs(accelerations).max() == pytest.approx(
        sheet["peak_inertia_force"], rel=0.02
    )
    uncorrected = sheet["uncorrected_peak_inertia_force"] * math.sqrt(2 - 3 * math.sqrt(3) / math.pi)
    saved = uncorrected - design.conveyor_mass * math.sqrt(np.mean(accelerations**2))
    assert saved == pytest.approx(sheet["rms_inertia_force_saved"], rel=0.01)


def test_a_mistimed_disc_costs_what_the_sheet_says():
    loop, law = machine_of(DESIGN).loop, machine_of(DESIGN).gears.law
    travels = np.degrees(law.turned(np.linspace(0, math.tau, 1441))) + 360 / 144
    speeds = np.diff([loop.joints(travel)[-3, 0] for travel in travels])
    ripple = 2 * np.ptp(speeds) / (speeds.max() + speeds.min())
    assert ripple == pytest.approx(geomgen.calculate(DESIGN)["mistimed_nonuniformity"], abs=4e-4)


def test_an_error_of_eccentricity_costs_what_an_eccentric_pinion_shows():
    sheet = geomgen.calculate(CorrectingDisc(**REQUIRED, eccentricity_ratio=0.1, eccentricity_error=0.24))
    further = geomgen.calculate(CorrectingDisc(**REQUIRED, eccentricity_ratio=0.11))
    rise = further["nonuniformity"] - sheet["nonuniformity"]
    assert sheet["off_center_nonuniformity"] - sheet["nonuniformity"] == pytest.approx(rise, rel=0.1)


def test_round_gears_have_the_textbook_tooth_force():
    sheet = geomgen.calculate(
        CorrectingDisc(**REQUIRED, eccentricity_ratio=0, chain_pull=1000, conveyor_mass=0)
    )
    assert sheet["tooth_force"] == pytest.approx(1000 * 101.6 / (144 * math.cos(math.radians(20))))
    assert sheet["peak_input_torque"] == pytest.approx(101.6 / 6)


def test_the_frames_pillars_stand_clear_of_a_pinion_that_is_wider_than_its_bridge():
    machine = machine_of(DESIGN.replace(pinion_teeth=100, chain_pull=200))
    gears, frame = machine.gears, machine.frame
    nearest = min(abs(point - gears.center_distance) for point in frame.pillar_pattern.points)
    assert nearest - frame.pillar_diameter / 2 > gears.pinion.outer_radius + 1


def test_shafts_of_one_diameter_may_have_different_bearings():
    machine = model(DESIGN.replace(sprocket_shaft_diameter=17, input_shaft_diameter=17, chain_pull=4000))
    assert len({part.designation for part in machine.parts if part.name.endswith("_bearing")}) == 2


def test_the_pose_at_zero_is_the_documented_one():
    solids, distance = placed_solids(model(DESIGN)), geomgen.calculate(DESIGN)["center_distance"]
    pinion = solids["pinion"].BoundingBox()
    assert distance - pinion.xmin == pytest.approx(
        geomgen.calculate(DESIGN)["greatest_pinion_radius"] + 2, abs=0.05
    )
    assert pinion.zmin == pytest.approx(-DESIGN.face_width / 2, abs=1e-3)
    for name in ("disc_key", "sprocket_key"):
        centre = solids[name].Center()
        assert (centre.x, centre.y > 0) == (pytest.approx(0, abs=1e-6), True)


@pytest.mark.parametrize(
    ("name", "bore"), [("disc", DESIGN.sprocket_shaft_diameter), ("pinion", DESIGN.input_shaft_diameter)]
)
def test_bores_are_true_cylinders(name, bore):
    faces = [face for face in part_named(name).shape.Faces() if face.geomType() == "CYLINDER"]
    circles = [edge for face in faces for edge in face.Edges() if edge.geomType() == "CIRCLE"]
    assert any(edge.radius() == pytest.approx(bore / 2) for edge in circles)


@pytest.mark.parametrize(
    ("changes", "checks"),
    [
        ({"harmonics": 8}, {"pinion_undercut"}),
        ({"sprocket_teeth": 3, "harmonics": 4}, {"disc_undercut"}),
        ({"harmonics": 12, "pinion_teeth": 18}, {"contact_ratio"}),
        ({"pinion_teeth": 20, "sprocket_teeth": 4, "harmonics": 8, "backlash": 1}, {"tip_thickness"}),
        ({"chain_pull": 3000}, {"tooth_contact_stress"}),
        ({"chain_pull": 5000}, {"pinion_root_stress", "disc_root_stress"}),
        ({"input_shaft_diameter": 8}, {"input_shaft_fatigue", "input_key_pressure", "pinion_key_pressure"}),
        (
            {"input_shaft_diameter": 6, "chain_pull": 2000},
            {"input_shaft_stress", "input_bearing_life", "input_bearing_safety"},
        ),
        (
            {"sprocket_shaft_diameter": 12},
            {"sprocket_shaft_stress", "sprocket_key_pressure", "disc_key_pressure"},
        ),
        ({"sprocket_shaft_diameter": 6}, {"sprocket_bearing_life", "sprocket_bearing_safety"}),
        ({"chain_pull": 40_000}, {"chain_safety", "chain_joint_pressure"}),
        ({"sprocket_shaft_diameter": 20}, {"sprocket_shaft_slope"}),
        (
            {"chain_pull": 1e6},
            {"bridge_pillar_load", "frame_pillar_load", "frame_bolt_load", "frame_plate_stress"},
        ),
        ({"conveyor_mass": 2500}, {"taut_chain"}),
        ({"backlash": 0.03, "eccentricity_error": 0}, {"backlash"}),
        ({"backlash": 0, "eccentricity_error": 0}, {"backlash"}),
        ({"backlash": 0.1, "eccentricity_error": 0.15}, {"backlash"}),
    ],
)
def test_each_check_can_fail(changes, checks):
    assert checks <= failed(geomgen.calculate(DESIGN.replace(**changes)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sprocket_teeth": 2}, "at least 3"),
        ({"sprocket_teeth": 31}, "at most 30"),
        ({"sprocket_teeth": 30, "pinion_teeth": 34}, "1020 teeth.*at most 33"),
        ({"sprocket_teeth": 3, "harmonics": 8}, r"leave the mesh.*Use \d+ pinion teeth.*lower harmonics"),
        ({"pinion_teeth": 8, "backlash": 1, "harmonics": 16}, "pinion_teeth = 8.*lower backlash"),
        ({"module": 0.5}, "too small for their shafts.*Raise module"),
        ({"pinion": "shaped", "eccentricity_ratio": 0.06}, "set pinion to eccentric"),
        ({"pinion": "eccentric", "harmonics": 3}, "set pinion to shaped"),
        ({"backlash": 1.2}, "at most 1 mm"),
        ({"face_width": 3}, "8 to 60 mm"),
        ({"input_shaft_diameter": 18}, "17 or 20 mm"),
        ({"input_shaft_diameter": 50}, "no room.*at most 25 mm"),
        ({"sprocket_shaft_diameter": 33}, "30 or 35 mm"),
        ({"sprocket_shaft_diameter": 150}, r"no room.*at most \d+ mm"),
        ({"chain": "208B", "sprocket_teeth": 3}, "no room for a shaft.*at least 4 teeth"),
        ({"chain": "32B-2", "sprocket_teeth": 9}, "cranked link.*even number"),
        ({"module": 40, "sprocket_teeth": 30}, "limit of 20 m"),
        ({"chain": "06B", "module": 32, "sprocket_teeth": 30}, "limit of 2000"),
    ],
)
def test_refusals_say_what_to_change(changes, message):
    with pytest.raises(DesignError, match=message):
        CorrectingDisc(**REQUIRED | changes)


@pytest.mark.parametrize("pinion", ["shaped", "eccentric"])
@pytest.mark.parametrize("teeth", [3, 4, 5, 8, 13, 20])
def test_the_defaults_pass(teeth, pinion):
    assert geomgen.calculate(CorrectingDisc(**REQUIRED | {"sprocket_teeth": teeth}, pinion=pinion)).ok


def test_thirty_teeth_leave_so_little_ripple_that_only_accurate_gears_lessen_it():
    design = CorrectingDisc(**REQUIRED | {"sprocket_teeth": 30})
    assert failed(geomgen.calculate(design)) == {"nonuniformity"}
    assert geomgen.calculate(design.replace(eccentricity_error=0.02)).ok


def test_random_designs_are_calculated_or_refused():
    calculated = 0
    for seed in range(40):
        try:
            design = CorrectingDisc(**random_keys(random.Random(seed)))
        except DesignError:
            continue
        calculated += 1
        assert (
            geomgen.calculate(CorrectingDisc(**filled_keys(design))).values
            == geomgen.calculate(design).values
        )
    assert calculated > 28


def test_the_default_backlash_leaves_room_for_the_error_of_eccentricity():
    sheet = geomgen.calculate(DESIGN.replace(eccentricity_error=0.3))
    assert sheet.ok and sheet.design.backlash == 0.22
    assert sheet["jamming_mismesh"] > 0.3


def test_a_pull_too_light_to_slow_the_disc_is_warned_of():
    fast = DESIGN.replace(speed=900, conveyor_mass=0)
    assert not geomgen.calculate(fast).warnings
    assert "rattle" in geomgen.calculate(fast.replace(chain_pull=100)).warnings[0]


def test_the_front_plate_takes_its_share_of_the_pull_and_of_the_teeth():
    machine = machine_of(DESIGN)
    (back, front), sprocket = machine.head.supports, machine.head.seats[0]
    moments = machine.loads["F_max"] * ((sprocket.bottom + sprocket.top) / 2 - back)
    moments += machine.drive_loads["F_d"] * front
    assert machine.frame.calculation["F_r"] == pytest.approx(moments / (front - back))
    assert machine.frame.calculation["M_sum"] > machine.input.shaft.reactions[0] * machine.bridge.gap / 1000


def test_sizing_skips_no_design_that_belongs_on_the_short_list(monkeypatch):
    duty = {"chain": "232B", "sprocket_teeth": 4, "chain_pull": 1500}
    quick = size("correcting-disc", **duty)
    monkeypatch.setattr(sizing, "_worth_trying", lambda modules, *_: modules[:12])
    slow = size("correcting-disc", **duty)
    assert [each.figures for each in quick.candidates] == [each.figures for each in slow.candidates]


def test_sizing_finds_the_smallest_pair_that_is_steady_enough():
    duty = {"chain": "232B", "sprocket_teeth": 6, "chain_pull": 5000}
    best = size("correcting-disc", **duty, max_nonuniformity=0.011).candidates[0].sheet
    assert best.ok
    assert best["nonuniformity"] <= 0.011
    for teeth in (22, 24, 26, 28, 30, 33):
        for module in (2, 2.5):
            sheet = geomgen.calculate(CorrectingDisc(**duty, pinion_teeth=teeth, module=module))
            if sheet["center_distance"] < best["center_distance"]:
                assert not sheet.ok or sheet["nonuniformity"] > 0.011
    assert size("correcting-disc", **duty, max_nonuniformity=0.005).design.harmonics > 8
