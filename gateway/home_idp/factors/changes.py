"""Adding and removing second factors: by their owner, and by an administrator."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, ForbiddenError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp import identity_provider, local_accounts, mails, people, sessions
from gateway.home_idp.factors import codes, passkeys
from gateway.home_idp.sessions import SignedIn
from gateway.home_idp.store import home_factors, home_sessions
from gateway.home_idp.store.home_factors import Kind
from idp_bridge.person import Person

MAX_FACTORS = 20
MAX_LABEL = 60
_OFFERED, _OFFER_LIFETIME = "totp-offered", timedelta(minutes=30)


@dataclass(frozen=True)
class Device:
    """A passkey or an app, without what verifies it."""

    id: int
    kind: str
    label: str
    created_at: datetime
    used_at: datetime | None


class Summary(NamedTuple):
    devices: list[Device]
    recovery_codes_left: int


class Added(NamedTuple):
    cookie: str  # the session has a second factor now, and so a new secret
    recovery_codes: list[str]  # made along with the first device


def summary(tx: Transaction, identifier: str) -> Summary:
    factors = home_factors.of_person(tx, identifier)
    return Summary(
        [
            Device(each.id, each.kind, each.label, each.created_at, each.used_at)
            for each in factors
            if each.kind != Kind.RECOVERY_CODE
        ],
        sum(each.kind == Kind.RECOVERY_CODE and not each.used_at for each in factors),
    )


def may_enrol(tx: Transaction, signed_in: SignedIn) -> bool:
    return signed_in.session.second_factor or tx.settings.home.self_enrolment


def offered_secret(archive: Archive, signed_in: SignedIn) -> str:
    """For a new app. It stays the same after a mistyped code, since the app has it by then."""
    key = signed_in.session.digest
    secret = archive.short_lived.get(_OFFERED, key) or codes.new_secret()
    archive.short_lived.put(_OFFERED, key, secret, _OFFER_LIFETIME)
    return str(secret)


def add_app(archive: Archive, signed_in: SignedIn, typed: str, label: str) -> Added:
    secret = offered_secret(archive, signed_in)
    step = codes.step_of(secret, typed, archive.clock())
    if step is None:
        raise codes.WrongCodeError
    with archive.write() as tx:
        added = _add(tx, signed_in, Kind.TOTP, secret, label, step)
    archive.short_lived.take(_OFFERED, signed_in.session.digest)
    return added


def add_passkey(archive: Archive, signed_in: SignedIn, answer: str, label: str) -> Added:
    challenge = passkeys.take_challenge(archive, signed_in.session)
    new = passkeys.read_new(archive.settings, challenge, answer)
    with archive.write() as tx:
        if home_factors.has_credential(tx, new.credential_id):
            raise ConflictError(_("This passkey has been added already."))
        return _add(
            tx, signed_in, Kind.PASSKEY, new.public_key, label, new.counter, new.credential_id
        )


def renew_recovery_codes(tx: Transaction, signed_in: SignedIn) -> list[str]:
    person = _owner(tx, signed_in)
    if not summary(tx, person.identifier).devices:
        raise ConflictError(_("Add a passkey or an authenticator app first."))
    _announce(tx, person, "recovery-codes-renewed", _("New recovery codes have been made."))
    return codes.replace_recovery_codes(tx, person.identifier)


def remove(tx: Transaction, signed_in: SignedIn, factor_id: int | None) -> None:
    """Whoever has the lost device is signed out. The recovery codes go with the last device."""
    person = _owner(tx, signed_in)
    factors = home_factors.of_person(tx, person.identifier)
    devices = {each.id: each for each in factors if each.kind != Kind.RECOVERY_CODE}
    if factor_id is None or factor_id not in devices:
        raise NotFoundError(_("You have no such passkey or app."))
    home_factors.remove(tx, devices[factor_id])
    if len(devices) == 1:
        home_factors.remove_all(tx, person.identifier)
    sessions.end_all(tx, person.identifier, tokens_too=False)
    words = _("A second factor has been removed.")
    _announce(tx, person, "second-factor-removed", words, kind=devices[factor_id].kind)


def find_person(archive: Archive, name: str) -> Person:
    """Also somebody in a directory, since their second factors are kept here."""
    found = people.find(archive, local_accounts.identifier_from(archive.settings, name))
    if found is None:
        raise NotFoundError(f"{name} has no account at the home identity provider")
    return found.person


def reset(archive: Archive, actor: Actor, name: str, *, with_code: bool) -> str | None:
    """Remove every factor. The code takes their place, so that the password alone stays useless."""
    actor.require_administrator()
    person = find_person(archive, name)
    with archive.write() as tx:
        home_factors.remove_all(tx, person.identifier)
        sessions.end_all(tx, person.identifier, tokens_too=True)
        user_id = identity_provider.user_id(tx.settings, person.identifier)
        record(tx, actor, "second-factors-reset", user=user_id, with_code=with_code)
        mails.factors_reset(tx, person, user_id)
        made = codes.replace_recovery_codes(tx, person.identifier, 1) if with_code else []
    codes.forget_tries(archive, person.identifier)
    return made[0] if made else None


def _add(
    tx: Transaction,
    signed_in: SignedIn,
    kind: Kind,
    verifier: str,
    label: str,
    counter: int,
    credential_id: str | None = None,
) -> Added:
    person = _owner(tx, signed_in)
    if not may_enrol(tx, signed_in):
        raise ForbiddenError(_("Ask the archive for a code with which to add your first factor."))
    name, devices = person.identifier, summary(tx, person.identifier).devices
    if len(devices) >= MAX_FACTORS:
        raise ConflictError(_("You have %d passkeys and apps: remove one first.") % MAX_FACTORS)
    label = inputs.limited(label, MAX_LABEL, "label")
    home_factors.add(
        tx, name, kind, verifier, label=label, credential_id=credential_id, counter=counter
    )
    _announce(tx, person, "second-factor-added", _("A second factor has been added."), kind=kind)
    recovery_codes = [] if devices else codes.replace_recovery_codes(tx, name)
    return Added(sessions.add_second_factor(tx, signed_in)[1], recovery_codes)


def _owner(tx: Transaction, signed_in: SignedIn) -> Person:
    """Checked in the transaction, since another browser may just have added the first factor."""
    session = home_sessions.by_digest(tx, signed_in.session.digest)
    if not (session and sessions.is_complete(tx, session) and sessions.is_recent(tx, session)):
        raise ForbiddenError(_("Sign in again to change your second factors."))
    return signed_in.found.person


def _announce(tx: Transaction, person: Person, action: str, words: str, **details: str) -> None:
    actor = identity_provider.as_actor(tx.settings, person.identifier)
    record(tx, actor, action, user=actor.name, **details)
    mails.factors_changed(tx, person, words)
