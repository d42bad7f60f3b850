"""Which invitations and class links could still let somebody in."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache

from gateway.accounts.store import accounts
from gateway.archive.actors import OPERATOR, Actor, record
from gateway.database import Transaction
from gateway.rights.powers import actor_by_roles, actor_for
from gateway.rights.store import invitations
from gateway.rights.store.invitations import Invitation
from policies import Node, Rule, Target
from policies.principals import Principal

# Whoever is going to accept. No account has this key, since a userID has a federation ID.
TAKER = Principal("user", "u:invited", "U:invited")


class State(StrEnum):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    FULL = "full"  # a class link with no seat left
    EXPIRED = "expired"
    LAPSED = "lapsed"  # its maker no longer manages the node or group
    VOID = "void"  # the archive was restored, and cannot know what became of it after the backup


def maker_of(tx: Transaction, invitation: Invitation) -> Actor:
    """With the powers that they have now."""
    return OPERATOR if invitation.maker_id is None else actor_for(tx, invitation.maker_id)


def state_of(tx: Transaction, invitation: Invitation) -> State:
    return states_of(tx, [invitation])[invitation.id]


def states_of(tx: Transaction, found: Iterable[Invitation]) -> dict[int, State]:
    makers: dict[int | None, Actor] = {}
    states = {}
    for each in found:
        if each.maker_id not in makers:
            makers[each.maker_id] = maker_of(tx, each)
        states[each.id] = _state(tx, each, makers[each.maker_id])
    return states


def waiting(tx: Transaction) -> list[Invitation]:
    found = invitations.unexpired(tx)
    states = states_of(tx, found)
    return [each for each in found if states[each.id] is State.WAITING]


def settle(tx: Transaction, actor: Actor) -> None:
    """Stop for good those whose makers have lost their role, or a later one would revive them."""
    maker = cache(lambda account_id: actor_by_roles(tx, accounts.by_id(tx, account_id)))
    for each in _unfinished(tx):
        if each.maker_id is not None and not maker(each.maker_id).manages(each.path):
            invitations.update(tx, each.id, stopped=State.LAPSED)
            record(tx, actor, "invitation-lapsed", each.path, invitation=each.id)


def grants_to_come(tx: Transaction) -> list[Invitation]:
    """The invitations to a node that can be accepted, now or once a suspension is lifted."""
    return [each for each in _unfinished(tx) if each.node_id]


def once_accepted(target: Target, path: str) -> Target:
    """The target as if `TAKER` had accepted an invitation to `path`."""
    lineage = list(target.lineage)
    for depth, node in enumerate(target.lineage):
        if node.path == path:
            lineage.insert(depth, Node(path, rules=[Rule(TAKER, "R")], origin=node.origin))
            break
    requires = tuple(once_accepted(each, path) for each in target.requires)
    return target._replace(lineage=tuple(lineage), requires=requires)


def _unfinished(tx: Transaction) -> list[Invitation]:
    found = invitations.unexpired(tx)
    return [each for each in found if not (each.stopped or (each.email and each.taken))]


def _state(tx: Transaction, invitation: Invitation, maker: Actor) -> State:
    if invitation.email and invitation.taken:
        return State.ACCEPTED
    if tx.now >= invitation.expires_at:
        return State.EXPIRED
    if invitation.stopped:
        return State(invitation.stopped)
    if not maker.manages(invitation.path):
        return State.LAPSED
    return State.WAITING if invitation.taken < invitation.seats else State.FULL
