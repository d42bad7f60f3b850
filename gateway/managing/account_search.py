"""Finding accounts, also those of people of whom only the home IdP knows a name so far."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from heapq import merge
from itertools import groupby

from gateway.accounts import managing as accounts
from gateway.accounts.managing import AccountDetails
from gateway.accounts.store import accounts as stored_accounts
from gateway.archive import Archive
from gateway.archive.actors import Actor
from gateway.base.errors import DamlrError
from gateway.database import Transaction
from gateway.home_idp import identity_provider, people
from gateway.home_idp.store import home_accounts, registrations
from idp_bridge.person import Person


def search(
    archive: Archive, tx: Transaction, actor: Actor, text: str = "", after: int = 0
) -> Iterator[AccountDetails]:
    """The oldest first. An account gets its own name and address only at the first sign-in."""
    found = accounts.search(tx, actor, text, after)
    newcomers = sorted(_newcomers(archive, tx, text.strip(), after), key=_id)
    return (named(tx, next(same)) for _key, same in groupby(merge(newcomers, found, key=_id), _id))


def named(tx: Transaction, account: AccountDetails) -> AccountDetails:
    """With the name and address that the home IdP has, if its owner has never signed in."""
    ours, user_id = identity_provider.user_id(tx.settings, "").lower(), account.user_id.lower()
    if account.signed_in_at or not user_id.startswith(ours):
        return account
    name = user_id.removeprefix(ours)
    held = registrations.by_identifier(tx, name) or home_accounts.named(tx, name)
    return _as(account, held.person) if held and held.person.identifier == name else account


def _newcomers(
    archive: Archive, tx: Transaction, text: str, after: int
) -> Iterator[AccountDetails]:
    if not text:
        return
    known = [each.person for each in registrations.verified(tx)]
    known += [each.person for each in home_accounts.everyone(tx)]
    wanted = text.casefold()
    matching = [p for p in known if wanted in "\n".join([p.name, *p.emails]).casefold()]
    if "@" in text and not matching and tx.settings.home.directories:
        # A directory that is down must not stop the search of all other accounts.
        with suppress(DamlrError):
            matching += [each.person for each in [people.find(archive, text)] if each]
    by_id = {identity_provider.user_id(tx.settings, p.identifier).lower(): p for p in matching}
    for user_id, account_id, _kind in stored_accounts.find_identifiers(tx, by_id):
        account = stored_accounts.by_id(tx, account_id)
        if account.id > after and not account.signed_in_at:
            yield _as(accounts.details(tx, account), by_id[user_id.lower()])


def _as(account: AccountDetails, person: Person) -> AccountDetails:
    email = account.email or next(iter(person.emails), None)
    return replace(account, name=person.name or account.name, email=email)


def _id(account: AccountDetails) -> int:
    return account.id
