"""Other archives, and what we offer them."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import JSON, BigInteger, Boolean, Column, ForeignKey, Table, Text, func, select

from gateway.database.sql import Instant, metadata, upsert
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import NodeRow, nodes

ANNOUNCE_EVERY = timedelta(minutes=5)
LONG_AGO = datetime.fromtimestamp(0, UTC)

partners = Table(
    "partners",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("url", Text, nullable=False),
    Column("prefix", Text, unique=True),
    Column("key", JSON(none_as_null=True)),
    Column("speaks_for", JSON, nullable=False),
    Column("ca_file", Text),
    Column("list_credentials", Text),
    Column("mirrors", JSON, nullable=False),
    Column("may_mirror", Boolean, nullable=False),
    Column("mirrored", Boolean, nullable=False),
    Column("meanings", JSON, nullable=False),
    Column("differing", JSON, nullable=False),
    Column("in_step_at", Instant),
    Column("announced_at", Instant),
    Column("statement_cursor", BigInteger, nullable=False),
    Column("pointer_cursor", BigInteger, nullable=False),
    Column("record_cursor", BigInteger, nullable=False),
    Column("rights_problem", Text),
    Column("mirror_problem", Text),
)

offers = Table(
    "offers",
    metadata,
    Column("partner_id", ForeignKey("partners.id", ondelete="CASCADE"), primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True, index=True),
)


class Partner(NamedTuple):
    id: str  # its federation ID
    name: str
    url: str
    prefix: str | None
    key: dict[str, str] | None = None  # a JWK; None for a bare Handle server
    speaks_for: Sequence[str] = ()
    ca_file: str | None = None
    list_credentials: str | None = None  # set only where lists with no statement are believed
    mirrors: Sequence[str] = ()
    may_mirror: bool = False  # it may mirror our records
    mirrored: bool = False  # we mirror its records
    meanings: Mapping[str, Sequence[str]] = {}  # its fingerprints for each federation ID
    differing: Sequence[str] = ()  # the federation IDs that mean other people there than here
    in_step_at: datetime | None = None
    announced_at: datetime | None = None  # when the caches were last told of `in_step_at`
    statement_cursor: int = 0
    pointer_cursor: int = 0
    record_cursor: int = 0
    rights_problem: str | None = None
    mirror_problem: str | None = None


def everyone(tx: Transaction) -> list[Partner]:
    return [Partner(*row) for row in tx.execute(select(partners).order_by(partners.c.id))]


def gateways(tx: Transaction) -> dict[str, Partner]:
    """By ID, those that run a gateway and not only a Handle server."""
    return {each.id: each for each in everyone(tx) if each.key}


def by_id(tx: Transaction, partner_id: str) -> Partner | None:
    return _one(tx, partners.c.id == partner_id.upper())


def by_prefix(tx: Transaction, prefix: str) -> Partner | None:
    return _one(tx, func.upper(partners.c.prefix) == prefix.upper())


def add(tx: Transaction, partner: Partner) -> None:
    tx.execute(partners.insert().values(partner._asdict()))


def update(tx: Transaction, partner_id: str, **values: Any) -> None:
    tx.execute(partners.update().where(partners.c.id == partner_id).values(values))


def mark_in_step(tx: Transaction, partner: Partner, moment: datetime) -> None:
    """Record when we last caught up with the partner.

    The caches are told only now and then, since telling them makes them drop every copy.
    """
    update(tx, partner.id, in_step_at=moment)
    pause = min(ANNOUNCE_EVERY, timedelta(hours=tx.settings.copies.stale_after_hours) / 100)
    if partner.announced_at is None or abs(moment - partner.announced_at) >= pause:
        update(tx, partner.id, announced_at=moment)
        tx.changed(Changed.ORIGIN)


def is_in_future(tx: Transaction, moment: datetime | None) -> bool:
    """By more than clocks may differ, which means that our clock was wrong then or is wrong now."""
    return moment is not None and moment > tx.now + timedelta(minutes=5)


def remove(tx: Transaction, partner_id: str) -> None:
    tx.execute(partners.delete().where(partners.c.id == partner_id))
    tx.changed(Changed.ORIGIN)


def offered(tx: Transaction) -> dict[str, list[str]]:
    """The tops of the subtrees on offer, by partner."""
    found: dict[str, list[str]] = {}
    query = select(offers.c.partner_id, nodes.c.path).join(nodes).order_by(nodes.c.path)
    for partner_id, path in tx.execute(query):
        found.setdefault(partner_id, []).append(path)
    return found


def add_offer(tx: Transaction, partner_id: str, node: NodeRow) -> None:
    insert = upsert(tx.connection, offers).values(partner_id=partner_id, node_id=node.id)
    tx.execute(insert.on_conflict_do_nothing())


def remove_offer(tx: Transaction, partner_id: str, node: NodeRow) -> bool:
    named = (offers.c.partner_id == partner_id) & (offers.c.node_id == node.id)
    return tx.execute(offers.delete().where(named)).rowcount > 0


def _one(tx: Transaction, condition: Any) -> Partner | None:
    row = tx.execute(select(partners).where(condition)).first()
    return Partner(*row) if row else None
