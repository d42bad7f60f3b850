"""Fetching texts, and finding their recordings."""

import posixpath
import threading
from collections import OrderedDict
from typing import NamedTuple

import transcripts
from reader.archives import Archives, Resource
from reader.errors import UnknownFormatError, UnreadableError
from reader.transport import Answer
from transcripts import Document

MAX_CACHED_BYTES = 32 * 1024 * 1024
MAX_RECORDINGS = 20

_PLAYABLE = ("audio", "video")


class _Cached(NamedTuple):
    etag: str
    size: int
    document: Document


class Library:
    """Keeps parsed texts, never decisions: the archive is asked at every use."""

    def __init__(self) -> None:
        self._by_url: OrderedDict[str | None, _Cached] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def read(self, archives: Archives, resource: Resource) -> Document:
        with self._lock:
            cached = self._by_url.get(resource.url)
        answer = archives.fetch(resource, cached.etag if cached else "")
        if cached is None or answer.status != 304:
            document = _parsed(resource, answer)
            cached = _Cached(answer.etag, len(answer.body) + 1000, document)
        with self._lock:
            if former := self._by_url.pop(resource.url, None):
                self._size -= former.size
            self._by_url[resource.url] = cached
            self._size += cached.size
            while self._size > MAX_CACHED_BYTES:
                self._size -= self._by_url.popitem(last=False)[1].size
        return cached.document


def _parsed(resource: Resource, answer: Answer) -> Document:
    try:
        return transcripts.read(
            answer.body, resource.name, encoding=answer.charset, media_type=resource.media_type
        )
    except transcripts.UnknownFormatError as error:
        raise UnknownFormatError(str(error)) from None
    except transcripts.TranscriptError as error:
        raise UnreadableError(str(error)) from None


class Recording(NamedTuple):
    resource: Resource
    offset: float  # where in it the text's times begin


def recording_of(archives: Archives, text: Resource, document: Document) -> Recording | None:
    """By the catalogue's link, else by name in the same collection. One that may be heard first."""
    if not text.path or not any(each.is_timed for each in document.sentences):
        return None
    offsets = {_stem(name): offset for name, offset in reversed(document.media.items())}
    found = _playable(archives, text, archives.goes_with(text.archive, text.path))
    if not found:
        names = {*offsets, _stem(text.name)}
        beside = archives.children(text.archive, posixpath.dirname(text.path))
        paths = [c.path for c in beside if c.type in _PLAYABLE and _stem(c.path) in names]
        found = _playable(archives, text, paths)
    if not found:
        return None
    best = min(
        found, key=lambda r: (not r.allowed, r.name not in document.media, r.type != "audio")
    )
    return Recording(best, document.media.get(best.name, offsets.get(_stem(best.name), 0.0)))


def _playable(archives: Archives, text: Resource, paths: list[str]) -> list[Resource]:
    described = archives.describe(text.archive, paths[:MAX_RECORDINGS]) if paths else []
    return [each for each in described if each.type in _PLAYABLE and each.path in paths]


def _stem(path: str) -> str:
    return posixpath.splitext(posixpath.basename(path))[0].casefold()
