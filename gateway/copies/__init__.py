"""Copies between partner archives: adding a partner, offering, replicating, following rights."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "partner",
        Task.CONNECTING,
        "Add partner archives, and offer them collections.",
        "commands.partners:partner",
    ),
    ListedCommand(
        "replicate",
        Task.CONNECTING,
        "Copy what a partner archive offers.",
        "commands.copies:replicate",
    ),
]
