"""What the search index holds, and what it is asked for, on either database."""

from typing import NamedTuple


class Document(NamedTuple):
    number: int
    title: str
    body: str
    marks: str  # what filters select by


class Phrase(NamedTuple):
    words: tuple[str, ...]
    is_prefix: bool = False
