import mmap
import os
from pathlib import Path

_SIZE = 8


class ChangeSignal:
    """Shared memory by which a writer tells every process on its host that rights changed."""

    def __init__(self, file: Path) -> None:
        descriptor = os.open(file, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            if os.fstat(descriptor).st_size < _SIZE:
                os.write(descriptor, bytes(_SIZE))
            self._memory = mmap.mmap(descriptor, _SIZE)
        finally:
            os.close(descriptor)

    def notify(self) -> None:
        # Random rather than counted, so that two writers need no lock.
        self._memory[:] = os.urandom(_SIZE)

    def value(self) -> bytes:
        """A value that changes whenever any process calls `notify`."""
        return self._memory[:]

    def close(self) -> None:
        self._memory.close()
