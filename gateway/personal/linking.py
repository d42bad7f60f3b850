"""Linking a second sign-in to an account, by proving both, and unlinking it.

A user who has just signed in gets a ticket, kept in a cookie. They then sign in the other way as
usual, and confirm. So the ticket proves one account, and the new session the other.
"""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from pydantic import TypeAdapter

from gateway.accounts import managing
from gateway.accounts.store import accounts, baskets, credentials, linked
from gateway.accounts.store.credentials import Credential, CredentialKind
from gateway.archive import Archive
from gateway.archive.actors import Account, Actor, BlockedError, is_blocked, record
from gateway.base.emails import Recipient
from gateway.base.errors import ConflictError, ForbiddenError, NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.requests.store import requests
from gateway.rights.powers import actor_for
from gateway.rights.store import agreements, rights, second_factor
from gateway.rights.subjects import subject_of
from gateway.signin import merging
from idp_bridge.person import GUEST_PREFIX
from policies import Level
from policies.paths import is_within
from policies.principals import ACADEMIC, GUEST, REGISTERED, user_key

RECENT = timedelta(minutes=10)
TICKET_LIFETIME = timedelta(minutes=15)
MAX_SIGN_INS = 10


class LinkRefusedError(ConflictError):
    reason = "link-refused"


@dataclass(frozen=True)
class Ticket:
    account_id: int
    second_factor: bool
    made_at: datetime


@dataclass(frozen=True)
class Proposal:
    """The older account is kept, since rules and partners are likelier to know its userID."""

    kept: Account
    other: Account

    @property
    def stamp(self) -> str:
        return f"{self.kept.id} {self.other.id}"


_TICKET = TypeAdapter(Ticket)


def is_recent(proof: Credential | None, now: datetime) -> bool:
    """A stolen token or an unattended browser must not be able to add a way in."""
    return bool(proof and proof.kind == CredentialKind.SESSION and now - proof.created_at < RECENT)


def begin(archive: Archive, proof: Credential | None) -> str:
    """Return the ticket's secret."""
    with archive.read() as tx:
        session = _proven(tx, proof)
        _require_strong_enough(tx, accounts.by_id(tx, session.account_id), session.second_factor)
    ticket = Ticket(session.account_id, session.second_factor, archive.clock())
    secret, value = secrets.token_urlsafe(32), _TICKET.dump_python(ticket, mode="json")
    archive.short_lived.put("link", secret, value, TICKET_LIFETIME)
    return secret


def ticket_for(archive: Archive, secret: str, *, use_up: bool = False) -> Ticket:
    value = (archive.short_lived.take if use_up else archive.short_lived.get)("link", secret)
    if value is None:
        raise LinkRefusedError(_("The linking took too long, or did not begin in this browser."))
    return _TICKET.validate_python(value)


def propose(tx: Transaction, ticket: Ticket, proof: Credential | None) -> Proposal:
    session = _proven(tx, proof)
    if session.account_id == ticket.account_id:
        raise LinkRefusedError(_("You signed in to the same account again. Use another sign-in."))
    if session.created_at < ticket.made_at or not accounts.user_ids_of(tx, ticket.account_id):
        raise LinkRefusedError(_("One of the sign-ins is out of date. Begin again."))
    both = accounts.by_ids(tx, [ticket.account_id, session.account_id])
    for each in (ticket, session):
        account = both[each.account_id]
        if is_blocked(tx, account):
            raise BlockedError(account.suspended_at is not None)
        _require_strong_enough(tx, account, each.second_factor)
    if all(_is_one_of_our_people(tx, each) for each in both.values()):
        # The directory's word on one of them could lift the suspension of the other.
        raise LinkRefusedError(_("Two of this archive's own accounts cannot be linked."))
    if sum(len(merging.sign_ins_of(tx, each)) for each in both.values()) > MAX_SIGN_INS:
        advice = _("An account can have %(most)d sign-ins. Unlink one first.")
        raise LinkRefusedError(advice % {"most": MAX_SIGN_INS})
    return Proposal(both[min(both)], both[max(both)])


def link(tx: Transaction, ticket: Ticket, proof: Credential | None, stamp: str) -> None:
    """`stamp` is that of the proposal which the user saw. Their session goes on."""
    proposal = propose(tx, ticket, proof)
    if stamp != proposal.stamp:
        raise LinkRefusedError(_("One of the sign-ins is out of date. Begin again."))
    kept, other = proposal.kept, proposal.other
    credentials.move(tx, _proven(tx, proof), kept.id)
    merging.link(tx, other.id, kept.id)
    agreements.copy_acceptances(tx, other.id, kept.id)
    baskets.pass_on(tx, other.id, kept.id)
    for request in requests.search(tx, account_id=other.id, states=requests.OPEN_STATES):
        requests.update(tx, request, account_id=kept.id)
    record(tx, actor_for(tx, kept.id), "sign-in-linked", user=kept.user_id, alias=other.user_id)
    news = Phrase(
        "The sign-ins %(one)s and %(other)s now open the same account.",
        one=kept.user_id,
        other=other.user_id,
    )
    _tell(tx, [kept, other], Phrase("Two of your sign-ins were linked"), news)


def unlink(tx: Transaction, actor: Actor, user: str) -> list[str]:
    """Give the sign-in with this userID its own account back. Returns warnings."""
    key = user_key(managing.user_id_from(tx, user))
    account = managing.find(tx, user) if actor.is_administrator else actor.require_account()
    is_own = actor.account is not None and actor.account.id == account.id
    rows = (each for each in linked.of_account(tx, account.id) if not each.is_first)
    leaving = next((each for each in rows if key in map(user_key, each.user_ids)), None)
    if leaving is None:
        raise NotFoundError(
            _("%(user)s is not a sign-in that was linked to an earlier account", user=user)
        )
    denials = _denials(tx, account)
    merging.unlink(tx, leaving)
    parts = list(accounts.by_ids(tx, [account.id, leaving.own_account_id]).values())
    warnings = [
        f"a DENY at {path} no longer matches {each.user_id}"
        for each in parts
        for path, _rule in sorted(denials - _denials(tx, each))
    ]
    if warnings and is_own:  # the caller's transaction is rolled back
        raise LinkRefusedError(
            _("A rule that refuses you access rests on this link. Ask an administrator to unlink.")
        )
    alias = leaving.user_ids[0]
    record(tx, actor, "sign-in-unlinked", user=account.user_id, alias=alias)
    news = Phrase(
        "The sign-in %(alias)s no longer opens the account %(user)s.",
        alias=alias,
        user=account.user_id,
    )
    _tell(tx, parts, Phrase("One of your sign-ins was unlinked"), news)
    return warnings


def _proven(tx: Transaction, proof: Credential | None) -> Credential:
    if not tx.settings.session.linking:
        raise ForbiddenError(_("This archive does not let people link sign-ins."))
    session = proof and credentials.by_digest(tx, proof.digest)
    if session is None or not is_recent(session, tx.now):
        raise LinkRefusedError(_("Sign in again first, so that we know that it is you."))
    return session


def _require_strong_enough(tx: Transaction, account: Account, has_factor: bool) -> None:
    """Otherwise whoever knew the password could link a sign-in with their own second factor."""
    required = second_factor.everywhere(tx)
    if has_factor or not required:
        return
    actor, keys = actor_for(tx, account.id), subject_of(tx, account).grant_keys
    guarded = [each.path for each in required if not each.for_managers]
    granted = [
        each.path
        for each in rights.rules_naming(tx, keys - {GUEST, REGISTERED})
        if not each.rule.denies
    ]
    if ACADEMIC in keys:
        granted += rights.paths_at_level(tx, Level.ACADEMIC)
    if any(actor.sees_rights_at(each.path) for each in required) or any(
        is_within(a, b) or is_within(b, a) for a in granted for b in guarded
    ):
        advice = _("%(user)s has rights that need a second factor. Sign in to it with one.")
        raise LinkRefusedError(advice % {"user": account.user_id})


def _is_one_of_our_people(tx: Transaction, account: Account) -> bool:
    ours = f"{tx.settings.id}:".lower()
    names = (each.lower() for each in accounts.user_ids_of(tx, account.id))
    return any(n.startswith(ours) and not n.startswith(ours + GUEST_PREFIX) for n in names)


def _denials(tx: Transaction, account: Account) -> set[tuple[str, str]]:
    """Those that have not begun count too."""
    return {
        (each.path, each.rule.body)
        for each in rights.rules_naming(tx, subject_of(tx, account).deny_keys)
        if each.rule.denies and (each.rule.last_day or tx.today) >= tx.today
    }


def _tell(tx: Transaction, owners: list[Account], subject: Phrase, news: Phrase) -> None:
    page = tx.settings.link("/me/sign-ins")
    advice = Phrase("If you did not want this, write to the archive at once.\n%(link)s", link=page)
    for to in dict(filter(None, (each.recipient for each in owners))).items():
        mail.write(tx, Recipient(*to), subject, news, advice)
