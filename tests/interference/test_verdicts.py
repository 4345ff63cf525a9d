"""Two parts at rest. Each case runs in the plane where it can, and again on the meshes alone."""

import math

import numpy as np
import pytest
from cadquery import Solid, Vector

from geomgen.core.model import Contact, Model
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import IDENTITY, about_x, apply, pose
from geomgen.interference import check_model
from geomgen.interference.pieces import Piece
from geomgen.solids.shapes import box, cylinder, extrude, tube
from tests.interference.scenes import ASKEW, block, only_pair, put, users


@pytest.fixture(params=["upright", "askew", "meshes alone"])
def verdict(request, monkeypatch):
    if request.param == "meshes alone":
        monkeypatch.setattr(Piece, "stack", lambda *_: None)
    world = ASKEW if request.param == "askew" else IDENTITY

    def of(first, second, placement=IDENTITY, **options):
        return only_pair(users(put("a", first, world), put("b", second, world @ placement)), **options)

    of.world = world
    return of


def test_a_part_wholly_inside_another(verdict):
    pair = verdict(box((-20, 20), (-20, 20), (-20, 20)), box((1, 3), (1, 3), (1, 3)))
    assert (pair.status, pair.ok) == ("overlap", False)
    assert pair.volume == pytest.approx(8)
    assert pair.gap < -17


def test_a_part_in_a_closed_cavity_is_clear(verdict):
    hollow = box((-9, 9), (-9, 9), (-9, 9)).cut(box((-5, 5), (-5, 5), (-5, 5)))
    pair = verdict(hollow, box((-2, 2), (-2, 2), (-2, 4.5)))
    assert (pair.status, pair.gap) == ("clear", pytest.approx(0.5))


@pytest.mark.parametrize("move", [pose(x=10, y=3), pose(x=2, z=10), pose(10, 10, 10)])
def test_faces_and_corners_that_touch(verdict, move):
    cube = box((0, 10), (0, 10), (0, 10))
    pair = verdict(cube, cube, move)
    assert (pair.status, pair.ok, pair.volume) == ("contact", True, 0)
    assert not verdict(cube, cube, move, clearance=0.5).ok


@pytest.mark.parametrize(
    ("size", "status", "gap"), [(20, "contact", 0), (20.05, "overlap", -0.025), (19.95, "clear", 0.025)]
)
def test_a_pin_in_a_hole(verdict, size, status, gap):
    plate = extrude(Profile(circle(70, 9, 0), (circle(20),)), 0, 8)
    pair = verdict(plate, cylinder(size, -5, 15), pose(turn=1.234))
    assert pair.status == status
    assert pair.gap == pytest.approx(gap, abs=0.005)
    if status == "overlap":
        assert pair.volume == pytest.approx(math.pi * 20 * 0.025 * 8, rel=0.05)


@pytest.mark.parametrize(("size", "status"), [(3, "contact"), (3.05, "overlap"), (2.95, "clear")])
def test_a_small_hole_in_a_large_ring(verdict, size, status):
    ring = extrude(Profile(circle(400), (circle(360), circle(3, 190, 0))), 0, 5)
    assert verdict(ring, cylinder(size, -2, 9), pose(x=190, turn=7)).status == status


@pytest.mark.parametrize("thickness", [0.2, 0.004])
def test_thin_plates_that_cross_with_no_vertex_inside(verdict, thickness):
    plate = box((-30, 30), (0, thickness), (-2, 2))
    pair = verdict(plate, box((-30, 30), (0, thickness), (-5, 5)), pose(turn=80))
    assert pair.status == "overlap"


def test_the_depth_point_and_region_of_an_overlap(verdict):
    pair = verdict(tube(24, 10, 0, 20), tube(24, 10, 0, 20), pose(x=22, z=4))
    assert pair.gap == pytest.approx(-2, abs=0.006)
    assert apply(np.linalg.inv(verdict.world), pair.point)[:2] == pytest.approx((11, 0), abs=1.01)
    lens = 2 * 144 * math.acos(11 / 12) - 11 * math.sqrt(4 * 144 - 22**2)
    assert pair.volume == pytest.approx(16 * lens, rel=0.005)


def test_a_shallow_overlap_in_height_is_judged_by_its_depth(verdict):
    cube = box((0, 10), (0, 10), (0, 10))
    assert verdict(cube, cube, pose(z=9.994)).status == "contact"
    assert verdict(cube, cube, pose(z=9.98)).gap == pytest.approx(-0.02, abs=0.002)


def test_a_ball_in_a_cone_is_not_judged_by_its_shadow(verdict):
    funnel = cylinder(30, 0, 10).cut(Solid.makeCone(2, 12, 10))
    ball = Solid.makeSphere(4, angleDegrees1=-90)
    seated = 4 * math.sqrt(2) - 2
    for rise in (0.3, 0, -0.3):
        assert verdict(funnel, ball, pose(z=seated + rise)).gap == pytest.approx(
            rise / math.sqrt(2), abs=0.005
        )


def test_crossed_shafts(verdict):
    shaft = Solid.makeCylinder(5, 60, Vector(0, 0, -30))
    assert verdict(shaft, shaft, pose(x=10.4) @ about_x(70)).gap == pytest.approx(0.4, abs=0.005)
    assert verdict(shaft, shaft, pose(x=9.6) @ about_x(70)).gap == pytest.approx(-0.4, abs=0.008)


def test_a_clearance_makes_a_near_pair_tight_and_an_equal_gap_passes(verdict):
    shaft = cylinder(10, 0, 10)
    assert verdict(tube(30, 14, 0, 10), shaft, clearance=2).status == "clear"
    pair = verdict(tube(30, 14, 0, 10), shaft, clearance=2.02)
    assert (pair.status, pair.ok) == ("tight", False)


def test_the_closest_pair_is_given_however_far_apart_it_is(verdict):
    pair = verdict(block((0, 10), (0, 10), (0, 10)), block((0, 10), (0, 10), (0, 10)), pose(310, 410))
    assert (pair.status, pair.gap) == ("clear", pytest.approx(500))


def test_a_finer_tolerance_finds_what_the_default_calls_contact():
    model = users(put("hub", tube(30, 10, 0, 5)), put("pin", cylinder(10.008, 0, 5)))
    assert only_pair(model).status == "contact"
    assert only_pair(model, tolerance=0.002).status == "overlap"


@pytest.mark.parametrize(
    ("size", "declared", "ok"), [(10, True, True), (10, False, False), (10.1, True, False)]
)
def test_a_declared_contact_excuses_touching_but_not_penetration(size, declared, ok):
    contacts = (Contact(frozenset({"pin"}), frozenset({"hub"})),) * declared
    model = Model("fit", (put("hub", tube(30, 10, 0, 5)), put("pin", cylinder(size, 0, 5))), None, contacts)
    assert check_model(model).ok == ok


def test_overlap_regions_lie_where_the_parts_meet():
    model = users(
        put("a", block((0, 10), (0, 10), (0, 10)), pose(x=100)), put("b", block((107, 120), (0, 5), (0, 5)))
    )
    overlaps = {}
    (pair,) = check_model(model, overlaps=overlaps).pairs
    region = overlaps[pair]
    assert region.bounds == pytest.approx(np.array([[107, 0, 0], [110, 5, 5]]))
    assert pair.volume == pytest.approx(75)


def test_a_mesh_that_is_not_closed_is_never_clear():
    cube = block((0, 10), (0, 10), (0, 10))
    torn = type(cube)(cube.vertices, cube.faces[1:])
    findings = check_model(users(put("torn", torn), put("whole", cube, pose(x=5))))
    assert not findings.ok
    assert "torn" in findings.undecided[0]
