"""A resource's bytes: serving them at /r/ and /hdl/, and saying where they are."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "resource",
        Task.HOLDINGS,
        "Add a single resource, or change its type or layer.",
        "commands:resource",
        examples=(
            "damlr resource add /cgn/story.wav /srv/recordings/story.wav",
            "damlr resource set /cgn/story.eaf --layer gloss",
        ),
    ),
    ListedCommand(
        "move",
        Task.HOLDINGS,
        "Record that files are now stored somewhere else.",
        "commands:move",
        examples=("damlr move /srv/recordings /mnt/recordings --dry-run",),
    ),
]
