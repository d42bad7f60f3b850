"""The `damlr` command. It lists what the subjects declare, and imports only the one that is run."""

import gc
from importlib import import_module
from typing import TYPE_CHECKING, Any

import click

from gateway.app import subjects
from gateway.doors.command_classes import Group
from gateway.doors.command_list import Task

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

COMMANDS = {each.name: each for each in sorted(subjects.commands(), key=lambda each: each.name)}


def _add_examples(command: click.Command, words: str, examples: tuple[str, ...]) -> None:
    if own := [each for each in examples if f"{each} ".startswith(f"{words} ")]:
        heading = "Example:" if len(own) == 1 else "Examples:"
        command.epilog = "\n".join(["\b", heading, *(f"  {each}" for each in own)])  # \b: unwrapped
    if isinstance(command, click.Group):
        for name, inner in command.commands.items():
            _add_examples(inner, f"{words} {name}", examples)


class _Damlr(Group):
    _is_starting = False

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """The program's entry point.

        What is imported lives until the end, so searching it for garbage is wasted time. The
        collector waits until the command is loaded, and from then on passes over all of that.
        """
        gc.disable()
        self._is_starting = True
        try:
            return super().__call__(*args, **kwargs)
        finally:
            self._end_start()

    def _end_start(self) -> None:
        if self._is_starting:
            self._is_starting = False
            gc.freeze()
            gc.enable()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if (listed := COMMANDS.get(cmd_name)) is None:
            return None
        module, _, name = listed.code.partition(":")
        command: click.Command = getattr(import_module(module), name)
        self._end_start()
        _add_examples(command, f"damlr {cmd_name}", listed.examples)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for task in Task:
            listed = [each for each in COMMANDS.values() if each.task is task]
            with formatter.section(task.value):
                formatter.write_dl([(each.name.ljust(width), each.summary) for each in listed])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
        from click.shell_completion import CompletionItem

        found = [each for each in COMMANDS.values() if each.name.startswith(incomplete)]
        options = click.Command.shell_complete(self, ctx, incomplete)
        return [CompletionItem(each.name, help=each.summary) for each in found] + options

    def invoke(self, ctx: click.Context) -> Any:
        # Imported here because --help and completion do without them.
        from gateway.base.disk import explaining_full_disks
        from gateway.base.errors import DamlrError, InputError
        from gateway.base.logs import printable
        from handles import HandleError
        from policies import NotationError

        try:
            with explaining_full_disks():
                return super().invoke(ctx)
        except (DamlrError, NotationError, HandleError) as error:
            click.echo("Error: " + "\n".join(map(printable, str(error).split("\n"))), err=True)
            ctx.exit(getattr(error, "exit_code", InputError.exit_code))


@click.group(
    cls=_Damlr,
    # Click takes the names from these, also to suggest one after a typing error.
    commands=[click.Command(name) for name in COMMANDS],
    epilog="`damlr COMMAND --help` describes a command.",
)
@click.version_option(package_name="damlr-gateway")
def main() -> None:
    """An access gateway for language archives.

    Exit status: 0 success, 1 a refusal or failed check, 2 bad usage or input.
    """
