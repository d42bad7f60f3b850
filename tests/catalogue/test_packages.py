import os
from pathlib import Path

import pytest

from catalogue.packages import HEAD_BYTES, is_package_document, package_in

FIXTURES = Path(__file__).parent / "access"
DATACITE = '<d:resource xmlns:d="http://datacite.org/schema/kernel-3"><d:titles/></d:resource>'
OAI = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><record><metadata>{}</metadata>'


def found_in(folder):
    return package_in(str(folder), os.listdir(folder))


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("lameta", "a lameta project (Coast.sprj)"),
        ("lameta/Sessions/S1", "part of a lameta project (S1.session)"),
        ("lameta/People/Pat", "part of a lameta project (Pat.person)"),
        ("datacite", "a DataCite record (datacite.xml)"),
        ("rocrate", "an RO-Crate (ro-crate-metadata.json)"),
        ("cmdi-closed-access", None),
        ("imdi-description", None),
    ],
)
def test_a_package_is_named_with_the_file_that_shows_it(folder, expected):
    assert found_in(FIXTURES / folder) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("COAST.SPRJ", "", "lameta"),
        ("a.Session", "<Session><title>R & D", "lameta"),
        ("a.session", "", "lameta"),
        ("a.wav.meta", "<?xml version='1.0'?>\n<Meta/>", "lameta"),
        ("10.1234_5.XML", DATACITE, "DataCite"),
        ("record", f"<!-- {'long ' * 2000} -->{DATACITE}", "DataCite"),
        ("datacite.txt", DATACITE, "DataCite"),
        ("broken.xml", f"Saved as: {DATACITE}", "DataCite"),
        ("harvest.xml", OAI.format(DATACITE), "DataCite"),
        ("doi.json", '{"data": {"attributes": {"rightsList" : []}}}', "DataCite"),
        ("RO-Crate-Metadata.jsonld", "{", "RO-Crate"),
        ("a.json", r'{"@context": "https:\/\/w3id.org\/ro\/crate\/1.1\/context"}', "RO-Crate"),
        ("bagit.txt", "BagIt-Version: 1.0", "BagIt"),
        ("0=ocfl_object_1.1", "ocfl_object_1.1", "OCFL"),
        ("inventory.json", '{"type": "https://ocfl.io/1.1/spec/#inventory"}', "OCFL"),
        ("aip.xml", '<mets xmlns="http://www.loc.gov/METS/"/>', "METS"),
        ("a.xml", '<mods xmlns="http://www.loc.gov/mods/v3"/>', "MODS"),
        ("datapackage.json", '{"resources": []}', "Frictionless"),
        ("m.json", '{"dc:conformsTo": "http://cldf.clld.org/v1.0/terms.rdf#Wordlist"}', "CLDF"),
        (".zenodo.json", "{}", "Zenodo"),
        ("12.json", '{"metadata": {"access_right": "closed"}}', "Zenodo"),
        ("12.json", '{"access": {"record": "public", "files": "restricted"}}', "InvenioRDM"),
        ("metadata_local.xml", '<dublin_core schema="local"/>', "DSpace"),
        ("AB1-001-CAT-PDSC_ADMIN.xml", "<item/>", "PARADISEC"),
        (".htaccess", "Options -Indexes\r\n  Require valid-user\r\n", "Apache"),
        (".htaccess", "Order deny,allow\nDeny from all", "Apache"),
        (".htaccess", "RewriteRule ^sacred - [NC,F]", "Apache"),
    ],
    ids=lambda value: value[:24],
)
def test_known_kinds_are_recognised_however_they_were_saved(
    tmp_path, name, content, kind, encoding
):
    (tmp_path / name).write_text(content, encoding)
    (tmp_path / "a.wav").write_bytes(b"RIFF")
    assert kind in found_in(tmp_path)
    assert is_package_document(str(tmp_path / name)) == found_in(tmp_path)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.eaf", "<ANNOTATION_DOCUMENT/>"),
        ("a.xml", f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><xenoData>{DATACITE}'),
        ("a.xml", OAI.format(f"<CMD>{DATACITE}</CMD>")),
        ("manifest.xml", '<manifest version="1.0"><preamble/></manifest>'),
        ("a.xml", '<CorpusMetadata file="a.txt"/>'),
        ("a.session", "windows=3"),
        ("a.session", '{"tabs": []}'),
        ("a.png.meta", "fileFormatVersion: 2"),
        ("first.person", "<paradigm/>"),
        ("._Coast.sprj", "\0\5"),
        ("mets.xml", "<team>New York</team>"),
        ("inventory.json", '{"phonemes": ["p", "t"]}'),
        ("datacite-notes.txt", "See http://datacite.org/schema/kernel-4"),
        ("empty.xml", ""),
        ("README", "Recordings"),
        (".htaccess", "# Require valid-user\nAddType audio/wav .wav\nRequire all granted"),
    ],
)
def test_an_innocent_file_makes_no_package(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert found_in(tmp_path) is None


def test_rules_that_may_lie_beyond_what_is_read_count(tmp_path):
    (tmp_path / ".htaccess").write_text("#" * HEAD_BYTES + "\nRequire valid-user")
    assert "Apache" in found_in(tmp_path)


def test_folders_and_special_files_are_not_opened(tmp_path):
    (tmp_path / "morning.session").mkdir()
    (tmp_path / "old.sprj").mkdir()
    os.mkfifo(tmp_path / "datacite.xml")
    assert package_in(str(tmp_path), [*os.listdir(tmp_path), "gone.session"]) is None


def test_a_link_is_judged_by_its_name_alone(tmp_path):
    (tmp_path / "a.xml").symlink_to(FIXTURES / "datacite/datacite.xml")
    assert found_in(tmp_path) is None
    (tmp_path / "datacite.xml").symlink_to("nowhere")
    assert found_in(tmp_path) == "a DataCite record (datacite.xml)"


def test_a_file_that_is_named_is_read_whatever_its_suffix(tmp_path):
    (tmp_path / "export.dat").write_text(DATACITE)
    assert is_package_document(str(tmp_path / "export.dat")) == "a DataCite record (export.dat)"
