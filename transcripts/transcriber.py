"""Transcriber files (`.trs`). What one speaker says between two `Sync` marks is a sentence."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from transcripts.documents import Document, Line, Role, Sentence
from transcripts.elements import (
    Element,
    attribute,
    descendants,
    file_name,
    local_name,
    one_line,
)
from transcripts.errors import TranscriptError
from transcripts.languages import language_tag
from transcripts.times import time_in

_EXTENTS = {"begin": "[{}-]", "end": "[-{}]", "previous": "+[{}]", "next": "[{}]+"}


@dataclass
class _Stretch:
    start: float | None
    said: dict[str, list[str]] = field(default_factory=dict)  # by speaker
    notes: dict[str, list[str]] = field(default_factory=dict)


def read(root: Element) -> Document:
    names = {attribute(e, "id"): attribute(e, "name") for e in descendants(root, "Speaker")}
    lang, sound = language_tag(attribute(root, "lang")), attribute(root, "audio_filename")
    return Document(
        lang=lang,
        sentences=[s for turn in descendants(root, "Turn") for s in _sentences(turn, names, lang)],
        media={file_name(sound): 0.0} if sound else {},
    )


def _sentences(turn: Element, names: dict[str, str], lang: str) -> Iterator[Sentence]:
    stretches = _stretches(turn)
    ends = [*(each.start for each in stretches[1:]), time_in(turn, "endTime")]
    for stretch, end in zip(stretches, ends, strict=True):
        for speaker, pieces in stretch.said.items():
            said = one_line(" ".join(pieces))
            lines = [Line(Role.TRANSCRIPTION, "text", said, lang)] * bool(said)
            lines += (Line(Role.NOTE, "comment", n) for n in stretch.notes.get(speaker, ()) if n)
            yield Sentence(lines, [], stretch.start, end, names.get(speaker) or speaker)


def _stretches(turn: Element) -> list[_Stretch]:
    speakers = attribute(turn, "speaker").split() or [""]
    speaker = speakers[0]
    stretches = [_Stretch(time_in(turn, "startTime") or 0.0, {speaker: [turn.text or ""]})]
    for mark in turn:
        shown, description = "", attribute(mark, "desc")
        match local_name(mark):
            case "Sync":
                start = time_in(mark, "time")
                stretches.append(_Stretch(stretches[-1].start if start is None else start))
            case "Who":
                speaker = _speaker(mark, speakers)
            case "Event" | "Vocal":
                shown = _EXTENTS.get(attribute(mark, "extent"), "[{}]").format(description)
            case "Comment":
                stretches[-1].notes.setdefault(speaker, []).append(description)
        stretches[-1].said.setdefault(speaker, []).extend([shown, mark.tail or ""])
    return stretches


def _speaker(who: Element, speakers: list[str]) -> str:
    number = attribute(who, "nb")
    if not (number.isascii() and number.isdigit() and len(number) < 5):
        raise TranscriptError(f'nb="{number[:40]}" is not a speaker\'s number', who.sourceline)
    return speakers[int(number) - 1] if 1 <= int(number) <= len(speakers) else ""
