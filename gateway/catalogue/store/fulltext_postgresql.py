"""The search index on PostgreSQL.

A tsvector only narrows the search, and the text itself then decides. PostgreSQL's own phrase search
loses count after 16,383 words, and its parser would split words differently from FTS5.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, chain, takewhile

from sqlalchemy import Connection

from gateway.catalogue.store.documents import Document, Phrase

# As FTS5's `ascii` tokenizer has it.
_WORD = re.compile(r"[0-9a-z\x80-\U0010ffff]+")
_LEXEME_LETTERS = 100
_VECTOR_BYTES = 900_000  # PostgreSQL's limit is 1 MB
_IN_TITLE, _ANYWHERE, _MARK = "t", "w", "m"

_SAVE = """
INSERT INTO fulltext (rowid, title, body, marks, lexemes)
VALUES (%s, %s, %s, %s, array_to_tsvector(string_to_array(%s, ' ')))
ON CONFLICT (rowid) DO UPDATE SET
title = excluded.title, body = excluded.body, marks = excluded.marks, lexemes = excluded.lexemes
"""


def save(connection: Connection, documents: Sequence[Document]) -> None:
    connection.exec_driver_sql(_SAVE, [_row(document) for document in documents])


def remove(connection: Connection, numbers: Collection[int]) -> None:
    connection.exec_driver_sql("DELETE FROM fulltext WHERE rowid = ANY(%s)", (list(numbers),))


def find(
    connection: Connection,
    phrases: Sequence[Phrase],
    marks: Sequence[Collection[str]],
    in_title: bool | None,
    after: int,
    count: int,
) -> list[int]:
    terms = [f"({' | '.join(_term(_MARK, mark) for mark in group)})" for group in marks]
    needles = []
    for phrase in phrases:
        words = _WORD.findall(" ".join(phrase.words))
        if not words:
            return []
        terms += [_term(_IN_TITLE if in_title else _ANYWHERE, word) for word in words]
        terms[-1] += ":*" * phrase.is_prefix
        needles.append(f" {' '.join(words)}{'' if phrase.is_prefix else ' '}")
    titled = ["strpos(title, %s) > 0"] * len(needles)
    # No phrase runs on from the title into the body, since two spaces stand between them.
    conditions = titled if in_title else ["strpos(title || body, %s) > 0"] * len(needles)
    if needles and in_title is False:
        conditions.append(f"NOT ({' AND '.join(titled)})")
        needles *= 2
    where = " AND ".join(["lexemes @@ %s::tsquery", "rowid > %s", *conditions])
    query = f"SELECT rowid FROM fulltext WHERE {where} ORDER BY rowid LIMIT %s"  # noqa: S608
    values = (" & ".join(terms), after, *needles, count)
    return list(connection.exec_driver_sql(query, values).scalars())


def _row(document: Document) -> tuple[int, str, str, str, str]:
    title, body, marks = (_WORD.findall(text) for text in document[1:])
    kinds = ((_MARK, marks), (_IN_TITLE, title), (_ANYWHERE, chain(title, body)))
    lexemes = dict.fromkeys(_lexeme(kind, word) for kind, words in kinds for word in words)
    spaced = (f" {' '.join(title)} ", f" {' '.join(body)} ")
    return document.number, *spaced, " ".join(marks), " ".join(_fitting(lexemes.keys()))


def _fitting(lexemes: Collection[str]) -> Iterable[str]:
    sizes = accumulate(len(lexeme.encode()) for lexeme in lexemes)
    fitting = takewhile(lambda size: size <= _VECTOR_BYTES, sizes)
    return (lexeme for lexeme, _ in zip(lexemes, fitting, strict=False))


def _lexeme(kind: str, word: str) -> str:
    return kind + word[:_LEXEME_LETTERS]


def _term(kind: str, word: str) -> str:
    return "'" + _lexeme(kind, word).replace("\\", "\\\\").replace("'", "''") + "'"
