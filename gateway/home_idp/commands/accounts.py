"""Accounts at the archive's own identity provider."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.errors import ConflictError
from gateway.base.textfiles import decode
from gateway.doors import commands as common
from gateway.home_idp import account_status, local_accounts, password_changes, people
from gateway.home_idp.factors import changes as factor_changes
from idp_bridge.person import MAX_PASSWORD_LENGTH, Person

_STILL_OPENS = "still opens this account. If somebody else linked it, see `damlr account unlink`"

name_argument = click.argument("name")
stdin_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


class OperatorsGroup(common.Group):
    """Shows the causes that pages keep to the log."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except people.UnusableAccountError as error:
            raise ConflictError(error.cause) from error


def detail_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--class", "classes", multiple=True, help="A course or project; repeatable."),
        click.option("--status", "statuses", multiple=True, help="Such as staff; repeatable."),
        click.option("--hosting-institute", help="Default: this archive's federation ID."),
        click.option("--affiliation", help="The name of their institution."),
        click.option("--email", help="Also a name to sign in with."),
        click.option("--last-name", help="Their family name."),
        click.option("--first-name", help="Their given name."),
    ):
        command = option(command)
    return command


@click.group(cls=OperatorsGroup)
def account() -> None:
    """Accounts kept in the archive's database. `damlr account` suspends and ends them."""


@account.command()
@name_argument
@detail_options
@stdin_option
@click.option("--no-password", is_flag=True, help='Its owner uses "Forgot your password?".')
@click.option("--same-person", is_flag=True, help="Take over a userID that has signed in before.")
def add(
    name: str, password_stdin: bool, no_password: bool, same_person: bool, **details: Any
) -> None:
    """Make an account, and print its userID."""
    if no_password and (password_stdin or not details["email"]):
        raise click.UsageError("--no-password needs --email, and excludes --password-stdin")
    archive, person = common.open_archive(), Person(name, **_given(details))
    password = None if no_password else _password(password_stdin)
    common.say(local_accounts.add(archive, OPERATOR, person, password, same_person=same_person))


@account.command("set")
@name_argument
@detail_options
def set_details(name: str, **details: Any) -> None:
    """Replace the details that are given. An empty value removes one."""
    if not (changes := _given(details)):
        raise click.UsageError("give at least one detail to change")
    with common.writing() as tx:
        person = local_accounts.existing(tx, name).person
        local_accounts.change(tx, OPERATOR, replace(person, **changes))
    common.say("Saved.")


@account.command()
@name_argument
@stdin_option
def password(name: str, password_stdin: bool) -> None:
    """Set a new password, and end the account's sessions and tokens."""
    archive = common.open_archive()
    found = local_accounts.find_editable(archive, name)
    password_changes.set_password(archive, OPERATOR, found, _password(password_stdin))
    common.say(f"{name} has a new password.")
    _warn_of_links(name, _STILL_OPENS)


@account.command()
@name_argument
@click.option("--same-person", is_flag=True, help="Its owner goes on in a directory, by this name.")
def remove(name: str, same_person: bool) -> None:
    """Delete an account. Its name is never issued again."""
    archive = common.open_archive()
    if same_person:
        local_accounts.hand_over(archive, OPERATOR, name)
    else:
        found = local_accounts.find_editable(archive, name)
        with archive.write() as tx:
            local_accounts.remove(tx, OPERATOR, found)
        _warn_of_links(name, "is suspended too. `damlr account resume` lets it go on")
    common.say(f"Removed {name}.")


@account.command()
@name_argument
@common.json_option
def factors(name: str, as_json: bool) -> None:
    """List a person's passkeys and authenticator apps."""
    person = factor_changes.find_person(common.open_archive(), name)
    with common.reading() as tx:
        common.print_list(
            factor_changes.summary(tx, person.identifier).devices,
            as_json,
            ["KIND", "NAME", "ADDED", "LAST USED"],
            lambda each: [each.kind, each.label, each.created_at, each.used_at],
        )


@account.command("reset-factors")
@name_argument
@click.option("--no-code", is_flag=True, help="Let the password alone sign them in again.")
def reset_factors(name: str, no_code: bool) -> None:
    """Remove a person's second factors, and print a code for one sign-in.

    Their sessions and tokens end. Give them the code by some other way than e-mail.
    """
    code = factor_changes.reset(common.open_archive(), OPERATOR, name, with_code=not no_code)
    common.say(code or f"{name} signs in with the password alone.")
    _warn_of_links(name, _STILL_OPENS)


@account.command("list")
@common.json_option
def list_accounts(as_json: bool) -> None:
    """List the accounts."""
    with common.reading() as tx:
        common.print_list(
            local_accounts.listing(tx, OPERATOR),
            as_json,
            ["USERID", "NAME", "E-MAIL", "STATUS", "HOST"],
            lambda each: [
                each.user_id,
                f"{each.first_name} {each.last_name}".strip(),
                each.email,
                ",".join(each.statuses),
                each.host,
            ],
        )


def _warn_of_links(name: str, consequence: str) -> None:
    with common.reading() as tx:
        others = account_status.other_sign_ins(
            tx, local_accounts.identifier_from(tx.settings, name)
        )
    common.warn(f"the linked sign-in {each} {consequence}" for each in others)


def _given(details: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in details.items() if value not in (None, ())}
    if "email" in given:
        given["emails"] = (given.pop("email"),)
    return given


def _password(from_stdin: bool) -> str:
    if from_stdin:
        data = sys.stdin.buffer.read(8 * MAX_PASSWORD_LENGTH)
        return decode(data, "standard input").rstrip("\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
