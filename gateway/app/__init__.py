"""Putting the gateway together from its subjects: their pages, API, jobs and checks."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "doctor",
        Task.RUNNING,
        "Name what is missing, failing or about to expire.",
        "commands:doctor",
        examples=("damlr doctor --strict",),
    ),
]
