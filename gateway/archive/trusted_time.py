"""The time that jobs use for what cannot be undone, such as pruning the audit trail.

It follows the system clock, but advances at most twice as fast as a host's monotonic clock. So
nothing is deleted early when the system clock jumps ahead. After a real pause, such jobs run late
until this time has caught up.
"""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from time import monotonic

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.archive.store import facts
from gateway.base.findings import Finding, Severity
from gateway.database import Transaction, state
from handles.statements import CLOCK_SKEW

CATCHING_UP = 2
TOLERATED_LAG = timedelta(days=1)
MAX_HOSTS = 100

_STATE = "clock"


def trusted(tx: Transaction) -> datetime:
    return min(_reached(tx), tx.now)


@contextmanager
def trusted_write(archive: Archive) -> Iterator[Transaction]:
    """A write whose `now` is the trusted time."""
    with archive.write() as tx:
        tx.now = trusted(tx)
        yield tx


def keep_up(archive: Archive) -> None:
    """Advance the trusted time. Every host runs this as a job."""
    with archive.write() as tx:
        hosts = (state.get(tx, _STATE) or {}).get("hosts", {})
        reached, ticks = _reached(tx).timestamp(), monotonic()
        ticks_then, reached_then = hosts.pop(socket.gethostname(), (ticks, reached))
        credible = reached_then + CATCHING_UP * max(ticks - ticks_then, 0)
        reached = max(reached, min(credible, tx.now.timestamp()))
        hosts[socket.gethostname()] = ticks, reached
        state.store(tx, _STATE, {"trusted": reached, "hosts": dict([*hosts.items()][-MAX_HOSTS:])})


def confirm(tx: Transaction, actor: Actor) -> None:
    """Somebody has checked that the clock is right."""
    actor.require_administrator()
    state.store(tx, _STATE, {"trusted": tx.now.timestamp()})
    record(tx, actor, "clock-confirmed")


def findings(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        reached = _reached(tx)
    times = f"it shows {tx.now:%Y-%m-%d %H:%M} UTC, and the jobs are at {reached:%Y-%m-%d %H:%M}"
    advice = "If the clock is right, run `damlr doctor --confirm-clock`"
    if reached - tx.now > CLOCK_SKEW:
        yield Finding(Severity.FAILURE, "clock", f"it has gone back: {times}. {advice}")
    elif tx.now - reached > TOLERATED_LAG:
        cause = "it has jumped ahead, or no job ran for a while, so clean-ups and reminders wait"
        yield Finding(Severity.WARNING, "clock", f"{cause}: {times}. {advice}")


def _reached(tx: Transaction) -> datetime:
    if known := state.get(tx, _STATE):
        return datetime.fromtimestamp(known["trusted"], UTC)
    return facts.created_at(tx)
