"""What requests hold about a person."""

from dataclasses import replace

from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.requests import history
from gateway.requests.history import AccessRequest, CoApplicant
from gateway.requests.store import co_applicants, requests


def export(tx: Transaction, account: Account) -> list[AccessRequest]:
    """Of other people, it has only the addresses that this person typed."""
    return [
        replace(
            each,
            co_applicants=[CoApplicant(named.email) for named in each.co_applicants],
            joined=each.joined and replace(each.joined, name=""),
        )
        for each in history.of_account(tx, account.id)
    ]


def erase(tx: Transaction, account: Account) -> None:
    requests.erase_words(tx, account.id)
    addresses = [*account.attributes.get("email", ()), account.email, account.mail_address]
    co_applicants.erase(tx, account.id, list(filter(None, addresses)))
