"""The one record type that every format is read onto and written from."""

from collections.abc import Iterable
from enum import StrEnum
from itertools import compress
from typing import Any, NamedTuple, TypeVar

from pydantic_core import from_json, to_json

T = TypeVar("T")

THIS_DOCUMENT = "#"  # as a link: the document that holds the record is itself the resource


class Kind(StrEnum):
    COLLECTION = "collection"
    RESOURCE = "resource"


class Term(NamedTuple):
    """A descriptive field. Only those named for a DCMI term are exported."""

    name: str
    value: str
    lang: str = ""
    scheme: str = ""  # as OLAC writes it: "dcterms:W3CDTF", "olac:role"
    code: str = ""  # from the vocabulary of an OLAC scheme


class Language(NamedTuple):
    code: str  # in lower case; either may be empty
    name: str = ""


class Link(NamedTuple):
    """Points to a record in another document."""

    targets: tuple[str, ...]  # URLs or paths as written, the best first
    handle: str = ""
    name: str = ""
    line: int | None = None


class Original(NamedTuple):
    """A record as it was deposited. The archive keeps it, and managers can fetch it.

    A reader sets `Record.original` on each record that it yields, and leaves it unset on `parts`,
    which share it. For XML it calls `catalogue.originals.of_element`; for anything else it passes
    the bytes: `Original("ro-crate", data, "application/ld+json", "ro-crate-metadata.json")`.
    Whoever manages the record's node can read all of it, so where one file holds several records
    (the rows of a spreadsheet), each gets only its own share, such as the heading and its row.

    The formats "imdi", "cmdi", "olac" and "oai_dc" are also published, after the redactions.
    """

    format: str
    content: bytes
    media_type: str = "application/xml"
    name: str = ""  # of its file, if it had one to itself
    understood: tuple[int, ...] = ()  # CMDI's publishable elements, numbered in document order


class Record(NamedTuple):
    """A collection or a resource, as its metadata describes it.

    A reference to another record is its `identifier`, one of its `aliases` or its `handle`.
    Between the parts of one record it may also be one of the other's `links`.
    """

    kind: Kind
    name: str = ""  # proposed as the last segment of its path
    title: str = ""
    description: str = ""
    identifier: str = ""  # lasting, and unique in its source; else its document identifies it
    aliases: tuple[str, ...] = ()
    handle: str = ""  # as written
    page: str = ""  # the URL of its page at its source
    languages: tuple[Language, ...] = ()
    terms: tuple[Term, ...] = ()
    private_terms: tuple[Term, ...] = ()  # for managers only; never exported or searched
    access: tuple[str, ...] = ()  # free text, which only the operator's table turns into a level
    closed: bool = False  # whatever that table says

    type: str = ""  # audio, video, image, annotation, lexicon, document or other, if stated
    media_type: str = ""
    layer: str = ""
    links: tuple[str, ...] = ()  # where the bytes are: URLs or paths as written, the best first
    checksum: str = ""  # "sha256:" or another of hashlib's names, then hexadecimal digits

    parts: tuple["Record", ...] = ()  # described in the same document
    children: tuple[Link, ...] = ()  # described elsewhere
    described_in: Link | None = None  # a further description of this same collection
    part_of: tuple[str, ...] = ()  # references; rights come from the first
    goes_with: tuple[str, ...] = ()  # references, such as a transcription's recording
    requires: tuple[str, ...] = ()  # references to what one must also be allowed to read

    deleted: bool = False  # its source says that the record with this identifier is gone
    line: int | None = None
    private_access: tuple[str, ...] = ()  # like `access`, but shown to managers only
    original: Original | None = None  # stored apart, so `dumps` leaves it out
    unmapped: tuple[str, ...] = ()  # the fields that its reader passed over; not stored
    key_name: str | None = None  # tells it from others in its document, if not its name; not stored

    @property
    def statements(self) -> tuple[str, ...]:
        """Every access statement, public or private."""
        return self.access + self.private_access

    def dumps(self) -> str:
        """The fields that are set, as JSON."""
        return to_json(self._set_fields()).decode()

    @staticmethod
    def loads(stored: str) -> "Record":
        return _record(from_json(stored))

    def _set_fields(self) -> dict[str, Any]:
        values: dict[str, Any] = dict(compress(zip(self._fields, self, strict=True), self))
        values["kind"] = str(self.kind)
        for name in values.keys() & _NOT_AS_THEY_ARE:
            if name in _MEMBERS:  # plain tuples take a fraction of the time to serialise
                values[name] = list(map(tuple, values[name]))
            else:
                del values[name]
        if self.parts:
            values["parts"] = [part._set_fields() for part in self.parts]
        return values

    def completed_by(self, other: "Record") -> "Record":
        """Add what a second description of the same thing says. Every restriction is kept."""
        extra = [
            Term(name, theirs)
            for name, ours, theirs in (
                ("alternative", self.title, other.title),
                ("description", self.description, other.description),
            )
            if ours and theirs and ours != theirs
        ]
        return self._replace(
            title=self.title or other.title,
            description=self.description or other.description,
            languages=distinct(self.languages + other.languages),
            terms=distinct([*self.terms, *extra, *other.terms]),
            private_terms=distinct(self.private_terms + other.private_terms),
            access=distinct(self.access + other.access),
            private_access=distinct(self.private_access + other.private_access),
            closed=self.closed or other.closed,
        )


def distinct(values: Iterable[T | None]) -> tuple[T, ...]:
    """In order, without repeats or blanks."""
    return tuple(dict.fromkeys(filter(None, values)))


def _record(values: dict[str, Any]) -> Record:
    values["kind"] = _KINDS[values["kind"]]
    for name, value in values.items():
        if type(value) is list:
            is_link = name == "described_in"
            values[name] = _link(value) if is_link else tuple(map(_MEMBERS.get(name, str), value))
    return Record(**values)


def _link(stored: Any) -> Link:
    return Link(tuple(stored[0]), *stored[1:])


_KINDS = {kind.value: kind for kind in Kind}
_NOT_AS_THEY_ARE = {"languages", "terms", "private_terms", "original", "unmapped", "key_name"}
_MEMBERS: dict[str, Any] = {
    "languages": Language._make,
    "terms": Term._make,
    "private_terms": Term._make,
    "parts": _record,
    "children": _link,
}
