"""Work that is shared with a second process gives the same results, whatever becomes of it."""

import os
import sys
import time
from contextlib import closing
from itertools import count

import pytest

from gateway.base import second_process
from gateway.base.second_process import DONE_AHEAD, SharedWork

HERE = os.getpid()


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(second_process, "_cores", lambda: 2)


def doubled(item):
    """Larger than a pipe holds, as the item is."""
    number, text, first_process = item
    if os.getpid() == first_process:
        time.sleep(0.01)
    elif text == "die":
        os._exit(1)
    return number, text * 2, os.getpid()


def test_results_keep_their_order_and_the_process_ends():
    text, others = "x" * 100_000, []
    with closing(SharedWork(doubled, 1)) as work:
        for turn, (item, result) in enumerate(work.map((n, text, HERE) for n in range(5000))):
            assert (item[0], *result[:2]) == (turn, turn, text * 2)
            others += [result[2]] * (result[2] != HERE)
            if len(others) == 10:
                break
    assert len(others) == 10
    with pytest.raises(ProcessLookupError):
        os.kill(others[0], 0)


def test_no_more_than_a_few_items_are_taken_ahead():
    taken = count()
    with closing(SharedWork(abs, 1)) as work:
        next(work.map(taken))
    assert next(taken) <= DONE_AHEAD


def test_what_it_was_asked_when_it_died_is_done_here():
    with closing(SharedWork(doubled, 1)) as work:
        list(work.map([(0, "", HERE)]))
        work._collect(wait=True)
        results = [result for _, result in work.map((n, "die", HERE) for n in range(9))]
    assert results == [(n, "diedie", HERE) for n in range(9)]


@pytest.mark.parametrize("python", ["", "/no/such/python", "/usr/bin/false"])
def test_the_work_is_done_though_it_cannot_start(monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    with closing(SharedWork(abs, 1)) as work:
        assert list(work.map([-1, -2, 3])) == [(-1, 1), (-2, 2), (3, 3)]
