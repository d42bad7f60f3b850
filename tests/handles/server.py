"""A Handle server on loopback that keeps its records in memory and notes each request."""

import base64
import json
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from handles.authority import Authority, Caller
from handles.credentials import Credentials
from handles.records import Record, parse_reference
from handles.syntax import fold

PASSWORD = "correct: horse"


class MemoryRegistry:
    def __init__(self, prefix):
        self.prefix = prefix
        self.records = {}

    def is_home(self, handle):
        return handle.startswith(f"{self.prefix}/")

    def is_managed(self, handle):
        return False

    def stored(self, handle):
        return self.records.get(fold(handle))

    def read(self, handle, private):
        return self.stored(handle)

    def write(self, handle, values):
        self.records[fold(handle)] = Record(handle, tuple(values))

    def delete(self, handle):
        del self.records[fold(handle)]

    def handles(self, prefix, offset, limit):
        return len(self.records), sorted(self.records)[offset : offset + limit]


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        server, url = self.server, urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server.requests.append((self.command, self.path))
        if server.script:
            server.script(self)
            return
        caller = None
        if header := self.headers.get("Authorization"):
            name, _, password = base64.b64decode(header[6:]).decode().partition(":")
            if password != PASSWORD:
                self.reply(401, b"")
                return
            caller = Caller(parse_reference(unquote(name)), name.endswith("/ADMIN"))
        authority = Authority(server.registry, caller, True, datetime.now(UTC))
        handle = unquote(url.path.removeprefix("/api/handles/"))
        status, reply = authority.answer(self.command, handle, parse_qs(url.query), body)
        self.reply(status, json.dumps(reply).encode())

    do_GET = do_HEAD = do_PUT = do_DELETE = answer  # noqa: N815

    def reply(self, status, data, **headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(data), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(data)

    def log_message(self, *_):
        pass


class HandleServer(ThreadingHTTPServer):
    """Set `script` to a function of the request handler, to answer in its place."""

    def __init__(self, prefix, certificate):
        super().__init__(("127.0.0.1", 0), _Handler)
        if certificate:
            self.socket = certificate.server_context().wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}"
        self.registry, self.requests, self.script = MemoryRegistry(prefix), [], None
        self.admin = Credentials(self.url, parse_reference(f"300:{prefix}/ADMIN"), PASSWORD)

    def writes(self):
        """The writing requests since the last call."""
        made, self.requests = self.requests, []
        return [request for request in made if request[0] not in ("GET", "HEAD")]

    def handle_error(self, *_):
        """Clients that give up are part of the tests."""


@contextmanager
def handle_server(prefix="1839", certificate=None):
    with HandleServer(prefix, certificate) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
