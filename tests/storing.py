"""Putting files in a storage, and asking ocfl-py what it thinks of the result."""

import asyncio
import subprocess

from gateway.storage import incoming
from tests.peers import installed


def append(storage, id_, offset, *pieces):
    """A piece that is an exception is raised, as by a lost connection."""

    async def chunks():
        for piece in pieces:
            if isinstance(piece, Exception):
                raise piece
            yield piece

    return asyncio.run(incoming.append(storage, id_, offset, chunks()))


def uploaded(storage, content):
    id_ = incoming.create(storage)
    append(storage, id_, 0, content)
    incoming.finish(storage, id_)
    return id_


def assert_valid_ocfl(folder, objects):
    """The storage in this folder has so many objects, with no error and no warning."""
    installed.require("ocfl-py")
    programs = installed.folder("ocfl-py") / "bin"
    command = [programs / "python", programs / "ocfl-root.py", "validate", "--root"]
    command += [folder / "ocfl", "--validate-objects", "--check-digests"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    said = run.stdout + run.stderr
    assert f"{objects} / {objects} are VALID" in said, said
    assert not any(sign in said for sign in ("INVALID", "[E", "[W")), said
