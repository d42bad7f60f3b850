"""What the rest relies on, from each database and from Redis."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import text
from sqlalchemy.dialects import sqlite

from gateway.app import scheduler
from gateway.archive import Archive
from gateway.archive.actors import OPERATOR, record
from gateway.base.errors import InputError, UnavailableError
from gateway.database import state
from gateway.database.sql import Instant
from gateway.database.transaction import Changed
from gateway.doors.timed_work import Job
from tests.databases import run_sql, shared_postgresql
from tests.peers import free_port, stores
from tests.site import Site

MINUTE = timedelta(minutes=1)


@pytest.fixture(scope="module")
def redis():
    with stores.redis_server() as server:
        yield server


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    with (
        closing(Site(tmp_path_factory.mktemp("s"), database="sqlite")) as one,
        closing(Site(tmp_path_factory.mktemp("p"), database=new_postgresql())) as other,
    ):
        yield {"sqlite": one, "postgresql": other}


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request, sites):
    return sites[request.param]


@pytest.fixture(scope="module")
def with_redis(tmp_path_factory, redis):
    toml = f'[store]\nredis = "{redis.url}"'
    with closing(Site(tmp_path_factory.mktemp("r"), database="sqlite")) as site:
        file = site.home / "damlr.toml"
        file.write_text(file.read_text().replace("[store]", toml))
        yield site


@pytest.fixture(params=["sqlite", "postgresql", "redis"])
def short_lived(request, sites, with_redis):
    return sites.get(request.param, with_redis).archive.short_lived


def new_postgresql(options=""):
    return shared_postgresql().new_database(options)


def at_once(function, times=8):
    barrier = threading.Barrier(times)

    def call(_):
        barrier.wait()
        return function()

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(call, range(times)))


def test_writers_take_turns(site):
    def add_one():
        for _ in range(3):
            with site.archive.write() as tx:
                state.store(tx, "sum", (state.get(tx, "sum") or 0) + 1)
                record(tx, OPERATOR, "counted")
                tx.changed(Changed.PEOPLE)

    with site.archive.read() as tx:
        before = tx.revision()
    at_once(add_one)
    with site.archive.read() as tx:
        assert state.get(tx, "sum") == 24
        assert tx.changes_since(before) == (before + 24, [(Changed.PEOPLE, "")] * 24)
    assert site.json("audit", "verify")["intact"]


def test_a_reader_sees_one_moment_and_an_impatient_writer_gives_up(site):
    with site.archive.read() as earlier:
        assert state.get(earlier, "moment") is None
        with site.archive.write() as tx:
            state.store(tx, "moment", 1)
            with pytest.raises(UnavailableError, match="busy"), site.archive.write(wait=False):
                pass
        assert state.get(earlier, "moment") is None
    with site.archive.write(dry_run=True) as tx:
        state.store(tx, "moment", 2)
    with site.archive.read() as tx:
        assert state.get(tx, "moment") == 1


def test_a_job_runs_once_in_its_period_and_never_beside_itself(site, monkeypatch):
    runs = []

    def runner(ahead):
        """Another host, some time later."""
        stop = threading.Event()
        monkeypatch.setattr(stop, "wait", lambda seconds=None: stop.set())
        with Archive(site.home, lambda: site.archive.clock() + ahead) as archive:
            scheduler._repeat(archive, job, stop)

    def run(_archive):
        runs.append("began")
        if len(runs) == 1:
            runner(2 * MINUTE)
        runs.append("ended")

    job = Job("slow", MINUTE, run)
    runner(0 * MINUTE)
    runner(2 * MINUTE)
    assert runs == ["began", "ended"]
    runner(4 * MINUTE)
    assert runs == ["began", "ended"] * 2


def test_of_many_callers_one_takes_and_one_claims_and_all_are_counted(short_lived):
    short_lived.put("kind", "key", {"a": ["é\0"]}, MINUTE)
    assert short_lived.get("kind", "key") == {"a": ["é\0"]}
    assert short_lived.get("other", "key") is None
    assert sum(map(bool, at_once(lambda: short_lived.take("kind", "key")))) == 1
    assert not short_lived.is_claimed("mark", "key")
    assert sum(at_once(lambda: short_lived.claim("mark", "key", MINUTE))) == 1
    assert short_lived.is_claimed("mark", "key")
    assert sorted(at_once(lambda: short_lived.count("n", "key", MINUTE))) == list(range(1, 9))
    assert (short_lived.get("n", "key"), short_lived.take("n", "key")) == (8, 8)
    assert short_lived.count("n", "key", MINUTE) == 1


def test_short_lived_state_lapses(short_lived):
    brief = timedelta(milliseconds=20)
    short_lived.put("brief", "value", 1, brief)
    short_lived.count("brief", "counter", brief)
    short_lived.claim("brief", "mark", brief)
    time.sleep(0.05)
    assert short_lived.take("brief", "value") is None
    assert short_lived.count("brief", "counter", MINUTE) == 1
    assert short_lived.claim("brief", "mark", MINUTE)


def test_nothing_is_used_twice_whatever_redis_remembers(with_redis, redis):
    short_lived = with_redis.archive.short_lived
    short_lived.put("code", "a secret", "value", MINUTE)
    assert b"secret" not in b" ".join(redis.call("KEYS", "*"))
    redis.call("SAVE")
    assert short_lived.take("code", "a secret") == "value"
    assert short_lived.claim("assertion", "id", MINUTE)
    with redis.stopped():
        assert "Redis is out of reach" in with_redis.damlr("doctor", status=1).output
    assert short_lived.get("code", "a secret") == "value"
    assert short_lived.take("code", "a secret") is None
    assert not short_lived.claim("assertion", "id", MINUTE)


def test_settings_with_a_password_must_be_private(with_redis):
    file = with_redis.home / "damlr.toml"
    assert "chmod" not in with_redis.damlr("doctor", status=None).output
    file.chmod(0o644)
    assert f"chmod 600 {file}" in with_redis.damlr("doctor", status=1).output


def test_a_refusal_is_never_from_memory_that_another_host_has_outdated(sites, monkeypatch):
    site = sites["postgresql"]
    site.deposit()
    site.person("ada")
    monkeypatch.setattr("gateway.access.cache.TRUSTED_SECONDS", 3600)
    monkeypatch.setattr("gateway.database.change_signal.ChangeSignal.notify", lambda _: None)
    ada = site.script("ada")
    assert ada.get("/r/corpus/words.lift").status_code == 403
    site.damlr("grant", "/corpus", "U:ada", "R")
    assert ada.get("/r/corpus/words.lift").status_code == 200


def test_through_pgbouncer_a_commit_waits_for_the_disk_and_rights_hold(make_site):
    with stores.pgbouncer(new_postgresql()) as url, closing(make_site(database=url)) as site:
        with site.archive.read() as tx:
            assert tx.execute(text("SHOW synchronous_commit")).scalar() == "off"
        assert run_sql(site, "SHOW synchronous_commit") == [("on",)]
        site.deposit({"a.wav": b"a", "b.wav": b"b"})
        site.person("ada")
        site.damlr("grant", "/corpus/a.wav", "U:ada", "R")
        ada = site.script("ada")
        assert [ada.get(f"/r/corpus/{name}.wav").status_code for name in "ab"] == [200, 403]


def test_a_slow_statement_is_not_taken_for_a_hung_server(sites):
    site = sites["postgresql"]
    site.configure("timeout_seconds = 2")
    with site.archive.read() as tx:
        assert tx.execute(text("SELECT 1 FROM pg_sleep(2.3)")).scalar() == 1


@pytest.mark.parametrize(
    "key", ["a\0", random.Random(1).randbytes(4000).hex()], ids=["NUL", "long"]
)
def test_what_postgresql_cannot_hold_is_bad_input(sites, key):
    with pytest.raises(InputError, match="cannot hold"), sites["postgresql"].archive.write() as tx:
        state.store(tx, key, 1)


def test_a_database_that_sorts_otherwise_is_refused(make_site, tmp_path):
    url = new_postgresql("TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'")
    with pytest.raises(InputError, match=r"--locale C --owner \w+ \w+$"):
        make_site(database=url)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("setting", "status", "complaint"),
    [
        ('database = "{empty}"', 1, "holds no archive"),
        ('database = "postgresql://u:{secret}@127.0.0.1:{closed}/d"', 1, "out of reach"),
        ('database = "postgresql://u:{secret}@127.0.0.1:{open}/d"', 1, "refuses this user"),
        ('database = "postgresql://u:{secret}%zz@127.0.0.1:{closed}/d"', 2, "store.database"),
        ('database = "postgresql://u:x@{secret}@127.0.0.1:{closed}/d"', 2, "%40"),
        ('database = "postgresql://127.0.0.1:{secret}/x@127.0.0.1/d"', 2, "%2F"),
        ('database = "mysql://u:{secret}@127.0.0.1:{closed}/d"', 2, "postgresql://"),
        ('redis = "redis://:{secret}@127.0.0.1:{closed}/0?no=such"', 2, "store.redis"),
        ('redis = "redis://127.0.0.1:{secret}"', 2, "store.redis"),
        ('redis = "http://:{secret}@127.0.0.1:{closed}"', 2, "redis://"),
    ],
)
def test_a_bad_url_is_named_without_its_password(sites, caplog, setting, status, complaint):
    site, secret = sites["sqlite"], stores.PASSWORD
    file, ports = (
        site.home / "damlr.toml",
        {"closed": free_port(), "open": shared_postgresql().port},
    )
    empty = new_postgresql() if "{empty}" in setting else None
    good = file.read_text()
    file.write_text(
        good.replace('database = "sqlite"', setting.format(secret=secret, empty=empty, **ports))
    )
    try:
        output = site.damlr("ls", status=status).output
    finally:
        file.write_text(good)
    assert complaint in output
    assert secret not in output + caplog.text


@pytest.mark.parametrize("when", ["2026-01-02T03:04:05+00:00", "0999-12-31T23:59:59.000001-05:30"])
def test_an_instant_is_stored_as_sqlalchemy_would_write_it(when):
    dialect, moment = sqlite.dialect(), datetime.fromisoformat(when)
    usual = sqlite.DATETIME().bind_processor(dialect)(moment.astimezone(UTC))
    assert Instant().dialect_impl(dialect).bind_processor(dialect)(moment) == usual
