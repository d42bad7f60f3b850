import pytest

from catalogue import Kind, Language, Link, Term
from tests.catalogue import samples
from tests.catalogue.samples import DC_NAMESPACES, cmdi, envelope, olac, read, resource, session


def test_a_session_gives_its_description_and_resources():
    recording = "<MediaResourceLink>../Media/tide song.wav</MediaResourceLink>"
    [record] = read(
        session(
            "tide",
            resource("../Media/tide%20song.wav", "open", handle="hdl:1839/A"),
            resource("t.eaf", tag="WrittenResource", kind="Annotation", more=recording),
            resource("..\\Lex\\words.lift", tag="LexiconResource", kind="Wordlist"),
            resource("", kind="Unspecified"),
            "<Source><Id>tape 7</Id></Source>",
            title="The  tide\nsong",
            description="Sung at dusk",
            language=("NLD", "Dutch"),
            handle="hdl:1839/S",
        )
    )
    assert record[:4] == (Kind.COLLECTION, "tide", "The tide song", "Sung at dusk")
    assert (record.handle, record.languages) == ("hdl:1839/S", (Language("nld", "Dutch"),))
    assert [(p.name, p.type, p.handle, p.access, p.goes_with) for p in record.parts] == [
        ("tide song.wav", "audio", "hdl:1839/A", ("open",), ()),
        ("t.eaf", "annotation", "", (), ("../Media/tide song.wav",)),
        ("words.lift", "lexicon", "", (), ()),
        ("", "", "", (), ()),
    ]


def test_an_anonyms_file_is_closed_and_an_empty_element_is_no_file():
    files = [resource(link, "open", tag="Anonyms") for link in ("names.txt", "")]
    assert [(p.name, p.closed) for p in read(session("s", *files))[0].parts] == [
        ("names.txt", True)
    ]
    bundle = cmdi([("a", "Resource", "names.txt")], '<Anonyms ref="a"><Access/></Anonyms>')
    assert read(bundle)[0].parts[0].closed


@pytest.mark.parametrize(
    ("anonymized", "shown"), [("true", "Heron"), ("Unspecified", "Heron"), ("false", "Ada Example")]
)
def test_a_full_name_is_kept_back_unless_it_is_marked_as_not_anonymized(anonymized, shown):
    actor = (
        "<Actor><Role>Speaker</Role><Name>Heron</Name><FullName>Ada Example</FullName>"
        f"<Anonymized>{anonymized}</Anonymized></Actor>"
    )
    assert read(session("s", actors=actor))[0].terms == (
        Term("contributor", shown, "", "olac:role", "speaker"),
    )


def test_a_corpus_links_to_its_children_and_its_catalogue():
    [record] = read(samples.corpus("c", "a.imdi", "", catalogue="cat.imdi"))
    assert record.children == (Link(("a.imdi",), line=3), Link((), line=4))
    assert (record.title, record.described_in.targets) == ("c", ("cat.imdi",))


@pytest.mark.parametrize("namespace", ["http://www.clarin.eu/cmd/", "http://www.clarin.eu/cmd/1"])
def test_cmdi_proxies_become_resources_and_links(namespace):
    proxies = [
        ("a", "Resource", "a.wav"),
        ("b", "Resource", "hdl:1839/B"),
        ("c", "Metadata", "more.cmdi"),
        ("d", "LandingPage", "https://example.org/tide"),
        ("e", "SearchPage", "https://example.org/find"),
    ]
    components = (
        "<Project><Title>Not this</Title></Project><Info><Title>Tide</Title></Info>"
        '<File ref="a"><Type>audio</Type><Availability>free</Availability></File>'
        "<MediaFile><Availability>about some other file</Availability></MediaFile>"
        "<Language><ISO639><iso-639-3-code>fry</iso-639-3-code></ISO639></Language>"
    )
    [record] = read(cmdi(proxies, components, namespace=namespace, self_link="hdl:1839/S"))
    assert (record.title, record.handle, record.access) == ("Tide", "hdl:1839/S", ())
    assert (record.page, record.languages) == ("https://example.org/tide", (Language("fry"),))
    assert [(p.links, p.handle, p.type, p.access) for p in record.parts] == [
        (("a.wav",), "", "audio", ("free",)),
        ((), "hdl:1839/B", "", ()),
    ]
    assert [link.targets for link in record.children] == [("more.cmdi",)]


def test_cmdi_proxies_that_share_an_id_are_paired_by_order():
    files = "".join(f'<File ref="x"><Availability>{a}</Availability></File>' for a in ("no", "yes"))
    actor = '<Actor ref="x"><Name>Ada Example</Name></Actor>'
    [record] = read(cmdi([("x", "Resource", "a"), ("x", "Resource", "b")], actor + files))
    assert [(part.access, part.title) for part in record.parts] == [(("no",), ""), (("yes",), "")]


def test_olac_relations_are_descriptive_and_grant_nothing():
    more = (
        "<dcterms:requires>oai:x:sound</dcterms:requires><dc:rights>Copyright</dc:rights>"
        "<dc:type>Text</dc:type><dcterms:isFormatOf>https://store.example.org/t.html</dcterms:isFormatOf>"
        '<dc:subject xsi:type="olac:language" olac:code="nru">Na</dc:subject>'
        '<dc:language xsi:type="olac:language" olac:code="nru"/>'
    )
    text = olac("Tale", "t.xml", part_of=["oai:x:c"], access="Ask", more=more)
    [record] = read(envelope("oai:x:t", text))
    assert (record.kind, record.name, record.identifier) == (Kind.RESOURCE, "t.xml", "oai:x:t")
    assert (record.part_of, record.goes_with) == (("oai:x:c",), ("oai:x:sound",))
    assert (record.requires, record.access, record.type) == ((), ("Ask",), "annotation")
    assert record.languages == (Language("nru", "Na"),)
    assert record.terms == (Term("rights", "Copyright"),)
    assert [term.name for term in record.private_terms] == ["isFormatOf"]


def test_a_recorded_word_list_is_audio():
    more = (
        '<dc:type xsi:type="olac:linguistic-type" olac:code="lexicon"/>'
        "<dc:format>audio/x-wav</dc:format>"
    )
    assert read(olac("Words", "w.wav", more=more))[0].type == "audio"


def test_a_table_of_contents_makes_a_collection_of_files():
    listed = "".join(
        f"<dcterms:tableOfContents>{entry}</dcterms:tableOfContents>"
        for entry in ("https://example.org/1/a.wav", "Side A, then side B")
    )
    [record] = read(olac("Tape", "https://example.org/1", more=listed))
    assert (record.kind, record.page) == (Kind.COLLECTION, "https://example.org/1")
    assert [part.name for part in record.parts] == ["a.wav"]


def test_plain_dublin_core_is_read_in_any_wrapper():
    fields = "<dc:title>T</dc:title><dc:identifier>a.wav</dc:identifier><dc:rights>R</dc:rights>"
    [record] = read(f"<metadata {DC_NAMESPACES}>{fields}</metadata>")
    assert (record.title, record.links, record.access) == ("T", ("a.wav",), ("R",))


def test_a_saved_harvest_gives_each_record_once_and_its_deletions():
    page = envelope("oai:x:1", olac("One")) + envelope("oai:x:2") + envelope("x", session("Three"))
    records = read(samples.oai(f"<ListRecords>{page}</ListRecords>"))
    assert [(r.identifier, r.title, r.deleted) for r in records] == [
        ("oai:x:1", "One", False),
        ("oai:x:2", "", True),
        ("x", "Three", False),
    ]
