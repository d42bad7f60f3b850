"""damlr media."""

import click

from gateway.doors import commands as common
from gateway.media import making, store
from gateway.tree import editing as tree
from policies.paths import ROOT

_LISTED = ("forms", "duration", "width", "height", "problem", "attempts", "tried_at")


@click.group(cls=common.Group)
def media() -> None:
    """Make waveforms, thumbnails and small copies for slow connections."""


@media.command()
@click.argument("path", default=ROOT)
@click.option("--retry", is_flag=True, help="Also try the files that have failed before.")
@common.json_option
def make(path: str, retry: bool, as_json: bool) -> None:
    """Make what is missing or outdated now, without waiting for the job. Exit 1 on a failure."""
    with common.progress("Converting") as advance:
        report = making.make_all(common.open_archive(), path, retry=retry, advance=advance)
    if as_json:
        common.print_json(report)
    else:
        for failed, problem in report.failures.items():
            common.say(f"{failed}: {problem}")
        common.say(
            f"Converted {common.counted(report.made, 'file')}; {report.unchanged} up to date; "
            f"{report.skipped} withdrawn or not on this machine; {len(report.failures)} failed"
        )
    if report.failures:
        raise SystemExit(1)


@media.command("list")
@click.argument("path", default=ROOT)
@click.option("--failed", is_flag=True, help="List only the files with a problem.")
@common.json_option
def list_(path: str, failed: bool, as_json: bool) -> None:
    """List what has been made from each file, and what went wrong."""
    with common.reading() as tx:
        rows = (
            {"path": where, **{name: getattr(each, name) for name in _LISTED}}
            for where, each in store.listing(tx, tree.find(tx, path).path, failed=failed)
        )
        common.print_list(
            rows,
            as_json,
            ["PATH", "SECONDS", "FORMS", "PROBLEM"],
            lambda row: [row["path"], row["duration"], " ".join(row["forms"]), row["problem"]],
        )
