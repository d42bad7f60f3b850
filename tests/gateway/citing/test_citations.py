"""Citations, read back by other people's parsers."""

import json
import re

import citeproc
import pytest
import rispy
from citeproc.source.json import CiteProcJSON
from lxml import html
from pybtex.database import parse_string
from requests.utils import parse_header_links

from gateway.tree import editing as tree
from gateway.tree.store import nodes
from tests.catalogue.samples import cmdi
from tests.catalogue.test_cmdi import nested
from tests.partners import handle_of

TIDE = "/c/tide/a.wav"
FIELDS = (
    "Title=Tide words",
    "Date=1968-05-01",
    "Creator/Name=Aalto, Äda",
    "Creator/Name=Sound and Vision",
    "Owner=Quay Council",
    "Language/code=fin",
    "LicenseURL=https://example.org/terms",
)


def bring(site, *fields, files=("a.wav", "scan.png", "notes.xml", "a.eaf"), name="tide"):
    folder = site.folder / name
    folder.mkdir()
    for file in files:
        (folder / file).write_text(name + file)
    proxies = [(f"r{number}", "Resource", file) for number, file in enumerate(files)]
    (folder / f"{name}.cmdi").write_text(cmdi(proxies, nested(*fields)))
    site.damlr("import", folder, "--at", "/c")


def cite_route(site, path):
    with site.archive.read() as tx:
        return f"/cite/{tree.find(tx, path).id}"


def cited(site, path, extension):
    reply = site.script().get(f"{cite_route(site, path)}.{extension}")
    assert reply.status_code == 200
    return reply.text


def page_of(site, path, user=None):
    reply = site.browser(user).get(f"/browse{path}")
    return html.fromstring(reply.text), parse_header_links(reply.headers.get("Link", ""))


def data_in(page):
    return [json.loads(each.text) for each in page.xpath("//script[@type='application/ld+json']")]


def rendered(items):
    style = citeproc.CitationStylesStyle("harvard-cite-them-right", validate=False)
    references = citeproc.CitationStylesBibliography(
        style, CiteProcJSON(items), citeproc.formatter.plain
    )
    references.register(citeproc.Citation([citeproc.CitationItem(items[0]["id"])]))
    return str(references.bibliography()[0])


def test_a_restricted_file_is_cited_by_what_its_collection_says(site):
    bring(site, *FIELDS)
    link, archive = f"{site.url}/hdl/{handle_of(site, TIDE)}@view", site.archive.settings.name
    assert cited(site, TIDE, "txt") == (
        f"Aalto, Äda; Sound and Vision (1968). a.wav. In Tide words. {archive}. {link}\n"
    )
    assert site.browser().get(link).url.path == f"/browse{TIDE}"

    [entry] = parse_string(cited(site, TIDE, "bib"), "bibtex").entries.values()
    names = [(each.first_names, each.last_names) for each in entry.persons["author"]]
    assert names == [(["Äda"], ["Aalto"]), ([], ["{Sound and Vision}"])]
    assert [entry.fields[name] for name in ("title", "year", "url")] == ["{a.wav}", "1968", link]

    [entry] = rispy.loads(cited(site, TIDE, "ris"))
    assert entry["authors"] == ["Aalto, Äda", "Sound and Vision"]
    assert (entry["type_of_reference"], entry["year"], entry["urls"]) == ("SOUND", "1968", [link])

    items = json.loads(cited(site, TIDE, "json"))
    assert rendered(items).startswith("Aalto, Ä. and Sound and Vision (1968)")
    assert (items[0]["publisher"], items[0]["URL"]) == (archive, link)

    page, links = page_of(site, TIDE)
    [data] = data_in(page)
    assert (data["@type"], data["@id"], data["dateCreated"]) == ("AudioObject", link, "1968")
    assert (data["isAccessibleForFree"], data["creator"][0]["name"]) == (False, "Aalto, Äda")
    by_relation = {each["rel"]: each["url"] for each in links}
    assert (by_relation["cite-as"], by_relation["item"]) == (link, f"{site.url}/r{TIDE}")
    assert by_relation["license"] == "https://example.org/terms"
    for each in links:
        assert page.xpath("//link[@rel=$rel][@href=$url]", rel=each["rel"], url=each["url"])
        assert each["rel"] != "describedby" or site.script().get(each["url"]).is_success
    assert len(page.xpath("//section[@class='citing']//a[@download]")) == 3


def test_peoples_text_stays_text(site):
    odd = '}, note={x} \\input{a} 5% $&#_^~ "q" </script><b>\r\nER  - \nTY  - X\u2028@misc{y,'
    licence = 'https://example.org/a&gt;;rel="x",&lt;b'
    bring(site, "Creator/Name=A} and {B, \\c", f"LicenseURL={licence}")
    line = " ".join(odd.split())
    with site.archive.write() as tx:
        nodes.update(tx, tree.find(tx, "/c/tide"), title=odd, description=odd)

    written = cited(site, "/c/tide", "bib")
    [entry] = parse_string(written, "bibtex").entries.values()
    assert ("note" in entry.fields, len(entry.persons["author"])) == (False, 1)
    assert all(name.startswith("text") for name in re.findall(r"\\([a-z]+)", written))
    assert not re.search(r"(?<!\\)[%$&#_^~]", entry.fields["title"])

    [entry] = rispy.loads(cited(site, "/c/tide", "ris"))
    assert (entry["title"], entry["abstract"], entry["type_of_reference"]) == (line, line, "DATA")
    assert json.loads(cited(site, "/c/tide", "json"))[0]["title"] == line

    page, links = page_of(site, "/c/tide")
    assert (data_in(page)[0]["name"], page.xpath("//b")) == (line, [])
    assert [each for each in links if "example.org" in each["url"]] == [
        {"url": "https://example.org/a%3E%3Brel=%22x%22%2C%3Cb", "rel": "license"}
    ]


def test_the_link_header_of_a_long_path_still_passes_a_proxy(site):
    path = "/".join(["語" * 60] * 4)
    site.deposit({f"{path}/a.wav": b"a"}, "/c")
    header = site.browser().get(f"/browse/c/{path}/a.wav").headers["Link"]
    assert len(header) <= 2000
    assert 'rel="cite-as"' in header


def test_without_a_handle_or_a_record_the_link_outlasts_a_move(make_site):
    site = make_site(prefix=None)
    site.deposit({"a/x.wav": b"x", "b/y.wav": b"y"}, "/c")
    link = site.url + cite_route(site, "/c/a/x.wav")
    assert cited(site, "/c/a/x.wav", "txt") == f"x.wav (n.d.). In a. Language archive. {link}\n"
    site.damlr("node", "move", "/c/a/x.wav", "/c/b/x.wav")
    assert site.browser().get(link).url.path == "/browse/c/b/x.wav"


def acknowledged(site, path):
    return page_of(site, path)[0].xpath("string(//section[@class='citing']//details/blockquote)")


def test_the_acknowledgement_credits_the_owner_and_thanks_speakers_only_for_speech(site):
    bring(site, *FIELDS)
    bring(site, "Author=Pastor Pat", files=["sermon.xml"], name="sermon")
    bring(site, "Genre=Instrumental music", files=["drums.wav"], name="drums")
    bring(site, "Signer/Name=Jo", files=["fable.mp4"], name="fable")
    for path, owner, thanked in [
        ("/c/tide", "Quay Council", ["speakers"]),
        (TIDE, "Quay Council", ["speakers"]),
        ("/c/tide/a.eaf", "Quay Council", ["speakers"]),
        ("/c/tide/scan.png", "Quay Council", []),
        ("/c/sermon", "Pastor Pat", []),
        ("/c/sermon/sermon.xml", "Pastor Pat", []),
        ("/c/drums/drums.wav", "the depositor", []),
        ("/c/fable/fable.mp4", "the depositor", ["signers"]),
    ]:
        said = acknowledged(site, path)
        assert f"I thank {owner} for" in said, path
        assert re.findall("speakers|signers", said) == thanked, path
    site.person("ada", agreed=False)
    site.damlr("grant", "/c", "U:ada", "R")
    assert acknowledged(site, TIDE) in site.browser("ada").get(f"/r{TIDE}").text


@pytest.mark.parametrize("extension", ["", ".bib"])
def test_a_number_tells_nothing_of_a_hidden_or_withdrawn_node(site, extension):
    bring(site, *FIELDS)
    site.damlr("node", "set", "/c/tide", "--hidden")
    site.person("ada")
    site.damlr("grant", TIDE, "U:ada", "R")
    url, stranger = cite_route(site, TIDE) + extension, site.script()
    assert stranger.get(url).json() == stranger.get(f"/cite/999{extension}").json()
    admitted = site.script("ada").get(url)
    assert admitted.status_code in (200, 302)
    assert "Aalto" not in admitted.text  # she may not know of the collection that says so
    page, links = page_of(site, TIDE, "ada")
    assert (data_in(page), links) == ([], [])
    assert page.xpath("//meta[@name='robots']/@content") == ["noindex"]
    site.damlr("node", "set", "/c/tide", "--visible")
    site.damlr("withdraw", "/c/tide")
    gone = stranger.get(url)
    assert (gone.status_code, "tide" in gone.text) == (410, False)
    assert data_in(page_of(site, TIDE)[0]) == []
