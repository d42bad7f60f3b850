"""A link's PIN, which its maker passes on by another way than the link itself."""

import hmac
import re
import unicodedata

from gateway.base.errors import InputError
from gateway.base.i18n import _

MAX_WRONG = 100  # in a link's whole life. With four digits, guessing succeeds one time in 100


def parse(text: str) -> str:
    if not re.fullmatch("[0-9]{4,12}", pin := _plain(text)):
        raise InputError("pin: " + _("use 4 to 12 digits"))
    return pin


def digest_of(pin: str, key: str) -> str:
    """Keyed with the link's secret, which is not stored: a copy of the database yields no PIN."""
    return hmac.new(key.encode(), _plain(pin).encode(errors="replace"), "sha256").hexdigest()


def matches(pin: str, key: str, digest: str) -> bool:
    return hmac.compare_digest(digest_of(pin, key), digest)


def _plain(text: str) -> str:
    """Without spaces, and in ASCII digits whichever digits the phone's keyboard has."""
    return "".join(str(unicodedata.decimal(each, each)) for each in "".join(text.split()))
