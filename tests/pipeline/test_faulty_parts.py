"""A whole build of a layout that holds a part that will not mesh, and an open surface."""

import json

import cadquery as cq
import pytest

import geomgen
from geomgen.solids import meshing, patchwork


@pytest.fixture
def unmeshable_spheres(monkeypatch):
    real, ruled = meshing.refined, meshing.ruled_mesh
    monkeypatch.setattr(meshing, "ruled_mesh", lambda shape, tolerance, domes: ruled(shape, tolerance))

    def refined(mesh, face, tolerance):
        return None if "Sphere" in str(face.GetType()) else real(mesh, face, tolerance)

    for module in (meshing, patchwork):
        monkeypatch.setattr(module, "refined", refined)


@pytest.mark.parametrize(("wall_at", "ok"), [(30, True), (14, False)])
def test_every_file_is_written_and_holds_every_part(unmeshable_spheres, tmp_path, wall_at, ok):
    """The label reaches to x = 16, so the nearer wall cuts it."""
    knob = cq.Solid.makeBox(10, 10, 10).fuse(cq.Solid.makeSphere(3, (5, 5, 10), angleDegrees1=-90))
    label = cq.Face.makePlane(4, 4, (14, 5, 5))
    cq.Assembly(name="panel").add(knob, name="knob").add(label, name="label").export(
        str(tmp_path / "panel.step")
    )
    cq.Solid.makeBox(5, 40, 40, (wall_at, -15, -15)).exportStep(str(tmp_path / "wall.step"))
    layout = geomgen.Layout(
        place=[{"file": tmp_path / "panel.step"}, {"file": tmp_path / "wall.step"}], clearance=1
    )
    geomgen.build(layout, tmp_path / "out")

    findings = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))["interference"]
    assert (findings["ok"], findings["parts"]) == (ok, 3)
    assert ["panel/label" in text for text in findings["undecided"]] == ([] if ok else [True])
    exported = cq.importers.importStep(str(tmp_path / "out" / "assembly.step")).val()
    assert len(exported.Solids()) == 2
    assert exported.Area() == pytest.approx(knob.Area() + 16 + 4000, rel=1e-4)
    assert "label" in (tmp_path / "out" / "bom.csv").read_text(encoding="utf-8")
    assert (tmp_path / "out" / "report.pdf").stat().st_size
