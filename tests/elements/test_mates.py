"""Mates on small models: each closes when it is right, and fails when it is not."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import geomgen
from geomgen.cli.summary import show_findings
from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Flex, Motion, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, circle, polygon
from geomgen.core.reuse import Store, reusing
from geomgen.core.transforms import about_x, about_y, polar, pose
from geomgen.elements.features import bore, shaft_surface
from geomgen.interference import check_model
from geomgen.interference.mates.judge import loose_parts
from geomgen.interference.pieces import Pieces
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline.jobs import model_of
from geomgen.pipeline.results import results_json
from geomgen.planar.gear_teeth import round_teeth
from geomgen.report.interference import interference_blocks
from geomgen.solids.meshing import mesh_solid
from geomgen.solids.shapes import box, common, cut, cylinder, extrude, fuse, placed, tube, turned
from geomgen.standards.fits import toleranced
from geomgen.standards.materials import C45
from tests.support import starter, starter_path

TURNING = Motion(lambda angle: {"rotor": pose(turn=angle)})


def part(name, solid, *features, designation=""):
    return Part(name, solid, C45, designation=designation, features=features)


def loose(model):
    return " ".join(loose_parts(model, Pieces(0.01)))


def journal(cut_bore=32.0, stated_bore=32.0, ring=True, wall=True, motion=TURNING, stray=False):
    """A shaft that turns in one bearing, between its shoulder and a retaining ring."""
    builder = ModelBuilder("Journal")
    blank = cut(tube(50, 26, -3, 10), cylinder(cut_bore, 0, 10))
    housing = builder.add(part("housing", blank, bore("seat", stated_bore, "H7", 0, 10)))
    cover = builder.add(part("cover", tube(50, 26, 10, 12)))
    rings = bore("bore", 12, "H7", 0, 10), shaft_surface("outside", 32, "h5", 0, 10)
    bearing = builder.add(part("bearing", tube(32, 12, 0, 10), *rings, designation="Ball bearing"))
    steps = [(16, 0), (12, 10), (11, 11), (12, 14)]
    groove = Feature("groove", "groove", Toleranced(11), (10, 11))
    solid = turned(-8, *steps[: 3 + wall])
    shaft = builder.add(part("shaft", solid, shaft_surface("seat", 12, "g6", 0, 10), groove), "rotor")
    builder.abut(housing, cover, secured="welded")
    builder.mate(housing, "seat", bearing, "outside")
    builder.abut([housing, cover], bearing)
    builder.mate(bearing, "bore", shaft, "seat")
    builder.abut(shaft, bearing)
    if ring:
        clip = builder.add(part("ring", tube(15, 11, 10, 11), bore("bore", 11, "", 10, 11)), "rotor")
        builder.mate(shaft, "groove", clip, "bore")
        builder.abut(bearing, clip)
    if stray:
        builder.touch(cover, builder.add(part("label", box((15, 20), (0, 5), (12, 13)))))
    return builder.finish(motion)


def test_a_sound_journal_passes_and_its_mates_are_counted(capsys):
    findings = check_model(journal())
    assert findings.ok and findings.mates == 8
    show_findings(starter("rope-coupling"), findings)
    assert "PASS Mates: all 8 close" in capsys.readouterr().out


def test_a_mate_gives_its_fit_and_an_abutment_its_faces():
    seat, *others = journal().mates
    assert seat.clearances == (0.0, 0.036)  # 32 H7 is +0.025/0, and h5 is 0/−0.011
    (shoulder,) = (mate for mate in others if mate.kind == "face" and mate.first.instance == "shaft")
    assert shoulder.first.feature.span == (0, 0)
    assert shoulder.first.feature.radial == pytest.approx((6, 8), abs=0.02)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cut_bore": 32.4}, "seat of housing: on the solid, the seat is ⌀32.40, which is 0.40 mm off"),
        ({"cut_bore": 32.4, "stated_bore": 32.4}, "leaves 0.40 mm of play"),
        ({"ring": False}, "Nothing holds shaft against moving towards −Z."),
        ({"wall": False}, "the groove lacks a wall"),
        ({"stray": True}, "Nothing holds label against moving in any direction."),
    ],
)
def test_what_is_loose_fails_though_nothing_interferes(changes, words):
    findings = check_model(journal(**changes))
    assert all(pair.ok for pair in findings.pairs) and not findings.ok
    assert words in " ".join(findings.loose)


def test_axes_must_coincide_through_the_motion():
    wobbling = Motion(lambda angle: {"rotor": pose(0.2 * np.sin(np.radians(angle)), turn=angle)})
    assert "their axes are 0." in loose(journal(motion=wobbling))


def test_mates_that_are_kept_between_changes_are_judged_as_they_are_afresh():
    wobbling = Motion(lambda angle: {"rotor": pose(0.2 * np.sin(np.radians(angle)), turn=angle)})
    changes = [
        {},
        {"cut_bore": 32.4},
        {"cut_bore": 32.4, "stated_bore": 32.4},
        {"wall": False},
        {"motion": wobbling},
    ]
    models = [journal(**each) for each in changes]
    models += [geared(gear(20)), geared(cylinder(35, 0, 8)), follower(), follower(lambda lift: 20)]
    cold = [loose(model) for model in models]
    assert [bool(text) for text in cold] == [False, True, True, True, True, False, True, False, True]
    with reusing(store := Store(1e8)):
        assert [loose(model) for model in models] == cold
        assert not loose(journal())
        store.made.clear()
        # The housing has mates with the cover and with the bearing. Those of the shaft and the ring are kept.
        assert "⌀32.30" in loose(journal(cut_bore=32.3))
        assert store.made["mates"] == 2


def test_a_failure_shows_in_every_output(capsys):
    model = journal(ring=False)
    findings = check_model(model)
    (text,) = findings.loose
    show_findings(starter("rope-coupling"), findings)
    assert f"FAIL Mates: parts are loose\n  {text}" in capsys.readouterr().out
    results = json.loads(results_json(starter("rope-coupling"), None, findings))
    assert not results["ok"] and results["interference"]["loose"] == [text]
    assert text in str(interference_blocks(starter("rope-coupling"), model, findings))


def test_a_layout_judges_each_design_once(monkeypatch, tmp_path):
    monkeypatch.setattr(KINDS["rope-coupling"].module("model"), "build_model", lambda _: journal(ring=False))
    (tmp_path / "one.toml").write_bytes(starter_path("rope-coupling").read_bytes())
    places = "".join(
        f'[[place]]\ndesign = "one.toml"\nname = "{x}"\nposition = [{x}, 0, 0]\n' for x in (100, 200)
    )
    (tmp_path / "both.toml").write_text(f'kind = "layout"\n{places}')
    findings = check_model(model_of(geomgen.calculate(geomgen.load(tmp_path / "both.toml"))))
    assert findings.loose == ("In 100 and 200: Nothing holds shaft against moving towards −Z.",)


def pinned(hole="H7", pin="m6", count=6, shift=0.0):
    builder, frames = ModelBuilder("Pins"), [pose(*polar(20, 60 * i)) for i in range(6)]
    solid = extrude(Profile(circle(60), tuple(circle(6, *frame[:2, 3]) for frame in frames)), 0, 8)
    plate = builder.add(part("plate", solid, bore("holes", 6, hole, 0, 8, frames)))
    dowel = part("pin", cylinder(6, 0, 12), shaft_surface("shank", 6, pin, 0, 12))
    for frame in frames[::-1][:count]:
        builder.add(dowel, placement=frame @ pose(z=shift))
    builder.mate(plate, "holes", dowel, "shank")
    return builder.finish(None)


def test_each_pin_is_paired_with_its_own_hole():
    pairs = [(mate.second.instance, mate.first.member) for mate in pinned(count=3).mates]
    assert pairs == [("pin_1", 5), ("pin_2", 4), ("pin_3", 3)]


def test_only_a_tight_fit_holds_along_its_axis():
    assert loose(pinned()) == loose(pinned(pin="s6")) == ""
    assert loose(pinned(pin="h6")) == "Nothing holds 6 × pin against moving towards +Z or −Z."
    assert "do not overlap, by 1.00 mm. Similar mates that fail too: 5." in loose(pinned(shift=9))


def test_a_programming_error_says_what_is_wrong():
    builder, (plate, pin) = ModelBuilder("Wrong"), pinned().parts
    with pytest.raises(AssertionError, match=r'plate has 0 features named "hole"\. It has: holes'):
        builder.mate(plate, "hole", pin, "shank")
    with pytest.raises(AssertionError, match="cannot be mated"):
        builder.mate(pin, "shank", pin, "shank")
    builder.abut(builder.add(plate), pin)
    with pytest.raises(AssertionError, match=r"pin .* was never added"):
        builder.finish(None)


@pytest.mark.parametrize(
    ("fit", "width", "words"),
    [("P9", 6, ""), ("D10", 6, "Nothing holds key against moving towards +X."), ("P9", 6.3, "both flanks")],
)
def test_a_key_in_a_free_end_must_sit_tight(fit, width, words):
    builder = ModelBuilder("Key")
    solid = cut(cylinder(20, 0, 40), box((6.5, 11), (-width / 2, width / 2), (10, 30)))
    shaft = part("shaft", solid, Feature("keyway", "keyway", toleranced(6, fit), (10, 30), radial=(6.5, 9.5)))
    flanks = Feature("key", "key", toleranced(6, "h9"), (10, 30), radial=(6.5, 12.5))
    key = part("key", box((6.5, 12.5), (-3, 3), (10, 30)), flanks)
    builder.mate(builder.add(shaft), "keyway", builder.add(key), "key")
    text = loose(builder.finish(None))
    assert words in text and bool(words) == bool(text)


@cache
def gear(teeth):
    return extrude(round_teeth(teeth, 2, 0.05).outline(), 0, 8)


def geared(pinion_solid):
    builder, teeth = ModelBuilder("Gears"), Feature("teeth", "teeth", span=(0, 8))
    wheel = builder.add(part("wheel", gear(40), teeth), "wheel", pose(turn=4.5))
    pinion = builder.add(part("pinion", pinion_solid, teeth), "pinion")
    builder.engage(pinion, wheel, play=0.1, repeat=18)
    builder.ground([pinion, wheel])
    return builder.finish(Motion(lambda at: {"pinion": pose(turn=at), "wheel": pose(60, turn=-at / 2)}, 720))


def test_a_pinion_needs_its_teeth():
    assert check_model(geared(gear(20))).ok
    findings = check_model(geared(cylinder(35, 0, 8)))
    assert not findings.ok
    assert findings.loose[0].startswith("The contact of pinion with wheel is open: they are 0.76 mm")


@pytest.mark.parametrize("turn", [36, 126, 234, 306])
def test_three_missing_teeth_are_found_anywhere(turn):
    wedge = extrude(polygon([(0, 0), polar(40, turn - 27), polar(40, turn + 27)]), 0, 8)
    assert "is open" in loose(geared(cut(gear(20), cut(wedge, cylinder(35, 0, 8)))))


def test_rollers_on_a_plain_disc_are_not_in_mesh():
    def model(solid):
        builder, roller = ModelBuilder("Rollers"), part("roller", cylinder(6, 0, 8))
        wheel = builder.add(part("sprocket", solid, Feature("teeth", "teeth", span=(0, 8))), "rotor")
        rollers = [builder.add(roller, "rotor", pose(*polar(20, angle))) for angle in (0, 90)]
        builder.engage(wheel, rollers, play=0.05, guides=True)
        builder.ground(wheel)
        return builder.finish(TURNING)

    assert loose(model(cut(cylinder(40, 0, 8), cylinder(6, 0, 8, 20), cylinder(6, 0, 8, 0, 20)))) == ""
    assert "no teeth reach in" in loose(model(cylinder(34, 0, 8)))


def test_of_rollers_that_work_in_turn_one_is_enough():
    def model(count, in_turn):
        builder, roller = ModelBuilder("Generator"), part("roller", cylinder(10, 0, 8))
        track = builder.add(part("track", common(tube(60, 50, 0, 8), box((-5, 40), (-40, 40), (0, 8)))))
        rollers = [builder.add(roller, "rotor", pose(x)) for x in (20, -20)[:count]]
        builder.ground([track, roller])
        builder.engage(rollers, track, play=0.02, in_turn=in_turn)
        return builder.finish(TURNING)

    assert loose(model(2, True)) == ""
    assert "is open" in loose(model(2, False)) and "is open" in loose(model(1, True))


def follower(spring_length=lambda lift: 20 - lift, spring=True):
    """A plunger on an eccentric cam, which a spring presses down."""

    def lift(angle):
        return 2 * np.sin(np.radians(angle))

    def coil(angle):
        return tube(8, 6, 0, spring_length(lift(angle)))

    def coil_mesh(angle, tolerance):
        mesh = mesh_solid(coil(0), tolerance)
        return replace(mesh, vertices=mesh.vertices * (1, 1, spring_length(lift(angle)) / spring_length(0)))

    builder, upright = ModelBuilder("Follower"), about_x(-90)
    guide = builder.add(part("guide", tube(12, 5, 32, 40), bore("bore", 5, "H7", 32, 40)), placement=upright)
    cam = builder.add(part("cam", cylinder(20, -3, 3, 2)), "cam")
    stem = shaft_surface("stem", 5, "f7", 12, 50)
    plunger = builder.add(part("plunger", turned(10, (10, 12), (5, 50)), stem), "plunger", upright)
    builder.ground([guide, cam])
    builder.mate(guide, "bore", plunger, "stem")
    builder.engage(cam, plunger, play=0.02)
    if spring:
        hanging = upright @ pose(z=32) @ about_x(180)
        coiled = builder.add(part("spring", coil(0)), placement=hanging, flex=Flex(coil_mesh, coil))
        builder.abut(guide, coiled, secured="clamped")
        builder.abut(plunger, coiled)
    return builder.finish(Motion(lambda at: {"cam": pose(turn=at), "plunger": pose(y=lift(at))}))


def test_a_slider_is_held_between_its_cam_and_a_spring_that_follows_it():
    assert loose(follower()) == ""
    assert loose(follower(spring=False)) == "Nothing holds plunger against moving towards +Y."
    assert "face of spring does not close on the face of plunger" in loose(follower(lambda lift: 20))


def test_a_rope_is_held_where_it_is_gripped():
    def model(lift):
        builder = ModelBuilder("Rope")
        clamp = builder.add(
            part("clamp", common(tube(20, 6, -5, 5), box((-9, 9), (-9, 9), (-5, 5)))), placement=about_y(90)
        )
        rope = builder.add(part("rope", cylinder(5, -30, 30)), placement=pose(z=lift) @ about_y(90))
        builder.engage(clamp, rope, play=0.0, guides=True)
        return builder.finish(None)

    assert loose(model(0.5)) == ""
    assert "0.30 mm apart" in loose(model(0.2))


def test_hundreds_of_links_are_paired_each_with_its_neighbours():
    ends, count = (pose(), pose(10)), 300
    plate = extrude(
        Profile(polygon([(-3, -3), (13, -3), (13, 3), (-3, 3)]), (circle(3), circle(3, 10))), 0, 2
    )
    inner = part("inner", plate, bore("bores", 3, "", 0, 2, ends))
    cheeks = [box((-3, 13), (-3, 3), heights) for heights in ((-1.1, -0.1), (2.1, 3.1))]
    solid = fuse(*cheeks, *(placed(cylinder(2.9, -1, 3), end) for end in ends))
    outer, builder = (
        part("outer", solid, shaft_surface("pins", 2.9, "", -0.1, 2.1, ends)),
        ModelBuilder("Chain"),
    )
    radius = 5 / np.sin(np.pi / count)
    for i in range(count):
        place = pose(turn=360 * i / count) @ pose(radius, turn=90 + 180 / count)
        builder.add((inner, outer)[i % 2], placement=place)
    builder.mate(inner, "bores", outer, "pins")
    builder.abut(inner, outer, play=0.1)
    model = builder.finish(None)
    assert len(model.mates) == 3 * count and loose(model) == ""
    assert all(len(contact.first) == 1 and len(contact.second) == 2 for contact in model.contacts)


def test_a_part_with_a_bore_mount_is_held_by_the_users_shaft():
    builder = ModelBuilder("Hub")
    hub = builder.add(part("hub", tube(40, 20, 0, 20)), "rotor")
    assert "Nothing holds hub" in loose(builder.finish(TURNING))
    builder.mount("input", "bore", hub, 20, (0, 20))
    assert loose(builder.finish(TURNING)) == ""


def test_a_face_that_is_gone_from_the_solid_fails():
    model = journal()
    plain = [
        replace(each, part=replace(each.part, shape=common(each.part.shape, cylinder(12, -9, 15))))
        if each.name == "shaft"
        else each
        for each in model.instances
    ]
    assert "lacks its contact face" in loose(replace(model, instances=tuple(plain)))
