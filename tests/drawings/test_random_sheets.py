"""A few parts of a random design of every kind. `python -m tests.sturdiness` inspects all parts of many."""

import random

import pytest

from geomgen.core.model_builder import ModelBuilder
from geomgen.export.dxf import dxf_bytes
from geomgen.export.groups import file_stems, part_sheets
from geomgen.export.step import part_step
from geomgen.mechanisms.registry import KINDS
from tests.drawings.inspection import faults_in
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
    builder = ModelBuilder(kind)
    for part in random.Random(seed).sample(made, min(len(made), 4)):
        builder.add(part)
    sample = builder.finish(None)
    files, pages = part_sheets(sample)
    for part, stem in file_stems(sample).items():
        files[f"parts/{stem}.step"] = part_step(part)
        files |= {f"parts/{stem}.dxf": dxf_bytes(part.profile)} if part.profile else {}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    assert len(pages) > 2 and faults_in(tmp_path) == []
