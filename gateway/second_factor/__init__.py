"""Requiring a second factor, and sending a browser to sign in with one.

The requirements are in `rights`, since the gate reads them. The home IdP's own factors are in
`home_idp`.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "second-factor",
        Task.RIGHTS,
        "Require a second factor for a subtree, or of managers.",
        "commands:second_factor",
        examples=("damlr second-factor require /songs", "damlr second-factor require --managers"),
    ),
]
