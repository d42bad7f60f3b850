"""Making a new archive."""

import json
import os
import secrets
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from gateway.archive import Archive, write_private
from gateway.errors import InputError
from gateway.services import agreements, roles
from gateway.services.actors import OPERATOR, record
from gateway.settings import FILE_NAME, parse_settings
from gateway.store import database, nodes
from policies.names import parse_user_id
from policies.paths import ROOT

SECRET_FILE = "secret"  # noqa: S105
_FOLDERS = ("keys", "data")


def create_archive(
    home: Path, values: Mapping[str, str | None], administrators: Sequence[str] = ()
) -> None:
    """`values` are the top-level settings. Nothing is left behind if this fails."""
    given = {key: value for key, value in values.items() if value is not None}
    settings = parse_settings(given, "The options")
    user_ids = [parse_user_id(each, settings.id) for each in administrators]
    for name in (FILE_NAME, *_FOLDERS):
        if os.path.lexists(home / name):
            raise InputError(f"{home / name} exists already: choose another folder with --home")
    lines = [f"{key} = {json.dumps(getattr(settings, key), ensure_ascii=False)}\n" for key in given]
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {home}: {error.strerror}") from None
    try:
        for name in _FOLDERS:
            (home / name).mkdir(mode=0o700)
        write_private(home / "keys" / SECRET_FILE, secrets.token_bytes(32))
        write_private(home / "data" / database.FILE_NAME, b"")
        write_private(home / FILE_NAME, "".join(lines).encode())
        with Archive(home) as archive:
            _furnish(archive, user_ids)
    except BaseException:
        for name in _FOLDERS:
            shutil.rmtree(home / name, ignore_errors=True)
        (home / FILE_NAME).unlink(missing_ok=True)
        raise


def _furnish(archive: Archive, administrators: Sequence[str]) -> None:
    with archive.write() as tx:
        nodes.add(tx, [nodes.NewNode(None, ROOT, nodes.COLLECTION)])
        record(tx, OPERATOR, "archive-created", ROOT, id=tx.settings.id, url=tx.settings.url)
        agreements.add_default_texts(tx)
        for user_id in administrators:
            roles.set_administrator(tx, OPERATOR, user_id, True)
