"""Publishing our records on the archive's own Handle server, where it runs one."""

import logging
import time
from dataclasses import dataclass, field, replace
from datetime import timedelta

from gateway.archive import Archive
from gateway.database import Transaction
from gateway.partners.credentials import read_credentials
from gateway.urids import records
from gateway.urids.sets_of_rights import is_ours
from gateway.urids.store import handle_records
from gateway.urids.store.handle_records import LONGEST_PAUSE, OutboxEntry
from handles import Handle, HandleError
from handles.client import HandleClient, UnreachableError
from handles.embedded import list_reader_values
from handles.publishing import publish
from handles.records import Value, parse_reference

BATCH = 100
FIRST_RETRY = timedelta(seconds=10)

ROUND_SECONDS = 8

log = logging.getLogger(__name__)


@dataclass
class OutboxReport:
    written: int = 0
    unchanged: int = 0
    failed: int = 0
    waiting: int = 0
    problems: list[str] = field(default_factory=list)


def outside_server(archive: Archive) -> HandleClient | None:
    settings = archive.settings.handles
    if settings.credentials is None:
        return None
    credentials = read_credentials(archive.home / settings.credentials)
    return HandleClient(credentials, settings.timeout_seconds)


def send_due(archive: Archive) -> None:
    report = send(archive, ROUND_SECONDS)
    if report.failed:
        log.warning("%d handles wait to be published: %s", report.waiting, report.problems[:1])


def send(archive: Archive, seconds: float = float("inf")) -> OutboxReport:
    """Send what is due. What fails is tried again later, at growing intervals."""
    report, deadline = OutboxReport(), time.monotonic() + seconds
    client = outside_server(archive)
    if client is None:
        return report
    with client:
        while _send_batch(archive, client, report, deadline):
            pass
    with archive.read() as tx:
        report.waiting = handle_records.outbox_size(tx)
        failed = handle_records.outbox(tx, 20, failed=True)
    report.problems = [f"{due.handle_key}: {due.problem}" for due in failed]
    return report


def _send_batch(
    archive: Archive, client: HandleClient, report: OutboxReport, deadline: float
) -> bool:
    with archive.read() as tx:
        wanted = {due: _wanted(tx, due) for due in handle_records.outbox(tx, BATCH)}
    outcomes: dict[OutboxEntry, HandleError | None] = {}
    go_on = len(wanted) == BATCH
    for due, record in wanted.items():
        try:
            written = record is not None and publish(client, *record)
            report.written += written
            report.unchanged += not written
            outcomes[due] = None
        except HandleError as error:
            outcomes[due] = error
            report.failed += 1
        if isinstance(outcomes[due], UnreachableError) or time.monotonic() > deadline:
            go_on = False
            break
    if outcomes:
        with archive.write() as tx:
            for due, fault in outcomes.items():
                if fault:
                    wait = min(FIRST_RETRY * 2 ** min(due.attempts, 20), LONGEST_PAUSE)
                    handle_records.mark_failed(tx, due, str(fault), tx.now + wait)
                else:
                    handle_records.mark_sent(tx, due)
    # If a whole batch is refused, the credentials are wrong, and the next would fail too.
    return go_on and not all(outcomes.values())


def _wanted(tx: Transaction, due: OutboxEntry) -> tuple[Handle, list[Value]] | None:
    if not is_ours(tx, due.handle_key):
        return None
    named = records.named_by(tx, [due.handle_key]).get(due.handle_key)
    handle = named.handle if named else due.handle_key
    values = records.generated_values(tx, handle, unless_hidden=True)
    if values:
        values += list_reader_values(list(map(parse_reference, tx.settings.handles.list_readers)))
    prefix, _, suffix = handle.partition("/")
    return Handle(prefix, suffix), [replace(value, timestamp=None) for value in values]
