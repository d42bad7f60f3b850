"""Importing lameta projects, RO-Crates, DataCite, DSpace, BagIt, OCFL and spreadsheets."""

import shutil

import pytest

from gateway.archive.actors import OPERATOR
from gateway.catalogue import withheld
from gateway.catalogue.originals import deposited
from gateway.database import state
from tests.catalogue.package_samples import STATING, bag, crate, datacite, put
from tests.catalogue.samples import resource, session
from tests.gateway.holds.looking import held, listed, readable

TAKE = b"the take"
every_format = pytest.mark.parametrize("kind", STATING)


@pytest.fixture
def disk(site):
    site.damlr("statements", "set", "Free", "open")
    return put(site.folder / "disk", {"take.wav": TAKE})


def bring(site, folder, *options, at="/c"):
    return site.json("import", folder, "--at", at, *options)


def level(site, name="take.wav"):
    [found] = [item["level"] for path, item in listed(site).items() if path.endswith(f"/{name}")]
    return found


def open_up(site):
    site.damlr("import", put(site.folder / "first", {"first.txt": "first"}), "--at", "/c")
    site.damlr("level", "/c", "open")


@every_format
def test_a_statement_goes_through_the_table_even_in_a_collection_that_is_open(site, disk, kind):
    open_up(site)
    STATING[kind](disk, {"take.wav": "Elders"})
    report = bring(site, disk)
    assert (list(report["unknown_statements"]), report["held"]) == (["Elders"], 0)
    assert level(site) == "restricted"
    assert "Elders" in [each["statement"] for each in site.json("statements", "list")]
    assert site.json("held", "find") == []
    site.damlr("statements", "set", "Elders", "open")
    assert bring(site, disk)["held"] == 0
    assert TAKE in readable(site)
    again = bring(site, disk)
    assert (again["resources"], again["described"], again["differences"]) == (0, 0, [])


@pytest.mark.parametrize("kind", ["lameta", "rocrate", "spreadsheet", "ocfl"])
def test_reading_what_came_as_plain_files_keeps_paths_handles_and_holds(site, disk, kind):
    STATING[kind](disk, {"take.wav": "Free"})
    bring(site, disk, "--format", "files")
    before, holds = listed(site), held(site)
    for _ in range(2):
        assert bring(site, disk)["resources"] == 0
        assert {p: i["handle"] for p, i in listed(site).items()} == {
            p: i["handle"] for p, i in before.items()
        }
        assert (held(site), readable(site)) == (holds, set())
    if holds:
        site.damlr("held", "release", "/c")
    bring(site, disk)
    assert (held(site), readable(site)) == ({}, set())


@pytest.mark.parametrize("kind", ["lameta", "ocfl"])
def test_a_new_package_gets_the_paths_of_a_plain_import(site, disk, kind):
    STATING[kind](disk, {"take.wav": "Free"})
    bring(site, shutil.copytree(disk, site.folder / "twin"), "--format", "files", at="/plain")
    bring(site, disk)
    assert [p[2:] for p in listed(site, "/c")] == [p[6:] for p in listed(site, "/plain")]


def test_a_file_that_was_open_is_restricted_and_the_table_alone_does_not_open_it_again(site, disk):
    bring(site, disk)
    site.damlr("level", "/c", "open")
    STATING["rocrate"](disk, {"take.wav": "Elders"})
    assert "~ /c/take.wav (level restricted, was inherited)" in bring(site, disk)["differences"]
    site.damlr("statements", "set", "Elders", "open")
    bring(site, disk)
    assert TAKE not in readable(site)
    site.damlr("held", "release", "/c")
    assert TAKE in readable(site)


def test_a_file_that_was_there_is_no_looser_than_its_collection(site, disk):
    site.damlr("statements", "set", "Members", "registered")
    bring(site, disk)
    STATING["spreadsheet"](disk, {"take.wav": "Members"})
    bring(site, disk)
    assert level(site) == "restricted"


def test_a_looser_statement_is_held_and_a_vanished_one_is_no_permission(site, disk):
    open_up(site)
    STATING["datacite"](disk, {"take.wav": "Elders"})
    bring(site, disk)
    (disk / "datacite.xml").unlink()
    bring(site, put(disk, {"later/b.wav": "later"}))
    bring(site, put(disk, {"c.wav": "later still"}))
    assert readable(site) == {b"first"}
    STATING["datacite"](disk, {"take.wav": "Free"})
    bring(site, disk)
    assert "has changed" in held(site)["/c/take.wav"]


def test_what_managers_have_set_stands(site, disk):
    STATING["rocrate"](disk, {"take.wav": "Free"})
    bring(site, disk)
    assert TAKE in readable(site)
    site.damlr("level", "/c", "academic")
    bring(site, disk)
    assert level(site) == "academic"
    site.damlr("level", "/c/take.wav", "closed")
    bring(site, disk)
    assert level(site) == "closed"


def test_an_unknown_statement_is_held_below_a_grant_to_everybody(site, disk):
    site.damlr("grant", "/", "G:Guest", "R")
    bring(site, STATING["lameta"](disk, {"take.wav": "S"}))
    assert readable(site) == set()


def test_a_copy_of_a_closed_file_is_not_opened_by_its_new_package(site, disk):
    bring(site, disk)
    other = put(site.folder / "other", {"copy.wav": TAKE})
    bring(site, STATING["rocrate"](other, {"copy.wav": "Free"}), at="/d")
    assert "same bytes" in held(site)["/d/copy.wav"]


def test_a_renamed_file_follows_its_name_and_keeps_its_handle(site, disk):
    bring(site, STATING["lameta"](disk, {"take.wav": "S"}))
    handle = listed(site)["/c/take.wav"]["handle"]
    (disk / "take.wav").rename(disk / "new.wav")
    bring(site, disk)
    assert listed(site)["/c/new.wav"]["handle"] == handle


def test_an_open_crate_does_not_open_what_it_does_not_list(site, disk):
    files = {"ro-crate-metadata.json": crate(hasPart=[{"@id": "take.wav"}], accessRights="Free")}
    bring(site, put(disk, files | {"stray.doc": "stray"}))
    assert readable(site) == {TAKE}


@pytest.mark.parametrize("kind", ["bagit", "ocfl"])
@pytest.mark.parametrize("was_here", [False, True])
def test_a_damaged_package_is_named_and_held_and_the_rest_comes_in(site, disk, kind, was_here):
    open_up(site)
    STATING[kind](put(disk / "p", {"rite.wav": "the rite"}), {"rite.wav": "Elders"})
    if was_here:
        assert bring(site, disk)["held"] == 0
    [file] = disk.rglob("rite.wav")
    file.write_bytes(b"the fake")
    before = listed(site)
    for options in (["--strict"], ["--check", "refuse"]):
        said = site.damlr("import", disk, "--at", "/c", *options, status=1).stderr
        assert f"{file}: its sha" in said
        assert listed(site) == before
    assert f"{file}: its sha" in bring(site, disk)["notes"][0]
    assert "is damaged" in held(site)[f"/c/{file.relative_to(disk)}"]
    assert readable(site) == {b"first", TAKE}
    site.damlr("held", "release", "/c")
    assert (bring(site, disk)["held"], level(site, "rite.wav")) == (0, "restricted")


def test_a_bag_of_imdi_is_verified_too(site):
    folder = bag(site.folder / "bag", {"s.imdi": session("s", resource("a.wav")), "a.wav": "a"})
    put(folder, {"data/a.wav": "b"})
    said = site.damlr("import", folder, "--at", "/c", "--strict", status=1).stderr
    assert "a.wav: its sha256" in said
    report = bring(site, folder)
    assert ("a.wav: its sha256" in "".join(report["notes"]), report["held"]) == (True, 1)


@pytest.mark.parametrize("records", [{}, {"s.imdi": session("s", resource("take.wav"))}])
@pytest.mark.parametrize(
    "naming",
    [
        {"p/files.csv": "file,access\n..\\Take,Elders"},
        {"p/ro-crate-metadata.json": crate({"@id": "../take.wav", "@type": "File"})},
    ],
)
def test_a_file_that_is_named_from_another_folder_is_not_left_open(site, disk, naming, records):
    open_up(site)
    assert "leads out" in "".join(bring(site, put(disk, naming | records))["notes"])
    assert readable(site) == {b"first"}


def test_a_spreadsheet_restricts_what_imdi_describes(site, disk):
    open_up(site)
    put(disk, {"s.imdi": session("s", resource("take.wav"))})
    bring(site, STATING["spreadsheet"](disk, {"take.wav": "Elders"}))
    assert readable(site) == {b"first"}


@pytest.mark.parametrize(
    "files",
    [
        {"ro-crate-metadata.json": "{"},
        {"metadata.csv": 'file,access\ntake.wav,"Elders'},
        {"metadata.xls": "old"},
        {"files.csv": "file,access\ntaek.wav,Elders"},
    ],
)
def test_terms_that_cannot_be_read_or_placed_hold_the_files(site, disk, files):
    open_up(site)
    report = bring(site, put(disk, files))
    assert next(iter(files)) in report["notes"][0]
    assert readable(site) == {b"first"}
    site.damlr("held", "release", "/c")
    assert bring(site, disk)["held"] == 0


def test_strict_imports_nothing_if_a_package_cannot_be_read(site, disk):
    put(disk, {"ro-crate-metadata.json": "{\n]"})
    said = site.damlr("import", disk, "--at", "/c", "--strict", status=1).stderr
    assert "ro-crate-metadata.json, line 2" in said
    assert listed(site) == {}


def test_a_spreadsheet_is_no_more_open_than_anything_in_it(site, disk):
    sheet = "file,title,access\ntake.wav,Tide,Free\nb.wav,Ebb,\n"
    bring(site, put(disk, {"b.wav": "b", "files.csv": sheet}))
    assert readable(site) == {TAKE}
    site.damlr("level", "/c", "open")
    assert sheet.encode() in readable(site)
    bring(site, put(disk, {"files.csv": sheet.replace("Ebb,", "Ebb,Elders")}))
    assert readable(site) == {TAKE}


def test_a_spreadsheet_that_is_named_brings_only_its_files(site, disk):
    put(disk, {"list.csv": "file,speaker\nsub/b.wav,Ann", "sub/b.wav": "b", "tax/2024.pdf": "t"})
    put(disk, {"consent/ann.pdf": "signed"})
    bring(site, disk / "list.csv")
    assert list(listed(site, "/c")) == ["/c/list.csv", "/c/sub", "/c/sub/b.wav"]
    refusal = site.damlr(
        "import", put(disk, {"x.csv": "a,b\n1,2"}) / "x.csv", "--at", "/d", status=2
    )
    assert "no column headed `file`" in refusal.stderr


def test_a_dry_run_shows_the_levels_and_changes_nothing(site, disk):
    STATING["lameta"](disk, {"take.wav": "Free"})
    said = site.damlr("import", disk, "--at", "/c", "--dry-run").stdout
    assert "+ /c/take.wav (open)" in said
    assert listed(site) == {}


def test_a_datacite_record_alone_becomes_a_collection(site):
    record = datacite("<identifier>10.5/AB</identifier><titles><title>Tide</title></titles>")
    bring(site, put(site.folder / "d", {"r.xml": record}) / "r.xml")
    assert listed(site)["/c/10.5_AB"]["title"] == "Tide"


@pytest.mark.parametrize("is_repeat", [False, True])
def test_the_public_sees_a_session_but_nothing_private_about_its_people(site, is_repeat):
    site.damlr("level", "/", "open")
    site.damlr("statements", "set", "Free", "open")
    project = {
        "Coast.sprj": "<Project><AccessProtocol>ELAR</AccessProtocol></Project>",
        "Sessions/S1/S1.session": "<Session><title>Quay talk</title><access>Free</access>"
        "<participants>Pat Secret; Ann Open</participants></Session>",
        "Sessions/S1/take.wav": TAKE,
        "Sessions/S1/S1_Consent.wav": "I agree",
        "People/Pat Secret/Pat Secret.person": "<Person><code>P1</code></Person>",
        "People/Pat Secret/photo.jpg": "a face",
        "People/Ann Open/Ann Open.person": "<Person><howToContact>1 Hidden Lane</howToContact>"
        "<birthYear>1961</birthYear></Person>",
    }
    folder = put(site.folder / "Coast", project)
    if is_repeat:
        bring(site, folder, "--format", "files")
        site.damlr("held", "release", "/c")
    bring(site, folder)
    assert readable(site) == {TAKE, project["Coast.sprj"].encode()}
    urls = [f"/browse{path}" for path in listed(site) if "Secret" not in path]
    urls += ["/oai?verb=ListRecords&metadataPrefix=olac"]
    seen = "".join(site.browser().get(url).text for url in urls)
    assert all(word in seen for word in ("Quay talk", "P1", "Ann Open"))
    assert not any(word in seen for word in ("Secret", "Hidden Lane", ">1961"))


def test_managers_get_the_document_as_it_was_last_deposited(site, disk):
    for said in ("S", "T"):
        bring(site, STATING["lameta"](disk, {"take.wav": said}))
        with site.archive.read() as tx:
            [original] = deposited(tx, OPERATOR, "/c")
        assert (original.name, original.content) == ("s.session", (disk / "s.session").read_bytes())


@pytest.mark.parametrize("is_repeat", [False, True])
def test_after_an_upgrade_a_description_waits_but_a_restriction_does_not(site, disk, is_repeat):
    open_up(site)
    if is_repeat:
        bring(site, disk)
    with site.archive.write() as tx:
        state.store(tx, "catalogue.withholding", True)
    bring(site, put(disk, {"files.csv": "file,title,speaker,access\ntake.wav,Tide,Zadie,Elders"}))
    page = site.browser().get("/browse/c/take.wav").text
    assert not any(word in page for word in ("Tide", "Zadie", "Elders"))
    assert level(site) == "restricted"
    with site.archive.write() as tx:
        assert "Zadie" in [each.value for each in withheld.new_values(tx, OPERATOR)]
        withheld.publish(tx, OPERATOR, withheld.code_of(tx))
    assert listed(site)["/c/take.wav"]["title"] == "Tide"
    assert bring(site, disk)["described"] == 0
