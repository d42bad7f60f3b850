"""The trail, usage, export and erasure."""

import csv
import io
import json
from datetime import timedelta

import pytest

from gateway.audit.retention import prune
from gateway.audit.usage import Use, as_csv
from tests.databases import everything_in, run_sql

SONG = "/r/corpus/songs/lullaby.wav"


@pytest.mark.parametrize(
    ("tampering", "complaint"),
    [
        ("UPDATE events SET details = '{}' WHERE number = 6", "entry 6"),
        ("UPDATE events SET actor = 'x', salt = NULL WHERE number = 6", "entry 6"),
        ("UPDATE events SET action = 'x' WHERE number = 6", "entry 6"),
        ("UPDATE events SET path = '/x' WHERE number = 6", "entry 6"),
        ("UPDATE events SET at = '2001-01-01 00:00:00' WHERE number = 6", "entry 6"),
        ("DELETE FROM events WHERE number = 6", "6 to 6 are missing"),
        ("DELETE FROM events WHERE number < 3", "1 to 2 are missing"),
        ("DELETE FROM events WHERE number > 6", "after 6 are missing"),
        ("DELETE FROM events", "after 0 are missing"),
    ],
)
def test_verify_finds_tampering(corpus, tampering, complaint):
    corpus.damlr("grant", "/corpus", "U:anna", "R")
    assert corpus.json("audit", "verify")["intact"]
    run_sql(corpus, tampering)
    assert complaint in corpus.damlr("audit", "verify", status=1).output


def test_a_head_kept_elsewhere_exposes_a_rebuilt_chain(corpus):
    earlier = corpus.json("audit", "verify")["head"]
    corpus.damlr("level", "/corpus", "open")
    later = corpus.json("audit", "verify", "--head", earlier)["head"]
    number, link = earlier.split(":")
    run_sql(corpus, "DELETE FROM events WHERE number > :number", number=int(number))
    head = json.dumps([int(number), link])
    run_sql(corpus, "UPDATE state SET value = :head WHERE key = 'events.head'", head=head)
    corpus.damlr("audit", "verify", "--head", later, status=1)


def test_retention_removes_old_entries_and_leaves_the_chain_whole(corpus):
    corpus.script().get(SONG)
    assert len(corpus.json("audit")) == 1
    for days, left in ((729, 1), (731, 0), (1500, 0)):
        corpus.pass_time(days=days)
        prune(corpus.archive)
        assert len(corpus.json("audit")) == left
        assert corpus.json("audit", "verify")["intact"]
    assert [each["action"] for each in corpus.json("audit", "changes")] == [
        "trail-pruned",
        "clock-confirmed",
    ]


def test_search(managed):
    managed.change("mona", "grant", path="/corpus/songs", subjects="U:anna,U:annabel")
    managed.change("otto", "grant", path="/other", subjects="U:annabel")
    for user in ("anna", "otto"):
        managed.script(user).get(SONG)
    [change] = managed.json("audit", "changes", "--user", "anna", "--what", "rules-changed")
    assert (change["actor"], change["path"]) == ("INL_LA:mona", "/corpus/songs")
    assert [each["reason"] for each in managed.json("audit", "--user", "ANNA")] == ["grant"]
    for narrowing in (
        ["--path", "/other"],
        ["--until", "2020-01-01"],
        ["--since", "2099-01-01"],
        ["--user", "nobody"],
    ):
        assert managed.json("audit", *narrowing) == []


def test_seeking_counts_once_and_managers_see_only_their_own(managed):
    managed.damlr("level", "/", "registered")
    anna = managed.script("anna")
    for start in range(5):
        anna.get(SONG, headers={"Range": f"bytes={start}-"})
    for user in ("otto", None):
        managed.script(user).get(SONG)
    anna.get("/r/other/notes.txt")
    assert anna.post("/api/v1/decisions", json={"items": ["/corpus/words.lift"]}).is_success
    managed.ahead = timedelta(days=1)
    anna.get(SONG)
    table = managed.browser("mona").get("/manage/usage.csv").content.decode("utf-8-sig")
    rows = [(row["path"], row["uses"]) for row in csv.DictReader(io.StringIO(table))]
    assert rows == [("/corpus/songs/lullaby.wav", "2"), ("/corpus/songs/lullaby.wav", "1")]
    assert "3 uses" in managed.browser("mona").get("/manage/usage").text
    assert managed.script("otto").get("/api/v1/usage?path=/corpus").status_code == 403


def test_a_title_is_no_formula():
    assert '"\'=1+1"' in as_csv([Use("2027-01-01", "/a", "=1+1", None, 1)])


@pytest.fixture
def with_history(managed):
    managed.person("zelda", attributes={"first_name": ["Zelda"], "email": ["zelda@example.org"]})
    zelda = managed.script("zelda", address="192.0.2.77")
    body = {"path": "/corpus", "purpose": "Zelda's thesis", "until": "2030-01-01"}
    managed.damlr("request", "approve", zelda.post("/api/v1/me/requests", json=body).json()["id"])
    zelda.post("/api/v1/me/requests", json=body | {"path": "/other"})
    assert zelda.get(SONG).status_code == 200
    managed.damlr("group", "add", "Team", "U:zelda", "U:anna")
    managed.damlr("manager", "add", "/other", "zelda")
    managed.change("zelda", "grant", path="/other", subjects="U:anna")
    managed.run_jobs()
    return managed, zelda


def test_an_export_holds_all_about_me_and_nothing_about_others(with_history):
    _site, zelda = with_history
    reply = zelda.get("/me/export")
    held = reply.json()
    assert all(
        held[part]
        for part in ("grants", "groups", "manages", "requests", "tokens", "decisions", "changes")
    )
    assert "Access agreement" in [each["title"] for each in held["accepted_texts"]]
    assert "anna" not in reply.text


def test_erasure_removes_the_person_and_keeps_the_record(with_history):
    site, zelda = with_history
    site.damlr("account", "erase", "zelda", "--yes")
    rows = [row for row in everything_in(site).split("\n") if "zelda" in row or "192.0.2.77" in row]
    assert rows == []
    assert zelda.get(SONG).status_code == 401
    assert [each["uses"] for each in site.json("usage")] == [1]
    site.damlr("account", "erase", "anna", "--yes")
    assert site.json("audit", "verify")["intact"]
    assert site.script("zelda").get(SONG).json()["reason"] == "no-grant"
    run_sql(site, "UPDATE events SET actor = 'INL_LA:otto' WHERE salt IS NULL")
    site.damlr("account", "erase", "otto", "--yes")
    site.damlr("audit", "verify", status=1)


def test_erasure_is_no_way_out_of_a_deny(managed):
    managed.damlr("level", "/", "registered")
    managed.damlr("grant", "/corpus", "U:anna", "DENY")
    managed.damlr("grant", "/other", "G:Barred", "DENY")
    managed.damlr("group", "add", "Barred", "U:anna")
    assert managed.damlr("account", "erase", "anna", "--yes").stderr.count("DENY") == 2
    anna = managed.script("anna")
    assert {anna.get(url).json()["reason"] for url in (SONG, "/r/other/notes.txt")} == {"denied"}
