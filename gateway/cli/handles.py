"""damlr handle."""

from dataclasses import dataclass

import click

import handles
from gateway.cli import common
from gateway.errors import InputError
from gateway.services.tree import bytes_of, page_of
from gateway.store import nodes


@dataclass(frozen=True)
class Checked:
    handle: str
    valid: bool
    schemes: list[str]
    hint: str | None


@click.group(cls=common.Group)
def handle() -> None:
    """Check, mint and resolve handles."""


@handle.command()
@click.argument("texts", nargs=-1, required=True, metavar="HANDLE...")
@common.json_option
def check(texts: tuple[str, ...], as_json: bool) -> None:
    """Say which schemes each handle fits: iso, mpi or soas. Exit 1 if one fits none."""
    results = list(map(_checked, texts))
    common.print_list(
        results,
        as_json,
        ["HANDLE", "FITS", "HINT"],
        lambda each: [each.handle, " ".join(each.schemes) or "nothing", each.hint],
    )
    if not all(each.valid for each in results):
        raise SystemExit(1)


@handle.command()
@click.option("--prefix", help="Default: the archive's.")
@click.option("--soas", metavar="CATEGORY/GRANULARITY", help="The SOAS form, such as E/file.")
@click.option("--count", default=1, type=click.IntRange(1, 1_000_000))
@common.json_option
def mint(prefix: str | None, soas: str | None, count: int, as_json: bool) -> None:
    """Print new handles. `resource add --handle` gives one to a resource."""
    prefix = prefix or common.open_archive().settings.prefix
    if prefix is None:
        raise InputError("this archive has no handle prefix: give one with --prefix")
    category, _, granularity = (soas or "").partition("/")
    minted = [
        str(handles.mint_soas(prefix, category, granularity) if soas else handles.mint(prefix))
        for _ in range(count)
    ]
    if as_json:
        common.print_json(minted)
    else:
        click.echo("\n".join(minted))


@handle.command()
@click.argument("text", metavar="HANDLE")
@common.json_option
def resolve(text: str, as_json: bool) -> None:
    """Find what a handle names in this archive. Exit 1 if nothing."""
    parsed = handles.parse_handle(text)
    with common.reading() as tx:
        node = nodes.by_handle(tx, parsed.key)
    if node is None:
        hint = handles.explain_typo(parsed) or ""
        raise click.ClickException(f"nothing has the handle {parsed}. {hint}".strip())
    url = tx.settings.link((bytes_of if node.is_resource else page_of)(node.path))
    if as_json:
        common.print_json({"handle": node.handle, "path": node.path, "url": url})
    else:
        common.say(f"{node.path}  {url}")


def _checked(text: str) -> Checked:
    try:
        parsed = handles.parse_handle(text)
    except handles.HandleError as error:
        return Checked(text.encode(errors="replace").decode(), False, [], str(error))
    schemes = handles.schemes_of(parsed)
    return Checked(str(parsed), bool(schemes), schemes, handles.explain_typo(parsed))
