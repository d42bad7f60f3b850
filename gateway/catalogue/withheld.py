"""Showing the operator what an upgraded archive would newly publish, and publishing it."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from catalogue import Record
from catalogue.imdi.reader import KEY_PREFIX
from catalogue.vocabulary import handle_uri, stated
from catalogue.xmlinput import Element, attribute, local_name, text
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError
from gateway.catalogue.publishing import Published, Publisher, retitled
from gateway.catalogue.store import listings, partner_trees
from gateway.database import Transaction
from gateway.database.transaction import Changed
from gateway.tree.store import descriptions, nodes, originals


class NewValue(NamedTuple):
    path: str
    field: str
    value: str


def new_values(tx: Transaction, actor: Actor) -> Iterator[NewValue]:
    """Those of hidden and held nodes too, which appear whenever these are opened."""
    actor.require_administrator()
    present, future = Publisher(tx), Publisher(tx, previewing=True)
    for waiting in originals.waiting(tx):
        rows = nodes.by_ids(tx, waiting)
        items = future.published(rows.values())
        shown = present.records([item._replace(node=rows[key]) for key, item in items.items()])
        records = future.records(items.values())
        for node_id, item in sorted(items.items()):
            known = {value for _, value in _fields_of(shown[node_id])}
            new = dict.fromkeys(_fields_of(records[node_id]))
            for republished in future.originals_of(item.node, records[node_id]):
                new |= dict.fromkeys(_leaves(republished))
                known |= _known_below(present, future, item)
            for field, value in new:
                if value not in known and not value.startswith((future.stem, tx.settings.url)):
                    yield NewValue(item.node.path, field, value)


def code_of(tx: Transaction) -> str:
    """Stands for all that waits, so that a yes is to what the operator was shown."""
    digest = hashlib.sha256()
    for waiting in originals.waiting(tx):
        digest.update(repr((waiting, originals.digests_of(tx, waiting))).encode())
    return digest.hexdigest()[:8]


def publish(tx: Transaction, actor: Actor, code: str) -> int:
    """Returns how many records. Those not yet imported again will wait for another yes."""
    actor.require_administrator()
    if code != code_of(tx):
        raise ConflictError(
            "that is not the code of what waits now: run `damlr records preview` again"
        )
    count = 0
    for waiting in originals.waiting(tx):
        found = nodes.by_ids(tx, waiting)
        described = descriptions.of_nodes(tx, found)
        whole = []
        for node_id, old in described.items():
            before, new = Record.loads(old.record), Record.loads(waiting[node_id])
            if values := retitled(found[node_id], before, new):
                nodes.update(tx, found[node_id], **values)
            whole.append(old._replace(record=new._replace(closed=before.closed).dumps()))
            tx.changed(Changed.NODE, found[node_id].path)
        descriptions.save(tx, whole)
        originals.release(tx, found)
        listings.touch(tx, found)
        tx.condense_changes()
        count += len(found)
    if originals.is_withholding(tx):
        originals.stop_withholding(tx)
        for each in partner_trees.all_trees(tx).values():
            partner_trees.save_tree(tx, each._replace(since=None))  # so all is fetched again
    record(tx, actor, "records-published", records=count)
    return count


def _known_below(present: Publisher, future: Publisher, item: Published) -> set[str]:
    below = present.records(list(future.below(item.node))).values()
    return {value for each in below for _, value in _fields_of(each)}


def _fields_of(shown: Record) -> Iterator[tuple[str, str]]:
    for name in ("name", "title", "description", "type", "media_type"):
        yield from [(name, value) for value in [getattr(shown, name)] if value]
    yield from [("handle", handle_uri(shown.handle))] * bool(shown.handle)
    yield from (("language", name) for each in shown.languages for name in each if name)
    yield from (("access", statement) for statement in shown.access)
    for term in shown.terms:
        yield from ((term.name, value) for value in (term.value, term.code) if value)


def _leaves(document: Element) -> Iterator[tuple[str, str]]:
    for element in document.iter():
        parent, name = element.getparent(), attribute(element, "Name")
        if parent is not None and not len(element) and not name.startswith(KEY_PREFIX):
            field = f"{local_name(parent)}/{local_name(element)}{f' {name}' if name else ''}"
            yield from ((field, value) for value in [stated(text(element))] if value)
