import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from catalogue import Kind, Record, Term
from catalogue.imdi.mending import mended
from catalogue.redaction import elements, records
from catalogue.redaction.fields import withheld_as
from catalogue.redaction.prose import redacted
from tests.catalogue.samples import read, session


@pytest.mark.parametrize(
    "secret",
    [
        "ann.b+x@mail.example.org",
        "ann [at] example.org",
        "ann.baker at example.org",
        "+31 (24) 555-0123",
        "Tel. 024 5550123",
        "born on 3rd of March 1931",
        "born March 3, 1931",
        "DOB: 1931-03-03",
        "date of birth 3.3.1931",
        "b. 1931-04-17",
        "born in Tromsø, Norway on 18.04.1933",
        "d.o.b. 23/4/1938",
        "birthday 22 April 1937",
        "geboren am 19.04.1934",
        "née le 20 février 1935",
        "nacida el 21 de abril de 1936",
        "生于1931年4月17日",
        "WhatsApp 0612345673",
        "phone number: 0612 345 671",
        "www.example.org/store/a.mp4",
        "https://store.example/a.m4v",
        "https://store.example/corpus.tar.gz",
        "/home/ann/session.imdi",
        "file:/data/a",
        "https://store.example/a/b.WAV?key=1",
        "/data/corpora/a.eaf",
        r"D:\field\a.mp4",
    ],
)
def test_it_is_found_in_running_text(secret):
    assert redacted(f"See {secret}, or ask.") == "See [withheld], or ask."


@pytest.mark.parametrize(
    "text",
    [
        "hdl:1839/00-1@format=cmdi",
        "Recorded 2004-03-17T15:51:32+02:00 at home.",
        "north=+52.12345678; east=4.1",
        "https://example.org/grammar.pdf and https://zip.example/wav",
        "audio/x-wav, and/or tide.wav",
        "Born in Muli, she moved in 1950.",
        "Anna Berg, née Dahl 1950",
    ],
)
def test_ordinary_text_stays(text):
    assert redacted(text) == text


def test_fields_are_known_by_their_names():
    withheld = "IPRContactPerson e-mail telephoneNumber CGN.birth.year Birthdate addrLine zipCode"
    kept = "LanguageContact ContactLanguage Microphone CGN.birth.place Addressee PhoneSet"
    withheld += " Geburtsdatum Teléfono Facebook SL_Deafness Family.Mother.Deafness HealthStatus"
    withheld += " hearingImpairment Education.SchoolType religion"
    kept += " Education Handedness EthnicGroup FamilySocialRole LanguageFamily"
    assert all(map(withheld_as, withheld.split()))
    assert not any(map(withheld_as, kept.split()))


def actor(name, full_name, anonymized):
    names = f"<Name>{name}</Name><FullName>{full_name}</FullName>"
    return f"<Actor>{names}<Anonymized>{anonymized}</Anonymized></Actor>"


@pytest.mark.parametrize(
    ("actors", "said", "shown"),
    [
        (
            actor("A", "Rose Hill", "true"),
            "ROSE HILL, Rose and a rose",
            "[withheld], [withheld] and a rose",
        ),
        (actor("A", "田秀芳", "true"), "这是田秀芳讲的", "这是[withheld]讲的"),
        (actor("A", "田秀芳", "true"), "秀芳说", "[withheld]说"),
        (actor("A", "Élodie DUPONT", "true"), "Elodie, Mme Dupont", "[withheld], Mme [withheld]"),
        (actor("A", "Ian McKay", "true"), "IAN at McKays", "[withheld] at [withheld]"),
        (actor("A", "ann van dijk", "true"), "Dijk's van", "[withheld]'s van"),
        (actor("A", "Rose Hill", "true"), "é rose_01", "é [withheld]_01"),
        (actor("A", "Thi Lan", "true"), "This land", "This land"),
        (actor("A", "Мария Ким", "true"), "МАРИЯ", "[withheld]"),
        (actor("A", "सीता देवी", "true"), "सीता ने", "[withheld] ने"),
        (actor("MS1", "MS1", "true"), "MS1 speaks", "MS1 speaks"),
        (actor("A", "Rose Hill", "true") + actor("B", "Bo Hill", "false"), "Bo Hill", "Bo Hill"),
    ],
)
def test_an_anonymised_name_is_taken_out_of_descriptions(actors, said, shown):
    assert read(session("s", description=said, actors=actors))[0].description == shown


@pytest.mark.parametrize(
    "component",
    [
        "<licenceInfo><downloadLocation>https://store.example/secret</downloadLocation></licenceInfo>",
        "<Contributor><label>secret</label><role>ContactPerson</role></Contributor>",
        "<particDesc><person><name>secret</name></person></particDesc>",
    ],
)
def test_the_known_profiles_have_fields_of_their_own_for_what_is_withheld(component):
    root = etree.fromstring(f"<profile><title>shown</title>{component}</profile>")
    elements.redact(root, (), (), ())
    assert "secret" not in "".join(root.itertext())
    assert root[0].text == "shown"


def test_a_statement_with_contact_details_still_counts():
    said = Record(Kind.RESOURCE, access=("Ask ann@example.org",), terms=(Term("birthYear", "x"),))
    public = records.public(said)
    assert (public.access, public.terms) == ((), ())
    assert (public.statements, public.private_terms) == (said.access, said.terms)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(*[st.text(st.sampled_from("a1@+./:( é纳\n"), max_size=30)] * 2)
def test_an_address_is_found_whatever_surrounds_it(before, after):
    assert "secret" not in redacted(f"{before} secret@example.org {after}")


@pytest.mark.parametrize(
    ("name", "value", "wanted"),
    [
        ("Date", "2000-1-11", "2000-01-11"),
        ("Date", "1960-00-00", "1960"),
        ("Date", "last week", "Unspecified"),
        ("Date", "2006/2008", None),
        ("Age", "42;1/43;12", "42/43"),
        ("Anonymized", "True", "true"),
    ],
)
def test_imdi_values_are_mended_where_the_schema_demands_it(name, value, wanted):
    assert mended(name, "Session", value) == wanted
