"""Requests for access: making one, the depositor's consent, the manager's verdict, reminders."""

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
