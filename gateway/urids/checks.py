"""What `damlr doctor` says of our own Handle server."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.urids import handle_server as outbox
from gateway.urids.store import handle_records
from handles import HandleError


def handle_server(archive: Archive) -> Iterator[Finding]:
    try:
        client = outbox.outside_server(archive)
    except HandleError as error:
        yield Finding(Severity.FAILURE, "handle server", str(error))
        return
    if client is None:
        return
    with client, archive.read() as tx:
        waiting, failed = handle_records.outbox_size(tx), handle_records.outbox(tx, 1, failed=True)
    text = "; ".join([f"records that wait: {waiting}", *(str(due.problem) for due in failed)])
    yield Finding(Severity.WARNING if failed else Severity.OK, "handle server", text)


CHECKS = [handle_server]
