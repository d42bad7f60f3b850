"""Who can read something now, why, and who would gain or lose by a change."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "explain",
        Task.INSPECTING,
        "Say whether somebody may read something, and why.",
        "commands:explain",
        examples=("damlr explain INL_LA:anna /cgn/story.wav",),
    ),
    ListedCommand(
        "readers",
        Task.INSPECTING,
        "List who can read a collection or resource.",
        "commands:readers",
        examples=("damlr readers /cgn",),
    ),
]
