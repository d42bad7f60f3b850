"""The server's side of the Handle.Net 9 REST API, over any store of records."""

import json
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple, Protocol

from handles.client import Code
from handles.embedded import OUR_INDEXES
from handles.permissions import Permission, permissions_of
from handles.records import (
    ADMIN,
    MAX_VALUES,
    SECRET,
    Record,
    RecordError,
    Reference,
    Value,
    parse_index,
    parse_values,
    values_to_json,
)
from handles.syntax import MAX_LENGTH, fold

MAX_PAGE = 10_000

Query = Mapping[str, Sequence[str]]


class Registry(Protocol):
    """A `managed` handle belongs to a node: the archive writes the values in `OUR_INDEXES`."""

    def is_home(self, handle: str) -> bool: ...
    def is_managed(self, handle: str) -> bool: ...
    def stored(self, handle: str) -> Record | None: ...
    def read(self, handle: str, private: bool) -> Record | None: ...
    def write(self, handle: str, values: Sequence[Value]) -> None: ...
    def delete(self, handle: str) -> None: ...
    def handles(self, prefix: str, offset: int, limit: int) -> tuple[int, list[str]]: ...


class Caller(NamedTuple):
    """An authenticated caller. A `reader` may see the private values of the handle asked for."""

    identity: Reference | None = None
    administrator: bool = False
    reader: bool = False


class Reply(NamedTuple):
    status: int
    body: dict[str, Any]


class RefusalError(Exception):
    def __init__(self, status: int, code: Code, message: str) -> None:
        super().__init__(message)
        self.reply = Reply(status, {"responseCode": code, "message": message})


class Authority:
    """Answers one request, inside one transaction of the registry."""

    def __init__(
        self, registry: Registry, caller: Caller | None, secure: bool, now: datetime
    ) -> None:
        self._registry = registry
        self._caller = caller if secure else None
        self._secure = secure
        self._now = now

    def answer(self, method: str, handle: str, query: Query, body: bytes = b"") -> Reply:
        try:
            if not handle:
                return self._list(query)
            if len(handle) > MAX_LENGTH or not handle.isprintable():
                raise RefusalError(400, Code.INVALID_HANDLE, "this is not a handle")
            if "/" not in handle or not self._registry.is_home(handle):
                raise RefusalError(400, Code.NOT_RESPONSIBLE, "that prefix is not served here")
            if method == "PUT":
                return self._put(handle, query, body)
            return self._delete(handle, query) if method == "DELETE" else self._get(handle, query)
        except RefusalError as refusal:
            named = handle or _last(query, "prefix")
            return Reply(refusal.reply.status, {**refusal.reply.body, "handle": named})
        except RecordError as error:
            return Reply(400, {"responseCode": Code.PROTOCOL_ERROR, "message": str(error)})

    def prefixes(self, prefixes: Sequence[str]) -> Reply:
        try:
            self._require_administrator()
        except RefusalError as refusal:
            return refusal.reply
        names = [f"0.NA/{prefix}" for prefix in prefixes]
        return _done(200, totalCount=str(len(names)), prefixes=names)

    def _get(self, handle: str, query: Query) -> Reply:
        indexes = {parse_index(index) for index in query.get("index", ())}
        private = not _flag(query, "publicOnly", self._caller is None)
        caller = self._signed_in() if private else Caller()
        permitted = caller.reader or Permission.READ_VALUES in self._permissions(handle)
        record = self._registry.read(handle, private and permitted)
        if record is None:
            raise _not_found()
        chosen = record.select(indexes, query.get("type", ()))
        if private and not permitted and self._has_private(handle, chosen):
            raise _not_permitted("you may not read private values: add publicOnly=true")
        values = [
            value
            for value in chosen
            if not value.is_a(SECRET)
            and (value.public or (private and value.permissions[0] == "1"))
        ]
        code = Code.SUCCESS if values else Code.VALUES_NOT_FOUND
        return Reply(
            200, {"responseCode": code, "handle": handle, "values": values_to_json(values)}
        )

    def _has_private(self, handle: str, values: Sequence[Value]) -> bool:
        return self._registry.is_managed(handle) or not all(value.public for value in values)

    def _put(self, handle: str, query: Query, body: bytes) -> Reply:
        self._signed_in()
        values = self._parse(body)
        overwrite = _flag(query, "overwrite", True)
        if indexes := query.get("index"):
            if "various" not in indexes and values.keys() != set(map(parse_index, indexes)):
                raise RecordError("the indexes in the query and in the body differ")
            return self._put_values(handle, values, overwrite)
        if _flag(query, "mintNewSuffix", False):
            handle += str(uuid.uuid4())
        if handle.endswith("/") or handle != handle.strip():
            raise RefusalError(400, Code.INVALID_HANDLE, "a handle ends in neither / nor a space")
        exists = self._registry.is_managed(handle) or self._registry.stored(handle) is not None
        if not exists:
            self._require_administrator()
        elif not overwrite:
            raise RefusalError(409, Code.HANDLE_EXISTS, "this handle exists")
        else:
            self._refuse_if_managed(handle)
            # Replacing a record can do anything to it.
            self._require(handle, set(Permission) - {Permission.READ_VALUES})
        self._registry.write(handle, list(values.values()))
        return _done(200 if exists else 201, handle=handle)

    def _put_values(self, handle: str, new: dict[int, Value], overwrite: bool) -> Reply:
        old = self._stored_values(handle)
        needed = set()
        for value in new.values():
            before = old.get(value.index)
            about_admin = value.is_a(ADMIN) or (before is not None and before.is_a(ADMIN))
            if before and overwrite:
                needed.add(Permission.MODIFY_ADMIN if about_admin else Permission.MODIFY_VALUE)
            else:
                needed.add(Permission.ADD_ADMIN if value.is_a(ADMIN) else Permission.ADD_VALUE)
        self._require(handle, needed or {Permission.ADD_VALUE})
        self._require_writable(handle, old, list(new))
        taken = sorted(old.keys() & new.keys())
        if taken and not overwrite:
            raise RefusalError(409, Code.VALUE_EXISTS, f"index {taken[0]} is taken")
        if len(old | new) > MAX_VALUES:
            raise RecordError(f"a record has at most {MAX_VALUES} values")
        self._registry.write(handle, list((old | new).values()))
        return _done(200 if taken else 201, handle=handle)

    def _delete(self, handle: str, query: Query) -> Reply:
        self._signed_in()
        old = self._stored_values(handle)
        indexes = [parse_index(index) for index in query.get("index", ())]
        if not indexes:
            self._require(handle, {Permission.DELETE_HANDLE})
            self._refuse_if_managed(handle)
            self._registry.delete(handle)
            return _done(200, handle=handle)
        admins = {index for index, value in old.items() if value.is_a(ADMIN)}
        self._require(
            handle,
            {Permission.REMOVE_ADMIN if i in admins else Permission.REMOVE_VALUE for i in indexes},
        )
        self._require_writable(handle, old, indexes)
        if absent := sorted(set(indexes) - old.keys()):
            raise RefusalError(400, Code.VALUES_NOT_FOUND, f"there is no index {absent[0]}")
        self._registry.write(handle, [old[index] for index in old if index not in indexes])
        return _done(200, handle=handle)

    def _list(self, query: Query) -> Reply:
        self._require_administrator()
        prefix = _last(query, "prefix")
        if not prefix:
            raise RecordError("name a handle, or give ?prefix=")
        bare = prefix[5:] if fold(prefix).startswith("0.NA/") else prefix
        if not self._registry.is_home(f"{bare}/"):
            raise RefusalError(400, Code.NOT_RESPONSIBLE, "that prefix is not served here")
        page = parse_index(_last(query, "page") or 0)
        size = min(parse_index(_last(query, "pageSize") or MAX_PAGE), MAX_PAGE)
        total, names = self._registry.handles(bare, page * size, size)
        return _done(
            200, prefix=prefix, totalCount=str(total), page=page, pageSize=size, handles=names
        )

    def _parse(self, body: bytes) -> dict[int, Value]:
        try:
            given = json.loads(body)
        except (ValueError, RecursionError) as error:
            raise RecordError(f"the body is not JSON: {error}") from None
        values: dict[int, Value] = {}
        for value in parse_values(given):
            if value.index in values:
                raise RefusalError(409, Code.VALUE_EXISTS, f"index {value.index} is given twice")
            values[value.index] = replace(value, timestamp=self._now)
        return values

    def _stored_values(self, handle: str) -> dict[int, Value]:
        record = self._registry.stored(handle)
        if record is None and not self._registry.is_managed(handle):
            raise _not_found()
        return {value.index: value for value in (record.values if record else ())}

    def _signed_in(self) -> Caller:
        if not self._secure:
            raise RefusalError(403, Code.AUTHENTICATION_NEEDED, "this needs HTTPS")
        if self._caller is None:
            raise RefusalError(401, Code.AUTHENTICATION_NEEDED, "this needs credentials")
        return self._caller

    def _permissions(self, handle: str) -> set[Permission]:
        caller = self._caller or Caller()
        if caller.administrator:
            return set(Permission)
        record = caller.identity and self._registry.stored(handle)
        if not (caller.identity and record):
            return set()
        return permissions_of(caller.identity, record, self._registry.stored)

    def _require(self, handle: str, needed: set[Permission]) -> None:
        if not needed <= self._permissions(handle):
            raise _not_permitted("no HS_ADMIN value of this handle lets you do that")

    def _require_administrator(self) -> None:
        if not self._signed_in().administrator:
            raise _not_permitted("only an administrator of the prefix may do that")

    def _require_writable(self, handle: str, old: dict[int, Value], indexes: list[int]) -> None:
        if any(index in OUR_INDEXES for index in indexes):
            self._refuse_if_managed(handle)
        if any(old[index].permissions[1] == "0" for index in indexes if index in old):
            self._require_administrator()

    def _refuse_if_managed(self, handle: str) -> None:
        if self._registry.is_managed(handle):
            raise _not_permitted(
                "the archive keeps this handle and its values 7000 to 7999: "
                "change the resource or its rights instead"
            )


def _done(status: int, **fields: object) -> Reply:
    return Reply(status, {"responseCode": Code.SUCCESS, **fields})


def _not_found() -> RefusalError:
    return RefusalError(404, Code.HANDLE_NOT_FOUND, "there is no such handle")


def _not_permitted(message: str) -> RefusalError:
    return RefusalError(403, Code.NOT_PERMITTED, message)


def _last(query: Query, name: str) -> str:
    return query[name][-1] if query.get(name) else ""


def _flag(query: Query, name: str, default: bool) -> bool:
    if name not in query:
        return default
    given = _last(query, name).lower()
    if given not in ("", "true", "false"):
        raise RecordError(f"{name} must be true or false")
    return given != "false"
