"""What `damlr doctor` says of the catalogue."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.tree.store import originals


def withheld_records(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        waits = originals.is_withholding(tx) or originals.count_withheld(tx)[0]
    if waits:
        text = "this release can publish more of them, once you agree: see `damlr records preview`"
        yield Finding(Severity.WARNING, "records", text)


CHECKS = [withheld_records]
