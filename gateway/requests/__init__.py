"""Requests for access, from the asking to the grant."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "request",
        Task.RIGHTS,
        "List, approve and refuse requests for access.",
        "commands:request",
        examples=("damlr request list", "damlr request approve 12"),
    ),
]
