"""Checking an archive's set-up."""

import click

from gateway.cli import common
from gateway.services.doctor import examine
from gateway.services.findings import Verdict


@click.command(cls=common.Command)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@common.json_option
def doctor(strict: bool, as_json: bool) -> None:
    """Name what is missing, failing or about to expire."""
    findings = list(examine(common.open_archive()))
    common.print_list(
        findings,
        as_json,
        ["VERDICT", "SUBJECT", "FINDING"],
        lambda each: [each.verdict, each.subject, each.text],
    )
    tolerated = {Verdict.OK} if strict else {Verdict.OK, Verdict.WARNING}
    if any(each.verdict not in tolerated for each in findings):
        raise SystemExit(1)
