"""Writes docs/reference/commands.md from the commands' own help: `make reference`."""

import inspect
import re
from pathlib import Path

import click

from gateway.cli import COMMANDS, main
from gateway.doors.command_list import Task

PAGE = Path(__file__).parent.parent / "docs/reference/commands.md"

OPENING = """\
<!-- `make reference` writes this page from the commands' help. Do not edit it by hand. -->

# Commands

Look here for the arguments and options of each `damlr` command. `--help` prints the same:

```sh
damlr --help          # all the commands, by task
damlr grant --help    # one command, with examples
```

A command works on the archive in the folder that `--home FOLDER` names, else in `DAMLR_HOME`, else
in the current folder. `login`, `get` and `logout` need no archive of their own, and take no
`--home`. The exit status is 0 for success, 1 for a refusal or a failed check, and 2 for bad usage
or input.

## Shell completion

To let the Tab key complete the names of commands, options and choices, run the lines for your
shell once, and then open a new terminal. `damlr` must be on your `PATH`.

```sh
# bash 4.4 or later
_DAMLR_COMPLETE=bash_source damlr > ~/.damlr-complete.bash
echo '. ~/.damlr-complete.bash' >> ~/.bashrc

# zsh, if ~/.zshrc already runs compinit
_DAMLR_COMPLETE=zsh_source damlr > ~/.damlr-complete.zsh
echo '. ~/.damlr-complete.zsh' >> ~/.zshrc

# fish
mkdir -p ~/.config/fish/completions
_DAMLR_COMPLETE=fish_source damlr > ~/.config/fish/completions/damlr.fish
```

Completion never opens an archive, so it does not offer the paths or users in one.
"""


def page():
    blocks = [OPENING.strip()]
    root = click.Context(main, info_name="damlr")
    for task in Task:
        listed = [each for each in COMMANDS.values() if each.task is task]
        rows = [(f"[`{each.name}`](#damlr-{each.name})", each.summary) for each in listed]
        blocks += [f"## {task.value}", table(("command", "what it does"), rows)]
        for each in listed:
            blocks += described(root, each.name, "###")
    return "\n\n".join(blocks) + "\n"


def described(parent, name, heading):
    command = parent.command.get_command(parent, name)
    context = click.Context(command, parent, name)
    is_group = isinstance(command, click.Group)
    yield f"{heading} {context.command_path}"
    yield escaped(inspect.cleandoc(command.help))
    if not is_group or command.invoke_without_command:
        # Not a group's own method, whose words differ between releases of Click.
        pieces = click.Command.collect_usage_pieces(command, context)
        usage = " ".join([context.command_path, *pieces])
        yield f"```text\n{usage}\n```"
    if command.epilog and not is_group:
        _, title, *examples = command.epilog.split("\n")
        yield "\n".join([title, "", "```sh", *map(str.strip, examples), "```"])
    options = [each for each in command.params if isinstance(each, click.Option)]
    records = [each.get_help_record(context) for each in options if each.opts != ["--home"]]
    if rows := [(f"`{words}`", escaped(text)) for words, text in filter(None, records)]:
        yield table(("option", "meaning"), rows)
    for inner in command.list_commands(context) if is_group else ():
        yield from described(context, inner, "####")


def table(heads, rows):
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in (heads, *rows)]
    return "\n".join(f"| {line} |" for line in (lines[0], "--- | ---", *lines[1:]))


def escaped(text):
    """Outside backticks, Markdown would take these signs for its own."""
    return re.sub(r"(`.*?`)|([<*])", lambda found: found[1] or f"\\{found[2]}", text)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
