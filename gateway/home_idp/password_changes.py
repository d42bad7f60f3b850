"""Replacing a password: by its owner, by the operator, or through a link in a message."""

import secrets
from datetime import timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Actor, BlockedError, record
from gateway.base.errors import ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.home_idp import account_status, identity_provider, mails, passwords, people, sessions
from gateway.home_idp.people import HomePerson
from gateway.home_idp.store import home_accounts, password_resets
from gateway.home_idp.store.password_resets import Reset
from idp_bridge.person import MAX_NAME_LENGTH
from policies.principals import Address

RESET_LIFETIME = timedelta(hours=1)


class DeadLinkError(NotFoundError):
    reason = "dead-link"

    def __init__(self) -> None:
        super().__init__(_("This link has expired or has been used. Please ask for a new one."))


def set_password(
    archive: Archive, actor: Actor, found: HomePerson, password: str, *, tokens_too: bool = True
) -> None:
    """Whoever knew the old password is signed out."""
    person = found.person
    if not found.password_is_ours:
        raise ForbiddenError(_("Your institute keeps your password. Please change it there."))
    passwords.require_acceptable(archive.settings, password, person)
    password_hash = None if found.in_directory else passwords.hashed(password)
    if found.in_directory:
        with people.directories(archive) as ldap:
            ldap.set_guest_password(person.identifier, password)
    with archive.write() as tx:
        password_resets.remove(tx, person.identifier)
        if password_hash:
            home_accounts.set_password_hash(tx, person.identifier, password_hash)
        sessions.end_all(tx, person.identifier, tokens_too=tokens_too)
        record(
            tx,
            actor,
            "password-changed",
            user=identity_provider.user_id(tx.settings, person.identifier),
        )
        mails.password_changed(tx, person)


def change(archive: Archive, found: HomePerson, old: str, new: str, client: Address | None) -> None:
    try:
        people.authenticate(archive, found.person.identifier, old, client)
    except people.WrongPasswordError:
        raise InputError(_("Your current password is wrong.")) from None
    set_password(archive, _as_actor(archive, found), found, new, tokens_too=False)


def request_reset(archive: Archive, name: str, client: Address | None) -> None:
    """The caller cannot tell whether there is such an account."""
    rate_limits.MAIL_FOR_CLIENT.spend(archive, rate_limits.client_key(client))
    try:
        found = people.find(archive, name[: MAX_NAME_LENGTH + 1])
    except people.UnusableAccountError:
        return
    if not (found and found.person.emails and _may_sign_in(archive, found)):
        return
    person, token = found.person, secrets.token_urlsafe(32)
    if not rate_limits.MAIL_TO_ADDRESS.allows(archive, person.emails[0].lower()):
        return
    with archive.write() as tx:
        if found.password_is_ours:
            ends = tx.now + RESET_LIFETIME
            link = Reset(person.identifier, digest_of(token), person.emails[0], ends)
            password_resets.store(tx, link)
            mails.reset_link(tx, person, token)
        else:
            mails.password_is_elsewhere(tx, person)


def owner_of(archive: Archive, token: str) -> HomePerson:
    """Only the latest link works, and only while the account still has the address it went to."""
    with archive.read() as tx:
        link = password_resets.by_digest(tx, digest_of(token))
    if link is None:
        raise DeadLinkError
    found = people.find(archive, link.identifier)
    if not (found and link.address in found.person.emails and _may_sign_in(archive, found)):
        raise DeadLinkError
    return found


def reset(archive: Archive, token: str, password: str, client: Address | None) -> None:
    """A password that is refused leaves the link usable."""
    found = owner_of(archive, token)
    set_password(archive, _as_actor(archive, found), found, password)
    for name in (found.person.identifier, *found.person.emails):
        people.forget_guesses(archive, name, client)


def _may_sign_in(archive: Archive, found: HomePerson) -> bool:
    try:
        with archive.read() as tx:
            account_status.require_not_blocked(tx, found.person)
    except BlockedError:
        return False
    return True


def _as_actor(archive: Archive, found: HomePerson) -> Actor:
    return identity_provider.as_actor(archive.settings, found.person.identifier)
