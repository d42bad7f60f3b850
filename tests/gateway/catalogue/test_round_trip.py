"""Every collected record comes back in its own format, but for the changes that the manual lists.

The lists below are written from the manual, and share no code with the redactions.
"""

import re
from collections import Counter
from contextlib import closing

import pytest
from lxml import etree

from catalogue.cmdi.profiles import is_known, profile_of
from gateway.tree.store.originals import Kept, originals
from tests.catalogue.samples import shared
from tests.catalogue.schemas import faults_in
from tests.site import Site

FOLDERS = ("imdi", "cmdi", "cmdi-profiles", "olac")
ROOTS = ("METATRANSCRIPT", "CMD", "olac")
PROFILES_AT_HAND = ("p_1288172614026", "p_1380106710826")
# Each pattern matches the end of a field's path.
LINKS = r"""(ResourceLink|CorpusLink|CorpusLinkContent|MetadataLink|Reference/Link)
|@(ArchiveHandle|CatalogueLink|CatalogueHandle|SearchService|CorpusStructureService)
|(Description|Availability|CorpusLinkContent)@Link|@(id|ref|schemaLocation|CMDVersion|base)|olac(@datestamp|/collection)

|CMD/(Resources|IsPartOfList)/.*|Header/Md(SelfLink|Profile|CreationDate|CollectionDisplayName)
|Key\[damlr\.\w+\](@Name)?
|(olac|DcmiTerms(-ref)?)/(identifier|isPartOf|hasPart|tableOfContents|requires|isRequiredBy
    |isFormatOf|hasFormat)(@.*)?"""
ACCESS = r"""Access/(Availability|(descriptions/)?Description)|accessRights
|Key\[\w*(Rights|Availability|License)\w*\]|RightStmt/Availability"""
REDACTED = r"""(Contact|[cC]ontactPerson|communicationInfo)(/.*)?|Key\[IPRContactPerson\]
|[aA]ddress(/.*)?|[eE]mail|Actor/(FullName|Name)|BirthDate|Key\[[\w.]*[bB]irth(\.year|[dD]ate)\]
|Key\[(Deafness\.\w+|Family\.\w+\.\w+|Education\.(?!Age)\w+|religion)\](@\w+)?
|downloadLocation|SL_(Deafness|Family|Education)/.*|Age|Age/.*days"""
MENDED = r"/Date|Quality/\w+|MotherTongue|PrimaryLanguage"
CHANGED = re.compile(f"(?:{LINKS}|{ACCESS}|{REDACTED}|{MENDED})$", re.VERBOSE)
ADDED = re.compile(r"(olac|DcmiTerms(-ref)?)/(type|format)(@.*)?$")


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    """Each record's name, the record as it is kept, and the record as it is published."""
    files = [file for name in FOLDERS for file in sorted(shared(name).rglob("*.*"))]
    with closing(Site(tmp_path_factory.mktemp("round"))) as site:
        for name in FOLDERS:
            site.damlr("import", shared(name), "--at", f"/{name}")
        with site.archive.read() as tx:
            rows = tx.execute(originals.select()).all()
        client, found = site.script(), []
        for row in rows:
            route = f"/catalogue/{row.node_id}{'-catalogue' * row.position}.{row.format}"
            original = Kept(*row).original().content
            [deposited], [published] = records_in(original), records_in(client.get(route).content)
            found.append((row.name or route, deposited, published))
    collected = {tuple(values(each)) for file in files for each in records_in(file.read_bytes())}
    assert {tuple(values(deposited)) for _, deposited, _ in found} == collected
    return found


def records_in(document):
    root = etree.fromstring(document)
    for item in root.xpath("//*[local-name()='item'][*[local-name()='title']]"):
        item.tag = "olac"  # LACITO's name for it
    return list(root.iter(*(f"{{*}}{name}" for name in ROOTS)))


def values(element, above=""):
    path = f"{above}/{etree.QName(element).localname}"
    path += f"[{element.get('Name')}]" if path.endswith("/Key") else ""
    for name, value in element.items():
        yield f"{path}@{etree.QName(name).localname}", " ".join(value.split())
    yield path, " ".join("".join(element.xpath("text()")).split())
    for each in element.iterchildren("{*}*"):
        if each.findtext("{*}role") != "ContactPerson":  # DataCite's way to give a contact
            yield from values(each, path)


def compared(record):
    return Counter(each for each in values(record) if each[1] and not CHANGED.search(each[0]))


def is_redaction_of(published, deposited):
    pattern = ".+".join(map(re.escape, published.split("[withheld]")))
    return "[withheld]" in published and re.fullmatch(pattern, deposited)


def test_a_round_trip_differs_only_in_the_listed_fields(pairs):
    kept, differences = 0, []
    for file, deposited, published in pairs:
        before, after = compared(deposited), compared(published)
        lost, gained = before - after, after - before
        for path, value in list(gained):
            sources = [old for old in lost if old[0] == path and is_redaction_of(value, old[1])]
            if sources or ADDED.search(path):
                del gained[path, value]
            for each in sources:
                del lost[each]
        if deposited.tag.endswith("CMD") and not is_known(deposited):
            assert after.total() > 2, file
            lost.clear()  # only what is understood is published
        if any(
            path.endswith("Corpus/MDGroup/Keys/Key[damlr.page]") for path, _ in values(published)
        ):
            gained = Counter(each for each in gained if "Corpus/MDGroup" not in each[0])
        differences += [(file, "lost", *each) for each in lost]
        differences += [(file, "gained", *each) for each in gained]
        kept += after.total()
    assert not differences, "\n".join(str(each)[:200] for each in differences[:90])
    assert len(pairs) >= 80
    assert kept > 7000


def test_no_address_of_the_depositor_comes_back(pairs):
    for file, _, published in pairs:
        for path, value in values(published):
            assert not re.search(r"file:/|\w@\w+\.\w|localURI", f"{path} {value}"), (file, path)
            if path.endswith(("ResourceLink", "CorpusLink")) and value:
                assert value.startswith("http://127.0.0.1:"), (file, path)


def test_what_is_published_is_valid_wherever_its_schema_is_at_hand(pairs):
    for file, _, published in pairs:
        if published.tag.endswith("CMD") and profile_of(published) not in PROFILES_AT_HAND:
            envelope = [each for each in faults_in(published) if "cmd/1/profiles" not in each]
            assert envelope == [], file
        else:
            assert faults_in(published) == [], file
