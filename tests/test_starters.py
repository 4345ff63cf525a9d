"""Every kind's starter, through the whole build."""

import json
import warnings

import pytest
import trimesh
from typer.testing import CliRunner

import geomgen
from geomgen.cli.app import app
from geomgen.core.keys import choices_of, keys_of, value_type
from geomgen.mechanisms.registry import KINDS
from geomgen.reading.cad import read_cad
from tests.drawings.drilling import BREAKS
from tests.drawings.inspection import faults_in
from tests.shared_work import sharing_work
from tests.support import PLAIN_PUMP, failed, run, starter, starter_path

# These are built in a new process that forks. So are a coupling in test_package.py and a layout in test_layout.py.
FORKING = ("reciprocating-belt", "polygon-corrector", "friction-wave", "gear-train")


def choices():
    for name, kind in KINDS.items():
        cls = kind.design_class
        for key in keys_of(cls).keys() - {"released", "waves"}:
            yield from (
                (name, key, choice)
                for choice in choices_of(cls, key) or [True] * (value_type(cls, key) is bool)
            )


@pytest.mark.parametrize(("kind", "key", "choice"), sorted(choices(), key=str))
def test_each_choice_passes_on_its_starter(kind, key, choice):
    # The pump's starter is as light as its offset allows, which only its own spacer and clamps can be.
    design = geomgen.RopeCoupling(**PLAIN_PUMP) if kind == "rope-coupling" else starter(kind)
    # A chain jerks all that it lifts at each link, so a hoist for this load must run slower than a drive.
    slower = {"speed": 10} if (kind, choice) == ("wave-chain", "propulsor") else {}
    # A belt propulsor must lift its own carriage, as the starter's comment says.
    lifting = (
        {"torque": 30, "belt_allowable_stress": 30} if (kind, choice) == ("wave-belt", "propulsor") else {}
    )
    assert failed(geomgen.calculate(design.replace(**{key: choice}, **slower, **lifting))) == set()


@pytest.mark.parametrize(("kind", "key"), [("wave-chain", "driven_teeth"), ("wave-belt", "driven_diameter")])
def test_a_propulsor_is_the_same_whatever_its_driven_wheel(kind, key):
    sheets = [geomgen.calculate(starter(kind, layout="propulsor", **{key: size})) for size in (None, 300)]
    assert sheets[0].values == sheets[1].values


def built(kind, folder, capfd):
    """The status, and all that is printed, by the kernel too. The build reuses nothing of another test's."""
    arguments = ["build", str(starter_path(kind)), "-o", str(folder), "--at", "17", "--json"]
    if kind in FORKING:
        done = run(*arguments)
        return done.returncode, done.stdout, done.stderr
    with sharing_work(take=False), warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("ignore", DeprecationWarning)
        done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    return done.exit_code, done.stdout, "".join([done.stderr, *capfd.readouterr(), *map(str, warned)])


@pytest.mark.parametrize("kind", KINDS)
def test_the_starter_builds_whole(tmp_path, capfd, kind):
    status, printed, complaints = built(kind, tmp_path, capfd)
    assert (status, complaints) == (0, "")
    results = json.loads(printed)
    assert results["ok"]
    assert all((tmp_path / name).stat().st_size for name in results["files"])
    assert {"report.html", "report.pdf", "design.toml", "results.json"} <= set(results["files"])
    assert (tmp_path / "report.html").stat().st_size < 10e6
    again = geomgen.calculate(tmp_path / "design.toml")
    assert again.values == {name: entry["value"] for name, entry in results["values"].items()}
    if not KINDS[kind].has("model"):
        return
    assert {"assembly.step", "assembly.stl", "assembly.glb", "drawing.svg", "bom.csv"} <= set(
        results["files"]
    )
    for path in (tmp_path / "parts").glob("*.stl"):
        assert trimesh.load(path).is_volume, path.name
    solids = read_cad(tmp_path / "assembly.step")
    assert solids.undecided == solids.repaired == []
    assert len(solids.placed) == len(trimesh.load(tmp_path / "assembly.glb").graph.nodes_geometry)
    assert faults_in(tmp_path) == []
    assert not [
        each.name for each in tmp_path.glob("drawings/*") if BREAKS in each.read_text(encoding="utf-8")
    ]
