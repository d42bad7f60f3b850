"""What a manager does with requests: approve, refuse, or ask a question."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from pydantic import Field

from gateway.accounts.store import accounts
from gateway.archive.actors import Actor
from gateway.base import routes
from gateway.base.errors import ConflictError, InputError
from gateway.base.inputs import Day, Input, RowId, TreePath
from gateway.database import Transaction
from gateway.requests import consent, history, mails, procedures, store
from gateway.requests.history import AccessRequest
from gateway.requests.store import Mode, Procedure, Request, State
from gateway.rights import rules
from gateway.rights.agreements import USAGE_DECLARATION
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Rule
from policies.names import parse_type
from policies.paths import is_within, parse_path
from policies.principals import parse_principal

MAX_GRANTS = 2000


class Verdict(Input):
    """A manager's answer to one or more requests.

    `path`, `type` and `until` narrow an approval. `text` goes to the requester.
    """

    requests: list[RowId] = Field(min_length=1, max_length=200)
    action: Literal["approve", "refuse", "ask", "ask-depositor"]
    text: str = ""
    path: TreePath | None = None
    type: str | None = Field(None, max_length=100)
    until: Day | None = None


@dataclass(frozen=True)
class Decided:
    requests: list[AccessRequest]
    warnings: list[str]


def decide(tx: Transaction, actor: Actor, verdict: Verdict) -> Decided:
    """Apply a verdict to all of the requests or none. A second verdict finds them settled."""
    found = [history.managed(tx, actor, each) for each in dict.fromkeys(verdict.requests)]
    text = history.checked_text(verdict.text, "text", required=verdict.action in ("refuse", "ask"))
    warnings: list[str] = []
    for request in found:
        history.require_open(request)
        match verdict.action:
            case "approve":
                warnings += _approve(tx, actor, request, verdict, text)
            case "refuse":
                history.take_step(tx, actor, request, "refused", text, state=State.REFUSED)
                kept = "The access that you had is unchanged." if request.renews_id else ""
                mails.to_requester(tx, request, "Request refused", mails.quoted(text), kept)
            case "ask":
                history.take_step(tx, actor, request, "questioned", text, state=State.ANSWER)
                mails.to_requester(tx, request, "A question for you", mails.quoted(text))
            case "ask-depositor":
                consent.ask_depositor(tx, actor, request)
    settled = [history.described(tx, history.managed(tx, actor, each.id)) for each in found]
    return Decided(settled, warnings)


def _approve(
    tx: Transaction, actor: Actor, request: Request, verdict: Verdict, text: str
) -> list[str]:
    node, rule = _narrowed(tx, request, verdict)
    excluded = [
        each.path
        for each in store.procedures_within(tx, node.path)
        if not _is_covered(request, rule, each)
    ]
    covered = list(islice(_nodes_covering(tx, node, excluded), MAX_GRANTS + 1))
    if not 0 < len(covered) <= MAX_GRANTS:
        raise ConflictError(
            f"request {request.id}: parts of {node.path} have their own procedure for requests. "
            "Approve a smaller part"
        )
    rules.apply(tx, actor, [(each, rule) for each in covered], [])
    granted = {"granted_node_id": node.id, "granted_type": rule.type}
    outcome = {"state": State.APPROVED, "granted_last_day": rule.last_day}
    history.take_step(tx, actor, request, "approved", text, **granted, **outcome)
    mails.to_requester(
        tx,
        request,
        "Request approved",
        f"You may read {node.path}{f' ({rule.type} only)' if rule.type else ''} through "
        f"{rule.last_day}, once you have accepted the conditions of use:",
        tx.settings.link(routes.page_of(node.path)),
        "Some parts have their own conditions, and need a request of their own."
        if excluded
        else "",
        mails.quoted(text),
    )
    return [f"{path} is left out: it has its own procedure for requests" for path in excluded]


def _narrowed(tx: Transaction, request: Request, verdict: Verdict) -> tuple[NodeRow, Rule]:
    """The node and rule to grant. Never more than was asked for, since consent covers only that."""
    path, until = parse_path(verdict.path or request.path), verdict.until or request.last_day
    type_ = parse_type(verdict.type) if verdict.type else request.type
    name, earliest = f"request {request.id}", max(tx.today, request.first_day or tx.today)
    if not is_within(path, request.path):
        raise InputError(f"path: {name} is for {request.path}, and {path} is not within that")
    if request.type not in (None, type_):
        raise InputError(f"type: {name} is for {request.type} only")
    if not earliest <= until <= request.last_day:
        raise InputError(f"until: {name} allows a day from {earliest} to {request.last_day}")
    node, procedure = tree.find(tx, path), procedures.in_force(tx, path)
    if node.is_resource and type_ not in (None, node.type):
        raise InputError(f"type: {path} is not of the type {type_}")
    if procedure.mode == Mode.CLOSED:
        raise ConflictError(f"{name}: {path} is closed to requests")
    if history.lacks_consent(tx, request, path):
        raise ConflictError(f"{name} needs the depositor's consent first")
    user = parse_principal(f"U:{accounts.by_id(tx, request.account_id).user_id}", tx.settings.id)
    declaration = procedure.declaration or USAGE_DECLARATION
    return node, Rule(
        user, "R", type_, first_day=request.first_day, last_day=until, declaration=declaration
    )


def _is_covered(request: Request, rule: Rule, procedure: Procedure) -> bool:
    if procedure.mode == Mode.CLOSED or procedure.declaration not in (None, rule.declaration):
        return False
    return procedure.mode == Mode.ARCHIVE or history.has_consent_of(
        request, procedure.depositor_email
    )


def _nodes_covering(tx: Transaction, node: NodeRow, excluded: list[str]) -> Iterator[NodeRow]:
    """The fewest nodes at which grants cover everything below `node` but the excluded paths."""
    if not any(is_within(path, node.path) for path in excluded):
        yield node
    elif node.path not in excluded:
        for batch in nodes.children(tx, node):
            for child in batch:
                if child.inherits:
                    yield from _nodes_covering(tx, child, excluded)
