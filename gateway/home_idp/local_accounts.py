"""Accounts whose details and password the archive keeps in its own database."""

import unicodedata
from dataclasses import dataclass, replace
from datetime import datetime

from gateway.accounts import managing as accounts
from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.emails import email_in
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.settings import Settings
from gateway.database import Transaction
from gateway.home_idp import account_status, identity_provider, look_up, passwords, people, sessions
from gateway.home_idp.people import HomePerson
from gateway.home_idp.store import directory_people, home_accounts, home_consents, home_factors
from gateway.home_idp.store.home_accounts import HomeAccount
from idp_bridge.person import GUEST_PREFIX, Person, is_identifier

MAX_DETAIL = 200
STATUSES = (
    "faculty",
    "staff",
    "student",
    "employee",
    "member",
    "affiliate",
    "alum",
    "library-walk-in",
)
_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


@dataclass(frozen=True)
class LocalAccount:
    user_id: str
    first_name: str
    last_name: str
    email: str | None
    affiliation: str
    hosting_institute: str
    statuses: tuple[str, ...]
    classes: tuple[str, ...]
    has_password: bool
    host: str | None
    created_at: datetime


def identifier_from(settings: Settings, text: str) -> str:
    identifier = text.strip().lower().removeprefix(f"{settings.id.lower()}:")
    if not (text.isascii() and is_identifier(identifier)):
        raise InputError(
            f"{text!r} is not a name of this archive: use up to 64 ASCII letters, digits and . _ -"
        )
    return identifier


def add(
    archive: Archive,
    actor: Actor,
    person: Person,
    password: str | None,
    *,
    same_person: bool = False,
) -> str:
    """Return the userID. Without a password, its owner chooses one through "forgot password"."""
    actor.require_administrator()
    person = normalised(
        replace(person, identifier=identifier_from(archive.settings, person.identifier))
    )
    user_id = identity_provider.user_id(archive.settings, person.identifier)
    if person.is_guest:
        raise InputError(f"names that begin with {GUEST_PREFIX} are for guests who register")
    if password is not None:
        passwords.require_acceptable(archive.settings, password, person)
    for name in (person.identifier, *person.emails):
        if people.find(archive, name):
            raise ConflictError(f"{name} has an account already")
    password_hash = None if password is None else passwords.hashed(password)
    with archive.write() as tx:
        account = accounts.find_or_create(tx, user_id)
        if account.erased_at or home_accounts.is_retired(tx, person.identifier):
            raise ConflictError(f"{user_id} has been used, and is never issued again")
        if account.signed_in_at and not same_person:
            raise ConflictError(
                f"{user_id} has signed in here before, and may hold rights. "
                "If this account is for the same person, say so with --same-person"
            )
        store_new(tx, person, password_hash)
        directory_people.remove(tx, person.identifier)
        record(tx, actor, "home-account-added", user=user_id)
    return user_id


def store_new(
    tx: Transaction, person: Person, password_hash: str | None, host: str | None = None
) -> None:
    for name in (person.identifier, *person.emails):
        if home_accounts.named(tx, name.lower()):
            raise ConflictError(f"{name} has an account already")
    home_accounts.add(tx, person, password_hash, host)


def existing(tx: Transaction, name: str) -> HomeAccount:
    found = home_accounts.named(tx, identifier_from(tx.settings, name))
    if found is None:
        raise NotFoundError(f"{name} has no account in the archive's database")
    return found


def change(tx: Transaction, actor: Actor, person: Person) -> None:
    """Providers learn the new details at the person's next sign-in."""
    actor.require_administrator()
    person = normalised(person)
    if person.is_guest and person.statuses:
        raise InputError("a guest has no status: add them to the group Academic instead")
    for address in person.emails:
        holder = home_accounts.named(tx, address.lower())
        if holder and holder.person.identifier != person.identifier:
            raise ConflictError(f"{address} has an account already")
    home_accounts.update(tx, person)
    look_up.refresh(tx, person)
    record(
        tx,
        actor,
        "home-account-changed",
        user=identity_provider.user_id(tx.settings, person.identifier),
    )


def find_editable(archive: Archive, name: str) -> HomePerson:
    """An account that is ours to change: in the database, or a guest's in the directory."""
    identifier = identifier_from(archive.settings, name)
    with archive.read() as tx:
        local = home_accounts.named(tx, identifier)
    found = (
        HomePerson(local.person, in_directory=False) if local else people.find(archive, identifier)
    )
    if found is None:
        raise NotFoundError(f"{name} has no account at the home identity provider")
    if not found.password_is_ours:
        raise ConflictError(f"{name} is in the institute's directory, which damlr only reads")
    return found


def remove(tx: Transaction, actor: Actor, found: HomePerson) -> None:
    actor.require_administrator()
    identifier = found.person.identifier
    retire(tx, identifier)
    sessions.end_all(tx, identifier, tokens_too=True)
    if account := account_status.account_of(tx, identifier):
        accounts.suspend(tx, actor, account.user_id, "The home account was removed.")
    record(
        tx, actor, "home-account-removed", user=identity_provider.user_id(tx.settings, identifier)
    )


def hand_over(archive: Archive, actor: Actor, name: str) -> None:
    """Delete an account whose owner is now in a directory. The userID keeps its rights."""
    actor.require_administrator()
    identifier = identifier_from(archive.settings, name)
    with people.directories(archive) as ldap:
        listed = ldap.find(identifier)
    if listed is None or listed.identifier != identifier:
        raise ConflictError(f"no directory has anyone whose identifier is {identifier}")
    with archive.write() as tx:
        existing(tx, identifier)
        home_accounts.remove(tx, identifier)
        record(
            tx,
            actor,
            "home-account-handed-over",
            user=identity_provider.user_id(tx.settings, identifier),
        )


def retire(tx: Transaction, identifier: str) -> None:
    """A guest's directory entry stops working now, and the next sync deletes it."""
    may_be_listed = identifier.startswith(GUEST_PREFIX) and any(
        each.guests_base for each in tx.settings.home.directories
    )
    home_accounts.retire(tx, identifier, in_directory=may_be_listed)
    home_factors.remove_all(tx, identifier)
    home_consents.remove_all(tx, identifier)


def listing(tx: Transaction, actor: Actor) -> list[LocalAccount]:
    actor.require_administrator()
    return [as_local_account(tx.settings, each) for each in home_accounts.everyone(tx)]


def as_local_account(settings: Settings, account: HomeAccount) -> LocalAccount:
    person = account.person
    return LocalAccount(
        identity_provider.user_id(settings, person.identifier),
        person.first_name,
        person.last_name,
        next(iter(person.emails), None),
        person.affiliation,
        person.hosting_institute,
        person.statuses,
        person.classes,
        account.password_hash is not None,
        account.host,
        account.created_at,
    )


def normalised(person: Person) -> Person:
    statuses = tuple(dict.fromkeys(each.strip().lower() for each in person.statuses if each))
    if unknown := [each for each in statuses if each not in STATUSES]:
        raise InputError(f"status: {unknown[0]!r} is not one of {', '.join(STATUSES)}")
    return replace(
        person,
        first_name=_line(person.first_name, _("first name")),
        last_name=_line(person.last_name, _("last name")),
        affiliation=_line(person.affiliation, _("institution")),
        hosting_institute=_line(person.hosting_institute, "hosting institute"),
        emails=tuple(email_in(each, _("e-mail")) for each in person.emails if each),
        statuses=statuses,
        classes=tuple(filter(None, dict.fromkeys(_line(each, "class") for each in person.classes))),
    )


def _line(text: str, field: str) -> str:
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    is_text = not any(
        unicodedata.category(each) in ("Cc", "Cs") or each in _DIRECTION_OVERRIDES for each in line
    )
    if len(line) > MAX_DETAIL or not is_text:
        raise InputError(f"{field}: " + _("write at most %d characters of plain text") % MAX_DETAIL)
    return line
