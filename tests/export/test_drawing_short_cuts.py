"""The quick ways of the assembly drawing, against the plain ones."""

import numpy as np
import pytest
import shapely
from manifold3d import Manifold
from scipy.optimize import linear_sum_assignment

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import pose
from geomgen.export import blocking
from geomgen.export.drawing.assignment import cheapest_assignment
from geomgen.export.drawing.views import chained
from geomgen.export.scene import Placed


@pytest.mark.parametrize("shape", [(1, 1), (7, 7), (20, 23), (30, 90)])
@pytest.mark.parametrize("levels", [3, 10**6])
def test_the_assignment_is_as_cheap_as_scipys(shape, levels):
    rng = np.random.default_rng(levels)
    costs = (rng.integers(0, levels, shape) + rng.integers(0, levels, shape[1])) / 7
    chosen = cheapest_assignment(costs)
    assert len(set(chosen)) == shape[0]
    assert costs[range(shape[0]), chosen].sum() == pytest.approx(costs[linear_sum_assignment(costs)].sum())


def test_links_are_joined_into_the_lines_that_shapely_finds():
    rng = np.random.default_rng(2)
    places = rng.uniform(0, 100, (203, 2))
    links = np.unique(np.sort(rng.integers(0, 200, (180, 2))), axis=0)
    links = np.vstack([links[links[:, 0] != links[:, 1]], [(200, 201), (202, 201), (200, 202)]])
    nodes, owners = chained(links)
    found = shapely.linestrings(places[nodes], indices=owners)
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(places[links])))
    assert sorted(shapely.length(found)) == pytest.approx(sorted(shapely.length(merged)))


def test_patches_overlap_just_where_their_shadows_do():
    def side(solid, matrix, sign):
        made = solid.to_mesh64()
        mesh = Mesh(np.array(made.vert_properties), np.array(made.tri_verts, dtype=np.int64))
        return blocking.Obstacles([Placed(None, mesh, matrix)])._side(0, (0.0, 0.0, 1.0), sign), 0

    def rod(radius):
        return Manifold.cylinder(5, radius, radius, 60)

    rng, verdicts = np.random.default_rng(3), []
    plate = side(Manifold.cube((60, 40, 5)) - rod(6).translate((20, 10, 0)), pose(turn=0), -1)
    for _ in range(120):
        radius = rng.choice([2, 5.9, 6, 6.1, 8])
        matrix = pose(turn=rng.uniform(0, 360))
        matrix[:2, 3] = (20, 10) + rng.normal(size=2) * rng.choice([0.01, 0.1, 15])
        ring = side(rod(radius) - rod(radius * rng.uniform(0.2, 0.999)), matrix, 1)
        verdicts.append(shapely.intersects(ring[0].shadow(0), plate[0].shadow(0)))
        assert blocking._overlap(ring, plate) == verdicts[-1]
    assert 30 < sum(verdicts) < 90
