"""What an operator should know before users find it out."""

from collections.abc import Callable, Iterator

from gateway.app import subjects
from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.base.findings import Finding, Severity

# The highest subjects first, so that the list begins with whether the server can start.
CHECKS: list[Callable[[Archive], Iterator[Finding]]] = [
    check for module in reversed(list(subjects.modules_named("checks"))) for check in module.CHECKS
]


def examine(archive: Archive) -> Iterator[Finding]:
    """A check that cannot be made is a failure, and does not stop the others."""
    for check in CHECKS:
        try:
            yield from check(archive)
        except (DamlrError, OSError) as error:
            yield Finding(Severity.FAILURE, check.__name__, str(error))
