"""The short cuts of the measurement in the plane, against other libraries and the plain way."""

import numpy as np
import pytest
import shapely
from manifold3d import Manifold
from shapely import affinity

from geomgen.core.mesh import Mesh, joined
from geomgen.core.model import Model, Motion, Part
from geomgen.core.profile import polygon
from geomgen.core.transforms import about_x, inverse, pose
from geomgen.interference import check_model, stretches
from geomgen.interference.gauge import Gauge, Poses
from geomgen.interference.pieces import Piece
from geomgen.interference.planar.regions import Region, bent_gaps, nearest_point, signed_gaps
from geomgen.interference.planar.sections import Slicer, polygons_in
from geomgen.interference.spatial.surface import NotSolidError, mesh_of
from geomgen.interference.survey import Survey
from geomgen.interference.swept_rings import SweptRings
from geomgen.solids.shapes import extrude
from tests.interference.scenes import block, put
from tests.interference.test_bounds import anywhere, area_of, rod

Z = (0.0, 0.0, 1.0)
FLAT = np.array([1, 1j])


def section(mesh, height):
    return polygons_in(Slicer(mesh.vertices.T, mesh.faces.T).loops(height))


def test_sections_with_islands_in_their_holes_are_those_of_another_library():
    random = np.random.default_rng(5)
    tubes = (rod(12, -9, 9) - rod(10, -10, 10)) + (rod(8, -9, 9) - rod(5, -10, 10)) + rod(2, -9, 9)
    for _ in range(10):
        solid = (tubes - rod(1, -30, 30, 12).transform(anywhere(random, 6)[:3])).rotate((9, 4, 0))
        height = random.uniform(-10, 10)
        ours = shapely.MultiPolygon(section(mesh_of(solid), height))
        assert ours.is_valid and ours.symmetric_difference(area_of(solid.slice(height))).area < 1e-4


def test_the_section_of_a_mesh_that_passes_through_itself_is_all_that_it_fills():
    crossed = joined([block((0, 4), (0, 1), (0, 1)), block((1, 2), (-2, 3), (0, 1))])
    assert [each.area for each in section(crossed, 0.3)] == [pytest.approx(8)]


def test_a_mesh_without_its_lid_has_no_prisms():
    box = block((0, 4), (0, 1), (0, 1))
    with pytest.raises(NotSolidError):
        Piece(Mesh(box.vertices, box.faces[box.vertices[box.faces, 2].min(axis=1) < 1]), 0.01).stack(Z)


def test_layers_with_one_outline_share_a_region():
    solid = rod(9, 0, 1) + rod(4, 0, 9) + rod(9, 7, 9) + Manifold.cylinder(1, 9, 8, 48).translate((0, 0, 9))
    prisms = Piece(mesh_of(solid), 0.01).stack(Z).prisms
    assert [(each.exact, each.spans) for each in prisms] == [
        (True, [(0, 1), (7, 9)]),
        (True, [(1, 7)]),
        (False, [(9, 10)]),
    ]
    assert prisms[0].region is prisms[2].region


def test_a_section_of_a_slope_does_not_depend_on_those_that_were_cut_before():
    def area_after(*heights):
        (prism,) = Piece(mesh_of(Manifold.cylinder(10, 5, 4, 8)), 0.01).stack(Z).prisms
        return [prism.held_near(height)[0].region.polygon.area for height in heights][-1]

    assert area_after(5.00002, 5.0) == area_after(5.0)


def test_gaps_and_their_points_agree_with_plain_distances():
    random, disc = np.random.default_rng(6), lambda radius: shapely.Point(1, 0).buffer(radius, quad_segs=64)
    frame = shapely.box(-9, -7, 9, 7) - shapely.box(-5, -4, 6, 4)
    shapes = [frame, shapely.Polygon([(0, 0), (2, 0), (0, 1)]), disc(1), disc(9) - disc(5)]
    met = 0
    for one in shapes:
        for other in shapes:
            regions = Region(one, 0.01), Region(other, 0.01)
            turns, shifts = np.exp(1j * random.uniform(0, 7, 25)), random.normal(0, 7, (25, 2)) @ FLAT
            for turn, shift, gap in zip(turns, shifts, signed_gaps(*regions, turns, shifts), strict=True):
                terms = turn.real, -turn.imag, turn.imag, turn.real, shift.real, shift.imag
                placed = affinity.affine_transform(other, terms)
                assert max(gap, 0) == pytest.approx(one.distance(placed), abs=0.002)
                assert gap < 0 or one.intersection(placed).area < 0.001
                point = nearest_point(*regions, turn, shift)
                aways = shapely.distance([one, placed], shapely.Point(point.real, point.imag))
                assert aways == pytest.approx([max(gap, 0) / 2] * 2, abs=0.006)
                met += gap < 0
    assert 80 < met < 320


@pytest.mark.parametrize("rigid", [shapely.box(-1, -1, 1, 1), shapely.Point(0, 0).buffer(1, quad_segs=64)])
def test_a_strip_that_changes_with_each_pose_has_the_gaps_that_it_has_at_each_alone(rigid):
    tops = [-2, -1.004, -1, -0.997, -0.992, -0.98, -0.5, 0.5, 3]
    strips, other = [Region(shapely.box(-5, -4, 5, top), 0.01) for top in tops], Region(rigid, 0.01)
    turns, shifts = np.full(len(tops), 1j), np.linspace(0, 1, len(tops)) + 0j
    alone = [
        signed_gaps(each, other, turns[n : n + 1], shifts[n : n + 1])[0] for n, each in enumerate(strips)
    ]
    assert bent_gaps(strips, other, turns, shifts, True) == pytest.approx(alone, abs=1e-9)
    assert alone[:7] == pytest.approx([-1 - top for top in tops[:7]], abs=1e-4)


@pytest.mark.parametrize("axis", [Z, (0.0, 0.0, -1.0)])
def test_swept_rings_have_the_prisms_and_the_box_of_their_mesh(axis):
    arms = Manifold.cube((9, 2, 3)).translate((4, 0, 0)) + Manifold.cube((2, 2, 7)).translate((-9, 0, 1))
    rings = SweptRings(Piece(mesh_of(arms), 0.01).stack(Z), np.array([1.0, 0.5, 0.0]), 0.01)
    meshed = Piece(rings.surface.mesh, 0.01)

    def sizes(piece):
        rows = [(*span, *each.region.ring) for each in piece.stack(axis).prisms for span in each.spans]
        return np.array(sorted(rows, key=lambda row: row[0]))

    assert sizes(rings) == pytest.approx(sizes(meshed), abs=0.003)
    assert rings.bounds == pytest.approx(meshed.bounds, abs=0.003)
    assert sorted(sizes(rings)[:, -1].real) == pytest.approx([3, 8])


@pytest.mark.parametrize(("tab", "from_sections"), [(False, True), (True, False)])
def test_the_depth_of_a_sunk_pin_is_that_on_the_meshes(tab, from_sections):
    pin = rod(3, 0, 8, 128) + (Manifold.cube((3.5, 1, 2)).translate((-3.5, 0, 3)) if tab else Manifold())
    pieces = Piece(block((-20, 0), (-9, 9), (1, 7)), 0.01), Piece(mesh_of(pin), 0.01)
    place = Poses(pose(2.8), np.array(0.0), np.array(0.0))
    gauge = Survey(0.01).gauge(*pieces, place.relative[None], np.array(Z), 1.0)
    found = gauge.locate(place, -0.2)
    assert found.size == pytest.approx(Gauge(*pieces).locate(place, -0.2).size, abs=0.008)
    assert found.size == pytest.approx(-0.7 if tab else -0.2, abs=0.008)
    assert -0.701 < found.point[0] < 0.001 and gauge.needs_meshes != from_sections


def test_the_envelope_of_a_shaft_with_a_cross_hole_holds_it_closely():
    shaft = rod(6, -20, 20, 96) + Manifold.cylinder(3, 9, 6, 96).translate((0, 0, 8))
    surface = Piece(
        mesh_of(shaft - rod(2, -9, 9, 256).transform((pose(z=-5) @ about_x(90))[:3])), 0.01
    ).surface
    heights, radii = surface.envelope
    assert len(np.unique(surface.points[2].round(6))) > 100 > len(heights)
    points = np.hstack([surface.points, surface.triangles.mean(axis=1)])
    limits = np.maximum(*(np.interp(points[2] + nudge, heights, radii) for nudge in (-1e-9, 1e-9)))
    assert (np.hypot(*points[:2]) <= limits + 1e-6).all()
    assert np.interp([-5, 7, 9.5, 15], heights, radii) == pytest.approx([6, 6, 7.5, 6], abs=0.001)


def test_pairs_that_take_each_others_places_are_found_as_if_nothing_repeated():
    def findings(repeat):
        pin, cube = (
            Part("pin", mesh_of(rod(1, 0, 4)), None),
            Part("cube", block((-1, 1), (-1, 1), (0, 4)), None),
        )
        pins = [put(f"pin_{n}", pin, pose(turn=60 * n) @ pose(20), "slow") for n in range(6)]
        cubes = [put(f"cube_{n}", cube, pose(turn=90 * n) @ pose(21.9), "fast") for n in range(4)]

        def poses(angle):
            # They never pass each other, so only some of the pairs meet.
            swing = 10 * np.sin(np.radians(2 * angle))
            return {"slow": pose(turn=angle), "fast": pose(turn=angle + swing)}

        found = check_model(Model("rings", (*pins, *cubes), Motion(poses, repeat=repeat)))
        return {(each.a, each.b): each.gap for each in found.pairs if not each.ok}

    plain = findings(None)
    assert set(plain) == {("pin_0", "cube_0"), ("pin_3", "cube_2")}
    assert findings(180) == pytest.approx(plain, abs=0.005)


@pytest.mark.parametrize(
    ("swapped", "upside_down"), [(False, False), (True, False), (False, True), (True, True)]
)
def test_the_bound_between_a_chamfer_and_an_edge_is_their_gap(swapped, upside_down):
    cone = Manifold.cylinder(3, 9, 6, 192).translate((0, 0, 4))
    roller = (rod(9, 0, 4, 192) + cone).rotate((180 * upside_down, 0, 0))
    pieces = [Piece(block((0, 9), (-5, 5), (7.5, 9)), 0.01), Piece(mesh_of(roller), 0.01)]
    place = pose(-8.5, 0, 0.5, 40) @ about_x(180 * upside_down)
    if swapped:
        pieces, place = pieces[::-1], inverse(place)
    gauge = Survey(0.01).gauge(*pieces, place[None], np.array(Z), 5.0)
    poses = Poses(place[None], np.zeros(1), np.zeros(1))
    lows, _ = gauge.measure(poses, np.ones((1, gauge.channels), dtype=bool), np.array([5.0]))
    assert lows.min() == pytest.approx(2.5 / np.sqrt(2), abs=1e-4)


def test_a_pair_is_followed_only_where_the_outline_of_a_long_arm_is_near(monkeypatch):
    arm = Part(
        "arm",
        extrude(polygon([(-400, -400), (400, -400), (400, -390), (-390, -390), (-400, 400)]), 0, 4),
        None,
    )
    cube = Part("cube", block((-1, 1), (-1, 1), (0, 4)), None)

    def poses(angle):
        return {"rotor": pose(turn=angle) @ pose(380 + 9.3 * np.exp(-(((angle - 270) / 0.3) ** 2)))}

    found, near = [], stretches.near_stretches
    monkeypatch.setattr(
        stretches, "near_stretches", lambda *given: found.extend(near(*given)) or near(*given)
    )
    model = Model("long", (put("arm", arm), put("cube", cube, body="rotor")), Motion(poses, step=0.05))
    (pair,) = check_model(model).pairs
    assert (pair.gap, pair.at) == pytest.approx((-0.3, 270), abs=0.04)
    assert 0 < sum(each.stop - each.start for each in found) < 1500


def test_stretches_that_are_swept_together_keep_their_own_angles():
    post, cube = (Part(name, block((-1, 1), (-1, 1), (0, 4)), None) for name in ("post", "cube"))
    # The cube passes each post at a distance, which a swing makes least at the second.
    posts = [put(f"post_{n}", post, pose(turn=turn) @ pose(302.2)) for n, turn in enumerate((3, 140.03, 358))]

    def poses(angle):
        return {"rotor": pose(turn=angle) @ pose(300 + 0.5 * np.exp(-(((angle - 140.03) / 0.2) ** 2)))}

    found = check_model(Model("long", (*posts, put("cube", cube, body="rotor")), Motion(poses, step=0.05)))
    (pair,) = (each for each in found.pairs if not each.ok)
    assert (pair.a, pair.gap) == ("post_1", pytest.approx(-0.3, abs=0.01))
    assert pair.at == pytest.approx(140.03, abs=0.04) and found.proved
