"""damlr move-in."""

from pathlib import Path
from typing import Any

import click

from gateway.doors import commands as common
from gateway.managing.commands.changing import carry_out, previewable
from gateway.moving_in import applying, proposing, writing
from gateway.moving_in.remarks import Remark


@click.group("move-in", cls=common.Group)
def move_in() -> None:
    """Convert the configuration of Apache and Shibboleth SP."""


@move_in.command()
@click.argument("configuration", metavar="APACHE_CONF", type=common.FILE)
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="A new folder for the proposal.",
)
@click.option("--shibboleth", type=common.FILE, help="shibboleth2.xml. Default: the one in use.")
@click.option("--host", metavar="NAME[:PORT]", help="The virtual host, if there are several.")
@click.option("--only", multiple=True, metavar="PATH", help="Move only this part of the site.")
@click.option(
    "--id",
    "federation_ids",
    multiple=True,
    metavar="ID",
    help="A federation ID for each MetadataProvider in turn.",
)
@click.option(
    "--define",
    "defines",
    multiple=True,
    metavar="NAME[=VALUE]",
    help="A -D option or a variable that Apache is started with.",
)
@click.option(
    "--ignore",
    "ignored",
    multiple=True,
    metavar="NAME|FILE:LINE",
    help="A directive or element that you know refuses nobody.",
)
@common.json_option
def propose(configuration: Path, out: Path, as_json: bool, **options: Any) -> None:
    """Write settings, IdPs, groups and rules for review. No archive is needed or changed."""
    writing.require_unused(out)
    proposal = proposing.propose(configuration, proposing.Options(**options))
    writing.write(proposal, out)
    if as_json:
        doubts = [_described(each) | {"files": files} for each, files in proposal.doubts.items()]
        notes = list(map(_described, proposal.notes))
        paths = {path: each._asdict() for path, each in proposal.nodes.items()}
        common.print_json(
            {"not_understood": doubts, "notes": notes, "groups": proposal.groups, "paths": paths}
        )
        return
    restricted = {path for files in proposal.doubts.values() for path in files}
    common.say(f"Files: {len(proposal.files):,}")
    common.say(f"Paths with rights of their own: {len(proposal.nodes):,}")
    common.say(f"Groups: {len(proposal.groups):,}")
    common.say(f"Not understood: {len(proposal.doubts):,}")
    common.say(f"Files that stay restricted for that reason: {len(restricted):,}")
    common.say(f"Nothing was changed. Read {out / writing.REPORT} first.")


@move_in.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Drop the levels and grants that those paths have.")
@previewable
def apply(folder: Path, replace: bool, dry_run: bool, as_json: bool) -> None:
    """Set the groups, levels and rules of a proposal: all of them, or none."""
    with common.reading() as tx:
        wanted, warnings = applying.plan(tx, folder, replace=replace)
    common.warn(warnings)
    carry_out(wanted, dry_run=dry_run, as_json=as_json)


def _described(remark: Remark) -> dict[str, object]:
    file, text = (
        each.encode(errors="replace").decode() for each in (remark.place.file, remark.text)
    )
    return {"file": file, "line": remark.place.line or None, "text": text}
