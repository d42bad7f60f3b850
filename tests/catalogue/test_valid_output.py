"""Every format that we write is valid, whatever the record says."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from catalogue import CatalogueError, Language, Term, olac, read_records
from catalogue.qualifiers import within_the_schemas
from tests.catalogue.samples import read, shared
from tests.catalogue.schemas import faults_in
from tests.catalogue.test_writers import TALE, WRITERS

LANGUAGE = "olac:language"


@pytest.mark.parametrize(
    ("given_", "written"),
    [
        (("Dutch", LANGUAGE, "x-sil-dut"), ("Dutch", LANGUAGE, "nld")),
        (("Nederlands", LANGUAGE, "x-sil-dut"), ("Nederlands", LANGUAGE, "")),
        (("", LANGUAGE, "x-sil-dut"), ("x-sil-dut", LANGUAGE, "")),
        (("", LANGUAGE, "zh-hant"), ("", LANGUAGE, "zh")),
        (("", "olac:discourse-type", "Narrative"), ("", "olac:discourse-type", "narrative")),
        (("", "olac:linguistic-field", "folklore"), ("folklore", "", "")),
        (("2020-02-29", "dcterms:W3CDTF", ""), ("2020-02-29", "dcterms:W3CDTF", "")),
        (("2021-02-29", "dcterms:W3CDTF", ""), ("2021-02-29", "", "")),
        (("sound", "dcterms:DCMIType", ""), ("sound", "", "")),
        (("http://[/%zz", "dcterms:URI", ""), ("http://[/%zz", "", "")),
        (("Peru", "dcterms:TGN", "7"), ("Peru", "dcterms:TGN", "")),
    ],
)
def test_a_qualifier_is_written_only_where_the_schemas_allow_it(given_, written):
    term = within_the_schemas(Term("subject", given_[0], "", *given_[1:]))
    assert (term.value, term.scheme, term.code) == written


def test_a_language_with_no_iso_code_is_still_a_subject_language():
    record = TALE._replace(languages=(Language("x-sil-zzz", "Quay"), Language("x-tide")))
    for write in (olac.write_olac, olac.write_dc):
        [again] = read(etree.tostring(write(record)))
        assert again.languages == (Language("", "Quay"), Language("x-tide"))


words = st.sampled_from(
    ["", "en", "x-sil-dut", "zh-hant", "Dutch", "2020", "2020-13", "Text", "a b#c#%", "\x01", "é"]
)
SCHEMES = "olac:language olac:role olac:discourse-type olac:linguistic-type role own:language"
SCHEMES += " dcterms:W3CDTF dcterms:URI dcterms:DCMIType dcterms:RFC3066 dcterms:NLM dcterms:Box"
NAMES = "subject language contributor type created country genre rightsHolder workingLanguage"
terms = st.builds(
    Term, st.sampled_from(NAMES.split()), words, words, st.sampled_from(SCHEMES.split()), words
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(terms, max_size=6), st.builds(Language, words, words))
def test_any_terms_are_written_validly(terms, language):
    record = TALE._replace(terms=tuple(terms), languages=(language,))
    for name, write in WRITERS.items():
        assert faults_in(write(record)) == [], name


def test_the_schemas_do_find_faults():
    for name in ("olac", "cmdi"):
        document = etree.tostring(WRITERS[name](TALE)).replace(b'"nru"', b'"x-sil-dut"')
        assert faults_in(etree.fromstring(document)), name


def test_every_collected_record_is_written_validly_in_every_format():
    count = 0
    for file in sorted(shared("").rglob("*")):
        if file.suffix in (".xml", ".imdi", ".cmdi"):
            try:
                records = list(read_records([file.read_bytes()]))
            except CatalogueError:
                continue  # it is no metadata
            for record in (each for whole in records for each in (whole, *whole.parts)):
                # An import gives each node these, as it does here.
                node = record._replace(
                    **{name: getattr(TALE, name) for name in ("identifier", "page", "part_of")},
                    links=TALE.links * bool(record.links),
                    goes_with=(),
                    parts=(),
                    children=(),
                )
                count += 1
                for name, write in WRITERS.items():
                    assert faults_in(write(node)) == [], (file, name)
    assert count > 300
