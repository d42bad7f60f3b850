"""Programs that act for a user: registering them, their scopes, and the user's authorizations."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "application",
        Task.CONNECTING,
        "Register programs that may act for users.",
        "commands:application",
    ),
]
