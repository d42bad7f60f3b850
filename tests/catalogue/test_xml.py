import codecs
import gc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogue import CatalogueError, documents, is_metadata, read_records, xmlinput
from tests.catalogue.samples import DC_NAMESPACES, envelope, oai, olac, read, resource, session


def declared(encoding, title):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{session("s", title=title)}'


@pytest.mark.parametrize(
    ("name", "codec", "title"),
    [
        ("UTF-8", "utf-8-sig", "Dvořák"),
        ("UTF-16", "utf-16", "Dvořák"),
        ("UTF-16", "utf-16-be", "Dvořák"),
        ("UTF-32", "utf-32", "𠀀"),
        ("UTF-8", "utf-16", "saved as Unicode in Notepad: ŋ"),
        ("UTF-16", "utf-8", "converted afterwards: ŋ"),
        ("ISO-8859-1", "latin-1", "Günther"),
        ("ISO-8859-1", "cp1252", "“Günther” – €"),
        ("ISO-8859-2", "iso8859-2", "Dvořák"),
        ("KOI8-R", "koi8-r", "Сказка"),
        ("GB2312", "gb2312", "纳西语"),
        ("GB2312", "gbk", "朱镕基"),
        ("GB18030", "gb18030", "𠀀纳西"),
        ("Big5", "big5", "納西語"),
        ("Shift_JIS", "shift_jis", "アイヌ語"),
        ("IBM500", "cp500", "Günther"),
        ("CP874", "cp874", "นิทาน"),
        ("TIS620-0", "tis-620", "นิทาน"),
    ],
)
def test_any_declared_encoding_is_read_however_the_bytes_arrive(name, codec, title):
    data = declared(name, title).encode(codec)
    for size in (7, len(data)):
        chunks = [data[start : start + size] for start in range(0, len(data), size)]
        assert [record.title for record in read_records(chunks)] == [title]


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (session("s", title="Günther").encode("cp1252"), 2, "not UTF-8 text"),
        (declared("ISO-8859-1", "Günther").encode(), 3, "written in UTF-8"),
        (declared("no-such", "x").encode(), 1, "nsupported encoding"),
        (declared("zlib", "x").encode(), 1, "nsupported encoding"),
        (declared("unicode_escape", "x").encode(), 1, "nsupported encoding"),
        (session("s", resource("a & b")).encode(), 3, "not well-formed"),
        (session("s", resource("&nbsp;")).encode(), 3, "nbsp"),
        (session("s").encode()[:-5], 3, "not well-formed"),
        (session("s").encode() * 2, 3, "not well-formed"),
        (b"", 1, "not well-formed"),
        (codecs.BOM_UTF16_LE + b"<", 1, "not UTF-16"),
        (b"<a>" * 5000, 1, "depth"),
        (b"<html><p/></html>", 1, "<html> holds no IMDI"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_line(data, line, cause):
    with pytest.raises(CatalogueError, match=cause) as refusal:
        read(data)
    assert refusal.value.line == line


def test_entities_are_never_expanded(tmp_path):
    (tmp_path / "secret").write_text("the secret")
    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(9))
    for declarations in (
        f'<!ENTITY e0 SYSTEM "{(tmp_path / "secret").as_uri()}">',
        '<!ENTITY e0 "inner">',
        f'{laughs}<!ENTITY e9 "ha">',
    ):
        with pytest.raises(CatalogueError, match="never expanded"):
            read(f"<!DOCTYPE x [{declarations}]>{session('s', title='&e0;')}")


def test_an_outside_dtd_is_not_read(tmp_path):
    (tmp_path / "x.dtd").write_text('<!ENTITY e "the secret"> and no DTD at all')
    doctype = f'<!DOCTYPE x SYSTEM "{(tmp_path / "x.dtd").as_uri()}">'
    assert read(doctype + session("s", title="a &e;"))[0].title == "a &e;"


def test_the_size_limit_is_for_a_record_and_not_for_a_list_of_them(monkeypatch):
    monkeypatch.setattr(xmlinput, "MAX_RECORD_BYTES", 2000)
    many = [b"<list>", *[olac("t", "a.wav").encode()] * 50, b"</list>"]
    assert len(list(read_records(many))) == 50
    with pytest.raises(CatalogueError, match="larger than 2,000"):
        read(session("s", title="long " * 500))


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (session("s"), True),
        (session("s")[:-9], True),
        (olac("t"), True),
        (oai(""), True),
        (envelope("oai:x:1", olac("t")), True),
        (f"<metadata {DC_NAMESPACES}><dc:title>t</dc:title></metadata>", True),
        ("<ANNOTATION_DOCUMENT><HEADER/></ANNOTATION_DOCUMENT>", False),
        ("<lexicon><item>water</item></lexicon>", False),
        (f"<svg {DC_NAMESPACES}><metadata><dc:title>t</dc:title></metadata></svg>", False),
    ],
    ids=range(9),
)
def test_metadata_is_told_from_other_xml(document, expected):
    assert is_metadata([document.encode()]) is expected


def test_a_faulty_file_is_still_recognised_so_that_its_fault_is_reported():
    for data in (
        olac("Günther").encode("cp1252"),
        declared("ISO-8859-1", "Günther").encode(),
        declared("no-such", "x").encode(),
        b"\n" + declared("UTF-8", "x").encode(),
    ):
        assert is_metadata([data])


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 900), st.integers(0, 40), st.binary(max_size=6))
def test_a_damaged_document_is_read_or_refused(start, length, noise):
    data = declared("UTF-8", "x").replace("<Resources>", f"<Resources>{resource('a')}").encode()
    try:
        outcome = read(data[:start] + noise + data[start + length :])
    except CatalogueError as refusal:
        outcome = refusal.line
    assert outcome


def test_a_document_is_emptied_as_soon_as_its_records_are_read(monkeypatch):
    roots, reader = [], documents.READERS["METATRANSCRIPT"]
    monkeypatch.setitem(documents.READERS, "METATRANSCRIPT", lambda e: roots.append(e) or reader(e))
    (record,) = read_records([session("s", resource("a.wav")).encode()])
    assert ([part.name for part in record.parts], len(roots[0])) == (["a.wav"], 0)


def test_a_parsed_document_does_not_wait_for_the_cycle_collector():
    gc.collect(0)
    assert len(xmlinput.parse([b"<a><b/></a>"])) == 1
    assert "_Document" not in {type(young).__name__ for young in gc.get_objects(0)}
