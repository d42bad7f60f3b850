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
from gateway.requests import co_applicants, history, questions, submitting, verdicts
from gateway.requests.store.requests import OPEN_STATES
from gateway.rights.powers import actor_for
from gateway.rights.subjects import subject_of
from gateway.tree import editing as tree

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
    for given in found.answers:
        common.say(f"{given.question} {given.answer}")
    if found.joined:
        common.say(f"co-applicant of {found.joined.name}, request {found.joined.request}")
    for each in found.co_applicants:
        joined = f"{each.name} ({each.user_id}), request {each.request}: {each.state}"
        common.say(f"co-applicant {each.email}: {joined if each.request else 'has not joined'}")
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
@click.option(
    "--answer",
    "answers",
    type=(int, str),
    multiple=True,
    metavar="ID TEXT",
    help="The answer to one of the collection's questions.",
)
@click.option(
    "--co-applicant",
    "co_applicants",
    multiple=True,
    metavar="EMAIL",
    help="Somebody who may join the request.",
)
def submit(user: str, **values: Any) -> None:
    """Enter a request for somebody, such as one that came by letter. Prints its ID."""
    values["answers"] = dict(values["answers"])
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


@request.command("add-co-applicant")
@id_argument
@click.argument("addresses", nargs=-1, required=True, metavar="EMAIL...")
def add_co_applicant(request_id: int, addresses: tuple[str, ...]) -> None:
    """Mail people a link with which they can join a request."""
    with common.writing() as tx:
        co_applicants.name(tx, _requester_of(tx, request_id), request_id, addresses)
    common.say(f"They can now join request {request_id}.")


@request.group(cls=common.Group)
def question() -> None:
    """A collection's own questions on the form."""


@question.command("list")
@click.argument("path")
@common.json_option
def list_questions(path: str, as_json: bool) -> None:
    """List the questions that a request for PATH is asked."""
    with common.reading() as tx:
        common.print_list(
            questions.asked_at(tx, tree.find(tx, path).path),
            as_json,
            ["ID", "PATH", "REQUIRED", "QUESTION", "CHOICES"],
            lambda q: [q.id, q.path, q.required, q.text, ", ".join(q.choices)],
        )


@question.command("add")
@click.argument("path")
@click.argument("text")
@click.option("--optional", is_flag=True, help="It may be left unanswered.")
@click.option("--choice", "choices", multiple=True, help="One of the answers to choose from.")
def add_question(path: str, optional: bool, **values: Any) -> None:
    """Add a question for PATH and all that is in it. Prints its ID."""
    with common.writing() as tx:
        values |= {"path": tree.find(tx, path).path, "required": not optional}
        added = questions.add(tx, OPERATOR, checked(questions.NewQuestion, values))
    common.say(added.id)


@question.command("remove")
@click.argument("question_id", type=int, metavar="ID")
def remove_question(question_id: int) -> None:
    """Take a question off the form."""
    with common.writing() as tx:
        questions.remove(tx, OPERATOR, question_id)
    common.say(f"Removed question {question_id}.")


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
