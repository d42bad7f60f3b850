"""damlr verify."""

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.fixity import verifying
from gateway.tree.store import nodes
from policies.paths import ROOT, parse_path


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
            f"Checked {common.counted(report.locations, 'location')} "
            f"of {common.counted(report.resources, 'resource')}: "
            f"{report.failed} failed; "
            f"{common.counted(report.new_checksums, 'checksum is', 'checksums are')} new; "
            f"{common.counted(report.without_location, 'resource has', 'resources have')} "
            "no location"
        )
    if report.failed:
        raise SystemExit(1)
