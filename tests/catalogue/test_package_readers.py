"""lameta, RO-Crate, DataCite, DSpace, BagIt and OCFL, without an archive."""

import json
import os
import random
import subprocess

import pytest

from catalogue import Language, read_records
from catalogue.folders import Folder
from catalogue.package_readers import read_packages
from tests.catalogue.package_samples import (
    STATING,
    Read,
    bag,
    crate,
    datacite,
    dublin_core,
    ocfl,
    put,
    terms,
)
from tests.peers import installed

CRATE = "ro-crate-metadata.json"
CC = "https://creativecommons.org/licenses/by/4.0/"

PROJECT = {
    "Edolo.sprj": """<Project><Title>Edolo</Title><Country>Papua New Guinea</Country>
        <VernacularISO3CodeAndName>etr: Edolo</VernacularISO3CodeAndName>
        <AccessProtocol>custom</AccessProtocol><customAccessChoices>a,b</customAccessChoices>
        <ContactPerson>Jo</ContactPerson></Project>""",
    "Sessions/S1/S1.session": """<Session><title>Pat Lee fishes</title><date>2010-06-06</date>
        <participants>Pat Lee (consultant);Igali (Joseph);</participants><genre>narrative</genre>
        <workingLanguages>tpi: Tok Pisin;eng</workingLanguages><access>S</access>
        <accessDescription>Ask the family</accessDescription>
        <stage_consent>NotComplete</stage_consent>
        <AdditionalFields><Location_Region>Highlands</Location_Region></AdditionalFields>
        <CustomFields><topic>fish, poison</topic><Embargo>2999-01-01</Embargo></CustomFields>
        </Session>""",
    "Sessions/S1/a.wav": "a",
    "Sessions/S1/a.wav.meta": """<MetaData><access>C</access><contributions><contributor>
        <name>Hatton</name><role>recorder</role></contributor></contributions></MetaData>""",
    "People/Pat_Lee/Pat_Lee.person": "<Person><name>Pat Lee</name><code>PL</code></Person>",
    "People/Pat_Lee/photo.jpg": "face",
}


def test_a_lameta_project(tmp_path):
    read = Read(put(tmp_path, PROJECT))
    assert (read[""].title, read[""].statements) == ("Edolo", ())
    session = read["Sessions/S1"]
    assert (session.title, session.languages) == ("PL fishes", (Language("etr", "Edolo"),))
    assert terms(session) == {
        ("created", "2010-06-06"),
        ("contributor", "PL", "consultant"),
        ("contributor", "Igali (Joseph)", "participant"),
        ("genre", "narrative"),
        ("workingLanguage", "Tok Pisin", "tpi"),
        ("workingLanguage", "", "eng"),
        ("region", "Highlands"),
        ("subject", "fish"),
        ("subject", "poison"),
    }
    file = read["Sessions/S1/a.wav"]
    assert terms(file) == {("contributor", "Hatton", "recorder")}
    assert file.statements == ("C", "S", "accessDescription: Ask the family", "Embargo: 2999-01-01")
    assert not file.closed
    assert read["Sessions/S1/S1.session"].closed
    assert read["People/Pat_Lee/photo.jpg"].closed
    assert read.entry("People/Pat_Lee").hidden


def test_one_session_is_read_with_its_project(tmp_path):
    read = Read(put(tmp_path, PROJECT) / "Sessions/S1")
    assert read[""].title == "PL fishes"


def test_a_broken_or_missing_lameta_file_leaves_only_its_own_folder_in_doubt(tmp_path):
    broken = {"Sessions/S2/S2.session": "<Session>\n&", "Sessions/S3/b.wav": "b"}
    broken["People/Pat_Lee/Pat_Lee.person"] = ""
    read = Read(put(tmp_path, PROJECT | broken))
    assert read.unreadable[1].startswith("Sessions/S2/S2.session, line 2: not well-formed")
    assert [bool(read.entry(f"Sessions/S{n}").doubt) for n in (1, 2, 3)] == [False, True, True]
    assert read["Sessions/S1"].title == "Anonymous fishes"


def test_a_crate_of_the_language_data_commons(tmp_path):
    entities = [
        {
            "@id": "arcp://name,x/object/1",
            "@type": "RepositoryObject",
            "name": "Tide",
            "description": "Told by Bo",
            "pcdm:memberOf": {"@id": "./"},
            "hasPart": [{"@id": "a%20b.wav"}],
            "license": {"@id": "https://example.org/team"},
            "ldac:speaker": [{"@id": "#ann"}, {"@id": "#bo"}],
            "ldac:subjectLanguage": {"@id": "https://glottolog.org/resource/languoid/id/edol1239"},
            "inLanguage": "en",
            "ldac:linguisticGenre": {"@id": "ldac:Narrative"},
        },
        {"@id": "a%20b.wav", "@type": "File", "name": "a b.wav"},
        {"@id": "https://example.org/team", "ldac:access": {"@id": "ldac:AuthorizedAccess"}},
        {"@id": "#ann", "@type": "Person", "name": "Ann", "email": "ann@example.org"},
        {"@id": "#bo", "@type": "Person", "name": "Bo", "code": "B1", "hasPart": {"@id": "bo.jpg"}},
        {
            "@id": "https://glottolog.org/resource/languoid/id/edol1239",
            "name": "Edolo",
            "iso639-3": "etr",
        },
    ]
    files = {CRATE: crate(*entities, name="Coast"), "a b.wav": "a", "bo.jpg": "b"}
    read = Read(put(tmp_path, files | {"ro-crate-preview.html": "ann@example.org"}))
    file = read["a b.wav"]
    assert (file.title, file.languages) == ("Tide", (Language("etr", "Edolo"),))
    assert file.description == "Told by [withheld]"
    assert set(file.access) == {"AuthorizedAccess", "https://example.org/team"}
    assert terms(file) == {
        ("contributor", "Ann", "speaker"),
        ("contributor", "B1", "speaker"),
        ("workingLanguage", "", "en"),
        ("genre", "Narrative"),
        ("license", "https://example.org/team"),
    }
    assert all(read[name].closed for name in ("bo.jpg", CRATE, "ro-crate-preview.html"))
    assert (read[""].title, read[""].original.content) == ("Coast", files[CRATE].encode())


@pytest.mark.parametrize(
    ("said", "statements"),
    [
        ({"license": {"@id": CC}}, (CC,)),
        ({"license": CC, "conditionsOfAccess": ["Closed"]}, ("Closed",)),
        ({"http://purl.org/dc/terms/accessRights": {"@value": "Closed"}}, ("Closed",)),
        ({"license": {"name": "Family only"}}, ("Family only",)),
        ({"isAccessibleForFree": False}, ("isAccessibleForFree: false",)),
        ({"private": True}, ("private: true",)),
        ({"embargoDate": "2999-01-01"}, ("embargoDate: 2999-01-01",)),
        (
            {"additionalProperty": {"@type": "PropertyValue", "name": "Access", "value": "S"}},
            ("Access: S",),
        ),
        ({"accessRights": "Ask jo@example.org"}, ("Ask jo@example.org",)),
    ],
)
def test_a_crates_statements_reach_a_file_in_a_folder(tmp_path, said, statements):
    folder = {"@id": "sub/", "@type": "Dataset", **said}
    record = Read(put(tmp_path, {CRATE: crate(folder), "sub/a.wav": "a"}))["sub/a.wav"]
    assert record.statements == statements
    assert "@" not in "".join(record.access)


def test_a_licence_can_keep_a_crates_metadata_private(tmp_path):
    licence = {"@id": "#l", "name": "Team", "metadataIsPublic": False}
    read = Read(put(tmp_path, {CRATE: crate(licence, name="Rite", license={"@id": "#l"})}))
    assert (read[""].title, read[""].terms, read[""].statements) == ("", (), ("Team",))
    assert read[CRATE].closed


@pytest.mark.parametrize(
    ("kind", "name"),
    [("bagit", "bag-info.txt"), ("dspace", "contents"), ("spreadsheet", "metadata.csv")],
)
def test_a_document_that_a_failed_export_left_empty_is_no_permission(tmp_path, kind, name):
    STATING[kind](put(tmp_path, {"a.wav": "a"}), {"a.wav": "S"})
    assert name in Read(put(tmp_path, {name: ""})).entry().doubt


def test_a_date_in_words_is_filed_as_a_date(tmp_path):
    read = Read(put(tmp_path, {CRATE: crate(datePublished="31 Jan 2024")}))
    assert terms(read[""]) == {("issued", "2024-01-31")}


def test_half_a_character_is_refused(tmp_path):
    assert "half a character" in Read(put(tmp_path, {CRATE: crate(x="\ud800")})).unreadable[0]


def test_a_key_that_occurs_twice_is_not_passed_over(tmp_path):
    text = crate(accessRights="Closed", x="Open").replace('"x"', '"accessRights"')
    assert "occurs twice" in Read(put(tmp_path, {CRATE: text})).unreadable[0]


def test_a_crate_that_the_rocrate_library_wrote(tmp_path):
    from rocrate.model.person import Person
    from rocrate.rocrate import ROCrate

    made = ROCrate(gen_preview=True)
    made.name, source = "Coast", put(tmp_path, {"é 1.wav": "a"}) / "é 1.wav"
    ann = made.add(Person(made, "#ann", {"name": "Ann"}))
    made.add_file(source, "audio/é 1.wav", properties={"conditionsOfAccess": "S"})["author"] = ann
    made.write(tmp_path / "crate")
    read = Read(tmp_path / "crate")
    assert (read[""].title, read["audio/é 1.wav"].access, read.notes) == ("Coast", ("S",), [])
    assert terms(read["audio/é 1.wav"]) == {("creator", "Ann")}


DATACITE = datacite(f"""<identifier identifierType="DOI">10.5/AB</identifier>
    <creators><creator><creatorName>Lee, Pat</creatorName></creator></creators>
    <titles><title titleType="Subtitle">Words</title><title>Tide</title></titles>
    <publisher>(:unav)</publisher><language>fry</language>
    <contributors><contributor contributorType="DataCollector"><givenName>A</givenName>
    <familyName>Bo</familyName></contributor><contributor contributorType="ContactPerson">
    <contributorName>jo@example.org</contributorName></contributor></contributors>
    <dates><date dateType="Collected">1999</date><date dateType="Available">2999-01-01</date>
    </dates>
    <descriptions><description descriptionType="Abstract">One<br/>two</description></descriptions>
    <rightsList><rights rightsURI="{CC}">CC BY 4.0</rights>
    <rights rightsURI="info:eu-repo/semantics/embargoedAccess">Embargoed Access</rights>
    </rightsList>
    <relatedItems><relatedItem><titles><title>A journal</title></titles></relatedItem>
    </relatedItems>""")


def test_a_datacite_record(tmp_path):
    read = Read(put(tmp_path, {"metadata/any.xml": DATACITE, "data/a.wav": "a"}))
    assert (read[""].title, read[""].description) == ("Tide", "One two")
    assert terms(read[""]) == {
        ("identifier", "https://doi.org/10.5/AB"),
        ("creator", "Lee, Pat"),
        ("alternative", "Words"),
        ("contributor", "Bo, A", "data collector"),
        ("created", "1999"),
        ("available", "2999-01-01"),
        ("license", "CC BY 4.0"),
    }
    said = read["data/a.wav"].statements
    assert said == ("info:eu-repo/semantics/embargoedAccess", "Available: 2999-01-01")
    assert read["metadata/any.xml"].closed


def test_datacite_is_read_in_a_harvests_envelope():
    body = f"<oai_datacite><payload>{DATACITE}</payload></oai_datacite>"
    header = "<header><identifier>oai:x:1</identifier></header>"
    envelope = f"<record>{header}<metadata>{body}</metadata></record>"
    assert [record.title for record in read_records([envelope.encode()])] == ["Tide"]


def test_each_of_several_records_describes_the_files_of_its_name(tmp_path):
    files = {"a.xml": DATACITE, "a.wav": "a", "ab.wav": "b", "c.xml": datacite("")}
    read = Read(put(tmp_path, files))
    assert (read["a.wav"].title, read["ab.wav"].title, read[""].title) == ("Tide", "", "")
    assert set(read["ab.wav"].statements) == set(read["a.wav"].statements)


def test_a_session_without_a_statement_is_not_opened_by_its_neighbours(tmp_path):
    files = {"a.session": "<Session><access>Free</access></Session>", "b.session": "<Session/>"}
    read = Read(put(tmp_path, files | {"a.wav": "a", "b.wav": "b"}))
    assert (read.entry("a.wav").opens, read.entry("b.wav").opens) == (True, False)


def test_a_dspace_item(tmp_path):
    item = {
        "dublin_core.xml": dublin_core(
            title="Tide",
            contributor_author="Lee, Pat",
            language_iso="en_US",
            description_provenance="Submitted by jo@example.org",
            description_embargo="2999-01-01",
        ),
        "metadata_local.xml": dublin_core("local", embargo_terms="forever"),
        "handle": "123/4\n",
        "contents": "a.pdf\tbundle:ORIGINAL\tpermissions:-r 'Staff'\tdescription:Text\r\n"
        "b.pdf\tpermissions:-w 'Editors'\r\n-r -s 1 -f x.pdf\r\n",
        **dict.fromkeys(["a.pdf", "a.pdf.txt", "b.pdf"], "bytes"),
    }
    read = Read(put(tmp_path, item))
    assert (read[""].title, read[""].description) == ("Tide", "")
    assert read[""].languages == (Language("en-us"),)
    assert terms(read[""]) == {("creator", "Lee, Pat"), ("identifier", "hdl:123/4")}
    assert read["b.pdf"].statements == (
        "description.embargo: 2999-01-01",
        "local.embargo.terms: forever",
    )
    assert read["a.pdf"].access == read["a.pdf.txt"].access == ("permissions: Staff",)
    assert (read["a.pdf"].description, read["dublin_core.xml"].closed) == ("Text", True)


@pytest.mark.parametrize("path", ["../secret.wav", "a/../../secret.wav", "/etc/secret.wav"])
@pytest.mark.parametrize("kind", ["rocrate", "dspace", "bagit", "ocfl"])
def test_a_path_that_leaves_the_package_is_damage(tmp_path, kind, path):
    folder = put(tmp_path / "package", {"a.wav": "a"})
    if kind == "bagit":
        put(bag(folder, {}), {"manifest-md5.txt": f"00 {path}"})
    elif kind == "ocfl":
        ocfl(folder, {}, manifest={"00": [path]})
    else:
        STATING[kind](folder, {path: "Free"})
    [damage] = Read(folder).damage
    assert damage.endswith(f"the path {path} leads out of the package")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_bag_that_the_bagit_library_wrote(tmp_path, monkeypatch):
    import bagit

    monkeypatch.chdir(tmp_path)
    put(tmp_path, {"é 100%25.wav": "a", "sub/b.wav": "b", CRATE: crate(accessRights="S")})
    info = {"External-Description": "Tide", "Contact-Email": "jo@example.org"}
    bagit.make_bag(str(tmp_path), info, checksums=["md5", "sha512"])
    read = Read(put(tmp_path, {"data/.DS_Store": "x"}))
    assert (read.damage, read[""].description, terms(read[""])) == ([], "Tide", set())
    assert (read["data/sub/b.wav"].access, read["bag-info.txt"].closed) == (("S",), True)
    (tmp_path / "data/sub/b.wav").unlink()
    (tmp_path / "data/sub/b.wav").symlink_to(put(tmp_path.parent, {"b": "b"}) / "b")
    assert set(Read(put(tmp_path, {"data/c.wav": "c", "bag-info.txt": "A: b"})).damage) == {
        "manifest-md5.txt, line 3: data/sub/b.wav is missing",
        "manifest-sha512.txt, line 3: data/sub/b.wav is missing",
        "data/c.wav: it is in the bag, but in no manifest",
        "bag-info.txt: its md5 checksum is not the one in tagmanifest-md5.txt",
        "bag-info.txt: its sha512 checksum is not the one in tagmanifest-sha512.txt",
    }


@pytest.mark.parametrize("name", ["metadata/rights.xml", "data/deep/mets.xml"])
def test_metadata_that_is_not_read_puts_the_whole_bag_in_doubt(tmp_path, name):
    inner = {name.removeprefix("data/"): "<mets/>"} if name.startswith("data/") else {}
    read = Read(put(bag(tmp_path, {"a.wav": "a"} | inner), {name: "<mets/>" if inner else "<r/>"}))
    assert os.path.basename(name) in read.entry("data/a.wav").doubt
    assert read.documents == []


def test_an_ocfl_objects_newest_statements_reach_the_files_of_every_version(tmp_path):
    def described(access):
        return crate({"@id": "a.wav", "@type": "File", "name": "Tide", "accessRights": access})

    first = {"a.wav": "a", "b.wav": "b", CRATE: described("Free")}
    read = Read(ocfl(tmp_path, first, {"a.wav": "a2", "c.wav": "b", CRATE: described("Closed")}))
    assert (read["v2/content/a.wav"].title, read["v2/content/a.wav"].access) == (
        "Tide",
        ("Closed",),
    )
    assert read["v1/content/a.wav"].access == ("Free", "Closed")
    assert {f"v1/content/{CRATE}", f"v2/content/{CRATE}"} < set(read.documents)


def test_a_storage_root_that_ocfl_py_wrote(tmp_path):
    installed.require("ocfl-py")

    def run(program, *words):
        command = [installed.folder("ocfl-py") / "bin" / program, *words]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)

    put(tmp_path / "in", {"v1/é.wav": "a", "v2/é.wav": "a", f"v2/{CRATE}": crate(accessRights="S")})
    user = "--name", "Jo", "--address", "mailto:jo@example.org", "--fixity", "md5"
    run("ocfl-root.py", "create", "--root", "root", "--layout", "0002-flat-direct-storage-layout")
    run("ocfl-object.py", "create", "--src", "in/v1", "--obj", "obj", "--id", "obj", *user)
    run("ocfl-object.py", "update", "--src", "in/v2", "--obj", "obj")
    run("ocfl-root.py", "add", "--root", "root", "--src", "obj")
    read = Read(tmp_path / "root")
    assert (read.damage, read.notes, read["obj/v1/content/é.wav"].access) == ([], [], ("S",))
    assert read["obj/v1/inventory.json"].closed
    changed = {"obj/v1/inventory.json": "{}", "obj/v2/content/extra": "x"}
    assert set(Read(put(tmp_path / "root", changed)).damage) == {
        "obj/v1/inventory.json: its sha512 checksum is not the one in inventory.json.sha512",
        "obj/v2/content/extra: it is in the object, but not in inventory.json",
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("kind", ["lameta", "rocrate", "datacite", "dspace", "spreadsheet"])
def test_the_encoding_makes_no_difference(tmp_path, kind, encoding):
    STATING[kind](put(tmp_path, {"a.wav": "a"}), {"a.wav": "Älteste"})
    for file in set(tmp_path.iterdir()) - {tmp_path / "a.wav"}:
        file.write_bytes(file.read_text().replace("\n", "\r\n").encode(encoding))
    assert Read(tmp_path)["a.wav"].access == ("Älteste",)


@pytest.mark.parametrize("kind", STATING)
def test_damage_to_a_document_never_crashes_a_reader(tmp_path, kind):
    chance = random.Random(kind)
    STATING[kind](put(tmp_path, {"a.wav": "a"}), {"a.wav": "S"})
    documents = sorted(each for each in tmp_path.iterdir() if each.is_file())
    for _ in range(60):
        file = chance.choice(documents)
        data = file.read_bytes()
        start = chance.randrange(len(data))
        noise = chance.choice([b"", b"\0", b'"', b"\xff", b"[]", b"<", b"\n", b"../", b"\\ud800"])
        file.write_bytes(data[:start] + noise + data[start + chance.randrange(4) :])
        for package in read_packages(Folder(str(tmp_path))):
            assert all(entry.record.dumps() for entry in package.entries.values())
        file.write_bytes(data)


def test_values_of_any_type_never_crash_the_reader_of_crates(tmp_path):
    chance = random.Random(1)
    keys = ["@id", "@type", "@value", "name", "about", "hasPart", "memberOf", "license", "author"]
    keys += ["contributor", "language"]
    atoms = [None, 1, True, "", "./", "a.wav", "#x", "File", "Person", "Role", CRATE]

    def value(depth):
        shape = chance.randrange(3 if depth < 3 else 1)
        if shape == 0:
            return chance.choice(atoms)
        inner = {chance.choice(keys): value(depth + 1) for _ in range(3)}
        return inner if shape == 1 else list(inner.values())

    for _ in range(150):
        entities = [
            {chance.choice(keys): value(0) for _ in range(4)} | {"@id": i} for i in atoms[4:7]
        ]
        read = Read(put(tmp_path, {CRATE: json.dumps({"@graph": entities}), "a.wav": "a"}))
        assert read.unreadable or read[""].dumps()


@pytest.mark.parametrize("kind", STATING)
def test_consent_forms_are_closed_in_every_format(tmp_path, kind):
    names = ["take.wav", "Ann_Consent.pdf", "Einverständnis.pdf"]
    folder = put(tmp_path / "p", {name: name for name in names})
    read = Read(STATING[kind](folder, dict.fromkeys(names, "Free")))
    assert [read[next(folder.rglob(name))].closed for name in names] == [False, True, True]


def test_what_paradisec_keeps_private_is_not_described(tmp_path):
    read = Read(put(tmp_path, {"ro-crate-metadata.json": crate(name="The rite", private=True)}))
    assert (read[""].title, read[""].statements) == ("", ("private: true",))
