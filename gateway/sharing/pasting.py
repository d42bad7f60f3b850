"""Reading what a manager types or pastes: a list, a spreadsheet's column, or a mail's To line."""

import re
import unicodedata
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

MAX_CHARACTERS = 100_000

_PLAIN = str.maketrans("，、；：＠＜＞（）“”„", ',,;:@<>()"""')
_FIELD_NAME = re.compile(r"^ *(?:to|cc|bcc|from) *:", re.IGNORECASE)
_FOLDED = re.compile(r"\n[ \t]+(?=<)")
_HEADING = re.compile(r"e?-?mail(?:s| ?address(?:es)?)?|address(?:es)?|user ?ids?", re.IGNORECASE)
# The lengths are bounded so that an unclosed bracket costs little. It then counts as a word.
_TOKEN = re.compile(
    r'"[^"]{0,500}"|<[^<>]{0,500}>|\([^()]{0,500}\)|\[[^\[\]]{0,500}\]'
    r'|[,;\t]|[^ ,;\t"<(\[]+|[^ ]'
)
_CLOSERS = {'"': '"', "'": "'", "<": ">", "(": ")", "[": "]"}


class Kind(StrEnum):
    ADDRESS = "address"
    USER_ID = "userid"
    GROUP = "group"
    NAME = "name"  # of a person or a group; or a userID of this archive, without its prefix


class Entry(NamedTuple):
    """`text` is what it looks like. It has not been checked."""

    kind: Kind
    text: str
    line: int
    label: str = ""  # the words that stood beside an address or userID


def entries_in(text: str) -> list[Entry]:
    """In their order, each once. No word is passed over, other than a heading or a label."""
    found: dict[tuple[Kind, str], Entry] = {}
    lines = _FOLDED.sub(" ", _tidied(text)).split("\n")
    for number, line in enumerate(lines, 1):
        tokens = _TOKEN.findall(_FIELD_NAME.sub("", line))
        if not found and len(lines) > 1 and _is_heading(tokens):
            continue
        for piece in _pieces(tokens):
            for entry in _entries(piece, number):
                found.setdefault((entry.kind, entry.text.casefold()), entry)
    return list(found.values())


def _tidied(text: str) -> str:
    """Without the invisible characters and typographic signs that copying brings along."""
    text = "\n".join(unicodedata.normalize("NFC", text).splitlines()).translate(_PLAIN)
    text = text.replace('\\"', "'")  # a quotation mark inside a quoted name
    kept = (each for each in text if unicodedata.category(each) != "Cf")
    return "".join(
        each if each in "\t\n" or (each.isprintable() and not each.isspace()) else " "
        for each in kept
    )


def _is_heading(tokens: list[str]) -> bool:
    cells = (_words(cell) for cell in _split(tokens, "\t"))
    return not any(map(_is_exact, tokens)) and any(map(_HEADING.fullmatch, cells))


def _pieces(tokens: list[str]) -> Iterator[list[str]]:
    """A line's tokens, divided into those that belong together."""
    if "\t" in tokens and any(map(_is_exact, tokens)):  # a spreadsheet's row is one person
        yield [each for each in tokens if each not in ",;\t"]
        return
    for part in _split(tokens, ";\t"):
        # Outlook writes `Dvořák, Anna <anna@example.org>; …`, with no quotation marks.
        is_surname_first = ";" in tokens and part.count(",") == 1 and part[-1].startswith("<")
        if is_surname_first and not any(map(_is_exact, part[:-1])):
            yield part
        else:
            yield from _split(part, ",")


def _split(tokens: list[str], separators: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in tokens:
        if len(token) == 1 and token in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return [part for part in parts if part]


def _entries(piece: list[str], line: int) -> Iterator[Entry]:
    # Beside <an address>, what is in quotes or brackets is a label, even if it looks like another.
    has_angles = any(each.startswith("<") and _is_exact(each) for each in piece)
    is_chosen = [_is_exact(each) and not (has_angles and each[0] in '"([') for each in piece]
    words = _words([each for each, chosen in zip(piece, is_chosen, strict=True) if not chosen])
    if not any(is_chosen) and words:
        yield Entry(Kind.NAME, words, line)
    label = words if is_chosen.count(True) == 1 else ""
    for token, chosen in zip(piece, is_chosen, strict=True):
        if chosen:
            yield Entry(*_classified(_bare(token)), line, label)


def _classified(text: str) -> tuple[Kind, str]:
    if text[:7].lower() == "mailto:":
        return Kind.ADDRESS, text[7:].partition("?")[0]
    if text[:2].upper() == "G:":
        return Kind.GROUP, text[2:]
    if text[:2].upper() == "U:":
        text = text[2:]
    if "@" in text and ":" not in text:
        return Kind.ADDRESS, text.removesuffix(".")
    return Kind.USER_ID, text


def _is_exact(token: str) -> bool:
    """Whether it is meant as an address, a userID or `G:Group`."""
    return "@" in token or ":" in token


def _words(tokens: list[str]) -> str:
    return " ".join(" ".join(map(_bare, tokens)).split()).replace(" ,", ",")


def _bare(token: str) -> str:
    for _ in range(3):  # as deep as mail programs go
        if len(token) > 1 and _CLOSERS.get(token[0]) == token[-1]:
            token = " ".join(token[1:-1].split())
    return token
