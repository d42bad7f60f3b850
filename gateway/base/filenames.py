"""File names that are safe to use in zip files, backups and downloads."""

import re
import unicodedata
from urllib.parse import quote

_UNSAFE = re.compile(r'[\\:*?"<>|]|[. ](?=/|$)')  # on Windows
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9 ._()+,=@~-]")
HEAD_FILE = "backup.json"
LIST_FILE = "files.jsonl"


class FileNames:
    """Hands out names that are unique, and stay inside their folder, on any file system."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str) -> str:
        name = _UNSAFE.sub("_", wanted.lstrip("/"))
        folder, slash, last = name.rpartition("/")
        number = 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{folder}{slash}({number}) {last}"
        self._taken.add(name.casefold())
        return name


def disposition(manner: str, name: str) -> str:
    """The value of a Content-Disposition header. `manner` is "inline" or "attachment"."""
    if not _NOT_PLAIN.search(name):
        return f'{manner}; filename="{name}"'
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    plain = _NOT_PLAIN.sub("_", unaccented)
    return f"{manner}; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
