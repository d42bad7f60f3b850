"""Telling a portal who is asking: in headers, and in a JWT that it can verify."""

from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any, NamedTuple
from urllib.parse import quote

from joserfc import jwt
from joserfc.jwk import ECKey

from gateway.access.entries import Caller, NodeEntry
from gateway.archive import Archive
from gateway.base import routes
from gateway.delivery.replies import ReadyHeaders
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
_HEADER_NAMES = {
    name: HEADER_STEM + name.replace("_", "-")
    for name in ("user", "application", "jwt", *ATTRIBUTES)
}


class NamedUser(NamedTuple):
    """What a portal is told of the caller."""

    user_id: str
    application: str | None
    attributes: tuple[tuple[str, tuple[str, ...]], ...]


class IdentityHeaders:
    """One per process."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._recent = lru_cache(5000)(self._make)

    def key_set(self) -> dict[str, Any]:
        named = {"kid": self._key_id, "alg": ALGORITHM, "use": "sig"}
        return {"keys": [{**self._key.as_dict(private=False), **named}]}

    def headers(self, mount: Mount, caller: Caller, entry: NodeEntry, right: str) -> ReadyHeaders:
        """Every header is there, empty if need be, so that a proxy overwrites a client's copy.

        The result is shared between requests, and must not be changed.
        """
        now = self._archive.clock()
        issued = int(now.timestamp()) // REUSED_SECONDS * REUSED_SECONDS
        user = user_named(mount, caller, entry, right, now)
        return self._recent(mount.path, user, entry.node.path, right, issued)

    @cached_property
    def _key(self) -> ECKey:
        return ECKey.import_key(keyring.file_of(self._archive, "portals").read_bytes())

    @cached_property
    def _key_id(self) -> str:
        return self._key.thumbprint()

    def _make(
        self, mounted_at: str, user: NamedUser | None, node: str, right: str, issued: int
    ) -> ReadyHeaders:
        known, link = _claims_of(user) if user else {}, self._archive.settings.link
        claims = known | {
            "iss": link(""),
            "aud": link(routes.bytes_of(mounted_at)),
            "iat": issued,
            "exp": issued + JWT_SECONDS,
            "node": node,
            "right": right,
        }
        header = {"alg": ALGORITHM, "kid": self._key_id}
        values = {
            "user": known.get("sub", ""),
            "application": known.get("client_id", ""),
            "jwt": jwt.encode(header, claims, self._key, algorithms=[ALGORITHM]),
        }
        for name in ATTRIBUTES:
            values[name] = ";".join(map(_encoded, known[name])) if name in known else ""
        return ReadyHeaders([(_HEADER_NAMES[name], value) for name, value in values.items()])


def user_named(
    mount: Mount, caller: Caller, entry: NodeEntry, right: str, now: datetime
) -> NamedUser | None:
    """A portal trusts the name that we send, so a blocked or out-of-scope caller has none."""
    account, person, reach = caller.account, caller.subject[0], caller.subject.reach
    if account is None or person is None or (reach and not reach.covers(entry.target, right)):
        return None
    if person.suspended or (person.last_day and now.date() > person.last_day):
        return None
    lapse = person.attributes_lapse_at
    if not mount.attributes or lapse is None or now >= lapse:
        return NamedUser(account.user_id, caller.application, ())
    names = (name for name in ATTRIBUTES if name in mount.attributes)
    attributes = tuple((name, tuple(person.attributes.get(name, ()))) for name in names)
    return NamedUser(account.user_id, caller.application, attributes)


def _claims_of(user: NamedUser) -> dict[str, Any]:
    known: dict[str, Any] = {"sub": user.user_id}
    if user.application:
        known["client_id"] = user.application
    room = MAX_ATTRIBUTE_BYTES
    for name, values in user.attributes:
        for value in values:
            room -= len(_encoded(value)) + 3
            if room >= 0:
                known.setdefault(name, []).append(value)
    return known


def _encoded(value: str) -> str:
    return quote(value, safe=" @:/=+'", errors="replace")
