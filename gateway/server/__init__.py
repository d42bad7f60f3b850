"""The server: an async front that delivers what is allowed, with Flask behind it for the rest."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "serve",
        Task.RUNNING,
        "Serve the archive, and run its timed jobs.",
        "commands:serve",
        examples=("damlr serve --workers 2",),
    ),
    ListedCommand(
        "jobs", Task.RUNNING, "Run the timed jobs beside another WSGI server.", "commands:jobs"
    ),
]
