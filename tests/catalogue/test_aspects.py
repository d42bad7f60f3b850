from datetime import date

from catalogue import Kind, Language, Record, Term, aspects, olac
from catalogue.imdi import writer as imdi
from catalogue.xmloutput import serialize
from tests.catalogue import samples


def record(*terms):
    return Record(Kind.COLLECTION, terms=terms)


def test_a_person_is_listed_once_with_every_role():
    found = aspects.people(
        record(
            Term("contributor", "Ada", scheme="olac:role", code="speaker"),
            Term("publisher", "A press"),
            Term("creator", "Ada"),
            Term("contributor", "Ada", scheme="role", code="Collector"),
            Term("contributor", "Ben"),
        )
    )
    assert found == (aspects.Person("Ada", ("speaker", "Collector"), True), aspects.Person("Ben"))


def test_places_come_narrowest_first():
    terms = Term("country", "Peru"), Term("genre", "song"), Term("region", "Cusco")
    assert aspects.values(record(*terms), *aspects.PLACES) == ("Cusco", "Peru")


def test_the_year_is_that_of_the_event():
    assert aspects.year(record(Term("issued", "2004"), Term("created", "1996-05-01"))) == 1996
    assert aspects.year(record(Term("created", "last week"), Term("issued", "2004"))) == 2004
    assert aspects.year(record(Term("date", "123456"))) is None


def test_working_languages_keep_their_codes():
    term = Term("workingLanguage", "French", code="fra")
    assert aspects.working_languages(record(term)) == (Language("fra", "French"),)


SESSION = samples.imdi(
    """<Session><Name>s</Name><Date>2004-05-06</Date><MDGroup>
    <Location><Continent>Asia</Continent><Country>China</Country><Region>Muli</Region></Location>
    <Project><Name>Tides</Name></Project>
    <Content><Genre>Discourse</Genre><SubGenre>Narrative</SubGenre>
    <Subject Type="OpenVocabularyList">fishing, boats</Subject><Languages>
    <Language><Id>ISO639-3:nxq</Id></Language>
    <Language><Id>ISO639-3:fra</Id><Description>Working language</Description></Language>
    </Languages></Content>
    <Actors><Actor><Role>Speaker, Collector</Role><Name>Tian</Name></Actor></Actors></MDGroup>
    <Resources><MediaFile><ResourceLink>a.wav</ResourceLink><Type>audio</Type>
    <TimePosition><Start>00:00:10</Start><End>00:01:40:12</End></TimePosition></MediaFile>
    <WrittenResource><ResourceLink>a.eaf</ResourceLink><Type>Annotation</Type>
    <MediaResourceLink>a.wav</MediaResourceLink><LanguageId>ISO639-3:nxq,ISO639-3:eng</LanguageId>
    </WrittenResource></Resources></Session>"""
)
LACITO = samples.olac(
    "Femme céleste",
    "https://example.org/a.xml",
    more="""<dc:subject xsi:type="olac:language" olac:code="nxq">Lazé</dc:subject>
    <dc:language xsi:type="olac:language" olac:code="nxq"/>
    <dc:language xsi:type="olac:language" olac:code="fra">français</dc:language>
    <dc:type xsi:type="olac:discourse-type" olac:code="narrative"/>
    <dcterms:spatial xsi:type="dcterms:ISO3166">CN</dcterms:spatial>
    <dcterms:extent>PT2M3S</dcterms:extent>""",
)


def again(written):
    return samples.read(serialize(written))[0]


def test_imdi_keeps_each_aspect_apart_on_the_way_in_and_out():
    [first] = samples.read(SESSION)
    for session in (first, again(imdi.write(first, date(2026, 3, 1)))):
        names = ("continent", "country", "region", "genre", "subject", "project", "created")
        assert [aspects.values(session, name) for name in names] == [
            ("Asia",),
            ("China",),
            ("Muli",),
            ("Discourse", "Narrative"),
            ("fishing", "boats"),
            ("Tides",),
            ("2004-05-06",),
        ]
        assert aspects.people(session) == (aspects.Person("Tian", ("speaker", "collector")),)
        assert session.languages == (Language("nxq"),)
        assert aspects.working_languages(session) == (Language("fra"),)
        assert aspects.values(session.parts[0], aspects.DURATION) == ("90",)
    assert first.parts[1].languages == (Language("nxq"),)
    assert aspects.working_languages(first.parts[1]) == (Language("eng"),)


def test_a_media_resource_link_is_a_url_or_empty():
    [session] = samples.read(SESSION)
    for urls, wanted in (({"a.wav": "https://a.example/1"}, "https://a.example/1"), ({}, "")):
        written = imdi.write(session, date(2026, 3, 1), urls)
        assert written.findtext(".//{*}MediaResourceLink") == wanted


def test_the_language_of_a_translation_is_no_subject():
    [first] = samples.read(LACITO)
    written = olac.write_olac(first)
    assert [each.text for each in written.iterfind("{*}subject")] == ["Lazé"]
    for record in (first, again(written)):
        assert record.languages == (Language("nxq", "Lazé"),)
        assert aspects.working_languages(record) == (Language("fra", "français"),)
        found = aspects.values(record, "country", "genre", "duration")
        assert found == ("China", "narrative", "123")


def test_a_tei_header_gives_roles_places_and_a_duration_but_no_participants():
    [record] = samples.read(
        """<TEI><teiHeader><fileDesc><titleStmt><title>T</title><funder>Fund</funder>
        <respStmt><resp>transcription</resp><name>Ada</name></respStmt></titleStmt>
        <sourceDesc><recordingStmt><recording dur="PT1M"/></recordingStmt></sourceDesc></fileDesc>
        <profileDesc><settingDesc><setting><country>Peru</country><date when="1999"/></setting>
        </settingDesc><particDesc><person><persName>Bo</persName></person></particDesc>
        <textClass><keywords scheme="#genre"><term>myth</term></keywords></textClass>
        </profileDesc></teiHeader></TEI>"""
    )
    assert [each[:2] for each in aspects.people(record)] == [
        ("Ada", ("transcriber",)),
        ("Fund", ("sponsor",)),
    ]
    found = aspects.values(record, "country", "date", "duration", "genre")
    assert found == ("Peru", "1999", "60", "myth")


def test_mode_and_style_of_a_chinese_sample_stay_apart():
    [record] = samples.read(
        "<CorpusMetadata><Mode>kouyuyishu</Mode><Style>jixuwen</Style></CorpusMetadata>"
    )
    assert aspects.values(record, aspects.MODE) == ("kouyuyishu",)
    assert aspects.values(record, aspects.STYLE) == ("jixuwen",)
