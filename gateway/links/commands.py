"""damlr link."""

from datetime import date
from pathlib import Path

import click

from gateway.archive.actors import OPERATOR
from gateway.base.inputs import checked
from gateway.doors import commands as common
from gateway.links import making, qr_codes
from gateway.rights.store import links as store
from policies.paths import ROOT, parse_path

_ID = click.IntRange(1, 2**53)


@click.group(cls=common.Group)
def link() -> None:
    """Links that let somebody with no account read a collection or resource."""


@link.command()
@click.argument("path")
@click.option("--label", required=True, help="Whom it is for. Its uses are recorded under this.")
@click.option("--until", required=True, type=common.DAY, help="Its last day (UTC).")
@click.option("--pin", metavar="DIGITS", help="4 to 12 digits that its holder must type.")
@click.option(
    "--qr",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write its QR code to a new .png, .svg or .pdf file.",
)
@common.json_option
def create(
    path: str, label: str, until: date, pin: str | None, qr: Path | None, as_json: bool
) -> None:
    """Make a link, and print its URL. The URL cannot be shown again."""
    values = {"path": parse_path(path), "label": label, "until": until, "pin": pin}
    with common.writing() as tx:
        made = making.create(tx, OPERATOR, checked(making.NewLink, values))
        if qr:
            qr_codes.save(made.url, qr)
    common.warn(made.warnings)
    if as_json:
        common.print_json(made)
    else:
        common.say(made.url)


@link.command("list")
@click.argument("path", default=ROOT)
@common.json_option
def list_links(path: str, as_json: bool) -> None:
    """List the links at and below PATH, those that have ended too."""
    with common.reading() as tx:
        found = making.listing(tx, OPERATOR, path)
    common.print_list(
        found,
        as_json,
        ["ID", "STATE", "UNTIL", "OPENED", "MADE BY", "PATH", "LABEL"],
        lambda x: [x.id, x.state, x.until, x.openings, x.made_by, x.path, x.label],
    )


@link.command()
@click.argument("link_id", metavar="ID", type=_ID)
def revoke(link_id: int) -> None:
    """End a link for good, from the next request on."""
    with common.writing() as tx:
        making.revoke(tx, OPERATOR, link_id)
    common.say(f"Link {link_id} no longer works.")


@link.command()
@click.argument("link_ids", metavar="ID...", type=_ID, nargs=-1, required=True)
def resume(link_ids: tuple[int, ...]) -> None:
    """Let links work again that a restore or a ban has paused, or wrong PINs have locked."""
    with common.writing() as tx:
        for link_id in dict.fromkeys(link_ids):
            making.resume(tx, OPERATOR, link_id)
    common.say(f"Resumed {common.counted(len(set(link_ids)), 'link')}.")


@link.command()
@click.argument("path")
def forbid(path: str) -> None:
    """Let no link open anything at or below PATH. The links made there are paused."""
    with common.writing() as tx:
        making.set_forbidden(tx, OPERATOR, path, True)
    common.say("Saved.")


@link.command()
@click.argument("path")
def allow(path: str) -> None:
    """Undo `forbid`. The links that it paused stay paused until they are resumed."""
    with common.writing() as tx:
        making.set_forbidden(tx, OPERATOR, path, False)
    common.say("Saved.")


@link.command()
@common.json_option
def forbidden(as_json: bool) -> None:
    """List where links are forbidden."""
    with common.reading() as tx:
        common.print_list(sorted(store.forbidden_paths(tx)), as_json, ["PATH"], lambda at: [at])
