"""damlr group."""

from dataclasses import astuple
from pathlib import Path
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.textfiles import read_text
from gateway.doors import commands as common
from gateway.managing import changes
from gateway.managing.commands.changing import previewable, run
from gateway.rights import groups, member_lists

name_argument = click.argument("group", metavar="NAME")
owner_option = click.option("--at", metavar="PATH", help="The node that a new group belongs to.")


@click.group(cls=common.Group)
def group() -> None:
    """Groups and their members."""


@group.command()
@name_argument
@click.argument("members", nargs=-1, metavar="MEMBER...")
@click.option("--until", type=common.DAY, help="The last day of these memberships.")
@owner_option
@previewable
def add(**values: Any) -> None:
    """Add members (U:…, G:… or A:…), making the group if it is new."""
    run(changes.AddMembers, **values)


@group.command()
@name_argument
@click.argument("members", nargs=-1, required=True, metavar="MEMBER...")
@previewable
def remove(**values: Any) -> None:
    """Remove members."""
    run(changes.RemoveMembers, **values)


@group.command("import")
@name_argument
@click.argument("file", type=common.FILE)
@click.option("--replace", is_flag=True, help="Also remove the members who are not in FILE.")
@owner_option
@common.encoding_option
@previewable
def import_(file: Path, encoding: str | None, **values: Any) -> None:
    """Add the members in a CSV file with a column userID, and perhaps until."""
    text = read_text(file, member_lists.MAX_BYTES, encoding)
    run(changes.ImportMembers, text=text, source=click.format_filename(file), **values)


@group.command()
@name_argument
@previewable
def delete(**values: Any) -> None:
    """Delete a group that nothing names."""
    run(changes.DeleteGroup, **values)


@group.command("list")
@common.json_option
def list_groups(as_json: bool) -> None:
    """List the groups."""
    with common.reading() as tx:
        found = groups.listing(tx, OPERATOR)
    common.print_list(found, as_json, ["NAME", "BELONGS TO", "MEMBERS"], astuple)


@group.command()
@click.argument("name")
@common.json_option
def show(name: str, as_json: bool) -> None:
    """List a group's direct members."""
    with common.reading() as tx:
        found = groups.members(tx, OPERATOR, name)
    common.print_list(found, as_json, ["MEMBER", "UNTIL", "SOURCE"], astuple)
