"""The tiers of transcripts, and corrections of their roles."""

from gateway.base.inputs import Input, TreePath
from gateway.doors import context
from gateway.doors.api import Page, PagedAt, operation, slice_of
from gateway.doors.permissions import Permission
from gateway.recordings import found_tiers, tier_roles
from gateway.recordings.found_tiers import FoundTier
from gateway.recordings.tier_roles import Correction
from transcripts import TierRole


class Corrections(Input):
    """`roles` maps names, or patterns with `*` and `?`, to roles. Null takes a correction back."""

    path: TreePath
    roles: dict[str, TierRole | None]


@operation("GET", "/tiers", Permission.MANAGER)
def list_tiers(query: PagedAt) -> Page[FoundTier]:
    """The tiers of a transcript that you manage and may read, with their roles."""
    return slice_of(found_tiers.tiers_in(query.path), query)


@operation("GET", "/tier-roles", Permission.MANAGER)
def list_tier_roles(query: PagedAt) -> Page[Correction]:
    """The corrections in force at a node, inherited ones too. The first that matches wins."""
    with context.reading() as (tx, actor):
        return slice_of(tier_roles.listed(tx, actor, query.path), query)


@operation("POST", "/tier-roles", Permission.MANAGER)
def set_tier_roles(body: Corrections) -> None:
    """Say what tiers are for, in all transcripts at and below a node."""
    with context.writing() as (tx, actor):
        tier_roles.correct(tx, actor, body.path, body.roles)
