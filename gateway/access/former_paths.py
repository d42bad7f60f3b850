"""The former paths of moved nodes.

A portal still serves a moved node's pages at the old address, so the node's rights must go on
applying there.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gateway.access.path_lookup import loose_names, stem_of

MAX_PATHS = 200  # that one request can stand for, after repeated moves

Names = tuple[str, ...]


class FormerPaths:
    def __init__(self, moves: Iterable[tuple[str, str]] = ()) -> None:
        """Each is a former path and the present one."""
        self._moves: dict[Names, list[tuple[Names, Names]]] = defaultdict(list)
        for former, present in moves:
            old, new = (tuple(path.split("/")[1:]) for path in (former, present))
            self._moves[tuple(map(stem_of, loose_names(old)))].append((old, new))
        self._lengths = sorted(set(map(len, self._moves)))

    def others(self, names: Sequence[str]) -> list[Names] | None:
        """The other paths that this one stands for. None if they are too many to check."""
        if not self._moves:
            return []
        found = [tuple(names)]
        for path in found:
            found += [each for each in self._rewritten(path) if each not in found]
            if len(found) > MAX_PATHS:
                return None
        return found[1:]

    def _rewritten(self, names: Names) -> Iterator[Names]:
        loose = loose_names(names)
        stems = tuple(map(stem_of, loose))
        for length in self._lengths:
            for old, new in self._moves.get(stems[:length], ()) if length <= len(stems) else ():
                # A node that now lies below its own former path stands for itself there.
                if names[: len(new)] != new:
                    is_exact = names[: len(old)] == old
                    yield (*new, *(names[len(old) :] if is_exact else loose[length:]))
