"""Writing a ZIP as a stream (APPNOTE 6.3.10, section 4).

Python's zipfile must be told before a file's first byte whether its sizes will take 64 bits. But a
reader that cannot seek, such as Java's ZipInputStream, goes by the sizes that it has counted. So
here, as in Java's own writer, they take 64 bits exactly when they need them.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from datetime import datetime

LIMIT, COUNT_LIMIT = 0xFFFF_FFFF, 0xFFFF

_PLAIN, _ZIP64, _UNIX = 20, 45, 3 << 8  # versions
_FLAGS = 0x0808  # sizes follow the data, and names are in UTF-8
_DEFLATED = 8
_MODE = 0o100644 << 16
_ELSEWHERE, _COUNT_ELSEWHERE = 0xFFFF_FFFF, 0xFFFF  # the real number is in a ZIP64 record


class ZipWriter:
    def __init__(self, moment: datetime) -> None:
        time = moment.hour << 11 | moment.minute << 5 | moment.second // 2
        date = (min(max(moment.year, 1980), 2107) - 1980) << 9 | moment.month << 5 | moment.day
        self._common = struct.pack("<4H", _FLAGS, _DEFLATED, time, date)
        self._offset = 0
        self._directory: list[bytes] = []

    def entry(self, name: str, chunks: Iterable[bytes], expected: int = 0) -> Iterator[bytes]:
        """`expected` is the size, where it is known."""
        encoded, start = name.encode(), self._offset
        version, sizes, extra = _PLAIN, 0, b""
        if expected > LIMIT:
            version, sizes, extra = _ZIP64, _ELSEWHERE, _zip64_extra(0, 0)
        fields = struct.pack("<3I2H", 0, sizes, sizes, len(encoded), len(extra))
        head = b"PK\3\4" + struct.pack("<H", version) + self._common + fields
        yield self._counted(head + encoded + extra)
        # Level 0 costs no time, and tells readers that cannot seek where a file ends.
        deflater, data_start = zlib.compressobj(0, wbits=-zlib.MAX_WBITS), self._offset
        crc = size = 0
        for chunk in chunks:
            crc, size = zlib.crc32(chunk, crc), size + len(chunk)
            yield self._counted(deflater.compress(chunk))
        yield self._counted(deflater.flush())
        stored = self._offset - data_start
        layout = "<I2Q" if stored > LIMIT else "<3I"
        yield self._counted(b"PK\7\x08" + struct.pack(layout, crc, stored, size))
        self._list(encoded, crc, size, stored, start)

    def end(self) -> bytes:
        """The central directory."""
        directory, count, start = b"".join(self._directory), len(self._directory), self._offset
        size, zip64 = len(directory), b""
        if count >= COUNT_LIMIT or max(start, size) >= LIMIT:
            numbers = 44, _UNIX | _ZIP64, _ZIP64, 0, 0, count, count, size, start
            zip64 = b"PK\6\6" + struct.pack("<Q2H2I4Q", *numbers)
            zip64 += b"PK\6\7" + struct.pack("<IQI", 0, start + size, 1)
            count, size, start = min(count, _COUNT_ELSEWHERE), min(size, _ELSEWHERE), _ELSEWHERE
        last = struct.pack("<4H2IH", 0, 0, count, count, size, start, 0)
        return directory + zip64 + b"PK\5\6" + last

    def _list(self, name: bytes, crc: int, size: int, stored: int, start: int) -> None:
        version, extra = _PLAIN, b""
        if max(stored, start) >= LIMIT:
            version, extra = _ZIP64, _zip64_extra(size, stored, start)
            size = stored = start = _ELSEWHERE
        head = b"PK\1\2" + struct.pack("<2H", _UNIX | version, version) + self._common
        fields = crc, stored, size, len(name), len(extra), 0, 0, 0, _MODE, start
        self._directory.append(head + struct.pack("<3I5H2I", *fields) + name + extra)

    def _counted(self, data: bytes) -> bytes:
        self._offset += len(data)
        return data


def _zip64_extra(*numbers: int) -> bytes:
    return struct.pack(f"<2H{len(numbers)}Q", 1, 8 * len(numbers), *numbers)
