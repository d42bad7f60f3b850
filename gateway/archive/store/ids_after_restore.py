"""Skipping, after a restore, the numbers that may have been given out since the backup."""

from gateway.archive.store import events
from gateway.database import numbering, state
from gateway.database.schema import all_tables
from gateway.database.transaction import Transaction


def skip_numbers(tx: Transaction) -> None:
    """Pass over every number that may have been given out since this database was backed up."""
    tables = [each for each in all_tables() if each.dialect_options["sqlite"]["autoincrement"]]
    for table in tables:
        last = numbering.last_number(tx.connection, table)
        limit = table.info.get("id_limit", numbering.LIMIT)
        numbering.carry_on_after(tx.connection, table, numbering.far_beyond(last, limit))
    number, link = state.get(tx, events.HEAD) or (0, "")
    state.store(tx, events.HEAD, [numbering.far_beyond(number), link])
