"""A full disk gets a message, and nothing is half done."""

import errno
import gc
import io
import os
import resource
import tempfile

import pytest
from sqlalchemy import event

from gateway.app import scheduler
from gateway.base import disk
from gateway.rights import rules
from tests.databases import ON_POSTGRESQL, contents
from tests.gateway.server.servers import family

RULES = "".join(f"/corpus: U:user{number} DENY\n" for number in range(3000))
LONG_FILE = RULES + "# padding\n" * 60_000


def fail(*_arguments, **_options):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_command_names_the_temporary_folder(corpus, monkeypatch):
    monkeypatch.setattr(rules, "dump", fail)
    assert "name another temporary folder" in corpus.damlr("rules", "dump", status=1).stderr


def test_a_temporary_folder_that_takes_no_byte_counts_as_full(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setattr(os, "write", fail)
    with pytest.raises(disk.NoRoomError), disk.explaining_full_disks():
        tempfile.gettempdir()


def test_other_failures_are_not_blamed_on_the_disk(tmp_path):
    with pytest.raises(FileNotFoundError), disk.explaining_full_disks():
        (tmp_path / "absent").read_text()


@pytest.mark.skipif(ON_POSTGRESQL, reason="these files are SQLite's")
@pytest.mark.parametrize(("files", "route"), [("main", "changes"), ("temp", "changes/preview")])
def test_sqlite_runs_out_of_room(corpus, caplog, files, route):
    corpus.person("admin")
    admin, before = corpus.script("admin"), contents(corpus.archive)["rules"]
    with corpus.archive.read() as tx:
        engine = tx.connection.engine
    event.listen(engine, "checkout", lambda db, *_: db.execute(f"PRAGMA {files}.max_page_count=9"))
    reply = admin.post(
        f"/api/v1/{route}", json={"changes": [{"change": "load-rules", "text": RULES}]}
    )
    assert reply.status_code == 503
    assert "run out of disk space" in reply.json()["detail"]
    assert "TMPDIR" in caplog.text
    assert contents(corpus.archive)["rules"] == before


@pytest.mark.filterwarnings("ignore:Unclosed file:ResourceWarning")  # Werkzeug's half-read upload
def test_an_uploaded_file_finds_no_room(corpus, monkeypatch, caplog):
    corpus.person("admin")
    browser = corpus.browser("admin")
    monkeypatch.setattr(tempfile, "TemporaryFile", fail)
    reply = browser.post("/manage/changes", files={"file": io.BytesIO(LONG_FILE.encode())})
    assert reply.status_code == 503
    assert "run out of disk space" in reply.text
    assert "Traceback" not in caplog.text
    caplog.clear()
    gc.collect()


def test_the_server_finds_no_room_for_a_body_and_goes_on(corpus):
    corpus.person("admin")
    body = {"changes": [{"change": "load-rules", "text": LONG_FILE}]}
    with corpus.serving() as server, corpus.script("admin", live=True) as admin:
        for process in family(server):
            process.rlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))
        reply = admin.post("/api/v1/changes/preview", json=body)
        assert reply.status_code == 503
        assert "run out of disk space" in reply.text
        assert admin.get("/healthz").status_code == 200
    assert "a request's body was not received" in server.log.read_text()


def test_a_job_says_so_and_is_tried_again(site, monkeypatch, caplog):
    monkeypatch.setattr(scheduler, "JOBS", [scheduler.JOBS[0]._replace(run=fail)])
    assert not scheduler.run_once(site.archive)
    assert "there is no room left" in caplog.text
    assert "Traceback" not in caplog.text


def test_a_file_that_cannot_be_written_leaves_no_draft(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        disk.write_private(tmp_path / "key", b"secret")
    assert list(tmp_path.iterdir()) == []
