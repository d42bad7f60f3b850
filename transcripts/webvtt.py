"""Writing WebVTT captions."""

from html import escape

from transcripts.documents import Document, Role, Sentence


def captions(document: Document, choice: str | None = None, offset: float = 0.0) -> str:
    """One cue for each timed sentence, with its speaker as the voice.

    `choice` is the `Line.choice` to show, such as a translation; without it, each sentence's first
    transcription is shown. `offset` is where in the recording the document's times begin.
    """
    cues = []
    for sentence in document.sentences:
        start = max(0, round(((sentence.start or 0) + offset) * 1000))
        end = round(((sentence.end or 0) + offset) * 1000)
        if sentence.is_timed and start < end and (text := _text(sentence, choice)):
            voice = f"<v {_escaped(sentence.speaker)}>" if sentence.speaker.strip() else ""
            cues.append((start, f"{_clock(start)} --> {_clock(end)}\n{voice}{text}\n"))
    return "\n".join(["WEBVTT\n", *(cue for _, cue in sorted(cues, key=lambda each: each[0]))])


def _text(sentence: Sentence, choice: str | None) -> str:
    forms = [line.choice for line in sentence.lines if line.role is Role.TRANSCRIPTION]
    wanted = choice or next(iter(forms), None)
    return _escaped(" ".join(line.text for line in sentence.lines if line.choice == wanted))


def _escaped(text: str) -> str:
    """On one line and without "-->", since either would end the cue."""
    return escape(" ".join(text.split()), quote=False)


def _clock(milliseconds: int) -> str:
    minutes, rest = divmod(milliseconds, 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest // 1000:02}.{rest % 1000:03}"
