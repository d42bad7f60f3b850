"""Sharing with a person: the Share box, invitations, class links, and signing in by mail.

An invitation is no right. Accepting it makes an ordinary grant or membership, in the name of the
manager who sent it, so the decision knows nothing of this subject.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "share",
        Task.RIGHTS,
        "Let people read something, by name, address, userID or group.",
        "commands:share",
        examples=('damlr share /cgn "Anna Dvořák" rita@example.org --until 2030-06-30',),
    ),
    ListedCommand(
        "invite",
        Task.RIGHTS,
        "Mail an invitation to read something, or to join a group.",
        "commands:invite",
        examples=(
            "damlr invite /cgn rita@example.org --until 2030-06-30",
            "damlr invite G:Students --from addresses.txt",
        ),
    ),
    ListedCommand(
        "invitation",
        Task.RIGHTS,
        "List, resend and withdraw invitations.",
        "commands:invitation",
        examples=("damlr invitation list /cgn",),
    ),
    ListedCommand(
        "class-link",
        Task.RIGHTS,
        "Make a link by which a class joins a group.",
        "commands:class_link",
        examples=("damlr class-link create Phonetics --at /cgn --seats 30 --until 2030-06-30",),
    ),
]
