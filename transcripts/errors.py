class TranscriptError(ValueError):
    """A fault in a transcript. The caller knows the file's name, and adds it."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line
