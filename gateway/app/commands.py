"""Checking an archive's set-up."""

import click

from gateway.app.doctor import examine
from gateway.archive import trusted_time
from gateway.archive.actors import OPERATOR
from gateway.base.findings import Severity
from gateway.doors import commands as common


@click.command(cls=common.Command)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--confirm-clock", is_flag=True, help="Vouch that the clock is right, first.")
@common.json_option
def doctor(strict: bool, confirm_clock: bool, as_json: bool) -> None:
    """Name what is missing, failing or about to expire."""
    archive = common.open_archive()
    if confirm_clock:
        with archive.write() as tx:
            trusted_time.confirm(tx, OPERATOR)
    findings = list(examine(archive))
    common.print_list(
        findings,
        as_json,
        ["VERDICT", "SUBJECT", "FINDING"],
        lambda each: [each.verdict, each.subject, each.text],
    )
    tolerated = {Severity.OK} if strict else {Severity.OK, Severity.WARNING}
    if any(each.verdict not in tolerated for each in findings):
        raise SystemExit(1)
