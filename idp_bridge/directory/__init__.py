"""People and groups in LDAP directories."""

from idp_bridge.directory.directories import Directories, Roster
from idp_bridge.directory.errors import (
    AmbiguousNameError,
    DirectoryError,
    DirectoryUnavailableError,
    PasswordRefusedError,
    UnusableEntryError,
    WrongPasswordError,
)
from idp_bridge.directory.settings import DirectorySettings

__all__ = [
    "AmbiguousNameError",
    "Directories",
    "DirectoryError",
    "DirectorySettings",
    "DirectoryUnavailableError",
    "PasswordRefusedError",
    "Roster",
    "UnusableEntryError",
    "WrongPasswordError",
]
