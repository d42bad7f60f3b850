"""Why an allowed resource could not be had. Where it is kept goes to the log, never to readers."""

import logging

from gateway.errors import DamlrError, UnavailableError
from gateway.i18n import _
from gateway.store.nodes import Location, LocationKind

log = logging.getLogger("gateway.delivery")


class MissingError(DamlrError):
    status = 404
    reason = "missing"


class ChangedError(DamlrError):
    status = 410
    reason = "changed"


class NotThoseBytesError(OSError):
    """The file is not as it was when its handle was given to it."""


class UpstreamError(DamlrError):
    status = 502
    reason = "upstream-failed"


class UpstreamTimeoutError(UpstreamError):
    status = 504
    reason = "upstream-timeout"


class CutShortError(OSError):
    """Raised in mid-reply, so that the server drops the connection and the client can tell."""


def no_location() -> DamlrError:
    return MissingError(_("The catalogue lists this item, but the archive does not hold its file."))


def failure_at(location: Location, cause: Exception, timed_out: bool = False) -> DamlrError:
    log.error("cannot read %r: %r", location.address.partition("?")[0], cause)
    if isinstance(cause, NotThoseBytesError):
        return ChangedError(_("The file has changed since it was given this handle."))
    if location.kind == LocationKind.FILE:
        return UnavailableError(_("The archive cannot read this file at the moment."))
    if timed_out:
        return UpstreamTimeoutError(_("The server that holds this file does not answer."))
    return UpstreamError(_("The server that holds this file did not deliver it."))
