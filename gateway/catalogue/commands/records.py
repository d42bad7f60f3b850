"""damlr records."""

from collections import Counter
from collections.abc import Iterable

import click

from gateway.archive.actors import OPERATOR
from gateway.catalogue import originals, withheld
from gateway.doors import commands as common
from gateway.tree.store import originals as kept
from policies.paths import parse_path


@click.group(cls=common.Group)
def records() -> None:
    """Metadata records as they were deposited."""


@records.command()
@click.argument("path")
@click.option("--number", default=1, help="Which of several, such as 2 for a corpus's catalogue.")
def original(path: str, number: int) -> None:
    """Print a record as it was deposited, with nothing withheld."""
    with common.reading() as tx:
        found = originals.numbered(originals.deposited(tx, OPERATOR, parse_path(path)), number)
    click.echo(found.content, nl=False)


@records.command()
@click.option("--all", "every", is_flag=True, help="List every value, not one of each field.")
@common.json_option
def preview(every: bool, as_json: bool) -> None:
    """After an upgrade, show what would become public."""
    with common.reading() as tx:
        values, code = withheld.new_values(tx, OPERATOR), withheld.code_of(tx)
        waiting, unread = kept.count_withheld(tx)
        if as_json:
            listed = [each._asdict() for each in values]
            common.print_json({"code": code, "waiting": waiting, "unread": unread, "new": listed})
            return
        if not waiting and not kept.is_withholding(tx):
            common.say("Nothing waits to be published.")
        else:
            _print_values(values, every)
            common.say(f"Waiting: {common.counted(waiting, 'record')}.")
            common.say(
                f"To publish these, and all that is new from now on: damlr records publish {code}"
            )
    if unread:
        common.say(
            f"Not imported since the upgrade: {common.counted(unread, 'record')}. "
            "Import them again (a repository with --full), and they will be shown here."
        )


def _print_values(values: Iterable[withheld.NewValue], every: bool) -> None:
    if every:
        common.print_list(values, False, ["PATH", "FIELD", "VALUE"], list)
        return
    counts, examples = Counter[str](), dict[str, str]()
    for _, field, value in values:
        counts[field] += 1
        examples.setdefault(field, value if len(value) <= 70 else f"{value[:69]}…")
    heads = ["FIELD", "VALUES", "EXAMPLE"]
    common.print_list(sorted(counts), False, heads, lambda f: [f, counts[f], examples[f]])


@records.command()
@click.argument("code")
def publish(code: str) -> None:
    """Publish what `damlr records preview` has shown. It gives the CODE."""
    with common.writing() as tx:
        count = withheld.publish(tx, OPERATOR, code)
    common.say(f"Published {common.counted(count, 'record')} in full.")
