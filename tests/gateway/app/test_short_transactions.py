"""Jobs work in short transactions, and lose nothing between them."""

from contextlib import contextmanager
from datetime import timedelta

import pytest

from gateway.app import scheduler
from gateway.archive import short_transactions, trusted_time
from gateway.archive.actors import OPERATOR
from gateway.audit import ingesting
from gateway.catalogue import index
from gateway.catalogue.store import partner_trees
from gateway.database import Database, sql
from gateway.importing import harvesting
from gateway.requests import reminders
from gateway.signin import metadata_feeds
from gateway.signin.store import idps
from tests.catalogue.samples import corpus as imdi_corpus
from tests.catalogue.samples import resource, session
from tests.databases import run_sql
from tests.gateway.signin.federation import institution, publishing
from tests.idp_bridge.scripted import web_server


@pytest.fixture
def growth(monkeypatch):
    """Each turn takes one step. Gives by how much each transaction changes a count."""
    monkeypatch.setattr(short_transactions, "TURN_SECONDS", 0)
    write = Database.write

    @contextmanager
    def watching(rows):
        changes, query = [], f"SELECT count(*) FROM {rows}"

        @contextmanager
        def counting(database, **options):
            with write(database, **options) as connection:
                before = connection.exec_driver_sql(query).scalar()
                yield connection
                if change := connection.exec_driver_sql(query).scalar() - before:
                    changes.append(change)

        with monkeypatch.context() as patch:
            patch.setattr(Database, "write", counting)
            yield changes

    return watching


def test_work_that_is_no_longer_wanted_stops_at_the_next_turn(site, monkeypatch):
    monkeypatch.setattr(short_transactions, "TURN_SECONDS", 0)
    taken = []
    assert not short_transactions.in_short_transactions(
        site.archive, [taken.append] * 5, lambda _tx: len(taken) < 2
    )
    assert len(set(taken)) == len(taken) == 2


def test_the_journal_is_stored_a_few_rows_at_a_time(corpus, growth, monkeypatch):
    monkeypatch.setattr(ingesting, "BATCH_ROWS", 2)
    for each in corpus.json("ls", "/corpus", "--recursive"):
        if each["kind"] == "resource":
            corpus.script().get(f"/r{each['path']}")
    with growth("decisions") as changes:
        ingesting.ingest(corpus.archive)
    assert changes == [2, 2, 1]


def test_journal_lines_that_another_process_stores_first_are_not_stored_twice(corpus, monkeypatch):
    corpus.script().get("/r/corpus/words.lift")
    merged = ingesting._merged

    def overtaken(stream):
        monkeypatch.undo()
        ingesting.ingest(corpus.archive)
        return merged(stream)

    monkeypatch.setattr(ingesting, "_merged", overtaken)
    ingesting.ingest(corpus.archive)
    assert run_sql(corpus, "SELECT times FROM decisions") == [(1,)]


def test_the_index_follows_many_changes_a_few_at_a_time(corpus, growth, monkeypatch):
    index.catch_up(corpus.archive)
    monkeypatch.setattr(index, "STEP", 2)
    for each in corpus.json("ls", "/corpus", "--recursive"):
        if each["kind"] == "resource":
            corpus.damlr("withdraw", each["path"])
    with growth("listings WHERE state = 'deleted'") as changes:
        index.catch_up(corpus.archive)
    assert changes == [2, 2, 1]


def test_many_embargoes_that_end_on_one_day_are_indexed_in_several_turns(site, monkeypatch):
    site.deposit({f"{number}/a.wav": b"" for number in range(3)})
    ending = ["closed", "--until", site.archive.clock().date(), "--then", "open"]
    for number in range(3):
        site.damlr("level", f"/corpus/{number}/a.wav", *ending)
    index.catch_up(site.archive)
    monkeypatch.setattr(index, "STEP", 2)
    site.ahead = timedelta(days=1)
    with site.archive.write() as tx:
        assert index._follow_changes(tx, index._load(tx)) == 0
    index.catch_up(site.archive)
    hits = site.script().get("/api/v1/search", params={"type": "audio", "openable": True}).json()
    assert len(hits["items"]) == 3


@pytest.mark.parametrize("rows", ["credentials", "short_lived"])
def test_what_has_lapsed_is_swept_a_little_at_a_time(site, growth, monkeypatch, rows):
    monkeypatch.setattr(sql, "DELETED_AT_ONCE", 2)
    site.person("anna")
    for number in range(5):
        site.session("anna")
        site.archive.short_lived.put("test", str(number), 1, timedelta(minutes=1))
    site.ahead = timedelta(days=400)
    site.session("anna")
    with site.archive.write() as tx:
        trusted_time.confirm(tx, OPERATOR)
    with growth(rows) as changes:
        scheduler._sweep(site.archive)
    assert changes == [-2, -2, -1]


def test_each_reminder_has_its_own_turn_and_is_sent_once(corpus, growth):
    users = ["anna", "ben", "cleo"]
    for user in users:
        corpus.person(user, email=f"{user}@example.org")
        corpus.damlr("grant", "/corpus", f"U:{user}", "R", "--until", corpus.archive.clock().date())
    with growth("outbox") as changes:
        reminders.send_reminders(corpus.archive)
        reminders.send_reminders(corpus.archive)
    assert changes == [1, 1, 1]


def cut_short(monkeypatch, module, name):
    """At its second call."""
    real, calls = getattr(module, name), []

    def failing(*arguments, **options):
        calls.append(name)
        if len(calls) == 2:
            raise RuntimeError("cut short")
        return real(*arguments, **options)

    monkeypatch.setattr(module, name, failing)
    return pytest.raises(RuntimeError, match="cut short")


def test_a_feed_drops_idps_first_and_is_fetched_again_if_cut_short(
    site, growth, monkeypatch, tmp_path
):
    def names():
        return [each["name"][-1] for each in site.json("idp", "list", "EDU_GN")]

    def refresh():
        with site.archive.read() as tx:
            [source] = idps.sources(tx)
        assert metadata_feeds.refresh(site.archive, source) is None

    monkeypatch.setattr(metadata_feeds, "ENTRIES_AT_ONCE", 2)
    with publishing(tmp_path) as publisher:
        publisher.publish(*map(institution, (1, 2)))
        publisher.add_to(site)
        publisher.publish(*map(institution, range(3, 8)))
        with growth("idp_entities WHERE listed") as changes:
            with cut_short(monkeypatch, idps, "put_entries"):
                refresh()
            assert (changes, names()) == ([], ["3", "4"])
            refresh()
            refresh()
    assert changes == [2, 1]
    assert publisher.statuses == [200, 200, 200, 304]


def test_a_large_feed_is_added_in_turns_and_says_so_if_cut_short(
    site, growth, monkeypatch, tmp_path
):
    monkeypatch.setattr(metadata_feeds, "ENTRIES_AT_ONCE", 2)
    with publishing(tmp_path) as publisher, growth("idp_entities") as changes:
        publisher.publish(*map(institution, range(5)))
        with cut_short(monkeypatch, idps, "put_entries"):
            publisher.add_to(site)
        assert "has not finished" in site.json("idp", "list")[0]["problem"]
        publisher.add_to(site)
    assert site.json("idp", "list")[0]["problem"] is None
    assert changes == [2, 2, 1]


def test_a_partners_catalogue_is_stored_and_removed_in_turns(site, growth, monkeypatch):
    files = [resource(f"{number}.wav") for number in range(510)]
    pages = {"/c.imdi": imdi_corpus("c", "s.imdi"), "/s.imdi": session("s", *files)}
    with web_server(lambda request: (200, {}, pages[request.path].encode())) as url:
        with site.archive.write() as tx:
            partner_trees.save_tree(tx, partner_trees.Tree("SOAS_1", f"{url}/c.imdi", "SOAS"))
        with growth("partner_entries") as changes:
            with cut_short(monkeypatch, partner_trees, "save"):
                harvesting.harvest_due(site.archive)
            assert site.json("catalogue", "list")[0]["harvested_at"] is None
            site.damlr("catalogue", "harvest")
    assert (max(changes), sum(changes)) == (200, 512)
    with growth("partner_entries") as changes:
        site.damlr("catalogue", "remove", "SOAS_1")
    assert changes == [-500, -12]
