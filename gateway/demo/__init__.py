"""`damlr demo`: two archives on loopback. Their people, languages and recordings are made up."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "demo",
        Task.RUNNING,
        "Run two sample archives on this computer.",
        "commands:demo",
        examples=("damlr demo --port 8000",),
    ),
]
