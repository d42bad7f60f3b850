"""Our prefix, and those that we mirror, as the Handle REST API's store; and its users."""

import base64
import hmac
import secrets
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import unquote

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError
from gateway.database import Transaction
from gateway.partners.store import partners
from gateway.urids import records, sets_of_rights
from gateway.urids.store import handle_records
from handles import Handle, HandleError, parse_handle
from handles.authority import Caller, RefusalError
from handles.client import Code
from handles.embedded import admin_value
from handles.records import PRIVATE, SECRET, Record, Reference, Value, parse_reference
from handles.syntax import fold

SECRET_INDEX = 300
MAX_SECRETS = 5  # in one record

_HASHER = PasswordHasher()
# Passwords already verified, as keyed digests: Argon2 is too slow to run on every request.
_PEPPER, _verified = secrets.token_bytes(32), dict[str, bytes]()


class StoredRegistry:
    def __init__(self, tx: Transaction, actor: Actor) -> None:
        self._tx = tx
        self._actor = actor

    def is_home(self, handle: str) -> bool:
        partner = partners.by_prefix(self._tx, handle.partition("/")[0])
        return sets_of_rights.is_ours(self._tx, handle) or bool(partner and partner.mirrored)

    def is_managed(self, handle: str) -> bool:
        return sets_of_rights.is_ours(self._tx, handle) and bool(
            sets_of_rights.is_set_handle(handle) or records.named_by(self._tx, [fold(handle)])
        )

    def stored(self, handle: str) -> Record | None:
        return handle_records.records(self._tx, [fold(handle)]).get(fold(handle))

    def read(self, handle: str, private: bool) -> Record | None:
        if private:
            return records.whole_record(self._tx, handle)
        if self.is_managed(handle):
            return records.public_records(self._tx, [fold(handle)]).get(fold(handle))
        return self.stored(handle)

    def write(self, handle: str, values: Sequence[Value]) -> None:
        self._require_ours(handle)
        if sum(value.is_a(SECRET) for value in values) > MAX_SECRETS:
            raise RefusalError(400, Code.INVALID_VALUE, f"at most {MAX_SECRETS} secret keys")
        held = self.stored(handle)
        kept = held.values if held else ()
        hashed = [_hashed(v) if v.is_a(SECRET) and v not in kept else v for v in values]
        handle_records.save(self._tx, handle, hashed)
        self._note("handle-written", handle)

    def delete(self, handle: str) -> None:
        self._require_ours(handle)
        handle_records.delete(self._tx, [fold(handle)])
        self._note("handle-deleted", handle)

    def handles(self, prefix: str, offset: int, limit: int) -> tuple[int, list[str]]:
        return handle_records.keys_under(self._tx, prefix, offset, limit)

    def _require_ours(self, handle: str) -> None:
        if not sets_of_rights.is_ours(self._tx, handle):
            raise RefusalError(400, Code.NOT_RESPONSIBLE, "this is a mirror: write at the origin")
        if self._tx.settings.handles.credentials:
            raise RefusalError(400, Code.NOT_RESPONSIBLE, "write at the archive's Handle server")

    def _note(self, action: str, handle: str) -> None:
        handle_records.touch(self._tx, [fold(handle)])
        record(self._tx, self._actor, action, handle=handle)


def add_administrator(tx: Transaction, actor: Actor, name: str) -> tuple[Reference, str]:
    """Make `PREFIX/name` an administrator of the prefix, with a new password."""
    handle = _administrator_handle(tx, actor, name)
    registry, who = StoredRegistry(tx, actor), Reference(SECRET_INDEX, str(handle))
    taken = registry.stored(str(handle)) and not handle_records.is_administrator(tx, handle.key)
    if taken or registry.is_managed(str(handle)):
        raise ConflictError(f"{handle} exists, and is not an administrator: choose another name")
    password = secrets.token_urlsafe(24)
    values = [admin_value(100, who, "1" * 12), _hashed(Value(SECRET_INDEX, SECRET, password))]
    stamped = [replace(value, timestamp=tx.now) for value in values]
    handle_records.save(tx, str(handle), stamped, administrator=True)
    record(tx, actor, "handle-administrator-added", handle=str(handle))
    return who, password


def remove_administrator(tx: Transaction, actor: Actor, name: str) -> None:
    handle = _administrator_handle(tx, actor, name)
    if not handle_records.is_administrator(tx, handle.key):
        raise ConflictError(f"{handle} is not an administrator")
    handle_records.delete(tx, [handle.key])
    record(tx, actor, "handle-administrator-removed", handle=str(handle))


def check_password(archive: Archive, basic: str, client: str) -> Caller | None:
    """`basic` is what follows "Basic" in the header. None if the name or password is wrong."""
    try:
        name, _, password = base64.b64decode(basic, validate=True).decode().partition(":")
        who = parse_reference(unquote(name))
    except (ValueError, HandleError):
        return None
    key = fold(who.handle)
    with archive.read() as tx:
        usable = sets_of_rights.is_ours(tx, key) and key.isprintable()
        held = handle_records.records(tx, [key] if usable else []).get(key)
        administrator = bool(held) and handle_records.is_administrator(tx, key)
    hashed = [v.data for v in held.select([who.value_index]) if v.is_a(SECRET)] if held else []
    if not hashed or not _matches(archive, hashed[0], password, f"{who.key} {client}"):
        return None
    return Caller(who, administrator and who.value_index == SECRET_INDEX)


def _matches(archive: Archive, hashed: str, password: str, attempt: str) -> bool:
    # Check the limit first, or guesses against `_verified` would be unlimited.
    if not rate_limits.HANDLE_PASSWORD_GUESSES.is_open(archive, attempt):
        raise RefusalError(429, Code.ERROR, "too many wrong passwords: wait five minutes")
    proof = hmac.digest(_PEPPER, password.encode(), "sha256")
    if hmac.compare_digest(_verified.get(hashed, b""), proof):
        return True
    try:
        _HASHER.verify(hashed, password)
    except (VerificationError, InvalidHashError):
        rate_limits.HANDLE_PASSWORD_GUESSES.allows(archive, attempt)
        return False
    _verified[hashed] = proof
    return True


def _hashed(value: Value) -> Value:
    if value.format != "string" or not value.data:
        raise RefusalError(400, Code.INVALID_VALUE, "a secret key must be text, and not empty")
    return replace(value, data=_HASHER.hash(value.data), permissions=PRIVATE)


def _administrator_handle(tx: Transaction, actor: Actor, name: str) -> Handle:
    actor.require_administrator()
    if not tx.settings.prefix:
        raise ConflictError("this archive has no prefix: set `prefix` in damlr.toml")
    return parse_handle(
        name if sets_of_rights.is_ours(tx, name) else f"{tx.settings.prefix}/{name}"
    )
