"""The identity providers that this archive trusts."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gateway.base.errors import InputError
from gateway.doors import commands as common
from gateway.signin import metadata_feeds, trusted_sources
from gateway.signin.openid import adding, providers
from gateway.signin.store import idps
from gateway.signin.store.idps import Kind
from idp_bridge.names import Profile
from idp_bridge.oidc.configuration import BASIC, POST

_SAML_OPTIONS = ("certificate_files", "profile", "mdq", "allow_sha1", "max_validity_days")
_OPENID_OPTIONS = (
    "client_id",
    "secret_file",
    "name",
    "requested_scopes",
    "claims",
    "client_authentication",
)


@click.group(cls=common.Group)
def idp() -> None:
    """The institutions and federations that people may sign in through."""


@idp.command()
@click.argument("location", metavar="FILE|URL")
@click.option("--id", "federation_id", required=True, help="Its federation ID, such as MPI_LA.")
@click.option("--scope", help="The one scope that is dropped from its users' identifiers.")
@click.option(
    "--cert",
    "certificate_files",
    type=common.FILE,
    multiple=True,
    metavar="PEM",
    help="The certificate that the metadata must be signed with.",
)
@click.option(
    "--profile",
    type=click.Choice([each.value for each in Profile]),
    help="How to sign in there. Default: chosen from its metadata.",
)
@click.option("--mdq", is_flag=True, help="URL is a metadata query service.")
@click.option("--academic", is_flag=True, help="Its staff and students count as Academic.")
@click.option("--allow-sha1", is_flag=True, help="For one IdP, or for a feed's own signature.")
@click.option(
    "--max-validity",
    "max_validity_days",
    type=click.IntRange(0, 36_500),
    default=trusted_sources.MAX_VALIDITY_DAYS,
    show_default=True,
    metavar="DAYS",
    help="How far off a signed feed's validUntil may be. 0 asks for none.",
)
@click.option("--client-id", help="Our client ID. URL is then the issuer of an OpenID provider.")
@click.option(
    "--client-secret-file",
    "secret_file",
    type=common.FILE,
    help="OpenID: the file that holds our client secret. It is copied to keys/.",
)
@click.option("--name", help="OpenID: what users see in the chooser. Default: the issuer's host.")
@click.option(
    "--request",
    "requested_scopes",
    multiple=True,
    metavar="SCOPES",
    help="OpenID: the scopes to ask for besides openid. Default: profile and email.",
)
@click.option(
    "--claim",
    "claims",
    multiple=True,
    metavar="ATTRIBUTE=CLAIM",
    help="OpenID: where an attribute is read from, such as classes=roles.",
)
@click.option(
    "--client-auth",
    "client_authentication",
    type=click.Choice([BASIC, POST]),
    help="OpenID: how the secret is sent. Default: the first of these that it offers.",
)
@click.option("--replace", is_flag=True, help="Give the ID to other IdPs, or change its scope.")
def add(location: str, federation_id: str, replace: bool, **terms: Any) -> None:
    """Trust the identity providers in a metadata file, feed or query service.

    With --client-id, trust an OpenID provider.
    """
    archive = common.open_archive()
    if terms["client_id"] is None:
        options = trusted_sources.SourceOptions(
            **_without(terms, _OPENID_OPTIONS, "needs --client-id")
        )
        common.warn(trusted_sources.add(archive, federation_id, location, options, replace=replace))
        adding.discard_secret(archive, federation_id)
    else:
        if terms["secret_file"] is None:
            raise InputError("--client-id needs --client-secret-file")
        client = adding.OpenIdOptions(
            **_without(terms, _SAML_OPTIONS, "is for SAML, not for an OpenID provider")
        )
        common.warn(adding.add(archive, federation_id, location, client, replace=replace))
    with archive.read() as tx:
        added = trusted_sources.details(tx, trusted_sources.find(tx, federation_id))
    if added.kind != Kind.OIDC:
        common.say(f"Added {added.id}. Its identity providers in use: {added.idps:,}")
    else:
        common.say(f"Added {added.id}.")
        common.say("The provider needs the first of these addresses. The others are for logout.")
        for name, url in asdict(providers.addresses(archive.settings, added.id)).items():
            common.say(f"{name}: {url}")


def _without(terms: dict[str, Any], names: tuple[str, ...], complaint: str) -> dict[str, Any]:
    """Leave out the options of the other protocol. Giving one is an error."""
    context = click.get_current_context()
    for each in context.command.params:
        if (
            each.name in names
            and context.get_parameter_source(each.name) != ParameterSource.DEFAULT
        ):
            raise InputError(f"{each.opts[0]} {complaint}")
    return {name: value for name, value in terms.items() if name not in names}


@idp.command()
@click.argument("federation_id", metavar="ID")
@click.argument("file", type=common.FILE)
def secret(federation_id: str, file: Path) -> None:
    """Use the client secret in FILE at an OpenID provider from now on."""
    adding.change_secret(common.open_archive(), federation_id, file)
    common.say(f"Changed the client secret for {federation_id}.")


@idp.command("list")
@click.argument("federation_id", metavar="[ID]", required=False)
@common.json_option
def list_sources(federation_id: str | None, as_json: bool) -> None:
    """List the sources, or the identity providers of one."""
    with common.reading() as tx:
        if federation_id:
            usable = idps.usable(tx, trusted_sources.find(tx, federation_id).federation_id)
            rows = [{"entity_id": entity_id, "name": name} for entity_id, name in usable]
            common.print_list(rows, as_json, ["ENTITYID", "NAME"], lambda row: [*row.values()])
            return
        found = [trusted_sources.details(tx, source) for source in idps.sources(tx)]
    common.print_list(
        found,
        as_json,
        ["ID", "IDPS", "CHECKED", "VALID UNTIL", "SOURCE"],
        lambda each: [each.id, each.idps, each.checked_at, each.valid_until, each.location],
    )
    common.warn(f"{each.id}: {each.problem}" for each in found if each.problem)


@idp.command()
@click.argument("federation_id", metavar="ID")
def remove(federation_id: str) -> None:
    """Stop trusting a source, and end its users' sessions."""
    archive = common.open_archive()
    with archive.write() as tx:
        trusted_sources.remove(tx, federation_id)
    adding.discard_secret(archive, federation_id)
    common.say(f"Removed {federation_id}, and ended its users' sessions.")


@idp.command()
@click.argument("federation_ids", metavar="[ID]...", nargs=-1)
@common.json_option
def refresh(federation_ids: tuple[str, ...], as_json: bool) -> None:
    """Read sources again now. One that fails keeps its last good copy."""
    archive = common.open_archive()
    with archive.read() as tx:
        chosen = [trusted_sources.find(tx, each) for each in federation_ids] or idps.sources(tx)
    rows = []
    for each in chosen:
        read_again = providers.refresh if each.kind == Kind.OIDC else metadata_feeds.refresh
        rows.append({"id": each.federation_id, "problem": read_again(archive, each)})
    common.print_list(
        rows, as_json, ["ID", "RESULT"], lambda row: [row["id"], row["problem"] or "up to date"]
    )
    if any(row["problem"] for row in rows):
        raise SystemExit(1)


@idp.command()
@click.argument("entity_id", metavar="ENTITYID")
def release(entity_id: str) -> None:
    """Pass an IdP that its first source dropped to the next. Its users get new userIDs."""
    with common.writing() as tx:
        trusted_sources.release(tx, entity_id)
    common.say(f"Passed {entity_id} to the next source that lists it.")


@idp.command()
@common.json_option
def failures(as_json: bool) -> None:
    """Count failed sign-ins by identity provider and cause."""
    with common.reading() as tx:
        rows = [each._asdict() for each in idps.failures(tx)]
    heads = ["ENTITYID", "PROBLEM", "TIMES", "LAST", "REFERENCE"]
    common.print_list(rows, as_json, heads, lambda row: [*row.values()])
