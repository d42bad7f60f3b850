"""What the commands that change rights share."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.inputs import Input, checked
from gateway.doors import commands as common
from gateway.managing import changes
from gateway.previews.effects import Effect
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
    for each in result.settings:
        old, new = (f'"{value}"' if value else "not set" for value in (each.before, each.after))
        common.say(f"{each.path}: {each.setting} changes from {old} to {new}")
    _print_effects(result.effects or [])
    for later in result.later:
        if later.effects is None:
            common.say(f"More may change from {later.day} on. That was not worked out.")
        else:
            common.say(
                f"From {later.day}" + (":" if later.effects else ", it makes no difference.")
            )
            _print_effects(later.effects)
    if dry_run:
        unchanged = " Nobody's access would change today." * (result.effects == [])
        common.say(f"Nothing was saved.{unchanged}")
    elif not (result.added or result.removed):
        common.say("Saved.")


def _print_effects(effects: list[Effect]) -> None:
    if effects:
        common.print_list(
            effects,
            False,
            ["KIND", "WHO", "GAINS", "LOSES"],
            lambda each: [
                each.kind,
                each.who or each.people,
                *(f"up to {n}" if n and each.at_most else n for n in (each.gains, each.loses)),
            ],
        )
        if any(each.at_most for each in effects):
            common.say('Too large to work out one by one: "up to" holds for all whom a line names.')
