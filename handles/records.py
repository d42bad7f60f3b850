"""Handle records, in the JSON form of the Handle.Net REST API."""

import base64
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

from handles.syntax import MAX_LENGTH, HandleError, fold

DEFAULT_TTL = 86_400
MAX_INDEX = 2**31 - 1
MAX_VALUES = 1000
PUBLIC, PRIVATE = "1110", "1100"  # administrator read and write, public read and write

URL, ALIAS, ADMIN, SECRET, GROUP = "URL", "HS_ALIAS", "HS_ADMIN", "HS_SECKEY", "HS_VLIST"


class RecordError(HandleError):
    """A record or value that is malformed."""


class Reference(NamedTuple):
    """One value of one handle, which is how the Handle System names a user or a group."""

    value_index: int
    handle: str

    def __str__(self) -> str:
        return f"{self.value_index}:{self.handle}"

    @property
    def key(self) -> str:
        return fold(str(self))


@dataclass(frozen=True, slots=True)
class Value:
    """`data` is text for the formats `string` and `base64`, and parsed JSON for the others."""

    index: int
    type: str
    data: Any
    format: str = "string"
    ttl: int | datetime = DEFAULT_TTL
    permissions: str = PUBLIC
    timestamp: datetime | None = field(default=None, compare=False)

    @property
    def public(self) -> bool:
        return self.permissions[2] == "1"

    def is_a(self, type_: str) -> bool:
        """Types ignore case, and one that ends in a dot covers its subtypes."""
        own, asked = fold(self.type), fold(type_)
        return own == asked or (asked.endswith(".") and f"{own}.".startswith(asked))

    def to_json(self) -> dict[str, Any]:
        written = {
            "index": self.index,
            "type": self.type,
            "data": {"format": self.format, "value": self.data},
            "permissions": None if self.permissions == PUBLIC else self.permissions,
            "ttl": self.ttl if isinstance(self.ttl, int) else _format_time(self.ttl),
            "timestamp": self.timestamp and _format_time(self.timestamp),
        }
        return {name: part for name, part in written.items() if part is not None}


@dataclass(frozen=True, slots=True)
class Record:
    handle: str
    values: tuple[Value, ...]

    def select(self, indexes: Collection[int] = (), types: Collection[str] = ()) -> list[Value]:
        """The values with any of the indexes or types, or all if none is named; by index."""
        return [
            value
            for value in sorted(self.values, key=lambda value: value.index)
            if not (indexes or types) or value.index in indexes or any(map(value.is_a, types))
        ]

    def texts(self, type_: str) -> list[str]:
        return [value.data for value in self.select(types=[type_]) if value.format == "string"]

    def text(self, type_: str) -> str | None:
        return next(iter(self.texts(type_)), None)

    def seconds_to_live(self, now: datetime) -> float:
        lives = (
            value.ttl if isinstance(value.ttl, int) else (value.ttl - now).total_seconds()
            for value in self.values
        )
        return max(min(lives, default=0), 0)


def values_to_json(values: Iterable[Value]) -> list[dict[str, Any]]:
    return [value.to_json() for value in values]


def parse_values(body: object) -> list[Value]:
    """Read a list of values, `{"values": […]}`, or one value."""
    if isinstance(body, dict):
        body = body.get("values", [body])
    if not isinstance(body, list):
        raise RecordError("a record is a list of values")
    if len(body) > MAX_VALUES:
        raise RecordError(f"a record has at most {MAX_VALUES} values")
    return [_parse_value(each) for each in body]


def parse_index(given: object) -> int:
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,10}", given):
        given = int(given)
    if type(given) is not int or not 0 <= given <= MAX_INDEX:
        raise RecordError(f"{str(given)[:40]!r} is not an index: use 0 to {MAX_INDEX}")
    return given


def parse_reference(text: str) -> Reference:
    index, _, handle = text.partition(":")
    if "/" not in handle:
        raise RecordError(f"{text[:80]!r} must be INDEX:HANDLE, like 300:1839/ADMIN")
    return Reference(parse_index(index), _text(handle, "the handle", MAX_LENGTH))


def _parse_value(given: object) -> Value:
    if not isinstance(given, dict):
        raise RecordError("a value is an object with index, type and data")
    index = parse_index(given.get("index"))
    try:
        format_, data = _parse_data(given.get("data"))
        stamp = given.get("timestamp")
        return Value(
            index,
            _text(given.get("type"), "type", 255),
            data,
            format_,
            _parse_ttl(given.get("ttl", DEFAULT_TTL)),
            _bits(given.get("permissions", PUBLIC), 4, 4),
            None if stamp is None else _parse_time(stamp),
        )
    except RecordError as error:
        raise RecordError(f"the value at index {index}: {error}") from None


def _parse_data(given: object) -> tuple[str, Any]:
    if not isinstance(given, dict):
        return "string", _text(given, "data")
    format_, data = given.get("format"), given.get("value")
    match format_:
        case "string":
            return format_, _text(data, "data")
        case "base64" | "hex":
            return _parse_bytes(format_, _text(data, "data"))
        case "admin" if isinstance(data, dict):
            permissions = _bits(data.get("permissions"), 1, 13).zfill(12)
            return format_, {**_parse_pointer(data), "permissions": permissions}
        case "vlist" if isinstance(data, list):
            return format_, [_parse_pointer(member) for member in data]
        case "site" | "key" if isinstance(data, dict):
            return format_, data
    raise RecordError("data must be text, or have a known format and a value that fits it")


def _parse_bytes(format_: str, text: str) -> tuple[str, str]:
    """Bytes that decode as printable text are stored as text, however they were sent."""
    try:
        raw = bytes.fromhex(text) if format_ == "hex" else base64.b64decode(text, validate=True)
    except ValueError:
        raise RecordError(f"data is not {format_}") from None
    spelt = raw.decode(errors="surrogateescape")
    return ("string", spelt) if spelt.isprintable() else ("base64", base64.b64encode(raw).decode())


def _parse_pointer(given: object) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise RecordError("a reference is an object with handle and index")
    handle = _text(given.get("handle"), "handle", MAX_LENGTH)
    return {"handle": handle, "index": parse_index(given.get("index"))}


def _parse_ttl(given: object) -> int | datetime:
    if isinstance(given, str) and not given.isdecimal():
        return _parse_time(given)
    try:
        return parse_index(given)
    except RecordError:
        raise RecordError("ttl must be a number of seconds or an ISO time") from None


def _parse_time(given: object) -> datetime:
    try:
        time = datetime.fromisoformat(_text(given, "a time", 40))
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise RecordError(f"{str(given)[:40]!r} is not an ISO time") from None


def _format_time(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def _bits(given: object, fewest: int, most: int) -> str:
    if not isinstance(given, str) or not re.fullmatch(f"[01]{{{fewest},{most}}}", given):
        raise RecordError("permissions must be a row of 0s and 1s, such as 1110")
    return given


def _text(given: object, name: str, most: int | None = None) -> str:
    # JSON can spell half of a surrogate pair, which no encoding can store.
    if not isinstance(given, str) or re.search("[\ud800-\udfff]", given):
        raise RecordError(f"{name} must be text")
    if most and len(given) > most:
        raise RecordError(f"{name} has more than {most} characters")
    return given
