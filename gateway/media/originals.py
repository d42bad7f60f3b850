"""The file that a resource's forms are made from."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from typing import NamedTuple

from gateway.delivery import files
from gateway.tree.store.nodes import Location, LocationKind


class Original(NamedTuple):
    location: Location
    descriptor: int

    def stamp(self) -> str:
        """Changes whenever the bytes do: unlike mtime, ctime cannot be set back."""
        status = os.fstat(self.descriptor)
        return f"{status.st_ino}-{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}"

    def is_as_imported(self) -> bool:
        return files.is_unchanged(files.version_of(os.fstat(self.descriptor)), self.location)


@contextmanager
def opened(locations: Sequence[Location]) -> Iterator[Original]:
    """The file that /r/ would send. Raises `FileNotFoundError` if there is none.

    A file on another web server does not count, because we could not tell when it changes.
    """
    failure: OSError = FileNotFoundError("it has no file on this machine")
    for location in takewhile(lambda each: each.kind == LocationKind.FILE, locations):
        try:
            descriptor = files.open_file(location.address)[0]
        except OSError as error:
            failure = error
            continue
        try:
            yield Original(location, descriptor)
        finally:
            os.close(descriptor)
        return
    raise failure
