"""Praat's TextGrid, in the full, the short and the chronological text format.

Only texts in quotes, numbers and flags count in these. Labels such as `xmin =` are comments.
"""

import re

from transcripts import tiers
from transcripts.corrections import Corrections
from transcripts.documents import Document, TierRole
from transcripts.elements import one_line
from transcripts.errors import TranscriptError, UnknownFormatError
from transcripts.tiers import SourceTier, names
from transcripts.times import seconds

BEGINNING = re.compile(r'\s*(?:(?:File type\s*=\s*)?"ooTextFile|"Praat chronological TextGrid)')

_TOKEN = re.compile(r'"(?>(?:[^"]++|"")*)"?|![^\n]*|\[[^\]\n]{0,20}\]|[^\s"=]+')
_SILENCE = ("", "_", "#", "sil", "sp", "<sil>", "<p:>", "<p>", "<eps>")
_CHRONOLOGICAL = "Praat chronological TextGrid text file"


class _Tokens:
    def __init__(self, source: str) -> None:
        self._source, self._at = source, 0
        self._rest = (m for m in _TOKEN.finditer(source) if m[0][0] in '"<+-.0123456789')
        self._next = next(self._rest, None)

    @property
    def are_left(self) -> bool:
        return self._next is not None

    def take(self, what: str) -> str:
        if self._next is None:
            raise self.fault(f"the file ends where {what} should follow")
        token, self._at, self._next = self._next[0], self._next.start(), next(self._rest, None)
        return token

    def text(self, what: str) -> str:
        token = self.take(what)
        if token[0] != '"' or token.count('"') % 2:
            raise self.fault(f"expected {what} in quotes, but found {token[:40]!r}")
        return one_line(token[1:-1].replace('""', '"'))

    def time(self) -> float:
        token = self.take("a time")
        if (value := seconds(token)) is None:
            raise self.fault(f"expected a time, but found {token[:40]!r}")
        return value

    def count(self, what: str) -> int:
        token = self.take(what)
        if not re.fullmatch(r"[0-9]{1,9}", token):
            raise self.fault(f"expected {what}, but found {token[:40]!r}")
        return int(token)

    def fault(self, message: str) -> TranscriptError:
        return TranscriptError(message, self._source.count("\n", 0, self._at) + 1)


def read(source: str, corrections: Corrections) -> Document:
    tokens = _Tokens(source)
    is_chronological = tokens.text("the file's type") == _CHRONOLOGICAL
    if not is_chronological and tokens.text("the object's class") != "TextGrid":
        raise UnknownFormatError("this Praat file is not a TextGrid")
    tokens.time(), tokens.time()
    found = []
    if is_chronological or tokens.take("<exists>") != "<absent>":
        for _ in range(tokens.count("the number of tiers")):
            found.append(tier := _tier(tokens))
            for _ in range(0 if is_chronological else tokens.count("the size of the tier")):
                _add(tokens, tier)
    while tokens.are_left:
        if not is_chronological:
            tokens.take("more")
            raise tokens.fault("the file goes on after its last tier: check its sizes")
        if not 1 <= (number := tokens.count("a tier's number")) <= len(found):
            raise tokens.fault(f"there is no tier {number}")
        _add(tokens, found[number - 1])
    return tiers.fill(Document(), found, corrections)


def _tier(tokens: _Tokens) -> SourceTier:
    kind = tokens.text("a tier's class")
    if kind not in ("IntervalTier", "TextTier"):
        raise tokens.fault(f"expected IntervalTier or TextTier, but found {kind[:40]!r}")
    full_name = tokens.text("a tier's name")
    tokens.time(), tokens.time()
    name, _, speaker = full_name.partition("@")
    who, dash, what = full_name.rpartition(" - ")  # as aligners name them: "Mary - words"
    if dash and names.roles(what):
        name, speaker = what, who
    stated = TierRole.NOTE if kind == "TextTier" else None
    return SourceTier(name or full_name or kind, speaker, stated=stated, full_name=full_name)


def _add(tokens: _Tokens, tier: SourceTier) -> None:
    start = tokens.time()
    end = start if tier.stated else tokens.time()
    if (value := tokens.text("a label")) not in _SILENCE:
        tier.add(value, start, end)
