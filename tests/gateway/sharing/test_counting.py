"""Readers' pages, previews and `explain` count waiting invitations and open seats."""

import pytest

from gateway.previews import effects
from tests.gateway.sharing.steps import accept, class_link, invite, share


@pytest.fixture
def waiting(managed):
    """Two invitations and four seats for /corpus/stories, and one invitation for a song."""
    share(managed, "a@example.org, b@example.org")
    share(managed, "c@example.org", "/corpus/songs/lullaby.wav")
    accept(managed, "anna", invite(managed))
    accept(managed, "otto", class_link(managed, seats=5))
    return managed


def counted(lines, *fields):
    return sorted(
        (each["kind"], each["people"], *(each[name] for name in fields))
        for each in lines
        if each["kind"] in ("invited", "seats")
    )


def test_readers(waiting):
    def readers(path):
        return counted(waiting.json("readers", path), "resources")

    assert readers("/corpus") == [("invited", 1, 1), ("invited", 2, 2), ("seats", 4, 2)]
    assert readers("/corpus/stories/elders") == [("invited", 2, 1), ("seats", 4, 1)]
    assert readers("/other") == []
    mona = waiting.browser("mona")
    page = mona.get("/manage/readers?path=/corpus/stories").text
    assert all(words in page for words in ("2 invited people", "4 open seats"))
    page = mona.get("/manage/tree/corpus/stories/elders").text
    assert "2 invitations are waiting. 4 seats in classes are open." in page
    waiting.damlr("node", "set", "/corpus/stories/elders", "--no-inherit")
    assert readers("/corpus/stories/elders") == []


def test_explain(waiting):
    def explained(path):
        answer = waiting.json("explain", "MPI_LA:a", path, status=1)
        return answer["invitations"], answer["open_seats"]

    assert explained("/corpus/stories/flood.wav") == (2, 4)
    assert explained("/corpus/words.lift") == (0, 0)
    page = waiting.browser("mona").get("/manage/explain?path=/corpus/stories").text
    assert all(words in page for words in ("2 invitations to it", "4 open seats"))
    waiting.damlr("second-factor", "require", "/corpus")
    assert explained("/corpus/stories/flood.wav") == (2, 4)
    waiting.damlr("level", "/corpus", "closed")
    assert explained("/corpus/stories/flood.wav") == (0, 0)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("level /corpus/stories/elders closed", [("invited", 2, 0, 1), ("seats", 4, 0, 1)]),
        ("grant /corpus/songs G:Class R", [("seats", 4, 2, 0)]),
        ("revoke /corpus/stories G:Class", [("seats", 4, 0, 2)]),
        ("grant /corpus U:ben R", []),
        (
            "manager remove /corpus mona",
            [("invited", 1, 0, 1), ("invited", 2, 0, 2), ("seats", 4, 0, 2)],
        ),
    ],
)
def test_previews(waiting, command, expected):
    found = waiting.json(*command.split(), "--dry-run")["effects"]
    assert counted(found, "gains", "loses") == expected
    assert len(counted(waiting.json("readers", "/corpus"))) == 3


def test_a_change_too_large_to_work_out_gives_a_bound(waiting, monkeypatch):
    monkeypatch.setattr(effects, "MAX_CLASSES", 1)
    mona = waiting.browser("mona")
    form = {"change": "set-level", "path": "/corpus", "level": "closed"}
    page = mona.submit(mona.get("/manage/tree/corpus"), until="", then="", **form)
    assert all(words in page.text for words in ("3 invited people", "up to 5"))
