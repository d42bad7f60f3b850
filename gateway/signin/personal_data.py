"""What sign-in holds about a person, beyond their account."""

from gateway.accounts.store import accounts, credentials, linked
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


def linked_sign_ins(tx: Transaction, account: Account) -> list[dict[str, object]]:
    fields = ("user_ids", "linked_at", *linked.ASSERTED)
    rows = linked.of_account(tx, account.id)
    return [{name: getattr(each, name) for name in fields} for each in rows]


def erase(tx: Transaction, account: Account) -> None:
    keys = {user_key(each.user_id) for each in accounts.identifiers_of(tx, [account.id])}
    for sign_in in linked.of_account(tx, account.id):
        linked.remove(tx, sign_in)
    signins.forget_disowned(tx, account.id, keys)
    for row in signins.waiting(tx):
        if not keys.isdisjoint(map(user_key, row.identifiers)):
            signins.drop_waiting(tx, row.id)


def merged_accounts(tx: Transaction, account: Account) -> list[Account]:
    """The accounts that were merged or linked into this one. They keep their own history."""
    others = [
        each.own_account_id for each in linked.of_account(tx, account.id) if not each.is_first
    ]
    merged = [one for each in (account.id, *others) for one in signins.merged_into(tx, each)]
    return list(accounts.by_ids(tx, others + merged).values())
