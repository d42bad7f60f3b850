"""What an import did, or would do."""

from dataclasses import dataclass, field

MAX_LINES = 1000


@dataclass
class Changes:
    """Each list stops at `MAX_LINES`; `left_out` counts the lines that did not fit."""

    collections: int = 0  # new ones
    resources: int = 0
    changed: int = 0
    unchanged: int = 0
    moved: int = 0  # files that were found under another name
    vanished: int = 0
    held: int = 0
    holds: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)  # of the checks; they stopped nothing
    differences: list[str] = field(default_factory=list)
    unknown_statements: dict[str, int] = field(default_factory=dict)
    left_out: dict[str, int] = field(default_factory=dict)

    def note(self, text: str) -> None:
        self._append("notes", text)

    def hold(self, path: str, reason: str) -> None:
        self.held += 1
        self._append("holds", f"{path} is held, because {reason}")

    def differ(self, sign: str, path: str, how: str = "") -> None:
        self._append("differences", f"{sign} {path}" + (f" ({how})" if how else ""))

    def count_unknown(self, statement: str) -> None:
        counts = self.unknown_statements
        if statement in counts or len(counts) < MAX_LINES:
            counts[statement] = counts.get(statement, 0) + 1

    def _append(self, name: str, text: str) -> None:
        lines = getattr(self, name)
        if len(lines) >= MAX_LINES:
            self.left_out[name] = self.left_out.get(name, 0) + 1
        else:
            # These quote strangers' documents, and end up on a terminal.
            lines.append(text if text.isprintable() else repr(text)[1:-1])


@dataclass
class FolderReport(Changes):
    skipped: int = 0
    described: int = 0  # nodes that were there, and whose metadata or level has changed
    packages: dict[str, int] = field(default_factory=dict)  # how many of each kind were read

    def skip(self, file: str, why: str) -> None:
        self.skipped += 1
        self.note(f"skipped {file!r}: {why}")


@dataclass
class Report(Changes):
    """Of an import of metadata."""

    missing: int = 0
    gone: int = 0
    withdrawn: int = 0
    applied: bool = False
    faults: list[str] = field(default_factory=list)  # what could not be read; the exit code is 1
    unmapped: dict[str, int] = field(default_factory=dict)  # how many records have each such field

    def fault(self, text: str) -> None:
        self._append("faults", text)

    def count_unmapped(self, path: str) -> None:
        if path in self.unmapped or len(self.unmapped) < MAX_LINES:
            self.unmapped[path] = self.unmapped.get(path, 0) + 1
