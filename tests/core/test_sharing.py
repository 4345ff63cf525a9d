"""Jobs that two processes share."""

import os
import time

import pytest

from geomgen.core import sharing
from geomgen.core.background import can_fork
from geomgen.core.sharing import SharedJobs, shared_map


@pytest.fixture(autouse=True)
def two_cores():
    if not can_fork():
        pytest.skip("there is no second process here")


def wait_for(condition):
    until = time.monotonic() + 30
    while not condition() and time.monotonic() < until:
        time.sleep(0.002)


def after_the_helper(folder, work):
    """The caller holds its first job until the helper has begun one."""
    caller, sign = os.getpid(), folder / "begun"

    def held(job):
        if os.getpid() != caller:
            sign.touch()
        wait_for(sign.exists)
        return work(job, os.getpid() == caller)

    return held


def test_results_come_in_order_from_both_processes_and_common_objects_are_not_copied(tmp_path):
    common = []
    results = shared_map(after_the_helper(tmp_path, lambda n, own: (n * n, own, common)), range(6), [common])
    assert [square for square, _, _ in results] == [0, 1, 4, 9, 16, 25]
    assert {own for _, own, _ in results} == {True, False}
    assert all(each is common for *_, each in results)


@pytest.mark.parametrize(
    "failure", [lambda: os._exit(1), lambda: time.sleep(60), lambda: 1 / 0, lambda: lambda: "no pickle"]
)
def test_the_caller_does_what_the_helper_fails_at(tmp_path, monkeypatch, failure):
    monkeypatch.setattr(sharing, "_PATIENCE", 0.05)
    assert shared_map(after_the_helper(tmp_path, lambda n, own: n if own else failure()), range(3)) == [
        0,
        1,
        2,
    ]


def test_the_helper_goes_on_past_a_job_that_the_caller_has_taken(tmp_path):
    caller, taken = os.getpid(), tmp_path / "taken"

    def work(_):
        taken.touch() if os.getpid() == caller else wait_for(taken.exists)
        return os.getpid() == caller

    with SharedJobs(work, range(3), busy=True) as shared:
        assert shared.result(1)
        wait_for(lambda: shared.is_ready(0))
        assert [shared.result(0), shared.result(2)] == [False, False]


def test_an_error_in_the_helpers_job_is_raised(tmp_path):
    with pytest.raises(ZeroDivisionError):
        shared_map(after_the_helper(tmp_path, lambda n, _: 1 / n), [2, 1, 0])


def test_the_caller_does_it_all_where_the_system_refuses_a_process(monkeypatch):
    def refused():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refused)
    assert shared_map(abs, [-1, -2]) == [1, 2]
