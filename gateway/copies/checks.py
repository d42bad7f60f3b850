"""What `damlr doctor` says of partners."""

from collections.abc import Iterator
from datetime import timedelta

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR
from gateway.base.findings import Finding, Severity
from gateway.copies import partnerships
from gateway.partners.store.partners import is_in_future
from gateway.urids import publisher

PROMISED = timedelta(seconds=60)


def partners_in_step(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        found, lag = partnerships.summaries(tx, OPERATOR), publisher.lag_seconds(tx)
    limit = timedelta(hours=archive.settings.copies.stale_after_hours)
    for each in found:
        subject, behind = f"partner {each.id}", limit
        if each.in_step_at and not is_in_future(tx, each.in_step_at):
            behind = tx.now - each.in_step_at
        cause = each.problem or "are the jobs running, here and there?"
        if each.copies and behind >= limit:
            yield Finding(Severity.FAILURE, subject, f"its rights are stale: {cause}")
        elif each.problem or (each.copies and behind > PROMISED):
            yield Finding(Severity.WARNING, subject, f"out of touch: {cause}")
        elif each.offered and lag > PROMISED.total_seconds():
            advice = "our changes of rights do not reach it: are the jobs running here?"
            yield Finding(Severity.WARNING, subject, advice)
        elif each.ended_offer:
            yield Finding(Severity.WARNING, subject, each.ended_offer)
        else:
            counts = f"copies: {each.copies}; offers: {len(each.offered)}"
            yield Finding(Severity.OK, subject, counts)
        if each.differing:
            names = ", ".join(each.differing)
            yield Finding(Severity.WARNING, subject, f"{names} stands for other IdPs there")


CHECKS = [partners_in_step]
