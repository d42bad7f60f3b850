"""What must never become a resource: the keys, settings and database of any archive."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gateway.archive import Archive
from gateway.base.errors import InputError
from gateway.base.filenames import HEAD_FILE, LIST_FILE
from gateway.base.settings import FILE_NAME
from gateway.database import sqlite
from gateway.keys.keyring import SECRET_FILE
from gateway.partners.credentials import read_credentials
from gateway.partners.store import partners
from gateway.storage import storages
from handles import HandleError

_MAX_REMEMBERED = 1000
_OWN = "it is one of the archive's own files"
_HOME = "the folder of a damlr archive"
# A folder is known by its contents. Another user's keys/ and data/ cannot be looked into.
_MARKS = [
    ((HEAD_FILE, LIST_FILE), "a damlr backup"),
    ((FILE_NAME, "keys"), _HOME),
    ((f"data/{sqlite.FILE_NAME}",), _HOME),
    ((f"keys/{SECRET_FILE}",), _HOME),
    ((SECRET_FILE, "saml.pem"), "a copy of an archive's keys"),
    ((SECRET_FILE, "partner.pem"), "a copy of an archive's keys"),
]
_STORAGE = "is a storage for deposits, whose files have rights of their own"


class PrivateFiles:
    """Says why an absolute path with no link in it is private, or "" if it is not.

    Parts of our own folder may be served, since it may hold recordings. No part of another
    archive's folder may, since we cannot tell which of its files are secret.
    """

    def __init__(self, archive: Archive, *, derived: bool = False) -> None:
        """`derived` makes derived/ private too: only an import knows the rights of its files."""
        settings = archive.settings
        names: list[str | Path] = [FILE_NAME, "keys", "data", "outbox", settings.copies.folder]
        names += [settings.media.folder, *settings.secret_files.values(), *_handle_secrets(archive)]
        names += ["derived"] * derived
        self._own = {str((archive.home / name).resolve()) for name in names}
        self._home = str(archive.home)
        self._judged: dict[str, str] = {}

    def of_folder(self, folder: str) -> str:
        if len(self._judged) > _MAX_REMEMBERED:
            self._judged.clear()
        unjudged: list[str] = []
        while (why := self._judged.get(folder)) is None and folder not in unjudged[-1:]:
            unjudged.append(folder)
            folder = os.path.dirname(folder)
        for place in reversed(unjudged):
            if place in self._own:
                why = _OWN
            elif place == self._home:
                why = ""
            elif not why and (kind := _kind_of(place)):
                why = f"{place} is {kind}, which holds private keys"
            if not why and os.access(f"{place}/{storages.OWNER_FILE}", os.F_OK):
                why = f"{place} {_STORAGE}"
            self._judged[place] = why or ""
        return why or ""

    def of_file(self, file: str) -> str:
        folder, _, name = file.rpartition("/")
        if file in self._own:
            return _OWN
        if name.startswith((FILE_NAME, sqlite.FILE_NAME)):  # with any ending, such as .bak or -wal
            return "it holds the settings or database of a damlr archive"
        return self.of_folder(folder or "/")

    def require_public(self, path: str) -> None:
        if why := self.of_folder(path) if os.path.isdir(path) else self.of_file(path):
            raise InputError(f"{path} cannot be served: {why}")


def _kind_of(folder: str) -> str:
    for names, kind in _MARKS:
        if all(os.access(f"{folder}/{name}", os.F_OK) for name in names):
            return kind
    return ""


def _handle_secrets(archive: Archive) -> Iterator[Path]:
    """Each pyhandle credentials file, and the keys that it names."""
    with archive.read() as tx:
        names = [each.list_credentials for each in partners.everyone(tx)]
    for name in filter(None, [archive.settings.handles.credentials, *names]):
        yield (file := archive.home / name)
        with suppress(InputError, HandleError):
            credentials = read_credentials(file)
            yield from filter(None, (credentials.certificate, credentials.private_key))
