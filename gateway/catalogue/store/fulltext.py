"""The search index. Words arrive normalised and separated by spaces, so it knows no language.

Each database has an index of its own kind. SQLite's (FTS5) is here.
"""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import Connection, select

from gateway.catalogue.store import fulltext_postgresql
from gateway.catalogue.store.documents import Document, Phrase
from gateway.database.sql import batches, is_sqlite
from gateway.database.transaction import Transaction
from gateway.rights.store.rights import managers, rules
from gateway.tree.store.nodes import ID_LIMIT, nodes

# Entries of partners' trees are numbered from here, after all our own nodes.
PARTNERS_FROM = ID_LIMIT


def save(tx: Transaction, documents: Sequence[Document]) -> None:
    if documents:
        store(tx.connection, documents)


def store(connection: Connection, documents: Sequence[Document]) -> None:
    if not is_sqlite(connection):
        fulltext_postgresql.save(connection, documents)
    else:
        connection.exec_driver_sql(
            "INSERT OR REPLACE INTO fulltext (rowid, title, body, marks) VALUES (?, ?, ?, ?)",
            sorted(map(tuple, documents)),
        )


def remove(tx: Transaction, numbers: Collection[int]) -> None:
    if not is_sqlite(tx.connection):
        fulltext_postgresql.remove(tx.connection, numbers)
    elif numbers:
        rows = [(number,) for number in sorted(numbers)]
        tx.connection.exec_driver_sql("DELETE FROM fulltext WHERE rowid = ?", rows)


def find(
    tx: Transaction,
    phrases: Sequence[Phrase],
    marks: Sequence[Collection[str]],
    *,
    in_title: bool | None,
    after: int,
    count: int,
) -> list[int]:
    """Documents that have all the phrases, and a mark from each group.

    `in_title` asks for those that match in the title (True), only elsewhere (False) or either way.
    """
    if not is_sqlite(tx.connection):
        return fulltext_postgresql.find(tx.connection, phrases, marks, in_title, after, count)
    terms = [f"marks:({' OR '.join(map(_quoted, group))})" for group in marks]
    words = " AND ".join(_quoted(" ".join(p.words)) + "*" * p.is_prefix for p in phrases)
    if words:
        terms.insert(0, f"title:({words})" if in_title else f"{{title body}}:({words})")
    expression = " AND ".join(terms)
    if words and in_title is False:
        expression = f"({expression}) NOT title:({words})"
    query = "SELECT rowid FROM fulltext WHERE fulltext MATCH ? AND rowid > ? ORDER BY rowid LIMIT ?"
    return list(tx.connection.exec_driver_sql(query, (expression, after, count)).scalars())


def paths_naming(tx: Transaction, keys: Collection[str], most: int) -> set[str] | None:
    """The paths at which a rule or a manager's role names one of these keys, or any network.

    None if there are more than `most`.
    """
    key = rules.c.subject_key
    conditions: list[tuple[Any, Any]] = [(rules, (key > "n:") & (key < "n;"))]
    for batch in batches(keys):
        conditions += [(rules, key.in_(batch)), (managers, managers.c.user_key.in_(batch))]
    paths: set[str] = set()
    for table, condition in conditions:
        query = select(nodes.c.path).join(table, table.c.node_id == nodes.c.id).where(condition)
        paths.update(tx.execute(query.distinct().limit(most + 1)).scalars())
    return paths if len(paths) <= most else None


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
