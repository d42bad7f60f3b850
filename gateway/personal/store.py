"""Where agreements other than the archive's own are asked for."""

from collections.abc import Collection

from sqlalchemy import select

from gateway.database.sql import batches, plain_rows
from gateway.database.transaction import Transaction
from gateway.rights.store.rights import rules
from gateway.tree.store.nodes import IS_FLAGGED, nodes
from policies.notation import parse_rules


def codes_of_conduct(tx: Transaction) -> list[tuple[str, str]]:
    """The path of each node that has its own, with its name."""
    query = select(nodes.c.path, nodes.c.conduct).where(IS_FLAGGED)
    return [(path, name) for path, name in tx.execute(query) if name]


def declarations(tx: Transaction, keys: Collection[str]) -> list[tuple[str, str]]:
    """The path of each rule that names one of the keys and a declaration, with its name."""
    query = select(nodes.c.path, rules.c.body).where(
        nodes.c.id == rules.c.node_id, rules.c.body.contains(" declaration=")
    )
    found = [
        row
        for batch in batches(keys)
        for row in plain_rows(tx.connection, query.where(rules.c.subject_key.in_(batch)))
    ]
    bodies = {body for _path, body in found}
    names = {body: parse_rules(body, tx.settings.id)[0].declaration for body in bodies}
    return [(path, name) for path, body in found if (name := names[body])]
