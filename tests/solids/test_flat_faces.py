"""The quick ways to make and to read a solid's faces, against CadQuery's own."""

import numpy as np
import pytest

from geomgen.core import pairing
from geomgen.core.flat_faces import flats
from geomgen.core.model import Instance, Part
from geomgen.core.profile import Profile, circle, contour, hole_circle, moved, rounded_rectangle, spline
from geomgen.core.transforms import about_x, pose
from geomgen.elements.features import bore, shaft_surface
from geomgen.solids.shapes import box, cut, extrude, placed, turned

PLATE = Profile(
    rounded_rectangle(-30, -20, 30, 20, 4), tuple(moved(each, turn=17) for each in hole_circle(4, 20, 3))
)
LOBE = contour([spline([(0, 0), (4, 5), (9, 7), (15, 4), (18, 0)])])


@pytest.mark.parametrize(
    "solid",
    [
        placed(extrude(PLATE, 1, 4), pose(3, 4, 5, 20) @ about_x(35)),
        cut(extrude(PLATE.with_holes(circle(3)), 0, 5), box((20, 22), (-30, 30), (3, 6))),
        extrude(LOBE, 0, 2),
        extrude(PLATE, 0, 2).mirror("XY"),
        turned(0, (10, 4), (20, 6), (8, 9)),
    ],
    ids=["slanted", "two faces in one plane", "a spline", "mirrored", "turned"],
)
def test_each_flat_face_is_found_with_its_normal_its_height_and_its_area(solid):
    assert solid.isValid()
    found = flats(solid)
    assert {face for flat in found for face in flat.faces} == set(solid.faces("%PLANE"))
    for flat in found:
        for face in flat.faces:
            assert flat.frame[:3, 2] == pytest.approx(face.normalAt().toTuple(), abs=1e-9)
            assert flat.height == pytest.approx(face.normalAt().dot(face.Center()), abs=1e-6)
        assert flat.frame.T @ flat.frame == pytest.approx(np.eye(4)) and np.linalg.det(flat.frame) > 0
        area = sum(face.Area() for face in flat.faces)
        assert flat.region.area == pytest.approx(area, abs=0.01 * flat.region.length)


@pytest.mark.parametrize("most_pairs", [1, 7, 1000])
def test_pins_find_their_holes_in_batches_of_any_size(monkeypatch, most_pairs):
    monkeypatch.setattr(pairing, "_MOST_PAIRS", most_pairs)
    holes = bore("holes", 4, "H7", 0, 5, [pose(x) for x in (0, 10, 20)])
    seats = shaft_surface("seats", 4, "m6", 0, 5, [pose(), pose(10)])
    plate, pin = Part("plate", None, None, features=(holes,)), Part("pin", None, None, features=(seats,))
    pins = [pairing.Placed(Instance(f"at {x}", pin), pose(x)) for x in (10, -10, 50, 0)]
    mates = pairing.fitted([pairing.Placed(Instance("plate", plate), pose())], "holes", pins, "seats", 0, "")
    assert [(each.second.instance, each.second.member, each.first.member) for each in mates] == [
        *[("at 10", 0, 1), ("at 10", 1, 2), ("at -10", 1, 0)],
        *[("at 50", 0, 2), ("at 0", 0, 0), ("at 0", 1, 1)],
    ]
