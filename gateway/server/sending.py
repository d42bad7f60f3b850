"""Delivery on the event loop: a download holds no thread, and one chunk of memory."""

import asyncio
import os
from collections.abc import AsyncGenerator, Awaitable, Mapping, Sequence
from contextlib import ExitStack, aclosing
from functools import cached_property

import aiohttp
from aiohttp.http import HttpProcessingError
from yarl import URL

from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.base.mediatypes import TEXT_TYPES
from gateway.delivery import buckets, charsets, files, upstreams
from gateway.delivery.errors import broken_off, failure_at, no_location
from gateway.delivery.replies import FileVersion, ReplyPlan, asks_for_all, plan_reply, without_range
from gateway.delivery.small_file_cache import SmallFile, SmallFileCache
from gateway.delivery.unpacking import Unpacker, is_packed
from gateway.portals.header_filtering import MAX_REPLY_HEAD
from gateway.server.asgi import Exchange, chunk_size
from gateway.storage import s3
from gateway.tree.store.nodes import Location, LocationKind


class Sender:
    def __init__(self, upstream_timeout: float, label_from: Archive | None = None) -> None:
        self._archive = label_from
        self._timeout = upstream_timeout
        self._redirect_seconds = label_from.settings.s3.redirect_seconds if label_from else 0
        self._small_files = SmallFileCache()
        self._scratch = memoryview(bytearray(files.CHUNK))  # used between two awaits only

    @cached_property
    def client(self) -> aiohttp.ClientSession:
        """It times out on idleness, never on duration, and keeps no cookies."""
        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0),
            timeout=aiohttp.ClientTimeout(connect=self._timeout, sock_read=self._timeout),
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,
            max_field_size=MAX_REPLY_HEAD,
            read_bufsize=files.CHUNK // 2,
        )

    async def close(self) -> None:
        await self.client.close()

    async def send(
        self,
        exchange: Exchange,
        name: str,
        locations: Sequence[Location],
        *,
        pinned: bool = False,
        keep: bool = False,
    ) -> None:
        """From the first location that works. A `DamlrError` means that nothing was sent.

        `keep` says that the file has been asked for before, so that a small one is worth keeping.
        """
        failure: DamlrError | None = None
        sending: Awaitable[None]
        for location in locations:
            try:
                if pinned:
                    files.require_trusted(location)
                kept = self._small_files.get(location.address, name)
                if kept and (not pinned or files.is_unchanged(kept.version, location)):
                    sending = _send_kept(exchange, kept)
                elif location.kind == LocationKind.FILE:
                    opened = files.open_if_cached(location.address)
                    opened = opened or await asyncio.to_thread(files.open_file, location.address)
                    if pinned:
                        files.require_unchanged(opened, location)
                    sending = self._send_file(exchange, name, location, *opened, keep)
                elif location.kind == LocationKind.S3:
                    sending = await self._from_bucket(exchange, name, location, pinned)
                else:
                    plan, answer = await self._fetch(exchange, name, location.address)
                    unpack = is_packed(name, answer.headers)
                    sending = _relay(exchange, plan, answer, self._timeout, unpack=unpack)
            except (OSError, aiohttp.ClientError) as error:
                failure = failure_at(location, error, isinstance(error, TimeoutError))
            else:
                return await sending
        raise failure or no_location()

    async def _send_file(
        self,
        exchange: Exchange,
        name: str,
        location: Location,
        descriptor: int,
        version: FileVersion,
        keep: bool,
    ) -> None:
        try:
            is_head, charset = exchange.scope["method"] == "HEAD", ""
            asked = without_range(exchange.headers) if is_head else exchange.headers
            status, headers, start, length = plan_reply(name, version, asked)
            if headers[0][1] in TEXT_TYPES:
                charset = await self._charset(descriptor, location.node_id)
                headers = charsets.labelled(headers, charset)
            if not length or is_head:
                return await exchange.reply(status, headers, b"")
            if length <= files.CHUNK:
                whole = files.read_if_cached(descriptor, start, length, self._scratch)
                if len(whole) == length:
                    if keep:
                        self._small_files.offer(
                            location.address, name, descriptor, version, whole, charset
                        )
                    return await exchange.reply(status, headers, whole)
            await exchange.stream(status, headers, self._chunks(descriptor, start, start + length))
        finally:
            os.close(descriptor)

    async def _charset(self, descriptor: int, node_id: int) -> str:
        if (known := charsets.known(descriptor, node_id)) is not None or self._archive is None:
            return known or ""
        return await asyncio.to_thread(charsets.find, self._archive, descriptor, node_id)

    async def _chunks(self, descriptor: int, start: int, end: int) -> AsyncGenerator[bytes, None]:
        offset = start
        while offset < end:
            most = min(end - offset, chunk_size(offset - start))
            chunk = files.read_if_cached(descriptor, offset, most, self._scratch)
            chunk = chunk or await asyncio.to_thread(files.read, descriptor, offset, most)
            offset += len(chunk)
            yield chunk

    async def _from_bucket(
        self, exchange: Exchange, name: str, location: Location, pinned: bool
    ) -> Awaitable[None]:
        is_head = exchange.scope["method"] == "HEAD"
        if not is_head and buckets.is_redirected(name, self._redirect_seconds, exchange.headers):
            async with await self._ask_bucket("HEAD", location, {}) as answer:
                present, _sent = buckets.described(location, answer.status, answer.headers)
            buckets.require_unchanged(present, location, pinned)
            plan = buckets.plan_redirect(name, location, self._redirect_seconds)
            return exchange.reply(plan.status, plan.headers, b"")
        asked = without_range(exchange.headers) if is_head else exchange.headers
        for asking in (asked, without_range(asked)):
            answer = await self._ask_bucket(exchange.scope["method"], location, asking)
            with ExitStack() as unless_sent:
                unless_sent.callback(answer.close)
                status, answered = answer.status, answer.headers
                if planned := buckets.plan_relay(name, location, status, answered, asked, pinned):
                    plan = await self._labelled(*planned)
                    unless_sent.pop_all()
                    return _relay(exchange, plan, answer, self._timeout, unpack=False)
        raise upstreams.UnusableAnswerError("S3 did not send the whole object")

    async def _ask_bucket(
        self, method: str, location: Location, asked: Mapping[str, str]
    ) -> aiohttp.ClientResponse:
        url, headers, account = buckets.request_for(method, location, asked)
        tls = s3.tls(account.ca_file) if url.startswith("https:") else True

        def ask() -> Awaitable[aiohttp.ClientResponse]:
            target = URL(url, encoded=True)
            return self.client.request(
                method, target, headers=headers, allow_redirects=False, ssl=tls
            )

        for pause in buckets.PAUSES:
            try:
                answer = await ask()
                if answer.status not in buckets.PASSING:
                    return answer
                answer.close()
            except TimeoutError:
                raise
            except aiohttp.ClientError:
                pass
            await asyncio.sleep(pause)
        return await ask()

    async def _labelled(self, plan: ReplyPlan, present: Location) -> ReplyPlan:
        if self._archive is None or plan.headers[0][1] not in TEXT_TYPES:
            return plan
        if (label := charsets.known_in_bucket(present)) is None:
            label = await asyncio.to_thread(charsets.find_in_bucket, self._archive, present)
        return plan._replace(headers=charsets.labelled(plan.headers, label))

    async def _fetch(
        self, exchange: Exchange, name: str, url: str
    ) -> tuple[ReplyPlan, aiohttp.ClientResponse]:
        def get(asked: Mapping[str, str]) -> Awaitable[aiohttp.ClientResponse]:
            headers = upstreams.request_headers(asked)
            return self.client.get(URL(url, encoded=True), headers=headers, allow_redirects=False)

        is_head = exchange.scope["method"] == "HEAD"
        answer = await get(
            asked := without_range(exchange.headers) if is_head else exchange.headers
        )
        try:
            if upstreams.must_ask_for_all(name, answer.status, answer.headers):
                answer.close()
                answer = await get(without_range(asked))
            plan = upstreams.plan_relay(name, answer.status, answer.headers, asked)
        except OSError:
            answer.close()
            raise
        return plan, answer


def _send_kept(exchange: Exchange, kept: SmallFile) -> Awaitable[None]:
    if exchange.scope["method"] == "GET" and asks_for_all(exchange.headers):
        return exchange.reply(200, kept.headers, kept.content)
    is_head = exchange.scope["method"] == "HEAD"
    asked = without_range(exchange.headers) if is_head else exchange.headers
    status, headers, start, length = plan_reply(kept.name, kept.version, asked)
    if headers[0][1] in TEXT_TYPES:
        headers = [kept.headers[0], *headers[1:]]  # which has the charset
    if not length or is_head:
        return exchange.reply(status, headers, b"")
    return exchange.reply(status, headers, kept.content[start : start + length])


async def _relay(
    exchange: Exchange,
    plan: ReplyPlan,
    answer: aiohttp.ClientResponse,
    timeout: float,
    *,
    unpack: bool,
) -> None:
    async with answer:
        if plan.length == 0 or exchange.scope["method"] == "HEAD":
            await exchange.reply(plan.status, plan.headers, b"")
        elif unpack:
            await exchange.stream(plan.status, plan.headers, _unpacked_chunks(answer, timeout))
        else:
            await exchange.stream(plan.status, plan.headers, _relayed_chunks(plan, answer, timeout))


async def _relayed_chunks(
    plan: ReplyPlan, answer: aiohttp.ClientResponse, timeout: float
) -> AsyncGenerator[bytes, None]:
    cutter = upstreams.RangeCutter(plan)
    async with aclosing(chunks_of(answer, timeout)) as chunks:
        while not cutter.is_full and (chunk := await anext(chunks, b"")):
            if kept := cutter.cut(chunk):
                yield kept
    cutter.require_full()


async def _unpacked_chunks(
    answer: aiohttp.ClientResponse, timeout: float
) -> AsyncGenerator[bytes, None]:
    unpacker = Unpacker()
    async with aclosing(chunks_of(answer, timeout)) as chunks:
        async for packed in chunks:
            for chunk in unpacker.feed(packed):
                yield chunk
    unpacker.require_end()


async def chunks_of(answer: aiohttp.ClientResponse, timeout: float) -> AsyncGenerator[bytes, None]:
    sent = 0
    try:
        while True:
            # After a malformed chunk, aiohttp neither fails the read nor times it out.
            async with asyncio.timeout(timeout):
                chunk = await _next_chunk(answer, chunk_size(sent))
            if not chunk:
                return
            sent += len(chunk)
            yield chunk
    except (aiohttp.ClientError, HttpProcessingError, TimeoutError) as error:
        raise broken_off(error) from None


async def _next_chunk(answer: aiohttp.ClientResponse, most: int) -> bytes:
    """`read` cuts and joins what has arrived. Where chunks may be large, that copying is saved."""
    if most < files.CHUNK or "transfer-encoding" in answer.headers:
        return await answer.content.read(most)
    return (await answer.content.readchunk())[0]
