import re

import pytest

from tests.transcripts.reading import read, roles, said

SAID = [("transcription", "mako tila"), ("translation", "the boat left")]


def eaf(*tiers):
    """Each tier is its name, its parent's, and its values. A list divides the value above it."""
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{n}000"/>' for n in range(9))
    written = []
    for name, parent, values in tiers:
        kind = "sub" if isinstance(values[0], list) else "one"
        pairs = [
            (n, v) for n, each in enumerate(values) for v in (each if kind == "sub" else [each])
        ]
        written.append(
            f'<TIER TIER_ID="{name}" PARENT_REF="{parent}" LINGUISTIC_TYPE_REF="{kind}">'
        )
        for own, (n, value) in enumerate(pairs):
            tag = "REF_ANNOTATION" if parent else "ALIGNABLE_ANNOTATION"
            times = f'TIME_SLOT_REF1="t{n}" TIME_SLOT_REF2="t{n + 1}"'
            where = f'ANNOTATION_REF="{parent}{n}"' if parent else times
            written.append(f'<ANNOTATION><{tag} ANNOTATION_ID="{name}{own}" {where}>')
            written.append(f"<ANNOTATION_VALUE>{value}</ANNOTATION_VALUE></{tag}></ANNOTATION>")
        written.append("</TIER>")
    return (
        f"<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>{''.join(written)}<LINGUISTIC_TYPE "
        'LINGUISTIC_TYPE_ID="sub" CONSTRAINTS="Symbolic_Subdivision"/></ANNOTATION_DOCUMENT>'
    )


NAMELESS = eaf(
    ("aaa", "", ["boat_01", "boat_02", "boat_03"]),
    ("bbb", "aaa", ["mako tila", "sa ne", "ki po"]),
    ("ccc", "aaa", ["the boat left", "he saw it", "we went home"]),
    ("ddd", "aaa", ["loud", "loud", "loud"]),
    ("eee", "bbb", [["mako", "tila"]]),
    ("ggg", "eee", [["mako"], ["til", "-a"]]),
    ("hhh", "ggg", ["boat", "leave", "PST"]),
    ("iii", "ggg", ["n", "v", "sfx"]),
)


@pytest.mark.parametrize(
    ("name", "label", "lines"),
    [
        ("flex-phrase.eaf", "1", [("transcription", "mako"), ("translation", "the boat")]),
        ("ft-under-tx.eaf", "t.001", SAID),
        ("toolbox-t-fe.eaf", "", SAID),
        ("utterance-id.eaf", "01", SAID[:1]),
    ],
)
def test_common_elan_layouts(name, label, lines):
    (sentence,) = read(name).sentences
    assert (sentence.label, said(sentence), sentence.end) == (label, lines, 2)


def test_structure_and_content_are_enough():
    assert list(roles(read("a.eaf", NAMELESS)).values()) == [
        *("label", "transcription", "translation", "note", "words", "morphemes", "gloss", "pos")
    ]


def test_the_phrases_of_a_paragraph_are_sentences_with_their_languages():
    document = read(
        "a.eaf",
        eaf(
            ("A_paragraph", "", [""]),
            ("A_phrase-txt-id", "A_paragraph", [["mako tila", "sa ne"]]),
            ("A_phrase-gls-en", "A_phrase-txt-id", ["the boat left", "he saw"]),
        ),
    )
    first, second = document.sentences
    assert (said(first), second.lines[0].text, second.end) == (SAID, "sa ne", 1)
    assert [line.lang for line in first.lines] == ["id", "en"]


@pytest.mark.parametrize(
    "layout",
    [
        {  # FLEx's export of a whole text
            ("interlinear-text-title-en", "", "note"): ["The boat"],
            ("A_phrase-segnum-en", "interlinear-text-title-en", "label"): [["1", "2"]],
            ("A_word-txt-qaa", "A_phrase-segnum-en", "words"): [["mako", "tila"], ["sa"]],
            ("A_morph-txt-qaa", "A_word-txt-qaa", "morphemes"): [["mako"], ["til", "-a"]],
            ("A_morph-cf-qaa", "A_morph-txt-qaa", "lemma"): ["mako", "til"],
            ("A_word-gls-en", "A_word-txt-qaa", "gloss"): ["boat", "left"],
            ("A_phrase-gls-en", "A_phrase-segnum-en", "translation"): ["the boat left", "yes"],
        },
        {  # DoReCo
            ("ref", "", "label"): ["0001_boat", "0002_boat"],
            ("tx", "ref", "transcription"): ["mako tila", "sa"],
            ("wd", "ref", "words"): [["mako", "tila"], ["sa"]],
            ("mb", "wd", "morphemes"): [["mako"], ["til", "-a"]],
            ("ph", "mb", "transcription"): [["m", "a", "k", "o"]],
        },
        {  # SayMore
            ("Transcription", "", "transcription"): ["mako tila", "sa"],
            ("Phrase Free Translation", "Transcription", "translation"): ["the boat left"],
        },
        {  # the text stands in the reference tier
            ("ref", "", "transcription"): ["mako tila", "sa ne"],
            ("Tok Pisin", "ref", "translation"): ["bot i go", "em i lukim"],
        },
    ],
    ids=["flex", "doreco", "saymore", "no-labels"],
)
def test_the_layouts_of_well_known_tools(layout):
    document = read("a.eaf", eaf(*((name, up, values) for (name, up, _), values in layout.items())))
    assert roles(document) == {name: role for name, _, role in layout}
    assert document.plain_text.startswith("mako tila\n")


def test_an_annotation_outside_its_parents_is_kept():
    content = eaf(("tx", "", ["-", "sa ne"]), ("words", "", ["mako"]))
    content = content.replace('"words" PARENT_REF=""', '"words" PARENT_REF="tx"')
    content = re.sub(r'<ANNOTATION><[^>]*"tx0".*?</ANNOTATION>', "", content)
    assert read("a.eaf", content).plain_text == "mako\nsa ne\n"


def test_an_independent_translation_joins_its_sentence_and_tone_numbers_are_no_labels():
    content = eaf(("Ana", "", ["ma55", "ko21"]), ("Übersetzung", "", ["Boot", "Haus"]))
    assert [said(each) for each in read("a.eaf", content).sentences] == [
        [("transcription", "ma55"), ("translation", "Boot")],
        [("transcription", "ko21"), ("translation", "Haus")],
    ]


def test_a_correction_overrules_the_guess_and_the_first_match_wins():
    corrected = {"CCC": "note", "h*": "lemma", "eee": "hidden", "?dd": "hidden", "d*": "gloss"}
    document = read("a.eaf", NAMELESS, roles=corrected)
    first = document.sentences[0]
    assert said(first) == [("transcription", "mako tila"), ("note", "the boat left")]
    assert [line.text for line in first.rows[0][0].all_lines()] == ["mako", "boat", "n"]
    assert said(first.rows[0][0].parts[0])[1] == ("lemma", "boat")
    assert document.tiers[2][:3] == ("ccc", "note", "translation")


@pytest.mark.parametrize(
    ("name", "tier"),
    [
        ("boat.cha", "eng"),
        ("boat.flextext", "phrase-gls-*"),
        ("boat.tbt", "ft"),
        ("boat.xml", "en"),
    ],
)
def test_every_format_takes_corrections(name, tier):
    assert said(read(name, roles={tier: "note"}).sentences[0])[1] == ("note", "The boat left.")
    assert len(read(name, roles={tier: "hidden"}).sentences[0].lines) == 1
    assert read(name, roles={"*": "hidden"}).sentences == []
