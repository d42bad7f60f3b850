"""What an operator should know before users find it out."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pkgutil import resolve_name

from gateway.archive import Archive
from gateway.errors import DamlrError

# Each takes the archive and yields findings.
CHECKS = [
    "gateway.services.startup:findings",
    "gateway.services.hosts:other_hosts",
    "gateway.services.hosts:redis",
    "gateway.services.signin.checks:keys",
    "gateway.services.signin.checks:description",
    "gateway.services.signin.checks:transport",
    "gateway.services.signin.checks:providers",
    "gateway.services.signin.checks:people",
    "gateway.copies.checks:partners_in_step",
    "gateway.copies.checks:handle_server",
    "gateway.services.home.checks:home_idp",
    "gateway.services.home.checks:directories",
    "gateway.services.home.checks:outgoing_mail",
]


class Verdict(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAILURE = "failure"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    subject: str
    text: str


def examine(archive: Archive) -> Iterator[Finding]:
    """A check that cannot be made is a failure, and does not stop the others."""
    for name in CHECKS:
        try:
            yield from resolve_name(name)(archive)
        except (DamlrError, OSError) as error:
            yield Finding(Verdict.FAILURE, name.partition(":")[2], str(error))
