"""An SQLite that cannot run our queries is refused before anything is done, with the remedy."""

import sqlite3

import pytest
from click.testing import CliRunner

from gateway.cli import main
from tests.databases import shared_postgresql

REMEDY = "Upgrade the system's SQLite library"
TOO_OLD = f"needs SQLite 3.35 or later, but this Python uses SQLite 3.34.1. {REMEDY}"


def pretend_version(monkeypatch, *version):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", version)
    monkeypatch.setattr(sqlite3, "sqlite_version", ".".join(map(str, version)))


def test_an_archive_opens_from_3_35_on(make_site, monkeypatch):
    site = make_site(database="sqlite")
    pretend_version(monkeypatch, 3, 34, 1)
    assert TOO_OLD in site.damlr("ls", status=1).stderr
    pretend_version(monkeypatch, 3, 35, 0)
    site.damlr("ls")


def test_no_archive_is_begun(tmp_path, monkeypatch):
    pretend_version(monkeypatch, 3, 34, 1)
    options = ["--id", "INL_LA", "--url", "http://127.0.0.1:8000"]
    result = CliRunner().invoke(main, ["--home", str(tmp_path / "home"), "init", *options])
    assert result.exit_code == 1
    assert TOO_OLD in result.stderr
    assert not (tmp_path / "home").exists()


def test_on_postgresql_only_imports_and_backups_are_refused(make_site, monkeypatch, tmp_path):
    site = make_site(database=shared_postgresql().new_database())
    (tmp_path / "work").mkdir()
    (deposit := tmp_path / "work/words.imdi").write_text("<METATRANSCRIPT/>")
    pretend_version(monkeypatch, 3, 34, 1)
    site.damlr("ls")
    assert TOO_OLD in site.damlr("import", deposit, "--at", "/words", status=1).stderr
    assert TOO_OLD in site.damlr("backup", tmp_path / "work/backup", status=1).stderr
    assert list((tmp_path / "work").iterdir()) == [deposit]


@pytest.mark.parametrize(("extension", "word"), [("FTS5", "fts5"), ("JSON", "json_extract")])
def test_a_missing_extension_is_named(make_site, monkeypatch, extension, word):
    site, connect = make_site(database="sqlite"), sqlite3.connect

    def connect_without_it(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_authorizer(
            lambda *asked: sqlite3.SQLITE_DENY if word in asked else sqlite3.SQLITE_OK
        )
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect_without_it)
    message = site.damlr("ls", status=1).stderr
    assert f"needs SQLite's {extension} extension" in message
    assert REMEDY in message
