class CatalogueError(ValueError):
    """A document that cannot be had or read. The caller knows which one, and names it."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line

    def located(self, document: str) -> str:
        return f"{place(document, self.line)}: {self}"


class AbsentError(CatalogueError):
    """There is no such document."""


class RefusedError(CatalogueError):
    """The document is somewhere that the operator did not name."""


def place(document: str, line: int | None) -> str:
    return f"{document}, line {line}" if line else document
