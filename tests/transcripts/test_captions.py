from transcripts import Document, Line, Role, Sentence, captions


def sentence(text, start, end, speaker=""):
    lines = [Line(Role.TRANSLATION, "ft", text.upper()), Line(Role.TRANSCRIPTION, "tx", text)]
    return Sentence(lines, start=start, end=end, speaker=speaker)


def test_timed_sentences_become_cues_in_order_of_time():
    said = [sentence("b", 3599, 3600.5, "Ana"), sentence("a", 0, 1), sentence("c", None, None)]
    assert captions(Document(sentences=said), offset=0.25) == (
        "WEBVTT\n\n00:00:00.250 --> 00:00:01.250\na\n\n00:59:59.250 --> 01:00:00.750\n<v Ana>b\n"
    )
    assert captions(Document(sentences=said), "translation:ft").endswith("<v Ana>B\n")


def test_text_cannot_end_its_cue_or_become_a_tag():
    said = [sentence("a\n\n00:01.000 --> <b>&", 0, 1, "x>\ny")]
    assert captions(Document(sentences=said)).splitlines()[3:] == [
        "<v x&gt; y>a 00:01.000 --&gt; &lt;b&gt;&amp;"
    ]
