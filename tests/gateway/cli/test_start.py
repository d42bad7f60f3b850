"""`damlr --help`, the declarations that it is made from, and shell completion."""

import os
import shlex
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from gateway.app import subjects
from gateway.cli import COMMANDS, main
from gateway.doors.command_list import Task
from tests.site import ROOT

LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from gateway.cli import main
main(prog_name="damlr")
"""


def help_of(*words):
    result = CliRunner().invoke(main, [*words, "--help"], prog_name="damlr", terminal_width=78)
    assert result.exit_code == 0
    return result.output


def inner_commands(command):
    if not isinstance(command, click.Group):
        return {}
    context = click.Context(command)
    return {name: command.get_command(context, name) for name in command.list_commands(context)}


def walk(command=main, words=()):
    yield words, command
    for name, inner in inner_commands(command).items():
        yield from walk(inner, (*words, name))


def started(*words, **variables):
    """What a new process prints, and the modules that it loads."""
    command = [sys.executable, "-c", LIST_MODULES, *map(str, words)]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True, check=True
    )
    return done.stdout, set(done.stderr.split())


def heavy(modules):
    libraries = {"pydantic", "pydantic_core", "sqlalchemy", "flask", "policies", "handles"}
    return {each for each in modules if each in libraries or each.endswith(".commands")}


def test_the_declarations_agree_with_the_commands():
    assert sorted(each.name for each in subjects.commands()) == list(COMMANDS)  # none twice
    assert [each.name for each in inner_commands(main).values()] == list(COMMANDS)
    written = {
        value
        for module in subjects.modules_named("commands")
        for value in vars(module).values()
        if isinstance(value, click.Command)
    }
    assert written == {command for _, command in walk()} - {main}


def test_help_lists_each_command_on_one_line_under_its_task():
    sections = dict(part.split(":\n", 1) for part in help_of().split("\n\n") if ":\n" in part)
    for task in Task:
        assert [line.split(maxsplit=1) for line in sections[task.value].splitlines()] == [
            [each.name, each.summary] for each in COMMANDS.values() if each.task is task
        ]


def test_no_group_cuts_a_description_off():
    for words, command in walk():
        if words and isinstance(command, click.Group):
            shown = "".join(help_of(*words).split())
            for inner in command.commands.values():
                assert "".join(inner.help.split("\n\n")[0].split()) in shown


@pytest.mark.parametrize("example", [line for each in COMMANDS.values() for line in each.examples])
def test_an_example_is_valid_and_is_in_its_commands_help(example, monkeypatch):
    monkeypatch.setattr(click.Path, "convert", lambda _self, value, *_: value)  # made-up files
    command, path, rest = main, [], shlex.split(example)[1:]
    while rest and rest[0] in inner_commands(command):
        path.append(rest.pop(0))
        command = inner_commands(command)[path[-1]]
    command.make_context(path[-1], rest)
    assert f"  {example}\n" in help_of(*path)


def test_a_command_shows_no_example_of_its_neighbour():
    assert "rules dump" not in help_of("rules", "load")


def test_help_loads_no_command():
    output, modules = started("--help")
    assert "List what is in a collection." in output
    assert heavy(modules) == set()


@pytest.mark.parametrize(("shell", "word"), [("bash", "1"), ("zsh", "1"), ("fish", "gr")])
def test_completing_a_name_loads_no_command(shell, word):
    output, modules = started(
        _DAMLR_COMPLETE=f"{shell}_complete", COMP_WORDS="damlr gr", COMP_CWORD=word
    )
    assert [name for name in ("grant", "group", "init") if name in output] == ["grant", "group"]
    assert heavy(modules) == set()


def test_completing_an_option_loads_only_its_command():
    output, modules = started(
        _DAMLR_COMPLETE="bash_complete", COMP_WORDS="damlr token create --d", COMP_CWORD="3"
    )
    assert output == "plain,--days\n"
    loaded = {each for each in modules if each.endswith(".commands")}
    assert loaded == {"gateway.accounts.commands", "gateway.doors.commands"}


def test_ls_loads_only_what_it_needs(make_site):
    _, modules = started("ls", "--home", make_site(database="sqlite").home)
    assert "sqlalchemy.dialects.sqlite" in modules
    unneeded = {"sqlalchemy.dialects.postgresql", "alembic", "flask", "rich", "httpx", "lxml"}
    assert modules & unneeded == set()


def test_garbage_is_collected_again_once_the_command_runs():
    script = (
        "import gc; from gateway.cli import main; from gateway.demo.commands import demo\n"
        "demo.callback = lambda **_: print(gc.isenabled()); main(['demo'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) == b"True\n"
