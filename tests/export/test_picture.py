import io

import numpy as np
import pytest
import shapely
from manifold3d import Manifold
from PIL import Image

from geomgen.core.mesh import Mesh
from geomgen.core.transforms import IDENTITY, about_x, about_y, apply
from geomgen.export.picture import picture_png
from geomgen.export.raster import Raster
from geomgen.export.scene import Surface
from tests.export.machines import box_mesh, crank, users_model

FRONT = {"azimuth": 0, "elevation": 0, "size": (200, 200)}


def pixels(model, *arguments, **options):
    return np.asarray(Image.open(io.BytesIO(picture_png(model, *arguments, **options)))).astype(int)


def coloured(image, strong):
    """Where the channels named in `strong` outshine the others."""
    wanted = np.array([channel in strong for channel in "rgb"])
    return image[..., wanted].min(axis=2) > image[..., ~wanted].max(axis=2) + 40


def test_the_depth_buffer_agrees_with_testing_each_pixel_against_each_triangle():
    triangles = np.random.default_rng(1).uniform(-12, 12, (30, 3, 3))
    raster = Raster(IDENTITY, np.array([[-10.0, -10, -12], [10, 10, 12]]), (64, 64))
    points = apply(raster.from_world, triangles)
    raster.draw(points.reshape(-1, 3).T, np.arange(90).reshape(-1, 3), np.arange(1, 31))

    y, x = np.mgrid[:64, :64] + 0.5
    depths = [np.zeros((64, 64))]
    for corners in points:
        a, b, c = np.linalg.solve(np.column_stack([corners[:, :2], np.ones(3)]), corners[:, 2])
        depths.append((a * x + b * y + c) * shapely.contains_xy(shapely.Polygon(corners[:, :2]), x, y))
    assert np.array_equal(raster.tags(), np.argmax(depths, axis=0))
    assert np.abs(raster.depths() - np.max(depths, axis=0)).max() < 1e-3 * raster.depth_scale


@pytest.mark.parametrize("nearest", [None, 1 << 25])
def test_flat_regions_are_filled_from_their_outlines_as_from_their_triangles(nearest):
    plate = Manifold.cube((30, 20, 4), center=True) - Manifold.cylinder(9, 5, 5, 40, True)
    made = (plate - Manifold.cube((9, 3, 9)).translate((9, 2, -4))).to_mesh64()
    surface = Surface(Mesh(np.array(made.vert_properties), np.array(made.tri_verts, dtype=np.int64)))
    flats, largest, curved = surface.flats
    assert (len(largest), len(curved)) == (10, 80)

    # The plate runs over the edges of the picture.
    view, bounds = about_x(31) @ about_y(23), np.array([[-12.0, -9, -20], [12, 9, 20]])
    plain, quick = (Raster(view, bounds, (120, 90)) for _ in range(2))
    points, tags = apply(plain.from_world, surface.vertices).T, surface.patches + 1
    plain.draw(points, surface.faces, tags, nearest=nearest)
    quick.draw_flats(points, flats, tags[largest], nearest=nearest)
    quick.draw(points, surface.faces[curved], tags[curved], nearest=nearest)
    assert len(np.unique(plain.tags())) > 4
    assert np.array_equal(quick.tags(), plain.tags())
    assert np.abs(quick.depths() - plain.depths()).max() < 1e-3 * plain.depth_scale


def test_a_face_that_a_mesh_has_twice_is_still_seen():
    box = box_mesh((-9, 9), (-9, 9), (0, 1))
    twice = users_model({"sheet": Mesh(box.vertices, box.faces[[8, 8], ::-1])}, colours=["#20c020"])
    assert coloured(pixels(twice, **FRONT), "g").mean() > 0.3


@pytest.mark.parametrize("angle", [0, 90, 200])
def test_the_pin_is_where_the_motion_puts_it(angle):
    rows, columns = np.nonzero(coloured(pixels(crank(), angle, **FRONT), "g"))
    seen = complex(columns.mean() - 99.5, 99.5 - rows.mean()) / (0.94 * 200 / 100)
    assert abs(seen - 30 * np.exp(1j * np.radians(angle))) < 0.5


def test_covers_are_left_out_unless_asked_for():
    assert not coloured(pixels(crank(), **FRONT), "rb").any()
    covered = pixels(crank(), hide=frozenset(), **FRONT)
    assert coloured(covered, "rb").mean() == pytest.approx(np.pi / 4 * 0.94**2, rel=0.03)
    assert not coloured(covered, "g").any()


def test_the_back_is_seen_from_behind():
    assert not coloured(pixels(crank(), **FRONT), "rg").any()
    assert coloured(pixels(crank(), **FRONT | {"azimuth": 180}), "rg").any()


def test_a_cutaway_shows_a_part_inside_another():
    boxes = {"case": box_mesh(*[(-20, 20)] * 3), "core": box_mesh((-5, 5), (-5, 5), (-15, 15))}
    case = Mesh(
        np.vstack([mesh.vertices for mesh in boxes.values()]),
        np.vstack([boxes["case"].faces, boxes["core"].faces[:, ::-1] + 8]),
    )
    model = users_model(boxes | {"case": case}, colours=["#2060c0", "#20c020"])
    assert not coloured(pixels(model, size=(200, 200)), "g").any()
    assert coloured(pixels(model, size=(200, 200), cutaway=True), "g").mean() > 0.01


@pytest.mark.parametrize("cutaway", [False, True])
def test_an_open_mesh_is_seen_from_both_sides(cutaway):
    box = box_mesh((-9, 9), (-9, 9), (0, 1))
    sheet = users_model({"sheet": Mesh(box.vertices, box.faces[8:10])}, colours=["#20c020"])
    for azimuth in (20, 200):
        assert coloured(pixels(sheet, azimuth=azimuth, cutaway=cutaway, size=(90, 60)), "g").mean() > 0.15


def test_hiding_everything_gives_a_blank_picture_of_the_size_asked():
    image = pixels(crank(), hide=frozenset(part.name for part in crank().parts), size=(30, 20))
    assert image.shape == (20, 30, 3) and image.min() == 255
