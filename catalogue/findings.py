"""What a check finds in a deposit."""

from dataclasses import dataclass, field
from enum import StrEnum

from catalogue.errors import place

MAX_FINDINGS = 1000  # of each severity; further ones are only counted


class Severity(StrEnum):
    FAULT = "fault"
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    severity: Severity
    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        text = f"{place(self.file, self.line)}: {self.message}"
        # It quotes a stranger's document, and ends up on a terminal.
        return text if text.isprintable() else repr(text)[1:-1]


@dataclass
class Findings:
    listed: list[Finding] = field(default_factory=list)
    faults: int = 0
    warnings: int = 0

    def fault(self, file: object, line: int | None, message: str) -> None:
        self.faults += 1
        if self.faults <= MAX_FINDINGS:
            self.listed.append(Finding(Severity.FAULT, str(file), line, message))

    def warn(self, file: object, line: int | None, message: str) -> None:
        self.warnings += 1
        if self.warnings <= MAX_FINDINGS:
            self.listed.append(Finding(Severity.WARNING, str(file), line, message))

    def of(self, severity: Severity) -> list[str]:
        return [str(each) for each in self.listed if each.severity is severity]
