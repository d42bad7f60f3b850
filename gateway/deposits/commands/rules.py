"""damlr deposit-rules."""

from pathlib import Path

import click

from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError
from gateway.deposits import rules, store
from gateway.doors import commands as common


@click.group("deposit-rules", cls=common.Group)
def deposit_rules() -> None:
    """Name the schemas, fields and file formats that a collection asks of deposits."""


@deposit_rules.command("set")
@click.argument("path")
@click.option(
    "--schema", "files", multiple=True, type=common.FILE, help="XSD, DTD, RELAX NG or Schematron."
)
@click.option("--no-schemas", is_flag=True, help="Drop the schemas that it has.")
@click.option("--require", multiple=True, metavar="FIELD,…", help="Such as title,language.")
@click.option("--accept", multiple=True, metavar="FORMAT,…", help="Such as wav,eaf,pdf.")
@click.option("--enforce/--warn", default=None, help="Refuse what breaks them, or only warn.")
def set_(
    path: str,
    files: tuple[Path, ...],
    no_schemas: bool,
    require: tuple[str, ...],
    accept: tuple[str, ...],
    enforce: bool | None,
) -> None:
    """Set the rules for PATH and all below it. An option that is left out stays as it is."""
    if not (files or no_schemas or require or accept) and enforce is None:
        raise InputError("give --schema, --no-schemas, --require, --accept, --enforce or --warn")
    schemas = [rules.schema_in(file) for file in files]
    with common.writing() as tx:
        now = rules.change(
            tx,
            OPERATOR,
            path,
            schemas=schemas if files or no_schemas else None,
            fields=_names(require),
            formats=_names(accept),
            enforced=enforce,
        )
    _print([now], as_json=False)


@deposit_rules.command("list")
@click.argument("path", required=False)
@common.json_option
def list_(path: str | None, as_json: bool) -> None:
    """List the rules that hold at PATH, or those of every collection."""
    with common.reading() as tx:
        if path:
            found = rules.listed(tx, OPERATOR, path)
        else:
            found = [rules.shown(each) for at in store.paths(tx) for each in store.at(tx, [at])]
    _print(found, as_json)


@deposit_rules.command("clear")
@click.argument("path")
def clear(path: str) -> None:
    """Remove the rules of PATH itself. Those above it still hold."""
    with common.writing() as tx:
        rules.clear(tx, OPERATOR, path)
    common.say(f"{path} has no deposit rules of its own now")


def _names(given: tuple[str, ...]) -> list[str] | None:
    return " ".join(given).replace(",", " ").split() if given else None


def _print(found: list[rules.DepositRules], as_json: bool) -> None:
    def cells(each: rules.DepositRules) -> list[object]:
        lists = map(", ".join, (each.schemas, each.fields, each.formats))
        return [each.path, *lists, "refuse" if each.enforced else "warn"]

    common.print_list(found, as_json, ["path", "schemas", "fields", "formats", "if broken"], cells)
