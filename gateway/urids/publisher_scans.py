"""Walking the tree, a slice at a time, for handles whose set of rights has changed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from gateway.database import Transaction
from gateway.partners.store import partners
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from gateway.urids.sets_of_rights import is_ours, sets_of_nodes
from gateway.urids.store import handle_records, rights_sets
from gateway.urids.store.handle_records import JournalEntry
from gateway.urids.store.rights_sets import Pointer
from handles.syntax import fold
from policies.paths import ROOT, is_within

SLICE_BATCHES = 10
MAX_WAITING = 1000

Offers = Mapping[str, Sequence[str]]


class Scan(NamedTuple):
    """A subtree to walk. An `urgent` one may hold a revocation, so copies lag until it is done."""

    path: str
    urgent: bool
    after: str = ""


class ScanResult(NamedTuple):
    pointers: list[Pointer]
    listed: list[JournalEntry]


def enqueue(waiting: list[Scan], path: str, urgent: bool, scope: Sequence[str]) -> None:
    """Queue the parts of the subtree that are within the scope."""
    inside = any(is_within(path, top) for top in scope)
    for part in [path] if inside else [top for top in scope if is_within(top, path)]:
        if not any(
            not scan.after and scan.urgent >= urgent and is_within(part, scan.path)
            for scan in waiting
        ):
            waiting.append(Scan(part, urgent))
    if len(waiting) > MAX_WAITING + len(scope):
        waiting[:] = [Scan(top, True) for top in scope]
    waiting.sort(key=lambda scan: not scan.urgent)


def next_slice(tx: Transaction, waiting: list[Scan]) -> list[NodeRow]:
    """Take some nodes off the front of the queue."""
    rows: dict[int, NodeRow] = {}
    allowance = SLICE_BATCHES * 10
    while waiting and allowance > 0:
        scan = waiting.pop(0)
        allowance -= 1
        if top := nodes.by_path(tx, scan.path):
            batches = list(islice(nodes.descendants(tx, top, scan.after), SLICE_BATCHES))
            rows |= {row.id: row for row in chain([top], *batches)}
            allowance -= 10 * len(batches)
            if len(batches) == SLICE_BATCHES:
                waiting.insert(0, scan._replace(after=batches[-1][-1].path))
    return list(rows.values())


def examine(tx: Transaction, rows: Sequence[NodeRow], offers: Offers, listing: bool) -> ScanResult:
    """`listing` says that the journal is kept, for mirrors or an outside Handle server."""
    ours = [row for row in rows if is_ours(tx, row.handle)]
    sets = sets_of_nodes(tx, ours)
    ids = [row.id for row in ours]
    pointed: dict[tuple[str, int], dict[str, str | None]] = defaultdict(dict)
    for pointer in rights_sets.pointers_at(tx, ids):
        pointed[pointer.partner_id, pointer.node_id][pointer.handle_key] = pointer.set_id
    listed: dict[int | None, dict[str, JournalEntry]] = defaultdict(dict)
    for each in handle_records.listed_at(tx, ids if listing else ()):
        listed[each.node_id][each.handle_key] = each

    result = ScanResult([], [])
    for row in ours:
        key, (set_id, hidden) = fold(row.handle or ""), sets[row.id]
        for partner_id, tops in offers.items():
            if any(is_within(row.path, top) for top in tops):
                # The handles of earlier versions follow their resource.
                for handle_key, held in {key: None, **pointed[partner_id, row.id]}.items():
                    if held != set_id:
                        result.pointers.append(Pointer(partner_id, handle_key, row.id, set_id))
        if listing:
            for handle_key in {key, *listed[row.id]}:
                present = JournalEntry(handle_key, row.id, set_id, hidden)
                if listed[row.id].get(handle_key) != present:
                    result.listed.append(present)
    return result


def add_departures(tx: Transaction, result: ScanResult, offers: Offers) -> None:
    """Add the nodes that have been deleted or have left their offer, which a walk cannot find."""
    for partner in partners.everyone(tx):
        ended = rights_sets.pointers_outside(tx, partner.id, offers.get(partner.id, ()))
        result.pointers[:0] = [pointer._replace(set_id=None) for pointer in ended]
    gone = handle_records.listed_without_node(tx)
    result.listed[:0] = [each._replace(node_id=None, set_id=None) for each in gone]


def scope_of(offers: Offers, listing: bool) -> list[str]:
    return [ROOT] if listing else sorted(set(chain(*offers.values())))
