"""Moving in from Apache and Shibboleth SP: their configuration becomes a proposal for review."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "move-in",
        Task.RUNNING,
        "Convert the configuration of Apache and Shibboleth SP.",
        "commands:move_in",
        examples=(
            "damlr move-in propose /etc/apache2/apache2.conf --out proposal",
            "damlr move-in apply proposal --dry-run",
        ),
    ),
]
