"""Paths in the tree as names on somebody's disk."""

import re

_UNSAFE = re.compile(r'[\\:*?"<>|]|[. ](?=/|$)')  # on Windows


class FileNames:
    """No name leads out of its folder, or onto an earlier one, on any file system."""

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
