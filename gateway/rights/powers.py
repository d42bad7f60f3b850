"""What an account may manage, by its roles and through an application."""

from collections.abc import Collection
from dataclasses import replace

from gateway.accounts.store import accounts
from gateway.archive.actors import NOBODY, Account, Actor, is_blocked
from gateway.database import Transaction
from gateway.rights.store import rights, second_factor
from policies.paths import is_within, outermost
from policies.principals import user_key


def actor_for(tx: Transaction, account_id: int | None) -> Actor:
    """A suspended or expired account keeps its name and loses its powers."""
    if account_id is None:
        return NOBODY
    account = accounts.by_id(tx, account_id)
    if is_blocked(tx, account):
        return Actor(account.user_id, account)
    return actor_by_roles(tx, account)


def actor_by_roles(tx: Transaction, account: Account) -> Actor:
    """With the powers that they have while their account is neither suspended nor expired."""
    user_ids = accounts.user_ids_of(tx, account.id)
    administrators = set(map(user_key, rights.administrator_ids(tx)))
    tops = outermost({each.path for each in rights.appointments_of(tx, user_ids)})
    is_administrator = not administrators.isdisjoint(map(user_key, user_ids))
    return Actor(account.user_id, account, is_administrator, tuple(tops))


def without_second_factor(tx: Transaction, actor: Actor) -> Actor:
    """Acting with only a password.

    Whoever manages in or above a subtree that needs a second factor could grant it to another
    account, or change a group that it names. So all of their powers wait for the factor.
    """
    if actor.subtrees and any(actor.sees_rights_at(at.path) for at in second_factor.everywhere(tx)):
        actor = Actor(actor.name, actor.account, powers_withheld=True)
    return replace(actor, lacks_second_factor=True)


def limited_to_application(actor: Actor, application: str, tops: Collection[str]) -> Actor:
    """Acting through an application: a manager of what `tops` cover, and no administrator."""
    shared = {top for top in tops if actor.manages(top)}
    shared |= {own for own in actor.subtrees if any(is_within(own, top) for top in tops)}
    managed = tuple(outermost(shared))
    return replace(actor, is_administrator=False, managed=managed, application=application)


def with_current_powers(tx: Transaction, actor: Actor) -> Actor:
    """The same actor, with their roles read again in this transaction."""
    if actor.account is None:
        return actor
    fresh = actor_for(tx, actor.account.id)
    if actor.lacks_second_factor:
        fresh = without_second_factor(tx, fresh)
    return (
        limited_to_application(fresh, actor.application, actor.managed)
        if actor.application
        else fresh
    )
