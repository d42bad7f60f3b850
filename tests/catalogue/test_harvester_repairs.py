"""Harvests that meet broken records, and the answers of the repositories that people run."""

from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogue import CatalogueError
from catalogue.documents import read_envelope
from catalogue.fetching import Fetcher, Hosts
from catalogue.oai.harvester import Harvest
from catalogue.oai.repairing import salvage
from tests.catalogue.samples import envelope, oai, olac, repository, serving

NOTHING = oai('<error code="noRecordsMatch"/>')
SINCE = datetime(2026, 1, 5, tzinfo=UTC)


@pytest.fixture(scope="module")
def server():
    with serving() as server:
        yield server


def listing(*records, token="", size=""):
    ending = f'<resumptionToken completeListSize="{size}">{token}</resumptionToken>'
    return oai(f"<ListRecords>{''.join(records)}{ending}</ListRecords>")


def answering(*replies):
    """The token of each reply is its number."""
    usual = repository([])

    def reply(query):
        is_list = query["verb"] == "ListRecords"
        return replies[int(query.get("resumptionToken", 1)) - 1] if is_list else usual(query)

    return reply


def harvested(server, *replies):
    server.pages["/oai"], notes = answering(*replies), []
    with Fetcher(Hosts([server.url]), lambda seconds: None) as fetcher:
        harvest = Harvest(fetcher, f"{server.url}/oai", since=SINCE)
        found = list(harvest.records(note=notes.append))
    return [getattr(each, "title", None) or str(each) for each in found], notes, harvest.next_since


def record(number, title):
    return envelope(f"oai:x:{number}", olac(title))


def test_an_import_goes_on_past_a_control_character(site, server):
    files = sorted((Path(__file__).parent / "oai_pages").iterdir())
    pages = [oai(f"<ListRecords>{file.read_text()}</ListRecords>") for file in files]
    server.pages["/oai"] = answering(*pages)
    report = site.json("import", f"{server.url}/oai", "--at", "/h")
    titles = [each["title"] for each in site.json("ls", "/h")]
    assert titles == ["One", "Two", "Three", "Four", "Five"]
    [note] = [note for note in report["notes"] if "repaired" in note]
    assert "oai:example.org:3" in note


def titles_in(page):
    reply, repaired, skipped = salvage(page.encode(errors="surrogateescape"))
    records = [each for one in reply.iterfind("*/{*}record") for each in read_envelope(one)]
    return [each.title for each in records], repaired, list(map(str, skipped))


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("a\x03b\x0bc", "ab c"),
        ("a&#3;&#x1F;b&#233;&#xD800;&#99999999;", "a bé\ufffd\ufffd"),
        ("R&D &amp; &eacute;&nothing;", "R&D & é&nothing;"),
        ("caf\udce9", "caf\ufffd"),
        ('<?xml version="1.0"?>x', "x"),
        ("\x00<![CDATA[& <record><header>]]>", "& <record><header>"),
    ],
)
def test_only_the_faulty_record_is_repaired(written, read):
    titles, [note], skipped = titles_in(listing(*map(record, "123", ["é", written, "A &amp; B"])))
    assert (titles, skipped) == (["é", read, "A & B"], [])
    assert note.startswith("the record oai:x:2 was repaired")


def test_a_record_past_repair_is_skipped_by_name_and_the_harvest_goes_on(server):
    first = listing(record(1, "One"), record(2, "<b>Two"), record(3, "Three"), token="2")
    [one, three, fault, four], notes, _ = harvested(server, first, listing(record(4, "Four")))
    assert (one, three, four, notes) == ("One", "Three", "Four", [])
    assert "oai:x:2 was skipped: not well-formed" in fault


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*'<>&\x01"a;#', "</record>", "<b>", "]]>", "\udcff"]), max_size=6))
def test_no_fault_in_one_record_changes_its_neighbours(pieces):
    titles, _, skipped = titles_in(listing(*map(record, "123", ["One", "".join(pieces), "Three"])))
    assert (titles[0], titles[-1], len(titles) + len(skipped)) == ("One", "Three", 3)


@pytest.mark.parametrize(
    "reply",
    [NOTHING, (422, {}, NOTHING), (404, {}, NOTHING), oai("<ListRecords/>")],
    ids=["DSpace and Dataverse", "Invenio", "404", "an empty list"],
)
def test_nothing_to_send_is_no_fault(server, reply):
    assert harvested(server, reply) == ([], [], SINCE)
    assert harvested(server, listing(record(1, "One"), token="2", size=1), reply)[0] == ["One"]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((422, {}, oai('<error code="badResumptionToken">old</error>')), "badResumptionToken old"),
        ((422, {}, NOTHING), "broke off after 1 of its 3 records"),
        ((400, {}, "<html>contexts</html>"), "answered 400"),
        ((503, {}, "OAI Service is disabled"), "answered 503"),
        ((500, {}, NOTHING), "answered 500"),
        ("", "it is empty"),
        (listing(record(2, "Two"), record(3, "Three"))[:-150], "not well-formed"),
        ('<!DOCTYPE x [<!ENTITY e "e">]>' + listing(record(2, "&e;")), "declares entities"),
    ],
    ids=range(8),
)
def test_a_failure_is_never_taken_for_the_end_of_the_list(server, reply, cause):
    with pytest.raises(CatalogueError, match=cause):
        harvested(server, listing(record(1, "One"), token="2", size=3), reply)


def test_a_datestamp_with_a_fraction_still_moves_the_next_harvest_on(server):
    page = listing(envelope("oai:x:1", olac("One"), "2026-01-20T10:00:00.123Z"))
    assert harvested(server, page)[2] == datetime(2026, 1, 20, 10, tzinfo=UTC)
