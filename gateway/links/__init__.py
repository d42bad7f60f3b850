"""Links for people with no account: making, opening and revoking them.

The gate reads their tables, so those are in `rights/store/links.py`. `rights/links.py` says which
links are in force.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "link",
        Task.RIGHTS,
        "Let somebody with no account read through a link.",
        "commands:link",
        examples=(
            'damlr link create /cgn/stories --label "Aunt Maria" --until 2030-06-30',
            "damlr link list",
            "damlr link revoke 7",
        ),
    ),
]
