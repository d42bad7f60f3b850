"""Versions, moves and verification, within one archive."""

import hashlib
import os
import shutil

import pytest

from tests.handles.server import handle_server
from tests.partners import handle_of
from tests.site import SAMPLE

LULLABY, BYTES = "/corpus/songs/lullaby.wav", SAMPLE["songs/lullaby.wav"]


@pytest.fixture
def archive(site):
    """An open corpus whose checksums are known."""
    site.storage = site.deposit()
    site.file, site.handle = site.storage / "songs/lullaby.wav", handle_of(site, LULLABY)
    site.damlr("level", "/corpus", "open")
    site.run_jobs()
    return site


def reimport(site, *options):
    return site.json("import", site.storage, "--at", "/corpus", *options)


def fetch(site, handle=None):
    return site.script().get(f"/hdl/{handle or site.handle}")


def values(site, handle):
    found = site.json("handle", "resolve", handle)["values"]
    return {value["type"]: value["data"]["value"] for value in found}


def test_a_changed_file_is_reported_and_its_handle_never_serves_it(archive):
    archive.file.write_bytes(BYTES[::-1])
    assert fetch(archive).json()["reason"] == "changed"
    for options in ([], ["--new-versions", "--dry-run"], []):
        report = reimport(archive, *options)
        assert (report["changed"], report["unchanged"]) == (1, 4)
        assert fetch(archive).status_code == 410
    assert "--new-versions" in report["notes"][0]
    assert archive.script().get(f"/r{LULLABY}").content == BYTES[::-1]


def test_a_file_that_was_only_touched_is_the_same_version(archive):
    os.utime(archive.file, (1, 1))
    assert fetch(archive).content == BYTES
    os.utime(archive.file, (2, 2))
    assert reimport(archive, "--new-versions")["changed"] == 0
    assert handle_of(archive, LULLABY) == archive.handle


def test_a_new_version_has_a_new_handle_linked_to_the_old(archive, tmp_path):
    old = archive.handle
    archive.file.write_bytes(b"second take")
    reimport(archive, "--new-versions")
    new = handle_of(archive, LULLABY)
    assert fetch(archive, new).content == b"second take"
    assert (fetch(archive).status_code, fetch(archive).json()["next"]) == (
        410,
        f"{archive.url}/hdl/{new}",
    )
    assert (values(archive, old)["VERSION.next"], values(archive, new)["VERSION.previous"]) == (
        new,
        old,
    )
    assert values(archive, old)["CHECKSUM"] == f"sha256:{hashlib.sha256(BYTES).hexdigest()}"

    (tmp_path / "kept.wav").write_bytes(BYTES[::-1])
    assert "wrong checksum" in archive.damlr("move", old, tmp_path / "kept.wav", status=2).stderr
    (tmp_path / "kept.wav").write_bytes(BYTES)
    reuse = ["resource", "add", "/other.wav", tmp_path / "kept.wav", "--handle", old]
    assert "earlier version" in archive.damlr(*reuse, status=1).stderr
    archive.damlr("move", old, tmp_path / "kept.wav")
    assert fetch(archive).content == BYTES
    archive.damlr("level", "/corpus", "restricted")
    assert fetch(archive).json()["reason"] == "sign-in"
    archive.damlr("node", "set", "/corpus", "--hidden")
    assert fetch(archive).status_code == 404


def test_a_second_location_keeps_the_old_version_and_never_serves_as_the_new(archive, tmp_path):
    (tmp_path / "spare.wav").write_bytes(b"other")
    refusal = archive.damlr("resource", "add", LULLABY, tmp_path / "spare.wav", status=1)
    assert "wrong checksum" in refusal.stderr
    shutil.copy(archive.file, tmp_path / "spare.wav")
    archive.damlr("resource", "add", LULLABY, tmp_path / "spare.wav")
    archive.file.write_bytes(b"second take")
    assert fetch(archive).content == BYTES
    reimport(archive, "--new-versions")
    archive.file.unlink()
    assert fetch(archive).content == BYTES
    assert fetch(archive, handle_of(archive, LULLABY)).status_code == 503


@pytest.mark.parametrize("by_path", [False, True])
def test_a_move_keeps_handles_and_is_all_or_nothing(archive, tmp_path, by_path):
    before, disk = archive.json("ls", "/", "-r"), tmp_path / "disk 2"
    old = "/corpus" if by_path else archive.storage
    shutil.move(archive.storage, disk)
    (disk / "words.lift").write_bytes(b"<tfil/>")
    (disk / "songs/lullaby.eaf").rename(tmp_path / "astray")
    refusal = archive.damlr("move", old, disk, status=2).stderr
    assert "words.lift has the wrong checksum" in refusal
    assert "lullaby.eaf is not a file" in refusal
    (disk / "words.lift").write_bytes(SAMPLE["words.lift"])
    (tmp_path / "astray").rename(disk / "songs/lullaby.eaf")
    archive.damlr("move", old, disk, "--dry-run")
    assert archive.json("ls", "/", "-r") == before
    assert archive.json("move", old, disk) == {"moved": 5, "compared": 5}
    assert [each["handle"] for each in archive.json("ls", "/", "-r")] == [
        e["handle"] for e in before
    ]
    assert fetch(archive).content == BYTES


def test_a_move_takes_no_file_that_is_not_free(archive):
    twin = archive.deposit({"twin.wav": BYTES}, "/closed") / "twin.wav"
    assert "belongs to /closed" in archive.damlr("move", LULLABY, twin, status=1).stderr
    secret = archive.archive.keys / "secret"
    assert "own files" in archive.damlr("move", LULLABY, secret, "--quick", status=2).stderr
    assert (
        "should have"
        in archive.damlr("move", "/corpus/words.lift", twin, "--quick", status=2).stderr
    )
    assert "no location" in archive.damlr("move", f"{archive.storage}/song", twin, status=2).stderr


def test_an_upstream_is_checked_when_moved_to_and_when_verified(archive):
    with handle_server() as upstream:
        upstream.script = lambda request: request.reply(200, BYTES)
        archive.damlr("move", archive.file, f"{upstream.url}/a.wav")
        assert fetch(archive).content == BYTES
        archive.damlr("verify")
        upstream.script = lambda request: request.reply(200, b"other")
        assert archive.json("verify", status=1)["faults"][0]["problem"] == "changed"
        assert fetch(archive).status_code == 410
        upstream.script = lambda request: request.reply(200, BYTES)
        archive.damlr("verify")
        assert fetch(archive).content == BYTES
        upstream.script = lambda request: request.reply(404, b"")
        assert "unreachable" in archive.damlr("verify", "--quick", status=1).stdout


def test_verify_finds_rot_that_size_and_time_do_not_show(archive):
    status = archive.file.stat()
    archive.file.write_bytes(BYTES[::-1])
    os.utime(archive.file, ns=(status.st_atime_ns, status.st_mtime_ns))
    archive.damlr("verify", "--quick")
    (fault,) = archive.json("verify", "/corpus/songs", status=1)["faults"]
    assert (fault["path"], fault["problem"]) == (LULLABY, "changed")
    assert fetch(archive).status_code == 410
    archive.file.write_bytes(BYTES)
    archive.damlr("verify")
    assert fetch(archive).content == BYTES


def test_a_first_checksum_is_never_taken_from_a_file_that_has_changed(site):
    storage = site.deposit()
    (storage / "words.lift").write_bytes(b"<lift>edited</lift>")
    report = site.json("verify", status=1)
    assert (report["new_checksums"], report["failed"]) == (4, 1)
    site.run_jobs()
    assert "CHECKSUM" not in values(site, handle_of(site, "/corpus/words.lift"))


def test_an_operator_can_vouch_for_a_touched_file_that_has_no_checksum_yet(site):
    file, handle = site.deposit() / "songs/lullaby.wav", handle_of(site, LULLABY)
    site.damlr("level", "/corpus", "open")
    os.utime(file, (1, 1))
    assert fetch(site, handle).status_code == 410
    site.damlr("move", file, file)
    assert fetch(site, handle).content == BYTES
