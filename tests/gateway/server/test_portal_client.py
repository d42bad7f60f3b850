"""Our HTTP client for portals, against replies that are written out byte for byte."""

import asyncio
import random
import ssl
from contextlib import asynccontextmanager

import pytest
import uvloop

from gateway.delivery.files import CHUNK
from gateway.portals.header_filtering import MAX_REPLY_HEAD
from gateway.server.portal_client import PortalClient, head_of
from gateway.server.portal_connection import BadReplyError, NoReplyError
from tests.peers import self_signed

OK = b"HTTP/1.1 200 OK\r\n"
PLAIN = OK + b"Content-Length: 5\r\n\r\nhello"
NEXT = OK + b"Content-Length: 4\r\n\r\nnext"
CHUNKED = OK + b"Transfer-Encoding: chunked\r\n\r\n"
CLOSE, PAUSE = "close", "pause"


class Scripted:
    """A portal. Each request takes the next reply, which is a list of things to do."""

    def __init__(self, replies):
        self.replies, self.connections, self.written = list(replies), 0, 0
        self.client = PortalClient(timeout=5)

    async def answer(self, reader, writer):
        self.connections += 1
        try:
            while await reader.readuntil(b"\r\n\r\n"):
                for step in self.replies.pop(0):
                    if step == CLOSE:
                        return
                    if step == PAUSE:
                        await asyncio.sleep(0.001)
                        continue
                    writer.write(step)
                    await writer.drain()
                    self.written += len(step)
        except (asyncio.IncompleteReadError, ConnectionError):
            return
        finally:
            writer.close()

    async def ask(self, method="GET"):
        head = head_of(method, self.url, "/", {"host": "portal"})
        return await self.client.ask(self.url, head, is_head_request=method == "HEAD")

    async def get(self, method="GET", idle_seconds=5):
        connection, body = await self.ask(method), b""
        try:
            while chunk := await connection.read(1000, idle_seconds):
                assert len(chunk) <= 1000
                body += chunk
            return connection.status, body
        finally:
            self.client.release(self.url, connection)


@asynccontextmanager
async def scripted(*replies, tls=None):
    portal = Scripted(replies)
    async with await asyncio.start_server(portal.answer, "127.0.0.1", 0, ssl=tls) as server:
        port = server.sockets[0].getsockname()[1]
        portal.url = f"{'https' if tls else 'http'}://127.0.0.1:{port}"
        try:
            yield portal
        finally:
            portal.client.close()
            await asyncio.sleep(0.005)


def in_pieces(reply, seed):
    cuts = sorted(random.Random(seed).choices(range(len(reply)), k=seed))
    pieces = [reply[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    return [step for piece in pieces for step in (piece, PAUSE)]


@pytest.mark.parametrize(
    ("reply", "expected", "connections"),
    [
        (PLAIN, (200, b"hello"), 1),
        (CHUNKED + b"2;x=y\r\nhe\r\n3 \r\nllo\r\n0\r\nTrailer: 1\r\n\r\n", (200, b"hello"), 1),
        (
            b"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 X\r\nA: b\r\n\r\n" + PLAIN,
            (200, b"hello"),
            1,
        ),
        (b"HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n", (304, b""), 1),
        (b"HTTP/1.1 204 No Content\r\n\r\n", (204, b""), 1),
        (b"HTTP/1.1 200 OK\nContent-Length: 5\n\nhello", (200, b"hello"), 1),
        (OK + b"Connection: close\r\nContent-Length: 5\r\n\r\nhello", (200, b"hello"), 2),
        (b"HTTP/1.0 200 OK\r\nContent-Length: 5\r\n\r\nhello", (200, b"hello"), 2),
    ],
)
def test_a_reply_reads_the_same_however_it_is_split(reply, expected, connections):
    async def run(seed):
        async with scripted(in_pieces(reply, seed), [NEXT]) as portal:
            return await portal.get(), await portal.get(), portal.connections

    for seed in range(8):
        assert uvloop.run(run(seed)) == (expected, (200, b"next"), connections)


@pytest.mark.parametrize(
    ("method", "steps", "body"),
    [
        ("GET", [PLAIN + PLAIN], b"hello"),
        ("GET", [PLAIN + b"H"], b"hello"),
        ("GET", [PLAIN, PAUSE, PLAIN], b"hello"),
        ("GET", [PLAIN, CLOSE], b"hello"),
        ("GET", [OK + b"\r\nhel", PAUSE, b"lo", CLOSE], b"hello"),
        ("HEAD", [PLAIN], b""),
        ("HEAD", [PLAIN.removesuffix(b"hello")], b""),
    ],
)
def test_nothing_of_one_reply_reaches_the_next_visitor(method, steps, body):
    async def run():
        async with scripted(steps, [NEXT]) as portal:
            first = await portal.get(method)
            await asyncio.sleep(0.05)
            return first, await portal.get(), portal.connections

    assert uvloop.run(run()) == ((200, body), (200, b"next"), 2)


def test_a_reply_that_is_given_up_takes_its_connection_with_it():
    async def run():
        async with scripted([PLAIN[:-2]], [NEXT]) as portal:
            portal.client.release(portal.url, await portal.ask())
            return await portal.get(), portal.connections

    assert uvloop.run(run()) == ((200, b"next"), 2)


def test_a_408_that_closes_a_kept_connection_is_not_the_next_visitors_answer():
    farewell = [b"HTTP/1.1 408 Request Timeout\r\nContent-Length: 0\r\n\r\n"]

    async def run():
        async with scripted([PLAIN], farewell, [NEXT], farewell, farewell) as portal:
            return [await portal.get() for _ in range(3)], portal.connections

    assert uvloop.run(run()) == ([(200, b"hello"), (200, b"next"), (408, b"")], 3)


def test_a_request_is_repeated_once_if_a_kept_connection_is_closed_under_it():
    async def run():
        async with scripted([PLAIN], [CLOSE], [NEXT], [CLOSE], [CLOSE], [PLAIN]) as portal:
            await portal.get()
            assert await portal.get() == (200, b"next")
            with pytest.raises(NoReplyError):
                await portal.get()

    uvloop.run(run())


@pytest.mark.parametrize(
    "steps",
    [
        [PLAIN[:-1], CLOSE],
        [CHUNKED + b"5\r\nhello\r\n", CLOSE],
        [CHUNKED + b"5\r\nhello\r\nzz\r\n"],
        [OK + b"Content-Length: 5\r\nContent-Length: 4\r\n\r\nhello"],
        [OK + b"Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"],
        [OK + b"A: \0\r\nContent-Length: 0\r\n\r\n"],
        [b"HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: h2c\r\n\r\n"],
        [b"HTTP/1.1 099 X\r\n\r\n"],
        [OK + b"A: " + b"a" * MAX_REPLY_HEAD + b"\r\nContent-Length: 0\r\n\r\n"],
        [OK + b"A: ", *[b"a" * 9000, PAUSE] * 9],
        [CHUNKED + b"0\r\nA: ", PAUSE, *[b"a" * 9000, PAUSE] * 20],
        [b"HTTP/1.1 100 Continue\r\n\r\n" * 4000],
    ],
)
def test_a_reply_that_is_cut_ambiguous_or_endless_fails(steps):
    async def run():
        async with scripted(steps) as portal:
            await portal.get()

    with pytest.raises(BadReplyError):
        uvloop.run(run())


def test_a_portal_is_read_no_faster_than_the_client_reads():
    async def run():
        async with scripted([OK + b"\r\n", *[bytes(CHUNK)] * 400]) as portal:
            await portal.ask()
            await asyncio.sleep(0.3)
            return portal.written

    assert uvloop.run(run()) < 100 * CHUNK


def test_a_portals_certificate_is_checked(tmp_path, monkeypatch):
    certificate, tls = self_signed(tmp_path, "portal"), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate.path, certificate.key_path)

    async def run():
        async with scripted([PLAIN], tls=tls) as portal:
            return await portal.get()

    with pytest.raises(ssl.SSLCertVerificationError):
        uvloop.run(run())
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate.path))
    assert uvloop.run(run()) == (200, b"hello")


@pytest.mark.parametrize("value", ["a\r\nb: c", "a\nb", "a\rb"])
def test_no_value_can_add_a_header(value):
    with pytest.raises(ValueError, match="line break"):
        head_of("GET", "http://portal", "/", {"name": value})
