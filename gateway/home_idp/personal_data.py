"""What the home IdP and the outbox hold about a person."""

from dataclasses import replace

from gateway.accounts.store import accounts
from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.home_idp import consents, guests, identity_provider, local_accounts, sessions
from gateway.home_idp.factors import changes
from gateway.home_idp.store import (
    directory_people,
    home_accounts,
    home_consents,
    home_factors,
    home_sessions,
    password_resets,
    registrations,
)
from gateway.mail import store as outbox
from idp_bridge.person import GUEST_PREFIX, is_identifier


def export(tx: Transaction, account: Account) -> dict[str, object]:
    """Without the password's hash, the factors' secrets, the text of messages, or a host's name."""
    names, addresses = _identifiers(tx, account), _addresses(tx, account)
    kept = filter(None, (home_accounts.named(tx, each) for each in names))
    waiting = filter(None, (registrations.by_identifier(tx, each) for each in names))
    return {
        "accounts": [
            replace(local_accounts.as_local_account(tx.settings, each), host=None) for each in kept
        ],
        "registrations": [
            replace(guests.as_applicant(tx, each), host=None, host_email=None) for each in waiting
        ],
        "sessions": [
            {
                "opened_at": session.authenticated_at,
                "used_at": session.used_at,
                "services": [each.provider_id for each in home_sessions.participants(tx, session)],
            }
            for name in names
            for session in home_sessions.of_person(tx, name)
        ],
        "second_factors": [each for name in names for each in changes.summary(tx, name).devices],
        "consents": [each._asdict() for name in names for each in consents.given_by(tx, name)],
        "listings": [
            each._asdict() for name in names if (each := home_consents.listing_of(tx, name))
        ],
        "unsent_mail": [
            {"queued_at": each.queued_at, "subject": each.subject}
            for each in outbox.listing(tx)
            if each.recipient.lower() in addresses
        ],
    }


def erase(tx: Transaction, account: Account) -> None:
    """An entry in the institute's directory belongs to the institute, and is left alone."""
    outbox.remove_to(tx, _addresses(tx, account))
    for each in accounts.identifiers_of(tx, [account.id]):
        home_accounts.forget_host(tx, each.user_id)
        registrations.forget_host(tx, each.user_id)
    for name in _identifiers(tx, account):
        if name.startswith(GUEST_PREFIX) or home_accounts.named(tx, name):
            local_accounts.retire(tx, name)
        registrations.remove(tx, name)
        password_resets.remove(tx, name)
        home_sessions.remove_all(tx, name)
        home_factors.remove_all(tx, name)
        home_consents.remove_all(tx, name)
        directory_people.remove(tx, name)


def sweep(tx: Transaction) -> bool:
    """Delete some of what has lapsed. True if more may be left."""
    return sessions.sweep(tx) or registrations.sweep(tx) or password_resets.sweep(tx)


def _identifiers(tx: Transaction, account: Account) -> list[str]:
    ours = identity_provider.user_id(tx.settings, "").lower()
    user_ids = [each.user_id.lower() for each in accounts.identifiers_of(tx, [account.id])]
    names = [each.removeprefix(ours) for each in user_ids if each.startswith(ours)]
    return list(filter(is_identifier, names))


def _addresses(tx: Transaction, account: Account) -> set[str]:
    found = [*account.attributes.get("email", ()), account.email, account.mail_address]
    for name in _identifiers(tx, account):
        for held in (home_accounts.named(tx, name), registrations.by_identifier(tx, name)):
            found += held.person.emails if held else ()
    return {each.lower() for each in found if each}
