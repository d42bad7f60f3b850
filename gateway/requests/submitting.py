"""What a researcher does: submit or join a request, answer a question, or withdraw."""

from datetime import timedelta

from pydantic import Field

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.accounts.store import accounts
from gateway.archive.actors import Account, Actor
from gateway.base.emails import email_in
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import Phrase, Words, _
from gateway.base.inputs import Day, Input, RowId, TreePath
from gateway.database import Transaction
from gateway.requests import (
    approving,
    co_applicants,
    consent,
    history,
    mails,
    procedures,
    questions,
)
from gateway.requests.store import co_applicants as named_people
from gateway.requests.store import requests as store
from gateway.requests.store.requests import OPEN_STATES, Request, State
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
    answers: dict[RowId, str] = Field({}, max_length=1000, description="By the question's id")
    co_applicants: list[str] = Field([], max_length=1000, description="Their e-mail addresses")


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
    _require_address(tx, account, new.email)
    request_id = store.add(
        tx,
        account_id=account.id,
        node_id=seen.node.id,
        type=type_,
        purpose=history.checked_text(new.purpose, "purpose"),
        answers=questions.checked_answers(tx, seen.node.path, new.answers) or None,
        first_day=new.starts,
        last_day=new.until,
        state=State.DECISION,
        renews_id=new.renews,
    )
    request = history.take_step(tx, actor, history.own(tx, actor, request_id), "submitted")
    if new.co_applicants:
        co_applicants.name(tx, actor, request.id, new.co_applicants)
    if history.lacks_consent(tx, request, request.path):
        request = consent.ask_depositor(tx, actor, request)
    return _pass_on(tx, request, Phrase("New request"))


def join(tx: Transaction, actor: Actor, viewer: Viewer, secret: str) -> Request:
    """Make the co-applicant's own request, like the one that names them.

    A link can be passed on, so joining gives nothing: this request needs its own approval.
    """
    account = actor.require_account()
    named, first, terms = co_applicants.offer(tx, account, secret)
    seen = listing.look_at(tx, viewer, terms.path)
    require_requestable(tx, viewer, seen, terms.type)
    _check_against_earlier(tx, account, terms.path, terms.type)
    _require_address(tx, account, None if account.mail_address else named.email)
    request_id = store.add(
        tx,
        account_id=account.id,
        node_id=seen.node.id,
        type=terms.type,
        purpose=first.purpose,
        answers=first.answers,
        first_day=first.first_day,
        last_day=terms.until,
        state=State.DECISION,
    )
    named_people.set_joined(tx, named, request_id)
    request = history.take_step(tx, actor, history.own(tx, actor, request_id), "joined")
    if history.lacks_consent(tx, request, request.path):
        if consent.is_awaited(tx, first):  # one answer will serve for both
            store.update(tx, request, state=State.CONSENT)
            request = request._replace(state=State.CONSENT)
        else:
            request = consent.ask_depositor(tx, actor, request)
    mails.to_requester(tx, first, Phrase("A co-applicant has joined"), mails.quoted(account.name))
    return _pass_on(tx, request, Phrase("A co-applicant asks too"))


def _require_address(tx: Transaction, account: Account, email: str | None) -> None:
    if email or not account.mail_address:
        accounts.update(tx, account.id, email=email_in(email or ""))


def _pass_on(tx: Transaction, request: Request, subject: Phrase) -> Request:
    """Approve a new request if it needs no manager, and tell those concerned."""
    request = approving.approve_automatically(tx, request)
    if request.state == State.APPROVED:
        subject = Phrase("Approved automatically")
        news: Words = Phrase(
            "They have access through %(day)s. Nothing is left to decide.",
            day=request.granted_last_day,
        )
    else:
        news = (
            Phrase("The depositor is being asked first.") if request.state == State.CONSENT else ""
        )
        mails.to_requester(
            tx, request, Phrase("We have your request"), Phrase("Thank you for asking."), news
        )
    summary = mails.summary(tx, request)
    mails.to_managers(tx, request, subject, summary, mails.statement(request), news)
    return request


def answer(tx: Transaction, actor: Actor, request_id: int, text: str) -> Request:
    request = history.own(tx, actor, request_id)
    history.require_open(request)
    if request.state != State.ANSWER:
        raise ConflictError(_("No question is waiting for your answer."))
    state = State.CONSENT if history.lacks_consent(tx, request, request.path) else State.DECISION
    text = history.checked_text(text, "text")
    request = history.take_step(tx, actor, request, "answered", text, state=state)
    mails.to_managers(tx, request, Phrase("An answer to your question"), mails.quoted(text))
    return request


def withdraw(tx: Transaction, actor: Actor, request_id: int) -> Request:
    request = history.own(tx, actor, request_id)
    history.require_open(request)
    request = history.take_step(tx, actor, request, "withdrawn", state=State.WITHDRAWN)
    for theirs in history.open_of_co_applicants(tx, request):
        history.take_step(tx, actor, theirs, "withdrawn", state=State.WITHDRAWN)
        mails.to_requester(
            tx,
            theirs,
            Phrase("Request withdrawn"),
            Phrase("The request that you joined is withdrawn."),
        )
    mails.to_managers(
        tx, request, Phrase("Request withdrawn"), Phrase("Nothing is left to decide.")
    )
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
