"""Rules, groups and agreements."""

from pydantic import Field

from gateway.base.inputs import Input
from gateway.doors import context
from gateway.doors.api import Name, Page, PagedAt, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission
from gateway.rights import agreements, groups, rules
from gateway.rights.agreements import AgreementVersion
from gateway.rights.groups import GroupMember, GroupSummary
from policies import format_rule


class Version(Input):
    version: int | None = Field(None, ge=1, le=10**9)


@operation("GET", "/rules", Permission.MANAGER)
def list_rules(query: PagedAt) -> Page[str]:
    """The rules at and below a node, in the rule notation."""
    with context.reading() as (tx, actor):
        stored = rules.dump(tx, actor, query.path)
        return slice_of((format_rule(each.path, each.rule) for each in stored), query)


@operation("GET", "/groups", Permission.MANAGER)
def list_groups(query: Paging) -> Page[GroupSummary]:
    """The groups that you may edit."""
    with context.reading() as (tx, actor):
        return slice_of(groups.listing(tx, actor), query)


@operation("GET", "/groups/<name>/members", Permission.MANAGER)
def list_members(name: Name, query: Paging) -> Page[GroupMember]:
    """A group's direct members."""
    start = query.number or 0
    with context.reading() as (tx, actor):
        found = groups.members(tx, actor, name, start, query.limit + 1)
    return page_of(found, query, lambda _member: start + query.limit)


@operation("GET", "/texts", Permission.MANAGER)
def list_texts(query: Paging) -> Page[AgreementVersion]:
    """The texts that you may use or edit."""
    with context.reading() as (tx, actor):
        return slice_of(agreements.visible_to(tx, actor), query)


@operation("GET", "/texts/<name>", Permission.SIGNED_IN)
def get_text(name: Name, query: Version) -> AgreementVersion:
    """A text that you accepted or may use, by default in its latest version."""
    with context.reading() as (tx, actor):
        return agreements.readable(tx, actor, name, query.version)


@operation("POST", "/texts", Permission.MANAGER)
def publish_text(body: agreements.NewAgreement) -> AgreementVersion:
    """Add a text, or a version of one."""
    with context.writing() as (tx, actor):
        return agreements.publish(tx, actor, body)
