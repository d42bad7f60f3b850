"""Groups and their members."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from gateway.accounts.managing import unknown_users
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights.store import facts, groups, rights
from gateway.rights.store.groups import BY_HAND, Group
from gateway.rights.store.rights import StoredRule
from gateway.tree import editing as tree
from gateway.tree.authority import may_undo
from gateway.tree.store.nodes import NodeRow
from policies.paths import ROOT, is_within
from policies.principals import ACADEMIC, GUEST, REGISTERED, Principal, group_key, parse_principal

NewMember = tuple[Principal, date | None]
BUILT_IN = frozenset({GUEST, REGISTERED, ACADEMIC})


@dataclass(frozen=True)
class GroupSummary:
    name: str
    path: str
    members: int


@dataclass(frozen=True)
class GroupMember:
    member: str
    until: date | None
    source: str | None  # the directory that it comes from


def named(tx: Transaction, name: str) -> Principal:
    return parse_principal("G:" + name.removeprefix("G:").removeprefix("g:"), tx.settings.id)


def managed_group(tx: Transaction, actor: Actor, name: str) -> Group:
    key = named(tx, name).key
    group = groups.by_keys(tx, [key]).get(key)
    if group is None:
        raise NotFoundError(_("there is no group %(name)s", name=name))
    if not actor.manages(group.path):
        raise ForbiddenError(
            _("the group %(name)s belongs to a collection that is not yours", name=group.name)
        )
    return group


def listing(tx: Transaction, actor: Actor) -> list[GroupSummary]:
    counts = groups.member_counts(tx)
    return [
        GroupSummary(group.name, group.path, counts.get(group.key, 0))
        for group in groups.all_groups(tx)
        if actor.manages(group.path)
    ]


def members(
    tx: Transaction, actor: Actor, name: str, start: int = 0, limit: int | None = None
) -> list[GroupMember]:
    found = groups.members_of(tx, managed_group(tx, actor, name), start, limit)
    return [GroupMember(each.text, each.last_day, each.source or None) for each in found]


def add_members(
    tx: Transaction,
    actor: Actor,
    name: str,
    new: Sequence[NewMember],
    *,
    at: str | None = None,
    source: str = BY_HAND,
) -> list[str]:
    """A group that is new belongs to the node `at`, by default the root. Return warnings."""
    group = _find_or_create(tx, actor, name, at)
    node = tree.find(tx, group.path)
    enclosing = enclosing_groups(tx, group.key)
    warnings = []
    for member, _until in new:
        if member.kind == "network" or member.key == GUEST:
            raise InputError(_("%(text)s cannot be a member: name it in a rule", text=member.text))
        if member.key in enclosing:
            raise ConflictError(
                _(
                    "%(text)s cannot join %(name)s: that makes a cycle",
                    text=member.text,
                    name=group.name,
                )
            )
        if member.kind == "group":
            warnings += ensure_named(tx, actor, member, node)
    _require_no_escape(tx, actor, group, source, [(each.key, until) for each, until in new])
    groups.add_members(tx, group, new, source)
    if new:
        texts = [member.text + f" until={until}" * bool(until) for member, until in new]
        record(tx, actor, "members-added", group.path, group=group.name, members=texts)
    return warnings + unknown_users(tx, [each.name for each, _ in new if each.kind == "user"])


def remove_members(
    tx: Transaction, actor: Actor, name: str, old: Collection[Principal], source: str = BY_HAND
) -> None:
    group = managed_group(tx, actor, name)
    found = groups.members_among(tx, group.key, [each.key for each in old])
    present = {each.key for each in found if each.source == source}
    if absent := [each.text for each in old if each.key not in present]:
        raise ConflictError(
            _(
                "nothing has changed: %(absent)s is not in %(name)s, or is there through "
                "another group or a directory",
                absent=", ".join(absent),
                name=group.name,
            )
        )
    yesterday = tx.today - timedelta(days=1)
    _require_no_escape(tx, actor, group, source, [(each.key, yesterday) for each in old])
    groups.remove_members(tx, group, [each.key for each in old], source)
    if old:
        texts = [each.text for each in old]
        record(tx, actor, "members-removed", group.path, group=group.name, members=texts)


def replace_members(
    tx: Transaction,
    actor: Actor,
    name: str,
    new: Sequence[NewMember],
    *,
    at: str | None = None,
    source: str = BY_HAND,
) -> list[str]:
    """Make these the members that come from one source. Only the difference is recorded."""
    group = _find_or_create(tx, actor, name, at)
    present = {each.key: each for each in groups.members_of(tx, group) if each.source == source}
    gone = sorted(present.keys() - {member.key for member, _until in new})
    old = [parse_principal(present[key].text, tx.settings.id) for key in gone]
    remove_members(tx, actor, name, old, source)
    changed = [
        (member, until)
        for member, until in new
        if member.key not in present or present[member.key].last_day != until
    ]
    return add_members(tx, actor, name, changed, source=source)


def delete(tx: Transaction, actor: Actor, name: str) -> None:
    group = managed_group(tx, actor, name)
    if rights.rules_naming(tx, [group.key]):
        raise ConflictError(_("%(name)s cannot be deleted while a rule names it", name=group.name))
    if any(each and group_key(each) == group.key for *_node, each in facts.approved_groups(tx)):
        raise ConflictError(
            _("%(name)s cannot be deleted while its requests need no manager", name=group.name)
        )
    if groups.memberships_of(tx, [group.key]):
        raise ConflictError(
            _("%(name)s cannot be deleted while it is in another group", name=group.name)
        )
    groups.delete(tx, group)
    record(tx, actor, "group-deleted", group.path, group=group.name)


def ensure_named(tx: Transaction, actor: Actor, group: Principal, node: NodeRow) -> list[str]:
    """Make a group that a rule or group at `node` names, so that nobody else can claim the name."""
    if group.key in BUILT_IN:
        return []
    known = groups.by_keys(tx, [group.key]).get(group.key)
    if known is None:
        _find_or_create(tx, actor, group.name, ROOT if actor.is_administrator else node.path)
        return [f"the group {group.name} is new, and has no members yet"]
    if not is_within(node.path, known.path):
        return [f"the managers of another collection decide who is in the group {known.name}"]
    return []


def denials_on(tx: Transaction, key: str) -> list[StoredRule]:
    """The DENYs, present or to come, that somebody escapes by leaving this group."""
    return [
        each
        for each in rights.rules_naming(tx, enclosing_groups(tx, key))
        if each.rule.denies and (each.rule.last_day or date.max) >= tx.today
    ]


def _require_no_escape(
    tx: Transaction, actor: Actor, group: Group, source: str, ends: list[tuple[str, date | None]]
) -> None:
    """Ending a membership early lifts a DENY, so it takes the authority to remove that DENY."""
    earliest = {key: day for key, day in ends if day}
    if actor.is_administrator or not earliest:
        return
    leaving = [
        each.text
        for each in groups.members_among(tx, group.key, earliest)
        if each.source == source
        and (last_day := each.last_day or date.max) >= tx.today
        and earliest[each.key] < last_day
    ]
    authorities = {each.authority_id for each in denials_on(tx, group.key)} if leaving else set()
    if not all(may_undo(tx, actor, each) for each in authorities):
        raise ForbiddenError(
            _(
                "nothing has changed: ending the membership of %(leaving)s in %(name)s "
                "would lift a DENY that you may not remove. Ask an administrator. To stop"
                " this member's access now, set a DENY for them",
                leaving=leaving[0],
                name=group.name,
            )
        )


def _find_or_create(tx: Transaction, actor: Actor, name: str, at: str | None) -> Group:
    principal = named(tx, name)
    if principal.key in (GUEST, REGISTERED):
        raise InputError(
            _("%(name)s is built in, and its members cannot be changed", name=principal.name)
        )
    if principal.key == ACADEMIC:
        actor.require_administrator()  # its members are those whom the archive has confirmed
        at = ROOT
    if groups.by_keys(tx, [principal.key]):
        group = managed_group(tx, actor, name)
        if at and tree.find(tx, at).path != group.path:
            raise ConflictError(
                _(
                    "the group %(name)s exists, and belongs to %(path)s",
                    name=group.name,
                    path=group.path,
                )
            )
        return group
    node = tree.managed_node(tx, actor, at or ROOT)
    record(tx, actor, "group-created", node.path, group=principal.name)
    return groups.create(tx, principal.name, node)


def enclosing_groups(tx: Transaction, key: str) -> set[str]:
    """The keys of the group and of every group that contains it, directly or indirectly."""
    seen: set[str] = set()
    frontier: Iterable[str] = [key]
    while fresh := set(frontier) - seen:
        seen |= fresh
        frontier = [each.group for each in groups.memberships_of(tx, fresh)]
    return seen
