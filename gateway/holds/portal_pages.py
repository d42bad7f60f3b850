"""A portal's page that is given a second address must not lose the rights of its first."""

from urllib.parse import unquote

from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.holds import store
from gateway.holds.guard import Case, Doubt, Guard, distinct
from gateway.rights.targets import target_of
from gateway.tree.store import mounts, nodes
from gateway.tree.store.nodes import NodeRow
from policies import Level
from policies.paths import is_within, lineage
from policies.tree import level_of

_SAME_PAGES = "it shows pages of a portal that fewer people may read at another path"


def check(tx: Transaction, actor: Actor, node: NodeRow, url: str) -> list[str]:
    """For a mount or a resource that has just been given this URL. Returns warnings.

    One portal is often mounted twice for different people, so a restricted place is left alone.
    """
    if level_of(target_of(tx, node), tx.today)[0] is Level.RESTRICTED:
        return []
    url, mounted = url.rstrip("/"), [each for each in mounts.deepest_first(tx) if each.url]
    others = {each.path: each.url or "" for each in mounted if each.path != node.path}
    inner = store.upstreams_in(tx, url) | {p: at for p, at in others.items() if is_within(at, url)}
    # What lies at its own place below the new mount keeps its say there.
    paths = {path for path, at in inner.items() if path != node.path + unquote(at[len(url) :])}
    for path, at in others.items():
        if is_within(url, at):
            steps = lineage(path.rstrip("/") + unquote(url[len(at) :]) or "/")
            paths.add(max(nodes.by_paths(tx, steps), key=len))
    guard, rows = Guard(), nodes.by_paths(tx, paths - {node.path}).values()
    sources = distinct(guard.sources(tx, [row.id for row in rows]).values())
    return guard.hold(tx, actor, [Case(node, Doubt("portal", _SAME_PAGES, sources))])
