"""Reading the catalogues of partner archives, as they were last harvested."""

from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from catalogue import Kind, Record
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.catalogue.index import is_published
from gateway.catalogue.search_words import sort_key
from gateway.catalogue.store import partner_trees
from gateway.catalogue.store.partner_trees import Entry, Tree
from gateway.database import Transaction
from gateway.partners.store import copies, partners
from gateway.rights.targets import target_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from handles.syntax import fold
from policies import Level
from policies.paths import MAX_DEPTH

MOST_SORTED = 2000


class PartnerEntry(NamedTuple):
    id: int
    archive: str
    parent_id: int | None
    record: Record

    @property
    def route(self) -> str:
        return f"/partners/{self.archive}/{self.id}"

    @property
    def label(self) -> str:
        return self.record.title or self.record.name

    @property
    def is_resource(self) -> bool:
        return self.record.kind is Kind.RESOURCE

    @property
    def level(self) -> Level | None:
        return level_in(self.record)


def level_in(record: Record) -> Level | None:
    """The level that a damlr archive states. It is only shown, and decides nothing here."""
    return next((level for level in Level if record.access[:1] == (level,)), None)


def trees(tx: Transaction) -> list[Tree]:
    return list(partner_trees.all_trees(tx).values())


def find_tree(tx: Transaction, archive: str) -> Tree:
    if found := partner_trees.all_trees(tx).get(archive.upper()):
        return found
    raise NotFoundError(_("this archive holds no catalogue of %(archive)s", archive=archive))


def takes_baskets(tx: Transaction, tree: Tree) -> bool:
    """Only a partner's gateway lets us read for one of our users."""
    return tree.archive in partners.gateways(tx)


def by_ids(tx: Transaction, ids: Collection[int]) -> list[PartnerEntry]:
    return [_parsed(entry) for entry in partner_trees.by_ids(tx, ids).values()]


def _ours(tx: Transaction, entry: PartnerEntry) -> NodeRow | None:
    """Our copy of it, or our original of which it is a copy."""
    key = fold(entry.record.handle)
    node = nodes.by_handle(tx, key) if key else None
    is_our_handle = key.partition("/")[0] == fold(tx.settings.prefix or "")
    return node if node and (is_our_handle or copies.partners_of(tx, [node.id])) else None


def is_shown(tx: Transaction, entry: PartnerEntry) -> bool:
    """Our own node tells that it is hidden or withdrawn sooner than the next harvest does."""
    node = _ours(tx, entry)
    return node is None or is_published(target_of(tx, node))


def find(tx: Transaction, tree: Tree, entry_id: int) -> PartnerEntry:
    for entry in by_ids(tx, [entry_id]):
        if entry.archive == tree.archive and is_shown(tx, entry):
            return entry
    raise NotFoundError(_("the catalogue of %(archive)s has no such entry", archive=tree.archive))


def children(
    tx: Transaction, tree: Tree, parent_id: int | None, after_id: int | None, count: int
) -> list[PartnerEntry]:
    """In natural order by title, or by name if there are very many."""
    every = partner_trees.children(tx, tree.archive, parent_id, None, MOST_SORTED + 1)
    if len(every) <= MOST_SORTED:
        ordered = sorted(map(_parsed, every), key=lambda entry: (sort_key(entry.label), entry.id))
        start = next((n for n, entry in enumerate(ordered, 1) if entry.id == after_id), 0)
        return list(islice((entry for entry in ordered[start:] if is_shown(tx, entry)), count))
    after = partner_trees.by_ids(tx, [after_id]).get(after_id) if after_id else None
    found: list[PartnerEntry] = []
    while len(found) < count and (
        batch := partner_trees.children(tx, tree.archive, parent_id, after, count)
    ):
        found += [entry for entry in map(_parsed, batch) if is_shown(tx, entry)]
        after = batch[-1]
    return found[:count]


def ancestors(tx: Transaction, entry: PartnerEntry) -> list[PartnerEntry]:
    """The top first."""
    found: list[PartnerEntry] = []
    while entry.parent_id and len(found) < MAX_DEPTH and (above := by_ids(tx, [entry.parent_id])):
        entry = above[0]
        found.insert(0, entry)
    return found


def _parsed(entry: Entry) -> PartnerEntry:
    record = Record.loads(entry.record)
    return PartnerEntry(entry.id, entry.archive, entry.parent_id, record)
