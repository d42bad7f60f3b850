"""Mail to users: the outbox, and sending what is in it."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "mail",
        Task.RUNNING,
        "Test the mail settings, and see or retry unsent mail.",
        "commands:mail",
        examples=("damlr mail test anna@example.org",),
    ),
]
