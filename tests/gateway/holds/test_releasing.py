"""Seeing what is held, and who may release it."""

import shutil

import pytest

from tests.gateway.holds.looking import OPEN, again, held, put, readable

COPY = "/corpus/songs/copy.wav"


@pytest.fixture
def holding(archive):
    """Mona manages /corpus and Otto /corpus/songs. A copy of the oath and a crate are held."""
    for user, path in (("mona", "/corpus"), ("otto", "/corpus/songs")):
        archive.person(user)
        archive.damlr("manager", "add", path, user)
    shutil.copyfile(archive.storage / "sacred/oath.wav", archive.storage / "songs/copy.wav")
    put(archive.storage / "songs/crate/ro-crate-metadata.json", b"{}")
    put(archive.storage / "songs/crate/take.wav", b"crated")
    again(archive)
    return archive


def release(site, user, *paths):
    change = {"change": "release", "paths": paths}
    return site.script(user).post("/api/v1/changes", json={"changes": [change]})


def test_holds_are_in_the_list_and_in_doctor(holding):
    [copy, *crate] = holding.json("held")
    assert (copy["path"], copy["related"], len(crate)) == (COPY, "/corpus/sacred/oath.wav", 2)
    [finding] = [e for e in holding.json("doctor", status=None) if e["subject"] == "held files"]
    assert (finding["verdict"], finding["text"].startswith(f"{COPY} and 2 more")) == (
        "warning",
        True,
    )
    assert holding.json("explain", "anonymous", COPY, status=None)["reason"] == "closed"
    assert (
        "held because: it has the same bytes"
        in holding.damlr("explain", "anonymous", COPY, status=1).stdout
    )


def test_a_level_does_not_lift_a_hold_and_a_release_gives_that_level(holding):
    assert "until the hold" in holding.damlr("level", COPY, "registered").stderr
    holding.person("ada")
    assert readable(holding, "ada") == OPEN
    [effect] = holding.json("held", "release", COPY, "--dry-run")["effects"][:1]
    assert (effect["gains"], len(held(holding))) == (1, 3)
    holding.damlr("held", "release", COPY)
    assert (readable(holding), readable(holding, "ada")) == (OPEN, OPEN | {b"the oath"})
    assert "nothing is held" in holding.damlr("held", "release", COPY, status=1).stderr
    assert [each["path"] for each in holding.json("audit", "changes", "--what", "released")] == [
        COPY
    ]


def test_a_manager_neither_reads_nor_releases_what_came_from_beyond_their_reach(holding):
    assert readable(holding, "otto") == OPEN | {b"{}", b"crated"}
    seen = holding.script("otto").get("/api/v1/held").json()["items"]
    assert [(each["related"], each["may_release"]) for each in seen] == [
        (None, False),
        (None, True),
        (None, True),
    ]
    assert "sacred" not in holding.browser("otto").get("/manage/held").text
    for user in ("otto", "mona"):  # the closure is an administrator's
        assert release(holding, user, "/corpus/songs").status_code == 403
    assert len(held(holding)) == 3
    assert release(holding, "otto", "/corpus/songs/crate").status_code == 200
    assert release(holding, "admin", COPY).status_code == 200
    assert held(holding) == {}


def test_whoever_closed_the_original_may_release_its_copy(archive):
    archive.person("mona")
    archive.damlr("manager", "add", "/corpus", "mona")
    closing = {"change": "set-level", "path": "/corpus/songs", "level": "closed"}
    archive.script("mona").post("/api/v1/changes", json={"changes": [closing]})
    shutil.copyfile(archive.storage / "songs/lullaby.wav", archive.storage / "copy.wav")
    again(archive)
    assert archive.script("mona").get("/r/corpus/copy.wav").status_code == 200
    assert release(archive, "mona", "/corpus/copy.wav").status_code == 200


def test_releasing_a_collection_leaves_what_is_held_in_it_for_another_cause(holding):
    holding.damlr("level", "/corpus", "registered")
    holding.deposit({"x.txt": b"x"}, "/free")
    holding.damlr("level", "/free", "open")
    holding.damlr("node", "move", "/corpus/songs", "/free/songs")
    holding.damlr("held", "release", "/free/songs")
    assert (len(held(holding)), readable(holding)) == (3, OPEN | {b"x"})


def test_a_manager_releases_from_the_inbox(holding):
    browser = holding.browser("otto")
    assert "3 files and folders are held" in browser.get("/manage/").text
    assert "is held" in browser.get(f"/manage/tree{COPY}").text
    page = browser.get("/manage/held")
    assert "Tick at least one" in browser.submit(page, change="release").text
    ticked = [f"/corpus/songs/crate/{name}" for name in ("take.wav", "ro-crate-metadata.json")]
    preview = browser.submit(page, paths=ticked)
    assert "Anyone, without signing in" in preview.text
    assert "crate/take.wav: held because" in preview.text
    assert len(held(holding)) == 3
    browser.submit(preview, confirm="yes")
    assert list(held(holding)) == [COPY]
