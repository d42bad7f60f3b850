"""What sign-in holds about a person, beyond their account."""

from gateway.accounts.store import accounts, credentials
from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.signin.store import signins
from policies.principals import user_key


def export(tx: Transaction, account: Account) -> list[dict[str, object]]:
    """How each open session began."""
    return [
        {"idp": origin.idp, "profile": origin.profile, "name_id": origin.subject}
        for session in credentials.of_account(tx, account.id, credentials.CredentialKind.SESSION)
        for origin in signins.origins(tx, credential_id=session.id)
    ]


def erase(tx: Transaction, account: Account) -> None:
    keys = {user_key(each.user_id) for each in accounts.identifiers_of(tx, [account.id])}
    signins.forget_disowned(tx, account.id, keys)
    for row in signins.waiting(tx):
        if not keys.isdisjoint(map(user_key, row.identifiers)):
            signins.drop_waiting(tx, row.id)


def merged_accounts(tx: Transaction, account: Account) -> list[Account]:
    """The accounts that were merged into this one. They keep their own history."""
    return list(accounts.by_ids(tx, signins.merged_into(tx, account.id)).values())
