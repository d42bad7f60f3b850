"""Signing in at an institution: whom the archive trusts, and how people sign in and out.

Our own SAML metadata is in `keys.sp_metadata`.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "idp",
        Task.PEOPLE,
        "Choose the institutions that people sign in through.",
        "commands.idps:idp",
        examples=("damlr idp add metadata.xml --id MPI_LA --scope mpi.nl",),
    ),
    ListedCommand(
        "saml",
        Task.PEOPLE,
        "Print our SAML metadata, change keys, inspect a response.",
        "commands.saml:saml",
    ),
    ListedCommand(
        "conflict",
        Task.PEOPLE,
        "Settle sign-ins that disagree with an existing account.",
        "commands.conflicts:conflict",
    ),
]
