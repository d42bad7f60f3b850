"""No way of adding a file takes in a backup, or any archive's folder."""

import shutil
from contextlib import closing

import pytest

from tests.site import Site

RECORD = """<METATRANSCRIPT xmlns="http://www.mpi.nl/IMDI/Schema/IMDI" Type="SESSION">
<Session><Name>s</Name><Resources>{}</Resources></Session></METATRANSCRIPT>"""
LINK = "<MediaFile><ResourceLink>{}</ResourceLink></MediaFile>"
PRIVATE = {
    "backup/files.jsonl": "is a damlr backup",
    "backup/archive/keys/secret": "is a damlr backup",
    "other/password": "is the folder of a damlr archive",
    "part/keys/secret": "is the folder of a damlr archive",
    "damlr.sqlite.bak": "settings or database",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("private"), database="sqlite")) as site:
        site.held = held = site.folder / "held"
        site.damlr("backup", held / "backup")
        shutil.copytree(held / "backup/archive", held / "other")
        shutil.copytree(site.home / "keys", held / "part/keys")
        for name in ("other/password", "damlr.sqlite.bak", "song.wav"):
            (held / name).write_text(name)
        yield site


def test_a_folder_is_imported_without_them_and_then_takes_no_backup(site):
    said = site.damlr("import", site.held, "--at", "/plain", "--format", "files").output
    assert [each["path"] for each in site.json("ls", "/plain")] == ["/plain/song.wav"]
    assert ("4 skipped" in said, "backup is a damlr backup" in said) == (True, True)
    assert "has been imported" in site.damlr("backup", site.held / "new/b", status=2).output


def test_no_part_of_them_is_taken_by_name(site):
    for name, cause in PRIVATE.items():
        assert cause in site.damlr("resource", "add", "/a", site.held / name, status=2).output
    for name in ("backup", "backup/archive/keys", "other/data"):
        for format_ in ([], ["--format", "metadata"]):
            said = site.damlr("import", site.held / name, "--at", "/a", *format_, status=2).output
            assert "holds private keys" in said


def test_metadata_cannot_link_to_them(site, tmp_path):
    folder = shutil.copytree(site.held, tmp_path / "held")
    (folder / "s.imdi").write_text(RECORD.format("".join(map(LINK.format, [*PRIVATE, "song.wav"]))))
    assert "skipped" in site.damlr("import", folder, "--at", "/described", status=None).output
    site.damlr("level", "/described", "open")
    found = [e["path"] for e in site.json("ls", "/described", "--recursive") if e["type"]]
    replies = [site.script().get(f"/r{path}") for path in found]
    assert [each.text for each in replies if each.is_success] == ["song.wav"]
    assert "has been imported" in site.damlr("backup", folder / "b", status=2).output


def test_our_own_folder_may_hold_recordings(site):
    for name in ("tapes/one.wav", "derived/layer.xml"):
        (site.home / name).parent.mkdir()
        (site.home / name).write_text(name)
    site.damlr("import", site.home, "--at", "/home")
    found = [each["path"] for each in site.json("ls", "/home", "--recursive")]
    assert found == ["/home/tapes", "/home/tapes/one.wav"]
