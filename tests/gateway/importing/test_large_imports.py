"""What makes a large import fast changes nothing in its result."""

from contextlib import closing

import pytest
from pyroaring import BitMap

from gateway.base import second_process
from gateway.base.second_process import SharedWork
from gateway.catalogue import bulk_index, index
from gateway.catalogue.store import postings
from gateway.database.sql import batches
from gateway.importing import parsing, plain_folders, reading_records
from tests.catalogue.samples import corpus, resource, session
from tests.databases import run_sql
from tests.gateway.importing.deposits import write
from tests.site import Site

NAMES = [f"s{n}" for n in range(8)]
FILES = {"root.imdi": corpus("root", *(f"{n}.imdi" for n in [*NAMES, "broken", "absent"]))}
FILES["broken.imdi"] = session("broken")[:-20]
for _name in NAMES:
    _parts = resource(f"{_name}.wav", "On request"), resource(f"{_name}.eaf"), resource("lost.wav")
    FILES[f"{_name}.imdi"] = session(
        _name, *_parts, title=f"Song {_name}", description="of the sea", language=("nld", "Dutch")
    )
    FILES |= {f"{_name}.wav": _name, f"{_name}.eaf": _name * 2}


@pytest.fixture
def root(site, monkeypatch):
    monkeypatch.setattr(postings, "BLOCK", 8)
    write(site, FILES, "source")
    return site.folder / "source/root.imdi"


def imported(site, root):
    """The report, the records and the search index."""
    report = site.json("import", root, "--at", "/c", status=1)
    queries = (
        "SELECT node_id, record FROM descriptions",
        "SELECT node_id, digest, targets FROM originals",
        "SELECT node_id, state, bequest, subcollection_of FROM listings",
        "SELECT * FROM search_entries",
        "SELECT * FROM search_bundles",
    )
    bitmaps = {
        (key, block): BitMap.deserialize(bytes(numbers))
        for table in ("search_postings", "search_facets")
        for key, block, numbers in run_sql(site, f"SELECT key, block, numbers FROM {table}")
    }
    return report, [sorted(run_sql(site, query)) for query in queries], bitmaps


def test_a_second_process_gives_what_one_gives_step_by_step(site, root, tmp_path, monkeypatch):
    (tmp_path / "other").mkdir()
    with monkeypatch.context() as patch, closing(Site(tmp_path / "other")) as other:
        patch.setattr(parsing, "MAX_BYTES_AHEAD", 0)
        expected = imported(other, root)
    start, collect, helped = SharedWork._start, SharedWork._collect, set()

    def start_and_wait(work):
        start(work)
        collect(work, wait=True)

    def note_answers(work, *, wait):
        asked = [*work._asked]
        collect(work, wait=wait)
        helped.update(type(work._function) for task in asked if task.result and task.result[0])

    monkeypatch.setattr(second_process, "_cores", lambda: 2)
    monkeypatch.setattr(SharedWork, "_start", start_and_wait)
    monkeypatch.setattr(SharedWork, "_collect", note_answers)
    monkeypatch.setattr(reading_records, "PARSED_TOGETHER", 2)
    monkeypatch.setattr(reading_records, "BATCHES_ALONE", 1)
    monkeypatch.setattr(bulk_index, "STEP", 5)
    assert imported(site, root) == expected
    assert len(helped) == 2


def test_entries_prepared_before_a_collection_was_hidden_are_not_used(site, root, monkeypatch):
    prepare = bulk_index._Preparer.__call__

    def then_hide(preparer, batch):
        prepared = prepare(preparer, batch)
        if batch.after < 20 <= batch.last:
            site.damlr("node", "set", "/c", "--hidden")
        return prepared

    def stop_there(archive, advance):
        """A harvester could come before the hiding is followed up."""

    monkeypatch.setattr(bulk_index, "STEP", 20)
    monkeypatch.setattr(bulk_index._Preparer, "__call__", then_hide)
    monkeypatch.setattr(index, "catch_up", stop_there)
    site.damlr("import", root, "--at", "/c", status=1)
    assert run_sql(site, "SELECT DISTINCT state FROM listings") == [("unlisted",)]


def test_entries_that_a_server_has_indexed_meanwhile_are_not_added_twice(site, root, monkeypatch):
    prepare = bulk_index._Preparer.__call__

    def then_step(preparer, batch):
        prepared = prepare(preparer, batch)
        with preparer._archive.write() as tx:
            index.step(tx)
        return prepared

    monkeypatch.setattr(index, "STEP", 2)
    monkeypatch.setattr(bulk_index, "STEP", 5)
    monkeypatch.setattr(bulk_index, "STEPS_ALONE", 100)
    monkeypatch.setattr(bulk_index._Preparer, "__call__", then_step)
    site.damlr("import", root, "--at", "/c", status=1)
    [(count,)] = run_sql(site, "SELECT count(*) - 1 FROM nodes")
    numbers = run_sql(site, "SELECT number FROM search_entries ORDER BY number")
    assert numbers == [(number,) for number in range(count)]


def test_a_plain_folder_is_placed_rightly_across_batches(site, monkeypatch):
    names = [
        "a/b/c/1.wav",
        "a/b/c/2.wav",
        "a/b/d/3.wav",
        "a/b/z.wav",
        "a/y.wav",
        "e/4.wav",
        "x.wav",
    ]
    monkeypatch.setattr(plain_folders, "batches", lambda found, size=2: batches(found, 2))
    site.deposit({name: name.encode() for name in names}, "/c")
    listed = site.json("ls", "/c", "--recursive")
    assert sorted(e["path"] for e in listed if e["kind"] == "resource") == [
        f"/c/{n}" for n in names
    ]


def test_only_a_large_first_import_leaves_its_indexing_to_the_server(site, root, monkeypatch):
    def waiting():
        indexed = "SELECT node_id FROM listings"
        return run_sql(site, f"SELECT id FROM nodes WHERE path <> '/' AND id NOT IN ({indexed})")

    monkeypatch.setattr("gateway.importing.commands.importing.MOST_INDEXED_AT_ONCE", 0)
    report = site.json("import", root, "--at", "/c", status=1)
    assert "the server has indexed" in report["notes"][-1]
    assert waiting()
    site.run_jobs()
    assert not waiting()
    for at, options in [("one", ["--wait-for-index"]), ("two", [])]:
        write(site, {f"{at}.wav": at}, "plain")
        site.damlr("import", site.folder / "plain", "--at", "/plain", *options)
        assert not waiting()
