"""`damlr held find`, in an archive that the first release has opened by accident."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from gateway.holds import renamed_files
from gateway.holds.guard import Guard
from tests.catalogue.samples import resource, session
from tests.gateway.holds.looking import OPEN, again, put, readable
from tests.gateway.importing.deposits import bring
from tests.releases.stored import DATABASE, SAMPLES, Stored


@pytest.fixture
def unguarded(monkeypatch):
    """As the first release was, until `undo` is called."""
    monkeypatch.setattr(Guard, "judge", lambda *_: [])
    monkeypatch.setattr(renamed_files._SameSize, "moves", lambda _self: [])
    return monkeypatch


def test_it_finds_and_holds_what_was_opened(either, unguarded):
    disk = either.storage
    (disk / "songs/mistake.wav").rename(disk / "songs/oops.wav")
    shutil.copyfile(disk / "sacred/oath.wav", disk / "copy.wav")
    shutil.copyfile(disk / "songs/lullaby.wav", disk / "harmless.wav")
    put(disk / "crate/ro-crate-metadata.json", b"{}")
    again(either)
    either.damlr("node", "move", "/corpus/sacred/rite.wav", "/corpus/rite.wav")
    either.damlr("level", "/", "open")
    bring(either, {"consent.pdf": "names"})
    bring(either, {"s.imdi": session("s", resource("a.wav"))})
    unguarded.undo()

    opened = readable(either)
    found = {each["path"]: each["related"] for each in either.json("held", "find")}
    assert found == {
        "/corpus/songs/oops.wav": "/corpus/songs/mistake.wav",
        "/corpus/copy.wav": "/corpus/sacred/oath.wav",
        "/corpus/crate/ro-crate-metadata.json": None,
        "/corpus/rite.wav": None,
        "/c/consent.pdf": None,
    }
    assert readable(either) == opened
    assert "--at /c --full" in either.damlr("held", "find", "--hold").stderr
    assert readable(either) == OPEN
    either.damlr("held", "release", "/")
    assert either.json("held", "find") == []


def test_an_upgraded_archive_is_told_to_look_and_remembers_its_moves(tmp_path):
    site = Stored(SAMPLES / "0.1.0", tmp_path)
    site.write_database(site.home / DATABASE, "home", "storage", "deposit")
    with closing(sqlite3.connect(site.home / DATABASE)) as database, database:
        for number, origin, path in ((9001, "/portal/x", "/y"), (9002, "/y", "/corpus/thesis")):
            row = number, "2026-01-01", "operator", "moved", path, f'{{"origin": "{origin}"}}'
            database.execute("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, '', '', '')", row)
    with closing(site):
        assert "damlr held find" in site.damlr("doctor", status=None).stdout
        site.damlr("level", "/portal", "open")
        asked = [{"X-Forwarded-Uri": f"/portal/{name}/interview.wav"} for name in "xz"]
        assert [site.script().get("/auth", headers=each).status_code for each in asked] == [
            403,
            200,
        ]
        site.damlr("held", "find")
        assert "damlr held find" not in site.damlr("doctor", status=None).stdout
