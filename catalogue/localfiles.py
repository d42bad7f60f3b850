"""Reading the files of a deposit."""

from collections.abc import Iterator
from pathlib import Path

from catalogue.errors import CatalogueError
from catalogue.xmlinput import Element, parse


def chunks_of(file: Path) -> Iterator[bytes]:
    try:
        with file.open("rb") as stream:
            while chunk := stream.read(64 * 1024):
                yield chunk
    except OSError as error:
        raise CatalogueError(f"it cannot be read: {error.strerror}") from None


def parse_file(file: Path) -> Element:
    root = parse(chunks_of(file))
    for node in root.iter():
        if not isinstance(node.tag, str):
            raise CatalogueError(
                f"the entity {node.text} is never expanded: write its text out", node.sourceline
            )
    return root
