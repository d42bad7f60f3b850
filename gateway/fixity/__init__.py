"""Checksums, verifying files against them, and new versions of a file."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "verify",
        Task.HOLDINGS,
        "Check the stored files against their checksums.",
        "commands:verify",
    ),
]
