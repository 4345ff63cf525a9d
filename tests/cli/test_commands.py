"""The command line, as a user meets it."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib

import jsonschema
import pytest
from typer.testing import CliRunner

import geomgen
from geomgen.cli.app import app
from geomgen.mechanisms.registry import KINDS
from tests.support import PAPER_COUPLING, run, starter_path

PUMP = starter_path("rope-coupling")


def invoke(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


@pytest.fixture
def paper(tmp_path):
    path = tmp_path / "paper.json"
    path.write_text(json.dumps({"kind": "rope-coupling", **PAPER_COUPLING, "rope_length_tolerance": 0}))
    return path


def test_list_has_a_line_for_each_kind():
    assert [line.split()[0] for line in invoke("list")[1].splitlines()] == list(KINDS)


@pytest.mark.parametrize("name", ["pump.toml", "pump.json"])
def test_new_writes_a_starter_once(tmp_path, name):
    assert invoke("new", "Rope Coupling", tmp_path / name)[0] == 0
    assert geomgen.load(tmp_path / name) == geomgen.load(PUMP)
    (tmp_path / name).write_text("mine")
    status, _, error = invoke("new", "rope-coupling", tmp_path / name)
    assert (status, "exists already" in error, (tmp_path / name).read_text()) == (2, True, "mine")


def test_calc_says_what_fails_and_what_to_change(paper):
    assert invoke("calc", paper)[0] == 0
    status, output, _ = invoke("calc", paper, "--set", "mounting_angle=33")
    assert status == 1
    assert "(sleeve_gap): -2.079 mm, must be at least 1 mm\n    The gap depends on mounting_angle" in output


def test_each_fault_gets_one_message(paper):
    faults = ("rope_diamter=4", "torque=5 mm", "sleeve_diameter=-1", "ropes=201", "tail_length=nan")
    status, output, error = invoke(
        "calc", paper, "--json", *(word for fault in faults for word in ("--set", fault))
    )
    assert (status, output) == (2, "")
    assert sorted(line.split()[1] for line in error.splitlines()) == sorted(
        fault.split("=")[0] for fault in faults
    )
    assert "Did you mean rope_diameter?" in error


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("calc", "missing.toml"), "missing.toml"),
        (("new", "rope-cupling"), "Did you mean rope-coupling?"),
        (("calc", PUMP, "--set", "torque"), "not KEY=VALUE"),
        (("build", PUMP, "--only", "steps"), "Choose from step, mesh"),
        (("build", PUMP, "--at", "nan"), "at = nan"),
        (("check", PUMP, "--tolerance", "0"), "tolerance = 0"),
        (("check", PUMP, "--clearance", "-1"), "clearance = -1"),
        (("check", starter_path("gear-train")), "has no solids"),
    ],
)
def test_unusable_input_exits_with_2(arguments, words):
    status, _, error = invoke(*arguments)
    assert (status, words in error) == (2, True), error


@pytest.mark.parametrize("kind", KINDS)
def test_the_schema_takes_each_starter_and_no_unknown_key(kind):
    keys = tomllib.loads(KINDS[kind].starter)
    for schema in (json.loads(invoke("schema", kind)[1]), json.loads(invoke("schema")[1])):
        validator = jsonschema.Draft202012Validator(schema)
        validator.validate(keys)
        assert not validator.is_valid(keys | {"colour": "red"})
        assert not validator.is_valid({"kind": kind})


def test_calc_never_loads_the_kernel():
    script = (
        "import sys, geomgen\n"
        f"for path in {[str(starter_path(kind)) for kind in KINDS]}: geomgen.calculate(path)\n"
        "print(sorted({'OCP', 'cadquery', 'matplotlib', 'trimesh'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_a_missing_library_is_named_with_its_package(tmp_path, monkeypatch):
    (tmp_path / "cadquery.py").write_text("raise ImportError('libGL.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    done = run("build", PUMP, "-o", tmp_path / "out", "--only", "step")
    assert (done.returncode, "apt-get install libgl1" in done.stderr) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_failing_design_is_still_written_with_its_overlaps(tmp_path, paper):
    done = run("build", paper, "--set", "mounting_angle=33", "--only", "step", "--json", cwd=tmp_path)
    folder, results = tmp_path / "outputs" / "paper", json.loads(done.stdout)
    assert done.returncode == 1
    assert results == json.loads((folder / "results.json").read_text())
    assert results["values"]["sleeve_gap"] == {"value": pytest.approx(-2.079, abs=1e-3), "unit": "mm"}
    worst = results["interference"]["pairs"][0]
    assert (worst["status"], worst["gap"]) == ("overlap", pytest.approx(-2.079, abs=0.01))
    written = {
        path.relative_to(folder).as_posix() for path in folder.rglob("*.*") if ".geomgen" not in path.parts
    }
    assert (
        written
        == set(results["files"])
        >= {"assembly.step", "parts/rope.step", "overlaps.glb", "design.toml"}
    )
    assert "report.html" not in written
    assert (
        geomgen.load(folder / "design.toml")
        == geomgen.load(folder / "results.json")
        == geomgen.load(paper, mounting_angle=33)
    )


def test_build_never_overwrites_a_design_file(tmp_path):
    mine = tmp_path / "design.toml"
    mine.write_text(KINDS["gear-train"].starter, encoding="utf-8")
    status, _, note = invoke("build", mine, "-o", tmp_path, "--only", "step")
    assert (status, "design.built.toml" in note) == (0, True)
    assert mine.read_text(encoding="utf-8") == KINDS["gear-train"].starter

    built = tmp_path / "out" / "design.toml"
    invoke("build", mine, "-o", built.parent, "--only", "step")
    before = built.read_bytes()
    invoke("build", built, "-o", built.parent, "--only", "step", "--set", "speed=5")
    assert built.read_bytes() == before
    assert geomgen.load(built.with_name("design.built.toml")).speed == 5


def test_ctrl_c_leaves_the_previous_outputs_and_no_process(tmp_path):
    invoke("build", starter_path("gear-train"), "-o", tmp_path, "--only", "step")
    before = (tmp_path / "results.json").read_bytes()
    command = [sys.executable, "-X", "importtime", "-m", "geomgen", "build", PUMP, "-o", tmp_path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        next(
            line
            for line in process.stderr
            if "geomgen.mechanisms.couplings.common.straight_ropes.model" in line
        )
        os.killpg(process.pid, signal.SIGINT)
        error = process.stderr.read()
    assert (process.returncode, "Traceback" in error) == (130, False)
    assert (tmp_path / "results.json").read_bytes() == before
    time.sleep(0.2)
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
