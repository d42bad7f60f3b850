"""damlr node."""

from dataclasses import asdict
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.holds import moving
from gateway.managing import changes, node_rights
from gateway.managing.commands.changing import path_argument, previewable, run
from gateway.requests.store.requests import Mode


@click.group(cls=common.Group)
def node() -> None:
    """What is set on one collection or resource."""


@node.command()
@path_argument
@common.json_option
def show(path: str, as_json: bool) -> None:
    """Show what is set here, and what is inherited."""
    with common.reading() as tx:
        found = node_rights.rights_at(tx, OPERATOR, path)
    if as_json:
        common.print_json(found)
        return
    for name, value in asdict(found).items():
        if value is not None and not isinstance(value, list):
            common.say(f"{name.replace('_', ' ')}: {value}")
    for at in found.levels:
        ending = f" until {at.until}, then {at.then}" * bool(at.until)
        common.say(f"level at {at.path}: {at.level}{ending}, for {at.type or 'all types'}")
    for line in (
        *(f"rule at {each.path}: {each.rule}" for each in found.rules),
        *(f"manager at {each.path}: {each.user_id}" for each in found.managers),
        *(f"requires: {each}" for each in found.requires),
    ):
        common.say(line)


@node.command("set")
@path_argument
@click.option("--title", help="Its title in the catalogue.")
@click.option("--description", help="Its description in the catalogue.")
@click.option("--hidden/--visible", default=None, help="Answer 404 to those it does not admit.")
@click.option("--inherit/--no-inherit", "inherits", default=None, help="Its ancestors' grants.")
@click.option("--conduct", "name", metavar="NAME", help="Its code of conduct; empty to inherit.")
@previewable
def configure(**values: Any) -> None:
    """Change a node."""
    run(changes.ConfigureNode, *[changes.SetConduct] * (values["name"] is not None), **values)


@node.command()
@path_argument
@click.argument("mode", type=click.Choice([*(mode.value for mode in Mode), "inherit"]))
@click.option("--depositor", metavar="EMAIL", help="Who is asked for consent.")
@click.option("--declaration", metavar="NAME", help="Instead of the usual usage declaration.")
@click.option("--approve", metavar="GROUP", help="Approve its members' requests automatically.")
@click.option("--days", type=int, help="The longest automatic approval.  [default: 365]")
@previewable
def requests(mode: str, **values: Any) -> None:
    """Say who decides requests here: nobody (closed), the archive, or the depositor first."""
    run(changes.SetProcedure, mode=None if mode == "inherit" else mode, **values)


@node.command()
@path_argument
@click.argument("destination")
def move(path: str, destination: str) -> None:
    """Give a node another path. It is held if more people could read it there."""
    with common.writing() as tx:
        warnings = moving.move_node(tx, OPERATOR, path, destination)
    common.warn(warnings)
    common.say(f"Moved {path} to {destination}")
