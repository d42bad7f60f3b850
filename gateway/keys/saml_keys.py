"""The files in keys/ that hold a SAML key and its certificate."""

from functools import lru_cache
from urllib.parse import urlsplit

from gateway.archive import Archive
from gateway.base.errors import UnavailableError
from idp_bridge.errors import SamlError
from idp_bridge.keys import KeyPair

parse = lru_cache(24)(KeyPair.from_pem)


def read(archive: Archive, name: str) -> KeyPair | None:
    """Afresh each time, so that a rollover reaches running workers."""
    try:
        return parse((archive.keys / name).read_bytes())
    except FileNotFoundError:
        return None
    except (OSError, SamlError) as error:
        raise UnavailableError(f"{archive.keys / name} cannot be used: {error}") from None


def generate(archive: Archive) -> KeyPair:
    return KeyPair.generate(urlsplit(archive.settings.url).hostname or "", archive.clock())
