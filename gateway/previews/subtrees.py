"""How large subtrees are, and what requires something in them."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from gateway.database import Transaction
from gateway.previews import store
from gateway.tree.store import nodes
from policies.paths import lineage

# Past this many paths, one pass over the whole tree is cheaper than a query for each.
ASKED_SINGLY = 200


class Subtrees:
    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        self._sizes_asked = self._requirers_asked = 0

    def size(self, path: str) -> int:
        """The number of resources at or below a node."""
        self._sizes_asked += 1
        if self._sizes_asked <= ASKED_SINGLY:
            return nodes.count_resources(self._tx, path)
        return self._sizes.get(path, 1)

    def requiring(self, paths: Collection[str]) -> set[str]:
        """The resources elsewhere that directly require something at or below these paths."""
        self._requirers_asked += len(paths)
        if self._requirers_asked <= ASKED_SINGLY:
            return store.requiring(self._tx, paths)
        return {holder for path in paths for holder in self._requirers.get(path, ())}

    @cached_property
    def _sizes(self) -> dict[str, int]:
        return store.all_sizes(self._tx)

    @cached_property
    def _requirers(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for holder, required in store.all_requirements(self._tx):
            for top in set(lineage(required)).difference(lineage(holder)):
                found[top].append(holder)
        return found
