"""damlr token."""

import sys

import click

from gateway.accounts import managing as accounts
from gateway.accounts import sessions_and_tokens
from gateway.archive.actors import OPERATOR
from gateway.database import Transaction
from gateway.doors import commands as common


@click.group(cls=common.Group)
def token() -> None:
    """Personal bearer tokens, for scripts."""


@token.command()
@common.user_argument
@click.option(
    "--days", default=sessions_and_tokens.TOKEN_DAYS, show_default=True, help="How long it lasts."
)
@click.option("--label", default="", help="What it is for.")
@click.option("--second-factor", is_flag=True, help="Let it count as a sign-in with one.")
def create(user: str, days: int, label: str, second_factor: bool) -> None:
    """Print a new token that acts as this user."""
    with common.writing() as tx:
        owner = accounts.find_or_create(tx, user)
        secret = sessions_and_tokens.create_token(
            tx, OPERATOR, owner, days, label, second_factor=second_factor
        )
        if sys.stderr.isatty():  # scripts take all that is printed for the token
            warn_if_unknown(tx, user)
    click.echo(secret)


@token.command("list")
@common.user_argument
@common.json_option
def list_tokens(user: str, as_json: bool) -> None:
    """List a user's tokens."""
    with common.reading() as tx:
        common.print_list(
            sessions_and_tokens.tokens_of(tx, accounts.find(tx, user)),
            as_json,
            ["ID", "LABEL", "USED", "EXPIRES"],
            lambda each: [each.id, each.label, each.used_at, each.expires_at],
        )


@token.command()
@common.user_argument
@click.argument("token_id", metavar="ID", type=int)
def revoke(user: str, token_id: int) -> None:
    """Revoke a token."""
    with common.writing() as tx:
        sessions_and_tokens.revoke_token(tx, OPERATOR, accounts.find(tx, user), token_id)
    common.say(f"Revoked token {token_id}.")


def warn_if_unknown(tx: Transaction, user: str) -> None:
    common.warn(accounts.unknown_users(tx, [accounts.user_id_from(tx, user)]))
