"""The head of a real conveyor: two chains, the user's frame, a rail, and the ripple as installed."""

import math
import re

import numpy as np
import pytest

import geomgen
from geomgen import DesignError
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.sheet import working_of
from geomgen.interference import check_model
from geomgen.mechanisms.correctors.common.loop import HEAD, short_run
from geomgen.mechanisms.correctors.common.polygon import uncorrected_run
from geomgen.planar.sprocket import sprocket
from geomgen.standards.chain_keys import chain_of
from tests.elements.support import assert_sound
from tests.support import ROOT, failed, model, placed_solids, starter

KINDS = ["correcting-disc", "polygon-corrector", "cam-corrector"]
EXAMPLE = geomgen.calculate(ROOT / "examples" / "conveyor-head" / "head.toml")
HEAD_KEYS = {"frame": "none", "chain_count": 2, "chain_spacing": 300, "free_links": 2}


def step(sheet, title):
    steps = (each for section in working_of(sheet).sections for each in section.steps)
    return next(each.value for each in steps if each.title.startswith(title))


def ripple(speeds):
    return 2 * np.ptp(speeds) / abs(speeds.max() + speeds.min())


@pytest.mark.parametrize("free_links", [None, 1, 3])
@pytest.mark.parametrize("teeth", [3, 4, 6, 7, 8, 13, 30])
def test_a_short_run_is_a_chain_that_lies_on_its_rail_and_its_sprocket(teeth, free_links):
    wheel = sprocket(chain_of("M80-125"), teeth)
    run = short_run(wheel, True, free_links)
    travels = np.linspace(-1.2, 1.3, 151) * 360 / teeth
    joints = np.array([run.joints(travel) @ [1, 1j] for travel in travels])
    links = joints - np.roll(joints, 1, axis=1)
    assert run.links % 2 == 0 and np.abs(links) == pytest.approx(125)
    assert np.abs(np.diff(joints, axis=0)).max() < 2 * 125 * 2.5 / 150
    assert np.abs(np.angle(links / np.roll(links, 1, axis=1))).max() < min(2.2 * math.tau / teeth, 2.3)
    for travel, points in zip(travels, joints, strict=True):
        turn = complex(*run.poses(travel)[HEAD][:2, 0]) * np.exp(
            1j * math.radians(run.key_turn - 180 / teeth)
        )
        assert wheel.roller_gaps(points / turn).min() > -1e-9
        if free_links:
            railed = points[(np.abs(points.real + 125 * (free_links + 1)) < 70) & (points.imag > 0)]
            assert len(railed) and railed.imag == pytest.approx(62.5 / math.tan(math.pi / teeth))


@pytest.mark.parametrize(("free_links", "least", "most"), [(1, 0.05, 0.08), (3, 0.02, 0.03)])
def test_gears_for_a_parallel_strand_lose_much_on_a_rail_and_sines_win_it_back(free_links, least, most):
    machine = machine_of(starter("correcting-disc"))
    run, travels = short_run(machine.wheel, True, free_links), np.degrees(machine.run.angles[::8])
    speeds = np.diff([run.joints(travel)[-free_links - 1, 0] for travel in travels])
    assert least < ripple(speeds) < most
    shaped = geomgen.calculate(machine.design.replace(free_links=free_links))
    assert shaped["nonuniformity"] == pytest.approx(0.0101, abs=5e-5)
    assert shaped["rail_height"] == pytest.approx(101.6 * math.sqrt(3) / 2)
    assert shaped["uncorrected_peak_acceleration"] == pytest.approx(
        math.pi**2 * 0.1016 * uncorrected_run(6, free_links).peak_acceleration
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_head_is_sound_and_its_chain_moves_on_the_rail_as_the_sheet_says(kind):
    design = starter(kind, **HEAD_KEYS)
    sheet, machine = geomgen.calculate(design), model(design)
    assert sheet.ok and check_model(machine, at=23.0).ok
    assert_sound(design)
    names = {part.name for part in machine.parts}
    assert not [
        name for name in names if name.startswith(("tail", "frame", "bridge", "back", "sprocket_bear"))
    ]
    assert not [
        check.id
        for check in sheet.checks
        if check.id.startswith(("tail", "frame", "bridge", "sprocket_bear"))
    ]
    levels = [each.placement[2, 3] for each in machine.instances if each.part.name == "sprocket"]
    assert levels[0] - levels[1] == pytest.approx(300)
    assert {"input", "output", "sprocket_front"} <= {mount.name for mount in machine.mounts}

    tooth = 60 * sheet["ratio"] * (-1 if kind == "polygon-corrector" else 1)
    link = f"link_{int(sheet['chain_links']) - 3}"
    places = [machine.motion.poses(angle)[link][0, 3] for angle in np.linspace(0, tooth, 721)]
    assert places[-1] - places[0] == pytest.approx(101.6, abs=1e-3)
    assert ripple(np.diff(places)) == pytest.approx(sheet["nonuniformity"], abs=8e-4)
    assert geomgen.calculate(type(design)(**filled_keys(design))).values == sheet.values


def test_two_chains_in_plates_with_an_odd_number_of_teeth():
    design = starter("correcting-disc", chain_count=2, chain_spacing=150, sprocket_teeth=7)
    assert geomgen.calculate(design).ok and check_model(model(design), at=23.0).ok
    assert sum(each.part.name.endswith("sprocket") for each in model(design).instances) == 4
    # Both shafts have the short spacer, and the tail shaft has a long one too.
    spacers = [part.name for part in model(design).parts if part.name.startswith("sprocket_spacer")]
    assert spacers == ["sprocket_spacer", "sprocket_spacer_b"]


def test_the_pull_is_shared_by_the_two_chains():
    one, two = (geomgen.calculate(starter("correcting-disc", chain_count=count)) for count in (1, 2))
    assert two["peak_output_torque"] == one["peak_output_torque"]
    assert two["chain_safety"] == pytest.approx(one["chain_safety"] * 2 / 1.1)


def test_the_loads_on_the_users_bearings_balance_those_on_the_shaft():
    head = machine_of(EXAMPLE.design).head
    back, front = EXAMPLE["sprocket_back_bearing_load"], EXAMPLE["sprocket_front_bearing_load"]
    assert back + front == pytest.approx(sum(load.force for load in head.loads))
    assert back + front > 30_000 + EXAMPLE["tooth_force"] / 1.25
    moment = sum(load.force * (load.at - head.supports[0]) for load in head.loads)
    assert front * EXAMPLE["sprocket_bearing_span"] == pytest.approx(moment)


@pytest.mark.parametrize("diameter", [157, "6.4375 in", 215])
def test_the_users_shaft_may_have_any_diameter(diameter):
    assert geomgen.calculate(
        EXAMPLE.design.replace(sprocket_shaft_diameter=diameter, input_shaft_diameter=63)
    ).ok
    with pytest.raises(DesignError, match='frame = "none"'):
        EXAMPLE.design.replace(sprocket_shaft_diameter=diameter, frame="plates")


def test_a_shaft_past_the_bearing_tables_is_chosen_where_it_is_needed():
    sheet = geomgen.calculate(EXAMPLE.design.replace(chain="M900-500", chain_pull=120e3, module=14, speed=30))
    assert sheet.ok and sheet.design.sprocket_shaft_diameter > 200


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"chain_count": 1}, "chain_spacing = 800.*one chain"),
        ({"chain_spacing": 60}, "too close.*at least 94 mm"),
        ({"sprocket_shaft_diameter": 400}, "6 to 330 mm"),
        ({"sprocket_shaft_diameter": 300}, "no room"),
        ({"bearings": {"sprocket_bearing": "6228"}}, "no such bearing"),
        ({"conveyor_length": "3000 m"}, "past the limit"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(DesignError, match=message):
        EXAMPLE.design.replace(**changes)


def test_the_installed_ripple_is_that_of_the_chain_with_its_sprocket_out_of_place():
    sheet = geomgen.calculate(EXAMPLE.design.replace(eccentricity_error=0))
    machine = machine_of(sheet.design)
    travels, tolerance = np.degrees(machine.run.angles[::2]), step(sheet, "Tolerance of the timing")
    errors = -tolerance - sheet["shaft_twist"], tolerance - machine.twists(6000)[0]
    found = [
        ripple(np.diff([machine.loop.joints(each + error)[-3, 0] for each in travels])) for error in errors
    ]
    assert sheet["installed_nonuniformity"] == pytest.approx(max(found), abs=2e-4)
    assert sheet["nonuniformity"] < sheet["timed_nonuniformity"] < sheet["installed_nonuniformity"]


def test_the_disc_turns_on_its_flange_by_the_range_that_the_sheet_gives():
    design = starter("correcting-disc", **HEAD_KEYS)
    sheet, solids = geomgen.calculate(design), placed_solids(model(design))
    reach = step(sheet, "Range of the setting")
    assert reach > step(sheet, "Tolerance of the timing")
    for turn, overlaps in ((reach, False), (-reach, False), (1.5 * reach, True)):
        screw = solids["timing_screw_1"].rotate((0, 0, 0), (0, 0, 1), turn)
        assert (screw.intersect(solids["disc_hub"]).Volume() > 1e-6) == overlaps


def test_a_flange_that_would_slip_fails_and_its_advice_works():
    narrow = EXAMPLE.design.replace(face_width=24, sprocket_shaft_diameter=60)
    assert "timing_joint_safety" in failed(geomgen.calculate(narrow))
    assert "timing_joint_safety" not in failed(geomgen.calculate(narrow.replace(sprocket_shaft_diameter=150)))
    keyed = geomgen.calculate(narrow.replace(timing_flange=False))
    assert step(keyed, "Step of the key") == pytest.approx(30 / 200)


def test_a_default_shaft_grows_for_its_flange():
    keys = {"chain": "232B", "sprocket_teeth": 16, "pinion_teeth": 24, "module": 2, "frame": "none"}
    assert geomgen.calculate(geomgen.CorrectingDisc(**keys)).ok
    design = geomgen.CorrectingDisc(**keys, chain_pull=800)
    assert geomgen.calculate(design).ok
    assert failed(geomgen.calculate(design.replace(sprocket_shaft_diameter=30))) == {"timing_joint_safety"}


def test_the_shafts_body_lets_slats_pass():
    design = EXAMPLE.design.replace(chain="M80-160", chain_pull=1e4, conveyor_mass=2000, module=8)
    design = design.replace(sprocket_shaft_diameter=machine_of(design).head_diameters[-1])
    assert machine_of(design).head.collars[0].diameter <= 160 * math.sqrt(3)


def test_the_sheet_says_that_a_bench_model_has_no_rail():
    for frame, said in (("plates", True), ("none", False)):
        sheet = geomgen.calculate(starter("correcting-disc", free_links=2, frame=frame))
        assert any("The model has no rail" in text for text in sheet.warnings) == said


def test_many_teeth_leave_less_ripple_than_the_tolerances_make_and_the_advice_works():
    design = geomgen.CorrectingDisc(chain="232B", sprocket_teeth=30, pinion_teeth=20, module=2)
    (check,) = (each for each in geomgen.calculate(design).checks if not each.ok)
    assert check.id == "nonuniformity"
    error = re.search(r"eccentricity_error to ([\d.]+) mm", check.advice)[1]
    assert geomgen.calculate(design.replace(eccentricity_error=error)).ok
    assert geomgen.calculate(design.replace(module=4)).ok


def test_the_twist_is_that_of_a_plain_bar():
    sheet = geomgen.calculate(starter("correcting-disc"))
    head = machine_of(sheet.design).head
    length = (sum(head.seats[1][1:3]) - sum(head.seats[0][1:3])) / 2
    plain = math.degrees(1400 * 101.6 * length / (81_000 * math.pi * 25**4 / 32))
    assert 0.5 * plain < sheet["shaft_twist"] < plain  # the collar is stiffer
    assert sheet["installed_nonuniformity"] == pytest.approx(0.02, abs=0.002)


@pytest.mark.parametrize("changes", [{"eccentricity_ratio": 0.16}, {"eccentricity_ratio": 0}])
def test_a_corrector_that_is_no_better_than_none_fails_and_its_advice_works(changes):
    sheet = geomgen.calculate(starter("correcting-disc", **changes))
    assert failed(sheet) == {"nonuniformity"}
    assert "0.06157" in next(check.advice for check in sheet.checks if not check.ok)
    assert geomgen.calculate(starter("correcting-disc", eccentricity_ratio=0.06157)).ok


@pytest.mark.parametrize(
    ("chain", "pull", "teeth"), [("M80-80", 10e3, 6), ("M224-200", 30e3, 7), ("M315-400", 50e3, 8)]
)
def test_real_duties_are_sized(chain, pull, teeth):
    duty = HEAD_KEYS | {"chain_spacing": 800, "conveyor_length": 40e3}
    best = geomgen.size(
        "correcting-disc", chain=chain, chain_pull=pull, sprocket_teeth=teeth, **duty
    ).candidates[0]
    assert best.sheet.ok and best.sheet["nonuniformity"] <= 0.011
    # At 0.3 m/s the short pitch would resonate at 3.5 Hz, so its default speed is a fifth below that.
    assert best.sheet["chain_speed"] == pytest.approx(
        0.8 * 3.54 * 0.08 if chain == "M80-80" else 0.3, abs=0.01
    )


def test_size_assumes_a_ripple_unless_it_is_given_or_out_of_reach(monkeypatch):
    monkeypatch.setattr("geomgen.mechanisms.correctors.correcting_disc.sizing._PINION_TEETH", (18, 24))
    duty = {"chain": "232B", "sprocket_teeth": 6, "chain_pull": 1400, "module": 2}
    usual, loose = (
        geomgen.size("correcting-disc", **duty, **more) for more in ({}, {"max_nonuniformity": 0.1})
    )
    assert usual.assumptions[0].startswith("max_nonuniformity = 0.011 ") and not loose.assumptions
    assert loose.candidates[0].sheet["center_distance"] < usual.candidates[0].sheet["center_distance"]
    monkeypatch.setattr("geomgen.mechanisms.correctors.correcting_disc.sizing.round_up", lambda *_: 1e-6)
    eased = geomgen.size("correcting-disc", **duty)
    assert eased.ok and not eased.assumptions


def test_size_says_what_would_do_where_no_cam_will():
    duty = {"chain": "M315-400", "sprocket_teeth": 6, "chain_pull": 50e3, "chain_count": 2, "frame": "none"}
    (reason,) = geomgen.size("cam-corrector", **duty, linkage="rocker").reasons
    assert "No larger follower" in reason and "correcting-disc" in reason


def test_size_takes_a_chain_of_the_users_own_as_text():
    chain = {"chain.pitch": "200", "chain.roller_diameter": "85", "chain.inner_width": "43 mm"}
    assert (
        geomgen.size("polygon-corrector", **chain, sprocket_teeth="6", chain_pull="3 kN").design.chain.pitch
        == 200
    )
