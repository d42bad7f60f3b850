"""How much a collection is used. One reader, one resource and one day make one use."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from heapq import nsmallest
from itertools import chain, groupby

from gateway.archive.actors import Actor
from gateway.audit.counting import LONGEST
from gateway.audit.searching import start_of
from gateway.audit.store import daily_uses
from gateway.audit.store import decisions as store
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.base.inputs import Day, Input, TreePath
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.previews.store import Region
from gateway.tree import editing as tree
from gateway.tree.store import nodes

MOST_USED = 20


class Period(Input):
    """By default, all that the actor manages, over this month and the eleven before."""

    path: TreePath | None = None
    since: Day | None = None
    until: Day | None = None


@dataclass(frozen=True)
class Use:
    day: date
    path: str
    title: str | None
    handle: str | None
    uses: int


@dataclass(frozen=True)
class Summary:
    since: date
    until: date
    total: int
    series: dict[str, int]  # by day, or by month for more than two months
    most_used: list[tuple[str, int]]


def uses(tx: Transaction, actor: Actor, period: Period) -> Iterator[Use]:
    return (
        Use(day, known[id_].path, known[id_].title, known[id_].handle, count)
        for batch in batches(_counted(tx, actor, period))
        for known in [nodes.by_ids(tx, [id_ for _day, id_, _count in batch])]
        for day, id_, count in batch
    )


def summary(tx: Transaction, actor: Actor, period: Period) -> Summary:
    since, until = bounds(tx, period)
    region, counted = region_of(tx, actor, period), daily_uses.counted(tx, since, until)
    by_day: Counter[date] = Counter()
    by_node: Counter[int] = Counter()
    for is_counted, first, last in _stretches(since, until, counted):
        for day, node_id, count in () if is_counted else _count(tx, region, first, last):
            by_day[day] += count
            by_node[node_id] += count
    if counted:
        by_day.update(daily_uses.by_day(tx, region, counted))
        # A node can be among the most used only if it is so on the counted days, or was used since.
        earlier = daily_uses.of_nodes(tx, by_node, counted)
        by_node.update(earlier | daily_uses.most_used(tx, region, counted, MOST_USED))
    days = _days(since, until)
    width = len("YYYY-MM-DD" if len(days) <= 62 else "YYYY-MM")
    series = dict.fromkeys((day.isoformat()[:width] for day in days), 0)
    for day, count in by_day.items():
        series[day.isoformat()[:width]] += count
    top = nsmallest(MOST_USED, by_node.items(), key=lambda each: (-each[1], each[0]))
    most_used = [(nodes.by_id(tx, id_).path, count) for id_, count in top]
    return Summary(since, until, by_day.total(), series, most_used)


def as_csv(found: Iterator[Use]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["day", "path", "title", "handle", "uses"])
    for use in found:
        writer.writerow([use.day, use.path, _escape_formula(use.title or ""), use.handle, use.uses])
    return text.getvalue()


def region_of(tx: Transaction, actor: Actor, period: Period) -> Region:
    tops = [tree.managed_node(tx, actor, period.path).path] if period.path else actor.subtrees
    return Region(tx, tops)


def _counted(tx: Transaction, actor: Actor, period: Period) -> Iterator[tuple[date, int, int]]:
    region, (since, until) = region_of(tx, actor, period), bounds(tx, period)
    return chain.from_iterable(
        (daily_uses.rows if is_counted else _count)(tx, region, first, last)
        for is_counted, first, last in _stretches(
            since, until, daily_uses.counted(tx, since, until)
        )
    )


def _count(
    tx: Transaction, region: Region, first: date, last: date
) -> Iterator[tuple[date, int, int]]:
    first = max(first, store.first_day(tx) or last)
    return store.uses(tx, region, start_of(first), start_of(last + timedelta(days=1)))


def _stretches(since: date, until: date, counted: set[date]) -> Iterator[tuple[bool, date, date]]:
    """Each run of days that are all counted or all not: which of these, the first and the last."""
    for is_counted, run in groupby(_days(since, until), counted.__contains__):
        days = list(run)
        yield is_counted, days[0], days[-1]


def _days(since: date, until: date) -> list[date]:
    return [since + timedelta(days=n) for n in range((until - since).days + 1)]


def _escape_formula(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") else cell


def bounds(tx: Transaction, period: Period) -> tuple[date, date]:
    until = period.until or tx.today
    year, month = divmod(max(12, until.year * 12 + until.month - 12), 12)
    since = period.since or date(year, month + 1, 1)
    if not timedelta() <= until - since <= LONGEST:
        raise InputError("since: " + _("choose a day that is at most ten years before 'until'"))
    return since, until
