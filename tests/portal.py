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

from websockets.exceptions import InvalidStatus
from websockets.frames import Opcode
from websockets.protocol import Protocol, Side
from websockets.sync.client import connect
from websockets.utils import accept_key

from tests.peers import free_port


class _Handler(BaseHTTPRequestHandler):
    """The last segment chooses the behaviour. For /headers, the query is the answer's headers."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def __getattr__(self, name):
        if name.startswith("do_"):
            return self._answer
        raise AttributeError(name)

    def handle(self):
        with suppress(ConnectionResetError):  # the gateway gives up a reply that it will not pass
            super().handle()

    def _answer(self):
        target = self.requestline.split()[1]
        self.server.asked.append(target)
        path, _, query = target.partition("?")
        action = path.rpartition("/")[2]
        if action == "stalls":
            time.sleep(3)
            self.close_connection = True
            return
        if self.headers.get("Upgrade") == "websocket" and action != "headers":
            with suppress(ConnectionError):
                self._echo(target)
            return
        digest = hashlib.sha256()
        for piece in self._body():
            digest.update(piece)
            self.server.uploading.set()
        with suppress(ConnectionError):
            if action in ("short", "short-chunks", "drips"):
                self._stream(action)
            elif action in ("events", "late-events"):
                self._send_events(target, action)
            elif action == "long-header":
                self._send(200, [("Link", "a" * int(query))], b"")
            elif action == "remembers":  # as a server does that signs in the whole connection
                self.user = self.headers.get("Authorization") or vars(self).get("user", "nobody")
                self._send(200, [], self.user.encode())
            elif action == "hangs-up":
                self.close_connection = True
            elif action == "headers":
                self._send(302, parse_qsl(query), b"")
            else:
                headers = [("Content-Type", "application/json"), ("Cache-Control", "public")]
                self._send(200, headers, self._seen(target, body=digest.hexdigest()))

    def _seen(self, target, **more):
        headers = {name.lower(): value for name, value in self.headers.items()}
        said = {"method": self.command, "target": target, "headers": headers, **more}
        return json.dumps(said).encode()

    def _echo(self, target):
        """A WebSocket that says what it was sent, and then repeats each message but "close"."""
        self.close_connection = True
        self.send_response(101)
        self.send_header("Connection", "Upgrade")
        self.send_header("Upgrade", "websocket")
        self.send_header("Sec-WebSocket-Accept", accept_key(self.headers["Sec-WebSocket-Key"]))
        if offered := self.headers.get("Sec-WebSocket-Protocol"):
            self.send_header("Sec-WebSocket-Protocol", offered.rpartition(",")[2].strip())
        self.end_headers()
        socket = Protocol(Side.SERVER, max_size=None)
        socket.send_text(self._seen(target))
        while True:
            self.wfile.write(b"".join(socket.data_to_send()))
            if socket.close_rcvd or not (data := self.rfile.read1(1_000_000)):
                break
            socket.receive_data(data)
            for frame in socket.events_received():
                if frame.data == b"close":
                    socket.send_close(4001)
                elif frame.opcode in (Opcode.TEXT, Opcode.BINARY):
                    socket.send_frame(frame)
        self.server.closings.put(socket.close_rcvd and socket.close_rcvd.code)

    def _send_events(self, target, action):
        """One event, and then either silence or, two seconds later, the last."""
        self.close_connection = True
        self.send_response(200)
        self.send_header("Content-Type", "text/event-stream; charset=utf-8")
        self.end_headers()
        self.wfile.write(b"data: first\n\n")
        if action == "late-events":
            time.sleep(2)
            self.wfile.write(b"data: last\n\n")
        else:
            with suppress(ConnectionError):
                self.rfile.read(1)
            self.server.left.append(target)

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
    """`asked` lists the targets that reached it, and `left` the event streams that were left.

    `endings` has how chunked uploads ended, and `closings` the WebSockets' close codes.
    """
    with ThreadingHTTPServer(("127.0.0.1", free_port()), _Handler) as server:
        server.asked, server.uploading = [], threading.Event()
        server.endings, server.closings, server.left = queue.SimpleQueue(), queue.SimpleQueue(), []
        server.address = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.address}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def open_websocket(url, headers, **options):
    url = url.replace("http", "ws", 1)
    return connect(url, additional_headers=headers, proxy=None, max_size=None, **options)


def refusal_of(url, headers, **options):
    """The status and reason with which a WebSocket is refused, or None if the portal speaks."""
    try:
        with open_websocket(url, headers, **options) as socket:
            assert "target" in json.loads(socket.recv(10))
    except InvalidStatus as refused:
        return refused.response.status_code, json.loads(refused.response.body)["reason"]
    return None


def get_verbatim(url, target, headers):
    """The status and body for a target that an ordinary client would tidy."""
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as connection:
        connection.request("GET", target, headers=headers)
        answer = connection.getresponse()
        return answer.status, answer.read()
