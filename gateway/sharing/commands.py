"""Sharing, invitations and class links."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.inputs import checked
from gateway.base.textfiles import read_text
from gateway.doors import commands as common
from gateway.rights.store.invitations import SeatState
from gateway.sharing import class_links, invitations, pasting, shares
from gateway.sharing.class_links import NewClassLink

MAX_FILE_BYTES = 4 * pasting.MAX_CHARACTERS

_NUMBER = click.IntRange(1, 2**53)
_number = click.argument("number", metavar="ID", type=_NUMBER)
_where = click.argument("where", metavar="[PATH|G:GROUP]", required=False)


def _sharing_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        common.json_option,
        common.dry_run_option,
        common.encoding_option,
        click.option("--from", "file", type=common.FILE, help="Read more of them from a file."),
        click.option("--note", default="", help="A message for the mail."),
        click.option("--until", type=common.DAY, help="The last day of their access."),
    ):
        command = option(command)
    return command


@click.command(cls=common.Command)
@click.argument("to", metavar="PATH")
@click.argument("who", nargs=-1)
@_sharing_options
def share(**values: Any) -> None:
    """Let people read what is at PATH.

    Each WHO is a name, an e-mail address, a userID or a group. An address gets an invitation, and
    the others get access at once. With G:NAME in place of PATH, they join that group.
    """
    _share(only_addresses=False, **values)


@click.command(cls=common.Command)
@click.argument("to", metavar="PATH")
@click.argument("who", metavar="EMAIL...", nargs=-1)
@_sharing_options
def invite(**values: Any) -> None:
    """Mail each address an invitation to read what is at PATH.

    Access goes to the account that accepts it. With G:NAME in place of PATH, they join that group.
    """
    _share(only_addresses=True, **values)


def _share(
    to: str,
    who: tuple[str, ...],
    until: date | None,
    note: str,
    file: Path | None,
    encoding: str | None,
    dry_run: bool,
    as_json: bool,
    only_addresses: bool,
) -> None:
    lines = [read_text(file, MAX_FILE_BYTES, encoding)] if file else []
    values = {"to": to, "who": "\n".join([*lines, *who]), "until": until, "note": note}
    archive, wanted = common.open_archive(), checked(shares.Share, values)
    result = shares.carry_out(
        archive, OPERATOR, wanted, dry_run=dry_run, only_addresses=only_addresses
    )
    common.warn(result.warnings)
    if as_json:
        common.print_json(result)
        return
    common.print_list(
        result.outcomes,
        False,
        ["WHO", "NAME", "RESULT", "INVITATION"],
        lambda each: [each.recipient.who, each.recipient.name, each.result, each.invitation],
    )
    if result.invited_gain is not None:
        common.say(f"Accepting opens {common.counted(result.invited_gain, 'resource')}.")
    if dry_run:
        common.say("Nothing was saved or sent.")


@click.group(cls=common.Group)
def invitation() -> None:
    """List, resend and withdraw invitations."""


@invitation.command("list")
@_where
@common.json_option
def list_invitations(where: str | None, as_json: bool) -> None:
    """List the invitations at and below PATH, and who accepted them."""
    with common.reading() as tx:
        found = invitations.listing(tx, OPERATOR, where)
    common.print_list(
        found,
        as_json,
        ["ID", "TO", "ADDRESS", "UNTIL", "STATE", "ACCEPTED BY"],
        lambda each: [
            each.id,
            f"G:{each.group}" if each.group else each.path,
            each.email,
            each.until,
            each.state,
            each.accepted_by and each.accepted_by.user_id,
        ],
    )


@invitation.command()
@click.argument("numbers", metavar="ID...", type=_NUMBER, nargs=-1, required=True)
def resend(numbers: tuple[int, ...]) -> None:
    """Mail a new link. The old one stops working."""
    with common.writing() as tx:
        for number in dict.fromkeys(numbers):
            invitations.resend(tx, OPERATOR, number)
    common.say(f"Resent {common.counted(len(set(numbers)), 'invitation')}.")


@invitation.command()
@click.argument("numbers", metavar="ID...", type=_NUMBER, nargs=-1, required=True)
def withdraw(numbers: tuple[int, ...]) -> None:
    """Withdraw invitations that nobody has accepted."""
    with common.writing() as tx:
        for number in dict.fromkeys(numbers):
            invitations.withdraw(tx, OPERATOR, number)
    common.say(f"Withdrew {common.counted(len(set(numbers)), 'invitation')}.")


@click.group("class-link", cls=common.Group)
def class_link() -> None:
    """Make a link by which a class joins a group."""


@class_link.command()
@click.argument("group")
@click.option("--seats", type=int, required=True, help="How many people can join.")
@click.option("--until", type=common.DAY, required=True, help="The last day of their membership.")
@click.option("--approval", is_flag=True, help="A manager must approve each person.")
@click.option("--at", metavar="PATH", help="Make GROUP as a new group, which may read this.")
def create(**values: Any) -> None:
    """Make a class link for GROUP, and print its URL alone."""
    with common.writing() as tx:
        issued = class_links.create(tx, OPERATOR, checked(NewClassLink, values))
    common.say(issued.url)


@class_link.command("list")
@_where
@common.json_option
def list_class_links(where: str | None, as_json: bool) -> None:
    """List class links, and who waits for approval."""
    with common.reading() as tx:
        found = class_links.listing(tx, OPERATOR, where)
    common.print_list(
        found,
        as_json,
        ["ID", "GROUP", "SEATS", "OPEN", "UNTIL", "STATE", "AWAITING APPROVAL"],
        lambda each: [
            *(each.id, each.group, each.seats, each.open_seats, each.until, each.state),
            " ".join(p.user_id for p in each.people if p.state is SeatState.AWAITING_APPROVAL),
        ],
    )


@class_link.command()
@_number
def renew(number: int) -> None:
    """Print a new URL for the seats that are left. The old one stops working."""
    with common.writing() as tx:
        issued = class_links.renew(tx, OPERATOR, number)
    common.say(issued.url)


@class_link.command()
@_number
def close(number: int) -> None:
    """End a class link. Those who have joined stay in the group."""
    with common.writing() as tx:
        class_links.close(tx, OPERATOR, number)
    common.say("Closed.")


@class_link.command()
@_number
@click.argument("users", metavar="USERID...", nargs=-1, required=True)
def approve(number: int, users: tuple[str, ...]) -> None:
    """Let in people who have asked to join."""
    _decide(number, users, approves=True)


@class_link.command()
@_number
@click.argument("users", metavar="USERID...", nargs=-1, required=True)
def decline(number: int, users: tuple[str, ...]) -> None:
    """Turn away people who have asked to join, and free their seats."""
    _decide(number, users, approves=False)


def _decide(number: int, users: tuple[str, ...], approves: bool) -> None:
    with common.writing() as tx:
        for user in users:
            class_links.decide(tx, OPERATOR, number, user, approves)
    common.say("Saved.")
