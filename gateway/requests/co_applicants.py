"""Naming co-applicants. Each gets a link by mail, with which they can join the request."""

import secrets
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive.actors import Account, Actor
from gateway.base.emails import email_in
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.requests import history, mails
from gateway.requests.store import co_applicants as store
from gateway.requests.store import requests
from gateway.requests.store.co_applicants import Named
from gateway.requests.store.requests import OPEN_STATES, Request, State
from gateway.tree.store import nodes

MAX_OF_REQUEST = 10
MAX_PER_DAY = 30
LINK_LIFETIME = timedelta(days=30)


class Terms(NamedTuple):
    """What a co-applicant asks for: once the request is approved, no more than it was granted."""

    path: str
    type: str | None
    until: date


def name(tx: Transaction, actor: Actor, request_id: int, addresses: Sequence[str]) -> Request:
    request, account = history.own(tx, actor, request_id), actor.require_account()
    if _terms(tx, request) is None or store.by_own_request(tx, request.id):
        raise ConflictError(_("Nobody can be added to this request."))
    known = {each.email.lower() for each in store.of_request(tx, request.id)}
    typed = [email_in(each, f"co-applicants: “{each[:100]}”") for each in addresses]
    new = list({each.lower(): each for each in typed if each.lower() not in known}.values())
    if not typed:
        raise InputError("co-applicants: " + _("write at least one e-mail address"))
    if (account.mail_address or "").lower() in map(str.lower, new):
        raise InputError("co-applicants: " + _("leave out your own address"))
    if len(known) + len(new) > MAX_OF_REQUEST:
        raise InputError("co-applicants: " + _("a request can have at most %d") % MAX_OF_REQUEST)
    if store.count_named_by(tx, account.id, tx.now - timedelta(days=1)) + len(new) > MAX_PER_DAY:
        raise ConflictError(_("You have named too many co-applicants for one day."))
    for address in new:
        secret = secrets.token_urlsafe(32)
        store.add(tx, request.id, address, digest_of(secret))
        # Anybody can have this sent to any address, so it holds no words of theirs but a name.
        mails.send(
            tx,
            mail.in_this_language(address),
            request,
            Phrase("You are named as a co-applicant"),
            Phrase("This person asks the archive for access, and has named you as a co-applicant:"),
            mails.quoted(" ".join(account.name.split())[:100]),
            Phrase(
                "To read the request and join it, open this link within %(days)d days and "
                "sign in. If you do not want to join, you need do nothing.",
                days=LINK_LIFETIME.days,
            ),
            tx.settings.link(f"/me/requests/join/link?key={secret}"),
        )
    return history.take_step(tx, actor, request, "co-applicants-named") if new else request


def offer(tx: Transaction, account: Account, secret: str) -> tuple[Named, Request, Terms]:
    """What a link lets this account join."""
    named = store.by_digest(tx, digest_of(secret))
    request = requests.by_id(tx, named.request_id) if named else None
    terms = _terms(tx, request) if request else None
    if not (named and request and terms and tx.now < named.named_at + LINK_LIFETIME):
        raise NotFoundError(
            _("This link no longer works: it was used, it expired, or the request has ended.")
        )
    if request.account_id == account.id:
        raise ConflictError(_("This is your own request. The link is for your co-applicant."))
    return named, request, terms


def _terms(tx: Transaction, request: Request) -> Terms | None:
    """None if the request is refused, withdrawn or over."""
    terms = None
    if request.state in OPEN_STATES:
        terms = Terms(request.path, request.type, request.last_day)
    elif request.state == State.APPROVED and request.granted_node_id and request.granted_last_day:
        path = nodes.by_id(tx, request.granted_node_id).path
        terms = Terms(path, request.granted_type, request.granted_last_day)
    return terms if terms and tx.today <= terms.until else None
