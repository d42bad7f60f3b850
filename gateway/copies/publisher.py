"""Keeps statements, pointers and the journal in step with the archive's rights.

It follows the store's list of changes, so a grant itself costs nothing extra. Each step is worked
out in a read and stored in a short write, which is dropped if another step got there first.
"""

import time
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from gateway.archive import Archive
from gateway.copies import scans
from gateway.copies.calls import signing_key
from gateway.copies.scans import Findings, Scan
from gateway.copies.sets import (
    Census,
    Content,
    parse_set_id,
    readers_in,
    set_handle,
    statement_of,
    targets_of_sets,
)
from gateway.store import Transaction, handle_records, nodes, partners, rights_sets, state
from gateway.store.base import batches
from gateway.store.rights_sets import RightsSet
from gateway.store.transaction import Changed
from handles.statements import sign_statement
from handles.syntax import fold
from policies.paths import ROOT

LISTS_FOLLOW_AFTER = timedelta(seconds=30)

_STATE = "copies.publisher"


@dataclass
class Progress:
    turn: int = 0
    revision: int = -1
    day: str = ""
    last_node_id: int = 0
    key: str = ""  # the fingerprint of the key that signed the statements
    offers: dict[str, list[str]] = field(default_factory=dict)
    listing: bool = False
    waiting: list[Scan] = field(default_factory=list)
    settled_at: float = 0  # when no change of rights was last outstanding


class _Draft(NamedTuple):
    set_id: str
    requires: bool
    content: Content
    expires_at: datetime
    list_changed: bool
    hiding_changed: bool


@dataclass
class _Step:
    progress: Progress
    drafts: list[_Draft]
    findings: Findings
    tidy: bool


def publish(archive: Archive, seconds: float | None = None) -> None:
    """Work until nothing is outstanding, or about that long."""
    deadline = None if seconds is None else time.monotonic() + seconds
    while not _advance(archive) and (deadline is None or time.monotonic() < deadline):
        pass


def start_afresh(tx: Transaction) -> None:
    """Sign and announce everything again, as is needed after a restore."""
    handle_records.touch(tx, handle_records.changed_after(tx, 0, 2**62))
    for partner in partners.everyone(tx):
        sent = rights_sets.pointers_for(tx, partner.id, 0, 2**62)
        rights_sets.save_pointers(tx, sent, handle_records.next_sequence(tx, len(sent)))
    state.store(tx, _STATE, asdict(Progress(turn=_progress(tx).turn + 1)))


def lag_seconds(tx: Transaction) -> float:
    return max(tx.now.timestamp() - _progress(tx).settled_at, 0)


def _progress(tx: Transaction) -> Progress:
    progress = Progress(**(state.get(tx, _STATE) or {}))
    progress.waiting = [Scan(*each) for each in progress.waiting]
    return progress


def _advance(archive: Archive) -> bool:
    """True when nothing is left to do."""
    with archive.read() as tx:
        step = _plan(archive, tx)
    if step is None:
        return True
    with archive.write() as tx:
        # Offers have no place in the list of changes, and a partner may have gone with them.
        if (_progress(tx).turn, partners.offered(tx)) != (step.progress.turn, step.progress.offers):
            return False
        _store(archive, tx, step)
    return not step.progress.waiting


def _plan(archive: Archive, tx: Transaction) -> _Step | None:
    before, offers, everyone = _progress(tx), partners.offered(tx), partners.everyone(tx)
    listing = bool(tx.settings.handles.credentials) or any(each.may_mirror for each in everyone)
    if not (offers or listing or before.offers or before.listing):
        return None
    revision, changes = tx.changes_since(before.revision)
    after = replace(
        before,
        revision=revision,
        day=tx.today.isoformat(),
        last_node_id=nodes.last_id(tx),
        key=signing_key(archive).public.fingerprint,
        offers=offers,
        listing=listing,
    )
    kinds = {kind for kind, _key in changes} if before.revision >= 0 else {Changed.EVERYTHING}
    upheaval = Changed.EVERYTHING in kinds or (offers, listing) != (before.offers, before.listing)
    reshaped = upheaval or Changed.TREE in kinds or after.last_node_id != before.last_node_id
    paths = [key for kind, key in changes if kind is Changed.NODE]

    scope = scans.scope_of(offers, listing)
    waiting = after.waiting = before.waiting if scope else []
    if reshaped:
        scans.enqueue(waiting, ROOT, upheaval, scope)
    changed = list(nodes.by_paths(tx, paths).values())
    anchors = rights_sets.new_anchors_among(tx, [row.id for row in changed])
    for path in sorted(row.path for row in changed if row.id in anchors and not row.is_resource):
        scans.enqueue(waiting, path, True, scope)
    was_busy = reshaped or bool(waiting)
    # A changed node is looked at at once: it may have a new type, layer or handle.
    rows = list(dict.fromkeys(changed + scans.next_slice(tx, waiting)))
    findings = scans.examine(tx, rows, offers, listing)
    if reshaped:
        scans.add_departures(tx, findings, offers)

    unsigned = rights_sets.due(tx) if after.key == before.key else rights_sets.all_ids(tx)
    unsigned |= _newly_needed(tx, findings)
    if kinds & {Changed.EVERYTHING, Changed.PEOPLE} or after.day != before.day:
        doubtful = rights_sets.all_ids(tx)
    else:
        doubtful = rights_sets.resting_on(tx, paths)
        doubtful |= rights_sets.orphans(tx) if reshaped else set()
    account_ids = {int(key) for kind, key in changes if kind is Changed.ACCOUNT}
    drafts = _drafts(tx, unsigned, doubtful, account_ids)

    if listing:  # hiding takes records out of the journal, though their set stays the same
        ids = {parse_set_id(draft.set_id).anchor_id for draft in drafts if draft.hiding_changed}
        for path in sorted(anchor.path for anchor in nodes.by_ids(tx, ids).values()):
            scans.enqueue(waiting, path, False, scope)
    if not any(scan.urgent for scan in waiting):
        after.settled_at = tx.now.timestamp()
    return _Step(after, drafts, findings, tidy=was_busy and not waiting)


def _newly_needed(tx: Transaction, findings: Findings) -> set[str]:
    """Sets with no statement, and those whose statement is behind a new reader's cursor."""
    listed = {each.set_id for each in findings.listed if each.set_id}
    pairs = {(each.partner_id, each.set_id) for each in findings.pointers if each.set_id}
    unshared = {
        set_id for partner_id, set_id in pairs if not rights_sets.is_shared(tx, partner_id, set_id)
    }
    return unshared | (listed - rights_sets.known(tx, listed))


def _drafts(
    tx: Transaction, unsigned: set[str], doubtful: set[str], account_ids: set[int]
) -> list[_Draft]:
    """Sets to sign: the `unsigned`, and any other whose content turns out to have changed."""
    census, drafts = Census(tx), []
    whole = unsigned | doubtful
    for batch in batches(whole | (rights_sets.all_ids(tx) if account_ids else set())):
        held, targets = rights_sets.by_ids(tx, batch), targets_of_sets(tx, batch)
        for set_id in batch:
            old, target = held.get(set_id), targets.get(set_id)
            if old and target and set_id not in whole:
                # The other readers were worked out only as far as the old expiry.
                content, expiry = census.amended(old.content, target, account_ids), old.expires_at
            else:
                content, expiry = census.content(target), census.horizon
            if old is None or set_id in unsigned or content != old.content:
                same = old and readers_in(old.content).keys() == readers_in(content).keys()
                flipped = old is not None and old.content["hidden"] != content["hidden"]
                requires = bool(target and target.requires)
                drafts.append(_Draft(set_id, requires, content, expiry, not same, flipped))
    return drafts


def _store(archive: Archive, tx: Transaction, step: _Step) -> None:
    pointers, listed = step.findings
    changed = [draft.set_id for draft in step.drafts]
    if step.drafts:
        first = handle_records.next_sequence(tx, len(step.drafts))
        signed = [_signed(archive, tx, each, n) for n, each in enumerate(step.drafts, first)]
        rights_sets.save(tx, signed)
    if pointers:
        rights_sets.save_pointers(tx, pointers, handle_records.next_sequence(tx, len(pointers)))
        for partner_id in {each.partner_id for each in pointers}:
            ended = [p.handle_key for p in pointers if p.partner_id == partner_id and not p.set_id]
            handle_records.remove_holders(tx, partner_id, ended)
    handle_records.relist(tx, listed)
    if step.tidy:
        if not step.progress.listing:
            handle_records.release_sets(tx)
        changed += rights_sets.drop_unused(tx)
    if tx.settings.handles.credentials:
        handle_records.touch(tx, [fold(set_handle(tx.settings.prefix, each)) for each in changed])
        outdated = [draft.set_id for draft in step.drafts if draft.list_changed]
        handle_records.queue_lists(tx, outdated, tx.now + LISTS_FOLLOW_AFTER)
    step.progress.turn += 1
    state.store(tx, _STATE, asdict(step.progress))


def _signed(archive: Archive, tx: Transaction, draft: _Draft, sequence: int) -> RightsSet:
    statement = statement_of(tx, draft.set_id, draft.content, sequence, draft.expires_at)
    renewal = draft.expires_at - timedelta(hours=tx.settings.copies.statement_hours / 2)
    return RightsSet(
        draft.set_id,
        parse_set_id(draft.set_id).anchor_id,
        draft.requires,
        draft.content,
        sequence,
        sign_statement(statement, signing_key(archive)),
        draft.expires_at,
        min([renewal, *filter(None, statement.readers.values())]),
    )
