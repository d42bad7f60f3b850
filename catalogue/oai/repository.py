"""The interface that a repository offers to `provider`, which answers OAI-PMH requests."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple, Protocol

from catalogue.xmlinput import Element


class OlacArchive(NamedTuple):
    """What OLAC asks of an archive that registers with it."""

    type: str  # institutional or personal
    current_as_of: date
    url: str
    curator: str
    institution: str
    institution_url: str
    short_location: str
    synopsis: str
    access: str
    submission_policy: str


class Identity(NamedTuple):
    name: str
    base_url: str
    admin_email: str
    earliest: datetime
    sample_identifier: str  # oai:HOST:NAME
    archive: OlacArchive | None = None


class Format(NamedTuple):
    prefix: str
    schema: str
    namespace: str


class Set(NamedTuple):
    position: int
    spec: str
    name: str


class Item(NamedTuple):
    position: int  # never changed or reused, which keeps resumption tokens valid
    identifier: str
    changed: datetime
    sets: Sequence[str] = ()
    deleted: bool = False
    metadata: Element | None = None


class Selection(NamedTuple):
    prefix: str
    set_spec: str | None = None
    start: datetime | None = None
    end: datetime | None = None  # inclusive


class Repository(Protocol):
    def base_url(self) -> str: ...

    def identity(self) -> Identity: ...

    def formats(self, identifier: str | None) -> Sequence[Format]:
        """Those of one item, or none if there is no such item; or else the repository's."""

    def sets(self, after: int) -> Iterator[Set]:
        """In order of position."""

    def item(self, identifier: str, prefix: str) -> Item:
        """Asked only for a format that the item has."""

    def items(self, selection: Selection, after: int, with_metadata: bool) -> Iterator[Item]:
        """In order of position. Only as many are taken as fit a page."""
