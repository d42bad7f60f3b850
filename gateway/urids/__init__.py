"""Handles (DAM-LR's URIDs): our records, the signed rights in them, and resolving others'."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "handle", Task.HOLDINGS, "Check, mint, resolve and publish handles.", "commands:handle"
    ),
]
