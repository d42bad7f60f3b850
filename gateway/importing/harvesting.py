"""Fetching partners' catalogues, by OAI-PMH or from an IMDI root."""

import logging
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from itertools import chain

from catalogue import Kind, Record
from catalogue.vocabulary import is_web_url
from gateway.archive import Archive
from gateway.archive.actors import SYSTEM, Actor, record
from gateway.archive.short_transactions import Step, in_short_transactions
from gateway.base import inputs
from gateway.base.errors import ConflictError, InputError
from gateway.base.mediatypes import resource_type
from gateway.catalogue import oai, partner_index
from gateway.catalogue.partner_trees import find_tree, trees
from gateway.catalogue.store import partner_trees
from gateway.catalogue.store.partner_trees import Entry, Tree
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.importing import withholding
from gateway.importing.matching_records import segment
from gateway.importing.metadata import Stage, unwatched
from gateway.importing.reading_records import handle_in
from gateway.importing.report import Report
from gateway.importing.sources import Reach, Reading, address_of, read_source
from gateway.importing.store import staged_originals
from gateway.importing.store.staging import Staged, Standing
from gateway.partners import calls
from gateway.partners.store import partners
from gateway.tree.store import originals
from policies.names import parse_federation_id

INTERVAL = timedelta(hours=1)
# A gateway answers "what has changed?" cheaply, and what it hides should soon go here too.
GATEWAY_INTERVAL = timedelta(minutes=2)
MAX_NAME = 200
RECORDS_AT_ONCE = 200

log = logging.getLogger(__name__)


def follow(tx: Transaction, actor: Actor, archive: str, url: str, name: str | None) -> str:
    """Returns the federation ID as it is stored."""
    actor.require_administrator()
    archive = parse_federation_id(archive)
    if archive == tx.settings.id:
        raise InputError(f"{archive} is this archive itself")
    if not is_web_url(url):
        raise InputError("give the http(s) address of an OAI-PMH repository or of an IMDI root")
    name = inputs.limited(name or "", MAX_NAME, "name") or archive
    partner_trees.save_tree(tx, Tree(archive, address_of(url), name))
    record(tx, actor, "catalogue-followed", archive=archive, url=url)
    return archive


def unfollow(archive: Archive, actor: Actor, partner: str) -> None:
    actor.require_administrator()

    def removable(tx: Transaction) -> Tree:
        found = find_tree(tx, partner)
        if found.automatic:
            raise ConflictError(f"the catalogue of {found.archive} is shown while it is a partner")
        return found

    with archive.read() as tx:
        partner = removable(tx).archive
    _empty(archive, partner)
    with archive.write() as tx:
        partner_trees.remove_tree(tx, removable(tx).archive)
        record(tx, actor, "catalogue-unfollowed", archive=partner)


def followed(archive: Archive) -> list[Tree]:
    """Those that the operator named, and every partner that runs a gateway."""
    with archive.read() as tx:
        if not (changes := _partner_changes(tx)):
            return trees(tx)
    for partner, wanted in changes.items():
        if not wanted:
            _empty(archive, partner)
    with archive.write() as tx:
        for partner, wanted in _partner_changes(tx).items():
            if wanted:
                partner_trees.save_tree(tx, wanted)
            else:
                partner_trees.remove_tree(tx, partner)
        return trees(tx)


def harvest_due(archive: Archive) -> None:
    """The background job."""
    for each in followed(archive):
        interval = GATEWAY_INTERVAL if each.automatic else INTERVAL
        if each.tried_at is None or not timedelta() <= archive.clock() - each.tried_at < interval:
            for fault in harvest(archive, SYSTEM, each.archive).faults[:1]:
                log.warning("the catalogue of %s was not harvested whole: %s", each.archive, fault)


def harvest(
    archive: Archive, actor: Actor, partner: str, *, full: bool = False, stage: Stage = unwatched
) -> Report:
    """What cannot be fetched stays as it was last seen."""
    actor.require_administrator()
    with archive.write() as tx:
        begun = find_tree(tx, partner)._replace(tried_at=tx.now)
        partner_trees.save_tree(tx, begun)
        known = partners.by_id(tx, begun.archive)
    reach = Reach(tls=calls.tls_context(archive, known))
    report, since = Report(), None if full else begun.since
    with read_source(archive, begun.url, reach, since, report, stage("Reading", None)) as reading:

        def finish(tx: Transaction) -> None:
            """Last, so that a harvest that is cut short is made again from the same date."""
            fault = next(iter(report.faults), None)
            harvested_at = begun.harvested_at if fault else tx.now
            since = begun.since if fault and not reading.next_since else reading.next_since
            done = begun._replace(since=since, harvested_at=harvested_at, fault=fault)
            partner_trees.save_tree(tx, done)

        held = _ids_in(archive, begun.archive) if reading.is_whole else []
        steps = chain(_steps(begun.archive, reading, held, report), [finish])
        report.applied = in_short_transactions(archive, steps, partial(_is_still, begun))
    return report


def _is_still(begun: Tree, tx: Transaction) -> bool:
    """Otherwise it was removed or changed meanwhile, or a later harvest has begun."""
    return partner_trees.all_trees(tx).get(begun.archive) == begun


def _ids_in(archive: Archive, partner: str) -> list[list[int]]:
    with archive.read() as tx:
        return list(partner_trees.ids_in(tx, partner))


def _empty(archive: Archive, partner: str) -> None:
    """If this is cut short, the next harvest fetches everything."""
    with archive.write() as tx:
        found = partner_trees.all_trees(tx).get(partner)
        if found is None:
            return
        partner_trees.save_tree(tx, begun := found._replace(tried_at=tx.now, since=None))
    held = _ids_in(archive, partner)
    steps = (partial(partner_trees.remove, archive=partner, ids=ids) for ids in held)
    in_short_transactions(archive, steps, partial(_is_still, begun))


def _partner_changes(tx: Transaction) -> dict[str, Tree | None]:
    stored = partner_trees.all_trees(tx)
    wanted = {
        each.id: Tree(each.id, each.url + oai.ROUTE, each.name, automatic=True)
        for each in partners.gateways(tx).values()
    }
    changes: dict[str, Tree | None] = {
        partner: None for partner, old in stored.items() if old.automatic and partner not in wanted
    }
    for partner, new in wanted.items():
        old = stored.get(partner)
        if old is None or (old.automatic and (old.url, old.name) != (new.url, new.name)):
            changes[partner] = new
    return changes


def _steps(partner: str, reading: Reading, held: list[list[int]], report: Report) -> Iterator[Step]:
    staging = reading.staging

    def drop(ids: list[int], tx: Transaction) -> None:
        gone = [entry_id for entry_id in ids if not staging.has_become(entry_id)]
        partner_trees.remove(tx, partner, gone)
        report.gone += len(gone)

    def drop_deleted(keys: list[str], tx: Transaction) -> None:
        ids = [entry.id for entry in partner_trees.by_keys(tx, partner, keys).values()]
        drop(ids + partner_trees.inline_parts(tx, partner, ids), tx)

    def drop_parts(ids: list[int], tx: Transaction) -> None:
        drop(partner_trees.inline_parts(tx, partner, ids), tx)

    for staged in staging.top_down():
        for batch in batches(staged, RECORDS_AT_ONCE):
            yield partial(_store, partner, reading, batch, report)
    for keys in batches(staging.deletions(), RECORDS_AT_ONCE):
        yield partial(drop_deleted, keys)
    for ids in held:
        yield partial(drop, ids)
    for ids in batches(() if reading.is_whole else staging.described_targets(), RECORDS_AT_ONCE):
        yield partial(drop_parts, ids)


def _store(
    partner: str, reading: Reading, batch: Sequence[Staged], report: Report, tx: Transaction
) -> None:
    known = partner_trees.by_keys(tx, partner, [staged.key for staged in batch])
    changed: dict[str, tuple[Entry, Record]] = {}
    is_withholding = originals.is_withholding(tx)
    for staged in batch:
        old, shown = known.get(staged.key), _as_shown(staged.record)
        if is_withholding:
            source_format = staged_originals.format_of(reading.staging, staged.id)
            before, is_part = Record.loads(old.record) if old else None, bool(staged.owner_key)
            shown = _as_shown(withholding.as_before(shown, source_format, is_part, before))
        # A parent that lists its parts may simply not have changed since the last harvest.
        stays = old.parent_id if old and not reading.is_whole else None
        entry = Entry(
            old.id if old else 0,
            partner,
            staged.key,
            staged.parent_target or stays,
            shown.name,
            staged.owner_key is not None,
            shown.dumps(),
        )
        if old and (staged.standing is not Standing.READ or entry == old):
            report.unchanged += 1
            continue
        changed[staged.key] = entry, shown
        report.changed += old is not None
        report.resources += old is None and shown.kind is Kind.RESOURCE
        report.collections += old is None and shown.kind is Kind.COLLECTION
    ids = {key: entry.id for key, entry in known.items()}
    ids |= partner_trees.save(tx, [entry for entry, _ in changed.values()])
    partner_index.index(tx, [ids[key] for key in changed])
    reading.staging.place((staged.id, ids[staged.key], True) for staged in batch)


def _as_shown(found: Record) -> Record:
    name, handle = segment(found), handle_in(found.handle)
    return found._replace(
        name=name,
        handle=str(handle or ""),
        type=(found.type or resource_type(name)) if found.kind is Kind.RESOURCE else "",
        private_terms=(),
        private_access=(),
    )
