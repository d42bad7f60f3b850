"""Which hosts serve this archive, and whether they hold the same keys."""

import hashlib
import socket
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from gateway.archive import Archive
from gateway.base.errors import UnavailableError
from gateway.base.findings import Finding, Severity
from gateway.database import Transaction, state

FORGOTTEN_AFTER = timedelta(minutes=5)
_STATE = "hosts"


def report_in(archive: Archive) -> None:
    """Record this host and a digest of its keys. Runs on every host."""
    if archive.database.is_shared:
        name, keys = f"{socket.gethostname()}:{archive.home}", _keys_digest(archive)
        with suppress(UnavailableError), archive.write(wait=False) as tx:
            state.store(tx, _STATE, _recent(tx) | {name: (tx.now.timestamp(), keys)})


def redis(archive: Archive) -> Iterator[Finding]:
    if archive.settings.store.redis:
        archive.short_lived.count("doctor", "", timedelta(seconds=1))
        yield Finding(Severity.OK, "Redis", "it answers")


def other_hosts(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        hosts = _recent(tx) if archive.database.is_shared else {}
    for name, (_seen_at, keys) in sorted(hosts.items()):
        if keys == _keys_digest(archive):
            yield Finding(Severity.OK, name, "it has the same keys")
        else:
            advice = "a minute ago its keys were not these: all hosts must have the same keys/"
            yield Finding(Severity.FAILURE, name, advice)


def _recent(tx: Transaction) -> dict[str, tuple[float, str]]:
    since = (tx.now - FORGOTTEN_AFTER).timestamp()
    return {name: host for name, host in (state.get(tx, _STATE) or {}).items() if host[0] > since}


def _keys_digest(archive: Archive) -> str:
    digest = hashlib.sha256()
    for file in sorted(filter(lambda each: each.is_file(), archive.keys.glob("[!.]*"))):
        digest.update(file.name.encode() + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()
