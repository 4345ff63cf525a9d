import itertools
import math

import numpy as np
import pytest
import shapely

from geomgen.core.profile import sampled
from geomgen.core.transforms import coordinates
from geomgen.planar.chain_links import link_poses, plate_outline
from geomgen.planar.sprocket import polygon_outline, sprocket
from geomgen.standards.chain_keys import chain_of
from geomgen.standards.chains import chain_rows


def distances(outline, centres):
    shape = shapely.Polygon(sampled(outline, 0.0005))
    assert shape.is_valid
    return shapely.distance(shape, shapely.points(centres.real, centres.imag))


@pytest.mark.parametrize("size", chain_rows())
def test_a_roller_swings_out_of_its_gap_without_touching(size):
    chain = chain_of(size)
    for teeth in (3, 4, 6, 8, 9, 12, 30, 200):
        wheel = sprocket(chain, teeth)
        seat = wheel.pitch_diameter / 2
        pivot = seat * np.exp(2j * math.pi / teeth)
        gaps = wheel.roller_gaps(pivot + (seat - pivot) * np.exp(1j * np.radians(np.linspace(0, 100, 400))))
        assert gaps[0] == pytest.approx(0, abs=1e-9)
        assert gaps[1:].min() > 0


@pytest.mark.parametrize(("size", "teeth"), [("16B", 30), ("232B", 3), ("08A", 7), ("C2040", 21)])
def test_roller_gaps_agree_with_the_outline(size, teeth):
    wheel = sprocket(chain_of(size), teeth)
    rng = np.random.default_rng(1)
    radii = wheel.pitch_diameter / 2 + rng.uniform(0, wheel.chain.pitch, 300)
    centres = radii * np.exp(1j * rng.uniform(0, 7, 300))
    measured = distances(wheel.outline(), centres)
    gaps = wheel.roller_gaps(centres) + wheel.chain.roller_diameter / 2
    assert gaps[measured > 0] == pytest.approx(measured[measured > 0], abs=0.001)


def test_the_gap_lies_between_the_limits_of_iso_606():
    wheel = sprocket(chain_of("16B"), 30)
    assert wheel.standard
    assert wheel.pitch_diameter == pytest.approx(242.996, abs=0.001)
    assert 251.16 <= wheel.tip_diameter <= 258.87
    assert 8.019 < wheel.seat_radius < 8.193
    assert 117 < wheel.seat_angle < 137
    assert 60.98 < wheel.flank_radius < 137.2


@pytest.mark.parametrize("teeth", [3, 5, 25])
def test_the_largest_hub_clears_the_plates_and_no_more(teeth):
    wheel = sprocket(chain_of("232B"), teeth)
    plate = shapely.Polygon(sampled(plate_outline(wheel.chain, wheel.chain.plate_depth), 0.001))
    axis = shapely.Point(wheel.chain.pitch / 2, wheel.pitch_diameter / 2 * math.cos(math.pi / teeth))
    assert 0.4 < plate.distance(axis) - wheel.largest_hub / 2 < 2


@pytest.mark.parametrize(("size", "sides", "pitches"), [("16B", 6, 4), ("08A", 4, 7), ("232B", 3, 2)])
def test_a_side_of_chain_lifts_off_a_toothed_polygon(size, sides, pitches):
    chain = chain_of(size)
    corners = (
        pitches
        * chain.pitch
        / 2
        / math.sin(math.pi / sides)
        * np.exp(2j * math.pi * np.arange(sides + 1) / sides)
    )
    seats = np.concatenate(
        [np.linspace(a, b, pitches, endpoint=False) for a, b in itertools.pairwise(corners)]
    )
    outline = polygon_outline(chain, coordinates(seats))
    assert distances(outline, seats) == pytest.approx(chain.roller_diameter / 2, abs=0.001)
    lifted = seats[0] + np.outer(
        seats[1 : pitches + 1] - seats[0], np.exp(-1j * np.radians(np.linspace(0.05, 60, 150)))
    )
    assert distances(outline, lifted.ravel()).min() > chain.roller_diameter / 2
    assert distances(outline, seats[1:2] + 0.05 * (seats[1] - seats[0]))[0] < chain.roller_diameter / 2 - 0.1


def test_a_link_runs_from_its_joint_to_the_next():
    poses = link_poses([(0, 0), (3, 4), (8, 4)], closed=False)
    assert list(poses) == ["link_0", "link_1"]
    assert poses["link_0"] @ [5, 0, 0, 1] == pytest.approx([3, 4, 0, 1])
    assert poses["link_1"] @ [0, 1, 2, 1] == pytest.approx([3, 5, 2, 1])
