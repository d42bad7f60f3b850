"""What an operator should know before users find it out."""

from collections.abc import Callable, Iterator

from gateway.archive import Archive, trusted_time
from gateway.base.errors import DamlrError
from gateway.base.findings import Finding, Verdict
from gateway.copies import checks as copies
from gateway.holds import checks as holding
from gateway.home_idp import checks as home
from gateway.importing import checks as importing
from gateway.mail import checks
from gateway.operations import hosts, startup
from gateway.signin import checks as sign_in
from gateway.urids.checks import handle_server

CHECKS: list[Callable[[Archive], Iterator[Finding]]] = [
    startup.findings,
    trusted_time.findings,
    hosts.other_hosts,
    hosts.redis,
    sign_in.keys,
    sign_in.description,
    sign_in.transport,
    sign_in.providers,
    sign_in.people,
    holding.held,
    importing.interrupted_import,
    copies.partners_in_step,
    handle_server,
    home.home_idp,
    home.directories,
    checks.outgoing_mail,
]


def examine(archive: Archive) -> Iterator[Finding]:
    """A check that cannot be made is a failure, and does not stop the others."""
    for check in CHECKS:
        try:
            yield from check(archive)
        except (DamlrError, OSError) as error:
            yield Finding(Verdict.FAILURE, check.__name__, str(error))
