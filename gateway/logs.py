"""Logging to standard error, one line for each message whatever users' text is in it."""

import logging
import time
import unicodedata


def printable(text: str) -> str:
    """Control characters made visible, so that text cannot forge a line or steer a terminal."""
    return text if text.isprintable() else "".join(map(_visible, text))


def configure() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLine("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("gateway", "idp_bridge", "handles"):
        logging.getLogger(package).setLevel(logging.INFO)


class _OneLine(logging.Formatter):
    def formatTime(self, record: logging.LogRecord, datefmt: str | None = None) -> str:  # noqa: N802
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        return printable(super().formatMessage(record))


def _visible(character: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
    return ascii(character)[1:-1] if is_control else character
