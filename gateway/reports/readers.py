"""Who used a collection, and for what purpose."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from gateway.accounts.store import accounts
from gateway.archive.actors import Account, Actor
from gateway.audit import usage
from gateway.audit.searching import start_of
from gateway.base.errors import ConflictError
from gateway.database import Transaction
from gateway.reports import naming, store
from gateway.reports.store import Approval
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies.paths import is_within

PATHS_SHOWN = 20

_Use = tuple[date, NodeRow]


@dataclass(frozen=True)
class NamedReader:
    """`purposes` are those of their approved requests that cover any of these uses."""

    id: int
    user_id: str
    name: str
    affiliation: list[str]
    purposes: list[str]
    uses: int
    first_day: date
    last_day: date
    resources: int
    latest: list[str]  # the paths that they used last


def named_readers(
    tx: Transaction, actor: Actor, period: usage.Period, after: int = 0
) -> Iterator[NamedReader]:
    """By the age of their accounts. A use is left out unless its reader had been told by then."""
    region, (since, until) = usage.region_of(tx, actor, period), usage.bounds(tx, period)
    version = naming.current(tx).since_version
    if version is None:
        raise ConflictError(
            "this archive does not show readers' names. An administrator can turn that on with "
            "`damlr report names on`"
        )
    span = (start_of(since), start_of(until + timedelta(days=1)))
    batches = store.named_uses(tx, region, span, version, after)
    return (reader for batch in batches for reader in _readers(tx, batch))


def _readers(tx: Transaction, rows: list[tuple[int, date, int]]) -> Iterator[NamedReader]:
    known = nodes.by_ids(tx, {node_id for _account, _day, node_id in rows})
    uses: dict[int, list[_Use]] = defaultdict(list)
    for account_id, day, node_id in sorted(rows):
        uses[account_id].append((day, known[node_id]))
    people, approvals = accounts.by_ids(tx, uses), store.approvals_of(tx, list(uses))
    for account_id, theirs in uses.items():
        own = [each for each in approvals if each.account_id == account_id]
        yield _described(people[account_id], theirs, own)


def _described(account: Account, uses: list[_Use], approvals: list[Approval]) -> NamedReader:
    paths = list(dict.fromkeys(node.path for _day, node in reversed(uses)))
    purposes = (each.purpose for each in approvals if any(_covers(each, *use) for use in uses))
    return NamedReader(
        id=account.id,
        user_id=account.user_id,
        name=account.name,
        affiliation=account.attributes.get("affiliation", []),
        purposes=list(dict.fromkeys(purposes)),
        uses=len(uses),
        first_day=uses[0][0],
        last_day=uses[-1][0],
        resources=len(paths),
        latest=paths[:PATHS_SHOWN],
    )


def _covers(approval: Approval, day: date, node: NodeRow) -> bool:
    is_current = (approval.first_day or approval.created_at.date()) <= day <= approval.last_day
    return is_current and approval.type in (None, node.type) and is_within(node.path, approval.path)
