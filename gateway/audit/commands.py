"""The audit trail, and usage."""

import json
from collections.abc import Callable
from datetime import datetime
from itertools import islice
from typing import Any

import click
from click.core import ParameterSource

from gateway.archive.actors import OPERATOR
from gateway.audit import hash_chain, ingesting
from gateway.audit import searching as trail
from gateway.audit import usage as counting
from gateway.base.inputs import checked
from gateway.doors import commands as common

since_option = click.option("--since", type=common.DAY, help="The first day.")
until_option = click.option("--until", type=common.DAY, help="The last day.")


def _searchable(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        common.json_option,
        click.option("--limit", default=100, type=click.IntRange(1, 10**9), show_default=True),
        until_option,
        since_option,
        click.option("--what", help="An action, or a decision's reason."),
        click.option("--path", help="At or below this path."),
        click.option("--user", metavar="USERID", help="Only the entries of this user."),
    ):
        command = option(command)
    return command


@click.group(cls=common.Group, invoke_without_command=True)
@_searchable
@click.pass_context
def audit(ctx: click.Context, /, **values: Any) -> None:
    """The record of every decision and change. By itself, the same as `audit decisions`."""
    if ctx.invoked_subcommand is None:
        ctx.invoke(decisions, **values)
    elif any(ctx.get_parameter_source(name) is ParameterSource.COMMANDLINE for name in values):
        raise click.UsageError(f"put the options after `{ctx.invoked_subcommand}`")


@audit.command()
@_searchable
def decisions(limit: int, as_json: bool, **values: Any) -> None:
    """List who asked for which resource, and the answer. The newest first."""
    ingesting.ingest(archive := common.open_archive())
    with archive.read() as tx:
        found = trail.decisions_made(tx, OPERATOR, checked(trail.Search, values))
        common.print_list(
            islice(found, limit),
            as_json,
            ["TIME", "WHO", "PATH", "ALLOWED", "REASON", "RULE", "TIMES"],
            lambda e: [
                _second(e.at),
                e.user_id or e.address,
                e.path,
                e.allowed,
                e.reason,
                e.rule,
                e.times,
            ],
        )


@audit.command()
@_searchable
def changes(limit: int, as_json: bool, **values: Any) -> None:
    """List who changed what. The newest first."""
    with common.reading() as tx:
        found = trail.changes(tx, OPERATOR, checked(trail.Search, values))
        common.print_list(
            islice(found, limit),
            as_json,
            ["TIME", "WHO", "ACTION", "PATH", "DETAILS"],
            lambda e: [
                _second(e.at),
                e.actor,
                e.action,
                e.path,
                json.dumps(e.details, ensure_ascii=False)[:300],
            ],
        )


@audit.command()
@click.option("--head", help="A head that an earlier run printed, which must still be there.")
@common.json_option
def verify(head: str | None, as_json: bool) -> None:
    """Check that no change has been altered or removed. Exit 1 if one has."""
    with common.reading() as tx:
        result = hash_chain.verify(tx, OPERATOR, head)
    if as_json:
        common.print_json(result)
    else:
        entries = common.counted(result.entries, "entry is", "entries are")
        for line in result.faults or [f"{entries} intact. Head: {result.head}"]:
            common.say(line)
    if not result.intact:
        raise SystemExit(1)


@click.command(cls=common.Command)
@click.argument("path", default="/")
@since_option
@until_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@common.json_option
def usage(as_csv: bool, as_json: bool, **values: Any) -> None:
    """Count the readers of each resource on each day."""
    ingesting.ingest(archive := common.open_archive())
    with archive.read() as tx:
        found = counting.uses(tx, OPERATOR, checked(counting.Period, values))
        if as_csv:
            click.echo(counting.as_csv(found), nl=False)
        else:
            heads = ["DAY", "PATH", "USES"]
            common.print_list(found, as_json, heads, lambda each: [each.day, each.path, each.uses])


def _second(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%d %H:%M:%S")
