"""Small files that are asked for again and again. One stat() is cheaper than reading again."""

import os
import time
from collections import OrderedDict
from operator import attrgetter
from typing import NamedTuple

from gateway.delivery.charsets import SETTLED_NS, labelled
from gateway.delivery.files import version_of
from gateway.delivery.replies import FileVersion, ReadyHeaders, plan_whole

LARGEST = 64 * 1024
TOTAL = 32 * 1024 * 1024
OVERHEAD = 1024  # counted for each file, so that tiny ones are limited too
KEPT_SECONDS = 60  # short enough that the kernel still knows the path, and need not ask the disk

# ctime is used because, unlike mtime, it cannot be set back.
_stamp = attrgetter("st_ino", "st_dev", "st_ctime_ns", "st_size")


class SmallFile(NamedTuple):
    until: float
    stamp: tuple[int, int, int, int]
    name: str
    version: FileVersion
    headers: ReadyHeaders  # of a reply with all of it
    content: bytes


class SmallFileCache:
    """For one thread, and for files on local disks."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, SmallFile] = OrderedDict()
        self._size = 0

    def get(self, path: str, name: str) -> SmallFile | None:
        if (kept := self._kept.get(path)) is None:
            return None
        try:
            is_fresh = time.monotonic() < kept.until and kept.name == name
            if is_fresh and _stamp(os.lstat(path)) == kept.stamp:
                return kept
        except OSError:
            pass
        self._drop(path)
        return None

    def offer(
        self,
        path: str,
        name: str,
        descriptor: int,
        version: FileVersion,
        content: bytes,
        charset: str = "",
    ) -> None:
        """`content` was read from `descriptor`, which had this version when it was opened."""
        if not len(content) == version.size <= LARGEST or path in self._kept:
            return
        status = os.fstat(descriptor)
        if version_of(status) == version and time.time_ns() - status.st_ctime_ns > SETTLED_NS:
            until = time.monotonic() + KEPT_SECONDS
            headers = ReadyHeaders(labelled(plan_whole(name, version).headers, charset))
            self._kept[path] = SmallFile(until, _stamp(status), name, version, headers, content)
            self._size += len(content) + OVERHEAD
            while self._size > TOTAL:
                self._drop(next(iter(self._kept)))

    def _drop(self, path: str) -> None:
        self._size -= len(self._kept.pop(path).content) + OVERHEAD
