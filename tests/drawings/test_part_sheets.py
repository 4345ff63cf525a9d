"""Part sheets, read back from their files. The starters' and random designs' are inspected where those are built."""

import csv
import io
import re
from dataclasses import replace
from functools import cache

import ezdxf
import numpy as np
import pytest
import shapely
from cadquery import Solid as Body
from pypdf import PdfReader

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.profile import Profile, circle, hole_circle, polygon, rectangle, rounded_rectangle
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import about_y, pose
from geomgen.elements.bolted_joint import thread_feature
from geomgen.elements.features import bore, shaft_surface
from geomgen.export.drawing import drawing_svg
from geomgen.export.groups import part_sheets
from geomgen.export.part_sheets.content import content_of
from geomgen.export.parts_list import bom_csv
from geomgen.export.step import part_step
from geomgen.export.tolerancing import tolerancing_of
from geomgen.export.typesetting import drawings_pdf
from geomgen.solids.meshing import shown_mesh
from geomgen.solids.shapes import cut, cylinder, extrude, fuse, placed, revolve, tube
from geomgen.standards.fasteners import thread_up_to
from geomgen.standards.materials import C45
from tests.drawings.drilling import BREAKS, drill_faults
from tests.drawings.inspection import Reading, faults_in, untrue
from tests.drawings.reading import PartSheet, Solid, crowding
from tests.export.machines import HOSTILE, crank
from tests.support import model, starter


def own_parts():
    """Parts of no mechanism. Most have no features at all."""
    steps = [(0, 0), (9, 0), (10, 1), (10, 30), (14, 30), (14, 42), (10, 42), (10, 70), (0, 70)]
    seats = [
        shaft_surface(f"{name} bearing seat", 20, "k6", *z) for name, z in (("a", (0, 30)), ("b", (42, 70)))
    ]
    collar = Feature("collar", "face", Toleranced(12, 0, -0.05), (30, 42))
    yield Part("spindle", revolve(polygon(steps)), C45, features=(*seats, collar))

    flange = fuse(extrude(Profile(circle(120), hole_circle(9, 96, 5, 10)), 0, 12), cylinder(56, 12, 40))
    slanted = placed(cylinder(5, 0, 40), pose(z=27, turn=37) @ about_y(90))
    yield Part("flange", cut(flange, cylinder(30, 0, 40), cylinder(38, 0, 6), slanted), C45)

    random = np.random.default_rng(3)
    grid = [(20 + 24 * i + random.uniform(-5, 5), 20 + 26 * j) for i in range(9) for j in range(5)]
    holes = [circle(random.choice([4, 6.6, 9]), *each) for each in grid]
    outline = rounded_rectangle(0, 0, 260, 150, 8)
    yield Part(
        "sieve", extrude(Profile(outline, (*holes, rounded_rectangle(236, 30, 246, 90, 5))), 0, 6), C45
    )

    wedge = extrude(polygon([(0, 0), (70, 0), (70, 12), (25, 40), (0, 40)]), 0, 30)
    socket = pose(0, 20, 15) @ about_y(90)
    tapped = thread_feature("socket", "tapped hole", thread_up_to(8), 0, 14, [socket])
    tools = placed(cylinder(8, 0, 14), socket), extrude(rectangle(50, 0, 60, 5), 0, 30)
    yield Part("wedge", cut(wedge, *tools), C45, features=(tapped,))

    link = Profile(rounded_rectangle(-15, -15, 95, 15, 15), (circle(12), circle(16, 80)))
    eyes = bore("small eye", 12, "H7", 0, 8), bore("large eye", 16, "H7", 0, 8, [pose(80)])
    yield Part(HOSTILE + " 100%%d^J", extrude(link, 0, 8), C45, note=HOSTILE, features=eyes)

    plate = fuse(extrude(rectangle(0, 0, 120, 60), 0, 10), cylinder(44, 10, 16, 90, 30))
    seats = cylinder(24, 3, 10, 30, 30), cylinder(32, 4, 16, 90, 30)
    depths = (
        Feature("depth", "face", Toleranced(7, 0.1, 0), (3, 10)),
        Feature("depth under the boss", "face", Toleranced(6, 0.05, 0), (4, 10)),
    )
    yield Part("cover", cut(plate, *seats), C45, features=depths)
    yield Part("greased", cut(cylinder(20, 0, 60), cylinder(4, 18, 60)), C45)
    seat = bore("seat", 40, "N7", 0, 12)
    yield Part("sunk", cut(cylinder(60, 0, 30), cylinder(40, 0, 20)), C45, features=(seat,))
    ring = Feature("groove", "groove", Toleranced(28.6, 0, -0.21), (190, 191.6), data=(("width", "1.6 H13"),))
    yield Part("ringed", cut(cylinder(30, 0, 200), tube(32, 28.6, *ring.span)), C45, features=(ring,))
    for name, thickness in (("thick", 22), ("thin", 17)):
        block = cut(extrude(rectangle(0, 0, 50, 30), 0, thickness), cylinder(8, 0, 14, 20, 15))
        hole = thread_feature("hole", "tapped hole", thread_up_to(8), 0, 14, [pose(20, 15)])
        yield Part(name, block, C45, features=(hole,))
    ends = [thread_feature(f"end {z}", "tapped hole", thread_up_to(8), z, z + 15) for z in (0, 25)]
    yield Part(
        "stud", cut(cylinder(20, 0, 40), *(cylinder(8, *e.span) for e in ends)), C45, features=tuple(ends)
    )
    lugs = (extrude(rectangle(-10, -12, 10, 20), z, z + 10) for z in (2, 20, 38))
    yield Part(
        "clevis", cut(fuse(extrude(rectangle(-25, 20, 45, 50), 0, 50), *lugs), cylinder(8, 0, 50)), C45
    )
    places = pose(z=20), pose(z=50, turn=25)
    cross_holes = (placed(cylinder(20, -20, 20), each @ about_y(90)) for each in places)
    yield Part("toggle", cut(cylinder(30, 0, 90), *cross_holes), C45)
    yield Part("flywheel", extrude(Profile(circle(2000), hole_circle(40, 1900, 7)), 0, 30), C45)
    groove = Body.makeTorus(30, 4, (0, 0, 8))
    yield Part("sheave", cut(cylinder(60, 0, 20), cylinder(16, 0, 20), groove), C45)


CHAIN_PARTS = "output_shaft", "jockey_fork", "rear_plate"


@cache
def wave_chain_parts():
    return {part.name: part for part in model(starter("wave-chain")).parts}


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """A folder with the sheets of those parts and of a rope coupling, the model, and its pages."""
    folder, builder = tmp_path_factory.mktemp("sheets"), ModelBuilder("Trial")
    for part in (
        *own_parts(),
        *map(wave_chain_parts().get, CHAIN_PARTS),
        *model(starter("rope-coupling")).parts,
    ):
        builder.add(part)
    machine = builder.finish(None)
    files, pages = part_sheets(machine)
    made = [part for part in machine.parts if not part.designation]
    for (name, content), part in zip(files.items(), made, strict=True):
        step = name.replace("drawings/", "parts/").replace(".dxf", ".step")
        for path, data in ((folder / name, content), (folder / step, part_step(part))):
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
    return folder, machine, pages


def read(drawn, stem):
    return PartSheet(drawn[0] / "drawings" / f"{stem}.dxf"), Solid(drawn[0] / "parts" / f"{stem}.step")


def said(drawn, stem):
    return [each.text for each in read(drawn, stem)[0].statements]


def test_a_part_needs_no_features_to_be_drawn_true_whole_and_clear(drawn):
    assert faults_in(drawn[0]) == []


OWN = ["spindle", "flange", "sieve", "wedge", "sheave", "sunk", "ringed"]


@pytest.mark.parametrize("stem", [*OWN, "outer_half", "sleeve", "pin", "output_shaft", "jockey_fork"])
def test_removing_any_one_dimension_leaves_a_face_unfixed(drawn, stem):
    """So no size is given twice, either. Those in brackets are for reference."""
    sheet, solid = read(drawn, stem)
    needed = [each for each in sheet.statements if each.text[:1] not in ("(", "")] + sheet.table
    assert len(needed) > 4
    assert [each for each in needed if not Reading(sheet, solid, without=each).unfixed()] == []


def test_a_dimension_that_is_a_hundredth_out_is_found(drawn):
    sheet, solid = read(drawn, "flange")
    for right in [each for each in sheet.statements if each.kind != "leader"]:
        moved = right.points + np.array([(0.01, 0.01), (0, 0)]) * 2
        sheet.statements = [replace(right, points=moved, value=right.value + 0.01)]
        assert untrue(sheet, solid), right.text


def test_text_on_text_on_a_line_or_outside_the_frame_is_found(drawn):
    sheet, _ = read(drawn, "flange")
    line = next(each for each in sheet.entities if each.dxf.layer == "VISIBLE" and each.dxftype() == "LINE")
    places = {
        "is on '": sheet.texts[1].dxf.insert,
        "on a line": line.dxf.start - (0.5, 0.5),
        "leaves": (-50, 0),
    }
    for fault, place in places.items():
        sheet.texts[0].dxf.insert = place
        assert any(fault in each for each in crowding(sheet))


def test_fits_have_their_deviations_and_lengths_their_limits(drawn):
    # ISO 286: k6 on 18 to 30 mm is +15/+2 µm.
    assert sorted(filter(None, said(drawn, "spindle"))) == sorted(
        ["⌀20 k6 (+0.015/+0.002)"] * 2 + ["⌀28", "12 (0/-0.05)", "70", "28", "1×45°"]
    )
    assert {"5 × ⌀9 through\nequally spaced from 63°", "⌀96"} <= set(said(drawn, "flange"))
    assert "M8, 14 deep\ntap drill ⌀6.8, 18 deep" in said(drawn, "wedge")


def test_a_taper_is_given_by_its_corners(drawn):
    assert {"70", "12", "25", "40"} <= set(said(drawn, "wedge"))
    assert not any("Flat" in each for stem in ("wedge", "jockey_fork") for each in said(drawn, stem))


def test_each_welded_boss_has_a_symbol_whose_arrow_is_on_its_joint(drawn):
    sheet, solid = read(drawn, "rear_plate")
    welds = [each for each in wave_chain_parts()["rear_plate"].features if each.kind == "weld"]
    bosses = [each for each in solid.of("CYLINDER") if each.radius > 20]
    leaders = [each for each in sheet.statements if each.kind == "leader"]
    on_joint = [
        e
        for e in leaders
        if any(abs(np.hypot(*e.on_sheet(boss.point) - e.points[0]) - boss.radius) < 0.003 for boss in bosses)
    ]
    symbols = [[text.dxf.text for text in block.query("TEXT")] for block in sheet.document.blocks]
    assert len(on_joint) == symbols.count(["5", "5"]) == len(welds) > 0


def test_a_length_to_the_floor_of_a_hole_keeps_its_limits(drawn):
    rows = {row for each in said(drawn, "cover") for row in each.split("\n")}
    assert {"⌀24, 7 (+0.1/0) deep", "⌀32, (12) deep", "6 (+0.05/0)"} <= rows


def test_a_blind_hole_is_measured_from_its_mouth(drawn):
    assert sorted(said(drawn, "greased")) == sorted(["⌀20", "⌀4", "60", "42"])


@pytest.mark.parametrize(("stem", "fault"), [("thin", "breaks out"), ("stud", "two tap drills meet")])
def test_a_tap_drill_that_leaves_the_material_must_be_declared(drawn, stem, fault):
    sheet, solid = read(drawn, stem)
    assert BREAKS in "".join(said(drawn, stem)) and BREAKS not in "".join(said(drawn, "thick"))
    sheet.statements = [replace(each, text=each.text.replace(BREAKS, "")) for each in sheet.statements]
    assert [fault in each for each in drill_faults(sheet, solid)] == [True]
    sheet.statements = [replace(each, text=each.text.replace("drill ⌀", "")) for each in sheet.statements]
    assert "no tap drill" in drill_faults(sheet, solid)[0]


def test_a_shaft_is_cut_only_round_its_holes(drawn):
    sheet, _ = read(drawn, "greased")
    (hatch,) = (each for each in sheet.entities if each.dxftype() == "HATCH")
    area = sum(shapely.Polygon([v[:2] for v in path.vertices]).area for path in hatch.paths)
    assert 2 * 42 * 2 < area < (20 * 60 - 4 * 42) / 3


def test_a_narrow_groove_has_its_width_in_a_detail(drawn):
    sheet, _ = read(drawn, "ringed")
    (width,) = (each for each in sheet.entities if each.dxftype() == "DIMENSION" and "H13" in each.dxf.text)
    assert "D (5:1)" in sheet.words
    assert width.get_measurement() / sheet.document.header["$LTSCALE"] == pytest.approx(5 * 1.6)  # on paper
    assert "1.6 H13 (+0.14/0)" in said(drawn, "ringed")


def test_a_hexagon_socket_takes_its_key(drawn):
    assert "Hexagon socket,\n6 across flats\nE11 (+0.095/+0.02)" in said(drawn, "pin")
    assert "Across flats" not in read(drawn, "pin")[0].words


def test_the_six_sides_of_three_lugs_are_no_hexagon(drawn):
    assert "Hexagon" not in read(drawn, "clevis")[0].words


def test_the_leader_of_a_wide_cross_hole_ends_on_the_part(drawn):
    (leader,) = (each for each in read(drawn, "toggle")[0].statements if "°" in each.text)
    assert np.hypot(*leader.points[0] - leader.on_sheet(np.zeros(3))) == pytest.approx(15, abs=0.05)


def test_the_angle_of_holes_on_a_large_circle_has_more_decimals(drawn):
    # One of the seven holes is drawn at the top, at 90°.
    assert f"from {90 - 360 / 7:.3f}°" in " ".join(said(drawn, "flywheel"))


def test_the_second_datum_hole_is_opposite_the_first(drawn):
    spacer = next(part for part in drawn[1].parts if part.name == "spacer")
    first, second = (each.feature.frames[each.member][:2, 3] for each in tolerancing_of(spacer).datums[1:])
    assert first == pytest.approx(-second, abs=1e-6)


def test_balancing_and_rounding_have_a_figure_to_inspect(drawn):
    assert "grade G 6.3" in read(drawn, "spacer")[0].words
    assert "R0.5" in read(drawn, "sleeve")[0].words


def test_the_symbols_of_a_surface_are_one_block(drawn):
    space = read(drawn, "spindle")[0].document.modelspace()
    assert [each.dxftype() for each in space if each.dxf.layer == "TOLERANCES"] == ["INSERT"] * 4


def test_the_wave_chain_s_sheets_agree_with_its_notes_and_its_chains_of_dimensions():
    parts = wave_chain_parts()

    def stated(name):
        content = content_of(parts[name], shown_mesh(parts[name], EXPORT_MESH_TOLERANCE), name)
        return [row for each in content.views.axial.lengths for row in each.label.shown]

    # ISO 286: h14 on 10 to 18 mm is 0/−430 µm.
    assert "15.8 h14 (0/−0.43)" in stated("fixed_sprocket")
    assert stated("pillar").count(f"{np.ptp(parts['pillar'].feature('back spigot').span):g}") == 2
    assert f"({parts['pillar'].shape.BoundingBox().zlen:g})" in stated("pillar")
    assert parts["cheek"].feature("axle holes").position_tolerance == 2 * 0.02
    assert (
        parts["spring_seat"].feature("bore").size.lower == 0 < parts["spring_seat"].feature("bore").size.upper
    )
    assert "within 0.02" in parts["input_spacer"].note


def test_the_view_of_a_turned_part_is_exact(drawn):
    sheet, _ = read(drawn, "spindle")
    lines = [each.dxf for each in sheet.entities if each.dxf.layer == "VISIBLE"]
    seen = shapely.MultiLineString([[each.start.vec2, each.end.vec2] for each in lines])
    # The two contours, then the ends, the chamfer's edge and the shoulders.
    assert seen.length == pytest.approx(2 * (69 + 2**0.5) + 18 + 20 + 20 + 2 * 28, abs=1e-3)


def test_a_section_hatches_what_is_cut(drawn):
    sheet, _ = read(drawn, "sleeve")
    (hatch,) = (each for each in sheet.entities if each.dxftype() == "HATCH")
    area = sum(shapely.Polygon([v[:2] for v in path.vertices]).area for path in hatch.paths)
    sleeve = next(part for part in drawn[1].parts if part.name == "sleeve")
    outside, inside, across = (
        sleeve.feature(name).size.nominal for name in ("journal", "bore", "cross-hole")
    )
    assert area == pytest.approx((outside - inside) * (sleeve.shape.BoundingBox().zlen - across), rel=0.02)


def test_datums_and_tolerances_follow_from_the_features(drawn):
    spindle, flange, *_, link = drawn[1].parts[:5]
    on_bearings, on_eye = tolerancing_of(spindle), tolerancing_of(link)
    assert [(each.letter, each.feature.name[0]) for each in on_bearings.datums] == [("A", "a"), ("B", "b")]
    assert {each[1::2] for each in on_bearings.tolerances} == {("run-out", ("A-B",))}
    values = {each.feature.span: each.value for each in on_bearings.tolerances}
    assert values == {(0, 30): 0.01, (42, 70): 0.01, (30, 30): 0.016, (42, 42): 0.016}
    assert [(each.feature.name, *each[1:]) for each in on_eye.tolerances] == [
        ("large eye", "position", 0.1, ("A",))
    ]
    assert tolerancing_of(flange).tolerances == ()
    sheet, _ = read(drawn, "spindle")
    symbols = sorted(each.dxf.text for each in sheet.texts if each.dxf.layer == "TOLERANCES")
    assert symbols == sorted(["A", "B", *["0.01", "A-B", "Ra 0.8", "0.016", "A-B"] * 2])


def test_the_files_are_sound_and_the_same_each_time(drawn):
    for path in (drawn[0] / "drawings").iterdir():
        auditor = ezdxf.readfile(path).audit()
        assert not auditor.errors and not auditor.fixes, path.name
    assert part_sheets(crank()) == part_sheets(crank())


def test_the_pdf_can_be_searched_and_the_parts_list_gives_its_pages(drawn):
    _, machine, pages = drawn
    pdf = PdfReader(io.BytesIO(drawings_pdf(HOSTILE, [("Assembly", drawing_svg(crank())), *pages])))
    rows = list(csv.DictReader(bom_csv(machine).decode("utf-8-sig").splitlines()))
    assert [bool(row["Drawing"]) for row in rows] == [row["Make or buy"] == "make" for row in rows]
    for row in (row for row in rows if row["Drawing"]):
        text = pdf.pages[int(row["Drawing"]) - 1].extract_text()
        assert f"{row['Drawing']} of {len(pdf.pages)}" in text and row["Part"].lstrip("'")[:20] in text
    assert "⌀20 k6 (+0.015/+0.002)" in pdf.pages[1].extract_text()
    assert "<script>alert(1)</script>" in pdf.pages[5].extract_text()
    page = pdf.pages[1].mediabox
    assert (round(page.width * 25.4 / 72), round(page.height * 25.4 / 72)) in ((297, 210), (420, 297))


def test_the_balloons_of_made_parts_carry_their_sheets():
    numbers = re.findall(r'class="(item|sheet)">(\d+)', drawing_svg(crank()))
    assert " ".join(number for _, number in numbers) == "1 2 2 3 3 4 4 5 5"
