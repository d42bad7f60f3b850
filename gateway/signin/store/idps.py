"""Trusted sources of metadata, and the index of their identity providers."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    UniqueConstraint,
    bindparam,
    exists,
    func,
    or_,
    select,
)

from gateway.database.sql import Id, Instant, batches, metadata, put, upsert
from gateway.database.transaction import Transaction

idp_sources = Table(
    "idp_sources",
    metadata,
    Column("federation_id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("location", Text, nullable=False),
    Column("added_at", Instant, nullable=False),
    Column("certificates", JSON, nullable=False),  # base64 of DER
    Column("scope", Text),
    Column("profile", Text),
    Column("allow_sha1", Boolean, nullable=False),
    Column("academic", Boolean, nullable=False),
    Column("max_validity_days", Integer),
    Column("one_institution", Boolean, nullable=False),
    Column("checked_at", Instant),
    Column("valid_until", Instant),
    Column("etag", Text),
    Column("last_modified", Text),
    Column("error", Text),
    Column("skipped", JSON, nullable=False),
)

# An entity belongs to the source of its oldest row. When that source drops it the row stays,
# unlisted, so that its users do not come back under another federation ID.
idp_entities = Table(
    "idp_entities",
    metadata,
    Column("id", Id, primary_key=True),
    Column("entity_id", Text, nullable=False),
    Column("federation_id", ForeignKey("idp_sources.federation_id"), nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("sort_name", Text, nullable=False),
    Column("search_text", Text, nullable=False),
    Column("hidden", Boolean, nullable=False),
    Column("valid_until", Instant),
    Column("listed", Boolean, nullable=False),
    Column("etag", Text),  # these two only from an MDQ service
    Column("last_modified", Text),
    Column("document", Text, nullable=False),
    Column("cache_seconds", Integer),
    UniqueConstraint("entity_id", "federation_id"),
    Index("ix_idp_entities_cache_seconds", "federation_id", "cache_seconds"),
    sqlite_autoincrement=True,
)

idp_failures = Table(
    "idp_failures",
    metadata,
    Column("entity_id", Text, primary_key=True),
    Column("problem", Text, primary_key=True),
    Column("times", Integer, nullable=False),
    Column("last_at", Instant, nullable=False),
    Column("reference", Text, nullable=False),
)


class Kind(StrEnum):
    FILE = "file"
    URL = "url"
    MDQ = "mdq"
    OIDC = "oidc"  # the location is its issuer


class Source(NamedTuple):
    federation_id: str
    kind: str
    location: str
    added_at: datetime
    certificates: Sequence[str] = ()
    scope: str | None = None
    profile: str | None = None
    allow_sha1: bool = False
    academic: bool = False
    max_validity_days: int | None = None
    one_institution: bool = False
    checked_at: datetime | None = None
    valid_until: datetime | None = None
    etag: str | None = None
    last_modified: str | None = None
    error: str | None = None
    skipped: Sequence[str] = ()


class Entry(NamedTuple):
    entity_id: str
    federation_id: str
    name: str
    sort_name: str
    search_text: str
    hidden: bool
    valid_until: datetime | None
    listed: bool
    document: str
    etag: str | None = None
    last_modified: str | None = None
    cache_seconds: int | None = None

    def is_current(self, now: datetime) -> bool:
        return self.listed and (self.valid_until is None or now < self.valid_until)


class Failure(NamedTuple):
    entity_id: str
    problem: str
    times: int
    last_at: datetime
    reference: str


_ROWS = idp_entities.c
_ENTRIES = select(*(_ROWS[name] for name in Entry._fields))
_OTHER = idp_entities.alias("other")
_SAME_ENTITY = _OTHER.c.entity_id == _ROWS.entity_id
_IS_FIRST = ~exists().where(_SAME_ENTITY, _OTHER.c.id < _ROWS.id)
_FIRST_ENTRY = _ENTRIES.where(_ROWS.entity_id == bindparam("entity_id"), _IS_FIRST)
_SOURCE = select(idp_sources).where(idp_sources.c.federation_id == bindparam("id"))


def sources(tx: Transaction) -> list[Source]:
    query = select(idp_sources).order_by(idp_sources.c.added_at, idp_sources.c.federation_id)
    return [Source(*row) for row in tx.execute(query)]


def source(tx: Transaction, federation_id: str) -> Source | None:
    row = tx.execute(_SOURCE, {"id": federation_id}).first()
    return Source(*row) if row else None


def put_source(tx: Transaction, new: Source) -> None:
    put(tx.connection, idp_sources, **new._asdict())


def remove_source(tx: Transaction, federation_id: str) -> None:
    tx.execute(idp_entities.delete().where(_ROWS.federation_id == federation_id))
    tx.execute(idp_sources.delete().where(idp_sources.c.federation_id == federation_id))


def put_entries(tx: Transaction, entries: Sequence[Entry]) -> None:
    insert = upsert(tx.connection, idp_entities)
    statement = insert.on_conflict_do_update(
        index_elements=["entity_id", "federation_id"],
        set_={name: insert.excluded[name] for name in Entry._fields[2:]},
    )
    for batch in batches(entries):
        tx.execute(statement, [entry._asdict() for entry in batch])


def unlist(tx: Transaction, federation_id: str, dropped: Sequence[str]) -> None:
    update = idp_entities.update().where(_ROWS.federation_id == federation_id)
    for batch in batches(dropped):
        chosen = update.where(_ROWS.entity_id.in_(batch))
        tx.execute(chosen.values(listed=False, document="", cache_seconds=None))


def forget_unlisted(tx: Transaction, entity_id: str) -> None:
    tx.execute(idp_entities.delete().where(_ROWS.entity_id == entity_id, ~_ROWS.listed))


def entry(tx: Transaction, entity_id: str) -> Entry | None:
    """As its first source has it, current or not."""
    row = tx.execute(_FIRST_ENTRY, {"entity_id": entity_id}).first()
    return Entry(*row) if row else None


def entity_ids(tx: Transaction, federation_id: str) -> list[str]:
    """All that the source lists, those that belong to an earlier source too."""
    query = select(_ROWS.entity_id).where(_ROWS.federation_id == federation_id, _ROWS.listed)
    return list(tx.execute(query.order_by(_ROWS.id)).scalars())


def shortest_cache_seconds(tx: Transaction, federation_id: str) -> int | None:
    query = select(func.min(_ROWS.cache_seconds)).where(_ROWS.federation_id == federation_id)
    seconds: int | None = tx.execute(query).scalar()
    return seconds


def usable(tx: Transaction, federation_id: str) -> list[tuple[str, str]]:
    """The entityID and name of each IdP that signs people in under this federation ID."""
    query = select(_ROWS.entity_id, _ROWS.name).where(_ROWS.federation_id == federation_id)
    rows = tx.execute(query.where(_is_usable(tx)).order_by(_ROWS.sort_name, _ROWS.id))
    return [(row.entity_id, row.name) for row in rows]


def stranded(tx: Transaction) -> list[Entry]:
    """Dropped by their first source, while another lists them."""
    elsewhere = exists().where(_SAME_ENTITY, _OTHER.c.listed)
    return [Entry(*row) for row in tx.execute(_ENTRIES.where(~_ROWS.listed, _IS_FIRST, elsewhere))]


def search(tx: Transaction, words: Sequence[str], limit: int) -> tuple[list[tuple[str, str]], int]:
    """The best entityIDs and names that have every word, and how many there are in all."""
    matching = [_ROWS.search_text.contains(word, autoescape=True) for word in words]
    conditions = *matching, ~_ROWS.hidden, _is_usable(tx)
    total = tx.execute(select(func.count()).where(*conditions)).scalar_one()
    if not total or (not words and total > limit):  # the first few of thousands help nobody
        return [], total
    ranks: list[Any] = [
        _ROWS.sort_name.startswith(" ".join(words), autoescape=True).desc(),
        *(_ROWS.search_text.contains(f" {word}", autoescape=True).desc() for word in words),
    ]
    query = select(_ROWS.entity_id, _ROWS.name).where(*conditions)
    rows = tx.execute(query.order_by(*ranks, _ROWS.sort_name, _ROWS.id).limit(limit))
    return [(row.entity_id, row.name) for row in rows], total


def count_failure(tx: Transaction, entity_id: str, problem: str, reference: str) -> None:
    latest = {"last_at": tx.now, "reference": reference}
    insert = upsert(tx.connection, idp_failures)
    tx.execute(
        insert.values(
            entity_id=entity_id, problem=problem, times=1, **latest
        ).on_conflict_do_update(
            index_elements=idp_failures.primary_key,
            set_={"times": idp_failures.c.times + 1, **latest},
        )
    )


def forget_failures(tx: Transaction, entity_id: str, problem: str) -> None:
    tx.execute(idp_failures.delete().filter_by(entity_id=entity_id, problem=problem))


def failures(tx: Transaction) -> list[Failure]:
    query = select(idp_failures).order_by(idp_failures.c.last_at.desc())
    return [Failure(*row) for row in tx.execute(query)]


def _is_usable(tx: Transaction) -> ColumnElement[bool]:
    unexpired = or_(_ROWS.valid_until.is_(None), _ROWS.valid_until > tx.now)
    return _ROWS.listed & unexpired & _IS_FIRST
