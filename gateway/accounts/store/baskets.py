"""What each user has collected, here and at partners."""

from typing import NamedTuple

from sqlalchemy import Column, ForeignKey, Table, Text, func, select

from gateway.database.sql import Id, metadata
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import nodes

# An item is a node of ours, or else a partner's path, handle and title as they were when added.
basket_items = Table(
    "basket_items",
    metadata,
    Column("id", Id, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), index=True),
    Column("partner_id", Text),
    Column("path", Text),
    Column("handle", Text),
    Column("title", Text),
    sqlite_autoincrement=True,
)


class Item(NamedTuple):
    id: int
    partner_id: str | None
    path: str
    handle: str | None
    title: str | None

    @property
    def reference(self) -> str:
        """How to name it to its archive. A partner's handle outlasts a move there."""
        return self.handle or self.path


def items_of(tx: Transaction, account_id: int) -> list[Item]:
    """In the order in which they were added."""
    own = basket_items.c
    path = func.coalesce(nodes.c.path, own.path)
    query = select(own.id, own.partner_id, path, own.handle, own.title).select_from(
        basket_items.outerjoin(nodes)
    )
    rows = tx.execute(query.where(own.account_id == account_id).order_by(own.id))
    return [Item(*row) for row in rows]


def add(tx: Transaction, account_id: int, **values: object) -> None:
    tx.execute(basket_items.insert().values(account_id=account_id, **values))
    tx.changed(Changed.ACCOUNT, account_id)


def pass_on(tx: Transaction, account_id: int, heir_id: int) -> None:
    """Move every item that the other basket does not have."""
    held = {(each.partner_id, each.path) for each in items_of(tx, heir_id)}
    new = [each.id for each in items_of(tx, account_id) if (each.partner_id, each.path) not in held]
    tx.execute(basket_items.update().where(basket_items.c.id.in_(new)).values(account_id=heir_id))
    remove(tx, account_id)
    tx.changed(Changed.ACCOUNT, heir_id)


def remove(tx: Transaction, account_id: int, item_id: int | None = None) -> int:
    """One item, or all. Returns how many there were."""
    removal = basket_items.delete().where(basket_items.c.account_id == account_id)
    if item_id is not None:
        removal = removal.where(basket_items.c.id == item_id)
    tx.changed(Changed.ACCOUNT, account_id)
    return tx.execute(removal).rowcount
