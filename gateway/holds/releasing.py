"""What is held, and lifting a hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from itertools import groupby

from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.database.transaction import Changed
from gateway.rights.store import holds
from gateway.rights.store.holds import StoredHold
from gateway.tree import editing as tree
from gateway.tree.authority import may_undo
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies.paths import ROOT, is_within, lineage, parse_path


@dataclass(frozen=True)
class Held:
    """`related` is the node whose rights were at stake, for those who manage that too."""

    path: str
    kind: str
    reason: str
    since: datetime
    related: str | None
    may_release: bool
    sealed: bool  # not even its managers may read it


def listed(tx: Transaction, actor: Actor, path: str = ROOT, after: str = "") -> Iterator[Held]:
    """At or below the path, within the actor's subtrees, in order of path."""
    may_lift = cache(partial(may_undo, tx, actor))
    path_of = cache(lambda node_id: nodes.by_id(tx, node_id).path)
    for at, group in groupby(
        holds.within_any(tx, _own_parts(actor, path), after), lambda each: each.path
    ):
        stored = list(group)
        own = [each.hold for each in stored]
        others = [path_of(h.source_id) for h in own if h.source_id not in (None, h.node_id)]
        yield Held(
            at,
            stored[0].kind,
            "; ".join(dict.fromkeys(hold.reason for hold in own)),
            min(each.held_at for each in stored),
            next(filter(actor.manages, others), None),
            all(h.authority_id == h.node_id or may_lift(h.authority_id) for h in own),
            any(hold.sealed for hold in own),
        )


def count(tx: Transaction, actor: Actor, path: str = ROOT) -> int:
    return holds.count(tx, _own_parts(actor, path))


def places(tx: Transaction, actor: Actor, path: str = ROOT) -> list[str]:
    """Releasing these releases all that the actor sees at or below the path."""
    return [top for top in _own_parts(actor, path) if holds.count(tx, [top])]


def release(tx: Transaction, actor: Actor, paths: Sequence[str]) -> list[str]:
    """Returns a line for each hold that was lifted. A collection releases all that is held in it.

    If it is held itself, what is held in it for another cause as well waits for its own release.
    """
    may_lift = cache(partial(may_undo, tx, actor))
    chosen = {
        node.path: _holds_at(tx, node) for node in (tree.managed_node(tx, actor, p) for p in paths)
    }
    for path, found in chosen.items():
        for each in found:
            if each.hold.authority_id != each.hold.node_id and not may_lift(each.hold.authority_id):
                raise ForbiddenError(
                    _(
                        "%(path)s is held for the sake of rights that were set above you or "
                        "elsewhere. Ask an administrator to release it",
                        path=each.path,
                    )
                )
            tx.changed(Changed.NODE, each.path)
        ids = {each.hold.node_id for each in found}
        holds.release(tx, ids)
        record(tx, actor, "released", path, count=len(ids))
    lifted = dict.fromkeys(each for found in chosen.values() for each in found)
    return [f"{each.path}: held because {each.hold.reason}" for each in lifted]


def _holds_at(tx: Transaction, node: NodeRow) -> list[StoredHold]:
    found = holds.at_paths(tx, [node.path])
    if not node.is_resource:
        causes, found = {each.hold.cause for each in found}, list(holds.within_any(tx, [node.path]))
        apart = {each.path for each in found if causes and each.hold.cause not in causes}
        found = [each for each in found if each.path not in apart]
    if not found:
        above = holds.at_paths(tx, lineage(node.path))
        hint = f": the hold is on {above[-1].path}" if above else ""
        raise ConflictError(
            _("nothing is held at or below %(path)s%(hint)s", path=node.path, hint=hint)
        )
    return found


def _own_parts(actor: Actor, path: str) -> list[str]:
    path = parse_path(path)
    return [path] if actor.manages(path) else [t for t in actor.subtrees if is_within(t, path)]
