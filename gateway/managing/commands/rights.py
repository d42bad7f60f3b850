"""Changing levels, rules and managers."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from gateway.archive.actors import OPERATOR
from gateway.base.textfiles import read_text
from gateway.doors import commands as common
from gateway.managing import changes
from gateway.managing.commands.changing import path_argument, previewable, run
from gateway.rights import rules as rule_service
from gateway.rights.commands import new_layer_option, refuse_misspelt_layers
from gateway.rights.store import rights
from gateway.tree import editing as tree
from policies import Level, NotationError, format_rule, parse_line

LEVELS = [level.value for level in Level]

type_option = click.option("--type", help="Only for resources of this type.")


@click.command(cls=common.Command)
@path_argument
@click.argument("level", type=click.Choice([*LEVELS, "inherit"], case_sensitive=False))
@type_option
@click.option("--until", type=common.DAY, help="Its last day.")
@click.option("--then", type=click.Choice(LEVELS, case_sensitive=False), help="What follows it.")
@previewable
def level(**values: Any) -> None:
    """Set a node's level. `inherit` removes the one that is set."""
    run(changes.ClearLevel if values["level"] == "inherit" else changes.SetLevel, **values)


@click.command(cls=common.Command)
@path_argument
@click.argument("subjects")
@click.argument("rights")
@click.option("--from", "starts", type=common.DAY, help="Its first day.")
@click.option("--until", type=common.DAY, help="Its last day.")
@type_option
@click.option("--layer", help="Only for resources of this layer.")
@new_layer_option
@click.option("--service", help="Only through this service.")
@click.option("--declaration", metavar="NAME", help="A text that must be accepted too.")
@click.option("--anonymous", is_flag=True, help="For a network: no sign-in, no agreement.")
@previewable
def grant(new_layer: bool, **values: Any) -> None:
    """Give SUBJECTS (U:…,G:…) the RIGHTS R, W or X, or DENY them access."""
    if values["layer"] and not new_layer:
        refuse_misspelt_layers({"--layer": values["layer"].strip()})
    run(changes.Grant, **values)


@click.command(cls=common.Command)
@path_argument
@click.argument("subjects")
@click.argument("rights", required=False)
@previewable
def revoke(**values: Any) -> None:
    """Take back what SUBJECTS were given at PATH. A DENY is lifted only if RIGHTS is DENY."""
    run(changes.Revoke, **values)


@click.command(cls=common.Command)
@path_argument
@click.option("--note", default="", help="For the tombstone, which anyone can read.")
@previewable
def withdraw(**values: Any) -> None:
    """Stop serving a node to anyone, and leave a tombstone."""
    run(changes.Withdraw, **values)


@click.command(cls=common.Command)
@path_argument
@previewable
def reinstate(**values: Any) -> None:
    """Undo a withdrawal."""
    run(changes.Reinstate, **values)


@click.group(cls=common.Group)
def rules() -> None:
    """Rules as a file."""


@rules.command()
@click.argument("file", type=common.FILE)
@click.option("--replace", is_flag=True, help="Also remove the rules that are not in FILE.")
@click.option("--at", metavar="PATH", help="With --replace: only at and below this path.")
@new_layer_option
@common.encoding_option
@previewable
def load(
    file: Path, replace: bool, at: str | None, new_layer: bool, encoding: str | None, **values: Any
) -> None:
    """Add a file's rules: all of them, or none."""
    if at and not replace:
        raise click.UsageError("--at goes with --replace")
    text = read_text(file, rule_service.MAX_FILE_BYTES, encoding)
    if not new_layer:
        refuse_misspelt_layers(dict(_layers_in(text, click.format_filename(file))))
    within = (at or "/") if replace else None
    run(
        changes.LoadRules,
        text=text,
        source=click.format_filename(file),
        replace_within=within,
        **values,
    )


def _layers_in(text: str, source: str) -> Iterator[tuple[str, str]]:
    """Each with its place. Faults of other kinds are left for the loading to report."""
    home = common.open_archive().settings.id
    for number, line in enumerate(text.split("\n"), 1):
        with suppress(NotationError):
            parsed = parse_line(line, home) if "layer" in line.lower() else None
            if parsed and (layer := parsed[1][0].layer):
                yield f"{source}, line {number}", layer


@rules.command()
@click.argument("path", default="/")
@common.json_option
def dump(path: str, as_json: bool) -> None:
    """Print the rules at and below PATH, in the form that `load` reads."""
    with common.reading() as tx:
        stored = rule_service.dump(tx, OPERATOR, path)
        lines = (format_rule(each.path, each.rule) for each in stored)
        if as_json:
            common.print_json(list(lines))
        for line in lines:
            common.say(line)


@click.group(cls=common.Group)
def manager() -> None:
    """Those who manage a subtree."""


@manager.command("add")
@path_argument
@common.user_argument
@previewable
def appoint(**values: Any) -> None:
    """Appoint a manager."""
    run(changes.Appoint, **values)


@manager.command("remove")
@path_argument
@common.user_argument
@previewable
def dismiss(**values: Any) -> None:
    """End an appointment."""
    run(changes.Dismiss, **values)


@manager.command("list")
@click.argument("path", default="/")
@common.json_option
def list_managers(path: str, as_json: bool) -> None:
    """List the appointments at and below PATH."""
    with common.reading() as tx:
        found = rights.appointments_within(tx, tree.find(tx, path).path)
    rows = ({"path": each.path, "user_id": each.user_id} for each in found)
    common.print_list(rows, as_json, ["PATH", "USERID"], lambda row: list(row.values()))
