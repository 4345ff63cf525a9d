"""The loop of chain, the shafts and the frame that every corrector shares."""

import math

import numpy as np
import pytest

import geomgen
from geomgen.core.design import machine_of
from geomgen.mechanisms.correctors.common.loop import HEAD, TAIL, short_run, shortest_loop
from geomgen.mechanisms.correctors.common.polygon import steady_angle
from geomgen.planar.chain_links import link_bodies
from geomgen.planar.sprocket import sprocket
from geomgen.standards.chains import listed_chain
from tests.elements.support import assert_sound
from tests.support import failed, model, starter

CHAIN = listed_chain("232B")


@pytest.mark.parametrize("clockwise", [True, False])
@pytest.mark.parametrize("teeth", [3, 4, 5, 6, 13, 30])
def test_the_loop_runs_on_both_sprockets(teeth, clockwise):
    wheel = sprocket(CHAIN, teeth)
    loop = shortest_loop(wheel, 0, clockwise)
    travels = np.linspace(-2, 3, 241) * 360 / teeth
    joints = np.array([loop.joints(travel) @ [1, 1j] for travel in travels])
    assert np.abs(joints - np.roll(joints, 1, axis=1)) == pytest.approx(CHAIN.pitch)
    assert np.abs(np.diff(joints, axis=0)).max() <= wheel.pitch_diameter / 2 * math.radians(
        travels[1] - travels[0]
    )
    for travel, points in zip(travels, joints, strict=True):
        for body in (HEAD, TAIL):
            place = loop.poses(travel)[body]
            turn = complex(*place[:2, 0]) * np.exp(1j * math.radians(loop.key_turn - 180 / teeth))
            gaps = wheel.roller_gaps((points - complex(*place[:2, 3])) / turn)
            assert gaps.min() > -1e-9
            assert (gaps < 1e-9).sum() >= teeth // 2
        height = points.imag if clockwise else -points.imag
        assert (height > height.max() - 1e-9).sum() > loop.pitches


@pytest.mark.parametrize("clockwise", [True, False])
def test_each_link_lies_between_its_own_joints_on_every_lap(clockwise):
    wheel = sprocket(CHAIN, 7)
    for loop in (shortest_loop(wheel, 0, clockwise), short_run(wheel, clockwise, 2)):
        for travel in np.linspace(-1, 2, 3 * 4 * loop.links + 1) * loop.links * 360 / 7:
            poses, joints = loop.poses(travel), loop.joints(travel)
            links = np.array([poses[body] for body in link_bodies(loop.links)])
            assert links[:, :2, 3] == pytest.approx(joints, abs=1e-8)
            fronts = links[:, :2, 3] + CHAIN.pitch * links[:, :2, 0]
            assert fronts == pytest.approx(np.roll(joints, -1, 0), abs=1e-6)


@pytest.mark.parametrize("teeth", [3, 6, 11])
def test_the_steady_law_moves_the_tight_strand_evenly(teeth):
    loop = shortest_loop(sprocket(CHAIN, teeth), 0, clockwise=True)
    even = np.linspace(0, 2, 41)
    places = [
        loop.joints(math.degrees(angle))[-3, 0] for angle in steady_angle(teeth, even * math.tau / teeth)
    ]
    assert np.array(places) - places[0] == pytest.approx(even * CHAIN.pitch)


KINDS = ["correcting-disc", "polygon-corrector"]


def test_a_heavy_sprocket_on_a_light_pull_still_gets_a_shaft_that_carries_it():
    chain = {"pitch": 400, "roller_diameter": 48, "inner_width": 28}
    keys = {"sprocket_teeth": 12, "chain_pull": 200, "conveyor_mass": 0, "pinion_teeth": 24, "module": 3}
    sheet = geomgen.calculate(geomgen.CorrectingDisc(chain=chain, **keys))
    machine, weight = machine_of(sheet.design), 9.81 * 7850 * math.pi * 0.773**2 * 0.0266
    assert machine.loads["F_s"] == pytest.approx(200 + weight, rel=0.01)
    assert sheet["sprocket_bearing_safety"] * weight / 2 < machine.head.bearing.static_rating
    assert not any(name.startswith("sprocket") for name in failed(sheet))


@pytest.mark.parametrize("kind", KINDS)
def test_the_fixings_grow_with_the_pull_on_one_shaft(kind):
    pulls = (400, 1400, 6000, 60_000)
    sheets = [geomgen.calculate(starter(kind, sprocket_shaft_diameter=40, chain_pull=pull)) for pull in pulls]
    areas = [sheet["frame_bolts"] * sheet["frame_bolt_diameter"] ** 2 for sheet in sheets]
    assert areas == sorted(areas)
    assert areas[0] < areas[2] < areas[3]
    assert not any(name.startswith("frame") for sheet in sheets[:3] for name in failed(sheet))
    for sheet in sheets:
        frame = machine_of(sheet.design).frame
        places = np.array([*frame.pillar_pattern.points, *frame.mounting_pattern.points])
        assert len(places) == 2 * sheet["frame_bolts"]
        assert np.sort(np.abs(places[:, None] - places))[:, 1].min() >= frame.thread.wrench_room


def test_a_heavy_head_has_a_lighter_frame_when_both_plates_are_bolted():
    design = geomgen.CorrectingDisc(chain="232B", sprocket_teeth=15, pinion_teeth=24, module=8)
    both = design.replace(bolted_plates="both")
    assert geomgen.calculate(both).ok
    assert machine_of(both).frame.own_mass < 0.7 * machine_of(design).frame.own_mass


@pytest.mark.parametrize("kind", KINDS)
def test_the_service_factor_reaches_every_peak_load_but_no_life(kind):
    rated = starter(kind, sprocket_shaft_diameter=30, input_shaft_diameter=25)
    before, after = map(geomgen.calculate, (rated, rated.replace(service_factor=1.2)))
    peaks = ["peak_chain_pull", "peak_output_torque", "peak_input_torque", "chain_joint_pressure"]
    peaks += ["sprocket_shaft_stress", "tail_shaft_stress", "input_shaft_stress", "disc_key_pressure"]
    for name in (*peaks, "pinion_root_stress" if kind == "correcting-disc" else "tooth_shear_stress"):
        assert after[name] == pytest.approx(1.2 * before[name]), name
    assert after["frame_bolt_load"] > before["frame_bolt_load"]
    assert after["sprocket_bearing_life"] == pytest.approx(before["sprocket_bearing_life"])
    assert after["power"] == before["power"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_users_bearings_life_and_keys_are_obeyed(kind):
    design = starter(
        kind, bearings={"sprocket_bearing": "6207-2RS", "input_bearing": "6304"}, key_standard="ansi"
    )
    assert (design.sprocket_shaft_diameter, design.input_shaft_diameter) == (35, 20)
    ordered = {part.name: part.designation for part in model(design).parts}
    assert "6207-2RS" in ordered["sprocket_bearing"] and "6304" in ordered["input_bearing"]
    assert all("ANSI" in ordered[f"{name}_key"] for name in ("sprocket", "disc", "pinion", "input"))
    assert_sound(design)

    lasting = geomgen.calculate(starter(kind, bearing_life=800_000))
    assert lasting.ok
    assert (
        geomgen.calculate(starter(kind))["sprocket_bearing_life"]
        < 800_000
        <= lasting["sprocket_bearing_life"]
    )
    with pytest.raises(geomgen.DesignError, match=r"bearings.sprocket_bearing.*no room.*at most \d+ mm"):
        starter(kind, bearings={"sprocket_bearing": "6230"})


@pytest.mark.parametrize("kind", KINDS)
def test_no_part_that_carries_load_can_be_printed_unnoticed(kind):
    steel = starter(kind)
    fixed = steel.replace(
        **{key: getattr(steel, key) for key in ("sprocket_shaft_diameter", "input_shaft_diameter")}
    )
    for name in machine_of(steel).made_parts():
        if name.endswith("pillar"):
            with pytest.raises(geomgen.DesignError, match="preload"):
                fixed.replace(materials={name: "PLA"})
        elif "spacer" not in name:
            design = fixed.replace(materials={name: "PLA"})
            part = "bridge" if name == "bridge" else "frame"
            thicker = (
                getattr(machine_of(design), part).thickness > 2 * getattr(machine_of(steel), part).thickness
            )
            assert failed(geomgen.calculate(design)) or thicker, name


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_pull_is_the_largest_that_passes(kind):
    design = starter(kind, chain_pull=None, conveyor_mass=None)
    assert geomgen.calculate(design).ok
    assert not geomgen.calculate(design.replace(chain_pull=1.3 * design.chain_pull)).ok
