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


def refuse_addresses(tx: Transaction, typed: Iterable[str]) -> None:
    """`U:rita@example.org` is a userID of this archive, which may be one that nobody can have.

    It can be somebody's only if an outside identity provider shares this archive's federation ID.
    """
    for text in typed:
        if found := _ADDRESS.fullmatch(text.strip()):
            user_id = f"{tx.settings.id}:{found[1]}"
            if not (accounts.by_user_id(tx, user_id) or idps.source(tx, tx.settings.id)):
                raise InputError(
                    f"{found[1]} is an e-mail address, which names no account. Invite them with "
                    f"the Share box or `damlr invite`. If you do mean a userID, write {user_id}"
                )
