import functools
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from catalogue import Kind, Language, Link, Record, Term, olac
from catalogue.cmdi import writer as cmdi
from catalogue.imdi import writer as imdi
from catalogue.vocabulary import DCMI_TYPES
from catalogue.xmloutput import serialize
from tests.catalogue.samples import read, shared

DAY = date(2026, 3, 1)
WRITERS = {
    "olac": olac.write_olac,
    "oai_dc": olac.write_dc,
    "cmdi": lambda record: cmdi.write(record, DAY, "https://example.org/1.cmdi", "Archive"),
    "imdi": lambda record: imdi.write(record, DAY),
}
TALE = Record(
    Kind.RESOURCE,
    name="tale <1>.eaf",
    title="纳西 & tide",
    description="Told twice",
    identifier="oai:example.org:7",
    handle="hdl:1839/00-7",
    page="https://example.org/browse/tale%20%3C1%3E.eaf",
    languages=(Language("nru"),),
    access=("restricted", "Ask the depositor"),
    type="annotation",
    media_type="text/x-eaf+xml",
    links=("https://example.org/r/tale%20%3C1%3E.eaf",),
    part_of=("oai:example.org:3", "oai:example.org:2"),
    goes_with=("oai:example.org:6",),
    private_terms=(Term("description", "for managers"),),
)
KEPT = ("kind", "name", "title", "description", "identifier", "handle", "page", "languages")


@functools.cache
def imdi_schemas():
    return [etree.XMLSchema(file=str(file)) for file in shared("xsd").glob("IMDI*.xsd")]


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_what_is_written_reads_back(write):
    folder = Record(Kind.COLLECTION, **{n: getattr(TALE, n) for n in (*KEPT[1:], "part_of")})
    for record, more in ((TALE, ("access", "type", "links", "goes_with")), (folder, ())):
        [again] = read(serialize(write(record)))
        for field in (*KEPT, "part_of", *more):
            assert getattr(again, field) == getattr(record, field), field


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_fields_for_managers_are_never_written(write):
    assert b"for managers" not in serialize(write(TALE))


def test_plain_dublin_core_has_only_the_fifteen_elements():
    record = TALE._replace(terms=(Term("spatial", "Muli"), Term("project", "P")))
    names = {etree.QName(field).localname for field in olac.write_dc(record)}
    assert "coverage" in names
    assert not names & {"spatial", "project", "isPartOf", "accessRights", "requires"}


def test_a_qualifier_that_the_schemas_lack_is_left_out():
    own = (
        Term("source", "10.1/x", scheme="dcterms:DOI"),
        Term("creator", "Ada", "", "olac:role", "x"),
    )
    fields = olac.write_olac(TALE._replace(terms=own))[-2:]
    assert [(field.text, dict(field.attrib)) for field in fields] == [("10.1/x", {}), ("Ada", {})]


texts = st.text(st.sampled_from("a,<&\x00\x0b\ufffe é纳-/1"), max_size=6)
terms = st.builds(
    Term,
    st.sampled_from(["created", "subject", "spatial", "contributor", "description", "project"]),
    texts | st.just("2020-13-01"),
    st.sampled_from(["", "en", "x-sil-dut"]),
)
resources = st.builds(
    TALE._replace,
    name=texts,
    title=texts,
    type=st.sampled_from(["", *DCMI_TYPES]),
    layer=texts,
    access=st.lists(texts, max_size=2).map(tuple),
    terms=st.lists(terms, max_size=4).map(tuple),
    languages=st.tuples(st.builds(Language, st.sampled_from(["", "fry", "zh-hant"]), texts)),
)
records = resources | st.builds(
    lambda base, parts, name: base._replace(
        kind=Kind.COLLECTION,
        parts=tuple(parts),
        children=() if parts else (Link(("https://example.org/2.imdi",), "1839/2", name),),
    ),
    resources,
    st.lists(resources, max_size=3),
    texts,
)


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(records)
def test_imdi_is_valid_by_every_schema_whatever_the_text(record):
    for schema in imdi_schemas():
        schema.assertValid(etree.fromstring(serialize(imdi.write(record, DAY))))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(records)
def test_a_record_survives_json(record):
    assert Record.loads(record.dumps()) == record
