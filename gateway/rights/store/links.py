"""Links for people with no account, the browsers that opened them, and where they are forbidden.

Only digests of the secrets are kept. A *visit* is one browser's hold on one link.
"""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    Table,
    Text,
    select,
)

from gateway.database.sql import Id, Instant, delete_some, metadata, upsert, within
from gateway.database.transaction import Changed, Transaction
from gateway.rights.store.agreements import Agreement, agreements, versions
from gateway.tree.store.nodes import IS_FLAGGED, NodeRow, nodes

links = Table(
    "links",
    metadata,
    Column("id", Id, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("label", Text, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("maker_id", ForeignKey("accounts.id"), index=True),  # null for the operator
    Column("created_at", Instant, nullable=False),
    Column("pin_digest", Text),
    Column("wrong_pins", Integer, nullable=False, default=0),
    Column("openings", Integer, nullable=False, default=0),
    Column("opened_at", Instant),
    Column("paused", Boolean, nullable=False, default=False),
    Column("ending", Text),  # why it has ended for good, before its last day
    sqlite_autoincrement=True,
)

visits = Table(
    "link_visits",
    metadata,
    Column("id", Id, primary_key=True),
    Column("browser", Text, nullable=False, index=True),  # the digest of its cookie
    Column("link_id", ForeignKey("links.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("account_id", ForeignKey("accounts.id"), index=True),  # who was signed in there
    Column("opened_at", Instant, nullable=False),
    sqlite_autoincrement=True,
)

acceptances = Table(
    "link_acceptances",
    metadata,
    Column("visit_id", ForeignKey("link_visits.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    ForeignKeyConstraint(["name", "version"], [versions.c.name, versions.c.version]),
)

bans = Table(
    "link_bans",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
)


class LinkRow(NamedTuple):
    id: int
    node_id: int
    digest: str
    label: str
    last_day: date
    maker_id: int | None
    created_at: datetime
    pin_digest: str | None
    wrong_pins: int
    openings: int
    opened_at: datetime | None
    paused: bool
    ending: str | None
    path: str


class Visit(NamedTuple):
    id: int
    browser: str
    link_id: int
    account_id: int | None
    opened_at: datetime


_LINKS = select(links, nodes.c.path).join(nodes, nodes.c.id == links.c.node_id).order_by(links.c.id)


def by_ids(tx: Transaction, ids: Collection[int]) -> list[LinkRow]:
    return _links(tx, links.c.id.in_(ids))


def by_digest(tx: Transaction, digest: str) -> LinkRow | None:
    return next(iter(_links(tx, links.c.digest == digest)), None)


def made_within(tx: Transaction, path: str) -> list[LinkRow]:
    return _links(tx, within(nodes.c.path, path))


def made_by(tx: Transaction, account_id: int) -> list[LinkRow]:
    return _links(tx, links.c.maker_id == account_id)


def unended(tx: Transaction) -> list[LinkRow]:
    """Those that work, or may work again."""
    return _links(tx, links.c.ending.is_(None) & (links.c.last_day >= tx.today))


def add(tx: Transaction, node: NodeRow, **values: Any) -> int:
    insert = links.insert().values(node_id=node.id, created_at=tx.now, **values)
    _changed(tx)
    return int(tx.execute(insert.returning(links.c.id)).scalar_one())


def update(tx: Transaction, link_id: int, **values: Any) -> None:
    tx.execute(links.update().where(links.c.id == link_id).values(values))
    _changed(tx)


def pause_all(tx: Transaction) -> None:
    tx.execute(links.update().values(paused=True))
    _changed(tx)


def visits_of(tx: Transaction, browser: str) -> list[Visit]:
    """The oldest first."""
    return _visits(tx, visits.c.browser == browser)


def visits_by(tx: Transaction, account_id: int) -> list[Visit]:
    return _visits(tx, visits.c.account_id == account_id)


def add_visit(tx: Transaction, browser: str, link_id: int, account_id: int | None) -> Visit:
    values = {"browser": browser, "link_id": link_id, "account_id": account_id}
    insert = visits.insert().values(opened_at=tx.now, **values).returning(*visits.c)
    _changed(tx)
    return Visit(*tx.execute(insert).one())


def update_visits(tx: Transaction, of_browser: str, **values: Any) -> None:
    tx.execute(visits.update().where(visits.c.browser == of_browser).values(values))
    _changed(tx)


def pass_on(tx: Transaction, account_id: int, heir_id: int) -> None:
    """When two accounts become one: its links go on, and its DENYs follow those that it opened."""
    tx.execute(links.update().filter_by(maker_id=account_id).values(maker_id=heir_id))
    tx.execute(visits.update().filter_by(account_id=account_id).values(account_id=heir_id))
    _changed(tx)


def remove_visits(tx: Transaction, old: Collection[Visit]) -> None:
    tx.execute(visits.delete().where(visits.c.id.in_([each.id for each in old])))
    _changed(tx)


def sweep_visits(tx: Transaction, opened_before: datetime) -> bool:
    return delete_some(tx.connection, visits, visits.c.opened_at < opened_before)


def accept(tx: Transaction, visit: Visit, agreement: Agreement) -> None:
    values = {"visit_id": visit.id, "name": agreement.name, "version": agreement.version}
    tx.execute(upsert(tx.connection, acceptances).values(values).on_conflict_do_nothing())
    _changed(tx)


def satisfied(tx: Transaction, browser: str) -> set[tuple[int, str]]:
    """A visit's id, with each agreement that need not be accepted again for it."""
    query = (
        select(acceptances.c.visit_id, acceptances.c.name)
        .join(visits, visits.c.id == acceptances.c.visit_id)
        .join(agreements, agreements.c.name == acceptances.c.name)
        .where(visits.c.browser == browser)
        .where(acceptances.c.version >= agreements.c.oldest_valid_version)
    )
    return {(visit_id, name) for visit_id, name in tx.execute(query)}


def forbidden_paths(tx: Transaction) -> frozenset[str]:
    # With a join, SQLite would walk the whole tree.
    query = select(nodes.c.path).where(nodes.c.id.in_(select(bans.c.node_id)))
    return frozenset(tx.execute(query).scalars())


def set_forbidden(tx: Transaction, node: NodeRow, is_forbidden: bool) -> None:
    tx.execute(bans.delete().where(bans.c.node_id == node.id))
    if is_forbidden:
        tx.execute(bans.insert().values(node_id=node.id))
    _changed(tx)


def with_own_conduct(tx: Transaction, path: str, most: int) -> list[str]:
    """The first paths in a subtree that have a code of conduct of their own."""
    has_one = IS_FLAGGED & nodes.c.conduct.is_not(None) & within(nodes.c.path, path)
    query = select(nodes.c.path).where(has_one).order_by(nodes.c.path).limit(most)
    return list(tx.execute(query).scalars())


def _links(tx: Transaction, condition: Any) -> list[LinkRow]:
    return [LinkRow(*row) for row in tx.execute(_LINKS.where(condition))]


def _visits(tx: Transaction, condition: Any) -> list[Visit]:
    query = select(visits).where(condition).order_by(visits.c.id)
    return [Visit(*row) for row in tx.execute(query)]


def _changed(tx: Transaction) -> None:
    """The gate loads holders again after any change, so this need name nothing."""
    tx.changed(Changed.CREDENTIAL)
