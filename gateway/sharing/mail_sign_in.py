"""Signing in by a one-use link, for invited people who have no institution.

The link leads only to an account that was made in this way for that address. It never leads to an
account for which an IdP or a directory gives the same address.
"""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from gateway.accounts import sessions_and_tokens
from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import accounts, credentials, linked
from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Account, Actor, BlockedError, is_blocked, record
from gateway.base import i18n, inputs
from gateway.base.emails import email_in
from gateway.base.errors import NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.rights.powers import actor_for
from gateway.rights.store import invitations as stored
from gateway.rights.store.invitations import Invitation
from gateway.sharing import accepting, store
from gateway.sharing.recipients import FieldError
from gateway.sharing.store import SignInLink
from idp_bridge.person import new_guest_identifier

LIFETIME = timedelta(minutes=30)
MAX_NAME = 200


class DeadSignInLinkError(NotFoundError):
    reason = "dead-link"

    def __init__(self) -> None:
        super().__init__(_("This sign-in link has been used, or has expired. Ask for a new one."))


@dataclass(frozen=True)
class Arrival:
    link: SignInLink
    account: Account | None  # None if using the link will make one
    invitation: Invitation | None


def require_on(archive: Archive) -> None:
    if not archive.settings.sharing.sign_in_by_mail:
        raise NotFoundError(_("This archive does not sign people in by e-mail."))


def send_for_invitation(archive: Archive, secret: str, client: str) -> None:
    """The invitation's own link will not do: it may have been passed on, and lasts for weeks."""
    with archive.read() as tx:
        invitation = accepting.find(tx, secret)
        accepting.require_waiting(tx, invitation)
    if invitation.email is None:
        raise accepting.DeadInvitationError
    rate_limits.MAIL_FOR_CLIENT.spend(archive, client)
    rate_limits.MAIL_TO_ADDRESS.spend(archive, invitation.email.lower())
    with archive.write() as tx:
        _send(tx, invitation.email, invitation.digest, "/")


def send_to_account(archive: Archive, email: str, onward: str, client: str) -> None:
    """The caller cannot tell whether the address has an account."""
    address = email_in(email)
    rate_limits.MAIL_FOR_CLIENT.spend(archive, client)
    if rate_limits.MAIL_TO_ADDRESS.allows(archive, address.lower()):
        with archive.write() as tx:
            if _account_at(tx, address):
                _send(tx, address, None, onward)


def arrival(tx: Transaction, secret: str) -> Arrival:
    link = store.link_by_digest(tx, digest_of(secret))
    if link is None:
        raise DeadSignInLinkError
    account, invitation = _account_at(tx, link.email), None
    if link.invitation_digest:
        invitation = stored.by_digest(tx, link.invitation_digest)
        if invitation is None:
            raise accepting.DeadInvitationError
        accepting.require_waiting(tx, invitation)
    elif account is None:
        raise DeadSignInLinkError
    return Arrival(link, account, invitation)


def sign_in(tx: Transaction, secret: str, name: str, old_session: str | None) -> tuple[str, str]:
    """Accepts the invitation too. Returns a new session's secret, and the route to go on to."""
    found = arrival(tx, secret)
    account = found.account or _new_account(tx, found.link.email, name)
    if is_blocked(tx, account):
        raise BlockedError(account.suspended_at is not None)
    store.remove_links_to(tx, found.link.email)
    if account.idp is None:  # what an IdP has said since stays fresh only by signing in there
        accounts.update(tx, account.id, signed_in_at=tx.now, language=i18n.current.get().tag)
    onward = found.link.onward
    if found.invitation:
        onward = accepting.accept(tx, actor_for(tx, account.id), found.invitation).next
    if old := credentials.by_digest(tx, digest_of(old_session or "")):
        credentials.remove(tx, old.id)
    return sessions_and_tokens.open_session(tx, account)[1], onward


def _account_at(tx: Transaction, email: str) -> Account | None:
    """An account that was merged into another has no userID left, and cannot be signed in to."""
    own_id = store.account_at(tx, email)
    account_id = own_id and linked.present_account_id(tx, own_id)
    if account_id is None or not accounts.user_ids_of(tx, account_id):
        return None
    return accounts.by_id(tx, account_id)


def _new_account(tx: Transaction, email: str, name: str) -> Account:
    name = inputs.limited(" ".join(name.split()), MAX_NAME, "name")
    if not name:
        raise FieldError("name", _("please give your name"))
    if merged := store.account_at(tx, email):
        store.remove_account(tx, merged)
    account = accounts.create(tx, f"{tx.settings.id}:{new_guest_identifier()}")
    accounts.update(tx, account.id, attributes={"first_name": [name], "email": [email]})
    store.add_account(tx, email, account.id)
    record(tx, Actor(account.user_id), "mail-account-added", user=account.user_id)
    return accounts.by_id(tx, account.id)


def _send(tx: Transaction, email: str, invitation_digest: str | None, onward: str) -> None:
    secret = secrets.token_urlsafe(32)
    ends = tx.now + LIFETIME
    store.add_link(tx, SignInLink(digest_of(secret), email, invitation_digest, onward, ends))
    link = tx.settings.link(f"/login/mail/link?key={secret}")
    mail.write(
        tx,
        mail.in_this_language(email),
        Phrase("Sign in to %(archive)s", archive=tx.settings.name),
        Phrase("To sign in, open this link:\n%(link)s", link=link),
        Phrase(
            "It works once, for %(minutes)d minutes. Do not pass it on. "
            "If you did not ask for it, you need do nothing.",
            minutes=LIFETIME.seconds // 60,
        ),
    )
