"""Reading a whole file as delivery would, and taking its checksum."""

import hashlib
from collections.abc import Iterable, Iterator

from gateway.delivery import files
from gateway.tree.store.fixity import Checksum

BLOCK = 1024 * 1024


def checksum_of(chunks: Iterable[bytes]) -> Checksum:
    digest, size = hashlib.sha256(), 0
    for chunk in chunks:
        digest.update(chunk)
        size += len(chunk)
    return Checksum(digest.hexdigest(), size)


def chunks_of(file: str) -> Iterator[bytes]:
    """Read a file without following symbolic links, as delivery does."""
    with open(files.open_file(file)[0], "rb", buffering=0) as stream:
        while chunk := stream.read(BLOCK):
            yield chunk
