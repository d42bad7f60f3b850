"""People's names, for pages that list userIDs."""

from collections.abc import Iterable

from gateway.accounts.store import accounts
from gateway.database import Transaction
from policies.principals import user_key


def names_of(tx: Transaction, user_ids: Iterable[str]) -> dict[str, str]:
    """By key, the names of those who have signed in."""
    found = accounts.find_identifiers(tx, list(user_ids))
    known = accounts.by_ids(tx, {each.account_id for each in found})
    named = ((each.user_id, known[each.account_id]) for each in found)
    return {user_key(user_id): one.name for user_id, one in named if one.name != one.user_id}
