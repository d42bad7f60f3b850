"""damlr handle."""

from dataclasses import dataclass

import click

import handles
from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError, UnavailableError
from gateway.doors import commands as common
from gateway.urids import after_restore, handle_server, publisher, records, registry
from gateway.urids.resolution import resolver_for
from gateway.urids.store import handle_records
from handles.client import UnreachableError
from handles.locations import urls_of
from handles.records import values_to_json


@dataclass(frozen=True)
class Checked:
    handle: str
    valid: bool
    schemes: list[str]
    hint: str | None


@click.group(cls=common.Group)
def handle() -> None:
    """Check, mint, resolve and publish handles."""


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
    """Find what a handle names, here or elsewhere, and its record. Exit 1 if nothing."""
    parsed, archive = handles.parse_handle(text), common.open_archive()
    with archive.read() as tx:
        named = records.named_by(tx, [parsed.key]).get(parsed.key)
        found = records.whole_record(tx, named.handle) if named else None
    try:
        found = found or resolver_for(archive).resolve(parsed)
    except UnreachableError as error:
        if named is None:
            raise UnavailableError(str(error)) from None
    if named is None and found is None:
        hint = handles.explain_typo(parsed) or ""
        raise click.ClickException(f"nothing has the handle {parsed}. {hint}".strip())
    here = [records.url_of(archive.settings, named.handle)] if named else []
    urls = list(dict.fromkeys([*here, *(urls_of(found) if found else ())]))
    path = named.node.path if named else None
    if as_json:
        values = [value for value in found.select() if value.public] if found else []
        name = named.handle if named else found and found.handle
        described = {"handle": name, "path": path, "url": next(iter(urls), None), "urls": urls}
        common.print_json(described | {"values": values_to_json(values)})
    else:
        for line in filter(None, [path, *urls]):
            common.say(line)


@handle.command()
@click.option("--all", "afresh", is_flag=True, help="Sign and send everything: after a restore.")
@common.json_option
def publish(afresh: bool, as_json: bool) -> None:
    """Bring statements, and our own Handle server if we have one, up to date now."""
    archive = common.open_archive()
    if afresh:
        after_restore.start_afresh(archive)
    publisher.publish(archive)
    with archive.write() as tx:
        handle_records.make_all_due(tx)
    report = handle_server.send(archive)
    if as_json:
        common.print_json(report)
    elif archive.settings.handles.credentials:
        common.warn(report.problems)
        common.say(f"{common.counted(report.written, 'record')} written, {report.waiting} waiting")
    else:
        common.say("The handle records are up to date.")
    if report.waiting:
        raise SystemExit(1)


@handle.group()
def admin() -> None:
    """Who may write at /api/handles."""


@admin.command("add")
@click.argument("name", default="ADMIN")
def add_admin(name: str) -> None:
    """Print a pyhandle credentials file for PREFIX/NAME. Any earlier password ends."""
    with common.writing() as tx:
        who, password = registry.add_administrator(tx, OPERATOR, name)
    common.print_json(
        {
            "client": "rest",
            "handle_server_url": tx.settings.link(""),
            "prefix": tx.settings.prefix,
            "username": str(who),
            "password": password,
        }
    )


@admin.command("remove")
@click.argument("name")
def remove_admin(name: str) -> None:
    """End an administrator."""
    with common.writing() as tx:
        registry.remove_administrator(tx, OPERATOR, name)
    common.say(f"Removed {name}.")


def _checked(text: str) -> Checked:
    try:
        parsed = handles.parse_handle(text)
    except handles.HandleError as error:
        return Checked(text.encode(errors="replace").decode(), False, [], str(error))
    schemes = handles.schemes_of(parsed)
    return Checked(str(parsed), bool(schemes), schemes, handles.explain_typo(parsed))
