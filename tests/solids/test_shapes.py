import math

import numpy as np
import pytest
from shapely import LinearRing, Point

from geomgen.core import profile as flat
from geomgen.core.transforms import about_x, about_y, apply, inverse, polar, pose
from geomgen.planar.outlines import keyed_bore
from geomgen.solids import hardware
from geomgen.solids.shapes import cut, extrude, turned
from geomgen.standards.bearings import ball_bearings, bearing_for
from geomgen.standards.fasteners import retaining_rings, thread_up_to


def test_turns_are_right_handed():
    assert apply(about_x(90), (0, 1, 0)) == pytest.approx((0, 0, 1))
    assert apply(about_y(90), (0, 0, 1)) == pytest.approx((1, 0, 0))
    assert apply(pose(1, 2, 3, 90), (1, 0, 0)) == pytest.approx((1, 3, 3))
    assert inverse(pose(1, 2, 3, 40) @ about_x(25)) @ pose(1, 2, 3, 40) @ about_x(25) == pytest.approx(
        np.eye(4)
    )


@pytest.mark.parametrize("clockwise", [False, True])
def test_an_outline_gives_the_same_solid_whichever_way_it_runs(clockwise):
    outer = flat.contour([flat.arc_about((0, 0), 50, *((180, 0) if clockwise else (0, 180)))])
    solid = extrude(
        flat.Profile(outer, (flat.circle(10, 0, 20), flat.rounded_rectangle(15, 5, 35, 15, 5))), 4, 0
    )
    assert solid.isValid()
    assert solid.Volume() == pytest.approx(4 * (math.pi * (1250 - 25 - 25) - 100))


def test_a_sampled_spline_stays_within_its_tolerance():
    through = [polar(100, angle) for angle in np.linspace(0, 90, 40)]
    ring = LinearRing(flat.sampled(flat.contour([flat.spline(through)]), 0.002))
    assert max(ring.distance(Point(polar(100, angle))) for angle in np.linspace(0, 90, 1000)) < 0.002


def test_a_key_fills_its_seat_and_clears_the_top_of_the_keyway():
    key = hardware.parallel_key("key", 40, 50).shape
    shaft = cut(turned(-40, (40, 40)), hardware.key_seat(40, 50))
    hub = extrude(flat.Profile(flat.circle(70), (keyed_bore(40),)), -30, 30)
    box = key.BoundingBox()
    assert (box.xmin, box.xmax, box.ylen, box.zlen) == pytest.approx((15, 23, 12, 50))
    assert [key.intersect(other).Volume() for other in (shaft, hub)] == pytest.approx([0, 0], abs=1e-6)
    assert [key.distance(other) for other in (shaft, hub)] == pytest.approx([0, 0], abs=1e-6)


def test_standard_parts_have_their_catalogue_figures():
    m12 = thread_up_to(13)
    assert m12.stress_area == pytest.approx(84.3, abs=0.05)
    assert hardware.ball_bearing("bearing", bearing_for(25, 14_000)).mass == pytest.approx(0.128, rel=0.1)
    assert {bearing.bore for bearing in ball_bearings()} <= set(retaining_rings())
