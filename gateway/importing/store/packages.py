"""What a folder's packages say, held in the import's scratch database so that memory stays flat."""

import json

from catalogue import Record
from catalogue.folders import Entry
from catalogue.record import Original
from gateway.importing.store.staging import Staging


class Entries:
    """By address on disk."""

    def __init__(self, staging: Staging) -> None:
        self._execute = staging.execute
        self._execute("CREATE TABLE entries (address TEXT PRIMARY KEY, body BLOB, original BLOB)")
        self._execute("CREATE TABLE read_documents (address TEXT PRIMARY KEY) WITHOUT ROWID")

    def put(self, address: str, entry: Entry) -> None:
        original = entry.record.original
        about = original and (original.format, original.media_type, original.name)
        row = (
            address,
            _storable(json.dumps([entry.record.dumps(), about, *entry[1:]], ensure_ascii=False)),
            original and original[1],
        )
        self._execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", row)

    def get(self, address: str) -> Entry | None:
        query = "SELECT body, original FROM entries WHERE address = ?"
        if not (row := self._execute(query, (address,)).fetchone()):
            return None
        record, about, *flags = json.loads(row[0])
        original = about and Original(about[0], row[1], *about[1:])
        return Entry(Record.loads(record)._replace(original=original), *flags)

    def has_any_at_or_below(self, address: str) -> bool:
        query = "SELECT 1 FROM entries WHERE address = ? OR (address > ? AND address < ?)"
        return self._execute(query, (address, f"{address}/", f"{address}0")).fetchone() is not None

    def mark_read(self, document: str) -> None:
        self._execute("INSERT OR IGNORE INTO read_documents VALUES (?)", (document,))

    def is_read(self, document: str) -> bool:
        query = "SELECT 1 FROM read_documents WHERE address = ?"
        return self._execute(query, (document,)).fetchone() is not None


def _storable(text: str) -> bytes:
    """A reason may quote the name of a file, which need not be UTF-8."""
    return text.encode(errors="replace")
