"""Text and JSON files that do not say how they are encoded."""

import codecs
import json
import re
from typing import Any

from catalogue.errors import CatalogueError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first, since it begins with UTF-16's
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(data: bytes, default: str = "utf-8") -> str:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else default


def decoded(data: bytes, default: str = "utf-8") -> str:
    encoding = encoding_of(data, default)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        name = encoding.removesuffix("-sig").upper()
        raise CatalogueError(f"this is not {name} text. Save the file as UTF-8", line) from None
    except (LookupError, ValueError):
        raise CatalogueError(f"{encoding!r} is not a known encoding") from None


def lines_of(text: str) -> list[tuple[int, str]]:
    """Those that are not blank, with their numbers."""
    return [(n, line) for n, line in enumerate(re.split(r"\r\n|\r|\n", text), 1) if line.strip()]


def json_object(data: bytes) -> dict[str, Any]:
    try:
        found = json.loads(text := decoded(data), object_pairs_hook=_without_twins)
        if re.search(r"\\u[dD]", text):
            json.dumps(found, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise CatalogueError("the JSON has an escape that stands for half a character") from None
    except json.JSONDecodeError as error:
        raise CatalogueError(f"not well-formed JSON: {error.msg}", error.lineno) from None
    except CatalogueError:
        raise
    except (RecursionError, ValueError):
        raise CatalogueError("the JSON is nested too deeply, or has too long a number") from None
    if not isinstance(found, dict):
        raise CatalogueError("the JSON is not an object")
    return found


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of two values for one key, the one that would be lost may be the restriction."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) != value:
            raise CatalogueError(f"the key {key!r} occurs twice in one object")
    return found
