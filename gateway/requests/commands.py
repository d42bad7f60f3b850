"""damlr request."""

from dataclasses import astuple
from typing import Any

import click

from gateway.access.listing import Viewer
from gateway.accounts import managing as accounts
from gateway.archive.actors import OPERATOR, Actor
from gateway.base.inputs import checked
from gateway.database import Transaction
from gateway.doors import commands as common
from gateway.requests import history, submitting, verdicts
from gateway.requests.store import OPEN_STATES
from gateway.rights.powers import actor_for
from gateway.rights.subjects import subject_of

ids_argument = click.argument("requests", nargs=-1, required=True, type=int, metavar="ID...")
id_argument = click.argument("request_id", type=int, metavar="ID")


@click.group(cls=common.Group)
def request() -> None:
    """Requests for access."""


@request.command("list")
@click.option("--all", "everything", is_flag=True, help="Also those that are settled.")
@common.json_option
def list_requests(everything: bool, as_json: bool) -> None:
    """List the open requests, the newest first."""
    with common.reading() as tx:
        common.print_list(
            history.inbox(tx, OPERATOR, None if everything else OPEN_STATES),
            as_json,
            ["ID", "STATE", "WHO", "PATH", "TYPE", "UNTIL"],
            lambda r: [r.id, r.state, r.requester.user_id, r.path, r.type, r.until],
        )


@request.command()
@id_argument
@common.json_option
def show(request_id: int, as_json: bool) -> None:
    """Show a request and its history."""
    with common.reading() as tx:
        found = history.described(tx, history.managed(tx, OPERATOR, request_id))
    if as_json:
        common.print_json(found)
        return
    common.say(f"{found.requester.name} ({found.requester.user_id}): {found.state}")
    common.say(f"{found.path}, {found.type or 'all types'}, until {found.until}")
    common.say(f"purpose: {found.purpose}")
    common.print_list(found.steps, False, ["TIME", "STEP", "TEXT"], astuple)


@request.command()
@ids_argument
@click.option("--path", help="Only this part of what was asked for.")
@click.option("--type", help="Only this type.")
@click.option("--until", type=common.DAY, help="An earlier last day.")
@click.option("--note", "text", default="", help="For the requester.")
def approve(**values: Any) -> None:
    """Approve requests, and so grant access."""
    _decide("approve", values)


@request.command()
@ids_argument
@click.option("--reason", "text", required=True, help="For the requester.")
def refuse(**values: Any) -> None:
    """Refuse requests."""
    _decide("refuse", values)


@request.command()
@ids_argument
@click.option("--question", "text", required=True)
def ask(**values: Any) -> None:
    """Put a question to the requester."""
    _decide("ask", values)


@request.command("ask-depositor")
@ids_argument
def ask_depositor(**values: Any) -> None:
    """Send the depositor a new link."""
    _decide("ask-depositor", values)


@request.command()
@common.user_argument
@click.argument("path")
@click.option("--purpose", required=True)
@click.option("--from", "starts", type=common.DAY, help="The first day of the access.")
@click.option("--until", type=common.DAY, required=True, help="The last day of the access.")
@click.option("--type", help="Only for resources of this type.")
@click.option("--email", help="If their account has no address.")
@click.option("--renews", type=int, metavar="ID", help="The earlier request that this one renews.")
def submit(user: str, **values: Any) -> None:
    """Enter a request for somebody, such as one that came by letter. Prints its ID."""
    with common.writing() as tx:
        actor = _on_behalf_of(tx, accounts.find_or_create(tx, user).id)
        viewer = Viewer(subject_of(tx, actor.account))
        made = submitting.submit(tx, actor, viewer, checked(submitting.NewRequest, values))
    common.say(made.id)


@request.command()
@id_argument
@click.argument("text")
def answer(request_id: int, text: str) -> None:
    """Enter the requester's answer to a question."""
    with common.writing() as tx:
        submitting.answer(tx, _requester_of(tx, request_id), request_id, text)
    common.say(f"Added the answer to request {request_id}.")


@request.command()
@id_argument
def withdraw(request_id: int) -> None:
    """Withdraw a request for its maker."""
    with common.writing() as tx:
        submitting.withdraw(tx, _requester_of(tx, request_id), request_id)
    common.say(f"Withdrew request {request_id}.")


def _decide(action: str, values: dict[str, Any]) -> None:
    verdict = checked(verdicts.Verdict, values | {"action": action})
    with common.writing() as tx:
        decided = verdicts.decide(tx, OPERATOR, verdict)
    common.warn(decided.warnings)
    for each in decided.requests:
        common.say(f"{each.id}: {each.state}")


def _requester_of(tx: Transaction, request_id: int) -> Actor:
    return _on_behalf_of(tx, history.managed(tx, OPERATOR, request_id).account_id)


def _on_behalf_of(tx: Transaction, account_id: int) -> Actor:
    return Actor(OPERATOR.name, actor_for(tx, account_id).account)
