"""SubRip (SRT) and WebVTT. Each cue is a sentence, or one for each voice in it."""

import re
from collections.abc import Iterator
from html import unescape

from transcripts.documents import Document, Line, Role, Sentence, Word
from transcripts.elements import one_line
from transcripts.errors import TranscriptError
from transcripts.languages import language_tag
from transcripts.times import seconds

WEBVTT_BEGINNING = re.compile(r"\s*WEBVTT(?:\s|$)")
SRT_BEGINNING = re.compile(r"\s*+(?:\d+[ \t]*\n\s*)?\d+:\d+:[\d,.]+[ \t]*-->")

_TIMING = re.compile(r"\s*+(\d[\d:,.]*+)\s*+-->\s*+(\S*)")
_SRT_TAG = re.compile(r"</?(?:[biu]|font)(?:\s[^<>]{0,200})?>|\{\\[^{}]{0,200}\}", re.IGNORECASE)
_VOICE = re.compile(r"<v(?:\.[^\s<>]*+)?\s([^<>]*+)>")
_MOMENT = re.compile(r"<(\d[\d:.]{4,15})>")
_TAG = re.compile(r"<rt>[^<]*+|<[^<>]*+>")
_BLINK = 0.05  # seconds: nobody is meant to read so short a cue


def read_srt(source: str) -> Document:
    lines = source.split("\n")
    timings = [at for at, line in enumerate(lines) if _TIMING.match(line) and ":" in line]
    for at, line in enumerate(lines[: timings[0]] if timings else lines):
        if line.strip() and not line.strip().isdigit():
            raise _no_timing(at)
    sentences = []
    for at, following in zip(timings, [*timings[1:], len(lines) + 1], strict=False):
        body = lines[at + 1 : following]
        if following < len(lines) and body and body[-1].strip().isdigit():
            body.pop()  # the next cue's number
        for index in range(len(body) - 2):
            if not body[index].strip() and body[index + 1].strip().isdigit() and body[index + 2]:
                raise _no_timing(at + index + 3)
        start, end = _times(lines[at], at)
        sentences.append(Sentence(_line(_SRT_TAG.sub("", " ".join(body))), [], start, end))
    return Document(sentences=sentences)


def read_webvtt(source: str) -> Document:
    document = Document()
    # Automatic captions, which time their words, roll: each cue begins with the last one's line.
    may_roll, last = bool(_MOMENT.search(source)), (0.0, "")
    for number, (at, block) in enumerate(_blocks(source)):
        timing = next((index for index, line in enumerate(block[:2]) if "-->" in line), None)
        if timing is not None:
            start, end = _times(block[timing], at + timing)
            body = [each for each in block[timing + 1 :] if each.strip()]
            repeats = may_roll and body and (start, _plain(body[0])) == last
            last = end, _plain(body[-1]) if body else ""
            if repeats and (end - start < _BLINK or _MOMENT.search(" ".join(body[1:]))):
                del body[0]
            voices = ["", *_VOICE.split(" ".join(body))]
            for speaker, said in zip(voices[::2], voices[1::2], strict=True):
                words = _timed_words(said, start, end)
                lines, name = _line(_plain(said), document.lang), _plain(speaker)
                document.sentences.append(Sentence(lines, [words] * bool(words), start, end, name))
        elif number == 0 and WEBVTT_BEGINNING.match(block[0]):
            named = (line[9:].strip() for line in block if line.startswith("Language:"))
            document.lang = language_tag(next(named, ""))
        elif not re.match(r"(?:NOTE|STYLE|REGION)(?:\s|$)", block[0]):
            raise _no_timing(at)
    return document


def _blocks(source: str) -> Iterator[tuple[int, list[str]]]:
    """An empty line ends a block, and so does a timing that cannot be its own."""
    block: list[str] = []
    for at, line in enumerate([*source.split("\n"), ""]):
        is_another = "-->" in line and (len(block) > 1 or any("-->" in each for each in block))
        if block and (not line or is_another):
            yield at - len(block), block
            block = []
        if line and (block or line.strip()):
            block.append(line)


def _times(line: str, at: int) -> tuple[float, float]:
    written = _TIMING.match(line)
    start, end = map(seconds, written.groups()) if written else (None, None)
    if start is None or end is None:
        raise _no_timing(at)
    return start, end


def _timed_words(said: str, start: float, end: float) -> list[Word]:
    pieces = _MOMENT.split(said)
    moments = [start, *map(seconds, pieces[1::2]), end]
    return [
        Word([Line(Role.TRANSCRIPTION, "words", form)], [], moments[at], moments[at + 1])
        for at, piece in enumerate(pieces[::2] if len(pieces) > 1 else [])
        if (form := _plain(piece))
    ]


def _plain(marked: str) -> str:
    # `unescape` cannot take a number of thousands of digits.
    return one_line(unescape(re.sub(r"&#\d{20,}", "\ufffd", _TAG.sub("", marked))))


def _line(text: str, lang: str = "") -> list[Line]:
    return [Line(Role.TRANSCRIPTION, "text", one_line(text), lang)] if text.strip() else []


def _no_timing(at: int) -> TranscriptError:
    return TranscriptError("expected a cue's times, such as 00:00:01.000 --> 00:00:02.500", at + 1)
