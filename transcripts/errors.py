class TranscriptError(ValueError):
    """A fault in a transcript. Its message begins with the file's name and the line."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.name = ""  # `read` fills it in

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.name, f"line {self.line}" if self.line else ""]))
        return f"{place}: {self.args[0]}" if place else str(self.args[0])


class UnknownFormatError(TranscriptError):
    """The file may be sound, but it is no transcript."""
