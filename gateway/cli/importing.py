"""damlr import."""

from pathlib import Path

import click

from gateway.cli import common
from gateway.errors import InputError
from gateway.services.actors import OPERATOR
from gateway.services.folders import import_folder


@click.command("import", cls=common.Command)
@click.argument("source")
@click.option("--at", required=True, metavar="PATH", help="The collection to put it in.")
@click.option("--new-versions", is_flag=True, help="Give each changed file a new handle.")
@common.dry_run_option
@common.json_option
def import_(source: str, at: str, new_versions: bool, dry_run: bool, as_json: bool) -> None:
    """Make a tree of a folder's files, which stay where they are."""
    if not Path(source).is_dir():
        raise InputError(f"{source} is not a folder; for one file, use `damlr resource add`")
    with common.progress("Reading") as advance:
        report = import_folder(
            common.open_archive(),
            OPERATOR,
            Path(source),
            at,
            dry_run=dry_run,
            new_versions=new_versions,
            advance=advance,
        )
    if as_json:
        common.print_json(report)
        return
    common.warn(report.notes)
    common.say(
        f"{'Would add' if dry_run else 'Added'} {report.resources} resources and "
        f"{report.collections} collections below {at}; {report.changed} changed, "
        f"{report.unchanged} unchanged, {report.skipped} skipped"
    )
