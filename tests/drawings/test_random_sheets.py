"""A few parts of a random design of every kind. `python -m tests.sturdiness` inspects all parts of many."""

import random

import pytest

from geomgen.core.model_builder import ModelBuilder
from geomgen.export.dxf import dxf_bytes
from geomgen.export.groups import file_stems, part_sheets
from geomgen.export.step import part_step
from geomgen.mechanisms.registry import KINDS
from tests.drawings.inspection import faults_in
from tests.drawings.reading import PartSheet
from tests.sturdiness import BUILT_IN_TESTS, random_keys, seeds_to_build
from tests.support import model

# Reading the STEP file of a part with more faces takes many seconds.
MOST_FACES = 200
# test_sturdiness.py inspects all the sheets of a random design of the other kinds.
SAMPLED = [
    name for name, kind in KINDS.items() if kind.family and kind.has("model") and name not in BUILT_IN_TESTS
]


@pytest.mark.parametrize("kind", SAMPLED)
def test_the_sheets_of_a_random_design_are_true_whole_and_clear(tmp_path, kind):
    (seed,) = seeds_to_build(kind, 1, first=10)
    parts = model(KINDS[kind].design_class(**random_keys(kind, seed))).parts
    made = [each for each in parts if not each.designation and len(each.shape.Faces()) < MOST_FACES]
    draw(random.Random(seed).sample(made, min(len(made), 4)), tmp_path)
    assert len(list(tmp_path.glob("drawings/*"))) > 2 and faults_in(tmp_path) == []


def test_a_stepped_planet_has_one_radius_for_the_tips_of_each_crown_and_counts_its_seats(tmp_path):
    design = KINDS["planetary"].design_class(**random_keys("planetary", 19))
    (planet,) = (each for each in model(design).parts if each.name == "planet")
    draw([planet], tmp_path)
    said = [each.text for each in PartSheet(tmp_path / "drawings" / "planet.dxf").statements]
    # 24 and 51 teeth of module 0.8.
    assert sorted(each for each in said if each.startswith("R")) == ["R10.4", "R21.2"]
    assert any(each.startswith("2 × ⌀10 N6") for each in said) and faults_in(tmp_path) == []


def draw(parts, folder):
    builder = ModelBuilder("Sample")
    for part in parts:
        builder.add(part)
    sample = builder.finish(None)
    files, _ = part_sheets(sample)
    for part, stem in file_stems(sample).items():
        files[f"parts/{stem}.step"] = part_step(part)
        files |= {f"parts/{stem}.dxf": dxf_bytes(part.profile)} if part.profile else {}
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
