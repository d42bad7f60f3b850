"""The audit trail of decisions and changes: searching, verifying and pruning it, and usage.

A change is recorded by `archive.actors.record`, and a decision by `access.journal`.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "audit",
        Task.INSPECTING,
        "Search or verify the record of decisions and changes.",
        "commands:audit",
        examples=("damlr audit changes --user INL_LA:anna",),
    ),
    ListedCommand(
        "usage",
        Task.INSPECTING,
        "Count the readers of each resource on each day.",
        "commands:usage",
    ),
]
