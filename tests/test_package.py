"""The public API, and the package as it is installed."""

import os
import subprocess
import sys
import zipfile

import pytest

import geomgen
from geomgen.mechanisms.registry import KINDS
from tests.support import PAPER_COUPLING, ROOT


def test_every_public_name_resolves_and_every_kind_is_public():
    assert all(getattr(geomgen, name) for name in geomgen.__all__)
    assert {kind.class_name for kind in KINDS.values()} <= set(geomgen.__all__)
    assert all(kind.design_class.kind == name for name, kind in KINDS.items())


def test_a_design_is_frozen_and_its_copy_derives_its_defaults_afresh():
    design = geomgen.RopeCoupling(**PAPER_COUPLING)
    with pytest.raises(ValueError, match="frozen"):
        design.torque = 1
    assert design.replace(torque=50).outer_bore < design.outer_bore
    assert design.replace(power=90).torque == pytest.approx(580.7, abs=0.05)


def test_assemble_gives_a_posed_cadquery_assembly():
    assembly = geomgen.assemble(geomgen.RopeCoupling(**PAPER_COUPLING), at=90)
    assert assembly.objects["pin_1"].loc.toTuple()[0] == pytest.approx((0, 55, 0))
    assert assembly.objects["pin_1"].obj is assembly.objects["pin_2"].obj


def test_the_wheel_does_the_main_job_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    def installed(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONDONTWRITEBYTECODE": ""}
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    assert (
        str(tmp_path)
        in installed("-c", "from geomgen.core.resources import TEMPLATES; print(TEMPLATES)").stdout
    )
    page = [path.relative_to(ROOT) for path in (ROOT / "templates" / "editor").rglob("*.*")]
    assert page and all((tmp_path / "site" / "geomgen" / path).is_file() for path in page)
    assert installed("-m", "geomgen", "new", "rope-coupling", "pump.toml").returncode == 0
    built = installed("-m", "geomgen", "build", "pump.toml")
    assert (built.returncode, built.stderr) == (0, "")
    assert (tmp_path / "outputs" / "pump" / "report.pdf").read_bytes().startswith(b"%PDF")
