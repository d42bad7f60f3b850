"""The timed work of this subject."""

from datetime import timedelta

from gateway.archive.actors import SYSTEM
from gateway.database import Transaction
from gateway.rights import links
from gateway.rights.store import links as store


def _sweep(tx: Transaction) -> bool:
    links.settle(tx, SYSTEM)  # a role can also be lost with one of an account's userIDs
    return store.sweep_visits(tx, tx.now - links.VISIT_LIFETIME - timedelta(days=1))


SWEEPS = [_sweep]
