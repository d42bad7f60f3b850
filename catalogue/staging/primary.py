"""Primary data: the characters that all layers of a text share."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from catalogue.encodings import as_utf8
from catalogue.errors import CatalogueError
from catalogue.localfiles import chunks_of
from catalogue.staging.etei import is_header
from catalogue.xmlinput import MAX_RECORD_BYTES, Element

_WORD = re.compile(r"\S+")


def pieces(element: Element, skip: Callable[[Element], bool]) -> Iterator[tuple[str, int]]:
    """The character data in order, each piece with the line on which it begins."""
    line = element.sourceline or 1
    if element.text:
        yield element.text, line
        line += element.text.count("\n")
    for inner in element:
        line = inner.sourceline or line
        for piece, line in pieces(inner, skip):
            if not skip(inner):
                yield piece, line
            line += piece.count("\n")
        if inner.tail:
            yield inner.tail, line
            line += inner.tail.count("\n")


def text_of(root: Element) -> str:
    return "".join(piece for piece, _ in pieces(root, _is_own_header(root)))


def read_plain(file: Path) -> str:
    data = bytearray()
    try:
        for chunk in as_utf8(chunks_of(file))[0]:
            data += chunk
            if len(data) > MAX_RECORD_BYTES:
                break
        text = data.decode(errors="replace")
    except CatalogueError as error:
        if error.line is None:
            raise
        raise CatalogueError("this is not UTF-8 text: save it as UTF-8", error.line) from None
    if len(data) > MAX_RECORD_BYTES:
        raise CatalogueError(f"the text is larger than {MAX_RECORD_BYTES:,} bytes")
    return re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", ""))


def require_same(root: Element, primary: str, source: str) -> None:
    """Layers may be indented differently, but words and their boundaries must agree."""
    ours, theirs = " ".join(text_of(root).split()), " ".join(primary.split())
    if ours == theirs:
        return
    at = len(os.path.commonprefix([ours, theirs]))  # noqa: RUF071
    begin = max(at - 10, 0)
    here, there = ours[begin : at + 20], theirs[begin : at + 20]
    raise CatalogueError(
        f"the primary data differs from {source}: {here!r} here, {there!r} there",
        _line_of(root, at - ours.count(" ", 0, at)),
    )


class Offsets:
    """Where a layer's characters are in the primary data, as the layer is read in order."""

    def __init__(self, primary: str) -> None:
        self._words = chain(
            (match.span() for match in _WORD.finditer(primary)), [(len(primary), len(primary) + 1)]
        )
        self.behind = 0  # the end of the last character passed
        self.ahead, self._word_end = next(self._words)  # where the next one is

    def advance(self, piece: str | None) -> None:
        count = len("".join(piece.split())) if piece else 0
        while count:
            step = min(count, self._word_end - self.ahead)
            count -= step
            self.behind = self.ahead = self.ahead + step
            if self.ahead == self._word_end:
                self.ahead, self._word_end = next(self._words)


def _is_own_header(root: Element) -> Callable[[Element], bool]:
    return lambda element: is_header(element) and element.getparent() is root


def _line_of(root: Element, passed: int) -> int:
    """The line of the character that follows `passed` others, white space aside."""
    last = root.sourceline or 1
    for piece, line in pieces(root, _is_own_header(root)):
        for number, row in enumerate(piece.split("\n"), line):
            if count := len("".join(row.split())):
                last, passed = number, passed - count
                if passed < 0:
                    return number
    return last
