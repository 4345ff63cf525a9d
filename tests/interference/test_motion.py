"""The sweep through the cycle, and what it proves."""

import math
from dataclasses import replace

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold

from geomgen import DesignError
from geomgen.core.mesh import Mesh
from geomgen.core.model import Contact, Flex, Model, Motion, Part
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import about_x, about_y, polar, pose
from geomgen.interference import check_model
from geomgen.interference.independent import Crossing
from geomgen.interference.near_pairs import near_pairs
from geomgen.interference.pieces import Piece
from geomgen.interference.spatial.surface import mesh_of
from geomgen.interference.survey import Survey
from geomgen.solids.shapes import cylinder, extrude, tube
from tests.interference.scenes import block, layout, only_pair, put, turning, users

SLEEVE = Part("sleeve", cylinder(24, -5, 5), None)


@pytest.fixture(params=["in the plane", "meshes alone"])
def either_way(request, monkeypatch):
    if request.param == "meshes alone":
        monkeypatch.setattr(Piece, "stack", lambda *_: None)


def grazed(depth, angle):
    """A 0.3 mm obstacle at the rim of a sleeve's sweep."""
    obstacle = block((112 - depth, 112.3 - depth), (-0.15, 0.15), (-0.15, 0.15))
    return turning(
        put("sleeve", SLEEVE, pose(x=100), "rotor"), put("obstacle", obstacle, pose(turn=angle)), step=10
    )


@pytest.mark.parametrize("angle", [5.0, 133.37, 359.1])
def test_a_graze_of_one_degree_between_poses_is_caught(either_way, angle):
    pair = only_pair(grazed(0.04, angle))
    assert pair.status == "overlap"
    assert pair.gap == pytest.approx(-0.04, abs=0.004)
    assert pair.at == pytest.approx(angle, abs=0.25)
    assert pair.point[:2] == pytest.approx(polar(112, angle), abs=0.4)
    assert check_model(grazed(0.04, angle), at=angle + 0.8).ok


def test_a_near_miss_is_proved_clear(either_way):
    findings = check_model(grazed(-0.03, 133.37))
    assert findings.ok and findings.proved
    assert findings.pairs[0].gap == pytest.approx(0.03, abs=0.004)


def test_a_point_that_turns_back_within_a_step_is_followed():
    def poses(angle):
        return {"slider": pose(x=50 * math.cos(math.radians(angle - 7.5)))}

    cube = block((-1, 0), (-1, 1), (-1, 1))
    parts = (put("slider", cube, body="slider"), put("stop", cube, pose(x=50.9)))
    pair = only_pair(Model("crank", parts, Motion(poses, step=15)))
    assert (pair.status, pair.gap, pair.at) == (
        "overlap",
        pytest.approx(-0.1, abs=0.003),
        pytest.approx(7.5, abs=0.5),
    )


def test_a_motion_out_of_the_plane():
    def poses(angle):
        return {"arm": pose(turn=angle) @ about_y(20 * math.sin(math.radians(angle)))}

    arm = put("arm", block((0, 100), (-0.5, 0.5), (-0.001 - 1, 0)), body="arm")
    top = 100 * math.sin(math.radians(20))
    for height, status in ((top + 0.3, "clear"), (top - 0.3, "overlap")):
        roof = put("roof", block((-150, 150), (-150, 150), (height, height + 5)))
        pair = only_pair(Model("wobble", (arm, roof), Motion(poses, step=5)))
        assert (pair.status, pair.proved) == (status, True)
        assert pair.at == pytest.approx(270, abs=1)


def sleeves(count=6, **options):
    ring = [put(f"sleeve_{i}", SLEEVE, pose(*polar(100, 60 * i), turn=60 * i), "rotor") for i in range(count)]
    return turning(*ring, put("post", cylinder(10, -5, 5), pose(y=116.5)), **options)


def test_symmetry_saves_poses_and_still_names_each_part_at_its_own_angle():
    findings = check_model(sleeves(repeat=60))
    strikes = {pair.a: pair.at for pair in findings.pairs if pair.status == "overlap"}
    assert strikes == pytest.approx({f"sleeve_{i}": (90 - 60 * i) % 360 for i in range(6)}, abs=0.1)
    assert findings.poses < check_model(sleeves()).poses / 2


def test_a_repeat_that_does_not_hold_is_not_used():
    # Nothing comes near the post in the first 20°.
    strikes = [pair for pair in check_model(sleeves(1, repeat=20)).pairs if pair.status == "overlap"]
    assert [pair.at for pair in strikes] == pytest.approx([90], abs=0.1)


def test_a_slow_shaft_is_followed_through_its_whole_turn():
    def poses(angle):
        return {"input": pose(turn=angle), "output": pose(x=300, turn=angle / 30)}

    parts = (
        put("crank", SLEEVE, pose(x=20), "input"),
        put("lever", block((0, 80), (-2, 2), (-2, 2)), body="output"),
        put("stop", block((298, 302), (-85, -79.5), (-2, 2))),
    )
    worst = check_model(Model("reducer", parts, Motion(poses, cycle=10_800, repeat=360))).pairs[0]
    assert ({worst.a, worst.b}, worst.status) == ({"lever", "stop"}, "overlap")
    assert worst.at == pytest.approx(270 * 30, abs=100)


SLOW_WAYS = {
    "turns": lambda slow: pose(turn=slow) @ pose(x=100),
    "slides": lambda slow: pose(x=slow),
    "turns and spins": lambda slow: pose(turn=slow) @ pose(x=100, turn=-3.7 * slow),
}


@pytest.mark.parametrize("way", SLOW_WAYS)
@pytest.mark.parametrize("meeting", [45, 270])
@pytest.mark.parametrize("gap", [-0.5, 0.5])
def test_a_small_part_on_a_slow_body_is_followed_past_a_small_obstacle(way, meeting, gap):
    """Their axes are far apart in the first repeat, and at each of the later angles that are tried."""
    pin = Part("pin", mesh_of(Manifold.cylinder(4, 2, 2, 96)), None)
    place = SLOW_WAYS[way](meeting)[:2, 3]
    beside = place + (4 + gap) * (np.array([0, 1]) if way == "slides" else place / 100)
    parts = put("pin", pin, body="slow"), put("stop", replace(pin, name="stop"), pose(*beside, 1))
    motion = Motion(lambda angle: {"slow": SLOW_WAYS[way](angle / 30)}, cycle=10_800, repeat=360)
    findings = check_model(Model("reducer", parts, motion))
    assert (findings.ok, findings.proved) == (gap > 0, True)
    assert [(pair.gap, pair.at) for pair in findings.pairs] == [
        (pytest.approx(gap, abs=0.02), pytest.approx(30 * meeting, abs=10))
    ]


def test_a_journal_is_proved_and_a_rolling_contact_is_only_sampled():
    names = frozenset({"shaft"}), frozenset({"bush"})
    journal = turning(
        put("shaft", cylinder(20, 0, 9), body="rotor"),
        put("bush", tube(30, 20, 0, 9)),
        contacts=(Contact(*names),),
    )
    assert check_model(journal).proved

    def poses(angle):
        return {"rotor": pose(turn=angle), "follower": pose(x=30 + 4 * math.cos(math.radians(angle)))}

    cam, follower = (
        put("shaft", cylinder(60, 0, 9, x=4), body="rotor"),
        put("bush", block((0, 9), (-9, 9), (0, 9)), body="follower"),
    )
    findings = check_model(Model("cam", (cam, follower), Motion(poses), (Contact(*names, running=True),)))
    assert findings.ok and not findings.proved

    def sticking(angle):
        late = 0.05 * math.exp(-(((angle - 101) / 1.5) ** 2))
        return {**poses(angle), "follower": pose(x=-late) @ poses(angle)["follower"]}

    pair = only_pair(Model("cam", (cam, follower), Motion(sticking), (Contact(*names, running=True),)))
    assert (pair.status, pair.gap, pair.at) == (
        "overlap",
        pytest.approx(-0.05, abs=0.002),
        pytest.approx(101, abs=0.2),
    )


def test_a_running_contact_that_does_not_repeat_as_it_says_is_swept_whole():
    wheel = put("wheel", cylinder(60, 0, 9, x=-0.5), body="rotor")
    contact = Contact(frozenset({"wheel"}), frozenset({"roller"}), running=True, repeat=10)
    pair = only_pair(turning(wheel, put("roller", cylinder(10, 0, 9, x=34.51)), contacts=(contact,)))
    assert (pair.status, pair.at) == ("overlap", pytest.approx(180, abs=2))


def test_a_part_that_bends_is_checked_in_its_shape_at_each_angle(either_way):
    rest = block((-20, 20), (-1, 1), (-1, 1))

    def bent(angle, tolerance):
        lift = 6 * math.sin(math.radians(angle / 2)) ** 8
        return Mesh(rest.vertices + np.outer(rest.vertices[:, 0] > 0, (0, lift, 0)), rest.faces)

    strip = put("strip", rest, flex=Flex(bent, None))
    for height, status in ((7.2, "clear"), (6.8, "overlap")):
        model = turning(strip, put("stop", block((10, 30), (height, 20), (-5, 5))))
        pair = only_pair(model)
        assert (pair.status, pair.proved) == (status, True)
        assert (pair.gap, pair.at) == (pytest.approx(height - 7, abs=0.004), pytest.approx(180, abs=2))
        assert check_model(model, at=90).ok


def placed(model, matrix, name):
    """As a layout places a mechanism."""
    poses, back = model.motion.poses, np.linalg.inv(matrix)
    motion = replace(
        model.motion, poses=lambda angle: {k: matrix @ v @ back for k, v in poses(angle).items()}
    )
    moved = tuple(replace(each, name=name, placement=matrix @ each.placement) for each in model.instances)
    return replace(model, instances=moved, motion=motion)


@pytest.mark.parametrize("tilt", [0, 90])
@pytest.mark.parametrize("distance", [223.5, 224.5])
def test_two_mechanisms_meet_at_angles_of_their_own(tilt, distance):
    rotor = turning(put("sleeve", SLEEVE, pose(x=100), "rotor"))
    other = placed(rotor, pose(x=distance) @ about_x(tilt) @ pose(turn=50), "other")
    both = layout(rotor, other)
    pair = only_pair(both)
    assert pair.proved
    assert pair.gap == pytest.approx(distance - 224, abs=0.01)
    assert ((pair.at + 180) % 360, pair.at_b) == pytest.approx((180, 130), abs=3)
    assert all(check_model(both, at=angle).ok for angle in (0, 130))


@pytest.mark.parametrize("overlap", [0.3, -0.3])
def test_two_sliders_that_sweep_no_rings(overlap):
    def poses(angle):
        return {"slider": pose(x=20 * math.sin(math.radians(angle)), y=5 * math.cos(math.radians(angle)))}

    slider = Model("slider", (put("puck", SLEEVE, body="slider"),), Motion(poses))
    pair = only_pair(layout(slider, placed(slider, pose(x=64 - overlap), "other")))
    assert pair.proved
    assert pair.gap == pytest.approx(-overlap, abs=0.02)
    assert (pair.at, pair.at_b) == pytest.approx((90, 270), abs=3)


def test_a_clearance_holds_between_members_but_not_inside_a_mechanism():
    washer = extrude(Profile(circle(40), (circle(25),)), 0, 2)
    rotor = turning(put("sleeve", SLEEVE, pose(x=100), "rotor"), put("washer", washer, pose(x=100), "rotor"))
    guard = users(put("guard", tube(260, 243, -20, 20)))
    assert [
        (pair.a, pair.b) for pair in check_model(layout(rotor, guard), clearance=2).pairs if not pair.ok
    ] == [("washer", "guard")]
    assert only_pair(rotor, clearance=2).status == "tight"


def test_mechanisms_that_run_through_each_other_have_every_overlap_listed():
    def rotor(name, place):
        lengths = {f"{name}{number}": 30 for number in range(4)} | {f"{name}_short": 15}
        arms = [
            put(arm, block((8, length), (-2, 2), (-2, 2)), place @ pose(turn=72 * number), name)
            for number, (arm, length) in enumerate(lengths.items())
        ]
        back = np.linalg.inv(place)
        return Model(name, tuple(arms), Motion(lambda angle: {name: place @ pose(turn=angle) @ back}))

    both = layout(rotor("a", pose()), rotor("b", pose(x=50) @ about_x(70)))
    findings = check_model(both)
    failed = {(pair.a, pair.b): pair.status for pair in findings.pairs if not pair.ok}
    assert failed == {(f"a{i}", f"b{j}"): "overlap" for i in range(4) for j in range(4)}
    # Head on, two arms are 10 mm into each other, and 4 mm thick.
    assert findings.pairs[0].gap < -3.5
    assert not findings.undecided


def test_like_parts_that_sweep_other_rings_keep_their_own_verdicts():
    # Two of each height share their rings. Only the upper ones reach the other rotor.
    def rotor(name, heights):
        return turning(
            *(
                put(f"{name}_{n}", SLEEVE, pose(turn=70 * n) @ pose(x=100, z=z), "rotor")
                for n, z in enumerate(heights)
            )
        )

    other = placed(rotor("b", [0]), pose(x=223, z=12), "b")
    findings = check_model(layout(rotor("a", [0, 12, 0, 12]), other), clearance=1)
    assert {pair.a: pair.status for pair in findings.pairs if not pair.ok} == {
        "a_1": "overlap",
        "a_3": "overlap",
    }
    assert findings.pairs[-1].gap == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("where", [3.0, 141.7, 322.2])
@pytest.mark.parametrize("depth", [3.0, -1.0])
def test_a_slow_part_that_fails_in_many_spans_is_given_at_its_worst(either_way, where, depth):
    # The arm turns once in 30 spans, and is within the clearance of the post for several of them.
    def poses(angle):
        return {"arm": pose(turn=angle / 30)}

    post = put("post", cylinder(60, -9, 9), pose(*polar(82 - depth, where)))
    arm = put("sleeve", SLEEVE, pose(x=40), "arm")
    pair = only_pair(Model("slow", (arm, post), Motion(poses, 10_800.0, 360.0, 10.0)), clearance=10)
    assert (pair.ok, pair.proved) == (False, True)
    assert pair.gap == pytest.approx(-depth, abs=0.03)
    assert pair.at / 30 == pytest.approx(where, abs=2)


@pytest.mark.parametrize(("depth", "status"), [(0.04, "overlap"), (-0.5, "clear")])
@pytest.mark.parametrize("where", [0.0, 1234.56, 9999.0])
def test_one_graze_in_thousands_of_steps_is_caught(depth, status, where):
    def poses(angle):
        return {"slider": pose(x=angle, y=depth * math.cos(math.radians(angle - where)))}

    post = put("post", cylinder(2, -5, 5), pose(x=where, y=13))
    model = Model("long", (put("sleeve", SLEEVE, body="slider"), post), Motion(poses, 10_000.0))
    pair = only_pair(model)
    assert (pair.status, pair.proved) == (status, True)
    assert (pair.gap, pair.at) == (pytest.approx(-depth, abs=0.005), pytest.approx(where, abs=0.3))


def test_near_pairs_through_many_steps_are_those_of_every_step_tried():
    random = np.random.default_rng(0)
    middles = random.uniform(0, 60, (40, 1, 3)) + np.cumsum(random.normal(0, 1, (40, 300, 3)), axis=1)
    boxes = np.stack([middles - 2, middles + 2], axis=2)
    apart = np.abs(middles[:, None] - middles).max(axis=3).min(axis=2) - 4
    expected = [(i, j) for i, j in np.argwhere(apart < 1).tolist() if i < j]
    assert near_pairs(boxes, boxes, 1.0) == expected != []


def test_mechanisms_that_stand_apart_are_measured_at_a_few_pairs(monkeypatch):
    sleeves = [
        put(f"sleeve_{i}", SLEEVE, pose(*polar(100 - 30 * (i % 3), 20 * i)), "rotor") for i in range(18)
    ]
    rotor, tried = turning(*sleeves), []
    search = Crossing.worst
    monkeypatch.setattr(Crossing, "worst", lambda *arguments: tried.append(1) or search(*arguments))
    findings = check_model(layout(rotor, placed(rotor, pose(x=300) @ about_x(40), "other")))
    assert (findings.ok, findings.proved, len(tried) < 18) == (True, True, True)
    assert pytest.approx(300 - 224, abs=0.02) in [pair.gap for pair in findings.pairs]


def test_the_search_between_mechanisms_that_run_through_each_other_ends_and_says_so(monkeypatch):
    rotor = turning(*(put(f"sleeve_{i}", SLEEVE, pose(*polar(100, 120 * i)), "rotor") for i in range(3)))
    both = layout(rotor, placed(rotor, pose(x=150), "other"))
    whole = check_model(both)
    assert (whole.ok, whole.proved, whole.warnings) == (False, True, ())
    monkeypatch.setattr("geomgen.interference.independent._MOST_FAILURES", 2)
    cut = check_model(both)
    assert (cut.ok, cut.proved) == (False, False)
    assert 0 < len(cut.pairs) < len(whole.pairs)
    assert "only some of those are listed" in cut.warnings[0]


def test_a_motion_too_long_to_follow_is_refused_but_one_pose_is_not():
    endless = turning(
        put("sleeve", SLEEVE, pose(x=100), "rotor"),
        put("post", SLEEVE),
        cycle=360_000,
        to_shorten="Turn less.",
    )
    with pytest.raises(DesignError, match=r"180,001 poses, past .* limit of 60,000\. Turn less\. For"):
        check_model(endless)
    assert check_model(endless, at=10).ok


def sliding(rod_end, *, sideways=0.0):
    """A tube with a bore of 14 mm slides 80 mm to either side, askew, on a rod of 10 mm that has an end piece."""
    tilt = pose(turn=20) @ about_y(70)
    rod = Part("rod", cylinder(10, -100, 100).fuse(cylinder(rod_end, 84.5, 100)), None)

    def poses(angle):
        stroke = math.sin(math.radians(angle + 3))
        return {"slider": tilt @ pose(x=sideways * stroke**2, z=80 * stroke)}

    slider = put("slider", Part("slider", tube(30, 14, -5, 5), None), pose(turn=40), "slider")
    return Model("slide", (slider, put("rod", rod, tilt)), Motion(poses, step=10))


def test_a_slide_is_proved_by_its_shadows(monkeypatch):
    monkeypatch.setattr(Piece, "stack", lambda *_: None)
    findings = check_model(sliding(13.9))
    assert findings.ok and findings.proved
    assert findings.pairs[0].gap == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize(("rod_end", "sideways"), [(16, 0), (10, 2.05)])
def test_shadows_hide_neither_a_collar_nor_a_curved_stroke(either_way, rod_end, sideways):
    assert only_pair(sliding(rod_end, sideways=sideways)).status == "overlap"


@pytest.mark.parametrize(("lean", "ok"), [(0.0, True), (0.25, False)])
def test_a_spring_keeps_its_shadow_only_if_it_stays_straight(lean, ok):
    rest = block((0.2, 4), (-1, 1), (0, 30))

    def mesh_at(angle, tolerance):
        share = math.sin(math.radians(angle * 0.5)) ** 20
        return Mesh(rest.vertices - share * np.outer(rest.vertices[:, 2] / 30, (lean, 0, 10)), rest.faces)

    spring = put("spring", rest, flex=Flex(mesh_at, None))
    findings = check_model(turning(spring, put("rod", block((-2, 0), (-1, 1), (-5, 40)))))
    assert findings.ok == ok and findings.proved
    assert findings.pairs[0].gap == pytest.approx(0.2 - lean, abs=0.01)


@pytest.mark.parametrize(("reversal", "is_true"), [(90, True), (10, False)])
def test_a_motion_that_goes_to_and_fro_is_followed_for_one_stroke_if_it_does(reversal, is_true):
    def poses(angle):
        return {"slider": pose(x=50 * math.sin(math.radians(angle)))}

    cube = block((-1, 0), (-1, 1), (-1, 1))
    stops = (put(f"stop_{x}", cube, pose(x=x)) for x in (50.9, -50.8))
    motion = Motion(poses, reverses_at=reversal)
    findings = check_model(Model("crank", (put("slider", cube, body="slider"), *stops), motion))
    assert [pair.gap for pair in findings.pairs] == pytest.approx([-0.2, -0.1], abs=0.01)
    assert (findings.poses < 180) == is_true


@pytest.mark.parametrize("step", [10, 0.05])
def test_a_shaft_that_is_back_before_the_cycle_ends_is_followed_until_then(monkeypatch, step):
    model = replace(grazed(0.04, 250), motion=Motion(lambda at: {"rotor": pose(turn=at)}, 3600, 120, step))
    swept, sweep = [], Survey._swept
    monkeypatch.setattr(
        Survey, "_swept", lambda *given, **more: swept.append(len(given[1])) or sweep(*given, **more)
    )
    pair = only_pair(model)
    assert (pair.gap, pair.at) == (pytest.approx(-0.04, abs=0.004), pytest.approx(250, abs=0.25))
    assert max(swept) == 3


def test_a_part_that_bends_only_on_the_way_back_is_followed_there():
    cube = block((0, 1), (0, 1), (0, 1))

    def mesh_at(angle, tolerance):
        return cube.placed(pose(x=max(math.cos(math.radians(angle)), 0) ** 2))

    parts = put("strip", cube, flex=Flex(mesh_at, None)), put("stop", cube, pose(x=1.8))
    motion = Motion(lambda angle: {}, step=10, reverses_at=90)
    assert only_pair(Model("crank", parts, motion)).gap == pytest.approx(-0.2, abs=0.01)


def lug_on_a_bush(depth, angle, lug_heights):
    """A chamfered bush turns against the fillet of its pin, and its lug passes a post on the pin's flange."""

    def revolved(*points):
        return Manifold.revolve(CrossSection([points]), 112)

    pin = revolved((0, -3), (7, -3), (7, 0), (3.4, 0), (3, 0.4), (3, 5), (0, 5))
    bush = revolved((3.4, 0), (5, 0), (5, 4), (3, 4), (3, 0.4))
    post = Manifold.cube((0.8, 0.04, 5)).translate((6 - depth, 0, -1)).rotate((0, 0, angle))
    bottom, top = lug_heights
    lug = Manifold.cube((1.2, 0.04, top - bottom)).translate((4.8, 0, bottom))
    contact = Contact(frozenset({"bush"}), frozenset({"pin"}))
    return turning(
        put("bush", mesh_of(bush + lug), body="rotor"), put("pin", mesh_of(pin + post)), contacts=(contact,)
    )


@pytest.mark.parametrize(("angle", "lug_heights"), [(47.0, (1, 3)), (201.1, (1, 3)), (133.3, (0.1, 0.3))])
def test_a_contact_that_cannot_be_proved_does_not_hide_a_lug_that_strikes_at_one_angle(angle, lug_heights):
    pair = only_pair(lug_on_a_bush(0.3, angle, lug_heights))
    assert (pair.status, pair.ok) == ("overlap", False)
    assert pair.at == pytest.approx(angle, abs=0.4)
    passing = only_pair(lug_on_a_bush(-0.1, angle, lug_heights))
    assert (passing.status, passing.ok, passing.proved) == ("contact", True, False)
