"""What an archive asks of a deposit, beyond the rules of its formats."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from catalogue import aspects
from catalogue.errors import CatalogueError
from catalogue.record import Record
from catalogue.validation import content
from catalogue.validation.schema_files import Schema

# Each field that is not one of a record's own, with the terms that fill it.
_TERMS = {
    "creator": ("creator",),
    "contributor": ("contributor",),
    "person": ("creator", "contributor"),
    "date": aspects.DATES,
    "place": aspects.PLACES,
    "owner": (aspects.OWNER,),
    **{name: (name,) for name in (aspects.CONTINENT, aspects.COUNTRY, aspects.REGION)},
    **{name: (name,) for name in (aspects.GENRE, aspects.SUBJECT, aspects.PROJECT, "publisher")},
}
FIELDS = ("title", "description", "identifier", "language", "access", *_TERMS)


@dataclass(frozen=True, eq=False)
class Requirements:
    origin: str  # who asks, for messages: a collection's path, or an option
    schemas: Sequence[Schema] = ()
    fields: Sequence[str] = ()
    formats: Sequence[str] = ()  # none means any
    enforced: bool = False  # what breaks them is refused, and not just warned of
    insistent: bool = False  # a schema is applied even to a document of another kind


def filled_in(record: Record) -> set[str]:
    own = {
        "title": record.title,
        "description": record.description,
        "identifier": record.identifier or record.handle,
        "language": record.languages,
        "access": record.statements,
    }
    named = {term.name for term in (*record.terms, *record.private_terms)}
    filled = {field for field, terms in _TERMS.items() if named.intersection(terms)}
    return filled | {field for field, value in own.items() if value}


def field_names(given: Iterable[str]) -> list[str]:
    return _known([name.lower() for name in given], FIELDS, "field")


def format_names(given: Iterable[str]) -> list[str]:
    return _known([content.format_named(name) for name in given], sorted(content.NAMES), "format")


def _known(names: list[str], known: Sequence[str], noun: str) -> list[str]:
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1)
            hint = f"is it {near[0]}?" if near else f"use one of {', '.join(known)}"
            raise CatalogueError(f"there is no {noun} {name[:80]!r}: {hint}")
    return list(dict.fromkeys(names))
