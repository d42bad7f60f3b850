"""A cache of small files that were sent recently. One stat() is cheaper than reading again."""

import os
import time
from collections import OrderedDict
from operator import attrgetter
from typing import NamedTuple

from gateway.delivery.files import version_of
from gateway.delivery.replies import FileVersion

LARGEST = 64 * 1024
TOTAL = 32 * 1024 * 1024
OVERHEAD = 1024  # counted for each file, so that tiny ones are limited too
KEPT_SECONDS = 60  # short enough that the kernel still knows the path, and need not ask the disk
SETTLED_NS = 2 * 10**9  # newer files are not cached: a second change could keep the same ctime

# ctime is used because, unlike mtime, it cannot be set back.
_stamp = attrgetter("st_ino", "st_dev", "st_ctime_ns", "st_size")


class _CachedFile(NamedTuple):
    until: float
    stamp: tuple[int, int, int, int]
    found: tuple[FileVersion, bytes]


class SmallFileCache:
    """For one thread, and for files on local disks."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, _CachedFile] = OrderedDict()
        self._size = 0

    def get(self, path: str) -> tuple[FileVersion, bytes] | None:
        if (kept := self._kept.get(path)) is None:
            return None
        until, stamp, found = kept
        try:
            if time.monotonic() < until and _stamp(os.lstat(path)) == stamp:
                return found
        except OSError:
            pass
        self._drop(path)
        return None

    def offer(self, path: str, descriptor: int, version: FileVersion, content: bytes) -> None:
        """`content` was read from `descriptor`, which had this version when it was opened."""
        if not len(content) == version.size <= LARGEST or path in self._kept:
            return
        status = os.fstat(descriptor)
        if version_of(status) == version and time.time_ns() - status.st_ctime_ns > SETTLED_NS:
            until = time.monotonic() + KEPT_SECONDS
            self._kept[path] = _CachedFile(until, _stamp(status), (version, content))
            self._size += len(content) + OVERHEAD
            while self._size > TOTAL:
                self._drop(next(iter(self._kept)))

    def _drop(self, path: str) -> None:
        self._size -= len(self._kept.pop(path).found[1]) + OVERHEAD
