"""Protecting other servers' pages and files with our decision, by proxy or by forward-auth."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "mount",
        Task.CONNECTING,
        "Put a web portal behind the archive's access rules.",
        "commands:mount",
        examples=("damlr mount /lexicon http://127.0.0.1:9000",),
    ),
    ListedCommand("mounts", Task.CONNECTING, "List the mounted portals.", "commands:mounts"),
    ListedCommand("unmount", Task.CONNECTING, "Stop serving a mounted portal.", "commands:unmount"),
]
