"""Where a second factor is required."""

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.rights import second_factor as requirements
from policies.paths import ROOT

path_argument = click.argument("path", required=False)
managers_option = click.option(
    "--managers", is_flag=True, help="In place of a PATH: of every manager and administrator."
)


@click.group("second-factor", cls=common.Group)
def second_factor() -> None:
    """Require a second factor for a subtree, or of managers."""


@second_factor.command()
@path_argument
@managers_option
def require(path: str | None, managers: bool) -> None:
    """Require it of everyone who reads or manages what is at PATH."""
    with common.writing() as tx:
        warnings = requirements.require(tx, OPERATOR, _where(path, managers), for_managers=managers)
    common.warn(warnings)
    common.say("Saved.")


@second_factor.command()
@path_argument
@managers_option
def lift(path: str | None, managers: bool) -> None:
    """Take back a requirement."""
    with common.writing() as tx:
        warnings = requirements.lift(tx, OPERATOR, _where(path, managers), for_managers=managers)
    common.warn(warnings)
    common.say("Saved.")


@second_factor.command("list")
@common.json_option
def list_requirements(as_json: bool) -> None:
    """List the requirements."""
    with common.reading() as tx:
        found = requirements.listing(tx, OPERATOR)
    common.print_list(found, as_json, ["PATH", "REQUIRED OF"], lambda each: [each.path, each.of])


def _where(path: str | None, managers: bool) -> str:
    if managers == (path is not None):
        raise click.UsageError("give either a PATH or --managers")
    return ROOT if path is None else path
