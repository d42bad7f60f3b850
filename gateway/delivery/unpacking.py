"""Undoing the compression of an upstream that compresses although it was asked not to."""

import zlib
from collections.abc import Iterable, Iterator, Mapping

from gateway.delivery.errors import CutShortError
from gateway.delivery.files import CHUNK

_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS
_PACKED_NAMES = (".gz", ".tgz", ".svgz")  # servers announce such a file's own compression


def is_packed(name: str, answered: Mapping[str, str]) -> bool:
    """Whether the body differs from the file. Raises `OSError` for a coding that we cannot undo."""
    coding = answered.get("content-encoding", "").strip().lower()
    if coding not in ("", "identity", "gzip", "x-gzip", "deflate"):
        raise OSError("the upstream uses a Content-Encoding other than gzip or deflate")
    return coding not in ("", "identity") and not name.lower().endswith(_PACKED_NAMES)


class Unpacker:
    """It holds one chunk at a time, however well the file compresses."""

    def __init__(self) -> None:
        self._stream = zlib.decompressobj(_GZIP_OR_ZLIB)

    def feed(self, data: bytes) -> Iterator[bytes]:
        chunk = b""
        while data or (len(chunk) == CHUNK and not self._stream.eof):
            if self._stream.eof:  # gzip files can be joined
                self._stream = zlib.decompressobj(_GZIP_OR_ZLIB)
            try:
                chunk = self._stream.decompress(data, CHUNK)
            except zlib.error:
                raise CutShortError("the upstream's compressed data is damaged") from None
            data = self._stream.unused_data if self._stream.eof else self._stream.unconsumed_tail
            if chunk:
                yield chunk

    def require_end(self) -> None:
        if not self._stream.eof:
            raise CutShortError("the upstream's compressed data ends too early")


def unpacked(chunks: Iterable[bytes]) -> Iterator[bytes]:
    unpacker = Unpacker()
    for chunk in chunks:
        yield from unpacker.feed(chunk)
    unpacker.require_end()
