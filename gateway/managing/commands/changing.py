"""What the commands that change rights share."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.inputs import Input, checked
from gateway.doors import commands as common
from gateway.managing import changes
from policies.paths import parse_path

path_argument = click.argument("path", callback=lambda _ctx, _param, text: parse_path(text))


def previewable(command: Callable[..., None]) -> Callable[..., None]:
    return common.dry_run_option(common.json_option(command))


def run(*kinds: type[Input], dry_run: bool, as_json: bool, **values: Any) -> None:
    """Make changes of these kinds from a command's parameters, carry them out, and report."""
    wanted: Any = [checked(kind, values) for kind in kinds]
    carry_out(wanted, dry_run=dry_run, as_json=as_json)


def carry_out(wanted: Sequence[changes.Change], *, dry_run: bool, as_json: bool) -> None:
    result = changes.carry_out(common.open_archive(), OPERATOR, wanted, dry_run=dry_run)
    common.warn(result.warnings)
    if as_json:
        common.print_json(result)
        return
    for sign, lines in (("-", result.removed), ("+", result.added)):
        for line in lines:
            common.say(f"{sign} {line}")
    if result.effects:
        common.print_list(
            result.effects,
            False,
            ["KIND", "WHO", "GAINS", "LOSES"],
            lambda each: [
                each.kind,
                each.who or each.people,
                *(f"up to {n}" if n and each.at_most else n for n in (each.gains, each.loses)),
            ],
        )
        if any(each.at_most for each in result.effects):
            common.say('Too large to work out one by one: "up to" holds for all whom a line names.')
    if dry_run:
        unchanged = " Nobody's access would change today." * (result.effects == [])
        common.say(f"Nothing was saved.{unchanged}")
    elif not (result.added or result.removed):
        common.say("Saved.")
