"""damlr partner."""

from pathlib import Path

import click

from gateway.archive.actors import OPERATOR
from gateway.base.errors import ConflictError, InputError
from gateway.copies import follower, offers, partnerships
from gateway.copies.federation_ids import conflicting_ids
from gateway.doors import commands as common
from gateway.partners.calls import key_of, signing_key
from gateway.tree.store import nodes
from gateway.urids import publisher
from policies.paths import parse_path

speaks_for_option = click.option(
    "--speaks-for",
    multiple=True,
    metavar="ID",
    help="A federation ID whose users it may vouch for; repeat it. Default: its own. `none`: none.",
)
mirror_url_option = click.option(
    "--mirror-url", "mirrors", multiple=True, metavar="URL", help="A mirror of its handles."
)
mirror_option = click.option(
    "--mirror/--no-mirror", "mirrored", default=None, help="Keep its handle records here."
)
may_mirror_option = click.option(
    "--may-mirror/--may-not-mirror", default=None, help="Let it keep our handle records."
)


@click.group(cls=common.Group)
def partner() -> None:
    """Other archives: their keys, what we offer them, and mirrors."""


@partner.command()
@click.argument("url")
@click.option("--fingerprint", help="What `damlr partner key` prints there.")
@click.option("--id", "partner_id", help="Its federation ID. Needed with --handle-server.")
@click.option("--prefix", help="Its handle prefix. Needed with --handle-server.")
@click.option("--handle-server", is_flag=True, help="URL is a Handle server, not a gateway.")
@click.option(
    "--believe-lists",
    type=common.FILE,
    metavar="CREDENTIALS",
    help="Believe a Handle server's unsigned lists, read with this pyhandle file.",
)
@click.option("--ca", type=common.FILE, help="The certificates that its TLS is checked against.")
@click.option("--replace", is_flag=True, help="Take a partner's new key or address.")
@speaks_for_option
@mirror_url_option
@mirror_option
@may_mirror_option
def add(
    url: str,
    fingerprint: str | None,
    partner_id: str | None,
    prefix: str | None,
    handle_server: bool,
    believe_lists: Path | None,
    ca: Path | None,
    replace: bool,
    speaks_for: tuple[str, ...],
    mirrors: tuple[str, ...],
    mirrored: bool | None,
    may_mirror: bool | None,
) -> None:
    """Add the archive at URL, and bind its key to its prefix. It must add us too."""
    archive = common.open_archive()
    if handle_server:
        if not (partner_id and prefix) or fingerprint:
            raise InputError("--handle-server needs --id and --prefix, and has no --fingerprint")
        new = partnerships.handle_server(url, partner_id, prefix, ca, believe_lists)
    elif believe_lists:
        raise InputError("--believe-lists goes with --handle-server: a gateway signs its lists")
    else:
        new = partnerships.fetch_partner(archive, url, fingerprint, ca)
        if (partner_id or new.id).upper() != new.id or (prefix or new.prefix) != new.prefix:
            raise ConflictError(f"{url} says that it is {new.id}, with the prefix {new.prefix}")
    with archive.write() as tx:
        partnerships.add(tx, OPERATOR, new, replace=replace)
        partnerships.configure(
            tx,
            OPERATOR,
            new.id,
            speaks_for=_given(speaks_for),
            mirrors=_given(mirrors),
            mirrored=mirrored,
            may_mirror=may_mirror,
        )
        differing = conflicting_ids(tx, new.meanings)
    common.say(f"Added {new.id} ({new.name}), prefix {new.prefix or 'none'}")
    if new.key and not fingerprint:
        common.say(f"Its key is {key_of(new).fingerprint}: compare `damlr partner key` there")
    common.warn(f"{each} stands for other IdPs there, so it matches nobody" for each in differing)


@partner.command("set")
@click.argument("partner_id", metavar="ID")
@speaks_for_option
@mirror_url_option
@mirror_option
@may_mirror_option
def configure(
    partner_id: str,
    speaks_for: tuple[str, ...],
    mirrors: tuple[str, ...],
    mirrored: bool | None,
    may_mirror: bool | None,
) -> None:
    """Change what is set for a partner. A list given here replaces the old one."""
    with common.writing() as tx:
        partnerships.configure(
            tx,
            OPERATOR,
            partner_id,
            speaks_for=_given(speaks_for),
            mirrors=_given(mirrors),
            mirrored=mirrored,
            may_mirror=may_mirror,
        )
    common.say("Saved.")


@partner.command("list")
@common.json_option
def list_(as_json: bool) -> None:
    """List partners, and when each was last in step."""
    with common.reading() as tx:
        found = partnerships.summaries(tx, OPERATOR)
    common.print_list(
        found,
        as_json,
        ["ID", "URL", "PREFIX", "OFFERED", "COPIES", "IN STEP", "PROBLEM"],
        lambda each: [
            *(each.id, each.url, each.prefix, " ".join(each.offered)),
            *(each.copies, each.in_step_at, each.problem or each.ended_offer),
        ],
    )


@partner.command()
@click.argument("partner_id", metavar="ID")
def remove(partner_id: str) -> None:
    """Remove a partner. Our copies of its resources can no longer be read."""
    with common.writing() as tx:
        partnerships.remove(tx, OPERATOR, partner_id)
    common.say(f"Removed {partner_id.upper()}.")


@partner.command()
def key() -> None:
    """Print the fingerprint of this archive's key."""
    common.say(signing_key(common.open_archive()).public.fingerprint)


@partner.command()
@click.argument("partner_id", metavar="ID")
@click.argument("path")
@click.option("--end", is_flag=True, help="End the offer: its copies stop being served.")
def offer(partner_id: str, path: str, end: bool) -> None:
    """Let a partner copy everything below PATH, whatever its level."""
    archive = common.open_archive()
    with archive.write() as tx:
        (offers.end_offer if end else offers.offer)(tx, OPERATOR, partner_id, path)
        total = nodes.count_resources(tx, parse_path(path))
    if not end:
        with common.progress("Checksums", total) as advance:
            offers.compute_checksums(archive, path, advance)
    publisher.publish(archive)
    resources = common.counted(total, "resource is", "resources are")
    common.say(f"{resources} {'no longer ' * end}on offer to {partner_id.upper()}")


@partner.command()
@click.argument("partner_id", metavar="ID")
def sync(partner_id: str) -> None:
    """Catch up with a partner's rights and records now. A running server does so by itself."""
    archive = common.open_archive()
    with archive.read() as tx:
        found = partnerships.find(tx, partner_id)
    follower.follow_rights(archive, found)
    if found.mirrored:
        follower.follow_records(archive, found)
    common.say(f"In step with {found.id}")


def _given(values: tuple[str, ...]) -> list[str] | None:
    words = [word.strip() for value in values for word in value.split(",")]
    return [word for word in words if word.lower() != "none"] if words else None
