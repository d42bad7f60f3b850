"""The catalogue of the federation: descriptions, search, export and partners' trees."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "ls",
        Task.HOLDINGS,
        "List what is in a collection.",
        "commands.listing:ls",
        examples=("damlr ls /cgn", "damlr ls /cgn --recursive --json"),
    ),
    ListedCommand(
        "records",
        Task.HOLDINGS,
        "Get deposited records; publish them after an upgrade.",
        "commands.records:records",
        examples=("damlr records original /cgn/session1", "damlr records preview --all"),
    ),
]
