"""Dividing a long text into parts, so that each page stays quick."""

import re
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from transcripts import Sentence

MAX_SENTENCES = 200
MAX_LINES = 4000  # counting those of words and morphemes
MAX_CHARACTERS = 200_000  # of running text, with its markup

# In running text every "<" and ">" belongs to a tag, since the text itself has been escaped.
_PIECE = re.compile(r"<(/?)(\w+)[^>]*>|[^<\n]+\n?|\n")
_VOID = ("br", "hr", "img", "wbr")


def parts_of(sentences: Sequence[Sentence]) -> list[range]:
    parts, first, lines = [], 0, 0
    for index, sentence in enumerate(sentences):
        if index - first >= MAX_SENTENCES or lines >= MAX_LINES:
            parts.append(range(first, index))
            first, lines = index, 0
        lines += sum(1 for _line in sentence.all_lines())
    return [*parts, range(first, len(sentences))]


def pages_of(prose: Markup) -> list[Markup]:
    """The elements that are open where a page ends are closed, and opened again on the next."""
    return [Markup(each) for each in _pages(str(prose))]  # noqa: S704 (pieces of safe markup)


def _pages(html: str) -> Iterator[str]:
    unclosed: list[re.Match[str]] = []
    opening, start = "", 0
    for piece in _PIECE.finditer(html) if len(html) > MAX_CHARACTERS else ():
        at, is_end, tag = piece.start(), piece[1], piece[2]
        is_good_place = (tag == "div" and not is_end) or (not tag and html[at - 1] == "\n")
        if at - start >= MAX_CHARACTERS and is_good_place and piece[0].strip():
            yield opening + html[start:at] + "".join(f"</{each[2]}>" for each in unclosed[::-1])
            opening, start = "".join(each[0] for each in unclosed), at
        if is_end:
            unclosed.pop()
        elif tag and tag not in _VOID:
            unclosed.append(piece)
    yield opening + html[start:]
