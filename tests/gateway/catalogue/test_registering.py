"""What OLAC and CLARIN ask of an archive: Identify, valid replies, and CMDI for a handle."""

from lxml import etree

from tests.catalogue.samples import resource, session
from tests.catalogue.schemas import faults_in
from tests.gateway.catalogue.marked import FILES
from tests.gateway.catalogue.test_oai import PREFIXES, ask, error_of, hide, texts
from tests.gateway.importing.deposits import bring
from tests.partners import handle_of

CMDI = "application/x-cmdi+xml"
OAI = """[oai]
domain = "tide.example.org"
curator = "Ada Aalto"
institution = "Quay Institute"
institution_url = "https://quay.example.org/"
short_location = "Turku, Finland"
submission_policy = "Ask first."
"""
SONG = "/corpus/songs/lullaby.wav"


def test_identify_describes_the_archive_as_olac_asks(make_site):
    site = make_site(toml=OAI)
    site.deposit({"a.wav": b"a"}, "/secret")
    hide(site, "/secret")
    site.deposit()
    identity = ask(site, "Identify")
    assert texts(identity, "repositoryIdentifier") == ["tide.example.org"]
    assert texts(identity, "shortLocation") == ["Turku, Finland"]
    [curator] = identity.iter("{*}participant")
    assert (curator.get("name"), curator.get("email")) == ("Ada Aalto", "archive@example.org")
    [sample] = texts(identity, "sampleIdentifier")
    assert sample.startswith("oai:tide.example.org:")
    assert texts(ask(site, "GetRecord", identifier=sample, metadataPrefix="olac"), "title") == [
        "corpus"
    ]
    assert faults_in(identity) == []


def test_identify_is_valid_with_no_settings(make_site):
    site = make_site(host="localhost")
    toml = site.home / "damlr.toml"
    toml.write_text(toml.read_text().replace('contact = "archive@example.org"', ""))
    identity = ask(site, "Identify")
    assert len(texts(identity, "olac-archive")) == 1
    assert faults_in(identity) == []


def test_every_reply_is_valid(site, tmp_path):
    (tmp_path / "in").mkdir()
    text = session("a [b] 100%", resource("é #1.wav"), language=("x-sil-dut", "Nederlands"))
    (tmp_path / "in" / "s.imdi").write_text(text)
    site.damlr("import", tmp_path / "in", "--at", "/c")
    site.deposit()
    site.damlr("withdraw", "/corpus/stories")
    replies = [ask(site, verb) for verb in ("ListSets", "ListMetadataFormats", "Nonsense")]
    for verb in ("ListRecords", "ListIdentifiers"):
        replies += (ask(site, verb, metadataPrefix=prefix) for prefix in PREFIXES)
    assert list(filter(None, map(error_of, replies))) == ["badVerb"]
    assert [fault for reply in replies for fault in faults_in(reply)] == []


def test_a_handle_gives_cmdi_when_asked_and_otherwise_bytes(site):
    site.deposit()
    site.damlr("level", "/corpus/songs", "open")
    with site.serving():
        for client in (site.script(), site.script(live=True)):
            for path in (SONG, "/corpus/stories/flood.wav", "/corpus"):
                url = f"/hdl/{handle_of(site, path)}"
                for reply in (
                    client.get(f"{url}@format=cmdi"),
                    client.get(f"{url}?format=cmdi"),
                    client.get(url, headers={"Accept": f"text/html;q=0.5, {CMDI}"}),
                ):
                    assert reply.headers["content-type"] == CMDI
                    assert texts(etree.fromstring(reply.content), "title") == [path.split("/")[-1]]
                assert client.get(f"{url}@view").headers["location"] == f"/browse{path}"
            for accept in ("*/*", f"audio/*, {CMDI};q=0.5", f"{CMDI};q=0"):
                reply = client.get(f"/hdl/{handle_of(site, SONG)}", headers={"Accept": accept})
                assert reply.content == bytes(range(256)) * 4


def test_a_cmdi_record_is_named_by_its_handle_and_found_by_that_name(site):
    site.deposit()
    bring(site, FILES)
    harvest = ask(site, "ListRecords", metadataPrefix="cmdi")
    names = texts(harvest, "MdSelfLink")
    assert {f"hdl:{handle_of(site, path)}" for path in (SONG, "/c/known")} <= set(names)
    parts = harvest.xpath("//*[local-name()='ResourceType'][.='Metadata']/following-sibling::*")
    assert f"hdl:{handle_of(site, SONG)}" in {each.text for each in parts} <= set(names)
    root = etree.fromstring(site.script().get("/catalogue/root.cmdi").content)
    assert "MdSelfLink>hdl:" in site.script().get(texts(root, "ResourceRef")[-1]).text


def test_a_hidden_or_withdrawn_node_gives_no_cmdi(site):
    site.deposit()
    song, flood = handle_of(site, SONG), handle_of(site, "/corpus/stories/flood.wav")
    site.person("ada")
    site.damlr("grant", "/corpus", "U:ada", "R")
    hide(site, "/corpus/songs")
    site.damlr("withdraw", "/corpus/stories")
    stranger = site.script()
    for part in ("format=cmdi", "view"):
        hidden = stranger.get(f"/hdl/{song}@{part}")
        assert (hidden.status_code, hidden.json()) == (404, stranger.get(f"/hdl/{song}").json())
    assert site.script("ada").get(f"/hdl/{song}@format=cmdi").status_code == 404
    assert stranger.get(f"/hdl/{flood}@format=cmdi").status_code == 410
