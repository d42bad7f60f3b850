"""Making backups, and archives from them."""

from pathlib import Path

import click

from gateway.doors import commands as common
from gateway.operations.backups import making, restoring
from gateway.operations.commands.setup import database_option

_LACKS_A_KEY = "lacks a usable key, so keep an earlier backup: `damlr doctor` names the key"
_UNDONE = (
    "closures made after the backup are undone: whatever was closed, denied, revoked, suspended, "
    "withdrawn or erased since then is back as it was. Before you serve, repeat those changes, "
    "and run `damlr partner sync` for each archive whose copies you hold. "
    "Any links for people with no account are paused until `damlr link resume`, "
    "and invitations and class links are stopped until they are resent or renewed"
)

folder_argument = click.argument("folder", type=click.Path(path_type=Path))


@click.command(cls=common.Command)
@folder_argument
@click.option("--no-copies", is_flag=True, help="Leave out the bytes of partners' resources.")
@common.json_option
def backup(folder: Path, no_copies: bool, as_json: bool) -> None:
    """Copy the database, keys and settings to a new folder. The server may be running."""
    archive = common.open_archive()
    with common.progress("Backing up") as advance:
        report = making.back_up(archive, folder, copies=not no_copies, advance=advance)
    if as_json:
        common.print_json(report)
    else:
        common.warn(report.warnings + report.key_faults)
        files = common.counted(report.files, "file")
        common.say(f"Wrote {files}, {report.bytes:,} bytes, to {report.folder}")
    if report.key_faults:
        common.warn([f"this backup {_LACKS_A_KEY}"])
        raise SystemExit(1)


@click.command(cls=common.Command)
@folder_argument
@database_option
@click.option("--dry-run", is_flag=True, help="Only check the backup, and any --database.")
def restore(folder: Path, database: str | None, dry_run: bool) -> None:
    """Make an archive from a backup, in a new --home. --database moves it to another database."""
    with common.progress("Reading the backup") as advance:
        if dry_run:
            head = restoring.verify(folder, database, advance)
        else:
            head = restoring.restore(folder, common.home(), database, advance)
    what = f"{head.id} of {head.made_at:%Y-%m-%d %H:%M} UTC"
    if dry_run:
        common.say(f"The backup {what} is intact")
    else:
        common.say(f"Restored {what} in {common.home().resolve()}")
        common.warn([_UNDONE])
    if not head.keys_were_sound:
        common.warn([f"it {_LACKS_A_KEY}"])
        raise SystemExit(1)
