"""damlr account, and damlr administrator."""

from datetime import date

import click

from gateway.accounts import managing as accounts
from gateway.accounts.commands import warn_if_unknown
from gateway.archive.actors import OPERATOR
from gateway.audit import ingesting
from gateway.doors import commands as common
from gateway.managing import account_search
from gateway.personal import export_and_erasure, linking
from gateway.rights import roles
from gateway.rights.store import rights


@click.group(cls=common.Group)
def account() -> None:
    """Everyone who has signed in here, from any institution."""


@account.command("list")
@click.argument("text", default="")
@common.json_option
def list_accounts(text: str, as_json: bool) -> None:
    """List the accounts whose userID, name or address contains TEXT."""
    with (archive := common.open_archive()).read() as tx:
        common.print_list(
            account_search.search(archive, tx, OPERATOR, text),
            as_json,
            ["USERID", "NAME", "LAST SIGN-IN", "SUSPENDED", "UNTIL"],
            lambda each: [
                each.user_id,
                each.name,
                each.signed_in_at,
                each.suspended_at,
                each.until,
            ],
        )


@account.command()
@common.user_argument
@click.option("--note", default="", help="Why. Only administrators see it.")
def suspend(user: str, note: str) -> None:
    """Stop an account's sessions and tokens from the next request on."""
    with common.writing() as tx:
        accounts.suspend(tx, OPERATOR, user, note)
        warn_if_unknown(tx, user)
    common.say(f"Suspended {user}.")


@account.command()
@common.user_argument
def resume(user: str) -> None:
    """Lift a suspension."""
    with common.writing() as tx:
        accounts.resume(tx, OPERATOR, user)
    common.say(f"{user} is not suspended now.")


@account.command()
@common.user_argument
@click.option("--until", type=common.DAY, help="Its last day.")
@click.option("--never", is_flag=True, help="Remove the end date.")
def end(user: str, until: date | None, never: bool) -> None:
    """Give an account an end date."""
    if never == bool(until):
        raise click.UsageError("give either --until or --never")
    with common.writing() as tx:
        accounts.set_end_date(tx, OPERATOR, user, until)
        warn_if_unknown(tx, user)
    common.say(f"The last day of {user} is {until}." if until else f"{user} has no end date.")


@account.command()
@common.user_argument
def unlink(user: str) -> None:
    """Give a linked sign-in its own account back. Sessions and tokens of both end."""
    with common.writing() as tx:
        common.warn(linking.unlink(tx, OPERATOR, user))
    common.say(f"Unlinked {user}.")


@account.command()
@common.user_argument
def export(user: str) -> None:
    """Print all that is held about somebody, as JSON."""
    ingesting.ingest(archive := common.open_archive())
    with archive.read() as tx:
        common.print_json(export_and_erasure.export(tx, accounts.find(tx, user)))


@account.command()
@common.user_argument
@click.confirmation_option(prompt="This cannot be undone. Erase the account?")
def erase(user: str) -> None:
    """Erase somebody's personal data. The record stays whole, under a pseudonym."""
    ingesting.ingest(archive := common.open_archive())
    with archive.write() as tx:
        common.warn(export_and_erasure.erase(tx, OPERATOR, user))
    common.say("Erased the account.")


@click.group(cls=common.Group)
def administrator() -> None:
    """Those who manage rights everywhere."""


@administrator.command()
@common.user_argument
def add(user: str) -> None:
    """Make somebody an administrator."""
    with common.writing() as tx:
        roles.set_administrator(tx, OPERATOR, user, True)
        warn_if_unknown(tx, user)
    common.say(f"{user} is an administrator.")


@administrator.command()
@common.user_argument
def remove(user: str) -> None:
    """Take the role away."""
    with common.writing() as tx:
        roles.set_administrator(tx, OPERATOR, user, False)
    common.say(f"{user} is not an administrator now.")


@administrator.command("list")
@common.json_option
def list_administrators(as_json: bool) -> None:
    """List the administrators."""
    with common.reading() as tx:
        common.print_list(rights.administrator_ids(tx), as_json, ["USERID"], lambda each: [each])
