"""What a document can and cannot make an import read or fetch."""

import pytest

from gateway.importing import reading_records
from tests.catalogue.samples import corpus, envelope, olac, repository, resource, serving, session
from tests.gateway.importing.deposits import COAST, bring, holdings, write


def locations(site):
    return [place for places in holdings(site, "locations").values() for place in places]


def test_a_root_url_is_followed_and_its_files_are_fetched_through_us(site, web):
    web.pages = {f"/{name}": text for name, text in COAST.items()}
    web.pages["/root.imdi"] = (302, {"Location": "/Corpusstructure/coast.imdi"})
    site.damlr("import", f"{web.url}/root.imdi", "--at", "/c")
    assert [path for path, _ in web.requests if not path.endswith(".imdi")] == []
    site.damlr("level", "/c/coast/tide/tide.wav", "open")
    assert site.script().get("/r/c/coast/tide/tide.wav").text == "tide bytes"
    assert site.json("import", f"{web.url}/root.imdi", "--at", "/c")["unchanged"] == 6


def test_a_remote_document_reaches_no_local_file_and_no_other_host(site, web):
    folder = write(site, {"s.imdi": session("local"), "a.wav": "x"})
    with serving() as other:
        other.pages["/s.imdi"] = session("other")
        documents = [(folder / "s.imdi").as_uri(), f"{other.url}/s.imdi", "away.imdi", "s.imdi"]
        files = [(folder / "a.wav").as_uri(), f"{other.url}/b.wav", other.url[5:] + "/c.wav"]
        web.pages = {
            "/c.imdi": corpus("c", *documents),
            "/away.imdi": (302, {"Location": f"{other.url}/s.imdi"}),
            "/s.imdi": session("remote", *map(resource, files)),
        }
        command = ["import", f"{web.url}/c.imdi", "--at", "/c", "--allow-folder", folder]
        notes = "\n".join(site.json(*command)["notes"])
        assert (other.requests, locations(site)) == ([], [])
        assert "local" not in holdings(site, "title").values()
        assert f"--allow-host {other.url[7:]}" in notes

        site.damlr(*command, "--allow-host", other.url[7:])
        assert "other" in holdings(site, "title").values()
        assert locations(site) == [f"{other.url}/b.wav", f"{other.url}/c.wav"]


def test_a_remote_document_cannot_take_over_what_came_from_disk(site, web):
    bring(site, COAST)
    site.damlr("statements", "set", "Yes", "open")
    before = site.json("ls", "/c/coast", "--recursive")
    claims = resource("tide.wav", "Yes", handle="hdl:1839/00-T")
    key = site.folder / "deposit/Corpusstructure/coast.imdi"
    records = [
        envelope("a", session("tide", claims, handle="hdl:1839/00-S")),
        envelope(key, olac("Mine", access="Yes")),
        envelope("coast", olac("Mine", access="Yes")),
        envelope(site.folder / "deposit/Metadata/muli.imdi"),
    ]
    web.pages["/oai"] = repository([records])
    for _ in range(2):
        site.damlr("import", f"{web.url}/oai", "--at", "/c", "--prune")
    assert site.json("ls", "/c/coast", "--recursive") == before
    assert holdings(site)["coast"] == "restricted"
    assert site.browser().get("/browse/c/coast/muli").status_code == 200


def test_a_local_document_stays_inside_its_folder_and_off_the_network(site, web):
    outside = write(site, {"a.wav": "x"}, "outside")
    links = [
        "../outside/a.wav",
        outside / "a.wav",
        "link.wav",
        "dir/a.wav",
        ".hidden",
        web.url + "/a",
    ]
    folder = write(site, {"s.imdi": session("s", *map(resource, links)), ".hidden": "x"})
    write(site, {"c.imdi": corpus("c", f"{web.url}/s.imdi")})
    (folder / "link.wav").symlink_to(outside / "a.wav")
    (folder / "dir").symlink_to(outside)
    assert any("--allow-folder" in note for note in bring(site)["notes"])
    assert (locations(site), web.requests) == ([], [])
    bring(site, {}, "--allow-folder", outside)
    assert locations(site) == [str(outside / "a.wav")]


def test_the_archives_own_files_are_never_imported(site):
    links = [site.home / "keys/secret", site.home / "damlr.toml"]
    bring(site, {"s.imdi": session("s", *map(resource, links))}, "--allow-folder", site.folder)
    assert locations(site) == []


def test_an_address_in_storage_is_shown_to_managers_only(site):
    more = "<dcterms:isFormatOf>https://store.example.org/a.mp3</dcterms:isFormatOf>"
    bring(site, {"r.xml": olac("R", "https://store.example.org/a.wav", more=more)})
    for route in (
        "/browse/c/a.wav",
        "/api/v1/record?path=/c/a.wav",
        "/oai?verb=ListRecords&metadataPrefix=olac",
    ):
        assert "store.example" not in site.browser("ada").get(route).text
    site.person("admin")
    assert site.browser("admin").get("/browse/c/a.wav").text.count("store.example") == 2


def test_what_is_below_a_document_that_could_not_be_followed_is_not_gone(site, web):
    web.pages["/s.imdi"] = session("s", resource("a.wav"))
    bring(site, {"c.imdi": corpus("c", f"{web.url}/s.imdi")}, "--allow-host", web.url)
    assert bring(site, {}, "--prune")["gone"] == 0


@pytest.fixture
def harvest(site, web):
    def run(pages, *options, status=0):
        web.pages["/oai"] = repository(pages) if isinstance(pages, list) else pages
        web.requests.clear()
        return site.json("import", f"{web.url}/oai", "--at", "/c", *options, status=status)

    return run


def starts_from(web):
    return [query.get("from") for _, query in web.requests if "metadataPrefix" in query]


def test_a_harvest_is_incremental_and_remembers_deletions_until_asked(site, web, harvest):
    sound, text = (olac(name, f"/{name}", part_of=["oai:x:c"]) for name in ("a.wav", "a.xml"))
    harvest([[envelope("oai:x:1", sound)], [envelope("oai:x:c", olac("Tales"))]])
    assert starts_from(web) == [None]
    text = text.replace("</olac:olac>", "<dcterms:requires>oai:x:1</dcterms:requires></olac:olac>")
    assert harvest([[envelope("oai:x:2", text)]])["gone"] == 0
    assert starts_from(web) == ["2026-01-10T08:00:00Z"]
    assert holdings(site, "title") == {"c": "Tales", "c/a.wav": "a.wav", "c/a.xml": "a.xml"}
    assert "/browse/c/c/a.wav" in site.browser().get("/browse/c/c/a.xml").text

    assert harvest([[envelope("oai:x:1")]])["withdrawn"] == 0
    assert harvest([], "--prune")["withdrawn"] == 1
    assert site.browser().get("/browse/c/c/a.wav").status_code == 410
    assert harvest([], "--full")["gone"] == 2


def test_a_changed_record_replaces_its_earlier_form_and_its_parts(site, harvest):
    one, two = (session("s", resource(name), title=name) for name in ("1.wav", "2.wav"))
    harvest([[envelope("s", one)], [envelope("s", two)]])
    assert holdings(site, "title") == {"s": "2.wav", "s/2.wav": None}
    assert (
        harvest([[envelope("s", one)]], "--prune")["differences"][-1] == "- /c/s/2.wav (withdrawn)"
    )


def test_a_harvest_that_breaks_off_keeps_what_came_and_starts_again(site, web, harvest):
    pages = repository([[envelope("oai:x:1", olac("One"))], []])
    broken = harvest(lambda q: (500, {}) if "resumptionToken" in q else pages(q), status=1)
    assert ("answered 500" in broken["faults"][0], list(holdings(site))) == (True, ["1"])
    harvest(pages)
    assert starts_from(web) == [None]


def test_a_dry_run_does_not_move_the_harvest_on(web, harvest):
    for options in (["--dry-run"], []):
        assert harvest([[envelope("oai:x:1", olac("One"))]], *options)["collections"] == 1
        assert starts_from(web) == [None]


@pytest.mark.parametrize("limit", ["MAX_DOCUMENTS", "MAX_RECORDS"])
def test_links_without_end_are_cut_short(site, web, monkeypatch, limit):
    monkeypatch.setattr(reading_records, limit, 3)
    web.pages["/c.imdi"] = lambda query: corpus("c", f"c.imdi?n={query.get('n', '')}1")
    report = site.json("import", f"{web.url}/c.imdi", "--at", "/c", status=1)
    assert ("more than 3" in report["faults"][0], len(web.requests) <= 4) == (True, True)


def test_a_password_in_the_address_is_refused_and_not_repeated(site, web):
    address = web.url.replace("//", "//ada:sesame@")
    assert "sesame" not in site.damlr("import", address, "--at", "/c", status=2).output
    assert web.requests == []
