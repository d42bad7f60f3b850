from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from catalogue import CatalogueError, fetching
from catalogue.errors import AbsentError, RefusedError
from catalogue.fetching import Fetcher, Hosts
from catalogue.oai.harvester import Harvest
from tests.catalogue.samples import envelope, oai, olac, repository, serving


@pytest.fixture
def site():
    with serving() as site:
        yield site


@pytest.fixture
def pauses():
    return []


@pytest.fixture
def fetcher(site, pauses):
    with Fetcher(Hosts([site.url]), pauses.append) as fetcher:
        yield fetcher


def body(fetcher, url):
    return b"".join(fetcher.open(url)[1])


def test_a_harvest_follows_tokens_and_reports_deletions_and_unreadable_records(site, fetcher):
    site.pages["/oai"] = repository(
        [
            [envelope("oai:x:1", olac("One"), "2026-01-20T10:00:00Z"), envelope("oai:x:2")],
            [],
            [envelope("oai:x:3", "<marc/>"), envelope("oai:x:4", olac("Four"))],
        ]
    )
    harvest = Harvest(fetcher, f"{site.url}/oai", set_spec="a:b")
    one, two, fault, four = harvest.records()
    assert (one.title, two.deleted, four.title) == ("One", True, "Four")
    assert "oai:x:3" in str(fault)
    assert [query for _, query in site.requests[2:4]] == [
        {"verb": "ListRecords", "metadataPrefix": "olac", "set": "a:b"},
        {"verb": "ListRecords", "resumptionToken": "p&1"},
    ]
    assert harvest.next_since == datetime(2026, 1, 20, 10, tzinfo=UTC)


def test_the_next_harvest_starts_before_this_one_did(site, fetcher):
    site.pages["/oai"] = repository([[envelope("oai:x:1", olac("One"), "2026-02-01T13:00:00Z")]])
    harvest = Harvest(fetcher, f"{site.url}/oai")
    list(harvest.records())
    assert harvest.next_since == datetime(2026, 2, 1, 11, 59, tzinfo=UTC)


@pytest.mark.parametrize(
    ("granularity", "sent"),
    [("YYYY-MM-DD", "2026-01-05"), ("YYYY-MM-DDThh:mm:ssZ", "2026-01-05T09:00:00Z")],
)
def test_an_incremental_harvest_asks_in_the_repositorys_granularity(
    site, fetcher, granularity, sent
):
    site.pages["/oai"] = repository([], granularity)
    since = datetime(2026, 1, 5, 9, tzinfo=UTC)
    harvest = Harvest(fetcher, f"{site.url}/oai", since=since)
    assert list(harvest.records()) == []
    assert (site.requests[-1][1]["from"], harvest.next_since) == (sent, since)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (oai("<ListRecords><resumptionToken>t</resumptionToken></ListRecords>"), "never come"),
        (oai('<error code="badResumptionToken">expired</error>'), "badResumptionToken expired"),
        ("<html/>", "not OAI-PMH"),
        (oai("\n<ListRecords>"), "line 2: not well-formed"),
        ((500, {}), "answered 500"),
    ],
    ids=range(5),
)
def test_a_harvest_that_breaks_off_says_why(site, fetcher, reply, cause):
    working = repository([])
    site.pages["/oai"] = lambda query: reply if query["verb"] == "ListRecords" else working(query)
    with pytest.raises(CatalogueError, match=cause):
        list(Harvest(fetcher, f"{site.url}/oai").records())


def test_retry_after_is_obeyed_in_both_its_forms(site, fetcher, pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    replies = [(503, {"Retry-After": "7"}), (429, {"Retry-After": later}), (503, {}), "done"]
    site.pages["/"] = lambda _: replies.pop(0)
    assert body(fetcher, site.url) == b"done"
    assert pauses == [7, pytest.approx(100, abs=20), 4]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((503, {"Retry-After": "1"}), "answered 503"),
        ((503, {"Retry-After": "86400"}), "wait 86400 seconds"),
        ((302, {"Location": "/"}), "answered 302"),
        ((200, {"Content-Length": "50"}), "broke off"),
        ("x" * 101, "larger than 100"),
    ],
    ids=range(5),
)
def test_a_fetch_is_bounded(site, fetcher, monkeypatch, reply, cause):
    monkeypatch.setattr(fetching, "MAX_DOCUMENT_BYTES", 100)
    site.pages["/"] = reply
    with pytest.raises(CatalogueError, match=cause):
        body(fetcher, site.url)


def test_an_absent_document_is_told_from_a_failure(site, fetcher):
    with pytest.raises(AbsentError):
        body(fetcher, f"{site.url}/nothing")


def test_a_redirect_is_followed_only_to_a_named_host(site, fetcher):
    with serving() as other:
        site.pages |= {"/a": (302, {"Location": "/b"}), "/b": "here"}
        site.pages["/away"] = (302, {"Location": other.url})
        address, chunks = fetcher.open(f"{site.url}/a")
        assert (address, b"".join(chunks)) == (f"{site.url}/b", b"here")
        with pytest.raises(RefusedError):
            body(fetcher, f"{site.url}/away")
        assert other.requests == []


@pytest.mark.parametrize(
    ("url", "named"),
    [
        ("http://Archive.example.org/a", True),
        ("https://archive.example.org:443/a", True),
        ("http://store.example.org:8080/a", True),
        ("http://store.example.org/a", False),
        ("http://archive.example.org:22/", False),
        ("http://archive.example.org.other.example/", False),
        ("http://archive.example.org@other.example/", False),
        ("http://other.example\\@archive.example.org/", False),
        ("ftp://archive.example.org/", False),
        ("file://archive.example.org/a", False),
        ("http://[", False),
    ],
)
def test_a_host_is_named_with_its_port(url, named):
    assert (url in Hosts(["archive.example.org", "store.example.org:8080"])) is named
