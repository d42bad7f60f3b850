"""A basket as one streamed ZIP64. Its central directory is sent only if every file is whole."""

import hashlib
import re
import zipfile
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from datetime import datetime
from typing import IO, cast

from pydantic_core import to_json

from gateway.access.gate import Gate
from gateway.access.request_reader import Ask
from gateway.base.errors import DamlrError
from gateway.base.filenames import FileNames
from gateway.basket.gathering import Basket, Gathered
from gateway.basket.reading_at_partners import PartnerReader
from gateway.delivery.errors import CutShortError
from gateway.delivery.in_thread import deliver
from gateway.delivery.stopping_downloads import Permit
from gateway.oauth.contents import Resource

DOOR = "zip"
# Sent after an error. Unzip programs look for a directory in the last 64 KB, and would otherwise
# find that of a .docx that happens to end there.
PADDING = bytes(256 * 1024)

_NOT_WORD = re.compile(r"[^\w+-]")
_MANIFESTED = {"archive", "path", "handle", "title", "level"}


class _Sink:
    """What zipfile writes to. It cannot seek, so sizes follow each file's bytes."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._pieces.append(data)
        return len(data)

    def flush(self) -> None:
        """Nothing to do: `drain` hands the bytes on."""

    def drain(self) -> bytes:
        data, self._pieces = b"".join(self._pieces), []
        return data


class Packer:
    def __init__(self, gate: Gate, basket: Basket, gathered: Gathered) -> None:
        self._gate, self._basket, self._gathered = gate, basket, gathered
        self._made_at: datetime = basket.archive.clock().replace(microsecond=0)
        self._sink = _Sink()
        self._names = FileNames()
        self._partners: dict[str, PartnerReader] = {}
        self._reading: Permit | None = None  # for the file of ours that is being packed
        self.permit = Permit(self._is_still_allowed)

    def chunks(self) -> Iterator[bytes]:
        """An error in mid-stream is raised, so that the server drops the connection."""
        with ExitStack() as stack:
            zip_file = stack.enter_context(zipfile.ZipFile(cast(IO[bytes], self._sink), "w"))
            try:
                with closing(self._entries(zip_file, stack)) as entries:
                    yield from self.permit.over(filter(None, entries))
            except (DamlrError, OSError) as error:
                yield PADDING
                raise CutShortError(f"a basket's ZIP was broken off: {error}") from error
        yield self._sink.drain()

    def _is_still_allowed(self) -> bool:
        """Only our own files are checked here. A partner checks its own."""
        if (reading := self._reading) is None:
            self._gate.require_unrevoked(self._basket.caller)
        elif reading.needs_check():
            reading.check()
        return True

    def _entries(self, zip_file: zipfile.ZipFile, stack: ExitStack) -> Generator[bytes, None, None]:
        gathered, files = self._gathered, []
        omissions = [
            each.model_dump(include=_MANIFESTED | {"item", "reason", "next"})
            for each in gathered.left_out
        ]
        if omissions:
            yield from self._put(zip_file, "left-out.json", [to_json(omissions, indent=2)])
        texts = {
            (archive, name): self._names.take(
                f"conditions/{archive}/{_NOT_WORD.sub('_', name)}.txt"
            )
            for archive, name in sorted(
                {(r.archive, n) for r in gathered.ready for n in r.conditions}
            )
            if (archive, name) in gathered.conditions
        }
        for key, name in texts.items():
            text = gathered.conditions[key]
            words = f"{text.title} (version {text.version})\n\n{text.text}\n"
            yield from self._put(zip_file, name, [words.encode()])
        for resource in gathered.ready:
            name, seen = self._names.take(f"{resource.archive}{resource.path}"), _Checksummer()
            yield from self._put(zip_file, name, seen.of(self._read(resource, stack), resource))
            keys = [(resource.archive, each) for each in resource.conditions]
            files.append(
                {"file": name, "size": seen.size, "sha256": seen.digest.hexdigest()}
                | resource.model_dump(include=_MANIFESTED)
                | {"conditions": [texts[key] for key in keys if key in texts]}
            )
        sums = (f"{each['sha256']}  {each['file']}\n".encode() for each in files)
        yield from self._put(zip_file, "SHA256SUMS", sums)
        account = self._basket.caller.account
        manifest = {"made_at": self._made_at, "for": account and account.user_id, "files": files}
        manifest["left_out"] = omissions
        yield from self._put(zip_file, "manifest.json", [to_json(manifest, indent=2)])

    def _put(
        self, zip_file: zipfile.ZipFile, name: str, chunks: Iterable[bytes]
    ) -> Iterator[bytes]:
        info = zipfile.ZipInfo(name, self._made_at.timetuple()[:6])
        info.external_attr = 0o100644 << 16
        # Level 0 costs no time, and tells readers that cannot seek where a file ends.
        info.compress_type, info._compresslevel = zipfile.ZIP_DEFLATED, 0  # type: ignore[attr-defined]
        with zip_file.open(info, "w", force_zip64=True) as entry:
            for chunk in chunks:
                entry.write(chunk)
                yield self._sink.drain()
        yield self._sink.drain()

    def _read(self, resource: Resource, stack: ExitStack) -> Iterator[bytes]:
        """Decided again now: the last file may be read hours after the first."""
        basket, path = self._basket, resource.path or ""
        settings, self._reading = basket.archive.settings, None
        if resource.archive != settings.id:
            self._gate.require_unrevoked(basket.caller)
            if resource.archive not in self._partners:
                self._partners[resource.archive] = stack.enter_context(
                    basket.connect_to(resource.archive)
                )
            yield from self._partners[resource.archive].read(path)
            return
        ask = Ask(DOOR, path, address=basket.address)
        found = self._gate.check_again(basket.caller, ask).found
        if found is None or not found[1].allowed:
            raise CutShortError(f"{path} is no longer allowed")
        self._reading = self._gate.permit(basket.caller, ask, found[0].node)
        timeout = settings.server.upstream_timeout_seconds
        plan, body = deliver(
            found[0].node.name,
            found[0].locations,
            {},
            timeout,
            pinned=found[0].is_pinned(by_handle=False),
        )
        with closing(body):
            if plan.status != 200:
                raise CutShortError(f"the upstream of {path} answered {plan.status}")
            yield from body


class _Checksummer:
    def __init__(self) -> None:
        self.size, self.digest = 0, hashlib.sha256()

    def of(self, chunks: Iterable[bytes], expected: Resource) -> Iterator[bytes]:
        for chunk in chunks:
            self.size += len(chunk)
            self.digest.update(chunk)
            yield chunk
        is_whole = expected.size in (None, self.size)
        if not is_whole or expected.sha256 not in (None, self.digest.hexdigest()):
            raise CutShortError(f"{expected.archive}{expected.path} differs from its checksum")
