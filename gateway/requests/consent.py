"""Asking a depositor for consent. They need no account: the link in their mail identifies them."""

import secrets
from collections.abc import Collection
from datetime import timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive.actors import Actor
from gateway.base.emails import Recipient
from gateway.base.errors import ConflictError, NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.requests import history, mails, procedures
from gateway.requests.store import requests as store
from gateway.requests.store.requests import Request, State

LINK_LIFETIME = timedelta(days=30)
DEPOSITOR = Actor("depositor")


def ask_depositor(tx: Transaction, actor: Actor, request: Request) -> Request:
    """Send a new link. An earlier one stops working."""
    history.require_open(request)
    address = procedures.in_force(tx, request.path).depositor_email
    if address is None or not history.lacks_consent(tx, request, request.path):
        raise ConflictError(_("request %(id)s needs no consent, or has it", id=request.id))
    secret = secrets.token_urlsafe(32)
    request = history.take_step(
        tx,
        actor,
        request,
        "consent-asked",
        state=State.ANSWER if request.state == State.ANSWER else State.CONSENT,
        consent_email=address,
        consent_digest=digest_of(secret),
        consent_asked_at=tx.now,
        consented_at=None,
    )
    mails.send(
        tx,
        Recipient(address),
        request,
        Phrase("Do you consent to this request"),
        mails.summary(tx, request),
        mails.statement(request),
        Phrase(
            "This collection needs your consent before the archive may decide. You can give or "
            "refuse it on this page, for %(days)d days. Opening the page decides nothing. "
            "Please do not pass the link on.",
            days=LINK_LIFETIME.days,
        ),
        tx.settings.link(f"/consent/link?key={secret}"),
    )
    return request


def is_awaited(tx: Transaction, request: Request) -> bool:
    """Whether the depositor has a link for this request that still works."""
    asked_at = request.consent_digest and request.consent_asked_at
    depositor = procedures.in_force(tx, request.path).depositor_email
    return bool(
        asked_at and tx.now < asked_at + LINK_LIFETIME and depositor == request.consent_email
    )


def awaiting(tx: Transaction, secret: str) -> Request:
    request = store.by_consent_digest(tx, digest_of(secret))
    if not (request and is_awaited(tx, request)):
        raise NotFoundError(
            _("This link no longer works: it was used, it expired, or the request was settled.")
        )
    return request


def answer(
    tx: Transaction, secret: str, consents: bool, note: str = "", shown: Collection[int] = ()
) -> Request:
    """`shown` are the co-applicants' requests that the depositor saw. Consent covers no others."""
    request, note = awaiting(tx, secret), history.checked_text(note, "note", required=False)
    for theirs in history.open_of_co_applicants(tx, request):
        if not history.lacks_consent(tx, theirs, theirs.path):
            continue
        if theirs.id in shown or not consents:
            _note_answer(tx, theirs._replace(consent_email=request.consent_email), consents, note)
        elif not theirs.consent_digest:
            ask_depositor(tx, DEPOSITOR, theirs)
    return _note_answer(tx, request, consents, note)


def _note_answer(tx: Transaction, request: Request, consents: bool, note: str) -> Request:
    if consents:
        state = State.ANSWER if request.state == State.ANSWER else State.DECISION
        given = {"state": state, "consented_at": tx.now, "consent_digest": None}
        given["consent_email"] = request.consent_email
        request = history.take_step(tx, DEPOSITOR, request, "consented", note, **given)
        subject, news = Phrase("The depositor consents"), Phrase("The archive will now decide.")
    else:
        request = history.take_step(tx, DEPOSITOR, request, "declined", note, state=State.REFUSED)
        subject, news = (
            Phrase("The depositor does not consent"),
            Phrase("The request is therefore refused."),
        )
    for send in (mails.to_requester, mails.to_managers):
        send(tx, request, subject, news, mails.quoted(note))
    return request
