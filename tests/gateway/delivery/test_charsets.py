"""A text is labelled with an encoding only if all of it fits that encoding."""

import codecs
import os
from contextlib import closing

import pytest

from gateway.delivery import charsets
from gateway.delivery.files import CHUNK
from tests.site import Site

IPA, CHINESE, FRENCH = "ŋaɾa ʔɯ́ɲ tʰɛ", "渡口的早晨很安静。", "l’été à Orléans"
CASES = [  # the bytes, what the metadata records, and the label
    (IPA.encode(), "", "utf-8"),
    (b"plain", "", "utf-8"),
    (b"a" * (CHUNK - 1) + IPA.encode(), "", "utf-8"),
    (IPA.encode("utf-8-sig"), "GB2312", "utf-8"),
    (IPA.encode("utf-16"), "", "utf-16"),
    (IPA.encode("utf-32"), "", "utf-32"),
    (CHINESE.encode(), "GB2312", "utf-8"),
    ("é".encode(), "ISO-8859-1", "utf-8"),
    (CHINESE.encode("gb2312"), "GB2312", "gb18030"),
    (CHINESE.encode("gb2312"), "TXT, GB 2312-1980", "gb18030"),
    (FRENCH.encode("cp1252"), "text/plain; charset=latin1", "windows-1252"),
    ("Łódź".encode("iso8859-2"), "ISO 8859-2", "iso-8859-2"),
    ("日本".encode("iso2022_jp"), "ISO-2022-JP", "iso-2022-jp"),
    ("plain".encode("utf-16-le"), "UTF-16LE", "utf-16le"),
    ("plain".encode("utf-16-le"), "", None),
    ("plain".encode("utf-16-le"), "UTF-8", None),
    ("日本".encode("iso2022_jp"), "", None),
    ("学".encode("gb2312"), "GB2312", None),  # which is also valid UTF-8
    (CHINESE.encode("gb2312"), "", None),
    (CHINESE.encode("gb2312"), "UTF-8", None),
    (CHINESE.encode("gb2312"), "base64", None),
    (CHINESE.encode("gb2312"), "with a Latin transcription", None),
    (CHINESE.encode("gb2312") + b"\xff", "GB2312", None),
    (IPA.encode() * 20_000 + FRENCH.encode("cp1252"), "", None),
    (IPA.encode()[:-1], "", None),
    (codecs.BOM_UTF8 + FRENCH.encode("cp1252"), "", None),
]


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    files = {}
    for number, (content, recorded, _label) in enumerate(CASES):
        fields = f"<Title>{number}</Title><Format>{recorded}</Format>"
        record = f'<CorpusMetadata file="{number}.txt">{fields}</CorpusMetadata>'
        files |= {f"{number}.txt": content, f"{number}.xml": record.encode()}
    with closing(Site(tmp_path_factory.mktemp("texts"))) as site:
        site.storage = site.deposit(files)
        site.damlr("level", "/corpus", "open")
        yield site


@pytest.mark.parametrize("number", range(len(CASES)))
def test_the_label(texts, number):
    content, _recorded, label = CASES[number]
    reply = texts.script().get(f"/r/corpus/{number}.txt")
    assert (reply.status_code, reply.content, reply.charset_encoding) == (200, content, label)


def test_a_label_is_remembered_until_the_file_changes(texts, tmp_path, monkeypatch):
    monkeypatch.setattr(charsets, "SETTLED_NS", -(10**9))
    (file := tmp_path / "a.txt").write_text(IPA)
    with file.open("rb") as stream:
        assert charsets.known(stream.fileno(), 0) is None
        assert charsets.find(texts.archive, stream.fileno(), 0) == "utf-8"
        assert charsets.known(stream.fileno(), 0) == "utf-8"
        before = file.stat()
        while file.stat().st_ctime_ns == before.st_ctime_ns:
            file.write_bytes(b"\xe9" * before.st_size)
            os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert charsets.find(texts.archive, stream.fileno(), 0) == ""


def test_a_file_that_is_too_large_to_check_gets_no_label(texts, tmp_path, monkeypatch):
    monkeypatch.setattr(charsets, "LARGEST", 5)
    (file := tmp_path / "a.txt").write_text(IPA)
    with file.open("rb") as stream:
        assert charsets.find(texts.archive, stream.fileno(), 0) == ""


def test_imdi_records_an_encoding(site):
    session = """<METATRANSCRIPT xmlns="http://www.mpi.nl/IMDI/Schema/IMDI" Type="SESSION">
      <Session><Name>ferry</Name><Resources><WrittenResource><ResourceLink>a.txt</ResourceLink>
      <CharacterEncoding>Big5</CharacterEncoding></WrittenResource></Resources></Session>
    </METATRANSCRIPT>"""
    site.deposit({"ferry.imdi": session.encode(), "a.txt": "渡口的早晨".encode("big5")})
    site.damlr("level", "/corpus", "open")
    [path] = [each["path"] for each in site.json("ls", "/", "--recursive") if each["type"]]
    assert site.script().get(f"/r{path}").charset_encoding == "big5"
