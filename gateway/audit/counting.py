"""Counting the uses of each day once it is over. Reports count any other day as they go."""

from datetime import date, timedelta
from functools import partial
from itertools import chain

from gateway.archive import Archive
from gateway.archive.short_transactions import in_short_transactions, until_done
from gateway.audit.searching import start_of
from gateway.audit.store import daily_uses, decisions
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.previews.store import Region
from policies.paths import ROOT

ROWS_AT_ONCE = 2000
LONGEST = timedelta(days=3660)

_DAY = timedelta(days=1)


def count_past_days(archive: Archive) -> None:
    with archive.read() as tx:
        oldest = decisions.first_day(tx) or tx.today
        first = max(oldest, tx.today - LONGEST)
        days = {first + number * _DAY for number in range((tx.today - first).days)}
        days -= daily_uses.counted(tx, first, tx.today)
    if oldest > date.min:  # what retention has removed
        clear = partial(daily_uses.clear_some, first=date.min, last=oldest - _DAY)
        in_short_transactions(archive, until_done(clear))
    for day in sorted(days):
        _count(archive, day)


def _count(archive: Archive, day: date) -> None:
    with archive.read() as tx:
        last_id, oldest = decisions.last_id(tx), decisions.first_day(tx)
        rows = list(decisions.uses(tx, Region(tx, [ROOT]), start_of(day), start_of(day + _DAY)))

    def finish(tx: Transaction) -> None:
        if not decisions.has_newer(tx, last_id, day) and decisions.first_day(tx) == oldest:
            daily_uses.set_counted(tx, day)

    def is_wanted(tx: Transaction) -> bool:
        return not daily_uses.counted(tx, day, day)

    clearing = until_done(partial(daily_uses.clear_some, first=day, last=day))
    adding = [partial(daily_uses.add, rows=batch) for batch in batches(rows, ROWS_AT_ONCE)]
    in_short_transactions(archive, chain(clearing, adding, [finish]), is_wanted)
