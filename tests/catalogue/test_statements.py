from datetime import UTC, datetime, timedelta

import pytest

from catalogue.wording import has_passed, restricts_nobody
from tests.catalogue.samples import cmdi, olac, read, resource, session, shared

CC = "https://creativecommons.org/licenses/by-nc/4.0/"
CLOSED = "info:eu-repo/semantics/closedAccess"
COAR = "http://purl.org/coar/access_right/c_16ec"
FILES = [("a", "Resource", "a.wav"), ("b", "Resource", "b.wav"), ("p", "LandingPage", "http://x/")]
PUBLIC_A = '<File ref="a"><Availability>public</Availability></File>'

SAID = {
    "<Access><descriptions><Description>Kin</Description></descriptions></Access>": "Kin",
    "<Access><Note>Ask <b>Ada</b> first</Note></Access>": "Ask Ada first",
    "<AccessInfo><condition>Sign first</condition></AccessInfo>": "Sign first",
    "<TermsOfUse>Sign first</TermsOfUse>": "Sign first",
    "<licence>CLARIN_ACA-NC</licence>": "CLARIN_ACA-NC",
    "<licence>CC BY 4.0, for the family</licence>": "CC BY 4.0, for the family",
    '<licence type="restricted">CC BY</licence>': "type: restricted",
    f'<licence target="{CC}" notBefore="2999-01-01"/>': "notBefore: 2999-01-01",
    '<licence target="https://example.org/res"/>': "https://example.org/res",
    '<licenceInfo status="restricted"/>': "status: restricted",
    "<restrictionsOfUse>noRedistribution</restrictionsOfUse>": "noRedistribution",
    f'<licence rightsURI="{COAR}">Open Access</licence>': COAR,
    '<Item access="kin"/>': "kin",
    f"<Kind>{CLOSED}</Kind>": CLOSED,
    "<When>info:eu-repo/date/embargoEnd/2999-01-01</When>": (
        "info:eu-repo/date/embargoEnd/2999-01-01"
    ),
    "<EmbargoDate>2999-01</EmbargoDate>": "EmbargoDate: 2999-01",
    "<Embargo>While Ada lives (2019)</Embargo>": "Embargo: While Ada lives (2019)",
    '<when dateType="Available">2999</when>': "Available: 2999",
    "<Access><Date>2999-01-01</Date></Access>": "Date: 2999-01-01",
    '<Access><Description Link="terms.pdf"/></Access>': "Link: terms.pdf",
    '<Keys><Key Name="Access level">S</Key></Keys>': "Access level: S",
    "<Key><Name>Access</Name><Value>S</Value></Key>": "Access: S",
    '<note type="access">Kin</note>': "access: Kin",
    "<Consent>no</Consent>": "Consent: no",
    "<ConsentRequired>true</ConsentRequired>": "ConsentRequired: true",
    "<OpenAccess>false</OpenAccess>": "OpenAccess: false",
}
NOTHING_SAID = f"""<Access><Description>Unspecified</Description><Date>2003-02-12</Date>
<Owner>Ada</Owner><Contact><Name>Ada</Name><Description>Ring twice</Description></Contact></Access>
<License><LicenseName>CC BY-NC 4.0</LicenseName><LicenseURL>{CC}</LicenseURL>
<UsageReportRequired>false</UsageReportRequired></License><rightsHolder>Ada</rightsHolder>
<Consent>yes</Consent><EmbargoDate>2001-01-01</EmbargoDate><AccessionNumber>7</AccessionNumber>
<RecordingConditions>windy</RecordingConditions><birth notBefore="2999"/>
<Kind>info:eu-repo/semantics/openAccess</Kind><When>info:eu-repo/date/embargoEnd/2001-01-01</When>
<Keys><Key Name="CGN.availability">CGN_WAV_29</Key><Key Name="CGN.pro.available">false</Key>
<Key Name="IPRContactPerson">Ada</Key></Keys>"""


def tei(publication="", more=""):
    return (
        f"<TEI><teiHeader><fileDesc><publicationStmt>{publication}</publicationStmt>{more}"
        "</fileDesc></teiHeader></TEI>"
    )


def in_session(xml, *resources):
    return session("s", *resources).replace("<MDGroup>", f"<MDGroup>{xml}")


PLACES = {
    "cmdi": lambda xml: read(cmdi(FILES, xml))[0],
    "cmdi file": lambda xml: read(cmdi(FILES, f'<File ref="a">{xml}</File>'))[0].parts[0],
    "imdi": lambda xml: read(in_session(xml))[0],
    "imdi file": lambda xml: read(session("s", resource("a.wav", more=xml)))[0].parts[0],
    "olac": lambda xml: read(olac("T", "a.wav", more=xml))[0],
    "tei": lambda xml: read(tei(more=xml))[0],
    "chinese": lambda xml: read(f'<CorpusMetadata file="a.txt">{xml}</CorpusMetadata>')[0],
}


@pytest.mark.parametrize("place", PLACES)
def test_every_format_keeps_a_statement_wherever_it_stands_and_does_not_publish_it(place):
    # The Chinese standard has a Description of its own, in whatever group it stands.
    said = {x: s for x, s in SAID.items() if place != "chinese" or "<Description" not in x}
    found = {xml: PLACES[place](xml) for xml in said}
    assert {xml: (each.access, each.private_access) for xml, each in found.items()} == {
        xml: ((), (statement,)) for xml, statement in said.items()
    }


@pytest.mark.parametrize("place", PLACES)
def test_what_restricts_nobody_is_no_statement(place):
    assert PLACES[place](NOTHING_SAID).statements == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Creative Commons Attribution-NoDerivs 3.0 Unported License", True),
        ("CC0 Waiver", True),
        ("CLARIN PUB", True),
        ("Copyright (c) Michaud, Alexis", True),
        ("© 2019 University of Leiden. All rights reserved.", True),
        ("CLARIN RES", False),
        ("No Creative Commons licence", False),
        ("non-public", False),
        (f"{CC} after 2040", False),
        ("https://example.org/creativecommons.org/licenses/by/4.0", False),
        ("© Ada, for her family", False),
        ("© ADA FAMILY ONLY", False),
        ("Copyright Müller. Nur Familie", False),
        ("© 张三 仅供研究", False),
    ],
)
def test_a_wording_is_harmless_only_as_a_whole(text, expected):
    assert restricts_nobody(text) is expected


def test_a_date_has_come_on_its_day():
    today = datetime.now(UTC).date()
    assert all(map(has_passed, [str(today), "12 March 2003", "01/02/2003"]))
    assert not any(map(has_passed, [str(today + timedelta(2)), f"31/12/{today.year}", "soon"]))


@pytest.mark.parametrize(
    ("component", "whole", "a", "b"),
    [
        ("<Access>{}</Access>", ("Kin",), ("Kin",), ()),
        ('<File ref="b">{}</File>', (), (), ("Kin",)),
        ('<File ref="b"><Source>{}</Source></File>', (), (), ("Source: Kin",)),
        ('<Actor ref="b">{}</Actor>', (), (), ("Actor: Kin",)),
        ("<MediaFile>{}</MediaFile>", ("MediaFile: Kin",), ("MediaFile: Kin",), ()),
        ("<Project>{}</Project>", ("Project: Kin",), ("Project: Kin",), ()),
        ('<Page ref="p">{}</Page>', ("Page: Kin",), ("Page: Kin",), ()),
        ('<File ref="b typo">{}</File>', ("File: Kin",), ("File: Kin",), ("Kin",)),
        ("<Anonyms>{}</Anonyms>", (), (), ()),
    ],
)
def test_a_cmdi_statement_reaches_the_files_that_it_may_be_about(component, whole, a, b):
    [record] = read(cmdi(FILES, PUBLIC_A + component.format("<Availability>Kin</Availability>")))
    assert record.statements == whole
    assert [part.statements for part in record.parts] == [("public", *a), b]


def test_a_cmdi_record_about_its_one_file_keeps_what_refers_to_that_file():
    fields = '<identifier>a.wav</identifier><accessRights ref="a">Kin</accessRights>'
    [record] = read(cmdi(FILES[:1], fields).replace("Bundle", "OLAC-DcmiTerms"))
    assert (record.links, record.statements) == (("a.wav",), ("Kin",))


def test_an_imdi_file_does_not_escape_what_its_session_and_source_say():
    keys = '<Keys><Key Name="Access">Kin</Key></Keys>'
    tape = resource("", "Elders", tag="Source")
    [record] = read(in_session(keys, resource("a", "public"), resource("b", "Elders"), tape))
    assert [part.statements for part in record.parts] == [
        ("public", "Access: Kin", "Source: Elders"),
        ("Elders", "Access: Kin"),
    ]


def test_a_source_that_repeats_its_files_needs_no_entry_of_its_own():
    [record] = read(session("s", resource("a", "Kin"), resource("", "Kin", tag="Source")))
    assert (record.statements, record.parts[0].statements) == ((), ("Kin",))


def test_a_lone_imdi_resource_keeps_what_its_wrapper_says():
    keys = '<Keys><Key Name="damlr.kind">resource</Key><Key Name="Access">Kin</Key></Keys>'
    [record] = read(in_session(keys, resource("a")))
    assert (record.links, record.statements) == (("a",), ("Access: Kin",))


def test_access_rights_hide_neither_rights_nor_a_licence_nor_an_embargo():
    more = (
        "<dc:rights>Kin</dc:rights><dc:rights>© Ada</dc:rights>"
        "<dcterms:license>CLARIN RES</dcterms:license><dcterms:available>2999</dcterms:available>"
    )
    [record] = read(olac("T", "a.wav", access="Free", more=more))
    assert record.statements == ("Free", "Kin", "CLARIN RES", "available: 2999")


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (tei(f'<availability><licence target="{CC}">Kin</licence></availability>'), (CC, "Kin")),
        (tei(f'<availability><licence target="{CC}">CC BY-NC</licence></availability>'), (CC,)),
        (tei('<availability status="restricted"><p>Kin</p></availability>'), ("restricted: Kin",)),
        (tei("<availability>Ask <p>Ada</p></availability>"), ("Ada", "Ask")),
        (tei("<p>Not for circulation</p><p>Born digital</p>"), ("Not for circulation",)),
        (
            tei(more="<sourceDesc><availability>Kin</availability></sourceDesc>"),
            ("sourceDesc: Kin",),
        ),
        (f"<teiCorpus><teiHeader/>{tei(more='<rights>Kin</rights>')}</teiCorpus>", ("TEI: Kin",)),
    ],
)
def test_a_tei_header_is_read_beyond_its_usual_field(document, expected):
    assert read(document)[0].statements == expected


def test_a_chinese_description_of_copyright_is_a_statement():
    record = PLACES["chinese"]("<DescriptionOfCopyright>不得公开</DescriptionOfCopyright>")
    assert record.private_access == ("不得公开",)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cmdi/alvin_cloud_2.cmdi", ("Source: 3", "Source: protected data")),
        ("imdi/mpi-sessions/alvin_cloud_2.imdi", ("Source: 3", "Source: protected data")),
        ("cmdi-profiles/DE_2009_BergerEtAl_PolitikEntdecken_31_eng.xml", ("status: restricted",)),
        ("cmdi-profiles/resp0000.xml", ("available-unrestrictedUse",)),
        ("cmdi-profiles/doi_10_18710_09GQFO.cmdi", ()),
        ("olac/pangloss-restricted.xml", ("Access restricted (password protected)",)),
    ],
)
def test_real_records(name, expected):
    folder, _, file = name.partition("/")
    assert read((shared(folder) / file).read_bytes())[0].statements == expected
