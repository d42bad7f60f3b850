"""Giving a node another place in the tree."""

from gateway.archive.actors import SYSTEM, Actor, record
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.holds.automatic_approvals import AutomaticApprovals
from gateway.holds.guard import Case, Doubt, Guard, Source, is_hidden, placed_in
from gateway.holds.outside_rules import GrantsOutsideRules
from gateway.rights import invitations, links
from gateway.rights.store import rights
from gateway.rights.targets import target_of, targets_of
from gateway.tree.editing import ensure_collection, find
from gateway.tree.store import former_places, mounts, nodes
from gateway.tree.store.nodes import NodeRow
from policies import NotationError
from policies.paths import is_within, join, parent_of, parse_path

# Each of their paths is rewritten in one transaction.
MAX_FOLLOWING = 10_000

_MOVED = "it was moved to a place where more people could read it"
_OVER_A_PAGE = "it was moved to an address at a portal, and would open what the portal has there"
_IN_A_PLACE_LEFT = "it has the address of something that was moved away, and that fewer may read"


def move(tx: Transaction, actor: Actor, node: NodeRow, parent: NodeRow, path: str) -> list[str]:
    """Its old address at a portal goes on obeying it. Returns warnings."""
    guard = Guard()
    doubts = [Doubt("moved", _MOVED, [source_of(tx, node)])]
    if any(is_within(path, mount.path) for mount in mounts.deepest_first(tx)):
        doubts.append(Doubt("portal", _OVER_A_PAGE, list(guard.sources(tx, [parent.id]).values())))
    former_places.add(tx, node)
    nodes.move(tx, node, parent, path)
    links.settle(tx, actor)
    invitations.settle(tx, actor)
    moved = nodes.by_id(tx, node.id)
    former_places.remove(tx, parent.id, moved.name, node.id)
    return guard.hold(tx, actor, [Case(moved, doubt) for doubt in doubts])


def take_over(tx: Transaction, actor: Actor, node: NodeRow) -> list[str]:
    """For a portal or page that is put where another was moved away from. Returns warnings."""
    guard, left = Guard(), former_places.at(tx, node.parent_id, node.name)
    sources = [source_of(tx, row) for row in nodes.by_ids(tx, left).values()]
    for node_id in left:
        former_places.remove(tx, node.parent_id, node.name, node_id)
    return guard.hold(tx, actor, [Case(node, Doubt("place", _IN_A_PLACE_LEFT, sources))])


def follow(tx: Transaction, node: NodeRow, parent: NodeRow, name: str) -> str | None:
    """Move a node after its file or folder, if nobody gains by it. Returns why it stays."""
    path = join(parent.path, name)
    if path == node.path:
        return None
    if is_within(path, node.path) or nodes.by_path(tx, path):
        return f"{path} is taken"
    if (
        not node.is_resource
        and nodes.count_within(tx, node.path, MAX_FOLLOWING + 1) > MAX_FOLLOWING
    ):
        return f"it holds more than {MAX_FOLLOWING:,} files and folders"
    for mount in mounts.deepest_first(tx):
        overlaps = is_within(node.path, mount.path) or is_within(mount.path, node.path)
        if mount.url and (overlaps or is_within(path, mount.path)):
            return f"a portal is mounted at {mount.path}"
    try:
        require_room(tx, node, path)
    except NotationError as error:
        return str(error)
    if parent.id != node.parent_id:
        there = targets_of(tx, [parent], with_holds=False)[parent.path]
        source = source_of(tx, node)
        after = placed_in(source.target, there)
        shows = is_hidden(source.target) and not is_hidden(after)
        if shows or Guard().judge(tx, [Case(node, Doubt("moved", _MOVED, [source]), after)]):
            return f"more people could read it in {parent.path}"
    nodes.move(tx, node, parent, path)
    record(tx, SYSTEM, "moved", path, origin=node.path)
    if parent.id != node.parent_id:
        links.settle(tx, SYSTEM)
        invitations.settle(tx, SYSTEM)
    return None


def require_room(tx: Transaction, node: NodeRow, destination: str) -> None:
    """No path below it may grow past the limits."""
    parse_path(destination)
    for batch in () if node.is_resource else nodes.descendants(tx, node):
        for each in batch:
            parse_path(destination + each.path.removeprefix(node.path))


def source_of(tx: Transaction, node: NodeRow) -> Source:
    """With all that is in it."""
    below = () if node.is_resource else rights.settings_within(tx, node.path)
    target = target_of(tx, node)
    reaching = GrantsOutsideRules(tx).reaching(target)
    around = (frozenset(below), reaching, AutomaticApprovals(tx))
    return Source(node.id, node.path, target, not node.is_resource, *around)


def move_node(tx: Transaction, actor: Actor, path: str, destination: str) -> list[str]:
    """For administrators. It is held if more people could read it there. Returns warnings."""
    actor.require_administrator()
    node, destination = find(tx, path), parse_path(destination)
    if is_within(destination, node.path):
        raise InputError(_("%(path)s cannot be moved into itself", path=node.path))
    if nodes.by_path(tx, destination):
        raise ConflictError(_("%(destination)s exists already", destination=destination))
    require_room(tx, node, destination)
    parent = ensure_collection(tx, parent_of(destination))
    record(tx, actor, "moved", destination, origin=node.path)
    return move(tx, actor, node, parent, destination)
