"""The wave drives' take-ups, and the friction and inertia in their loads, without the kernel."""

import math
import re
import tomllib

import numpy as np
import pytest

from geomgen import WaveChain, calculate
from geomgen.core.design import filled_keys, machine_of
from geomgen.dynamics.recording import SAMPLES
from geomgen.mechanisms.wave_drives.wave_chain.simulation import simulate
from tests.mechanisms.wave_chains import HEAVY, LIGHT, PROPULSOR
from tests.support import failed, starter, starter_path

DRIVE = HEAVY.replace(torque=700)
SPRUNG = [
    DRIVE,
    LIGHT.replace(generator_rollers=3, driven_teeth=25),
    LIGHT.replace(generator_rollers=1, wave_links=2, driven_teeth=60),
    DRIVE.replace(center_distance=470),
]


@pytest.mark.parametrize("design", SPRUNG)
def test_the_jockey_always_bears_on_the_chain_within_its_stops_and_clear_of_the_waves(design):
    machine = machine_of(design)
    held, chain = machine.tensioner, machine.chain
    for angle in np.linspace(0.01, math.tau, 37).tolist():
        state = machine.layout.state(angle)
        centre = held.origin - state.pressed * held.direction
        touching = (held.diameter + chain.roller_diameter) / 2
        assert np.abs(state.joints - centre).min() == pytest.approx(touching, abs=1e-6)
        assert 0 < state.pressed < held.stops[1]
    innermost = held.origin - held.stops[0] * held.direction
    assert abs(innermost) > machine.generator.sweep_radius + touching + chain.plate_depth / 2


@pytest.mark.parametrize("design", SPRUNG)
def test_the_stroke_takes_up_the_chain_at_its_wear_limit(design):
    """Second method: the length of a string round the three circles, as its tangents and arcs."""
    machine, sheet = machine_of(design), calculate(design)
    held, (near, far) = (
        machine.tensioner,
        (sheet[f"{name}_pitch_diameter"] / 2 for name in ("fixed", "driven")),
    )
    radius = (held.diameter + machine.chain.roller_diameter) / 2

    def string(pressed):
        jockey, length = held.origin - pressed * held.direction, 0.0
        for centre, size, side in ((0, near, 1), (design.center_distance, far, -1)):
            apart, reach = jockey - centre, size + radius
            leaves = side * np.angle(apart * 1j) - math.acos(reach / abs(apart))
            length += math.sqrt(abs(apart) ** 2 - reach**2) + reach * leaves
        return length

    loosest = min(machine.layout.state(angle).pressed for angle in np.linspace(0, math.tau, 90).tolist())
    worn = sheet["wear_limit"] * sheet["chain_links"] * machine.chain.pitch
    assert string(0.0) - string(loosest) >= 0.98 * worn > 0


def test_the_jockeys_force_is_the_tension_times_the_chain_that_it_draws():
    """Second method: virtual work, on the change of the slack with the jockey's position."""
    machine = machine_of(SPRUNG[2])
    states = [machine.layout.state(angle) for angle in np.linspace(0, math.tau, 60).tolist()]
    drawn = np.ptp([state.slack for state in states]) / np.ptp([state.pressed for state in states])
    assert drawn == pytest.approx(np.mean([state.lever for state in states]), rel=0.15)


def test_no_take_up_keeps_the_fewest_links_at_the_short_centre_distance():
    plain = DRIVE.replace(take_up="none")
    assert (plain.center_distance, calculate(plain)["chain_links"]) == (341.7, 58)
    assert machine_of(plain).tensioner is None and "jockey_roller" not in machine_of(plain).made_parts()
    assert WaveChain(**filled_keys(plain)).take_up == "none"


def test_a_centre_distance_with_no_room_for_a_jockey_gets_a_warning_whose_advice_works():
    cramped = DRIVE.replace(center_distance=320)
    (warning,) = (text for text in calculate(cramped).warnings if "center_distance" in text)
    assert machine_of(cramped).tensioner is None
    roomy = cramped.replace(
        center_distance=float(re.search(r"center_distance of ([\d.]+) mm, or", warning)[1])
    )
    assert machine_of(roomy).tensioner and calculate(roomy).ok


def test_a_saved_drive_with_a_nearly_straight_strand_stays_as_it_was_built():
    saved = HEAVY.replace(torque=900, center_distance=341.7)
    assert calculate(saved).ok and calculate(saved)["chain_links"] == 58
    assert machine_of(saved).tensioner is None


def test_a_drive_that_jumps_without_a_take_up_passes_with_one():
    long = DRIVE.replace(center_distance=480)
    assert "chain_jump" in failed(calculate(long.replace(take_up="none")))
    assert calculate(long).ok


@pytest.mark.parametrize(
    "design", [DRIVE, PROPULSOR.replace(chain_pull=5000, speed=10)], ids=["drive", "propulsor"]
)
def test_wear_changes_no_part_and_fails_only_past_the_limit(design):
    limit = calculate(design)["wear_limit"]
    worn, spent = (design.replace(chain_elongation=times * limit) for times in (0.99, 1.02))
    assert machine_of(worn).tensioner == machine_of(design).tensioner
    assert calculate(worn).ok and calculate(worn)["slack_tension"] < calculate(design)["slack_tension"]
    assert "wear_limit" in failed(calculate(spent))


@pytest.mark.parametrize("take_up", ["sprung", "none"])
def test_the_loop_still_closes_at_the_tolerance_on_the_centre_distance(take_up):
    design = DRIVE.replace(take_up=take_up)
    sheet = calculate(design)
    longer = design.replace(center_distance=design.center_distance + sheet["center_distance_tolerance"])
    assert calculate(longer)["chain_links"] == sheet["chain_links"]
    assert calculate(longer)["least_slack"] >= 0.49 * sheet["least_slack"]


def test_friction_raises_every_load_and_the_input_pays_for_it():
    ideal, real = (calculate(DRIVE.replace(friction=each, take_up="none")) for each in (0, 0.1))
    assert ideal["efficiency"] == 1 > real["efficiency"] > 0.6
    assert real["mean_input_torque"] * real["ratio"] * real["efficiency"] == pytest.approx(700)
    for name in ("peak_chain_pull", "peak_input_torque", "roller_load", "bush_pressure", "screw_shear"):
        assert real[name] > 1.03 * ideal[name], name


def test_the_pull_of_an_inertia_is_its_mass_at_the_chain_times_the_acceleration():
    light, heavy = calculate(DRIVE), calculate(DRIVE.replace(load_inertia=8))
    by_hand = 8 / 0.1215**2 * light["belt_peak_strand_acceleration"]
    assert heavy["inertia_pull"] - light["inertia_pull"] == pytest.approx(by_hand, rel=0.01)
    assert heavy["peak_chain_pull"] > light["peak_chain_pull"] + by_hand


@pytest.mark.parametrize(
    "design",
    [DRIVE, LIGHT.replace(torque=120), PROPULSOR.replace(chain_pull=4000, speed=15), starter("wave-belt")],
    ids=["16B", "08B", "propulsor", "belt"],
)
def test_the_allowable_inertia_passes(design):
    sheet = calculate(design)
    spare = sheet["allowable_inertia"] - sheet.values.get("own_inertia", 0)
    assert spare > 0 and calculate(design.replace(load_inertia=spare)).ok


def test_strength_limits_the_inertia_before_overrun_does():
    faults = failed(calculate(DRIVE.replace(load_inertia=2 * calculate(DRIVE)["allowable_inertia"])))
    assert faults and "overrun" not in faults


def test_a_propulsor_carries_the_inertia_of_what_it_lifts():
    slow, fast = (calculate(PROPULSOR.replace(chain_pull=7000, speed=speed)) for speed in (10, 90))
    assert fast["peak_chain_pull"] > 7000 * fast["inertia_factor"] > 1.5 * 7000
    assert slow.ok and not fast.ok and "overrun" not in failed(fast)


LIFTING_BELT = {"layout": "propulsor", "torque": 30, "belt_allowable_stress": 30}


@pytest.mark.parametrize("keys", [{}, LIFTING_BELT], ids=["drive", "propulsor"])
def test_inertia_makes_a_belt_slip_unless_its_spring_is_sized_for_it(keys):
    belt = starter("wave-belt", **keys)
    assert calculate(belt.replace(load_inertia=0.08)).ok
    assert "slip_safety" in failed(
        calculate(belt.replace(load_inertia=0.08, take_up_force=belt.take_up_force))
    )


@pytest.mark.parametrize(
    "option", re.findall(r"^# (\w+ = .*)$", starter_path("wave-chain").read_text("utf-8"), re.M)
)
def test_each_option_in_the_starters_comments_passes(option):
    assert failed(calculate(starter("wave-chain", **tomllib.loads(option)))) == set()


HOIST = {"layout": "propulsor", "chain": "20B", "fixed_teeth": 24, "generator_roller_diameter": 72}


def test_a_propulsor_starts_its_upper_idler_with_the_load_and_its_lower_one_with_the_spring():
    small, large = (
        calculate(WaveChain(**HOIST, idler_teeth=teeth, chain_pull=1500, speed=50)) for teeth in (17, 280)
    )
    machine = machine_of(large.design)
    wheel = machine.wheel
    discs = 3 * 7850e-9 * wheel.tooth_width * math.pi * wheel.pitch_diameter**2 / 4
    rate = machine.pull["a_c"]
    assert large["inertia_pull"] == pytest.approx((1500 / 9.81 + discs / 2) * rate, rel=0.01)
    assert large["take_up_force"] > discs / 2 * rate
    assert small.ok and "overrun" in failed(large)


@pytest.mark.parametrize("keys", [{"fixed_teeth": 60, "generator_rollers": 4}, {"idler_teeth": 200}])
def test_a_propulsor_that_shocks_would_overload_gets_a_lower_speed_and_a_load_that_passes(keys):
    sheet = calculate(WaveChain(**HOIST | keys))
    assert sheet.ok and sheet.design.speed < 40
    assert not calculate(sheet.design.replace(speed=60, torque=sheet.design.torque)).ok


def test_the_pull_that_wears_a_roller_covers_the_simulated_one():
    """The life of a line contact goes with the fourth power of its load. Only the worst quarter of a turn is taken."""
    machine = machine_of(starter("wave-chain", generator_rollers=3))
    pulls = simulate(machine, 2)[1].recording.peak_tension[SAMPLES + 1 :]
    equivalent = np.mean(np.sort(pulls)[-SAMPLES // 4 :] ** 4) ** 0.25
    assert machine.loads["F_t"] < equivalent < machine.loads["F_e"] < machine.loads["F"]


def test_a_wave_too_long_for_a_new_chain_is_told_to_be_shorter():
    keys = {"chain": "16B", "driven_teeth": 60, "torque": 300, "speed": 2}
    long = calculate(WaveChain(**keys, fixed_teeth=300, generator_roller_diameter=700, wave_links=3))
    (advice,) = (check.advice for check in long.checks if check.id == "wear_limit" and not check.ok)
    assert "fewer teeth" in advice and "more fixed_teeth" not in advice
    assert calculate(WaveChain(**keys, fixed_teeth=100, generator_roller_diameter=230)).ok


def test_the_chains_life_is_checked_against_the_service_interval_or_a_short_one_is_named():
    design = starter("wave-chain")
    sheet = calculate(design)
    life = sheet["chain_life"]
    assert failed(calculate(design.replace(service_interval=0.99 * life))) == failed(sheet)
    assert set(failed(calculate(design.replace(service_interval=1.01 * life)))) == {"chain_life"}
    light = calculate(design.replace(torque=400))
    assert life < 2000 < light["chain_life"]
    assert [sum("service_interval" in text for text in each.warnings) for each in (light, sheet)] == [0, 1]


def test_a_new_chains_length_tolerance_counts_as_wear_in_its_life():
    new, long, worn = (calculate(DRIVE.replace(chain_elongation=each)) for each in (0, 0.0015, 0.004))
    assert new["chain_life"] == pytest.approx(long["chain_life"])
    limit = new["wear_limit"]
    assert worn["chain_life"] / new["chain_life"] == pytest.approx((limit - 0.004) / (limit - 0.0015))


def test_the_joints_wear_by_all_of_their_part_of_the_friction_work():
    """By Archard's law the worn volume follows the friction work, of which the bushes' part is taken off here."""
    machine = machine_of(DRIVE)
    loads, sheet, chain = machine.loads, calculate(DRIVE), machine.chain
    angle, turning = math.radians(loads["alpha_r"]), loads["d_x"] * loads["R_0"] / loads["r"]
    drawing = 2 * (1 - math.cos(angle)) * (loads["F_t"] + 2 * loads["S_max"])
    carrying = math.sin(angle) * (loads["F_t"] / 4 + loads["S_max"] * (math.pi - 2 * angle))
    work = loads["W_f"] / DRIVE.friction - turning * (drawing + carrying) / 1000
    pulses = sheet["chain_life"] * 60 * DRIVE.speed * DRIVE.generator_rollers
    growth = 8e-7 * work * pulses / chain.bearing_area
    assert growth / (sheet["chain_links"] * chain.pitch) == pytest.approx(sheet["wear_limit"] - 0.0015)


def test_a_propulsor_wears_only_the_links_within_its_travel():
    short, long = (calculate(PROPULSOR.replace(travel=each)) for each in (400, 800))
    assert long["chain_links"] < 1.5 * short["chain_links"]
    assert long["chain_life"] / short["chain_life"] == pytest.approx(2, rel=0.1)


def test_the_take_up_is_spelt_with_its_hyphen():
    titles = " ".join(check.title for check in calculate(DRIVE).checks)
    assert "take-up bar" in titles and "take up" not in titles
