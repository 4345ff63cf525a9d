"""The quick bounds of the check, against slow methods. A bound that is too high would be a false pass."""

from functools import reduce

import numpy as np
import pytest
import shapely
from manifold3d import Manifold

from geomgen.core.mesh import Mesh
from geomgen.core.model import Flex, Model, Motion
from geomgen.core.transforms import about_x, about_y, pose
from geomgen.interference.pieces import Piece
from geomgen.interference.spatial.box_tree import Nearest
from geomgen.interference.spatial.cylinders import cylinder_gaps
from geomgen.interference.spatial.surface import mesh_of
from geomgen.mechanisms.couplings.common.rope_parts import rope_mesh
from tests.interference.scenes import only_pair, put, turning


def rod(radius, bottom, top, sides=48):
    return Manifold.cylinder(top - bottom, radius, radius, sides).translate((0, 0, bottom))


def area_of(section):
    loops = [shapely.make_valid(shapely.Polygon(loop), method="structure") for loop in section.to_polygons()]
    return reduce(shapely.symmetric_difference, loops, shapely.Polygon())


def anywhere(random, spread):
    turn = about_x(random.uniform(0, 360)) @ about_y(random.uniform(0, 360))
    return pose(*random.uniform(-spread, spread, 3), random.uniform(0, 360)) @ turn


def test_cylinders_and_the_tree_agree_with_another_librarys_gap():
    random, bounded = np.random.default_rng(1), 0
    solids = (
        rod(12, 0, 3) + rod(4, 0, 20) + Manifold.cube((9, 2, 0.01)).translate((0, 0, 11)),
        (rod(2, -15, 15) + Manifold.cylinder(4, 6, 1, 24)).translate((3, -5, 0)),
    )
    first, second = (Piece(mesh_of(solid), 0.01) for solid in solids)
    for _ in range(60):
        place = anywhere(random, 22)
        gap = solids[0].min_gap(solids[1].transform(place[:3]), 100)
        floor = cylinder_gaps(first.cylinders, second.cylinders, place)
        assert floor <= gap + 1e-7
        bounded += floor > 0.7 * gap > 0
        for limit in (100, gap + 0.01) if gap > 0.01 else ():
            found = Nearest(first.surface.tree, second.surface.tree, place, limit, limit, 0.001, 0.005)
            assert found.distance == pytest.approx(gap, abs=0.0011)
    assert bounded > 15


@pytest.mark.parametrize("least", [0.5, -0.03])
def test_a_pin_under_a_leaning_flange_is_found_at_its_least_gap(least):
    lean = np.radians(0.2)
    height = least / np.cos(lean) + 45 * np.tan(lean)
    flange = put("flange", mesh_of(rod(60, 0, 8) + rod(15, 0, 40)), pose(z=height, turn=77) @ about_y(0.2))
    pair = only_pair(turning(flange, put("pin", mesh_of(rod(5, -20, 0, 96)), pose(40), "rotor")))
    assert pair.gap == pytest.approx(least, abs=0.003)
    assert pair.ok == (least > 0) and pair.proved
    assert pair.at == pytest.approx(77, abs=10)


def test_a_rope_that_bows_into_a_post_is_found():
    def mesh_at(angle, tolerance):
        bow = 3.2 * np.sin(np.radians(angle / 2)) ** 8
        return rope_mesh(4, [pose(), pose(bow, z=20), pose(z=40)], tolerance)

    rope = put("rope", mesh_at(0, 0.01), flex=Flex(mesh_at, None))
    post = put("post", mesh_of(rod(3, -10, 10)), pose(8, z=20) @ about_x(90))
    pair = only_pair(Model("bow", (rope, post), Motion(lambda angle: {})))
    assert pair.status == "overlap" and pair.gap == pytest.approx(-0.2, abs=0.02)


@pytest.mark.parametrize("bore", [21.5, 20.9])
def test_a_wall_that_cones_in_a_round_bore_is_found_at_its_least_gap(bore):
    tube = mesh_of(rod(20, 0, 30, 360) - rod(19, -1, 31, 360))
    x, y, z = tube.vertices.T

    def mesh_at(angle, tolerance):
        # The crest goes round, and stands out by 1 mm at the top when the angle is 100°.
        crest = 0.9 + 0.1 * np.cos(np.radians(angle - 100))
        scale = 1 + crest * z / 600 * np.cos(2 * (np.arctan2(y, x) - np.radians(angle)))
        return Mesh(np.column_stack([x * scale, y * scale, z]), tube.faces)

    wall = put("wall", tube, flex=Flex(mesh_at, None))
    ring = put("ring", mesh_of(rod(30, 20, 40, 360) - rod(bore, 19, 41, 360)))
    pair = only_pair(Model("cone", (wall, ring), Motion(lambda angle: {})))
    assert pair.gap == pytest.approx(bore - 21, abs=0.005)
    assert pair.ok == (bore > 21)


def test_the_shadow_of_each_sloping_layer_is_that_of_its_boolean():
    random = np.random.default_rng(2)
    for _ in range(8):
        # The shelves divide the slanting hole and the slanting arm among several layers.
        shelves = rod(10, -8, 8) + rod(11, -2, 1) + rod(12, 0, 0.5)
        solid = shelves + rod(2, -18, 18, 12).transform(anywhere(random, 2)[:3])
        solid -= rod(3, -30, 30, 12).transform(anywhere(random, 2)[:3])
        stack = Piece(mesh_of(solid), 0.01).stack((0.0, 0.0, 1.0))
        slabs = {slab for prism in stack.prisms for slab in prism.slabs}
        assert slabs
        for slab in slabs:
            layer = solid.trim_by_plane((0, 0, 1), slab.bottom + 1e-5).trim_by_plane(
                (0, 0, -1), 1e-5 - slab.top
            )
            ours = shapely.union_all([region.polygon for region in slab.shadow])
            assert ours.symmetric_difference(area_of(layer.project())).area < 0.02
