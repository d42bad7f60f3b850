"""Sessions at the home IdP, which are separate from sessions at the gateway."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from gateway.accounts import managing as accounts
from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import credentials
from gateway.applications.authorizations import end_everything
from gateway.archive import Archive
from gateway.archive.actors import BlockedError, is_blocked
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp import account_status, identity_provider, look_up, people
from gateway.home_idp.people import HomePerson
from gateway.home_idp.store import directory_people, home_factors, home_sessions
from gateway.home_idp.store.home_sessions import HomeSession
from idp_bridge import xmldoc
from idp_bridge.home.logout import Participant

# Providers' sessions outlast ours, and logout needs to know of them.
_KEPT_FOR_LOGOUT = timedelta(days=1)
# How long after the password the second step may come, and factors may be changed.
RECENT = timedelta(minutes=15)


@dataclass(frozen=True)
class SignedIn:
    session: HomeSession
    found: HomePerson


def begin(archive: Archive, found: HomePerson, old_secret: str | None) -> tuple[SignedIn, str]:
    """For somebody who has just given their password. Also returns the cookie's secret."""
    _admit(archive, found)
    secret, identifier = secrets.token_urlsafe(32), found.person.identifier
    with archive.write() as tx:
        old = home_sessions.by_digest(tx, digest_of(old_secret or ""))
        earlier = _end(tx, old) if old and old.identifier == identifier else ()
        if old and old.identifier != identifier:
            home_sessions.remove(tx, old)
        session = home_sessions.add(tx, digest_of(secret), identifier)
        look_up.refresh(tx, found.person)
        for participant in earlier:
            home_sessions.add_participant(tx, session, participant)
    return SignedIn(session, found), secret


def resume(archive: Archive, secret: str | None) -> SignedIn | None:
    with archive.read() as tx:
        session = home_sessions.by_digest(tx, digest_of(secret or ""))
        if session is None or not _is_live(tx, session) or not is_complete(tx, session):
            return None
    return _with_person(archive, session)


def halfway(archive: Archive, secret: str | None) -> SignedIn | None:
    """Somebody who has just given their password, and has yet to give their second factor."""
    with archive.read() as tx:
        session = home_sessions.by_digest(tx, digest_of(secret or ""))
        if session is None or not is_recent(tx, session) or is_complete(tx, session):
            return None
    return _with_person(archive, session)


def is_complete(tx: Transaction, session: HomeSession) -> bool:
    """A password is enough only for somebody who has no second factor."""
    return session.second_factor or not home_factors.of_person(tx, session.identifier)


def is_recent(tx: Transaction, session: HomeSession) -> bool:
    return tx.now < session.authenticated_at + RECENT


def add_second_factor(tx: Transaction, signed_in: SignedIn) -> tuple[SignedIn, str]:
    """The session gets a new secret, so that a copy of the old cookie gains nothing."""
    _require_open(tx, signed_in.session)
    secret = secrets.token_urlsafe(32)
    session = signed_in.session._replace(digest=digest_of(secret), second_factor=True)
    home_sessions.add_second_factor(tx, session, session.digest)
    return SignedIn(session, signed_in.found), secret


def _require_open(tx: Transaction, session: HomeSession) -> None:
    if home_sessions.by_digest(tx, session.digest) is None:
        raise ForbiddenError(_("You have been signed out. Please sign in again."))


def _with_person(archive: Archive, session: HomeSession) -> SignedIn | None:
    """The person is looked up again, so a session stops working once its account is blocked."""
    try:
        found = people.find(archive, session.identifier)
        if found is None or found.person.identifier != session.identifier:
            return None
        _admit(archive, found)
    except (BlockedError, people.UnusableAccountError):
        return None
    return SignedIn(session, found)


def name_id_for(archive: Archive, session: HomeSession, provider_id: str, is_saml2: bool) -> str:
    """The random name by which this provider knows the session."""
    with archive.write() as tx:
        _require_open(tx, session)
        home_sessions.mark_used(tx, session)
        for each in home_sessions.participants(tx, session):
            if (each.provider_id, each.is_saml2) == (provider_id, is_saml2):
                return each.name_id
        participant = Participant(provider_id, xmldoc.new_id(), is_saml2)
        home_sessions.add_participant(tx, session, participant)
        return participant.name_id


def end(archive: Archive, secret: str | None) -> Sequence[Participant]:
    with archive.write() as tx:
        return _end(tx, home_sessions.by_digest(tx, digest_of(secret or "")))


def end_for(archive: Archive, provider_id: str, name_id: str) -> Sequence[Participant]:
    with archive.write() as tx:
        return _end(tx, home_sessions.by_participant(tx, provider_id, name_id))


def end_all(tx: Transaction, identifier: str, *, tokens_too: bool) -> None:
    """At the IdP and at this archive. Sessions at other providers run until they expire."""
    home_sessions.remove_all(tx, identifier)
    account = account_status.account_of(tx, identifier)
    if account and tokens_too:
        end_everything(tx, account.id)
    elif account:
        for session in credentials.of_account(tx, account.id, credentials.CredentialKind.SESSION):
            credentials.remove(tx, session.id)


def sweep(tx: Transaction) -> bool:
    lifetime = timedelta(hours=tx.settings.session.lifetime_hours)
    return home_sessions.remove_unused(tx, tx.now - lifetime - _KEPT_FOR_LOGOUT)


def _admit(archive: Archive, found: HomePerson) -> None:
    if found.in_directory:
        with archive.write() as tx:
            user_id = identity_provider.user_id(tx.settings, found.person.identifier)
            account = accounts.find_or_create(tx, user_id)
            # Only a sync may lift a suspension, since only it sees all the entries of an account.
            if not is_blocked(tx, account):
                before = directory_people.find(tx, found.person.identifier)
                account_status.apply_directory_status(tx, found.person, account, before)
    with archive.read() as tx:
        account_status.require_not_blocked(tx, found.person)


def _is_live(tx: Transaction, session: HomeSession) -> bool:
    limits = tx.settings.session
    return tx.now < min(
        session.used_at + timedelta(minutes=limits.idle_minutes),
        session.authenticated_at + timedelta(hours=limits.lifetime_hours),
    )


def _end(tx: Transaction, session: HomeSession | None) -> Sequence[Participant]:
    if session is None:
        return ()
    participants = home_sessions.participants(tx, session)
    home_sessions.remove(tx, session)
    return participants
