"""What makes the front fast must never change an answer."""

import asyncio
import threading
from datetime import UTC, date, datetime, timedelta
from ipaddress import ip_address

import pytest

from gateway.access import journal
from gateway.access.cached_decisions import cached_decision
from gateway.access.callers import BadTokenError
from gateway.access.entries import Caller, NodeEntry
from gateway.access.request_reader import USUAL_BYTES, Ask, RequestReader
from gateway.access.signed_urls import PARAMETER
from gateway.base import counters
from gateway.server import asgi
from gateway.server.batched_lookups import BatchedLookups
from gateway.tree.store.nodes import NodeRow
from policies import Node, Origin, Person, Target, parse_line, subject_for
from policies.principals import as_proxy

NOON = datetime(2030, 5, 1, 12, tzinfo=UTC)
ASK = Ask("file", "/a", address=ip_address("192.0.2.1"))
SONG = "/corpus/songs/lullaby.wav"


def caller(name):
    person = Person([f"INL_LA:{name}"], accepted=frozenset({"access", "conduct"}))
    return Caller(subject_for(person, lambda _keys: [], NOON))


def entry_of(node, requires=()):
    row = NodeRow(1, None, "/a", "resource", *[None] * (len(NodeRow._fields) - 4))
    return NodeEntry(row, Target([node], requires=requires), ())


def with_rules(*bodies):
    return Node("/a", rules=[parse_line(f"/a: {body}", "INL_LA")[1][0] for body in bodies])


@pytest.mark.parametrize(
    ("changed", "later"),
    [
        ({"right": "W"}, 0),
        ({"address": ip_address("192.0.2.66")}, 0),
        ({"address": as_proxy(ASK.address)}, 0),
        ({"service": "ftp"}, 0),
        ({}, 12),
    ],
)
def test_a_verdict_is_reused_only_for_the_same_question(changed, later):
    entry = entry_of(
        with_rules(f"U:192.0.2.0/24 R S:http until={date(2030, 5, 1)}", "U:192.0.2.66 DENY")
    )
    anna = caller("anna")
    first = cached_decision(ASK, anna, entry, NOON)
    assert first.decision.allowed
    assert cached_decision(ASK, anna, entry, NOON + timedelta(hours=11)) is first
    other = cached_decision(ASK._replace(**changed), anna, entry, NOON + timedelta(hours=later))
    assert not other.decision.allowed


def test_a_verdict_serves_no_other_person_or_door():
    entry, anna = entry_of(with_rules("U:anna R")), caller("anna")
    assert b'"file"' in cached_decision(ASK, anna, entry, NOON).line.text
    assert b'"handle"' in cached_decision(ASK._replace(door="handle"), anna, entry, NOON).line.text
    assert not cached_decision(
        ASK._replace(door="handle"), caller("ben"), entry, NOON
    ).decision.allowed


@pytest.mark.parametrize("is_required", [False, True])
def test_an_origins_word_lapses_within_the_day(is_required):
    origin = Origin(NOON + timedelta(seconds=1), readers={"u:inl_la:anna": None})
    copy, anna = Node("/a", origin=origin), caller("anna")
    entry = entry_of(with_rules("U:anna R"), [Target([copy])]) if is_required else entry_of(copy)
    assert cached_decision(ASK, anna, entry, NOON).decision.allowed
    assert not cached_decision(ASK, anna, entry, NOON + timedelta(seconds=1)).decision.allowed


def test_a_request_is_read_anew_if_anything_that_counts_differs(make_site):
    settings = make_site(toml='[server]\ntrusted_proxies = ["10.0.0.1"]').archive.settings
    reader, name = RequestReader(settings), settings.cookie_name("session")
    usual = {"cookie": f"{name}=anna", "x-forwarded-for": "192.0.2.1"}
    first = reader.ask("/r/a", usual, "10.0.0.1")
    assert first == Ask("file", "/a", cookie="anna", address=ip_address("192.0.2.1"))
    assert reader.sender(usual | {"accept": "*/*"}, "10.0.0.1") is reader.sender(usual, "10.0.0.1")
    others = [
        reader.ask("/r/b", usual, "10.0.0.1"),
        reader.ask("/r/a", usual, "10.0.0.2"),
        reader.ask("/r/a", usual, "10.0.0.1", f"{PARAMETER}=x".encode()),
        reader.ask("/r/a", usual | {"cookie": f"{name}=ben"}, "10.0.0.1"),
        reader.ask("/r/a", usual | {"authorization": "Bearer ben"}, "10.0.0.1"),
        reader.ask("/r/a", usual | {"x-forwarded-for": "192.0.2.2"}, "10.0.0.1"),
    ]
    assert len({first, *others}) == 7
    large = usual | {"cookie": f"{name}=anna; other={'x' * USUAL_BYTES}"}
    assert reader.ask("/r/a", large, "10.0.0.1") == first
    assert reader.sender(large, "10.0.0.1") is not reader.sender(large, "10.0.0.1")


def is_allowed(site, token):
    return site.gate.check(Ask("file", SONG, bearer=token)).found[1].allowed


def test_a_change_reaches_every_token_of_an_account(corpus):
    corpus.person("anna")
    corpus.damlr("grant", SONG, "U:anna", "R")
    tokens = [corpus.token("anna"), corpus.token("anna")]
    assert [is_allowed(corpus, token) for token in tokens] == [True, True]
    corpus.damlr("account", "suspend", "anna")
    assert [is_allowed(corpus, token) for token in tokens] == [False, False]


def test_a_membership_ends_at_midnight_even_within_a_tokens_minute(corpus):
    corpus.person("anna")
    token, now = corpus.token("anna"), datetime.now(UTC)
    last = (now + timedelta(days=1)).replace(hour=23, minute=59, second=20)
    corpus.damlr("group", "add", "Class", "U:anna", "--until", last.date())
    corpus.damlr("grant", SONG, "G:Class", "R")
    corpus.ahead = last - datetime.now(UTC)
    assert is_allowed(corpus, token)
    corpus.ahead += timedelta(seconds=41)
    assert not is_allowed(corpus, token)


def test_questions_that_travel_together_get_their_own_answers(corpus, monkeypatch):
    corpus.person("anna")
    corpus.damlr("grant", SONG, "U:anna", "R")
    anna, ben, look_up, sizes = corpus.token("anna"), corpus.token("ben"), corpus.gate.look_up, []
    monkeypatch.setattr(
        corpus.gate, "look_up", lambda asks: sizes.append(len(asks)) or look_up(asks)
    )
    asks = [
        Ask("file", path, bearer=token)
        for token, path in [
            (anna, SONG),
            ("unknown", SONG),
            (ben, SONG),
            (anna, "/corpus/words.lift"),
            (anna, "/nothing"),
        ]
    ]

    async def together():
        return await asyncio.gather(
            *map(BatchedLookups(corpus.gate).check, asks), return_exceptions=True
        )

    allowed, bad, *refused, missing = asyncio.run(together())
    assert sizes == [5]
    assert allowed.found[1].allowed
    assert isinstance(bad, BadTokenError)
    assert [each.found[1].allowed for each in refused] == [False, False]
    assert missing.found is None


def test_a_question_asked_after_a_revocation_gets_no_earlier_answer(corpus, monkeypatch):
    corpus.damlr("level", SONG, "open")
    looked, may_return, look_up = threading.Event(), threading.Event(), corpus.gate.look_up

    def slow(asks):
        facts = look_up([asks[0]] * 2)
        looked.set()
        assert may_return.wait(10)
        return facts

    monkeypatch.setattr(corpus.gate, "look_up", slow)

    async def before_and_after():
        look_ups = BatchedLookups(corpus.gate)
        before = asyncio.create_task(look_ups.check(Ask("file", SONG)))
        await asyncio.to_thread(looked.wait, 10)
        corpus.damlr("level", SONG, "closed")
        after = asyncio.create_task(look_ups.check(Ask("file", SONG)))
        await asyncio.sleep(0)
        may_return.set()
        return [(await each).found[1].allowed for each in (before, after)]

    assert asyncio.run(before_and_after()) == [True, False]


@pytest.mark.parametrize(
    ("streams", "sent", "kilobytes"),
    [
        (16, 0, 256),
        (17, 0, 16),
        (17, 2**20, 64),
        (32, 2**30, 256),
        (128, 2**30, 64),
        (999, 2**30, 16),
    ],
)
def test_in_a_crowd_chunks_are_small_until_earned(monkeypatch, streams, sent, kilobytes):
    monkeypatch.setattr(counters, "row", {counters.STREAMS: streams})
    assert asgi.chunk_size(sent) == kilobytes * 1024


@pytest.mark.parametrize("damage", [b"\0" * 40, b"17 [1,", b"17 [1]", b"17 5", b"9" * 30 + b" []"])
def test_a_damaged_journal_line_costs_no_other(corpus, damage):
    corpus.damlr("level", SONG, "open")
    corpus.gate.check(Ask("file", SONG))
    corpus.gate.close()
    [file] = (corpus.home / "data" / journal.FOLDER).iterdir()
    file.write_bytes(file.read_bytes() + damage + b"\n" + file.read_bytes())
    assert [(each["path"], each["times"]) for each in corpus.json("audit")] == [(SONG, 2)]
