"""The outbox."""

import click

from gateway.base.errors import InputError, UnavailableError
from gateway.doors import commands as common
from gateway.mail import sending as service
from gateway.mail import store


@click.group(cls=common.Group)
def mail() -> None:
    """Mail that the archive sends."""


@mail.command("list")
@common.json_option
def list_mail(as_json: bool) -> None:
    """List the messages that have not left. Their text is not shown: it may hold a secret link."""
    shown = ("id", "recipient", "subject", "queued_at", "due_at", "attempts", "problem")
    with common.reading() as tx:
        common.print_list(
            ({name: getattr(each, name) for name in shown} for each in store.listing(tx)),
            as_json,
            ["ID", "TO", "SUBJECT", "QUEUED", "NEXT TRY", "TRIES", "PROBLEM"],
            lambda each: list(each.values()),
        )


@mail.command()
def retry() -> None:
    """Try every message now, including those that were given up."""
    archive = common.open_archive()
    with archive.write() as tx:
        store.make_failed_due(tx)
    common.say(f"Sent: {service.send_due(archive)}")
    with archive.read() as tx:
        if failed := [each for each in store.listing(tx) if each.problem]:
            raise UnavailableError(f"not sent: {len(failed)}. The last: {failed[-1].problem}")


@mail.command()
@click.argument("address")
def test(address: str) -> None:
    """Send a message now, to try the settings."""
    archive = common.open_archive()
    try:
        service.send_test(archive, address)
    except ValueError as error:
        raise InputError(f"{address!r}: {error}") from None
    host = archive.settings.mail.host
    common.say(f"Sent through {host}" if host else f"Written to {archive.home / service.FOLDER}")
