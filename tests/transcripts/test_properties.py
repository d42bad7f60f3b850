"""Seeded properties of the parsers."""

import random
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.transcripts.reading import SAMPLES, read, sample
from transcripts import Document, Line, Role, Sentence, TierRole, TranscriptError, captions
from transcripts.elements import one_line

seeded = settings(derandomize=True, max_examples=40, deadline=None, database=None)
texts = st.text('ab ŋ水"<>&!=-\\;1\n', min_size=1).map(lambda text: one_line(f"x{text}"))
cues = st.lists(st.tuples(st.integers(0, 10**7), texts), max_size=5, unique_by=lambda c: c[0])


def timed(document):
    return [(round(s.start * 1000), s.lines[0].text) for s in document.sentences]


@pytest.mark.parametrize("name", sorted(each.name for each in SAMPLES.iterdir()))
def test_a_damaged_file_is_read_or_refused_by_name(name):
    chance = random.Random(name)
    # Whole values are exchanged too, so that XML often stays well-formed.
    pieces = re.findall(r'"[^"\n]*"|<[^<>]*/>|\w+|.', sample(name), re.DOTALL)
    values = [*(each for each in pieces if each[0] == '"'), '""', '"-1"', '"1e999"', '"#"']
    for _ in range(80):
        damaged = list(pieces)
        for at in chance.sample(range(len(pieces)), chance.randint(1, 4)):
            others = values if pieces[at][0] == '"' else ["", chance.choice(pieces)]
            damaged[at] = chance.choice(others)
        corrected = {chance.choice(["*", "t*", "*e*", "w*"]): chance.choice(list(TierRole))}
        with suppress(TranscriptError):
            document = read(name, "".join(damaged), roles=chance.choice([{}, corrected]))
            assert all(line.text for each in document.sentences for line in each.all_lines())
            assert read("a.vtt", captions(document)).page is None


@seeded
@given(cues, texts)
def test_captions_read_back_as_they_were_written(said, speaker):
    sentences = [
        Sentence([Line(Role.TRANSCRIPTION, "", text)], [], at / 1000, at / 1000 + 1, speaker)
        for at, text in said
    ]
    document = read("a.vtt", captions(Document(sentences=sentences)))
    assert timed(document) == sorted(said)
    assert all(each.speaker == speaker for each in document.sentences)


@seeded
@given(cues, st.sampled_from([" ", "\n", ' ! 7 "x"\n', "\nxmin [3] = "]))
def test_a_textgrid_reads_alike_however_it_is_laid_out(said, between):
    tokens = ['"ooTextFile"', '"TextGrid"', 0, 1, "<exists>", 1, '"IntervalTier"', '"tx"', 0, 1]
    tokens.append(len(said))
    for at, text in said:
        tokens += [at / 1000, at / 1000 + 1, '"' + text.replace('"', '""') + '"']
    assert timed(read("a.TextGrid", between.join(map(str, tokens)))) == sorted(said)


@seeded
@given(
    st.lists(st.lists(st.text("aŋ水", min_size=1, max_size=4), min_size=1, max_size=3), min_size=1)
)
def test_toolbox_gives_each_word_its_own_morphemes(words):
    parts = [" ".join(each) + "  " for each in words]
    forms = "".join("".join(w).ljust(len(p)) for w, p in zip(words, parts, strict=True))
    (row,) = read("a.tbt", f"\\ref 1\n\\tx {forms}\n\\mb {''.join(parts)}").sentences[0].rows
    assert [[part.lines[0].text for part in word.parts] for word in row] == words
