"""damlr ls."""

import click

from gateway.access import listing
from gateway.archive.actors import OPERATOR
from gateway.doors import commands as common
from gateway.tree import editing as tree


@click.command(cls=common.Command)
@click.argument("path", default="/")
@click.option("--recursive", "-r", is_flag=True, help="Everything below PATH.")
@common.json_option
def ls(path: str, recursive: bool, as_json: bool) -> None:
    """List what is in a collection."""
    with common.reading() as tx:
        tree.find(tx, path)
        common.print_list(
            listing.holdings(tx, OPERATOR, path, recursive),
            as_json,
            ["PATH", "TYPE", "LEVEL", "HANDLE"],
            lambda each: [
                each.path,
                f"{each.type or each.kind}{' (missing)' * each.missing}"
                f"{' (hidden)' * each.hidden}{' (withdrawn)' * each.withdrawn}",
                each.level,
                each.handle,
            ],
        )
