"""Fetching, verifying and indexing a source's metadata. All the slow work is outside a write."""

import base64
import ctypes
import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from gateway.archive import Archive, outgoing_tls
from gateway.archive.short_transactions import Step, in_short_transactions
from gateway.base.errors import InputError
from gateway.base.textfiles import read_bytes
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.signin.store import idps
from gateway.signin.store.idps import Entry, Kind, Source
from idp_bridge import discovery
from idp_bridge.errors import Problem, SamlError
from idp_bridge.metadata import download
from idp_bridge.metadata.feed import Feed, only_entity, read_signed_feed, read_trusted_feed
from idp_bridge.metadata.model import Entity
from idp_bridge.metadata.reader import MAX_METADATA_BYTES, Skipped
from idp_bridge.xmldoc import instant

log = logging.getLogger(__name__)

RETRY_AFTER = timedelta(minutes=5)
SHORTEST_INTERVAL = timedelta(minutes=1)
MAX_CACHE_DURATION = timedelta(days=365)  # fits the column
MAX_SKIPPED = 1000
ENTRIES_AT_ONCE = 200

_ENTITY: TypeAdapter[tuple[Entity]] = TypeAdapter(
    tuple[Entity], config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")
)


@dataclass(frozen=True)
class Loaded:
    source: Source
    entries: list[Entry] | None  # None when those that we hold are current


def entity_in(entry: Entry) -> Entity:
    return _parsed(entry.document)


@lru_cache(maxsize=64)
def _parsed(document: str) -> Entity:
    return _ENTITY.validate_json(document)[0]


def load(archive: Archive, source: Source) -> Loaded:
    """Raises `SamlError` or `InputError` if the metadata cannot be trusted."""
    now = archive.clock()
    source = source._replace(checked_at=now, error=None)
    if source.kind == Kind.MDQ:
        return Loaded(source, None)
    fetched = _fetch(archive, source)
    if fetched.data is None:
        return Loaded(source, None)
    feed = _read(source, fetched.data, now)
    if not feed.identity_providers:
        causes = "".join(f"; {each.entity_id}: {each.reason}" for each in feed.skipped[:5])
        raise InputError(f"it describes no identity provider that can be used{causes}")
    if not feed.is_one_institution:
        if source.scope:
            raise InputError("--scope is for one institution, and this describes several")
        if source.kind == Kind.URL and not source.certificates:
            raise InputError("a feed of several institutions must be signed: give --cert")
    source = source._replace(
        # Never back to true: a feed's last IdP must not inherit the userIDs of the others.
        one_institution=source.one_institution and feed.is_one_institution,
        valid_until=feed.valid_until,
        etag=fetched.version.etag,
        last_modified=fetched.version.last_modified,
        skipped=[f"{each.entity_id}: {each.reason}" for each in feed.skipped[:MAX_SKIPPED]],
    )
    return Loaded(source, [entry_of(source, entity) for entity in feed.identity_providers])


def begin_saving(tx: Transaction, loaded: Loaded, **meanwhile: Any) -> Source | None:
    """Store all removals and the first entries. Pass the result to `finish_saving`.

    Until that has finished, the source has the values in `meanwhile`, and does not claim to hold
    this version.
    """
    entries, source = loaded.entries or [], loaded.source
    is_whole = len(entries) <= ENTRIES_AT_ONCE
    if not is_whole:
        source = source._replace(etag=None, last_modified=None, **meanwhile)
    idps.put_source(tx, source)
    if loaded.entries is not None:
        kept = {entry.entity_id for entry in entries}
        held = idps.entity_ids(tx, source.federation_id)
        idps.unlist(tx, source.federation_id, [each for each in held if each not in kept])
        idps.put_entries(tx, entries[:ENTRIES_AT_ONCE])
    return None if is_whole else idps.source(tx, source.federation_id)


def finish_saving(archive: Archive, loaded: Loaded, begun: Source | None) -> None:
    """It stops if the source is removed, replaced or refreshed on the way."""
    if begun is None or loaded.entries is None:
        return
    rest = batches(loaded.entries[ENTRIES_AT_ONCE:], ENTRIES_AT_ONCE)
    steps: list[Step] = [partial(idps.put_entries, entries=each) for each in rest]
    steps.append(partial(idps.put_source, new=loaded.source))
    in_short_transactions(archive, steps, lambda tx: idps.source(tx, begun.federation_id) == begun)


def refresh(archive: Archive, source: Source) -> str | None:
    """Return what went wrong, if anything did. The copy that we hold then stays in use."""
    try:
        loaded = load(archive, source)
        if source.kind == Kind.MDQ:
            _query_again(archive, source)
    except (SamlError, InputError) as error:
        loaded = Loaded(source._replace(checked_at=archive.clock(), error=str(error)), None)
        log.warning("%s: %s", source.federation_id, problem_of(loaded.source, archive.clock()))
    begun = None
    with archive.write() as tx:
        # If it was removed, replaced or refreshed meanwhile, what we loaded is out of date.
        if idps.source(tx, source.federation_id) == source:
            begun = begin_saving(tx, loaded, valid_until=source.valid_until)
    finish_saving(archive, loaded, begun)
    return problem_of(loaded.source, archive.clock())


def refresh_due(archive: Archive) -> None:
    """An unsigned file is read again only on command: nothing vouches for a change to it."""
    with archive.read() as tx:
        found = [(source, _interval(tx, source)) for source in idps.sources(tx)]
    for source, interval in found:
        retry = min(interval, RETRY_AFTER)
        is_urgent = source.error or has_expired(source, archive.clock() + interval)
        wait = retry if is_urgent else interval
        is_due = not timedelta() <= archive.clock() - (source.checked_at or source.added_at) < wait
        is_timed = source.kind in (Kind.URL, Kind.MDQ) or source.certificates
        if (
            is_due
            and is_timed
            and archive.short_lived.take_turn("feed", source.federation_id, retry)
        ):
            refresh(archive, source)
            _release_memory()


def has_expired(source: Source, now: datetime) -> bool:
    return source.valid_until is not None and source.valid_until <= now


def problem_of(source: Source, now: datetime) -> str | None:
    cause = f"{source.location} was not refreshed: {source.error}" if source.error else None
    end = source.valid_until and instant(source.valid_until)
    if has_expired(source, now):
        expiry = f"the metadata expired at {end}, so nobody can sign in through it"
        return f"{cause}; {expiry}" if cause else expiry
    return cause and f"{cause}; the last good copy stays in use" + (f" until {end}" if end else "")


def query(archive: Archive, source: Source, entity_id: str) -> bool:
    """Ask an MDQ service about one IdP, and index its answer. False if it knows none."""
    with archive.read() as tx:
        entry = idps.entry(tx, entity_id)
    held = None
    if entry and entry.federation_id == source.federation_id and entry.is_current(archive.clock()):
        held = download.Version(entry.etag, entry.last_modified)
    found = []
    with suppress(download.NotFoundError):
        answer = download.query_mdq(source.location, entity_id, outgoing_tls.tls(archive), held)
        if answer.data is None:
            return True
        feed = _read(source, answer.data, archive.clock())
        if feed.identity_providers:
            found = [
                entry_of(source, only_entity(feed, entity_id))._replace(**vars(answer.version))
            ]
    with archive.write() as tx:
        present = idps.source(tx, source.federation_id)
        if present is None or present.added_at != source.added_at:
            return False
        idps.unlist(tx, source.federation_id, [entity_id])
        idps.put_entries(tx, found)
    return bool(found)


def _interval(tx: Transaction, source: Source) -> timedelta:
    """A cacheDuration can shorten the operator's interval, but not make us fetch without pause."""
    interval = timedelta(minutes=tx.settings.saml.refresh_minutes)
    seconds = idps.shortest_cache_seconds(tx, source.federation_id)
    if seconds is None:
        return interval
    return min(interval, max(timedelta(seconds=seconds), SHORTEST_INTERVAL))


def _release_memory() -> None:
    """Otherwise glibc would keep for good the half gigabyte that parsing a large feed took."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def _query_again(archive: Archive, source: Source) -> None:
    with archive.read() as tx:
        known = idps.entity_ids(tx, source.federation_id)
    faults: list[SamlError] = []
    for entity_id in known:
        try:
            query(archive, source, entity_id)
        except SamlError as error:
            faults.append(SamlError(error.problem, f"{entity_id}: {error}"))
            if sum(each.problem is Problem.UNREACHABLE for each in faults) == 10:
                break
    if faults:
        raise faults[0]


def _fetch(archive: Archive, source: Source) -> download.Download:
    if source.kind == Kind.FILE:
        data = read_bytes(Path(source.location), MAX_METADATA_BYTES)
        return download.Download(data, download.Version())
    held = download.Version(source.etag, source.last_modified)
    is_stale = has_expired(source, archive.clock())
    return download.download(source.location, outgoing_tls.tls(archive), None if is_stale else held)


def _read(source: Source, data: bytes, now: datetime) -> Feed:
    if source.certificates:
        days = source.max_validity_days
        feed = read_signed_feed(
            data,
            [base64.b64decode(each) for each in source.certificates],
            now,
            max_validity=timedelta(days=days) if days else None,
            allow_sha1=source.allow_sha1,
        )
    else:
        feed = read_trusted_feed(data, now)
    return _offering(feed, source.profile) if source.profile else feed


def _offering(feed: Feed, profile: str) -> Feed:
    kept, skipped = [], list(feed.skipped)
    for entity in feed.identity_providers:
        offered = entity.idp.profiles if entity.idp else ()
        if profile in offered:
            kept.append(entity)
        else:
            reason = f"it does not offer {profile}, only {', '.join(offered)}"
            skipped.append(Skipped(entity.entity_id, reason))
    return replace(feed, identity_providers=tuple(kept), skipped=tuple(skipped))


def entry_of(source: Source, entity: Entity) -> Entry:
    cached = entity.cache_duration
    seconds = None if cached is None else int(min(cached, MAX_CACHE_DURATION).total_seconds())
    return Entry(
        entity_id=entity.entity_id,
        federation_id=source.federation_id,
        name=entity.name,
        sort_name=" ".join(discovery.search_words(entity.name)),
        search_text=discovery.search_text(entity),
        hidden=entity.is_hidden,
        valid_until=entity.valid_until,
        listed=True,
        document=_ENTITY.dump_json((replace(entity, sp=None),)).decode(),
        cache_seconds=seconds,
    )
