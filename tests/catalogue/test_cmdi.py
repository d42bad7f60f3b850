"""CMDI in any profile: by concept links where the schema is at hand, and else by context."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogue import Language, aspects, read_records
from catalogue.aspects import Person
from catalogue.cmdi.profiles import Profiles
from catalogue.cmdi.reader import understanding
from catalogue.xmlinput import parse, text
from tests.catalogue.samples import cmdi, read, shared

FINNISH = Language("fin", "Finnish")
CCR = "http://hdl.handle.net/11459/CCR_C-{}_0000"


def nested(*paths):
    """`A/B=x` is `<A><B>x</B></A>`."""
    written = ""
    for path in paths:
        names, _, value = path.partition("=")
        for name in reversed(names.split("/")):
            value = f"<{name}>{value}</{name}>"
        written += value
    return written


def described(*paths):
    return read(cmdi([], nested(*paths)))[0]


def of_profile(components, profile="p_77", proxies=()):
    header = f"<MdProfile>clarin.eu:cr1:{profile}</MdProfile></Header>"
    return cmdi(proxies, components).replace("</Header>", header)


def schema(elements, version="1.2", profile="p_77"):
    """Each of `elements` is a name with its concept link, or with the elements inside it."""
    attribute = "cmd:ConceptLink" if version == "1.2" else "dcr:datcat"

    def declared(inside):
        return "".join(
            f'<xs:element name="{name}" {attribute}="{what}"/>'
            if isinstance(what, str)
            else f'<xs:element name="{name}"><xs:complexType><xs:sequence>{declared(what)}'
            "</xs:sequence></xs:complexType></xs:element>"
            for name, what in inside.items()
        )

    root = {"Bundle": elements}
    return (
        '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:cmd="http://www.clarin.eu/cmd/1"'
        ' xmlns:dcr="http://www.isocat.org/ns/dcr"><xs:annotation><xs:appinfo><cmd:Header>'
        f"<cmd:ID>clarin.eu:cr1:{profile}</cmd:ID></cmd:Header></xs:appinfo></xs:annotation>"
        f"{declared(root if version == '1.2' else {'CMD': {'Components': root}})}</xs:schema>"
    )


@pytest.mark.parametrize(
    ("file", "name", "title", "languages"),
    [
        ("datacite", "", "Quay words", (Language("fin"),)),
        ("lindat", "", "Ferry words", (FINNISH,)),
        ("metashare", "Tide words", "Tide words", (FINNISH,)),
        ("named-after-author", "", "Tide words", ()),
    ],
)
def test_profiles_keep_their_titles_and_languages(file, name, title, languages):
    [record] = read((Path(__file__).parent / "cmdi_profiles" / f"{file}.cmdi").read_bytes())
    assert (record.name, record.title, record.languages) == (name, title, languages)
    assert record.unmapped == ()


# Model-labelled from the files: the name, how the title begins, the languages, the first creator.
PUBLIC_RECORDS = {
    "10.20375_0000-000E-8BE7-1.cmdi": ("", "Literary", "es", "orcid.org/0000-0002-0719-9003"),
    "12-doi_10_24416_uu01_2so9te.cmdi": ("", "Reading about us", "en", "Struiksma, Marijn"),
    "4-record.cmdi": ("", "The Counterplot Affair", "eng", "Fran Striker"),
    "DE_2009_BergerEtAl_PolitikEntdecken_31_eng.xml": ("", '"Familien', "eng", "Berger-von der"),
    "UU01-4MECRO.cmdi": ("", "ChroniclItaly 2.0", "", "Lorella Viola"),
    "discan_case_sample.cmdi": ("", "Familievete", "nld", "FRITS ABRAHAMS"),
    "doi_10_18710_09GQFO.cmdi": ("", "Replication data", "", "Strand, Bror-Magnus S."),
    "doi_10_24416_uu01_c3wpsv.cmdi": ("", "Presupposition", "en", "Winter, Yoad"),
    "instance1.cmdi": ("", "title0", "name0", "label6"),
    "record.cmdi": ("", "The Green Hornet", "eng", "Fran Striker"),
    "resp0000.xml": ("Finnish TreeBank 1", "Finnish TreeBank 1", "fin", ""),
    "test.cmdi": ("", "Stimuli", "nld", ""),
    "DGS_GehSo10_GF.cmdi": ("DGS_GehSo10_GF", "Gehörlos So! Session 10", "gsg", ""),
    "SSL_JI_fab1.cmdi": ("SSL_JI_fab1", "ECHO SSL JI Fable 1", "swl", ""),
    "alvin_cloud_2.cmdi": ("alvin_cloud", "Alvin Cloud", "win", ""),
    "collection_sample.cmdi": ("Name0", "Title0", "aaa", ""),
    "imdi_corpus_sample.cmdi": ("Language and Cognition", "Language and Cognition", "", ""),
    "imdi_corpus_with_catalogue_and_infolinks_sample.cmdi": ("Word order", "Word order", "deu", ""),
    "imdi_session_sample.cmdi": ("NAR_Annalena_2a", "given-new experiment", "deu", ""),
    "kleve_route.cmdi": ("kleve-route", "route description to Kleve", "eng", ""),
    "oai_repos_ids_mannheim_de_clarin_ids_ab_000000.xml": ("", "Zusatz", "deu", "Annelen Brunner"),
    "org_rosettaproject-record.xml": ("", "Abenaki numerals", "abe", "Carl Masthay"),
    "soundbites_sample.cmdi": ("'s-Gravendeel", "'s-Gravendeel", "nld", ""),
}


@pytest.mark.parametrize("with_schemas", [False, True])
def test_no_public_record_is_misread(with_schemas):
    profiles = Profiles([shared("xsd/cmdi")] * with_schemas)
    files = {f.name: f for name in ("cmdi", "cmdi-profiles") for f in shared(name).iterdir()}
    for file, (name, title, languages, creator) in PUBLIC_RECORDS.items():
        [record] = read_records([files[file].read_bytes()], profiles)
        found = [each.code or each.name for each in record.languages]
        assert record.title.startswith(title), file
        assert record.name == name, file
        assert found[: len(languages.split()) or None] == languages.split(), file
        creators = aspects.values(record, "creator")
        assert creators[0].startswith(creator) if creator else not creators, file


@pytest.mark.parametrize(
    "place",
    [
        "Author", "Creators/Creator", "Contributor/AgentInfo/PersonInfo", "Contact", "Character",
        "SL-Actors/SL-Actor", "Project", "Funder", "Whoever", "Source/Book", "RelatedResource",
        "Publications/Publication", "metadataInfo", "Country", "Language", "Licence",
    ],
)  # fmt: skip
def test_the_name_of_something_else_is_neither_path_nor_title(place):
    record = described(f"{place}/Name=Pat", f"{place}/Description=Born in a barn")
    assert (record.name, record.title, record.description) == ("", "", "")


def test_a_title_in_an_unknown_component_serves_only_where_there_is_no_other():
    assert described("Song/Title=Tide").title == "Tide"
    record = described("Song/Title=Other", "GeneralInfo/Deeper/Name=x", "Info/Name=tide")
    assert (record.title, record.terms) == ("tide", ())


def test_a_label_is_the_title_of_last_resort_and_a_tool_has_the_languages_that_it_reads():
    record = described("Label=Tagger", "toolServiceInfo/inputInfo/languageId=fin")
    assert (record.title, record.languages) == ("Tagger", (Language("fin"),))
    assert described("Label=x", "Info/Title=Tide").title == "Tide"


def test_europeanas_data_model():
    fields = nested(
        "dc-title=Tide", "dc-language=fi", "dc-description=Words", "edm-year=1911",
        "dc-creator/edm-Agent/skos-prefLabel=Ada Aalto", "dc-publisher/dc-publisher=Quay Press",
        "dc-subject/skos-Concept/skos-prefLabel=Boats", "dcterms-created/dcterms-created=1910",
        "dcterms-spatial/edm-Place/skos-prefLabel=Turku",
    )  # fmt: skip
    portal = nested("edm-language=en", "edm-country=Belgium")
    record = described(
        f"ProvidedCHOProxy/edm-ProvidedCHO={fields}", f"edm-EuropeanaAggregation={portal}"
    )
    assert (record.title, record.description) == ("Tide", "Words")
    assert (record.languages, aspects.year(record)) == ((Language("fi"),), 1910)
    said = aspects.values(record, "creator", "publisher", "subject", *aspects.PLACES)
    assert said == ("Ada Aalto", "Quay Press", "Boats", "Turku")


@pytest.mark.parametrize(
    ("path", "inside", "person"),
    [
        ("bibliographicInfo/authors/author", "lastName=Aalto firstName=Ada", ("Aalto, Ada", (), 1)),
        (
            "resourceCreationInfo/resourceCreatorPerson/personInfo",
            "surname=Aalto givenName=Ada sex=female",
            ("Aalto, Ada", (), 1),
        ),
        ("Creation/Creators/Creator/Contact", "Person=Ada Email=a@b.c", ("Ada", (), 1)),
        ("BundleCreators/BundleCreator/CreatorName", "CreatorFamilyName=Aalto", ("Aalto", (), 1)),
        ("Actors/Actor", "Name=A FullName=Ada Role=Singer", ("A", ("singer",), 0)),
        ("Actors/Actor", "Name=A FullName=Ada Anonymized=false", ("Ada", (), 0)),
        ("name", "namePart=Ada role/roleTerm=author", ("Ada", ("author",), 0)),
        ("Speakers/Speaker", "Name=A", ("A", ("speaker",), 0)),
        ("Actors/Actor", "Name=Ada FullName=Ada Anonymized=true", None),
        ("Speaker", "firstName=Ada lastName=Aalto Contact/Name=Bo", None),
        ("Contributor", "label=ada@example.org", None),
        ("Contributor", "label=Ada role=ContactPerson", None),
        ("metadataInfo/metadataCreator", "surname=Aalto", None),
        ("sourceDesc/monogr/author", "name=Ada", None),
    ],
)
def test_people_are_kept_with_their_roles_unless_they_should_not_be_named(path, inside, person):
    record = described(f"{path}={nested(*inside.split())}")
    assert aspects.people(record) == ((Person(*person),) if person else ())


def test_only_the_languages_and_places_of_the_subject_count():
    person = nested("Age=7", "Language=deu", "Country=Peru")
    record = described(
        "SubjectLanguages/SubjectLanguage/Language="
        + nested("LanguageName=Finnish", "ISO639/iso-639-3-code=fin"),
        "DocumentationLanguages/DocumentationLanguage/Language/ISO639/iso-639-3-code=eng",
        "Actor/Actor_Languages/Actor_Language/Id=swe",
        f"Child={person}",
        "Location=" + nested("Address=1 Quay St", "Region=Uusimaa", "Country/Code=FI"),
        "Project/Location/Country=Chile",
        "Access/Date=2001",
    )
    assert (record.languages, aspects.working_languages(record)) == ((FINNISH,), (Language("eng"),))
    assert aspects.values(record, *aspects.PLACES, *aspects.DATES) == ("Uusimaa", "Finland")
    assert {"Bundle/Child/Country", "Bundle/Location/Address"} <= set(record.unmapped)


DUTCH = {
    "Title": CCR.format(2537),
    "Name": CCR.format(2556),
    "Blok": {
        "Kop": CCR.format(2545),
        "Uitleg": "http://purl.org/dc/terms/description",
        "Maker": "http://purl.org/dc/elements/1.1/creator",
        "Taal": {"Sleutel": "http://www.isocat.org/datcat/DC-2482", "Naam": CCR.format(2484)},
    },
    "Gebruik": CCR.format(2453),
}
IN_DUTCH = nested(
    "Title=Harbours",
    "Name=Pat Invented",
    "Blok="
    + nested(
        "Kop=Tide", "Uitleg=Words", "Maker=Ada", "Taal=" + nested("Sleutel=fin", "Naam=Finnish")
    ),
    "Gebruik=Kin",
)


@pytest.mark.parametrize("version", ["1.1", "1.2"])
def test_concept_links_come_before_names(tmp_path, version):
    (tmp_path / "any.xsd").write_text(schema(DUTCH, version))
    [record] = read_records([of_profile(IN_DUTCH).encode()], Profiles([tmp_path]))
    assert (record.name, record.title, record.description) == ("", "Tide", "Words")
    assert aspects.values(record, "creator", aspects.PROJECT) == ("Ada", "Harbours")
    assert (record.languages, record.unmapped) == ((FINNISH,), ("Bundle/Name",))
    assert (record.access, record.private_access) == ((), ("Gebruik: Kin",))


def test_the_schema_of_another_profile_is_not_used_and_a_broken_one_is_named(tmp_path):
    (tmp_path / "other.xsd").write_text(schema(DUTCH, profile="p_777"))
    (tmp_path / "p_77.xsd").write_text("<schema>\n<oops>")
    warnings = []
    profiles = Profiles([tmp_path], warnings.append)
    for _ in range(2):
        [record] = read_records([of_profile(IN_DUTCH).encode()], profiles)
    assert record.title == "Harbours"
    [warning] = warnings
    assert "p_77.xsd" in warning


def test_of_an_unknown_profile_only_mapped_fields_are_understood():
    actor = nested("Name=A", "FullName=Ada Aalto", "Email=a@example.org")
    components = nested("Title=Tide", "Diagnosis=flu", f"Actor={actor}")
    unknown = understanding(parse([of_profile(components).encode()]))
    assert (unknown.is_known_profile, sorted(map(text, unknown.fields))) == (False, ["A", "Tide"])
    claimed = of_profile(components, "p_1407745712035")
    known = claimed.replace("Bundle", "lat-session")
    assert understanding(parse([known.encode()])).is_known_profile
    assert [len(read(each)[0].original.understood) for each in (claimed, known)] == [2, 5]


NAMES = "Name Title Language Id code Actor Actors Creator Country Licence Info Access Date Keys x"
trees = st.recursive(
    st.sampled_from(["", "fin", "NL", "Unknown", "a, b"]),
    lambda inner: st.lists(st.tuples(st.sampled_from(NAMES.split()), inner), max_size=4).map(
        lambda found: "".join(f"<{name}>{body}</{name}>" for name, body in found)
    ),
    max_leaves=12,
)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(trees)
def test_any_components_are_read_and_nothing_of_an_anonymised_person_is_kept(components):
    secret = components.replace(">fin<", ">secret<")
    actor = f"<Actor><Anonymized>true</Anonymized><Name>secret</Name>{secret}</Actor>"
    [record] = read(cmdi([], components + actor))
    assert "secret" not in repr(record._replace(original=None, private_access=(), key_name=""))


def test_an_eldp_bundle_has_its_depositor_and_tells_working_languages_apart():
    languages = "".join(
        f"<ContentLanguage><Name>{name}</Name><Use>{use}</Use></ContentLanguage>"
        for name, use in [("Edolo", "Content"), ("German", "Working")]
    )
    depositor = "<Depositor><PersonalData><Name><Name>Ada</Name></Name></PersonalData></Depositor>"
    [record] = read(cmdi([], f"<ELDP_Bundle>{depositor}{languages}</ELDP_Bundle>"))
    assert record.languages == (Language("", "Edolo"),)
    assert aspects.working_languages(record) == (Language("", "German"),)
    assert aspects.people(record) == (Person("Ada", ("depositor",)),)
