"""Signed URLs. One stands for a session or token, for reading one path until a given time.

It holds no rights: each request is decided afresh, and it ends when its session or token does.
"""

import hashlib
import json
import re
from datetime import datetime

from itsdangerous import Signer

from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _

PARAMETER = "damlr_signature"

_LINK = re.compile(r"([0-9a-f]{64})\.([0-9]{1,12})\.([A-Za-z0-9_-]{43})")


class BadSignedUrlError(ForbiddenError):
    reason = "invalid-link"

    def __init__(self) -> None:
        super().__init__(
            _("this link has expired, has been revoked, or was made for something else")
        )


class UrlSigner:
    def __init__(self, secret: bytes) -> None:
        self._signer = Signer(
            secret, salt="damlr.link", key_derivation="hmac", digest_method=hashlib.sha256
        )

    def sign(self, digest: str, path: str, until: datetime) -> str:
        end = str(int(until.timestamp()))
        return f"{digest}.{end}.{self._signer.get_signature(_covered(digest, end, path)).decode()}"

    def digest_in(self, link: str, path: str | None, now: datetime) -> str:
        """The digest of the session or token that made the link."""
        parts = _LINK.fullmatch(link)
        if parts is None or path is None or now.timestamp() >= int(parts[2]):
            raise BadSignedUrlError
        if not self._signer.verify_signature(_covered(parts[1], parts[2], path), parts[3]):
            raise BadSignedUrlError
        return parts[1]


def split_query(query: str) -> tuple[str | None, str]:
    """The signature in a query, and the rest of it as it came."""
    pairs, mark = query.split("&"), f"{PARAMETER}="
    ours = [pair.removeprefix(mark) for pair in pairs if pair.startswith(mark)]
    return ours[0] if ours else None, "&".join(p for p in pairs if not p.startswith(mark))


def _covered(digest: str, end: str, path: str) -> str:
    return json.dumps([digest, end, path])
