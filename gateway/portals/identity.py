"""Telling a portal who is asking: in headers, and in a JWT that it can verify."""

import json
from functools import cached_property, lru_cache
from typing import Any
from urllib.parse import quote

from joserfc import jwt
from joserfc.jwk import ECKey

from gateway.access.entries import Caller, NodeEntry
from gateway.archive import Archive
from gateway.base import routes
from gateway.keys import keyring
from gateway.tree.store.mounts import Mount

ATTRIBUTES = (
    "first_name",
    "last_name",
    "email",
    "affiliation",
    "hosting_institute",
    "status",
    "classes",
)
ALGORITHM = "ES256"
JWT_SECONDS = 120
REUSED_SECONDS = 30
# Servers refuse a header over 8 KB, and the JWT repeats the attributes.
MAX_ATTRIBUTE_BYTES = 2000

HEADER_STEM = "x-damlr-"


class IdentityHeaders:
    """One per process."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._signed = lru_cache(5000)(self._sign)

    def key_set(self) -> dict[str, Any]:
        named = {"kid": self._key.thumbprint(), "alg": ALGORITHM, "use": "sig"}
        return {"keys": [{**self._key.as_dict(private=False), **named}]}

    def headers(self, mount: Mount, caller: Caller, entry: NodeEntry, right: str) -> dict[str, str]:
        """Every header is there, empty if need be, so that a proxy overwrites a client's copy."""
        now, link = int(self._archive.clock().timestamp()), self._archive.settings.link
        known = self._user_claims(mount, caller, entry, right)
        issued = now - now % REUSED_SECONDS
        claims = known | {
            "iss": link(""),
            "aud": link(routes.bytes_of(mount.path)),
            "iat": issued,
            "exp": issued + JWT_SECONDS,
            "node": entry.node.path,
            "right": right,
        }
        values = {
            "user": known.get("sub", ""),
            "application": known.get("client_id", ""),
            "jwt": self._signed(json.dumps(claims)),
        }
        for name in ATTRIBUTES:
            values[name.replace("_", "-")] = ";".join(map(_encoded, known.get(name, ())))
        return {HEADER_STEM + name: value for name, value in values.items()}

    def _user_claims(
        self, mount: Mount, caller: Caller, entry: NodeEntry, right: str
    ) -> dict[str, Any]:
        """A portal trusts the name that we send, so a blocked or out-of-scope caller has none."""
        account, (person, *_), now = caller.account, caller.subject, self._archive.clock()
        reach = caller.subject.reach
        if account is None or person is None or (reach and not reach.covers(entry.target, right)):
            return {}
        if person.suspended or (person.last_day and now.date() > person.last_day):
            return {}
        known: dict[str, Any] = {"sub": account.user_id}
        if caller.application:
            known["client_id"] = caller.application
        if person.attributes_lapse_at is None or now >= person.attributes_lapse_at:
            return known
        room = MAX_ATTRIBUTE_BYTES
        for name in sorted(mount.attributes, key=ATTRIBUTES.index):
            for value in person.attributes.get(name, ()):
                room -= len(_encoded(value)) + 3
                if room >= 0:
                    known.setdefault(name, []).append(value)
        return known

    @cached_property
    def _key(self) -> ECKey:
        return ECKey.import_key(keyring.file_of(self._archive, "portals").read_bytes())

    def _sign(self, claims: str) -> str:
        header = {"alg": ALGORITHM, "kid": self._key.thumbprint()}
        return jwt.encode(header, json.loads(claims), self._key, algorithms=[ALGORITHM])


def _encoded(value: str) -> str:
    return quote(value, safe=" @:/=+'", errors="replace")
