"""STEP, STL and GLB, read back by other readers than the one that wrote them."""

import io
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from steputils import p21

import geomgen
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.export.groups import mesh_files, step_files, unique_stem
from geomgen.export.step import assembly_step
from geomgen.reading.cad import read_cad
from geomgen.solids.meshing import part_mesh
from geomgen.solids.shapes import cylinder
from tests.support import PAPER_COUPLING, model, read_step

DESIGN = geomgen.RopeCoupling(**PAPER_COUPLING, outer_bore=61, inner_bore=42)
PARTS = {"outer_half": 1, "inner_half": 1, "sleeve": 16, "pin": 16, "washer": 16, "nut": 16, "rope": 8}
PARTS |= {"disc_springs": 16, "lock_nut": 16, "outer_hub_set_screw": 1, "inner_hub_set_screw": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coupling")
    (folder / "parts").mkdir()
    for name, content in (step_files(model(DESIGN), 30) | mesh_files(model(DESIGN), 30)).items():
        (folder / name).write_bytes(content)
    return folder


def entities(text, name):
    instances = (instance for section in p21.loads(text).data for instance in section.instances.values())
    return [each.entity.params for each in instances if hasattr(each, "entity") and each.entity.name == name]


def radii(solid):
    faces = [face for face in solid.Faces() if face.geomType() == "CYLINDER"]
    return {round(edge.radius(), 6) for face in faces for edge in face.Edges() if edge.geomType() == "CIRCLE"}


def test_each_part_is_stored_once_named_and_coloured(folder):
    text = (folder / "assembly.step").read_text()
    assert sorted(product[0] for product in entities(text, "PRODUCT")) == sorted([*PARTS, DESIGN.name])
    assert len(entities(text, "MANIFOLD_SOLID_BREP")) == len(entities(text, "STYLED_ITEM")) == len(PARTS)
    uses = Counter(
        use[1].rstrip("0123456789").removesuffix("_")
        for use in entities(text, "NEXT_ASSEMBLY_USAGE_OCCURRENCE")
    )
    assert uses == PARTS
    assert "SI_UNIT(.MILLI.,.METRE.)" in text


def test_the_step_assembly_measures_as_designed(folder):
    solids = read_step(folder / "assembly.step")
    assert all(solid.isValid() for solid in solids.values())
    assert {face.geomType() for solid in solids.values() for face in solid.Faces()} == {
        "PLANE",
        "CYLINDER",
        "CONE",
    }
    for name, radius, angle in (("nut_1", 55, 30), ("nut_9", 72.5, 57)):
        centre = solids[name].Center()
        assert (
            math.hypot(centre.x, centre.y),
            math.degrees(math.atan2(centre.y, centre.x)),
        ) == pytest.approx((radius, angle))
    assert 30.5 in radii(solids["outer_half"])
    assert 21 in radii(solids["inner_half"])
    assert solids["rope_1"].Center().z == pytest.approx(0, abs=1e-9)
    assert solids["rope_1"].Volume() == pytest.approx(math.pi * 2**2 * (34.285 + 24 + 4), rel=1e-4)
    assert solids["sleeve_9"].distance(solids["sleeve_2"]) == pytest.approx(2.393, abs=1e-3)


def test_the_keyway_is_that_of_din_6885(folder):
    half = read_cad(folder / "parts" / "outer_half.step").placed[0].body.shape
    walls = [face for face in half.Faces() if face.geomType() == "PLANE" and abs(face.normalAt().z) < 1e-6]
    # The arrow on the rim has walls too.
    in_hub = [face for face in walls if math.hypot(face.Center().x, face.Center().y) < 45]
    distances = sorted(abs(face.Center().dot(face.normalAt())) for face in in_hub)
    assert distances == pytest.approx([9, 9, 30.5 + 4.4])


def test_gmsh_finds_the_same_solids(folder):
    import gmsh

    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        volume = [
            gmsh.model.occ.getMass(*entity)
            for entity in gmsh.model.occ.importShapes(str(folder / "assembly.step"))
        ]
    finally:
        gmsh.finalize()
    assert sorted(volume) == pytest.approx(
        sorted(each.part.shape.Volume() for each in model(DESIGN).instances), rel=1e-4
    )


@pytest.mark.parametrize("name", ["Звёздочка", "Träger", 'it\'s a \\ "test" @1@ 🙂', "long " * 60 + "name"])
def test_names_survive(tmp_path, name):
    machine = model(DESIGN)
    first = machine.instances[-1]
    data = assembly_step(
        replace(
            machine, name=name, instances=(replace(first, name=name, part=replace(first.part, name=name)),)
        ),
        0,
    )
    assert data.isascii()
    (tmp_path / "a.step").write_bytes(data)
    (placed,) = read_cad(tmp_path / "a.step").placed
    assert placed.name == placed.body.name == name
    if name.isalpha():
        assert [product[0] for product in entities(data.decode(), "PRODUCT")] == [name, name]


def test_every_stl_is_watertight_and_has_its_solids_volume(folder):
    for part in model(DESIGN).parts:
        mesh = trimesh.load(folder / "parts" / f"{part.name}.stl")
        assert mesh.is_volume
        assert mesh.volume == pytest.approx(part.shape.Volume(), abs=0.01 * mesh.area)
    whole = trimesh.load(folder / "assembly.stl")
    assert whole.is_volume
    assert whole.body_count == sum(PARTS.values())


def test_the_stated_tolerance_is_absolute():
    machine = model(DESIGN)
    first = machine.instances[0]
    large = replace(
        machine, instances=(replace(first, part=replace(first.part, shape=cylinder(1000, 0, 10))),)
    )
    data = mesh_files(large, 0)["parts/outer_half.stl"]
    mesh = trimesh.load(io.BytesIO(data), "stl")
    walls = mesh.triangles[np.abs(mesh.face_normals[:, 2]) < 0.5]
    middles = (walls + np.roll(walls, 1, axis=1))[..., :2] / 2
    assert b"tolerance 0.01 mm" in data[:80]
    assert np.linalg.norm(middles, axis=-1).min() >= 500 - 0.01


def test_glb_is_the_same_assembly_in_metres(folder):
    scene = trimesh.load(folder / "assembly.glb")
    machine = model(DESIGN)
    assert len(scene.graph.nodes_geometry) == sum(PARTS.values())
    # The two set screws are alike, and have one mesh if a test that shares its work has made them first.
    assert len(scene.geometry) == len({part_mesh(part, EXPORT_MESH_TOLERANCE) for part in machine.parts})
    assert len({(each.part, scene.graph[each.name][1]) for each in machine.instances}) == len(PARTS)
    assert "sleeve_3" in scene.graph.nodes_geometry
    assert 1000 * scene.to_mesh().bounds == pytest.approx(
        trimesh.load(folder / "assembly.stl").bounds, abs=0.002
    )


def test_a_name_cannot_leave_the_folder_or_take_anothers_file():
    taken = set()
    stems = [unique_stem(name, taken) for name in ("../x", "X", "..", "NUL", "a/b:c", "Звёздочка")]
    assert stems == ["x", "X-2", "part", "NUL_", "a_b_c", "Звёздочка"]
