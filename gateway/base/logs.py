"""Logging to standard error, as text or JSON. Users' text can never forge a line."""

import json
import logging
import os
import re
import secrets
import time
import unicodedata
from contextvars import ContextVar

from gateway.base.errors import InputError

FORMAT_VARIABLE = "DAMLR_LOG_FORMAT"
REQUEST_ID = "x-request-id"

# The headers of the request in hand, by lower-case name.
current_request: ContextVar[dict[str, str] | None] = ContextVar("request", default=None)

_PLAUSIBLE_ID = re.compile(r"[A-Za-z0-9_@-]{8,64}")


def printable(text: str) -> str:
    """Control characters made visible, so that text cannot forge a line or steer a terminal."""
    return text if text.isprintable() else "".join(map(_visible, text))


def request_id() -> str | None:
    """The id that the proxy gave this request, or a new one.

    It is made only when it is first needed, because a successful download logs nothing.
    """
    headers = current_request.get()
    if headers is None:
        return None
    if not _PLAUSIBLE_ID.fullmatch(headers.get(REQUEST_ID, "")):
        headers[REQUEST_ID] = secrets.token_hex(8)
    return headers[REQUEST_ID]


def configure() -> None:
    formatters = {"text": _Text, "json": _Json}
    chosen = os.environ.get(FORMAT_VARIABLE) or "text"
    if chosen not in formatters:
        raise InputError(f"{FORMAT_VARIABLE} is {chosen!r}: set it to text or json")
    handler = logging.StreamHandler()
    handler.setFormatter(formatters[chosen]())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("gateway", "idp_bridge", "handles"):
        logging.getLogger(package).setLevel(logging.INFO)


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        request = f" [{known}]" if (known := request_id()) else ""
        lines = [
            f"{_time(record)} {record.levelname} {record.name}{request}: {record.getMessage()}"
        ]
        if record.exc_info:
            lines += self.formatException(record.exc_info).split("\n")
        return "\n  ".join(map(printable, lines))


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = {
            "time": _time(record),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "request_id": request_id(),
            "message": record.getMessage(),
            "traceback": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({name: value for name, value in fields.items() if value is not None})


def _time(record: logging.LogRecord) -> str:
    second = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(record.created))
    return f"{second}.{int(record.msecs):03}Z"


def _visible(character: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
    return ascii(character)[1:-1] if is_control else character
