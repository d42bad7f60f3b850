"""How much a collection is used. One reader, one resource and one day make one use."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from gateway.archive.actors import Actor
from gateway.audit import store
from gateway.audit.searching import start_of
from gateway.base.errors import InputError
from gateway.base.inputs import Day, Input, TreePath
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.tree import editing as tree
from gateway.tree.store import nodes

LONGEST = timedelta(days=3660)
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
    since, until = _bounds(tx, period)
    days = [since + timedelta(days=n) for n in range((until - since).days + 1)]
    width = len("YYYY-MM-DD" if len(days) <= 62 else "YYYY-MM")
    series = dict.fromkeys((day.isoformat()[:width] for day in days), 0)
    by_day: dict[date, int] = defaultdict(int)
    by_node: Counter[int] = Counter()
    for day, node_id, count in _counted(tx, actor, period):
        by_day[day] += count
        by_node[node_id] += count
    for day, count in by_day.items():
        series[day.isoformat()[:width]] += count
    most_used = [(nodes.by_id(tx, id_).path, n) for id_, n in by_node.most_common(MOST_USED)]
    return Summary(since, until, by_node.total(), series, most_used)


def as_csv(found: Iterator[Use]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["day", "path", "title", "handle", "uses"])
    for use in found:
        writer.writerow([use.day, use.path, _escape_formula(use.title or ""), use.handle, use.uses])
    return text.getvalue()


def _counted(tx: Transaction, actor: Actor, period: Period) -> Iterator[tuple[date, int, int]]:
    tops = [tree.managed_node(tx, actor, period.path).path] if period.path else actor.subtrees
    since, until = _bounds(tx, period)
    return store.uses(tx, tops, start_of(since), start_of(until + timedelta(days=1)))


def _escape_formula(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") else cell


def _bounds(tx: Transaction, period: Period) -> tuple[date, date]:
    until = period.until or tx.today
    year, month = divmod(max(12, until.year * 12 + until.month - 12), 12)
    since = period.since or date(year, month + 1, 1)
    if not timedelta() <= until - since <= LONGEST:
        raise InputError("since: choose a day that is at most ten years before 'until'")
    return since, until
