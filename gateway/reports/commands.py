"""damlr report."""

from typing import Any

import click

from gateway.accounts import managing as accounts
from gateway.archive.actors import OPERATOR
from gateway.audit import ingesting, usage
from gateway.audit.commands import since_option, until_option
from gateway.base.inputs import checked
from gateway.doors import commands as common
from gateway.reports import digests, naming
from gateway.reports.readers import named_readers

switch_argument = click.argument("switch", type=click.Choice(["on", "off"]), required=False)


@click.group(cls=common.Group)
def report() -> None:
    """What managers are told of the use of their collections."""


@report.command()
@click.argument("path", default="/")
@since_option
@until_option
@common.json_option
def readers(as_json: bool, **values: Any) -> None:
    """List who used a collection, and why, as its managers see it."""
    ingesting.ingest(archive := common.open_archive())
    with archive.read() as tx:
        common.print_list(
            named_readers(tx, OPERATOR, checked(usage.Period, values)),
            as_json,
            ["USERID", "NAME", "USES", "LAST DAY", "PURPOSE"],
            lambda r: [r.user_id, r.name, r.uses, r.last_day, "; ".join(r.purposes)[:200]],
        )


@report.command()
@switch_argument
@click.option("--notice", help="What readers are told, in your own words.")
@common.json_option
def names(switch: str | None, notice: str | None, as_json: bool) -> None:
    """Show or set whether managers see their readers' names.

    Turning it on adds a notice to the access agreement, which everybody must then accept again.
    """
    if notice and not switch:
        raise click.UsageError("--notice goes only with `on`")
    with common.writing() if switch else common.reading() as tx:
        wanted = naming.Switch(on=switch == "on", notice=notice)
        now = naming.switch(tx, OPERATOR, wanted) if switch else naming.current(tx)
    if as_json:
        common.print_json(now)
    elif now.on:
        common.say(f"Managers see the names of readers who have accepted this: {now.notice}")
    else:
        common.say("Managers do not see their readers' names.")


@report.command()
@common.user_argument
@switch_argument
@common.json_option
def digest(user: str, switch: str | None, as_json: bool) -> None:
    """Show or set whether a manager gets the monthly digest."""
    with common.writing() if switch else common.reading() as tx:
        account = accounts.find(tx, user)
        if switch:
            digests.subscribe(tx, OPERATOR, account, switch == "on")
        now = digests.subscription_of(tx, account)
    if as_json:
        common.print_json(now)
    else:
        common.say(f"The digest goes to {now.email}." if now.on else f"{user} gets no digest.")
