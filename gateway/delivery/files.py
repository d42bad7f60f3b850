"""Opening and reading files. No link is followed, so what is read is what was imported."""

import ctypes
import errno
import os
import platform
import stat
import struct
import sys
import time
from functools import partial

from gateway.delivery.errors import CutShortError, FileChangedError
from gateway.delivery.replies import FileVersion
from gateway.tree.store.nodes import DISTRUSTED, Location

CHUNK = 256 * 1024

# O_NONBLOCK keeps a pipe that has taken a file's place from hanging us.
_FLAGS = os.O_RDONLY | os.O_CLOEXEC | os.O_NONBLOCK
_FOLDER_FLAGS = os.O_DIRECTORY | os.O_NOFOLLOW | getattr(os, "O_PATH", os.O_RDONLY)
_NOWAIT = getattr(os, "RWF_NOWAIT", 0)

# Python has no binding for Linux's openat2(2).
_HAS_OPENAT2 = platform.system() == "Linux" and platform.machine() in ("x86_64", "aarch64")
_OPENAT2, _AT_FDCWD, _RESOLVE_NO_SYMLINKS, _RESOLVE_CACHED = 437, -100, 0x04, 0x20
_HOW = struct.pack("=3Q", _FLAGS, 0, _RESOLVE_NO_SYMLINKS | _RESOLVE_CACHED)
_HOW_SIZE = ctypes.c_size_t(len(_HOW))
_openat2 = partial(ctypes.PyDLL(None).syscall, ctypes.c_long(_OPENAT2), ctypes.c_long(_AT_FDCWD))
_ENCODING = sys.getfilesystemencoding()


def open_if_cached(path: str) -> tuple[int, FileVersion] | None:
    """Open without waiting for the disk. None if that cannot be done, for whatever reason."""
    if not _HAS_OPENAT2:
        return None
    descriptor = _openat2(path.encode(_ENCODING, "surrogateescape"), _HOW, _HOW_SIZE)
    return _described(descriptor) if descriptor >= 0 else None


def open_file(path: str) -> tuple[int, FileVersion]:
    *folders, name = path.split("/")[1:]
    parent = os.open("/", _FOLDER_FLAGS)
    try:
        for folder in folders:
            parent, grandparent = os.open(folder, _FOLDER_FLAGS, dir_fd=parent), parent
            os.close(grandparent)
        return _described(os.open(name, _FLAGS | os.O_NOFOLLOW, dir_fd=parent))
    finally:
        os.close(parent)


def require_trusted(location: Location) -> None:
    if location.modified_ns == DISTRUSTED:
        raise FileChangedError("it had the wrong checksum when it was last verified")


def is_unchanged(version: FileVersion, location: Location) -> bool:
    known = location.modified_ns is not None and location.size is not None
    return not known or version.etag == _etag(location.modified_ns, location.size)


def require_unchanged(opened: tuple[int, FileVersion], location: Location) -> None:
    """Raise, and close the file, if it has changed: a handle identifies one version of a file."""
    if not is_unchanged(opened[1], location):
        os.close(opened[0])
        raise FileChangedError("its size or time has changed")


def read_if_cached(descriptor: int, offset: int, most: int, scratch: memoryview) -> bytes:
    """Read what the page cache holds, without waiting for the disk. That may be nothing."""
    if not _NOWAIT:
        return b""
    try:
        return scratch[: os.preadv(descriptor, (scratch[:most],), offset, _NOWAIT)].tobytes()
    except OSError:
        return b""


def read(descriptor: int, offset: int, remaining: int) -> bytes:
    if data := os.pread(descriptor, min(remaining, CHUNK), offset):
        return data
    raise CutShortError("the file shrank while it was being sent")


def version_of(status: os.stat_result) -> FileVersion:
    size, modified_ns = status.st_size, status.st_mtime_ns
    return FileVersion(size, _etag(modified_ns, size), _http_date(modified_ns // 10**9))


def version_at(location: Location) -> FileVersion:
    """As it was when its size and time were noted."""
    size, modified_ns = location.size or 0, location.modified_ns or 0
    return FileVersion(size, _etag(modified_ns, size), _http_date(modified_ns // 10**9))


def _described(descriptor: int) -> tuple[int, FileVersion]:
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode):
        os.close(descriptor)
        raise OSError(errno.EINVAL, "not a regular file")
    return descriptor, version_of(status)


def _http_date(seconds: int) -> str:
    """`asctime` ignores the locale, and this takes a quarter of the time of `formatdate`."""
    weekday, month, day, clock, year = time.asctime(time.gmtime(seconds)).split()
    return f"{weekday}, {day:0>2} {month} {year:0>4} {clock} GMT"


def _etag(modified_ns: int | None, size: int | None) -> str:
    return f'"{modified_ns:x}-{size:x}"'
