"""Sign-ins that wait for an administrator."""

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.signin import conflicts
from gateway.signin.conflicts import Ruling


@click.group(cls=common.Group)
def conflict() -> None:
    """Sign-ins whose identifiers disagree with our accounts."""


@conflict.command("list")
@common.json_option
def list_conflicts(as_json: bool) -> None:
    """List those that wait."""
    with common.reading() as tx:
        common.print_list(
            conflicts.waiting(tx, OPERATOR),
            as_json,
            ["NUMBER", "DOUBT", "NAME", "SENT", "ACCOUNTS"],
            lambda each: [
                each.id,
                each.doubt,
                each.name,
                " ".join(each.identifiers),
                " ".join(account.user_id for account in each.accounts),
            ],
        )


@conflict.command()
@click.argument("number", type=int)
@click.argument("ruling", type=click.Choice([each.value for each in Ruling]))
@click.option("--keep", metavar="USERID", help="This person's account, where there are several.")
def settle(number: int, ruling: str, keep: str | None) -> None:
    """Say whether the person who signed in owns the accounts."""
    with common.writing() as tx:
        conflicts.settle(tx, OPERATOR, number, Ruling(ruling), keep)
    common.say(f"Settled conflict {number}.")
