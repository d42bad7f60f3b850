"""The archive's private keys, and the SAML service provider that they identify."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "rekey", Task.RUNNING, "Make a new key in place of one that is lost.", "commands:rekey"
    ),
    ListedCommand(
        "make-keys",
        Task.RUNNING,
        "Make all keys now, so that other hosts can get a copy.",
        "commands:make_keys",
    ),
]
