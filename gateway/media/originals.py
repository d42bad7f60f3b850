"""The file that a resource's forms are made from."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import takewhile
from tempfile import TemporaryFile

from gateway.delivery import buckets, files
from gateway.tree.store.nodes import FILE_KINDS, Location, LocationKind


class OnDisk:
    def __init__(self, location: Location, stack: ExitStack) -> None:
        self.location, self.descriptor = location, files.open_file(location.address)[0]
        stack.callback(os.close, self.descriptor)

    def stamp(self) -> str:
        """Changes whenever the bytes do: unlike mtime, ctime cannot be set back."""
        status = os.fstat(self.descriptor)
        return f"{status.st_ino}-{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}"

    def is_as_imported(self) -> bool:
        return files.is_unchanged(files.version_of(os.fstat(self.descriptor)), self.location)


class InBucket:
    def __init__(self, location: Location, stack: ExitStack, asking: bool) -> None:
        self.location, self._stack = location, stack
        self._present = buckets.stat(location) if asking else location

    @cached_property
    def descriptor(self) -> int:
        """Of a temporary copy, since the converter has no network."""
        copy = self._stack.enter_context(TemporaryFile())  # noqa: SIM115
        copy.writelines(buckets.chunks_of(self._present))
        copy.seek(0)
        return copy.fileno()

    def stamp(self) -> str:
        return f"{self._present.address}-{self._present.size}-{self._present.modified_ns}"

    def is_as_imported(self) -> bool:
        return self._present == self.location


Original = OnDisk | InBucket


@contextmanager
def opened(locations: Sequence[Location], *, asking: bool = True) -> Iterator[Original]:
    """The file that /r/ would send. Raises `FileNotFoundError` if there is none.

    A file on another web server does not count, because we could not tell when it changes.
    Without `asking`, an object in S3 is taken to be as the database has it.
    """
    failure: OSError = FileNotFoundError("it has no file on this machine")
    for location in takewhile(lambda each: each.kind in FILE_KINDS, locations):
        with ExitStack() as stack:
            try:
                original = (
                    InBucket(location, stack, asking)
                    if location.kind == LocationKind.S3
                    else OnDisk(location, stack)
                )
            except OSError as error:
                failure = error
                continue
            yield original
        return
    raise failure
