"""Changing rights, and what is set at a node."""

from pydantic import Field

from gateway.base.inputs import Input
from gateway.doors import context
from gateway.doors.api import At, operation
from gateway.doors.permissions import Permission
from gateway.managing import changes, node_rights
from gateway.managing.changes import Change
from gateway.managing.node_rights import NodeRights
from gateway.rights.member_lists import MAX_BYTES


class Changes(Input):
    changes: list[Change] = Field(min_length=1, max_length=1000)


@operation("POST", "/changes", Permission.MANAGER, max_body=MAX_BYTES)
def make_changes(body: Changes) -> changes.Result:
    """Change levels, rules, groups, managers or nodes: all of the changes, or none."""
    with context.reading() as (_tx, actor):
        return changes.carry_out(context.archive(), actor, body.changes)


@operation("POST", "/changes/preview", Permission.MANAGER, max_body=MAX_BYTES)
def preview_changes(body: Changes) -> changes.Result:
    """Who would gain and lose access. Nothing is saved."""
    with context.reading() as (_tx, actor):
        return changes.carry_out(context.archive(), actor, body.changes, dry_run=True)


@operation("GET", "/rights", Permission.MANAGER)
def get_rights(query: At) -> NodeRights:
    """What is set at a node, and what it inherits."""
    with context.reading() as (tx, actor):
        return node_rights.rights_at(tx, actor, query.path)
