"""damlr resource, and damlr move."""

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.resources import adding, relocating
from gateway.rights.commands import new_layer_option, refuse_misspelt_layers
from gateway.tree import editing as tree
from handles import parse_handle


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
@click.option("--type", "type_", help="Such as audio, video or annotation.")
@click.option("--layer", help="An empty name clears it.")
@new_layer_option
def classify(path: str, type_: str | None, layer: str | None, new_layer: bool) -> None:
    """Change a resource's type or layer."""
    if layer and not new_layer:
        refuse_misspelt_layers({"--layer": layer.strip()})
    with common.writing() as tx:
        tree.classify(tx, OPERATOR, path, type_, layer)
    common.say("Saved.")


@resource.command()
@click.argument("path")
@click.argument("required", nargs=-1)
def require(path: str, required: tuple[str, ...]) -> None:
    """Allow PATH only to those who may also read each of REQUIRED. None clears the list."""
    with common.writing() as tx:
        tree.set_requirements(tx, OPERATOR, path, required)
    common.say("Saved.")


@click.command(cls=common.Command)
@click.argument("source", metavar="OLD")
@click.argument("destination", metavar="NEW")
@click.option("--quick", is_flag=True, help="Compare sizes only, and read nothing.")
@common.dry_run_option
@common.json_option
def move(source: str, destination: str, quick: bool, dry_run: bool, as_json: bool) -> None:
    """Say that files are now at NEW, a file, folder or URL. Handles and rights stay.

    OLD is the file, folder or URL that they were at, or their path or handle in the archive.
    Put the bytes in place first: this checks them, and moves none.
    """
    with common.progress("Checking") as advance:
        report = relocating.move(
            common.open_archive(),
            OPERATOR,
            source,
            destination,
            read=not quick,
            dry_run=dry_run,
            advance=advance,
        )
    common.warn(report.warnings)
    if as_json:
        common.print_json({"moved": report.moved, "compared": report.compared})
    else:
        verb = "Would change" if dry_run else "Changed"
        moved = common.counted(report.moved, "location")
        common.say(f"{verb} {moved}; {report.compared} compared by checksum")
