"""A user's parts: meshed only where that matters, open surfaces, and faces that will not mesh."""

from dataclasses import replace

import numpy as np
import pytest
from cadquery import Solid, Workplane

from geomgen.core import sharing
from geomgen.core.mesh import Mesh, joined
from geomgen.core.model import Part
from geomgen.core.transforms import about_x, about_y, pose
from geomgen.interference import check_model, refiner
from geomgen.interference.spatial import gaps
from geomgen.solids import meshing, patchwork
from geomgen.solids.shapes import box, cylinder, placed
from tests.interference.scenes import ASKEW, block, layout, only_pair, put, turning, users
from tests.interference.test_against_kernel import nearest_way


def casting(rng):
    """Large enough for a coarse mesh to be several tolerances off, with faces that are curved both ways."""
    a, b, c = rng.uniform(20, 30, 3)
    makers = [
        lambda: Workplane().box(6 * a, b, c).edges("|X").fillet(4).faces(">X").edges().fillet(2),
        lambda: Workplane().circle(a / 3).extrude(5 * b).faces(">Z").edges().fillet(2),
        lambda: Workplane().rect(a, b).workplane(offset=4 * c).circle(a / 3).loft(),
        lambda: Workplane().box(5 * a, b, 4).union(Workplane().sphere(6).translate((2 * a, 0, 0))),
    ]
    return makers[rng.integers(len(makers))]().solids().val()


@pytest.mark.parametrize("seed", range(3))
def test_gaps_on_partly_coarse_meshes_agree_with_the_kernel(seed):
    rng = np.random.default_rng(seed)
    first, second = casting(rng), casting(rng)
    turn = pose(turn=rng.uniform(0, 360)) @ about_x(rng.uniform(0, 360)) @ about_y(rng.uniform(0, 360))
    far = turn @ pose(250, 0, 0) @ turn
    way = nearest_way(first, placed(second, far))
    for gap, status in ((30, "clear"), (0.5, "clear"), (0.03, "clear"), (0, "contact"), (-0.06, "overlap")):
        place = pose(*way * (1 - gap / np.linalg.norm(way))) @ far
        pair = only_pair(users(put("first", first, ASKEW), put("second", second, ASKEW @ place)))
        assert pair.status == status
        assert pair.gap == pytest.approx(gap, abs=0.005 if gap >= 0 else 0.03)


@pytest.fixture
def fine_faces(monkeypatch):
    """The number of faces in each shape that the kernel is asked to mesh finely."""
    counts, mesher = [], meshing.BRepMesh_IncrementalMesh

    def counting(shape, tolerance, *options):
        if tolerance < 0.01:
            counts.append(len(Solid.cast(shape).Faces()))
        return mesher(shape, tolerance, *options)

    for module in (meshing, patchwork):
        monkeypatch.setattr(module, "BRepMesh_IncrementalMesh", counting)
    return counts


def cover():
    """A rounded lid, 200 mm square, over the origin. Its inner top is at z = 38, and its walls at ±98."""
    outer = Workplane().box(200, 200, 40, centered=(True, True, False)).edges("not <Z").fillet(8)
    return outer.cut(Workplane().box(196, 196, 76).edges().fillet(6)).solids().val()


def arm(length):
    return turning(put("arm", box((0, length), (-0.2, 0.2), (10, 14)), body="rotor"))


@pytest.mark.parametrize("moves", [False, True])
def test_a_part_with_nothing_near_it_gets_no_fine_mesh(fine_faces, moves):
    pair = only_pair(layout(arm(40), users(put("cover", cover()))), at=None if moves else 0)
    assert (pair.status, pair.gap, pair.proved) == ("clear", pytest.approx(24, abs=0.001), True)
    assert fine_faces == []


@pytest.mark.parametrize(("length", "status"), [(97.9, "clear"), (98.1, "overlap")])
def test_only_the_faces_near_a_moving_part_get_a_fine_mesh(fine_faces, length, status):
    shape = cover()
    pair = only_pair(layout(arm(length), users(put("cover", shape))))
    assert (pair.status, pair.gap) == (status, pytest.approx(98 - length, abs=0.006))
    assert 0 < max(fine_faces) < 0.6 * len(shape.Faces())


def test_like_pairs_are_measured_once(monkeypatch):
    searches, search = [], gaps._overlap
    monkeypatch.setattr(gaps, "_overlap", lambda *given: searches.append(1) or search(*given))
    a, b = Part("a", cylinder(10, 0, 10), None), Part("b", cylinder(4, -10, 10), None)
    instances = []
    for n in range(6):
        place = pose(100 * n, turn=17 * n)
        instances += [put(f"a{n}", a, place), put(f"b{n}", b, place @ pose(6, 0, 5) @ about_x(70))][
            :: (-1) ** n
        ]
    assert [pair.status for pair in check_model(users(*instances)).pairs] == ["overlap"] * 6
    assert len(searches) == 1


WALL = block((0, 10), (-50, 50), (-50, 50))


def surface(name, mesh, place=None):
    return put(name, Part(name, mesh, None, closed=False), pose() if place is None else place)


def sheet(x):
    corners = np.array([(x, -5, -5), (x, 5, -5), (x, 5, 5), (x, -5, 5)], dtype=float)
    return Mesh(corners, np.array([(0, 1, 2), (0, 3, 2)]))


def tray(x=(-20, 20)):
    whole = block(x, (-20, 20), (0, 20))
    return Mesh(whole.vertices, whole.faces[whole.vertices[whole.faces, 2].min(axis=1) < 20])


@pytest.mark.parametrize(
    ("x", "clearance", "status", "ok"),
    [(50, 2, "clear", True), (11, 2, "tight", False), (10, 0, "contact", True), (10, 2, "contact", False)],
)
def test_an_open_surface_gets_a_distance_test(x, clearance, status, ok):
    findings = check_model(
        users(put("wall", WALL, ASKEW), surface("label", sheet(x), ASKEW)), clearance=clearance
    )
    (pair,) = findings.pairs
    assert (pair.status, pair.gap) == (status, pytest.approx(x - 10, abs=0.001))
    assert (findings.ok, findings.undecided, findings.parts) == (ok, (), 2)


@pytest.mark.parametrize(
    "others",
    [
        [put("wall", WALL, pose(-5))],
        [put("wall", WALL, pose(0, 2) @ pose(turn=90))],
        [put("wall", block((-9, 9), (1, 1.2), (-1, -0.8)))],
        [surface("wall", sheet(0), pose(turn=60))],
    ],
    ids=["inside", "crossing", "pierced between its edges", "crossing a surface"],
)
def test_an_open_surface_in_another_part_is_undecided(others):
    findings = check_model(users(surface("label", sheet(0)), *others))
    assert (findings.ok, findings.proved, findings.pairs) == (False, False, ())
    assert findings.undecided[0].startswith("label could not be checked against wall: it is an open surface")


@pytest.mark.parametrize(("z", "ok"), [(5, False), (19, False), (21, True)])
def test_a_part_that_an_open_surface_might_enclose_is_undecided(z, ok):
    findings = check_model(users(surface("tray", tray()), put("load", block((-2, 2), (-2, 2), (z, z + 4)))))
    assert findings.ok == ok
    assert ["might enclose" in text for text in findings.undecided] == [True] * (not ok)


@pytest.mark.parametrize(("start", "ok"), [(15, False), (25, True)])
def test_two_torn_parts_in_one_mesh_are_checked_against_each_other(start, ok):
    both = joined([tray(), tray((start, 60)).placed(pose(0, 3, 3))])
    assert check_model(users(surface("trays", both))).ok == ok


@pytest.mark.parametrize(("x", "ok"), [(39, False), (41, True)])
def test_an_open_surface_is_checked_through_the_motion(x, ok):
    label = surface("label", sheet(x), pose(z=12, turn=133))
    assert check_model(layout(arm(40), users(label))).ok == ok


def test_the_list_of_undecided_parts_is_capped():
    labels = [surface(f"label {n}", sheet(0.1 + 0.3 * n)) for n in range(30)]
    undecided = check_model(users(put("wall", WALL), *labels)).undecided
    assert (len(undecided), undecided[-1]) == (20, "11 more parts could not be checked.")


@pytest.fixture
def knob(monkeypatch):
    """A ball of radius 1 at the origin, which the mesher is made to fail on."""
    real, ruled = meshing.refined, meshing.ruled_mesh
    monkeypatch.setattr(meshing, "ruled_mesh", lambda shape, tolerance, domes: ruled(shape, tolerance))
    for module in (meshing, patchwork):
        monkeypatch.setattr(
            module,
            "refined",
            lambda mesh, face, tol: None if "Sphere" in str(face.GetType()) else real(mesh, face, tol),
        )
    return replace(put("knob", Solid.makeSphere(1, angleDegrees1=-90)), path="lever/knob")


@pytest.mark.parametrize(
    ("distance", "status"), [(30, "clear"), (1.1, "clear"), (1, "contact"), (0.8, "overlap")]
)
def test_the_kernel_decides_a_part_that_will_not_mesh(knob, distance, status):
    plate = put("plate", box((distance, 40), (-9, 9), (-9, 9)), pose(turn=45))
    findings = check_model(users(knob, plate))
    (pair,) = findings.pairs
    assert (pair.status, findings.undecided) == (status, ())
    assert pair.gap == pytest.approx(distance - 1, abs=1e-6 if distance >= 1 else 0.11)


def test_a_part_that_will_not_mesh_is_undecided_only_near_what_moves(knob):
    def checked(x):
        clash = put("a", WALL, pose(200)), put("b", WALL, pose(205))
        return check_model(layout(arm(40), users(replace(knob, placement=pose(x, 0, 12)), *clash)))

    assert checked(41.5).undecided == ()
    findings = checked(40.5)
    (text,) = findings.undecided
    assert text.startswith("lever/knob could not be checked against arm")
    assert "(40.5, 0, 11)" in text or "(40.5, 0, 13)" in text
    assert [(pair.a, pair.b) for pair in findings.pairs if not pair.ok] == [("a", "b")]


def test_a_crowd_has_the_same_findings_in_two_processes_as_in_one(monkeypatch):
    pin = Workplane().circle(3).extrude(60).faces("<Z").edges().fillet(1).val()
    plate = Workplane().box(200, 40, 10).translate((0, 0, -5)).edges("|X").fillet(2).val()
    heights = [-0.5, -0.1, 0.0, 0.2, 0.4, -0.3]
    pins = [put(f"pin {n}", pin, pose(20 * n - 50, 0, z)) for n, z in enumerate(heights)]
    model = users(put("plate", plate), *pins)

    def checked():
        regions = {}
        findings = check_model(model, overlaps=regions)
        return findings, [region.vertices.tolist() for region in regions.values()]

    as_a_few = checked()
    monkeypatch.setattr(refiner, "_CROWD", 1)
    shared = checked()
    monkeypatch.setattr(sharing, "can_fork", lambda: False)
    assert shared == checked() == as_a_few
    assert [pair.gap for pair in shared[0].pairs] == pytest.approx(sorted(heights), abs=0.01)
