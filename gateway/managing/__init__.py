"""The pages, API and commands for managers that draw on several subjects, and changes of rights."""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "node",
        Task.HOLDINGS,
        "Show, change or move a collection or resource.",
        "commands.nodes:node",
        examples=("damlr node show /cgn", 'damlr node set /cgn --title "Spoken Dutch"'),
    ),
    ListedCommand(
        "withdraw",
        Task.HOLDINGS,
        "Stop serving a collection or resource to anyone.",
        "commands.rights:withdraw",
        examples=('damlr withdraw /cgn/story.wav --note "At the speaker\'s request"',),
    ),
    ListedCommand("reinstate", Task.HOLDINGS, "Undo a withdrawal.", "commands.rights:reinstate"),
    ListedCommand(
        "level",
        Task.RIGHTS,
        "Set the access level of a collection or resource.",
        "commands.rights:level",
        examples=(
            "damlr level /cgn academic",
            "damlr level /cgn/video closed --until 2030-12-31 --then restricted",
        ),
    ),
    ListedCommand(
        "grant",
        Task.RIGHTS,
        "Give users or groups access, or deny it to them.",
        "commands.rights:grant",
        examples=(
            "damlr grant /cgn U:INL_LA:anna R --until 2030-06-30",
            "damlr grant /cgn G:Students DENY --type audio",
        ),
    ),
    ListedCommand(
        "revoke",
        Task.RIGHTS,
        "Take back a grant, or lift a DENY.",
        "commands.rights:revoke",
        examples=("damlr revoke /cgn U:INL_LA:anna",),
    ),
    ListedCommand(
        "rules",
        Task.RIGHTS,
        "Load rules from a file, or print them.",
        "commands.rights:rules",
        examples=("damlr rules dump /cgn", "damlr rules load rules.txt --dry-run"),
    ),
    ListedCommand(
        "group",
        Task.RIGHTS,
        "Manage groups and their members.",
        "commands.groups:group",
        examples=("damlr group add Students U:INL_LA:anna U:MPI_LA:ben",),
    ),
    ListedCommand(
        "held",
        Task.RIGHTS,
        "List and release files that wait for a manager's review.",
        "commands.holds:held",
        examples=("damlr held list", "damlr held release /cgn/story.wav --dry-run"),
    ),
    ListedCommand(
        "manager",
        Task.RIGHTS,
        "Appoint and dismiss the managers of a collection.",
        "commands.rights:manager",
        examples=("damlr manager add /cgn INL_LA:anna",),
    ),
    ListedCommand(
        "account",
        Task.PEOPLE,
        "List, suspend, export or erase people's accounts.",
        "commands.accounts:account",
        examples=('damlr account suspend MPI_LA:ben --note "Shared a recording"',),
    ),
    ListedCommand(
        "administrator",
        Task.PEOPLE,
        "Appoint and dismiss those who manage rights everywhere.",
        "commands.accounts:administrator",
    ),
]
