"""What a warm worker reports after a change must equal what a cold check finds."""

import os
from contextlib import suppress
from dataclasses import replace
from itertools import count

import pytest
import trimesh

import geomgen
from geomgen.core.model import Contact, Flex, Model, Motion
from geomgen.core.progress import silent, stoppable
from geomgen.core.reuse import Store, reusing
from geomgen.core.transforms import pose
from geomgen.editor.worker.messages import Update
from geomgen.editor.worker.process import Cancelled
from geomgen.editor.worker.updates import Updates
from geomgen.editor.worker.views import model_data, verdict_data
from geomgen.interference import check_model
from geomgen.pipeline.jobs import model_of
from geomgen.solids.shapes import box, cut, cylinder
from tests.interference.scenes import block, put
from tests.support import PAPER_COUPLING


def rig(arm=40.0, post=45.0, stroke=0.0, hole=10.0, touching=True, bulge=0.0):
    """An arm on a shaft passes a post and a bellows. Every name is the same whatever the sizes."""

    def bellows(angle, tolerance):
        return block((-60, -46 + bulge * (angle % 360) * (360 - angle % 360) / 180**2), (-3, 3), (0, 5))

    instances = (
        put("arm", cut(box((-8, arm), (-8, 8), (0, 5)), cylinder(hole, -1, 6)), body="rotor"),
        put("shaft", cylinder(10, -20, 5), body="rotor"),
        put("post", cylinder(4, -5, 10), pose(0, post)),
        put("bellows", bellows(0, 0), flex=Flex(bellows, None)),
    )

    def poses(angle):
        return {"rotor": pose(y=stroke * (angle % 360) * (360 - angle % 360) / 180**2, turn=angle)}

    contacts = (Contact(frozenset({"arm"}), frozenset({"shaft"})),) * touching
    return Model("rig", instances, Motion(poses, step=5), contacts)


def failing(findings):
    return {" ".join((pair.a, pair.b)) for pair in findings.pairs if not pair.ok}


# Each change is from the plain rig, with the pairs that it must make fail.
CHANGES = {
    "shape": ({"arm": 44.0}, {}, {"arm post"}),
    "placement": ({"post": 41.0}, {}, {"arm post"}),
    "motion alone": ({"stroke": 6.0}, {}, {"arm post"}),
    "bending alone": ({"bulge": 8.0}, {}, {"arm bellows"}),
    "shape of a fixed pair": ({"hole": 9.8}, {}, {"arm shaft"}),
    "contact": ({"touching": False}, {}, {"arm shaft"}),
    "clearance": ({}, {"clearance": 3.0}, {"arm post"}),
    "tolerance": ({}, {"tolerance": 2.5}, {"arm post"}),
    "one pose": ({"arm": 44.0}, {"at": 200.0}, set()),
}


@pytest.mark.parametrize("shared", [False, True])
def test_a_collision_appears_and_goes_with_each_kind_of_change(shared):
    store, plain = Store(1e8), check_model(rig())
    assert plain.ok
    for name, (sizes, options, expected) in CHANGES.items():
        with reusing(store):
            before = check_model(rig(), shared=shared)
            warm = check_model(rig(**sizes), shared=shared, **options)
        assert before == plain, name
        assert failing(warm) == expected, name
        assert warm == check_model(rig(**sizes), **options), name


def test_only_what_a_change_touched_is_made_again():
    with reusing(store := Store(1e8)):
        check_model(rig())
        store.made.clear()
        check_model(rig())
        assert not store.made
        check_model(rig(post=44.9))
        assert store.made == {"pairs": 1}
        store.made.clear()
        check_model(rig(hole=10.2))
        # The hole's cylinder and the cut, and the arm against the shaft and the post.
        assert store.made == {"solid": 2, "mesh": 1, "piece": 1, "pairs": 2}


def test_a_store_that_is_too_small_only_costs_time():
    with reusing(store := Store(60_000)):
        warm = [check_model(rig(arm=arm)) for arm in (40.0, 44.0, 40.0)]
    assert 0 < store.size <= 60_000
    assert warm == [check_model(rig(arm=arm)) for arm in (40.0, 44.0, 40.0)]


def test_a_shape_that_is_moved_in_place_is_no_longer_the_one_that_was_kept():
    from cadquery import Location

    with reusing(Store(1e8)):
        model = rig()
        assert check_model(model).ok
        post = model.instances[2]
        moved = replace(post, part=replace(post.part, shape=post.part.shape.move(Location(0, -4, 0))))
        assert failing(check_model(replace(model, instances=(*model.instances[:2], moved)))) == {"arm post"}


def test_a_check_that_is_cancelled_anywhere_keeps_its_work_and_ends_right():
    store, cold = Store(1e8), check_model(rig(arm=44.0))
    for allowed in count(1):
        calls = count()

        def stop(calls=calls, allowed=allowed):
            if next(calls) >= allowed:
                raise Cancelled

        with suppress(Cancelled), reusing(store), stoppable(stop):
            warm = check_model(rig(arm=44.0))
            break
    assert allowed > 3 and warm == cold
    with reusing(once := Store(1e8)):
        check_model(rig(arm=44.0))
    assert store.made == once.made


def told(updates, design):
    events = {}
    updates.update(Update(design), events.__setitem__, silent)
    return events


def assert_as_cold(events, design):
    model = model_of(geomgen.calculate(design))
    key = {"key": events["model"]["key"]}
    assert events["model"] == key | model_data(model)
    assert events["verdict"] == key | verdict_data(model, check_model(model, clearance=design._clearance()))


def test_a_mechanism_is_as_cold_through_a_sequence_of_changes():
    updates, design = Updates(), geomgen.RopeCoupling(**PAPER_COUPLING)
    first = told(updates, design)
    for changes in ({"outer_bore": 44}, {"outer_bore": 44, "radial_misalignment": 0.2}):
        updates.store.reused.clear()
        events = told(updates, design.replace(**changes))
        assert events["model"]["key"] != first["model"]["key"]
        assert all(updates.store.reused[what] for what in ("solid", "mesh", "pairs"))
    assert_as_cold(events, design.replace(**changes))
    updates.store.made.clear()
    assert told(updates, design.replace(name="The first again")) == first
    assert not updates.store.made


def test_the_check_of_a_mechanism_finds_its_meshes_made(monkeypatch):
    updates, before = Updates(), []

    def checking(model, **options):
        before.append(updates.store.made["mesh"])
        return check_model(model, **options | {"shared": False})

    monkeypatch.setattr("geomgen.editor.worker.updates.check_model", checking)
    told(updates, geomgen.RopeCoupling(**PAPER_COUPLING))
    assert before == [updates.store.made["mesh"]] and before[0] > 0


def test_a_users_file_is_read_again_when_its_bytes_change_even_at_the_same_size_and_time(tmp_path):
    def write(name, left):
        trimesh.creation.box(bounds=[(left, 0, 0), (left + 10, 10, 10)]).export(tmp_path / name)
        os.utime(tmp_path / name, (1e9, 1e9))

    updates, verdicts = Updates(), []
    write("base.stl", 0)
    for left in (12, 8, 12):
        write("guard.stl", left)
        design = geomgen.Layout(place=[{"file": str(tmp_path / name)} for name in ("base.stl", "guard.stl")])
        assert_as_cold(events := told(updates, design), design)
        verdicts.append(events["verdict"]["ok"])
    assert verdicts == [True, False, True]
    assert (updates.store.made["file"], updates.store.made["verdict"]) == (3, 2)
    assert not told(updates, design.replace(clearance=3))["verdict"]["ok"]
