"""One small text in each format. All begin with the same sentence."""

import unicodedata

import pytest

import transcripts
from tests.site import ROOT
from tests.transcripts.reading import SAMPLES, read, roles, said, sample
from transcripts import TranscriptError, UnknownFormatError

BOATS = sorted(each.name for each in SAMPLES.glob("boat.*"))
REAL = ROOT.parent / "shared/data"


@pytest.mark.parametrize("name", BOATS)
def test_the_first_sentence_has_its_text_times_and_speaker(name):
    first = read(name).sentences[0]
    assert (said(first)[0], first.start, first.end) == (("transcription", "maŋo tiléa."), 1, 2.5)
    assert first.speaker == ("" if name == "boat.srt" else "Ana")
    assert transcripts.may_be_transcript(name.upper())
    assert read("unnamed", sample(name)) == read(name)


@pytest.mark.parametrize("name", BOATS)
def test_it_does_not_matter_how_a_file_was_saved(name):
    text, expected = sample(name), read(name)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        assert read(name, text.replace("\n", "\r\n").encode(encoding)) == expected
    for changed in (text.replace("\n", "\r"), f"\n{text}\n\n", text.rstrip()):
        assert read(name, changed) == expected
    if name != "boat.tbt":  # whose columns would shift
        assert read(name, unicodedata.normalize("NFD", text)) == expected


def test_flex_keeps_words_morphemes_lemmas_glosses_and_parts_of_speech_apart():
    document = read("boat.flextext")
    (sentence,) = document.sentences
    assert (document.title, document.media, sentence.label) == ("The boat", {"boat.wav": 0}, "1")
    assert said(sentence.rows[0][0]) == [("transcription", "maŋo"), ("pos", "n")]
    assert [said(each) for each in sentence.rows[0][1].parts] == [
        [("transcription", "tilé"), ("lemma", "til"), ("gloss", "leave"), ("pos", "v")],
        [("transcription", "-a"), ("gloss", "PST")],
    ]


def test_transcriber_gives_overlapping_speakers_a_sentence_each():
    assert [(s.speaker, s.start, s.end, said(s)) for s in read("boat.trs").sentences[1:]] == [
        ("Ana", 2.5, 4, [("transcription", "ee [laugh]")]),
        ("Bo", 2.5, 4, [("transcription", "sa"), ("note", "far away")]),
    ]


def test_a_textgrid_has_timed_words_within_its_sentences():
    (sentence,) = read("boat.TextGrid").sentences
    assert said(sentence)[1] == ("translation", 'The "boat" left!')
    assert [(w.start, w.end) for w in sentence.rows[0]] == [(1, 1.6), (1.6, 2.5)]


def test_an_aligners_words_are_grouped_by_pauses_and_keep_their_phones():
    grid = """"ooTextFile" "TextGrid" 0 9 <exists> 2 ! 3 "comments"
    "IntervalTier" "words" 0 9 4  0 1 "ab"  1 2 "c"  2 3 "sil"  3 4 "d"
    "IntervalTier" "phones" 0 9 2  0 .5 "A"  .5 1 "B" """
    first, second = read("a.TextGrid", grid).sentences
    assert (first.lines[0].text, first.end, second.start) == ("ab c", 2, 3)
    assert said(first.rows[0][0]) == [("transcription", "ab"), ("transcription", "A B")]


def test_a_chronological_textgrid_in_latin_1_keeps_its_speakers_apart():
    grid = """"Praat chronological TextGrid text file" 0 9 2
    "IntervalTier" "Mary" 0 9 "IntervalTier" "John" 0 9  1 0 5 "voilà tout"  2 1 2 "mhm" """
    sentences = read("a.TextGrid", grid.encode("latin-1")).sentences
    assert [(s.speaker, s.lines[0].text) for s in sentences] == [
        ("Mary", "voilà tout"),
        ("John", "mhm"),
    ]


def test_chat_aligns_its_morphology_past_retracings_and_fillers():
    first, second = read("boat.cha").sentences
    assert said(first)[1] == ("translation", "The boat left.")
    assert [([text for _, text in said(w)], w.start) for w in second.rows[0]] == [
        (["it's", "pro|it~aux|be&3S", "it be", "pro aux"], 3.2),
        (["gone", "part|go&PASTP", "go", "part"], 3.5),
    ]
    unaligned = read("a.cha", "*A:\tone two .\n%mor:\tnum|one .").sentences[0]
    assert (unaligned.rows, said(unaligned)[1]) == ([], ("gloss", "num|one ."))


def test_exmaralda_joins_events_and_needs_no_time_at_each_point():
    first, other, *rest = read("boat.exb").sentences
    assert said(first)[1] == ("translation", "The boat left.")
    assert said(first.rows[0][1]) == [("transcription", "tiléa."), ("gloss", "leave-PST")]
    assert (first.rows[0][1].start, other.speaker, other.start) == (None, "Bo", 1)
    assert [said(each) for each in rest] == [[("transcription", "ee"), ("note", "a dog barks")]]


def test_toolbox_joins_wrapped_blocks():
    document = read("boat.txt", sample("boat.tbt"))
    (sentence,) = document.sentences
    assert (document.title, document.media) == ("The boat", {"boat.wav": 0})
    assert (sentence.label, said(sentence)[1]) == ("boat.1", ("translation", "The boat left."))
    assert said(sentence.rows[0][1].parts[1])[1:] == [("gloss", "-PST"), ("pos", "-sfx")]


@pytest.mark.parametrize("width", [len, lambda text: len(text.encode())], ids=["letters", "bytes"])
def test_toolbox_columns_are_counted_in_letters_or_in_bytes(width):
    def line(marker, *cells):
        return f"\\{marker} " + "".join(text + " " * (size - width(text)) for text, size in cells)

    words = line("tx", ("ŋəŋəŋa", 16), ("bo", 6), ("ki", 3))
    parts = line("zz", ("ŋəŋəŋ", 13), ("-a", 3), ("b", 3), ("-o", 3), ("ki", 3))
    (row,) = read("a.tbt", f"\\ref 1\n{words}\n{parts}").sentences[0].rows
    assert [[p.lines[0].text for p in w.parts] for w in row] == [
        ["ŋəŋəŋ", "-a"],
        ["b", "-o"],
        ["ki"],
    ]


def test_each_text_of_a_toolbox_file_begins_with_its_name():
    document = read("a.tbt", "\\id One\n\\ref 1\n\\t a\n\\id Two\n\\ref 2\n\\t b")
    assert document.title == "One"
    assert [(s.label, s.lines[0].text) for s in document.sentences] == [
        *(("1", "a"), ("", "Two"), ("2", "b"))
    ]


def test_a_toolbox_lexicon_is_no_text():
    lexicon = "\\_sh v3.0 400 MDF\n\\lx maŋo\n\\ge boat\n"
    assert read("a.txt", lexicon).page is not None
    with pytest.raises(UnknownFormatError):
        read("a.sfm", lexicon)


def test_subtitles_lose_their_markup_and_keep_their_voices():
    assert said(read("boat.srt").sentences[1]) == [("transcription", "1 < 2")]
    first, *rest = read("boat.vtt").sentences
    assert [(w.start, w.end) for w in first.rows[0]] == [(1, 1.6), (1.6, 2.5)]
    assert [(s.speaker, s.lines[0].text) for s in rest] == [("Ana", "ee & ee"), ("Bo", "sa")]


def test_spoken_tei_keeps_its_words_annotations_and_events():
    document = read("boat.xml")
    first, second = document.sentences
    boat, left = first.rows[0]
    assert (document.page, document.media) == (None, {"boat.wav": 0})
    assert said(first)[1] == ("translation", "The boat left.")
    assert (said(boat)[1:], boat.start, boat.end) == ([("pos", "n"), ("gloss", "boat")], 1, 1.6)
    assert said(left)[1:] == [("lemma", "til")]
    assert (second.speaker, second.end, second.lines[0].text) == ("Bo", 4, "sa (0.4) sa [laughs]")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("boat.flextext", '"1000"', '"soon"', 'line 4: begin-time-offset="soon" is not a time'),
        ("boat.trs", 'nb="2"', 'nb="x"', 'line 11: nb="x" is not a speaker'),
        ("boat.TextGrid", "size = 3\n        i", "size = 4\n        i", "line 28: expected a time"),
        ("boat.TextGrid", "size = 3\nitem", "size = 2\nitem", "line 38: the file goes on"),
        ("boat.TextGrid", 'left!"', "left!", "line 46: expected a label in quotes"),
        ("boat.cha", "\ttiléa", "tiléa", "line 7: a line must begin with @"),
        ("boat.exb", 'end="T2">ee', 'end="T7">ee', "line 5: the timeline has no point 'T7'"),
        ("boat.tbt", "End 2.5", "End late", "line 6: 'late' is not a time"),
        ("boat.srt", "03,000 -->", "03,000 ->", "line 7: expected a cue's times"),
        ("boat.vtt", "00:02.500", "later", "line 10: expected a cue's times"),
        ("boat.xml", 'end="#T4"', 'end="#T8"', "line 12: the timeline has no point 'T8'"),
        ("boat.xml", '1000" since="#T0', '1000" since="#T2', "line 5: the points .* a circle"),
        ("boat.xml", "<pc>.</pc>", "<hi>" * 100 + "</hi>" * 100, "line 9: elements nest over 100"),
        ("boat.trs", "ee ", "&eacute;", "line 10: .*eacute"),
    ],
    ids=range(14),
)
def test_a_fault_names_its_file_and_line(name, old, new, message):
    with pytest.raises(TranscriptError, match=f"{name}, {message}"):
        read(name, sample(name).replace(old, new))


def test_size_and_the_number_of_tiers_are_limited():
    with pytest.raises(TranscriptError, match="at most 33,554,432 bytes"):
        read("a.txt", bytes(transcripts.MAX_BYTES + 1))
    grid = '"ooTextFile" "TextGrid" 0 1 <exists> 1001' + ' "TextTier" "t" 0 1 1 0 "x"' * 1001
    with pytest.raises(TranscriptError, match="at most 1,000 tiers"):
        read("a.TextGrid", grid)


def test_a_recorded_encoding_is_honoured_unless_the_file_was_converted():
    text = "北风和太阳在争论。"
    for stored in ("gb2312", "utf-8", "utf-16"):
        assert read("a.txt", text.encode(stored), encoding="GB2312").plain_text == f"{text}\n"
    assert read("a.txt", "学".encode("gb2312"), encoding="GB2312").plain_text == "学\n"
    with pytest.raises(TranscriptError, match=r"a\.txt, line 2: this is not UTF-8 text"):
        read("a.txt", f"a\n{text}".encode("gb2312"))
    with pytest.raises(TranscriptError, match="the encoding 'zlib' is not known"):
        read("a.txt", text.encode("gb2312"), encoding="zlib")


def test_a_stray_byte_in_xml_is_marked_and_a_wrong_encoding_is_refused():
    content = sample("boat.trs").encode()
    stray = read("a.trs", content.replace(b"sa<", b"s\xd2a\0<"))
    assert stray.sentences[-1].lines[0].text == "s\ufffda"
    with pytest.raises(TranscriptError, match="line 11: this is not UTF-8"):
        read("a.trs", content.replace(b"sa<", b"\xe9t\xe9 \xe0<"))


@pytest.mark.skipif(not REAL.is_dir(), reason="the real files are not on this machine")
@pytest.mark.parametrize(
    ("path", "count", "some_roles"),
    [
        ("chat/TestClan1.cha", 1167, {"mod": "transcription", "sit": "note"}),
        (
            "eaf-layouts/TestDNF4.cha.tei_corpo.eaf",
            330,
            {"MOT": "transcription", "MOT-xpnt": "note"},
        ),
        ("eaf-layouts/elan3.xml", 15, {"trans": "transcription", "tx": "words", "mg": "gloss"}),
        ("eaf-layouts/turkish.eaf", 9, {"P-Morph": "morphemes", "P-Trans": "translation"}),
        ("eaf/example.eaf", 44, {"Gs Hand": "note", "POStags": "pos", "token": "words"}),
        ("flextext/Secar_las_semillas_de_cacao.flextext", 26, {"morph-msa-en": "pos"}),
        ("tei-spoken/TestDNF4D.cha.tei_corpo.xml", 330, {"script": "transcription"}),
        ("transcriber/DOC_FR_2020_CHOIX_5.trs", 44, {"text": "transcription"}),
    ],
)
def test_real_files(path, count, some_roles):
    document = read(path, (REAL / path).read_bytes())
    assert len(document.sentences) == count
    assert some_roles.items() <= roles(document).items()


def exmaralda(**tiers):
    """One event for each word, with no spaces, and every tier of the type of a transcription."""
    points = "".join(f'<tli id="T{at}" time="{at}"/>' for at in range(9))
    body = "".join(
        f'<tier category="{name}" type="t">'
        + "".join(f'<event start="T{i}" end="T{i + 1}">{w}</event>' for i, w in enumerate(words))
        + "</tier>"
        for name, words in tiers.items()
    )
    return read("a.exb", f"<basic-transcription>{points}{body}</basic-transcription>").sentences


@pytest.mark.parametrize("name", ["tok", "dipl"])
def test_exmaralda_from_a_converter_keeps_its_words_apart_and_its_tags_below_them(name):
    tiers = {name: ["The", "boats", "left"], "POS": ["DT", "NNS", "VBD"]}
    (sentence,) = exmaralda(**tiers, LEMMA=["the", "boat", "leave"])
    assert said(sentence) == [("transcription", "The boats left")]
    assert said(sentence.rows[0][1])[1:] == [("pos", "NNS"), ("lemma", "boat")]


def test_exmaralda_puts_no_spaces_into_chinese_and_keeps_unnamed_speakers_apart():
    first, second = exmaralda(A=["小船", "已经", "走了"], B=["嗯"])
    assert (said(first)[0][1], said(second)[0][1]) == ("小船已经走了", "嗯")


def test_toolbox_columns_may_be_aligned_with_their_markers():
    lines = [r"\ref 1", r"\t     abo   ki", r"\morph a -bo ki", r"\lg   C  C   N"]
    (sentence,) = read("a.tbt", "\n".join(lines)).sentences
    assert said(sentence) == [("transcription", "abo ki")]
    assert [[[text for _, text in said(p)] for p in w.parts] for w in sentence.rows[0]] == [
        [["a", "C"], ["-bo", "C"]],
        [["ki", "N"]],
    ]


def test_rolling_captions_give_each_line_once_but_a_real_repetition_stays():
    cues = [
        "00:00.000 --> 00:02.000\n \nthe<00:01.000><c> boat</c>",
        "00:02.000 --> 00:02.010\nthe boat\n ",
        "00:02.010 --> 00:04.000\nthe boat\nhas<00:03.000><c> left</c>",
        "00:04.000 --> 00:06.000\nhas left",
    ]
    sentences = read("a.vtt", "\n\n".join(["WEBVTT", *cues])).sentences
    assert [said(each)[0][1] for each in sentences] == ["the boat", "has left", "has left"]
    assert [(said(w)[0][1], w.start) for w in sentences[1].rows[0]] == [("has", 2.01), ("left", 3)]


def test_initials_that_look_like_a_usual_name_are_a_speakers():
    tiers = '"IntervalTier" "Pr" 0 4 1 0 2 "y qué" "IntervalTier" "Ph" 0 4 1 2 3 "ajá,"'
    document = read("a.TextGrid", f'"ooTextFile" "TextGrid" 0 4 <exists> 2 {tiers}')
    assert [each.speaker for each in document.sentences] == ["Pr", "Ph"]
