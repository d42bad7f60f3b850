"""Importing folders, metadata and deposits, and harvesting partners' catalogues."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "import",
        Task.HOLDINGS,
        "Import a folder, metadata or an OAI-PMH repository.",
        "commands.importing:import_",
        examples=("damlr import /srv/recordings --at /cgn --dry-run",),
    ),
    ListedCommand(
        "statements",
        Task.RIGHTS,
        "Set the level that an imported access statement gives.",
        "commands.catalogue:statements",
    ),
    ListedCommand(
        "catalogue",
        Task.CONNECTING,
        "Show other archives' catalogues beside our own.",
        "commands.catalogue:catalogue",
    ),
]
