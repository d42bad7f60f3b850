"""Metadata that is missing, broken, changed, or of a kind that is not read."""

import shutil

import pytest

from tests.catalogue.samples import corpus, olac, resource, session
from tests.gateway.holds.looking import held, listed, readable
from tests.gateway.importing.deposits import bring, write
from tests.site import ROOT

SAMPLES = ROOT / "tests/catalogue/access"


def tei(words, licence=""):
    terms = f"<availability><licence>{licence}</licence></availability>" * bool(licence)
    return (
        '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>T</title>'
        f"</titleStmt><publicationStmt>{terms}</publicationStmt></fileDesc></teiHeader>"
        f"<text><body><p>{words}</p></body></text></TEI>"
    )


def described(link="../Annotations/talk.xml", name="s", **options):
    parts = resource(link, "Elders only", tag="WrittenResource"), resource("../Media/song.wav")
    return session(name, *parts, **options)


CORPUS = {
    "Metadata/s.imdi": described(),
    "Annotations/talk.xml": tei("for the elders"),
    "Media/song.wav": "song",
    "consent-forms.pdf": "names and signatures",
}
SONG = {b"song"}


@pytest.fixture
def opened(site):
    site.damlr("level", "/", "open")
    site.damlr("statements", "set", "Free", "open")
    return site


@pytest.mark.parametrize("is_repeat", [False, True])
@pytest.mark.parametrize("has_texts", [False, True])
def test_an_empty_metadata_folder_opens_nothing(opened, is_repeat, has_texts):
    folder = write(opened, CORPUS if has_texts else CORPUS | {"Annotations/talk.xml": "plain"})
    if is_repeat:
        bring(opened)
    (folder / "Metadata/s.imdi").rename(opened.folder / "away")
    assert bring(opened, {}, *["--prune"] * has_texts)["held"]
    assert "/c/consent-forms.pdf" in held(opened)
    assert readable(opened) == (SONG if is_repeat else set())
    (opened.folder / "away").rename(folder / "Metadata/s.imdi")
    bring(opened)
    assert readable(opened) <= SONG


@pytest.mark.parametrize("options", [[], ["--format", "files"]])
def test_what_was_left_out_stays_shut_when_all_metadata_is_gone(opened, options):
    bring(opened, CORPUS)
    shutil.rmtree(opened.folder / "deposit/Metadata")
    bring(opened, {}, *options)
    assert "no record describes it now" in held(opened)["/c/consent-forms.pdf"]
    assert readable(opened) == SONG


@pytest.mark.parametrize("part", ["Media", "Annotations", "Annotations/talk.xml"])
def test_a_part_of_a_corpus_is_held_without_the_metadata_beside_it(opened, part):
    assert "above the imported folder" in bring(opened, CORPUS, source=part)["holds"][0]
    assert readable(opened) == set()


def test_a_folder_of_texts_takes_plain_new_files(opened):
    bring(opened, {"a/one.xml": tei("one"), "metadata/list.csv": "a;b"})
    assert bring(opened, {"a/two.xml": tei("two"), "a/scan.png": "scan"})["held"] == 0
    assert len(readable(opened)) == 4


@pytest.mark.parametrize("text", [described(title="Salt & sea"), described()[:90], ""])
def test_a_text_whose_record_is_broken_is_held(opened, text):
    files = {"Metadata/other.imdi": session("other", resource("../Media/other.wav"))}
    bring(opened, CORPUS | files | {"Metadata/s.imdi": text, "Media/other.wav": "other"}, status=1)
    assert "could not be read" in held(opened)["/c/talk.xml"]
    assert readable(opened) == ({b"other"} if "Salt" in text else set())
    bring(opened, CORPUS)
    opened.damlr("held", "release", "/c")
    assert readable(opened) == {b"other", b"song"}


def test_a_broken_record_holds_what_it_lists_and_nothing_else(opened):
    files = {
        "top.imdi": corpus("top", "a.imdi", "cut.imdi"),
        "cut.imdi": "<METATRANSCRIPT><Sess",
        "a.imdi": session("a", resource("a.wav")),
        "a.wav": "a",
    }
    bring(opened, files, status=1)
    assert readable(opened) == {b"a"}
    more = {"b.imdi": session("b", resource("b%20b.wav")), "b b.wav": "bb"}
    bring(opened, more | {"cut.imdi": corpus("cut", "b.imdi", title="R & D")}, status=1)
    assert (list(held(opened)), readable(opened)) == (["/c/b/b b.wav"], {b"a"})


def test_a_collection_whose_record_comes_later_still_restricts_its_parts(opened):
    bring(opened, {"r.xml": olac("R", "r.wav"), "r.wav": "r"})
    whole = olac("Tape", access="Elders only", more="<dc:identifier>tape</dc:identifier>")
    bring(
        opened,
        {"r.xml": olac("R", "r.wav", part_of=[opened.folder / "deposit/t.xml"]), "t.xml": whole},
    )
    assert "now puts it in a collection" in held(opened)["/c/r.wav"]


def test_a_part_does_not_open_below_a_statement_that_is_not_understood(opened):
    part = olac("R", "r.wav", access="Free", part_of=[opened.folder / "deposit/t.xml"])
    bring(opened, {"r.xml": part, "r.wav": "r", "t.xml": olac("Tape", access="Ask Ada")})
    assert readable(opened) == set()
    opened.damlr("statements", "set", "Ask Ada", "inherit")
    assert (bring(opened)["held"], readable(opened)) == (0, {b"r"})


def test_a_statement_that_is_not_understood_does_not_open_by_a_grant_to_everybody(site):
    site.damlr("grant", "/", "G:Guest", "R")
    bring(site, CORPUS)
    assert (list(held(site)), readable(site)) == (["/c/s/talk.xml"], SONG)


def test_a_texts_own_terms_and_a_second_record_restrict_but_never_open(opened):
    files = {
        "s.imdi": session(
            "s", resource("a.xml"), resource("b.xml", "Elders only"), resource("c.wav")
        )
    }
    bring(
        opened, files | {"a.xml": tei("a", "Family only"), "b.xml": tei("b", "Free"), "c.wav": "c"}
    )
    assert (list(held(opened)), readable(opened)) == (["/c/s/a.xml"], {b"c"})
    second = write(opened, {"second.imdi": session("t", resource("c.wav", "Elders only"))})
    opened.damlr("import", second / "second.imdi", "--at", "/d")
    assert readable(opened) == set()


@pytest.mark.parametrize("checksums", [False, True])
@pytest.mark.parametrize("renames_session", [False, True])
def test_a_described_file_that_is_renamed_keeps_its_node(opened, checksums, renames_session):
    bring(opened, {"s.imdi": session("s", resource("a.wav")), "a.wav": "aaa"})
    opened.damlr("level", "/c/s", "closed")
    if checksums:
        opened.damlr("verify", "/c")
    before, folder = listed(opened)["/c/s/a.wav"], opened.folder / "deposit"
    (folder / "a.wav").rename(folder / "b.wav")
    (folder / "s.imdi").unlink()
    name = "t" if renames_session else "s"
    record = session(name, resource("b.wav"), resource("new.wav"))
    assert bring(opened, {f"{name}.imdi": record, "new.wav": "new take"})["moved"] == 1
    after = listed(opened)["/c/s/a.wav"]
    assert after == before | {"locations": [str(folder / "b.wav")]}
    assert readable(opened) == set()
    opened.damlr("level", "/c/s", "open")
    assert opened.script().get(f"/hdl/{before['handle']}").content == b"aaa"


def test_a_renamed_text_does_not_leave_its_record_behind(opened):
    bring(opened, CORPUS)
    folder = opened.folder / "deposit/Annotations"
    (folder / "talk.xml").rename(folder / "renamed.xml")
    assert (bring(opened)["resources"], readable(opened)) == (0, SONG)


@pytest.mark.parametrize("sample", ["lameta", "lameta/Sessions/S1", "datacite", "rocrate"])
def test_a_package_that_is_not_read_is_held(opened, sample):
    options = "--format", "files"
    said = opened.damlr("import", SAMPLES / sample, "--at", "/c", *options)
    assert "terms of access that damlr does not read" in said.stderr
    assert readable(opened) == set()
    opened.damlr("held", "release", "/c")
    assert opened.json("import", SAMPLES / sample, "--at", "/c", *options)["held"] == 0
    assert readable(opened)


def test_a_package_is_known_from_inside_and_when_its_description_comes_late(opened):
    folder = write(opened, {"bag/data/audio/a.wav": "a"})
    opened.damlr("import", folder / "bag/data/audio", "--at", "/c")
    write(opened, {"bag/bagit.txt": "BagIt-Version: 1.0"})
    assert opened.json("import", folder / "bag/data/audio", "--at", "/c")["held"] == 1


def test_a_packages_own_document_is_refused_by_name(site):
    refusal = site.damlr("import", SAMPLES / "lameta/Coast.sprj", "--at", "/c", status=2)
    assert "a lameta project (Coast.sprj), which is not imported by itself" in refusal.stderr
