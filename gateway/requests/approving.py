"""Turning a request into grants: by a manager's verdict, or automatically for a named group."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

from gateway.accounts.store import accounts
from gateway.archive.actors import Actor, is_blocked
from gateway.base import routes
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.requests import history, mails, procedures, questions
from gateway.requests.store import requests as store
from gateway.requests.store.requests import Mode, Procedure, Request, State
from gateway.rights import rules
from gateway.rights.agreements import USAGE_DECLARATION
from gateway.rights.membership_ends import membership_ends
from gateway.rights.subjects import subject_of
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Rule
from policies.names import parse_type
from policies.paths import is_within, parse_path
from policies.principals import group_key, parse_principal

MAX_GRANTS = 2000

AUTOMATIC = Actor("automatic-approval", is_administrator=True)


class Limits(NamedTuple):
    """Where an approval gives less than was asked for."""

    path: str | None = None
    type: str | None = None
    until: date | None = None


def approve(
    tx: Transaction, actor: Actor, request: Request, limits: Limits, text: str
) -> list[str]:
    """Returns warnings."""
    node, rule = _narrowed(tx, request, limits)
    own = store.procedures_within(tx, node.path)
    excluded = [each.path for each in own if not _is_covered(request, rule, each)]
    excluded = sorted({*excluded, *questions.parts_with_unanswered(tx, request, node.path)})
    if not (covered := _covering(tx, node, excluded)):
        raise ConflictError(
            _(
                "request %(id)s: parts of %(path)s have their own procedure for requests."
                " Approve a smaller part",
                id=request.id,
                path=node.path,
            )
        )
    rules.apply(tx, actor, [(each, rule) for each in covered], [])
    _conclude(tx, actor, request, node, rule, text, is_partial=bool(excluded))
    return [f"{path} is left out: it has its own procedure for requests" for path in excluded]


def approve_automatically(tx: Transaction, request: Request) -> Request:
    """If the procedure in force names a group of the requester's. Otherwise the request waits.

    It gives no more than a grant to that group at the procedure's node would, and leaves out every
    part that has a procedure of its own.
    """
    procedure = procedures.in_force(tx, request.path)
    until = _automatic_end(tx, request, procedure)
    if until is None:
        return request
    node, rule = _narrowed(tx, request, Limits(until=until))
    excluded = [e.path for e in store.procedures_within(tx, node.path) if e.path != node.path]
    excluded += questions.parts_with_unanswered(tx, request, node.path)
    if not (covered := _covering(tx, node, excluded)):
        return request
    rules.apply(tx, AUTOMATIC, [(each, rule) for each in covered], [])
    return _conclude(tx, AUTOMATIC, request, node, rule, "", is_partial=bool(excluded))


def _automatic_end(tx: Transaction, request: Request, procedure: Procedure) -> date | None:
    """The last day that the requester can have without a manager, if any."""
    account = accounts.by_id(tx, request.account_id)
    if not (procedure.approved_group and procedure.approved_days) or is_blocked(tx, account):
        return None
    subject, key = subject_of(tx, account), group_key(procedure.approved_group)
    path_down = target_of(tx, nodes.by_id(tx, request.node_id)).lineage
    is_cut_off = any(not n.inherits and not is_within(procedure.path, n.path) for n in path_down)
    if key not in subject.grant_keys or is_cut_off:
        return None
    longest = tx.today + timedelta(days=procedure.approved_days)
    until = min(request.last_day, longest, membership_ends(tx, subject).get(key, date.max))
    return until if until >= max(tx.today, request.first_day or tx.today) else None


def _conclude(
    tx: Transaction,
    actor: Actor,
    request: Request,
    node: NodeRow,
    rule: Rule,
    text: str,
    *,
    is_partial: bool,
) -> Request:
    granted = {"granted_node_id": node.id, "granted_type": rule.type}
    outcome = {"state": State.APPROVED, "granted_last_day": rule.last_day}
    kind = "approved-automatically" if actor is AUTOMATIC else "approved"
    request = history.take_step(tx, actor, request, kind, text, **granted, **outcome)
    mails.to_requester(
        tx,
        request,
        Phrase("Request approved"),
        Phrase(
            "You may read %(what)s through %(day)s, once you have accepted the conditions of use:",
            what=mails.scope(node.path, rule.type),
            day=rule.last_day,
        ),
        tx.settings.link(routes.page_of(node.path)),
        Phrase("Some parts have their own conditions, and need a request of their own.")
        if is_partial
        else "",
        mails.quoted(text),
    )
    return request


def _narrowed(tx: Transaction, request: Request, limits: Limits) -> tuple[NodeRow, Rule]:
    """The node and rule to grant. Never more than was asked for, since consent covers only that."""
    path, until = parse_path(limits.path or request.path), limits.until or request.last_day
    type_ = parse_type(limits.type) if limits.type else request.type
    name, earliest = f"request {request.id}", max(tx.today, request.first_day or tx.today)
    if not is_within(path, request.path):
        raise InputError(
            "path: "
            + _(
                "%(name)s is for %(path)s, and %(other_path)s is not within that",
                name=name,
                path=request.path,
                other_path=path,
            )
        )
    if request.type not in (None, type_):
        raise InputError(
            "type: " + _("%(name)s is for %(type)s only", name=name, type=request.type)
        )
    if not earliest <= until <= request.last_day:
        raise InputError(
            "until: "
            + _(
                "%(name)s allows a day from %(earliest)s to %(last_day)s",
                name=name,
                earliest=earliest,
                last_day=request.last_day,
            )
        )
    node, procedure = tree.find(tx, path), procedures.in_force(tx, path)
    if node.is_resource and type_ not in (None, node.type):
        raise InputError(
            "type: " + _("%(path)s is not of the type %(type)s", path=path, type=type_)
        )
    if procedure.mode == Mode.CLOSED:
        raise ConflictError(_("%(name)s: %(path)s is closed to requests", name=name, path=path))
    if history.lacks_consent(tx, request, path):
        raise ConflictError(_("%(name)s needs the depositor's consent first", name=name))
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


def _covering(tx: Transaction, node: NodeRow, excluded: list[str]) -> list[NodeRow]:
    """Empty if nothing is left, or if it would take too many grants."""
    covered = list(islice(_nodes_covering(tx, node, excluded), MAX_GRANTS + 1))
    return covered if len(covered) <= MAX_GRANTS else []


def _nodes_covering(tx: Transaction, node: NodeRow, excluded: list[str]) -> Iterator[NodeRow]:
    """The fewest nodes at which grants cover everything below `node` but the excluded paths."""
    if not any(is_within(path, node.path) for path in excluded):
        yield node
    elif node.path not in excluded:
        for batch in nodes.children(tx, node):
            for child in batch:
                if child.inherits:
                    yield from _nodes_covering(tx, child, excluded)
