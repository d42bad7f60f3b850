"""What a researcher does: submit a request, answer a question, or withdraw."""

from datetime import timedelta

from pydantic import Field

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.accounts.store import accounts
from gateway.archive.actors import Account, Actor
from gateway.base.emails import email_in
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.base.inputs import Day, Input, RowId, TreePath
from gateway.database import Transaction
from gateway.requests import consent, history, mails, procedures, store
from gateway.requests.store import OPEN_STATES, Request, State
from policies import Reason, decide
from policies.names import parse_type

LONGEST_PERIOD = timedelta(days=3660)
MAX_PER_DAY = 50

_FINAL = (Reason.WITHDRAWN, Reason.DENIED, Reason.CLOSED)


class NewRequest(Input):
    path: TreePath
    type: str | None = Field(None, max_length=100, description="Only this type within the path")
    purpose: str
    starts: Day | None = None
    until: Day
    email: str | None = Field(None, max_length=400, description="If the sign-in gave none")
    renews: RowId | None = None


def require_requestable(
    tx: Transaction, viewer: Viewer, seen: VisibleNode, type_: str | None
) -> None:
    target = seen.target._replace(type=type_ or seen.target.type, requires=())
    if decide(viewer.subject, target, viewer.question(tx)).reason in _FINAL:
        raise ConflictError(_("This is closed or withdrawn, so a request could not be granted."))
    if target.lineage[0].origin:
        raise ConflictError(_("This is a copy. Ask the archive that it came from."))
    if not procedures.takes_requests(tx, seen.node.path):
        raise ConflictError(_("Requests for this are not being taken."))


def submit(tx: Transaction, actor: Actor, viewer: Viewer, new: NewRequest) -> Request:
    account, seen = actor.require_account(), listing.look_at(tx, viewer, new.path)
    type_ = parse_type(new.type) if new.type and not seen.node.is_resource else None
    require_requestable(tx, viewer, seen, type_)
    _check_period(tx, new)
    _check_against_earlier(tx, account, seen.node.path, type_)
    if new.renews and history.own(tx, actor, new.renews).state != State.APPROVED:
        raise ConflictError(_("Only a request that was approved can be renewed."))
    if new.email or not account.mail_address:
        accounts.update(tx, account.id, email=email_in(new.email or ""))
    request_id = store.add(
        tx,
        account_id=account.id,
        node_id=seen.node.id,
        type=type_,
        purpose=history.checked_text(new.purpose, "purpose"),
        first_day=new.starts,
        last_day=new.until,
        state=State.DECISION,
        renews_id=new.renews,
    )
    request = history.take_step(tx, actor, history.own(tx, actor, request_id), "submitted")
    if history.lacks_consent(tx, request, request.path):
        request = consent.ask_depositor(tx, actor, request)
    waiting = "The depositor is being asked first." if request.state == State.CONSENT else ""
    mails.to_requester(tx, request, "We have your request", "Thank you for asking.", waiting)
    purpose = mails.quoted(request.purpose)
    mails.to_managers(tx, request, "New request", mails.summary(tx, request), purpose, waiting)
    return request


def answer(tx: Transaction, actor: Actor, request_id: int, text: str) -> Request:
    request = history.own(tx, actor, request_id)
    history.require_open(request)
    if request.state != State.ANSWER:
        raise ConflictError(_("No question is waiting for your answer."))
    state = State.CONSENT if history.lacks_consent(tx, request, request.path) else State.DECISION
    text = history.checked_text(text, "text")
    request = history.take_step(tx, actor, request, "answered", text, state=state)
    mails.to_managers(tx, request, "An answer to your question", mails.quoted(text))
    return request


def withdraw(tx: Transaction, actor: Actor, request_id: int) -> Request:
    request = history.own(tx, actor, request_id)
    history.require_open(request)
    request = history.take_step(tx, actor, request, "withdrawn", state=State.WITHDRAWN)
    mails.to_managers(tx, request, "Request withdrawn", "Nothing is left to decide.")
    return request


def _check_period(tx: Transaction, new: NewRequest) -> None:
    if not tx.today <= new.until <= tx.today + LONGEST_PERIOD:
        raise InputError("until: " + _("choose a day from today to ten years ahead"))
    if new.starts and new.starts > new.until:
        raise InputError("starts: " + _("the first day cannot be after the last"))


def _check_against_earlier(tx: Transaction, account: Account, path: str, type_: str | None) -> None:
    earlier = store.search(tx, account_id=account.id)
    if any(
        (each.path, each.type) == (path, type_) and each.state in OPEN_STATES for each in earlier
    ):
        raise ConflictError(_("You have asked for this already, and that request is still open."))
    if sum(each.created_at > tx.now - timedelta(days=1) for each in earlier) >= MAX_PER_DAY:
        raise ConflictError(_("That is too many requests for one day. Ask for a whole collection."))
