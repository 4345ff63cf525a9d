"""The cycloidal reducer's heat, the user's own sizes, rollers, a turning ring, and printed parts."""

import io
import re
from pathlib import Path

import numpy as np
import pytest

from geomgen import Cycloidal, DesignError, calculate, load, size
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.transforms import pose
from geomgen.export.groups import mesh_files
from geomgen.interference import check_model
from tests.elements.support import assert_sound
from tests.support import failed, model, starter

STARTER = starter("cycloidal")
SMALL = Cycloidal(
    ratio=12, pin_circle=48, discs=1, output_pins=4, input_shaft_diameter=5, torque=2, speed=500
)
RING = Cycloidal(ratio=9, pin_circle=90, ring_rollers=True, output="ring", disc_width=16, radial_load=100)


@pytest.fixture(scope="module")
def printed():
    return load(Path(__file__).parents[2] / "examples" / "printed-reducer" / "reducer.toml")


def test_a_large_reducer_is_rated_by_its_heat_and_the_advice_cools_it():
    design = Cycloidal(ratio=43, pin_circle=360)
    hot = design.replace(torque=1.6 * design.torque)
    assert calculate(design).ok and failed(calculate(hot)) == {"temperature"}
    assert "ring_rollers" in next(check.advice for check in calculate(hot).checks if not check.ok)
    for change in ({"ring_rollers": True}, {"speed": 900}, {"ambient_temperature": -20}):
        assert calculate(hot.replace(**change)).ok
    assert calculate(hot.replace(pin_circle=425))["temperature"] < calculate(hot)["temperature"]


def test_a_reducer_that_its_drag_overheats_is_told_to_slow_down():
    (check,) = (
        c
        for c in calculate(Cycloidal(ratio=43, pin_circle=400, speed=3000, torque=50)).checks
        if c.id == "temperature"
    )
    assert not check.ok and "drag" in check.advice


def test_cold_grease_drags_more():
    cold, warm = (calculate(STARTER.replace(ambient_temperature=air)) for air in (-20, 35))
    assert cold["drag_loss"] > 1.5 * warm["drag_loss"] and cold["temperature"] < warm["temperature"]


def test_size_takes_rollers_or_a_larger_circle_to_stay_cool():
    duty = {"ratio": 15, "torque": 350, "speed": 1480}
    best, sliding = (size("cycloidal", **duty, **keys).design for keys in ({}, {"ring_rollers": False}))
    assert best.ring_rollers and sliding.pin_circle > best.pin_circle
    assert calculate(best).ok and calculate(sliding).ok


def test_the_area_that_cools_is_a_little_less_than_the_housing_s_outside():
    import trimesh

    files = mesh_files(model(SMALL), 0)
    names = "input_cover", "ring_housing", "output_housing"
    points = np.vstack(
        [trimesh.load(io.BytesIO(files[f"parts/{name}.stl"]), "stl").vertices for name in names]
    )
    assert 0.85 < 1e6 * machine_of(SMALL).heat.area / trimesh.convex.convex_hull(points).area < 1.15


@pytest.mark.parametrize(
    "keys",
    [
        {"disc_width": 19},
        {"disc_width": 9.5},
        {"output_pin_circle": 77.3},
        {"output_pin_diameter": 9.525},
        {"input_shaft_diameter": 6.35},
        {"output_pin_circle": 80, "output_pin_diameter": 10, "disc_width": 12, "input_shaft_diameter": 14},
    ],
)
def test_the_user_s_sizes_are_obeyed_and_survive_saving(keys):
    design = STARTER.replace(**keys)
    machine = machine_of(design)
    assert {name: getattr(machine.sizes, name) for name in keys} == keys
    assert machine.input.end_joint.diameter == design.input_shaft_diameter
    assert calculate(Cycloidal(**filled_keys(design))).values == calculate(design).values


@pytest.mark.parametrize(
    "keys",
    [
        {"output_pin_circle": 112},
        {"output_pin_circle": 15},
        {"output_pin_diameter": 28},
        {"input_shaft_diameter": 70},
    ],
)
def test_a_size_with_no_room_is_refused_with_one_that_has(keys):
    with pytest.raises(DesignError) as error:
        STARTER.replace(**keys)
    name, value = re.match(r"(\w+) = .*Use at \w+ ([\d.]*\d)", str(error.value)).groups()
    assert name in keys and STARTER.replace(**{name: float(value)})


@pytest.mark.parametrize(
    ("name", "weak", "check"),
    [
        ("disc_width", 2.2, "disc_web_stress"),
        ("disc_width", 4, "ring_pin_contact_stress"),
        ("output_pin_diameter", 6, "output_pin_fatigue"),
        ("input_shaft_diameter", 5, "input_key_pressure"),
    ],
)
def test_the_advice_names_the_size_that_is_too_small(name, weak, check):
    sheet = calculate(STARTER.replace(**{name: weak}, service_factor=1.2))
    assert next(each.advice for each in sheet.checks if each.id == check and not each.ok).startswith(
        f"Use a larger {name}"
    )
    assert check not in failed(
        calculate(STARTER.replace(**{name: getattr(STARTER, name)}, service_factor=1.2))
    )


def test_the_checks_of_pins_with_rollers_can_fail():
    assert {"ring_pin_stress", "ring_pin_fatigue", "ring_pin_hole_pressure"} <= failed(
        calculate(RING.replace(torque=3000))
    )


@pytest.mark.parametrize("design", [SMALL, RING], ids=["small", "ring"])
def test_it_passes_and_runs_clear(design):
    findings = check_model(model(design))
    assert calculate(design).ok and findings.ok
    assert_sound(design, findings=findings)


def test_a_turning_ring_goes_with_the_input_while_the_carrier_stands():
    machine = model(RING)
    places = dict(zip((each.name for each in machine.instances), machine.placements(360), strict=True))
    assert calculate(RING)["ratio"] == 10
    assert np.allclose(places["ring_housing"], pose(turn=36)) and np.allclose(places["carrier"], pose())


def test_the_printed_example_passes_and_runs_clear(printed):
    findings = check_model(model(printed))
    assert calculate(printed).ok and findings.ok
    assert_sound(printed, findings=findings)


def test_the_printed_mesh_files_are_closed_and_have_open_bores(printed):
    import trimesh

    files = mesh_files(model(printed), 0)
    meshes = {
        part.name: trimesh.load(io.BytesIO(files[f"parts/{part.name}.stl"]), "stl")
        for part in model(printed).parts
        if part.material.printed
    }
    assert all(mesh.is_volume and mesh.body_count == 1 for mesh in meshes.values())
    disc = next(mesh for name, mesh in meshes.items() if name in ("disc", "disc_1"))
    # The bearings are 30 mm outside with a bore of 17 mm, and the shaft is 8 mm thick.
    assert 2 * np.hypot(*disc.vertices.T[:2]).min() == pytest.approx(30.2, abs=0.01)
    assert 2 * np.hypot(*meshes["eccentric"].vertices.T[:2]).min() == pytest.approx(8.2, abs=0.01)
    assert meshes["eccentric"].extents[1] == pytest.approx(16.8, abs=0.03)
