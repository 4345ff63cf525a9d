"""Triangles in flat outlines, against Shapely's regions."""

import numpy as np
import pytest
import shapely

from geomgen.solids import triangulation
from geomgen.solids.triangulation import filled, round_windows, strips


def circle(radius, count, x=0.0, y=0.0, start=0.0):
    angles = start + np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def assert_fills(outlines, corners):
    points = np.vstack(outlines)
    outer, *holes = sorted(outlines, key=lambda outline: -shapely.Polygon(outline).area)
    region, triangles = shapely.Polygon(outer, holes), shapely.polygons(points[corners])
    assert len(corners) == len(points) + 2 * len(holes) - 2
    assert shapely.is_ccw(shapely.get_exterior_ring(triangles)).all()
    assert shapely.area(triangles).sum() == pytest.approx(region.area)
    assert shapely.union_all(triangles).symmetric_difference(region).area < 1e-9 * region.area


@pytest.mark.parametrize("seed", range(12))
def test_a_ring_is_filled_however_thin_or_eccentric(seed):
    random = np.random.default_rng(seed)
    bore = random.choice([0.3, 5, 9.9])
    outer = circle(10, random.integers(50, 200), start=random.uniform(0, 7))
    hole = circle(bore, random.integers(12, 200), random.uniform(0, 9.95 - bore), start=random.uniform(0, 7))
    outlines = [outer, hole[::-1]][:: random.choice([1, -1])]
    assert_fills(outlines, filled(outlines, {}))


def test_outlines_that_cross_are_refused():
    assert filled([circle(10, 80), circle(5, 60, 8)[::-1]], {}) is None


def test_a_region_is_triangulated_once_wherever_its_loops_begin(monkeypatch):
    outlines, known = [circle(20, 90), circle(3, 30, 9)[::-1], circle(4, 40, -9)[::-1]], {}
    filled(outlines, known)
    moved = [*outlines[:2], outlines[2] + (0, 5)]
    assert_fills(moved, filled(moved, known))
    monkeypatch.setattr(triangulation, "triangulate", None)
    again = [np.roll(outline, 7, axis=0) for outline in outlines[::-1]]
    assert_fills(again, filled(again, known))


def wall(random, below, above):
    lower, upper = (np.linspace(0, 6, count) for count in (below, above))
    outline = np.vstack(
        [np.column_stack([lower, np.sin(lower)]), np.column_stack([upper, 9 + np.cos(upper)])[::-1]]
    )
    return np.roll(outline, random.integers(len(outline)), axis=0)


def test_strips_span_no_more_than_a_chord_and_say_which_loops_turn_back():
    random = np.random.default_rng(0)
    counts = random.integers(8, 40, (20, 2))
    hook = np.array([(0, 0), (4, 0), (4, 1), (1, 1), (1, 2), (4, 2), (4, 3), (0, 3)])
    loops = [hook, *(wall(random, *each) for each in counts)]
    sizes = np.array([len(loop) for loop in loops])
    corners, are_right = strips(np.vstack(loops), sizes)
    assert are_right.tolist() == [False] + [True] * 20
    pieces = np.split(corners, np.cumsum(sizes - 2))[1:-1]
    for loop, own, first, least in zip(loops[1:], pieces, np.cumsum(sizes), counts.min(axis=1), strict=False):
        assert_fills([loop], own - first)
        assert np.ptp(loop[own - first, 0], axis=1).max() <= 6 / (least - 1) + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_triangles_round_windows_span_no_more_than_a_chord(seed):
    random = np.random.default_rng(seed)
    windows = [circle(0.6, 40, random.uniform(1, 5), height, random.uniform(0, 7))[::-1] for height in (3, 5)]
    outlines = [wall(random, 41, 53), *windows]
    corners = round_windows(outlines)
    assert_fills(outlines, corners)
    assert np.ptp(np.vstack(outlines)[corners, 0], axis=1).max() <= 6 / 40 + 1e-9
