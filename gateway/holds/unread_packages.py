"""Folders whose terms of access cannot be seen: a package that is not read, or lost metadata."""

import os
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import groupby

from catalogue.packages import package_in
from gateway.holds.guard import Doubt
from policies.paths import is_within

FOLDERS_ABOVE = 3  # a package is also known when only a part of it is imported

METADATA_FOLDERS = ("metadata", "corpusstructure")
_EMPTY = "the folder {name} near it is empty, so its metadata may be missing"
_BESIDE = "the records in {name}, above the imported folder, were not read and may restrict it"
_PACKAGE = "it came with terms of access that damlr does not read: {package}"


class Surroundings:
    """What the folders from a file up to `top`, and a few above that, give reason to doubt."""

    def __init__(
        self,
        top: str,
        *,
        shared_folders: bool = True,
        is_read: Callable[[str], bool] = lambda _document: False,
    ) -> None:
        """Anybody may leave anything in a shared folder such as /tmp, so only `top` may be one."""
        self._is_read = is_read
        self._top = top if shared_folders else None
        for _ in range(FOLDERS_ABOVE):
            top = os.path.dirname(top)
        self._highest = top
        self._of_folder = lru_cache(1000)(self._look_at)
        self._doubted: dict[str, tuple[Doubt, ...]] = {}

    def survey(self, files: Iterable[str]) -> None:
        """Before asking about these. It reads the disk, so call it outside any transaction."""
        for folder, _files in groupby(files, os.path.dirname):
            if doubts := self._of_folder(folder):
                self._doubted[folder] = doubts

    def package(self, file: str) -> list[Doubt]:
        return [each for each in self._about(file) if each.cause == "package"]

    def lost_metadata(self, file: str) -> list[Doubt]:
        return [each for each in self._about(file) if each.cause != "package"]

    def _about(self, file: str) -> tuple[Doubt, ...]:
        return self._doubted.get(os.path.dirname(file), ()) if self._doubted else ()

    def _look_at(self, folder: str) -> tuple[Doubt, ...]:
        parent = os.path.dirname(folder)
        goes_on = parent != folder and is_within(parent, self._highest)
        found = {each.cause: each for each in (self._of_folder(parent) if goes_on else ())}
        with suppress(OSError):
            is_imported = self._top is not None and is_within(folder, self._top)
            if is_imported or not os.stat(folder).st_mode & stat.S_ISVTX:
                found |= {
                    each.cause: each for each in _doubts_in(folder, is_imported, self._is_read)
                }
        return tuple(found.values())


def _doubts_in(folder: str, is_imported: bool, is_read: Callable[[str], bool]) -> list[Doubt]:
    names, found = os.listdir(folder), []
    if package := package_in(folder, [n for n in names if not is_read(os.path.join(folder, n))]):
        found.append(Doubt("package", _PACKAGE.format(package=_printable(package)), once=True))
    for name in names:
        if name.lower() not in METADATA_FOLDERS:
            continue
        if _is_empty(place := os.path.join(folder, name)):
            found.append(Doubt("no-metadata", _EMPTY.format(name=name), once=True))
        elif not is_imported and _has_records(place):
            found.append(Doubt("no-metadata", _BESIDE.format(name=name), once=True))
    return found


def _is_empty(folder: str) -> bool:
    """Of all but hidden files. A link that leads nowhere is a disk that is not mounted."""
    if not os.path.isdir(folder):
        return not os.path.exists(folder)
    return not any(not name.startswith(".") for _, _, names in os.walk(folder) for name in names)


def _has_records(folder: str) -> bool:
    names = (name.lower() for _, _, files in os.walk(folder) for name in files)
    return any(name.endswith((".imdi", ".cmdi")) for name in names)


def _printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)[1:-1]
