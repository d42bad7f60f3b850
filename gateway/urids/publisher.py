"""Keeps the signed statements, pointers and journal up to date with the archive's rights.

A *statement* says who may read a set of rights. A *pointer* tells a partner which set a handle is
in. The *journal* lists the changed handle records, for mirrors and an outside Handle server.

The publisher follows the store's list of changes, so a grant itself costs nothing extra. Each step
is worked out and signed in a read, and stored in short writes, which stop if another step got there
first.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from gateway.archive import Archive
from gateway.database import Transaction, state
from gateway.database.sql import batches
from gateway.database.transaction import Changed
from gateway.partners.calls import signing_key
from gateway.partners.store import partners
from gateway.tree.store import nodes
from gateway.urids import eras, publisher_scans
from gateway.urids.eras import Era
from gateway.urids.publisher_scans import Scan, ScanResult
from gateway.urids.sets_of_rights import (
    ContentCalculator,
    SetContent,
    parse_set_id,
    readers_in,
    set_handle,
    statement_of,
    targets_of_sets,
)
from gateway.urids.store import handle_records, rights_sets
from gateway.urids.store.rights_sets import Pointer, RightsSet
from handles.statements import CLOCK_SKEW, sign_statement
from handles.syntax import fold
from policies.paths import ROOT

LISTS_FOLLOW_AFTER = timedelta(seconds=30)
ROWS_AT_ONCE = 1000  # in one write
UNKNOWN_LAG = 1e9  # seconds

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
    interrupted: bool = False  # only a part of a step has been stored


class _Draft(NamedTuple):
    set_id: str
    requires: bool
    content: SetContent
    expires_at: datetime
    list_changed: bool
    hiding_changed: bool


@dataclass
class _Step:
    progress: Progress
    drafts: list[_Draft]
    scanned: ScanResult
    tidy: bool
    era: Era


_Write = Callable[[Transaction], object]


def publish(archive: Archive, seconds: float | None = None) -> None:
    """Work until nothing is outstanding, or for about `seconds`."""
    deadline = None if seconds is None else time.monotonic() + seconds
    while not _advance(archive) and (deadline is None or time.monotonic() < deadline):
        pass


def start_afresh(tx: Transaction) -> None:
    """Begin a new era: partners discard our statements, and we sign and announce all again."""
    eras.begin(tx)
    state.store(tx, _STATE, asdict(Progress(turn=_progress(tx).turn + 1)))


def lag_seconds(tx: Transaction) -> float:
    lag = tx.now.timestamp() - _progress(tx).settled_at
    # A time in the future means that the clock was wrong, so the lag is unknown.
    return UNKNOWN_LAG if lag < -CLOCK_SKEW.total_seconds() else min(max(lag, 0), UNKNOWN_LAG)


def _progress(tx: Transaction) -> Progress:
    progress = Progress(**(state.get(tx, _STATE) or {}))
    progress.waiting = [Scan(*each) for each in progress.waiting]
    return progress


def _advance(archive: Archive) -> bool:
    """True when nothing is left to do."""
    with archive.read() as tx:
        step = _plan(archive, tx)
        writes = list(_writes(archive, tx, step)) if step else []
    if step and not _store(archive, step, writes):
        return False
    if step and step.tidy:
        _drop_unused_sets(archive, step.progress)
    return not (eras.announce_records(archive) or (step and step.progress.waiting))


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
        interrupted=False,
    )
    kinds = {kind for kind, _key in changes} if before.revision >= 0 else {Changed.EVERYTHING}
    rescan_all = Changed.EVERYTHING in kinds or (offers, listing) != (before.offers, before.listing)
    has_grown = after.last_node_id != before.last_node_id
    tree_changed = rescan_all or has_grown or Changed.TREE in kinds or before.interrupted
    paths = [key for kind, key in changes if kind is Changed.NODE]

    scope = publisher_scans.scope_of(offers, listing)
    waiting = after.waiting = before.waiting if scope else []
    if tree_changed:
        publisher_scans.enqueue(waiting, ROOT, rescan_all, scope)
    changed = list(nodes.by_paths(tx, paths).values())
    anchors = rights_sets.new_anchors_among(tx, [row.id for row in changed])
    for path in sorted(row.path for row in changed if row.id in anchors and not row.is_resource):
        publisher_scans.enqueue(waiting, path, True, scope)
    was_busy = tree_changed or bool(waiting)
    # A changed node is examined at once: it may have a new type, layer or handle.
    rows = list(dict.fromkeys(changed + publisher_scans.next_slice(tx, waiting)))
    scanned = publisher_scans.examine(tx, rows, offers, listing)
    if tree_changed:
        publisher_scans.add_departures(tx, scanned, offers)

    era = eras.current(tx)
    # Pointers from before eras were numbered by the clock, and no cursor has room for that.
    for partner in everyone:
        scanned.pointers[:0] = rights_sets.pointers_for(tx, partner.id, era.pointers, 2**62)

    same_key = after.key == before.key
    unsigned = rights_sets.due(tx, era.began_after) if same_key else rights_sets.all_ids(tx)
    unsigned |= _newly_needed(tx, scanned)
    if kinds & {Changed.EVERYTHING, Changed.PEOPLE} or after.day != before.day:
        maybe_changed = rights_sets.all_ids(tx)
    else:
        maybe_changed = rights_sets.affected_by(tx, paths)
        maybe_changed |= rights_sets.orphans(tx) if tree_changed else set()
    account_ids = {int(key) for kind, key in changes if kind is Changed.ACCOUNT}
    drafts = _drafts(tx, unsigned, maybe_changed, account_ids)

    if listing:  # hiding takes records out of the journal, though their set stays the same
        ids = {parse_set_id(draft.set_id).anchor_id for draft in drafts if draft.hiding_changed}
        for path in sorted(anchor.path for anchor in nodes.by_ids(tx, ids).values()):
            publisher_scans.enqueue(waiting, path, False, scope)
    if not any(scan.urgent for scan in waiting):
        after.settled_at = tx.now.timestamp()
    return _Step(after, drafts, scanned, tidy=was_busy and not waiting, era=era)


def _newly_needed(tx: Transaction, scanned: ScanResult) -> set[str]:
    """Sets that have no statement, or that are new to a partner whose cursor is already past it."""
    listed = {each.set_id for each in scanned.listed if each.set_id}
    pairs = {(each.partner_id, each.set_id) for each in scanned.pointers if each.set_id}
    unshared = {
        set_id for partner_id, set_id in pairs if not rights_sets.is_shared(tx, partner_id, set_id)
    }
    return unshared | (listed - rights_sets.known(tx, listed))


def _drafts(
    tx: Transaction, unsigned: set[str], maybe_changed: set[str], account_ids: set[int]
) -> list[_Draft]:
    """Sets to sign: the `unsigned`, and any other whose content turns out to have changed."""
    calculator, drafts = ContentCalculator(tx), []
    whole = unsigned | maybe_changed
    for batch in batches(whole | (rights_sets.all_ids(tx) if account_ids else set())):
        held, targets = rights_sets.by_ids(tx, batch), targets_of_sets(tx, batch)
        for set_id in batch:
            old, target = held.get(set_id), targets.get(set_id)
            if old and target and set_id not in whole:
                # The other readers were worked out only as far as the old expiry.
                content, expiry = (
                    calculator.amended(old.content, target, account_ids),
                    old.expires_at,
                )
            else:
                content, expiry = calculator.content(target), calculator.horizon
            if old is None or set_id in unsigned or content != old.content:
                same = old and readers_in(old.content).keys() == readers_in(content).keys()
                flipped = old is not None and old.content["hidden"] != content["hidden"]
                requires = bool(target and target.requires)
                drafts.append(_Draft(set_id, requires, content, expiry, not same, flipped))
    return drafts


def _writes(archive: Archive, tx: Transaction, step: _Step) -> Iterator[_Write]:
    """Statements come first: they carry the revocations, and pointers need them."""
    serials = rights_sets.serials_of(tx, [draft.set_id for draft in step.drafts])
    era = replace(step.era)
    for drafts in batches(step.drafts, ROWS_AT_ONCE // 4):
        signed = [_signed(archive, tx, era, each, serials.get(each.set_id)) for each in drafts]
        yield partial(_save_sets, signed=signed, sets=era.sets)
    for pointers in batches(step.scanned.pointers, ROWS_AT_ONCE):
        yield partial(_save_pointers, pointers=pointers)
    for listed in batches(step.scanned.listed, ROWS_AT_ONCE):
        yield partial(handle_records.relist, changed=listed)
    if tx.settings.handles.credentials:
        outdated = [draft.set_id for draft in step.drafts if draft.list_changed]
        for keys in batches(handle_records.keys_in_sets(tx, outdated), ROWS_AT_ONCE):
            yield partial(handle_records.queue_lists, keys=keys, due_at=tx.now + LISTS_FOLLOW_AFTER)


def _store(archive: Archive, step: _Step, writes: list[_Write]) -> bool:
    """False if another process stored a step first, or if a new era has just begun."""
    progress = step.progress
    for write in [*writes, None]:
        with archive.write() as tx:
            stored = _progress(tx)
            # The list of changes omits offers, so compare them: the partner may have been removed.
            if (stored.turn, partners.offered(tx)) != (progress.turn, progress.offers):
                return False
            if write:
                write(tx)
            progress.turn += 1
            halfway = replace(stored, turn=progress.turn, interrupted=True)
            state.store(tx, _STATE, asdict(halfway if write else progress))
    if step.era.statements - step.era.began_after < eras.MAX_STATEMENTS:
        return True
    with archive.write() as tx:
        start_afresh(tx)
    return False


def _save_sets(tx: Transaction, signed: list[RightsSet], sets: int) -> None:
    rights_sets.save(tx, signed)
    eras.save(tx, replace(eras.current(tx), sets=sets, statements=signed[-1].sequence))
    _announce(tx, [each.serial for each in signed])


def _save_pointers(tx: Transaction, pointers: list[Pointer]) -> None:
    era = eras.current(tx)
    rights_sets.save_pointers(tx, pointers, era.pointers + 1)
    eras.save(tx, replace(era, pointers=era.pointers + len(pointers)))
    for partner_id in {each.partner_id for each in pointers}:
        ended = [p.handle_key for p in pointers if p.partner_id == partner_id and not p.set_id]
        handle_records.remove_holders(tx, partner_id, ended)


def _drop_unused_sets(archive: Archive, progress: Progress) -> None:
    """Stops as soon as another step is stored, since that step may need one of the sets."""
    released = 0 if progress.listing else ROWS_AT_ONCE
    while released == ROWS_AT_ONCE:
        with archive.write() as tx:
            if _progress(tx).turn != progress.turn:
                return
            released = handle_records.release_sets(tx, ROWS_AT_ONCE)
    with archive.read() as tx:
        serials = rights_sets.serials_of(tx, rights_sets.unused(tx))
    for batch in batches(serials, ROWS_AT_ONCE // 4):
        with archive.write() as tx:
            if _progress(tx).turn != progress.turn:
                return
            rights_sets.drop_unused(tx, batch)
            _announce(tx, [serials[set_id] for set_id in batch])
            progress.turn += 1
            state.store(tx, _STATE, asdict(progress))


def _announce(tx: Transaction, serials: list[int]) -> None:
    """To the archive's own Handle server, where each set has a record."""
    if tx.settings.handles.credentials:
        era = eras.current(tx).number
        names = [eras.name_of(era, serial) for serial in serials]
        handle_records.touch(tx, [fold(set_handle(tx.settings.prefix, name)) for name in names])


def _signed(
    archive: Archive, tx: Transaction, era: Era, draft: _Draft, serial: int | None
) -> RightsSet:
    """Advances the counters in `era`. A set with no `serial` is new."""
    era.statements += 1
    if serial is None:
        serial = era.sets = era.sets + 1
    name = eras.name_of(era.number, serial)
    statement = statement_of(tx, name, draft.content, era.statements, draft.expires_at)
    renewal = draft.expires_at - timedelta(hours=tx.settings.copies.statement_hours / 2)
    return RightsSet(
        draft.set_id,
        parse_set_id(draft.set_id).anchor_id,
        draft.requires,
        draft.content,
        era.statements,
        sign_statement(statement, signing_key(archive)),
        draft.expires_at,
        min([renewal, *filter(None, statement.readers.values())]),
        serial,
        tx.now,
    )
