"""File names that are safe to use in zip files, backups and downloads."""

import re
import unicodedata
from urllib.parse import quote

LONGEST = 255  # bytes in one name

# What Windows forbids, and the names of its devices, which stay so with any extension.
_UNSAFE = re.compile(r'[\0-\x1f\\:*?"<>|]|[. ]\Z')
_RESERVED = re.compile(
    r"\A(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]|conin\$|conout\$)(?= *(?:\.|\Z))", re.IGNORECASE
)
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9 ._()+,=@~-]")
HEAD_FILE = "backup.json"
LIST_FILE = "files.jsonl"


class FileNames:
    """Hands out names that are unique, and stay inside their folder, on any file system."""

    def __init__(self) -> None:
        self._last_numbers: dict[str, int] = {}  # by what a file system may take a name for
        self._folders: dict[str, str] = {}  # as wanted: as given

    def take(self, wanted: str) -> str:
        """Files of one folder stay together, and no two folders are merged."""
        *folders, name = wanted.lstrip("/").split("/")
        asked = given = ""
        for folder in folders:
            asked += f"{folder}/"
            if asked not in self._folders:
                self._folders[asked] = f"{self._unused(given, folder)}/"
            given = self._folders[asked]
        return self._unused(given, name)

    def _unused(self, folder: str, name: str) -> str:
        safe = _RESERVED.sub(r"\1_", _UNSAFE.sub("_", name)) or "_"
        path = folder + _shortened(safe)
        first = _folded(path)
        while _folded(path) in self._last_numbers:
            self._last_numbers[first] += 1
            path = folder + _shortened(f"({self._last_numbers[first]}) {safe}")
        self._last_numbers[_folded(path)] = 1
        return path


def _folded(path: str) -> str:
    """Windows and macOS ignore case, and macOS also how an accent is encoded."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", path).upper().casefold())


def _shortened(name: str) -> str:
    """It keeps its end, where the extension is."""
    if len(encoded := name.encode()) <= LONGEST:
        return name
    return (encoded[: LONGEST - 21] + b"~" + encoded[-20:]).decode(errors="ignore")


def disposition(manner: str, name: str) -> str:
    """The value of a Content-Disposition header. `manner` is "inline" or "attachment"."""
    if not _NOT_PLAIN.search(name):
        return f'{manner}; filename="{name}"'
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    plain = _NOT_PLAIN.sub("_", unaccented)
    return f"{manner}; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
