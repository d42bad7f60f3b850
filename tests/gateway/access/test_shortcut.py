"""Requests that are decided together, on the event loop."""

import asyncio
import os
import time

import pytest

from gateway.access import journal, shortcut, store
from gateway.access.request_reader import Ask
from gateway.access.signed_urls import BadSignedUrlError
from gateway.audit import ingesting
from gateway.base.errors import UnavailableError
from gateway.server.batched_lookups import BatchedLookups
from tests.databases import run_sql

SONG, WORDS = "/corpus/songs/lullaby.wav", "/corpus/words.lift"


@pytest.fixture
def gate(corpus, monkeypatch):
    monkeypatch.setattr("gateway.access.cache.TRUSTED_SECONDS", 600)
    corpus.damlr("level", SONG, "open")
    corpus.gate.refresh()
    return corpus.gate


@pytest.fixture
def local(corpus):
    if corpus.archive.database.is_shared:
        pytest.skip("only a local database is read on the event loop")


def check(gate, *paths, may_load=True):
    asked = [(Ask("file", path), None) for path in paths]
    answers = gate.shortcut.check_all(asked, may_load=may_load)
    return [each and each.found[1].allowed for each in answers]


@pytest.mark.usefixtures("local")
def test_each_gets_its_own_answer_and_its_own_line(corpus, gate):
    assert check(gate, SONG, may_load=False) == [None]
    assert check(gate, SONG, "/nothing", WORDS, SONG) == [True, None, False, True]
    ingesting.ingest(corpus.archive)
    stored = run_sql(corpus, "SELECT path, times FROM decisions ORDER BY path")
    assert stored == [(SONG, 2), (WORDS, 1)]


def test_a_bad_signed_url_fails_alone(gate):
    gate.check(Ask("file", SONG))
    asked = [(Ask("link", SONG, link="x"), None), (Ask("file", SONG), None)]
    bad, good = gate.shortcut.check_all(asked)
    assert isinstance(bad, BadSignedUrlError)
    assert good.found[1].allowed


@pytest.mark.usefixtures("local")
def test_a_change_while_it_loads_leaves_no_answer(corpus, gate, monkeypatch):
    gate.check(Ask("file", SONG))

    def overtaken(_names, wait):
        corpus.damlr("level", SONG, "closed")
        gate.refresh()
        return {}

    monkeypatch.setattr(gate._cache, "load_at_once", overtaken)
    assert check(gate, SONG, WORDS) == [None, None]


@pytest.mark.usefixtures("local")
def test_it_does_not_wait_for_a_thread_that_is_loading(gate):
    with gate._cache.synced():
        assert check(gate, SONG) == [None]


@pytest.mark.usefixtures("local")
@pytest.mark.parametrize(("pause", "next_answer"), [(600, None), (0, False)])
def test_a_slow_disk_is_left_to_threads_for_a_while(gate, monkeypatch, pause, next_answer):
    look_up = store.look_up
    monkeypatch.setattr(shortcut, "PAUSE_SECONDS", pause)
    monkeypatch.setattr(store, "look_up", lambda *given: time.sleep(0.03) or look_up(*given))
    assert check(gate, SONG) == [True]
    assert check(gate, WORDS) == [next_answer]


def test_a_fault_of_the_database_spares_what_is_in_memory(gate, monkeypatch):
    def failing(*_given):
        raise UnavailableError("out of reach")

    gate.check(Ask("file", SONG))
    monkeypatch.setattr(store, "look_up", failing)
    assert check(gate, SONG, WORDS) == [True, None]


def test_nobody_is_answered_unless_all_are_recorded(gate, monkeypatch):
    gate.check(Ask("file", SONG))
    write = os.write
    monkeypatch.setattr(journal.os, "write", lambda file, lines: write(file, lines[:-1]))

    async def together():
        asks = map(BatchedLookups(gate).check, [Ask("file", SONG)] * 2)
        return await asyncio.gather(*asks, return_exceptions=True)

    assert list(map(type, asyncio.run(together()))) == [UnavailableError] * 2
