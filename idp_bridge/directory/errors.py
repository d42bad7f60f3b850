"""Why a directory gave no person."""


class DirectoryError(Exception):
    """The message is for the operator."""


class DirectoryUnavailableError(DirectoryError):
    """There was no complete answer, so nothing is known about the name or the password."""


class SizeLimitError(DirectoryUnavailableError):
    """More entries match than the directory gives for one search."""


class WrongPasswordError(DirectoryError):
    """The name is unknown or the password is wrong."""


class AmbiguousNameError(DirectoryError):
    """The name or identifier belongs to more than one entry."""


class UnusableEntryError(DirectoryError):
    """An entry is missing, or holds a value that cannot be relied on."""


class WithheldEntryError(UnusableEntryError):
    """An entry may well exist, but it is kept elsewhere or is not shown to us."""


class PasswordRefusedError(DirectoryError):
    """The directory's password policy rejects a new password."""
