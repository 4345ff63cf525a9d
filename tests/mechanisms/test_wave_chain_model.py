"""The wave chain drive's solids, and the interference check on them."""

import math
import re
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from geomgen import calculate
from geomgen.core.design import machine_of
from geomgen.core.transforms import pose
from geomgen.export.step import assembly_step
from geomgen.interference import check_model
from geomgen.pipeline.jobs import model_of
from geomgen.solids.shapes import cylinder
from tests.elements.support import assert_sound
from tests.mechanisms.wave_chains import HEAVY, LIGHT, PROPULSOR
from tests.shared_work import sharing_work
from tests.support import exact_overlaps, loose_instances, model, placed_solids, read_step


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    @cache
    def solids(angle):
        path = tmp_path_factory.mktemp("step") / "assembly.step"
        path.write_bytes(assembly_step(model(HEAVY), angle))
        return read_step(path)

    return solids


def with_moved(machine, name, move):
    """The chain, and one instance that is moved in its own frame. Nothing holds them."""
    (wrong,) = [each for each in machine.instances if each.name == name]
    links = [each for each in machine.instances if each.part.name.endswith("_link")]
    instances = (replace(wrong, placement=wrong.placement @ move), *links)
    return replace(machine, instances=instances, mates=(), engagements=())


@pytest.mark.parametrize("design", [HEAVY, PROPULSOR], ids=["drive", "propulsor"])
def test_every_part_is_one_valid_solid_with_a_note_or_a_designation(design):
    for part in model(design).parts:
        assert part.shape.isValid() and len(part.shape.Solids()) == 1, part.name
        assert part.note or part.features or part.designation, part.name


@pytest.mark.parametrize(
    "design",
    [
        HEAVY,
        PROPULSOR,
        LIGHT.replace(generator_rollers=3, key_standard="ansi", materials={"rear_plate": "6082-T6"}),
    ],
    ids=["drive", "propulsor", "choices"],
)
def test_every_feature_is_real_and_every_part_is_held(design):
    assert_sound(design)


def test_the_starters_duty_needs_under_100_kg_and_each_part_weighs_what_its_material_does():
    def masses(design):
        return {each.name: each.part.mass for each in model(design).instances}

    steel = masses(HEAVY)
    assert sum(masses(HEAVY.replace(torque=900)).values()) < 100
    plastic = masses(HEAVY.replace(torque=HEAVY.torque, materials={"generator_roller": "POM"}))
    assert plastic["generator_roller_1"] / steel["generator_roller_1"] == pytest.approx(1410 / 7850, rel=0.02)


@pytest.mark.parametrize("design", [HEAVY, PROPULSOR], ids=["drive", "propulsor"])
def test_the_mass_that_slides_is_about_that_of_the_take_ups_solids(design):
    solids = [each for each in model(design).instances if each.body == "take_up" or "up_spring" in each.name]
    assert machine_of(design).tensioner.mass == pytest.approx(sum(each.part.mass for each in solids), rel=0.2)


def test_a_grease_gun_reaches_the_nipple_of_a_roller_on_the_open_side():
    solids = placed_solids(model(HEAVY))
    nipple = solids["grease_nipple_1"].BoundingBox()
    nozzle = cylinder(7, nipple.zmax, 200, nipple.center.x, nipple.center.y)
    assert not exact_overlaps(solids | {"nozzle": nozzle}, lambda a, b: "nozzle" in (a, b))


def test_the_parts_have_their_promised_names_and_places():
    machine, sheet = model(HEAVY), calculate(HEAVY)
    counts = Counter(instance.part.name for instance in machine.instances)
    assert [counts[name] for name in ("fixed_sprocket", "driven_sprocket", "generator_roller")] == [2, 1, 2]
    assert counts["inner_link"] == counts["outer_link"] == sheet["chain_links"] / 2
    solids = placed_solids(machine)
    assert solids["generator_roller_1"].Center().toTuple() == pytest.approx((sheet["carrier_radius"], 0, 0))
    assert solids["driven_sprocket"].BoundingBox().center.x == pytest.approx(HEAVY.center_distance, abs=0.01)


@pytest.mark.parametrize("design", [HEAVY, LIGHT], ids=["16B", "08B"])
def test_the_whole_cycle_is_clear_with_the_chain_on_its_teeth_and_nothing_floats(design):
    findings = check_model(model(design))
    assert findings.ok
    # Only the running contacts are sampled. All else is proved between the poses too.
    running = r"link|^(spring_seat|take_up_bar) take_up_spring$|^(front|rear)_plate jockey_axle$"
    sampled = [(pair.a, pair.b) for pair in findings.pairs if not pair.proved]
    assert all(re.search(running, f"{a} {b}") or re.search(running, f"{b} {a}") for a, b in sampled)
    touching = {
        frozenset(re.sub(r"_\d+$", "", name) for name in (pair.a, pair.b))
        for pair in findings.pairs
        if pair.status == "contact"
    }
    assert {
        frozenset(("inner_link", name)) for name in ("fixed_sprocket", "generator_roller", "driven_sprocket")
    } <= touching
    assert not loose_instances(model(design), findings)


def test_a_propulsor_is_clear_at_the_top_of_its_travel_and_nothing_floats():
    findings = check_model(model(PROPULSOR), at=model(PROPULSOR).motion.cycle / 4)
    assert findings.ok
    assert not loose_instances(model(PROPULSOR), findings)


@pytest.mark.parametrize(
    ("name", "move"),
    [
        ("generator_roller_1", pose(0.5)),
        ("fixed_sprocket_1", pose(turn=1.2)),
        ("driven_sprocket", pose(turn=-1.2)),
    ],
    ids=["roller", "fixed", "driven"],
)
def test_the_check_fails_for_a_roller_moved_out_or_a_sprocket_turned_a_tenth_of_a_tooth(name, move):
    findings = check_model(with_moved(model(HEAVY), name, move))
    faults = [pair for pair in findings.pairs if not pair.ok]
    assert faults and not findings.ok
    assert all(pair.status == "overlap" and name in (pair.a, pair.b) for pair in faults)
    if name.startswith("generator"):
        assert faults[0].gap == pytest.approx(-0.5, abs=0.1)


def test_the_exported_poses_give_the_stated_ratio(exported):
    def bearing(angle, name, axis):
        centre = exported(angle)[name].Center()
        return math.degrees(math.atan2(centre.y, centre.x - axis))

    # The keys mark the shafts, and the two poses are five pulses apart.
    driven = [bearing(angle, "driven_key", HEAVY.center_distance) for angle in (73.1, 973.1)]
    assert 900 / ((driven[1] - driven[0]) % 360) == pytest.approx(calculate(HEAVY)["ratio"], rel=1e-6)
    assert bearing(73.1, "generator_roller_1", 0) == pytest.approx(73.1)


@pytest.mark.parametrize(("share", "angle"), [(0, 73.1), (1, 218.9), (2, 973.1)])
def test_exact_booleans_on_the_exported_step_find_no_overlap(exported, share, angle):
    solids = exported(angle)
    assert len(solids) == len(model(HEAVY).instances)
    inner = [name for name in solids if name.startswith("inner_link")]
    # A boolean with a sprocket is slow, so each angle takes other links.
    against = {"generator_roller_1": inner, "generator_roller_2": inner}
    against |= {"fixed_sprocket_1": inner[share::3], "driven_sprocket": inner[share::9]}
    assert not exact_overlaps(solids, lambda a, b: b in against.get(a, ()))


def test_exact_booleans_find_the_roller_that_is_moved_out():
    solids = placed_solids(with_moved(model(HEAVY), "generator_roller_1", pose(0.5)), 180)
    assert exact_overlaps(solids, lambda a, b: a == "generator_roller_1")


def test_links_are_stored_once_so_the_step_file_is_small():
    # In a model from the store, like parts have the very same solid.
    with sharing_work(take=False):
        machine = model_of(calculate(HEAVY))
    text = assembly_step(machine, 0)
    assert len(text) < 3e6
    assert text.count(b"MANIFOLD_SOLID_BREP") == len(machine.parts)
