"""Groups and their direct members."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Column, Date, ForeignKey, Table, Text, bindparam, func, select

from gateway.database.sql import batches, metadata, plain_rows, upsert
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import NodeRow, nodes
from policies import Membership
from policies.principals import Principal, group_key

BY_HAND = ""

groups = Table(
    "groups",
    metadata,
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("node_id", ForeignKey("nodes.id"), nullable=False, index=True),
)

members = Table(
    "members",
    metadata,
    Column("group_key", ForeignKey("groups.key", ondelete="CASCADE"), primary_key=True),
    Column("member_key", Text, primary_key=True, index=True),
    Column("source", Text, primary_key=True),  # the directory that feeds this member, if any
    Column("member", Text, nullable=False),
    Column("last_day", Date),
)


class Group(NamedTuple):
    key: str
    name: str
    path: str


class Member(NamedTuple):
    key: str
    text: str
    last_day: date | None
    source: str


_GROUPS = select(groups.c.key, groups.c.name, nodes.c.path).join(nodes).order_by(groups.c.key)
_MEMBERS = select(members.c.member_key, members.c.member, members.c.last_day, members.c.source)
_MEMBERSHIPS = select(members.c.group_key, members.c.member_key, members.c.last_day)
_MEMBERSHIPS_OF = _MEMBERSHIPS.where(members.c.member_key.in_(bindparam("keys", expanding=True)))


def by_keys(tx: Transaction, keys: Collection[str]) -> dict[str, Group]:
    return {
        row.key: Group(*row)
        for batch in batches(keys)
        for row in tx.execute(_GROUPS.where(groups.c.key.in_(batch)))
    }


def all_groups(tx: Transaction) -> list[Group]:
    return [Group(*row) for row in tx.execute(_GROUPS)]


def member_counts(tx: Transaction) -> dict[str, int]:
    query = select(members.c.group_key, func.count()).group_by(members.c.group_key)
    return {key: count for key, count in tx.execute(query)}  # noqa: C416 - rows are not pairs


def create(tx: Transaction, name: str, node: NodeRow) -> Group:
    tx.execute(groups.insert().values(key=group_key(name), name=name, node_id=node.id))
    return Group(group_key(name), name, node.path)


def delete(tx: Transaction, group: Group) -> None:
    # In a sandbox, a deletion does not cascade.
    tx.execute(members.delete().where(members.c.group_key == group.key))
    tx.execute(groups.delete().where(groups.c.key == group.key))
    tx.changed(Changed.PEOPLE, group.key)


def members_of(
    tx: Transaction, group: Group, start: int = 0, limit: int | None = None
) -> list[Member]:
    query = _MEMBERS.where(members.c.group_key == group.key)
    query = query.order_by(members.c.member_key, members.c.source).offset(start).limit(limit)
    return [Member(*row) for row in tx.execute(query)]


def memberships_of(tx: Transaction, keys: Collection[str]) -> list[Membership]:
    return [
        Membership(*row)
        for batch in batches(keys)
        for row in tx.execute(_MEMBERSHIPS_OF, {"keys": batch})
    ]


def memberships_in(tx: Transaction, group_keys: Collection[str]) -> list[Membership]:
    return [
        Membership(*row)
        for batch in batches(group_keys)
        for row in tx.execute(_MEMBERSHIPS.where(members.c.group_key.in_(batch)))
    ]


def keys_in(tx: Transaction, group_keys: Collection[str], limit: int | None = None) -> set[str]:
    """The keys of these groups' direct members today."""
    query = select(members.c.member_key).where(
        members.c.group_key.in_(group_keys),
        members.c.last_day.is_(None) | (members.c.last_day >= tx.today),
    )
    limited = query.distinct().limit(limit) if limit else query
    return {key for (key,) in plain_rows(tx.connection, limited)}


def members_among(tx: Transaction, group_key: str, keys: Collection[str]) -> list[Member]:
    query = _MEMBERS.where(members.c.group_key == group_key)
    return [
        Member(*row)
        for batch in batches(keys)
        for row in tx.execute(query.where(members.c.member_key.in_(batch)))
    ]


def attribute_members(tx: Transaction) -> list[str]:
    """The keys of the attribute values that lead into any group."""
    query = select(members.c.member_key).where(members.c.member_key.startswith("a:"))
    return list(tx.execute(query).scalars())


def memberships_ending(tx: Transaction, first: date, last: date) -> list[Membership]:
    query = _MEMBERSHIPS.where(members.c.last_day.between(first, last))
    return [Membership(*row) for row in tx.execute(query)]


def forget_member(tx: Transaction, membership: Membership) -> None:
    """Remove a membership, whether it was added by hand or from a directory."""
    here = (members.c.group_key == membership.group) & (members.c.member_key == membership.member)
    tx.execute(members.delete().where(here))
    tx.changed(Changed.PEOPLE, membership.group)


def add_members(
    tx: Transaction,
    group: Group,
    new: Sequence[tuple[Principal, date | None]],
    source: str = BY_HAND,
) -> None:
    """A member who is there already gets the new end date."""
    rows = {
        member.key: {
            "group_key": group.key,
            "member_key": member.key,
            "source": source,
            "member": member.text,
            "last_day": last_day,
        }
        for member, last_day in new
    }
    if rows:
        insert = upsert(tx.connection, members)
        renew = {"last_day": insert.excluded.last_day}
        statement = insert.on_conflict_do_update(index_elements=members.primary_key, set_=renew)
        tx.execute(statement, list(rows.values()))
        tx.changed(Changed.PEOPLE, group.key)


def remove_members(
    tx: Transaction, group: Group, keys: Collection[str], source: str = BY_HAND
) -> None:
    here = (members.c.group_key == group.key) & (members.c.source == source)
    for batch in batches(keys):
        tx.execute(members.delete().where(here, members.c.member_key.in_(batch)))
        tx.changed(Changed.PEOPLE, group.key)
