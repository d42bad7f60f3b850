from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from catalogue.oai import provider
from catalogue.oai.requests import ListPosition
from gateway.archive.actors import OPERATOR
from gateway.catalogue import index, oai
from gateway.tree import editing as tree
from tests.gateway.importing.deposits import COAST, bring

PREFIXES = ("oai_dc", "olac", "cmdi", "imdi")


def ask(site, verb, **arguments):
    reply = site.script().get("/oai", params={"verb": verb, **arguments})
    assert reply.status_code == 200
    return etree.fromstring(reply.content)


def texts(reply, name):
    return [element.text for element in reply.iter(f"{{*}}{name}")]


def error_of(reply):
    return "".join(error.get("code") for error in reply.iter("{*}error"))


def headers(site, **arguments):
    """The status of each identifier."""
    reply = ask(site, "ListIdentifiers", **{"metadataPrefix": "olac"} | arguments)
    return {header[0].text: header.get("status") for header in reply.iter("{*}header")}


def identifier(site, path):
    with site.archive.read() as tx:
        return f"oai:127.0.0.1:INL_LA-{tree.find(tx, path).id}"


def hide(site, path, hidden=True):
    with site.archive.write() as tx:
        tree.configure(tx, OPERATOR, path, hidden=hidden)


def later(site):
    """Move the clock on, and return it as a datestamp."""
    index.catch_up(site.archive)
    site.ahead += timedelta(hours=1)
    return site.archive.clock().strftime("%Y-%m-%dT%H:%M:%SZ")


def test_an_archive_with_a_domain_name_describes_its_identifiers(make_site):
    site = make_site(url="https://archive.example.org")
    identity = etree.fromstring(oai.answer(site.archive, [("verb", "Identify")]))
    assert texts(identity, "repositoryIdentifier") == ["archive.example.org"]


def test_identify_formats_and_sets(site):
    assert error_of(ask(site, "ListSets")) == "noSetHierarchy"
    site.deposit({"a:b~ü/c/x.wav": b"", "a:b~ü-2/y.wav": b""}, "/top")
    identity = etree.fromstring(site.script().post("/oai", data={"verb": "Identify"}).content)
    assert texts(identity, "baseURL") == [f"{site.url}/oai"]
    assert texts(ask(site, "ListMetadataFormats"), "metadataPrefix") == list(PREFIXES)
    specs = texts(ask(site, "ListSets"), "setSpec")
    odd = "top:a~3Ab~7E~C3~BC"
    assert specs == ["top", odd, f"{odd}:c", f"{odd}-2"]
    assert [len(headers(site, set=spec)) for spec in specs] == [6, 3, 2, 2]


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=olac&metadataPrefix=olac", "badArgument"),
        ("verb=ListRecords&metadataPrefix=olac&resumptionToken=x", "badArgument"),
        ("verb=ListRecords&metadataPrefix=olac&from=2026-02-30", "badArgument"),
        ("verb=ListRecords&metadataPrefix=olac&from=2026-02-02&until=2026-02-01", "badArgument"),
        (
            "verb=ListRecords&metadataPrefix=olac&from=2026-01-01&until=2999-01-01T00:00:00Z",
            "badArgument",
        ),
        ("verb=GetRecord&metadataPrefix=olac&identifier=%00%22", "badArgument"),
        ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
        ("verb=ListRecords&metadataPrefix=olac&until=0001-01-01", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=olac&from=9999-12-31&until=9999-12-31", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=olac&set=~00~FF", "noRecordsMatch"),
        ("verb=ListSets&resumptionToken=%01", "badResumptionToken"),
        ("verb=GetRecord&metadataPrefix=olac&identifier=2", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=oai:127.0.0.1:INL_LA-1", "idDoesNotExist"),
    ],
)
def test_errors_are_the_protocols_own(shared_site, query, code):
    reply = etree.fromstring(shared_site.script().get(f"/oai?{query}").content)
    assert (error_of(reply), len(reply)) == (code, 3)
    assert bool(reply[1].attrib) is (code not in ("badVerb", "badArgument"))


@settings(max_examples=60)
@given(
    st.dictionaries(st.sampled_from(["set", "from", "metadataPrefix", "x"]), st.text(max_size=4)),
    st.integers(-1, 2**70),
)
def test_a_made_up_token_gets_an_answer_in_the_protocol(shared_site, arguments, after):
    token = ListPosition(
        {"verb": "ListRecords", "metadataPrefix": "olac"} | arguments, after
    ).token()
    assert len(ask(shared_site, "ListRecords", resumptionToken=token)) == 3


def test_a_file_of_a_session_is_in_the_sessions_imdi_record(shared_site):
    wanted = {"identifier": identifier(shared_site, "/c/coast/tide/tide.wav")}
    assert texts(ask(shared_site, "ListMetadataFormats", **wanted), "metadataPrefix") == list(
        PREFIXES[:3]
    )
    refused = ask(shared_site, "GetRecord", metadataPrefix="imdi", **wanted)
    assert error_of(refused) == "cannotDisseminateFormat"
    record = ask(shared_site, "GetRecord", metadataPrefix="olac", **wanted)
    assert texts(record, "accessRights") == ["restricted", "Free to all"]
    assert texts(record, "setSpec") == ["c:coast:tide"]


def test_tokens_stay_good_while_the_tree_changes(corpus, monkeypatch):
    everything = list(headers(corpus))
    monkeypatch.setattr(provider, "PAGE_SIZE", 4)
    first = ask(corpus, "ListIdentifiers", metadataPrefix="olac")
    [token] = texts(first, "resumptionToken")
    second = texts(ask(corpus, "ListIdentifiers", resumptionToken=token), "identifier")
    corpus.deposit({"new.wav": b""}, "/a")
    corpus.damlr("level", "/corpus", "open")
    corpus.ahead = timedelta(days=400)
    again = ask(corpus, "ListIdentifiers", resumptionToken=token)
    assert texts(first, "identifier") + second == everything[:8]
    assert texts(again, "identifier") == second
    last = ask(corpus, "ListIdentifiers", resumptionToken=texts(again, "resumptionToken")[0])
    assert (len(texts(last, "identifier")), texts(last, "resumptionToken")) == (3, [None])
    assert error_of(ask(corpus, "ListRecords", resumptionToken=token)) == "badResumptionToken"


def test_a_datestamp_moves_with_what_is_published_and_with_nothing_else(corpus):
    since = later(corpus)
    corpus.damlr("grant", "/corpus", "U:ada", "R")
    assert headers(corpus, **{"from": since}) == {}
    corpus.damlr(
        "level", "/corpus/stories/elders", "closed", "--until", "2999-01-01", "--then", "open"
    )
    changed = {f"/corpus/stories{rest}" for rest in ("", "/elders", "/elders/oath.wav")}
    assert set(headers(corpus, **{"from": since})) == {identifier(corpus, p) for p in changed}
    corpus.ahead = timedelta(days=366 * 1000)
    assert identifier(corpus, "/corpus/stories/elders/oath.wav") in headers(
        corpus, **{"from": "2999-01-02"}
    )


def test_a_withdrawn_subtree_is_deleted_for_good(corpus):
    since = later(corpus)
    with corpus.archive.write() as tx:
        tree.withdraw(tx, OPERATOR, "/corpus/songs")
    assert list(headers(corpus, set="corpus:songs", **{"from": since}).values()) == ["deleted"] * 3
    gone = identifier(corpus, "/corpus/songs/lullaby.wav")
    record = ask(corpus, "GetRecord", metadataPrefix="olac", identifier=gone)
    assert [etree.QName(part).localname for part in record[2][0]] == ["header"]


def all_that_is_public(site):
    routes = [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in PREFIXES]
    routes += [f"/catalogue/{n}.{prefix}" for n in ["root", *range(9)] for prefix in PREFIXES]
    return "".join(site.script().get(route).text for route in [*routes, "/oai?verb=ListSets"])


@pytest.mark.parametrize("index_is_behind", [False, True])
def test_a_hidden_collection_never_appears(site, monkeypatch, index_is_behind):
    bring(site, COAST)
    site.damlr("level", "/c/coast/muli", "open")
    hide(site, "/c/coast/muli")
    if index_is_behind:
        monkeypatch.setattr(index, "catch_up_briefly", lambda archive: None)
    public = all_that_is_public(site)
    assert ("tide.wav" in public, "muli" in public, "纳西" in public) == (True, False, False)
    assert identifier(site, "/c/coast/muli") not in headers(site)
    assert error_of(ask(site, "ListRecords", metadataPrefix="olac", set="c:coast:muli"))


def test_what_is_hidden_after_a_harvest_is_taken_back_by_number_alone(site):
    bring(site, COAST)
    assert "muli" in all_that_is_public(site)
    hide(site, "/c/coast/muli")
    assert "muli" not in all_that_is_public(site)
    assert headers(site)[identifier(site, "/c/coast/muli/muli.mp4")] == "deleted"
    assert headers(site, set="c:coast:muli") == {}
    hide(site, "/c/coast/muli", False)
    assert "deleted" not in headers(site).values()
