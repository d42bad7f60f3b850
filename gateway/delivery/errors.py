"""Why an allowed resource could not be delivered. Its location is logged, but never shown."""

import logging
import os
import re
import ssl

from gateway.base.errors import DamlrError, UnavailableError
from gateway.base.i18n import _
from gateway.tree.store.nodes import Location, LocationKind
from handles.client import cause_of

log = logging.getLogger("gateway.delivery")


class MissingError(DamlrError):
    status = 404
    reason = "missing"


class ChangedError(DamlrError):
    status = 410
    reason = "changed"


class FileChangedError(OSError):
    """The file is not as it was when its handle was given to it."""


class UpstreamError(DamlrError):
    status = 502
    reason = "upstream-failed"


class UpstreamTimeoutError(UpstreamError):
    status = 504
    reason = "upstream-timeout"


class CutShortError(OSError):
    """Raised in mid-reply, so that the server drops the connection and the client can tell."""


class RevokedError(CutShortError):
    """The reader has lost the right to a download that is under way."""


def no_location() -> DamlrError:
    return MissingError(_("The catalogue lists this item, but the archive does not hold its file."))


def broken_off(cause: Exception, url: str = "") -> CutShortError:
    """Raise it `from None`: a server may log the traceback, and the cause may quote the reply."""
    where = url and f" at {_without_secrets(Location(0, LocationKind.UPSTREAM, url))!r}"
    return CutShortError(f"the upstream broke off{where}: {_described(cause)}")


def failure_at(location: Location, cause: Exception, timed_out: bool = False) -> DamlrError:
    log.error("cannot read %r: %s", _without_secrets(location), _described(cause))
    if isinstance(cause, FileChangedError):
        return ChangedError(_("The file has changed since it was given this handle."))
    if location.kind == LocationKind.FILE:
        return UnavailableError(_("The archive cannot read this file at the moment."))
    if timed_out:
        return UpstreamTimeoutError(_("The server that holds this file does not answer."))
    return UpstreamError(_("The server that holds this file did not deliver it."))


def _without_secrets(location: Location) -> str:
    """A URL may hold a password, a session in `;parameters`, or a token in its query."""
    if location.kind != LocationKind.UPSTREAM:
        return location.address
    return re.split("[?;#]", re.sub("(?<=://)[^/?#]*@", "", location.address, count=1))[0]


def _described(cause: Exception) -> str:
    """aiohttp's errors quote the request's URL and headers, and the reply: use none of the text."""
    kind = type(cause)
    if not kind.__module__.startswith("aiohttp"):
        return f"{kind.__name__}: {cause_of(cause)}"
    inner = cause.__cause__
    if isinstance(inner, ssl.SSLError):
        return f"{kind.__name__}: {inner}"
    if isinstance(cause, OSError) and cause.errno and cause.errno > 0:
        return f"{kind.__name__}: {os.strerror(cause.errno)}"
    return kind.__name__
