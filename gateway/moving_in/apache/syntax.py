"""The lines, words and nested sections of Apache's configuration files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gateway.moving_in.remarks import NotUnderstoodError, Place

MAX_NESTING = 32
SPACE = " \t\r\v\f"

_WORD = re.compile(
    r""""((?>(?:\\["\\]|[^"])*))"?|'((?>(?:\\['\\]|[^'])*))'?|(\S+)""", re.ASCII | re.DOTALL
)
_NAME_AND_REST = re.compile(r"(\S*)\s*(.*)", re.ASCII | re.DOTALL)


@dataclass(frozen=True)
class Directive:
    """A section's name begins with "<". `fault` says why the directive cannot be relied on."""

    spelling: str
    rest: str
    place: Place
    children: tuple["Directive", ...] = ()
    fault: str = ""

    @property
    def name(self) -> str:
        return self.spelling.lower()

    @property
    def words(self) -> list[str]:
        return split_words(self.rest)

    def __str__(self) -> str:
        return f"{self.spelling} {self.rest[:120]}".strip() + ">" * self.name.startswith("<")


def split_words(text: str) -> list[str]:
    """A backslash escapes only another backslash, or the quote that the word stands in."""
    words = []
    for found in _WORD.finditer(text):
        quote = {1: '"', 2: "'"}.get(found.lastindex or 0, "")
        words.append(re.sub(rf"\\([\\{quote}])", r"\1", found[found.lastindex or 0]))
    return words


def logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """With continued lines joined, and without comments. Only a whole line can be a comment."""
    first, parts = 1, list[str]()
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        line = line.removesuffix("\r")
        if line.endswith("\\") and number < len(lines):
            parts.append(line[:-1])
            continue
        whole = "".join([*parts, line]).strip(SPACE)
        if whole and not whole.startswith("#"):
            yield first, whole
        first, parts = number + 1, []


def parse(text: str, file: str) -> tuple[Directive, ...]:
    opened: list[Directive] = []
    contents: list[list[Directive]] = [[]]
    for number, line in logical_lines(text):
        place = Place(file, number)
        if line.startswith("</"):
            name = _directive(line, place).name
            if not opened or name != f"</{opened[-1].name[1:]}>":
                raise NotUnderstoodError(place, f"{line[:80]} closes no section that is open")
            children = tuple(contents.pop())
            contents[-1].append(replace(opened.pop(), children=children))
        elif line.startswith("<"):
            if ">" not in line:
                raise NotUnderstoodError(place, f"{line[:80]} lacks its closing >")
            if len(opened) == MAX_NESTING:
                raise NotUnderstoodError(place, f"sections are nested over {MAX_NESTING} deep")
            opened.append(_directive(line.rpartition(">")[0].rstrip(SPACE), place))
            contents.append([])
        else:
            contents[-1].append(_directive(line, place))
    if opened:
        raise NotUnderstoodError(opened[-1].place, f"{opened[-1]} is never closed")
    return tuple(contents[0])


def _directive(line: str, place: Place) -> Directive:
    [(name, rest)] = _NAME_AND_REST.findall(line)[:1]
    return Directive(name, rest, place)
