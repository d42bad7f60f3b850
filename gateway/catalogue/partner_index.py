"""Putting the entries of partners' catalogues into the search index."""

from collections.abc import Collection
from functools import cache

from catalogue import Record
from gateway.catalogue import search_entries
from gateway.catalogue.search_entries import LEVEL, Candidate, Described, Heritage
from gateway.catalogue.store import partner_trees
from gateway.catalogue.store.entries import PARTNERS_FROM
from gateway.catalogue.store.partner_trees import Entry
from gateway.database import Transaction, state
from gateway.partners.store import partners
from handles.syntax import fold
from policies.paths import MAX_DEPTH

# While all entries are being indexed again: the id of the last one done.
_SWEEP = "catalogue.partner_sweep"


def index(tx: Transaction, ids: Collection[int]) -> None:
    """For entries that a harvest has just stored. The job sees to those below them."""
    stored = partner_trees.by_ids(tx, ids)
    changed = _index(tx, [stored[each] for each in sorted(stored)])
    if partner_trees.any_has_children(tx, changed):
        index_all(tx)


def index_all(tx: Transaction) -> None:
    state.store(tx, _SWEEP, 0)


def is_behind(tx: Transaction) -> bool:
    return state.get(tx, _SWEEP) is not None


def step(tx: Transaction, count: int) -> int:
    found = partner_trees.after(tx, state.get(tx, _SWEEP) or 0, count)
    _index(tx, found)
    if len(found) == count:
        state.store(tx, _SWEEP, found[-1].id)
    else:
        state.discard(tx, _SWEEP)
    return len(found)


def _index(tx: Transaction, found: list[Entry]) -> set[int]:
    known, wanted = {entry.id: entry for entry in found}, found
    while wanted:
        above = {entry.parent_id for entry in wanted if entry.parent_id} - known.keys()
        wanted = list(partner_trees.by_ids(tx, above).values())
        known |= {entry.id: entry for entry in wanted}

    @cache
    def heritage(archive: str, entry_id: int | None) -> Heritage:
        line: list[Entry] = []
        while entry_id in known and len(line) < MAX_DEPTH:  # their tree may have a cycle
            line.append(known[entry_id])
            entry_id = line[-1].parent_id
        passed = Heritage(archive)
        for entry in reversed(line):
            passed = passed.below(_described(entry, Record.loads(entry.record)))
        return passed

    @cache
    def owner_of(prefix: str) -> str | None:
        if prefix == fold(tx.settings.prefix or ""):
            return tx.settings.id
        partner = partners.by_prefix(tx, prefix)
        return partner.id if partner else None

    candidates = []
    for entry in found:
        record = Record.loads(entry.record)
        handle_key = fold(record.handle) or None
        owner = handle_key and owner_of(handle_key.partition("/")[0])
        candidates.append(
            Candidate(
                _described(entry, record),
                heritage(entry.archive, entry.parent_id),
                (f"{LEVEL}open",) * (record.access[:1] == ("open",)),
                handle_key,
                relayed=owner not in (None, entry.archive),
            )
        )
    return {each - PARTNERS_FROM for each in search_entries.save(tx, candidates)}


def _described(entry: Entry, record: Record) -> Described:
    # Without its lists of parts, so that a new file does not alter all the others.
    said = Record(record.kind, languages=record.languages, terms=record.terms)
    texts = record.name, record.title, record.description, record.type or str(record.kind)
    return Described(PARTNERS_FROM + entry.id, *texts, said.dumps())
