"""What decides who may read: levels, rules, groups, managers and agreements.

The decision itself is in the library `policies`. The commands that change rights are in `managing`,
since each can show a preview.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "agreement",
        Task.RIGHTS,
        "Publish the texts that users must accept.",
        "commands:agreement",
        examples=("damlr agreement set cgn-conduct conduct.txt --at /cgn",),
    ),
]
