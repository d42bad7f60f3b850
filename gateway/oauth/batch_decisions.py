"""Many decisions in one call, for services that deliver the bytes themselves."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from gateway.access.entries import Caller
from gateway.access.gate import Gate
from gateway.audit.store.decisions import QUESTION_DOOR
from gateway.base import routes
from gateway.base.errors import ForbiddenError
from gateway.database import Transaction
from gateway.oauth.item_lookup import nodes_named
from gateway.rights.targets import targets_of
from gateway.tree.store.nodes import NodeRow
from policies import Decision, Question, Reason, decide
from policies.paths import is_within

MAX_ITEMS = 10_000
NOT_FOUND = "not-found"


class RefusedError(ForbiddenError):
    def __init__(self, tx: Transaction, node: NodeRow, decision: Decision) -> None:
        super().__init__(f"{node.path} is refused: {decision.reason}")
        self.reason, self.next = decision.reason, next_url(tx, node, decision)
        self.status = 410 if decision.reason is Reason.WITHDRAWN else 403


@dataclass(frozen=True)
class ItemDecision:
    """`next` is a page at which the user can take the next step, or learn why there is none."""

    item: str
    allowed: bool
    reason: str
    path: str | None = None
    next: str | None = None
    embargo_until: date | None = None


def decide_all(
    tx: Transaction,
    gate: Gate,
    caller: Caller,
    question: Question,
    items: Sequence[str],
    within: Collection[str] = ("/",),
) -> list[ItemDecision]:
    """Each decision about a resource is recorded. What lies outside `within` is not found."""
    named = nodes_named(tx, items)
    rows = {row for row in named if row and any(is_within(row.path, top) for top in within)}
    targets = targets_of(tx, rows)
    decisions = {row: decide(caller.subject, targets[row.path], question) for row in rows}
    for row, decision in decisions.items():
        if row.is_resource:
            gate.record(tx.now, QUESTION_DOOR, caller, row, question, decision)
    answers = []
    for item, node in zip(items, named, strict=True):
        if node not in rows or node is None or (decision := decisions[node]).concealed:
            answers.append(ItemDecision(item, False, NOT_FOUND))
        else:
            answer = (decision.allowed, decision.reason, node.path)
            answers.append(
                ItemDecision(item, *answer, next_url(tx, node, decision), decision.last_day)
            )
    return answers


def next_url(tx: Transaction, node: NodeRow, decision: Decision) -> str | None:
    if decision.allowed:
        return None
    if decision.reason is Reason.AGREEMENT:
        return tx.settings.link("/agreements/?" + urlencode({"path": node.path}))
    return tx.settings.link(routes.page_of(node.path))
