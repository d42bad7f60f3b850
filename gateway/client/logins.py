"""The tokens that `damlr login` keeps, in a file that only its user can read."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel, ValidationError

from gateway.base.disk import write_private
from gateway.base.errors import InputError


class Tokens(BaseModel):
    access_token: str
    refresh_token: str = ""


class Logins(BaseModel):
    """By the archive's URL, the latest last."""

    archives: dict[str, Tokens] = {}


@contextmanager
def logins() -> Iterator[Logins]:
    """Changes are saved. One process at a time, since a refresh token works only once."""
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "damlr"
    file = folder / "logins.json"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (folder / "logins.lock").open("w")
    except OSError as error:
        raise InputError(f"cannot keep sign-ins in {folder}: {error.strerror}") from None
    with lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            known = Logins.model_validate_json(file.read_bytes()) if file.exists() else Logins()
        except (ValidationError, OSError):
            raise InputError(f"{file} cannot be read: delete it, and log in again") from None
        before = known.model_dump_json(indent=2)
        yield known
        if (after := known.model_dump_json(indent=2)) != before:
            write_private(file, after.encode())
