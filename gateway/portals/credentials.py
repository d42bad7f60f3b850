"""Telling our own cookies and tokens from a portal's. Ours never reach the portal."""

import re
from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress

from gateway.portals.identity import HEADER_STEM
from gateway.tree.store.mounts import Mount

TOKEN_HEADER = "x-damlr-token"  # noqa: S105 (a header's name)
OUR_COOKIE = re.compile(r"\s*=?\s*(__Host-)?damlr_", re.IGNORECASE)

# Personal, access and refresh tokens begin like this. A user's name may, but is not as long.
_OUR_TOKEN = re.compile(r"damlr[a-z]?_[A-Za-z0-9_-]{32}")


def for_us(mount: Mount, asked: Mapping[str, str]) -> Mapping[str, str]:
    """The headers from which the gate is to learn who is asking."""
    if TOKEN_HEADER in asked:
        return {"authorization": f"Bearer {asked[TOKEN_HEADER]}"}
    if mount.pass_authorization and not _holds_our_token(asked.get("authorization", "")):
        return {"cookie": asked.get("cookie", "")}
    return asked


def for_portal(mount: Mount, asked: Mapping[str, str]) -> dict[str, str]:
    """The Cookie and Authorization headers without our own secrets; empty if nothing is left."""
    cookies = [each.strip() for each in asked.get("cookie", "").split(";")]
    authorization = asked.get("authorization", "")
    is_ours = authorization and (
        _holds_our_token(authorization)
        or (not mount.pass_authorization and "bearer " in authorization.lower())
    )
    return {
        "cookie": "; ".join([each for each in cookies if each and not OUR_COOKIE.match(each)]),
        "authorization": "" if is_ours else authorization,
    }


def in_auth_reply(mount: Mount, asked: Mapping[str, str]) -> dict[str, str]:
    """What /auth tells the web server to send to the portal as Cookie and Authorization."""
    left = for_portal(mount, asked)
    is_nginx = "x-original-uri" in asked  # it has little room for the headers of this reply
    headers = {}
    for name, value in left.items():
        headers[HEADER_STEM + name] = value
        if value and not is_nginx:  # Traefik can copy a header, but not rename it
            headers[name] = value
    return headers


def _holds_our_token(authorization: str) -> bool:
    """Also as a password, which is how people give a token to git."""
    words = authorization.replace(",", " ").split()
    for word in words[1:] if "basic" in authorization.lower() else ():
        with suppress(ValueError):
            words.append(b64decode(word + "==").decode("latin-1"))
    return any(map(_OUR_TOKEN.search, words))
