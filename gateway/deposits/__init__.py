"""Checking and splitting deposits before they are imported. The formats are in `catalogue`."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "check",
        Task.HOLDINGS,
        "Check a deposit or its metadata without importing it.",
        "commands:check",
        examples=("damlr check /srv/staging/cgn",),
    ),
    ListedCommand(
        "split",
        Task.HOLDINGS,
        "Split annotated XML into its text and a file per layer.",
        "commands:split",
    ),
]
