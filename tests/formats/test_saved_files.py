"""Files that a release saved. Never edit them: each must open, whole, in every later release."""

import json
import tomllib
from pathlib import Path

import pytest

import geomgen
from geomgen.core.design import filled_keys
from geomgen.pipeline.results import results_json
from tests.formats.public_names import public_names

FOLDER = Path(__file__).parent


def holds(new, old):
    """Whether `new` has all that `old` has. It may have more keys."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_a_saved_design_opens_with_every_key(path):
    saved, design = tomllib.loads(path.read_text(encoding="utf-8")), geomgen.load(path)
    assert (design.kind, saved.pop("format")) == (saved.pop("kind"), int(path.parent.name))
    assert holds(filled_keys(design), saved)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/results.json")))
def test_saved_results_open_and_keep_their_names(path):
    saved, design = json.loads(path.read_text(encoding="utf-8")), geomgen.load(path)
    now = json.loads(results_json(design, geomgen.calculate(design), geomgen.check(design)))
    assert holds(now["inputs"], saved["inputs"])
    assert now.keys() >= saved.keys()
    assert now["values"].keys() >= saved["values"].keys()
    assert {check["id"] for check in now["checks"]} >= {check["id"] for check in saved["checks"]}
    assert now["checks"][0].keys() >= saved["checks"][0].keys()
    assert now["interference"].keys() >= saved["interference"].keys()
    assert now["interference"]["pairs"][0].keys() >= saved["interference"]["pairs"][0].keys()


def test_no_public_name_has_gone():
    recorded = (FOLDER / "public-names.txt").read_text(encoding="utf-8").splitlines()
    assert set(recorded) - set(public_names()) == set()
