"""People's accounts, their sessions and their personal tokens."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "token",
        Task.PEOPLE,
        "Make and revoke personal tokens for scripts.",
        "commands:token",
        examples=("damlr token create INL_LA:anna --days 30",),
    ),
]
