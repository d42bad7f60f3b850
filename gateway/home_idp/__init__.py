"""The archive as a home institution: its identity provider, its people and its guests."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "home",
        Task.PEOPLE,
        "Run the archive's own sign-in for its staff and guests.",
        "commands.home:home",
    ),
]
