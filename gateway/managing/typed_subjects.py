"""Forgiving, and catching, the usual slips in naming somebody."""

import re
from collections.abc import Iterable

from gateway.accounts.store import accounts
from gateway.base.errors import InputError
from gateway.database import Transaction
from gateway.signin.store import idps
from policies.notation import parse_subjects
from policies.principals import Principal

_WITHOUT_ITS_U = re.compile(r"(^|,)\s*(?=[A-Za-z0-9][\w-]{5}:)")
_ADDRESS = re.compile(r"(?:[Uu]\s*:)?\s*([^\s:@]+@[^\s:@]+)")


def subjects_in(text: str, home: str) -> list[Principal]:
    """A whole userID, such as COASTA:cora, needs no `U:`."""
    return parse_subjects(_WITHOUT_ITS_U.sub(r"\1U:", text), home)


def refuse_bare_addresses(tx: Transaction, typed: Iterable[str]) -> None:
    """Without `U:`, the rule notation would refuse them too, but with no word of invitations."""
    if faults := address_faults(tx, (text for text in typed if ":" not in text)):
        raise InputError(faults[0])


def address_faults(tx: Transaction, typed: Iterable[str]) -> list[str]:
    """`U:rita@example.org` is a userID of this archive, which may be one that nobody can have.

    It can be somebody's only if an outside identity provider shares this archive's federation ID.
    """
    addresses = [found[1] for text in typed if (found := _ADDRESS.fullmatch(text.strip()))]
    if not addresses or idps.source(tx, tx.settings.id):
        return []
    return [
        f"{address} is an e-mail address, which names no account. Invite them with the Share box "
        f"or `damlr invite`. If you do mean a userID, write {tx.settings.id}:{address}"
        for address in addresses
        if not accounts.by_user_id(tx, f"{tx.settings.id}:{address}")
    ]
