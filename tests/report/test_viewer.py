"""The 3D view, in headless Chromium with no network."""

import io
import math
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from PIL import Image

import geomgen
from geomgen.core.findings import Findings, Pair
from geomgen.core.mesh import Mesh
from geomgen.core.model import Flex, Instance, Model, Motion, Part
from geomgen.core.transforms import about_x, about_y, apply, pose
from geomgen.report.viewer import viewer_html
from geomgen.report.viewer_data import findings_data, scene_data
from geomgen.solids.shapes import box, cut, cylinder
from tests.browsing import chromium
from tests.export.machines import HOSTILE, box_mesh, crank, users_model
from tests.shared_work import sharing_work
from tests.support import starter

_VIEWER = "document.querySelector('.viewer').viewer"
_CORNERS = """name => {
    const { shape, matrix } = document.querySelector(".viewer").viewer.machine.instances.find((i) => i.name === name);
    return [[...shape.corners], [...shape.sources], matrix];
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@contextmanager
def opened(browser, path):
    """The page, which must ask for nothing and complain of nothing."""
    page, complaints = (
        browser.new_page(viewport={"width": 760, "height": 520}, offline=True, has_touch=True),
        [],
    )
    page.set_default_timeout(120_000)
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("console", lambda message: "INVALID" in message.text and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or complaints.append(r.url))
    page.goto(path.as_uri())
    page.wait_for_selector(".viewer[data-state=drawn]")
    yield page
    page.close()
    assert not complaints


@pytest.fixture
def show(browser, tmp_path):
    def shown(model, pairs=(), at=0.0):
        links = "".join(f'<p data-finding="{i}"><b>finding</b></p>' for i in range(len(pairs)))
        view = viewer_html(model, Findings(tuple(pairs), 0.01, 0, 1, True), at)
        (tmp_path / "view.html").write_text(f"<!doctype html><meta charset=utf-8>{view}{links}", "utf-8")
        return opened(browser, tmp_path / "view.html")

    return shown


def picture(page):
    page.wait_for_selector(".viewer[data-state=drawn]")
    return np.asarray(Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB")).astype(int)


def share(image, strong):
    """Of the pixels, those in which the channels named in `strong` outshine the others."""
    wanted = np.array([channel in strong for channel in "rgb"])
    return (image[..., wanted].min(axis=2) > image[..., ~wanted].max(axis=2) + 60).mean()


def changed(before, after):
    """The share of the picture that differs. Hairlines are left out: edges flicker from one drawing to the next."""
    differs = np.abs(before - after).max(axis=2) > 30
    return (differs[1:, 1:] & differs[:-1, 1:] & differs[1:, :-1] & differs[:-1, :-1]).mean()


def stray(page, name, expected):
    """How far the vertices that the page draws are from where they should be."""
    page.wait_for_selector(".viewer[data-state=drawn]")
    corners, sources, matrix = page.evaluate(_CORNERS, name)
    drawn = apply(np.reshape(matrix, (4, 4)).T, np.reshape(corners, (-1, 6))[:, :3])
    return np.abs(drawn - expected[sources]).max()


def pair(a, b, status="overlap", at=0.0, at_b=None):
    return Pair(a, b, status, -0.5 if status == "overlap" else 0.5, 1.0, at, (0, 0, 0), False, True, at_b)


def bent(angle, _tolerance=None):
    mesh = box_mesh((-40, 40), (-3, 3), (0, 5))
    x = mesh.vertices[:, :1]
    return Mesh(
        mesh.vertices + (0, 9, 4) * np.sin(math.radians(angle) * np.array([0, 3, 1]) + x / 30), mesh.faces
    )


def tumbling(angle):
    return pose(30, turn=angle / 7) @ about_x(angle) @ about_y(180 + 2 * angle)


def tumbler(prefix=""):
    """A block that tumbles, with a long cycle, and a strap that flexes."""
    block, strap = Part("block", box_mesh((5, 25), (0, 9), (0, 4)), None), Part("strap", bent(0), None)
    instances = (
        Instance(prefix + "block", block, prefix + "arm", pose(3, 4, 5, 20)),
        Instance(prefix + "strap", strap, flex=Flex(bent, None)),
    )
    return Model("Tumbler", instances, Motion(lambda angle: {prefix + "arm": tumbling(angle)}, cycle=2520))


def block_at(angle):
    return apply(tumbling(angle) @ pose(3, 4, 5, 20), box_mesh((5, 25), (0, 9), (0, 4)).vertices)


@pytest.mark.xdist_group("rope-coupling")
def test_the_report_draws_the_machine_and_the_slider_moves_it(browser, tmp_path):
    with sharing_work():
        geomgen.build(starter("rope-coupling", name=HOSTILE), tmp_path, only="report")
    assert (tmp_path / "report.html").stat().st_size < 10e6
    with opened(browser, tmp_path / "report.html") as page:
        before = picture(page)
        assert (np.ptp(before, axis=2) > 60).mean() > 0.05
        page.fill(".viewer [name=angle]", "15")
        assert changed(before, picture(page)) > 0.02
        assert page.inner_text(".viewer output") == "30°"
        page.locator("[data-finding]").first.click()
        assert " and " in page.inner_text(".viewer-status")


def test_the_page_shows_the_models_own_motion_and_shapes(show):
    with show(tumbler(), [pair("block", "strap", "clear", at=1234.5)], at=33.3) as page:
        assert stray(page, "block", block_at(33.3)) < 0.002
        assert stray(page, "strap", bent(33.3).vertices) < 0.05
        for frame in (0, 45, 77, 180):
            page.fill("[name=angle]", str(frame))
            assert page.inner_text("output") == f"{2 * frame}°"
            assert stray(page, "block", block_at(2 * frame)) < 0.002
            assert stray(page, "strap", bent(2 * frame).vertices) < 0.05
        assert "360° of a 2520° cycle" in page.inner_text(".viewer-help")

        page.click("[data-finding] b")
        assert page.inner_text(".viewer-status") == "block and strap are 0.5 mm apart at 1234°."
        assert stray(page, "block", block_at(1234.5)) < 0.002
        assert stray(page, "strap", bent(1234.5).vertices) < 0.05


def test_a_finding_between_two_mechanisms_puts_each_at_its_own_angle(show):
    one, other = tumbler("a/"), tumbler("b/")
    motion = Motion(lambda angle: {**one.motion.poses(angle), **other.motion.poses(angle)})
    layout = Model("Both", one.instances + other.instances, motion, members=(one, other))
    with show(layout, [pair("a/block", "b/block", at=11, at_b=201)]) as page:
        page.click("[data-finding]")
        assert stray(page, "a/block", block_at(11)) < 0.002 and stray(page, "b/block", block_at(201)) < 0.002
        assert stray(page, "b/strap", bent(201).vertices) < 0.05


def test_the_controls_change_the_picture(show):
    with show(crank()) as page:
        start = picture(page)
        assert (
            share(start, "b") > 0.1 and share(start, "g") > 0 and not share(start, "rb") + share(start, "r")
        )
        page.get_by_label("lid").check()
        assert share(picture(page), "rb") > 0.1
        page.get_by_label("lid").uncheck()

        area = page.locator("canvas").bounding_box()
        x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
        page.mouse.click(x, y - 60)
        assert page.inner_text(".viewer-status") == "Item 1: wheel"
        page.mouse.wheel(0, 400)
        page.wait_for_function("h => document.querySelector('.viewer').viewer.camera.height > h", arg=200)
        assert share(picture(page), "b") < 0.5 * share(start, "b")
        for shift in (False, True):
            page.click("[data-view=home]")
            assert changed(start, picture(page)) < 0.001
            (page.keyboard.down if shift else page.keyboard.up)("Shift")
            page.mouse.move(x, y)
            page.mouse.down()
            page.mouse.move(x + 80, y)
            page.mouse.up()
            moved = picture(page)
            assert changed(start, moved) > 0.05
            # A pan gives the same picture 80 pixels along, but for the pixels on its edges. An orbit does not.
            assert (changed(start[40:, :-80], moved[40:, 80:]) < changed(start, moved) / 20) == shift

        page.click("[data-view=side]")
        together = picture(page)
        page.fill("[name=explode]", "1")
        assert changed(together, picture(page)) > 0.03
        page.click("[name=play]")
        page.wait_for_function("document.querySelector('[name=angle]').value > 1")


def test_a_section_is_capped_and_shows_overlapping_parts_in_red(show):
    boxes = {HOSTILE: box_mesh(*[(-20, 20)] * 3), "core": box_mesh((25, 35), (-5, 5), (-5, 5))}
    boxes["spare"] = box_mesh((-40, -20), (-20, 20), (-20, 20))
    model = users_model(boxes, colours=["#2060c0", "#2060c0", "#20c020"])
    with show(model, [pair(HOSTILE, "core")]) as page:
        assert page.locator(".viewer-motion").is_hidden()
        assert HOSTILE in page.inner_text(".viewer-parts")
        page.click("[data-view=front]")
        whole = picture(page)
        assert share(whole, "r") / share(whole, "g") == pytest.approx(1700 / 800, rel=0.03)
        assert not share(whole, "b")
        page.select_option("[name=section]", "2")
        capped = picture(page)
        assert changed(whole, capped) > 0.1
        assert share(capped, "r") == pytest.approx(share(whole, "r"), rel=0.03)


def test_a_huge_mesh_is_coarsened_to_keep_the_page_small():
    count = 620
    x, y = np.mgrid[:count, :count].reshape(2, -1)
    rough = np.random.default_rng(0).normal(size=(count**2, 3)) * 0.1
    cells = np.flatnonzero((x < count - 1) & (y < count - 1))[:, None]
    faces = np.vstack([cells + np.array([0, count, 1]), cells + np.array([1, count, count + 1])])
    scan = Mesh(np.column_stack([x, y, 30 * np.sin(x / 50)]) + rough, faces)
    assert len(viewer_html(users_model({"scan": scan}), None, 0)) < 7e6


@cache
def plate():
    """80 × 50 × 10, with a ⌀25 bore that has a keyway, and a ⌀6.6 hole; and a ⌀12 pin that turns in front."""
    holes = cylinder(25, -1, 11), box((-4, 4), (0, 15.8), (-1, 11)), cylinder(6.6, -1, 11, 30, -16)
    fixed = Instance("plate", Part("plate", cut(box((-40, 40), (-25, 25), (0, 10)), *holes), None, "#6090c0"))
    pin = Instance("pin", Part("pin", cylinder(12, 12, 20), None, "#20c020"), "arm", pose(-24))
    return Model("Plate", (fixed, pin), Motion(lambda angle: {"arm": pose(turn=angle)}))


def pixel_of(page, point):
    page.wait_for_selector(".viewer[data-state=drawn]")
    corner = page.locator("canvas").bounding_box()
    x, y = page.evaluate(f"point => {_VIEWER}.project(point)", list(point))
    return corner["x"] + x, corner["y"] + y


def measured(page, *points, press=None):
    """What the viewer says after a click three pixels beside each point."""
    for point in points:
        x, y = pixel_of(page, point)
        (press or page.mouse.click)(x + 2, y - 2)
    return page.inner_text(".viewer-status")


def test_measuring_snaps_to_corners_and_circles_by_mouse_touch_and_keys(show):
    with show(plate()) as page:
        page.click("[name=measure]")
        assert "Distance 94.87 mm (ΔX 80.00, ΔY −50.00, ΔZ −10.00)" in measured(
            page, (-40, 25, 10), (40, -25, 0)
        )
        assert "Circle ⌀25.00 mm of plate, at (0.00, 0.00, 10.00)" in measured(page, (0, -12.5, 10))
        said = measured(page, (30, -16, 10), press=page.touchscreen.tap)
        assert "Distance 34.00 mm (ΔX 30.00, ΔY −16.00, ΔZ 0.00)" in said and "⌀6.60" in said
        # The corner at the back is hidden, so the click takes the face in front of it.
        assert "Corner" not in measured(page, (-40, -25, 0))
        page.keyboard.press("Escape")

        # A point stays on its part, and Explode changes no figure.
        assert "(ΔX 54.00, ΔY −16.00, ΔZ −10.00)" in measured(page, (-24, 0, 20), (30, -16, 10))
        page.fill("[name=angle]", "45")
        page.fill("[name=explode]", "0.5")
        page.wait_for_selector(".viewer[data-state=drawn]")
        assert "(ΔX 30.00, ΔY 8.00, ΔZ −10.00)" in page.inner_text(".viewer-status")
        page.fill("[name=explode]", "0")

        page.select_option("[name=section]", "1")
        page.fill("[name=place]", "-16")
        assert "Distance 6.70 mm" in measured(page, (33.3, -16, 10), (40, -16, 10))
        page.select_option("[name=section]", "2")
        page.fill("[name=place]", "4")
        assert "⌀6.60 mm of plate, at (30.00, −16.00, 4.00)" in measured(page, (33.3, -16, 4))

        page.click("[data-view=front]")
        (x, y), (to_x, to_y) = pixel_of(page, (0, 0, 0)), pixel_of(page, (4, 15.8, 4))
        drawings = page.evaluate(f"{_VIEWER}.drawings")
        page.focus("canvas")
        middle = page.locator("canvas").bounding_box()
        y = middle["y"] + middle["height"] / 2
        for key in [
            "Escape",
            *["ArrowRight"] * round((to_x - x) / 8),
            *["ArrowUp"] * round((y - to_y) / 8),
            "Enter",
        ]:
            page.keyboard.press(key)
        assert "Corner of plate, at (4.00, 15.80, 4.00)" in page.inner_text(".viewer-status")
        page.mouse.move(x, y)
        page.wait_for_timeout(100)
        assert page.evaluate(f"{_VIEWER}.drawings") == drawings


def test_a_new_scene_keeps_the_view_and_drops_the_findings(show):
    model, overlap = tumbler(), Findings((pair("block", "strap", at=77),), 0.01, 0, 1, True)
    block, strap = model.instances
    moved = replace(model, instances=(replace(block, placement=pose(9)), strap))
    view = f"() => {{ const {{ camera, angle, shown }} = {_VIEWER}; return [camera, angle, shown.length] }}"
    with show(model, overlap.pairs) as page:
        assert share(picture(page), "r") > 0
        page.fill("[name=angle]", "20")
        page.get_by_label("strap").uncheck()
        page.press("canvas", "ArrowLeft")
        page.press("canvas", "-")
        before = page.evaluate(view)
        for moving in (False, True):
            page.evaluate(f"scene => {_VIEWER}.setScene(scene)", scene_data(moved, moving=moving))
        assert page.evaluate(view) == before and not share(picture(page), "r")
        assert stray(page, "block", apply(tumbling(40) @ pose(9), block.part.shape.vertices)) < 0.002

        page.evaluate(f"findings => {_VIEWER}.setFindings(findings)", findings_data(moved, overlap))
        assert share(picture(page), "r") > 0
        page.evaluate(f"{_VIEWER}.showFinding(0)")
        assert stray(page, "strap", bent(77).vertices) < 0.05


def test_parts_that_a_change_left_alone_are_not_packed_again():
    model = tumbler()
    first, second = scene_data(model), scene_data(replace(model, name="Other"))
    assert len(first["meshes"]) == 2
    assert all(a is b for a, b in zip(first["meshes"], second["meshes"], strict=True))
