"""What `damlr doctor` says of mail."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.mail import sending as mail
from gateway.mail import store as outbox


def outgoing_mail(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        failed = [each for each in outbox.listing(tx) if each.problem]
    if failed:
        advice = f"not sent: {len(failed)}; see `damlr mail list`. The last: {failed[-1].problem}"
        yield Finding(Severity.WARNING, "mail", advice)
    elif archive.settings.mail.host is None and not archive.settings.on_loopback:
        advice = f"mail.host is not set, so mail only reaches {archive.home / mail.FOLDER}"
        yield Finding(Severity.WARNING, "mail", advice)


CHECKS = [outgoing_mail]
