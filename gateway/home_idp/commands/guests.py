"""Guests who have registered, and the directories."""

import click

from gateway.archive.actors import OPERATOR
from gateway.base.errors import ConflictError, InputError
from gateway.doors import commands as common
from gateway.home_idp import directory_sync, guests, people
from gateway.home_idp.commands.accounts import OperatorsGroup

guest_argument = click.argument("name", metavar="ADDRESS|USERID")


@click.group(cls=common.Group)
def guest() -> None:
    """Registrations that have a confirmed address, and no account yet."""


@guest.command("list")
@common.json_option
def list_guests(as_json: bool) -> None:
    """List them, with what each waits for."""
    with common.reading() as tx:
        common.print_list(
            guests.waiting(tx, OPERATOR),
            as_json,
            ["USERID", "NAME", "E-MAIL", "HOST", "WAITS FOR"],
            lambda each: [
                each.user_id,
                each.name,
                each.email,
                each.host or each.host_email,
                each.waits_for,
            ],
        )


@guest.command()
@guest_argument
def approve(name: str) -> None:
    """Accept a guest, who gets a link with which to choose a password."""
    with common.writing() as tx:
        guests.approve(tx, OPERATOR, name)
    common.say(f"Approved {name}.")


@guest.command()
@guest_argument
@click.option("--note", default="", help="Sent to the guest.")
def reject(name: str, note: str) -> None:
    """Delete a registration, and tell the guest."""
    with common.writing() as tx:
        guests.reject(tx, OPERATOR, name, note)
    common.say(f"Rejected {name}.")


@click.group(cls=OperatorsGroup)
def directory() -> None:
    """The LDAP directories in the settings."""


@directory.command()
@common.dry_run_option
@common.json_option
def sync(dry_run: bool, as_json: bool) -> None:
    """Bring over groups, disabled accounts, misbehaviour flags and end dates now."""
    report = directory_sync.sync(common.open_archive(), dry_run=dry_run)
    if as_json:
        common.print_json(report)
    else:
        _tell(report, dry_run)
    if report.missing_groups:
        raise ConflictError("; ".join(report.missing_groups.values()))


def _tell(report: directory_sync.Report, dry_run: bool) -> None:
    common.say(f"People in the directories: {report.people}")
    for name, count in report.groups.items():
        common.say(f"Members of {name}: {count}")
    for user_id in report.departed:
        common.say(f"No longer listed, so suspended: {user_id}")
    common.warn(report.problems)
    if dry_run:
        common.say("Nothing was changed.")


@directory.command()
@click.argument("name")
@common.json_option
def find(name: str, as_json: bool) -> None:
    """Show who would sign in under this name."""
    found = people.find(common.open_archive(), name)
    if found is None:
        raise InputError(f"neither the database nor a directory has {name}")
    details = vars(found.person) | {"kept_in": "directory" if found.in_directory else "database"}
    if as_json:
        common.print_json(details)
        return
    for key, value in details.items():
        if value:
            common.say(f"{key}: {', '.join(value) if isinstance(value, tuple) else value}")
