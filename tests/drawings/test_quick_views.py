"""The short cuts of the part sheets, each against a plain way."""

import io
import math

import ezdxf
import numpy as np
import pytest
import shapely

from geomgen.core.profile import Profile, arc, circle, contour, line, polygon, spline
from geomgen.core.transforms import about_x, about_y, inverse, pose
from geomgen.export.dxf import dxf_document
from geomgen.export.part_sheets import hiding
from geomgen.export.part_sheets.board import _crossing
from geomgen.export.part_sheets.curves import edge_curves
from geomgen.export.part_sheets.dxf_ink import TEXT_STYLE, add_ink
from geomgen.export.part_sheets.ink import Ink, Text
from geomgen.export.part_sheets.linework import Arc
from geomgen.export.part_sheets.section_lines import section_curves
from geomgen.export.part_sheets.survey import Survey, survey_of
from geomgen.solids.shapes import cut, cylinder, extrude, placed, revolve


@pytest.fixture(scope="module")
def surveys():
    """A shaft with a fillet, a chamfer, a drill's point and a cross hole, and a cam with a hollow."""
    fillet = arc((12, 20), (12 - math.sqrt(2), 22 - math.sqrt(2)), (10, 22))
    shaft = revolve(contour([line((0, 0), (16, 0)), line((16, 20), (12, 20)), fillet, line((10, 49), (9, 50)),
                             line((3, 50), (3, 42)), line((0, 40), (0, 20))]))  # fmt: skip
    cross = placed(cylinder(6, -20, 20), pose(z=31) @ about_y(90))
    flank = spline([(20, 0), (14, 12), (3, 9), (-8, 17), (-20, 0)])
    cam = extrude(Profile(contour([flank, *polygon([(-20, 0), (-9, -14), (20, 0)])[:1]]), (circle(5),)), 0, 7)
    return {"shaft": survey_of(cut(shaft, cross)), "cam": survey_of(cam)}


def paths(curves):
    count = len(curves.sweeps)
    points = curves.at(np.repeat(np.arange(count), 100), np.tile(np.linspace(0, 1, 100), count))
    return points[:, :2].reshape(count, 100, 2)


@pytest.mark.parametrize("name", ["shaft", "cam"])
@pytest.mark.parametrize(("turn", "aside"), [(0, 0), (90, 0), (11, 0), (180, 0), (0, 2), (0, -12)])
def test_a_section_has_the_lines_that_the_kernel_finds(surveys, name, turn, aside):
    survey, view = surveys[name], pose(z=aside) @ about_x(90) @ pose(turn=turn)
    ours = paths(section_curves(survey, view))
    theirs = paths(edge_curves(survey.section(inverse(view)[:3, 3], view[2, :3], survey.faces), view))
    assert len(theirs) >= 4
    for first, second in ((ours, theirs), (theirs, ours)):
        points = shapely.points(second[:, ::11]).ravel()
        near = shapely.STRtree(shapely.linestrings(first)).query(points, "dwithin", 1e-3)[0]
        assert len(set(near)) == len(points)


@pytest.mark.parametrize("name", ["shaft", "cam"])
def test_a_section_through_the_axis_needs_no_cut_by_the_kernel(surveys, name, monkeypatch):
    monkeypatch.delattr(Survey, "section")
    assert len(section_curves(surveys[name], about_x(90)).sweeps) >= 8


@pytest.mark.parametrize(("is_cut", "half"), [(False, 0), (True, 0), (True, -1)])
def test_a_point_is_hidden_if_any_facet_lies_over_it(is_cut, half, monkeypatch):
    monkeypatch.setattr(hiding, "_PAIRS_AT_ONCE", 100)
    random = np.random.default_rng(5)
    triangles = random.uniform(-50, 50, (150, 1, 3)) + random.uniform(-14, 14, (150, 3, 3))
    points = random.uniform(-60, (60, 60 * (not half), 60), (900, 3))
    expected = np.zeros(len(points), dtype=bool)
    for a, b, c in triangles:
        normal = np.cross(b - a, c - a)
        under = (a - points) @ normal
        over = shapely.contains_xy(shapely.Polygon([a, b, c]), *points[:, :2].T) & (normal[2] > 0)
        over &= under / np.linalg.norm(normal) > hiding._UNDER
        expected |= over & ((points[:, 2] + under / normal[2] < 0) | (not is_cut))
    cover = hiding.Cover(triangles.reshape(-1, 3), np.arange(450).reshape(-1, 3), is_cut, half)
    assert expected.sum() > 20 and (cover.hides(points) == expected).all()


def test_lines_meet_the_boxes_that_shapely_says():
    random = np.random.default_rng(2)
    ends, corners = random.uniform(0, 100, (60, 2, 2)), random.uniform(0, 100, (40, 2))
    boxes = np.hstack([corners, corners + random.uniform(1, 20, (40, 2))])
    expected = np.argwhere(shapely.intersects(shapely.linestrings(ends)[:, None], shapely.box(*boxes.T)))
    found = np.transpose(_crossing((ends @ (1, 1j)).T, boxes))
    assert len(found) > 100 and sorted(found.tolist()) == expected.tolist()


def test_ink_reads_back_from_dxf_with_handles_of_its_own():
    ink = Ink(
        [[0j, 3 + 4j], [0j, 1j, 2 + 1j]],
        [[0j, 1, 1j]],
        [Text("⌀5 ^", 2j, 3, 1j)],
        [Arc(1j, 2), Arc(0j, 4, 0, 1)],
    )

    def fill(document):
        document.styles.add(TEXT_STYLE, font="arial.ttf")
        add_ink(document.modelspace(), "NOTES", ink, 2.0)
        document.modelspace().add_point((0, 0))

    document = ezdxf.read(io.StringIO(dxf_document(fill).decode()))
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    straight, bent, ring, bow, head, text, _ = space = document.modelspace()
    assert straight.dxf.end == (6, 8) and bent.get_points("xy") == [(0, 0), (0, 2), (4, 2)]
    assert (ring.dxf.center, ring.dxf.radius) == ((0, 2), 4) and bow.dxf.end_angle == math.degrees(1)
    assert head.dxf.vtx1 == (2, 0) and head.dxf.vtx2 == head.dxf.vtx3 == (0, 2)
    assert (text.dxf.text, text.dxf.insert, text.dxf.height, text.dxf.rotation) == ("%%c5 ^ ", (0, 4), 6, 90)
    handles = {int(each.dxf.handle, 16) for each in space}
    assert len(handles) == 7 and max(handles) < int(document.header["$HANDSEED"], 16)
