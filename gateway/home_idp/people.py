"""Finding the archive's own people, in the database and the directories alike."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from gateway.archive import Archive, rate_limits
from gateway.base import call_limits
from gateway.base.errors import ConflictError, DamlrError, InputError, UnavailableError
from gateway.base.i18n import _
from gateway.home_idp import passwords
from gateway.home_idp.store import home_accounts
from gateway.home_idp.store.home_accounts import HomeAccount
from idp_bridge.directory import errors as directory_errors
from idp_bridge.directory.directories import Directories
from idp_bridge.person import MAX_NAME_LENGTH, MAX_PASSWORD_LENGTH, Person, fold_name
from policies.principals import Address

log = logging.getLogger(__name__)


class WrongPasswordError(DamlrError):
    status = 403
    reason = "wrong-password"

    def __init__(self) -> None:
        super().__init__(_("The user name or the password is wrong."))


class UnusableAccountError(ConflictError):
    """`cause` names directory entries, so only the operator may see it."""

    reason = "unusable-account"

    def __init__(self, cause: object) -> None:
        super().__init__(_("This account cannot be used as it is. Please write to the archive."))
        self.cause = str(cause)


@dataclass(frozen=True)
class HomePerson:
    person: Person
    in_directory: bool

    @property
    def password_is_ours(self) -> bool:
        """damlr never writes to the institute's directory, except to its own guests' entries."""
        return self.person.is_guest or not self.in_directory


@contextmanager
def directories(archive: Archive) -> Iterator[Directories]:
    """Call the directories in this block, and get their failures as the gateway's errors."""
    try:
        with call_limits.calling("the directory"):
            yield Directories(archive.settings.home.directories, archive.home)
    except directory_errors.DirectoryUnavailableError as error:
        raise UnavailableError(str(error)) from error
    except directory_errors.WrongPasswordError as error:
        raise WrongPasswordError from error
    except directory_errors.PasswordRefusedError as error:
        raise InputError(_("this password is not accepted: %s") % error) from error
    except directory_errors.DirectoryError as error:
        log.warning("%s", error)
        raise UnusableAccountError(error) from error


def find(archive: Archive, name: str) -> HomePerson | None:
    """By identifier or sign-in name. A name that matches two accounts is an error."""
    name = fold_name(name)
    local = _local(archive, name)
    with directories(archive) as ldap:
        listed = ldap.find(name)
        if local and (
            listed or (local.person.identifier != name and ldap.find(local.person.identifier))
        ):
            raise directory_errors.AmbiguousNameError(
                f"{name} is in the database and in a directory"
            )
        if listed and _local(archive, listed.identifier):
            raise directory_errors.AmbiguousNameError(
                f"{listed.identifier} is also in the database"
            )
    if local:
        return HomePerson(local.person, in_directory=False)
    with archive.read() as tx:
        if listed is None or home_accounts.is_retired(tx, listed.identifier):
            return None
    return HomePerson(listed, in_directory=True)


def authenticate(archive: Archive, name: str, password: str, client: Address | None) -> HomePerson:
    """Check only the password. `account_status` says whether the account may be used."""
    name, sender = fold_name(name[: MAX_NAME_LENGTH + 1]), rate_limits.client_key(client)
    rate_limits.FAILURES_OF_CLIENT.require_open(archive, sender)
    # Counted before the check, so that guesses sent in parallel cannot exceed the limit.
    rate_limits.GUESSES_OF_CLIENT_AT_NAME.spend(archive, f"{sender} {name}")
    rate_limits.GUESSES_AT_NAME.spend(archive, name)
    try:
        found = _checked(archive, name, password)
    except WrongPasswordError:
        rate_limits.FAILURES_OF_CLIENT.allows(archive, sender)
        log.info("a wrong name or password came from %s", client)
        raise
    forget_guesses(archive, name, client)
    return found


def forget_guesses(archive: Archive, name: str, client: Address | None) -> None:
    name = fold_name(name)
    rate_limits.GUESSES_OF_CLIENT_AT_NAME.clear(archive, f"{rate_limits.client_key(client)} {name}")
    rate_limits.GUESSES_AT_NAME.clear(archive, name)


def _checked(archive: Archive, name: str, password: str) -> HomePerson:
    if len(password) > MAX_PASSWORD_LENGTH:
        raise WrongPasswordError
    found, local = find(archive, name), _local(archive, name)
    stored_hash = local.password_hash if local else None
    is_right = passwords.matches(stored_hash, password)
    if found and found.in_directory:
        with directories(archive) as ldap:
            is_right = ldap.authenticate(name, password).identifier == found.person.identifier
    if not (found and is_right):
        raise WrongPasswordError
    if stored_hash and passwords.is_outdated(stored_hash):
        renewed = passwords.hashed(password)
        with archive.write() as tx:
            if home_accounts.named(tx, name) == local:
                home_accounts.set_password_hash(tx, found.person.identifier, renewed)
    return found


def _local(archive: Archive, name: str) -> HomeAccount | None:
    with archive.read() as tx:
        return home_accounts.named(tx, name) if name.isprintable() else None
