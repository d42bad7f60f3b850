"""Toolbox and Shoebox texts, in which the lines of an interlinear block are aligned by spaces."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise, product
from typing import NamedTuple

from transcripts import tiers
from transcripts.corrections import Corrections
from transcripts.documents import Document, TierRole
from transcripts.elements import file_name, one_line
from transcripts.errors import TranscriptError, UnknownFormatError
from transcripts.tiers import Annotation, SourceTier, names
from transcripts.times import seconds

BEGINNING = re.compile(r"\s*\\(?:_sh|id|ref|rf|name|tx|t)\s")

_FIELD = re.compile(r"\\(\S+)[ \t]?(.*)")
_REFERENCES = ("ref", "rf")
_TITLES = ("id", "name", "ti", "title")
_STARTS = ("elanbegin", "eudicot0", "audbegin", "begin", "start")
_ENDS = ("elanend", "eudicot1", "audend", "end")
_SPEAKERS = ("elanparticipant", "eudicop", "sp", "speaker")
_SOUND = re.compile(r"(.{1,255}\.(?:wav|mp3))(?:\s+([\d.]+)\s+([\d.]+))?", re.IGNORECASE)
_ALIGNED = (TierRole.MORPHEMES, TierRole.GLOSS, TierRole.POS, TierRole.LEMMA)
# Toolbox counts bytes, and other programs count characters, with or without their accents.
_WIDTHS: tuple[Callable[[str], int], ...] = (
    len,
    lambda text: len(text.encode(errors="replace")),
    lambda text: sum(not unicodedata.combining(each) for each in text),
)


class _Field(NamedTuple):
    line: int
    marker: str
    value: str


def read(source: str, corrections: Corrections) -> Document:
    fields = _fields(source)
    text = _Text(corrections)
    markers = list(dict.fromkeys(each.marker for each in fields))
    spoken = [each for each in markers if text.role(each) is TierRole.TRANSCRIPTION]
    if "lx" in markers[:2] or not (spoken or set(markers) & set(_REFERENCES)):
        raise UnknownFormatError("this Toolbox file is not a text")
    opener = next(each for each in (*_REFERENCES, *_TITLES[:1], *spoken) if each in markers)
    if opener == "id" and spoken and sum(each.marker == "id" for each in fields) == 1:
        opener = spoken[0]
    records: list[list[_Field]] = [[]]
    for field in fields:
        if field.marker == opener or field.marker == markers[0] == "id":  # the next text's
            records.append([])
        if field.marker.lower() == "elanmediaurl":
            text.document.media[file_name(field.value.strip())] = 0.0
        elif field.marker in _TITLES and field.marker != opener and not any(records[1:]):
            text.document.title = text.document.title or one_line(field.value)
        elif not field.marker.lower().startswith("elanmedia"):
            records[-1].append(field)
    for record in filter(None, records):
        text.add(record, opener)
    return tiers.fill(text.document, list(text.tiers.values()), corrections)


def _fields(source: str) -> list[_Field]:
    """A line with no marker continues the field before it."""
    found: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(source.split("\n"), 1):
        if field := _FIELD.match(line):
            found.append((number, field[1], [field[2]]))
        elif line.strip():
            if not found:
                raise TranscriptError("expected a marker, such as \\ref", number)
            found[-1][2].append(line)
    return [_Field(at, marker, " ".join(said)) for at, marker, said in found if marker[0] != "_"]


class _Text:
    def __init__(self, corrections: Corrections) -> None:
        self.document = Document()
        self.tiers: dict[tuple[str, str, SourceTier | None], SourceTier] = {}
        self._corrections = corrections
        self._roles: dict[str, TierRole | None] = {}

    def role(self, marker: str) -> TierRole | None:
        if marker not in self._roles:
            role = self._corrections.role_of(marker)
            named = next(iter(names.roles(marker)), None)
            role = named if role in (None, TierRole.HIDDEN) else role
            self._roles[marker] = TierRole.TRANSCRIPTION if role is TierRole.WORDS else role
        return self._roles[marker]

    def add(self, record: list[_Field], opener: str) -> None:
        speaker = next((one_line(f.value) for f in record if f.marker.lower() in _SPEAKERS), "")
        name = opener if opener in (*_REFERENCES, "id") else "ref"
        label = one_line(record.pop(0).value) if record[0].marker == name else ""
        root = SourceTier(name, speaker, stated=TierRole.LABEL)
        top = self.tiers.setdefault((name, speaker, None), root).add(label)
        blocks: list[list[_Field]] = []
        for field in record:
            if self._places(field, top) or not field.value.strip():
                continue
            if blocks and self._continues(blocks[-1], field):
                blocks[-1].append(field)
            else:
                blocks.append([field])
        interlinear = {block[0].marker for block in blocks if len(block) > 1}
        for block in blocks:
            self._tier(block[0].marker, top.tier).add(one_line(block[0].value), above=top)
            if block[0].marker in interlinear:
                self._add_words(block, top)

    def _places(self, field: _Field, top: Annotation) -> bool:
        """Whether the field says who speaks, when, or in which recording."""
        marker, value = field.marker.lower(), field.value.strip()
        if marker in (*_STARTS, *_ENDS) and value:
            if (time := seconds(value)) is None:
                raise TranscriptError(f"{value[:40]!r} is not a time", field.line)
            setattr(top, "start" if marker in _STARTS else "end", time)
        elif sound := _SOUND.fullmatch(value):
            self.document.media.setdefault(file_name(sound[1]), 0.0)
            if sound[2]:
                top.start, top.end = seconds(sound[2]), seconds(sound[3])
        else:
            return marker in _SPEAKERS
        return True

    def _continues(self, block: list[_Field], field: _Field) -> bool:
        if self.role(block[0].marker) not in (TierRole.TRANSCRIPTION, None):
            return False
        if any(each.marker == field.marker for each in block) or len(block) > 20:
            return False
        if (role := self.role(field.marker)) not in (None, TierRole.LABEL):
            return role in _ALIGNED
        padded = "  " in field.value.strip() or "  " in block[-1].value.strip()
        is_as_long = len(field.value.split()) == len(block[-1].value.split())
        if len(block) > 1 and is_as_long and "  " in field.value.strip():
            return True  # columns, even if they have slipped
        return padded and _fit(*_best_layout([block[-1], field])) == 1

    def _add_words(self, block: list[_Field], top: Annotation) -> None:
        block, width = _best_layout(block)
        tier = self._tier(f"{block[0].marker} words", top.tier)
        tier.stated, tier.divides = TierRole.WORDS, True
        units = [(at, tier.add(form, above=top)) for at, form in _columns(block[0].value, width)]
        for field in block[1:]:
            below, columns = self._tier(field.marker, tier), _columns(field.value, width)
            role = self.role(field.marker)
            is_finer = field is block[1] and not role and len(columns) > len(units)
            is_morphemes = tier.stated is TierRole.WORDS and (
                role is TierRole.MORPHEMES or is_finer
            )
            added = []
            for index, (at, form) in enumerate(columns):
                if len(columns) != len(units):
                    index = max(bisect_right(units, at, key=lambda unit: unit[0]) - 1, 0)
                added.append((at, below.add(form, above=units[index][1])))
            if is_morphemes or below.stated is TierRole.MORPHEMES:
                below.stated, below.divides = TierRole.MORPHEMES, True
                tier, units = below, added

    def _tier(self, marker: str, parent: SourceTier) -> SourceTier:
        key = (marker, parent.speaker, parent)
        if key not in self.tiers:
            self.tiers[key] = SourceTier(marker, parent.speaker, parent=parent)
        return self.tiers[key]


def _columns(value: str, width: Callable[[str], int]) -> list[tuple[int, str]]:
    columns, at = [], 0
    for piece in re.findall(r"\s+|\S+", value):
        if not piece.isspace():
            columns.append((at, one_line(piece)))
        at += width(piece)
    return columns


def _best_layout(block: list[_Field]) -> tuple[list[_Field], Callable[[str], int]]:
    """Toolbox aligns what follows the markers. In a text editor, people align the whole lines."""
    whole = [each._replace(value=" " * len(each.marker) + each.value) for each in block]
    return max(product([block, whole], _WIDTHS), key=lambda layout: _fit(*layout))


def _fit(block: list[_Field], width: Callable[[str], int]) -> float:
    """The share of each line's columns at which the next line has one too."""
    starts = [{at for at, _ in _columns(each.value, width)} for each in block]
    shared = sum(len(a & b) for a, b in pairwise(starts))
    return shared / max(sum(map(len, starts[:-1])), 1)
