"""The table by which imports turn access statements into levels."""

import re

from catalogue import Record
from catalogue.xmlinput import tidy
from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import InputError, NotFoundError
from gateway.database import Transaction
from gateway.importing.store import statements
from gateway.importing.store.statements import Statement
from gateway.tree.store import descriptions
from policies import Level

# For a statement that is not about access, such as a copyright notice.
INHERIT = "inherit"
MEANINGS = (*map(str, Level), INHERIT)
MAX_STATEMENT = 100_000


def table(tx: Transaction, actor: Actor) -> list[Statement]:
    actor.require_administrator()
    return statements.table(tx)


def define(tx: Transaction, actor: Actor, statement: str, meaning: str) -> None:
    actor.require_administrator()
    statement = tidy(inputs.limited(statement, MAX_STATEMENT, "statement"))
    if not statement or meaning not in MEANINGS:
        raise InputError(f"give a statement, and one of {', '.join(MEANINGS)}")
    statements.define(tx, statement, meaning)
    record(tx, actor, "statement-defined", statement=statement, level=meaning)


def remove(tx: Transaction, actor: Actor, statement: str) -> None:
    actor.require_administrator()
    statement = tidy(inputs.limited(statement, MAX_STATEMENT, "statement"))
    if not statements.remove(tx, statement):
        raise NotFoundError(f"the table has no statement {statement!r}")
    if is_carried(tx, statement):
        statements.note_met(tx, [statement])
    record(tx, actor, "statement-removed", statement=statement)


def is_carried(tx: Transaction, statement: str) -> bool:
    """Whether any node's imported record has this statement."""
    key = statements.key_of(tidy(statement))
    word = max(re.findall("[a-z0-9]+", tidy(statement).lower()), key=len, default="")
    return any(
        key in map(statements.key_of, Record.loads(stored).statements)
        for stored in descriptions.records_containing(tx, word)
    )
