"""Files that are renamed, moved, copied, changed or lost between two imports."""

import os
import shutil

import pytest

from gateway.holds import moving
from tests.catalogue.samples import session
from tests.databases import contents, run_sql
from tests.gateway.holds.looking import OPEN, again, held, listed, put, readable


def handles(site):
    return {path: item["handle"] for path, item in listed(site).items()}


def test_renamed_files_and_folders_keep_node_handle_and_rights(either):
    before, disk = handles(either), either.storage
    (disk / "sacred").rename(disk / "secret")
    (disk / "songs/mistake.wav").rename(disk / "songs/oops.wav")
    put(disk / "secret/new.wav", b"new, and as secret as its folder")
    put(disk / "songs/plain.wav", b"plain")
    report = again(either)
    assert (report["moved"], report["held"], report["vanished"], report["resources"]) == (
        3,
        0,
        0,
        2,
    )
    assert readable(either) == OPEN | {b"plain"}
    after = handles(either)
    assert after["/corpus/secret"] == before["/corpus/sacred"]
    assert after["/corpus/secret/oath.wav"] == before["/corpus/sacred/oath.wav"]
    assert after["/corpus/songs/oops.wav"] == before["/corpus/songs/mistake.wav"]
    either.damlr("level", "/corpus/secret", "open")
    assert either.script().get(f"/hdl/{before['/corpus/sacred/oath.wav']}").content == b"the oath"
    assert (again(either)["unchanged"], handles(either)) == (6, after)


def test_an_archive_from_the_first_release_knows_its_folders_by_their_files(archive):
    run_sql(archive, "DELETE FROM imported_folders")
    (archive.storage / "sacred").rename(archive.storage / "secret")
    put(archive.storage / "secret/new.wav", b"new, and as secret as its folder")
    assert again(archive)["held"] == 0
    assert listed(archive)["/corpus/secret/new.wav"]["level"] == "closed"


def test_a_file_that_is_moved_to_an_open_folder_stays_where_its_rights_are(either):
    (either.storage / "sacred/oath.wav").rename(either.storage / "songs/oath.wav")
    put(either.storage / "songs/plain.wav", b"plain")
    assert "does not become /corpus/songs/oath.wav" in str(again(either)["notes"])
    assert readable(either) == OPEN | {b"plain"}
    assert listed(either)["/corpus/sacred/oath.wav"]["locations"] == [
        str(either.storage / "songs/oath.wav")
    ]
    put(either.storage / "sacred/oath.wav", b"another under the old name")
    assert again(either)["resources"] == 1
    assert readable(either) == OPEN | {b"plain"}


def test_a_file_that_is_moved_to_a_closed_folder_follows(either):
    (either.storage / "songs/lullaby.wav").rename(either.storage / "sacred/lullaby.wav")
    again(either)
    assert "/corpus/sacred/lullaby.wav" in listed(either)
    assert readable(either) == set()


def test_a_folder_too_large_to_rename_at_once_keeps_its_path(archive, monkeypatch):
    monkeypatch.setattr(moving, "MAX_FOLLOWING", 2)
    (archive.storage / "sacred").rename(archive.storage / "secret")
    assert "it holds more than 2" in str(again(archive)["notes"])
    put(archive.storage / "secret/new.wav", b"later, and as secret as its folder")
    again(archive)
    assert listed(archive)["/corpus/sacred/new.wav"]["level"] == "closed"


def test_the_whole_folder_may_move_to_another_disk(either):
    before, disk = handles(either), either.folder / "new disk"
    shutil.copytree(either.storage, disk, copy_function=shutil.copyfile)
    shutil.rmtree(either.storage)
    report = again(either, folder=disk)
    assert (report["moved"], report["resources"], handles(either)) == (4, 0, before)
    assert readable(either) == OPEN


@pytest.mark.parametrize("name", ["sacred/oath.wav", "songs/mistake.wav"])
@pytest.mark.parametrize("keeps_original", [True, False])
def test_a_copy_of_a_shut_file_does_not_open(either, name, keeps_original):
    shutil.copyfile(either.storage / name, either.storage / "copy.bin")
    if not keeps_original:
        (either.storage / name).unlink()
    report = again(either)
    assert readable(either) == OPEN
    assert report["held"] + report["moved"] == 1


def test_a_copy_of_an_open_file_and_other_bytes_of_the_same_size_are_plain(either):
    shutil.copyfile(either.storage / "songs/lullaby.wav", either.storage / "copy.wav")
    put(either.storage / "same size.wav", b"8 bytes!")
    assert again(either)["held"] == 0
    assert readable(either) == OPEN | {b"8 bytes!"}


def test_bytes_that_everybody_may_read_elsewhere_are_not_held(archive):
    shutil.copyfile(archive.storage / "songs/lullaby.wav", archive.storage / "sacred/copy.wav")
    again(archive)
    shutil.copyfile(archive.storage / "songs/lullaby.wav", archive.storage / "third.wav")
    assert again(archive)["held"] == 0


@pytest.mark.parametrize("new_name", ["songs/edited.wav", "songs/oath.mp4"])
def test_a_file_that_is_both_renamed_and_changed_is_held(either, new_name):
    (either.storage / "sacred/oath.wav").unlink()
    put(either.storage / new_name, b"the oath, with a new tag")
    put(either.storage / "notes.txt", b"unrelated")
    report = again(either)
    assert (report["vanished"], list(held(either))) == (1, [f"/corpus/{new_name}"])
    assert "/corpus/sacred/oath.wav has vanished" in str(report["notes"])
    put(either.storage / "songs/later.wav", b"later")
    assert (again(either)["vanished"], len(held(either))) == (1, 1)
    assert readable(either) == OPEN | {b"unrelated", b"later"}


def test_an_edited_file_is_held_when_only_its_new_folder_is_imported(archive):
    (archive.storage / "sacred/oath.wav").unlink()
    put(archive.storage / "songs/edited.wav", b"the oath, with a new tag")
    assert again(archive, folder=archive.storage / "songs", at="/corpus/songs")["held"] == 1
    assert readable(archive) == OPEN


def test_a_file_that_was_away_and_comes_back_edited_is_known_by_its_name(archive):
    shutil.rmtree(archive.storage / "sacred")
    again(archive)
    put(archive.storage / "tagged/oath.wav", b"the oath, with a new tag")
    assert (again(archive)["held"], readable(archive)) == (1, OPEN)


def test_a_copy_of_a_closed_folder_is_held_whole(archive):
    shutil.copytree(archive.storage / "sacred", archive.storage / "spare")
    put(archive.storage / "spare/oath.wav", b"the oath, with a new tag")
    again(archive)
    assert readable(archive) == OPEN


def test_a_changed_file_is_checked_even_if_the_import_does_not_name_it(archive):
    put(archive.storage / "more/s.imdi", session("s").encode())
    shutil.copyfile(archive.storage / "sacred/oath.wav", archive.storage / "songs/lullaby.wav")
    assert (again(archive)["held"], readable(archive)) == (1, set())


def test_a_changed_file_in_a_renamed_folder_keeps_its_node(either):
    (either.storage / "songs").rename(either.storage / "lieder")
    put(either.storage / "lieder/mistake.wav", b"still not meant to be here")
    assert (again(either)["resources"], readable(either)) == (0, OPEN)


def test_files_that_cannot_be_told_apart_are_held(site):
    disk = site.folder / "disk"
    for name in ("open", "shut"):
        put(disk / f"{name}.wav", name.encode(), 10**18)
    site.storage = disk
    again(site)
    site.damlr("level", "/corpus", "open")
    site.damlr("level", "/corpus/shut.wav", "closed")
    (disk / "open.wav").unlink()
    again(site)
    (disk / "shut.wav").rename(disk / "which.txt")
    assert (again(site)["held"], readable(site)) == (1, set())


def test_size_and_time_alone_do_not_give_a_checksummed_node_other_bytes(archive):
    archive.damlr("verify", "/corpus")
    old = archive.storage / "songs/lullaby.wav"
    put(archive.storage / "other.wav", b"other, 15 bytes", old.stat().st_mtime_ns)
    old.unlink()
    assert (again(archive)["moved"], held(archive)) == (0, {})


def test_a_shut_file_that_is_put_over_an_open_one_is_held_once(either):
    os.replace(either.storage / "sacred/oath.wav", either.storage / "songs/lullaby.wav")
    assert (again(either)["held"], readable(either)) == (1, set())
    either.damlr("held", "release", "/corpus/songs/lullaby.wav")
    assert (again(either)["held"], readable(either)) == (0, {b"the oath"})


@pytest.mark.parametrize("options", [[], ["--new-versions"]])
def test_no_version_of_a_shut_file_opens(either, options):
    put(either.storage / "sacred/oath.wav", b"the oath, second take")
    put(either.storage / "second.txt", b"the oath, second take")
    again(either, *options)
    put(either.storage / "sacred/oath.wav", b"the oath, third and last take")
    again(either, *options)
    put(either.storage / "first.txt", b"the oath")
    put(either.storage / "second again.txt", b"the oath, second take")
    again(either)
    assert (len(held(either)), readable(either)) == (3, OPEN)


def test_a_folder_that_may_be_a_closed_one_is_held_with_all_that_comes_later(archive):
    shutil.rmtree(archive.storage / "sacred")
    put(archive.storage / "secret/notes.txt", b"what the oath means")
    again(archive)
    put(archive.storage / "secret/later.txt", b"and more of that")
    again(archive)
    assert (list(held(archive)), readable(archive)) == (
        ["/corpus/secret", "/corpus/secret/notes.txt"],
        OPEN,
    )


def test_a_closed_folder_that_is_split_keeps_its_new_files_shut(archive):
    for name in ("oath", "rite"):
        put(archive.storage / name / "notes.txt", f"about the {name}".encode())
        (archive.storage / f"sacred/{name}.wav").rename(archive.storage / name / f"{name}.wav")
    (archive.storage / "sacred").rmdir()
    again(archive)
    assert readable(archive) == OPEN


def test_other_ways_to_give_a_node_bytes_pass_the_guard(archive):
    copy = archive.folder / "copy.wav"
    put(copy, b"the oath")
    assert "is held" in archive.damlr("resource", "add", "/corpus/added.wav", copy).stderr
    put(archive.storage / "eight.wav", b"8 bytes!")
    again(archive)
    put(other := archive.folder / "other.wav", b"the oath")
    assert "is held" in archive.damlr("move", "/corpus/eight.wav", other, "--quick").stderr
    assert readable(archive) == OPEN


def test_a_dry_run_reports_all_and_leaves_nothing(archive):
    (archive.storage / "songs").rename(archive.storage / "lieder")
    shutil.copyfile(archive.storage / "sacred/oath.wav", archive.storage / "copy.wav")
    before = contents(archive.archive)
    said = archive.damlr("import", archive.storage, "--at", "/corpus", "--dry-run")
    assert "2 moved, 1 held" in said.stdout
    assert "/corpus/copy.wav is held, because it has the same bytes" in said.stderr
    assert contents(archive.archive) == before
