"""What is shared: a node to read, or a group to join."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from gateway.archive.actors import Actor
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.base.routes import page_of
from gateway.database import Transaction
from gateway.partners.store import copies
from gateway.rights import groups, rules
from gateway.rights.store import groups as stored_groups
from gateway.rights.store import rights
from gateway.rights.store.groups import BY_HAND, Group
from gateway.rights.store.invitations import Invitation
from gateway.tree import editing as tree
from gateway.tree.store.nodes import NodeRow
from policies import Rule
from policies.paths import outermost
from policies.principals import Principal


@dataclass(frozen=True)
class Place:
    node: NodeRow  # for a group, the node that it belongs to
    group: Group | None = None

    @property
    def label(self) -> str:
        return self.group.name if self.group else self.node.label

    @property
    def text(self) -> str:
        """As `managed_place` takes it."""
        return f"G:{self.group.name}" if self.group else self.node.path

    @property
    def columns(self) -> dict[str, object]:
        return {"group_key": self.group.key} if self.group else {"node_id": self.node.id}


def managed_place(tx: Transaction, actor: Actor, text: str) -> Place:
    """`text` is a path, or G:Name."""
    if text[:2].upper() != "G:":
        return Place(tree.managed_node(tx, actor, text))
    group = groups.managed_group(tx, actor, text)
    return Place(tree.find(tx, group.path), group)


def place_of(tx: Transaction, invitation: Invitation) -> Place:
    key, name = invitation.group_key, invitation.group
    group = Group(key, name, invitation.path) if key and name else None
    return Place(tree.find(tx, invitation.path), group)


def require_shareable(tx: Transaction, place: Place) -> None:
    if place.group and place.group.key in groups.BUILT_IN:
        raise InputError(_("nobody can be invited to the built-in group %s") % place.label)
    if not place.group and copies.partners_of(tx, [place.node.id]):
        raise ConflictError(_("%s is a copy: only its origin can give access to it") % place.text)


def page_for_readers(tx: Transaction, place: Place) -> str:
    """Where somebody who has just been let in wants to go."""
    if place.group is None:
        return page_of(place.node.path)
    granted = rights.rules_naming(tx, groups.enclosing_groups(tx, place.group.key))
    tops = outermost({each.path for each in granted if each.rule.gives("R")})
    return page_of(tops[0]) if len(tops) == 1 else "/me/"


def admit(
    tx: Transaction, actor: Actor, place: Place, new: Sequence[Principal], until: date | None
) -> list[Principal]:
    """Grant or add these. Returns those who gain by it: nobody's access is made shorter."""
    if place.group:
        present = stored_groups.members_among(tx, place.group.key, [each.key for each in new])
        lasting = {m.key for m in present if m.source == BY_HAND and _lasts(m.last_day, until)}
        gaining = [each for each in new if each.key not in lasting]
        groups.add_members(tx, actor, place.group.name, [(each, until) for each in gaining])
        return gaining
    plain = [
        each
        for each in rights.rules_at(tx, place.node)
        if replace(each.rule, last_day=None) == Rule(each.rule.subject, "R")
    ]
    lasting = {each.rule.subject.key for each in plain if _lasts(each.rule.last_day, until)}
    gaining = [each for each in new if each.key not in lasting]
    granted = [(place.node, Rule(each, "R", last_day=until)) for each in gaining]
    rules.apply(tx, actor, granted, [each for each in plain if each.rule.subject in gaining])
    return gaining


def _lasts(last_day: date | None, until: date | None) -> bool:
    return (last_day or date.max) >= (until or date.max)
