"""What managers are told of the use of their collections: who and why, and a monthly digest."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "report",
        Task.INSPECTING,
        "List who used a collection, and set up monthly digests.",
        "commands:report",
        examples=("damlr report readers /cgn", "damlr report digest INL_LA:anna on"),
    ),
]
