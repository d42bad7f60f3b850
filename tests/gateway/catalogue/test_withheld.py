"""An upgraded archive publishes nothing new until its operator has seen it and agreed."""

import re
from contextlib import closing

import pytest

from catalogue import Kind, Record, Term
from gateway.catalogue import index
from gateway.importing import withholding
from tests.catalogue.samples import envelope, imdi, repository
from tests.gateway.catalogue.marked import FILES, SESSION, leaks_in
from tests.gateway.importing.deposits import bring, holdings, write
from tests.releases.test_samples import unpacked

NEW = ("Vtask", "Vrole", "Vcmditask", "Vwren", "Vconditions", "Vtape")


@pytest.fixture
def old(tmp_path):
    with closing(unpacked("0.1.0", tmp_path)) as site:
        yield site


def everything_public(site):
    index.catch_up(site.archive)
    client = site.script()
    harvests = (f"/oai?verb=ListRecords&metadataPrefix={p}" for p in ("imdi", "cmdi", "olac"))
    records = (f"/api/v1/record?path={each['path']}" for each in site.json("ls", "/c", "-r"))
    text = " ".join(client.get(route).text for route in (*harvests, *records))
    return re.sub("<(responseDate|datestamp)>[^<]*", "", text)


def warnings(site):
    return [
        each
        for each in site.damlr("doctor", status=None).stdout.splitlines()
        if "records preview" in each
    ]


def test_a_new_archive_needs_no_such_step(site):
    bring(site, FILES)
    assert warnings(site) == []
    assert "Nothing waits" in site.damlr("records", "preview").stdout
    assert "Vtask" in everything_public(site)


def test_importing_again_changes_nothing_that_the_public_sees(old):
    before = everything_public(old)
    bring(old)
    assert everything_public(old) == before
    assert old.json("records", "preview")["waiting"] >= 5


def test_all_that_appears_was_shown_first(old):
    assert warnings(old)
    stale = old.json("records", "preview")["code"]
    assert any("records preview" in note for note in bring(old, FILES)["notes"])
    before = everything_public(old)
    assert "Vtitle" in before
    assert "Vcountry" in before
    assert [each for each in NEW if each.lower() in before.lower()] == []
    assert "Qxmaria" in old.damlr("records", "original", "/c/tide").stdout
    old.damlr("records", "publish", stale, status=1)
    preview = old.json("records", "preview")
    assert {"path": "/c/tide", "field": "Content/Task", "value": "Vtask"} in preview["new"]
    assert leaks_in(str(preview)) == []
    assert f"damlr records publish {preview['code']}" in old.damlr("records", "preview").stdout
    assert "Vtape" in old.damlr("records", "preview", "--all").stdout
    assert everything_public(old) == before

    old.damlr("records", "publish", preview["code"])
    after = everything_public(old)
    markers = [set(re.findall(r"\bV[a-z]+", each)) for each in (before, after, str(preview))]
    assert set(NEW) <= markers[1]
    assert markers[1] - markers[0] - {"Validation"} <= markers[2]
    assert warnings(old) == []
    assert old.json("audit", "changes", "--what", "records-published")
    bring(old, {"tide.imdi": SESSION.replace("Vtask", "Vlater")})
    assert "Vlater" in everything_public(old)


def test_a_yes_does_not_cover_a_record_that_was_not_there_to_be_seen(old):
    old.damlr("records", "publish", old.json("records", "preview")["code"])
    assert warnings(old) == []
    file = old.folder / "deposit/Metadata/tide.imdi"
    file.write_text(file.read_text().replace("<Content>", "<Content><Task>Vtask</Task>"))
    bring(old, {"new.imdi": SESSION.replace(">tide<", ">new<").replace("Vtask", "Vfree")})
    public = everything_public(old)
    assert ("Vtask" in public, "Vfree" in public) == (False, True)
    assert warnings(old)
    old.damlr("records", "publish", old.json("records", "preview")["code"])
    assert "Vtask" in everything_public(old)


def test_importing_again_withholds_at_once_what_the_earlier_release_showed():
    before = Record(Kind.COLLECTION, title="Ann Berg tells", description="Ask a@example.org")
    new = Record(Kind.COLLECTION, title="[withheld] tells", description="New, by [withheld]")
    shown = withholding.as_before(new, "cmdi", False, before)
    assert (shown.title, shown.description) == ("[withheld] tells", "Ask [withheld]")


def test_a_harvest_of_a_partner_shows_nothing_new_either(old, web):
    actor = "<Actor><Role>Vrole</Role><Name>Ann</Name></Actor>"
    record = imdi(f"<Session><Name>far</Name><MDGroup><Actors>{actor}</Actors></MDGroup></Session>")
    web.pages["/oai"] = repository([[envelope("oai:x:1", record)]])
    old.damlr("catalogue", "add", "FAR_LA", f"{web.url}/oai")

    def page():
        old.damlr("catalogue", "harvest", "FAR_LA")
        [hit] = old.script().get("/api/v1/search?q=far&archive=FAR_LA").json()["items"]
        return old.script().get(hit["url"]).text

    assert ("Ann" in page(), "vrole" in page().lower()) == (True, False)
    old.damlr("records", "publish", old.json("records", "preview")["code"])
    assert "vrole" in page().lower()


def test_a_title_that_no_earlier_release_read_is_shown_before_it_appears(old):
    session = '<Session><title type="string">Vquay</title></Session>'
    files = {"P.sprj": "<Project/>", "Sessions/S/S.session": session, "Sessions/S/a.wav": "a"}
    old.damlr("import", write(old, files, "lameta"), "--at", "/c/lameta")
    assert "Vquay" not in everything_public(old)
    preview = old.json("records", "preview")
    assert {"path": "/c/lameta/Sessions/S", "field": "title", "value": "Vquay"} in preview["new"]
    old.damlr("records", "publish", preview["code"])
    assert holdings(old, "title")["lameta/Sessions/S"] == "Vquay"


def test_a_format_that_the_earlier_release_did_not_read_shows_nothing():
    said = Record(Kind.RESOURCE, "a.wav", "Title", "Words", terms=(Term("creator", "Ann"),))
    said = said._replace(access=("Ask Ann",))
    shown = withholding.as_before(said, "lameta", False, None)
    assert shown == Record(Kind.RESOURCE, "a.wav", private_access=("Ask Ann",))
