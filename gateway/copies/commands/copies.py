"""damlr replicate."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from rich.filesize import decimal
from rich.progress import BarColumn, MofNCompleteColumn

from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError
from gateway.copies import listed_copies, partnerships, replication
from gateway.doors import commands as common


@click.command(cls=common.Command)
@click.argument("partner_id", metavar="PARTNER")
@click.argument("source", metavar="PATH|HANDLE")
@click.option("--at", metavar="PATH", help="Where the copy goes. Default: the same path.")
@click.option("--from", "file", type=common.FILE, help="The bytes, for a bare Handle server.")
@common.dry_run_option
@common.json_option
def replicate(
    partner_id: str, source: str, at: str | None, file: Path | None, dry_run: bool, as_json: bool
) -> None:
    """Copy what a partner offers. Run it again to resume, update or repair."""
    archive = common.open_archive()
    with archive.read() as tx:
        partner = partnerships.find(tx, partner_id)
    if partner.key is None:
        if not (at and file):
            raise InputError(f"{partner.id} is a bare Handle server: give --at and --from")
        report = listed_copies.adopt(archive, OPERATOR, partner, source, at, file, dry_run=dry_run)
    elif file:
        raise InputError(f"--from is not for {partner.id}, which sends the bytes itself")
    else:
        with _watching() as watcher:
            report = replication.replicate(
                archive, OPERATOR, partner, source, at, dry_run=dry_run, watcher=watcher
            )
    if as_json:
        common.print_json(report)
    else:
        common.warn(report.notes)
        common.say(
            f"{'Would copy' if dry_run else 'Copied'} {common.counted(report.copied, 'resource')} "
            f"({decimal(report.bytes)}) to {report.at}; {report.unchanged} unchanged, "
            f"{report.without_bytes} without a file, {report.withdrawn} withdrawn, "
            f"{report.failed} failed"
        )
    if report.failed:
        raise SystemExit(1)


@contextmanager
def _watching() -> Iterator[replication.OnProgress]:
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), "{task.fields[size]}")
    with common.progress_bar(*columns) as bar:
        task = bar.add_task("Copying", total=None, size="")
        yield lambda done, total, size: bar.update(
            task, completed=done, total=total, size=decimal(size)
        )
