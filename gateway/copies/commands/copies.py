"""damlr replicate, move and verify."""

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
from gateway.fixity import verifying
from gateway.resources import relocating
from gateway.tree.store import nodes
from policies.paths import ROOT, parse_path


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
            f"{'Would copy' if dry_run else 'Copied'} {report.copied} resources "
            f"({decimal(report.bytes)}) to {report.at}; {report.unchanged} unchanged, "
            f"{report.without_bytes} without a file, {report.withdrawn} withdrawn, "
            f"{report.failed} failed"
        )
    if report.failed:
        raise SystemExit(1)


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
        common.say(f"{verb} {report.moved} locations; {report.compared} compared by checksum")


@click.command(cls=common.Command)
@click.argument("path", default=ROOT)
@click.option("--quick", is_flag=True, help="Look at sizes and times, and read nothing.")
@common.json_option
def verify(path: str, quick: bool, as_json: bool) -> None:
    """Check every location's checksum, and that copies answer. Exit 1 on a fault."""
    archive = common.open_archive()
    with archive.read() as tx:
        total = nodes.count_resources(tx, parse_path(path))
    with common.progress("Verifying", total) as advance:
        report = verifying.verify(archive, OPERATOR, path, read=not quick, advance=advance)
    if as_json:
        common.print_json(report)
    else:
        for fault in report.faults:
            common.say(f"{fault.problem}: {fault.path} at {fault.location}: {fault.detail}")
        common.say(
            f"Checked {report.locations} locations of {report.resources} resources: "
            f"{report.failed} failed; {report.new_checksums} checksums are new; "
            f"{report.without_location} resources have no location"
        )
    if report.failed:
        raise SystemExit(1)


@contextmanager
def _watching() -> Iterator[replication.Watcher]:
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), "{task.fields[size]}")
    with common.progress_bar(*columns) as bar:
        task = bar.add_task("Copying", total=None, size="")
        yield lambda done, total, size: bar.update(
            task, completed=done, total=total, size=decimal(size)
        )
