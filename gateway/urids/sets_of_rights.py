"""Sets of rights: which one a node belongs to, and whom it admits.

Nodes share a set when they have the same type and layer, and the same anchor: the nearest node,
going up, at which anything is set.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from gateway.accounts.store import accounts
from gateway.archive.actors import Account
from gateway.base.inputs import row_number
from gateway.database import Transaction
from gateway.rights.store import groups
from gateway.rights.subjects import persons_of
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from gateway.urids import eras
from gateway.urids.store import rights_sets
from handles.statements import Statement
from handles.syntax import fold
from policies import Level, Membership, Target
from policies.copies import Outlook, admitting_keys, outlook_of, reads_until, terms_of
from policies.paths import lineage, parent_of
from policies.principals import ACADEMIC, GUEST, REGISTERED, user_key

_NAMESPACE = "RIGHTS/"

# JSON. "readers" maps an account's id to the end of its right (or null) and its userIDs.
SetContent = dict[str, Any]
NOBODY: SetContent = {
    "level": Level.CLOSED,
    "open_through": None,
    "barred": [],
    "hidden": False,
    "withdrawn": True,
    "readers": {},
}


class SetName(NamedTuple):
    anchor_id: int
    type: str | None
    layer: str | None

    def __str__(self) -> str:
        # In hex, since layers ignore the case of all letters and handles only that of ASCII.
        layer = (self.layer or "").casefold().encode().hex()
        return fold(f"{self.anchor_id}-{self.type or ''}-{layer}".rstrip("-"))


def parse_set_id(set_id: str) -> SetName:
    anchor_id, type_, layer = [*set_id.split("-"), "", ""][:3]
    return SetName(int(anchor_id), type_.lower() or None, bytes.fromhex(layer).decode() or None)


def set_handle(prefix: str | None, name: str) -> str:
    """`name` comes from `eras.name_of`. The set's id will not do, since a restore can reuse it."""
    return f"{prefix}/{_NAMESPACE}{name}"


def is_set_handle(handle: str) -> bool:
    return fold(handle.partition("/")[2]).startswith(_NAMESPACE)


def set_id_in(tx: Transaction, handle: str) -> str | None:
    """The id of the set that has this handle in the present era."""
    name = fold(handle.partition("/")[2]).removeprefix(_NAMESPACE)
    serial = row_number(name.partition(".")[2]) if is_set_handle(handle) else None
    if serial is None or name != eras.name_of(eras.current(tx).number, serial):
        return None
    return rights_sets.id_with_serial(tx, serial)


def is_ours(tx: Transaction, handle: str | None) -> bool:
    prefix = tx.settings.prefix
    return bool(handle and prefix and fold(handle).startswith(f"{fold(prefix)}/"))


class SetOfNode(NamedTuple):
    set_id: str
    hidden: bool  # true if the node or any ancestor is hidden


def sets_of_nodes(tx: Transaction, rows: Collection[NodeRow]) -> dict[int, SetOfNode]:
    """By node id. It builds no `Target`, since a walk asks this of every node."""
    above = {step for parent in {parent_of(row.path) for row in rows} for step in lineage(parent)}
    ancestors = list(nodes.by_paths(tx, above).values())
    anchors = rights_sets.anchors_among(tx, [row.id for row in rows])
    anchors |= rights_sets.anchors_among(tx, [row.id for row in ancestors])
    found: dict[int | None, tuple[int, bool]] = {None: (0, False)}
    for row in (*sorted(ancestors, key=lambda each: each.path), *rows):
        anchor_id, hidden = found[row.parent_id]
        found[row.id] = (row.id if row.id in anchors else anchor_id, hidden or row.hidden)
    named = cache(lambda *parts: str(SetName(*parts)))
    return {
        row.id: SetOfNode(named(found[row.id][0], row.type, row.layer), found[row.id][1])
        for row in rows
    }


def targets_of_sets(tx: Transaction, set_ids: Collection[str]) -> dict[str, Target]:
    """Sets whose anchor has been deleted are left out."""
    names = {set_id: parse_set_id(set_id) for set_id in set_ids}
    anchors: dict[int, NodeRow] = nodes.by_ids(tx, {name.anchor_id for name in names.values()})
    targets = targets_of(tx, list(anchors.values()))
    return {
        set_id: targets[anchors[name.anchor_id].path]._replace(type=name.type, layer=name.layer)
        for set_id, name in names.items()
        if name.anchor_id in anchors
    }


def readers_in(content: SetContent) -> dict[str, datetime | None]:
    return {
        user_id: None if end is None else datetime.fromtimestamp(end, UTC)
        for end, user_ids in content["readers"].values()
        for user_id in user_ids
    }


def statement_of(
    tx: Transaction, name: str, content: SetContent, sequence: int, expires_at: datetime
) -> Statement:
    return Statement(
        set_handle(tx.settings.prefix, name),
        sequence,
        tx.now,
        expires_at,
        content["level"],
        readers_in(content),
        content["open_through"] and date.fromisoformat(content["open_through"]),
        tuple(map(tuple, content["barred"])),
        content["hidden"],
        content["withdrawn"],
    )


class ContentCalculator:
    """Works out whom a set admits, by asking the real decision about everyone who might be."""

    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        self.horizon = tx.now + timedelta(hours=tx.settings.copies.statement_hours)
        self._outlooks: dict[int, Outlook] = {}
        self._memberships: dict[str, list[Membership]] = {}
        self._reached: dict[str, set[int]] = {}
        self._by_asserted_key: dict[str, list[int]] | None = None

    def content(self, target: Target | None) -> SetContent:
        if target is None:
            return NOBODY
        terms = terms_of(target, self._tx.today)
        content = {
            **terms._asdict(),
            "open_through": terms.open_through and terms.open_through.isoformat(),
            "barred": [list(map(str, span)) for span in terms.barred],
            "readers": {},
        }
        if terms.level is Level.OPEN or terms.withdrawn:
            return content
        keys = admitting_keys(target, self._tx.today)
        return self.amended(content, target, set().union(*map(self._accounts_with, keys)))

    def amended(
        self, content: SetContent, target: Target, account_ids: Collection[int]
    ) -> SetContent:
        """The content, with these accounts decided afresh."""
        if content["level"] == Level.OPEN:
            return content
        unread = [each for each in account_ids if each not in self._outlooks]
        self._load(list(accounts.by_ids(self._tx, unread).values()))
        readers = dict(content["readers"])
        for account_id in account_ids:
            readers.pop(str(account_id), None)
            if outlook := self._outlooks.get(account_id):
                end, person = reads_until(outlook, target), outlook[0][1].person
                if person and end != self._tx.now:
                    readers[str(account_id)] = [end and int(end.timestamp()), [*person.user_ids]]
        return {**content, "readers": readers}

    def _accounts_with(self, key: str) -> set[int]:
        if key not in self._reached:
            within, frontier = {key}, {key}
            while inner := {each for each in frontier if each.startswith("g:")}:
                frontier = {each.member for each in groups.memberships_in(self._tx, inner)} - within
                within |= frontier
            named = [each.removeprefix("u:") for each in within if each.startswith("u:")]
            found = {each.account_id for each in accounts.find_identifiers(self._tx, named)}
            for each in within:
                if each.startswith(("d:", "a:")) or each in (GUEST, REGISTERED, ACADEMIC):
                    found.update(self._everyone().get(each, ()))
            self._reached[key] = found
        return self._reached[key]

    def _everyone(self) -> dict[str, list[int]]:
        if self._by_asserted_key is None:
            self._by_asserted_key = defaultdict(list)
            for batch in accounts.in_batches(self._tx):
                self._load([account for account in batch if account.id not in self._outlooks])
                for account in batch:
                    for key in self._outlooks[account.id][0][1].grant_keys:
                        self._by_asserted_key[key].append(account.id)
        return self._by_asserted_key

    def _load(self, found: list[Account]) -> None:
        persons = persons_of(self._tx, found)
        self._memberships_of({user_key(name) for p in persons.values() for name in p.user_ids})
        for account_id, person in persons.items():
            outlook = outlook_of(person, self._memberships_of, self._tx.now, self.horizon)
            self._outlooks[account_id] = outlook

    def _memberships_of(self, keys: Collection[str]) -> Iterable[Membership]:
        if unread := [key for key in keys if key not in self._memberships]:
            self._memberships |= {key: [] for key in unread}
            for membership in groups.memberships_of(self._tx, unread):
                self._memberships[membership.member].append(membership)
        return [membership for key in keys for membership in self._memberships[key]]
