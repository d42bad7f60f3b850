"""Running an archive: setting it up, checks at start, monitoring, backups and several hosts."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "init",
        Task.RUNNING,
        "Make a new archive.",
        "commands.setup:init",
        examples=("damlr init --id INL_LA --url http://127.0.0.1:8000 --admin anna",),
    ),
    ListedCommand(
        "backup",
        Task.RUNNING,
        "Copy the database, keys and settings to a new folder.",
        "commands.backups:backup",
        examples=("damlr backup /srv/backups/monday",),
    ),
    ListedCommand(
        "restore",
        Task.RUNNING,
        "Make an archive from a backup.",
        "commands.backups:restore",
        examples=("damlr restore /srv/backups/monday --home /srv/restored",),
    ),
]
