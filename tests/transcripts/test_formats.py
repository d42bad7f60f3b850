import unicodedata

import pytest
from lxml import etree, html

import transcripts
from gateway.demo.deposits import SAMPLES
from tests.gateway.deposits.samples import tei
from tests.site import ROOT
from transcripts import TranscriptError, UnknownFormatError
from transcripts.elements import file_name

REAL = ROOT.parent / "shared/data"
WELL = (SAMPLES / "tormuk/well.eaf").read_text(encoding="utf-8")
needs_real = pytest.mark.skipif(not REAL.is_dir(), reason="the real files are not on this machine")


def read(content, media_type="application/xml"):
    data = content.encode() if isinstance(content, str) else content
    return transcripts.read(data, "f", media_type=media_type)


def said(holder):
    return [(line.choice, line.text) for line in holder.lines]


def test_a_missing_form_is_built_from_words_or_else_morphemes():
    words = """<TEXT><S><W><FORM>ab</FORM><M><FORM>a</FORM></M></W>
    <W><M><FORM>c</FORM></M><M><FORM>d</FORM></M><M><FORM>=e</FORM></M></W><W/></S></TEXT>"""
    assert read(words).plain_text == "ab c-d=e\n"
    heron = read((SAMPLES / "velari/heron.xml").read_bytes())
    assert [each.lines[0].built for each in heron.sentences] == [False, True, False]
    assert heron.sentences[1].lines[0].text == "ʃaŋə˩ mɛ̃ɾi˧˥-ka"


def test_a_word_list_has_a_playable_entry_for_each_word():
    entry = '<W><AUDIO start="1,5" end="2"/><FORM>a</FORM><TRANSL xml:lang="cn">水</TRANSL></W>'
    (word,) = read(f"<WORDLIST>{entry}</WORDLIST>").sentences
    assert (word.start, said(word)) == (1.5, [("transcription:", "a"), ("translation:zh", "水")])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_elan_speakers_are_merged_in_order_of_time(encoding):
    document = read(WELL.replace("\n", "\r\n").encode(encoding))
    assert [(s.speaker[-1], s.start, s.end) for s in document.sentences] == [
        ("A", 2, 4),
        ("B", 5, 6.5),
        ("A", 12, 13.5),
    ]
    last = document.sentences[-1]
    assert said(last) == [("transcription:tx", "bor ɬamɨ"), ("translation:ft", "Bring water!")]
    assert said(last.rows[0][1]) == [("transcription:words", "ɬamɨ"), ("gloss:gloss", "bring.IMP")]


def test_elan_time_subdivisions_need_no_times_and_inclusions_no_shared_slots():
    def tier(name, parent, kind, *spans):
        inner = "".join(
            f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="{v}" TIME_SLOT_REF1="{a}" '
            f'TIME_SLOT_REF2="{b}"><ANNOTATION_VALUE>{v}</ANNOTATION_VALUE>'
            "</ALIGNABLE_ANNOTATION></ANNOTATION>"
            for v, a, b in spans
        )
        named = f'TIER_ID="{name}" PARENT_REF="{parent}" LINGUISTIC_TYPE_REF="{kind}"'
        return f"<TIER {named}>{inner}</TIER>"

    times = {"a": 0, "x": "", "y": "", "p": 200, "q": 300, "z": 900}
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="{k}" TIME_VALUE="{v}"/>' for k, v in times.items())
    (sentence,) = read(
        f"<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>"
        + tier("mb", "word", "sub", ("m3", "y", "z"), ("m2", "x", "y"), ("m1", "a", "x"))
        + tier("ref", "", "top", ("r1", "a", "z"))
        + tier("word", "ref", "sub", ("w2", "x", "z"), ("w1", "a", "x"))
        + tier("stress", "ref", "in", ("H", "p", "q"))
        + '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="sub" CONSTRAINTS="Time_Subdivision"/>'
        '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="in" CONSTRAINTS="Included_In"/></ANNOTATION_DOCUMENT>'
    ).sentences
    assert (sentence.label, sentence.lines[0].text) == ("r1", "w1 w2")
    assert [[[line.text for line in w.all_lines()] for w in row] for row in sentence.rows] == [
        [["w1", "m1"], ["w2", "m2", "m3"]],
        [["H"]],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<TEXT>\n<S></TEXT>", "f, line 2: not well-formed"),
        ('<TEXT>\n<S><AUDIO start="nan"/></S></TEXT>', 'f, line 2: start="nan" is not a time'),
        ('<!DOCTYPE TEXT [<!ENTITY e "x">]><TEXT>&e;</TEXT>', "never expanded"),
        (WELL.replace('REF1="t1"', 'REF1="t99"'), "f, line 15: there is no time slot t99"),
        (WELL.replace('ANNOTATION_REF="s0"', 'ANNOTATION_REF="f0"', 1), "has no annotation f0"),
        (WELL.replace('PARENT_REF="tx@A"', 'PARENT_REF="ft@A"', 1), "tiers form a circle"),
        (WELL.replace('PARENT_REF="tx@A"', 'PARENT_REF="gone"', 1), "there is no tier gone"),
    ],
    ids=range(7),
)
def test_faults_name_their_line(content, message):
    with pytest.raises(TranscriptError, match=message):
        read(content)


def test_other_xml_is_an_unknown_format():
    with pytest.raises(UnknownFormatError, match="f: this is not a transcript in a known format"):
        read("<lift/>")


@pytest.mark.parametrize(
    ("link", "name"),
    [
        ("file:///C:\\Field work\\take #2.wav", "take #2.wav"),
        ("HTTPS://example.org/a/the%20well.wav?download=1#t=2", "the well.wav"),
    ],
)
def test_a_recording_is_known_by_its_file_name(link, name):
    assert file_name(link) == name


def test_a_tei_header_gives_the_title_the_authors_and_the_language():
    document = read(
        """<TEI><teiHeader><fileDesc><titleStmt><title>Der Brunnen</title>
        <author><forename>Ada</forename><surname>Lenz</surname></author><editor>Ott</editor>
        </titleStmt></fileDesc>
        <profileDesc><language ident="deu"/></profileDesc></teiHeader></TEI>"""
    )
    assert (document.title, document.authors, document.lang) == ("Der Brunnen", ["Lenz, Ada"], "de")


def test_tei_as_plain_text_mends_broken_words_and_sets_notes_apart():
    body = """<p>Den gan-<lb/>
    <fw>zen</fw><pb n="2"/>zen<note>Fuß</note> Tag <choice><sic>in</sic><corr>im</corr></choice>
    Nord-<lb/>Osten, ein-<lb/>und aus<lb break="no"/>gehend<del>x</del></p><p>Ende</p>"""
    text = "Den ganzen Tag im Nord-Osten, ein- und ausgehend\n\nFuß\n\nEnde\n"
    assert read(tei(body)).plain_text == text


def test_markup_in_a_text_stays_text():
    hostile = """<p rendition='"&gt;&lt;img&gt;' xml:lang='" onclick="x'>
    <script>&lt;img&gt;</script><pb n="&lt;img&gt;"/>
    <choice><sic>"&gt;&lt;img&gt;</sic><corr>a</corr></choice></p>"""
    for document in (read(tei(hostile)), read("<img>\n\nb", "text/plain")):
        page = html.fragment_fromstring(str(document.page), create_parent="div")
        assert {each.tag for each in page.iter()} <= {"div", "span"}
        assert not page.xpath("//@onclick")
        assert "<img>" in page.text_content()


@needs_real
@pytest.mark.parametrize("name", ["AC1-013-B.eaf", "example.eaf"])
def test_no_annotation_of_a_real_elan_file_is_lost(name):
    file = REAL / "eaf" / name
    written = etree.parse(file).xpath("//ANNOTATION_VALUE/text()")
    values = [unicodedata.normalize("NFC", " ".join(each.split())) for each in written]
    sentences = read(file.read_bytes()).sentences
    shown = [line.text for s in sentences for line in s.all_lines() if not line.built]
    assert sorted(filter(None, values)) == sorted(shown + [s.label for s in sentences if s.label])
