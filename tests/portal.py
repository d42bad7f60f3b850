"""A portal that says what it was sent, and misbehaves on request."""

import hashlib
import http.client
import json
import queue
import threading
import time
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.peers import free_port


class _Handler(BaseHTTPRequestHandler):
    """The last segment chooses the behaviour. For /headers, the query is the answer's headers."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def __getattr__(self, name):
        if name.startswith("do_"):
            return self._answer
        raise AttributeError(name)

    def _answer(self):
        target = self.requestline.split()[1]
        self.server.asked.append(target)
        path, _, query = target.partition("?")
        action = path.rpartition("/")[2]
        if action == "stalls":
            time.sleep(3)
            self.close_connection = True
            return
        digest = hashlib.sha256()
        for piece in self._body():
            digest.update(piece)
            self.server.uploading.set()
        with suppress(ConnectionError):
            if action in ("short", "short-chunks", "drips"):
                self._stream(action)
            elif action == "hangs-up":
                self.close_connection = True
            elif action == "headers":
                self._send(302, parse_qsl(query), b"")
            else:
                said = {"method": self.command, "target": target, "body": digest.hexdigest()}
                said["headers"] = {name.lower(): value for name, value in self.headers.items()}
                self._send(200, [("Content-Type", "application/json")], json.dumps(said).encode())

    def _body(self):
        if "Transfer-Encoding" not in self.headers:
            yield self.rfile.read(int(self.headers.get("Content-Length", 0)))
            return
        while (line := self.rfile.readline()) and (size := int(line, 16)):
            yield self.rfile.read(size + 2)[:-2]
        self.server.endings.put("whole" if line and self.rfile.readline() else "cut")

    def _send(self, status, headers, body):
        self.send_response(status)
        for name, value in [*headers, ("Content-Length", len(body))]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body if self.command != "HEAD" else b"")

    def _stream(self, action):
        self.send_response(200)
        self.send_header(
            *("Content-Length", 10**6) if action == "short" else ("Transfer-Encoding", "chunked")
        )
        self.end_headers()
        for _ in range(6):
            self.wfile.write(b"8000\r\n" + bytes(0x8000) + b"\r\n")
            time.sleep(0.4 if action == "drips" else 0)
        self.wfile.write(b"0\r\n\r\n" if action == "drips" else b"")
        self.close_connection = action != "drips"

    def log_message(self, *_):
        pass


@contextmanager
def portal():
    """`asked` lists the targets that reached it, and `endings` how chunked uploads ended."""
    with ThreadingHTTPServer(("127.0.0.1", free_port()), _Handler) as server:
        server.asked, server.uploading = [], threading.Event()
        server.endings = queue.SimpleQueue()
        server.address = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.address}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def get_verbatim(url, target, headers):
    """The status and body for a target that an ordinary client would tidy."""
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as connection:
        connection.request("GET", target, headers=headers)
        answer = connection.getresponse()
        return answer.status, answer.read()
