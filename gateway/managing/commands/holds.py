"""damlr held."""

import shlex

import click

from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.holds import after_upgrade, releasing
from gateway.managing import changes
from gateway.managing.commands.changing import previewable, run
from gateway.tree import editing as tree


@click.group(cls=common.Group, invoke_without_command=True)
@common.json_option
@click.pass_context
def held(ctx: click.Context, as_json: bool) -> None:
    """Files that are closed until a manager has looked at them."""
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_, as_json=as_json)


@held.command("list")
@click.argument("path", default="/")
@common.json_option
def list_(path: str, as_json: bool) -> None:
    """List what is held at or below PATH, and why."""
    with common.reading() as tx:
        common.print_list(
            releasing.listed(tx, OPERATOR, tree.find(tx, path).path),
            as_json,
            ["PATH", "SINCE", "RELATED", "REASON"],
            lambda each: [
                each.path,
                each.since,
                each.related,
                each.reason + " (sealed)" * each.sealed,
            ],
        )


@held.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@previewable
def release(paths: tuple[str, ...], dry_run: bool, as_json: bool) -> None:
    """Lift the hold on each PATH, or on all that is held in it.

    It then has the rights that are set for it, so set those first. --dry-run shows who would gain.
    """
    run(changes.Release, paths=list(paths), dry_run=dry_run, as_json=as_json)


@held.command()
@click.option("--hold", is_flag=True, help="Hold all that is found.")
@common.json_option
def find(hold: bool, as_json: bool) -> None:
    """Look for files that an earlier release may have opened by accident."""
    archive = common.open_archive()
    found = list(after_upgrade.find(archive, OPERATOR, hold=hold))
    if found or as_json:
        common.print_list(
            found,
            as_json,
            ["PATH", "LEVEL", "RELATED", "REASON"],
            lambda each: [each.path, each.level, each.related, each.reason],
        )
    else:
        common.say("Nothing was found.")
    if found and not hold:
        common.warn(["nothing was changed. To hold all of these, add --hold"])
    with archive.read() as tx:
        common.warn(
            "statements about access are read again only by an import: "
            + shlex.join(["damlr", "import", address, "--at", path, "--full"])
            for address, path in after_upgrade.imports_to_repeat(tx)
        )
