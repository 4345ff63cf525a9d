"""Meshes against the true surfaces of their solids."""

import pickle

import numpy as np
import pytest
from cadquery import Solid, Workplane
from cadquery.selectors import BoxSelector
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt2d
from OCP.TopAbs import TopAbs_IN

from geomgen import GeomgenError
from geomgen.core.model import Part
from geomgen.core.transforms import about_y, polar, pose
from geomgen.elements.chain.sprocket_parts import sprocket_solid
from geomgen.interference import check_model
from geomgen.interference.spatial.surface import Surface
from geomgen.planar.sprocket import sprocket
from geomgen.solids import meshing
from geomgen.solids.meshing import UnmeshableFace, mesh_solid
from geomgen.solids.ruled_meshing import ruled_mesh
from geomgen.solids.shapes import cut, cylinder, placed, tube
from geomgen.standards.chain_keys import chain_of
from tests.interference.scenes import put, users

SOLIDS = {
    "sphere": lambda: Solid.makeSphere(10, angleDegrees1=-90),
    "torus": lambda: Solid.makeTorus(5, 3),
    "small fillets": lambda: Workplane().circle(100).extrude(20).edges().fillet(0.5).val(),
    "fillets wider than their ring": lambda: Workplane().circle(5).extrude(20).edges().fillet(4).val(),
    "drilled cone": lambda: Solid.makeCone(20, 0, 30).cut(
        Solid.makeCylinder(4, 100, (3, -50, 10), (0, 1, 0))
    ),
    "drilled cylinder": lambda: Solid.makeCylinder(20, 60).cut(
        Solid.makeCylinder(8, 100, (3, -50, 30), (0, 1, 0))
    ),
}


def keyed_shaft(turn):
    """With a filleted shoulder on each side of a collar. At a turn of 0, its keyways lie on the cylinders' seams."""
    blank = Workplane().circle(15).extrude(150).union(Workplane().workplane(offset=70).circle(19).extrude(10))
    corners = [
        edge for edge in blank.edges("%CIRCLE").vals() if edge.radius() < 16 and 0 < edge.Center().z < 149
    ]
    keyways = Workplane("YZ").workplane(offset=11).pushPoints([(0, 30), (0, 105), (0, 133)]).slot2D(24, 8, 90)
    return blank.newObject(corners).fillet(1).cut(keyways.extrude(9).rotate((0, 0, 0), (0, 0, 1), turn)).val()


@pytest.mark.parametrize("turn", [0, 10, 77])
def test_a_filleted_and_keyed_shaft_needs_no_kernel_mesher(turn):
    solid = keyed_shaft(turn).rotate((0, 0, 0), (1, 2, 3), 40)
    mesh = ruled_mesh(solid, 0.01)
    assert mesh.is_closed and len(mesh.faces) < 5000
    assert stray(solid, mesh) <= 0.01
    assert mesh.volume == pytest.approx(solid.Volume(), abs=0.01 * solid.Area())


def stray(solid, mesh, count=1000):
    """The greatest distance to the mesh from random points of the solid's faces."""
    random, points = np.random.default_rng(0), []
    for face in solid.Faces():
        surface, trim = BRepAdaptor_Surface(face.wrapped), BRepTopAdaptor_FClass2d(face.wrapped, 1e-7)
        low = surface.FirstUParameter(), surface.FirstVParameter()
        high = surface.LastUParameter(), surface.LastVParameter()
        tried = random.uniform(low, high, (count, 2))
        points += [surface.Value(*uv).Coord() for uv in tried if trim.Perform(gp_Pnt2d(*uv)) == TopAbs_IN]
    points = np.array(points).T
    return np.linalg.norm(Surface(mesh, 0.01).tree.nearest_points(points) - points, axis=0).max()


@pytest.fixture
def kernel_only(monkeypatch):
    monkeypatch.setattr(meshing, "ruled_mesh", lambda *_, **__: None)


def rounded_box():
    return Workplane().box(20, 16, 8).edges("|Z").fillet(4).faces(">Z").fillet(1)


FOOT = BoxSelector((-9, -5, 0.9), (9, 5, 1.1), boundingbox=True)

TURNED = {
    "tip of a cone": lambda: Solid.makeCone(8, 0, 5),
    "part of a ball": lambda: Solid.makeSphere(6, angleDegrees1=-30, angleDegrees2=70, angleDegrees3=100),
    "bent rod": lambda: Workplane("XZ").center(9, 0).circle(2).revolve(70, (-9, 0), (-9, 1)).val(),
    "groove in a bore": lambda: tube(40, 30, -4, 4).cut(Solid.makeTorus(14, 2.5)),
    "groove in a shaft": lambda: cylinder(30, -4, 4).cut(Solid.makeTorus(16, 2.5)),
    "fillet round a pocket": lambda: (
        Workplane().box(30, 26, 6).cut(rounded_box().translate((0, 0, -5))).val()
    ),
    "fillet round a boss": lambda: (
        Workplane().box(30, 26, 2).union(Workplane().slot2D(16, 8).extrude(6)).edges(FOOT).fillet(1).val()
    ),
    "rounded box": lambda: rounded_box().val(),
} | {name: make for name, make in SOLIDS.items() if "drilled" not in name}


@pytest.mark.parametrize("name", TURNED)
def test_turned_faces_keep_their_tolerance_without_the_kernel(name):
    solid = TURNED[name]().rotate((0, 0, 0), (1, 2, 3), 40).translate((7, -30, 11))
    mesh = ruled_mesh(solid, 0.02, domes=True)
    assert mesh.is_closed
    assert stray(solid, mesh, 500) <= 0.02
    assert mesh.volume == pytest.approx(solid.Volume(), abs=0.02 * solid.Area())


@pytest.mark.parametrize("radius", [0.004, 0.03, 0.4, 1.7, 3.5, 25])
def test_no_facet_of_a_ball_strays_and_few_are_wasted(radius):
    ball = Solid.makeSphere(radius, angleDegrees1=-90)
    assert ruled_mesh(ball, 0.0025) is None
    mesh = ruled_mesh(ball, 0.0025, domes=True)
    nearest = Surface(mesh, 0.01).tree.nearest_points(np.zeros((3, 1)))
    assert np.linalg.norm(mesh.vertices, axis=1) == pytest.approx(radius)
    assert radius - np.linalg.norm(nearest) <= 0.0025
    # Equal equilateral triangles would number 4.84 radii for each tolerance.
    assert len(mesh.faces) < 200 + 1.6 * 4.84 * radius / 0.0025


@pytest.mark.parametrize("name", SOLIDS)
def test_the_kernels_mesh_is_closed_and_within_its_tolerance(name, kernel_only):
    solid = SOLIDS[name]().rotate((0, 0, 0), (1, 2, 3), 40).translate((7, -30, 11))
    mesh = mesh_solid(solid, 0.01)
    assert mesh.is_closed
    assert stray(solid, mesh) <= 0.0105
    assert mesh.volume == pytest.approx(solid.Volume(), abs=0.01 * solid.Area())


def test_the_kernel_alone_strays_on_small_fillets(monkeypatch, kernel_only):
    monkeypatch.setattr("geomgen.solids.meshing.refined", lambda face, *_: face)
    solid = SOLIDS["small fillets"]()
    assert stray(solid, mesh_solid(solid, 0.01)) > 0.05


def test_a_slight_clash_with_a_small_fillet_is_found_all_round():
    # Each ball is sunk 0.02 mm into the fillet. The kernel's own mesh is worst near the diagonals.
    radius, height = np.array([99.5, 19.5]) + polar(0.5 + 0.3 - 0.02, 36)
    ball = Part("ball", Solid.makeSphere(0.3, angleDegrees1=-90), None)
    balls = [put(f"ball_{n}", ball, pose(*polar(radius, 1.9 + 45 * n), height)) for n in range(8)]
    findings = check_model(users(put("disc", SOLIDS["small fillets"]()), *balls))
    assert [pair.gap for pair in findings.pairs] == pytest.approx([-0.02] * 8, abs=0.005)


def test_a_face_that_stays_off_its_surface_is_refused(monkeypatch, kernel_only):
    monkeypatch.setattr("geomgen.solids.refining._MOST_ROUNDS", 0)
    with pytest.raises(GeomgenError, match=r"could not mesh a face of disc to within 0\.01 mm"):
        mesh_solid(SOLIDS["small fillets"](), 0.01, "disc")


def countersunk():
    plate = Workplane().circle(9).extrude(4).edges("<Z").fillet(1)
    return plate.faces(">Z").workplane().cskHole(3, 7, 90).val()


def fail_on_cones(monkeypatch, wider_than):
    """On some files the kernel leaves a whole cone without triangles, by an accident of rounding."""
    stored = meshing.stored_mesh

    def failing(face):
        first, last, *_ = face.uvBounds()
        return None if face.geomType() == "CONE" and last - first > wider_than else stored(face)

    monkeypatch.setattr(meshing, "stored_mesh", failing)


@pytest.mark.parametrize("wider_than", [6, 2], ids=["split", "healed"])
def test_a_face_that_fails_is_tried_again(monkeypatch, kernel_only, wider_than):
    fail_on_cones(monkeypatch, wider_than)
    mesh = mesh_solid(solid := countersunk(), 0.01)
    assert mesh.is_closed
    assert stray(solid, mesh) <= 0.0105


def test_a_face_that_always_fails_is_given_by_its_place(monkeypatch, kernel_only):
    fail_on_cones(monkeypatch, 0)
    with pytest.raises(UnmeshableFace) as caught:
        mesh_solid(countersunk(), 0.01)
    x, y, z = pickle.loads(pickle.dumps(caught.value)).point
    assert np.hypot(x, y) == pytest.approx(z - 0.5)
    shown = meshing.shown_mesh(Part("plate", countersunk(), None), 0.01)
    assert shown.bounds == pytest.approx(np.array([(-9, -9, 0), (9, 9, 4)]), abs=0.01)


@pytest.mark.parametrize("turn", [10, 67, 200])
def test_a_large_hub_with_a_radial_hole_is_meshed_without_the_kernel(turn):
    hole = placed(cylinder(20, 20, 70), pose(z=45, turn=turn) @ about_y(90))
    hub = cut(cylinder(120, 0, 90), hole)
    assert ruled_mesh(hub, 0.0025).volume == pytest.approx(hub.Volume(), rel=2e-4)


def test_the_skewed_chamfers_of_a_large_sprocket_are_meshed_without_the_kernel():
    solid = sprocket_solid(sprocket(chain_of("16B"), 70), [])
    mesh = ruled_mesh(solid, 0.0025)
    corners = mesh.vertices[mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    rise = normals[:, 2] / np.linalg.norm(normals, axis=1)
    chamfers = corners[(rise > 0.1) & (rise < 0.999)]
    middles = (chamfers + np.roll(chamfers, 1, axis=1)) / 2
    # The upper chamfers are one cone, on which the corners lie.
    radii, between = (np.linalg.norm(points[..., :2], axis=-1).ravel() for points in (chamfers, middles))
    slope, level = np.polyfit(radii, chamfers[..., 2].ravel(), 1)
    assert np.abs(slope * radii + level - chamfers[..., 2].ravel()).max() < 1e-4
    assert np.abs(slope * between + level - middles[..., 2].ravel()).max() / np.hypot(1, slope) < 0.0025
