"""Eras, by which partners are told to forget what an archive said before it was restored.

A restored archive does not know which handles and sets it announced after its backup. So a set is
named by its era and a serial number, and the cursors that a partner keeps for us say which era it
last heard from and how many sets there were. That is enough to cancel every one of them.
"""

import secrets
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from gateway.archive import Archive
from gateway.database import Transaction, state
from gateway.urids.store import handle_records

FIRST_NAMES = 0  # stands for the time before eras, when sets were named after nodes
MAX_STATEMENTS = 2**28  # after so many a new era begins, well before a cursor is full
RECORDS_AT_ONCE = 2000

_STATE, _FIRST_NAMES_STATE = "copies.era", "copies.first_names"
# Both cursors together hold these fields. The cursors of before eras were times, far below _MARK.
_BITS, _MARK = (28, 26, 29, 33), 2**58


@dataclass
class Era:
    number: int = 1
    sets: int = 0  # the last serial number of a set
    began_after: int = 0  # statements up to this sequence number are of earlier eras
    statements: int = 0  # the last sequence number of a statement
    pointers: int = 0  # and of a pointer
    journal_from: int = 0  # records with a lower sequence number must be announced again


class Position(NamedTuple):
    """How far a partner has read. `statements` counts from the start of the era."""

    era: int
    sets: int = 0
    statements: int = 0
    pointers: int = 0

    def cursors(self) -> tuple[int, int]:
        packed = 0
        for value, bits in zip(self, _BITS, strict=True):
            if value >> bits:
                raise OverflowError(f"{self} does not fit a partner's cursors")
            packed = packed << bits | value
        return _MARK + packed // _MARK, _MARK + packed % _MARK

    def is_beyond(self, era: Era) -> bool:
        """True means that the database was restored without a new era being begun."""
        return self.era == era.number and (
            self.sets > era.sets
            or self.statements > era.statements - era.began_after
            or self.pointers > era.pointers
        )


def position_of(tx: Transaction, statement_cursor: int, pointer_cursor: int) -> Position:
    if min(statement_cursor, pointer_cursor) < _MARK:
        has_read = statement_cursor or pointer_cursor
        return Position(FIRST_NAMES, len(_first_names(tx)) if has_read else 0)
    packed, values = statement_cursor % _MARK * _MARK + pointer_cursor % _MARK, list[int]()
    for bits in reversed(_BITS):
        packed, value = divmod(packed, 2**bits)
        values.insert(0, value)
    return Position(*values)


def current(tx: Transaction) -> Era:
    return Era(**state.get(tx, _STATE) or {})


def save(tx: Transaction, era: Era) -> None:
    state.store(tx, _STATE, asdict(era))


def begin(tx: Transaction) -> None:
    """Every set gets a new name, under which the publisher will sign it again."""
    era = current(tx)
    number, first = 2 + secrets.randbelow(2 ** _BITS[0] - 2), handle_records.skip_sequences(tx)
    save(tx, replace(era, number=number, began_after=era.statements, journal_from=first))


def announce_records(archive: Archive) -> bool:
    """Announce some more of the records of earlier eras. False if none was left."""
    with archive.read() as tx:
        first = current(tx).journal_from
        keys = handle_records.changed_before(tx, first, RECORDS_AT_ONCE)
    if keys:
        with archive.write() as tx:
            handle_records.touch(tx, keys)
    return bool(keys)


def name_of(era: int, serial: int) -> str:
    return f"{era:07X}.{serial}"


def names_in(tx: Transaction, era: int, serials: range) -> list[str]:
    if era == FIRST_NAMES:
        return _first_names(tx)[serials.start - 1 : serials.stop - 1]
    return [name_of(era, serial) for serial in serials]


def _first_names(tx: Transaction) -> list[str]:
    return list(state.get(tx, _FIRST_NAMES_STATE) or ())
