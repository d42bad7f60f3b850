"""damlr statements, and damlr catalogue."""

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.importing import access_statements, harvesting
from gateway.importing.commands.importing import stages


@click.group(cls=common.Group)
def statements() -> None:
    """The table by which imports turn access statements into levels."""


@statements.command("list")
@common.json_option
def list_statements(as_json: bool) -> None:
    """Show the table, and the statements that imports have met and it does not explain."""
    with common.reading() as tx:
        rows = [row._asdict() for row in access_statements.table(tx, OPERATOR)]
    common.print_list(
        rows,
        as_json,
        ["LEVEL", "STATEMENT"],
        lambda row: [row["level"] or "(not set)", row["statement"]],
    )


@statements.command("set")
@click.argument("statement")
@click.argument("level", type=click.Choice(access_statements.MEANINGS, case_sensitive=False))
def set_statement(statement: str, level: str) -> None:
    """Say what a statement means. `inherit` is for one that is not about access."""
    with common.writing() as tx:
        access_statements.define(tx, OPERATOR, statement, level)
    with common.reading() as tx:
        if not access_statements.is_carried(tx, statement):
            common.warn(["no imported record has this statement: see `damlr statements list`"])
    common.say("Import again to apply this (with --full, if the source is an OAI-PMH repository)")


@statements.command("remove")
@click.argument("statement")
def remove_statement(statement: str) -> None:
    """Take a statement out, so that it means `restricted` from the next import on."""
    with common.writing() as tx:
        access_statements.remove(tx, OPERATOR, statement)
    common.say(
        "Removed. Nodes keep the level that it gave them, even `open`, until you import again "
        "(with --full, if the source is an OAI-PMH repository)"
    )


@click.group(cls=common.Group)
def catalogue() -> None:
    """Other archives' catalogues, shown read-only beside our own."""


@catalogue.command()
@click.argument("archive", metavar="FEDERATION_ID")
@click.argument("url")
@click.option("--name", help="As pages show it. Default: the federation ID.")
def add(archive: str, url: str, name: str | None) -> None:
    """Follow an OAI-PMH repository or an IMDI root, and harvest it now. Partners need no adding."""
    with common.writing() as tx:
        archive = harvesting.follow(tx, OPERATOR, archive, url, name)
    if not _harvest([archive], full=False):
        common.warn(
            [
                f"{archive} is still followed, and will be tried every hour. Add it again with "
                f"another URL, or run `damlr catalogue remove {archive}`"
            ]
        )
        raise SystemExit(1)


@catalogue.command()
@click.argument("archives", nargs=-1, metavar="[FEDERATION_ID]...")
@click.option("--full", is_flag=True, help="Fetch everything, not only what has changed.")
def harvest(archives: tuple[str, ...], full: bool) -> None:
    """Harvest now. A running server does so every 2 minutes for partners, else every hour."""
    followed = [tree.archive for tree in harvesting.followed(common.open_archive())]
    if not _harvest(list(archives) or followed, full=full):
        raise SystemExit(1)


@catalogue.command("list")
@common.json_option
def list_catalogues(as_json: bool) -> None:
    """Show which are followed, and how the last harvest went."""
    rows = [tree._asdict() for tree in harvesting.followed(common.open_archive())]
    names = ["archive", "url", "harvested_at", "fault"]
    common.print_list(
        rows, as_json, ["ARCHIVE", "URL", "HARVESTED", "FAULT"], lambda row: [row[n] for n in names]
    )


@catalogue.command()
@click.argument("archive", metavar="FEDERATION_ID")
def remove(archive: str) -> None:
    """Stop following a catalogue, and forget its entries."""
    harvesting.unfollow(common.open_archive(), OPERATOR, archive)
    common.say(f"Stopped following the catalogue of {archive}")


def _harvest(partners: list[str], *, full: bool) -> bool:
    """True if there was no fault."""
    archive, failed = common.open_archive(), False
    for partner in partners:
        with stages() as stage:
            report = harvesting.harvest(archive, OPERATOR, partner, full=full, stage=stage)
        for fault in report.faults:
            click.echo(f"Error: {fault}", err=True)
        common.say(
            f"{partner}: {report.resources} resources and {report.collections} collections are "
            f"new; {report.changed} changed, {report.gone} gone"
        )
        failed = failed or bool(report.faults)
    return not failed
