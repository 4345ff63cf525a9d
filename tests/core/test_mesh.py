"""The array methods for meshes, against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from geomgen.core.mesh import Mesh, linked_groups, near_points, strip_faces


@pytest.mark.parametrize("links", [0, 1, 200, 500, 3000])
def test_linked_groups_are_scipys(links):
    first, second = np.random.default_rng(links).integers(0, 1000, (2, links))
    graph = coo_matrix((np.ones(links), (first, second)), (1000, 1000))
    assert (linked_groups(1000, first, second) == connected_components(graph, directed=False)[1]).all()


def test_a_long_shuffled_chain_is_one_group():
    chain = np.random.default_rng(0).permutation(20_000)
    assert not linked_groups(len(chain), chain[:-1], chain[1:]).any()


@pytest.mark.parametrize("count", [0, 1, 2000])
def test_near_points_are_scipys(count):
    random = np.random.default_rng(0)
    points = random.integers(0, 8, (count, 3)) + random.uniform(0, 0.002, (count, 3))
    found = {tuple(sorted(pair)) for pair in near_points(points, 0.001).T.tolist()}
    assert found == cKDTree(points).query_pairs(0.001)


@pytest.mark.parametrize("sections", [5, 2**14, 2**14 + 1])
def test_a_mesh_that_lacks_a_face_is_not_closed(sections):
    points, faces = np.zeros((4 * sections, 3)), strip_faces(sections, closed=True)
    assert Mesh(points, faces).is_closed
    assert not Mesh(points, faces[:-1]).is_closed
