import subprocess
import sys

import pytest
from typer.testing import CliRunner

import geomgen
from geomgen.cli.app import app
from geomgen.studies.size import size

PUMP = {"power": "90 kW", "speed": "1480", "outer_bore": "75", "inner_bore": "61"}
SMALL = {"torque": "20", "radial_misalignment": "0"}


def arguments(keys):
    return ["size", "rope-coupling", *(f"--set={name}={value}" for name, value in keys.items())]


def command(*words):
    return CliRunner().invoke(app, list(map(str, words)))


@pytest.mark.xdist_group("rope-coupling")
def test_the_pump_duty_sizes_and_builds(tmp_path):
    file = tmp_path / "pump.toml"
    sized = command(*arguments(PUMP), "-o", file)
    assert sized.exit_code == 0, sized.output
    for words in (
        "outside_diameter [mm]",
        "(1) smallest",
        "service_factor = 2, radial_misalignment = 0.2 mm",
    ):
        assert words in sized.output
        assert words in file.read_text(encoding="utf-8")
    assert geomgen.load(file).torque == pytest.approx(580.7, abs=0.1)
    built = command("build", file, "-o", tmp_path / "out", "--only", "step")
    assert built.exit_code == 0, built.output
    assert "PASS Interference" in built.output


@pytest.mark.parametrize("name", ["small.toml", "small.json"])
def test_the_file_holds_the_smallest_design(tmp_path, name):
    keys = SMALL | {"name": 'Муфта\n"A" = 1'}
    assert command(*arguments(keys), "-o", tmp_path / name).exit_code == 0
    assert geomgen.load(tmp_path / name) == size("rope-coupling", **keys).design


def test_a_file_is_never_overwritten(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("mine")
    result = command(*arguments(SMALL), "-o", file)
    assert (result.exit_code, file.read_text()) == (2, "mine")
    assert "exists already" in result.stderr


def test_when_nothing_fits_it_names_the_limit_and_writes_nothing(tmp_path):
    result = command(*arguments(SMALL | {"max_diameter": "30"}), "-o", tmp_path / "none.toml")
    assert result.exit_code == 1
    assert "(max_diameter)" in result.output
    assert not list(tmp_path.iterdir())


def test_no_search_loads_the_kernel():
    code = (
        "import sys, geomgen.studies.size as study\n"
        "[study.sizing_of(kind) for kind in study.KINDS.values() if kind.has('sizing')]\n"
        "assert study.size('rope-coupling', torque=20).ok\n"
        "assert not {'cadquery', 'OCP'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=300)
