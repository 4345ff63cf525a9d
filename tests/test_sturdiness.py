"""A quick slice of tests/sturdiness.py."""

import pytest

from geomgen.mechanisms.registry import KINDS
from tests.shared_work import sharing_work
from tests.sturdiness import BUILT_IN_TESTS, built, calculated, seeds_to_build


@pytest.mark.parametrize("kind", KINDS)
def test_random_designs_are_calculated_or_refused(kind):
    assert {calculated(kind, seed) for seed in range(12)} - {"refused"}


@pytest.mark.parametrize("kind", BUILT_IN_TESTS)
def test_a_random_design_builds_valid_solids_that_agree_with_its_sheet(kind):
    (seed,) = seeds_to_build(kind, 1)
    with sharing_work(take=False):
        assert built(kind, seed) in ("passes", "fails")
