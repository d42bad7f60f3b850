"""Listing the tree, and single resources."""

import click

from gateway.access import listing
from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.resources import adding
from gateway.tree import editing as tree
from handles import parse_handle


@click.command(cls=common.Command)
@click.argument("path", default="/")
@click.option("--recursive", "-r", is_flag=True, help="Everything below PATH.")
@common.json_option
def ls(path: str, recursive: bool, as_json: bool) -> None:
    """List what is in a collection."""
    with common.reading() as tx:
        tree.find(tx, path)
        common.print_list(
            listing.holdings(tx, OPERATOR, path, recursive),
            as_json,
            ["PATH", "TYPE", "LEVEL", "HANDLE"],
            lambda each: [
                each.path,
                f"{each.type or each.kind}{' (missing)' * each.missing}"
                f"{' (hidden)' * each.hidden}{' (withdrawn)' * each.withdrawn}",
                each.level,
                each.handle,
            ],
        )


@click.group(cls=common.Group)
def resource() -> None:
    """Add and change single resources."""


@resource.command()
@click.argument("path")
@click.argument("locations", nargs=-1, required=True, metavar="FILE|URL...")
@click.option("--type", "type_", help="Default: from the name.")
@click.option("--handle", help="A handle that it has already. Default: a new one.")
def add(path: str, locations: tuple[str, ...], type_: str | None, handle: str | None) -> None:
    """Add a resource, or further locations of one. They are tried in order."""
    archive = common.open_archive()
    places = [adding.parse_location(archive, each) for each in locations]
    given = parse_handle(handle) if handle else None
    node, warnings = adding.add_guarded(archive, OPERATOR, path, places, type_, given)
    common.warn(warnings)
    common.say(f"{node.path} {node.handle or ''}".strip())


@resource.command("set")
@click.argument("path")
@click.option("--type", "type_")
@click.option("--layer", help="An empty name clears it.")
def classify(path: str, type_: str | None, layer: str | None) -> None:
    """Change a resource's type or layer."""
    with common.writing() as tx:
        tree.classify(tx, OPERATOR, path, type_, layer)


@resource.command()
@click.argument("path")
@click.argument("required", nargs=-1)
def require(path: str, required: tuple[str, ...]) -> None:
    """Allow PATH only to those who may also read each of REQUIRED. None clears the list."""
    with common.writing() as tx:
        tree.set_requirements(tx, OPERATOR, path, required)
