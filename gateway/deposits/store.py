"""What collections ask of their deposits. A schema is kept whole, so that backups have it."""

from collections.abc import Collection

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Table, select

from catalogue.validation.requirements import Requirements
from catalogue.validation.schema_files import Language, Schema
from gateway.database.sql import metadata, put
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import NodeRow, nodes

deposit_rules = Table(
    "deposit_rules",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("fields", JSON, nullable=False),
    Column("formats", JSON, nullable=False),
    Column("schemas", JSON, nullable=False),
    Column("enforced", Boolean, nullable=False),
)


def paths(tx: Transaction) -> list[str]:
    """Of the collections that have rules of their own."""
    # By way of the rules, or SQLite would walk the whole tree.
    has_rules = nodes.c.id.in_(select(deposit_rules.c.node_id))
    return sorted(tx.execute(select(nodes.c.path).where(has_rules)).scalars())


def at(tx: Transaction, wanted: Collection[str]) -> list[Requirements]:
    """The highest first."""
    query = select(nodes.c.path, deposit_rules).join(nodes).where(nodes.c.path.in_(wanted))
    return [
        Requirements(
            row.path,
            [
                Schema(each["name"], Language(each["language"]), each["files"])
                for each in row.schemas
            ],
            row.fields,
            row.formats,
            row.enforced,
        )
        for row in sorted(tx.execute(query), key=lambda row: row.path)
    ]


def save(tx: Transaction, node: NodeRow, rules: Requirements) -> None:
    put(
        tx.connection,
        deposit_rules,
        node_id=node.id,
        fields=list(rules.fields),
        formats=list(rules.formats),
        schemas=[vars(each) for each in rules.schemas],
        enforced=rules.enforced,
    )


def remove(tx: Transaction, node: NodeRow) -> bool:
    return tx.execute(deposit_rules.delete().where(deposit_rules.c.node_id == node.id)).rowcount > 0
