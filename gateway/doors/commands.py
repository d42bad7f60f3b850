"""What the commands share: --home, --json, dates, tables and progress."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from pydantic_core import to_json

from gateway.archive import Archive, Clock, home_folder, system_clock
from gateway.base.logs import printable
from gateway.database import Transaction
from gateway.doors.command_classes import Command as Command
from gateway.doors.command_classes import Group as Group
from gateway.doors.command_classes import named_home
from policies import NotationError
from policies.names import parse_date

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn

T = TypeVar("T")


class _Day(click.ParamType[date]):
    name = "YYYY-MM-DD"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            return parse_date(str(value))
        except NotationError as error:
            self.fail(str(error), param, ctx)


class _Moment(click.ParamType[datetime]):
    name = "TIME"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        try:
            moment = datetime.fromisoformat(str(value))
            return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
        except (ValueError, OverflowError):
            self.fail(f"{value!r} is not an ISO time, like 2027-06-30T12:00:00Z", param, ctx)


DAY, MOMENT = _Day(), _Moment()
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

user_argument = click.argument("user", metavar="USERID")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
dry_run_option = click.option("--dry-run", is_flag=True, help="Show what would change.")
encoding_option = click.option("--encoding", help="For a file that is not Unicode, such as cp1252.")


def home() -> Path:
    return home_folder(named_home())


def open_archive(clock: Clock = system_clock) -> Archive:
    """It is closed when the command ends."""
    return click.get_current_context().with_resource(Archive(home(), clock))


@contextmanager
def reading() -> Iterator[Transaction]:
    with open_archive().read() as tx:
        yield tx


@contextmanager
def writing() -> Iterator[Transaction]:
    with open_archive().write() as tx:
        yield tx


def say(line: object) -> None:
    click.echo(printable(str(line)))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 file" and "2 files"."""
    return f"{number} {noun if number == 1 else plural or f'{noun}s'}"


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def print_json(value: object) -> None:
    click.echo(to_json(value, indent=2).decode())


def print_list(
    items: Iterable[T], as_json: bool, heads: Sequence[str], cells: Callable[[T], Sequence[object]]
) -> None:
    """A JSON array or a table, in constant memory however long it is."""
    if as_json:
        separator = "["
        for item in items:
            click.echo(f"{separator}\n{to_json(item).decode()}", nl=False)
            separator = ","
        click.echo("[]" if separator == "[" else "\n]")
        return
    rows = ([_cell(value) for value in cells(item)] for item in items)
    first = [list(heads), *islice(rows, 1000)]
    widths = [max(map(len, column)) for column in zip(*first, strict=True)]
    for row in chain(first, rows):
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def progress_bar(*columns: "ProgressColumn | str") -> "Progress":
    """Shown only on a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    hidden = not sys.stderr.isatty()
    return Progress(*columns, console=Console(stderr=True), transient=True, disable=hidden)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each amount done."""
    from rich.progress import BarColumn, MofNCompleteColumn

    with progress_bar("{task.description}", BarColumn(), MofNCompleteColumn()) as bar:
        task = bar.add_task(label, total=total)
        yield lambda amount: bar.advance(task, amount)


def _cell(value: object) -> str:
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%d %H:%M")
    return "-" if value is None or value == "" else printable(str(value))
