"""damlr init."""

import click

from gateway.doors.commands import Command, home, say
from gateway.operations.setup import create_archive

database_option = click.option(
    "--database",
    envvar="DAMLR_NEW_DATABASE",
    metavar="URL",
    help="An empty PostgreSQL database, or `sqlite`. Or set DAMLR_NEW_DATABASE.",
)


@click.command(cls=Command)
@click.option("--id", "id_", required=True, help="This archive's federation ID, such as INL_LA.")
@click.option("--url", required=True, help="Where users reach it.")
@click.option("--prefix", help="Its handle prefix. Without one, no handles are minted.")
@click.option(
    "--admin",
    "administrators",
    multiple=True,
    metavar="USERID",
    help="An administrator; repeatable.",
)
@click.option("--name", help="Its name, as pages show it.")
@click.option("--contact", help="The e-mail address that users may write to.")
@database_option
def init(
    id_: str, administrators: tuple[str, ...], database: str | None, **values: str | None
) -> None:
    """Make a new archive."""
    create_archive(home(), {"id": id_, **values}, administrators, database)
    say(f"Made the archive {id_.upper()} in {home().resolve()}")
