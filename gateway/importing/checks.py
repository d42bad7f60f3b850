"""What `damlr doctor` says of imports."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.importing.committing import is_interrupted


def interrupted_import(archive: Archive) -> Iterator[Finding]:
    if is_interrupted(archive):
        text = "one was interrupted. The jobs complete it or take it back: run `damlr jobs --once`"
        yield Finding(Severity.WARNING, "imports", text)


CHECKS = [interrupted_import]
