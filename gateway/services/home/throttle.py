"""Limits on guessing passwords and on making the archive send mail."""

import ipaddress
from datetime import timedelta
from typing import NamedTuple

from gateway.archive import Archive
from gateway.errors import DamlrError
from gateway.i18n import _
from policies.principals import Address


class ThrottledError(DamlrError):
    status = 429
    reason = "throttled"


class Limit(NamedTuple):
    name: str
    most: int
    window: timedelta

    def spend(self, archive: Archive, key: str) -> None:
        if not self.allows(archive, key):
            raise self._error()

    def allows(self, archive: Archive, key: str) -> bool:
        """Count one use. Past the limit nothing more is written."""
        return self._is_open(archive, key) and (
            archive.short_lived.count(self.name, key, self.window) <= self.most
        )

    def require_open(self, archive: Archive, key: str) -> None:
        if not self._is_open(archive, key):
            raise self._error()

    def clear(self, archive: Archive, key: str) -> None:
        archive.short_lived.take(self.name, key)

    def _is_open(self, archive: Archive, key: str) -> bool:
        return int(archive.short_lived.get(self.name, key) or 0) < self.most

    def _error(self) -> ThrottledError:
        advice = _("There have been too many attempts. Try again in %(minutes)d minutes.")
        return ThrottledError(advice % {"minutes": self.window // timedelta(minutes=1)})


# One stranger meets the first limit long before they could lock the owner out by the second.
GUESSES_OF_CLIENT_AT_NAME = Limit("guesses-client-name", 10, timedelta(minutes=15))
GUESSES_AT_NAME = Limit("guesses-name", 50, timedelta(minutes=15))
FAILURES_OF_CLIENT = Limit("failures-client", 100, timedelta(minutes=15))
MAIL_FOR_CLIENT = Limit("mail-client", 60, timedelta(hours=1))
MAIL_TO_ADDRESS = Limit("mail-address", 5, timedelta(hours=1))


def client_key(address: Address | None) -> str:
    """One IPv6 subscriber has a whole /64."""
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)
