"""An import lets others write while it runs, and still appears whole or not at all."""

import errno
import io
import tempfile

import pytest

from gateway.holds import unread_packages
from gateway.importing import committing
from gateway.importing.committing import Import
from gateway.importing.store import staging
from tests.catalogue.samples import resource, session
from tests.databases import contents
from tests.gateway.importing.deposits import bring, holdings, write


def sessions(count, access="Free", title=""):
    files = {}
    for n in range(count):
        files[f"s{n}.imdi"] = session(f"s{n}", resource(f"{n}.wav", access), title=title)
        files[f"{n}.wav"] = f"take {n}"
    return files


@pytest.fixture
def between_turns(site, monkeypatch):
    """Give it a function, to be called whenever an import has let go of the database."""
    give_way, calls = Import.give_way, []
    monkeypatch.setattr(staging, "BATCH", 2)
    site.damlr("statements", "set", "Free", "open")

    def then_call(work, *, now=False):
        was_writing = work._tx is not None
        give_way(work, now=True)
        for function in calls if was_writing else ():
            function()

    monkeypatch.setattr(Import, "give_way", then_call)
    return calls.append


def titles(site):
    return {item["path"]: item["title"] for item in site.json("ls", "/", "--recursive")}


@pytest.mark.parametrize("options", [[], ["--format", "files"]])
def test_others_write_meanwhile_and_see_nothing_of_it(site, between_turns, options):
    bring(site, sessions(2), *options)
    before, seen = titles(site), []

    def meanwhile():
        site.damlr("grant", "/c", f"U:reader{len(seen)}", "R")
        found = site.script().get("/api/v1/search?q=wav").json()["items"]
        seen.append((titles(site), len(found), site.json("node", "show", "/")["resources"]))

    meanwhile()
    between_turns(meanwhile)
    bring(site, sessions(4, title="new"), *options)
    assert len(seen) > 2
    assert seen == [(before, *seen[0][1:])] * len(seen)
    assert len(titles(site)) == 9


@pytest.mark.parametrize("options", [[], ["--format", "files"]])
def test_no_folder_is_searched_for_packages_while_others_wait(site, monkeypatch, options):
    def write_meanwhile(_folder, _names):
        with site.archive.write(wait=False):
            searches.append(_folder)

    searches = []
    monkeypatch.setattr(unread_packages, "package_in", write_meanwhile)
    bring(site, sessions(2), *options)
    assert searches


def test_nodes_that_others_add_and_move_meanwhile_are_all_there(site, between_turns):
    bring(site, sessions(1))
    extra = write(site, {"extra.wav": "extra"}, "other") / "extra.wav"
    changes = [
        ("resource", "add", "/extra.wav", extra),
        ("node", "move", "/c", "/d"),
        ("jobs", "--once"),
    ]
    between_turns(lambda: changes and site.damlr(*changes.pop(0)))
    bring(site, sessions(4))
    assert list(holdings(site, at="/d")) == [
        p for n in range(4) for p in (f"s{n}", f"s{n}/{n}.wav")
    ]
    assert len(site.script().get("/api/v1/search?q=wav").json()["items"]) == 5


def test_a_path_that_an_import_is_adding_is_refused_to_others(site, between_turns):
    refusals = []
    between_turns(lambda: refusals.append(site.damlr("mount", "/c", "--forward-auth", status=1)))
    bring(site, sessions(1))
    assert "an import is adding /c" in refusals[0].stderr


def test_what_a_manager_sets_meanwhile_stands_and_binds_the_new_nodes(
    site, between_turns, monkeypatch
):
    bring(site, sessions(2, "Elders only"))
    site.damlr("statements", "set", "Elders only", "open")
    commit = Import.commit

    def after_changes(work, record):
        work.give_way(now=True)
        site.damlr("level", "/c", "academic")
        site.damlr("level", "/c/s0/0.wav", "closed")
        commit(work, record)

    monkeypatch.setattr(Import, "commit", after_changes)
    bring(site, sessions(3) | sessions(2, "Elders only"))
    assert [holdings(site)[f"s{n}/{n}.wav"] for n in range(3)] == ["closed", "academic", "academic"]


class DeathError(BaseException):
    pass


def die(*_arguments):
    raise DeathError


@pytest.mark.parametrize("cleared_by", ["the job", "the next import"])
def test_an_import_that_dies_before_its_commit_is_taken_back(site, monkeypatch, cleared_by):
    bring(site, sessions(1))
    site.run_jobs()
    before = titles(site)
    with monkeypatch.context() as patch:
        patch.setattr(Import, "commit", lambda work, _record: die(work.give_way(now=True)))
        patch.setattr(Import, "close", lambda _work: None)
        with pytest.raises(DeathError):
            bring(site, sessions(3, title="new"))
    assert titles(site) == before
    assert "was interrupted" in site.damlr("doctor", status=None).stdout
    if cleared_by == "the job":
        site.run_jobs()
        assert len(contents(site.archive)["nodes"]) == len(before) + 1
    else:
        assert bring(site)["resources"] == 2
    assert "was interrupted" not in site.damlr("doctor", status=None).stdout


def test_an_import_that_dies_after_its_commit_is_completed(site, monkeypatch):
    site.damlr("level", "/", "open")
    bring(site, sessions(1, ""))
    settle = committing._settle
    with monkeypatch.context() as patch:
        patch.setattr(committing, "COMMIT_SECONDS", 0)
        calls = iter([settle, die])
        patch.setattr(committing, "_settle", lambda *arguments: next(calls)(*arguments))
        with pytest.raises(DeathError):
            bring(site, sessions(2, "Elders only", title="new"))
    assert "/c/s1" not in titles(site)
    site.run_jobs()
    assert titles(site)["/c/s0"] == titles(site)["/c/s1"] == "new"
    assert holdings(site)["s0/0.wav"] == "restricted"


def test_a_fault_in_a_later_batch_leaves_nothing(site):
    site.deposit({"z.wav": b"z"}, "/c")
    folder = write(site, {f"{n}.wav": "x" * n for n in range(600)} | {"z.wav": "other"})
    before = contents(site.archive)
    assert "has its bytes elsewhere" in site.damlr("import", folder, "--at", "/c", status=2).stderr
    assert contents(site.archive) == before


def test_a_second_import_waits_its_turn(site, monkeypatch):
    monkeypatch.setattr(committing, "WAIT_SECONDS", 0.1)
    with site.archive.database.alone("import"):
        refusal = site.damlr("import", write(site, sessions(1)), "--at", "/c", status=1)
    assert "another import is still running" in refusal.stderr


def test_a_full_temporary_folder_gets_a_message(site, monkeypatch):
    class Full(io.BytesIO):
        def write(self, _data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Full())
    refusal = site.damlr("import", write(site, {"a.wav": "a"}), "--at", "/c", status=1)
    assert "temporary folder: No space left on device" in refusal.stderr
