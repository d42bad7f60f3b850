"""What the reader needs to know."""

import ipaddress
from dataclasses import dataclass, field
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Settings:
    """`archive` is where the reader is registered, and `url` where browsers find the reader."""

    archive: str
    url: str
    client_id: str = "reader"
    client_secret: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        for name in ("archive", "url"):
            address = getattr(self, name).rstrip("/")
            if not is_safe_for_tokens(address):
                raise ValueError(f"{name}: give an https URL; http is for loopback only")
            object.__setattr__(self, name, address)
        if urlsplit(self.url).path:
            raise ValueError("url: the reader needs a host or port of its own, with no path")

    @property
    def redirect_uri(self) -> str:
        return f"{self.url}/callback"


def is_safe_for_tokens(address: str) -> bool:
    try:
        url = urlsplit(address)
        if not url.hostname or url.port == 0 or url.username is not None:
            return False
        if url.scheme != "http":
            return url.scheme == "https"
        return url.hostname == "localhost" or ipaddress.ip_address(url.hostname).is_loopback
    except ValueError:
        return False
