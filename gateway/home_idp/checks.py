"""What `damlr doctor` says of the home IdP and its directories."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.home_idp import directory_sync, identity_provider, people, service_providers
from idp_bridge.sp.description import CERTIFICATE_NOTICE

_SHOWN_PROBLEMS = 10


def home_idp(archive: Archive) -> Iterator[Finding]:
    subject, now = "home IdP", archive.clock()
    with archive.read() as tx:
        is_on, trusted = identity_provider.is_on(tx), service_providers.listing(tx)
    if not is_on:
        if archive.settings.home.guests.registration != "closed":
            yield Finding(
                Severity.WARNING, subject, "guests cannot register: run `damlr home enable`"
            )
        return
    ends = identity_provider.home_idp(archive).key.certificate.not_valid_after_utc
    if ends - now < CERTIFICATE_NOTICE:
        advice = f"its certificate ends on {ends:%Y-%m-%d}: run `damlr home key prepare`"
        yield Finding(Severity.FAILURE if ends <= now else Severity.WARNING, subject, advice)
    else:
        yield Finding(Severity.OK, subject, f"its certificate is valid until {ends:%Y-%m-%d}")
    for each in trusted:
        if (until := each.valid_until) and until - now < CERTIFICATE_NOTICE:
            advice = f"the metadata of {each.entity_id} ends on {until:%Y-%m-%d}: add it again"
            yield Finding(Severity.FAILURE if until <= now else Severity.WARNING, subject, advice)


def directories(archive: Archive) -> Iterator[Finding]:
    if not archive.settings.home.directories:
        return
    try:
        report = directory_sync.sync(archive, dry_run=True)
    except people.UnusableAccountError as error:
        yield Finding(Severity.FAILURE, "directories", error.cause)
        return
    yield Finding(Severity.OK, "directories", f"all answer; people listed: {report.people}")
    for name, cause in report.missing_groups.items():
        yield Finding(Severity.FAILURE, "directories", f"{name} keeps its last members: {cause}")
    for problem in report.problems[:_SHOWN_PROBLEMS]:
        yield Finding(Severity.WARNING, "directories", problem)


CHECKS = [home_idp, directories]
