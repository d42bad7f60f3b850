"""Which addresses a record may name, and which we may call."""

import ipaddress
import re
from urllib.parse import urlsplit


def is_web_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    plain = url.isprintable() and not re.search(r"[ \\]", url)
    return plain and parts.scheme in ("http", "https") and bool(parts.hostname)


def is_secure_url(url: str) -> bool:
    """HTTPS, or plain HTTP that stays on this machine."""
    if not is_web_url(url):
        return False
    scheme, host = urlsplit(url).scheme, urlsplit(url).hostname or ""
    try:
        return scheme == "https" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
