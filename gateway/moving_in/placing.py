"""Choosing the nodes at which to set rights, so that each file ends up with its own audience.

In Apache, a deeper Require replaces the outer one. In damlr, grants add up and a DENY holds for
everything below it. So each node that differs from its parent ignores its ancestors' grants, and a
DENY is set only where all that lies below has it too.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gateway.moving_in.audiences import NOBODY, Audience
from policies import Level
from policies.paths import lineage


class NodeRights(NamedTuple):
    level: Level
    rules: list[str]


def place_rights(audiences: Mapping[str, Audience]) -> dict[str, NodeRights]:
    """`audiences` has every file and folder. A folder's is for the files that come later."""
    paths = sorted(audiences)  # a folder comes before its contents
    parents = {path: next((p for p in lineage(path)[1:] if p in audiences), None) for path in paths}
    wanted = dict(audiences)
    shared: dict[str, frozenset[str]] = {}  # the DENYs of everything below that admits anybody
    for path in reversed(paths):
        own, below = wanted[path], shared.get(path)
        if below is not None and not own.denies <= below:
            wanted[path] = own = NOBODY
        denies = below if own == NOBODY else own.denies
        if denies is not None and (parent := parents[path]):
            shared[parent] = denies & shared.get(parent, denies)

    placed: dict[str, NodeRights] = {}
    denied: dict[str | None, frozenset[str]] = {None: frozenset()}
    for path in paths:
        own, parent = wanted[path], parents[path]
        new = own.denies - denied[parent]
        denied[path] = denied[parent] | new if new else denied[parent]
        outer = wanted[parent] if parent else None
        if new or outer is None or (own.level, own.grants) != (outer.level, outer.grants):
            placed[path] = NodeRights(own.level, [*sorted(own.grants), *sorted(new)])
    return placed
