"""The `charset` of a text file. A wrong label is worse than none, so all of the file must fit it.

XML gets no label: it declares its own encoding, and a label would override that.
"""

import codecs
import math
import os
import re
import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from tempfile import TemporaryFile

from catalogue.record import Record
from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.database import Transaction
from gateway.delivery import buckets
from gateway.delivery.files import CHUNK
from gateway.tree.store import descriptions
from gateway.tree.store.nodes import Location

LARGEST = 64_000_000  # a larger file is not read for this, and gets no label
REMEMBERED = 20_000
RECORDED_SECONDS = 60  # metadata can change while the file stays the same
SETTLED_NS = 2 * 10**9  # a second change to a newer file could keep the same ctime

# UTF-32's little-endian mark begins with UTF-16's, so the order matters.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Python's name: the registered name. Text that is said to be in an older encoding is routinely in
# the one that extends it, and browsers read it so.
_EXTENDED = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949"}
_EXTENDED |= {"shift_jis": "cp932", "iso8859-1": "cp1252"}
_DOUBLE_BYTE = {"gb18030": "gb18030", "cp950": "big5", "big5hkscs": "big5-hkscs"}
_DOUBLE_BYTE |= {"cp949": "euc-kr", "cp932": "shift_jis", "euc_jp": "euc-jp"}
_LABELS = {
    **_DOUBLE_BYTE,
    **{name: name for name in ("utf-8", "koi8-r", "koi8-u", "tis-620")},
    **{f"cp{number}": f"windows-{number}" for number in (874, *range(1250, 1259))},
    **{f"iso8859-{number}": f"iso-8859-{number}" for number in range(2, 17)},
    **{f"cp{number}": f"ibm{number}" for number in (437, 850, 866)},
    "utf-16-le": "utf-16le",
    "utf-16-be": "utf-16be",
    "iso2022_jp": "iso-2022-jp",
    "mac-roman": "macintosh",
}
_CHANCE = 8  # so many bytes of a double-byte encoding may pass for UTF-8
_STATING_TERM = re.compile(r"format|(character ?)?encoding|charset", re.IGNORECASE)
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_-]{1,20}(?: ?[0-9][0-9-]*)?")
_TECHNICAL = re.compile("[0-9]|gbk|euc|jis|mac", re.IGNORECASE)  # Python also knows "Latin"
_PARAMETER = re.compile(r";\s*charset=\"?([A-Za-z0-9_-]{1,40})", re.IGNORECASE)
# UTF-16 without a mark, and ISO 2022, are made of bytes that pass for UTF-8.
_SHIFTED = re.compile(rb"\0|\x1b[$(]")

_Key = tuple[int, int, int, int, int]
_remembered: dict[_Key | Location, tuple[str, float]] = {}  # the label, and until when it holds


def known(descriptor: int, node_id: int) -> str | None:
    """From memory alone. None means that `find` has to work it out."""
    label, until = _remembered.get(_key(descriptor, node_id), ("", 0))
    return label if time.monotonic() < until else None


def find(archive: Archive, descriptor: int, node_id: int) -> str:
    """The label of an open file, or "" if it should have none. It may block."""
    if (label := known(descriptor, node_id)) is not None:
        return label
    key = _key(descriptor, node_id)
    try:
        label, until = _work_out(archive, descriptor, node_id)
    except (OSError, DamlrError):
        return ""
    if time.time_ns() - key[-2] > SETTLED_NS:
        _remember(key, label, until)
    return label


def known_in_bucket(present: Location) -> str | None:
    label, until = _remembered.get(present, ("", 0))
    return label if time.monotonic() < until else None


def find_in_bucket(archive: Archive, present: Location) -> str:
    """Like `find`, for an object in S3 with its present size and time."""
    if (label := known_in_bucket(present)) is not None or (present.size or 0) > LARGEST:
        return label or ""
    try:
        with TemporaryFile() as copy:
            copy.writelines(buckets.chunks_of(present))
            copy.flush()
            label, until = _work_out(archive, copy.fileno(), present.node_id)
    except (OSError, DamlrError):
        return ""
    _remember(present, label, until)
    return label


def _work_out(archive: Archive, descriptor: int, node_id: int) -> tuple[str, float]:
    """The label, and until when it holds."""
    is_read = os.fstat(descriptor).st_size <= LARGEST
    label, is_certain = _by_bytes(descriptor) if is_read else ("", True)
    if is_certain:
        return label, math.inf
    with archive.read() as tx:
        codec = recorded(tx, node_id)
    return _by_record(descriptor, codec, label), time.monotonic() + RECORDED_SECONDS


def _remember(key: _Key | Location, label: str, until: float) -> None:
    if len(_remembered) >= REMEMBERED:
        _remembered.clear()
    _remembered[key] = label, until


def labelled(headers: Sequence[tuple[str, str]], label: str) -> Sequence[tuple[str, str]]:
    """The first header is the content type."""
    if not label:
        return headers
    return [("content-type", f"{headers[0][1]}; charset={label}"), *headers[1:]]


def stated_in(content_type: str) -> str:
    """The label that another web server gives, if it is one that we know."""
    found = _PARAMETER.search(content_type)
    return _LABELS.get(_codec(found[1]) or "", "") if found else ""


def recorded(tx: Transaction, node_id: int) -> str | None:
    """Python's name for the encoding that a resource's metadata states."""
    if (description := descriptions.of_nodes(tx, [node_id]).get(node_id)) is None:
        return None
    record = Record.loads(description.record)
    terms = (*record.terms, *record.private_terms)
    stated = [term.value for term in terms if _STATING_TERM.fullmatch(term.name)]
    words = chain(_PARAMETER.findall(record.media_type), *map(_WORD.findall, stated))
    return next(filter(None, map(_codec, filter(_TECHNICAL.search, words))), None)


def _codec(word: str) -> str | None:
    joined = word.replace(" ", "")
    for spelling in (word, joined, re.sub("-(19|20)?[0-9]{2}$", "", joined)):  # "GB 2312-1980"
        try:
            name = codecs.lookup(spelling).name
        except LookupError:
            continue
        name = _EXTENDED.get(name, name)
        return name if name in _LABELS else None
    return None


def _key(descriptor: int, node_id: int) -> _Key:
    status = os.fstat(descriptor)
    return node_id, status.st_dev, status.st_ino, status.st_ctime_ns, status.st_size


def _by_bytes(descriptor: int) -> tuple[str, bool]:
    """The label, and whether no metadata could change it."""
    head = os.pread(descriptor, 4, 0)
    if marked := next((name for mark, name in _MARKS.items() if head.startswith(mark)), None):
        return (marked if _fits(descriptor, marked) else ""), True
    beyond_ascii = 0
    try:
        for text in codecs.iterdecode(map(_unshifted, _chunks(descriptor)), "utf-8"):
            if beyond_ascii <= _CHANCE and not text.isascii():
                beyond_ascii += len(text.encode()) - len(text.encode("ascii", "ignore"))
    except UnicodeError:
        return "", False
    return "utf-8", not 0 < beyond_ascii <= _CHANCE


def _by_record(descriptor: int, codec: str | None, by_bytes: str) -> str:
    """A record often outlives a conversion to UTF-8, so the bytes count for more."""
    if codec is None or codec == "utf-8" or (by_bytes and codec not in _DOUBLE_BYTE):
        return by_bytes
    if by_bytes:  # a few characters that make sense either way
        return "" if _fits(descriptor, codec) else by_bytes
    return _LABELS[codec] if _fits(descriptor, codec) else ""


def _unshifted(chunk: bytes) -> bytes:
    if (b"\0" in chunk or b"\x1b" in chunk) and _SHIFTED.search(chunk):
        raise UnicodeError
    return chunk


def _fits(descriptor: int, codec: str) -> bool:
    try:
        return not any("\0" in text for text in codecs.iterdecode(_chunks(descriptor), codec))
    except UnicodeError:
        return False


def _chunks(descriptor: int) -> Iterator[bytes]:
    offsets = range(0, os.fstat(descriptor).st_size, CHUNK)
    return map(partial(os.pread, descriptor, CHUNK), offsets)
