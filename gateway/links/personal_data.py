"""The links that a person has made, and those that they held while signed in."""

from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.rights.links import Ending
from gateway.rights.store import links as store


def export(tx: Transaction, account: Account) -> dict[str, object]:
    """Without the labels, which name other people."""
    return {
        "made": [
            {"id": row.id, "path": row.path, "created_at": row.created_at, "until": row.last_day}
            for row in store.made_by(tx, account.id)
        ],
        "opened": [
            {"id": visit.link_id, "opened_at": visit.opened_at}
            for visit in store.visits_by(tx, account.id)
        ],
    }


def erase(tx: Transaction, account: Account) -> None:
    for row in store.made_by(tx, account.id):
        store.update(tx, row.id, ending=row.ending or Ending.LAPSED)
    store.remove_visits(tx, store.visits_by(tx, account.id))
