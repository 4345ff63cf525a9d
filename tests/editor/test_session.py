"""The order in which a session works."""

import asyncio
import json
import threading
from functools import cached_property
from unittest.mock import Mock

import pytest

from geomgen import DesignError
from geomgen.editor import session as module
from geomgen.editor.draft import Draft
from geomgen.editor.threads import unlock_cached_properties
from geomgen.editor.worker import Event
from geomgen.mechanisms.registry import KINDS


async def news(session, wanted):
    """The first data of this topic for the present revision."""
    async with asyncio.timeout(60):
        async for text in session.feed.messages():
            for message in text.strip().split("\n\n"):
                topic, _, data = message.removeprefix("event: ").partition("\ndata: ")
                if topic == wanted and json.loads(data)["revision"] == session.revision:
                    return json.loads(data)


def started(tmp_path, kind):
    session = module.Session(tmp_path, worker := Mock())
    session.open(Draft.of_text(KINDS[kind].starter, tmp_path))
    return session, worker


def set_speed(session, speed):
    with session.changing() as draft:
        draft.edit([(("speed",), speed)])


def test_a_change_waits_neither_for_a_slow_calculation_nor_for_those_between(tmp_path, monkeypatch):
    calculate, speeds, begun, release = module.calculate, [], threading.Event(), threading.Event()

    def slow_at_first(design):
        speeds.append(design.speed)
        if len(speeds) == 1:
            begun.set()
            release.wait(90)
        return calculate(design)

    async def use():
        session, _ = started(tmp_path, "gear-train")
        await asyncio.to_thread(begun.wait)
        for speed in (1, 10, 100, 1000):
            set_speed(session, speed)
        numbers = await news(session, "numbers")
        release.set()
        await asyncio.sleep(0.2)
        assert speeds == [3000, 1000] and await news(session, "numbers") == numbers

    monkeypatch.setattr(module, "calculate", slow_at_first)
    asyncio.run(use())


def test_a_change_cancels_the_check_and_a_late_verdict_is_dropped(tmp_path):
    async def use():
        session, worker = started(tmp_path, "chordal-coupling")
        await news(session, "numbers")
        _, listener, first = worker.update.call_args.args[:3]
        worker.reset_mock()
        set_speed(session, 1000)
        worker.cancel.assert_called_once()
        listener(Event(session.revision, "verdict", {"ok": False}))
        listener(Event(first, "verdict", {"ok": True}))
        await news(session, "numbers")
        assert not (await news(session, "verdict"))["ok"]

    asyncio.run(use())


@pytest.mark.parametrize("refused", [False, True])
def test_the_worker_starts_before_the_sheet_and_its_news_wait_for_the_numbers(tmp_path, monkeypatch, refused):
    calculate, release = module.calculate, threading.Event()

    def held_up(design):
        release.wait(90)
        if refused:
            raise DesignError("This design is refused by its calculation.")
        return calculate(design)

    async def use():
        session, worker = started(tmp_path, "chordal-coupling")
        session.feed = feed = Mock(wraps=session.feed)
        async with asyncio.timeout(60):
            while not worker.update.called:
                await asyncio.sleep(0.01)
        worker.update.call_args.args[1](Event(session.revision, "verdict", {"ok": True}))
        await asyncio.sleep(0.01)
        worker.reset_mock()
        release.set()
        await news(session, "numbers")
        topics = [call.args[0] for call in feed.publish.call_args_list]
        assert topics[:2] == (["numbers"] if refused else ["numbers", "verdict"])
        assert worker.cancel.called == refused

    monkeypatch.setattr(module, "calculate", held_up)
    asyncio.run(use())


def test_a_fault_of_the_program_costs_no_edit(tmp_path, monkeypatch):
    async def use():
        session, _ = started(tmp_path, "gear-train")
        set_speed(session, 1000)
        numbers = await news(session, "numbers")
        assert "ZeroDivisionError" in numbers["faults"][0]["text"] and numbers["form"]
        assert session.draft.keys["speed"] == 1000

    monkeypatch.setattr(module, "calculate", lambda _: 1 / 0)
    asyncio.run(use())


def test_two_machines_can_work_out_the_same_property_at_once():
    both_inside = threading.Barrier(2, timeout=20)

    class Machine:
        @cached_property
        def shaft(self):
            return both_inside.wait()

    unlock_cached_properties()
    (other := threading.Thread(target=lambda: Machine().shaft)).start()
    assert Machine().shaft in (0, 1)
    other.join()
