"""A client of the Handle.Net REST API, with time-outs, that can read private values."""

import base64
import json
import ssl
import time
from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import Any, Self
from urllib.parse import quote

import httpx

from handles.credentials import Credentials
from handles.records import Record, RecordError, Value, parse_values, values_to_json
from handles.syntax import Handle, HandleError, fold

MAX_REPLY_BYTES = 16_000_000


class Code(IntEnum):
    """The `responseCode` of a reply."""

    SUCCESS = 1
    ERROR = 2
    PROTOCOL_ERROR = 4
    HANDLE_NOT_FOUND = 100
    HANDLE_EXISTS = 101
    INVALID_HANDLE = 102
    VALUES_NOT_FOUND = 200
    VALUE_EXISTS = 201
    INVALID_VALUE = 202
    NOT_RESPONSIBLE = 301
    NOT_PERMITTED = 400
    AUTHENTICATION_NEEDED = 402


class ServerError(HandleError):
    """A Handle server refused a request."""


class UnreachableError(ServerError):
    """A Handle server is down or too slow, or its answer is not a Handle server's."""


class HandleClient:
    def __init__(
        self, credentials: Credentials, timeout: float = 5.0, tls: ssl.SSLContext | None = None
    ) -> None:
        self.credentials = credentials
        self._timeout = timeout
        # Without compression, the limit on a reply is a limit on memory.
        headers = {"Accept": "application/json", "Accept-Encoding": "identity"}
        if credentials.certificate:
            headers["Authorization"] = 'Handle clientCert="true"'
        elif credentials.username:
            pair = f"{quote(str(credentials.username))}:{credentials.password}"
            headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"
        self._signed_in = "Authorization" in headers
        self._http = httpx.Client(
            headers=headers, timeout=timeout, verify=tls or credentials.tls_context()
        )

    def get(self, handle: Handle) -> Record | None:
        """With credentials, the record has its private values too, or the call fails."""
        query = [("publicOnly", "false"), ("auth", "true")] if self._signed_in else []
        expected = (Code.SUCCESS, Code.VALUES_NOT_FOUND, Code.HANDLE_NOT_FOUND)
        reply = self._call("GET", handle, query, expected=expected)
        if reply["responseCode"] == Code.HANDLE_NOT_FOUND:
            return None
        try:
            if fold(str(reply.get("handle"))) != handle.key:
                raise RecordError("it is the record of another handle")
            return Record(str(handle), tuple(parse_values(reply.get("values", []))))
        except RecordError as error:
            raise RecordError(f"{self.credentials.url} on {handle}: {error}") from None

    def create(self, handle: Handle, values: Sequence[Value]) -> None:
        self._call("PUT", handle, [("overwrite", "false")], values)

    def put_values(self, handle: Handle, values: Sequence[Value], *, overwrite: bool) -> None:
        query = [("index", str(value.index)) for value in values]
        self._call("PUT", handle, [*query, ("overwrite", str(overwrite).lower())], values)

    def remove_values(self, handle: Handle, indexes: Collection[int]) -> None:
        if indexes:  # with none, the same request would delete the handle
            self._call("DELETE", handle, [("index", str(index)) for index in indexes])

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(
        self,
        method: str,
        handle: Handle,
        query: Sequence[tuple[str, str]],
        values: Sequence[Value] | None = None,
        expected: Collection[Code] = (Code.SUCCESS,),
    ) -> dict[str, Any]:
        server = self.credentials.url
        url = f"{server}{self.credentials.api_path}{handle.quoted}"
        body = None if values is None else {"values": values_to_json(values)}
        try:
            with self._http.stream(method, url, params=tuple(query), json=body) as response:
                data = read_within(response, MAX_REPLY_BYTES, self._timeout)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise UnreachableError(f"{server} did not answer: {cause_of(error)}") from None
        status = response.status_code
        if status == 401:
            raise ServerError(f"{server} does not accept our credentials")
        try:
            reply = json.loads(data)
        except (ValueError, RecursionError):
            reply = None
        code = reply.get("responseCode") if isinstance(reply, dict) else None
        if status >= 500 or not isinstance(code, int):
            raise UnreachableError(f"{server} answered HTTP {status}, and not as a Handle server")
        if code not in expected:
            said = f": {str(reply['message'])[:200]!r}" if "message" in reply else ""
            raise ServerError(
                f"{server} refused {method} {handle} (HTTP {status}, responseCode {code}){said}"
            )
        return dict(reply)


def cause_of(error: Exception) -> str:
    """Why a call failed, fit for a log. httpx quotes what it cannot parse, secrets and all."""
    if isinstance(error, httpx.LocalProtocolError):
        return "the request cannot be written as HTTP"
    if isinstance(error, httpx.ProtocolError):
        return "the reply is missing, cut short or not HTTP"
    return str(error) or type(error).__name__


def read_within(response: httpx.Response, most_bytes: int, seconds: float) -> bytes:
    """The body of a streamed reply. httpx alone would wait for ever on one that trickles in."""
    if response.headers.get("Content-Encoding", "identity") != "identity":
        raise httpx.DecodingError("the reply is compressed, which we did not ask for")
    deadline, data = time.monotonic() + seconds, bytearray()
    for chunk in response.iter_bytes():
        data += chunk
        if len(data) > most_bytes:
            raise httpx.ReadError(f"the reply is over {most_bytes:,} bytes")
        if time.monotonic() > deadline:
            raise httpx.ReadTimeout(f"the reply took over {seconds:g} s")
    return bytes(data)
