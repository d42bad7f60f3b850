"""Loading an account as the `Person` and `Subject` that `policies.decide` takes."""

from collections.abc import Collection
from functools import partial

from gateway.accounts.store import accounts, linked
from gateway.accounts.store.linked import LinkedSignIn
from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.rights.store import agreements, facts, groups
from policies import ANONYMOUS, Person, Subject, subject_for


def persons_of(tx: Transaction, found: Collection[Account]) -> dict[int, Person]:
    ids = [account.id for account in found]
    user_ids = accounts.user_ids_by_account(tx, ids)
    accepted, pending = agreements.satisfied(tx, ids), facts.pending(tx, ids)
    sign_ins = linked.by_account(tx, ids)
    return {
        account.id: Person(
            user_ids=user_ids[account.id],
            signed_in_at=account.signed_in_at,
            idp=account.idp,
            scopes=account.scopes,
            attributes=account.attributes,
            academic=account.academic,
            suspended=bool(account.suspended_at or account.erased_at),
            last_day=account.last_day,
            accepted=frozenset(accepted.get(account.id, ())),
            pending=frozenset(pending.get(account.id, ())),
            linked=tuple(map(asserted_by, sign_ins.get(account.id, ()))),
        )
        for account in found
    }


def asserted_by(sign_in: LinkedSignIn) -> Person:
    return Person((), **{name: getattr(sign_in, name) for name in linked.ASSERTED})


def subject_of(tx: Transaction, account: Account | None) -> Subject:
    if account is None:
        return ANONYMOUS
    return _expanded(tx, persons_of(tx, [account])[account.id])


def subject_named(tx: Transaction, user_id: str) -> Subject:
    """Somebody who has never signed in is judged by their userID alone."""
    account = accounts.by_user_id(tx, user_id)
    return subject_of(tx, account) if account else _expanded(tx, Person([user_id]))


def _expanded(tx: Transaction, person: Person) -> Subject:
    return subject_for(person, partial(groups.memberships_of, tx), tx.now)
