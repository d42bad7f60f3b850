"""CHAT, the format of CLAN and TalkBank. Each utterance is a sentence, with its codes kept."""

import re
from collections.abc import Iterator

from transcripts import chat_words
from transcripts.documents import Document, Line, Role, Sentence
from transcripts.elements import file_name, one_line
from transcripts.errors import TranscriptError
from transcripts.languages import language_tag

BEGINNING = re.compile(r"\s*@(?:UTF8|Begin|Font:|PID:|Window:|Languages:)")

_START = re.compile(r"([*%][^\s:]{1,40}):|(@[^:]*+):?")
_ROLES = {
    **dict.fromkeys(("eng", "tra", "trans", "xtra", "xeng", "gls"), Role.TRANSLATION),
    **dict.fromkeys(("pho", "xpho", "mod", "xmod", "ort", "flo"), Role.TRANSCRIPTION),
    **dict.fromkeys(("mor", "xmor", "trn", "xgls"), Role.GLOSS),
}
_SCENES = ("@Comment", "@Situation", "@Activities", "@G", "@Bg", "@New Episode")


def read(source: str) -> Document:
    document = Document()
    utterances: list[tuple[str, str, list[tuple[str, str]]]] = []
    scenes: list[tuple[str, str]] = []
    for number, code, value in _entries(source):
        if code.startswith("*"):
            utterances.append((code[1:], value, scenes))
            scenes = []
        elif code.startswith("%"):
            if not utterances:
                raise TranscriptError(f"{code} comes before the first utterance", number)
            utterances[-1][2].append((code[1:], value))
        elif code == "@Languages":
            document.lang = language_tag(re.split(r"[,\s]", value)[0])
        elif code == "@Media" and (name := file_name(value.partition(",")[0].strip())):
            document.media[name] = 0.0
        elif code in _SCENES and utterances:  # earlier ones describe the whole file
            scenes.append((code[1:], value))
    if utterances:
        utterances[-1][2].extend(scenes)
    document.sentences = [_sentence(*each, document) for each in utterances]
    return document


def _entries(source: str) -> Iterator[tuple[int, str, str]]:
    """A line that begins with a tab continues the one before."""
    entries: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(source.split("\n"), 1):
        if start := _START.match(line):
            entries.append((number, (start[1] or start[2]).strip(), [line[start.end() :]]))
        elif entries and line[:1].isspace():
            entries[-1][2].append(line)
        elif line.strip():
            message = "a line must begin with @, with *SPEAKER:, with %tier: or with a tab"
            raise TranscriptError(message, number)
    return ((number, code, one_line(" ".join(lines))) for number, code, lines in entries)


def _sentence(speaker: str, said: str, tiers: list[tuple[str, str]], text: Document) -> Sentence:
    sentence = Sentence(speaker=speaker)
    marked = " ".join([said, *(value for name, value in tiers if name in ("snd", "mov"))])
    if bullets := list(chat_words.BULLET.finditer(marked)):
        sentence.start = chat_words.times(bullets[0])[0]
        sentence.end = chat_words.times(bullets[-1])[1]
        if bullets[0]["file"]:
            text.media.setdefault(file_name(bullets[0]["file"]), 0.0)
    by_name = dict(tiers)
    words, used = chat_words.of(said, by_name.get("mor", ""), by_name.get("wor", ""))
    sentence.rows = [words] * bool(words)
    lines = [Line(Role.TRANSCRIPTION, "main", _without_bullets(said), text.lang)]
    for name, value in tiers:
        if name not in used:
            lang = "en" if name.endswith("eng") else ""
            lines.append(Line(_ROLES.get(name, Role.NOTE), name, _without_bullets(value), lang))
    sentence.lines = [line for line in lines if line.text]
    return sentence


def _without_bullets(value: str) -> str:
    return one_line(chat_words.BULLET.sub(" ", value).replace("\x15", " "))
