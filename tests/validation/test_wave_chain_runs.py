"""The wave chain's sheet against the simulation, and the simulation against itself."""

import math

import numpy as np
import pytest

import geomgen
from geomgen.core.design import machine_of
from geomgen.dynamics.recording import SAMPLES
from geomgen.mechanisms.wave_drives.wave_chain.simulation import simulate
from tests.support import failed
from tests.validation.simulated_drives import random_design, runs_of

DRIVE = geomgen.WaveChain(
    chain="20B", fixed_teeth=32, driven_teeth=34, generator_roller_diameter=110, torque=1200, speed=50
)
PLAIN = DRIVE.replace(take_up="none")


@pytest.mark.parametrize("seed", [2002, 2003, 2012, 2021])
def test_a_design_that_passes_runs_new_and_worn_within_its_peak_pull(seed):
    new, worn = runs_of(random_design(seed))
    for run in (new, worn):
        assert run.sheet.ok and run.runs and run.pull <= 1


@pytest.mark.parametrize(
    "keys",
    [{"center_distance": 553}, {"generator_rollers": 3}, {"chain_elongation": 0.016}],
    ids=["slack", "three rollers", "worn"],
)
def test_a_drive_that_jumps_is_refused(keys):
    design = PLAIN.replace(**keys)
    assert "chain_jump" in failed(geomgen.calculate(design))
    assert geomgen.simulate(design, turns=2)["jumped_teeth"] > 0


def test_a_drive_with_little_slack_needs_no_take_up():
    sheet, run = geomgen.calculate(PLAIN), geomgen.simulate(PLAIN, turns=2)
    assert sheet.ok and run.ok
    assert sheet["efficiency"] == pytest.approx(run["efficiency"], abs=0.05)


def test_a_sixth_of_the_spring_lets_a_worn_chain_jump():
    machine = machine_of(DRIVE.replace(chain_elongation=geomgen.calculate(DRIVE)["wear_limit"]))
    held = machine.tensioner
    machine.tensioner = held._replace(force=held.force / 6, rate=held.rate / 6)
    assert not simulate(machine, 2)[0].ok


@pytest.fixture(scope="module")
def run():
    return simulate(machine_of(DRIVE), 2)


def test_half_the_time_step_gives_the_same(run):
    assert simulate(machine_of(DRIVE), 2, fineness=2)[0].values == pytest.approx(run[0].values, rel=0.02)


def test_the_input_s_work_is_all_accounted_for(run):
    recording = run[1].recording
    driving = sum(work for freedom, work in recording.work.items() if math.isinf(freedom.inertia))
    spent = sum(recording.work.values()) - driving + recording.loss + recording.energy
    assert spent - spent[0] == pytest.approx(driving, abs=2e-3 * driving[-1])


def test_the_simulated_output_follows_the_prescribed_one(run):
    """Two methods that share no path: they differ by the chain's stretch, and its ride up the teeth."""
    layout, turned = machine_of(DRIVE).layout, run[1].columns["Output, °"][SAMPLES::5]
    prescribed = np.degrees([layout.span.output(math.radians(90 + angle)) for angle in range(0, 361, 5)])
    assert np.ptp(turned - prescribed) < 0.05 * 360 / DRIVE.driven_teeth


def test_a_very_slow_drive_is_run_faster_and_says_so():
    # Few, large links and a full load make the shortest run.
    keys = {"chain": "32B", "fixed_teeth": 24, "driven_teeth": 15, "generator_roller_diameter": 150}
    sheet = geomgen.simulate(geomgen.WaveChain(**keys, torque=2300, speed=0.01), turns=2)
    assert sheet.ok and "rpm" in sheet.warnings[0]
