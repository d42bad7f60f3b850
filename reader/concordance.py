"""Keyword in context over a basket, with an account of all that was not searched."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from reader import matching
from reader.archives import Archives, Resource
from reader.errors import ReaderError, UnknownFormatError
from reader.library import Library, Recording, recording_of
from transcripts import Document, Line, Role, Sentence, direction

MAX_KEYWORD = 200
MAX_HITS = 500  # that are shown; all are counted
SEARCH_SECONDS = 30.0
PARALLEL_FETCHES = 4


class Query(NamedTuple):
    keyword: str
    role: Role | None = None
    whole_words: bool = False


class Hit(NamedTuple):
    number: int
    sentence: Sentence
    line: Line
    context: matching.Context

    @property
    def direction(self) -> str:
        return direction(self.line.text)


@dataclass
class Found:
    resource: Resource
    title: str
    count: int
    hits: list[Hit]
    recording: Recording | None = None


class LeftOut(NamedTuple):
    resource: Resource
    why: str
    link: str | None = None


@dataclass
class Concordance:
    found: list[Found] = field(default_factory=list)
    searched: list[Resource] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    other_formats: int = 0
    is_whole: bool = True  # the basket could be listed to its end

    @property
    def count(self) -> int:
        return sum(each.count for each in self.found)

    @property
    def shown(self) -> int:
        return sum(len(each.hits) for each in self.found)


def search(archives: Archives, library: Library, query: Query) -> Concordance:
    deadline = time.monotonic() + SEARCH_SECONDS
    resources, is_whole = archives.basket()
    result = Concordance(is_whole=is_whole)

    def read(resource: Resource) -> Document | ReaderError:
        if not resource.allowed:
            return ReaderError(resource.why_not, resource.next)
        if time.monotonic() > deadline:
            return ReaderError(f"The search was stopped after {SEARCH_SECONDS:.0f} seconds.")
        try:
            return library.read(archives, resource)
        except ReaderError as error:
            return error

    # An item with no path could not be looked into, and may hold any number of texts.
    texts = [each for each in resources if each.may_be_text or each.path is None]
    with ThreadPoolExecutor(PARALLEL_FETCHES) as pool:
        for at in range(0, len(texts), PARALLEL_FETCHES):
            some = texts[at : at + PARALLEL_FETCHES]
            for resource, outcome in zip(some, pool.map(read, some), strict=True):
                if isinstance(outcome, UnknownFormatError):
                    result.other_formats += 1
                elif isinstance(outcome, ReaderError):
                    result.left_out.append(LeftOut(resource, str(outcome), outcome.link))
                else:
                    _look_through(archives, resource, outcome, query, result)
    return result


def _look_through(
    archives: Archives, resource: Resource, document: Document, query: Query, result: Concordance
) -> None:
    result.searched.append(resource)
    found, room = Found(resource, document.title or resource.label, 0, []), MAX_HITS - result.shown
    for number, sentence in enumerate(document.sentences, 1):
        for line, start, end in _matches(sentence, query):
            found.count += 1
            if found.count <= room:
                context = matching.in_context(line.text, start, end)
                found.hits.append(Hit(number, sentence, line, context))
    if found.hits:
        with suppress(ReaderError):  # the hits stand without their sound
            found.recording = recording_of(archives, resource, document)
    if found.count:
        result.found.append(found)


def _matches(sentence: Sentence, query: Query) -> Iterator[tuple[Line, int, int]]:
    """Words repeat their sentence's form, so their forms count only where that has no hit."""
    inner: dict[str, list[Line]] = {}
    for word in (word for row in sentence.rows for word in row):
        for line in word.all_lines():
            inner.setdefault(line.choice, []).append(line)
    joined = [same[0]._replace(text=" ".join(e.text for e in same)) for same in inner.values()]
    is_said = False
    for index, line in enumerate([*sentence.lines, *joined]):
        is_form = line.role is Role.TRANSCRIPTION
        is_repeat = is_form and is_said and index >= len(sentence.lines)
        if query.role in (None, line.role) and not is_repeat:
            line = line._replace(text=matching.normal(line.text))
            for start, end in matching.spans(query.keyword, line.text, query.whole_words):
                is_said = is_said or is_form
                yield line, start, end
