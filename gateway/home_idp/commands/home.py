"""The archive's own identity provider."""

from pathlib import Path

import click

from gateway.archive import outgoing_tls
from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError
from gateway.base.textfiles import read_bytes
from gateway.doors import commands as common
from gateway.home_idp import identity_provider, look_up, service_providers
from gateway.home_idp.commands.accounts import account
from gateway.home_idp.commands.guests import directory, guest
from idp_bridge.errors import SamlError
from idp_bridge.home.metadata import describe
from idp_bridge.home.release import Detail
from idp_bridge.metadata.download import download
from idp_bridge.urls import is_secure_url


@click.group(cls=common.Group, commands=[account, directory, guest])
def home() -> None:
    """The archive's own identity provider, for its staff and guests."""


@home.command()
def enable() -> None:
    """Turn the identity provider on. Its key is made the first time."""
    archive = common.open_archive()
    identity_provider.turn_on(archive, OPERATOR)
    common.say(
        "The identity provider is on. Its metadata is at "
        + identity_provider.entity_id(archive.settings)
    )


@home.command("look-up")
@click.argument("partner")
@click.argument("text")
@common.json_option
def look_up_person(partner: str, text: str, as_json: bool) -> None:
    """Find people at a partner by name or e-mail address, if they agreed to be listed."""
    found = look_up.ask(common.open_archive(), OPERATOR, partner, text)
    if as_json:
        common.print_json(found.model_dump())
        return
    common.print_list(
        found.people,
        False,
        ["USERID", "NAME", "INSTITUTION"],
        lambda each: [each.user_id, each.name, each.affiliation],
    )
    common.warn(["more people match: give more of the name"] * found.more)


@home.command()
def disable() -> None:
    """Turn it off. Its key, accounts and service providers are kept."""
    identity_provider.turn_off(common.open_archive(), OPERATOR)
    common.say("The identity provider is off.")


@home.command()
def metadata() -> None:
    """Print its metadata, for a partner's `damlr idp add`."""
    click.echo(describe(identity_provider.home_idp(common.open_archive())), nl=False)


@home.group()
def key() -> None:
    """Replace its signing key with no outage."""


@key.command()
def prepare() -> None:
    """Add the next key to the metadata."""
    identity_provider.prepare_key(common.open_archive(), OPERATOR)
    common.say("Give every service provider the new metadata, then run `damlr home key switch`")


@key.command()
def switch() -> None:
    """Sign with the next key, and delete the old one."""
    identity_provider.switch_key(common.open_archive(), OPERATOR)
    common.say("The next key now signs, and the old one is deleted.")


@home.group()
def sp() -> None:
    """The other service providers that it signs people in to."""


@sp.command()
@click.argument("source", metavar="FILE|URL")
@click.option(
    "--release",
    multiple=True,
    type=click.Choice([str(each) for each in Detail]),
    help="Tell it only this; repeat for more. Default: the setting home.release.",
)
@click.option(
    "--attribute-query", is_flag=True, help="SAML 1.1: it asks for attributes separately."
)
@click.option("--encrypt/--no-encrypt", default=True, help="SAML 2.0: encrypt, if it has a key.")
@click.option("--allow-sha1", is_flag=True, help="Accept its SHA-1 signatures.")
def add(source: str, release: tuple[str, ...], **options: bool) -> None:
    """Trust a service provider, or replace its metadata and options."""
    document, details = _read(source), [Detail(each) for each in release]
    with common.writing() as tx:
        added = service_providers.trust(tx, OPERATOR, document, source, release=details, **options)
    common.say(f"{added.entity_id} is trusted, and is told: {', '.join(added.release)}")


@sp.command("list")
@common.json_option
def list_providers(as_json: bool) -> None:
    """List the service providers that were added."""
    with common.reading() as tx:
        common.print_list(
            service_providers.listing(tx),
            as_json,
            ["ENTITY ID", "NAME", "VALID UNTIL", "RELEASE"],
            lambda each: [each.entity_id, each.name, each.valid_until, ",".join(each.release)],
        )


@sp.command()
@click.argument("entity_id")
def remove(entity_id: str) -> None:
    """Stop signing people in to a service provider."""
    with common.writing() as tx:
        service_providers.distrust(tx, OPERATOR, entity_id)
    common.say(f"Removed {entity_id}")


def _read(source: str) -> bytes:
    if "://" not in source:
        return read_bytes(Path(source), service_providers.MAX_METADATA_BYTES)
    if not is_secure_url(source):
        raise InputError(
            f"{source}: metadata is fetched over https only; save it and name the file"
        )
    try:
        return (
            download(
                source,
                outgoing_tls.tls(common.open_archive()),
                max_bytes=service_providers.MAX_METADATA_BYTES,
                seconds=30,
            ).data
            or b""
        )
    except SamlError as error:
        raise InputError(f"{source}: {error}") from None
