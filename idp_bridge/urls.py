"""Which addresses sign-in may use."""

import ipaddress
import re
from urllib.parse import urlsplit

_UNSAFE = re.compile(r"[\x00-\x20\x7f\\]")
# Nearly every address in a feed looks like this, and taking 100,000 of them apart takes seconds.
_PLAIN_HTTPS = re.compile(r"https://[a-z0-9.-]+(:[0-9]{1,4})?(/[!-\[\]-~]*)?")


def is_web_url(url: str) -> bool:
    return bool(_PLAIN_HTTPS.fullmatch(url)) or _parses_as_web_url(url)


def _parses_as_web_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and not _UNSAFE.search(url)


def is_secure_url(url: str) -> bool:
    """HTTPS, or plain HTTP that never leaves this machine."""
    if _PLAIN_HTTPS.fullmatch(url):
        return True
    if not is_web_url(url):
        return False
    parts = urlsplit(url)
    if parts.scheme == "https" or parts.hostname == "localhost":
        return True
    try:
        return ipaddress.ip_address(parts.hostname or "").is_loopback
    except ValueError:
        return False
