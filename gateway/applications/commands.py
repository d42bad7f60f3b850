"""Registering applications and services."""

import sys

import click

from gateway.applications import registry
from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common


@click.group(cls=common.Group)
def application() -> None:
    """Register the programs that may act for users, or ask for decisions."""


@application.command()
@click.argument("client_id")
@click.option("--name", help="What users see on the consent page.")
@click.option(
    "--redirect-uri",
    "redirect_uris",
    multiple=True,
    metavar="URI",
    help="Where users return after they consent; repeatable.",
)
@click.option(
    "--scope", default=registry.DEFAULT_SCOPE, show_default=True, help="The most it may ask for."
)
@click.option("--device", is_flag=True, help="Allow the device flow.")
@click.option("--public", is_flag=True, help="It runs on users' machines, and gets no secret.")
def add(
    client_id: str,
    name: str | None,
    redirect_uris: tuple[str, ...],
    scope: str,
    device: bool,
    public: bool,
) -> None:
    """Register one. Prints its secret alone, this once."""
    with common.writing() as tx:
        secret = registry.register(
            tx,
            OPERATOR,
            client_id,
            name=name,
            scope=scope,
            redirect_uris=redirect_uris,
            device=device,
            public=public,
        )
    if secret:
        common.say(secret)
    elif sys.stderr.isatty():  # scripts take all that is printed for the secret
        click.echo(f"Registered {client_id}. It is public, so it has no secret.", err=True)


@application.command("list")
@common.json_option
def list_(as_json: bool) -> None:
    """List them."""
    with common.reading() as tx:
        common.print_list(
            registry.listed(tx, OPERATOR),
            as_json,
            ["CLIENT", "NAME", "SCOPE", "REDIRECT URIS"],
            lambda each: [each.client_id, each.name, each.scope, " ".join(each.redirect_uris)],
        )


@application.command("new-secret")
@click.argument("client_id")
def new_secret(client_id: str) -> None:
    """Replace the secret, and print the new one. Users' authorizations stay."""
    with common.writing() as tx:
        secret = registry.replace_secret(tx, OPERATOR, client_id)
    common.say(secret)


@application.command()
@click.argument("client_id")
def remove(client_id: str) -> None:
    """Remove one, and end all its tokens."""
    with common.writing() as tx:
        registry.remove(tx, OPERATOR, client_id)
    common.say(f"Removed {client_id}, and ended its tokens.")
