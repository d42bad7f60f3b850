"""Click's commands and groups, with --home. `damlr --help` loads this, so it imports only Click."""

from pathlib import Path
from typing import Any

import click

_HOME = "damlr.home"


def named_home() -> Path | None:
    """What --home says, wherever on the command line it stands."""
    return click.get_current_context().meta.get(_HOME)


def _remember_home(ctx: click.Context, _option: click.Parameter, value: Path | None) -> None:
    if value is not None:
        ctx.meta[_HOME] = value


class Command(click.Command):
    """Takes --home, so that it may stand before or after the command's name."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        option = click.Option(
            ["--home"],
            type=click.Path(path_type=Path),
            metavar="FOLDER",
            expose_value=False,
            callback=_remember_home,
            help="The archive's folder. Default: DAMLR_HOME, else the current folder.",
        )
        self.params.append(option)

    def get_short_help_str(self, limit: int = 45) -> str:
        """The whole first paragraph, which the group's help wraps. Click would cut it off."""
        return " ".join((self.help or "").split("\n\n")[0].split())


class Group(Command, click.Group):
    command_class = Command
    group_class = type
