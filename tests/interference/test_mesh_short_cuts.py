"""The short cuts of the measurement on meshes, against another library's booleans and gaps."""

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold

from geomgen.core.transforms import about_x, apply, inverse, pose
from geomgen.interference.gauge import Gauge, Poses
from geomgen.interference.pieces import Piece
from geomgen.interference.spatial.gaps import cores_meet, signed_gap
from geomgen.interference.spatial.surface import Surface, mesh_of
from tests.interference.test_bounds import anywhere, rod

SPOOL = Manifold.revolve(
    CrossSection([[(0, -6), (9, -6), (9, -4), (5, -1), (5, 2), (8, 2), (8, 6), (0, 6)]]), 120
)


def surface(solid):
    return Surface(mesh_of(solid), 0.01)


def is_clear(envelope, solid):
    other = surface(solid)
    return envelope.is_clear_of(other.points, other.mesh.faces.T)


def test_a_grown_envelope_never_claims_more_than_the_gap_and_is_close_to_it_for_small_triangles():
    random, envelope, apart = np.random.default_rng(3), surface(SPOOL).envelope, 0
    # The triangles are long, so that their corners alone would tell nothing.
    for solid in (Manifold.cube((40, 3, 2), True), rod(1.5, -25, 25, 16)):
        for _ in range(25):
            placed = solid.transform(anywhere(random, 12)[:3])
            gap = SPOOL.min_gap(placed, 100)
            assert not is_clear(envelope.grown(gap + 0.001), placed)
            if gap > 0.5:
                apart += 1
                assert is_clear(envelope.grown(gap - 0.1), placed.refine_to_length(1))
    assert apart > 10


@pytest.mark.parametrize(("bore", "lift", "touches"), [(5, 0, True), (4.988, 0, False), (5, 0.012, False)])
def test_a_ring_may_touch_an_envelope_but_not_sink_into_it(bore, lift, touches):
    ring = rod(12, 0, 2) - rod(bore, -1, 3, 104)
    assert is_clear(surface(SPOOL).core_envelope, ring.translate((0, 0, lift))) == touches


def test_an_envelope_is_not_clear_of_a_block_that_buries_it():
    assert not is_clear(surface(SPOOL).core_envelope, Manifold.cube((90, 90, 90), True))


def test_a_fin_that_is_thinner_than_the_skin_leaves_no_core_envelope():
    assert surface(SPOOL + rod(15, 0, 0.008, 120)).core_envelope is None


def test_a_gauge_that_has_learnt_to_use_an_envelope_still_finds_a_closer_pose():
    bar = Manifold.cube((2, 30, 1), True).refine_to_length(0.3)
    gauge = Gauge(Piece(mesh_of(SPOOL), 0.01), Piece(mesh_of(bar), 0.01))

    def gap(turn, reach):
        return gauge.on_meshes(Poses(pose(turn=turn) @ pose(reach), 0.0, 0.0), 1.0, apart=reach > 6)

    assert [gap(7 * step, 7.001).size for step in range(8)] == pytest.approx([1.0] * 8, abs=0.004)
    assert gap(60, 7.001) == (1.0, None)
    assert gap(63, 6.99).size == pytest.approx(0.99, abs=0.002)
    assert gap(66, 5.95).size == pytest.approx(-0.05, abs=0.005)


@pytest.mark.parametrize("ball_first", [False, True])
def test_balls_that_are_measured_together_have_their_gaps_to_a_box(ball_first):
    random = np.random.default_rng(4)
    pieces = [Piece(mesh_of(each), 0.01) for each in (Manifold.cube((8, 8, 8), True), Manifold.sphere(1, 96))]
    gauge = Gauge(*pieces[:: -1 if ball_first else 1])
    places = np.array([pose(*random.uniform(-7, 7, 3), 30) @ about_x(50) for _ in range(150)])
    poses = Poses(np.array([*map(inverse, places)]) if ball_first else places, np.zeros(150), np.zeros(150))
    gauge.expect(poses.rows(slice(140)))
    for row, place in enumerate(places):
        beyond = np.abs(place[:3, 3]) - 4
        expected = np.linalg.norm(beyond.clip(0)) + min(beyond.max(), 0) - 1
        assert gauge.on_meshes(poses.rows(row), 10).size == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("gap", [0.4, -0.4])
def test_a_long_slanting_rod_has_its_gap_and_point_in_the_first_parts_coordinates(gap):
    block, bar = surface(Manifold.cube((4, 4, 4), True)), surface(rod(1, -60, 60))
    place = pose(z=3 + gap, turn=40) @ about_x(90)
    assert bar.swelling(place[:3, :3]) > 10 * block.swelling(place[:3, :3].T)
    size, point = signed_gap(block, bar, place, 1, 1)
    assert size == pytest.approx(gap, abs=0.005)
    assert point[2] == pytest.approx(2 + gap / 2, abs=0.21)
    assert apply(inverse(place), point)[0] == pytest.approx(0, abs=0.1)


def test_cores_meet_where_a_boolean_says_so_even_with_no_corner_inside():
    random, bar, met = np.random.default_rng(5), rod(1.5, -25, 25, 16), 0
    first, second = surface(SPOOL), surface(bar)
    for place in (anywhere(random, 10) for _ in range(40)):
        expected = not (SPOOL ^ bar.transform(place[:3])).is_empty()
        assert cores_meet(first, second, place) == expected
        met += expected
    assert 10 < met < 35
