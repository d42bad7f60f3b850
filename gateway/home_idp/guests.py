"""Guests' registration: a confirmed address, then a host's and a manager's approval if required."""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from gateway.accounts import managing as accounts
from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive import Archive, rate_limits
from gateway.archive.actors import SYSTEM, Actor, record
from gateway.base import i18n, inputs
from gateway.base.emails import email_in
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp import identity_provider, local_accounts, mails, passwords, people
from gateway.home_idp.password_changes import DeadLinkError
from gateway.home_idp.store import directory_people, registrations
from gateway.home_idp.store.directory_people import DirectoryPerson
from gateway.home_idp.store.registrations import Registration, Stage
from idp_bridge.person import GUEST_PREFIX, Person, new_guest_identifier
from policies.principals import Address

MAX_PURPOSE = 2000
LIFETIMES = {
    Stage.ADDRESS: timedelta(days=1),
    Stage.HOST: timedelta(days=30),
    Stage.APPROVAL: timedelta(days=60),
    Stage.PASSWORD: timedelta(days=14),
}


@dataclass(frozen=True)
class Application:
    first_name: str
    last_name: str
    email: str
    affiliation: str = ""
    purpose: str = ""
    host_email: str = ""


@dataclass(frozen=True)
class Applicant:
    user_id: str
    name: str
    email: str
    affiliation: str
    purpose: str
    host_email: str | None
    host: str | None
    waits_for: Stage
    created_at: datetime


def require_open(archive: Archive) -> None:
    if archive.settings.home.guests.registration == "closed":
        raise NotFoundError(_("This archive does not take registrations from guests."))


def register(archive: Archive, application: Application, client: Address | None) -> None:
    """The caller cannot tell whether the address is known. Only the mail to it says so."""
    require_open(archive)
    new = _checked(archive, application)._replace(language=i18n.current.get().tag)
    rate_limits.MAIL_FOR_CLIENT.spend(archive, rate_limits.client_key(client))
    is_taken = _is_taken(archive, new.email)
    if not rate_limits.MAIL_TO_ADDRESS.allows(archive, new.email.lower()):
        return
    with archive.write() as tx:
        earlier = next(iter(registrations.verified(tx, new.email)), None)
        if is_taken:
            mails.has_account(tx, new.email)
        elif earlier and earlier.stage is Stage.PASSWORD:
            mails.accepted(tx, earlier.email, _with_link(tx, earlier, Stage.PASSWORD))
        elif earlier:
            mails.still_waiting(tx, earlier.email)
        else:
            mails.confirm_address(tx, new.email, _with_link(tx, new, Stage.ADDRESS))


def by_link(tx: Transaction, token: str, stage: Stage) -> Registration:
    found = registrations.by_digest(tx, digest_of(token))
    if found is None or found.stage is not stage:
        raise DeadLinkError
    return found


def confirm(tx: Transaction, token: str) -> str | None:
    """If only the password remains to be chosen, return the token for that."""
    guest = by_link(tx, token, Stage.ADDRESS)
    registrations.remove_of_address(tx, guest.email)
    user_id = _user_id(tx, guest)
    record(tx, Actor(user_id), "guest-registered", user=user_id)
    if guest.host_email:
        with tx.languages.speaking(None):
            mails.ask_host(tx, guest.host_email, guest, _with_link(tx, guest, Stage.HOST))
        return None
    return _after_host(tx, guest)


def by_host_link(tx: Transaction, actor: Actor, token: str) -> Registration:
    """A host is one of this archive's own people, or a manager; never another guest."""
    identifier = actor.require_account().user_id.lower()
    ours = identity_provider.user_id(tx.settings, "").lower()
    if identifier.startswith(ours + GUEST_PREFIX) or not (
        identifier.startswith(ours) or actor.subtrees
    ):
        raise ForbiddenError(_("Only this archive's own members and managers can be a host."))
    return by_link(tx, token, Stage.HOST)


def vouch(tx: Transaction, actor: Actor, token: str) -> None:
    guest = by_host_link(tx, actor, token)._replace(host=actor.require_account().user_id)
    record(tx, actor, "guest-vouched-for", user=_user_id(tx, guest))
    _after_host(tx, guest)


def decline_to_host(tx: Transaction, actor: Actor, token: str) -> None:
    note = _("The host whom you named did not vouch for you.")
    _refuse(tx, actor, by_host_link(tx, actor, token), note)


def waiting(tx: Transaction, actor: Actor) -> list[Applicant]:
    _require_manager(actor)
    return [as_applicant(tx, each) for each in registrations.verified(tx)]


def as_applicant(tx: Transaction, guest: Registration) -> Applicant:
    return Applicant(
        _user_id(tx, guest),
        guest.person.name,
        guest.email,
        guest.person.affiliation,
        guest.purpose,
        guest.host_email,
        guest.host,
        guest.stage,
        guest.created_at,
    )


def approve(tx: Transaction, actor: Actor, name: str) -> None:
    guest = _named(tx, actor, name)
    if guest.stage is Stage.HOST:
        raise ConflictError(_("The host has not yet vouched for this guest."))
    if guest.stage is Stage.PASSWORD:
        raise ConflictError(_("This guest has been accepted already."))
    record(tx, actor, "guest-approved", user=_user_id(tx, guest))
    _accept(tx, guest)


def reject(tx: Transaction, actor: Actor, name: str, note: str = "") -> None:
    _refuse(tx, actor, _named(tx, actor, name), inputs.limited(note, MAX_PURPOSE, "note"))


def finish(archive: Archive, token: str, password: str) -> None:
    """Create the account. The password is chosen last, so that it is never stored unused."""
    with archive.read() as tx:
        guest = by_link(tx, token, Stage.PASSWORD)
    person = guest.person
    passwords.require_acceptable(archive.settings, password, person)
    holder = people.find(archive, guest.email)
    if holder and holder.person.identifier != person.identifier:
        raise ConflictError(_("This address has an account already."))
    with people.directories(archive) as ldap:
        in_directory = ldap.takes_guests
        if in_directory and holder:  # an earlier try was cut off after making the entry
            ldap.set_guest_password(person.identifier, password)
        elif in_directory:
            ldap.add_guest(person, password, guest.host or "")
    password_hash = None if in_directory else passwords.hashed(password)
    with archive.write() as tx:
        is_still_wanted = registrations.by_identifier(tx, person.identifier) is not None
        if is_still_wanted:
            _store_account(tx, guest, password_hash)
    if not is_still_wanted:
        raise DeadLinkError


def _store_account(tx: Transaction, guest: Registration, password_hash: str | None) -> None:
    user_id = _user_id(tx, guest)
    registrations.remove(tx, guest.person.identifier)
    if password_hash:
        local_accounts.store_new(tx, guest.person, password_hash, guest.host)
    else:
        directory_people.store(tx, DirectoryPerson(guest.person.identifier))
    record(tx, Actor(user_id), "home-account-added", user=user_id)


def _checked(archive: Archive, application: Application) -> Registration:
    email = email_in(application.email, _("e-mail"))
    person = local_accounts.normalised(
        Person(
            new_guest_identifier(),
            application.first_name,
            application.last_name,
            application.affiliation,
            emails=(email,),
        )
    )
    if not person.name:
        raise InputError(_("Please give your name."))
    host_email = None
    if archive.settings.home.guests.require_host:
        host_email = email_in(application.host_email, _("host"))
        if host_email.lower() == email.lower():
            raise InputError(_("You cannot be your own host."))
    purpose, now = inputs.limited(application.purpose, MAX_PURPOSE, _("purpose")), archive.clock()
    return Registration(person, purpose, host_email, None, Stage.ADDRESS, now, now)


def _is_taken(archive: Archive, address: str) -> bool:
    try:
        return people.find(archive, address) is not None
    except people.UnusableAccountError:
        return True


def _with_link(tx: Transaction, guest: Registration, stage: Stage) -> str:
    token = secrets.token_urlsafe(32)
    _set_stage(tx, guest, stage, digest_of(token))
    return token


def _set_stage(tx: Transaction, guest: Registration, stage: Stage, digest: str | None) -> None:
    moved = guest._replace(stage=stage, expires_at=tx.now + LIFETIMES[stage])
    registrations.store(tx, moved, digest)


def _after_host(tx: Transaction, guest: Registration) -> str | None:
    if tx.settings.home.guests.registration == "open":
        return _accept(tx, guest)
    _set_stage(tx, guest, Stage.APPROVAL, None)
    mails.ask_managers(tx, guest)
    return None


def _accept(tx: Transaction, guest: Registration) -> str:
    accounts.find_or_create(tx, _user_id(tx, guest))
    if days := tx.settings.home.guests.account_days:
        accounts.set_end_date(tx, SYSTEM, _user_id(tx, guest), tx.today + timedelta(days=days))
    token = _with_link(tx, guest, Stage.PASSWORD)
    with tx.languages.speaking(guest.language):
        mails.accepted(tx, guest.email, token)
    return token


def _refuse(tx: Transaction, actor: Actor, guest: Registration, note: str) -> None:
    registrations.remove(tx, guest.person.identifier)
    # An accepted guest may be choosing a password right now, so block their identifier.
    if guest.stage is Stage.PASSWORD:
        local_accounts.retire(tx, guest.person.identifier)
    record(tx, actor, "guest-refused", user=_user_id(tx, guest))
    with tx.languages.speaking(guest.language):
        mails.refused(tx, guest.email, note)


def _named(tx: Transaction, actor: Actor, name: str) -> Registration:
    """By address or userID."""
    _require_manager(actor)
    wanted = name.strip().lower()
    for each in registrations.verified(tx):
        if wanted in (each.email.lower(), each.person.identifier, _user_id(tx, each).lower()):
            return each
    raise NotFoundError(_("no registration of %s is waiting") % name)


def _require_manager(actor: Actor) -> None:
    if not actor.subtrees:
        raise ForbiddenError(_("Only managers decide on guests."))


def _user_id(tx: Transaction, guest: Registration) -> str:
    return identity_provider.user_id(tx.settings, guest.person.identifier)
