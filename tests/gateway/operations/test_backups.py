import hashlib
import json
import os
import shutil
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from copy import copy

import pytest

from gateway.archive.actors import OPERATOR, record
from gateway.database import state
from gateway.operations import store as transfer
from tests.databases import contents, run_sql, shared_postgresql
from tests.partners import answering, befriend
from tests.site import Site

WORDS = "/r/corpus/words.lift"
# What a restore itself writes to.
TOUCHED = {"events", "state", "changes"}


@contextmanager
def elsewhere(site, home):
    """The same archive, as it will be in another folder."""
    site.close()
    with closing(copy(site)) as other:
        other.home = home
        yield other


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    with closing(Site(folder, database="sqlite")) as site:
        site.damlr("backup", folder / "backup")
        yield site, folder / "backup"


def test_an_archive_moves_to_postgresql_and_back_whole(make_site, tmp_path):
    site = make_site(database="sqlite", toml="# a note of the operator's")
    site.deposit()
    site.deposit({"é.txt": b"x"}, "/later")
    site.damlr("node", "move", "/corpus/stories", "/later/stories")
    site.person("ada", attributes={"first_name": ["\\N\t\n纳"]})
    site.damlr("grant", "/corpus", "U:ada", "R", "--until", "2090-01-01")
    site.damlr("grant", "/corpus", "U:gone", "R")
    [(gone,)] = run_sql(site, "SELECT max(id) FROM rules")
    site.damlr("revoke", "/corpus", "U:gone")
    cookies = site.session("ada")
    site.run_jobs()
    assert site.browser(cookies=cookies).get(WORDS).status_code == 200  # still in the journal
    site.damlr("backup", tmp_path / "first")
    before = contents(site.archive)
    assert before["decisions"]

    with elsewhere(site, tmp_path / "moved") as moved:
        url = shared_postgresql().new_database()
        moved.damlr("restore", tmp_path / "first", "--database", url)
        assert not list(moved.home.glob("data/*.sqlite*"))
        assert "a note of the operator's" in (moved.home / "damlr.toml").read_text()
        moved.damlr("backup", tmp_path / "second")
        check_restored(moved, before, cookies, gone)
    with elsewhere(site, tmp_path / "back") as back:
        assert "is not empty" in back.damlr("restore", tmp_path / "second", status=1).output
        trial = back.damlr("restore", tmp_path / "first", "--dry-run", "--database", url, status=1)
        assert "is not empty" in trial.output
        assert not back.home.exists()
        back.damlr("restore", tmp_path / "second", "--database", "sqlite")
        check_restored(back, before, cookies, gone)


def check_restored(site, before, cookies, last_rule):
    after = contents(site.archive)
    assert {name for name in before if before[name] != after[name]} <= TOUCHED | {"handle_journal"}
    assert set(before["events"]) < set(after["events"])
    assert site.json("audit", "verify")["intact"]
    assert site.browser(cookies=cookies).get(WORDS).content == b"<lift/>"
    assert site.script().get(WORDS).status_code == 401
    assert "lullaby" in site.browser().get("/search?q=lullaby").text.replace("q=lullaby", "")
    site.damlr("grant", "/corpus", "U:new", "R")
    assert run_sql(site, "SELECT max(id) FROM rules")[0][0] > last_rule


def test_a_backup_is_of_one_moment_while_changes_go_on(make_site, database, tmp_path):
    site, stop, begun = make_site(database=database), threading.Event(), threading.Event()

    def keep_changing():
        while not stop.wait(0.002):
            with site.archive.write() as tx:
                state.store(tx, "count", (state.get(tx, "count") or 0) + 1)
                record(tx, OPERATOR, "counted")
            begun.set()

    with ThreadPoolExecutor() as pool:
        changing = pool.submit(keep_changing)
        try:
            assert begun.wait(60)
            site.damlr("backup", tmp_path / "backup")
        finally:
            stop.set()
        changing.result()
    with elsewhere(site, tmp_path / "new") as new:
        new.damlr("restore", tmp_path / "backup", "--database", "sqlite")
        [(entries,)] = run_sql(new, "SELECT count(*) FROM events WHERE action = 'counted'")
        with new.archive.read() as tx:
            assert state.get(tx, "count") == entries > 0
        assert new.json("audit", "verify")["intact"]


def test_copies_keys_and_named_files_come_back_in_another_folder(make_site, tmp_path):
    toml = f'[mail]\nca_file = "ca/mail.pem"\nusername = "u"\npassword_file = "{tmp_path}/outside"'
    origin, site = make_site("MPI_LA"), make_site(prefix="10032", toml=toml)
    for name in ("ca/mail.pem", "derived/ab/layer.xml", "recording.wav"):
        (site.home / name).parent.mkdir(parents=True, exist_ok=True)
        (site.home / name).write_text(name)
    origin.deposit()
    origin.damlr("level", "/corpus", "open")
    with answering(origin), answering(site):
        befriend(origin, site)
        origin.damlr("partner", "offer", "INL_LA", "/corpus")
        site.damlr("replicate", "MPI_LA", "/corpus")
    [words] = [n for n in site.json("ls", "/", "--recursive") if n["path"].endswith(".lift")]
    [warning] = site.json("backup", tmp_path / "backup")["warnings"]
    assert "/outside is outside" in warning
    site.damlr("backup", tmp_path / "light", "--no-copies")
    assert not (tmp_path / "light/archive/data/copies").exists()
    assert stat.S_IMODE((tmp_path / "backup").stat().st_mode) == 0o700
    keys = {file.name: file.read_bytes() for file in site.home.glob("keys/*")}
    for file in (tmp_path / "backup").rglob("*"):  # as a careless copy would leave it
        os.utime(file, (0, 0))
    with elsewhere(site, tmp_path / "new") as new:
        shutil.rmtree(site.home)
        new.damlr("restore", tmp_path / "backup", "--database", "sqlite")
        assert new.script().get(f"/hdl/{words['handle']}").content == b"<lift/>"
    assert {file.name: file.read_bytes() for file in new.home.glob("keys/*")} == keys
    assert {stat.S_IMODE(file.stat().st_mode) for file in new.home.glob("keys/*")} == {0o600}
    assert (new.home / "ca/mail.pem").exists()
    assert (new.home / "derived/ab/layer.xml").exists()
    assert not (new.home / "recording.wav").exists()


def test_a_restored_origin_announces_its_handles_again(make_site, tmp_path):
    site = make_site(database="sqlite")
    site.deposit()
    site.run_jobs()
    site.damlr("backup", tmp_path / "backup")
    [(newest,)] = run_sql(site, "SELECT max(sequence) FROM handle_journal")
    with elsewhere(site, tmp_path / "new") as new:
        new.damlr("restore", tmp_path / "backup")
        assert run_sql(new, "SELECT min(sequence) FROM handle_journal")[0][0] > newest


def _list_also(folder, name):
    with (folder / "files.jsonl").open("a") as file:
        file.write(json.dumps({"name": name, "sha256": "", "modified_ns": 0}) + "\n")
    digest = hashlib.sha256((folder / "files.jsonl").read_bytes()).hexdigest()
    head = json.loads((folder / "backup.json").read_text()) | {"list_sha256": digest}
    (folder / "backup.json").write_text(json.dumps(head))


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda at: os.truncate(at / "archive/data/damlr.sqlite", 8192), "sqlite has been altered"),
        (lambda at: (at / "archive/damlr.toml").write_text("["), "toml has been altered"),
        (lambda at: (at / "archive/keys/secret").unlink(), "keys/secret is missing"),
        (lambda at: os.truncate(at / "files.jsonl", 0), "files.jsonl is missing or altered"),
        (lambda at: (at / "backup.json").write_text('{"format": 2}'), "from a newer damlr"),
        (lambda at: (at / "backup.json").unlink(), "is not a backup"),
        (lambda at: _list_also(at, "../backup.json"), "leads out of"),
    ],
)
def test_a_damaged_backup_is_refused_and_leaves_nothing(backup, tmp_path, damage, complaint):
    site, intact = backup
    folder = shutil.copytree(intact, tmp_path / "backup")
    with elsewhere(site, tmp_path / "new") as new:
        assert "is intact" in new.damlr("restore", folder, "--dry-run").output
        damage(folder)
        assert complaint in new.damlr("restore", folder, "--dry-run", status=2).output
        assert complaint in new.damlr("restore", folder, status=2).output
    assert not new.home.exists()


def test_a_part_of_a_backup_leads_to_the_whole(backup):
    site, folder = backup
    assert f"name {folder}\n" in site.damlr("restore", folder / "archive", status=2).output


def test_what_a_killed_restore_leaves_does_not_pass_for_an_archive(backup, tmp_path, monkeypatch):
    def die(*_):
        shutil.copytree(tmp_path / "new", tmp_path / "killed")
        raise OSError

    (site, folder), url = backup, shared_postgresql().new_database()
    monkeypatch.setattr(transfer, "copy", die)
    with elsewhere(site, tmp_path / "new") as new:
        new.damlr("restore", folder, "--database", url, status=1)
    with elsewhere(site, tmp_path / "killed") as killed:
        for command in (["serve", "--check"], ["restore", folder]):
            assert "an unfinished `damlr restore`" in killed.damlr(*command, status=2).output


def test_nothing_is_overwritten(backup):
    site, folder = backup
    assert "exists already" in site.damlr("backup", folder, status=2).output
    assert "exists already" in site.damlr("restore", folder, status=2).output
    assert "own files" in site.damlr("backup", site.home / "keys/backup", status=2).output
    assert site.json("audit", "verify")["intact"]


def test_a_backup_that_fails_leaves_nothing(backup, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in backup[0].damlr("backup", tmp_path / "backup", status=1).output
    assert not list(tmp_path.iterdir())


def test_a_move_that_fails_leaves_the_database_empty(make_site, tmp_path):
    site, url = make_site(database="sqlite"), shared_postgresql().new_database()
    run_sql(site, "INSERT INTO state VALUES (:key, '1')", key="a\0")
    site.damlr("backup", tmp_path / "backup")
    with elsewhere(site, tmp_path / "new") as new:
        output = new.damlr("restore", tmp_path / "backup", "--database", url, status=2).output
    assert "the table state" in output
    assert not list(new.home.glob("*"))
    assert make_site(database=url).json("audit", "verify")["intact"]
